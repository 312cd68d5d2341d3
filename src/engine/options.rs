//! How an engine is set up.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::traits::Language;
use crate::workspace::IndexLocation;

/// Settings for [`crate::Engine::open`].
#[derive(Clone, Default)]
pub struct Options {
    index: Option<IndexLocation>,
    threads: Option<NonZeroUsize>,
    pub(crate) manual_refresh: bool,
    /// For a lone file, whose folder may be the home folder.
    pub(crate) shallow: bool,
    pub(crate) whole_repository: bool,
    /// Do not undo a write that was cut short, since that is a write too.
    pub(crate) leaves_journal: bool,
    /// Languages beside the built-in ones.
    pub(crate) languages: Vec<Arc<dyn Language>>,
}

impl Options {
    /// The index in the user's cache folder, all cores, and a check for changed files before each request.
    pub fn new() -> Options {
        Options::default()
    }

    /// Keeps the index in this file.
    pub fn index_file(self, path: impl Into<PathBuf>) -> Options {
        Options { index: Some(IndexLocation::Named(path.into())), ..self }
    }

    /// Keeps the index in memory, and writes nothing.
    pub fn in_memory(self) -> Options {
        Options { index: Some(IndexLocation::Memory), ..self }
    }

    /// Builds on this many threads.
    pub fn threads(self, threads: NonZeroUsize) -> Options {
        Options { threads: Some(threads), ..self }
    }

    /// Looks for changed files only when told to, by [`crate::Engine::refresh`] or
    /// [`crate::Engine::refresh_paths`]. For a caller that watches the files itself.
    pub fn manual_refresh(self) -> Options {
        Options { manual_refresh: true, ..self }
    }

    /// Finds and renames uses in the other folders of the git repository too, unless the root has an
    /// `xstitch.toml`. Their files are named by absolute paths. The command line does so when it finds the root itself.
    pub fn whole_repository(self) -> Options {
        Options { whole_repository: true, ..self }
    }

    pub(super) fn index_location(&self, root: &Path) -> IndexLocation {
        self.index.clone().unwrap_or_else(|| IndexLocation::in_cache(root))
    }

    pub(super) fn thread_count(&self) -> usize {
        self.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }
}

/// Stops an engine's work from another thread.
#[derive(Clone, Debug, Default)]
pub struct Canceller(pub(super) Arc<AtomicBool>);

impl Canceller {
    /// Makes requests end with [`crate::Error::Cancelled`] until [`Canceller::reset`].
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets requests run again.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}
