//! Type parameters: where they are declared, and which a piece of syntax can see.

use super::nodes::{self, has_token, operand, operands};
use crate::graph::Node;
use crate::source::word_offsets;

pub(crate) fn own_parameters(declaration: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    declaration.field("type_parameters").into_iter().flat_map(operands)
}

/// The `[K in …]` of a mapped type.
pub(crate) fn mapped_clause(object: Node<'_>) -> Option<Node<'_>> {
    operand(operand(object).filter(|first| first.kind() == "index_signature")?)
        .filter(|it| it.kind() == "mapped_type_clause")
}

fn conditional_of(infer: Node<'_>) -> Option<Node<'_>> {
    let is_pattern =
        |it: &Node<'_>| it.field_name() == "right" && it.parent().is_some_and(|it| it.kind() == "conditional_type");
    std::iter::once(infer).chain(infer.ancestors()).find(is_pattern)?.parent()
}

/// The first `infer` of each name in a conditional type's pattern.
pub(crate) fn inferences(conditional: Node<'_>) -> Vec<Node<'_>> {
    let mut found: Vec<Node<'_>> = Vec::new();
    for infer in
        conditional.field("right").into_iter().flat_map(Node::descendants).filter(|it| it.kind() == "infer_type")
    {
        if conditional_of(infer) == Some(conditional) && found.iter().all(|&other| name(other) != name(infer)) {
            found.push(infer);
        }
    }
    found
}

/// Several `infer`s of one name are one parameter. Any other declaration is itself.
pub(crate) fn first_inference(declaration: Node<'_>) -> Node<'_> {
    let all = (declaration.kind() == "infer_type").then(|| conditional_of(declaration)).flatten().map(inferences);
    all.into_iter().flatten().find(|&first| name(first) == name(declaration)).unwrap_or(declaration)
}

/// A class or an interface declares `this`.
pub(crate) fn name(parameter: Node<'_>) -> &str {
    if parameter.field("body").is_some() { "this" } else { operand(parameter).map_or("", Node::text) }
}

/// The declarations of the type parameters around `node`, outermost first, without those that it cannot be using.
pub(crate) fn outer_parameters(node: Node<'_>) -> Vec<Node<'_>> {
    let (mut found, mut child, mut is_in_code) = (Vec::new(), node, false);
    for above in node.ancestors() {
        match above.kind() {
            "conditional_type" if matches!(child.field_name(), "right" | "consequence") => {
                found.extend(inferences(above))
            }
            "index_signature" => found.extend(operand(above).filter(|it| it.kind() == "mapped_type_clause")),
            "statement_block" => is_in_code |= !nodes::has_exports(above) && !nodes::is_global_block(above),
            "public_field_definition" | "arrow_function" => {
                is_in_code |= matches!(child.field_name(), "value" | "body");
                found.extend(own_parameters(above));
            }
            "program" | "class_body" | "interface_body" | "object_type" | "object" | "array" | "arguments" => {}
            kind => {
                found.extend(own_parameters(above));
                found.extend((nodes::is_class(above) || kind == "interface_declaration").then_some(above));
            }
        }
        child = above;
    }
    // Code, and a local type that it names, can use a parameter without spelling it.
    let text = node.text();
    if !is_in_code && node.field("body").is_none() && !text.contains("typeof") && node.kind() != "object" {
        found.retain(|&parameter| word_offsets(text, name(parameter)).next().is_some());
    }
    found.reverse();
    found
}

/// Whether it is the `...` of a tuple or of a parameter list.
pub(crate) fn is_rest(node: Node<'_>) -> bool {
    node.kind() == "rest_type" || node.field("pattern").is_some_and(|pattern| has_token(pattern, "..."))
}
