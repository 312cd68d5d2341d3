//! Parses a file so that what the grammar cannot read costs one statement at most.

mod disguise;
mod draft;
mod lexer;

use std::sync::Arc;

pub(super) use lexer::tokens;

use crate::graph::{Grammar, Tree, TreeBuilder};
use crate::source::Source;
use draft::Draft;

pub(super) fn parse(grammar: &Arc<Grammar>, source: &Arc<Source>) -> Tree {
    let (text, mut builder) = (source.text(), TreeBuilder::new(grammar, source));
    let tokens: Vec<_> = tokens(text).collect();
    let patches = disguise::patches(&tokens);
    if let Some(tree) = Draft::new(text, 0..text.len(), &patches).parse(grammar) {
        builder.append(&tree, (0..text.len()).into());
    }
    builder.finish()
}
