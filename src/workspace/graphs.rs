//! Graphs on demand: from memory, else from the index, else from the source.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Workspace;
use crate::Warning;
use crate::graph::{FileGraph, GraphId, MAX_DEPTH, Symbol, Tree};
use crate::source::{FileId, Span};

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

impl Workspace {
    pub fn graph(&mut self, id: impl Into<GraphId>) -> Option<Arc<FileGraph>> {
        let id = id.into();
        if id.is_fragment() {
            return self.fragment(id.file, id.fragment - 1).map(|(_, graph)| graph);
        }
        match &self.files[id.file.index()].graph {
            Some(graph) if !graph.is_too_deep() && graph.rule_failure().is_none() => Some(graph.clone()),
            _ => self.graphs(&[id.file], Filter::All).pop().map(|(_, graph)| graph),
        }
    }

    /// The graphs of those `files` that pass `filter`, in the same order.
    pub fn graphs(&mut self, files: &[FileId], filter: Filter<'_>) -> Vec<(FileId, Arc<FileGraph>)> {
        let names: Vec<Symbol> = match filter {
            Filter::Names(names) | Filter::Aliases(names) => names.iter().map(|name| Symbol::of(name)).collect(),
            Filter::All | Filter::Globals => Vec::new(),
        };
        let passes =
            |holds: &dyn Fn(Symbol) -> bool| matches!(filter, Filter::All) || names.iter().any(|&name| holds(name));
        let (mut found, mut unbuilt) = (Vec::new(), Vec::new());
        for &file in files {
            let entry = &mut self.files[file.index()];
            let row = entry.fresh_row();
            if row.is_some_and(|row| !passes(&|name| row.names.may_hold(name))) || !entry.exists() {
                continue;
            }
            match entry.graph.clone().or_else(|| self.load(file)) {
                Some(graph) if passes(&|name| graph.string(name).is_some()) || self.may_hide(file, &graph, filter) => {
                    self.cache.touch(&mut self.files[file.index()]);
                    found.push((file, graph));
                }
                Some(_) => {}
                None => unbuilt.push(file),
            }
        }
        if !unbuilt.is_empty() {
            let mut by_file: FxHashMap<_, _> = found.into_iter().chain(self.build(&unbuilt, filter)).collect();
            found = files.iter().filter_map(|file| by_file.remove_entry(file)).collect();
        }
        let defects: Vec<_> = found.iter().filter_map(|(file, graph)| self.defect(*file, graph)).collect();
        self.warnings.extend(defects);
        found
    }

    /// The file's syntax tree, parsed anew unless it was among the last few asked for.
    pub fn tree(&mut self, file: FileId) -> Option<Arc<Tree>> {
        if let Some((_, tree)) = self.cache.trees.iter().find(|(owner, _)| *owner == file) {
            return Some(tree.clone());
        }
        let source = self.source(file)?;
        let tree = Arc::new(self.language_of(file).tree(&source, self.path(file)).ok()?);
        self.cache.keep_tree(file, tree.clone());
        Some(tree)
    }

    pub fn fragment_spans(&mut self, file: FileId) -> Arc<[Span]> {
        if let Some((_, spans)) = self.cache.fragment_spans.as_ref().filter(|(owner, _)| *owner == file) {
            return spans.clone();
        }
        let (source, graph) = (self.source(file), self.graph(file));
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
        let too_deep = graph.is_too_deep().then(|| format!("is nested deeper than the limit of {MAX_DEPTH} levels"));
        too_deep.as_deref().or(graph.rule_failure()).map(|defect| Warning::gap(self.path(file), defect))
    }

    /// Whether a defect may have kept from the graph a name that the text has.
    fn may_hide(&mut self, file: FileId, graph: &FileGraph, filter: Filter<'_>) -> bool {
        self.defect(file, graph).is_some() && self.source(file).is_some_and(|source| self.passes(file, &source, filter))
    }

    fn load(&mut self, file: FileId) -> Option<Arc<FileGraph>> {
        let (id, content) = self.files[file.index()].fresh_row().map(|row| (row.id, row.content))?;
        let graph = self.with_store(|store| store.graph(id, content)).flatten().map(Arc::new);
        match &graph {
            Some(_) => self.keep(file, None, graph.clone()),
            None => self.files[file.index()].row = None,
        }
        graph
    }
}
