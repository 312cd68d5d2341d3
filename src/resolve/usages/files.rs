//! The wide end of the funnel: from names and their scopes to the graphs worth a look.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Funnel;
use crate::graph::Definition;
use crate::lang::Scope;
use crate::resolve::Resolver;
use crate::source::{FileId, word_offsets};
use crate::workspace::{Filter, Workspace};

/// Files are built this many at a time, which bounds both memory and the work done past an early stop.
const MAX_BATCH: usize = 512;

impl Funnel<'_> {
    pub(super) fn round(&mut self, resolver: &mut Resolver, round: std::ops::Range<usize>) -> ControlFlow<()> {
        // Names with the same scope share one pass over its files.
        let mut passes: Vec<(Arc<[FileId]>, Vec<usize>)> = Vec::new();
        let mut pass_of: FxHashMap<(usize, Option<Vec<FileId>>), usize> = FxHashMap::default();
        for index in round {
            if self.names[index].is_covered {
                continue;
            }
            let definition = self.names[index].definition.clone();
            if definition.graph_id.part != 0 {
                resolver.workspace.stats.files_in_scope = resolver.workspace.stats.files_in_scope.max(1);
                self.file(resolver, definition.graph_id, &definition.graph, index)?;
                continue;
            }
            let language = resolver.workspace.language_of(definition.file()).clone();
            let files = match language.search_scope(resolver, &definition) {
                Scope::Files(files) => Some(files),
                Scope::Project => None,
            };
            self.names[index].is_covered = files.is_none();
            let key = (resolver.workspace.language_id(definition.file()), files);
            let pass = *pass_of.entry(key).or_insert_with_key(|(_, files)| {
                passes.push((self.files_of(&mut resolver.workspace, &definition, files.as_deref()), Vec::new()));
                passes.len() - 1
            });
            passes[pass].1.push(index);
        }
        passes.into_iter().try_for_each(|(files, names)| self.pass(resolver, &files, &names))
    }

    /// The scope's files. A dependency's own package is there for the aliases it may hold.
    fn files_of(&self, workspace: &mut Workspace, definition: &Definition, scope: Option<&[FileId]>) -> Arc<[FileId]> {
        let language = workspace.language_id(definition.file());
        let mut files = match scope {
            Some(files) => files.to_vec(),
            None => {
                let mut others = match self.search.dependencies {
                    true => workspace.dependency_files(language),
                    false => Vec::new(),
                };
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

    fn pass(&mut self, resolver: &mut Resolver, files: &[FileId], indices: &[usize]) -> ControlFlow<()> {
        let definitions: Vec<Definition> = indices.iter().map(|&index| self.names[index].definition.clone()).collect();
        let mut names: Vec<&str> = definitions.iter().map(|definition| definition.name()).collect();
        names.sort_unstable();
        names.dedup();
        let (wanted, others): (Vec<_>, Vec<_>) =
            files.iter().partition(|&&file| self.wants(&mut resolver.workspace, file));
        let stats = &mut resolver.workspace.stats;
        stats.files_in_scope = stats.files_in_scope.max(wanted.len() as u64);
        // Whether a lead is a use depends on the uses of its alias, wherever in the project they are.
        let has_lead = indices.iter().any(|&index| self.names[index].lead.is_some());
        let others = if self.search.no_aliases && !has_lead { Vec::new() } else { others };
        let for_others = if has_lead { Filter::Names(&names) } else { Filter::Aliases(&names) };
        for (mut files, filter) in [(wanted.as_slice(), Filter::Names(&names)), (others.as_slice(), for_others)] {
            let mut size = if self.search.expects_stop { resolver.workspace.threads() } else { MAX_BATCH };
            while let Some(batch) = files.split_off(..size.min(files.len())).filter(|batch| !batch.is_empty()) {
                if resolver.workspace.is_cancelled() {
                    return ControlFlow::Break(());
                }
                let graphs = resolver.workspace.graphs(batch, filter);
                size = MAX_BATCH.min(if graphs.len() < resolver.workspace.threads() { size * 2 } else { size + 1 });
                for (file, graph) in graphs {
                    if matches!(filter, Filter::Aliases(_)) && graph.aliases().is_empty() {
                        continue;
                    }
                    resolver.workspace.stats.files_with_text_hit += 1;
                    // Where a name leads does not depend on which alias of that name is asked about.
                    let mut seen = FxHashSet::default();
                    for (&index, _) in
                        indices.iter().zip(&definitions).filter(|(_, definition)| seen.insert(definition.name()))
                    {
                        self.file(resolver, file.into(), &graph, index)?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Searches the unstored parts of every file whose text has the name.
    pub(super) fn search_parts(&mut self, resolver: &mut Resolver, target: &Definition) -> ControlFlow<()> {
        let Some(index) = self.names.iter().position(|name| name.definition.identity() == target.identity()) else {
            return ControlFlow::Continue(());
        };
        let mut files = self.files_of(&mut resolver.workspace, target, None).to_vec();
        files.retain(|&file| self.wants(&mut resolver.workspace, file));
        for batch in files.chunks(MAX_BATCH) {
            for (&file, source) in batch.iter().zip(resolver.workspace.sources(batch)) {
                let (mut last, mut stored) = (None, None);
                for offset in source.iter().flat_map(|source| word_offsets(source.text(), target.name())) {
                    let language = resolver.workspace.language_of(file);
                    if !source.as_ref().is_some_and(|source| language.may_be_part_name(source.text(), offset))
                        || (stored.get_or_insert_with(|| resolver.workspace.graph(file)).as_ref())
                            .is_some_and(|stored| stored.has_name_at(offset as u32))
                    {
                        continue;
                    }
                    let Some((id, graph)) = resolver.workspace.part(file, offset as u32) else { continue };
                    if last.replace(id) != Some(id) {
                        self.file(resolver, id, &graph, index)?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }
}
