//! Bounds the memory that texts, graphs and trees take.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{File, Workspace};
use crate::graph::{FileGraph, GraphId, Tree};
use crate::source::{FileId, Source, Span};

const MAX_BYTES: usize = 96 << 20;
const MAX_TREES: usize = 4;
const MAX_FRAGMENTS: usize = 64;

#[derive(Default)]
pub(super) struct Cache {
    bytes: usize,
    clock: u64,
    pub trees: VecDeque<(FileId, Arc<Tree>)>,
    /// The fragments of the file last asked about.
    pub fragment_spans: Option<(FileId, Arc<[Span]>)>,
    pub fragments: FxHashMap<GraphId, Arc<FileGraph>>,
}

impl Cache {
    pub fn forget(&mut self, id: FileId, file: &mut File) {
        self.bytes -= weight(file);
        (file.source, file.graph) = (None, None);
        self.trees.retain(|(owner, _)| *owner != id);
        self.fragment_spans.take_if(|(owner, _)| *owner == id);
        self.fragments.retain(|fragment, _| fragment.file != id);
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
        self.trees.truncate(MAX_TREES - 1);
        self.trees.push_front((file, tree));
    }
}

impl Workspace {
    pub(super) fn keep(&mut self, id: FileId, source: Option<Arc<Source>>, graph: Option<Arc<FileGraph>>) {
        let file = &mut self.files[id.index()];
        self.cache.bytes -= weight(file);
        file.source = source.filter(|_| file.overlay.is_none()).or(file.source.take());
        file.graph = graph.or(file.graph.take());
        self.cache.bytes += weight(file);
        self.cache.touch(file);
        if self.cache.bytes > MAX_BYTES {
            self.evict();
        }
    }

    /// Drops the least recently used quarter.
    fn evict(&mut self) {
        self.flush();
        let mut held: Vec<&mut File> =
            self.files.iter_mut().filter(|file| file.overlay.is_none() && weight(file) > 0).collect();
        held.sort_unstable_by_key(|file| file.last_used);
        for file in held {
            if self.cache.bytes <= MAX_BYTES / 4 * 3 {
                break;
            }
            self.cache.bytes -= weight(file);
            (file.source, file.graph) = (None, None);
        }
    }
}

fn weight(file: &File) -> usize {
    file.source.as_ref().map_or(0, |source| source.text().len())
        + file.graph.as_ref().map_or(0, |graph| graph.bytes().len())
}
