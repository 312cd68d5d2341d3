//! A syntax tree flattened into one array, in preorder.
//!
//! Parents and siblings cost O(1) here and O(depth) in tree-sitter, and a language
//! can assemble one tree from separately parsed pieces to contain a syntax error.

mod excerpt;

use std::any::Any;
use std::num::NonZeroU16;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use crate::source::{Source, Span};
use excerpt::Omissions;
pub(crate) use excerpt::{Alarm, Cut, is_omitted};

/// Nodes nested deeper than this are left out, which bounds every walk up the tree.
pub(crate) const MAX_DEPTH: usize = 4000;

/// A node with more descendants than this is large.
const LARGE_NODE: u32 = 2000;

const NONE: u32 = u32::MAX;
const ERROR_KIND: u16 = u16::MAX;
const OMITTED_KIND: u16 = u16::MAX - 2;

/// A tree-sitter grammar with its names at hand.
pub(crate) struct Grammar {
    language: tree_sitter::Language,
    kinds: Vec<(&'static str, bool)>,
    fields: Vec<&'static str>,
}

impl Grammar {
    pub fn new(language: tree_sitter::Language) -> Arc<Grammar> {
        let kinds = (0..language.node_kind_count() as u16)
            .map(|id| (language.node_kind_for_id(id).unwrap_or(""), language.node_kind_is_named(id)))
            .collect();
        let fields =
            (0..=language.field_count() as u16).map(|id| language.field_name_for_id(id).unwrap_or("")).collect();
        Arc::new(Grammar { language, kinds, fields })
    }

    pub fn language(&self) -> &tree_sitter::Language {
        &self.language
    }

    /// The id of the named kind of node `name`.
    pub fn kind_id(&self, name: &str) -> u16 {
        self.language.id_for_node_kind(name, true)
    }

    pub fn kind_name(&self, id: u16) -> &'static str {
        self.kinds.get(id as usize).map_or("ERROR", |kind| kind.0)
    }

    /// 0 for no field.
    pub fn field_id(&self, name: &str) -> u16 {
        self.fields.iter().position(|field| *field == name).unwrap_or(0) as u16
    }

    /// Parses `text`; `None` only if tree-sitter cannot load the grammar.
    pub fn parse(&self, text: &str) -> Option<tree_sitter::Tree> {
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&self.language).ok()?;
        parser.parse(text, None)
    }
}

#[derive(Clone, Copy)]
struct Entry {
    kind: u16,
    field: u16,
    span: Span,
    parent: u32,
    previous: u32,
    /// The index after this node's last descendant.
    after: u32,
}

pub(crate) struct Tree {
    grammar: Arc<Grammar>,
    source: Arc<Source>,
    entries: Vec<Entry>,
    omissions: Omissions,
    /// The runs of nodes that the last [`Tree::adopt`] has added.
    adopted: Vec<std::ops::Range<u32>>,
    /// The root's children.
    top_level: Vec<u32>,
    /// Names that recovery left out.
    hidden: Vec<Span>,
    has_error: bool,
    too_deep: bool,
    facts: OnceLock<Box<dyn Any + Send + Sync>>,
    /// The kinds of the large nodes, each with the fields that their children fill.
    large_fields: OnceLock<FxHashSet<(u16, &'static str)>>,
}

impl Tree {
    pub fn parse(grammar: &Arc<Grammar>, source: &Arc<Source>) -> Tree {
        let mut builder = TreeBuilder::new(grammar, source);
        if let Some(parsed) = grammar.parse(source.text()) {
            builder.append(&parsed, Span::from(0..source.text().len()));
        }
        builder.finish()
    }

    pub fn root(&self) -> Node<'_> {
        self.node(0)
    }

    pub fn source(&self) -> &Arc<Source> {
        &self.source
    }

    pub fn has_error(&self) -> bool {
        self.has_error
    }

    pub fn is_too_deep(&self) -> bool {
        self.too_deep
    }

