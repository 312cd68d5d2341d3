//! Languages that are given at run time, by a program or by a file.

mod analysis;
#[cfg(test)]
mod differential;
mod features;
mod grammar;
pub(super) mod manifest;
mod mend;
mod npm;
mod rulebook;
mod sketch;
mod tokens;

use std::path::PathBuf;
use std::sync::Arc;

use serde::Deserialize;

use crate::graph::{Door, RawGraph, Rules, Tree};
use crate::platform::spelled;
use crate::source::Source;
use crate::toolkit::paths::{join_path, split_path};
use crate::traits::{FileGlobals, Files, Foresight, Graphs, Language, Layout, Link, Project, Whereabouts};
use rulebook::Rulebook;

/// What stack-graphs calls the file of built-in definitions.
const BUILTINS_PATH: &str = "<builtins>";

type FindImport = dyn Fn(&str, &str) -> Option<Vec<String>> + Send + Sync;
type Globals = Vec<(String, String)>;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Dialect {
    StackGraphs,
    Xstitch,
}

pub(super) struct Description {
    pub name: String,
    pub grammar: tree_sitter::Language,
    /// A hash of the grammar's code, if that is known.
    pub grammar_version: u64,
    pub extensions: Vec<String>,
    /// Each file's name and text.
    pub rules: Vec<(String, String)>,
    pub dialect: Dialect,
    pub imports: Arc<FindImport>,
    pub globals: Globals,
    /// A canonical path, and the globals that hold for that file alone.
    pub builtins: Option<(PathBuf, Globals)>,
    /// Where to keep what is worked out from the rules.
    pub cache: Option<PathBuf>,
}

impl Description {
    pub fn new(name: String, grammar: tree_sitter::Language) -> Description {
        let (grammar_version, extensions, rules, globals, builtins, cache) = Default::default();
        let (dialect, imports) = (Dialect::Xstitch, Arc::new(|_: &str, _: &str| None));
        Description { name, grammar, grammar_version, extensions, rules, dialect, imports, globals, builtins, cache }
    }
}

#[derive(Clone)]
pub(super) struct Loaded {
    about: Arc<Description>,
    rules: Arc<Rulebook>,
    /// What a test sets.
    file_globals: FileGlobals,
}

impl Loaded {
    pub fn new(about: Description) -> Result<Loaded, String> {
        if about.extensions.is_empty() {
            return Err("it has no extension".into());
        }
        grammar::check_version(&about.grammar)?;
        Ok(Loaded { rules: Arc::new(Rulebook::new(&about)?), about: Arc::new(about), file_globals: FileGlobals::new() })
    }

    fn is_package(&self, path: &str) -> bool {
        self.rules.expects_packages && split_path(path).1 == npm::FILE_NAME
    }

    /// Where a name has several values, the first counts.
    fn globals(&self, file: Whereabouts<'_>) -> Globals {
        let on_disk = file.root.join(file.path);
        let builtins = self.about.builtins.as_ref().filter(|(path, _)| *path == on_disk);
        let from_top = on_disk.strip_prefix(file.top).ok().filter(|_| self.is_stock());
        let path = from_top.map_or(file.path.into(), spelled);
        let path = if builtins.is_some() { BUILTINS_PATH.into() } else { path };
        let own = builtins.map(|(_, globals)| globals).or(self.file_globals.get(file.path)).into_iter().flatten();
        let standard = [("FILE_PATH".into(), path), ("ROOT_PATH".into(), String::new())];
        own.chain(&self.about.globals).cloned().chain(standard).collect()
    }

