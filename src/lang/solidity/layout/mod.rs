//! Finds the file that an import names, as Foundry, Hardhat and plain `solc` would.

mod remappings;

use std::cell::RefCell;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::platform::spelled;
use crate::source::Source;
use crate::toolkit::manifests::{best_match, split_package, targets};
use crate::toolkit::paths::{join_path, parent_path, split_path, upward};
use crate::traits::{Layout, Link, Project};
use remappings::{FOUNDRY, Fault, REMAPPINGS, Setup};

pub(super) const CONFIGS: [&str; 2] = [FOUNDRY, REMAPPINGS];

const OTHER_MARKERS: [&str; 8] = [
    "hardhat.config.mts",
    "hardhat.config.js",
    "hardhat.config.ts",
    "hardhat.config.cjs",
    "hardhat.config.mjs",
    "hardhat.config.cts",
    "truffle-config.js",
    "brownie-config.yaml",
];

/// How many levels of libraries within libraries give automatic remappings.
const MAX_LIBRARY_DEPTH: usize = 4;

pub(super) fn is_project(dir: &Path) -> bool {
    CONFIGS.iter().chain(&OTHER_MARKERS).any(|name| dir.join(name).is_file())
}

/// `node_modules`, or one of the `libs` of the Foundry project around it.
pub(super) fn is_dependency_dir(dir: &Path) -> bool {
    let (Some(name), Some(parent)) = (dir.file_name().and_then(|name| name.to_str()), dir.parent()) else {
        return false;
    };
    name == "node_modules"
        || (parent.join(FOUNDRY).is_file() || name == "lib" && parent.join(REMAPPINGS).is_file())
            && Setup::read(parent, &mut |_| {}).holds_dependencies(name)
}

/// Paths are absolute in here, since a remapping or a package may lie above the root.
pub(super) struct Imports {
    root: String,
    /// Sorted. An editor's new file is among them before it is on disk.
    sources: Vec<Arc<str>>,
    /// The root and each folder under it that has a config file.
    projects: Vec<String>,
    setups: RefCell<FxHashMap<String, Arc<Setup>>>,
}

impl Imports {
    pub fn new(project: &Project<'_>) -> Imports {
        let root = spelled(project.root);
        let mut folders: Vec<&str> = project.configs.iter().map(|config| parent_path(config)).chain([""]).collect();
        folders.sort_unstable();
        folders.dedup();
        let read = |folder: &&str| {
            let mut warn = |fault: Fault| project.warn(&join_path(folder, fault.file), fault.line, fault.message);
            (join_path(&root, folder), Arc::new(Setup::read(&project.root.join(folder), &mut warn)))
        };
        let setups: Vec<_> = folders.iter().map(read).collect();
        let projects = setups.iter().map(|(folder, _)| folder.clone()).collect();
        Imports {
            root,
            sources: project.sources.to_vec(),
            projects,
            setups: RefCell::new(setups.into_iter().collect()),
        }
    }

    fn setup(&self, folder: &str) -> Arc<Setup> {
        let mut setups = self.setups.borrow_mut();
        setups.entry(folder.into()).or_insert_with(|| Arc::new(Setup::read(Path::new(folder), &mut |_| {}))).clone()
    }

