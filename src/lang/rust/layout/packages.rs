//! Which package a file is in, and which packages that depends on. Those outside the project are read when asked for.

use std::cell::{OnceCell, RefCell};
use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use toml::Table;

use super::manifest::{self, Dependency, Manifest, Package, below};
use super::sources::{CargoHome, Lock};
use crate::lang::rust::tokens::is_capitalised;
use crate::platform::spelled;
use crate::toolkit::paths::{join_path, parent_path, upward};
use crate::traits::{Consulted, Project};

type Cache<T> = RefCell<FxHashMap<String, T>>;

/// Folders and paths are absolute.
pub(super) struct Packages {
    /// The folders of the project's own manifests.
    own: Vec<String>,
    tables: Cache<Option<Arc<Table>>>,
    packages: Cache<Option<Arc<Package>>>,
    outlying: OnceCell<Vec<(String, Arc<Package>)>>,
    locks: OnceCell<Vec<(String, Lock)>>,
    /// For each of the project's packages, those of the project that it depends on at any remove.
    reachable: Cache<Arc<FxHashSet<String>>>,
    home: CargoHome,
    consulted: Consulted,
}

/// What a name stands for among a package's dependencies.
pub(super) enum Found {
    Roots(Vec<String>),
    /// A dependency whose source is not there.
    Absent,
    Nothing,
}

impl Packages {
    pub fn new(project: &Project<'_>, root: &str) -> Packages {
        let mut tables = FxHashMap::default();
        for path in project.configs.iter().filter(|path| path.ends_with(manifest::FILE_NAME)) {
            let Some(source) = project.read(path) else { continue };
            tables.insert(join_path(root, parent_path(path)), project.toml(path, &source).map(Arc::new));
        }
        let mut own: Vec<String> = tables.keys().cloned().collect();
        own.sort();
        let (packages, outlying, locks, reachable) = Default::default();
        let (home, consulted) = (CargoHome::find(), project.consulted.clone());
        Packages { own, tables: RefCell::new(tables), packages, outlying, locks, reachable, home, consulted }
    }

    fn table(&self, folder: &str) -> Option<Arc<Table>> {
        let read = || {
            let path = Path::new(folder).join(manifest::FILE_NAME);
            let table = manifest::read_table(&path)?;
            if !super::is_installed(&spelled(&path)) {
                self.consulted.note(&path);
            }
            Some(Arc::new(table))
        };
        self.tables.borrow_mut().entry(folder.into()).or_insert_with(read).clone()
    }

    pub fn at(&self, folder: &str) -> Option<Arc<Package>> {
        if let Some(known) = self.packages.borrow().get(folder) {
            return known.clone();
        }
        let package = self.table(folder).and_then(|table| {
            let own = Manifest { folder, table: &table };
            let named =
                table.get("package").and_then(|it| it.get("workspace")?.as_str()).map(|it| join_path(folder, it));
            let mut above =
                named.as_deref().into_iter().chain(upward(folder)).filter_map(|it| Some((it, self.table(it)?)));
            // What cargo has published inherits nothing.
            let top = (!folder.contains("/registry/src/"))
                .then(|| above.find(|(_, it)| it.contains_key("workspace")))
                .flatten();
            Package::new(own, top.as_ref().map_or(own, |(folder, table)| Manifest { folder, table })).map(Arc::new)
        });
        self.packages.borrow_mut().insert(folder.into(), package.clone());
        package
    }

    pub fn own(&self) -> impl Iterator<Item = Arc<Package>> {
        self.own.iter().filter_map(|folder| self.at(folder))
    }

    /// The package of the file at `path`.
    pub fn of(&self, path: &str) -> Option<Arc<Package>> {
        let outlying = self.outlying.get_or_init(|| {
            let pairs =
                |it: Arc<Package>| it.outlying_folders().map(|folder| (folder.into(), it.clone())).collect::<Vec<_>>();
            self.own().flat_map(pairs).collect()
        });
        upward(parent_path(path)).find_map(|folder| {
            self.at(folder)
                .or_else(|| outlying.iter().find(|(own, _)| own == folder).map(|(_, package)| package.clone()))
        })
    }

