//! What a folder holds on disk.

use std::path::{Path, PathBuf};

/// The first file under `folder` of `root` that is not among `moved`. Python's caches do not count.
pub(crate) fn left_behind(root: &Path, folder: &str, moved: &[std::sync::Arc<str>]) -> Option<PathBuf> {
    let mut walk = ignore::WalkBuilder::new(root.join(folder));
    walk.standard_filters(false).sort_by_file_name(Ord::cmp).filter_entry(|it| it.file_name() != "__pycache__");
    let files = walk.build().flatten().filter(|it| it.file_type().is_some_and(|kind| !kind.is_dir()));
    let mut paths = files.filter_map(|it| Some(it.path().strip_prefix(root).ok()?.to_owned()));
    paths.find(|path| moved.iter().all(|it| Path::new(&**it) != path))
}

/// In order, and none if it cannot be read.
pub(crate) fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut all: Vec<_> = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    all.sort();
    all
}
