//! The declaration files that a program sees without importing them: the standard library and `@types` packages.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Modules;
use super::tsconfig::CompilerOptions;
use crate::lang::typescript::parse::outline;
use crate::lang::typescript::syntax::components::Dialect;
use crate::lang::typescript::syntax::modules::AUGMENTS;
use crate::toolkit::paths::{join_path, parent_path};
use crate::toolkit::words::is_among;

/// Stands in for the standard library where the `typescript` package is not installed.
pub(crate) const BUILT_IN: &str = "<built-in>/library.d.ts";

const MACROS: &str = "<built-in>/macros.d.ts";

/// The text of a declaration file that comes with xstitch.
pub(crate) fn built_in(path: &str) -> Option<&'static str> {
    match path {
        BUILT_IN => Some(include_str!("library.d.ts")),
        MACROS => Some(include_str!("macros.d.ts")),
        _ => None,
    }
}

/// A larger package is not searched for what it adds to its own interfaces.
const MAX_PACKAGE_FILES: usize = 500;

type Program = Arc<FxHashSet<Arc<str>>>;

/// Filled as names are asked for.
#[derive(Default)]
pub(super) struct Ambient {
    /// For each file that has been read, the references in it.
    references: FxHashMap<Arc<str>, Arc<[(String, String)]>>,
    /// For each global symbol, the files read so far that may define it.
    homes: FxHashMap<String, Vec<Arc<str>>>,
    /// Those of the symbols that have a `*`.
    patterns: BTreeSet<String>,
    /// Those of the files read that are no modules.
    scripts: FxHashSet<Arc<str>>,
    /// The empty interfaces, each with its file.
    slots: FxHashSet<(Arc<str>, String)>,
    /// By the folder of its config or by a dependency's path, and by whether it takes in all that is installed.
    programs: FxHashMap<(String, bool), Program>,
}

impl Modules {
    /// The files outside the project that may define the global `symbol`, as the file `from` sees them.
    pub(super) fn ambient_files(&self, from: &str, symbol: &str) -> Vec<String> {
        let (name, folder) = (symbol.trim_start_matches(':'), self.program_folder(from));
        let is_dependency = from.contains("node_modules/") || built_in(from).is_some() || from.is_empty();
        if Dialect::of(from).is_some() && is_among(name, "defineProps withDefaults defineModel") {
            return vec![MACROS.into()];
        }
        if let Some(specifier) = name.strip_prefix(AUGMENTS).and_then(|name| name.strip_prefix("module:")) {
            let target = from.contains("node_modules/").then(|| self.resolve(from, specifier)).flatten();
            let program = target.map(|target| self.closure_of(&target)).unwrap_or_default();
            return self.homes_in(&program, &name[AUGMENTS.len()..]);
        }
        let is_plain = !name.starts_with(AUGMENTS) && !name.starts_with("module:");
        let within = |program: Program| self.homes_in(&program, name);
        let mut found = within(self.program(folder, false));
        if from.contains("node_modules/") && !is_plain {
            found.extend(within(self.closure_of(from)));
            // Any file of its package may fill an empty interface, as a store's middleware does.
            let slot = name.strip_prefix(AUGMENTS).map(|name| (Arc::from(from), name.to_owned()));
            if slot.is_some_and(|slot| self.ambient.borrow().slots.contains(&slot)) {
                found.extend(within(self.package_around(from)));
            }
        }
        // A dependency belongs to whichever program imports it.
        let mut others: Vec<&String> = self.options.keys().filter(|_| is_dependency && is_plain).collect();
        others.sort();
        let is_stand_in = |found: &[String]| found.iter().all(|home| home == BUILT_IN);
        let mut wider =
            others.into_iter().map(|other| (other.as_str(), false)).chain(is_plain.then_some((folder, true)));
        if found.is_empty() || is_dependency && is_stand_in(&found) {
            let better =
                wider.find_map(|(folder, all)| Some(within(self.program(folder, all))).filter(|it| !is_stand_in(it)));
            found = better.unwrap_or(found);
        }
        if found.is_empty() && from.contains(".svelte") && is_among(name, "$state $derived $bindable $props") {
            found.push(MACROS.into());
        }
        found
    }

    /// The files of `program` that may define the global `name`.
    fn homes_in(&self, program: &Program, name: &str) -> Vec<String> {
        let ambient = self.ambient.borrow();
        let homes = ambient.homes.get(name).into_iter().flatten();
        homes.filter(|home| program.contains(*home)).map(|home| home.to_string()).collect()
    }

