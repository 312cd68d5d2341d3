//! The first stage: which files are a language's, and how they make up a project.

use std::path::Path;

use super::layout::{Layout, Marker, Project};
use crate::source::Span;

/// Paths are relative to the root with `/`, and absolute outside it.
pub(crate) trait Files {
    fn name(&self) -> &str;
    /// Whether a file of this name is a source file.
    fn owns(&self, file_name: &str) -> bool;

    /// Whether a file with no extension and this `#!` line is a source file.
    fn owns_script(&self, _first_line: &str) -> bool {
        false
    }

    /// Whether an imported file holds no code, as a style sheet does.
    fn is_asset(&self, _path: &str) -> bool {
        false
    }

    /// The text of a file that comes with the language and is on no disk. Its definitions are never shown.
    fn built_in(&self, _path: &str) -> Option<&'static str> {
        None
    }

    /// Whether a file of this name can change the layout.
    fn is_config(&self, _file_name: &str) -> bool {
        false
    }

    /// Whether `dir` holds dependencies or build output, and so is not walked.
    /// This is asked of every folder, so `is_beside_config` is false where no config file need be looked for.
    fn is_dependency_dir(&self, _dir: &Path, _is_beside_config: bool) -> bool {
        false
    }

    /// Whether the ecosystem's own files mark `dir` as a project, or as a workspace that
    /// `start`, the folder that the search began in, belongs to.
    fn marker(&self, _dir: &Path, _start: &Path) -> Option<Marker> {
        None
    }

    /// Reads the project's set-up. Called again whenever a file is added or removed, or a config changes.
    fn layout(&self, project: &Project<'_>) -> Box<dyn Layout>;

    /// The specifiers that `text` may import, each with its span, found without parsing. It may give too many.
    fn written_imports(&self, _text: &str) -> Vec<(Span, String)> {
        Vec::new()
    }
}
