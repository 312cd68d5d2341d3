//! The names that patterns bind.

use super::nodes::has_child;
use crate::graph::Node;
use crate::lang::rust::tokens::is_capitalised;

/// Whether `node` stands where a pattern does.
fn is_pattern(node: Node<'_>) -> bool {
    match node.parent_kind() {
        "tuple_pattern" | "slice_pattern" | "ref_pattern" | "mut_pattern" | "reference_pattern" | "or_pattern"
        | "captured_pattern" | "closure_parameters" | "self_parameter" => true,
        "tuple_struct_pattern" | "match_pattern" => node.field_name().is_empty(),
        _ => node.field_name() == "pattern" || node.kind() == "shorthand_field_identifier",
    }
}

/// The `let`, loop, arm, closure or function that has `token` as a variable.
pub(crate) fn binder(token: Node<'_>) -> Option<Node<'_>> {
    if !is_pattern(token) || matches!(token.text(), "_" | "Self") {
        return None;
    }
    let is_part = |above: &Node<'_>| {
        above.kind().ends_with("pattern") || above.kind().ends_with("parameter") || above.kind().ends_with("parameters")
    };
    token.ancestors().find(|above| !is_part(above)).filter(|above| {
        matches!(
            above.kind(),
            "let_declaration"
                | "let_condition"
                | "for_expression"
                | "match_arm"
                | "closure_expression"
                | "function_item"
                | "function_signature_item"
                | "function_type"
        )
    })
}

/// Whether the variable `token` of `binder` is none if a constant or a variant has its name.
pub(crate) fn may_be_constant(token: Node<'_>, binder: Node<'_>) -> bool {
    let is_marked =
        matches!(token.parent_kind(), "ref_pattern" | "mut_pattern") || token.following().any(|it| it.kind() == "@");
    let can_fail = matches!(binder.kind(), "match_arm" | "let_condition") || binder.field("alternative").is_some();
    let is_mutable =
        token.parent().is_some_and(|it| it.kind() != "reference_pattern" && has_child(it, "mutable_specifier"));
    token.kind() == "identifier" && (can_fail || is_capitalised(token.text())) && !is_marked && !is_mutable
}

/// Whether other alternatives of its pattern bind the same name.
pub(crate) fn is_alternative(token: Node<'_>) -> bool {
    token.ancestors().take_while(|above| above.kind().ends_with("pattern")).any(|above| above.kind() == "or_pattern")
}

/// Whether it can declare type parameters or lifetimes. A function has its parameters in the same scope.
pub(crate) fn has_generics(node: Node<'_>) -> bool {
    match node.kind() {
        "function_item" | "function_signature_item" | "function_type" | "higher_ranked_trait_bound" => true,
        "impl_item" | "trait_item" | "struct_item" | "enum_item" | "union_item" | "type_item" | "associated_type"
        | "abstract_type" => has_child(node, "type_parameters"),
        "where_predicate" => has_child(node, "higher_ranked_trait_bound"),
        _ => false,
    }
}

/// What declares the lifetime or the type parameter `token`.
pub(crate) fn generic_owner(token: Node<'_>) -> Option<Node<'_>> {
    let list = match token.parent_kind() {
        "for_lifetimes" => token.parent()?,
        "type_parameter" | "const_parameter" | "lifetime_parameter" if token.field_name() == "name" => {
            token.parent()?.parent()?
        }
        _ => return None,
    };
    // In `for<'a> T: Trait<'a>` it holds for the bounds as well.
    list.parent()
        .map(|owner| owner.parent().filter(|_| owner.field_name() == "left").unwrap_or(owner))
        .filter(|&it| has_generics(it))
}

/// Whether the variable `token` takes the place of one of the same name, as in `pin!(a);`.
pub(crate) fn is_rebinding(token: Node<'_>) -> bool {
    token.parent().is_some_and(|binder| binder.kind() == "let_declaration" && binder.span() == token.span())
}

/// Whether an earlier alternative binds the same name.
pub(crate) fn is_repeated(token: Node<'_>) -> bool {
    let outermost = token.ancestors().take_while(|above| above.kind().ends_with("pattern")).last();
    let earlier = outermost.into_iter().flat_map(Node::descendants).take_while(|&it| it != token);
    earlier.filter(|it| it.text() == token.text()).any(is_pattern)
}
