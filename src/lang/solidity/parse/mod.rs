//! Parses a file so that what the grammar cannot read costs one statement at most.
//!
//! The grammar is given a patched copy of the text. Valid code that it lacks is disguised as code that it
//! has. If that still fails, each statement is tried alone and mended, because tree-sitter's own recovery
//! can lose the whole contract around an error.

mod disguise;
mod mend;
mod recover;
mod units;

use std::sync::Arc;

pub(super) use crate::toolkit::lexer::c_like;

use crate::graph::{Grammar, Tree, TreeBuilder};
use crate::source::Source;
use crate::toolkit::patch::Draft;
use mend::Mender;

/// The bytes that mending may parse in vain, beyond twice the file's length.
const MENDING_BUDGET: usize = 256 << 10;

pub(super) fn parse(grammar: &Arc<Grammar>, source: &Arc<Source>) -> Tree {
    let (text, mut builder) = (source.text(), TreeBuilder::new(grammar, source));
    let tokens: Vec<_> = c_like(text).collect();
    let disguises = disguise::patches(&tokens);
    let mut tree = Draft::new(text, 0..text.len(), disguises.iter().map(|(_, patch)| patch)).parse(grammar);
    if tree.as_ref().is_some_and(|tree| tree.root_node().has_error()) {
        let mut mender = Mender {
            grammar,
            text,
            tokens: &tokens,
            disguises: &disguises,
            budget: MENDING_BUDGET + 2 * text.len(),
            patches: Vec::new(),
            hidden: Vec::new(),
            is_broken: false,
        };
        recover::recover(&mut mender);
        tree = Draft::new(text, 0..text.len(), &mender.patches).parse(grammar);
        if mender.is_broken {
            builder.mark_error();
        }
        mender.hidden.into_iter().for_each(|name| builder.mark_hidden(name.into()));
    }
    if let Some(tree) = tree {
        builder.append(&tree, (0..text.len()).into());
    }
    builder.finish()
}
