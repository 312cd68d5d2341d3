//! Excerpts: graphs and trees of only those parts of a file that a search for some names needs.
//!
//! A file has one excerpt at most, cut for the names in hand when it is first needed. Whatever needs more
//! gets the whole graph, which takes over from then on.

use std::sync::Arc;

use super::{Filter, Workspace};
use crate::graph::{Cut, FileGraph, GraphId, Tree, is_omitted};
use crate::source::{FileId, Source, Span};

/// With more names than this, little is left to omit.
const MAX_NAMES: usize = 16;

/// An excerpt must spare this many bytes, and this share of its file. Else the whole graph, which serves every
/// later search too, is the better buy.
const WORTHWHILE: (usize, f32) = (2 << 10, 0.25);

pub(super) struct Excerpts {
    /// The names that the query is after; `None` if it takes whole graphs only.
    sought: Option<Vec<String>>,
    /// What has been worked out may hold nodes of excerpts.
    are_in_use: bool,
    worthwhile: (usize, f32),
}

impl Default for Excerpts {
    fn default() -> Self {
        Excerpts { sought: None, are_in_use: false, worthwhile: WORTHWHILE }
    }
}

impl Workspace {
    /// Lets this query work on excerpts. It may then read no more of a graph than the tokens that it seeks or reaches.
    pub fn allow_excerpts(&mut self) {
        self.excerpts.sought.get_or_insert_default();
    }

    /// Cuts every file that can be cut, or none.
    #[cfg(test)]
    pub fn force_excerpts(&mut self, is_on: bool) {
        self.excerpts.worthwhile = (if is_on { 1 } else { usize::MAX }, 0.0);
    }

    #[cfg(test)]
    pub fn excerpt_count(&self) -> usize {
        self.files.iter().filter(|file| file.excerpt.is_some()).count()
    }

    /// Keeps `name` in the excerpts that are cut from now on.
    pub fn seek(&mut self, name: &str) {
        if let Some(sought) = self.excerpts.sought.as_mut().filter(|it| it.len() <= MAX_NAMES && !name.is_empty())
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
        self.excerpts.sought.is_some()
    }

    pub(super) fn finish_excerpts(&mut self) {
        self.excerpts.sought = None;
    }

    /// The tree of the file's excerpt. If it has a whole graph, any excerpt will do, so one is cut for the names in hand.
    pub(super) fn excerpt_tree(&self, file: FileId, source: &Arc<Source>) -> Option<Tree> {
        match &self.files[file.index()] {
            entry if entry.is_outgrown || !self.takes_excerpts() => None,
            entry if let Some(graph) = entry.excerpt.as_ref().filter(|_| !self.is_built(file)) => {
                self.parse_excerpt(file, source, Cut { omitted: graph.omitted().into(), withheld: Vec::new() })
            }
            _ => self.parse_excerpt(file, source, self.cut(file, source)?),
        }
    }

    /// `None` if the file is better built whole.
    pub(super) fn build_excerpt(&self, file: FileId, source: &Arc<Source>) -> Option<(FileGraph, Tree)> {
        let (tree, path) = (self.parse_excerpt(file, source, self.cut(file, source)?)?, self.path(file));
        let graph = FileGraph::reduce(self.language_of(file).rules(path).ok()?.execute(&tree, path), &tree);
        (!tree.is_wanting() && self.defect(file, &graph).is_none()).then_some((graph, tree))
    }

    fn may_cut(&self, file: FileId) -> bool {
        let entry = &self.files[file.index()];
        self.excerpts.sought.as_ref().is_some_and(|sought| sought.len() <= MAX_NAMES)
            && !(self.is_built(file) || entry.is_outgrown)
            && entry.exists()
            && self.language_of(file).excerpts().is_some()
    }

    fn has_excerpt(&self, file: FileId) -> bool {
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
            |this: &Self, source: &Source, span: Span| this.mentions(file, source.slice(span), filter.names());
        filter.names().is_empty()
            || self.source(file).is_some_and(|source| !excerpt.omitted().iter().any(|&it| is_needed(self, &source, it)))
    }

    fn mentions(&self, file: FileId, text: &str, names: &[impl AsRef<str>]) -> bool {
        names.iter().any(|name| self.language_of(file).may_mention(self.whereabouts(file), text, name.as_ref()))
    }

    fn cut(&self, file: FileId, source: &Source) -> Option<Cut> {
        let (text, (least, share), sought) = (source.text(), self.excerpts.worthwhile, self.excerpts.sought.as_ref()?);
        let least = least.max((text.len() as f32 * share) as usize);
        let hooks = self.language_of(file).excerpts().filter(|_| text.len() > least && sought.len() <= MAX_NAMES)?;
        let cut = hooks.cut(self.path(file), text, &|part| self.mentions(file, part, sought));
        (cut.omitted.iter().map(|span| span.range().len()).sum::<usize>() >= least).then_some(cut)
    }

    /// `None` unless it parses cleanly, with each omission where the language expects it.
    fn parse_excerpt(&self, file: FileId, source: &Arc<Source>, cut: Cut) -> Option<Tree> {
        let (language, path) = (self.language_of(file), self.path(file));
        let hooks = language.excerpts()?;
        let short = Arc::new(Source::passing(cut.shorten(source.text(), hooks.filler())));
        let mut tree = language.tree(&short, path).ok().filter(|tree| !tree.has_error())?.restored(source, cut);
        let mut fillers = Vec::new();
        for span in &tree.cut().omitted {
            let nodes =
                hooks.filler_nodes(tree.node_at(span.start)).filter(|all| all.iter().all(|it| it.span() == *span))?;
            fillers.extend(nodes.iter().map(|node| node.index()));
        }
        fillers.into_iter().for_each(|node| tree.mark_omitted(node));
        hooks.learn(&tree);
        Some(tree)
    }
}
