//! Runs a program with the meaning of `tree-sitter-graph`'s lazy mode.
//!
//! Statements run as their stanza matches. Only a value that waits for a scoped variable
//! is deferred, with whatever needs it. A failing statement is skipped, and nothing else.

use std::fmt::Write;

use smallvec::SmallVec;

use super::matcher::{self, ABSENT};
use super::{Rules, Value};
use crate::graph::Tree;
use crate::graph::program::{Attribute, Callee, Expr, Statement};
use crate::graph::raw::{Edge, JUMP_TO_SCOPE, ROOT, RawGraph, RawNode, Setting};
use crate::graph::strings::StrId;

const MAX_FAILURES: usize = 10;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq)]
enum Val {
    Null,
    Bool(bool),
    Int(u32),
    Str(StrId),
    Syntax(u32),
    Graph(u32),
    Deferred(u32),
    Failed,
}

enum Thunk {
    Scoped(Val, u16),
    Call(Callee, Box<[Val]>),
    Forcing,
    Done(Val),
}

enum Effect {
    Edge(Val, Val, u8),
    Attribute(Val, Attribute, Val),
}

/// One scoped variable of a syntax node, linked to that node's next.
struct Binding {
    variable: u16,
    value: Val,
    next: u32,
}

/// A stanza and the syntax node it matched.
type Site = (u16, u32);

struct Machine<'a> {
    rules: &'a Rules,
    tree: &'a Tree,
    graph: RawGraph,
    path: StrId,
    first_binding: Vec<u32>,
    bindings: Vec<Binding>,
    thunks: Vec<Thunk>,
    deferred: Vec<(Effect, Site)>,
    slots: Vec<Val>,
    site: Site,
    buffer: String,
}

pub(super) fn run(rules: &Rules, tree: &Tree, path: &str) -> RawGraph {
    let mut strings = rules.strings.clone();
    let slots = rules.program.stanzas.iter().map(|stanza| stanza.slots).max().unwrap_or(0);
    let mut machine = Machine {
        rules,
        tree,
        path: strings.intern(path),
        graph: RawGraph {
            nodes: vec![RawNode::default(); 2],
            edges: Vec::new(),
            strings,
            failures: Vec::new(),
            landmarks: Vec::new(),
            stock: None,
        },
        first_binding: vec![NONE; tree.len()],
        bindings: Vec::new(),
        thunks: Vec::new(),
        deferred: Vec::new(),
        slots: vec![Val::Null; slots as usize],
        site: (0, 0),
        buffer: String::new(),
    };
    let widest = rules.program.stanzas.iter().map(|stanza| stanza.query.captures.len()).max().unwrap_or(0);
    let (mut found, mut captures) = (Vec::new(), vec![ABSENT; widest]);
    for node in tree.root().descendants() {
        for (index, options) in &rules.by_kind[(node.kind_id() as usize).min(rules.by_kind.len() - 1)] {
            let stanza = &rules.program.stanzas[*index as usize];
            let width = stanza.query.captures.len();
            found.clear();
            machine.site = (*index, node.index());
            for nth in 0..matcher::matches(&stanza.query, options, node, &mut captures, &mut found) {
                machine.block(&stanza.body, &found[nth * width..][..width]);
            }
        }
    }
    for (effect, site) in std::mem::take(&mut machine.deferred) {
        machine.site = site;
        match effect {
            Effect::Edge(from, to, precedence) => {
                let (from, to) = (machine.force(from), machine.force(to));
                machine.edge(from, to, precedence);
            }
            Effect::Attribute(node, attribute, value) => {
                let (node, value) = (machine.force(node), machine.force(value));
                machine.attribute(node, attribute, value);
            }
        }
    }
    machine.graph.finish(tree);
    machine.graph
}

