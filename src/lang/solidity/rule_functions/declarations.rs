//! What the syntax says about a declared name.

pub(super) use crate::lang::solidity::rule_functions::expressions::contract;

use super::expressions::{code, operand};
use super::pragma::Versions;
use crate::graph::Node;

const CALLABLES: [&str; 4] =
    ["function_definition", "modifier_definition", "constructor_definition", "fallback_receive_definition"];

pub(crate) fn has_child(node: Node<'_>, kind: &str) -> bool {
    node.children().any(|child| child.kind() == kind)
}

pub(crate) fn kind(name: Node<'_>) -> Option<&'static str> {
    let declaration = name.parent()?;
    Some(match declaration.kind() {
        "contract_declaration" => "contract",
        "interface_declaration" => "interface",
        "library_declaration" => "library",
        "function_definition" if is_old_constructor(declaration) => "constructor",
        "function_definition" | "fallback_receive_definition" => "function",
        "constructor_definition" => "constructor",
        "modifier_definition" => "modifier",
        "event_definition" => "event",
        "error_declaration" => "error",
        "struct_declaration" => "struct",
        "struct_member" => "field",
        "enum_declaration" => "enum",
        "enum_body" => "enum_member",
        "user_defined_type_definition" => "type",
        "constant_variable_declaration" => "constant",
        "state_variable_declaration" if has_child(declaration, "constant") => "constant",
        "state_variable_declaration" => "state_variable",
        "variable_declaration" | "variable_declaration_tuple" => "variable",
        _ => "parameter",
    })
}

fn is_old_constructor(function: Node<'_>) -> bool {
    let own_contract = contract(function).filter(|contract| contract.kind() == "contract_declaration");
    own_contract
        .is_some_and(|contract| contract.field("name").map(Node::text) == function.field("name").map(Node::text))
}

pub(crate) fn visibility(member: Node<'_>) -> &str {
    match (member.children().find(|child| child.kind() == "visibility"), member.kind()) {
        (Some(written), _) => written.text(),
        (None, "fallback_receive_definition") => "external",
        (None, "function_definition") if contract(member).is_some() => "public",
        _ => "internal",
    }
}

pub(crate) fn reach(name: Node<'_>) -> Option<&'static str> {
    Some(match kind(name)? {
        "variable" | "parameter" => "local",
        _ if visibility(name.parent()?) == "private" => "file",
        _ => "project",
    })
}

/// `Contract.Struct.field`; a local goes by its name alone.
pub(crate) fn label(name: Node<'_>) -> Option<String> {
    let mut names = vec![name.text()];
    if reach(name)? != "local" {
        names.extend(name.ancestors().skip(1).filter_map(|above| Some(above.field("name")?.text())));
    }
    names.reverse();
    Some(names.join("."))
}

/// All of what `name` declares.
pub(crate) fn definiens(name: Node<'_>) -> Option<Node<'_>> {
    let declaration = name.parent()?;
    match declaration.kind() {
        "enum_body" | "variable_declaration_tuple" | "type_name" => Some(name),
        _ => Some(declaration),
    }
}

pub(crate) fn may_override(member: Node<'_>) -> bool {
    let is_virtual_kind = match member.kind() {
        "state_variable_declaration" => visibility(member) == "public",
        kind => CALLABLES.contains(&kind),
    };
    is_virtual_kind && contract(member).is_some_and(|contract| has_child(contract, "inheritance_specifier"))
}

/// The node whose scope holds a parameter or a local variable.
pub(crate) fn holder(name: Node<'_>) -> Option<Node<'_>> {
    let declaration = name.parent()?;
    if declaration.kind() != "parameter" {
        // Before 0.5 a variable is in scope in the whole of its function.
        let is_hoisted = Versions::of(name.tree())?.highest < 5;
        let holds =
            |kind| if is_hoisted { CALLABLES.contains(&kind) } else { kind == "variable_declaration_statement" };
        return name.ancestors().find(|above| holds(above.kind()));
    }
    let list = declaration.parent()?;
    match list.kind() {
        "return_type_definition" => list.parent(),
        "try_statement" => list.field("body"),
        "type_name" => None,
        _ => Some(list),
    }
}

/// The name of what takes this parameter as a named argument.
pub(crate) fn labelled_by(name: Node<'_>) -> Option<Node<'_>> {
    let callable = match name.field_name() {
        "key_identifier" => name.ancestors().find(|above| above.kind() != "type_name")?,
        _ => name.parent()?.parent()?,
    };
    match callable.kind() {
        "function_definition" if is_old_constructor(callable) => contract(callable)?.field("name"),
        "constructor_definition" => contract(callable)?.field("name"),
        "function_definition" | "error_declaration" => callable.field("name"),
        "state_variable_declaration" if visibility(callable) == "public" => callable.field("name"),
        "event_definition" if !super::using::is_directive(callable) => callable.field("name"),
        _ => None,
    }
}

/// The value of `var name = value`.
pub(crate) fn inferred_from(name: Node<'_>) -> Option<Node<'_>> {
    let declaration =
        name.parent().filter(|declaration| declaration.field("type").is_some_and(|t| t.text() == "var"))?;
    declaration.parent()?.field("value")
}

/// The element of an array, the value of a mapping, or the first result of a function type.
pub(crate) fn inner_type(type_name: Node<'_>) -> Option<Node<'_>> {
    let first = type_name.first_child()?;
    match first.kind() {
        "type_name" => Some(first),
        "mapping" => type_name.field("value_type"),
        "function" => type_name.children().find(|child| child.kind() == "return_parameter")?.field("type"),
        _ => None,
    }
}

pub(crate) fn innermost_type(type_name: Node<'_>) -> Node<'_> {
    std::iter::successors(Some(type_name), |&outer| inner_type(outer)).last().unwrap_or(type_name)
}

/// Whether indexing or calling a value of this type can end at a declared type.
pub(crate) fn names_a_type(type_name: Node<'_>) -> bool {
    operand(innermost_type(type_name)).is_some()
}

/// The statement before this one in its block, in Solidity or Yul.
pub(crate) fn earlier_statement(statement: Node<'_>) -> Option<Node<'_>> {
    let is_statement = |node: &Node<'_>| node.kind() == "statement" || node.kind().starts_with("yul_");
    Some(statement).filter(is_statement)?.preceding().find(is_statement)
}

pub(crate) fn as_declaration(statement: Node<'_>) -> Option<Node<'_>> {
    let inner = if statement.kind() == "statement" { code(statement).next()? } else { statement };
    matches!(inner.kind(), "variable_declaration_statement" | "yul_variable_declaration").then_some(inner)
}