    fn locks(&self) -> &[(String, Lock)] {
        self.locks.get_or_init(|| {
            let mut folders: Vec<&str> = self.own.iter().flat_map(|folder| upward(folder)).collect();
            folders.sort_unstable();
            folders.dedup();
            let paths = folders
                .into_iter()
                .filter(|it| self.table(it).is_some())
                .map(|it| (it, Path::new(it).join("Cargo.lock")));
            // Git often ignores it, and then the walk does not see it come or change.
            let locks = paths.inspect(|(_, path)| self.consulted.note(path));
            locks.filter_map(|(folder, path)| Some((folder.into(), Lock::read(&path)?))).collect()
        })
    }

    /// The package that `user` gets for `dependency`.
    pub fn resolve(&self, user: &Package, dependency: &Dependency) -> Option<Arc<Package>> {
        if let Some(package) = dependency.folder.as_ref().and_then(|folder| self.at(folder)) {
            return Some(package);
        }
        let (near, far): (Vec<_>, Vec<_>) =
            self.locks().iter().partition(|(folder, _)| below(folder, &format!("{}/", user.folder)).is_some());
        let mut locks = near.into_iter().rev().chain(far);
        let folder = match locks.find_map(|(_, lock)| Some((lock, lock.resolve(user, dependency)?))) {
            Some((_, locked)) if locked.source.is_none() => return self.own().find(|it| it.name == locked.name),
            Some((lock, locked)) => self.home.locked_folder(lock, locked),
            None => self.home.latest(dependency),
        };
        if folder.is_none() {
            // The server watches the folder that it would be unpacked in.
            self.home.registries().iter().for_each(|registry| self.consulted.note(&registry.join(&dependency.package)));
        }
        self.at(&folder?)
    }

    /// The crate that the code of `user` calls `name`.
    pub fn find(&self, user: &Package, name: &str) -> Found {
        let library = |dependency: &Dependency| Some(self.resolve(user, dependency)?.library.clone());
        let (named, others): (Vec<_>, Vec<_>) = user.dependencies.iter().partition(|it| it.name == name);
        let mut roots: Vec<String> = named.iter().filter_map(|it| library(it)).map(|(_, root)| root).collect();
        if named.is_empty() && user.library.0 == name {
            roots.push(user.library.1.clone());
        } else if named.is_empty() && !is_capitalised(name) {
            let libraries = others.into_iter().filter(|it| !it.is_renamed).filter_map(library);
            roots.extend(libraries.filter(|(own, _)| own == name).map(|(_, root)| root));
        }
        match (roots.is_empty(), named.is_empty()) {
            (false, _) => Found::Roots(roots),
            (_, false) => Found::Absent,
            _ => Found::Nothing,
        }
    }

    /// Whether `user` is `package` or depends on it, through the project's packages alone.
    pub fn depends(&self, user: &Arc<Package>, package: &Package) -> bool {
        let known = self.reachable.borrow().get(&user.folder).cloned();
        let reachable = known.unwrap_or_else(|| {
            let (mut seen, mut pending) = (FxHashSet::from_iter([user.folder.clone()]), vec![user.clone()]);
            let names: FxHashSet<String> = self.own().map(|it| it.name.clone()).collect();
            while let Some(next) = pending.pop() {
                let near = next.dependencies.iter().filter(|it| it.folder.is_some() || names.contains(&it.package));
                pending
                    .extend(near.filter_map(|it| self.resolve(&next, it)).filter(|it| seen.insert(it.folder.clone())));
            }
            self.reachable.borrow_mut().entry(user.folder.clone()).or_insert(Arc::new(seen)).clone()
        });
        reachable.contains(&package.folder)
    }

    /// Every package that a lock file names and that is there.
    pub fn installed(&self) -> Vec<Arc<Package>> {
        let locked = self.locks().iter().flat_map(|(_, lock)| lock.packages().iter().map(move |locked| (lock, locked)));
        locked.filter_map(|(lock, locked)| self.at(&self.home.locked_folder(lock, locked)?)).collect()
    }
}
