//! From a module specifier to a file, as TypeScript's `bundler` resolution goes.

pub(super) mod ambient;
mod files;
mod installed;
mod packages;
mod tsconfig;

use std::cell::RefCell;
use std::path::Path;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::is_source;
use super::syntax::modules::written_imports;
use crate::source::{Source, word_offsets};

use crate::toolkit::manifests::{best_match, wildcard};
use crate::toolkit::paths::{join_path, parent_path, split_path, upward};
use crate::traits::{Layout, Link, Marker, Project};
use files::Files;
use tsconfig::CompilerOptions;

pub(super) struct Modules {
    files: Files,
    /// By folder: its `tsconfig.json`, then the configs that it references or that stand beside it.
    options: FxHashMap<String, Vec<CompilerOptions>>,
    /// The folders of the project's own packages, by name.
    workspaces: FxHashMap<String, Vec<String>>,
    /// By folder and specifier, since the files of a folder import much the same.
    resolved: RefCell<FxHashMap<(String, String), Option<String>>>,
    /// What is at the paths that a config maps specifiers to, which are the same for all its folders.
    mapped: RefCell<FxHashMap<String, Option<String>>>,
    ambient: RefCell<ambient::Ambient>,
}

impl Modules {
    pub fn new(project: &Project<'_>) -> Modules {
        let (options, workspaces, resolved, mapped, ambient) = Default::default();
        let mut modules = Modules { files: Files::new(project), options, workspaces, resolved, mapped, ambient };
        for path in project.configs {
            let (folder, name) = split_path(path);
            let Some(json) = files::read_config(project, path) else { continue };
            if name != "package.json" {
                let options = CompilerOptions::read(project, &modules.files, path, json);
                let known = modules.options.entry(folder.into()).or_default();
                known.insert(if matches!(name, "tsconfig.json" | "jsconfig.json") { 0 } else { known.len() }, options);
            } else if let Some(name) = json["name"].as_str() {
                modules.workspaces.entry(name.into()).or_default().push(folder.into());
            }
        }
        modules
    }

    fn resolve(&self, from: &str, specifier: &str) -> Option<String> {
        let folder = parent_path(from);
        if matches!(specifier.split('/').next(), Some("." | "..")) {
            let path = join_path(folder, specifier);
            let is_folder = matches!(specifier.rsplit('/').next(), Some("." | ".." | ""));
            let found = if is_folder { self.folder(&path) } else { self.file_or_folder(&path) };
            let mut roots = self.options_for(folder).iter().flat_map(|options| options.in_other_roots(&path));
            return found.or_else(|| roots.find_map(|path| self.file_or_folder(&path)));
        }
        let candidates = self.options_for(folder).iter().flat_map(|options| options.candidates(specifier));
        let look = |path| self.mapped.borrow_mut().entry(path).or_insert_with_key(|it| self.file_or_folder(it)).clone();
        // As in the compiler, a package's JavaScript counts only once no way has led to its types.
        let untyped = match preferring_typed(candidates.filter_map(look)) {
            Some(found) if !is_untyped(&found) => return Some(found),
            untyped => untyped,
        };
        // `paths` may map a specifier that starts at the root too, as `/@/a` does.
        let unmapped = match specifier.starts_with('/') {
            true => self.file_or_folder(specifier),
            false => self.in_package(folder, specifier).or_else(|| self.by_convention(folder, specifier)),
        };
        let is_declared = |path: &String| !is_untyped(path) && path.contains("node_modules/");
        if unmapped.as_ref().is_some_and(is_declared) { unmapped } else { untyped.or(unmapped) }
    }

    /// SvelteKit's `$lib` is in a config that a fresh checkout has not generated yet.
    fn by_convention(&self, folder: &str, specifier: &str) -> Option<String> {
        let rest = specifier.strip_prefix("$lib").filter(|rest| rest.is_empty() || rest.starts_with('/'))?;
        upward(folder).find_map(|above| self.file_or_folder(&join_path(above, &format!("src/lib{rest}"))))
    }

