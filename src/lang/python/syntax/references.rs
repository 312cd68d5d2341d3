//! How each token that refers to something is used.

use super::imports;
use super::nodes::{self, expression_of};
use super::notes::Usage;
use super::scopes::Scopes;
use super::strings::{self, Quoted};
use crate::graph::Node;

/// The way in which `token` refers to something, with no path or callee filled in.
pub(crate) fn usage(token: Node<'_>) -> Option<Usage<'static>> {
    if token.span().is_empty() || token.parent()?.is_error() {
        return None;
    }
    if let Some(import) = imports::statement(token) {
        let usage = if imports::is_taken(token) { Usage::Imported("") } else { Usage::Module("") };
        return (import.kind() != "future_import_statement").then_some(usage);
    }
    Some(match (token.parent_kind(), token.field_name()) {
        _ if Scopes::of(token).defines(token) => return None,
        _ if nodes::receiver(token).is_some() => Usage::Member(""),
        ("keyword_argument", "name") | ("keyword_pattern", _) => Usage::Keyword(""),
        ("expression_statement" | "attribute", _) => match strings::around(token) {
            Some((_, Quoted::Listed)) => Usage::Listed,
            Some((_, Quoted::Slot | Quoted::Attribute)) => Usage::Quoted,
            Some((_, Quoted::Path)) => Usage::Module(""),
            _ => Usage::Name,
        },
        _ => Usage::Name,
    })
}

/// The module that `token` may mean, for one that the graph can follow through modules.
pub(crate) fn module_path(token: Node<'_>, used: Usage<'_>) -> Option<String> {
    match used {
        Usage::Imported(_) | Usage::Member(_) => {
            imports::qualifier(token).filter(|&it| it.kind() == "import_prefix" || usage(it).is_some())?;
            imports::module_path(token)
        }
        Usage::Module(_) | Usage::Listed => imports::module_path(token),
        _ => None,
    }
}

/// `path` is its [`module_path`], or empty.
pub(crate) fn note(token: Node<'_>, path: &str) -> Option<String> {
    Some(match usage(token)? {
        Usage::Module(_) => Usage::Module(path).to_string(),
        Usage::Imported(_) => Usage::Imported(path).to_string(),
        Usage::Member(_) => Usage::Member(path).to_string(),
        Usage::Keyword(_) => {
            let callee = token.ancestors().nth(2).and_then(|call| call.field("function"));
            let dot = if callee.is_some_and(|it| it.kind() == "attribute") { "." } else { "" };
            Usage::Keyword(&format!("{dot}{}", nodes::last_word(callee))).to_string()
        }
        usage => usage.to_string(),
    })
}

pub(crate) fn role(token: Node<'_>) -> &'static str {
    match strings::around(token) {
        Some((_, Quoted::Path | Quoted::Attribute)) => "fuzzy",
        Some((_, Quoted::Listed | Quoted::Slot)) => "other",
        None if token.is_adopted() => "fuzzy",
        _ if imports::statement(token).is_some() || Scopes::of(token).home(token).is_some() => "other",
        _ if matches!(token.parent_kind(), "global_statement" | "nonlocal_statement") => "other",
        _ => "direct",
    }
}

pub(crate) fn is_called(token: Node<'_>) -> bool {
    let expression = expression_of(token);
    expression.field_name() == "function" || expression.parent_kind() == "decorator"
}
