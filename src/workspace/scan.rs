//! The walk that finds a project's files.

use std::fs::{DirEntry, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ignores::{Fault, Ignores};
use super::selection::Verdict;
use super::{LanguageId, Workspace, freshness, relative_key};
use crate::platform::{RealPath, spelled};
use crate::{Warning, config};

/// A thread is handed this many folders at a time.
const FOLDERS_AT_ONCE: usize = 8;

/// What the last walk found besides source files.
#[derive(Default)]
pub(super) struct Scanned {
    /// Config files, sorted, with their stamps.
    pub configs: Vec<(Arc<str>, u64)>,
    /// Project files that the walk reached only through a symbolic link, by their real path.
    pub linked: FxHashMap<PathBuf, Arc<str>>,
    /// The files of no known language.
    pub others: Vec<Arc<str>>,
    pub folders: Vec<PathBuf>,
    /// The folders of dependencies that it stopped at.
    pub dependency_folders: Vec<PathBuf>,
    pub warnings: Vec<Warning>,
}

pub(super) struct Found {
    pub path: Arc<str>,
    pub language: LanguageId,
    pub metadata: Metadata,
}

struct Walk<'a> {
    workspace: &'a Workspace,
    sources: Vec<Found>,
    scanned: Scanned,
    links: Vec<PathBuf>,
    /// The folders still to be read, each with the rules of its parent.
    pending: Vec<(PathBuf, Ignores)>,
}

impl Workspace {
    /// Links are followed last, and only to what has not been seen, so no file is found twice.
    pub(super) fn walk(&self) -> (Vec<Found>, Scanned) {
        let mut walk = Walk::new(self);
        walk.folder(&self.top, &mut |_| true);
        let mut seen: FxHashSet<PathBuf> = FxHashSet::default();
        if !walk.links.is_empty() {
            seen.extend(
                walk.scanned
                    .folders
                    .iter()
                    .cloned()
                    .chain(walk.sources.iter().map(|found| self.root.join(&*found.path))),
            );
        }
        while !walk.links.is_empty() {
            let mut links = std::mem::take(&mut walk.links);
            links.sort();
            links.iter().for_each(|link| walk.link(link, &mut seen));
        }
        walk.obey_neighbours();
        walk.scanned.configs.sort();
        (walk.sources, walk.scanned)
    }

    /// Whether the walk would leave out the file at `key`, which need not exist.
    pub(super) fn is_left_out(&self, key: &str) -> bool {
        self.selection.leaves_out(&self.top, &self.root.join(key))
    }
}

impl<'a> Walk<'a> {
    fn new(workspace: &'a Workspace) -> Self {
        let (sources, scanned, links, pending) = Default::default();
        Walk { workspace, sources, scanned, links, pending }
    }
    /// Drops what the `xstitch.toml` of another folder of the repository excludes.
    fn obey_neighbours(&mut self) {
        let Scanned { others, warnings, .. } = &mut self.scanned;
        let is_settings = |path: &&Path| path.is_absolute() && path.ends_with(config::FILE_NAME);
        let settings: Vec<PathBuf> =
            others.iter().map(|key| Path::new(&**key)).filter(is_settings).map(Into::into).collect();
        for (path, folder) in settings.iter().filter_map(|path| Some((path, path.parent()?))) {
            match config::Config::read(path).and_then(|config| config::globs(&config.exclude)) {
                Ok(globs) => {
                    let keeps = |key: &str| !Path::new(key).strip_prefix(folder).is_ok_and(|rest| globs.is_match(rest));
                    self.sources.retain(|found| keeps(&found.path));
                    others.retain(|key| keeps(key));
                }
                Err(error) => warnings.push(Warning::gap(&path.to_string_lossy(), format!("cannot be used: {error}"))),
            }
        }
    }

    /// Reads one level of folders at a time, on all threads.
    fn folder(&mut self, folder: &Path, is_new: &mut dyn FnMut(&Path) -> bool) {
        let (workspace, mut faults) = (self.workspace, Vec::new());
        let mut level = vec![(folder.to_owned(), Ignores::above(folder, &mut faults))];
        self.note(faults);
        while !level.is_empty() {
            level.retain(|(folder, _)| is_new(folder));
            let shares: Vec<_> = level.chunks(FOLDERS_AT_ONCE).collect();
            for mut part in workspace.parallel(&shares, |share| {
                let mut part = Walk::new(workspace);
                share.iter().for_each(|(folder, outer)| part.list(folder, outer));
                part
            }) {
                part.sources.retain(|found| is_new(&workspace.root.join(&*found.path)));
                self.absorb(part);
            }
            self.scanned.folders.extend(level.into_iter().map(|(folder, _)| folder));
            level = std::mem::take(&mut self.pending);
        }
    }

