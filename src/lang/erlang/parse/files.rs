//! The kinds of file that hold Erlang, by their names.

use super::grammars;
use crate::toolkit::paths::split_path;

/// A file of plain terms: an application's resource, or the config of a release or a build.
pub(crate) fn holds_terms(path: &str) -> bool {
    let name = split_path(path).1;
    let config = name.strip_suffix(".src").unwrap_or(name).strip_suffix(".config");
    name.ends_with(".app.src")
        || config.is_some_and(|stem| {
            matches!(stem, "rebar" | "advanced") || stem.split(['.', '_', '-']).any(|it| it == "sys")
        })
}

/// The endings of the files that a module can be built from, the compiler's own first.
pub(crate) fn module_endings() -> impl Iterator<Item = &'static str> {
    [".erl"].into_iter().chain(grammars::ENDINGS)
}

/// The module that the file at `path` is named after, and the file's ending.
pub(crate) fn module_of_path(path: &str) -> Option<(&str, &'static str)> {
    module_endings().find_map(|ending| Some((split_path(path).1.strip_suffix(ending)?, ending)))
}
