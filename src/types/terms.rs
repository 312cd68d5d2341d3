//! Terms: the syntax of a declaration or an expression, parsed when evaluation first needs it.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use elsa::FrozenVec;
use rustc_hash::FxHashMap;

use crate::graph::{Alarm, Identity, Node, Tree, is_omitted};
use crate::source::{FileId, Source, Span};
use crate::traits::{Bindings, Syntax, Trees};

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

struct Parsed {
    file: FileId,
    tree: Tree,
    /// Where the whole tree has replaced an excerpt's, whose terms stay valid: the index of each of those
    /// terms' nodes, and the term of each node.
    renumbered: Option<(Vec<u32>, Vec<u32>)>,
}

pub(crate) struct Terms {
    split: Split,
    parse: Parse,
    trees: FrozenVec<Box<Parsed>>,
    files: RefCell<FxHashMap<FileId, File>>,
    /// The place of each tree, by its address.
    places: RefCell<FxHashMap<usize, u32>>,
    bytes: Cell<usize>,
    alarm: Alarm,
}

impl Trees for Terms {
    fn has_read(&self, file: FileId) -> bool {
        self.files.borrow().contains_key(&file)
    }

    fn take_wanted(&mut self) -> Option<FileId> {
        Some(self.trees[self.alarm.swap(0, Ordering::Relaxed).checked_sub(1)? as usize].file)
    }

    fn widen(&mut self, bindings: &mut dyn Bindings, file: FileId) -> bool {
        self.take_whole(bindings, file).is_some()
    }

    fn take_all(&mut self) -> Vec<Syntax> {
        let parsed = std::mem::take(&mut self.trees).into_vec();
        // A tree that is cut short must be read again, which is what warns of it.
        let mut trees: Vec<_> = parsed.into_iter().map(|it| Some(it.tree).filter(|it| !it.is_too_deep())).collect();
        let mut tree = |(span, place): Piece| (span, place.and_then(|place| trees[place as usize].take()));
        let files = self.files.get_mut().drain();
        files
            .map(|(file, (source, all))| Syntax { file, source, pieces: all.into_iter().map(&mut tree).collect() })
            .collect()
    }

    fn adopt(&mut self, read: Vec<Syntax>) {
        for Syntax { file, source, pieces } in read {
            let pieces = pieces.into_iter().map(|(span, tree)| (span, tree.map(|tree| self.add(file, tree)))).collect();
            *self.bytes.get_mut() += source.text().len();
            self.files.get_mut().insert(file, (source, pieces));
        }
    }
}

impl Terms {
    pub fn new(split: Split, parse: Parse) -> Terms {
        let (trees, files, places, bytes, alarm) = Default::default();
        Terms { split, parse, trees, files, places, bytes, alarm }
    }

    /// Whether something has looked at what an excerpt leaves out.
    pub fn is_wanting(&self) -> bool {
        self.alarm.load(Ordering::Relaxed) != 0
    }

    /// Replaces the tree of the file's excerpt by the whole. `None` if its terms have no place there.
    fn take_whole(&mut self, bindings: &mut dyn Bindings, file: FileId) -> Option<()> {
        let whole = bindings.own_tree(file, true)?;
        let parsed = &mut self.trees.as_mut()[self.files.get_mut().get(&file)?.1.first()?.1? as usize];
        let nodes = parsed.tree.places_in(&whole)?;
        let mut terms: Vec<u32> = whole.root().descendants().map(|node| nodes.len() as u32 + node.index()).collect();
        // A filler's node has the place of the node before it, so the earlier must win.
        nodes.iter().enumerate().rev().for_each(|(term, &node)| terms[node as usize] = term as u32);
        self.bytes.set(self.bytes.get() + whole.bytes());
        (parsed.tree, parsed.renumbered) = (whole, Some((nodes, terms)));
        Some(())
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
            let tree = match is_whole {
                true => bindings.own_tree(file, false)?,
                false => (self.parse)(source, &bindings.path(file), *span)?,
            };
            *place = Some(self.add(file, tree));
        }
        let tree = &self.trees.get((*place)? as usize)?.tree;
        if is_omitted(&tree.cut().omitted, offset) {
            tree.raise_alarm();
            return None;
        }
        Some(tree.node_at(offset))
    }

    pub fn node(&self, term: Term) -> Node<'_> {
        let Parsed { tree, renumbered, .. } = &self.trees[term.piece as usize];
        tree.node(renumbered.as_ref().map_or(term.node, |(nodes, _)| {
            nodes.get(term.node as usize).copied().unwrap_or_else(|| term.node - nodes.len() as u32)
        }))
    }

    /// `node` must come from these terms.
    pub fn term(&self, node: Node<'_>) -> Term {
        let piece = self.place(node);
        let renumbered = self.trees[piece as usize].renumbered.as_ref();
        Term { piece, node: renumbered.map_or(node.index(), |(_, terms)| terms[node.index() as usize]) }
    }

    pub fn identity(&self, node: Node<'_>) -> Identity {
        (self.trees[self.place(node) as usize].file, node.span())
    }

    pub fn bytes(&self) -> usize {
        self.bytes.get()
    }

    /// Returns its place among the trees.
    fn add(&self, file: FileId, mut tree: Tree) -> u32 {
        let number = self.trees.len() as u32;
        tree.set_alarm(&self.alarm, number);
        self.bytes.set(self.bytes.get() + tree.bytes());
        let tree = &self.trees.push_get(Box::new(Parsed { file, tree, renumbered: None })).tree;
        self.places.borrow_mut().insert(std::ptr::from_ref(tree).addr(), number);
        number
    }

    fn place(&self, node: Node<'_>) -> u32 {
        self.places.borrow()[&std::ptr::from_ref(node.tree()).addr()]
    }
}
