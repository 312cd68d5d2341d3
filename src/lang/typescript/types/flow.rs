//! The type of a variable or a property at one place, after the tests and assignments on the way there.

use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::flow;
use crate::lang::typescript::syntax::flow::Subject;
use crate::lang::typescript::syntax::nodes::{self, operand, operands};
use crate::lang::typescript::syntax::scopes::Scopes;
use crate::source::Span;
use crate::types::{Evaluator, Id, Term, Ty};

/// Past this many bytes, a block is walked a run of statements at a time.
const LONG_BLOCK: u32 = 4 << 10;
const RUN: usize = 64;

/// One walk from a declaration to a use.
struct Walk<'a> {
    subject: Subject<'a>,
    declared: Ty,
    /// It has no type of its own, and takes that of each value assigned.
    is_evolving: bool,
    /// The types at the `break`s of the innermost `switch` or loop.
    breaks: Vec<Ty>,
}

impl<'a> Checker<'a> {
    pub fn narrowed(&mut self, node: Node<'a>, declared: Ty) -> Ty {
        // No test tells more of a function or a module, and they are most of what code names.
        let is_settled = matches!(self.store().peek(declared).0, Op::Statics(_) | Op::Function(_) | Op::Overloads);
        let Some(root) = flow::root(node).filter(|_| !is_settled && !flow::is_assigned(node)) else { return declared };
        let home =
            (root.kind() != "this").then(|| self.meaning(root)).flatten().and_then(|it| self.identities(it).first());
        let name = home
            .filter(|(file, span)| *file == self.identity(node).0 && !span.is_empty())
            .and_then(|&it| self.node_of(it));
        let name = name.filter(|name| std::ptr::eq(name.tree(), node.tree()));
        let declared =
            name.filter(|_| root == node).and_then(|name| self.with_siblings(node, name)).unwrap_or(declared);
        if declared == UNKNOWN && self.memo.is_exhausted() {
            return declared;
        }
        let narrowed = self.walk(Subject::of(node), declared, node, name);
        // Nothing is left only if a test was misread.
        if self.force(narrowed) == NEVER { declared } else { narrowed }
    }

    /// A name that was destructured from a union is narrowed by tests of the names beside it.
    fn with_siblings(&mut self, node: Node<'a>, name: Node<'a>) -> Option<Ty> {
        let part = name.parent().filter(|it| it.kind() == "pair_pattern").unwrap_or(name);
        let pattern = part.parent().filter(|it| it.kind() == "object_pattern" && part.kind() != "rest_pattern")?;
        let whole = self.pattern_input(pattern);
        let whole = self.constraint(whole);
        let subject = (self.op(whole) == Op::Union).then(|| Subject::destructured(pattern))?;
        let narrowed = self.walk(subject, whole, node, Some(name));
        (narrowed != whole && narrowed != NEVER).then(|| self.destructure(narrowed, pattern, part))?
    }

    /// The type that `name` has where `test` has this outcome.
    pub fn assuming(&mut self, name: Node<'a>, ty: Ty, test: Node<'a>, outcome: bool) -> Ty {
        self.assume(&Subject::of(name), ty, test, outcome)
    }

    fn walk(&mut self, subject: Subject<'a>, declared: Ty, node: Node<'a>, name: Option<Node<'a>>) -> Ty {
        let mut path = vec![node];
        for above in node.ancestors() {
            let holds_declaration = name.is_some_and(|name| above.span().contains(name.span().start));
            let is_stable = || {
                let last = Scopes::of(node.tree()).and_then(|scopes| scopes.last_assignment(node));
                node.kind().ends_with("identifier") && last.is_none_or(|last| last < above.span().start)
            };
            if nodes::is_function(above) && !(nodes::takes_context(above) && is_stable())
                || above.kind() == "class_body"
            {
                break;
            }
            path.push(above);
            if holds_declaration && flow::is_block(above) {
                break;
            }
        }
        let declarator = name.filter(|&name| subject.is(name)).and_then(Node::parent);
        let is_evolving = declarator.is_some_and(|it| self.is_evolving(it) && !it.text().ends_with("[]"));
        let (mut walk, mut ty) = (Walk { subject, declared, is_evolving, breaks: Vec::new() }, declared);
        while let Some((parent, child)) = path.pop().zip(path.last().copied()) {
            ty = self.enter(&mut walk, ty, parent, child).unwrap_or(ty);
        }
        ty
    }

