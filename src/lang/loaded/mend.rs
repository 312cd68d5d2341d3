//! The stock builder takes no syntax error, so the code around each is blanked.

use std::ops::Range;
use std::sync::Arc;

use crate::graph::{Grammar, Tree, TreeBuilder};
use crate::source::{Source, Span};
use crate::toolkit::words::words_in;

/// How many times a file may be parsed.
const MAX_TRIES: usize = 48;

/// The text for the rules, with the offsets of the source, and its tree, which lists the words that were left out.
pub(super) fn parse(grammar: &Arc<Grammar>, source: &Arc<Source>) -> (Result<String, String>, Tree) {
    let (mut builder, mut text) = (TreeBuilder::new(grammar, source), source.text().to_owned());
    let Some(mut parsed) = grammar.parse(&text) else { return (Err("cannot be parsed".into()), builder.finish()) };
    let mut tries = 0..MAX_TRIES;
    while let Some(error) = first_error(&parsed) {
        let start = error.start_byte();
        let around = std::iter::successors(Some(error), |node| node.parent()).filter(|node| node.parent().is_some());
        let mut cuts = around.map(|node| node.byte_range()).filter(|range| !text[range.clone()].trim().is_empty());
        let mended = cuts.by_ref().zip(&mut tries).find_map(|(range, _)| {
            let blanked = blank(&text, range.clone());
            let tree = grammar.parse(&blanked)?;
            first_error(&tree).is_none_or(|next| next.start_byte() > range.end).then_some((blanked, tree, range))
        });
        drop(cuts);
        let Some((blanked, tree, cut)) = mended else {
            let line = source.position(start as u32).line;
            return (
                Err(format!("has a syntax error on line {line}, and these rules take none")),
                Tree::parse(grammar, source),
            );
        };
        builder.mark_error();
        words_in(&text, cut).for_each(|word| builder.mark_hidden(word));
        (text, parsed) = (blanked, tree);
    }
    builder.append(&parsed, Span::from(0..text.len()));
    (Ok(text), builder.finish())
}

fn first_error(tree: &tree_sitter::Tree) -> Option<tree_sitter::Node<'_>> {
    let mut node = Some(tree.root_node()).filter(|root| root.has_error())?;
    while let Some(child) = node.children(&mut node.walk()).find(|child| child.has_error()).filter(|_| !node.is_error())
    {
        node = child;
    }
    Some(node)
}

fn blank(text: &str, range: Range<usize>) -> String {
    let spaces: String = text[range.clone()].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
    [&text[..range.start], &spaces, &text[range.end..]].concat()
}
