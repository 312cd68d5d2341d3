//! One project's engine, kept in step with the disk and the client's buffers.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use lsp_types::MessageType;
use rustc_hash::{FxHashMap, FxHashSet};

use super::documents::{Document, Documents};
use super::events::{Event, Shared};
use super::indexer::Indexer;
use super::uri;
use super::watcher::Watcher;
use crate::platform::HOST;
use crate::source::FileId;
use crate::workspace::{Filter, Workspace};
use crate::{Engine, Options, Result};

/// After the first indexing, fewer changed files than this are left for requests to build.
const WORTH_INDEXING: usize = 16;

/// A name that resolves to nothing prompts a walk at most this often.
const WALK_INTERVAL: Duration = Duration::from_secs(2);

/// So much source text is read ahead of requests. With its graphs it fits the engine's cache.
const PRELOAD_BYTES: u64 = 40 << 20;

/// A request waits for at most this many files to be read ahead.
const PRELOAD_BATCH: usize = 16;

pub(super) struct Project {
    pub engine: Engine,
    /// The root in the client's spelling.
    uri: String,
    options: Options,
    shared: Shared,
    /// Without one, every file is checked before each request.
    watcher: Option<Watcher>,
    /// Paths that the client has reported.
    reported: Vec<PathBuf>,
    /// `None` if a walk is due.
    last_walk: Option<Instant>,
    /// How many paths the engine knew when their folders were last watched.
    watched_files: Option<usize>,
    is_new: bool,
    /// The buffers that the engine has been given, by the client's path.
    buffers: FxHashMap<PathBuf, Document>,
    /// Their URIs, by the engine's name for the file.
    uris: FxHashMap<Arc<str>, Arc<str>>,
    /// Files that the engine met only because they were opened.
    strangers: FxHashSet<PathBuf>,
    indexer: Option<Indexer>,
    needs_indexing: bool,
    /// How many of the project's files have been read ahead.
    preloaded: usize,
}

impl Project {
    pub fn open(root: &Path, uri: String, options: Options, shared: Shared) -> Result<Project> {
        let options = options.manual_refresh();
        let engine = Engine::open(root, options.clone())?;
        shared.gate.enrol(root, engine.canceller());
        let events = shared.events.clone();
        let watcher = HOST.reports_changes_in_order().then(|| Watcher::new(move || _ = events.send(Event::Wake)));
        Ok(Project {
            watcher: watcher.and_then(|watcher| watcher.map_err(|error| warn_unwatched(&shared, &error)).ok()),
            engine,
            uri,
            options,
            shared,
            reported: Vec::new(),
            last_walk: None,
            watched_files: None,
            is_new: true,
            buffers: FxHashMap::default(),
            uris: FxHashMap::default(),
            strangers: FxHashSet::default(),
            indexer: None,
            needs_indexing: true,
            preloaded: 0,
        })
    }

    /// Takes in every change so far.
    pub fn sync(&mut self, documents: &Documents) -> Result<()> {
        self.sync_disk().inspect_err(|_| self.last_walk = None)?;
        self.engine.resolver.workspace.stores_on_request = true;
        self.engine.resolver.workspace.sync_rows();
        self.sync_buffers(documents);
        Ok(())
    }

    pub fn report_change(&mut self, path: &Path) {
        self.reported.push(path.into());
    }

    /// Walks the project unless that was done just now, and returns whether it did.
    /// A dependency that has been installed since is in no watched folder.
    pub fn look_again(&mut self) -> Result<bool> {
        let is_due = self.last_walk.is_none_or(|time| time.elapsed() > WALK_INTERVAL);
        if is_due {
            self.last_walk = None;
            self.sync_disk()?;
        }
        Ok(is_due)
    }

    /// Starts indexing if there is enough to do.
    pub fn index(&mut self, shows_progress: bool) {
        if self.is_indexing() || !std::mem::take(&mut self.needs_indexing) {
            return;
        }
        let workspace = &mut self.engine.resolver.workspace;
        let missing = workspace.all_project_files().into_iter().filter(|&file| !workspace.is_indexed(file)).count();
        let least = if self.indexer.is_some() { WORTH_INDEXING } else { 1 };
        if missing >= least && workspace.index_path().is_some() {
            let (root, options) = (workspace.root().into(), self.options.clone());
            self.indexer = Some(Indexer::start(root, options, missing, self.shared.clone(), shows_progress));
        }
    }

    /// Reads indexed files into memory, so that the first search is as quick as the next. It can be resumed.
    pub fn preload(&mut self) -> Result<()> {
        if self.is_indexing() {
            return Ok(());
        }
        let workspace = &mut self.engine.resolver.workspace;
        workspace.enlarge_cache(PRELOAD_BYTES as usize);
        let (mut files, mut bytes) = (workspace.all_project_files(), 0);
        files.retain(|&file| {
            bytes += workspace.size(file);
            bytes <= PRELOAD_BYTES
        });
        for batch in files.get(self.preloaded..).unwrap_or_default().chunks(PRELOAD_BATCH) {
            self.engine.preload(batch)?;
            self.preloaded += batch.len();
        }
        Ok(())
    }

