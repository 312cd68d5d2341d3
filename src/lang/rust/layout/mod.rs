//! From a `mod`, the name of a crate or a landmark to files. Cargo is never run.

mod installed;
pub(super) mod manifest;
mod packages;
mod sources;
pub(super) mod standard;

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::syntax::imports::PART;
use super::tokens::landmarks::{Landmark, module_key};
use crate::graph::{Door, Symbol};
use crate::platform::spelled;
use crate::toolkit::paths::{join_path, parent_path, split_path, upward};
use crate::traits::{Layout, Link, Project};
use manifest::{Package, below};
use packages::{Found, Packages};

/// Leads from a crate's root to the project's files that can use what it makes public.
pub(super) const DEPENDENTS: &str = "<dependents>";

/// Leads from a crate's root to itself.
pub(super) const IS_ROOT: &str = "<is-root>";

/// Leads from a file to the likely root of its crate.
pub(super) const LIKELY_ROOT: &str = "<root>";

pub(super) const STD: &str = "<std>";

pub(super) struct Crates {
    root: String,
    /// The project's, sorted.
    sources: Vec<Arc<str>>,
    packages: Packages,
    library: OnceCell<Option<String>>,
    surveys: installed::Surveys,
}

impl Crates {
    pub fn new(project: &Project<'_>) -> Crates {
        let root = spelled(project.root);
        let (packages, sources) = (Packages::new(project, &root), project.sources.to_vec());
        Crates { root, sources, packages, library: OnceCell::new(), surveys: Default::default() }
    }

    fn absolute(&self, path: &str) -> String {
        if is_built_in(path) || Path::new(path).is_absolute() { path.into() } else { join_path(&self.root, path) }
    }

