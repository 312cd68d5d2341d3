//! A text changed for the grammar's sake, whose tree still has the offsets of the original.

use std::ops::Range;

use tree_sitter::{InputEdit, Point};

use super::lexer::Token;
use crate::graph::Grammar;

/// One change. Overwriting keeps the length, and what is inserted ends up as empty nodes.
#[derive(Clone, Debug)]
pub(crate) enum Patch {
    /// The text is padded with spaces.
    Overwrite(Range<usize>, &'static str),
    /// Every byte becomes this ASCII one.
    Fill(Range<usize>, u8),
    Insert(usize, String),
}

impl Patch {
    pub fn blank(range: Range<usize>) -> Patch {
        Patch::Overwrite(range, "")
    }

    /// Makes a plain identifier of a word.
    pub fn mask(word: Token<'_>) -> Patch {
        Patch::Overwrite(word.start..word.start + 1, "$")
    }

    pub fn insert(at: usize, text: impl Into<String>) -> Patch {
        Patch::Insert(at, text.into())
    }
}

pub(crate) struct Draft {
    pub text: String,
    /// Where the insertions are in `text`, in order.
    inserted: Vec<Range<usize>>,
}

impl Draft {
    /// The `range` of `original` with `patches`, which all lie in it. Later ones overwrite earlier ones.
    pub fn new<'a>(original: &str, range: Range<usize>, patches: impl IntoIterator<Item = &'a Patch>) -> Draft {
        let (mut bytes, mut insertions) = (original.as_bytes()[range.clone()].to_vec(), Vec::new());
        for patch in patches {
            match patch {
                Patch::Insert(at, text) => insertions.push((at - range.start, text)),
                Patch::Fill(place, byte) => bytes[place.start - range.start..place.end - range.start].fill(*byte),
                Patch::Overwrite(place, text) => {
                    let padded = text.bytes().chain(std::iter::repeat(b' '));
                    let place = &mut bytes[place.start - range.start..place.end - range.start];
                    place.iter_mut().zip(padded).for_each(|(byte, new)| *byte = new);
                }
            }
        }
        insertions.sort_by_key(|&(at, _)| at);
        let (mut draft, mut copied) = (Draft { text: String::new(), inserted: Vec::new() }, 0);
        for (at, text) in insertions {
            draft.text += &String::from_utf8_lossy(&bytes[copied..at]);
            draft.inserted.push(draft.text.len()..draft.text.len() + text.len());
            draft.text += text;
            copied = at;
        }
        draft.text += &String::from_utf8_lossy(&bytes[copied..]);
        draft
    }

    pub fn parse(&self, grammar: &Grammar) -> Option<tree_sitter::Tree> {
        Some(self.restore(grammar.parse(&self.text)?))
    }

    /// Gives a tree of the draft's text the offsets of the original.
    pub fn restore(&self, mut tree: tree_sitter::Tree) -> tree_sitter::Tree {
        // Telling the tree that the insertions were deleted moves its nodes back. Only bytes are read from it.
        for range in self.inserted.iter().rev() {
            tree.edit(&InputEdit {
                start_byte: range.start,
                old_end_byte: range.end,
                new_end_byte: range.start,
                start_position: Point::default(),
                old_end_position: Point::default(),
                new_end_position: Point::default(),
            });
        }
        tree
    }
}