    /// The type on entering `child`, given the type on entering its parent.
    fn enter(&mut self, walk: &mut Walk<'a>, ty: Ty, parent: Node<'a>, child: Node<'a>) -> Option<Ty> {
        let field = child.field_name();
        Some(match parent.kind() {
            "if_statement" | "ternary_expression" if field != "condition" => {
                self.after_test(walk, ty, parent.field("condition")?, field == "consequence")
            }
            "binary_expression" if field == "right" => match parent.field("operator")?.kind() {
                operator @ ("&&" | "||") => self.after_test(walk, ty, parent.field("left")?, operator == "&&"),
                _ => ty,
            },
            "while_statement" | "for_statement" | "for_in_statement" | "do_statement"
                if !matches!(field, "initializer" | "right") =>
            {
                let ty = parent.field("initializer").and_then(|it| self.after(walk, ty, it)).unwrap_or(ty);
                let ty = if walk.subject.is_assigned_in(parent.field("body")?)
                    || parent.field("increment").is_some_and(|it| walk.subject.is_assigned_in(it))
                {
                    walk.declared
                } else {
                    ty
                };
                let test =
                    parent.field("condition").filter(|_| field != "condition" && parent.kind() != "do_statement");
                test.map_or(ty, |test| self.after_test(walk, ty, test, true))
            }
            "try_statement" if field != "body" && walk.subject.is_assigned_in(parent.field("body")?) => walk.declared,
            "switch_body" => self.enter_case(walk, ty, child)?,
            _ if flow::is_block(parent) || matches!(parent.kind(), "lexical_declaration" | "variable_declaration") => {
                self.enter_block(walk, ty, parent, child)
            }
            _ => ty,
        })
    }

    fn enter_block(&mut self, walk: &mut Walk<'a>, ty: Ty, block: Node<'a>, child: Node<'a>) -> Ty {
        let is_before = |statement: &Node<'_>| statement.index() < child.index();
        if child.span().start - block.span().start < LONG_BLOCK {
            return self.after_each(walk, ty, flow::statements(block).take_while(is_before));
        }
        let all = self.remember_list(&self.tables.parameters, Question::Statements(self.term(block)), |this| {
            flow::statements(block).map(|it| this.term(it)).collect()
        });
        let before = &all[..all.partition_point(|&it| is_before(&self.node(it)))];
        let (runs, rest) = before.as_chunks::<RUN>();
        // Remembering gains nothing for a name that is seldom used.
        let is_frequent =
            before.iter().rev().take(RUN).filter(|&&it| walk.subject.is_in(self.node(it))).nth(1).is_some();
        let ty = match is_frequent {
            true => self.after_runs(walk, ty, runs),
            false => runs.iter().fold(ty, |ty, run| self.after_run(walk, ty, run)),
        };
        self.after_run(walk, ty, rest)
    }

    fn after_each(&mut self, walk: &mut Walk<'a>, ty: Ty, statements: impl Iterator<Item = Node<'a>>) -> Ty {
        statements.fold(ty, |ty, it| walk.subject.is_in(it).then(|| self.after(walk, ty, it)).flatten().unwrap_or(ty))
    }

    fn after_run(&mut self, walk: &mut Walk<'a>, ty: Ty, run: &[Term]) -> Ty {
        let terms = &self.store().terms;
        let Some((first, last)) = run.first().zip(run.last()).map(|(&a, &b)| (terms.node(a), terms.node(b))) else {
            return ty;
        };
        match walk.subject.is_in_text(first.tree().source().slice(Span { end: last.span().end, ..first.span() })) {
            true => self.after_each(walk, ty, run.iter().map(|&it| terms.node(it))),
            false => ty,
        }
    }

    /// The same, remembered, so that the uses of a name in a long block do not each go over all before them.
    fn after_runs(&mut self, walk: &mut Walk<'a>, ty: Ty, runs: &[[Term; RUN]]) -> Ty {
        let mut progress = self.progress(walk, ty);
        for run in runs {
            progress = self.remember(Question::Flow(run[0], progress), progress, |this| {
                let ty = this.resume(walk, progress);
                let ty = this.after_run(walk, ty, run);
                this.progress(walk, ty)
            });
        }
        self.resume(walk, progress)
    }