    /// Sets the facts beforehand, for those that depend on settings.
    pub fn with_facts<T: Any + Send + Sync>(self, compute: impl FnOnce(&Tree) -> T) -> Tree {
        self.facts(compute);
        self
    }

    /// The smallest node that holds the byte at `offset`.
    pub fn node_at(&self, offset: u32) -> Node<'_> {
        let last_started = self.entries.partition_point(|entry| entry.span.start <= offset);
        let node = self.node(last_started.saturating_sub(1) as u32);
        std::iter::once(node).chain(node.ancestors()).find(|node| node.span().contains(offset)).unwrap_or(self.root())
    }

    pub fn known_facts<T: Any>(&self) -> Option<&T> {
        self.facts.get()?.downcast_ref()
    }

    /// What a language's rule functions work out once per tree. One type per tree.
    pub fn facts<T: Any + Send + Sync>(&self, compute: impl FnOnce(&Tree) -> T) -> Option<&T> {
        self.facts.get_or_init(|| Box::new(compute(self))).downcast_ref()
    }

    /// The node with this [`Node::index`].
    pub fn node(&self, index: u32) -> Node<'_> {
        Node { tree: self, index }
    }

    /// This tree, with each top-level node of `other` that is `wanted` as a child of the leaf that it lies in.
    pub fn adopt(&self, other: &Tree, wanted: impl Fn(Node<'_>) -> bool) -> Tree {
        let host = |guest: Node<'_>| {
            let leaf = self.node_at(guest.span().start);
            (leaf.first_child().is_none() && guest.span().end <= leaf.span().end).then_some(leaf.index)
        };
        let guests: Vec<(u32, Node<'_>)> =
            other.root().children().filter(|&it| wanted(it)).filter_map(|it| Some((host(it)?, it))).collect();
        let mut added = vec![0];
        guests.iter().for_each(|(_, guest)| added.push(added[added.len() - 1] + guest.after() - guest.index));
        let moved = |index: u32| match index {
            NONE => NONE,
            _ => index + added[guests.partition_point(|(host, _)| *host < index)],
        };
        let (mut builder, mut guests_left) = (TreeBuilder::new(&self.grammar, &self.source), guests.iter().peekable());
        let Tree { entries, adopted, .. } = &mut builder.tree;
        entries.clear();
        entries.reserve_exact(self.entries.len() + added[guests.len()] as usize);
        for (index, entry) in (0..).zip(&self.entries) {
            let (parent, previous, after) = (moved(entry.parent), moved(entry.previous), moved(entry.after));
            entries.push(Entry { parent, previous, after, ..*entry });
            let mut sibling = NONE;
            while let Some((_, guest)) = guests_left.next_if(|(host, _)| *host == index) {
                let first = entries.len() as u32;
                let shifted = |it: u32| if it == NONE { NONE } else { (it + first).saturating_sub(guest.index) };
                entries.extend(other.entries[guest.index as usize..guest.after() as usize].iter().map(|it| Entry {
                    parent: shifted(it.parent),
                    previous: shifted(it.previous),
                    after: shifted(it.after),
                    ..*it
                }));
                (entries[first as usize].parent, entries[first as usize].previous) = (moved(index), sibling);
                adopted.push(first..entries.len() as u32);
                sibling = first;
            }
        }
        Tree { has_error: self.has_error, too_deep: self.too_deep, hidden: self.hidden.clone(), ..builder.finish() }
    }

    /// Roughly the memory that it takes with its facts, and without its source.
    pub fn bytes(&self) -> usize {
        self.entries.len() * size_of::<Entry>() * 3 / 2
    }

    fn kind_has_field(&self, kind: u16, field: &str) -> bool {
        let large = self.root().descendants().filter(|node| node.after() - node.index > LARGE_NODE);
        let fields = large.flat_map(|node| node.children().map(move |child| (node.kind_id(), child.field_name())));
        let known: &FxHashSet<(u16, &str)> = self.large_fields.get_or_init(|| fields.collect());
        known.contains(&(kind, field))
    }

    pub(super) fn hidden(&self) -> &[Span] {
        &self.hidden
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }
}

