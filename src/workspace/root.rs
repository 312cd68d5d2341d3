//! Finding a project's root from a place inside it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::traits::{Language, Marker};

/// The nearest folder with `xstitch.toml`; else the outermost workspace, or the nearest project,
/// inside the git repository; else that repository. `start` is canonical.
pub(crate) fn find_root(start: &Path, languages: &[Arc<dyn Language>]) -> Option<PathBuf> {
    let home = dirs::home_dir();
    let (mut found, mut in_dependency) = (None, false);
    for dir in start.ancestors() {
        if dir.join(crate::config::FILE_NAME).is_file() {
            return Some(dir.into());
        }
        // A stray package.json in the home folder must not swallow every project under it.
        if Some(dir) == home.as_deref() && dir != start {
            break;
        }
        let marker = languages.iter().filter_map(|language| language.marker(dir, start)).max();
        if marker == Some(Marker::Workspace) || marker.is_some() && (found.is_none() || in_dependency) {
            (found, in_dependency) = (Some(dir), false);
        }
        in_dependency |= languages.iter().any(|language| language.is_dependency_dir(dir, true));
        if is_repository(dir, languages) {
            return Some(found.unwrap_or(dir).into());
        }
    }
    found.map(PathBuf::from)
}

/// The git repository around `root`, unless `root` has an `xstitch.toml` to say that it is a project by itself.
pub(super) fn repository_around<'a>(root: &'a Path, languages: &[Arc<dyn Language>]) -> Option<&'a Path> {
    let home = dirs::home_dir();
    let mut above = root.ancestors().take_while(|&dir| Some(dir) != home.as_deref());
    above.find(|dir| is_repository(dir, languages)).filter(|_| !root.join(crate::config::FILE_NAME).is_file())
}

/// A dependency's own checkout is none.
fn is_repository(dir: &Path, languages: &[Arc<dyn Language>]) -> bool {
    let holds_checkouts = |above: &Path| languages.iter().any(|language| language.is_dependency_dir(above, true));
    dir.join(".git").exists() && !dir.ancestors().skip(1).take(3).any(holds_checkouts)
}
