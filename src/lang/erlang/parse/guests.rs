//! Code inside a token: the links of a doc string, and the attribute that a macro's body spells.
//!
//! Each is parsed apart, and becomes a child of its token.

use std::ops::Range;

use super::tokens::{is_name, is_variable, tokens};
use super::{GRAMMAR, redraft};
use crate::graph::{Node, Tree, TreeBuilder};
use crate::toolkit::patch::Patch;

pub(crate) fn adopt(tree: Tree) -> Tree {
    let (text, mut guests) = (tree.source().text(), Vec::new());
    for form in tree.root().children() {
        if let Some(body) = form.field("replacement").filter(|body| body.kind() == "integer") {
            let range = body.span().range();
            let is_number = body.text().starts_with(|c: char| c.is_ascii_digit()) || range.is_empty();
            guests.extend(
                (!is_number).then(|| redraft::attribute(&GRAMMAR, text, range.clone())).flatten().zip(Some(range)),
            );
        } else if is_documentation(form) {
            let strings = form.descendants().filter(|node| node.kind() == "string");
            guests.extend(strings.flat_map(quoted).filter_map(|range| link(text, range)));
        }
    }
    if guests.is_empty() {
        return tree;
    }
    let mut builder = TreeBuilder::new(&GRAMMAR, tree.source());
    guests.into_iter().for_each(|(guest, range)| builder.append(&guest, range.into()));
    tree.adopt(&builder.finish(), |guest| guest.is_named())
}

/// `-doc`, `-moduledoc`, or a macro such as `?DOC` by which a project keeps them from older compilers.
fn is_documentation(form: Node<'_>) -> bool {
    let holder = if form.kind() == "wild_attribute" { form.field("name") } else { form.field("clause") };
    let name =
        holder.filter(|it| it.kind() != "function_clause").and_then(|it| it.field("name")).map_or("", Node::text);
    ["doc", "moduledoc"].iter().any(|known| name.trim_start_matches('?').eq_ignore_ascii_case(known))
}

/// The stretches of a string between one backtick and the next.
fn quoted(string: Node<'_>) -> impl Iterator<Item = Range<usize>> {
    let ticks = || memchr::memchr_iter(b'`', string.text().as_bytes()).map(move |at| string.span().start as usize + at);
    ticks().zip(ticks().skip(1)).map(|(open, close)| open + 1..close).collect::<Vec<_>>().into_iter()
}

/// Reads `f/1`, `m:f/1`, the same after `t:` or `c:`, and `m:module`, each as a `fun`.
fn link(text: &str, range: Range<usize>) -> Option<(tree_sitter::Tree, Range<usize>)> {
    let written = text[range.clone()].split('#').next().filter(|it| it.len() < 200 && !it.contains([' ', '\n']))?;
    let is_atom = |token: &str| is_name(token) && !is_variable(token);
    let is_arity = |token: &str| token.parse::<u8>().is_ok();
    let words: Vec<&str> = tokens(written).map(|(_, token)| token).collect();
    let (prefix, missing) = match words[..] {
        ["m", ":", module] if is_atom(module) => (2, ":a/0"),
        ["t" | "c", ":", .., name, "/", arity] if is_atom(name) && is_arity(arity) => (2, ""),
        [.., name, "/", arity] if is_atom(name) && is_arity(arity) => (0, ""),
        _ => return None,
    };
    let code = range.start + prefix..range.start + written.len();
    let patches = [Patch::insert(code.start, "fun "), Patch::insert(code.end, missing)];
    Some((redraft::clean(&GRAMMAR, text, code.clone(), &patches)?, code))
}
