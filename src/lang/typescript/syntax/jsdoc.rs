//! The types and links of a JSDoc comment, which parsing has put under it as code.

use super::nodes::{self, operand, operands};
use crate::graph::Node;

/// The type of the first tag that `fits`, which is given the tag's word and the text after the type.
fn tagged<'a>(comment: Node<'a>, fits: impl Fn(&str, &str) -> bool) -> Option<Node<'a>> {
    let text = comment.tree().source().text();
    comment.children().filter_map(asserted).find(|written| {
        let before = &text[comment.span().start as usize..written.span().start as usize];
        let after =
            text.get(written.span().end as usize..comment.span().end as usize).and_then(|it| it.split_once('}'));
        let word = before.rsplit_once('@').and_then(|(_, tag)| tag.split('{').next());
        fits(word.unwrap_or_default().trim_end(), after.map_or("", |(_, rest)| rest))
    })
}

/// For a parameter its `@param`, and otherwise its `@type`.
pub(crate) fn declared(declaration: Node<'_>) -> Option<Node<'_>> {
    let is_parameter = declaration.kind().ends_with("_parameter") || declaration.field_name() == "parameter";
    if !is_parameter {
        return tagged(nodes::doc_comment(declaration)?, |word, _| word == "type");
    }
    let (comment, pattern) = (
        nodes::doc_comment(nodes::enclosing_function(declaration)?)?,
        declaration.field("pattern").unwrap_or(declaration),
    );
    let named = |rest: &str| {
        rest.trim_start().trim_start_matches('[').split([' ', '\t', '\r', '\n', ']', '=', '*']).next().map(String::from)
    };
    // A pattern has no name, so its tag goes by position.
    let position = std::cell::Cell::new(nodes::position(declaration) + 1);
    tagged(comment, |word, rest| {
        let Some(name) = named(rest).filter(|name| word == "param" && !name.contains('.')) else { return false };
        position.set(position.get().wrapping_sub(1));
        if pattern.kind() == "identifier" {
            name == pattern.text()
        } else {
            position.get() == 0 && pattern.kind() != "rest_pattern"
        }
    })
}

/// The type in the `@typedef` or the `@property` that declares a name, which stands just before that name.
pub(crate) fn tag_type(declaration: Node<'_>) -> Option<Node<'_>> {
    declaration.field("value").or(declaration.field("type")).filter(|drafted| drafted.span().is_empty())?;
    let statement = std::iter::once(declaration)
        .chain(declaration.ancestors())
        .find(|it| it.parent().is_some_and(|it| it.kind() == "comment"))?;
    asserted(statement.preceding().next()?)
}

/// A type literal for each `@property` of a `@typedef`.
pub(crate) fn properties(typedef: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let own = typedef.following().take_while(|it| it.kind() != "type_alias_declaration");
    own.filter_map(asserted).filter(|it| it.first_child().is_some_and(|brace| brace.span().is_empty()))
}

fn asserted(statement: Node<'_>) -> Option<Node<'_>> {
    operands(operand(statement).filter(|it| it.kind() == "as_expression")?).nth(1)
}

pub(crate) fn result(function: Node<'_>) -> Option<Node<'_>> {
    tagged(nodes::doc_comment(function)?, |word, _| matches!(word, "returns" | "return"))
}

/// The type in `/** @type {T} */ (value)`.
pub(crate) fn cast(brackets: Node<'_>) -> Option<Node<'_>> {
    tagged(brackets.preceding().next().filter(|it| it.kind() == "comment")?, |word, _| word == "type")
}

/// Whether `node` is a part of the name in a `{@link …}`.
pub(crate) fn is_in_link(node: Node<'_>) -> bool {
    let statement = node.ancestors().find(|it| it.kind() != "member_expression");
    statement
        .is_some_and(|it| it.kind() == "expression_statement" && it.parent().is_some_and(|it| it.kind() == "comment"))
}
