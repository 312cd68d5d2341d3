//! Paths as a project spells them: with `/`, relative to the root, and absolute outside it.

use crate::platform::{HOST, System};

pub(crate) fn is_absolute(path: &str) -> bool {
    !HOST.split_top(path).0.is_empty()
}

/// A path's folder, `""` at the root, and its file name.
pub(crate) fn split_path(path: &str) -> (&str, &str) {
    split_on(HOST, path)
}

fn split_on(system: System, path: &str) -> (&str, &str) {
    let (top, rest) = system.split_top(path);
    rest.rfind('/').map_or((top, rest), |at| (&path[..top.len() + at], &rest[at + 1..]))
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
    join_on(HOST, base, relative)
}

fn join_on(system: System, base: &str, relative: &str) -> String {
    let written = system.spell(relative);
    let (top, base, relative) = match (system.split_top(base), system.split_top(&written)) {
        ((top, base), ("", relative)) => (top, base, relative),
        (_, (top, relative)) => (top, "", relative),
    };
    let mut parts: Vec<&str> = Vec::new();
    for part in base.split('/').chain(relative.split('/')) {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|&last| last != "..") => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    format!("{top}{}{}", if top.is_empty() || top.ends_with('/') { "" } else { "/" }, parts.join("/"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_split_no_higher_than_its_top() {
        for system in [System::Linux, System::MacOs, System::Windows] {
            let split = ["a/b/c", "a", "/a", "/", ""].map(|path| split_on(system, path));
            assert_eq!(split, [("a/b", "c"), ("", "a"), ("/", "a"), ("/", ""), ("", "")]);
        }
        let split = ["C:/a/b", "C:/a", "C:/", "//nas/code/a"].map(|path| split_on(System::Windows, path));
        assert_eq!(split, [("C:/a", "b"), ("C:/", "a"), ("C:/", ""), ("//nas/code/", "a")]);
    }

    #[test]
    fn an_absolute_path_replaces_its_base() {
        for system in [System::Linux, System::MacOs] {
            assert_eq!(join_on(system, "/a/b", "../c"), "/a/c");
            assert_eq!(join_on(system, "a", "/c"), "/c");
            assert_eq!(join_on(system, "a", r"C:/b\c"), r"a/C:/b\c");
        }
        assert_eq!(join_on(System::Windows, "C:/a/b", r"..\c"), "C:/a/c");
        assert_eq!(join_on(System::Windows, "a", r"d:\b\c"), "D:/b/c");
        assert_eq!(join_on(System::Windows, "//nas/code", "a"), "//nas/code/a");
    }
}
