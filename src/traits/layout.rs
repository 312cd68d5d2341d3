//! How a language finds one file from another.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::Warning;
use crate::platform::RealPath;
use crate::source::Source;
use crate::toolkit::paths::{parent_path, split_path};

/// How a folder is marked as a project. Searching upward, a workspace wins over its members.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Marker {
    Project,
    Workspace,
}

/// Where a path goes on from the root, given the symbol on top of its stack.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Link {
    /// Into these files, with the symbol replaced by `<file>`. Empty if the import is unresolved.
    Enter(Vec<String>),
    /// Into these files, with the stack as it is.
    Among(Vec<String>),
    /// Into every project file with a root path that pops the symbol.
    Anywhere,
    /// The same, and into these files from outside the project.
    AnywhereAnd(Vec<String>),
    /// The same for another symbol, which takes its place.
    As(String, Vec<String>),
    /// Into these files, and those of the project that are foreseen to have the symbol as a door and that
    /// [`Layout::admits`]. Finding them builds no graph.
    Foreseen(Vec<String>),
    /// Into those of the same that import this file, whether or not they are admitted.
    Declaring(Vec<String>),
    /// Into the files that import this one, with the symbol replaced by `<importer>`.
    Importers,
}

/// One language's view of a project. A path it returns may lead through symbolic links.
pub(crate) trait Layout: Send {
    fn link(&self, from: &str, symbol: &str) -> Link;

    /// The project's file that `symbol` most likely means, though it leads nowhere: a bundler may know an alias that we do not.
    fn guess(&self, _from: &str, _symbol: &str) -> Option<String> {
        None
    }

    /// Whether the globals of the project file `other` are meant for `from`. They count regardless if no others fit.
    fn shares_globals(&self, _from: &str, _other: &str) -> bool {
        true
    }

    /// Whether a [`Link::Foreseen`] for `symbol` leads from `from` to the project's file `other`.
    fn admits(&self, _from: &str, _symbol: &str, _other: &str) -> bool {
        true
    }

    /// Where the types of the standard library are read from, for `status`.
    fn standard_library(&self) -> Option<String> {
        None
    }

    /// What may be the cause if `symbol` leads from the file `from` to no file.
    fn explain(&self, _from: &str, _symbol: &str) -> Option<Warning> {
        None
    }

    /// The names that an import of `path` can be searched under.
    fn import_names(&self, path: &str) -> Vec<String> {
        vec![split_path(path).1.into()]
    }

    /// False only if no file that `sources`, the project's own, can reach outside the project could declare `name`.
    fn dependencies_mention(
        &self,
        _sources: &[Arc<str>],
        _unsaved: &[(Arc<str>, Arc<crate::source::Source>)],
        _name: &str,
    ) -> bool {
        true
    }

    /// Every source file of every dependency.
    fn dependency_files(&self) -> Vec<String> {
        Vec::new()
    }

    /// The sources of the dependency that holds `path`.
    fn package_files(&self, _path: &str) -> Vec<String> {
        Vec::new()
    }

    /// The name of the application or package that holds the project file `path`.
    fn package_name(&self, _path: &str) -> Option<&str> {
        None
    }

    fn is_test(&self, path: &str) -> bool {
        parent_path(path).split('/').any(|folder| matches!(folder, "test" | "tests"))
    }
}

/// What a layout is made from.
pub(crate) struct Project<'a> {
    pub root: &'a Path,
    /// The language's own source files, sorted. Dependencies are not among them.
    pub sources: &'a [Arc<str>],
    /// The files for which [`super::Files::is_config`] holds, sorted.
    pub configs: &'a [Arc<str>],
    pub warnings: RefCell<Vec<Warning>>,
    pub consulted: Consulted,
}

/// The config files and symbolic links that a layout rests on, whether or not the walk sees them.
#[derive(Clone, Default)]
pub(crate) struct Consulted(Arc<Mutex<BTreeSet<PathBuf>>>);

impl Consulted {
    /// Takes note of `path`, and of each link on the way to it.
    pub fn note(&self, path: &Path) {
        self.paths().extend(path.real_path().into_iter().chain([path.into()]));
        self.note_links(path);
    }

    pub fn note_links(&self, path: &Path) {
        let links = path.ancestors().filter(|above| above.is_symlink());
        let located = links.filter_map(|link| Some(link.parent()?.real_path().ok()?.join(link.file_name()?)));
        self.paths().extend(located);
    }

    pub fn paths(&self) -> MutexGuard<'_, BTreeSet<PathBuf>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Project<'_> {
    /// The text of a config file, in whatever encoding. Warns unless it is simply missing.
    pub fn read(&self, path: &str) -> Option<Source> {
        if self.configs.binary_search_by(|known| (**known).cmp(path)).is_err() {
            self.consulted.note(&self.root.join(path));
        }
        match Source::read(&self.root.join(path)) {
            Ok((source, _)) => Some(source),
            Err(error) if error.is_missing() => None,
            Err(error) => {
                self.warn(path, None, error);
                None
            }
        }
    }

    /// The table in `source`, which is the config file `path`. Warns if it is not TOML.
    pub fn toml(&self, path: &str, source: &Source) -> Option<toml::Table> {
        let table = source.text().parse().map_err(|error: toml::de::Error| {
            let line = error.span().map(|span| source.position(span.start as u32).line);
            self.warn(path, line, format!("is not valid TOML: {}", error.message()));
        });
        table.ok()
    }

    /// Reports a config file that cannot be used as it is.
    pub fn warn(&self, path: &str, line: Option<u32>, message: impl std::fmt::Display) {
        self.warnings.borrow_mut().push(Warning::note(path, message).on_line(line));
    }
}
