//! Items: where they stand, who sees them, and what they are called.

use super::macros::{Shape, macro_name, unknown_invocation_of, wraps_items};
use super::nodes::{self, has_attribute, is_item, last_name, name, name_of};
use super::notes::{Declared, Owner, Visibility};

use crate::graph::Node;
use crate::lang::rust::tokens::attributes::{is_built_in, is_standard_derive};

/// Whether what stands in it counts as standing in its place.
fn is_transparent(node: Node<'_>) -> bool {
    match node.kind() {
        "token_tree" | "macro_invocation" | "expression_statement" | "foreign_mod_item" | "ERROR" => true,
        kind => kind == "declaration_list" && node.parent_kind() == "foreign_mod_item",
    }
}

/// The file, body, block or macro rule that `item` stands in.
pub(crate) fn container(item: Node<'_>) -> Option<Node<'_>> {
    let is_container =
        |above: &Node<'_>| matches!(above.kind(), "source_file" | "declaration_list" | "block" | "macro_rule");
    item.ancestors().filter(|&above| !is_transparent(above)).find(is_container)
}

/// The items and the invocations that stand in `container`, wrapped ones included.
pub(crate) fn items_in(container: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let mut pending = vec![container.first_child()];
    let all = std::iter::from_fn(move || {
        let node = std::iter::from_fn(|| pending.pop()).flatten().next()?;
        pending.push(node.next_sibling());
        pending.extend(is_transparent(node).then(|| node.first_child()));
        Some(node)
    });
    all.filter(|&node| is_item(node) || node.kind() == "macro_invocation")
}

/// The `impl`, trait or struct of flags that `item` is a member of.
pub(crate) fn owner(item: Node<'_>) -> Option<Node<'_>> {
    let body = container(item).filter(|it| it.kind() == "declaration_list")?;
    body.parent().filter(|it| matches!(it.kind(), "impl_item" | "trait_item" | "struct_item"))
}

pub(crate) fn is_module(node: Node<'_>) -> bool {
    node.kind() == "source_file" || node.kind() == "declaration_list" && node.parent_kind() == "mod_item"
}

/// Whether it has tables of the items in it.
pub(crate) fn is_holder(node: Node<'_>) -> bool {
    let declares = |item: Node<'_>| item.kind() != "macro_invocation" || macro_name(item) == "include";
    match node.kind() {
        "block" => {
            node.parent_kind() == "doc_comment" || nodes::has_child(node, "label") || items_in(node).any(declares)
        }
        kind => kind == "macro_rule" || is_module(node),
    }
}

/// What tells a holder from the others of its file.
pub(crate) fn holder_key(holder: Node<'_>) -> String {
    if holder.kind() == "source_file" { "file".into() } else { holder.span().start.to_string() }
}

/// Whether only some configurations have it. One that a macro wraps may be such.
pub(crate) fn is_conditional(item: Node<'_>) -> bool {
    let mut wrappers = item.ancestors().take_while(|&above| is_transparent(above));
    has_attribute(item, "cfg")
        || wrappers.any(|above| match above.kind() {
            "macro_invocation" => {
                matches!(Shape::at(above), Shape::Unknown | Shape::Branches) || has_attribute(above, "cfg")
            }
            kind => kind == "foreign_mod_item" && has_attribute(above, "cfg"),
        })
}

pub(crate) fn visibility(item: Node<'_>) -> Visibility {
    let written =
        item.text().strip_prefix("pub").filter(|rest| rest.starts_with(|c: char| c.is_whitespace() || c == '('));
    let restriction =
        written.and_then(|rest| rest.trim_start().strip_prefix('(')?.split_once(')')).map(|(inside, _)| inside.trim());
    let inherited = |steps: usize| item.ancestors().nth(steps).map_or(Visibility::Public, visibility);
    match (item.kind(), restriction) {
        (_, Some("self")) => Visibility::Private,
        (_, Some("super")) => Visibility::Super,
        (_, Some(_)) => Visibility::Crate,
        _ if written.is_some() => Visibility::Public,
        ("macro_definition", _) if has_attribute(item, "macro_export") => Visibility::Public,
        ("macro_definition", _) => Visibility::Crate,
        ("enum_variant", _) => inherited(1),
        ("field_declaration", _) if item.ancestors().nth(1).is_some_and(|it| it.kind() == "enum_variant") => {
            inherited(1)
        }
        // A macro is told its visibility.
        _ if item.preceding().next().is_some_and(|before| before.kind() == "metavariable") => Visibility::Public,
        _ => match owner(item) {
            Some(owner) if owner.kind() != "impl_item" => visibility(owner),
            Some(owner) if owner.field("trait").is_some() => Visibility::Public,
            _ => Visibility::Private,
        },
    }
}

pub(crate) fn declared(item: Node<'_>) -> Declared {
    let owner = match owner(item) {
        Some(owner) if owner.kind() == "trait_item" => Owner::Trait,
        Some(owner) if owner.field("trait").is_some() => Owner::Implementation,
        None if !matches!(item.kind(), "field_declaration" | "enum_variant") && !takes_self(item) => Owner::None,
        _ => Owner::Type,
    };
    let method_arity = takes_self(item).then(|| nodes::parameters(item).count());
    let has_rules = item.kind() == "macro_definition" && item.text().starts_with("macro_rules");
    // What a macro declares is seen from wherever the macro is called.
    let of_macro = item.ancestors().find(|above| above.kind() == "macro_definition").map(visibility);
    Declared {
        visibility: visibility(item).max(of_macro.unwrap_or(Visibility::Private)),
        owner,
        method_arity,
        has_rules,
        is_derived_from: item.kind() == "field_declaration" && item.ancestors().nth(1).is_some_and(is_given_to_macros),
    }
}

/// Whether a macro other than the standard derives reads the struct `item`.
pub(crate) fn is_given_to_macros(item: Node<'_>) -> bool {
    item.parent_kind() == "token_tree"
        || nodes::derives(item).any(|name| !is_standard_derive(name))
        || nodes::attributes(item, "").any(|it| it.name != "derive" && !is_built_in(it.name))
}

pub(crate) fn takes_self(function: Node<'_>) -> bool {
    nodes::parameters(function).next().is_some_and(nodes::is_receiver)
}

pub(crate) fn kind(item: Node<'_>) -> &'static str {
    match item.kind() {
        "function_item" | "function_signature_item" if takes_self(item) => "method",
        "function_item" | "function_signature_item" => "function",
        "const_item" | "const_parameter" => "constant",
        "static_item" => "static",
        "struct_item" => "struct",
        "union_item" => "union",
        "enum_item" => "enum",
        "enum_variant" => "enum_member",
        "field_declaration" => "field",
        "trait_item" => "trait",
        "mod_item" => "module",
        "macro_definition" => "macro",
        _ => "type",
    }
}

/// Whether the name of `item` is among those whose symbols start with `prefix`.
pub(crate) fn declares(item: Node<'_>, prefix: &str) -> bool {
    let has_braces = || item.field("body").is_some_and(|body| body.kind() != "ordered_field_declaration_list");
    match (kind(item), prefix) {
        ("function", "!") => has_attribute(item, "proc_macro") || has_attribute(item, "proc_macro_attribute"),
        ("struct" | "enum_member", "") => !has_braces(),
        ("function" | "method" | "constant" | "static", prefix) => prefix.is_empty(),
        (_, prefix) => prefix == ":",
    }
}

pub(crate) fn reach(item: Node<'_>) -> &'static str {
    let is_in_block = || item.ancestors().any(|above| above.kind() == "block");
    match item.kind() {
        _ if nodes::is_in_documentation(item) => "local",
        _ if owner(item).is_some() || item.kind() == "macro_definition" && visibility(item) == Visibility::Public => {
            "project"
        }
        _ if is_in_block() => "file",
        _ => "project",
    }
}

/// Its name after those of its owners and of the inline modules around it.
pub(crate) fn label(item: Node<'_>, own: &str) -> String {
    let outer = item.ancestors().take_while(|above| above.kind() != "block").filter_map(|above| match above.kind() {
        "impl_item" => above.field("type").map(type_name),
        "mod_item" | "trait_item" | "struct_item" | "union_item" | "enum_item" | "enum_variant" => {
            Some(above.field("name")?.text())
        }
        _ => None,
    });
    let mut names: Vec<&str> = std::iter::once(own).chain(outer.map(|it| it.trim_start_matches("r#"))).collect();
    names.reverse();
    names.join("::")
}

fn type_name(node: Node<'_>) -> &str {
    type_token(node).unwrap_or(node).text()
}

/// The last name of a type, without the references around it.
pub(crate) fn type_token(mut node: Node<'_>) -> Option<Node<'_>> {
    while matches!(node.kind(), "reference_type" | "dynamic_type") {
        node = node.field("type").or(node.field("trait"))?;
    }
    last_name(node)
}

/// The head of an `impl`, without its type parameters.
pub(crate) fn impl_label(item: Node<'_>) -> String {
    let written = |field: &str| item.field(field).map(|it| it.text().split_whitespace().collect::<Vec<_>>().join(" "));
    format!("impl {}{}", written("trait").map_or(String::new(), |it| it + " for "), written("type").unwrap_or_default())
}

/// Whether `invocation` stands among a module's items or a type's members, and may expand to some of its own.
pub(crate) fn may_generate(invocation: Node<'_>) -> bool {
    let above = invocation.ancestors().find(|&above| !is_transparent(above));
    above.is_some_and(|it| matches!(it.kind(), "source_file" | "declaration_list"))
        && Shape::at(invocation) == Shape::Unknown
        && !wraps_items(invocation)
}

/// The invocation that may make `token` the name of something new.
pub(crate) fn declaring_invocation(token: Node<'_>) -> Option<Node<'_>> {
    let is_head = matches!(token.parent_kind(), "call_expression" | "struct_expression" | "generic_type");
    let argument = token.parent().filter(|_| is_head).unwrap_or(token);
    unknown_invocation_of(argument).filter(|&it| may_generate(it) && !matches!(name(token), "Self" | "_"))
}

/// Whether the compiler, a test runner or another program calls it with no reference to it.
pub(crate) fn is_entry_point(item: Node<'_>) -> bool {
    let is_inert = |name: &str| {
        matches!(
            name,
            "cfg"
                | "doc"
                | "inline"
                | "cold"
                | "must_use"
                | "track_caller"
                | "deprecated"
                | "warn"
                | "deny"
                | "target_feature"
                | "derive"
                | "repr"
                | "non_exhaustive"
        )
    };
    let is_function = matches!(item.kind(), "function_item" | "static_item");
    let is_marked =
        || nodes::attributes(item, "").any(|it| !is_inert(it.name) && !matches!(it.name, "allow" | "expect"));
    is_function && (name_of(item) == "main" || is_marked())
}

pub(crate) fn is_declared_by_attribute(token: Node<'_>) -> bool {
    token.field_name() == "name" && matches!(token.parent_kind(), "attribute_item" | "token_tree")
}
