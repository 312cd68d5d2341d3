//! Handing a reference to its language's evaluator, where the graph leaves off.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::stacks::Place;
use super::{Resolver, place};
use crate::graph::{Definition, FileGraph, GraphId, Reference, Symbol};
use crate::source::FileId;
use crate::traits::{Tie, Typed, Typing, Widening};
use crate::workspace::{LanguageId, Unshared};

/// The answers kept within one query, since a search asks twice about each token that it sets aside.
const MAX_ANSWERS: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Typings {
    evaluators: FxHashMap<LanguageId, Unshared<Box<dyn Typing>>>,
    answers: FxHashMap<Place, Typed>,
    ties: FxHashMap<(FileId, Symbol), Vec<Tie>>,
    /// What aliases stand for by the graph alone, which is all that a running evaluator sees.
    finals: FxHashMap<Place, Vec<Definition>>,
    is_running: bool,
    /// A file changed while an evaluator ran.
    is_outdated: bool,
}

impl Typings {
    pub fn forget(&mut self) {
        *self = Typings { is_running: self.is_running, is_outdated: true, ..Typings::default() };
    }

    pub fn finish_query(&mut self) {
        (self.answers, self.ties, self.finals) = Default::default();
    }
}

impl Resolver {
    /// `None` if the graph has the last word.
    pub(super) fn typed(&mut self, reference: &Reference, bound: &[Definition]) -> Option<Typed> {
        let file = reference.file();
        if self.typings.is_running || !self.workspace.language_of(file).needs_types(reference, bound) {
            return None;
        }
        if let Some(known) = self.typings.answers.get(&place(reference)) {
            return Some(known.clone());
        }
        let mut typed = self.with_typing(file, |typing, this| typing.members(this, reference))?;
        self.drop_built_in(&mut typed.definitions);
        if self.typings.answers.len() >= MAX_ANSWERS {
            self.typings.answers.clear();
        }
        self.typings.answers.insert(place(reference), typed.clone());
        Some(typed)
    }

    /// Parses on all threads those of `graphs` that have a token of `names` which may be left to the types.
    pub(super) fn prepare_typing(&mut self, graphs: &[(GraphId, Arc<FileGraph>)], names: &[&str]) {
        let mut files = Vec::new();
        for (id, graph) in graphs {
            let language = self.workspace.language_of(id.file).clone();
            let mut tokens = names.iter().flat_map(|name| Reference::named(*id, graph, name));
            let is_open = |token: Reference| {
                language.needs_types(&token, &[]) && Some(self.bound(&token)).is_some_and(|it| language.needs_types(&token, &it))
            };
            files.extend((language.is_typed() && tokens.any(is_open)).then_some(id.file));
        }
        self.prepare_trees(files);
    }

    pub fn prepare_trees(&mut self, mut files: Vec<FileId>) {
        self.catch_up();
        files.retain(|&file| {
            let evaluator = self.typings.evaluators.get_mut(&self.workspace.language_id(file));
            !evaluator.is_some_and(|it| it.get().has_read(file))
        });
        self.workspace.prepare_trees(&files);
    }

    pub(super) fn tied_members(&mut self, file: FileId, name: &str) -> Vec<Tie> {
        let key = (file, Symbol::of(name));
        if let Some(known) = self.typings.ties.get(&key) {
            return known.clone();
        }
        let mut groups = self.with_typing(file, |typing, this| typing.ties(this, file, name)).unwrap_or_default();
        groups.iter_mut().for_each(|group| self.drop_built_in(&mut group.members));
        self.typings.ties.entry(key).or_insert(groups).clone()
    }

    /// The type that decides what `reference` means, if one does.
    pub fn receiver(&mut self, reference: &Reference) -> Option<String> {
        let bound = self.bound(reference);
        self.typed(reference, &bound)?;
        self.with_typing(reference.file(), |typing, this| typing.receiver(this, reference))?
    }

    pub(super) fn with_typing<T>(
        &mut self,
        file: FileId,
        work: impl Fn(&mut dyn Typing, &mut Self) -> T,
    ) -> Option<T> {
        // Each further round has one more file whole.
        loop {
            self.catch_up();
            let language = self.workspace.language_id(file);
            let kept = self.typings.evaluators.remove(&language);
            let mut evaluator = kept.or_else(|| self.workspace.language(language).typing().map(Unshared::new))?;
            self.typings.is_outdated = false;
            let result = self.by_graph(|this| work(&mut **evaluator.get(), this));
            let widening = evaluator.get().widen(self);
            if !self.typings.is_outdated && !matches!(widening, Widening::Failed) {
                self.typings.evaluators.insert(language, evaluator);
            }
            if matches!(widening, Widening::Needless) {
                return Some(result);
            }
        }
    }

    /// Runs `work` with no help from the types, and with what is built in.
    pub(super) fn by_graph<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        if std::mem::replace(&mut self.typings.is_running, true) {
            return work(self);
        }
        std::mem::swap(&mut self.finals, &mut self.typings.finals);
        let result = work(self);
        std::mem::swap(&mut self.finals, &mut self.typings.finals);
        self.typings.is_running = false;
        result
    }

    /// Only an evaluator sees what is in no file.
    pub(super) fn drop_built_in(&self, definitions: &mut Vec<Definition>) {
        definitions.retain(|definition| self.typings.is_running || !self.workspace.is_built_in(definition.file()));
    }
}
