//! The second stage: from a file's text to its graph, and which texts are worth one.

use std::path::Path;
use std::sync::Arc;

use crate::graph::{Cut, Definition, Door, FileGraph, Node, RawGraph, Rules, Tree};
use crate::source::{Source, Span, word_offsets};

/// Where a file lies.
#[derive(Clone, Copy)]
pub(crate) struct Whereabouts<'a> {
    /// Relative to `root` with `/`, and absolute outside it.
    pub path: &'a str,
    pub root: &'a Path,
    /// The root, or the repository around it. Only for a language that [`Graphs::is_stock`].
    pub top: &'a Path,
}

#[cfg(test)]
impl Whereabouts<'_> {
    pub fn alone(path: &str) -> Whereabouts<'_> {
        Whereabouts { path, root: Path::new(""), top: Path::new("") }
    }
}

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

    fn tree(&self, source: &Arc<Source>, path: &str) -> Result<Tree, String> {
        Ok(self.parse(self.rules(path)?, source, path))
    }

    /// The file's graph, and the tree that it was made from. An error is the language's, and no fault of the file.
    fn graph(&self, source: &Arc<Source>, file: Whereabouts<'_>) -> Result<(RawGraph, Tree), String> {
        let tree = self.tree(source, file.path)?;
        Ok((self.rules(file.path)?.execute(&tree, file.path), tree))
    }

    /// Whether its graphs are stock ones, which also depend on where the root lies in its repository.
    fn is_stock(&self) -> bool {
        false
    }

    /// The text filter: false only if no token of `text` is searched under `name`.
    fn may_mention(&self, _file: Whereabouts<'_>, text: &str, name: &str) -> bool {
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

    /// For a language with no such test, and for [`super::Link::Foreseen`]: at least the doors that the file's graph would have, found at less cost.
    fn foresee_doors(&self) -> Option<&dyn Foresight> {
        None
    }

    fn fragments(&self) -> Option<&dyn Fragments> {
        None
    }

    fn excerpts(&self) -> Option<&dyn Excerpts> {
        None
    }

    /// Whether to store the references that lead straight out of a file apart from its graph. One that reaches a
    /// single definition must then mean that and no other, whatever the hooks of [`super::Choices`] might say.
    fn has_outward_references(&self) -> bool {
        false
    }
}

/// For a language in whose files a search can skip what does not hold its names.
pub(crate) trait Excerpts {
    /// What may be left out, found without parsing. Any text that `is_needed` stays. Leaving it out may change
    /// nothing in the graph of the rest, apart from what is withheld and what [`Tree::rely_on`] declares.
    fn cut(&self, path: &str, text: &str, is_needed: &dyn Fn(&str) -> bool) -> Cut;

    /// The byte that stands for an omission while the rest is parsed.
    fn filler(&self) -> char;

    /// The nodes that a filler has become, given the smallest. `None` if the cut has misread the code there.
    fn filler_nodes<'a>(&self, leaf: Node<'a>) -> Option<Vec<Node<'a>>>;

    /// Works out the facts of `tree` now. That looks at every node, and so must come before an alarm is set.
    fn learn(&self, _tree: &Tree) {}
}

pub(crate) trait Foresight: Sync {
    fn doors(&self, source: &Arc<Source>, file: Whereabouts<'_>) -> Vec<Door>;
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
