//! `using` directives, both those that the grammar knows and those that it was made to read as events.

use super::expressions::contract;
use crate::graph::Node;
use crate::toolkit::lexer::c_like;

pub(crate) fn is_directive(node: Node<'_>) -> bool {
    match node.kind() {
        "event_definition" => node.first_child().is_some_and(|keyword| keyword.text() == "using"),
        kind => kind == "using_directive",
    }
}

/// The directive that `node`, a name or a path, is directly a part of.
pub(crate) fn directive(node: Node<'_>) -> Option<Node<'_>> {
    let is_part = |kind| matches!(kind, "user_defined_type" | "type_alias" | "type_name" | "event_parameter");
    node.ancestors().find(|above| !is_part(above.kind())).filter(|&above| is_directive(above))
}

/// The type after `for`.
pub(crate) fn target(directive: Node<'_>) -> Option<Node<'_>> {
    let last_parameter = || directive.children().filter(|child| child.kind() == "event_parameter").last();
    directive.field("source").or_else(|| last_parameter()?.field("type"))
}

/// What `path` attaches: a `library`, a `function` or an `operator`.
pub(crate) fn attachment(path: Node<'_>) -> Option<&'static str> {
    let directive = directive(path)?;
    if path.span().start >= target(directive)?.span().start {
        return None;
    }
    let is_list = c_like(directive.text()).nth(1)?.text == "{";
    let has_operator = || path.parent()?.parent()?.field("name");
    Some(match is_list {
        false => "library",
        true if has_operator().is_some() => "operator",
        true => "function",
    })
}

pub(crate) fn is_global(directive: Node<'_>) -> bool {
    let last_word = c_like(directive.text()).filter(|token| token.is_word()).last();
    contract(directive).is_none() && last_word.is_some_and(|word| word.text == "global")
}