    /// Whether a declaration file, of the project's or not, declares the global `symbol`.
    pub(super) fn is_declared(&self, from: &str, symbol: &str) -> bool {
        self.program(self.program_folder(from), false);
        self.ambient.borrow().homes.contains_key(symbol)
    }

    /// The symbol of the `declare module "a*"` that fits `symbol` best, unless one is declared by that very name.
    pub(super) fn declared_pattern(&self, from: &str, symbol: &str) -> Option<String> {
        (!self.is_declared(from, symbol) && !symbol.contains('*')).then_some(())?;
        let ambient = self.ambient.borrow();
        let fitting = ambient.patterns.iter().filter(|pattern| super::wildcard(pattern, symbol).is_some());
        fitting.max_by_key(|pattern| (pattern.find('*'), pattern.len())).cloned()
    }

    /// Whether the installed file at `path` is no module itself, and holds a `declare module` for `symbol`.
    pub(super) fn only_declares(&self, path: &str, symbol: &str) -> bool {
        path.contains("node_modules/") && path.ends_with(".d.ts") && {
            let path = Arc::from(path);
            self.references(&path);
            let ambient = self.ambient.borrow();
            ambient.scripts.contains(&path) && ambient.homes.get(symbol).is_some_and(|homes| homes.contains(&path))
        }
    }

    /// With `is_wide`, the entries of the installed packages, since one that is imported anywhere declares its globals for all.
    fn program(&self, folder: &str, is_wide: bool) -> Program {
        self.remembered((folder.to_owned(), is_wide), || self.read_program(folder, is_wide))
    }

    fn remembered(&self, key: (String, bool), read: impl FnOnce() -> Program) -> Program {
        let known = self.ambient.borrow().programs.get(&key).cloned();
        let program = known.unwrap_or_else(read);
        self.ambient.borrow_mut().programs.entry(key).or_insert(program).clone()
    }

    fn read_program(&self, folder: &str, is_wide: bool) -> Program {
        let default = [CompilerOptions::default()];
        let configs = self.options.get(folder).map_or(&default[..], Vec::as_slice);
        let library = self.library_folder(folder);
        let mut roots = Vec::new();
        if is_wide {
            let manifests: Vec<_> = self.files.upward(folder).iter().filter_map(|it| self.files.manifest(it)).collect();
            let lists = manifests.iter().flat_map(|it| {
                ["dependencies", "devDependencies", "peerDependencies"].map(|list| it[list].as_object())
            });
            roots
                .extend(lists.flatten().flat_map(|list| list.keys()).filter_map(|name| self.types_entry(folder, name)));
        } else {
            match &library {
                Some(library) => roots
                    .extend(configs.iter().flat_map(CompilerOptions::libraries).map(|name| join_path(library, &name))),
                None => roots.push(BUILT_IN.into()),
            }
            configs.iter().for_each(|config| roots.extend(self.automatic_types(folder, config)));
            roots.extend(self.files.declaration_files(folder));
        }
        self.close(roots, library.as_deref())
    }

    /// Those of every program.
    pub(super) fn all_ambient_files(&self) -> Vec<String> {
        let folders = self.options.keys().map(String::as_str).chain([""]);
        let programs: Vec<Program> =
            folders.flat_map(|it| [false, true].map(|is_wide| self.program(it, is_wide))).collect();
        programs.iter().flat_map(|program| program.iter().map(|path| path.to_string())).collect()
    }

    /// The files that can add to what the dependency at `path` declares, though it does not import them.
    pub(super) fn brought_by(&self, path: &str, text: &str) -> Vec<String> {
        let referred = text.contains("<reference").then(|| self.closure_of(path));
        let has_slots = text.contains("interface");
        let around = (has_slots && !outline::read(text).slots.is_empty()).then(|| self.package_around(path));
        referred.iter().chain(&around).flat_map(|program| program.iter().map(|path| path.to_string())).collect()
    }

    fn closure_of(&self, path: &str) -> Program {
        self.remembered((path.to_owned(), false), || self.close(vec![path.into()], None))
    }

