//! The workspace's use of the store. The index is only a cache: when it fails, a new one
//! takes its place, on disk if that can help and else in memory.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::{Unshared, Workspace, cache_folder};
use crate::answer::milliseconds_since;
use crate::source::FileId;
use crate::store::{self, OpenError, Record, Row, Store};
use crate::{Error, Result, Warning};

/// Built graphs are written in batches of about this many bytes.
pub(super) const BATCH_BYTES: usize = 4 << 20;

#[derive(Clone, Debug)]
pub(crate) enum IndexLocation {
    /// In our own cache folder, so the file is ours whatever it holds. `None` if there is no such folder.
    Cache(Option<PathBuf>),
    /// Named by the user, so the file is ours only if its header says so.
    Named(PathBuf),
    Memory,
}

impl IndexLocation {
    pub fn in_cache(root: &Path) -> IndexLocation {
        IndexLocation::Cache(cache_folder::index_of(root))
    }

    /// Deletes the indexes of vanished projects, if this one is in the cache folder with them.
    pub fn prune_others(&self) {
        if matches!(self, IndexLocation::Cache(_)) {
            cache_folder::prune();
        }
    }

    /// Deletes the index, and returns its path if there was one.
    pub fn delete(&self) -> Result<Option<PathBuf>> {
        let path = match self {
            IndexLocation::Cache(Some(path)) => {
                let existed = path.exists();
                return cache_folder::delete(path).map(|()| existed.then(|| path.clone()));
            }
            IndexLocation::Named(path) => match Store::check_header(path) {
                // Nothing shows that an empty or missing file, or a `-journal` beside it, is ours.
                Ok(()) if !path.metadata().is_ok_and(|metadata| metadata.len() > 0) => return Ok(None),
                Ok(()) => path,
                Err(OpenError::Io(cause)) => return Err(Error::io(path)(cause)),
                Err(_) => return Err(Error::ForeignIndex(path.clone())),
            },
            IndexLocation::Cache(None) | IndexLocation::Memory => return Ok(None),
        };
        store::delete(path).map_err(Error::io(path))?;
        Ok(Some(path.clone()))
    }
}

pub(super) struct Index {
    /// `None` only if even memory failed.
    store: Unshared<Option<Store>>,
    /// The store's version when its rows were last read.
    version: Option<i64>,
    is_named: bool,
    was_replaced: bool,
    /// Rows for paths that no file has claimed: dependencies, and files since deleted.
    pub unclaimed: FxHashMap<Arc<str>, Row>,
    pub pending: Vec<Record>,
    pub warning: Option<Warning>,
}

impl Index {
    pub fn open(location: IndexLocation, root: &Path) -> Result<Index> {
        let mut index = Index {
            store: Unshared::new(None),
            version: None,
            is_named: matches!(location, IndexLocation::Named(_)),
            was_replaced: false,
            unclaimed: FxHashMap::default(),
            pending: Vec::new(),
            warning: None,
        };
        match location {
            IndexLocation::Memory => *index.store.get() = Store::in_memory().ok(),
            IndexLocation::Cache(None) => {
                index.work_in_memory(Path::new("XDG_CACHE_HOME"), &"there is no cache folder")
            }
            IndexLocation::Cache(Some(path)) => match Store::open(&path) {
                Ok(store) => *index.store.get() = Some(store),
                Err(OpenError::Foreign) => index.replace(&path, &OpenError::Unrecognised),
                Err(error) => index.replace(&path, &error),
            },
            IndexLocation::Named(path) => match Store::check_header(&path).map(|()| Store::open(&path)) {
                Ok(Ok(store)) => *index.store.get() = Some(store),
                Err(OpenError::Foreign) | Ok(Err(OpenError::Foreign)) => return Err(Error::ForeignIndex(path)),
                Ok(Err(error)) => index.replace(&path, &error),
                Err(error) => index.work_in_memory(&path, &error),
            },
        }
        if !index.is_named {
            index.path().inspect(|path| cache_folder::claim(path, root));
        }
        Ok(index)
    }

    pub fn path(&mut self) -> Option<&Path> {
        self.store.get().as_ref()?.path()
    }

    /// Goes over to the file that is now at the index's path, if `clean` or another process has replaced it.
    fn follow_path(&mut self, root: &Path) {
        let moved = self.store.get().as_ref().filter(|store| store.was_deleted()).and_then(Store::path);
        let Some(path) = moved.map(PathBuf::from) else { return };
        *self.store.get() = None;
        let location =
            if self.is_named { IndexLocation::Named(path.clone()) } else { IndexLocation::Cache(Some(path.clone())) };
        match Index::open(location, root) {
            Ok(index) => *self = Index { pending: std::mem::take(&mut self.pending), ..index },
            Err(error) => self.work_in_memory(&path, &error),
        }
        self.version = None;
    }

