//! The resolver, as the languages' refactoring hooks see it.

use std::path::Path;
use std::sync::Arc;

use super::{Resolver, Search};
use crate::graph::{Definition, FileGraph, Reference};
use crate::source::{FileId, Source};
use crate::traits::{Bearers, Bindings, Inspect, Notes, Part, Scope, Tie};
use crate::workspace::Filter;

impl Inspect for Resolver {
    fn root(&self) -> &Path {
        self.workspace.root()
    }

    fn prepare_graphs(&mut self, files: &[FileId]) {
        files.chunks(512).for_each(|batch| drop(self.workspace.graphs(batch, Filter::All)));
    }

    fn prepare_types(&mut self, files: &[FileId]) {
        self.prepare_trees(files.to_vec());
    }

    fn notes(&mut self, files: &[FileId], take: fn(&str, &Source) -> Notes) -> Vec<(FileId, Arc<Notes>)> {
        self.workspace.notes(files, take)
    }

    fn bearers(&mut self, members: &[Definition], max_files: usize) -> Option<Bearers> {
        self.bearers_of(members, max_files)
    }

    fn ties(&mut self, part: Part, name: &str, bearers: &Bearers) -> Vec<Tie> {
        self.tied_members(part, name, bearers)
    }

    fn computed_keys(&mut self, part: Part, name: &str, bearers: &Bearers) -> Vec<Tie> {
        self.with_typing(part.0, |typing, this| typing.computed_keys(this, part, name, bearers)).unwrap_or_default()
    }

    fn dependencies_mention(&mut self, file: FileId, name: &str) -> bool {
        let (files, language) = (self.files_like(file), self.workspace.language_id(file));
        let sources: Vec<Arc<str>> = files.iter().map(|&it| self.path(it)).collect();
        let unsaved: Vec<_> =
            files.iter().filter_map(|&it| Some((self.path(it), self.workspace.overlay(it)?.clone()))).collect();
        self.workspace.layout(language).dependencies_mention(&sources, &unsaved, name)
    }

    fn definitions_in(&mut self, files: &[FileId], name: &str) -> Vec<Definition> {
        let graphs = self.graphs_with(files, name);
        let named = graphs.iter().flat_map(|(file, graph)| Definition::named(*file, graph, name));
        named.filter(|it| self.stands(it)).collect()
    }

    fn meaning(&mut self, file: FileId, offset: u32) -> Vec<Definition> {
        self.subject_at(file, offset).unwrap_or_default().definitions
    }

    fn chain(&mut self, reference: &Reference) -> Vec<Definition> {
        let bound = self.bind(reference);
        if !bound.iter().any(Definition::is_alias) {
            return bound;
        }
        self.hops(bound, Definition::is_alias).into_iter().map(|hop| hop.definition).collect()
    }

    fn uses(&mut self, definition: &Definition) -> Vec<Reference> {
        let usages = self.all_usages(std::slice::from_ref(definition), Search::default());
        usages.into_iter().filter_map(|usage| usage.reference).collect()
    }
}

impl Resolver {
    /// Every file that can name one of `definitions`, which are of one language.
    pub(crate) fn files_that_see<'a>(&mut self, definitions: impl IntoIterator<Item = &'a Definition>) -> Vec<FileId> {
        let (mut files, mut project) = (Vec::new(), None);
        for definition in definitions {
            match self.workspace.language_of(definition.file()).clone().search_scope(self, definition) {
                Scope::Files(some) => files.extend(some),
                Scope::Project => project = Some(self.files_like(definition.file())),
            }
        }
        // The project's listing has no repeats, and can be long.
        if files.is_empty() {
            return project.unwrap_or_default().to_vec();
        }
        files.extend(project.iter().flat_map(|all| all.iter()));
        let mut seen = rustc_hash::FxHashSet::default();
        files.retain(|&file| seen.insert(file));
        files
    }

    pub(super) fn graphs_with(&mut self, files: &[FileId], name: &str) -> Vec<(FileId, Arc<FileGraph>)> {
        files.chunks(512).flat_map(|batch| self.workspace.graphs(batch, Filter::Names(&[name]))).collect()
    }
}
