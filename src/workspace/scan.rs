//! The walk that finds a project's files.

use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};

use rustc_hash::{FxHashMap, FxHashSet};

use super::selection::{Selection, Verdict, has_endless_rules};
use super::{LanguageId, Workspace, freshness, relative_key};
use crate::{Warning, config};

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
}

impl Workspace {
    /// Links are followed last, and only to what has not been seen, so no file is found twice.
    pub(super) fn walk(&self) -> (Vec<Found>, Scanned) {
        let mut walk = Walk { workspace: self, sources: Vec::new(), scanned: Scanned::default(), links: Vec::new() };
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

impl Walk<'_> {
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

    fn folder(&mut self, folder: &Path, is_new: &mut dyn FnMut(&Path) -> bool) {
        let (selection, (stop, stops)) = (self.workspace.selection.clone(), mpsc::channel());
        let (set_apart, apart) = mpsc::channel();
        let keep = move |entry: &ignore::DirEntry| {
            let verdict = selection.judge(entry.path(), entry.file_type().is_some_and(|kind| kind.is_file()));
            let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
            let list = match verdict {
                Verdict::Dependencies => &stop,
                Verdict::Taken if is_folder && has_endless_rules(entry.path()) => &set_apart,
                _ => return verdict == Verdict::Taken,
            };
            let _ = list.send(entry.path().to_owned());
            false
        };
        for entry in Selection::walker(folder).filter_entry(keep).build() {
            match entry {
                Ok(entry) if entry.path_is_symlink() && entry.depth() > 0 => self.links.push(entry.into_path()),
                Ok(entry) if !is_new(entry.path()) => {}
                Ok(entry) if entry.depth() == 0 || entry.file_type().is_some_and(|kind| kind.is_dir()) => {
                    self.scanned.folders.push(entry.into_path())
                }
                Ok(entry) => self.file(entry.path()),
                Err(ignore::Error::WithPath { path, err }) => self.unreadable(&path, &err),
                Err(error) => self.unreadable(folder, &error),
            }
        }
        self.scanned.dependency_folders.extend(stops.try_iter());
        apart.try_iter().for_each(|folder| self.folder(&folder, is_new));
    }

    fn link(&mut self, link: &Path, seen: &mut FxHashSet<PathBuf>) {
        let real = match link.canonicalize() {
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
            self.file(link);
            // A link under another kind of name must not hide the source file that it leads to.
            seen.extend((self.sources.len() > first).then(|| real.clone()));
        }
        for found in &self.sources[first..] {
            self.scanned.linked.insert(real_path(&self.workspace.root.join(&*found.path)), found.path.clone());
        }
    }

    fn file(&mut self, path: &Path) {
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
        let metadata = match std::fs::metadata(path) {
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

    fn unreadable(&mut self, path: &Path, error: &ignore::Error) {
        let warning = match error.io_error() {
            Some(cause) if cause.kind() == std::io::ErrorKind::NotFound => return,
            Some(cause) => Warning::gap(&self.name(path), format!("cannot be read: {}", cause.kind())),
            None => Warning::note(&self.name(path), error),
        };
        self.scanned.warnings.push(warning);
    }

    fn name(&self, path: &Path) -> String {
        path.strip_prefix(&self.workspace.root).unwrap_or(path).to_string_lossy().into()
    }
}
