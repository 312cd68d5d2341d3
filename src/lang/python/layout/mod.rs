//! From the name of a module to its files.

pub(super) mod environment;
pub(super) mod roots;

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::platform::{is_miscased, spelled};
use crate::toolkit::paths::{join_path, parent_path, split_path, upward};
use crate::traits::{Consulted, Layout, Link, Project};
use environment::Environment;

/// The types of the built-in functions, the containers and `typing`, which no installation has as source.
pub(super) const MODEL: &str = "<built-in>/python.pyi";

/// A module's path without its extension, which for a package is its folder.
pub(super) fn module_key(path: &str) -> &str {
    let (folder, name) = split_path(path);
    match name.rsplit_once('.') {
        Some(("__init__", _)) => folder,
        Some((_, extension)) => &path[..path.len() - extension.len() - 1],
        None => path,
    }
}

pub(super) fn module_name(path: &str) -> &str {
    Some(split_path(module_key(path)).1).filter(|it| !it.is_empty()).unwrap_or("__init__")
}

/// The dotted name that the file's path suggests.
pub(super) fn dotted_name(path: &str) -> String {
    let is_root =
        |it: &&str| matches!(*it, "" | "src" | "site-packages" | "dist-packages") || it.starts_with("python3");
    let mut parts: Vec<&str> = module_key(path).rsplit('/').take_while(|it| !is_root(it)).collect();
    parts.reverse();
    if parts.is_empty() { module_name(path).into() } else { parts.join(".") }
}

pub(super) struct Modules {
    root: PathBuf,
    sources: Vec<Arc<str>>,
    /// The folders that the project's manifests put on the import path.
    roots: Vec<String>,
    environment: OnceCell<Environment>,
    consulted: Consulted,
}

impl Modules {
    pub fn new(project: &Project<'_>) -> Modules {
        let (root, sources, consulted) = (project.root.into(), project.sources.into(), project.consulted.clone());
        Modules { root, sources, roots: roots::all(project), environment: OnceCell::new(), consulted }
    }

    fn environment(&self) -> &Environment {
        self.environment.get_or_init(|| Environment::find(&self.root, &self.roots, &self.consulted))
    }

    fn exists(&self, path: &str) -> bool {
        // An import minds case on every system.
        let is_on_disk = |path: &Path| path.is_file() && !is_miscased(path);
        self.sources.binary_search_by(|it| (**it).cmp(path)).is_ok() || is_on_disk(&self.root.join(path))
    }

    /// The source and the stub of the package or the module at `key`.
    fn files(&self, key: &str) -> Vec<String> {
        let found = |stem: String| {
            ["py", "pyi"].map(|it| format!("{stem}.{it}")).into_iter().filter(|it| self.exists(it)).collect()
        };
        Some(found(join_path(key, "__init__")))
            .filter(|it: &Vec<String>| !it.is_empty())
            .unwrap_or_else(|| found(key.into()))
    }

    /// The folders that an absolute import in `from` looks in, without the installed ones.
    fn own_folders(&self, from: &str) -> Vec<String> {
        let is_package = |folder: &str| self.exists(&join_path(folder, "__init__.py"));
        let is_own = Path::new(from).is_relative();
        let above = upward(parent_path(from)).filter(|it| !is_package(it)).take(if is_own { usize::MAX } else { 1 });
        let mut roots: Vec<&String> =
            self.roots.iter().filter(|_| is_own || !environment::is_installed(from)).collect();
        // In a repository of several projects, those nearest to the file come first.
        roots.sort_by_key(|root| {
            std::cmp::Reverse(root.split('/').zip(from.split('/')).take_while(|(a, b)| a == b).count())
        });
        let outside = (is_own && is_package("")).then(|| self.root.parent()).flatten().map(spelled);
        above.map(String::from).chain(roots.into_iter().cloned()).chain(outside).collect()
    }

    fn absolute(&self, from: &str, name: &str) -> Vec<String> {
        let relative = name.replace('.', "/");
        let first_in = |folders: &[String], relative: &str| {
            folders.iter().map(|it| self.files(&join_path(it, relative))).find(|it| !it.is_empty())
        };
        let own = self.own_folders(from);
        if let Some(found) = first_in(&own, &relative) {
            return found;
        }
        let (package, rest) = relative.split_once('/').unwrap_or((&relative, ""));
        if !rest.is_empty() && first_in(&own, package).is_some() {
            return Vec::new();
        }
        let Environment { folders, editable, .. } = self.environment();
        let mapped = editable
            .iter()
            .filter(|(name, _)| name == package)
            .map(|(_, path)| self.files(&join_path(module_key(path), rest)));
        let source = mapped.into_iter().find(|it| !it.is_empty()).or_else(|| first_in(folders, &relative));
        let stubs = first_in(folders, &join_path(&format!("{package}-stubs"), rest));
        source.into_iter().chain(stubs).flatten().collect()
    }
}

impl Layout for Modules {
    fn link(&self, from: &str, symbol: &str) -> Link {
        let Some(name) = symbol.strip_prefix('@').filter(|it| !it.is_empty()) else {
            return Link::Enter((symbol == MODEL).then(|| MODEL.into()).into_iter().collect());
        };
        let rest = name.trim_start_matches('.');
        Link::Enter(match name.len() - rest.len() {
            _ if from == MODEL => Vec::new(),
            0 => self.absolute(from, name),
            dots => {
                let package = join_path(parent_path(from), &"../".repeat(dots - 1));
                self.files(&join_path(&package, &rest.replace('.', "/")))
            }
        })
    }

    fn standard_library(&self) -> Option<String> {
        Some(self.environment().standard.clone().unwrap_or("built-in".into()))
    }

    fn import_names(&self, path: &str) -> Vec<String> {
        vec![module_name(path).into()]
    }

    fn dependency_files(&self) -> Vec<String> {
        self.environment().sites.iter().flat_map(|it| sources_under(it)).collect()
    }

    fn package_files(&self, path: &str) -> Vec<String> {
        let is_package = |it: &&str| self.exists(&join_path(it, "__init__.py"));
        upward(parent_path(path))
            .take_while(is_package)
            .last()
            .map(|it| sources_under(&spelled(&self.root.join(it))))
            .unwrap_or_default()
    }

    fn is_test(&self, path: &str) -> bool {
        let name = module_name(path);
        name.starts_with("test_")
            || name.ends_with("_test")
            || module_key(path).split('/').any(|it| matches!(it, "test" | "tests" | "conftest"))
    }
}

fn sources_under(folder: &str) -> Vec<String> {
    let walk = ignore::WalkBuilder::new(folder).standard_filters(false).sort_by_file_name(Ord::cmp).build();
    let paths = walk.flatten().map(|entry| spelled(entry.path()));
    paths.filter(|it| it.ends_with(".py") || it.ends_with(".pyi")).collect()
}
