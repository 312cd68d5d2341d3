//! Excerpts: graphs and trees of only those parts of a file that a search for some names needs.
//!
//! A file has one excerpt at most, cut for the names in hand when it is first needed. Whatever needs more
//! gets the whole graph, which takes over from then on.

use std::sync::Arc;

use super::builder::{Cutting, MAX_NAMES};
use super::{Filter, Workspace};
use crate::graph::{Cut, FileGraph, GraphId, Tree, is_omitted};
use crate::source::{FileId, Source, Span};

#[derive(Default)]
pub(super) struct Excerpts {
    pub cutting: Cutting,
    /// What has been worked out may hold nodes of excerpts.
    are_in_use: bool,
}

impl Workspace {
    /// Lets this query work on excerpts. It may then read no more of a graph than the tokens that it seeks or reaches.
    pub fn allow_excerpts(&mut self) {
        self.excerpts.cutting.sought.get_or_insert_default();
    }

    /// Cuts every file that can be cut, or none.
    #[cfg(test)]
    pub fn force_excerpts(&mut self, is_on: bool) {
        self.excerpts.cutting.worthwhile = (if is_on { 1 } else { usize::MAX }, 0.0);
    }

    #[cfg(test)]
    pub fn excerpt_count(&self) -> usize {
        self.files.iter().filter(|file| file.excerpt.is_some()).count()
    }

    /// Keeps `name` in the excerpts that are cut from now on.
    pub fn seek(&mut self, name: &str) {
        if let Some(sought) =
            self.excerpts.cutting.sought.as_mut().filter(|it| it.len() <= MAX_NAMES && !name.is_empty())
            && sought.iter().all(|known| known != name)
        {
            sought.push(name.into());
        }
    }

    /// As [`Workspace::graph`], but it may be an excerpt.
    pub fn view(&mut self, file: FileId) -> Option<(GraphId, Arc<FileGraph>)> {
        match &self.files[file.index()].excerpt {
            Some(excerpt) if self.excerpts.are_in_use && self.may_cut(file) => {
                Some((GraphId::of(file, excerpt), excerpt.clone()))
            }
            _ if self.may_cut(file) => self.views(&[file], Filter::All).pop(),
            _ => Some((file.into(), self.graph(file)?)),
        }
    }

    /// The same, with the token at `offset` in it.
    pub fn view_at(&mut self, file: FileId, offset: u32) -> Option<(GraphId, Arc<FileGraph>)> {
        let view = self.view(file).filter(|(_, graph)| !is_omitted(graph.omitted(), offset));
        view.or_else(|| Some((file.into(), self.graph(file)?)))
    }

    /// As [`Workspace::graphs`], but each may be an excerpt that has all the tokens of the filter's names.
    pub fn views(&mut self, files: &[FileId], filter: Filter<'_>) -> Vec<(GraphId, Arc<FileGraph>)> {
        filter.names().iter().for_each(|name| self.seek(name));
        let (cuttable, mut whole): (Vec<_>, Vec<_>) = files.iter().partition(|&&file| self.may_cut(file));
        let (known, new): (Vec<_>, Vec<_>) = cuttable.into_iter().partition(|&file| self.has_excerpt(file));
        let mut found = if new.is_empty() { Vec::new() } else { self.build(&new, filter, true) };
        for file in self.passing(&known, filter) {
            match self.excerpt(file).filter(|excerpt| self.suffices(file, excerpt, filter)) {
                Some(excerpt) => found.push((file, excerpt)),
                None => whole.push(file),
            }
        }
        self.warn_of_defects(&found);
        self.excerpts.are_in_use |= found.iter().any(|(_, graph)| graph.is_excerpt());
        let found = match (found.is_empty(), self.graphs(&whole, filter)) {
            (true, graphs) if known.is_empty() => graphs,
            (_, graphs) => super::graphs::in_order(files, found.into_iter().chain(graphs)),
        };
        found.into_iter().map(|(file, graph)| (GraphId::of(file, &graph), graph)).collect()
    }

    /// From now on, the file is taken whole.
    pub fn outgrow(&mut self, file: FileId) {
        self.files[file.index()].is_outgrown = true;
    }

    /// Whether what has been worked out must go, since it may rest on excerpts and this query takes none.
    pub(super) fn leaves_excerpts(&mut self) -> bool {
        !self.takes_excerpts() && std::mem::take(&mut self.excerpts.are_in_use)
    }

    pub(super) fn takes_excerpts(&self) -> bool {
        self.excerpts.cutting.sought.is_some()
    }

    pub(super) fn finish_excerpts(&mut self) {
        self.excerpts.cutting.sought = None;
    }

    /// The tree of the file's excerpt. If it has a whole graph, any excerpt will do, so one is cut for the names in hand.
    pub(super) fn excerpt_tree(&self, file: FileId, source: &Arc<Source>) -> Option<Tree> {
        let builder = self.builder(file);
        match &self.files[file.index()] {
            entry if entry.is_outgrown || !self.takes_excerpts() => None,
            entry if let Some(graph) = entry.excerpt.as_ref().filter(|_| !self.is_built(file)) => {
                builder.parse_excerpt(source, Cut { omitted: graph.omitted().into(), withheld: Vec::new() })
            }
            _ => builder.parse_excerpt(source, builder.cut(source)?),
        }
    }

    pub(super) fn may_cut(&self, file: FileId) -> bool {
        let entry = &self.files[file.index()];
        self.excerpts.cutting.sought.as_ref().is_some_and(|sought| sought.len() <= MAX_NAMES)
            && !(self.is_built(file) || entry.is_outgrown)
            && entry.exists()
            && self.language_of(file).excerpts().is_some()
    }

    pub(super) fn has_excerpt(&self, file: FileId) -> bool {
        let entry = &self.files[file.index()];
        entry.excerpt.is_some() || entry.current_row().is_some()
    }

    fn excerpt(&mut self, file: FileId) -> Option<Arc<FileGraph>> {
        if self.files[file.index()].excerpt.is_none() {
            self.load(&[file]);
        }
        self.files[file.index()].excerpt.clone()
    }

    fn suffices(&mut self, file: FileId, excerpt: &FileGraph, filter: Filter<'_>) -> bool {
        let is_needed =
            |this: &Self, source: &Source, span: Span| this.builder(file).mentions(source.slice(span), filter.names());
        filter.names().is_empty()
            || self.source(file).is_some_and(|source| !excerpt.omitted().iter().any(|&it| is_needed(self, &source, it)))
    }
}
