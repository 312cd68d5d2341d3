//! What a token that defines a name is, and who can see it.

use super::nodes::{self, class_of, decorators, name_of};
use super::notes::Home;
use super::scopes::Scopes;
use super::targets::{self, binder};
use crate::graph::Node;

pub(crate) fn is_property(function: Node<'_>) -> bool {
    decorators(function)
        .any(|it| it.text().ends_with("property") || matches!(it.text(), "setter" | "getter" | "deleter"))
}

pub(crate) fn kind(token: Node<'_>) -> &'static str {
    let is_member = home(token).is_class();
    match binder(token) {
        Some(it) if targets::is_import(it) => "import",
        Some(it) if targets::is_parameter_list(it) => "parameter",
        Some(it) if it.kind() == "class_definition" => "class",
        Some(it) if it.kind() == "function_definition" && is_member => {
            if is_property(it) {
                "property"
            } else {
                "method"
            }
        }
        Some(it) if it.kind() == "function_definition" => "function",
        Some(it) if it.kind() == "type_parameter" => "type_parameter",
        Some(it) if it.kind() == "type_alias_statement" => "type",
        _ if is_member => "field",
        _ => "variable",
    }
}

pub(crate) fn home(token: Node<'_>) -> Home<'_> {
    let Some(scope) = Scopes::of(token).home(token).filter(|it| it.index() > 0) else { return Home::Module };
    let takes_keyword = || {
        binder(token).is_some_and(targets::is_parameter_list)
            && nodes::own_parameter(scope) != Some(token)
            && nodes::parameters(scope).iter().any(|it| it.name == token && it.takes_keyword())
    };
    match scope.kind() {
        "class_definition" => Home::Class(scope.span().start),
        _ if takes_keyword() => Home::Keyword(scope.span().start, name_of(scope)),
        _ => Home::Local(scope.span().start),
    }
}

pub(crate) fn reach(token: Node<'_>) -> &'static str {
    if matches!(home(token), Home::Module | Home::Class(_)) { "project" } else { "local" }
}

/// Its name after those of the classes around it.
pub(crate) fn label(token: Node<'_>) -> String {
    let class = Scopes::of(token).home(token).filter(|it| it.kind() == "class_definition");
    let mut names: Vec<&str> = std::iter::successors(class, |&it| class_of(it)).map(name_of).collect();
    names.reverse();
    names.push(token.text());
    names.join(".")
}

/// All of what it defines.
pub(crate) fn extent(token: Node<'_>) -> Node<'_> {
    match binder(nodes::expression_of(token)) {
        Some(it)
            if targets::is_declaration(it)
                || matches!(it.kind(), "assignment" | "type_alias_statement" | "aliased_import") =>
        {
            it
        }
        Some(it) if targets::is_parameter_list(it) && token.parent_kind().ends_with("parameter") => {
            token.parent().unwrap_or(token)
        }
        _ => token,
    }
}

/// Whether `import *` gets it from a module that does not list it.
pub(crate) fn is_public(token: Node<'_>) -> bool {
    !token.text().starts_with('_') && !Scopes::of(token).lists_all
}

/// Whether it is a member of a class that has bases, or a keyword of such a method.
pub(crate) fn may_override(token: Node<'_>) -> bool {
    let scope = Scopes::of(token).home(token);
    let class = match home(token) {
        Home::Class(_) if !token.text().starts_with("__") || nodes::is_special(token.text()) => scope,
        Home::Keyword(_, function) if !matches!(function, "" | "__init__" | "__new__") => scope.and_then(class_of),
        _ => None,
    };
    class.is_some_and(|it| nodes::bases(it).next().is_some())
}

/// The last name of the one value that the variable `token` is ever given, if the variable is called.
pub(crate) fn called_value(token: Node<'_>) -> Option<Node<'_>> {
    let (scopes, assignment) = (Scopes::of(token), token.parent().filter(|it| it.kind() == "assignment")?);
    let scope =
        scopes.home(token).filter(|it| it.kind() != "class_definition" && scopes.is_called(*it, token.text()))?;
    nodes::last_name(targets::assigned(assignment)?).filter(|_| scopes.bindings(scope, token.text()).len() == 1)
}
