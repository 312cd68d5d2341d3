//! Closing the brackets that were left open: at the end of the text, or where the indentation says that they end.

use tree_sitter::{Node, Tree};

use super::patch::Patch;

const CLOSERS: [&str; 3] = [")", "]", "}"];

/// The closer of a round, square or curly bracket.
pub(crate) fn closer(token: &str) -> Option<&'static str> {
    ["(", "[", "{"].iter().position(|&opener| token == opener).map(|kind| CLOSERS[kind])
}

/// What would close all that `tokens` leave open, innermost first. Each comes with its closer, if it opens anything.
pub(crate) fn unclosed<'a>(tokens: impl Iterator<Item = (&'a str, Option<&'static str>)>) -> Vec<&'static str> {
    let mut open = Vec::new();
    for (token, closer) in tokens {
        match closer {
            Some(closer) => open.push(closer),
            None => _ = open.pop_if(|closer| *closer == token),
        }
    }
    open.into_iter().rev().collect()
}

/// The tokens that are in the source, without comments.
pub(crate) fn tokens(tree: &Tree) -> impl Iterator<Item = Node<'_>> {
    let (mut cursor, mut is_done) = (tree.walk(), false);
    let leaves = std::iter::from_fn(move || {
        while !is_done && cursor.goto_first_child() {}
        let leaf = Some(cursor.node()).filter(|_| !is_done)?;
        while !is_done && !cursor.goto_next_sibling() {
            is_done = !cursor.goto_parent();
        }
        Some(leaf)
    });
    leaves.filter(|leaf| !leaf.byte_range().is_empty() && leaf.kind() != "comment")
}

fn opened(token: Node<'_>) -> Option<usize> {
    ["(", "[", "{"].iter().position(|&opener| token.kind().trim_start_matches('$') == opener)
}

fn closed(token: Node<'_>) -> Option<usize> {
    CLOSERS.iter().position(|&closer| token.kind() == closer)
}

/// As many closers as `text` lacks, each in the white space before a line that is not indented past its opener.
pub(crate) fn close(text: &str, tree: &Tree) -> Vec<Patch> {
    let mut lacking = [0_isize; 3];
    for token in tokens(tree) {
        opened(token).into_iter().for_each(|kind| lacking[kind] += 1);
        closed(token).into_iter().for_each(|kind| lacking[kind] -= 1);
    }
    let mut patches = Vec::new();
    // Each open bracket's kind, and the indentation of the statement that opened it
    let mut open: Vec<(usize, usize)> = Vec::new();
    let (mut row, mut indent, mut free) = (None, 0, 0);
    for token in tokens(tree) {
        let start = token.start_position();
        let begins_line = row.replace(token.end_position().row) != Some(start.row);
        if begins_line {
            indent = start.column;
        }
        while let Some(&(kind, depth)) = open.last() {
            let belongs =
                depth == indent && (closed(token) == Some(kind) || matches!(token.kind(), "case" | "default"));
            let is_left =
                begins_line && depth >= indent && !belongs || closed(token).is_some_and(|other| other != kind);
            if !is_left || lacking[kind] <= 0 || !text[free..].starts_with(char::is_whitespace) {
                break;
            }
            patches.push(Patch::insert(free, CLOSERS[kind]));
            lacking[kind] -= 1;
            open.pop();
        }
        if let Some(kind) = opened(token) {
            open.push((kind, indent));
        } else if let Some((_, depth)) = open.pop_if(|(kind, _)| closed(token) == Some(*kind)) {
            indent = indent.min(depth);
        }
        free = token.end_byte();
    }
    if lacking.iter().any(|&count| count > 0) {
        let closers: String = open.iter().rev().map(|&(kind, _)| CLOSERS[kind]).collect();
        patches.push(Patch::insert(text.len(), format!("\n{closers}")));
    }
    patches
}