    fn replace(&mut self, path: &Path, error: &OpenError) {
        *self.store.get() = None;
        // A named file may have become something else since it was opened.
        let is_ours = || !self.is_named || Store::check_header(path).is_ok();
        if error.is_damage() && is_ours() && !std::mem::replace(&mut self.was_replaced, true) {
            *self.store.get() = Store::replace(path).ok();
        }
        if self.store.get().is_none() {
            self.work_in_memory(path, error);
        }
    }

    fn work_in_memory(&mut self, path: &Path, cause: &dyn std::fmt::Display) {
        self.warning = Some(Warning::note(
            &path.to_string_lossy(),
            format!("cannot keep the index there ({cause}); working in memory"),
        ));
        *self.store.get() = Store::in_memory().ok();
    }
}

impl Workspace {
    pub fn index_path(&mut self) -> Option<&Path> {
        self.index.path()
    }

    pub fn is_indexed(&self, file: FileId) -> bool {
        self.files[file.index()].fresh_row().is_some()
    }

    /// Whether the index holds an older version of the file.
    pub fn is_stale(&self, file: FileId) -> bool {
        let entry = &self.files[file.index()];
        entry.row.is_some() && entry.current_row().is_none()
    }

    /// Deletes the rows of files that are gone, and returns how many.
    pub fn prune(&mut self) -> usize {
        let root = &self.root;
        let unclaimed = self.index.unclaimed.extract_if(|path, _| !root.join(&**path).exists()).map(|(_, row)| row);
        let deleted = self.files.iter_mut().filter(|file| !file.exists()).filter_map(|file| file.row.take());
        let ids: Vec<_> = unclaimed.chain(deleted).map(|row| row.id).collect();
        if !ids.is_empty() {
            self.with_store(|store| store.remove(&ids));
        }
        ids.len()
    }

    /// Reads the rows again if another process has written, and returns whether it did.
    pub fn sync_rows(&mut self) -> bool {
        self.index.follow_path(&self.root);
        let version = self.with_store(|store| store.version());
        if version == self.index.version {
            return false;
        }
        self.index.unclaimed = self.with_store(|store| store.rows()).unwrap_or_default().into_iter().collect();
        self.index.version = version;
        for file in &mut self.files {
            file.row = self.index.unclaimed.remove(&file.path);
            if let Some(row) = file
                .row
                .as_ref()
                .filter(|row| file.content.is_none() && Some(row.stamp) == file.stamp && row.stamp != 0)
            {
                file.content = Some(row.content);
            }
        }
        true
    }

    /// Stores what has been built.
    pub fn flush(&mut self) {
        let records = std::mem::take(&mut self.index.pending);
        if records.is_empty() {
            return;
        }
        // The second try goes to the store that replaced a failed one.
        let rows =
            self.with_store(|store| store.write(&records)).or_else(|| self.with_store(|store| store.write(&records)));
        for (record, row) in records.iter().zip(rows.unwrap_or_default()) {
            self.set_row(&record.path, row);
        }
    }

    pub(super) fn set_row(&mut self, path: &str, row: Row) {
        if let Some(file) = self.ids.get(path) {
            self.files[file.index()].row = Some(row);
        }
    }

    /// Lends the store to `work`, which may run while the workspace is shared among threads.
    pub(super) fn lend_store<T>(&mut self, work: impl FnOnce(&Workspace, &mut Store) -> store::Result<T>) -> Option<T> {
        let mut store = self.index.store.get().take()?;
        let (result, path) = (work(self, &mut store), store.path().map(PathBuf::from));
        match result {
            Ok(value) => {
                *self.index.store.get() = Some(store);
                return Some(value);
            }
            Err(error) => {
                drop(store);
                if let Some(path) = path {
                    self.index.replace(&path, &error.into());
                }
            }
        }
        self.index.unclaimed.clear();
        self.files.iter_mut().for_each(|file| file.row = None);
        self.links.forget_content();
        None
    }

    pub(super) fn with_store<T>(&mut self, work: impl FnOnce(&mut Store) -> store::Result<T>) -> Option<T> {
        let start = Instant::now();
        let result = self.lend_store(|_, store| work(store));
        self.stats.store_ms += milliseconds_since(start);
        result
    }
}
