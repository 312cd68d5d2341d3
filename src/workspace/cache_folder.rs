//! The user's cache folder: an index for each project, and beside each a note of that project's root.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::{Error, Result, store};

/// An index with no note, as version 0.1 left them, is deleted when it has not been written for this long.
const MAX_UNCLAIMED_AGE: Duration = Duration::from_secs(30 * 24 * 60 * 60);

/// `None` if the user has none.
pub(crate) fn cache_folder() -> Option<PathBuf> {
    let from_environment = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    Some(from_environment.or_else(dirs::cache_dir)?.join("xstitch"))
}

pub(super) fn index_of(root: &Path) -> Option<PathBuf> {
    let name: String = root.file_name().unwrap_or_default().to_string_lossy().chars().take(40).collect();
    let hash = xxhash_rust::xxh3::xxh3_64(root.as_os_str().as_encoded_bytes());
    Some(cache_folder()?.join(format!("{name}-{hash:016x}.db")))
}

/// Notes whose `index` is. The cache is pruned whenever it grows so.
pub(super) fn claim(index: &Path, root: &Path) {
    if let Some(root) = root.to_str().filter(|_| !note_of(index).exists())
        && fs::write(note_of(index), format!("{root}\n")).is_ok()
    {
        prune();
    }
}

/// Deletes the indexes of the projects that no longer exist. One that resists is left for the next time.
pub(super) fn prune() {
    let is_abandoned = |index: &PathBuf| match fs::read_to_string(note_of(index)) {
        // A note without its line end is still being written.
        Ok(note) => note.strip_suffix('\n').is_some_and(|root| Path::new(root).try_exists().is_ok_and(|it| !it)),
        Err(_) => {
            let written = index.metadata().and_then(|metadata| metadata.modified());
            written.is_ok_and(|time| time.elapsed().is_ok_and(|age| age > MAX_UNCLAIMED_AGE))
        }
    };
    indexes().into_iter().filter(is_abandoned).for_each(|index| _ = delete(&index));
}

/// Where compiled grammars and rules are kept.
pub(crate) fn languages_folder() -> Option<PathBuf> {
    Some(cache_folder()?.join("compiled"))
}

/// The compiled languages go too.
pub(crate) fn delete_all_indexes() -> Result<Vec<PathBuf>> {
    if let Some(folder) = languages_folder().filter(|folder| folder.exists()) {
        fs::remove_dir_all(&folder).map_err(Error::io(folder))?;
    }
    indexes().into_iter().map(|index| delete(&index).map(|()| index)).collect()
}

pub(super) fn delete(index: &Path) -> Result<()> {
    store::delete(index).map_err(Error::io(index))?;
    let _ = fs::remove_file(note_of(index));
    Ok(())
}

fn note_of(index: &Path) -> PathBuf {
    index.with_extension("root")
}

/// Only files named as [`index_of`] names them, since the user may have put others there.
fn indexes() -> Vec<PathBuf> {
    let is_ours = |path: &PathBuf| {
        let name = path.file_name().and_then(OsStr::to_str).and_then(|name| name.strip_suffix(".db"));
        let hash = name.and_then(|name| name.rsplit('-').next());
        hash.is_some_and(|hash| hash.len() == 16 && hash.bytes().all(|byte| byte.is_ascii_hexdigit()))
    };
    let entries = cache_folder().into_iter().flat_map(fs::read_dir).flatten().flatten();
    let mut indexes: Vec<PathBuf> = entries.map(|entry| entry.path()).filter(is_ours).collect();
    indexes.sort();
    indexes
}