/// Joins parsed pieces of one source, in source order, under one root.
pub(crate) struct TreeBuilder {
    tree: Tree,
    last_child: u32,
    /// The nodes that [`TreeBuilder::open`] has begun, innermost last. `NONE` is one that lies too deep.
    open: Vec<u32>,
}

impl TreeBuilder {
    pub fn new(grammar: &Arc<Grammar>, source: &Arc<Source>) -> TreeBuilder {
        let span = Span::from(0..source.text().len());
        let root = Entry { kind: ERROR_KIND, field: 0, span, parent: NONE, previous: NONE, after: 1 };
        let tree = Tree {
            grammar: grammar.clone(),
            source: source.clone(),
            entries: vec![root],
            omissions: Omissions::default(),
            adopted: Vec::new(),
            top_level: Vec::new(),
            hidden: Vec::new(),
            has_error: false,
            too_deep: false,
            facts: OnceLock::new(),
            large_fields: OnceLock::new(),
        };
        TreeBuilder { tree, last_child: NONE, open: Vec::new() }
    }

    /// For a tree that is built node by node, whose root is of `kind`.
    pub fn with_root(mut self, kind: u16) -> TreeBuilder {
        self.tree.entries[0].kind = kind;
        self
    }

    /// Begins a node, which holds all that is added until it is closed. Nodes must come in source order.
    pub fn open(&mut self, kind: u16, field: u16, start: u32) {
        if self.open.len() >= MAX_DEPTH {
            self.tree.too_deep = true;
            return self.open.push(NONE);
        }
        let (index, parent) = (self.tree.entries.len() as u32, self.open.last().copied().unwrap_or(0));
        let (span, previous) = (Span { start, end: start }, std::mem::replace(&mut self.last_child, NONE));
        self.tree.entries.push(Entry { kind, field, span, parent, previous, after: index + 1 });
        self.open.push(index);
    }

    pub fn close(&mut self, end: u32) {
        let (Some(index), after) = (self.open.pop(), self.tree.entries.len() as u32) else { return };
        if let Some(entry) = self.tree.entries.get_mut(index as usize) {
            (entry.after, entry.span.end, self.last_child) = (after, end.max(entry.span.start), index);
        }
    }

    /// Adds the top-level nodes of `piece`, which was parsed from the source's text at `span`.
    /// Text added after that to repair it gives empty nodes, which are never tokens.
    pub fn append(&mut self, piece: &tree_sitter::Tree, span: Span) {
        let root = piece.root_node();
        self.tree.has_error |= root.has_error();
        self.tree.entries.reserve(root.descendant_count());
        let mut cursor = root.walk();
        // A piece that is wholly an error stays one node, under a root of the ordinary kind.
        if root.is_error() {
            let empty = self.tree.grammar.parse("");
            self.tree.entries[0].kind = empty.map_or(ERROR_KIND, |empty| empty.root_node().kind_id());
        } else {
            self.tree.entries[0].kind = root.kind_id();
            if !cursor.goto_first_child() {
                return;
            }
        }
        // Counting children spares the cursor its failing moves, which cost as much as the others.
        let (mut parent, mut to_come) = (0, if root.is_error() { 0 } else { root.child_count() - 1 });
        let mut outer = Vec::new();
        loop {
            let node = cursor.node();
            let (index, children) = (self.push(node, cursor.field_id(), parent, span), node.child_count());
            self.tree.too_deep |= children > 0 && outer.len() >= MAX_DEPTH;
            if children > 0 && outer.len() < MAX_DEPTH && cursor.goto_first_child() {
                outer.push(to_come);
                (parent, to_come, self.last_child) = (index, children - 1, NONE);
                continue;
            }
            while to_come == 0 || !cursor.goto_next_sibling() {
                let Some(siblings) = outer.pop() else { return };
                cursor.goto_parent();
                let after = self.tree.entries.len() as u32;
                let closed = &mut self.tree.entries[parent as usize];
                closed.after = after;
                (self.last_child, parent, to_come) = (parent, closed.parent, siblings);
            }
            to_come -= 1;
        }
    }