    /// The declaration files of the package that holds `path`, of the same module format.
    fn package_around(&self, path: &str) -> Program {
        let ending = path.rfind(".d.").map_or(".d.ts", |at| &path[at..]);
        let key = (format!("{}/*{ending}", super::package_folder(path).unwrap_or_default()), true);
        self.remembered(key, || {
            let mut files = crate::traits::Layout::package_files(self, path);
            files.retain(|file| file.ends_with(ending));
            self.close(if files.len() <= MAX_PACKAGE_FILES { files } else { Vec::new() }, None)
        })
    }

    /// The `lib` folder of the `typescript` package that is installed for `folder`.
    /// The native compiler keeps it in a package for the platform, which is installed beside that one.
    pub(super) fn library_folder(&self, folder: &str) -> Option<String> {
        let packages = ["typescript", "@typescript/native-preview"];
        let mut installed = self
            .files
            .upward(folder)
            .into_iter()
            .flat_map(|it| packages.map(|name| join_path(&it, &format!("node_modules/{name}"))));
        installed.find_map(|package| {
            let package = self.files.real(&package).filter(|it| self.files.is_folder(it))?;
            let scope =
                format!("{}node_modules/@typescript", package.rsplit_once("node_modules/").map_or("", |it| it.0));
            let has_library = |home: &String| self.files.exists(&join_path(home, "lib/lib.es5.d.ts"));
            let native =
                || self.files.folders_in(&scope).iter().map(|name| join_path(&scope, name)).filter(has_library).min();
            self.files.real(&join_path(&Some(package.clone()).filter(has_library).or_else(native)?, "lib"))
        })
    }

    /// What `types` lists, or else every package of the type roots.
    fn automatic_types(&self, folder: &str, config: &CompilerOptions) -> Vec<String> {
        let usual = || self.files.upward(folder).iter().map(|it| join_path(it, "node_modules/@types")).collect();
        let roots: Vec<String> = config.type_roots.clone().unwrap_or_else(usual);
        let every = || roots.iter().flat_map(|root| self.files.folders_in(root)).collect();
        let mut names: Vec<String> = config.types.clone().unwrap_or_else(every);
        names.sort();
        names.dedup();
        let in_roots =
            |name: &str| roots.iter().find_map(|root| self.folder(&self.files.real(&join_path(root, name))?));
        names.iter().filter_map(|name| in_roots(name).or_else(|| self.types_entry(folder, name))).collect()
    }

    fn types_entry(&self, folder: &str, name: &str) -> Option<String> {
        let found = if name.starts_with('.') {
            self.file_or_folder(&join_path(folder, name))
        } else {
            self.in_package(folder, name)
        };
        found.filter(|path| path.contains(".d.") && path.ends_with("ts"))
    }

    /// `roots` and all that they refer to, except the project's own files, whose globals are in the index.
    fn close(&self, mut pending: Vec<String>, library: Option<&str>) -> Program {
        let mut seen: FxHashSet<Arc<str>> = FxHashSet::default();
        while let Some(path) = pending.pop().map(Arc::<str>::from) {
            if !seen.insert(path.clone()) {
                continue;
            }
            let folder = parent_path(&path);
            pending.extend(self.references(&path).iter().filter_map(|(kind, value)| match kind.as_str() {
                "lib" => Some(join_path(library?, &format!("lib.{}.d.ts", value.to_lowercase()))),
                "path" => self.files.module(&join_path(folder, value)),
                _ => self.types_entry(folder, value),
            }));
        }
        seen.retain(|path| !self.files.is_own(path));
        Arc::new(seen)
    }

    fn references(&self, path: &Arc<str>) -> Arc<[(String, String)]> {
        let mut ambient = self.ambient.borrow_mut();
        if let Some(known) = ambient.references.get(path) {
            return known.clone();
        }
        let outline = match built_in(path) {
            Some(text) => outline::read(text),
            _ => self.files.read(path).map(|source| outline::read(source.text())).unwrap_or_default(),
        };
        ambient.scripts.extend((!outline.is_module).then(|| path.clone()));
        ambient.slots.extend(outline.slots.into_iter().map(|name| (path.clone(), name)));
        ambient.patterns.extend(outline.globals.iter().filter(|name| name.contains('*')).cloned());
        for name in outline.globals {
            let homes = ambient.homes.entry(name).or_default();
            if let Err(at) = homes.binary_search(path) {
                homes.insert(at, path.clone());
            }
        }
        ambient.references.entry(path.clone()).or_insert(outline.references.into()).clone()
    }
}