    fn file_or_folder(&self, path: &str) -> Option<String> {
        self.files.module(path).or_else(|| self.folder(path)).or_else(|| self.files.asset(path))
    }

    /// The folder of the nearest config above `path`, or else the root.
    fn program_folder<'a>(&self, path: &'a str) -> &'a str {
        let outside = path.split("node_modules/").next().unwrap_or(path);
        upward(parent_path(outside)).find(|folder| self.options.contains_key(*folder)).unwrap_or_default()
    }

    /// The nearest configs above `folder`. They do not apply inside a dependency.
    fn options_for(&self, folder: &str) -> &[CompilerOptions] {
        let mut folders = upward(folder).take_while(|folder| split_path(folder).1 != "node_modules");
        folders.find_map(|folder| self.options.get(folder)).map_or(&[], Vec::as_slice)
    }
}

impl Layout for Modules {
    fn link(&self, from: &str, symbol: &str) -> Link {
        let global = || Link::AnywhereAnd(self.ambient_files(from, symbol));
        let Some(specifier) = symbol.strip_prefix("module:") else { return global() };
        let key = (parent_path(from).into(), specifier.into());
        let resolved = self.resolved.borrow_mut().entry(key).or_insert_with(|| self.resolve(from, specifier)).clone();
        let is_package = !specifier.starts_with('.');
        match resolved {
            // A package such as `events` is there for browsers, and the declared module is what is meant.
            Some(path) if is_package && is_untyped(&path) && self.is_declared(from, symbol) => global(),
            Some(path) if is_package && self.only_declares(&path, symbol) => Link::Among(vec![path]),
            Some(path) => Link::Enter(vec![path]),
            None if specifier.starts_with('.') => Link::Enter(Vec::new()),
            None if let Some(pattern) = self.declared_pattern(from, symbol) => {
                Link::As(pattern.clone(), self.ambient_files(from, &pattern))
            }
            // A `declare module` may describe it.
            None => global(),
        }
    }

    /// The config of a folder above usually covers what all the programs below it share.
    fn shares_globals(&self, from: &str, other: &str) -> bool {
        let own = self.program_folder(other);
        from.contains("node_modules/") || upward(self.program_folder(from)).any(|folder| folder == own)
    }

    fn standard_library(&self) -> Option<String> {
        let mut folders: Vec<&str> = self.options.keys().map(String::as_str).chain([""]).collect();
        folders.sort_unstable();
        Some(folders.into_iter().find_map(|folder| self.library_folder(folder)).unwrap_or("built-in".into()))
    }

    /// `@/a/b`, `~/a/b` and `$lib/a/b` end in the path of what they mean.
    fn guess(&self, from: &str, symbol: &str) -> Option<String> {
        let (alias, rest) = symbol.strip_prefix("module:")?.trim_start_matches('/').split_once('/')?;
        let is_alias = alias.starts_with(['@', '~', '$', '#']) || rest.contains('/') || matches!(alias, "src" | "app");
        let (folder, named) = (parent_path(from), alias.trim_start_matches(['@', '~', '$', '#']));
        let is_installed = || {
            self.files
                .upward(folder)
                .iter()
                .any(|it| self.files.is_folder(&join_path(it, &format!("node_modules/{alias}"))))
        };
        if alias.starts_with('.') || !is_alias || is_installed() {
            return None;
        }
        let bases = upward(folder).flat_map(|above| ["", "src", "app", "src/lib"].map(|inner| join_path(above, inner)));
        let mut paths = bases.flat_map(|base| [join_path(&base, &format!("./{named}/{rest}")), join_path(&base, rest)]);
        paths.find_map(|path| self.files.own_module(&path))
    }

    fn explain(&self, from: &str, symbol: &str) -> Option<crate::Warning> {
        symbol.strip_prefix("module:").filter(|specifier| !specifier.starts_with(['.', '*']))?;
        self.options_for(parent_path(from)).iter().find_map(|options| options.missing_base.clone())
    }

    fn import_names(&self, _path: &str) -> Vec<String> {
        vec![super::MODULE.into()]
    }

