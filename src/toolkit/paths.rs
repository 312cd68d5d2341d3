//! Paths as a project spells them: with `/`, relative to the root, and absolute outside it.

/// A path's folder, `""` at the root, and its file name.
pub(crate) fn split_path(path: &str) -> (&str, &str) {
    match path.rsplit_once('/') {
        Some(("", name)) => ("/", name),
        split => split.unwrap_or(("", path)),
    }
}

pub(crate) fn parent_path(path: &str) -> &str {
    split_path(path).0
}

/// `folder` and each one above it, up to the root of the project or of the file system.
pub(crate) fn upward(folder: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(folder), |&folder| Some(parent_path(folder)).filter(|&parent| parent != folder))
}

/// `relative` seen from the folder `base`, with `.` and `..` worked out as far as they can be.
pub(crate) fn join_path(base: &str, relative: &str) -> String {
    let base = if relative.starts_with('/') { "/" } else { base };
    let mut parts: Vec<&str> = Vec::new();
    for part in base.split('/').chain(relative.split('/')) {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|&last| last != "..") => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    format!("{}{}", if base.starts_with('/') { "/" } else { "" }, parts.join("/"))
}

/// A path of this system, with `/`.
pub(crate) fn spelled(path: &std::path::Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}
