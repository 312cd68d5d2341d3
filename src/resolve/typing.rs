//! Handing a reference to its language's evaluator, where the graph leaves off.

use rustc_hash::FxHashMap;

use super::stacks::Place;
use super::{Resolver, place};
use crate::graph::{Definition, Reference, Symbol};
use crate::source::FileId;
use crate::traits::{Bearers, Part, Tie, Typed, Typing};
use crate::workspace::{Filter, LanguageId, Unshared, Workspace};

/// The answers kept within one query, since a search asks twice about each token that it sets aside.
const MAX_ANSWERS: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Typings {
    evaluators: FxHashMap<LanguageId, Unshared<Box<dyn Typing>>>,
    answers: FxHashMap<Place, Typed>,
    /// Those among the latest bearers.
    ties: FxHashMap<(Part, Symbol), Vec<Tie>>,
    /// What aliases stand for by the graph alone, which is all that a running evaluator sees.
    finals: FxHashMap<Place, Vec<Definition>>,
    is_running: bool,
    /// A file changed while an evaluator ran.
    is_outdated: bool,
}

impl Typings {
    /// Only the syntax of the files that have not changed is kept. To parse it takes longer than all the rest.
    pub fn forget(&mut self, workspace: &Workspace) {
        let renew = |(language, mut old): (LanguageId, Unshared<Box<dyn Typing>>)| {
            let (mut new, mut read) = (workspace.language(language).typing()?, old.get().trees().take_all());
            read.retain(|it| workspace.is_current(it.file, &it.source));
            new.trees().adopt(read);
            Some((language, Unshared::new(new)))
        };
        let evaluators = self.evaluators.drain().filter_map(renew).collect();
        *self = Typings { evaluators, is_running: self.is_running, is_outdated: true, ..Typings::default() };
    }

    pub fn forget_answers(&mut self) {
        self.answers = FxHashMap::default();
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
        let typed = self.with_typing(file, |typing, this| typing.members(this, reference))?;
        Some(self.keep_answer(reference, typed))
    }

    fn keep_answer(&mut self, reference: &Reference, mut typed: Typed) -> Typed {
        self.drop_built_in(&mut typed.definitions);
        if self.typings.answers.len() >= MAX_ANSWERS {
            self.typings.answers.clear();
        }
        self.typings.answers.insert(place(reference), typed.clone());
        typed
    }

    /// Works out those of `references`, all of one language, that are left to the types. An evaluator has one thread
    /// and mostly waits for files to be parsed, so it is run on all of them to learn which, and those are parsed together.
    pub fn type_together(&mut self, mut references: Vec<Reference>) {
        references.retain(|it| {
            let language = self.workspace.language_of(it.file()).clone();
            let is_open = language.needs_types(it, &[]) && !self.typings.answers.contains_key(&place(it));
            is_open && language.needs_types(it, &self.bound(it))
        });
        let mut files: Vec<FileId> = references.iter().map(|it| it.file()).collect();
        files.dedup();
        self.prepare_trees(files);
        while references.len() > 1 && references.len() < MAX_ANSWERS && !self.workspace.is_cancelled() {
            let mut wanted = Vec::new();
            references.retain(|it| match self.try_typing(it.file(), |typing, this| typing.members(this, it)) {
                Some(Err(file)) => {
                    wanted.push(file);
                    true
                }
                Some(Ok(typed)) => {
                    self.keep_answer(it, typed);
                    false
                }
                None => false,
            });
            wanted.sort_unstable();
            wanted.dedup();
            self.widen(&wanted);
        }
    }

    /// Frees their memory, but for that of the language to `keep`, for work that takes one language after another.
    pub fn drop_evaluators(&mut self, keep: Option<LanguageId>) {
        self.typings.evaluators.retain(|&own, _| Some(own) == keep);
    }

    fn widen(&mut self, files: &[FileId]) {
        files.iter().for_each(|&file| self.workspace.outgrow(file));
        self.workspace.graphs(files, Filter::All);
        self.workspace.prepare_trees(files);
        for &file in files {
            let language = self.workspace.language_id(file);
            if let Some(mut evaluator) = self.typings.evaluators.remove(&language)
                && (!evaluator.get().trees().has_read(file) || evaluator.get().trees().widen(self, file))
            {
                self.typings.evaluators.insert(language, evaluator);
            }
        }
    }

    pub fn prepare_trees(&mut self, mut files: Vec<FileId>) {
        self.catch_up();
        files.retain(|&file| {
            let evaluator = self.typings.evaluators.get_mut(&self.workspace.language_id(file));
            !evaluator.is_some_and(|it| it.get().trees().has_read(file))
        });
        self.workspace.prepare_trees(&files);
    }

    pub(super) fn bearers_of(&mut self, members: &[Definition], max_files: usize) -> Option<Bearers> {
        self.typings.ties.clear();
        self.with_typing(members[0].file(), |typing, this| typing.bearers(this, members, max_files))?
    }

    pub(super) fn tied_members(&mut self, part: Part, name: &str, bearers: &Bearers) -> Vec<Tie> {
        let key = (part, Symbol::of(name));
        if let Some(known) = self.typings.ties.get(&key) {
            return known.clone();
        }
        let mut ties =
            self.with_typing(part.0, |typing, this| typing.ties(this, part, name, bearers)).unwrap_or_default();
        ties.iter_mut().for_each(|tie| self.drop_built_in(&mut tie.members));
        self.typings.ties.entry(key).or_insert(ties).clone()
    }

    /// The type that decides what `reference` means, if one does.
    pub fn receiver(&mut self, reference: &Reference) -> Option<String> {
        let bound = self.bound(reference);
        self.typed(reference, &bound)?;
        self.with_typing(reference.file(), |typing, this| typing.receiver(this, reference))?
    }

    pub(super) fn with_typing<T>(&mut self, file: FileId, work: impl Fn(&mut dyn Typing, &mut Self) -> T) -> Option<T> {
        // Each further round has one more file whole.
        loop {
            match self.try_typing(file, &work)? {
                Ok(result) => return Some(result),
                Err(wanted) => self.widen(&[wanted]),
            }
        }
    }

    /// The error is the file of which it needs more than an excerpt.
    fn try_typing<T>(
        &mut self,
        file: FileId,
        work: impl Fn(&mut dyn Typing, &mut Self) -> T,
    ) -> Option<Result<T, FileId>> {
        self.catch_up();
        let language = self.workspace.language_id(file);
        let kept = self.typings.evaluators.remove(&language);
        let mut evaluator = kept.or_else(|| self.workspace.language(language).typing().map(Unshared::new))?;
        self.typings.is_outdated = false;
        let result = self.by_graph(|this| work(&mut **evaluator.get(), this));
        let wanted = evaluator.get().trees().take_wanted();
        if !self.typings.is_outdated {
            self.typings.evaluators.insert(language, evaluator);
        }
        Some(wanted.map_or(Ok(result), Err))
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