    /// Adds the top-level nodes of `piece`, moved `offset` bytes further on.
    pub fn append_tree(&mut self, piece: &Tree, offset: u32) {
        let (shift, before) = (self.tree.entries.len() as u32 - 1, self.last_child);
        self.tree.entries[0].kind = piece.entries[0].kind;
        self.tree.entries.extend(piece.entries[1..].iter().map(|entry| Entry {
            span: Span { start: entry.span.start + offset, end: entry.span.end + offset },
            parent: if entry.parent == 0 { 0 } else { entry.parent + shift },
            previous: match (entry.previous, entry.parent) {
                (NONE, 0) => before,
                (NONE, _) => NONE,
                (previous, _) => previous + shift,
            },
            after: entry.after + shift,
            ..*entry
        }));
        self.last_child = piece.top_level.last().map_or(before, |last| last + shift);
        self.tree.has_error |= piece.has_error;
        self.tree.too_deep |= piece.too_deep;
    }

    /// Records that the pieces were repaired, so the source itself does not parse.
    pub fn mark_error(&mut self) {
        self.tree.has_error = true;
    }

    /// Records a name that recovery left out of the tree, so that a search for it says that it is incomplete.
    pub fn mark_hidden(&mut self, name: Span) {
        self.tree.has_error = true;
        self.tree.hidden.push(name);
    }

    pub fn finish(mut self) -> Tree {
        self.tree.entries[0].after = self.tree.entries.len() as u32;
        self.tree.entries.shrink_to_fit();
        self.tree.top_level = self.tree.root().children().map(Node::index).collect();
        self.tree
    }

    fn push(&mut self, node: tree_sitter::Node<'_>, field: Option<NonZeroU16>, parent: u32, piece: Span) -> u32 {
        let place = |offset: usize| piece.end.min(piece.start + offset as u32);
        let index = self.tree.entries.len() as u32;
        self.tree.entries.push(Entry {
            kind: node.kind_id(),
            field: field.map_or(0, NonZeroU16::get),
            span: Span { start: place(node.start_byte()), end: place(node.end_byte()) },
            parent,
            previous: self.last_child,
            after: index + 1,
        });
        self.last_child = index;
        index
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    tree: &'a Tree,
    index: u32,
}

impl<'a> Node<'a> {
    pub fn tree(self) -> &'a Tree {
        self.tree
    }

    /// The node's place in preorder.
    pub fn index(self) -> u32 {
        self.index
    }