    fn resume(&self, walk: &mut Walk<'a>, progress: Id<Progress>) -> Ty {
        let Progress { ty, keys, tests, .. } = self.tables.flows.get(progress);
        walk.subject.keys = keys.iter().map(|&(name, key)| (self.text(name), self.text(key))).collect();
        walk.subject.tests = tests.iter().map(|&(name, test)| (self.text(name), self.node(test))).collect();
        *ty
    }

    fn progress(&self, Walk { subject, declared, is_evolving, .. }: &Walk<'a>, ty: Ty) -> Id<Progress> {
        self.tables.flows.intern(Progress {
            walk: (subject.path.map(|it| self.name(it.text())), *declared, *is_evolving),
            ty,
            keys: subject.keys.iter().map(|&(name, key)| (self.name(name), self.name(key))).collect(),
            tests: subject.tests.iter().map(|&(name, test)| (self.name(name), self.term(test))).collect(),
        })
    }

    fn enter_case(&mut self, walk: &mut Walk<'a>, ty: Ty, case: Node<'a>) -> Option<Ty> {
        let body = case.parent()?;
        let value = nodes::bare(body.parent()?.field("value")?);
        if !walk.subject.is_in(value) && value.kind() != "true" {
            return Some(ty);
        }
        let earlier =
            case.preceding().filter(|it| it.kind().starts_with("switch_")).take_while(|&it| !flow::always_leaves(it));
        let entries: Vec<Node<'a>> = std::iter::once(case).chain(earlier).collect();
        let types: Vec<Ty> = entries.into_iter().rev().map(|entry| self.on_case(walk, ty, value, entry)).collect();
        Some(self.join(ty, &types))
    }

