//! Which files exist, and the JSON of those that configure.

use std::cell::RefCell;
use std::fs::FileType;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use jsonc_parser::JsonValue;
use jsonc_parser::errors::ParseError;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::installed::Installed;
use crate::lang::typescript::is_source;
use crate::lang::typescript::layout::upward;
use crate::platform::{RealPath, spelled};
use crate::source::Source;
use crate::toolkit::paths::{is_absolute, join_path, split_path};
use crate::traits::{Consulted, Project};

/// For the extension that a specifier has, those to try in its place.
const EXTENSIONS: [(&str, &[&str]); 9] = [
    (".js", &[".ts", ".tsx", ".d.ts", ".js", ".jsx"]),
    (".jsx", &[".tsx", ".ts", ".d.ts", ".jsx", ".js"]),
    (".mjs", &[".mts", ".d.mts", ".mjs"]),
    (".cjs", &[".cts", ".d.cts", ".cjs"]),
    (".ts", &[".ts", ".tsx", ".d.ts"]),
    (".tsx", &[".tsx"]),
    (".mts", &[".mts"]),
    (".cts", &[".cts"]),
    ("", &[".ts", ".tsx", ".d.ts", ".js", ".jsx", ".mjs", ".cjs"]),
];

pub(super) struct Files {
    root: PathBuf,
    sources: FxHashSet<Arc<str>>,
    manifests: RefCell<FxHashMap<String, Option<Arc<Value>>>>,
    real_paths: RefCell<FxHashMap<String, Option<String>>>,
    installed: RefCell<Installed>,
    consulted: Consulted,
}

impl Files {
    pub fn new(project: &Project<'_>) -> Files {
        Files {
            root: project.root.into(),
            sources: project.sources.iter().cloned().collect(),
            manifests: RefCell::default(),
            real_paths: RefCell::default(),
            installed: RefCell::default(),
            consulted: project.consulted.clone(),
        }
    }

    pub fn exists(&self, path: &str) -> bool {
        self.sources.contains(path) || self.kind(path).is_some_and(|it| it.is_file())
    }

    fn kind(&self, path: &str) -> Option<FileType> {
        match path.contains("node_modules/") {
            true => self.installed.borrow_mut().kind(&self.root, path),
            false => Some(self.root.join(path).metadata().ok()?.file_type()),
        }
    }

    /// The one spelling of a path that leaves the root or comes back into it.
    pub fn plain(&self, path: String) -> String {
        if !is_absolute(&path) && !path.starts_with("../") {
            return path;
        }
        let whole = join_path(&spelled(&self.root), &path);
        Path::new(&whole).strip_prefix(&self.root).map(spelled).unwrap_or(whole)
    }

    pub fn is_own(&self, path: &str) -> bool {
        self.sources.contains(path)
    }

    pub fn read(&self, path: &str) -> Option<Source> {
        Some(Source::read(&self.root.join(path)).ok()?.0)
    }

    /// The project's declaration files under `folder`, and one that a framework writes there and git ignores.
    pub fn declaration_files(&self, folder: &str) -> Vec<String> {
        let is_below =
            |path: &str| folder.is_empty() || path.strip_prefix(folder).is_some_and(|rest| rest.starts_with('/'));
        let own =
            self.sources.iter().filter(|path| path.ends_with(".d.ts") && is_below(path)).map(|path| path.to_string());
        own.chain([join_path(folder, "next-env.d.ts")]).collect()
    }

