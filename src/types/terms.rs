//! Terms: the syntax of a declaration or an expression, parsed when evaluation first needs it.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use elsa::FrozenVec;
use rustc_hash::FxHashMap;

use crate::graph::{Identity, Node, Tree};
use crate::source::{FileId, Source, Span};
use crate::traits::Bindings;

/// A node of a piece of a file. It depends on that file alone, and the names in it are references in the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Term {
    piece: u32,
    node: u32,
}

/// Cuts a long file into spans that parse alone, or gives none to have it parsed whole.
type Split = fn(path: &str, text: &str) -> Vec<Span>;

type Parse = fn(&Arc<Source>, path: &str, Span) -> Option<Tree>;

/// A span of a file, with its place among the trees once it is parsed.
type Piece = (Span, Option<u32>);

type File = (Arc<Source>, Vec<Piece>);

pub(crate) struct Terms {
    split: Split,
    parse: Parse,
    trees: FrozenVec<Arc<Tree>>,
    files: RefCell<FxHashMap<FileId, File>>,
    /// By the address of a tree: its place and its file.
    owners: RefCell<FxHashMap<usize, (u32, FileId)>>,
    bytes: Cell<usize>,
}

impl Terms {
    pub fn new(split: Split, parse: Parse) -> Terms {
        let (trees, files, owners, bytes) = Default::default();
        Terms { split, parse, trees, files, owners, bytes }
    }

    /// The smallest node at `offset` of `file`.
    pub fn node_at(&self, bindings: &mut dyn Bindings, file: FileId, offset: u32) -> Option<Node<'_>> {
        let mut files = self.files.borrow_mut();
        let (source, pieces) = match files.entry(file) {
            std::collections::hash_map::Entry::Occupied(known) => known.into_mut(),
            std::collections::hash_map::Entry::Vacant(new) => {
                let source = bindings.source(file)?;
                let mut spans = (self.split)(&bindings.path(file), source.text());
                spans.extend(spans.is_empty().then(|| Span::from(0..source.text().len())));
                self.bytes.set(self.bytes.get() + source.text().len());
                new.insert((source, spans.into_iter().map(|span| (span, None)).collect()))
            }
        };
        let (is_whole, at) = (pieces.len() == 1, pieces.partition_point(|(span, _)| span.start <= offset));
        let (span, place) = pieces.get_mut(at.checked_sub(1)?)?;
        if place.is_none() {
            let tree = if is_whole {
                bindings.tree(file)?
            } else {
                Arc::new((self.parse)(source, &bindings.path(file), *span)?)
            };
            self.bytes.set(self.bytes.get() + tree.bytes());
            self.owners.borrow_mut().insert(Arc::as_ptr(&tree).addr(), (*place.insert(self.trees.len() as u32), file));
            self.trees.push(tree);
        }
        Some(self.trees.get((*place)? as usize)?.node_at(offset))
    }

    pub fn node(&self, term: Term) -> Node<'_> {
        self.trees[term.piece as usize].node(term.node)
    }

    /// `node` must come from these terms.
    pub fn term(&self, node: Node<'_>) -> Term {
        Term { piece: self.owner(node).0, node: node.index() }
    }

    pub fn identity(&self, node: Node<'_>) -> Identity {
        (self.owner(node).1, node.span())
    }

    pub fn bytes(&self) -> usize {
        self.bytes.get()
    }

    fn owner(&self, node: Node<'_>) -> (u32, FileId) {
        self.owners.borrow()[&std::ptr::from_ref(node.tree()).addr()]
    }
}
