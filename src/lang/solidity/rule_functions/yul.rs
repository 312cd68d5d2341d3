//! What the syntax says about a name in inline assembly.

use super::declarations::as_declaration;
use super::expressions::{before, code};
use super::pragma::Versions;
use crate::graph::Node;

/// Before 0.7, `x.slot` was written `x_slot`.
pub(crate) const OLD_SUFFIXES: [&str; 2] = ["_slot", "_offset"];

/// `None` for the `slot` of `x.slot`.
pub(crate) fn place(name: Node<'_>) -> Option<&'static str> {
    match name.parent()?.kind() {
        "yul_path" => before(name).is_none().then_some("use"),
        "yul_function_call" => Some("call"),
        "yul_variable_declaration" => Some("variable"),
        "yul_function_definition" if before(name)?.kind() == "function" => Some("function"),
        "yul_function_definition" => Some("parameter"),
        _ => None,
    }
}

/// The variable that a use names.
pub(crate) fn variable(name: Node<'_>) -> &str {
    let stem = OLD_SUFFIXES.iter().find_map(|suffix| name.text().strip_suffix(suffix));
    let is_old = || Versions::of(name.tree()).is_some_and(|versions| versions.lowest < 7);
    let is_declared = || {
        let declares = |other: Node<'_>| match other.kind() {
            "yul_identifier" => matches!(place(other), Some("variable" | "parameter")),
            _ => other.field_name() == "name",
        };
        name.tree().root().descendants().any(|other| other.text() == name.text() && declares(other))
    };
    stem.filter(|stem| !stem.is_empty() && is_old() && !is_declared()).unwrap_or(name.text())
}

/// The last declaration in the first block of a `for` loop, if `part` comes after that block.
pub(crate) fn last_loop_declaration<'a>(for_loop: Node<'a>, part: Node<'a>) -> Option<Node<'a>> {
    let first = code(for_loop).next().filter(|first| first.index() < part.index())?;
    code(first).filter_map(as_declaration).last()
}
