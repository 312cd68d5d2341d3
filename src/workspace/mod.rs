//! Which files exist and are fresh, their graphs on demand, and the links between them.
//! Knows no LSP and prints nothing.
//!
//! Past opening, nothing here fails: trouble with a file is a [`Warning`], and the work goes on.

mod ahead;
mod build;
mod builder;
mod cache;
mod cache_folder;
mod excerpts;
mod foreign;
mod freshness;
mod globals;
mod graphs;
mod ignores;
mod index;
mod lean;
mod links;
mod postings;
mod progress;
mod root;
mod scan;
mod selection;
mod trees;
mod visibility;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

pub(crate) use cache_folder::{cache_folder, delete_all_indexes, languages_folder};
pub(crate) use freshness::BUILD_FINGERPRINT;
pub(crate) use graphs::Filter;
pub(crate) use index::IndexLocation;
pub use progress::Progress;
pub(crate) use root::find_root;

use crate::graph::FileGraph;
use crate::platform::{HOST, real_as_far_as_it_exists};
use crate::source::{FileId, Source, never_was_text};
use crate::store::Row;
use crate::traits::{Language, Notes, Whereabouts};
use crate::{Error, Result, Stats, Warning};

/// For a thread that builds graphs.
const STACK_BYTES: usize = 16 << 20;

/// A set of files that errs on the large side: one bit for each 63rd file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct FileMask(pub u64);

impl FileMask {
    pub const ALL: FileMask = FileMask(u64::MAX);

    pub fn of(file: FileId) -> FileMask {
        FileMask(1 << (file.0 % 63))
    }
}

/// Holds what only the owning thread touches, while workers read the rest of the workspace.
pub(crate) struct Unshared<T>(Mutex<T>);

impl<T> Unshared<T> {
    pub fn new(value: T) -> Self {
        Unshared(Mutex::new(value))
    }

