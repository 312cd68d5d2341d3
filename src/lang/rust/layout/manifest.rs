//! `Cargo.toml`, as far as it says where code lies.

use std::path::Path;

use toml::{Table, Value};

use crate::source::Source;
use crate::toolkit::paths::{join_path, parent_path};
use crate::traits::Marker;

pub(crate) const FILE_NAME: &str = "Cargo.toml";

const DEPENDENCY_TABLES: [&str; 5] =
    ["dependencies", "dev-dependencies", "build-dependencies", "dev_dependencies", "build_dependencies"];

/// All its paths are absolute.
pub(super) struct Package {
    pub folder: String,
    pub name: String,
    pub version: String,
    pub is_2015: bool,
    /// The name and the root of its library, which need not exist.
    pub library: (String, String),
    pub is_macros: bool,
    /// The roots of the crates that the manifest names.
    roots: Vec<String>,
    pub dependencies: Vec<Dependency>,
}

pub(super) struct Dependency {
    /// What the code calls it, unless its library has a name of its own and it is not renamed.
    pub name: String,
    pub package: String,
    pub is_renamed: bool,
    /// Its folder, if a path or a patch gives it.
    pub folder: Option<String>,
    pub requirement: Option<String>,
}

/// A manifest with the folder that it lies in.
#[derive(Clone, Copy)]
pub(super) struct Manifest<'a> {
    pub folder: &'a str,
    pub table: &'a Table,
}

impl<'a> Manifest<'a> {
    fn get(self, keys: &[&str]) -> Option<&'a Value> {
        let (first, rest) = keys.split_first()?;
        rest.iter().try_fold(self.table.get(*first)?, |value, key| value.get(key))
    }

    fn text(self, keys: &[&str]) -> Option<&'a str> {
        self.get(keys)?.as_str()
    }

    fn path(self, value: &Value) -> Option<String> {
        Some(join_path(self.folder, &value.as_str()?.replace('\\', "/")))
    }

    /// The folder that `[patch]` puts in place of `package`.
    fn patch(self, package: &str) -> Option<String> {
        let entries = self.get(&["patch"])?.as_table()?.values().filter_map(Value::as_table).flatten();
        let mut fitting =
            entries.filter(|(key, entry)| entry.get("package").and_then(Value::as_str).unwrap_or(key) == package);
        fitting.find_map(|(_, entry)| self.path(entry.get("path")?))
    }
}

impl Package {
    /// `None` for the manifest of a workspace alone. `workspace` is the manifest itself if there is no other.
    pub fn new(own: Manifest<'_>, workspace: Manifest<'_>) -> Option<Package> {
        let name = own.text(&["package", "name"]).or(own.text(&["project", "name"]))?;
        let inherited = |key: &str| match own.get(&["package", key])? {
            Value::String(text) => Some(text.as_str()),
            _ => workspace.text(&["workspace", "package", key]).or(Some("")),
        };
        let targets =
            ["bin", "test", "example", "bench"].iter().filter_map(|kind| own.get(&[kind])?.as_array()).flatten();
        let roots = targets.filter_map(|target| target.get("path")).chain(own.get(&["package", "build"]));
        let root =
            own.get(&["lib", "path"]).and_then(|path| own.path(path)).unwrap_or(join_path(own.folder, "src/lib.rs"));
        let platforms = own.get(&["target"]).and_then(Value::as_table).into_iter().flat_map(Table::values);
        let holders = std::iter::once(own.table).chain(platforms.filter_map(Value::as_table));
        let tables =
            holders.flat_map(|holder| DEPENDENCY_TABLES.iter().filter_map(|name| holder.get(*name)?.as_table()));
        Some(Package {
            folder: own.folder.into(),
            name: name.into(),
            version: inherited("version").unwrap_or("0.0.0").into(),
            is_2015: own.text(&["lib", "edition"]).or(inherited("edition")).is_none_or(|edition| edition == "2015"),
            library: (own.text(&["lib", "name"]).unwrap_or(name).replace('-', "_"), root),
            is_macros: ["proc-macro", "proc_macro"]
                .iter()
                .any(|key| own.get(&["lib", key]) == Some(&Value::Boolean(true))),
            roots: roots.filter_map(|path| own.path(path)).collect(),
            dependencies: tables.flatten().map(|(key, entry)| Dependency::new(key, entry, own, workspace)).collect(),
        })
    }

    /// Whether cargo would compile the file at `path` as a crate.
    pub fn is_root(&self, path: &str) -> bool {
        let inside: Vec<&str> = below(&self.folder, path).map_or(Vec::new(), |rest| rest.split('/').collect());
        let is_found = matches!(
            inside[..],
            ["build.rs"]
                | ["src", "main.rs"]
                | ["src", "bin", _]
                | ["src", "bin", _, "main.rs"]
                | ["tests" | "examples" | "benches", _]
                | ["tests" | "examples" | "benches", _, "main.rs"]
        );
        is_found || self.named_roots().any(|root| root == path)
    }

    pub fn named_roots(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&self.library.1).chain(&self.roots).map(String::as_str)
    }

    /// The folders outside its own that hold its code.
    pub fn outlying_folders(&self) -> impl Iterator<Item = &str> {
        self.named_roots().filter(|root| below(&self.folder, root).is_none()).map(parent_path)
    }
}

impl Dependency {
    fn new(key: &str, entry: &Value, own: Manifest<'_>, workspace: Manifest<'_>) -> Dependency {
        let shared = entry.get("workspace").and_then(|_| workspace.get(&["workspace", "dependencies", key]));
        let (entry, home) = shared.map_or((entry, own), |entry| (entry, workspace));
        let renamed = entry.get("package").and_then(Value::as_str);
        let package = renamed.unwrap_or(key);
        Dependency {
            name: key.replace('-', "_"),
            package: package.into(),
            is_renamed: renamed.is_some(),
            folder: entry.get("path").and_then(|path| home.path(path)).or_else(|| workspace.patch(package)),
            requirement: entry.as_str().or(entry.get("version").and_then(Value::as_str)).map(String::from),
        }
    }
}

/// What follows `folder` in `path`, if it lies there.
pub(super) fn below<'a>(folder: &str, path: &'a str) -> Option<&'a str> {
    path.strip_prefix(folder.trim_end_matches('/'))?.strip_prefix('/')
}

pub(super) fn read_table(path: &Path) -> Option<Table> {
    Source::read(path).ok()?.0.text().parse().ok()
}

/// A workspace counts unless it excludes `start`, or a workspace of its own lies between them.
pub(crate) fn marker(dir: &Path, start: &Path) -> Option<Marker> {
    let workspace = |dir: &Path| read_table(&dir.join(FILE_NAME))?.remove("workspace");
    let holds_start = |table: Value| {
        let mut excluded =
            table.get("exclude").and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str);
        !excluded.any(|path| start.starts_with(dir.join(path)))
            && start.ancestors().take_while(|&inner| inner != dir).all(|inner| workspace(inner).is_none())
    };
    let has_manifest = dir.join(FILE_NAME).is_file();
    has_manifest.then(|| if workspace(dir).is_some_and(holds_start) { Marker::Workspace } else { Marker::Project })
}