    /// As the project spells the absolute `path`.
    fn key<'a>(&self, path: &'a str) -> &'a str {
        below(&self.root, path).unwrap_or(path)
    }

    fn is_own(&self, path: &str) -> bool {
        self.sources.binary_search_by(|source| (**source).cmp(self.key(path))).is_ok()
    }

    fn exists(&self, path: &str) -> bool {
        if is_built_in(path) {
            standard::built_in(path).is_some()
        } else {
            self.is_own(path) || Path::new(path).is_file()
        }
    }

    fn package(&self, path: &str) -> Option<Arc<Package>> {
        if is_built_in(path) { None } else { self.packages.of(path) }
    }

    fn is_root(&self, path: &str) -> bool {
        match self.package(path) {
            Some(package) => package.is_root(path),
            None => matches!(split_path(path).1, "lib.rs" | "main.rs"),
        }
    }

    fn library(&self) -> Option<&str> {
        self.library.get_or_init(|| standard::find(Path::new(&self.root))).as_deref()
    }

    fn standard_root(&self, name: &str) -> String {
        self.library().map_or(format!("{}/lib.rs", standard::MODEL), |library| format!("{library}/{name}/src/lib.rs"))
    }

    /// The files of a `mod`, whose specifier has these `parts`.
    fn module(&self, from: &str, parts: &[&str]) -> Vec<String> {
        let [inline, name, paths @ ..] = parts else { return Vec::new() };
        // The children of a file that a `#[path]` names lie beside it, as those of a root do.
        let owns_folder = self.is_root(from) || from.ends_with("/mod.rs");
        let folders =
            if owns_folder { [parent_path(from), module_key(from)] } else { [module_key(from), parent_path(from)] };
        let folders = folders.map(|folder| join_path(folder, inline));
        let find = |endings: &[String]| {
            let mut candidates =
                folders.iter().flat_map(|folder| endings.iter().map(|ending| join_path(folder, ending)));
            candidates.find(|path| path != from && self.exists(path))
        };
        let by_path = paths.iter().map(|path| path.replace("\\\\", "/")).filter_map(|path| match inline.is_empty() {
            true => Some(join_path(parent_path(from), &path)),
            false => find(&[path]),
        });
        let by_name = (!name.is_empty()).then(|| find(&[format!("{name}.rs"), format!("{name}/mod.rs")])).flatten();
        by_name.into_iter().chain(by_path).collect()
    }

    fn external_crate(&self, from: &str, name: &str) -> Vec<String> {
        match self
            .package(from)
            .filter(|_| !self.is_standard(from))
            .map_or(Found::Nothing, |user| self.packages.find(&user, name))
        {
            Found::Roots(roots) => roots,
            _ if standard::CRATES.contains(&name) => vec![self.standard_root(name)],
            Found::Nothing if name == "proc_macro" && self.library().is_some() => vec![self.standard_root(name)],
            Found::Nothing if !matches!(name, "proc_macro" | "test") && !self.is_standard(from) => Vec::new(),
            Found::Nothing if self.is_standard(from) && !matches!(name, "hashbrown" | "libc") => Vec::new(),
            _ => vec![standard::ABSENT.into()],
        }
    }

    fn is_standard(&self, path: &str) -> bool {
        standard::is_standard(path) && !self.is_own(path)
    }

    /// For a file that nothing is seen to declare: the root that lies nearest above it.
    fn likely_root(&self, from: &str) -> Option<String> {
        let package = self.package(from);
        let folders =
            upward(parent_path(from)).take_while(|it| package.as_ref().is_none_or(|own| it.starts_with(&own.folder)));
        let mut candidates = folders.flat_map(|folder| {
            let named = package.iter().flat_map(|it| it.named_roots()).filter(move |root| parent_path(root) == folder);
            named.map(String::from).chain(["lib.rs", "main.rs"].map(|name| join_path(folder, name)))
        });
        candidates.find(|path| self.exists(path)).filter(|_| !self.is_root(from))
    }

    /// The folders that hold the crate of a file outside the project.
    fn crate_folders(&self, from: &str) -> Vec<String> {
        match self.library().filter(|_| self.is_standard(from)) {
            Some(library) => standard::CRATES.map(|name| format!("{library}/{name}/src")).into(),
            None if is_built_in(from) => vec![standard::MODEL.into()],
            None => self.package(from).map(|package| parent_path(&package.library.1).into()).into_iter().collect(),
        }
    }

    /// The files outside the project, in the crate of `from`, that have `door`.
    fn outside_with(&self, from: &str, door: &str) -> Vec<String> {
        if self.is_own(from) || from == standard::ABSENT {
            return Vec::new();
        }
        let door = Door(Symbol::of(door));
        let mut files: Vec<String> =
            self.crate_folders(from).iter().flat_map(|folder| self.surveys.with(folder, door)).collect();
        files.extend(
            (self.is_standard(from) && self.surveys.has(standard::SUPPLEMENT, door))
                .then(|| standard::SUPPLEMENT.into()),
        );
        files
    }

    /// The files outside the project that may declare `from`. Its crate is surveyed only if none does in the usual place.
    fn outside_parents(&self, from: &str, door: &str) -> Vec<String> {
        if self.is_own(from) || self.is_root(from) || from == standard::SUPPLEMENT {
            return Vec::new();
        }
        let usual = Landmark::Parent(module_key(self.key(from))).to_string();
        let places =
            upward(parent_path(module_key(from))).take(3).flat_map(|it| [format!("{it}.rs"), format!("{it}/mod.rs")]);
        // The survey spells all paths in full.
        let in_full = Landmark::Parent(module_key(from)).to_string();
        let found =
            places.chain(self.likely_root(from)).find(|path| self.surveys.has(path, Door(Symbol::of(&in_full))));
        match found {
            Some(parent) => (door == usual).then_some(parent).into_iter().collect(),
            None => self.outside_with(from, if door == usual { &in_full } else { door }),
        }
    }

    fn dependents(&self, root: &str) -> Vec<String> {
        let package = self.package(root);
        if package.as_ref().is_some_and(|package| package.library.1 != root) {
            return Vec::new();
        }
        // A procedural macro writes the names of the crates that use it.
        let can_use = |path: &&Arc<str>| match (self.package(&self.absolute(path)), &package) {
            (Some(user), Some(package)) => user.is_macros || self.packages.depends(&user, package),
            _ => true,
        };
        self.sources.iter().filter(can_use).map(|path| path.to_string()).collect()
    }
}

