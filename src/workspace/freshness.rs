//! Keeping what is known about each file in step with the disk and the editor.

use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::{File, FileMask, LanguageId, Workspace};
use crate::Result;
use crate::answer::milliseconds_since;
use crate::platform::{change_marks, is_miscased};
use crate::source::{FileId, Source};

/// The stamp of a file written so lately that another write could leave its metadata the same.
pub(super) const UNTRUSTED: u64 = 0;

/// A hash of the metadata that any write changes, and of the rules.
pub(super) fn stamp(metadata: &Metadata, fingerprint: u64) -> u64 {
    let since_epoch = |time: SystemTime| time.duration_since(UNIX_EPOCH).unwrap_or_default();
    let modified = metadata.modified().map(since_epoch).unwrap_or_default();
    let (changed, inode) = change_marks(metadata);
    // Whole seconds betray a file system with a coarse clock.
    let tick = Duration::from_millis(if changed.subsec_nanos() == 0 { 2100 } else { 30 });
    if since_epoch(SystemTime::now()) < changed.saturating_add(tick) {
        return UNTRUSTED;
    }
    let fields = [metadata.len(), modified.as_nanos() as u64, changed.as_nanos() as u64, inode];
    xxh3_64_with_seed(bytemuck::cast_slice(&fields), fingerprint).max(1)
}

pub(super) fn content_hash(source: &Source, fingerprint: u64) -> u64 {
    xxh3_64_with_seed(source.text().as_bytes(), 0) ^ fingerprint
}

impl Workspace {
    /// Walks the project and checks every known file.
    pub fn refresh(&mut self) {
        self.sync_rows();
        let start = Instant::now();
        let (found, scanned) = self.walk();
        let is_settled = scanned.configs.iter().all(|(_, stamp)| *stamp != UNTRUSTED);
        let has_dependencies = self.links.looked_outside() || !scanned.dependency_folders.is_empty();
        if scanned.configs != self.scanned.configs || !is_settled || has_dependencies {
            self.file_set_changed();
        }
        self.scanned = scanned;
        let mut listed = vec![false; self.files.len() + found.len()];
        let mut doubtful = Vec::new();
        for found in found {
            let file = self.register(found.path, found.language);
            listed[file.index()] = true;
            self.set_in_project(file, true);
            doubtful.extend(self.observe(file, Some(&found.metadata)));
        }
        for file in (0..self.files.len() as u32).map(FileId).filter(|file| !listed[file.index()]) {
            let entry = &self.files[file.index()];
            self.set_in_project(
                file,
                entry.overlay.is_some() && !self.is_built_in(file) && !self.is_left_out(&entry.path),
            );
            doubtful.extend(self.look_at(file));
        }
        self.verify(&doubtful);
        self.stats.scan_ms += milliseconds_since(start);
    }

    /// Checks only `paths`, unless one of them may change which files there are.
    pub fn refresh_paths(&mut self, paths: &[PathBuf]) {
        let mut doubtful = Vec::new();
        let is_enough = self.look_at_paths(paths, &mut doubtful);
        // Their stamps are new already, so a walk would take them for unchanged.
        self.verify(&doubtful);
        if !is_enough {
            self.refresh();
        }
    }

    /// False at the first path that takes a walk.
    fn look_at_paths(&mut self, paths: &[PathBuf], doubtful: &mut Vec<FileId>) -> bool {
        for path in paths {
            if path.is_symlink() || self.links.rests_on(&self.root.join(path)) || self.is_among_dependencies(path) {
                self.file_set_changed();
                return false;
            }
            let Ok(key) = self.key(path) else { continue };
            let (on_disk, name) = (self.root.join(&key), crate::toolkit::paths::split_path(&key).1);
            let is_config = matches!(name, ".gitignore" | ".ignore")
                || self.languages.iter().any(|(language, _)| language.is_config(name));
            match self.ids.get(key.as_str()).copied().filter(|file| self.files[file.index()].stamp.is_some()) {
                _ if is_config => return false,
                Some(file) => doubtful.extend(self.look_at(file)),
                None if self.owner(&on_disk).is_some() || on_disk.is_dir() || self.script_owner(&on_disk).is_some() => {
                    return false;
                }
                None if self.scanned.folders.contains(&on_disk) => return false,
                None if self.scanned.others.iter().any(|other| **other == key) || !on_disk.is_file() => {}
                None if self.is_left_out(&key) => {}
                None => self.scanned.others.push(key.into()),
            }
        }
        true
    }

