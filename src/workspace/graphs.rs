//! Graphs on demand: from memory, else from the index, else from the source.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::{File, Workspace, builder};
use crate::answer::milliseconds_since;
use crate::graph::{FileGraph, GraphId, Symbol};
use crate::source::{FileId, Span};
use crate::{Warning, store};

/// One thread reads this many stored graphs sooner than several do, which have to take turns.
const FEW_GRAPHS: usize = 32;

/// Which files are worth a graph.
#[derive(Clone, Copy)]
pub(crate) enum Filter<'a> {
    All,
    /// Those that may hold one of the names.
    Names(&'a [&'a str]),
    /// Those that may hold an alias of one of the names.
    Aliases(&'a [&'a str]),
    /// Those not yet in the index that may have a root path for any file to take.
    Globals,
}

impl<'a> Filter<'a> {
    pub(super) fn names(self) -> &'a [&'a str] {
        match self {
            Filter::Names(names) | Filter::Aliases(names) => names,
            Filter::All | Filter::Globals => &[],
        }
    }
}

type Graphs = Vec<(FileId, Arc<FileGraph>)>;

pub(super) fn in_order(files: &[FileId], graphs: impl Iterator<Item = (FileId, Arc<FileGraph>)>) -> Graphs {
    let mut by_file: FxHashMap<_, _> = graphs.collect();
    files.iter().filter_map(|file| by_file.remove_entry(file)).collect()
}

impl Workspace {
    pub fn graph(&mut self, id: impl Into<GraphId>) -> Option<Arc<FileGraph>> {
        let id = id.into();
        if id.is_fragment() {
            return self.fragment(id.file, id.fragment - 1).map(|(_, graph)| graph);
        }
        if id.is_excerpt() {
            return self.files[id.file.index()].excerpt.clone();
        }
        match &self.files[id.file.index()].graph {
            Some(graph) if !graph.is_too_deep() && graph.rule_failure().is_none() => Some(graph.clone()),
            _ => self.graphs(&[id.file], Filter::All).pop().map(|(_, graph)| graph),
        }
    }

    /// The graphs of those `files` that pass `filter`, in the same order.
    pub fn graphs(&mut self, files: &[FileId], filter: Filter<'_>) -> Graphs {
        let names: Vec<Symbol> = filter.names().iter().map(|name| Symbol::of(name)).collect();
        let passes =
            |holds: &dyn Fn(Symbol) -> bool| matches!(filter, Filter::All) || names.iter().any(|&name| holds(name));
        let is_wanted = |entry: &File| {
            entry.exists() && entry.fresh_row().is_none_or(|row| passes(&|name| row.names.may_hold(name)))
        };
        let files: Vec<FileId> = files.iter().copied().filter(|file| is_wanted(&self.files[file.index()])).collect();
        let held = |file: &FileId| self.files[file.index()].graph.clone();
        let graphs: Vec<_> = files.iter().map(held).collect();
        let stored = files.iter().zip(&graphs).filter(|&(&file, held)| held.is_none() && self.is_indexed(file));
        let mut loaded = self.load(&stored.map(|(&file, _)| file).collect::<Vec<_>>());
        let (mut found, mut unbuilt) = (Vec::new(), Vec::new());
        for (&file, held) in files.iter().zip(graphs) {
            match held.or_else(|| loaded.remove(&file)) {
                Some(graph) if passes(&|name| graph.string(name).is_some()) || self.may_hide(file, &graph, filter) => {
                    self.cache.touch(&mut self.files[file.index()]);
                    found.push((file, graph));
                }
                Some(_) => {}
                None => unbuilt.push(file),
            }
        }
        if !unbuilt.is_empty() {
            found = in_order(&files, found.into_iter().chain(self.build(&unbuilt, filter, false)));
        }
        self.warn_of_defects(&found);
        found
    }

    pub(super) fn warn_of_defects(&mut self, graphs: &Graphs) {
        let defects: Vec<_> = graphs.iter().filter_map(|(file, graph)| self.defect(*file, graph)).collect();
        self.warnings.extend(defects);
    }

    /// Whether its whole graph is at hand.
    pub(super) fn is_built(&self, file: FileId) -> bool {
        self.is_indexed(file) || self.files[file.index()].graph.is_some()
    }

    pub fn fragment_spans(&mut self, file: FileId) -> Arc<[Span]> {
        if let Some((_, spans)) = self.cache.fragment_spans.as_ref().filter(|(owner, _)| *owner == file) {
            return spans.clone();
        }
        let (source, graph) = (self.source(file), self.view(file).map(|(_, graph)| graph));
        let both = source.zip(graph).zip(self.language_of(file).fragments());
        let spans = both.map(|((source, graph), fragments)| fragments.spans(&source, self.path(file), &graph));
        let spans: Arc<[Span]> = spans.unwrap_or_default().into();
        self.cache.fragment_spans = Some((file, spans.clone()));
        spans
    }

    /// The unstored graph of the fragment that holds `offset`.
    pub fn fragment(&mut self, file: FileId, offset: u32) -> Option<(GraphId, Arc<FileGraph>)> {
        let spans = self.fragment_spans(file);
        let span = *spans.get(spans.partition_point(|span| span.end <= offset)).filter(|span| span.contains(offset))?;
        let id = GraphId { file, fragment: span.start + 1 };
        if let Some(graph) = self.cache.fragments.get(&id) {
            return Some((id, graph.clone()));
        }
        let source = self.source(file)?;
        let fragments = self.language_of(file).fragments()?;
        let path = self.path(file);
        let tree = fragments.parse(&source, path, span);
        let graph = Arc::new(FileGraph::reduce(fragments.rules()?.execute(&tree, path), &tree));
        self.stats.forms_parsed += 1;
        self.warnings.extend(self.defect(file, &graph));
        self.cache.keep_fragment(id, graph.clone());
        Some((id, graph))
    }

    pub(super) fn defect(&self, file: FileId, graph: &FileGraph) -> Option<Warning> {
        builder::defect(self.path(file), graph)
    }

    /// Whether a defect may have kept from the graph a name that the text has.
    fn may_hide(&mut self, file: FileId, graph: &FileGraph, filter: Filter<'_>) -> bool {
        self.defect(file, graph).is_some() && self.source(file).is_some_and(|source| self.passes(file, &source, filter))
    }

    /// Reads the stored graphs of `files`. One thread at a time has the store, while the others unpack.
    pub(super) fn load(&mut self, files: &[FileId]) -> FxHashMap<FileId, Arc<FileGraph>> {
        if files.is_empty() {
            return FxHashMap::default();
        }
        let start = Instant::now();
        let graphs = self.lend_store(|this, store| {
            let store = Mutex::new(store);
            let read = |file: &FileId| {
                let Some(row) = this.files[file.index()].current_row() else { return Ok(None) };
                let packed = store.lock().unwrap_or_else(PoisonError::into_inner).graph(row.id)?;
                Ok(packed.and_then(|packed| packed.unpack(row.content)).map(Arc::new))
            };
            let graphs =
                if files.len() <= FEW_GRAPHS { files.iter().map(read).collect() } else { this.parallel(files, read) };
            graphs.into_iter().collect::<store::Result<Vec<_>>>()
        });
        self.stats.store_ms += milliseconds_since(start);
        for (&file, graph) in files.iter().zip(graphs.iter().flatten()) {
            match graph {
                Some(_) => self.keep(file, None, graph.clone()),
                None => self.files[file.index()].row = None,
            }
        }
        files.iter().zip(graphs.into_iter().flatten()).filter_map(|(&file, graph)| Some((file, graph?))).collect()
    }
}
