//! A long declaration file is parsed a few declarations at a time, since a question needs few of them.

use std::sync::Arc;

use super::outline;
use crate::graph::Tree;
use crate::lang::typescript::syntax::nodes::is_declaration_file;
use crate::source::{Source, Span};

const LONG_FILE: usize = 24 << 10;
const PIECE: usize = 2 << 10;

pub(crate) fn split(path: &str, text: &str) -> Vec<Span> {
    if text.len() < LONG_FILE || !is_declaration_file(path) {
        return Vec::new();
    }
    let mut starts = vec![0];
    for start in outline::read(text).statements {
        if starts.last().is_some_and(|last| start - last >= PIECE) {
            starts.push(start);
        }
    }
    let ends = starts[1..].iter().copied().chain([text.len()]);
    starts.iter().zip(ends).map(|(&start, end)| Span::from(start..end)).collect()
}

pub(crate) fn parse(source: &Arc<Source>, _path: &str, piece: Span) -> Option<Tree> {
    let grammar = crate::lang::typescript::RULES.as_ref().ok()?.grammar();
    Some(super::parse_span(grammar, source, piece))
}
