//! The second stage: from a file's text to its graph, and which texts are worth one.

use std::sync::Arc;

use crate::graph::{Definition, FileGraph, Rules, Tree};
use crate::source::{Source, Span, word_offsets};

/// What these give may depend on nothing but the text, the path and [`Graphs::settings_fingerprint`].
pub(crate) trait Graphs {
    fn rules(&self, path: &str) -> Result<&Rules, String>;

    /// Whatever graphs depend on besides the source and the built-in code, hashed.
    fn settings_fingerprint(&self) -> u64 {
        0
    }

    fn parse(&self, rules: &Rules, source: &Arc<Source>, _path: &str) -> Tree {
        Tree::parse(rules.grammar(), source)
    }

    /// The text filter: false only if no token of `text` is searched under `name`.
    fn may_mention(&self, text: &str, name: &str) -> bool {
        word_offsets(text, name).next().is_some()
    }

    /// False only if `text` makes no alias of `name`.
    fn may_alias(&self, _text: &str, _name: &str) -> bool {
        true
    }

    /// False only if the file has no root path that a [`Link::Anywhere`] could take.
    fn may_define_globals(&self, _path: &str, _text: &str) -> bool {
        false
    }

    fn fragments(&self) -> Option<&dyn Fragments> {
        None
    }
}

/// For a language that leaves its local names out of the stored graph, and builds them a fragment at a time.
pub(crate) trait Fragments {
    /// The fragments of `source`, in order.
    fn spans(&self, source: &Source, path: &str, stored: &FileGraph) -> Vec<Span>;

    fn rules(&self) -> Option<&Rules>;

    fn parse(&self, source: &Arc<Source>, path: &str, fragment: Span) -> Tree;

    /// Whether the fragments of other files can hold undecided uses of `definition`.
    fn can_use(&self, definition: &Definition) -> bool;

    /// False only if the word at `offset` is no such use, which spares its fragment from being built.
    fn may_be_use(&self, text: &str, offset: usize) -> bool;
}