    /// Whether `path` is an entry of a folder that dependencies are installed in.
    fn is_among_dependencies(&self, path: &Path) -> bool {
        self.scanned.dependency_folders.iter().any(|folder| path.parent() == Some(folder))
    }

    /// The folders that the last walk entered, for a file watcher.
    pub fn folders(&self) -> &[PathBuf] {
        &self.scanned.folders
    }

    /// The real paths of the known files that lie in no folder of the walk: dependencies, and the targets of links.
    pub fn outlying_files(&self) -> impl Iterator<Item = PathBuf> + '_ {
        let reached = self.files.iter().filter(|file| !file.in_project && file.stamp.is_some());
        reached.map(|file| self.root.join(&*file.path)).chain(self.scanned.linked.keys().cloned())
    }

    /// The other folders whose entries decide where an import leads.
    pub fn consulted_folders(&self) -> Vec<PathBuf> {
        let holders = self.links.consulted().into_iter().filter_map(|path| Some(path.parent()?.to_owned()));
        holders.chain(self.scanned.dependency_folders.iter().cloned()).collect()
    }

    /// Changes whenever there may be more to watch.
    pub fn known_paths(&self) -> usize {
        self.files.len() + self.links.consulted_count()
    }

    /// The file at `path`, if the walk or an import has reached it.
    pub fn known(&self, path: &Path) -> Option<FileId> {
        self.ids.get(self.key(path).ok()?.as_str()).copied()
    }

    /// Puts an editor's text in place of the file at `path`, which need not exist.
    pub fn set_overlay(&mut self, path: &Path, source: Arc<Source>) -> Result<FileId> {
        self.overlay_at(self.key(path)?, source)
    }

    /// The same for the place that a file would move to, which may be its own in another case.
    pub fn set_moved_overlay(&mut self, key: &str, source: Arc<Source>) -> Result<FileId> {
        match is_miscased(&self.root.join(key)) {
            true => self.overlay_at(key.into(), source),
            false => self.set_overlay(Path::new(key), source),
        }
    }

    fn overlay_at(&mut self, key: String, source: Arc<Source>) -> Result<FileId> {
        let path = Path::new(&key);
        let known = self.ids.get(key.as_str()).map(|&file| self.language_id(file));
        let language = known.or_else(|| self.owner(path)).or_else(|| self.script_owner(&self.root.join(&key)));
        let language = language.ok_or_else(|| super::not_source(&key))?;
        let file = self.register(key.as_str().into(), language);
        if !self.files[file.index()].exists() {
            self.set_in_project(file, !self.is_left_out(&key));
            self.file_set_changed();
        }
        self.set_content(file, Some(content_hash(&source, self.languages[language].1)));
        self.files[file.index()].overlay = Some(source);
        Ok(file)
    }

    pub fn overlay(&self, file: FileId) -> Option<&Arc<Source>> {
        self.files[file.index()].overlay.as_ref()
    }

    pub fn overlays(&self) -> Vec<(Arc<str>, Arc<Source>)> {
        let open = self.files.iter().zip(0..).filter(|(_, id)| !self.is_built_in(FileId(*id)));
        open.filter_map(|(file, _)| Some((file.path.clone(), file.overlay.clone()?))).collect()
    }

    pub fn clear_overlay(&mut self, path: &Path) {
        let Some(file) = self.known(path) else { return };
        let entry = &mut self.files[file.index()];
        if entry.overlay.take().is_some() {
            entry.stamp = Some(UNTRUSTED);
            let doubtful = self.look_at(file);
            self.verify(doubtful.as_slice());
        }
    }

    /// The file at `key`, as a dependency unless it is known already. `None` if it is not there.
    pub(super) fn reach(&mut self, key: &str, language: LanguageId) -> Option<FileId> {
        let (file, built_in) = (self.register(key.into(), language), self.language(language).built_in(key));
        let entry = &mut self.files[file.index()];
        if let Some(text) = built_in.filter(|_| !entry.exists()) {
            (entry.overlay, entry.content) = (Some(Arc::new(Source::new(text))), Some(0));
        } else if !entry.exists() {
            let doubtful = self.look_at(file);
            self.verify(doubtful.as_slice());
        }
        self.files[file.index()].exists().then_some(file)
    }

    /// Drops all that was derived from the file, unless its content is the same as before.
    pub(super) fn set_content(&mut self, file: FileId, content: Option<u64>) {
        let entry = &mut self.files[file.index()];
        if std::mem::replace(&mut entry.content, content) == content {
            return;
        }
        self.cache.forget(file, entry);
        self.changed.0 |= FileMask::of(file).0 | 1 << 63;
        self.links.forget_content();
    }

    fn register(&mut self, path: Arc<str>, language: LanguageId) -> FileId {
        *self.ids.entry(path.clone()).or_insert_with(|| {
            let row = self.index.unclaimed.remove(&path);
            self.files.push(File { path, language, row, ..File::default() });
            FileId(self.files.len() as u32 - 1)
        })
    }

    fn set_in_project(&mut self, file: FileId, in_project: bool) {
        if std::mem::replace(&mut self.files[file.index()].in_project, in_project) != in_project {
            self.file_set_changed();
        }
    }

    fn file_set_changed(&mut self) {
        self.listings.clear();
        self.links.forget_layouts();
        self.changed = FileMask::ALL;
    }

    fn look_at(&mut self, file: FileId) -> Option<FileId> {
        let path = self.root.join(&**self.path(file));
        let metadata = path.metadata().ok().filter(|_| !is_miscased(&path));
        self.observe(file, metadata.as_ref().filter(|metadata| metadata.is_file()))
    }

    /// Takes note of the file's metadata, and returns the file if only its text can tell whether it changed.
    fn observe(&mut self, file: FileId, metadata: Option<&Metadata>) -> Option<FileId> {
        let entry = &mut self.files[file.index()];
        let now = metadata.map(|metadata| stamp(metadata, self.languages[entry.language].1));
        let before = std::mem::replace(&mut entry.stamp, now);
        entry.size = metadata.map_or(0, Metadata::len);
        if entry.overlay.is_some() || before == now && now != Some(UNTRUSTED) {
            return None;
        }
        let vouched =
            entry.row.as_ref().filter(|row| Some(row.stamp) == now && row.stamp != UNTRUSTED).map(|row| row.content);
        let is_doubtful = now.is_some() && vouched.is_none() && (entry.content.is_some() || entry.row.is_some());
        if before.is_some() != now.is_some() && (entry.in_project || now.is_none()) {
            self.file_set_changed();
        }
        if is_doubtful {
            return Some(file);
        }
        let entry = &mut self.files[file.index()];
        match (before, vouched) {
            // Nothing can have been derived from a file that was not there.
            (None, _) => entry.content = vouched,
            (Some(_), None) if now.is_some() => self.links.forget_content(),
            _ => {}
        }
        if before.is_some() {
            self.changed.0 |= 1 << 63;
            self.set_content(file, vouched);
        }
        None
    }

    /// Hashes `files`, so that a touched or moved file keeps its graph.
    fn verify(&mut self, files: &[FileId]) {
        let hashes = self.parallel(files, |file| {
            let entry = &self.files[file.index()];
            let (source, _) = self.read_from_disk(*file).ok()?;
            Some(content_hash(&source, self.languages[entry.language].1))
        });
        let mut stamps = Vec::new();
        for (&file, content) in files.iter().zip(hashes) {
            self.set_content(file, content);
            let entry = &mut self.files[file.index()];
            if let (Some(row), Some(stamp)) =
                (entry.row.as_mut().filter(|row| Some(row.content) == content), entry.stamp)
                && std::mem::replace(&mut row.stamp, stamp) != stamp
            {
                stamps.push((row.id, stamp));
            }
        }
        if !stamps.is_empty() {
            self.with_store(|store| store.restamp(&stamps));
        }
    }
}

/// Changes with the built-in rules and with the code that runs them.
pub(crate) const BUILD_FINGERPRINT: u64 = include!(concat!(env!("OUT_DIR"), "/fingerprint.rs"));

/// The hash of all that `language`'s graphs depend on besides their own file.
pub(super) fn fingerprint(language: &dyn crate::traits::Language, root_from_top: &Path) -> u64 {
    let mut hash = xxhash_rust::xxh3::Xxh3::with_seed(BUILD_FINGERPRINT ^ language.settings_fingerprint());
    hash.update(language.name().as_bytes());
    if language.is_stock() {
        hash.update(root_from_top.as_os_str().as_encoded_bytes());
    }
    if let Some(folder) = crate::graph::Rules::override_folder() {
        let files = ignore::WalkBuilder::new(folder).standard_filters(false).sort_by_file_name(Ord::cmp).build();
        files.flatten().for_each(|file| hash.update(&std::fs::read(file.path()).unwrap_or_default()));
    }
    hash.digest()
}