    /// The names of the folders in `folder`.
    pub fn folders_in(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.root.join(folder)).into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().into_string().ok()).filter(|name| !name.starts_with('.')).collect()
    }

    pub fn is_folder(&self, path: &str) -> bool {
        self.kind(path).is_some_and(|it| it.is_dir())
    }

    /// The source file that `path` names, with or without an extension.
    pub fn module(&self, path: &str) -> Option<String> {
        spellings(path).find(|candidate| self.exists(candidate))
    }

    /// The same among the project's own files, as a folder's `index` too.
    pub fn own_module(&self, path: &str) -> Option<String> {
        spellings(path)
            .chain(spellings(&join_path(path, "index")))
            .find(|candidate| self.sources.contains(&**candidate))
    }

    /// The style sheet, image or other file without code that `path` names, with or without a bundler's `?query`.
    pub fn asset(&self, path: &str) -> Option<String> {
        let path = path.split_once('?').map_or(path, |(path, _)| path);
        let (stem, extension) = split_path(path).1.rsplit_once('.')?;
        let declared = || join_path(split_path(path).0, &format!("{stem}.d.{extension}.ts"));
        [declared(), path.to_owned()].into_iter().find(|path| self.exists(path))
    }

    /// The `package.json` in `folder`.
    pub fn manifest(&self, folder: &str) -> Option<Arc<Value>> {
        let read = || {
            let manifest = read_manifest(&self.root.join(folder)).map(Arc::new);
            if manifest.is_some() && folder.contains("node_modules") {
                self.consulted.note(&self.root.join(folder).join("package.json"));
            }
            manifest
        };
        self.manifests.borrow_mut().entry(folder.into()).or_insert_with(read).clone()
    }

    /// `folder` and every folder above it, going on past the project's root.
    pub fn upward(&self, folder: &str) -> Vec<String> {
        let above = self.root.ancestors().skip(1).filter(|_| !is_absolute(folder));
        upward(folder).map(String::from).chain(above.map(spelled)).collect()
    }

    /// `path` without symbolic links, and relative to the root if it lies inside.
    pub fn real(&self, path: &str) -> Option<String> {
        let follow = || {
            self.consulted.note_links(&self.root.join(path));
            let real = self.root.join(path).real_path().ok()?;
            Some(spelled(real.strip_prefix(&self.root).unwrap_or(&real)))
        };
        self.real_paths.borrow_mut().entry(path.into()).or_insert_with(follow).clone()
    }

    pub fn sources_under(&self, folder: &str, with_dependencies: bool) -> Vec<String> {
        let top = self.root.join(folder);
        let mut walk = ignore::WalkBuilder::new(&top);
        walk.standard_filters(false)
            .filter_entry(move |entry| with_dependencies || entry.file_name() != "node_modules");
        let files = walk.build().flatten().filter(|entry| entry.file_type().is_some_and(|kind| kind.is_file()));
        let paths = files.filter_map(|entry| Some(join_path(folder, entry.path().strip_prefix(&top).ok()?.to_str()?)));
        paths.filter(|path| is_source(path)).collect()
    }
}

fn spellings(path: &str) -> impl Iterator<Item = String> {
    let stems = EXTENSIONS.iter().filter_map(|(written, tried)| Some((path.strip_suffix(written)?, tried)));
    stems.flat_map(|(stem, tried)| tried.iter().map(move |extension| format!("{stem}{extension}")))
}

/// Warns if the file is not JSON, with comments and trailing commas allowed.
pub(super) fn read_config(project: &Project<'_>, path: &str) -> Option<Value> {
    let warn = |error: ParseError| {
        project.warn(path, Some(error.line_display() as u32), format!("is not valid JSON: {}", error.kind()))
    };
    parse(project.read(path)?.text()).map_err(warn).ok()
}

pub(super) fn read_manifest(folder: &Path) -> Option<Value> {
    parse(Source::read(&folder.join("package.json")).ok()?.0.text()).ok()
}

fn parse(text: &str) -> Result<Value, ParseError> {
    // The lenient parser's objects forget the order of their keys, which `exports` depends on.
    serde_json::from_str(text).or_else(|_| {
        Ok(jsonc_parser::parse_to_value(text, &Default::default())?.map_or(Value::Null, |value| convert(value, 0)))
    })
}

fn convert(value: JsonValue<'_>, depth: usize) -> Value {
    match value {
        _ if depth > 32 => Value::Null,
        JsonValue::String(text) => text.into_owned().into(),
        JsonValue::Array(items) => items.into_iter().map(|item| convert(item, depth + 1)).collect(),
        JsonValue::Object(entries) => {
            entries.into_iter().map(|(key, item)| (key.to_string(), convert(item, depth + 1))).collect()
        }
        _ => Value::Null,
    }
}
