//! Paths: which namespace each name is sought in, and what it is looked up from.

use super::macros::{Shape, invocation_of, is_in_unknown_argument, unknown_invocation_of};
use super::nodes::{self, last_name, name};
use super::notes::{Space, Usage};
use super::patterns;
use crate::graph::Node;
use crate::lang::rust::tokens::is_capitalised;
use crate::source::Span;

fn is_scoped(node: Node<'_>) -> bool {
    matches!(node.kind(), "scoped_identifier" | "scoped_type_identifier")
}

/// The path that `token` ends.
pub(crate) fn path_of(token: Node<'_>) -> Node<'_> {
    token.parent().filter(|&parent| is_scoped(parent) && token.field_name() == "name").unwrap_or(token)
}

/// What stands before the `::` before `token`, which in a `use` may be before a list.
pub(crate) fn qualifier(token: Node<'_>) -> Option<Node<'_>> {
    let path = path_of(token);
    if path != token {
        return path.field("path");
    }
    let is_start =
        |node: &Node<'_>| matches!(node.field_name(), "path" | "") && node.parent_kind() != "use_declaration";
    let in_tree = |above: &Node<'_>| {
        matches!(above.kind(), "scoped_identifier" | "use_as_clause" | "use_wildcard" | "scoped_use_list" | "use_list")
    };
    let mut climbed =
        std::iter::successors(Some(token), |node| node.parent().filter(|it| is_start(node) && in_tree(it)));
    climbed.find(|node| node.field_name() == "list")?.parent()?.field("path")
}

/// The name that `token` is looked up in.
pub(crate) fn qualifying_name(token: Node<'_>) -> Option<Node<'_>> {
    last_name(qualifier(token)?).filter(|it| it.kind() != "primitive_type")
}

/// Whether its path starts with `::` right before it.
pub(crate) fn is_global(token: Node<'_>) -> bool {
    path_of(token) != token && qualifier(token).is_none()
}

pub(crate) fn use_declaration(node: Node<'_>) -> Option<Node<'_>> {
    let in_tree = |above: &Node<'_>| {
        matches!(above.kind(), "scoped_identifier" | "use_as_clause" | "use_wildcard" | "scoped_use_list" | "use_list")
    };
    node.ancestors().find(|above| !in_tree(above)).filter(|above| above.kind() == "use_declaration")
}

/// Whether `token` is the last name of an import that is no glob.
pub(crate) fn is_imported(token: Node<'_>) -> bool {
    let path = path_of(token);
    matches!(path.parent_kind(), "use_declaration" | "use_list")
        || path.parent_kind() == "use_as_clause" && path.field_name() == "path"
}

/// Where a name that refers to something is sought. `None` for any other, and for the last name of an import.
pub(crate) fn space(token: Node<'_>) -> Option<Space> {
    let path = path_of(token);
    let parent = path.parent()?;
    Some(match (parent.kind(), path.field_name()) {
        _ if token.text() == "_" || is_imported(token) => return None,
        ("scoped_identifier" | "scoped_type_identifier" | "scoped_use_list", "path") => Space::Type,
        ("use_wildcard" | "visibility_modifier" | "generic_type" | "generic_type_with_turbofish", _) => Space::Type,
        ("macro_invocation" | "attribute", _) => Space::Macro,
        ("struct_expression", "name") => Space::Type,
        ("ERROR" | "lifetime" | "label" | "use_as_clause" | "extern_crate_declaration", _) | (_, "name") => {
            return None;
        }
        ("assignment_expression", "left") if super::macros::is_named_argument(path) => return None,
        ("doc_comment", _) => linked_space(path),
        ("type_arguments", _) if is_constrained(token) => return None,
        // A constant in a type's arguments looks like a type, unless it is named like a constant.
        ("type_arguments", _)
            if path == token
                && (token.text().len() == 1
                    || !token.text().contains(char::is_lowercase)
                    || !is_capitalised(token.text())) =>
        {
            Space::Any
        }
        _ if token.kind() == "type_identifier" => Space::Type,
        _ if path == token && patterns::binder(token).is_some() => return None,
        ("string_literal", _) if parent.text().contains('{') => Space::Value,
        ("string_literal", _) => Space::Any,
        _ if unknown_invocation_of(path).is_some() || is_in_attribute(path) && parent.kind() == "token_tree" => {
            Space::Any
        }
        ("token_tree", _) if invocation_of(path).is_none() => Space::Any,
        _ if is_capitalised(token.text()) && is_in_unknown_argument(path) => Space::Any,
        _ => Space::Value,
    })
}

/// Whether it is the `Item` of `Iterator<Item = T>` or of `Iterator<Item: Trait>`.
pub(crate) fn is_constrained(token: Node<'_>) -> bool {
    match token.parent_kind() {
        "type_arguments" => token.next_sibling().is_some_and(|next| next.kind() == "trait_bounds"),
        kind => kind == "type_binding" && token.field_name() == "name",
    }
}

/// What the marks around a doc link ask for.
fn linked_space(path: Node<'_>) -> Space {
    let text = path.tree().source().text();
    let (before, after) = (&text[..path.span().start as usize], &text[path.span().end as usize..]);
    let kind = before.strip_suffix('@').and_then(|rest| rest.rsplit(|c: char| !c.is_alphabetic()).next());
    match kind {
        _ if after.starts_with('!') => Space::Macro,
        Some("macro" | "derive") => Space::Macro,
        Some("fn" | "function" | "method" | "tymethod" | "const" | "constant" | "static" | "value" | "field") => {
            Space::Value
        }
        Some(_) => Space::Type,
        None if after.starts_with("()") => Space::Value,
        None => Space::Any,
    }
}

fn is_in_attribute(node: Node<'_>) -> bool {
    node.ancestors().take(8).any(|above| above.kind() == "attribute_item")
}

pub(crate) fn is_in_link(token: Node<'_>) -> bool {
    token.ancestors().find(|&above| !is_scoped(above)).is_some_and(|above| above.kind() == "doc_comment")
}

/// `space` is what [`space`] gives for it.
pub(crate) fn usage(token: Node<'_>, space: Space) -> Usage {
    let is_alone = path_of(token) == token;
    let word_of = || {
        unknown_invocation_of(token)
            .filter(|_| space == Space::Any)
            .or_else(|| super::items::declaring_invocation(token))
            .or_else(|| super::macros::binding_invocation(token))
    };
    match path_of(token).parent_kind() {
        _ if name(token) == "Self" => Usage::SelfType,
        "attribute" => Usage::Attribute,
        _ if is_in_link(token) => Usage::Link,
        _ if !is_alone || qualifier(token).is_some() => Usage::Qualified(space),
        _ if let Some(invocation) = word_of() => Usage::Word(word_span(invocation)),
        _ if space != Space::Type && is_in_attribute(token) => Usage::Setting,
        _ => Usage::Lexical(space),
    }
}

/// From the last name of the macro to the end of its arguments.
pub(crate) fn word_span(invocation: Node<'_>) -> Span {
    let first = invocation.field("macro").and_then(last_name).unwrap_or(invocation);
    Span { start: first.span().start, end: invocation.span().end }
}

/// How a `field_identifier` that declares nothing is used.
pub(crate) fn member_usage(token: Node<'_>) -> Option<Usage> {
    let parent = token.parent()?;
    match parent.kind() {
        "field_expression" => {
            Some(nodes::call_of(parent).map_or(Usage::Field, |call| Usage::Method(1 + nodes::arguments(call).count())))
        }
        "field_initializer" | "field_pattern" => Some(Usage::Key),
        "token_tree" if invocation_of(token).is_some_and(|it| Shape::at(it) == Shape::Quote) => Some(Usage::Quoted),
        "token_tree" => Some(Usage::Selected),
        _ => None,
    }
}

pub(crate) fn is_called(token: Node<'_>) -> bool {
    let path = path_of(token);
    nodes::call_of(path).is_some() || path.field_name() == "macro"
}

/// The namespace of a name that needs nothing but its symbol: a value or a type, outside imports and format strings.
pub(crate) fn plain_space(token: Node<'_>) -> Option<Space> {
    let is_plain =
        !matches!(token.parent_kind(), "string_literal" | "scoped_use_list" | "use_wildcard") && token.text() != "Self";
    let is_first = || {
        path_of(token) == token
            && (token.field_name() != "path" || is_capitalised(token.text()) && use_declaration(token).is_none())
    };
    space(token).filter(|space| {
        matches!(space, Space::Value | Space::Type)
            && is_plain
            && (is_first() || path_of(token) != token && qualifying_name(token).is_some())
    })
}
