//! Which files can see which, going by the imports in their text. No graph is built for it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{LanguageId, Workspace};
use crate::source::FileId;
use crate::traits::Link;

#[derive(Default)]
pub(super) struct Visibility {
    /// What each file imports, and whether it declares globals, with the content that this was read from.
    read: FxHashMap<FileId, (Option<u64>, Vec<FileId>, bool)>,
    importers: FxHashMap<LanguageId, Arc<FxHashMap<FileId, Vec<FileId>>>>,
    /// The files that see each file; `None` if all do.
    viewers: FxHashMap<FileId, Option<FxHashSet<FileId>>>,
}

impl Visibility {
    pub fn forget_content(&mut self) {
        self.importers.clear();
        self.viewers.clear();
    }
}

impl Workspace {
    pub fn sees(&mut self, file: FileId, other: FileId) -> bool {
        if file == other || !self.in_project(file) || !self.in_project(other) {
            return true;
        }
        if !self.links.visibility.viewers.contains_key(&other) {
            let viewers = self.viewers(self.language_id(other), &[other]);
            self.links.visibility.viewers.insert(other, viewers);
        }
        self.links.visibility.viewers[&other].as_ref().is_none_or(|viewers| viewers.contains(&file))
    }

    pub fn viewers_of_any(&mut self, files: &[FileId]) -> Vec<FileId> {
        let Some(language) = files.first().map(|&first| self.language_id(first)) else { return Vec::new() };
        let viewers = files.iter().all(|&it| self.in_project(it)).then(|| self.viewers(language, files)).flatten();
        let mut all = self.project_files(language).to_vec();
        all.retain(|file| viewers.as_ref().is_none_or(|viewers| viewers.contains(file)));
        all
    }

    pub fn written_importers(&mut self, file: FileId) -> Vec<FileId> {
        self.import_edges(self.language_id(file)).get(&file).cloned().unwrap_or_default()
    }

    fn viewers(&mut self, language: LanguageId, files: &[FileId]) -> Option<FxHashSet<FileId>> {
        let importers = self.import_edges(language);
        let (mut viewers, mut pending) = (FxHashSet::from_iter(files.iter().copied()), files.to_vec());
        while let Some(file) = pending.pop() {
            // A global can pass on whatever its file sees.
            if self.links.visibility.read.get(&file).is_none_or(|(.., has_globals)| *has_globals) {
                return None;
            }
            pending.extend(importers.get(&file).into_iter().flatten().filter(|&&importer| viewers.insert(importer)));
        }
        Some(viewers)
    }

    /// The importers of each of the project's files.
    fn import_edges(&mut self, language: LanguageId) -> Arc<FxHashMap<FileId, Vec<FileId>>> {
        if let Some(known) = self.links.visibility.importers.get(&language) {
            return known.clone();
        }
        let (files, hooks) = (self.project_files(language), self.language(language).clone());
        let is_stale = |file: &FileId| {
            let content = self.files[file.index()].content;
            content.is_none() || self.links.visibility.read.get(file).is_none_or(|(read, ..)| *read != content)
        };
        for batch in files.iter().copied().filter(is_stale).collect::<Vec<_>>().chunks(512) {
            let texts: Vec<_> = batch.iter().copied().zip(self.sources(batch)).collect();
            let written = self.parallel(&texts, |(file, source)| {
                let text = source.as_ref().map_or("", |source| source.text());
                (hooks.written_imports(text), hooks.may_define_globals(self.path(*file), text))
            });
            for (&file, (specifiers, has_globals)) in batch.iter().zip(written) {
                let path = self.path(file).clone();
                let imported =
                    specifiers.iter().flat_map(|(_, specifier)| self.project_import(language, &path, specifier));
                let imported = imported.collect();
                self.links.visibility.read.insert(file, (self.files[file.index()].content, imported, has_globals));
            }
        }
        let mut importers: FxHashMap<FileId, Vec<FileId>> = FxHashMap::default();
        for &file in files.iter() {
            let imported = self.links.visibility.read.get(&file).into_iter().flat_map(|(_, imported, _)| imported);
            imported.for_each(|&imported| importers.entry(imported).or_default().push(file));
        }
        self.links.visibility.importers.entry(language).or_insert(Arc::new(importers)).clone()
    }

    /// The project's file that `specifier` names or seems to, in the file at `path`, which need not be a source file.
    pub fn project_import(&mut self, language: LanguageId, path: &str, specifier: &str) -> Option<FileId> {
        let layout = self.layout(language);
        let path = &match layout.link(path, specifier) {
            Link::Enter(paths) => paths.into_iter().next(),
            _ => layout.guess(path, specifier),
        }?;
        let is_installed =
            || self.scanned.dependency_folders.iter().any(|folder| self.root.join(path).starts_with(folder));
        let file = self
            .ids
            .get(path.as_str())
            .copied()
            .or_else(|| self.known(Some(path.as_ref()).filter(|_| !is_installed())?));
        file.filter(|&file| self.in_project(file))
    }
}
