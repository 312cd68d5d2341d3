//! The constructs that bind a name.

use super::nodes::parts;
use crate::graph::Node;

/// The whole target that `node` is, or is unpacked into.
pub(crate) fn whole_target(mut node: Node<'_>) -> Node<'_> {
    let unpacks = |it: &Node<'_>| {
        matches!(
            it.kind(),
            "pattern_list" | "tuple_pattern" | "list_pattern" | "list_splat_pattern" | "dictionary_splat_pattern"
        ) || matches!(it.kind(), "tuple" | "list" | "list_splat" | "parenthesized_expression")
            && it.ancestors().take(4).any(|above| above.kind() == "as_pattern_target")
    };
    while let Some(parent) = node.parent().filter(unpacks) {
        node = parent;
    }
    node
}

/// What binds `node`, which is a name or an attribute: a statement, a clause, a parameter list or a pattern.
pub(crate) fn binder(node: Node<'_>) -> Option<Node<'_>> {
    let target = whole_target(node);
    let parent = target.parent()?;
    let follows_as = || target.preceding().next().is_some_and(|it| it.kind() == "as");
    match (parent.kind(), target.field_name()) {
        ("assignment" | "for_statement" | "for_in_clause", "left")
        | ("named_expression" | "function_definition" | "class_definition", "name")
        | ("aliased_import", "alias")
        | ("parameters" | "lambda_parameters" | "splat_pattern", _) => Some(parent),
        ("default_parameter" | "typed_default_parameter", "name")
        | ("typed_parameter", "")
        | ("as_pattern_target", _) => parent.parent(),
        ("as_pattern" | "except_clause" | "except_group_clause", _) if follows_as() => Some(parent),
        ("dotted_name", _) if parts(parent).next() == Some(node) => match (parent.parent_kind(), parent.field_name()) {
            ("import_statement" | "import_from_statement", "name") => parent.parent(),
            ("case_pattern" | "union_pattern" | "keyword_pattern", _) if parts(parent).count() == 1 => Some(parent),
            _ => None,
        },
        ("type" | "splat_type" | "generic_type", _) => type_binder(node),
        _ => None,
    }
}

/// The list of type parameters that declares `token`, or the `type` statement.
fn type_binder(token: Node<'_>) -> Option<Node<'_>> {
    let mut node = token;
    while let Some(parent) = node.parent().filter(|it| {
        matches!(it.kind(), "type" | "splat_type" | "constrained_type" | "generic_type")
            && parts(*it).next() == Some(node)
    }) {
        node = parent;
    }
    let parent = node.parent().filter(|_| token.kind() == "identifier")?;
    let is_alias_head = |it: Node<'_>| it.field_name() == "left" && it.parent_kind() == "type_alias_statement";
    let declares = parent.kind() == "type_parameter"
        && (parent.field_name() == "type_parameters" || parent.ancestors().nth(1).is_some_and(is_alias_head));
    (declares || is_alias_head(node)).then_some(parent)
}

/// The value of an assignment, past its other targets.
pub(crate) fn assigned(assignment: Node<'_>) -> Option<Node<'_>> {
    std::iter::successors(assignment.field("right"), |it| it.field("right").filter(|_| it.kind() == "assignment"))
        .last()
}

pub(crate) fn is_import(binder: Node<'_>) -> bool {
    matches!(binder.kind(), "import_statement" | "import_from_statement" | "aliased_import")
}

pub(crate) fn is_declaration(binder: Node<'_>) -> bool {
    matches!(binder.kind(), "function_definition" | "class_definition")
}

pub(crate) fn is_parameter_list(binder: Node<'_>) -> bool {
    matches!(binder.kind(), "parameters" | "lambda_parameters")
}
