//! The code that `parse/components` drafts for a component's markup, and how names are spelled there.

use std::borrow::Cow;

use super::nodes::{operand, operands};
use crate::graph::Node;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dialect {
    Vue,
    Svelte,
    Astro,
}

impl Dialect {
    pub fn of(path: &str) -> Option<Dialect> {
        match path.rsplit_once('.')?.1 {
            "vue" => Some(Dialect::Vue),
            "svelte" => Some(Dialect::Svelte),
            "astro" => Some(Dialect::Astro),
            _ => None,
        }
    }
}

fn is_drafted(node: Node<'_>) -> bool {
    node.first_child().is_some_and(|first| first.span().is_empty())
}

pub(crate) fn is_in_markup(node: Node<'_>) -> bool {
    node.top_level().is_some_and(|block| block.kind() == "statement_block" && is_drafted(block))
}

/// Whether it is a `0(…)`, which holds an attribute, a loop or a slot.
pub(crate) fn is_directive(call: Node<'_>) -> bool {
    call.kind() == "call_expression" && is_drafted(call)
}

/// Whether `name` is that of a component in its tag.
pub(crate) fn is_tag(name: Node<'_>) -> bool {
    name.field_name() == "function" && name.next_sibling().is_some_and(|list| list.span().is_empty())
}

/// The name in the tag that `directive` is an attribute of.
pub(crate) fn tag_of(directive: Node<'_>) -> Option<Node<'_>> {
    let tag = directive.ancestors().find_map(opening_tag)?;
    // An attribute of a plain element inside it is none of its own.
    let between = tag.tree().source().text().get(tag.span().end as usize..directive.span().end as usize)?;
    let opens_tag = |(at, _): (usize, &str)| {
        between[at + 1..].starts_with(char::is_alphabetic) && between[..at].trim_end().ends_with(['>', '}'])
    };
    (!between.match_indices('<').any(opens_tag)).then_some(tag)
}

fn opening_tag(block: Node<'_>) -> Option<Node<'_>> {
    let first = operand(Some(block).filter(|it| it.kind() == "statement_block" && it.top_level() != Some(*it))?)?;
    operand(first)?.field("function").filter(|&name| is_tag(name))
}

/// The name in the tag that a snippet is passed to.
pub(crate) fn receiver_of(snippet: Node<'_>) -> Option<Node<'_>> {
    opening_tag(snippet.parent().filter(|_| snippet.kind() == "function_declaration" && is_drafted(snippet))?)
}

/// Whether it is a snippet outside any component or block, which the script can use too.
pub(crate) fn is_top_snippet(node: Node<'_>) -> bool {
    node.kind() == "function_declaration" && is_drafted(node) && node.parent() == node.top_level()
}

/// Whether `name` is an attribute that stands for a variable of the same name.
pub(crate) fn is_shorthand(name: Node<'_>) -> bool {
    name.kind() == "shorthand_property_identifier" && name.parent().is_some_and(is_drafted)
}

/// The calls of `callee` in the scripts of the file whose tree `root` is.
pub(crate) fn macro_calls<'a>(root: Node<'a>, callee: &'a str) -> impl Iterator<Item = Node<'a>> {
    let scripts = operands(root).filter(move |it| it.text().contains(callee)).flat_map(Node::descendants);
    scripts
        .filter(move |it| it.kind() == "call_expression" && it.field("function").is_some_and(|it| it.text() == callee))
}

/// `myCard` for `my-card`, or with `is_tag` `MyCard`. Any other name stays as it is.
pub(crate) fn camel_case(name: &str, is_tag: bool) -> Cow<'_, str> {
    if !name.contains('-') {
        return name.into();
    }
    let mut is_first = is_tag;
    let each = |c: char| {
        let is_capital = std::mem::replace(&mut is_first, c == '-');
        (c != '-').then_some(if is_capital { c.to_ascii_uppercase() } else { c })
    };
    name.chars().filter_map(each).collect::<String>().into()
}

pub(crate) fn kebab_case(name: &str) -> String {
    let each = |(at, c): (usize, char)| {
        (c.is_ascii_uppercase() && at > 0).then_some('-').into_iter().chain([c.to_ascii_lowercase()])
    };
    name.char_indices().flat_map(each).collect()
}

/// The name that a token spells, which in Vue's markup may have hyphens.
pub(crate) fn spelled(token: Node<'_>) -> Cow<'_, str> {
    if token.kind().ends_with("identifier") && token.parent().is_none_or(|it| it.kind() != "jsx_attribute") {
        camel_case(token.text(), is_tag(token))
    } else {
        token.text().into()
    }
}
