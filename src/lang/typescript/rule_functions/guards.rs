//! The conditions that narrow an expression's type, and the stretches of code where they hold.

use rustc_hash::FxHashMap;

use super::discriminants::{Test, literal_value};
use super::syntax::{bare, key, operand, operands};
use crate::graph::{Node, Symbol};
use crate::source::Span;

/// A longer expression is not tracked.
const MAX_SUBJECT: usize = 80;

/// How many earlier guards of one subject are looked at, and how many parts of one condition.
const MAX_GUARDS: usize = 48;

pub(crate) enum Narrowing {
    /// The `instanceof` or the call, with this node index, held.
    Type(u32),
    Property(Test),
    /// The type may be narrower than declared, in a way that is not followed.
    Unknown,
}

#[derive(Default)]
pub(crate) struct Guards {
    by_subject: FxHashMap<Symbol, Vec<(Span, Narrowing)>>,
    /// The offsets at which each name is declared or assigned, which ends what was known of it.
    bindings: FxHashMap<Symbol, Vec<u32>>,
}

impl Guards {
    pub fn note(&mut self, node: Node<'_>) -> Option<()> {
        match node.kind() {
            "if_statement" | "ternary_expression" => {
                let (condition, then) = (node.field("condition")?, node.field("consequence")?);
                let otherwise = node.field("alternative");
                self.assume(condition, true, then.span());
                otherwise.inspect(|otherwise| self.assume(condition, false, otherwise.span()));
                let block = node
                    .parent()
                    .filter(|block| matches!(block.kind(), "statement_block" | "switch_case" | "program"))?;
                let rest = Span { start: node.span().end, end: block.span().end };
                if exits(then) {
                    self.assume(condition, false, rest);
                } else if otherwise.and_then(operand).is_some_and(exits) {
                    self.assume(condition, true, rest);
                }
            }
            "while_statement" => self.assume(node.field("condition")?, true, node.field("body")?.span()),
            "binary_expression" => {
                let holds =
                    Some(node.field("operator")?.kind()).filter(|operator| matches!(*operator, "&&" | "||"))? == "&&";
                self.assume(node.field("left")?, holds, node.field("right")?.span());
            }
            "switch_default" => {
                let tested = bare(node.parent()?.parent()?.field("value")?);
                let earlier = node.preceding().filter(|case| case.kind() == "switch_case").take(MAX_GUARDS);
                let ruled_out =
                    earlier.skip_while(falls_through).filter_map(|case| literal_value(case.field("value")?));
                self.compare(tested, Some(ruled_out.collect()), false, node.span());
            }
            "switch_case" => {
                let tested = bare(node.parent()?.parent()?.field("value")?);

                let earlier = node.preceding().filter(|case| case.kind().starts_with("switch_")).take(MAX_GUARDS);
                let cases = std::iter::once(node).chain(earlier.take_while(falls_through));
                let values = cases.map(|case| literal_value(case.field("value")?)).collect();
                self.compare(tested, values, true, node.span());
            }
            "assignment_expression" => self.note_binding(node.field("left")?),
            _ => {}
        }
        Some(())
    }

    pub fn note_binding(&mut self, name: Node<'_>) {
        if let Some(subject) = subject(name) {
            let end =
                name.parent().filter(|parent| parent.kind() == "assignment_expression").unwrap_or(name).span().end;
            self.bindings.entry(subject).or_default().push(end);
        }
    }

    pub fn finish(&mut self) {
        self.by_subject.values_mut().for_each(|guards| guards.sort_by_key(|(span, _)| span.start));
        self.bindings.values_mut().for_each(|offsets| offsets.sort_unstable());
    }

