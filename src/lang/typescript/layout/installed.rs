//! What is at a path among the installed packages. A specifier is tried with many endings, so most are not there.

use std::fs::FileType;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::toolkit::paths::split_path;

/// A folder is listed once this many names have been missed in it. Some hold thousands of icons.
const MISSES: usize = 4;

#[derive(Default)]
pub(super) struct Installed {
    kinds: FxHashMap<String, Option<FileType>>,
    misses: FxHashMap<String, usize>,
    /// The names in lower case, since the system may ignore case.
    listings: FxHashMap<String, FxHashSet<String>>,
}

impl Installed {
    pub fn kind(&mut self, root: &Path, path: &str) -> Option<FileType> {
        let (folder, name) = split_path(path);
        // The system may also spell other characters in a way of its own.
        let is_plain = name.is_ascii() && !matches!(name, "" | "." | "..");
        if is_plain && self.listings.get(folder).is_some_and(|names| !names.contains(&name.to_ascii_lowercase())) {
            return None;
        }
        if let Some(&known) = self.kinds.get(path) {
            return known;
        }
        let kind = root.join(path).metadata().ok().map(|it| it.file_type());
        self.kinds.insert(path.into(), kind);
        if kind.is_none() {
            let misses = self.misses.entry(folder.into()).or_default();
            *misses += 1;
            if *misses == MISSES {
                self.listings.extend(list(&root.join(folder)).map(|names| (folder.into(), names)));
            }
        }
        kind
    }
}

/// `None` if it may hold more than can be listed.
fn list(folder: &Path) -> Option<FxHashSet<String>> {
    use std::io::ErrorKind::{NotADirectory, NotFound};
    match std::fs::read_dir(folder) {
        Ok(entries) => entries.map(|it| Some(it.ok()?.file_name().to_string_lossy().to_ascii_lowercase())).collect(),
        Err(error) => matches!(error.kind(), NotFound | NotADirectory).then(FxHashSet::default),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_listed_folder_gives_what_the_system_does() {
        let root = tempfile::tempdir().unwrap();
        std::fs::create_dir_all(root.path().join("a/Inner")).unwrap();
        ["a/b.d.ts", "a/Big.ts", "a/é.ts"].iter().for_each(|file| std::fs::write(root.path().join(file), "").unwrap());
        let mut installed = Installed::default();
        for folder in ["a", "gone", "a/b.d.ts"] {
            for name in ["1", "2", "3", "4", "5", "b.d.ts", "Big.ts", "big.ts", "é.ts", "Inner", ".."] {
                let path = format!("{folder}/{name}");
                let expected = root.path().join(&path).metadata().ok().map(|it| it.file_type());
                assert_eq!(installed.kind(root.path(), &path), expected, "{path}");
            }
            assert!(installed.listings.contains_key(folder));
        }
    }
}
