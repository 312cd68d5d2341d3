//! The parts of a call, a `new` or a tag, and the order in which its arguments are inferred from.

use super::functions;
use super::nodes::{self, bare, operand, operands};
use crate::graph::Node;

/// An argument, or a part of a literal that holds a callback.
#[derive(Clone, Copy)]
pub(crate) struct Leaf<'a> {
    pub node: Node<'a>,
    /// The position of the argument that it is in.
    pub argument: usize,
    /// Its type depends on what is expected of it, so it counts after those that do not.
    pub is_late: bool,
}

pub(crate) fn is_tag(node: Node<'_>) -> bool {
    matches!(node.kind(), "jsx_opening_element" | "jsx_self_closing_element")
}

pub(crate) fn callee(call: Node<'_>) -> Option<Node<'_>> {
    let callee = call.field("function").or(call.field("constructor")).or(call.field("name"))?;
    // The grammar reads `await f<T>()` as a call of `await f`.
    let is_operation =
        |it: &Node<'_>| matches!(it.kind(), "await_expression" | "unary_expression" | "binary_expression");
    std::iter::successors(Some(callee), |it| operands(*it).last().filter(|_| is_operation(it))).last()
}

/// A tag is its own only argument, and a tagged template its first.
pub(crate) fn arguments(call: Node<'_>) -> Vec<Node<'_>> {
    match call.field("arguments") {
        None if is_tag(call) => vec![call],
        Some(template) if template.kind() == "template_string" => {
            let holes = template.children().filter(|it| it.kind() == "template_substitution").filter_map(operand);
            std::iter::once(template).chain(holes).collect()
        }
        list => list.into_iter().flat_map(operands).collect(),
    }
}

/// The arguments of a call, or the values of a tag's attributes.
pub(crate) fn values(call: Node<'_>) -> Vec<Node<'_>> {
    if is_tag(call) { call.fields("attribute").filter_map(value_of).collect() } else { arguments(call) }
}

/// Whether `inner` is `outer` or lies in it. The children of a tag count as in it.
pub(crate) fn holds(outer: Node<'_>, inner: Node<'_>) -> bool {
    let whole = |it: Node<'_>| it.parent().filter(|_| it.kind() == "jsx_opening_element").unwrap_or(it).span();
    let (outer, inner) = (whole(outer), whole(inner));
    outer.start <= inner.start && inner.end <= outer.end
}

/// The object, array or tag that has `value` as one of its parts.
pub(crate) fn holder(value: Node<'_>) -> Option<Node<'_>> {
    let mut node = value;
    loop {
        let parent = node.parent()?;
        node = match parent.kind() {
            "object" | "array" => return Some(parent),
            _ if is_tag(parent) => return (node.field_name() == "attribute").then_some(parent),
            "jsx_element" => return parent.field("open_tag").filter(|&tag| tag != node),
            "pair" if node.field_name() == "value" => parent,
            "jsx_attribute" | "jsx_expression" | "spread_element" => parent,
            _ => return None,
        };
    }
}

fn value_of(member: Node<'_>) -> Option<Node<'_>> {
    match member.kind() {
        "pair" => member.field("value"),
        "jsx_attribute" => value_of(operands(member).nth(1)?),
        "jsx_expression" => operand(member),
        _ => Some(member),
    }
}

fn parts(literal: Node<'_>) -> Vec<Node<'_>> {
    let members: Vec<Node<'_>> = match literal.kind() {
        "object" | "array" => operands(literal).collect(),
        "jsx_opening_element" => {
            literal.fields("attribute").chain(literal.following().filter(|it| it.kind() == "jsx_expression")).collect()
        }
        _ => literal.fields("attribute").collect(),
    };
    members.into_iter().filter_map(value_of).filter(|part| part.kind() != "spread_element").collect()
}

fn is_late(node: Node<'_>, is_argument: bool, depth: usize) -> bool {
    let any = |parts: Vec<Node<'_>>| depth < 16 && parts.into_iter().any(|part| is_late(part, false, depth + 1));
    match bare(node) {
        node if matches!(node.kind(), "object" | "array") || is_tag(node) && is_argument => any(parts(node)),
        node if matches!(node.kind(), "ternary_expression" | "binary_expression") => any(nodes::alternatives(node)),
        node if nodes::takes_context(node) => {
            functions::has_bare_parameter(node)
                || node.kind() != "arrow_function" && node.text().contains("this")
                || nodes::return_type(node).is_none() && any(node.field("body").into_iter().collect())
        }
        _ => false,
    }
}

/// A literal that holds a callback is taken apart, and counts as a whole after its parts.
pub(crate) fn leaves<'a>(call: Node<'a>, arguments: &[Node<'a>]) -> Vec<Leaf<'a>> {
    fn collect<'a>(node: Node<'a>, argument: usize, is_argument: bool, depth: usize, leaves: &mut Vec<Leaf<'a>>) {
        let is_late = is_late(node, is_argument, depth);
        if is_late && (matches!(node.kind(), "object" | "array") || is_tag(node)) {
            parts(node).into_iter().for_each(|part| collect(part, argument, false, depth + 1, leaves));
        }
        leaves.push(Leaf { node, argument, is_late });
    }
    let mut leaves = Vec::new();
    for (position, &node) in arguments.iter().enumerate() {
        collect(node, position, node == call, 0, &mut leaves);
    }
    leaves.sort_by_key(|leaf| leaf.is_late);
    leaves
}

/// `leaf`, and each literal around it up to `argument`.
pub(crate) fn path<'a>(leaf: Node<'a>, argument: Node<'a>) -> Vec<Node<'a>> {
    std::iter::successors(Some(leaf), |&node| if node == argument { None } else { holder(node) }).collect()
}