    pub fn is_indexing(&self) -> bool {
        self.indexer.as_ref().is_some_and(Indexer::is_running)
    }

    /// Whether `path` is one of the project's own files.
    pub fn owns(&self, path: &Path) -> bool {
        let workspace = &self.engine.resolver.workspace;
        workspace.known(path).is_some_and(|file| workspace.in_project(file))
    }

    /// Whether an import has led to `path`.
    pub fn has_reached(&self, path: &Path) -> bool {
        self.engine.resolver.workspace.known(path).is_some() && !self.strangers.contains(path)
    }

    /// The URI of a file that the engine names, as the client spells it.
    pub fn uri(&self, file: &str) -> Arc<str> {
        match self.uris.get(file) {
            Some(uri) => uri.clone(),
            None if Path::new(file).is_absolute() => uri::from_path(Path::new(file)).into(),
            None => uri::join(&self.uri, file).into(),
        }
    }

    fn sync_disk(&mut self) -> Result<()> {
        // Watching takes a second walk, which the first answer does without.
        if std::mem::take(&mut self.is_new) {
            self.reported.clear();
            return self.walk();
        }
        let changes = self.watcher.as_mut().map(Watcher::take_changes);
        let must_walk = self.last_walk.is_none() || changes.as_ref().is_none_or(|changes| changes.is_partial);
        let mut paths = std::mem::take(&mut self.reported);
        paths.extend(changes.into_iter().flat_map(|changes| changes.paths));
        if must_walk {
            self.walk()?;
        } else if !paths.is_empty() {
            self.engine.refresh_paths(&paths)?;
        }
        let has_changed = must_walk || !paths.is_empty();
        self.needs_indexing |= !paths.is_empty() || must_walk && self.watcher.is_some();
        if has_changed || self.watched_files != Some(self.engine.resolver.workspace.known_paths()) {
            self.watch()?;
        }
        Ok(())
    }

    fn walk(&mut self) -> Result<()> {
        self.engine.refresh()?;
        self.last_walk = Some(Instant::now());
        Ok(())
    }

    /// Watches the folders met since the last time, and looks again at what was read before that.
    fn watch(&mut self) -> Result<()> {
        while let Some(watcher) = &mut self.watcher {
            let workspace = &self.engine.resolver.workspace;
            self.watched_files = Some(workspace.known_paths());
            let mut outlying: Vec<PathBuf> = workspace.outlying_files().collect();
            let consulted = workspace.consulted_folders();
            let walked = watcher.watch(workspace.folders().iter().chain(&consulted).map(PathBuf::as_path));
            let reached = watcher.watch(outlying.iter().filter_map(|file| file.parent()));
            match (walked, reached) {
                (Ok(walked), Ok(_)) if !walked.is_empty() => self.walk()?,
                (Ok(_), Ok(reached)) => {
                    outlying.retain(|file| file.parent().is_some_and(|folder| reached.contains(folder)));
                    return self.engine.refresh_paths(&outlying);
                }
                (Err(error), _) | (_, Err(error)) => {
                    warn_unwatched(&self.shared, &error);
                    self.watcher = None;
                    self.walk()?;
                }
            }
        }
        Ok(())
    }

    fn sync_buffers(&mut self, documents: &Documents) {
        let workspace = &mut self.engine.resolver.workspace;
        let closed: Vec<_> = self.buffers.extract_if(|path, _| documents.get(path).is_none()).collect();
        for (path, document) in &closed {
            workspace.clear_overlay(path);
            self.uris.retain(|_, uri| *uri != document.uri);
        }
        for document in documents.all() {
            let is_same = |given: &Document| Arc::ptr_eq(&given.source, &document.source);
            // A closed buffer may have been another path to the same file.
            if closed.is_empty() && self.buffers.get(&document.path).is_some_and(is_same) {
                continue;
            }
            if workspace.known(&document.path).is_none() {
                self.strangers.insert(document.path.clone());
            }
            if let Ok(file) = workspace.set_overlay(&document.path, document.source.clone()) {
                self.uris.insert(workspace.path(file).clone(), document.uri.clone());
            }
            self.buffers.insert(document.path.clone(), document.clone());
        }
    }
}

impl Engine {
    fn preload(&mut self, files: &[FileId]) -> Result<()> {
        let load = |workspace: &mut Workspace| {
            let indexed: Vec<FileId> = files.iter().copied().filter(|&file| workspace.is_indexed(file)).collect();
            workspace.graphs(&indexed, Filter::All);
            workspace.sources(&indexed).iter().flatten().for_each(|source| _ = source.line_starts());
            Ok(())
        };
        self.request(|resolver, _| load(&mut resolver.workspace)).map(drop)
    }
}

fn warn_unwatched(shared: &Shared, error: &notify::Error) {
    let message = format!("cannot watch for changes ({error}); each request will check every file instead");
    shared.client.show(MessageType::WARNING, message);
}
