//! A long file is parsed a few items at a time, since a question about types needs few of them.

use std::sync::Arc;

use crate::graph::Tree;
use crate::lang::rust::tokens::Tokens;
use crate::source::{Source, Span};

const LONG_FILE: usize = 8 << 10;
const PIECE: u32 = 1 << 10;

pub(crate) fn split(_path: &str, text: &str) -> Vec<Span> {
    let Some(tokens) = (text.len() >= LONG_FILE).then(|| Tokens::new(text, 0)).filter(|tokens| !tokens.is_broken)
    else {
        return Vec::new();
    };
    // A piece starts where the last one's item ends, so that it holds its own doc comments.
    let mut starts = vec![0];
    for item in tokens.statements(tokens.all()) {
        let end = tokens.span_of(&item).end;
        if starts.last().is_some_and(|last| end - last >= PIECE) && item.end < tokens.all().end {
            starts.push(end);
        }
    }
    let ends = starts[1..].iter().copied().chain([text.len() as u32]);
    starts.iter().zip(ends).map(|(&start, end)| Span { start, end }).collect()
}

pub(crate) fn parse(source: &Arc<Source>, path: &str, piece: Span) -> Option<Tree> {
    Some(super::parse(crate::lang::rust::RULES.as_ref().ok()?.grammar(), source, path, piece))
}
