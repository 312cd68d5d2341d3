//! From one file's text to its graph or its excerpt. It needs no workspace, so any thread can do it at any time.

use std::sync::Arc;

use super::{Progress, Workspace};
use crate::Warning;
use crate::graph::{Cut, FileGraph, MAX_DEPTH, Tree};
use crate::source::{FileId, LineCounts, Source};
use crate::store::{NameFilter, Packed, Record};
use crate::traits::{Language, Whereabouts};

/// With more names than this, little is left to omit.
pub(super) const MAX_NAMES: usize = 16;
/// An excerpt must spare this many bytes, and this share of its file. Else the whole graph, which serves every
/// later search too, is the better buy.
const WORTHWHILE: (usize, f32) = (2 << 10, 0.25);

#[derive(Clone)]
pub(super) struct Text<T = Arc<Source>> {
    pub source: T,
    pub content: u64,
    pub stamp: u64,
}

/// How excerpts are cut.
#[derive(Clone, PartialEq)]
pub(super) struct Cutting {
    /// The names that the query is after; `None` if it takes whole graphs only.
    pub sought: Option<Vec<String>>,
    pub worthwhile: (usize, f32),
}

impl Default for Cutting {
    fn default() -> Self {
        Cutting { sought: None, worthwhile: WORTHWHILE }
    }
}

pub(super) struct Builder<'a> {
    pub language: &'a dyn Language,
    pub file: Whereabouts<'a>,
    pub cutting: &'a Cutting,
    pub progress: &'a Progress,
}

impl Workspace {
    pub(super) fn builder(&self, file: FileId) -> Builder<'_> {
        let (language, file) = (&**self.language_of(file), self.whereabouts(file));
        Builder { language, file, cutting: &self.excerpts.cutting, progress: &self.progress }
    }
}

impl Builder<'_> {
    pub fn record(&self, text: &Text, may_cut: bool) -> Result<(Record, Tree), Warning> {
        let (Text { source, content, stamp }, path) = (text, self.file.path);
        let (graph, tree) = match may_cut.then(|| self.excerpt(source)).flatten() {
            Some(excerpt) => excerpt,
            None => {
                let (raw, tree) = self.language.graph(source, self.file).map_err(|it| Warning::gap(path, it))?;
                (FileGraph::reduce(raw, &tree), tree)
            }
        };
        self.progress.count_file();
        let (names, outward) = match defect(path, &graph) {
            _ if graph.is_excerpt() => (NameFilter::of_excerpt(), None),
            Some(_) => (NameFilter::any(), None),
            None if self.language.has_outward_references() => (NameFilter::new(&graph.names()), graph.outward()),
            None => (NameFilter::new(&graph.names()), None),
        };
        let (packed, lines) = (Packed::new(&graph, *content, source.text().len()), LineCounts::of(source.text()));
        let (path, content, stamp, graph) = (path.into(), *content, *stamp, Arc::new(graph));
        Ok((Record { path, content, stamp, names, lines, packed, outward, graph }, tree))
    }

    pub fn mentions(&self, text: &str, names: &[impl AsRef<str>]) -> bool {
        names.iter().any(|name| self.language.may_mention(self.file, text, name.as_ref()))
    }

    pub fn cut(&self, source: &Source) -> Option<Cut> {
        let (text, (least, share), sought) = (source.text(), self.cutting.worthwhile, self.cutting.sought.as_ref()?);
        let least = least.max((text.len() as f32 * share) as usize);
        let hooks = self.language.excerpts().filter(|_| text.len() > least && sought.len() <= MAX_NAMES)?;
        let cut = hooks.cut(self.file.path, text, &|part| self.mentions(part, sought));
        (cut.omitted.iter().map(|span| span.range().len()).sum::<usize>() >= least).then_some(cut)
    }

    /// `None` unless it parses cleanly, with each omission where the language expects it.
    pub fn parse_excerpt(&self, source: &Arc<Source>, cut: Cut) -> Option<Tree> {
        let hooks = self.language.excerpts()?;
        let short = Arc::new(Source::passing(cut.shorten(source.text(), hooks.filler())));
        let tree = self.language.tree(&short, self.file.path).ok().filter(|tree| !tree.has_error())?;
        let (mut tree, mut fillers) = (tree.restored(source, cut), Vec::new());
        for span in &tree.cut().omitted {
            let nodes =
                hooks.filler_nodes(tree.node_at(span.start)).filter(|all| all.iter().all(|it| it.span() == *span))?;
            fillers.extend(nodes.iter().map(|node| node.index()));
        }
        fillers.into_iter().for_each(|node| tree.mark_omitted(node));
        hooks.learn(&tree);
        Some(tree)
    }

    /// `None` if the file is better built whole.
    fn excerpt(&self, source: &Arc<Source>) -> Option<(FileGraph, Tree)> {
        let (tree, path) = (self.parse_excerpt(source, self.cut(source)?)?, self.file.path);
        let graph = FileGraph::reduce(self.language.rules(path).ok()?.execute(&tree, path), &tree);
        (!tree.is_wanting() && defect(path, &graph).is_none()).then_some((graph, tree))
    }
}

pub(super) fn defect(path: &str, graph: &FileGraph) -> Option<Warning> {
    let too_deep = graph.is_too_deep().then(|| format!("is nested deeper than the limit of {MAX_DEPTH} levels"));
    too_deep.as_deref().or(graph.rule_failure()).map(|defect| Warning::gap(path, defect))
}
