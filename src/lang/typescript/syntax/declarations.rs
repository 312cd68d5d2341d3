//! What a name is: a use or a declaration, of what kind, and visible from where.

use std::borrow::Cow;

use super::nodes::{self, has_token, is_class, is_function, operand};
use crate::graph::Node;

/// The declaration whose pattern binds `name`: a declarator, a parameter, a loop or a `catch`.
pub(crate) fn binder(name: Node<'_>) -> Option<Node<'_>> {
    let mut node = name;
    loop {
        let parent = node.parent()?;
        match (parent.kind(), node.field_name()) {
            ("object_pattern" | "array_pattern" | "rest_pattern", _)
            | ("pair_pattern", "value")
            | ("assignment_pattern" | "object_assignment_pattern", "left") => node = parent,
            ("variable_declarator" | "index_signature", "name") | ("arrow_function" | "catch_clause", "parameter") => {
                return Some(parent);
            }
            ("required_parameter" | "optional_parameter", "pattern") => {
                return Some(parent).filter(|_| parent.parent().is_some_and(|list| list.kind() == "formal_parameters"));
            }
            ("for_in_statement", "left") => return parent.field("kind").map(|_| parent),
            _ => return None,
        }
    }
}

/// Whether `name` is looked up in the scopes around it, or for a type also in its qualifier.
pub(crate) fn is_use(name: Node<'_>) -> bool {
    let Some(parent) = name.parent() else { return false };
    match (parent.kind(), name.field_name()) {
        ("member_expression" | "nested_identifier", _) => !names_namespace(parent),
        ("generic_type" | "nested_type_identifier", _) => true,
        ("jsx_opening_element" | "jsx_closing_element" | "jsx_self_closing_element", _) => {
            !nodes::is_intrinsic_tag(name)
        }
        ("type_predicate", _) => true,
        ("infer_type", _) => operand(parent) != Some(name),
        ("export_statement", _) => false,
        ("rest_pattern", _) if parent.field_name() == "name" => false,
        ("mapped_type_clause", field) => field != "name",
        (_, "name" | "alias") => false,
        (
            "import_clause"
            | "namespace_import"
            | "namespace_export"
            | "import_require_clause"
            | "import_alias"
            | "jsx_namespace_name"
            | "ERROR",
            _,
        ) => false,
        _ => binder(name).is_none(),
    }
}

/// The whole of the dotted name that `part` begins.
pub(crate) fn whole_path(part: Node<'_>) -> Node<'_> {
    let outer = |node: &Node<'_>| node.field_name() == "object";
    let mut node = part;
    // Qualified names are short, and a long chain of calls is no such name.
    for _ in 0..12 {
        match node.parent().filter(|parent| outer(&node) && parent.kind() != "subscript_expression") {
            Some(parent) => node = parent,
            None => break,
        }
    }
    node
}

/// Whether `path` is part of the name in `namespace A.B.C`.
pub(crate) fn names_namespace(path: Node<'_>) -> bool {
    let whole = whole_path(path);
    whole.kind() == "nested_identifier" && whole.field_name() == "name"
}

/// Whether `path` reads a member. The last step of `import a = b.c` has a rule of its own.
pub(crate) fn is_access(path: Node<'_>) -> bool {
    !names_namespace(path) && path.parent().is_some_and(|parent| parent.kind() != "import_alias")
}

/// The `A` of `namespace A.B.C`.
pub(crate) fn first_name(name: Node<'_>) -> Option<Node<'_>> {
    std::iter::successors(Some(name), |node| node.field("object")).last()
}

pub(crate) fn is_var(declaration: Node<'_>) -> bool {
    match declaration.kind() {
        "variable_declarator" => declaration.parent().is_some_and(|list| list.kind() == "variable_declaration"),
        "for_in_statement" => has_token(declaration, "var"),
        _ => false,
    }
}

pub(crate) fn is_parameter_property(parameter: Node<'_>) -> bool {
    matches!(parameter.kind(), "required_parameter" | "optional_parameter")
        && parameter
            .children()
            .any(|child| matches!(child.kind(), "accessibility_modifier" | "override_modifier" | "readonly"))
        && parameter.parent().and_then(Node::parent).is_some_and(nodes::is_constructor)
}

pub(crate) fn has_meaning(declaration: Node<'_>, meaning: &str) -> bool {
    match declaration.kind() {
        "enum_declaration" => true,
        "interface_declaration" | "type_alias_declaration" => meaning == ":",
        "internal_module" | "module" => {
            meaning != ":" && declaration.field("name").is_some_and(|name| name.kind() != "string")
        }
        _ if is_class(declaration) => meaning != "::",
        _ => meaning.is_empty(),
    }
}

/// Whether `function` is the body behind overloads, whose own signature callers cannot see.
pub(crate) fn implements_overloads(function: Node<'_>) -> Option<bool> {
    let statement = function.parent().filter(|parent| parent.kind() == "export_statement").unwrap_or(function);
    let before =
        statement.preceding().find(|node| node.is_named() && !matches!(node.kind(), "comment" | "decorator"))?;
    let before = before.field("declaration").unwrap_or(before);
    Some(
        matches!(before.kind(), "function_signature" | "method_signature")
            && function.field("body").is_some()
            && before.field("name")?.text() == function.field("name")?.text(),
    )
}

pub(crate) fn kind(declaration: Node<'_>) -> &'static str {
    let holds_function = |field| declaration.field(field).map(nodes::bare).is_some_and(nodes::takes_context);
    match declaration.kind() {
        "interface_declaration" => "interface",
        "type_alias_declaration" => "type",
        "enum_declaration" => "enum",
        "internal_module" | "module" => "namespace",
        "method_definition" | "method_signature" | "abstract_method_signature" => {
            if has_token(declaration, "get") || has_token(declaration, "set") { "property" } else { "method" }
        }
        "pair" | "public_field_definition" if holds_function("value") => "method",
        "assignment_expression" if holds_function("right") => "method",
        "pair" | "public_field_definition" | "property_signature" | "assignment_expression" => "property",
        "variable_declarator" if holds_function("value") => "function",
        _ if is_parameter_property(declaration) => "property",
        "required_parameter" | "optional_parameter" | "index_signature" => "parameter",
        _ if is_class(declaration) => "class",
        _ if is_function(declaration) => "function",
        _ => "variable",
    }
}

/// The declaration that a defining token belongs to.
pub(crate) fn declaration_of(name: Node<'_>) -> Option<Node<'_>> {
    let is_part = |node: &Node<'_>| {
        matches!(node.kind(), "string" | "computed_property_name" | "nested_identifier" | "member_expression")
    };
    binder(name).or_else(|| name.ancestors().find(|node| !is_part(node)))
}

pub(crate) fn is_member(declaration: Node<'_>) -> bool {
    let is_body = |node: Node<'_>| {
        matches!(node.kind(), "class_body" | "interface_body" | "object_type" | "object" | "enum_body")
    };
    match declaration.kind() {
        "index_signature" => false,
        "object" | "enum_body" | "assignment_expression" => true,
        _ => declaration.parent().is_some_and(is_body) || is_parameter_property(declaration),
    }
}

/// `name` after the classes, namespaces and objects that it is a member of.
pub(crate) fn label(name: Node<'_>) -> Option<Cow<'_, str>> {
    let declaration = declaration_of(name).filter(|_| name.field_name() != "parameter")?;
    let mut parts = vec![name.text()];
    let inner = match declaration.kind() {
        "assignment_expression" => match first_name(name.parent()?)? {
            this if this.kind() == "this" => {
                nodes::this_owner(this).inspect(|&owner| parts.extend(constructor_name(owner).map(Node::text)))?
            }
            owner => return Some(format!("{}.{}", owner.text(), name.text()).into()),
        },
        _ if is_parameter_property(declaration) => declaration.parent()?.parent()?,
        _ => declaration,
    };
    for owner in inner.ancestors().take(24) {
        match owner.kind() {
            "statement_block" if !nodes::has_exports(owner) => break,
            "formal_parameters" | "arguments" | "arrow_function" | "catch_clause" => break,
            // These have no name, and can be too long to look for one.
            "program"
            | "statement_block"
            | "class_body"
            | "interface_body"
            | "enum_body"
            | "object_type"
            | "object"
            | "array"
            | "union_type"
            | "lexical_declaration"
            | "variable_declaration"
            | "sequence_expression" => {}
            _ => {
                let own = owner.field("name").or_else(|| owner.field("key"));
                let own = own.filter(|own| own.kind().ends_with("identifier") && owner.kind() != "generic_type");
                parts.extend(own.map(Node::text));
            }
        }
    }
    parts.reverse();
    (parts.len() > 1).then(|| parts.join(".").into())
}

/// The name under which a plain function can be called with `new`.
pub(crate) fn constructor_name(function: Node<'_>) -> Option<Node<'_>> {
    match function.kind() {
        "function_declaration" => function.field("name"),
        "function_expression" => {
            function.parent().filter(|parent| parent.kind() == "variable_declarator")?.field("name")
        }
        _ => None,
    }
}