    fn dependencies_mention(&self, sources: &[Arc<str>], unsaved: &[(Arc<str>, Arc<Source>)], name: &str) -> bool {
        let mut seen: FxHashSet<String> = sources.iter().map(|it| it.to_string()).collect();
        let mut if_new = |path: String| Some((self.files.plain(path), true)).filter(|(it, _)| seen.insert(it.clone()));
        let mut pending: Vec<(String, bool)> = sources.iter().map(|it| (it.to_string(), false)).collect();
        pending.extend(self.all_ambient_files().into_iter().filter_map(&mut if_new));
        while let Some((path, is_dependency)) = pending.pop() {
            let buffer = unsaved.iter().find(|(own, _)| **own == *path).map(|(_, source)| source.clone());
            let source = buffer.or_else(|| self.files.read(&path).map(Arc::new));
            let text = ambient::built_in(&path).or(source.as_ref().map(|it| it.text())).unwrap_or_default();
            // Elsewhere a comment can declare a type, and a `*` can start a generator.
            let is_code = |at: usize| !path.ends_with(".d.ts") || !is_in_doc_comment(&text[..at]);
            if is_dependency && word_offsets(text, name).any(is_code) {
                return true;
            }
            let mut reached = if is_dependency { self.brought_by(&path, text) } else { Vec::new() };
            for (_, specifier) in written_imports(text) {
                if let Link::Enter(paths) | Link::Among(paths) | Link::AnywhereAnd(paths) | Link::As(_, paths) =
                    self.link(&path, &specifier)
                {
                    reached.extend(paths.into_iter().filter(|it| is_source(it) || it.ends_with(".json")));
                }
            }
            pending.extend(reached.into_iter().filter_map(&mut if_new));
        }
        false
    }

    fn dependency_files(&self) -> Vec<String> {
        let folders = self.workspaces.values().flatten().map(String::as_str).chain([""]);
        folders.flat_map(|folder| self.files.sources_under(&join_path(folder, "node_modules"), true)).collect()
    }

    fn package_files(&self, path: &str) -> Vec<String> {
        package_folder(path).map_or(Vec::new(), |folder| self.files.sources_under(folder, false))
    }

    fn is_test(&self, path: &str) -> bool {
        let (folder, name) = split_path(path);
        folder.split('/').any(|part| matches!(part, "test" | "tests" | "spec" | "__tests__" | "__mocks__"))
            || [".test.", ".spec.", ".test-d."].iter().any(|mark| name.contains(mark))
    }
}

pub(super) fn marker(dir: &Path) -> Option<Marker> {
    let lists_members = files::read_manifest(dir).is_some_and(|json| !json["workspaces"].is_null());
    if lists_members || dir.join("pnpm-workspace.yaml").is_file() {
        return Some(Marker::Workspace);
    }
    ["package.json", "tsconfig.json", "jsconfig.json"]
        .iter()
        .any(|name| dir.join(name).is_file())
        .then_some(Marker::Project)
}

/// Whether `text` ends in a line of a comment, going by how that line starts.
fn is_in_doc_comment(text: &str) -> bool {
    let line = text.rsplit('\n').next().unwrap_or_default().trim_start();
    ["* ", "/*", "//"].iter().any(|mark| line.starts_with(mark)) && !line.contains("*/")
}

/// Whether it is the JavaScript of an installed package.
fn is_untyped(path: &str) -> bool {
    path.contains("node_modules/") && path.ends_with("js")
}

/// The first of `paths` that has types, or else the first.
fn preferring_typed(mut paths: impl Iterator<Item = String>) -> Option<String> {
    let first = paths.next()?;
    Some(if is_untyped(&first) { paths.find(|it| !is_untyped(it)).unwrap_or(first) } else { first })
}

/// The folder of the installed package that holds `path`.
fn package_folder(path: &str) -> Option<&str> {
    upward(parent_path(path)).find(|folder| {
        let (above, name) = split_path(folder);
        let holder = if split_path(above).1.starts_with('@') { parent_path(above) } else { above };
        split_path(holder).1 == "node_modules" && !name.starts_with('@')
    })
}
