//! The wide end of the funnel: from names and their scopes to the graphs worth a look.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Funnel;
use crate::graph::{Definition, FileGraph, GraphId};
use crate::source::{FileId, word_offsets};
use crate::traits::Scope;
use crate::workspace::Filter;

/// Files are built this many at a time, which bounds both memory and the work done past an early stop.
const MAX_BATCH: usize = 512;

/// Other threads may build this far ahead of the search.
const AHEAD_BATCH: usize = 4 * MAX_BATCH;
/// A lean search takes stored graphs this many files at a time. To reuse their memory is quicker than to get more.
const LEAN_BATCH: usize = 32;

/// Names with the same scope, which share one pass over its files.
pub(super) struct SharedScope {
    files: Arc<[FileId]>,
    names: Vec<usize>,
}

impl Funnel<'_> {
    /// A name that lives in a fragment is searched there at once.
    pub(super) fn scopes(&mut self, names: Range<usize>) -> ControlFlow<(), Vec<SharedScope>> {
        let (mut scopes, mut known) = (Vec::new(), FxHashMap::default());
        for index in names {
            let definition = self.names[index].definition.clone();
            if self.names[index].is_covered {
                continue;
            }
            if definition.graph_id.is_fragment() {
                let stats = &mut self.resolver.workspace.stats;
                stats.files_in_scope = stats.files_in_scope.max(1);
                self.search_graph(definition.graph_id, &definition.graph, index)?;
                continue;
            }
            let language = self.resolver.workspace.language_of(definition.file()).clone();
            let files = match language.search_scope(self.resolver, &definition) {
                Scope::Files(files) => Some(files),
                Scope::Project => None,
            };
            self.names[index].is_covered = files.is_none() || language.scope_holds_imports();
            let key = (self.resolver.workspace.language_id(definition.file()), files);
            let scope = *known.entry(key).or_insert_with_key(|(_, files)| {
                scopes.push(SharedScope { files: self.files_of(&definition, files.as_deref()), names: Vec::new() });
                scopes.len() - 1
            });
            scopes[scope].names.push(index);
        }
        ControlFlow::Continue(scopes)
    }

    /// The scope's files. A dependency's own package is there for the aliases it may hold.
    fn files_of(&mut self, definition: &Definition, scope: Option<&[FileId]>) -> Arc<[FileId]> {
        let workspace = &mut self.resolver.workspace;
        let language = workspace.language_id(definition.file());
        let mut files = match scope {
            Some(files) => files.to_vec(),
            None => {
                let mut others =
                    if self.search.dependencies { workspace.dependency_files(language) } else { Vec::new() };
                others.extend(workspace.package_files(definition.file()));
                others.extend(self.search.also.filter(|&file| !workspace.in_project(file)));
                if others.is_empty() {
                    return workspace.project_files(language);
                }
                [&*workspace.project_files(language), &others].concat()
            }
        };
        files.sort_by_key(|&file| (!workspace.in_project(file), workspace.path(file)));
        files.dedup();
        files.into()
    }

    /// Calls `visit` with each graph of the scope that may hold one of its names, once for each name.
    pub(super) fn filter(
        &mut self,
        scope: &SharedScope,
        visit: impl Fn(&mut Self, GraphId, &Arc<FileGraph>, usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        // Where a name leads does not depend on which alias of that name is asked about.
        let mut seen = rustc_hash::FxHashSet::default();
        let named = scope.names.iter().map(|&index| (self.names[index].definition.name().to_owned(), index));
        let distinct: Vec<(String, usize)> = named.filter(|(word, _)| seen.insert(word.clone())).collect();
        let words: Vec<&str> = distinct.iter().map(|(word, _)| word.as_str()).collect();
        let files = self.resolver.workspace.shortlist(&scope.files, &words);
        let (mut wanted, mut others): (Vec<_>, Vec<_>) = files.iter().partition(|&&file| self.wants(file));
        let stats = &mut self.resolver.workspace.stats;
        stats.files_in_scope = stats.files_in_scope.max(wanted.len() as u64);
        if let [(_, name)] = distinct[..] {
            self.settle_outward(&mut wanted, name);
        }
        // Whether a provisional reference is a use depends on the uses of its alias, wherever they are.
        let is_provisional = scope.names.iter().any(|&index| self.names[index].provisional.is_some());
        others.retain(|_| is_provisional || !self.search.no_aliases);
        let for_others = if is_provisional { Filter::Names(&words) } else { Filter::Aliases(&words) };
        let (threads, builds_ahead) = (self.resolver.workspace.threads(), self.builds_ahead(&files));
        let most = if builds_ahead { AHEAD_BATCH } else { MAX_BATCH };
        for (mut files, filter) in [(wanted.as_slice(), Filter::Names(&words)), (others.as_slice(), for_others)] {
            let mut size = if self.search.expects_stop { threads } else { most };
            while !files.is_empty() {
                let usual = size.min(files.len());
                let few = usual.min(LEAN_BATCH);
                let borrowed = self.borrowable(&files[..few]);
                let (batch, rest) = files.split_at(if borrowed.is_some() { few } else { usual });
                files = rest;
                if self.resolver.workspace.is_cancelled() {
                    return ControlFlow::Break(());
                }
                let mut hits = 0;
                let runs = if builds_ahead {
                    self.resolver.workspace.build_ahead(batch, filter)
                } else {
                    vec![batch.to_vec()]
                };
                for run in runs.iter().flat_map(|run| run.chunks(MAX_BATCH)) {
                    let mut graphs = self.resolver.workspace.views(run, filter);
                    hits += graphs.len();
                    graphs.retain(|(_, graph)| !matches!(filter, Filter::Aliases(_)) || !graph.aliases().is_empty());
                    self.type_ahead(&graphs, &distinct);
                    for (id, graph) in graphs {
                        self.resolver.workspace.stats.files_with_text_hit += 1;
                        distinct.iter().try_for_each(|&(_, name)| visit(self, id, &graph, name))?;
                    }
                }
                size = most.min(if hits < threads { size * 2 } else { size + 1 });
                borrowed.into_iter().flatten().for_each(|file| self.resolver.workspace.shelve(file));
            }
        }
        ControlFlow::Continue(())
    }

    /// Where an evaluator has work for one thread, the others go on building.
    fn builds_ahead(&self, files: &[FileId]) -> bool {
        let workspace = &self.resolver.workspace;
        let Some(language) = files.first().map(|&first| workspace.language_id(first)) else { return false };
        !self.search.expects_stop
            && workspace.language(language).is_typed()
            && files.iter().all(|&file| workspace.language_id(file) == language)
    }

    /// If `files` make a lean batch, those whose graphs are to be dropped again.
    /// An evaluator would come back to them, and what is not built yet is better built in large batches.
    fn borrowable(&self, files: &[FileId]) -> Option<Vec<FileId>> {
        let workspace = &self.resolver.workspace;
        let is_stored = |&file: &FileId| workspace.is_indexed(file) && !workspace.language_of(file).is_typed();
        (self.search.lean && files.iter().all(is_stored))
            .then(|| files.iter().copied().filter(|&file| workspace.is_shelved(file)).collect())
    }

    fn type_ahead(&mut self, graphs: &[(GraphId, Arc<FileGraph>)], names: &[(String, usize)]) {
        let is_typed = graphs.first().is_some_and(|(id, _)| self.resolver.workspace.language_of(id.file).is_typed());
        if is_typed && !self.search.expects_stop {
            let mut tokens = Vec::new();
            for (id, graph) in graphs {
                names.iter().for_each(|&(_, name)| tokens.extend(self.candidates(*id, graph, name)));
            }
            tokens.retain(|token| self.is_open(token));
            self.resolver.type_together(tokens);
        }
    }

    /// Searches each fragment that has the name where its file's stored graph has none.
    pub(super) fn search_fragments(&mut self, name: usize) -> ControlFlow<()> {
        let target = self.names[name].definition.clone();
        let language = self.resolver.workspace.language_of(target.file()).clone();
        let Some(fragments) = language.fragments().filter(|it| it.can_use(&target)) else {
            return ControlFlow::Continue(());
        };
        let mut files = self.files_of(&target, None).to_vec();
        files.retain(|&file| self.wants(file));
        for batch in files.chunks(MAX_BATCH) {
            for (&file, source) in batch.iter().zip(self.resolver.workspace.sources(batch)) {
                let (text, mut last) = (source.as_ref().map_or("", |source| source.text()), None);
                for offset in word_offsets(text, target.name()).filter(|&offset| fragments.may_be_use(text, offset)) {
                    let workspace = &mut self.resolver.workspace;
                    if workspace
                        .view_at(file, offset as u32)
                        .is_some_and(|(_, stored)| !stored.has_name_at(offset as u32))
                        && let Some((id, graph)) = workspace.fragment(file, offset as u32)
                        && last.replace(id) != Some(id)
                    {
                        self.search_graph(id, &graph, name)?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }
}