impl Layout for Crates {
    fn link(&self, from: &str, symbol: &str) -> Link {
        let from = &self.absolute(from);
        let keys = |paths: Vec<String>| paths.iter().map(|path| self.key(path).to_owned()).collect();
        let itself = |holds: bool| Link::Enter(keys(holds.then(|| from.clone()).into_iter().collect()));
        match (symbol, symbol.split_once(':')) {
            (STD, _) => Link::Enter(vec![self.standard_root("std")]),
            (IS_ROOT, _) => itself(self.is_root(from)),
            (LIKELY_ROOT, _) => Link::Enter(keys(self.likely_root(from).into_iter().collect())),
            (DEPENDENTS, _) => Link::Among(self.dependents(from)),
            ("<2015>", _) => itself(self.package(from).is_some_and(|package| package.is_2015)),
            ("<exported>", _) if self.is_root(from) => {
                let own =
                    self.outside_with(from, symbol).into_iter().filter(|path| below(parent_path(from), path).is_some());
                Link::Foreseen(keys(own.collect()))
            }
            _ if symbol.starts_with('@') => Link::Foreseen(keys(self.outside_with(from, symbol))),
            (_, Some(("parent" | "includer", _))) => Link::Declaring(keys(self.outside_parents(from, symbol))),
            (_, Some(("mod", parts))) => Link::Enter(keys(self.module(from, &parts.split(PART).collect::<Vec<_>>()))),
            (_, Some(("include", path))) => Link::Enter(keys(vec![join_path(parent_path(from), path)])),
            (_, Some(("", name))) => Link::Enter(keys(self.external_crate(from, name))),
            _ => Link::Enter(Vec::new()),
        }
    }

    /// What implements a type lies in its own crate or in one that depends on it.
    fn admits(&self, from: &str, symbol: &str, other: &str) -> bool {
        let (from, other) = (self.absolute(from), self.absolute(other));
        match (self.package(&from), self.package(&other)) {
            (own, theirs) if symbol == "<exported>" => {
                own.map(|it| it.folder.clone()) == theirs.map(|it| it.folder.clone())
                    && below(parent_path(&from), &other).is_some()
            }
            (Some(own), Some(theirs))
                if self.is_own(&from) && !symbol.starts_with("@<") && !symbol.starts_with("@.") =>
            {
                self.packages.depends(&theirs, &own)
            }
            _ => true,
        }
    }

    fn standard_library(&self) -> Option<String> {
        Some(self.library().unwrap_or("built-in").into())
    }

    fn import_names(&self, _path: &str) -> Vec<String> {
        vec![super::FILE.into()]
    }

    fn dependency_files(&self) -> Vec<String> {
        self.packages
            .installed()
            .iter()
            .flat_map(|package| installed::sources_under(parent_path(&package.library.1)))
            .collect()
    }

    fn package_files(&self, path: &str) -> Vec<String> {
        let folders = if is_built_in(path) { Vec::new() } else { self.crate_folders(&self.absolute(path)) };
        folders.iter().flat_map(|folder| installed::sources_under(folder)).collect()
    }

    fn is_test(&self, path: &str) -> bool {
        module_key(path).split('/').any(|part| matches!(part, "test" | "tests" | "benches"))
    }
}

fn is_built_in(path: &str) -> bool {
    path.starts_with("<built-in>")
}

/// Whether cargo or rustup put it there, going by the path alone.
pub(super) fn is_installed(path: &str) -> bool {
    let places =
        ["/registry/src/", "/git/checkouts/", "/library/core/src/", "/library/alloc/src/", "/library/std/src/"];
    Path::new(path).is_absolute() && places.iter().any(|part| path.contains(part))
}

/// Cargo's output, and the packages that it has vendored.
pub(super) fn is_dependency_dir(dir: &Path) -> bool {
    match dir.file_name().and_then(|name| name.to_str()) {
        Some("target") => {
            dir.join(".rustc_info.json").is_file()
                || dir.join("CACHEDIR.TAG").is_file() && dir.with_file_name(manifest::FILE_NAME).is_file()
        }
        Some("vendor") => subfolders(dir).first().is_some_and(|first| sources::is_vendored(first)),
        _ => false,
    }
}

/// Sorted.
fn subfolders(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut folders: Vec<PathBuf> =
        entries.filter(|it| it.file_type().is_ok_and(|kind| !kind.is_file())).map(|it| it.path()).collect();
    folders.sort();
    folders
}
