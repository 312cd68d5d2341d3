//! The files that a path from the root can enter when no import says which.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Filter, LanguageId, Workspace};
use crate::Warning;
use crate::graph::{Door, Symbol};
use crate::source::FileId;

/// Where stitching goes on from the root.
#[derive(Clone)]
pub(crate) struct Destination {
    pub files: Arc<[FileId]>,
    /// What replaces the symbol on top of the stack.
    pub marker: Option<Symbol>,
    /// Whether a change to any file's text can change it.
    pub is_volatile: bool,
}

#[derive(Default)]
pub(super) struct Globals {
    behind: FxHashMap<(LanguageId, Door), Arc<[FileId]>>,
    /// The languages whose files with globals all have a graph, or are in `foreseen`.
    prepared: FxHashSet<LanguageId>,
    /// The files that the index lacked, by the doors that they may have.
    foreseen: FxHashMap<(LanguageId, Door), Vec<FileId>>,
    /// The files whose graphs are not in the index, such as an editor's buffers, by their doors.
    unstored: FxHashMap<LanguageId, FxHashMap<Door, Vec<FileId>>>,
    /// Where a [`crate::traits::Link::Foreseen`] or a [`crate::traits::Link::Declaring`] leads from a file.
    pub linked: FxHashMap<(FileId, Symbol), Destination>,
}

impl Workspace {
    /// The project's files with one of `doors`, which are those of one stack. The last stands for them all.
    pub(super) fn behind(&mut self, language: LanguageId, doors: &[Door]) -> Arc<[FileId]> {
        let key = (language, doors.last().copied().unwrap_or(Door::ANY));
        if let Some(known) = self.links.globals.behind.get(&key) {
            return known.clone();
        }
        let stored = self.stored_with(language, doors, |this| {
            let foreseen = doors.iter().filter_map(|&door| this.links.globals.foreseen.remove(&(language, door)));
            let mut unbuilt: Vec<FileId> = foreseen.flatten().collect();
            unbuilt.sort_unstable();
            unbuilt.dedup();
            unbuilt.retain(|&file| !this.is_built(file));
            for batch in unbuilt.chunks(512) {
                this.build(batch, Filter::All, false);
                this.links.globals.unstored.remove(&language);
            }
            this.flush();
        });
        let has_door = |&file: &FileId| {
            let entry = &self.files[file.index()];
            let is_listed = entry.in_project && entry.exists() && entry.language == language;
            is_listed && (self.is_indexed(file) || self.doors_in_memory(file).any(|it| doors.contains(&it)))
        };
        let mut files: Vec<FileId> = stored.into_iter().filter(has_door).collect();
        let unstored = self.unstored(language);
        files.extend(doors.iter().filter_map(|door| unstored.get(door)).flatten());
        files.sort_by_key(|&file| self.path(file));
        files.dedup();
        self.links.globals.behind.entry(key).or_insert(files.into()).clone()
    }

    fn unstored(&mut self, language: LanguageId) -> &FxHashMap<Door, Vec<FileId>> {
        if !self.links.globals.unstored.contains_key(&language) {
            let mut by_door: FxHashMap<Door, Vec<FileId>> = FxHashMap::default();
            for &file in self.project_files(language).iter().filter(|&&file| !self.is_indexed(file)) {
                self.doors_in_memory(file).for_each(|door| by_door.entry(door).or_default().push(file));
            }
            self.links.globals.unstored.insert(language, by_door);
        }
        self.links.globals.unstored.entry(language).or_default()
    }

    fn doors_in_memory(&self, file: FileId) -> impl Iterator<Item = Door> {
        self.files[file.index()].graph.iter().flat_map(|graph| graph.root_symbols()).map(Door)
    }

    /// The project's files that may have `door`, by path. Their language must foresee doors.
    pub(super) fn foreseen_behind(&mut self, language: LanguageId, door: Door) -> Arc<[FileId]> {
        if let Some(known) = self.links.globals.behind.get(&(language, door)) {
            return known.clone();
        }
        let mut files = Vec::from_iter(self.stored_with(language, &[door], |_| {}));
        files.retain(|&file| self.is_indexed(file) && self.in_project(file));
        files.extend(self.links.globals.foreseen.get(&(language, door)).into_iter().flatten());
        files.sort_by_key(|&file| self.path(file));
        files.dedup();
        self.links.globals.behind.entry((language, door)).or_insert(files.into()).clone()
    }

    /// The files that the index holds under one of `doors`, once `build` has run on a prepared language.
    fn stored_with(&mut self, language: LanguageId, doors: &[Door], build: impl Fn(&mut Self)) -> FxHashSet<FileId> {
        let mut stored = None;
        // Another process may replace rows, and a failed store is replaced: then ask again.
        for _ in 0..4 {
            if !self.links.globals.prepared.contains(&language) {
                self.flush();
                self.project_files(language).chunks(512).for_each(|batch| self.prepare(language, batch));
                self.flush();
                if self.with_store(|store| store.check_root_paths()).is_none() {
                    continue;
                }
                self.links.globals.prepared.insert(language);
                self.links.globals.unstored.remove(&language);
            }
            build(self);
            stored = self.with_store(|store| doors.iter().map(|door| store.with_root_path(door.0)).collect());
            if stored.is_some() && !self.sync_rows() {
                break;
            }
            self.links.globals.prepared.remove(&language);
        }
        if stored.is_none() {
            self.warn(Warning::gap(&self.root.to_string_lossy(), "the index failed while global names were looked up"));
        }
        let paths: Vec<Vec<String>> = stored.unwrap_or_default();
        paths.iter().flatten().filter_map(|path| self.ids.get(&**path).copied()).collect()
    }

    /// Builds those of `files` that may have globals, or notes which they may have.
    fn prepare(&mut self, language: LanguageId, files: &[FileId]) {
        let hooks = self.language(language).clone();
        let Some(foresight) = hooks.foresee_doors() else { return drop(self.graphs(files, Filter::Globals)) };
        let unbuilt: Vec<FileId> = files.iter().copied().filter(|&file| !self.is_indexed(file)).collect();
        let read: Vec<_> =
            unbuilt.iter().zip(self.sources(&unbuilt)).filter_map(|(&file, it)| Some((file, it?))).collect();
        let doors = self.parallel(&read, |(file, source)| match self.is_cancelled() {
            true => vec![Door::ANY],
            false => foresight.doors(source, self.whereabouts(*file)),
        });
        for ((file, _), doors) in read.iter().zip(doors) {
            doors
                .into_iter()
                .for_each(|door| self.links.globals.foreseen.entry((language, door)).or_default().push(*file));
        }
    }
}
