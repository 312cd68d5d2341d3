//! What each variable of the rules can hold, in any file and on any run.
//!
//! A scoped variable goes by its name alone, and the order of statements is ignored, so the sets err on the large side.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use tree_sitter_graph::ast::{self, Expression, Statement, Variable};

use crate::lang::loaded::sketch::{Spelling, is_in_word};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Value {
    /// A graph node, by the row and column of the variable that it is made for.
    Node(usize, usize),
    /// The root, the jump, or a node that is made in an expression.
    OtherNode,
    Root,
    /// A syntax node; with its stanza and name if it is a capture.
    Syntax(Option<(usize, String)>),
    Text(Spelling),
}

pub(super) type Values = BTreeSet<Value>;

/// One statement's effect on the graph.
pub(super) enum Effect {
    Edge(Values, Values),
    /// On these nodes, with shorthands expanded.
    Attribute(Values, String, Values),
}

pub(super) struct Flow<'a> {
    file: &'a ast::File,
    /// By stanza and name. A scoped variable has no stanza.
    variables: FxHashMap<(Option<usize>, &'a str), Values>,
    has_grown: bool,
    stanza: usize,
    /// The subjects of the `scan`s around, and the arguments of the shorthands being expanded.
    scanned: Vec<Values>,
    arguments: Vec<(&'a str, Values)>,
    /// Each with its stanza.
    pub effects: Vec<(usize, Effect)>,
    /// The stanzas that look at the text of a file, or at the shape of its tree.
    pub reads_text: BTreeSet<usize>,
    /// The stanza of each `node` statement.
    pub makers: FxHashMap<(usize, usize), usize>,
    /// The nodes that always get a `type`, since the block that makes them gives it.
    pub typed: BTreeSet<(usize, usize)>,
}

/// Shorthands can name each other in a circle.
const MAX_EXPANSIONS: usize = 16;

impl<'a> Flow<'a> {
    pub fn of(file: &'a ast::File) -> Flow<'a> {
        let (variables, stanza, scanned, arguments, effects, reads_text, makers, typed) = Default::default();
        let mut flow =
            Flow { file, variables, has_grown: true, stanza, scanned, arguments, effects, reads_text, makers, typed };
        while std::mem::take(&mut flow.has_grown) {
            flow.effects.clear();
            for (index, stanza) in file.stanzas.iter().enumerate() {
                flow.stanza = index;
                flow.block(&stanza.statements);
            }
        }
        flow
    }

    fn block(&mut self, statements: &'a [Statement]) {
        let mut made: Vec<(String, (usize, usize))> = Vec::new();
        for statement in statements {
            match statement {
                Statement::DeclareImmutable(ast::DeclareImmutable { variable, value, .. })
                | Statement::DeclareMutable(ast::DeclareMutable { variable, value, .. })
                | Statement::Assign(ast::Assign { variable, value, .. }) => {
                    let values = self.values(value);
                    self.assign(self.key(variable), values);
                }
                Statement::CreateGraphNode(ast::CreateGraphNode { node, .. }) => {
                    let (Variable::Scoped(ast::ScopedVariable { location, .. })
                    | Variable::Unscoped(ast::UnscopedVariable { location, .. })) = node;
                    self.assign(self.key(node), [Value::Node(location.row, location.column)].into());
                    self.makers.insert((location.row, location.column), self.stanza);
                    made.push((node.to_string(), (location.row, location.column)));
                }
                Statement::AddGraphNodeAttribute(add) => {
                    let (nodes, first) = (self.values(&add.node), self.effects.len());
                    self.attributes(&nodes, &add.attributes);
                    let is_type = |(_, effect): &(usize, Effect)| matches!(effect, Effect::Attribute(_, name, _) if name == "type");
                    let site = made.iter().find(|(variable, _)| *variable == add.node.to_string());
                    self.typed
                        .extend(site.filter(|_| self.effects[first..].iter().any(is_type)).map(|(_, site)| *site));
                }
                Statement::CreateEdge(edge) => {
                    let effect = Effect::Edge(self.values(&edge.source), self.values(&edge.sink));
                    self.effects.push((self.stanza, effect));
                }
                Statement::Scan(scan) => {
                    let subject = pieces(self.values(&scan.value));
                    self.scanned.push(subject);
                    scan.arms.iter().for_each(|arm| self.block(&arm.statements));
                    self.scanned.pop();
                }
                Statement::If(choice) => {
                    for arm in &choice.arms {
                        for condition in &arm.conditions {
                            use ast::Condition::{Bool, None, Some};
                            let (Some { value, .. } | None { value, .. } | Bool { value, .. }) = condition;
                            self.values(value);
                        }
                        self.block(&arm.statements);
                    }
                }
                Statement::ForIn(each) => {
                    self.each(&each.variable, &each.value);
                    self.block(&each.statements);
                }
                Statement::AddEdgeAttribute(_) | Statement::Print(_) => {}
            }
        }
    }

    fn attributes(&mut self, nodes: &Values, attributes: &'a [ast::Attribute]) {
        for attribute in attributes {
            let values = self.values(&attribute.value);
            match self.file.shorthands.get(&attribute.name).filter(|_| self.arguments.len() < MAX_EXPANSIONS) {
                Some(shorthand) => {
                    self.arguments.push((&shorthand.variable.name, values));
                    self.attributes(nodes, &shorthand.attributes);
                    self.arguments.pop();
                }
                None => self
                    .effects
                    .push((self.stanza, Effect::Attribute(nodes.clone(), attribute.name.to_string(), values))),
            }
        }
    }

    fn key(&self, variable: &'a Variable) -> (Option<usize>, &'a str) {
        match variable {
            Variable::Scoped(scoped) => (None, &scoped.name),
            Variable::Unscoped(local) => (Some(self.stanza), &local.name),
        }
    }

    fn assign(&mut self, key: (Option<usize>, &'a str), values: Values) {
        let known = self.variables.entry(key).or_default();
        values.into_iter().for_each(|value| self.has_grown |= known.insert(value));
    }

    /// A list has the values of its elements.
    fn each(&mut self, variable: &'a ast::UnscopedVariable, list: &'a Expression) {
        let values = self.values(list);
        self.assign((Some(self.stanza), &variable.name), values);
    }

    fn values(&mut self, expression: &'a Expression) -> Values {
        match expression {
            Expression::FalseLiteral | Expression::NullLiteral | Expression::TrueLiteral => Values::new(),
            Expression::IntegerConstant(number) => text(Spelling::Exactly(number.value.to_string())),
            Expression::StringConstant(string) => text(Spelling::Exactly(string.value.clone())),
            Expression::ListLiteral(ast::ListLiteral { elements })
            | Expression::SetLiteral(ast::SetLiteral { elements }) => {
                elements.iter().flat_map(|element| self.values(element)).collect()
            }
            Expression::ListComprehension(ast::ListComprehension { element, variable, value, .. })
            | Expression::SetComprehension(ast::SetComprehension { element, variable, value, .. }) => {
                self.each(variable, value);
                self.values(element)
            }
            Expression::Capture(capture) => [Value::Syntax(Some((self.stanza, capture.name.to_string())))].into(),
            Expression::RegexCapture(_) => self.scanned.last().cloned().unwrap_or_default(),
            Expression::Variable(variable) => self.variable(variable),
            Expression::Call(call) => self.call(call),
        }
    }

    fn variable(&mut self, variable: &'a Variable) -> Values {
        let key @ (stanza, name) = self.key(variable);
        let argument = self.arguments.last().filter(|(known, _)| stanza.is_some() && *known == name);
        match (argument, self.file.globals.iter().find(|global| stanza.is_some() && *global.name == *name)) {
            (Some((_, values)), _) => values.clone(),
            (_, Some(_)) if name == "ROOT_NODE" => [Value::Root].into(),
            (_, Some(_)) if name == "JUMP_TO_SCOPE_NODE" => [Value::OtherNode].into(),
            (_, Some(global)) => {
                let default = global.default.clone().map(Spelling::FromLiteral);
                default.into_iter().chain([Spelling::FromGlobals]).map(Value::Text).collect()
            }
            _ => {
                let values = self.variables.get(&key).cloned().unwrap_or_default();
                // Another stanza may have made it of the text.
                let is_string = |value: &Value| matches!(value, Value::Text(_));
                self.reads_text.extend((stanza.is_none() && values.iter().any(is_string)).then_some(self.stanza));
                values
            }
        }
    }

    fn call(&mut self, call: &'a ast::Call) -> Values {
        let arguments: Vec<Values> = call.parameters.iter().map(|argument| self.values(argument)).collect();
        let all = || arguments.iter().flatten().cloned();
        self.reads_text.extend(all().any(|value| matches!(value, Value::Syntax(_))).then_some(self.stanza));
        let literal = |index: usize| match call.parameters.get(index) {
            Some(Expression::StringConstant(string)) => Some(string.value.as_str()),
            _ => None,
        };
        let anything = || text(Spelling::Holding(Vec::new()));
        let separates = |text: &str| !text.is_empty() && !text.contains(|c| is_in_word(c) || c == '$');
        match call.function.as_str() {
            "source-text" => {
                let spelled = all().map(|node| match node {
                    Value::Syntax(Some((stanza, name))) => Spelling::Captured(stanza, name),
                    _ => Spelling::FromText,
                });
                spelled.map(Value::Text).collect()
            }
            "node" => [Value::OtherNode].into(),
            "eq" | "is-null" | "not" | "and" | "or" | "is-empty" | "is" => Values::new(),
            "named-child-index" | "named-child-count" | "start-row" | "start-column" | "end-row" | "end-column"
            | "plus" | "length" | "count" => text(Spelling::Number),
            "first-of" | "parent" | "ancestor" | "field" | "last-field" | "previous" => [Value::Syntax(None)].into(),
            "concat" => all().collect(),
            name if name.starts_with("path-") => pieces(all().collect()),
            "join" if literal(1).is_some_and(separates) => pieces(all().collect()),
            "replace"
                if literal(2)
                    .is_some_and(|new| separates(new) || new.is_empty() && joins_no_words(&call.parameters[1])) =>
            {
                pieces(arguments[0].clone())
            }
            "format" if let Some(template) = literal(0).filter(|it| !it.contains("{{") && !it.contains("}}")) => {
                let parts: Vec<&str> = template.split("{}").collect();
                let is_apart = |(at, pair): (usize, &[&str])| {
                    !pair[0].ends_with(is_in_word)
                        && !pair[1].starts_with(is_in_word)
                        && (at == 0 || !pair[0].is_empty())
                };
                match parts.windows(2).enumerate().all(is_apart) {
                    true => pieces(all().collect()),
                    false => text(Spelling::Holding(parts.into_iter().map(String::from).collect())),
                }
            }
            _ => anything(),
        }
    }
}

fn text(spelling: Spelling) -> Values {
    [Value::Text(spelling)].into()
}

/// What can be made by cutting `values` between words, and putting the pieces together again.
fn pieces(values: Values) -> Values {
    let piece = |value| match value {
        Value::Text(Spelling::Exactly(literal)) => Spelling::FromLiteral(literal),
        Value::Text(Spelling::Captured(..)) => Spelling::FromText,
        Value::Text(Spelling::Holding(_)) => Spelling::Holding(Vec::new()),
        Value::Text(other) => other,
        // A node is printed with its kind and its place.
        _ => Spelling::Holding(Vec::new()),
    };
    values.into_iter().map(piece).map(Value::Text).collect()
}

/// Whether what `pattern` matches lies at an end of the text, as a path's root, an extension and quotes do.
fn joins_no_words(pattern: &Expression) -> bool {
    match pattern {
        Expression::StringConstant(ast::StringConstant { value }) => {
            let is_quotes = value.chars().all(|c| "\"'`\\[]|^$()".contains(c)) && !value.contains("[^");
            is_quotes
                || (value.starts_with('^') || value.ends_with('$') && !value.ends_with("\\$")) && !value.contains('|')
        }
        _ => pattern.to_string() == "ROOT_PATH",
    }
}