    fn stock_graph(&self, source: &Arc<Source>, file: Whereabouts<'_>) -> Result<(RawGraph, Tree), String> {
        let globals = self.globals(file);
        let (mended, tree) = match self.is_package(file.path) {
            true => (Ok(String::new()), Tree::parse(&self.rules.grammar, &Arc::new(Source::new("")))),
            false => mend::parse(&self.rules.grammar, source),
        };
        let built = match mended {
            _ if self.is_package(file.path) => npm::graph(source.text(), &globals),
            // The builder has no limit of its own, and the tree's is reported.
            _ if tree.is_too_deep() => Err(String::new()),
            Ok(text) => self.rules.stock()?.build(&text, &globals),
            Err(cause) => Err(cause),
        };
        let (mut raw, is_whole) = match built {
            Ok(raw) => (raw, !tree.has_error()),
            Err(failure) => (RawGraph { failures: vec![failure], ..RawGraph::empty_stock() }, false),
        };
        let mut doors = raw.doors();
        if raw.failures.is_empty() {
            tokens::describe(&mut raw, &tree);
        }
        // A path must come upon a file that has lost code, to say that it may have missed something there.
        doors.extend((!is_whole).then(|| self.doors(source, file)).into_iter().flatten());
        doors.sort_unstable();
        doors.dedup();
        raw.stock.get_or_insert_default().doors = doors.into_iter().map(|door| door.0).collect();
        Ok((raw, tree))
    }
}

impl Language for Loaded {
    fn with_globals(&self, globals: &FileGlobals) -> Option<Arc<dyn Language>> {
        self.is_stock().then(|| Arc::new(Loaded { file_globals: globals.clone(), ..self.clone() }) as _)
    }
}

impl Files for Loaded {
    fn name(&self) -> &str {
        &self.about.name
    }

    fn owns(&self, file_name: &str) -> bool {
        let has = |extension: &String| {
            file_name.strip_suffix(extension.trim_start_matches('.')).is_some_and(|it| it.ends_with('.'))
        };
        self.about.extensions.iter().any(has) || self.is_package(file_name)
    }

    fn layout(&self, _project: &Project<'_>) -> Box<dyn Layout> {
        Box::new(self.about.clone())
    }
}

impl Layout for Arc<Description> {
    fn link(&self, from: &str, symbol: &str) -> Link {
        match ((self.imports)(from, symbol), &self.builtins) {
            (Some(paths), _) => Link::Enter(paths.iter().map(|path| join_path("", path)).collect()),
            (None, Some((builtins, _))) => Link::AnywhereAnd(vec![spelled(builtins)]),
            (None, None) => Link::Anywhere,
        }
    }
}

impl Graphs for Loaded {
    fn rules(&self, _path: &str) -> Result<&Rules, String> {
        self.rules.compiled.as_ref().ok_or_else(|| "these rules are run by tree-sitter-stack-graphs".into())
    }

    fn settings_fingerprint(&self) -> u64 {
        let settings = format!("{:?}", (&self.about.globals, &self.about.builtins, &self.file_globals));
        xxhash_rust::xxh3::xxh3_64_with_seed(settings.as_bytes(), self.rules.fingerprint)
    }

    fn tree(&self, source: &Arc<Source>, _path: &str) -> Result<Tree, String> {
        Ok(Tree::parse(&self.rules.grammar, source))
    }

    fn graph(&self, source: &Arc<Source>, file: Whereabouts<'_>) -> Result<(RawGraph, Tree), String> {
        let Some(rules) = &self.rules.compiled else { return self.stock_graph(source, file) };
        let tree = self.tree(source, file.path)?;
        Ok((rules.execute(&tree, file.path), tree))
    }

    fn is_stock(&self) -> bool {
        self.about.dialect == Dialect::StackGraphs
    }

    fn may_mention(&self, file: Whereabouts<'_>, text: &str, name: &str) -> bool {
        !self.is_package(file.path) && self.rules.sketch.may_name(name, text, || self.globals(file))
    }

    fn foresee_doors(&self) -> Option<&dyn Foresight> {
        Some(self)
    }
}

impl Foresight for Loaded {
    fn doors(&self, source: &Arc<Source>, file: Whereabouts<'_>) -> Vec<Door> {
        match self.is_package(file.path) {
            true => npm::doors(),
            false => self.rules.foresee(source.text(), &self.globals(file)),
        }
    }
}
