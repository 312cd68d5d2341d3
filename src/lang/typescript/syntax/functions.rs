//! The parameters and results of a function.

use super::flow::always_leaves;
use super::nodes::{self, has_token, operand, operands};
use crate::graph::Node;

/// Without a `this` parameter.
pub(crate) fn parameters(function: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let listed = function.field("parameters").into_iter().flat_map(operands).filter(|&it| !is_this(it));
    function.field("parameter").into_iter().chain(listed)
}

pub(crate) fn this_parameter(function: Node<'_>) -> Option<Node<'_>> {
    operand(function.field("parameters")?).filter(|&first| is_this(first))
}

fn is_this(parameter: Node<'_>) -> bool {
    parameter.field("pattern").is_some_and(|pattern| pattern.kind() == "this")
}

pub(crate) fn is_rest(parameter: Node<'_>) -> bool {
    parameter.field("pattern").is_some_and(|pattern| pattern.kind() == "rest_pattern")
}

/// The getter that goes with `setter`.
pub(crate) fn getter_of(setter: Node<'_>) -> Option<Node<'_>> {
    let name = setter.field("name").filter(|_| has_token(setter, "set"))?.text();
    operands(setter.parent()?).find(|&it| has_token(it, "get") && it.field("name").is_some_and(|it| it.text() == name))
}

pub(crate) fn constructs(function: Node<'_>) -> bool {
    matches!(function.kind(), "construct_signature" | "constructor_type")
}

/// Whether it is a callback with a parameter that only its context can type.
pub(crate) fn has_bare_parameter(function: Node<'_>) -> bool {
    nodes::takes_context(function) && parameters(function).any(|parameter| parameter.field("type").is_none())
}

/// What it returns, or else what it yields, each with whether that is by `yield*`.
pub(crate) fn results(function: Node<'_>, is_generator: bool) -> Vec<(Option<Node<'_>>, bool)> {
    let Some(body) = function.field("body") else { return Vec::new() };
    if body.kind() != "statement_block" {
        return vec![(Some(body), false)];
    }
    let (kind, mut pending, mut found) =
        (if is_generator { "yield_expression" } else { "return_statement" }, vec![body], Vec::new());
    while let Some(node) = pending.pop() {
        if node.kind() == kind {
            found.push((operand(node), has_token(node, "*")));
        } else if !nodes::is_function(node)
            && (is_generator || !matches!(node.kind(), "expression_statement" | "lexical_declaration"))
        {
            let first = pending.len();
            pending.extend(operands(node));
            pending[first..].reverse();
        }
    }
    found
}

pub(crate) fn may_fall_through(function: Node<'_>) -> bool {
    function.field("body").is_some_and(|body| body.kind() == "statement_block" && !always_leaves(body))
}

/// Whether `result` spells the name of the function that gives it.
pub(crate) fn calls_itself(function: Node<'_>, result: Node<'_>) -> bool {
    let name = function.field("name").or_else(|| function.parent()?.field("name"));
    name.is_some_and(|name| crate::source::word_offsets(result.text(), name.text()).next().is_some())
}