impl Machine<'_> {
    fn block(&mut self, body: &[Statement], captures: &[u32]) {
        for statement in body {
            match statement {
                Statement::Let(slot, value) => self.slots[*slot as usize] = self.eval(value, captures),
                Statement::LetScoped(scope, variable, value) => {
                    let (scope, value) = (self.eval(scope, captures), self.eval(value, captures));
                    match scope {
                        Val::Syntax(node) if self.own(node, *variable).is_none() => self.bind(node, *variable, value),
                        _ => _ = self.fail_variable("cannot set", *variable),
                    }
                }
                Statement::Attributes(node, attributes) => {
                    let node = self.eval(node, captures);
                    for (attribute, value) in attributes {
                        let value = self.eval(value, captures);
                        self.attribute(node, *attribute, value);
                    }
                }
                Statement::Edge { from, to, precedence } => {
                    let (from, to) = (self.eval(from, captures), self.eval(to, captures));
                    self.edge(from, to, *precedence);
                }
                Statement::If(arms) => {
                    let chosen = arms.iter().find(|(conditions, _)| {
                        conditions.iter().all(|condition| match self.eval(condition, captures) {
                            Val::Bool(holds) => holds,
                            _ => self.fail(format_args!("a condition is not a boolean")) != Val::Failed,
                        })
                    });
                    if let Some((_, body)) = chosen {
                        self.block(body, captures);
                    }
                }
            }
        }
    }

    fn edge(&mut self, from: Val, to: Val, precedence: u8) {
        match (from, to) {
            (Val::Graph(from), Val::Graph(to)) => self.graph.edges.push(Edge { from, to, precedence }),
            (Val::Deferred(_), _) | (_, Val::Deferred(_)) => {
                self.deferred.push((Effect::Edge(from, to, precedence), self.site))
            }
            (Val::Failed, _) | (_, Val::Failed) => {}
            _ => _ = self.fail(format_args!("an edge needs two graph nodes")),
        }
    }

    fn attribute(&mut self, node: Val, attribute: Attribute, value: Val) {
        let setting = match (node, value) {
            (Val::Deferred(_), _) | (_, Val::Deferred(_)) => {
                return self.deferred.push((Effect::Attribute(node, attribute, value), self.site));
            }
            (Val::Failed, _) | (_, Val::Failed) => return,
            (_, Val::Null) => None,
            (_, Val::Bool(on)) => Some(Setting::Bool(on)),
            (_, Val::Int(number)) => Some(Setting::Int(number)),
            (_, Val::Str(id)) => Some(Setting::Str(id)),
            (_, Val::Syntax(index)) => Some(Setting::Syntax(self.tree.node(index))),
            (_, Val::Graph(index)) => Some(Setting::Graph(index)),
        };
        let done = match (node, setting) {
            (Val::Graph(index), Some(setting)) => self.graph.nodes[index as usize].set(attribute, setting),
            _ => None,
        };
        if done.is_none() {
            self.fail(format_args!("cannot set the attribute {attribute:?}"));
        }
    }

    /// Most operands are one of these, and are not worth a call.
    #[inline(always)]
    fn eval(&mut self, expr: &Expr, captures: &[u32]) -> Val {
        match expr {
            Expr::Slot(slot) => self.slots[*slot as usize],
            Expr::Str(id) => Val::Str(StrId(*id)),
            Expr::Capture(capture) if captures[*capture as usize] != ABSENT => Val::Syntax(captures[*capture as usize]),
            _ => self.compute(expr, captures),
        }
    }

    fn compute(&mut self, expr: &Expr, captures: &[u32]) -> Val {
        match expr {
            Expr::Slot(_) | Expr::Str(_) => self.eval(expr, captures),
            Expr::Null | Expr::Capture(_) => Val::Null,
            Expr::Bool(value) => Val::Bool(*value),
            Expr::Int(value) => Val::Int(*value),
            Expr::Root => Val::Graph(ROOT),
            Expr::JumpToScope => Val::Graph(JUMP_TO_SCOPE),
            Expr::FilePath => Val::Str(self.path),
            Expr::NewNode => {
                self.graph.nodes.push(RawNode::default());
                Val::Graph(self.graph.nodes.len() as u32 - 1)
            }
            Expr::Scoped(scope, variable) => {
                let scope = self.eval(scope, captures);
                let known = if let Val::Syntax(node) = scope { self.own(node, *variable) } else { None };
                known.unwrap_or_else(|| self.defer(Thunk::Scoped(scope, *variable)))
            }
            Expr::Call(callee, args) if let [only] = &args[..] => match self.eval(only, captures) {
                arg @ Val::Deferred(_) => self.defer(Thunk::Call(*callee, [arg].into())),
                arg => self.call(*callee, &[arg]),
            },
            Expr::Call(callee, args) => {
                let args: SmallVec<[Val; 6]> = args.iter().map(|arg| self.eval(arg, captures)).collect();
                if args.iter().any(|arg| matches!(arg, Val::Deferred(_))) {
                    return self.defer(Thunk::Call(*callee, args.as_slice().into()));
                }
                self.call(*callee, &args)
            }
        }
    }

    fn call(&mut self, callee: Callee, args: &[Val]) -> Val {
        let all_bool = || args.iter().all(|arg| matches!(arg, Val::Bool(_)));
        match (callee, args) {
            _ if args.contains(&Val::Failed) => Val::Failed,
            (Callee::Eq, [left, right]) => Val::Bool(left == right),
            (Callee::IsNull, [value]) => Val::Bool(*value == Val::Null),
            (Callee::Not, [Val::Bool(value)]) => Val::Bool(!value),
            (Callee::And, _) if all_bool() => Val::Bool(!args.contains(&Val::Bool(false))),
            (Callee::Or, _) if all_bool() => Val::Bool(args.contains(&Val::Bool(true))),
            (Callee::SourceText, [Val::Syntax(node)]) => {
                Val::Str(self.graph.strings.intern(self.tree.node(*node).text()))
            }
            (Callee::Format, [Val::Str(template), values @ ..]) => match self.format(*template, values) {
                Some(()) => Val::Str(self.graph.strings.intern(&self.buffer)),
                None => self.fail(format_args!("`format` takes one string or number for each {{}}")),
            },
            (Callee::Function(index), _) => self.call_function(index, args),
            _ => self.fail(format_args!("wrong arguments to a standard function")),
        }
    }

    fn format(&mut self, template: StrId, values: &[Val]) -> Option<()> {
        let (strings, mut values) = (&self.graph.strings, values.iter());
        self.buffer.clear();
        let mut chars = strings.text(template).chars();
        while let Some(c) = chars.next() {
            if c != '{' && c != '}' || chars.next()? == c {
                self.buffer.push(c);
                continue;
            }
            match values.next()? {
                Val::Str(id) => self.buffer.push_str(strings.text(*id)),
                Val::Int(number) => write!(self.buffer, "{number}").ok()?,
                _ => return None,
            }
        }
        values.next().is_none().then_some(())
    }

    fn call_function(&mut self, index: u16, args: &[Val]) -> Val {
        let strings = &self.graph.strings;
        let value = |arg: &Val| match *arg {
            Val::Bool(value) => Value::Bool(value),
            Val::Int(number) => Value::Int(number),
            Val::Str(id) => strings.text(id).into(),
            Val::Syntax(node) => self.tree.node(node).into(),
            _ => Value::Null,
        };
        let function = self.rules.functions[index as usize];
        let result = match args {
            [only] => function.call(&[value(only)]),
            [first, second] => function.call(&[value(first), value(second)]),
            _ => function.call(&args.iter().map(value).collect::<SmallVec<[_; 8]>>()),
        };
        match result {
            Value::Null => return Val::Null,
            Value::Bool(value) => return Val::Bool(value),
            Value::Int(number) => return Val::Int(number),
            Value::Node(node) => return Val::Syntax(node.index()),
            Value::Text(text) => match strings.find(&text) {
                Some(id) => return Val::Str(id),
                // The text may borrow from the table that it is about to join.
                None => self.buffer.replace_range(.., &text),
            },
        }
        Val::Str(self.graph.strings.intern(&self.buffer))
    }

    fn defer(&mut self, thunk: Thunk) -> Val {
        self.thunks.push(thunk);
        Val::Deferred(self.thunks.len() as u32 - 1)
    }

    /// Not recursive, since a variable can pass along every statement of a file.
    fn force(&mut self, value: Val) -> Val {
        let Val::Deferred(first) = self.settled(value) else { return self.settled(value) };
        let mut waiting: SmallVec<[(u32, Thunk); 4]> = SmallVec::new();
        waiting.push((first, std::mem::replace(&mut self.thunks[first as usize], Thunk::Forcing)));
        while let Some((index, thunk)) = waiting.pop() {
            let result = match &thunk {
                Thunk::Scoped(scope, variable) => match self.settled(*scope) {
                    Val::Syntax(node) => match self.lookup(node, *variable) {
                        Some(value) => self.settled(value),
                        None => self.fail_variable("undefined", *variable),
                    },
                    unsettled @ (Val::Deferred(_) | Val::Failed) => unsettled,
                    _ => self.fail_variable("no syntax node for", *variable),
                },
                Thunk::Call(callee, args) => {
                    let args: SmallVec<[Val; 6]> = args.iter().map(|arg| self.settled(*arg)).collect();
                    let unsettled = args.iter().copied().find(|arg| matches!(arg, Val::Deferred(_)));
                    unsettled.unwrap_or_else(|| self.call(*callee, &args))
                }
                Thunk::Forcing => self.fail(format_args!("a variable is defined by itself")),
                Thunk::Done(value) => *value,
            };
            if let Val::Deferred(needed) = result {
                waiting.push((index, thunk));
                waiting.push((needed, std::mem::replace(&mut self.thunks[needed as usize], Thunk::Forcing)));
            } else {
                self.thunks[index as usize] = Thunk::Done(result);
            }
        }
        self.settled(value)
    }

    fn settled(&self, value: Val) -> Val {
        match value {
            Val::Deferred(index) if let Thunk::Done(done) = self.thunks[index as usize] => done,
            _ => value,
        }
    }

    fn lookup(&mut self, node: u32, variable: u16) -> Option<Val> {
        if !self.rules.program.scoped[variable as usize].inherited {
            return self.own(node, variable);
        }
        let upward =
            |node| std::iter::successors(Some(self.tree.node(node)), |node| node.parent()).map(|node| node.index());
        let (steps, value) =
            upward(node).enumerate().find_map(|(steps, node)| Some((steps, self.own(node, variable)?)))?;
        // Leaving a copy near the start keeps lookups in deep trees short.
        if let Some(near) = upward(node).nth(4).filter(|_| steps > 12) {
            self.bind(near, variable, value);
        }
        Some(value)
    }

    fn own(&self, node: u32, variable: u16) -> Option<Val> {
        let first = self.bindings.get(self.first_binding[node as usize] as usize);
        let mut bindings = std::iter::successors(first, |binding| self.bindings.get(binding.next as usize));
        bindings.find(|binding| binding.variable == variable).map(|binding| binding.value)
    }

    fn bind(&mut self, node: u32, variable: u16, value: Val) {
        let next = std::mem::replace(&mut self.first_binding[node as usize], self.bindings.len() as u32);
        self.bindings.push(Binding { variable, value, next });
    }

    fn fail_variable(&mut self, what: &str, variable: u16) -> Val {
        let rules = self.rules;
        self.fail(format_args!("{what} .{}", rules.program.scoped[variable as usize].name))
    }

    #[cold]
    fn fail(&mut self, what: std::fmt::Arguments<'_>) -> Val {
        if self.graph.failures.len() < MAX_FAILURES {
            let origin = &self.rules.program.stanzas[self.site.0 as usize].origin;
            let line = self.tree.source().position(self.tree.node(self.site.1).span().start).line;
            self.graph.failures.push(format!("the rule at {origin} failed on line {line}: {what}"));
        }
        Val::Failed
    }
}
