//! Counters that another thread can watch while a request runs.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// How much an engine has done since it was opened. It can be read from another thread.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<[AtomicU64; 2]>);

impl Progress {
    /// The files that have been parsed, whole or in part.
    pub fn files_parsed(&self) -> u64 {
        self.0[0].load(Ordering::Relaxed)
    }

    /// The names that have been resolved.
    pub fn names_resolved(&self) -> u64 {
        self.0[1].load(Ordering::Relaxed)
    }

    pub(crate) fn count_file(&self) {
        self.0[0].fetch_add(1, Ordering::Relaxed);
    }

    pub(crate) fn count_name(&self) {
        self.0[1].fetch_add(1, Ordering::Relaxed);
    }
}