    /// What is known of `expression` where it stands, innermost first.
    pub fn on(&self, expression: Node<'_>) -> impl Iterator<Item = &Narrowing> {
        let (subject, at) = (subject(expression), expression.span().start);
        let guards = subject.and_then(|subject| self.by_subject.get(&subject)).map_or(&[][..], Vec::as_slice);
        let bindings = subject.filter(|_| !guards.is_empty()).and_then(|subject| self.bindings.get(&subject));
        let bound =
            bindings.and_then(|offsets| offsets[..offsets.partition_point(|&offset| offset <= at)].last().copied());
        let started = &guards[..guards.partition_point(|(span, _)| span.start <= at)];
        let holds = move |span: &Span| span.contains(at) && bound.is_none_or(|bound| bound <= span.start);
        started.iter().rev().take(MAX_GUARDS).filter(move |(span, _)| holds(span)).map(|(_, narrowing)| narrowing)
    }

    fn assume(&mut self, condition: Node<'_>, holds: bool, span: Span) {
        let mut pending = vec![(condition, Some(holds))];
        for _ in 0..MAX_GUARDS {
            let Some((node, holds)) = pending.pop() else { return };
            let node = bare(node);
            match (node.field("operator").map(Node::kind), node.field("left"), node.field("right")) {
                (Some("!"), ..) => {
                    pending.extend(node.field("argument").map(|inner| (inner, holds.map(|holds| !holds))))
                }
                (Some(operator @ ("&&" | "||")), Some(left), Some(right)) => {
                    // Of `a || b` that holds, neither part is known to.
                    let each = holds.filter(|&holds| holds == (operator == "&&"));
                    pending.extend([(left, each), (right, each)]);
                }
                _ => _ = self.assume_simple(node, holds, span),
            }
        }
    }

    fn assume_simple(&mut self, node: Node<'_>, holds: Option<bool>, span: Span) -> Option<()> {
        let proved = if holds == Some(true) { Narrowing::Type(node.index()) } else { Narrowing::Unknown };
        match (node.kind(), node.field("operator").map_or("", Node::kind)) {
            ("call_expression", _) => self.add(operand(node.field("arguments")?)?, span, proved),
            ("member_expression", _) => {
                let falsy = ["false", "undefined", "null"].map(String::from).into();
                self.compare(node, Some(if holds? { falsy } else { vec!["true".into()] }), false, span);
            }
            (_, "instanceof") => self.add(node.field("left")?, span, proved),
            (_, "in") => self.add(node.field("right")?, span, Narrowing::Unknown),
            (_, operator @ ("===" | "==" | "!==" | "!=")) => {
                let (left, right) = (bare(node.field("left")?), bare(node.field("right")?));
                let (tested, other) = if left.kind() == "member_expression" { (left, right) } else { (right, left) };
                let values = literal_value(other).filter(|_| holds.is_some()).map(|value| vec![value]);
                self.compare(tested, values, holds == Some(operator.starts_with('=')), span);
            }
            _ => {}
        }
        Some(())
    }

    fn compare(&mut self, tested: Node<'_>, values: Option<Vec<String>>, is_equal: bool, span: Span) -> Option<()> {
        let key = key(tested.field("property")?)?.to_owned();
        let test = Test { key, values: values.unwrap_or_default(), is_equal };
        self.add(tested.field("object")?, span, Narrowing::Property(test));
        Some(())
    }

    fn add(&mut self, expression: Node<'_>, span: Span, narrowing: Narrowing) {
        if let Some(subject) = subject(expression) {
            self.by_subject.entry(subject).or_default().push((span, narrowing));
        }
    }
}

fn subject(expression: Node<'_>) -> Option<Symbol> {
    let expression = bare(expression);
    let is_path = matches!(
        expression.kind(),
        "identifier" | "member_expression" | "this" | "subscript_expression" | "shorthand_property_identifier_pattern"
    );
    (is_path && expression.text().len() <= MAX_SUBJECT).then(|| Symbol::of(expression.text()))
}

fn falls_through(case: &Node<'_>) -> bool {
    !case.fields("body").last().is_some_and(exits)
}

/// Whether control never leaves `statement` by its end.
fn exits(statement: Node<'_>) -> bool {
    let last = std::iter::successors(Some(statement), |&node| {
        operands(node).last().filter(|_| node.kind() == "statement_block")
    });
    last.last().is_some_and(|last| {
        matches!(last.kind(), "return_statement" | "throw_statement" | "continue_statement" | "break_statement")
    })
}