    fn relative<'a>(&self, path: &'a str) -> &'a str {
        path.strip_prefix(&self.root).and_then(|rest| rest.strip_prefix('/')).unwrap_or(path)
    }

    fn exists(&self, path: &str) -> bool {
        self.sources.binary_search_by(|source| (**source).cmp(self.relative(path))).is_ok() || Path::new(path).is_file()
    }

    /// The dependency folders that `file` is in, nearest first.
    fn dependency_dirs<'a>(&self, file: &'a str) -> impl Iterator<Item = &'a str> {
        upward(parent_path(file))
            .take_while(|&folder| folder != self.root)
            .filter(|folder| is_dependency_dir(Path::new(folder)))
    }

    fn find(&self, importer: &str, import: &str) -> Option<String> {
        // A project's remappings override those of its dependencies.
        let boundary = self.dependency_dirs(importer).last().map_or(usize::MAX, str::len);
        let mut folders: Vec<&str> = upward(parent_path(importer)).collect();
        folders.sort_by_key(|folder| folder.len() > boundary);
        let setups: Vec<_> = folders.iter().map(|&folder| (folder, self.setup(folder))).collect();
        let remapped = setups.iter().filter_map(|(folder, setup)| setup.remap(folder, importer, import));
        // A dependency's own `src/A.sol` is meant before the project's.
        let is_base = |folder: &&str| {
            *folder == self.root || is_project(Path::new(folder)) || Path::new(folder).join("package.json").is_file()
        };
        let from_base = upward(parent_path(importer)).filter(is_base).map(|folder| join_path(folder, import));
        let is_foundry = |(folder, setup): &&(&str, Arc<Setup>)| setup.exists || *folder == self.root;
        let automatic = [1, MAX_LIBRARY_DEPTH].into_iter().flat_map(|depth| {
            let projects = setups.iter().filter(is_foundry);
            projects.filter_map(move |(folder, _)| self.in_libraries(folder, depth, importer, import))
        });
        let packaged = upward(parent_path(importer)).flat_map(|folder| self.in_packages(folder, importer, import));
        let included = setups.iter().flat_map(|(folder, setup)| {
            setup.include_paths.iter().map(move |base| join_path(&join_path(folder, base), import))
        });
        remapped.chain(from_base).chain(automatic).chain(packaged).chain(included).find(|path| self.exists(path))
    }

    /// Where `import` may be among the `node_modules` of `folder`. Hardhat 3 goes by a package's `exports`, and
    /// the other tools by the path alone, so either is tried if the other leads nowhere.
    fn in_packages(&self, folder: &str, importer: &str, import: &str) -> Vec<String> {
        let (name, subpath) = split_package(import.strip_prefix("npm/").unwrap_or(import));
        let home = join_path(folder, &format!("node_modules/{name}"));
        let exported = || {
            let (manifest, _) = Source::read(&Path::new(&home).join("package.json")).ok()?;
            let (manifest, wanted) =
                (serde_json::from_str::<serde_json::Value>(manifest.text()).ok()?, format!(".{subpath}"));
            let (entry, matched) = best_match(manifest["exports"].as_object()?, &wanted)?;
            Some(targets(entry, matched, |condition| matches!(&**condition, "default" | "import" | "node")))
        };
        let mut paths: Vec<String> = exported().into_iter().flatten().filter(|path| path.ends_with(".sol")).collect();
        let is_hardhat =
            |dir: &str| OTHER_MARKERS.iter().any(|it| it.starts_with("hardhat") && Path::new(dir).join(it).is_file());
        let is_second = !paths.is_empty() && upward(parent_path(importer)).any(is_hardhat);
        paths.insert(if is_second { paths.len() } else { 0 }, format!(".{subpath}"));
        paths.iter().map(|path| join_path(&home, path)).collect()
    }

    /// Foundry's automatic remappings: `name/` is the sources of `lib/name`, and each library's own
    /// remappings hold too. Libraries within libraries count down to `depth`.
    fn in_libraries(&self, project: &str, depth: usize, importer: &str, import: &str) -> Option<String> {
        let (name, rest) = import.split_once('/')?;
        let mut level = vec![project.to_owned()];
        for _ in 0..depth {
            let holders = level.iter().flat_map(|folder| self.setup(folder).library_dirs(folder));
            level = holders
                .filter(|holder| !holder.ends_with("/node_modules"))
                .flat_map(|holder| subfolders(&holder))
                .collect();
            let by_name = level.iter().filter(|library| split_path(library).1 == name).flat_map(|library| {
                [&*self.setup(library).sources, "contracts", ""]
                    .map(|sources| join_path(&join_path(library, sources), rest))
            });
            let remapped = level.iter().filter_map(|library| self.setup(library).remap(library, importer, import));
            if let Some(found) = by_name.chain(remapped).find(|path| self.exists(path)) {
                return Some(found);
            }
        }
        None
    }
}

impl Layout for Imports {
    fn link(&self, from: &str, symbol: &str) -> Link {
        let Some(import) = symbol.strip_prefix("import:") else { return Link::Among(Vec::new()) };
        let importer = join_path(&self.root, from);
        let found = match import.starts_with("./") || import.starts_with("../") {
            true => Some(join_path(parent_path(&importer), import)),
            false => self.find(&importer, import),
        };
        Link::Enter(found.iter().map(|path| self.relative(path).into()).collect())
    }

    fn dependency_files(&self) -> Vec<String> {
        let mut folders = Vec::new();
        for project in self.projects.iter().filter(|_| !self.sources.is_empty()) {
            folders.extend(self.setup(project).library_dirs(project));
            folders.extend(self.setup(project).targets(project));
            folders.push(join_path(project, "node_modules"));
        }
        folders.sort();
        folders.dedup_by(|inner, outer| Path::new(inner).starts_with(outer));
        folders.iter().flat_map(|folder| sources_under(folder)).collect()
    }

    fn package_files(&self, path: &str) -> Vec<String> {
        let file = join_path(&self.root, path);
        let Some(holder) = self.dependency_dirs(&file).next() else { return Vec::new() };
        let is_package = |folder: &&str| folder.len() > holder.len() && !split_path(folder).1.starts_with('@');
        upward(parent_path(&file)).filter(is_package).last().map(sources_under).unwrap_or_default()
    }

    fn is_test(&self, path: &str) -> bool {
        path.ends_with(".t.sol") || parent_path(path).split('/').any(|folder| matches!(folder, "test" | "tests"))
    }
}

fn subfolders(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut folders: Vec<String> = entries.filter(|path| path.is_dir()).map(|path| spelled(&path)).collect();
    folders.sort();
    folders
}

fn sources_under(folder: &str) -> Vec<String> {
    let walk = ignore::WalkBuilder::new(folder).standard_filters(false).hidden(true).follow_links(true).build();
    let files = walk.flatten().filter(|entry| entry.file_type().is_some_and(|kind| kind.is_file()));
    files.map(|entry| spelled(entry.path())).filter(|path| path.ends_with(".sol")).collect()
}