    pub fn get(&mut self) -> &mut T {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The position of a language in the workspace's list.
pub(crate) type LanguageId = usize;

#[derive(Default)]
struct File {
    path: Arc<str>,
    language: LanguageId,
    /// Found by the walk or open in an editor, as opposed to reached through an import.
    in_project: bool,
    /// The stamp that the file had on disk when last looked at; `None` if it was not there.
    stamp: Option<u64>,
    size: u64,
    /// The hash of the text in force, once known.
    content: Option<u64>,
    /// What the index holds for this path, which counts only if its content is the same.
    row: Option<Row>,
    overlay: Option<Arc<Source>>,
    source: Option<Arc<Source>>,
    graph: Option<Arc<FileGraph>>,
    excerpt: Option<Arc<FileGraph>>,
    /// Something has needed more than an excerpt of it.
    is_outgrown: bool,
    notes: Option<Arc<Notes>>,
    last_used: u64,
}

impl File {
    /// The row of its whole graph.
    fn fresh_row(&self) -> Option<&Row> {
        self.current_row().filter(|row| !row.names.is_of_excerpt())
    }

    fn current_row(&self) -> Option<&Row> {
        self.row.as_ref().filter(|row| Some(row.content) == self.content)
    }

    fn exists(&self) -> bool {
        self.stamp.is_some() || self.overlay.is_some()
    }
}

pub(crate) struct Workspace {
    root: PathBuf,
    /// Where the walk starts: the root, or the repository around it.
    top: PathBuf,
    selection: selection::Selection,
    languages: Vec<(Arc<dyn Language>, u64)>,
    files: Vec<File>,
    ids: FxHashMap<Arc<str>, FileId>,
    /// Each language's project files, sorted by path; empty until asked for after a change.
    listings: Vec<Arc<[FileId]>>,
    scanned: scan::Scanned,
    index: index::Index,
    links: links::Links,
    cache: cache::Cache,
    excerpts: excerpts::Excerpts,
    ahead: ahead::Ahead,
    /// The files that have changed since the resolver last asked.
    changed: FileMask,
    threads: usize,
    pool: OnceLock<Option<rayon::ThreadPool>>,
    cancel: Arc<AtomicBool>,
    warnings: BTreeSet<Warning>,
    /// A query leaves what it has built for [`Workspace::flush`], so that its answer need not wait for the index.
    pub stores_on_request: bool,
    pub stats: Stats,
    pub progress: Progress,
}

pub(crate) struct Setup {
    /// Canonical.
    pub root: PathBuf,
    pub exclude: globset::GlobSet,
    /// Walk the root alone, and none of its folders.
    pub shallow: bool,
    /// Walk the rest of the repository too.
    pub whole_repository: bool,
    pub languages: Vec<Arc<dyn Language>>,
    pub index: IndexLocation,
    pub threads: usize,
    pub cancel: Arc<AtomicBool>,
    pub progress: Progress,
}

impl Workspace {
    /// Opens the index. No file is known until the first [`Workspace::refresh`].
    pub fn open(setup: Setup) -> Result<Workspace> {
        let mut index = index::Index::open(setup.index, &setup.root)?;
        let selection = selection::Selection {
            root: setup.root.clone(),
            exclude: setup.exclude,
            is_shallow: setup.shallow,
            languages: setup.languages.clone(),
            home: dirs::home_dir(),
            index: index.path().map(real_as_far_as_it_exists),
        };
        let repository = setup.whole_repository.then(|| root::repository_around(&setup.root, &setup.languages));
        // A folder that git ignores is no part of the repository that it lies in.
        let top = repository.flatten().filter(|&top| top == setup.root || !selection.leaves_out(top, &setup.root));
        let below_top = top.and_then(|top| setup.root.strip_prefix(top).ok()).unwrap_or(Path::new(""));
        let languages =
            setup.languages.iter().map(|it| (it.clone(), freshness::fingerprint(&**it, below_top))).collect();
        Ok(Workspace {
            index,
            top: top.unwrap_or(&setup.root).into(),
            root: setup.root,
            selection,
            languages,
            files: Vec::new(),
            ids: FxHashMap::default(),
            listings: Vec::new(),
            scanned: scan::Scanned::default(),
            links: links::Links::default(),
            cache: cache::Cache::default(),
            excerpts: excerpts::Excerpts::default(),
            ahead: ahead::Ahead::default(),
            changed: FileMask::default(),
            threads: setup.threads,
            pool: OnceLock::new(),
            cancel: setup.cancel,
            warnings: BTreeSet::new(),
            stores_on_request: false,
            stats: Stats::default(),
            progress: setup.progress,
        })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// The root, or the repository around it if that is searched too.
    pub fn top(&self) -> &Path {
        &self.top
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    pub fn path(&self, file: FileId) -> &Arc<str> {
        &self.files[file.index()].path
    }

    pub fn whereabouts(&self, file: FileId) -> Whereabouts<'_> {
        Whereabouts { path: self.path(file), root: &self.root, top: &self.top }
    }

    pub fn languages(&self) -> std::ops::Range<LanguageId> {
        0..self.languages.len()
    }

    pub fn language(&self, language: LanguageId) -> &Arc<dyn Language> {
        &self.languages[language].0
    }

    pub fn language_id(&self, file: FileId) -> LanguageId {
        self.files[file.index()].language
    }

    pub fn language_of(&self, file: FileId) -> &Arc<dyn Language> {
        self.language(self.language_id(file))
    }

    /// False for a dependency, which is never edited and is searched only on request.
    pub fn in_project(&self, file: FileId) -> bool {
        self.files[file.index()].in_project
    }

    /// Whether it is a project file in another folder of the repository. Those are searched for uses,
    /// but a listing of the project leaves them out.
    pub fn is_neighbour(&self, file: FileId) -> bool {
        self.in_project(file) && Path::new(&**self.path(file)).is_absolute()
    }

    /// Whether it comes with its language, and is on no disk.
    pub fn is_built_in(&self, file: FileId) -> bool {
        self.language_of(file).built_in(self.path(file)).is_some()
    }

    /// Whether the walk reached it through a symbolic link.
    pub fn is_behind_link(&self, file: FileId) -> bool {
        self.scanned.linked.values().any(|path| path == self.path(file))
    }

    pub fn size(&self, file: FileId) -> u64 {
        self.files[file.index()].size
    }

    /// One language's project files, sorted by path.
    pub fn project_files(&mut self, language: LanguageId) -> Arc<[FileId]> {
        if self.listings.is_empty() {
            let mut listings = vec![Vec::new(); self.languages.len()];
            for (file, id) in self.files.iter().zip(0..).filter(|(file, _)| file.in_project && file.exists()) {
                listings[file.language].push(FileId(id));
            }
            listings.iter_mut().for_each(|listing| listing.sort_by_key(|&file| self.path(file)));
            self.listings = listings.into_iter().map(Arc::from).collect();
        }
        self.listings[language].clone()
    }

    /// Those of them that are under the root.
    pub fn own_files(&mut self, language: LanguageId) -> Vec<FileId> {
        self.project_files(language).iter().copied().filter(|&file| !self.is_neighbour(file)).collect()
    }

    pub fn all_own_files(&mut self) -> Vec<FileId> {
        self.languages().flat_map(|language| self.own_files(language)).collect()
    }

    pub fn all_project_files(&mut self) -> Vec<FileId> {
        self.languages().flat_map(|language| self.project_files(language).to_vec()).collect()
    }

    /// The source file at `path`, which is absolute or relative to the root.
    pub fn find(&mut self, path: &Path) -> Result<FileId> {
        let key = self.key(path)?;
        if let Some(&file) = self.ids.get(key.as_str()).filter(|file| self.files[file.index()].exists()) {
            return Ok(file);
        }
        let on_disk = self.root.join(&key);
        let metadata = std::fs::metadata(&on_disk).map_err(Error::io(path))?;
        let language = self.owner(&on_disk).or_else(|| self.script_owner(&on_disk)).filter(|_| metadata.is_file());
        let file = language.and_then(|language| self.reach(&key, language));
        file.ok_or_else(|| not_source(&key))
    }

    /// Whether `path`, which is absolute, lies in the project's folders or is a dependency that has been reached.
    pub fn holds(&self, path: &Path) -> bool {
        self.known(path).is_some() || real_as_far_as_it_exists(path).starts_with(&self.top)
    }

    pub fn warn(&mut self, warning: Warning) {
        self.warnings.insert(warning);
    }

    /// Whether anything so far in this query may have hidden a result.
    pub fn has_gaps(&self) -> bool {
        self.warnings.iter().any(|warning| warning.incomplete)
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }

    pub fn take_changes(&mut self) -> FileMask {
        let changed = std::mem::take(&mut self.changed);
        if self.leaves_excerpts() { FileMask::ALL } else { changed }
    }

    /// Stores what the query built, and returns its warnings with those that hold for every query.
    pub fn finish_query(&mut self) -> Vec<Warning> {
        self.ahead = ahead::Ahead::default();
        if !self.stores_on_request {
            self.flush();
        }
        self.finish_excerpts();
        self.cache.finish_query();
        self.links.postings = Default::default();
        if self.has_gaps() || self.is_cancelled() {
            // What was worked out around a gap must not outlive the warning about it.
            self.links.forget_content();
            self.changed = FileMask::ALL;
        }
        let mut warnings = std::mem::take(&mut self.warnings);
        warnings.extend(self.scanned.warnings.iter().chain(self.links.warnings()).chain(&self.index.warning).cloned());
        warnings.into_iter().collect()
    }

    /// `work` on each item, on all threads, with the results in order.
    pub fn parallel<T: Sync, R: Send>(&self, items: &[T], work: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
        let new_pool =
            || rayon::ThreadPoolBuilder::new().num_threads(self.threads).stack_size(STACK_BYTES).build().ok();
        match (self.threads > 1 && items.len() > 1).then(|| self.pool.get_or_init(new_pool)) {
            Some(Some(pool)) => {
                // Items are handed out in order, so a caller can put the largest first.
                let next = AtomicUsize::new(0);
                let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < items.len());
                let shares = pool.broadcast(|_| {
                    std::iter::from_fn(take).map(|index| (index, work(&items[index]))).collect::<Vec<_>>()
                });
                let mut results: Vec<_> = shares.into_iter().flatten().collect();
                results.sort_by_key(|(index, _)| *index);
                results.into_iter().map(|(_, result)| result).collect()
            }
            _ => items.iter().map(work).collect(),
        }
    }

    /// The name by which the file at `path` is known, whatever symbolic links lead to it.
    fn key(&self, path: &Path) -> Result<String> {
        let joined = self.root.join(path);
        let spelled = relative_key(&self.root, &joined);
        // A file that is gone may be there in another case.
        let is_meant = |file: &FileId| !HOST.ignores_case() || self.files[file.index()].exists();
        if let Some(key) = spelled.as_ref().filter(|key| self.ids.get(key.as_str()).is_some_and(is_meant)) {
            return Ok(key.clone());
        }
        let real = real_as_far_as_it_exists(&joined);
        let key = self.scanned.linked.get(&real).map(|key| key.to_string()).or_else(|| relative_key(&self.root, &real));
        key.ok_or_else(|| Error::Invalid(format!("the path {} is not valid UTF-8", path.display())))
    }

    fn owner(&self, path: &Path) -> Option<LanguageId> {
        let name = path.file_name()?.to_string_lossy();
        self.languages().find(|&language| self.language(language).owns(&name))
    }

    fn script_owner(&self, path: &Path) -> Option<LanguageId> {
        use std::io::Read;
        let mut head = [0; 1024];
        let is_plain_file = path.extension().is_none() && path.is_file();
        let length = is_plain_file.then(|| std::fs::File::open(path)?.read(&mut head))?.ok()?;
        let head = String::from_utf8_lossy(Some(&head[..length]).filter(|head| !never_was_text(head))?);
        let first_line = head.lines().next().filter(|line| line.starts_with("#!"))?;
        self.languages().find(|&language| self.language(language).owns_script(first_line))
    }
}

fn not_source(key: &str) -> Error {
    Error::Invalid(format!("{key} is not a source file of a language that xstitch knows"))
}

fn relative_key(root: &Path, path: &Path) -> Option<String> {
    Some(HOST.spell(path.strip_prefix(root).unwrap_or(path).to_str()?).into())
}
