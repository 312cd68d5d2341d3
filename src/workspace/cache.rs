//! Bounds the memory that texts, graphs and trees take.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{File, Workspace};
use crate::graph::{FileGraph, GraphId, Tree};
use crate::source::{FileId, Source, Span};

/// For texts and graphs, with those that a query holds itself.
const MAX_BYTES: usize = 48 << 20;
const MAX_TREES: usize = 256;
const MAX_TREE_BYTES: usize = 12 << 20;
const MAX_SPARE_BYTES: usize = 20 << 20;
/// A tree takes about this many times the memory of its text.
const TREE_TO_TEXT: usize = 10;
const MAX_FRAGMENTS: usize = 64;

#[derive(Default)]
pub(super) struct Cache {
    bytes: usize,
    /// What it may hold beyond the usual.
    extra_bytes: usize,
    /// What the last eviction of this query could not free.
    kept_bytes: usize,
    is_shrunk: bool,
    clock: u64,
    pub trees: VecDeque<(FileId, Arc<Tree>)>,
    /// Trees that no evaluator has taken yet.
    spares: FxHashMap<FileId, Tree>,
    spare_bytes: usize,
    /// The fragments of the file last asked about.
    pub fragment_spans: Option<(FileId, Arc<[Span]>)>,
    pub fragments: FxHashMap<GraphId, Arc<FileGraph>>,
}

impl Cache {
    pub fn forget(&mut self, id: FileId, file: &mut File) {
        self.bytes -= weight(file);
        (file.source, file.graph, file.excerpt, file.is_outgrown, file.notes) = Default::default();
        self.take_spare(id);
        self.trees.retain(|(owner, _)| *owner != id);
        self.fragment_spans.take_if(|(owner, _)| *owner == id);
        self.fragments.retain(|fragment, _| fragment.file != id);
    }

    pub fn has_spare(&self, file: FileId) -> bool {
        self.spares.contains_key(&file) || self.trees.iter().any(|(owner, _)| *owner == file)
    }

    /// One of the last few asked for, unless it is still in use.
    pub fn take_tree(&mut self, file: FileId) -> Option<Tree> {
        let at = self.trees.iter().position(|(owner, tree)| *owner == file && Arc::strong_count(tree) == 1)?;
        Arc::into_inner(self.trees.remove(at)?.1)
    }

    pub fn take_spare(&mut self, file: FileId) -> Option<Tree> {
        self.spares.remove(&file).inspect(|tree| self.spare_bytes -= tree.bytes())
    }

    pub fn keep_spare(&mut self, file: FileId, tree: Option<Tree>) {
        self.take_spare(file);
        self.spare_bytes += tree.as_ref().map_or(0, Tree::bytes);
        self.spares.extend(Some(file).zip(tree));
    }

    pub fn finish_query(&mut self) {
        (self.spares, self.spare_bytes, self.kept_bytes, self.is_shrunk) = Default::default();
        self.trees.truncate(4);
    }

    fn limit(&self) -> usize {
        if self.is_shrunk { MAX_BYTES / 4 } else { MAX_BYTES + self.extra_bytes }
    }

    pub fn touch(&mut self, file: &mut File) {
        self.clock += 1;
        file.last_used = self.clock;
    }

    pub fn keep_fragment(&mut self, id: GraphId, graph: Arc<FileGraph>) {
        if self.fragments.len() >= MAX_FRAGMENTS {
            self.fragments.clear();
        }
        self.fragments.insert(id, graph);
    }

    pub fn keep_tree(&mut self, file: FileId, tree: Arc<Tree>) {
        // The last one stays however large it is, for one who goes back and forth between two files.
        let totals = self.trees.iter().scan(tree.bytes(), |total, (_, tree)| {
            *total += tree.bytes();
            Some(*total)
        });
        self.trees.truncate(totals.take_while(|&total| total < MAX_TREE_BYTES).count().clamp(1, MAX_TREES - 1));
        self.trees.push_front((file, tree));
    }
}

impl Workspace {
    /// For a workspace that lives long enough to be asked about the same files again.
    pub fn enlarge_cache(&mut self, bytes: usize) {
        self.cache.extra_bytes = bytes;
    }

    /// For the rest of a query that takes each file in turn, and seldom comes back to one.
    pub fn shrink_cache(&mut self) {
        self.cache.is_shrunk = true;
    }

    /// For how much more text trees can be kept. A search for a few names holds little else, and may keep more.
    pub(super) fn room_for_text(&self) -> usize {
        let most = if self.takes_excerpts() { 2 * MAX_SPARE_BYTES } else { MAX_SPARE_BYTES };
        most.saturating_sub(self.cache.spare_bytes) / TREE_TO_TEXT
    }

    /// Whether `source`, which someone has held on to, is still the file's text.
    pub fn is_current(&self, file: FileId, source: &Arc<Source>) -> bool {
        let entry = &self.files[file.index()];
        entry.overlay.as_ref().or(entry.source.as_ref()).is_some_and(|own| Arc::ptr_eq(own, source))
    }

    /// Whether its whole graph is in the index, and not in memory.
    pub fn is_shelved(&self, file: FileId) -> bool {
        self.is_indexed(file) && self.files[file.index()].graph.is_none()
    }

    /// Drops the graph of a file that was shelved, unless it is in use.
    pub fn shelve(&mut self, file: FileId) {
        let dropped = self.files[file.index()].graph.take_if(|it| Arc::strong_count(it) == 1);
        self.cache.bytes -= dropped.map_or(0, |graph| graph.bytes().len());
    }

    pub(super) fn keep(&mut self, id: FileId, source: Option<Arc<Source>>, graph: Option<Arc<FileGraph>>) {
        let file = &mut self.files[id.index()];
        self.cache.bytes -= weight(file);
        file.source = source.filter(|_| file.overlay.is_none()).or(file.source.take());
        // An excerpt stays while its text does, since it would not be cut the same way again.
        let kept = if graph.as_ref().is_some_and(|it| it.is_excerpt()) { &mut file.excerpt } else { &mut file.graph };
        *kept = graph.or(kept.take());
        self.cache.bytes += weight(file);
        self.cache.touch(file);
        if self.cache.bytes > self.cache.limit().max(self.cache.kept_bytes + MAX_BYTES / 4) {
            self.evict();
        }
    }

    /// Drops the least recently used quarter. To drop what is still in use would free nothing.
    fn evict(&mut self) {
        self.flush();
        let mut held: Vec<&mut File> =
            self.files.iter_mut().filter(|file| file.overlay.is_none() && weight(file) > 0).collect();
        held.sort_unstable_by_key(|file| file.last_used);
        for file in held {
            if self.cache.bytes <= self.cache.limit() / 4 * 3 {
                break;
            }
            self.cache.bytes -= weight(file);
            file.source.take_if(|it| Arc::strong_count(it) == 1);
            file.graph.take_if(|it| Arc::strong_count(it) == 1);
            self.cache.bytes += weight(file);
        }
        self.cache.kept_bytes = self.cache.bytes;
    }
}

fn weight(file: &File) -> usize {
    file.source.as_ref().map_or(0, |source| source.text().len())
        + file.graph.as_ref().map_or(0, |graph| graph.bytes().len())
}