    #[inline]
    pub fn kind(self) -> &'static str {
        self.known_kind().map_or("ERROR", |kind| kind.0)
    }

    #[inline]
    pub fn is_named(self) -> bool {
        self.known_kind().is_none_or(|kind| kind.1)
    }

    /// Whether it was parsed apart, from within a token.
    pub fn is_adopted(self) -> bool {
        let runs = &self.tree.adopted;
        runs.get(runs.partition_point(|run| run.end <= self.index)).is_some_and(|run| run.contains(&self.index))
    }

    pub fn is_error(self) -> bool {
        self.kind_id() == ERROR_KIND
    }

    /// The field that this node fills in its parent, or `""`.
    #[inline]
    pub fn field_name(self) -> &'static str {
        self.tree.grammar.fields.get(self.field_id() as usize).copied().unwrap_or("")
    }

    pub fn span(self) -> Span {
        self.entry().span
    }

    pub fn text(self) -> &'a str {
        self.tree.source.slice(self.span())
    }

    pub fn parent(self) -> Option<Node<'a>> {
        self.at(self.entry().parent)
    }

    pub fn parent_kind(self) -> &'static str {
        self.parent().map_or("", Node::kind)
    }

    pub fn ancestors(self) -> impl Iterator<Item = Node<'a>> {
        std::iter::successors(self.parent(), |node| node.parent())
    }

    /// The child of the root that this node is or is in.
    pub fn top_level(self) -> Option<Node<'a>> {
        let after = self.tree.top_level.partition_point(|&index| index <= self.index);
        Some(self.tree.node(self.tree.top_level[after.checked_sub(1)?]))
    }

    pub fn first_child(self) -> Option<Node<'a>> {
        (self.index + 1 < self.entry().after).then(|| self.tree.node(self.index + 1))
    }

    pub fn next_sibling(self) -> Option<Node<'a>> {
        let after = self.entry().after;
        (after < self.parent()?.entry().after).then(|| self.tree.node(after))
    }

    pub fn children(self) -> impl Iterator<Item = Node<'a>> {
        self.children_from(self.index + 1)
    }

    /// The children from the one with this index on.
    pub(super) fn children_from(self, mut next: u32) -> impl Iterator<Item = Node<'a>> {
        let entries = &self.tree.entries[..self.entry().after as usize];
        std::iter::from_fn(move || {
            let after = entries.get(next as usize)?.after;
            Some(self.tree.node(std::mem::replace(&mut next, after)))
        })
    }

    /// The index after this node's last descendant.
    pub(super) fn after(self) -> u32 {
        self.entry().after
    }

    /// The named children, comments included.
    pub fn named_children(self) -> impl Iterator<Item = Node<'a>> {
        self.children().filter(|child| child.is_named())
    }

    /// The children in `field`.
    pub fn fields(self, field: &str) -> impl Iterator<Item = Node<'a>> {
        // A long block has no fields, and is asked for one by each token in it.
        let is_hopeless = self.after() - self.index > LARGE_NODE && !self.tree.kind_has_field(self.kind_id(), field);
        let children = self.children_from(if is_hopeless { self.after() } else { self.index + 1 });
        children.filter(move |child| child.field_id() != 0 && child.field_name() == field)
    }

    pub fn field(self, field: &str) -> Option<Node<'a>> {
        self.fields(field).next()
    }

    /// The siblings before this node, nearest first.
    pub fn preceding(self) -> impl Iterator<Item = Node<'a>> {
        let previous = |node: &Node<'a>| node.at(node.entry().previous);
        std::iter::successors(previous(&self), previous)
    }

    pub fn following(self) -> impl Iterator<Item = Node<'a>> {
        std::iter::successors(self.next_sibling(), |node| node.next_sibling())
    }

    /// This node and all below it, in preorder.
    pub fn descendants(self) -> impl DoubleEndedIterator<Item = Node<'a>> {
        (self.index..self.entry().after).map(move |index| self.tree.node(index))
    }

    /// The same without the nodes that `is_closed`, and all below them.
    pub fn descendants_outside(self, is_closed: impl Fn(Node<'a>) -> bool) -> impl Iterator<Item = Node<'a>> {
        let mut next = self.index;
        std::iter::from_fn(move || {
            while next < self.after() && is_closed(self.tree.node(next)) {
                next = self.tree.node(next).after();
            }
            next += 1;
            (next <= self.after()).then(|| self.tree.node(next - 1))
        })
    }

    pub(super) fn kind_id(self) -> u16 {
        self.entry().kind
    }

    pub(super) fn field_id(self) -> u16 {
        self.entry().field
    }

    #[inline]
    fn known_kind(self) -> Option<&'a (&'static str, bool)> {
        let known = self.tree.grammar.kinds.get(self.kind_id() as usize);
        if known.is_none() && self.kind_id() == OMITTED_KIND {
            self.tree.raise_alarm();
        }
        known
    }

    fn at(self, index: u32) -> Option<Node<'a>> {
        (index != NONE).then(|| self.tree.node(index))
    }

    fn entry(self) -> &'a Entry {
        &self.tree.entries[self.index as usize]
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl std::fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "({} {:?})", self.kind(), self.span().range())
    }
}