    fn absorb(&mut self, Walk { sources, scanned, links, pending, .. }: Walk<'_>) {
        self.sources.extend(sources);
        self.links.extend(links);
        self.pending.extend(pending);
        self.scanned.configs.extend(scanned.configs);
        self.scanned.others.extend(scanned.others);
        self.scanned.dependency_folders.extend(scanned.dependency_folders);
        self.scanned.warnings.extend(scanned.warnings);
    }

    /// The listing tells which ignore files and config files there are, so none is looked for in vain.
    fn list(&mut self, folder: &Path, outer: &Ignores) {
        let named = |entry: io::Result<DirEntry>| entry.and_then(|it| Ok((it.file_name(), it.file_type()?, it)));
        let mut entries = Vec::new();
        match std::fs::read_dir(folder) {
            Ok(listing) => listing.map(named).for_each(|entry| match entry {
                Ok(entry) => entries.push(entry),
                Err(error) => self.unreadable(folder, &error),
            }),
            Err(error) => self.unreadable(folder, &error),
        }
        let (selection, mut faults) = (&self.workspace.selection, Vec::new());
        let ignores = outer.inside(folder, &|wanted| entries.iter().any(|(name, ..)| name == wanted), &mut faults);
        self.note(faults);
        let is_config = |name: &str| selection.languages.iter().any(|language| language.is_config(name));
        let has_config = entries.iter().any(|(name, ..)| name.to_str().is_some_and(is_config));
        for (name, kind, entry) in entries {
            let path = folder.join(name);
            if ignores.hide(&path, kind.is_dir()) {
                continue;
            }
            match selection.judge(&path, kind.is_file(), has_config) {
                Verdict::LeftOut => {}
                Verdict::Dependencies => self.scanned.dependency_folders.push(path),
                Verdict::Taken if kind.is_symlink() => self.links.push(path),
                Verdict::Taken if kind.is_dir() => self.pending.push((path, ignores.clone())),
                Verdict::Taken => self.file(&path, || entry.metadata()),
            }
        }
    }

    fn note(&mut self, faults: Vec<Fault>) {
        for (path, error) in faults {
            self.scanned.warnings.push(Warning::note(&self.name(&path), error));
        }
    }

    fn link(&mut self, link: &Path, seen: &mut FxHashSet<PathBuf>) {
        let real = match link.real_path() {
            Ok(real) => real,
            Err(_) if self.workspace.owner(link).is_none() => return,
            Err(error) => {
                return self
                    .scanned
                    .warnings
                    .push(Warning::note(&self.name(link), format!("is a broken link: {error}")));
            }
        };
        // A link to a folder above the root would bring in the whole neighbourhood.
        if seen.contains(&real) || self.workspace.top.starts_with(&real) {
            return;
        }
        let first = self.sources.len();
        let real_path = |path: &Path| {
            real.components().chain(path.strip_prefix(link).unwrap_or(path).components()).collect::<PathBuf>()
        };
        if real.is_dir() {
            self.folder(link, &mut |path| seen.insert(real_path(path)));
        } else {
            self.file(link, || link.metadata());
            // A link under another kind of name must not hide the source file that it leads to.
            seen.extend((self.sources.len() > first).then(|| real.clone()));
        }
        for found in &self.sources[first..] {
            self.scanned.linked.insert(real_path(&self.workspace.root.join(&*found.path)), found.path.clone());
        }
    }

    fn file(&mut self, path: &Path, metadata: impl FnOnce() -> io::Result<Metadata>) {
        let workspace = self.workspace;
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let is_config = workspace.languages.iter().any(|(language, _)| language.is_config(&name));
        let language = workspace.owner(path).or_else(|| workspace.script_owner(path));
        let key = relative_key(&workspace.root, path).map(Arc::<str>::from);
        if language.is_none() {
            self.scanned.others.extend(key.clone());
            if !is_config {
                return;
            }
        }
        let Some(key) = key else {
            return self.scanned.warnings.push(Warning::gap(&self.name(path), "has a name that is not valid UTF-8"));
        };
        let metadata = match metadata() {
            Ok(metadata) if metadata.is_file() => metadata,
            Ok(_) => return self.scanned.warnings.push(Warning::note(&key, "is not a regular file")),
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return,
            Err(error) => return self.scanned.warnings.push(Warning::gap(&key, format!("cannot be read: {error}"))),
        };
        if is_config {
            self.scanned.configs.push((key.clone(), freshness::stamp(&metadata, 0)));
        }
        self.sources.extend(language.map(|language| Found { path: key, language, metadata }));
    }

    fn unreadable(&mut self, path: &Path, error: &io::Error) {
        if error.kind() != io::ErrorKind::NotFound {
            self.scanned.warnings.push(Warning::gap(&self.name(path), format!("cannot be read: {}", error.kind())));
        }
    }

    fn name(&self, path: &Path) -> String {
        spelled(path.strip_prefix(&self.workspace.root).unwrap_or(path))
    }
}
