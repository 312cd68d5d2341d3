//! The types that JSDoc comments give in JavaScript, where they are a plain name or an array of one.

use super::syntax::is_function;
use crate::graph::Node;

/// How far above a declaration the statement that bears its comment can be.
const MAX_WRAPPERS: usize = 4;

pub(crate) struct Documented<'a> {
    pub name: &'a str,
    /// The symbol that leads from the value to one of that name, if it is an array or a promise.
    pub wrapper: Option<&'static str>,
}

/// For a function its `@returns`, for a parameter its `@param`, and otherwise its `@type`.
pub(crate) fn documented(node: Node<'_>) -> Option<Documented<'_>> {
    let is_parameter = node.kind() == "required_parameter";
    let owner = if is_parameter { node.parent()?.parent()? } else { node };
    let written = comment(owner)?.split('@').find_map(|tag| {
        let (word, rest) = tag.split_once('{')?;
        let (written, rest) = rest.split_once('}')?;
        let fits = match word.trim_end() {
            "param" if is_parameter => {
                let mut words = rest.trim_start().trim_start_matches('[').split([' ', '\t', '\r', '\n', ']', '=', '*']);
                words.next()? == node.field("pattern")?.text()
            }
            "returns" | "return" => is_function(node),
            "type" => !is_parameter && !is_function(node),
            _ => false,
        };
        fits.then_some(written)
    })?;
    read(written)
}

fn comment(declaration: Node<'_>) -> Option<&str> {
    let wraps = |node: &Node<'_>| {
        matches!(
            node.kind(),
            "variable_declarator"
                | "lexical_declaration"
                | "variable_declaration"
                | "export_statement"
                | "assignment_expression"
                | "expression_statement"
                | "pair"
        )
    };
    let outward = std::iter::once(declaration).chain(declaration.ancestors().take(MAX_WRAPPERS).take_while(wraps));
    let mut before = outward.filter_map(|node| node.preceding().next());
    before.find(|node| node.kind() == "comment").map(Node::text).filter(|text| text.starts_with("/**"))
}

fn read(written: &str) -> Option<Documented<'_>> {
    let parts = written.split('|').map(|part| part.trim().trim_matches(['?', '!', '=']));
    let mut parts = parts.filter(|part| !matches!(*part, "null" | "undefined"));
    let whole = parts.next().filter(|_| parts.next().is_none())?;
    let argument =
        |generic: &str| whole.strip_prefix(generic)?.trim_start_matches('.').strip_prefix('<')?.strip_suffix('>');
    let (name, wrapper) = match (whole.strip_suffix("[]").or_else(|| argument("Array")), argument("Promise")) {
        (Some(element), _) => (element, Some("<element>")),
        (_, Some(result)) => (result, Some("<await>")),
        _ => (whole, None),
    };
    let is_name =
        name.starts_with(char::is_uppercase) && name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '$');
    is_name.then_some(Documented { name, wrapper })
}