    /// The type where a `switch` on `value` jumps to `entry`, which is its body where no case fits.
    fn on_case(&mut self, walk: &Walk<'a>, ty: Ty, value: Node<'a>, entry: Node<'a>) -> Ty {
        let body = if entry.kind() == "switch_body" { Some(entry) } else { entry.parent() };
        let test = |this: &mut Self, ty: Ty, label: Node<'a>, outcome: bool| match value.kind() {
            "true" => this.assume(&walk.subject, ty, label, outcome),
            _ => this.compared(&walk.subject, ty, value, label, (outcome, true)),
        };
        let others = body.into_iter().flat_map(operands).take_while(|&it| it != entry || entry.kind() != "switch_case");
        let missed = others
            .filter(|_| entry.kind() != "switch_case" || value.kind() == "true")
            .filter_map(|it| it.field("value"));
        let ty = missed.fold(ty, |ty, label| test(self, ty, label, false));
        entry.field("value").map_or(ty, |label| test(self, ty, label, true))
    }

    fn after_test(&mut self, walk: &mut Walk<'a>, ty: Ty, test: Node<'a>, outcome: bool) -> Ty {
        if !walk.subject.is_in(test) {
            return ty;
        }
        let ty = self.after_assignments(walk, ty, test);
        self.assume(&walk.subject, ty, test, outcome)
    }

    /// The type once `statement` has run; `None` if it never ends normally.
    fn after(&mut self, walk: &mut Walk<'a>, ty: Ty, statement: Node<'a>) -> Option<Ty> {
        if !self.memo.spend() {
            return Some(ty);
        }
        self.with_stack(|this| this.run(walk, ty, statement))
    }

    fn run(&mut self, walk: &mut Walk<'a>, ty: Ty, statement: Node<'a>) -> Option<Ty> {
        let part = |field| statement.field(field);
        match statement.kind() {
            "return_statement" | "throw_statement" | "continue_statement" => None,
            "break_statement" => {
                walk.breaks.push(ty);
                None
            }
            "statement_block"
            | "else_clause"
            | "switch_case"
            | "switch_default"
            | "lexical_declaration"
            | "variable_declaration" => {
                flow::statements(statement).try_fold(ty, |ty, inner| self.after(walk, ty, inner))
            }
            "export_statement" => part("declaration").map_or(Some(ty), |it| self.after(walk, ty, it)),
            "if_statement" => {
                let Some(test) = part("condition") else { return Some(ty) };
                let mut ends = Vec::new();
                for (outcome, branch) in [(true, part("consequence")), (false, part("alternative"))] {
                    let entered = self.after_test(walk, ty, test, outcome);
                    ends.extend(branch.map_or(Some(entered), |branch| self.after(walk, entered, branch)));
                }
                (!ends.is_empty()).then(|| self.join(ty, &ends))
            }
            "switch_statement" => {
                let (body, value) = (part("body")?, nodes::bare(part("value")?));
                let (outer, mut falling) = (std::mem::take(&mut walk.breaks), None);
                for case in operands(body) {
                    let entered = [self.on_case(walk, ty, value, case)].into_iter().chain(falling).collect::<Vec<_>>();
                    let entered = self.join(ty, &entered);
                    falling = self.after(walk, entered, case);
                }
                let mut ends = std::mem::replace(&mut walk.breaks, outer);
                ends.extend(falling);
                ends.extend(
                    operands(body).all(|it| it.kind() != "switch_default").then(|| self.on_case(walk, ty, value, body)),
                );
                (!ends.is_empty()).then(|| self.join(ty, &ends))
            }
            "try_statement" => {
                let (body, handler) = (part("body")?, part("handler").and_then(|it| it.field("body")));
                let thrown = if walk.subject.is_assigned_in(body) { walk.declared } else { ty };
                let ends = [self.after(walk, ty, body), handler.and_then(|it| self.after(walk, thrown, it))];
                let ends: Vec<Ty> = ends.into_iter().flatten().collect();
                (!ends.is_empty()).then(|| self.join(ty, &ends))
            }
            "while_statement" | "for_statement" | "for_in_statement" | "do_statement" | "labeled_statement" => {
                let ty = if walk.subject.is_assigned_in(statement) { walk.declared } else { ty };
                let test = part("condition").filter(|_| !statement.text().contains("break"));
                Some(test.map_or(ty, |test| self.assume(&walk.subject, ty, test, false)))
            }
            "variable_declarator" => {
                let Some((pattern, value)) = part("name").zip(part("value")) else { return Some(ty) };
                if walk.subject.is(pattern) {
                    return Some(if part("type").is_some() { self.assigned(walk, value) } else { ty });
                }
                walk.subject.note_alias(statement);
                Some(self.after_assignments(walk, ty, value))
            }
            "expression_statement" => {
                let Some(expression) = operand(statement) else { return Some(ty) };
                let is_call = expression.kind() == "call_expression";
                if is_call && statement.following().all(|it| !it.is_named()) && self.never_returns(expression) {
                    return None;
                }
                if !walk.subject.is_in(expression) {
                    return Some(ty);
                }
                let ty = self.after_assignments(walk, ty, expression);
                Some(if is_call { self.after_assertion(&walk.subject, ty, expression) } else { ty })
            }
            _ => Some(ty),
        }
    }

    fn never_returns(&mut self, call: Node<'a>) -> bool {
        let callee =
            call.field("function").filter(|&callee| flow::root(callee).is_some()).and_then(|it| self.unnarrowed(it));
        let signatures = callee.map_or(&[][..], |callee| self.signatures(callee, false));
        matches!(signatures, [only] if only.function.and_then(|it| nodes::return_type(self.node(it))).is_some_and(|it| it.text().ends_with("never")))
    }

    fn after_assignments(&mut self, walk: &mut Walk<'a>, mut ty: Ty, expression: Node<'a>) -> Ty {
        for assignment in walk.subject.assignments_in(expression) {
            let Some((left, right)) = assignment.field("left").zip(assignment.field("right")) else { continue };
            ty = match assignment.field("operator").map(Node::kind) {
                _ if !walk.subject.is(left) => walk.declared,
                None => self.assigned(walk, right),
                Some("??=" | "||=") => {
                    let both = [self.truthiness(ty, true), self.assigned(walk, right)];
                    self.join(walk.declared, &both)
                }
                Some(_) => ty,
            };
        }
        ty
    }

    /// The alternatives of the declared type that `value` can be.
    fn assigned(&mut self, walk: &Walk<'a>, value: Node<'a>) -> Ty {
        if walk.is_evolving {
            let given = self.type_of(value);
            return self.widen(given);
        }
        if self.op(walk.declared) != Op::Union {
            return walk.declared;
        }
        let given = self.type_of(value);
        let given = self.parts(given);
        let fitting = self.filter(walk.declared, |this, part| given.iter().any(|&it| this.is_assignable(it, part)));
        if fitting == NEVER { walk.declared } else { fitting }
    }

    /// Where ways meet that all began with `before`.
    fn join(&mut self, before: Ty, ends: &[Ty]) -> Ty {
        if ends.contains(&before) && ends.iter().all(|&end| end == before || self.is_assignable(end, before)) {
            return before;
        }
        self.union(ends)
    }
}
