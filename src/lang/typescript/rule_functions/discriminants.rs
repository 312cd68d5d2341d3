//! Choosing among the alternatives of a union, by the literal types of their properties.
//!
//! The rules note on a member's use what the code around it has tested, and on a property its
//! literal types. Both are `info` strings, written and read here.

use super::guards::Narrowing;
use super::scopes::Scopes;
use super::syntax::{bare, key, operand, operands};
use crate::graph::{Definition, Node, Reference, Role, references_at};
use crate::traits::{Bindings, Resolution};

/// Begins the `info` of a member's use; the tests follow, one a line.
pub(crate) const MEMBER: &str = ".";
pub(crate) const KEY: &str = ":";
const UNKNOWN: &str = "?";
const SEPARATOR: &str = "\t";

/// A property was compared with some values, or with something unknown if there are none.
pub(crate) struct Test {
    pub key: String,
    pub values: Vec<String>,
    pub is_equal: bool,
}

impl Test {
    fn write(&self) -> String {
        let sign = if self.is_equal { "=" } else { "!" };
        format!("\n{sign}{SEPARATOR}{}{SEPARATOR}{}", self.key, self.values.join(SEPARATOR))
    }

    fn read(line: &str) -> Option<Test> {
        let mut parts = line.split(SEPARATOR);
        let (is_equal, key) = (parts.next()? == "=", parts.next()?.into());
        Some(Test { key, values: parts.filter(|part| !part.is_empty()).map(String::from).collect(), is_equal })
    }

    /// Whether a property of these literal types passes; `None` if that cannot be told.
    fn admits(&self, literals: &[&str]) -> Option<bool> {
        let is_named = |value: &str| value.starts_with('.');
        let first = self.values.first()?;
        if literals.iter().any(|literal| is_named(literal) != is_named(first)) {
            return None;
        }
        Some(literals.iter().any(|literal| self.values.iter().any(|value| value == literal) == self.is_equal))
    }
}

/// A literal or a qualified constant, spelled alike in an expression and in a type.
pub(crate) fn literal_value(node: Node<'_>) -> Option<String> {
    let node = match bare(node) {
        node if matches!(node.kind(), "literal_type" | "type_query" | "as_expression") => operand(node)?,
        node => node,
    };
    match node.kind() {
        "string" => {
            key(node).filter(|text| text.len() < 64 && !text.contains(SEPARATOR)).map(|text| format!("'{text}"))
        }
        "true" | "false" | "null" | "undefined" | "number" => Some(node.text().into()),
        "member_expression" | "nested_type_identifier" => Some(format!(".{}", operands(node).last()?.text())),
        _ => None,
    }
}

/// The literal types that a property can have, or nothing if it can have others.
pub(crate) fn literals(member: Node<'_>) -> String {
    let written = member.field("type").and_then(operand);
    let value = member.field("value").filter(|value| value.kind() != "member_expression" || member.kind() != "pair");
    let (mut pending, mut values) = (Vec::from_iter(written.or(value)), Vec::new());
    while let Some(node) = pending.pop() {
        match literal_value(node) {
            _ if node.kind() == "union_type" => pending.extend(operands(node)),
            _ if node.text() == "never" => values.push("undefined".into()),
            Some(value) if values.len() < 32 => values.push(value),
            _ => return String::new(),
        }
    }
    values.iter().flat_map(|value| [SEPARATOR, value]).collect()
}

/// The `info` of `a.b`, or of the `b` in `const { b } = a`.
pub(crate) fn member_info(scopes: &Scopes, access: Node<'_>) -> String {
    let destructured = || access.ancestors().find(|node| node.kind() == "object_pattern")?.parent()?.field("value");
    let is_pattern = access.kind().ends_with("_pattern");
    let receiver = if is_pattern { destructured() } else { access.field("object") };
    let mut info = String::from(MEMBER);
    for (depth, receiver) in std::iter::successors(receiver, |&node| bare(node).field("object")).take(4).enumerate() {
        for narrowing in scopes.guards.on(receiver) {
            match narrowing {
                Narrowing::Property(test) if depth == 0 => info += &test.write(),
                Narrowing::Property(test) if !test.is_equal => {}
                _ => info.extend(["\n", UNKNOWN]),
            }
        }
    }
    info
}

/// The `info` of an object literal's keys: its literal values tell which alternative it is.
pub(crate) fn key_info(object: Node<'_>) -> String {
    let tests = operands(object).take(8).filter_map(|pair| {
        let value = literal_value(pair.field("value")?)?;
        Some(Test { key: key(pair.field("key")?)?.into(), values: vec![value], is_equal: true }.write())
    });
    std::iter::once(KEY.to_owned()).chain(tests).collect()
}

/// Drops the candidates whose owner fails a test that holds at `reference`.
pub(crate) fn choose(
    bindings: &mut dyn Bindings,
    reference: &Reference,
    mut candidates: Vec<Definition>,
) -> Resolution {
    let mut is_unsure = false;
    for line in reference.info().lines().skip(1) {
        if candidates.len() < 2 {
            break;
        }
        let Some(test) = Test::read(line) else {
            is_unsure = true;
            continue;
        };
        let mut is_discriminant = false;
        let mut verdict = |candidate: &Definition| {
            let properties = bindings.probe(candidate, &["<owner>", &test.key]);
            let literals = properties.first()?.info().strip_prefix(SEPARATOR)?;
            is_discriminant = true;
            test.admits(&literals.split(SEPARATOR).collect::<Vec<_>>())
        };
        let verdicts: Vec<_> = candidates.iter().map(&mut verdict).collect();
        let has_match = test.is_equal && verdicts.contains(&Some(true));
        let keeps = |verdict: &Option<bool>| verdict.unwrap_or(!has_match);
        if verdicts.iter().any(keeps) {
            is_unsure |= is_discriminant && test.is_equal && !has_match && verdicts.contains(&None);
            let mut verdicts = verdicts.iter();
            candidates.retain(|_| verdicts.next().is_some_and(keeps));
        }
    }
    // Overloads and accessors are one member, and the rules mark them as repeats.
    let is_other = |candidate: &Definition| {
        let is_repeat = references_at(candidate, candidate.span().start).any(|it| it.role() == Role::Declaration);
        candidate.label() != candidates[0].label()
            || candidate.kind() == "property" && !is_repeat && candidate.identity() != candidates[0].identity()
    };
    Resolution { is_ambiguous: is_unsure && candidates.iter().any(is_other), definitions: candidates }
}
