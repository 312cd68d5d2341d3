//! How far a declaration is seen, and what it merges with.

use super::declarations::{self, declaration_of, first_name, has_meaning, is_member};
use super::nodes::{has_exports, has_token, is_declaration_file, is_global_block};
use super::scopes::Scopes;
use crate::graph::Node;

/// The statement that declares `name`, if that stands directly in its scope.
fn statement<'a>(scopes: &Scopes, name: Node<'a>) -> Option<(Node<'a>, Node<'a>)> {
    let declaration = declarations::binder(name)
        .or_else(|| name.ancestors().find(|node| !matches!(node.kind(), "nested_identifier" | "member_expression")))?;
    let is_expression = matches!(declaration.kind(), "function_expression" | "generator_function" | "class");
    let home = scopes.home(name, declaration).filter(|_| !is_expression)?;
    if !has_exports(home) && !is_global_block(home) {
        return None;
    }
    let mut outward = std::iter::once(declaration).chain(declaration.ancestors());
    let stands_in_home = |node: &Node<'_>| node.ancestors().find(|above| !above.is_error()) == Some(home);
    Some((outward.find(stands_in_home)?, home))
}

pub(crate) fn is_exported(scopes: &Scopes, name: Node<'_>, path: &str) -> bool {
    let Some((statement, home)) = statement(scopes, name).filter(|(_, home)| has_exports(*home)) else { return false };
    if matches!(statement.kind(), "export_statement" | "comment") {
        return !has_token(statement, "default");
    }
    // An ambient scope exports all that it declares, unless it lists its exports.
    let is_ambient = is_declaration_file(path) || home.ancestors().any(|node| node.kind() == "ambient_declaration");
    is_ambient && statement.kind() != "import_statement" && !scopes.lists_exports(home)
}

pub(crate) fn is_global(scopes: &Scopes, name: Node<'_>, path: &str) -> bool {
    statement(scopes, name).is_some_and(|(_, home)| match home.parent() {
        Some(_) => is_global_block(home),
        None => scopes.is_script(home, path),
    })
}

pub(crate) fn reach(scopes: &Scopes, name: Node<'_>, path: &str) -> Option<&'static str> {
    let declaration = declaration_of(name)?;
    Some(match name.kind() {
        "private_property_identifier" => "file",
        _ if is_member(declaration) && name.field_name() != "parameter" => "project",
        _ if is_exported(scopes, name, path) || is_global(scopes, name, path) => "project",
        _ if has_exports(scopes.home(name, declaration)?) => "file",
        _ => "local",
    })
}

/// Whether `name` is declared in a `declare module` or in a global namespace, to which any file can add.
fn is_in_ambient_block(scopes: &Scopes, name: Node<'_>, path: &str) -> bool {
    let block = scopes.scope(name).filter(|&scope| has_exports(scope)).and_then(|body| body.parent()?.field("name"));
    block.is_some_and(|block| block.kind() == "string" || is_global(scopes, block, path))
}

/// Whether `declaration` may be one of several that make up its name in this meaning.
pub(crate) fn merges(scopes: &Scopes, declaration: Node<'_>, meaning: &str, path: &str) -> Option<bool> {
    let name = first_name(declaration.field("name")?).filter(|name| name.kind() != "string")?;
    let is_open = matches!(declaration.kind(), "interface_declaration" | "internal_module" | "module");
    let is_repeated = scopes.is_repeated(scopes.scope(name)?, name.text())
        || is_open && (is_global(scopes, name, path) || is_in_ambient_block(scopes, name, path));
    let is_expression = matches!(declaration.kind(), "function_expression" | "generator_function" | "class");
    let joins = is_open || declaration.kind() == "type_alias_declaration";
    // A type and a namespace share no meaning, and are one symbol all the same.
    Some(is_repeated && !is_expression && (has_meaning(declaration, meaning) || joins && !meaning.is_empty()))
}
