//! The modules that the tokens of an import, and the dotted names that start at one, may name.

use super::nodes::{self, parts};
use super::scopes::Scopes;
use super::strings::{self, Quoted};
use super::targets::binder;
use crate::graph::Node;

/// A longer dotted name goes through no more modules.
const MAX_PARTS: usize = 12;

/// The import that `token` is a part of the path of, or is taken from a module by.
pub(crate) fn statement(token: Node<'_>) -> Option<Node<'_>> {
    let path = token.parent().filter(|it| it.kind() == "dotted_name")?;
    let above = path.ancestors().find(|it| !matches!(it.kind(), "aliased_import" | "relative_import"));
    above.filter(|it| matches!(it.kind(), "import_statement" | "import_from_statement" | "future_import_statement"))
}

/// Whether it is the `b` of `from a import b`.
pub(crate) fn is_taken(token: Node<'_>) -> bool {
    statement(token).and_then(|it| it.field("module_name")).is_some_and(|module| !nodes::holds(module, token))
}

/// The token whose meaning the import gives to the name `token`.
pub(crate) fn imported(token: Node<'_>) -> Option<Node<'_>> {
    let binder = binder(token)?;
    match binder.kind() {
        "aliased_import" => nodes::last_name(binder.field("name")?)
            .filter(|&it| statement(it).is_some_and(|it| it.kind() != "future_import_statement")),
        "import_statement" | "import_from_statement" => Some(token),
        _ => None,
    }
    .filter(|it| !it.span().is_empty())
}

/// The token or the dots that stand for the module in which `node` is sought.
pub(crate) fn qualifier(node: Node<'_>) -> Option<Node<'_>> {
    let import = if node.kind() == "wildcard_import" { node.parent() } else { statement(node) };
    let found = match import {
        Some(import) => {
            let module = import.field("module_name")?;
            let last = if module.kind() == "relative_import" { parts(module).last()? } else { module };
            nodes::last_name(last).unwrap_or(last)
        }
        None => nodes::last_name(nodes::receiver(node)?)?,
    };
    Some(found).filter(|it| !it.span().is_empty())
}

pub(crate) fn dots(prefix: Node<'_>) -> String {
    prefix.text().matches('.').collect()
}

/// The name of the module that `token` means, if it means one, as an import in this file would spell it.
pub(crate) fn module_path(token: Node<'_>) -> Option<String> {
    path_within(token, MAX_PARTS)
}

fn path_within(token: Node<'_>, allowed: usize) -> Option<String> {
    let below = |path: String| format!("{path}{}{}", if path.ends_with('.') { "" } else { "." }, token.text());
    let before = |node: Node<'_>| path_within(node, allowed.checked_sub(1)?);
    if token.kind() == "import_prefix" {
        return Some(dots(token));
    }
    if let Some(receiver) = nodes::receiver(token) {
        return before(nodes::last_name(receiver)?).map(below);
    }
    if statement(token).is_some() {
        let prefix =
            token.parent().filter(|it| it.parent_kind() == "relative_import").and_then(|it| it.preceding().last());
        return match if is_taken(token) { qualifier(token) } else { prefix } {
            Some(module) => before(module).map(below),
            None => Some(token.text().into()),
        };
    }
    match strings::around(token) {
        Some((_, Quoted::Path)) => Some(token.text().into()),
        Some((_, Quoted::Listed)) => Some(below(".".into())),
        _ => {
            let scopes = Scopes::of(token);
            let first = scopes.bindings(scopes.binding_scope(token)?, token.text()).into_iter().find_map(imported);
            before(first?)
        }
    }
}
