//! From text to a tree in which the strings that hold names have those as children.

mod mending;
mod strings;

use std::sync::Arc;

use crate::graph::{Grammar, Tree, TreeBuilder};
use crate::source::{Source, Span};
use crate::toolkit::patch::Draft;

pub(super) fn parse(grammar: &Arc<Grammar>, source: &Arc<Source>) -> Tree {
    let (text, mut builder) = (source.text(), TreeBuilder::new(grammar, source));
    let mut parsed = grammar.parse(text);
    if parsed.as_ref().is_some_and(|tree| tree.root_node().has_error()) {
        let mended = mending::patches(text);
        parsed = Draft::new(text, 0..text.len(), &mended.patches).parse(grammar);
        if mended.is_broken {
            builder.mark_error();
        }
    }
    if let Some(parsed) = parsed {
        builder.append(&parsed, Span::from(0..text.len()));
    }
    strings::with_names(grammar, builder.finish())
}
