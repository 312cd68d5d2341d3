//! Learning of changes on disk without a walk.
//!
//! The system reports changes a little late, but in order. So before each request a marker file is
//! made in a folder of our own: once that has been reported, so has every change that came before it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;
use notify::{ErrorKind, EventKindMask, PathOp, RecommendedWatcher, RecursiveMode, Watcher as _};

use crate::platform::RealPath;

/// A marker that takes longer than this is given up on, and every file is checked.
const MARKER_TIMEOUT: Duration = Duration::from_millis(500);

/// Past this many paths, a walk is as quick as a look at each.
const MAX_PATHS: usize = 2000;

#[derive(Default)]
pub(super) struct Changes {
    pub paths: BTreeSet<PathBuf>,
    /// Some are missing from `paths`.
    pub is_partial: bool,
}

pub(super) struct Watcher {
    system: RecommendedWatcher,
    folders: BTreeSet<PathBuf>,
    changes: Arc<Mutex<Changes>>,
    marker_folder: PathBuf,
    markers: Receiver<PathBuf>,
    /// Holds the markers where the cache folder cannot.
    _scratch: Option<tempfile::TempDir>,
}

impl Watcher {
    /// `wake` is called for the first change after each [`Watcher::take_changes`].
    pub fn new(wake: impl Fn() + Send + 'static) -> notify::Result<Watcher> {
        let in_cache = cache_folder().filter(|folder| tempfile::tempfile_in(folder).is_ok());
        let (marker_folder, scratch) = match in_cache {
            Some(folder) => (folder, None),
            None => tempfile::tempdir().and_then(|scratch| Ok((scratch.path().real_path()?, Some(scratch))))?,
        };
        let (changes, (sender, markers)) = (Arc::<Mutex<Changes>>::default(), crossbeam_channel::unbounded());
        let (own_folder, noted) = (marker_folder.clone(), changes.clone());
        let own_prefix = format!("{}-", std::process::id());
        let handler = move |event: notify::Result<notify::Event>| {
            let mut changes = noted.lock().unwrap_or_else(PoisonError::into_inner);
            let was_quiet = changes.is_empty();
            changes.is_partial |= event.as_ref().map_or(true, notify::Event::need_rescan);
            for path in event.map(|event| event.paths).unwrap_or_default() {
                match path.strip_prefix(&own_folder) {
                    Ok(name) if name.to_string_lossy().starts_with(&own_prefix) => _ = sender.send(path),
                    Ok(_) => {}
                    Err(_) if changes.paths.len() < MAX_PATHS => _ = changes.paths.insert(path),
                    Err(_) => changes.is_partial = true,
                }
            }
            if was_quiet && !changes.is_empty() {
                wake();
            }
        };
        let system = RecommendedWatcher::new(handler, notify::Config::default().with_event_kinds(EventKindMask::CORE))?;
        let mut watcher =
            Watcher { system, folders: BTreeSet::new(), changes, marker_folder, markers, _scratch: scratch };
        watcher.watch_markers()?;
        Ok(watcher)
    }

    /// Watches `folders` too, and returns those that were not watched before.
    pub fn watch<'a>(&mut self, folders: impl Iterator<Item = &'a Path>) -> notify::Result<BTreeSet<PathBuf>> {
        let mut new: BTreeSet<PathBuf> =
            folders.filter(|&folder| !self.folders.contains(folder)).map(PathBuf::from).collect();
        let mut remaining: Vec<PathOp> = new.iter().map(PathOp::watch_non_recursive).collect();
        while !remaining.is_empty() {
            let Err(error) = self.system.update_paths(remaining) else { break };
            // A folder that is gone or unreadable is watched through its parent.
            let Some(folder) = error.origin.map(PathOp::into_path) else { return Err(error.source) };
            if !matches!(error.source.kind, ErrorKind::PathNotFound) && std::fs::read_dir(&folder).is_ok() {
                return Err(error.source);
            }
            new.remove(&folder);
            remaining = error.remaining;
        }
        self.folders.extend(new.iter().cloned());
        Ok(new)
    }

    /// All that has changed up to this moment.
    pub fn take_changes(&mut self) -> Changes {
        // The cache folder may have been deleted under us.
        let is_current = self.pass_marker() || self.watch_markers().is_ok() && self.pass_marker();
        let mut changes = std::mem::take(&mut *self.changes.lock().unwrap_or_else(PoisonError::into_inner));
        changes.is_partial |= !is_current;
        // A watch does not pass to a new folder of the same name.
        let is_doubtful =
            |folder: &PathBuf| changes.is_partial || folder.ancestors().any(|above| changes.paths.contains(above));
        if changes.is_partial || changes.paths.iter().any(|path| self.folders.contains(path)) {
            for folder in self.folders.extract_if(.., is_doubtful) {
                let _ = self.system.unwatch(&folder);
            }
            changes.is_partial = true;
        }
        changes
    }

    fn watch_markers(&mut self) -> notify::Result<()> {
        std::fs::create_dir_all(&self.marker_folder)?;
        self.system.watch(&self.marker_folder, RecursiveMode::NonRecursive)
    }

    fn pass_marker(&mut self) -> bool {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let name = format!("{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let (marker, deadline) = (self.marker_folder.join(name), Instant::now() + MARKER_TIMEOUT);
        let is_made = std::fs::File::create(&marker).is_ok();
        let _ = std::fs::remove_file(&marker);
        is_made && std::iter::from_fn(|| self.markers.recv_deadline(deadline).ok()).any(|seen| seen == marker)
    }
}

impl Changes {
    pub fn is_empty(&self) -> bool {
        self.paths.is_empty() && !self.is_partial
    }
}

fn cache_folder() -> Option<PathBuf> {
    let folder = crate::workspace::cache_folder()?.join("markers");
    std::fs::create_dir_all(&folder).and_then(|()| folder.real_path()).ok()
}
