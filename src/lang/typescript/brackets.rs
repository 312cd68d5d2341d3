//! Closing the brackets that were left open, where the indentation says that they end.

use tree_sitter::{Node, Tree};

const CLOSERS: [&str; 3] = [")", "]", "}"];

/// The tokens that are in the source, without comments.
pub(super) fn tokens(tree: &Tree) -> impl Iterator<Item = Node<'_>> {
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

/// `text` with as many closers as it lacks, each in the white space before a line that is not indented past its opener.
pub(super) fn close(text: &str, tree: &Tree) -> Vec<u8> {
    let mut lacking = [0_isize; 3];
    for token in tokens(tree) {
        opened(token).into_iter().for_each(|kind| lacking[kind] += 1);
        closed(token).into_iter().for_each(|kind| lacking[kind] -= 1);
    }
    let mut bytes = text.as_bytes().to_vec();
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
            if !is_left || lacking[kind] <= 0 || !insert(&mut bytes, free, CLOSERS[kind].as_bytes()[0]) {
                break;
            }
            (lacking[kind], free) = (lacking[kind] - 1, free + 1);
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
        bytes.push(b'\n');
        bytes.extend(open.iter().rev().flat_map(|&(kind, _)| CLOSERS[kind].bytes()));
    }
    bytes
}

/// Writes over the white space at `at`. A line break there moves on if it can, since it may end a statement.
fn insert(bytes: &mut [u8], at: usize, closer: u8) -> bool {
    let Some([old, rest @ ..]) = bytes.get_mut(at..).filter(|rest| rest.first().is_some_and(u8::is_ascii_whitespace))
    else {
        return false;
    };
    if let Some(next) = rest.first_mut().filter(|next| *old == b'\n' && next.is_ascii_whitespace()) {
        *next = b'\n';
    }
    *old = closer;
    true
}
