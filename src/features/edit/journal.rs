//! The record of a write in progress, and the way back from any point in it.
//!
//! Beside each file stand its new text and a backup. Files are replaced by renaming, so none
//! is ever half written, and undoing needs no free space.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::{Error, Result};

/// The journal's name in the root while the write can still be undone.
pub(super) const PENDING: &str = ".xstitch-write";
/// Its name once every file is in place, and only backups are left to delete.
pub(super) const DONE: &str = ".xstitch-written";

#[derive(Serialize, Deserialize)]
pub(super) struct Entry {
    pub file: String,
    pub new_file: Option<String>,
    pub old_hash: u64,
    pub new_hash: u64,
}

/// A file without symbolic links, and its two companions.
pub(super) struct Places {
    pub real: PathBuf,
    pub staged: PathBuf,
    pub backup: PathBuf,
}

impl Entry {
    /// The same before and after the move, which renames a link and not what it points to.
    pub fn places(&self, root: &Path) -> io::Result<Places> {
        let moved = self.new_file.as_ref().map(|path| root.join(path)).filter(|_| !exists(&root.join(&self.file)));
        let path = moved.unwrap_or_else(|| root.join(&self.file));
        let real = if exists(&path) { path.canonicalize()? } else { root.join(&self.file) };
        let companion =
            |ending| real.with_file_name(format!(".xstitch-{:016x}.{ending}", xxh3_64(self.file.as_bytes())));
        Ok(Places { staged: companion("new"), backup: companion("old"), real })
    }

    /// Returns the backup if it had to be kept, because the file has been edited since it was replaced.
    fn undo(&self, root: &Path) -> io::Result<Option<PathBuf>> {
        let file = root.join(&self.file);
        if let Some(moved) = self.new_file.as_ref().map(|path| root.join(path))
            && exists(&self.places(root)?.backup)
            && exists(&moved)
            && !exists(&file)
        {
            fs::rename(moved, file)?;
        }
        let Places { real, staged, backup } = self.places(root)?;
        if exists(&backup) && !exists(&staged) {
            match fs::read(&real).map(|bytes| xxh3_64(&bytes)).ok() {
                Some(hash) if hash == self.new_hash => fs::rename(&backup, &real)?,
                Some(hash) if hash == self.old_hash => {}
                // Under another name, so that it is not in the way of the next write.
                _ => {
                    return fs::rename(&backup, backup.with_extension("kept"))
                        .map(|()| Some(backup.with_extension("kept")));
                }
            }
        }
        remove(&backup).and_then(|()| remove(&staged)).map(|()| None)
    }
}

/// Puts every file back. Returns those that were edited meanwhile, each with its backup.
pub(super) fn undo(root: &Path) -> Result<Vec<(String, PathBuf)>> {
    let mut kept = Vec::new();
    for entry in read(&root.join(PENDING))? {
        let backup = entry.undo(root).map_err(Error::io(&entry.file))?;
        kept.extend(backup.map(|backup| (entry.file, backup)));
    }
    remove(&root.join(PENDING)).map_err(Error::io(root.join(PENDING)))?;
    Ok(kept)
}

/// Deletes the backups of a write that is complete.
pub(super) fn tidy(root: &Path) -> Result<()> {
    for entry in read(&root.join(DONE))? {
        entry.places(root).and_then(|places| remove(&places.backup)).map_err(Error::io(&entry.file))?;
    }
    remove(&root.join(DONE)).map_err(Error::io(root.join(DONE)))
}

/// A journal that is cut short has no entries: nothing is touched before it is whole.
fn read(path: &Path) -> Result<Vec<Entry>> {
    let bytes = if path.is_file() { fs::read(path).map_err(Error::io(path))? } else { Vec::new() };
    let mut entries: Vec<Entry> = serde_json::from_slice(&bytes).unwrap_or_default();
    entries.retain(|entry| is_inside(&entry.file) && entry.new_file.as_deref().is_none_or(is_inside));
    Ok(entries)
}

pub(super) fn is_inside(path: &str) -> bool {
    Path::new(path).components().all(|part| matches!(part, Component::Normal(_)))
}

/// True of a dangling link too.
pub(super) fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

pub(super) fn remove(path: &Path) -> io::Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound && exists(path) => Err(error),
        _ => Ok(()),
    }
}
