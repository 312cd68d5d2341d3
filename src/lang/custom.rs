//! Languages that a program adds to the built-in ones: a grammar, rules, and a way to find imports.
//!
//! ```
//! use xstitch::language::Language;
//! use xstitch::{Engine, Options};
//!
//! let rules = r#"
//!     (function_declaration name: (identifier) @name) {
//!       node definition
//!       attr (definition) pop = (source-text @name), definition = @name, reach = "project"
//!       edge ROOT_NODE -> definition
//!     }
//!     (call_expression function: (identifier) @name) {
//!       node reference
//!       attr (reference) push = (source-text @name), reference = @name
//!       edge reference -> ROOT_NODE
//!     }
//! "#;
//! let script = Language::new("script", tree_sitter_typescript::LANGUAGE_TYPESCRIPT)
//!     .extension("script")
//!     .rules("functions.tsg", rules);
//! let mut engine = Engine::open("examples/harbour", Options::new().in_memory().language(script)?)?;
//! engine.set_overlay("a.script", "function greet() {}")?;
//! engine.set_overlay("b.script", "greet()")?;
//! assert_eq!(engine.definitions(&"b.script:1:1".parse()?)?.items[0].file, "a.script");
//! # Ok::<(), xstitch::Error>(())
//! ```

use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use crate::graph::rules::compile::RuleText;
use crate::graph::{Grammar, Rules};
use crate::toolkit::paths::join_path;
use crate::traits::{
    Calls, Choices, Documentation, Files, ForeignUses, Graphs, Layout, Link, Names, Project, Renames, Unused,
};
use crate::{Error, Options, Result};

type FindImport = dyn Fn(&str, &str) -> Option<Vec<String>> + Send + Sync;

/// A language to register with [`Options::language`].
pub struct Language {
    name: String,
    grammar: tree_sitter::Language,
    endings: Vec<String>,
    rules: RuleText,
    imports: Imports,
}

impl Language {
    /// `grammar` is the `LANGUAGE` of a tree-sitter grammar crate, of ABI 14 at most.
    pub fn new(name: impl Into<String>, grammar: impl Into<tree_sitter::Language>) -> Language {
        let mut rules = RuleText::default();
        rules.add("common.tsg", include_str!("../../tsg/common.tsg"));
        let imports = Imports(Arc::new(|_, _| None));
        Language { name: name.into(), grammar: grammar.into(), endings: Vec::new(), rules, imports }
    }

    /// Claims the files with this extension, even from a built-in language. May be repeated.
    pub fn extension(mut self, extension: &str) -> Language {
        self.endings.push(format!(".{}", extension.trim_start_matches('.')));
        self
    }

    /// Adds a file of `.tsg` rules. `name` is for error messages. May be repeated.
    pub fn rules(mut self, name: &str, text: &str) -> Language {
        self.rules.add(name, text);
        self
    }

    /// Says where a path goes that reaches `ROOT_NODE`, given its file and the symbol on top of its stack.
    ///
    /// `Some` makes the symbol an import of those files that exist, by paths from the project's root:
    /// the path enters each with `<file>` in the symbol's place. `None`, the default, makes it a global
    /// name, sought in every file of the language.
    pub fn imports(self, find: impl Fn(&str, &str) -> Option<Vec<String>> + Send + Sync + 'static) -> Language {
        Language { imports: Imports(Arc::new(find)), ..self }
    }

    fn compile(self) -> Result<Compiled, String> {
        if self.endings.is_empty() {
            return Err("it has no extension".into());
        }
        tree_sitter::Parser::new().set_language(&self.grammar).map_err(|error| error.to_string())?;
        // A grammar has no version of its own, so its shape stands in for one.
        let kinds: Vec<_> =
            (0..self.grammar.node_kind_count() as u16).map(|id| self.grammar.node_kind_for_id(id)).collect();
        let fingerprint =
            xxh3_64(format!("{kinds:?} {} {}", self.grammar.parse_state_count(), self.rules.text).as_bytes());
        let rules = Rules::compile(&self.rules, Grammar::new(self.grammar), &[])?;
        Ok(Compiled { name: self.name, endings: self.endings, rules, fingerprint, imports: self.imports })
    }
}

impl Options {
    /// Adds a language. Fails, naming the file and line, if its rules do not compile.
    pub fn language(mut self, language: Language) -> Result<Options> {
        let name = language.name.clone();
        let compiled = language.compile().map_err(|cause| Error::Invalid(format!("the language `{name}`: {cause}")))?;
        self.languages.push(Arc::new(compiled));
        Ok(self)
    }
}

struct Compiled {
    name: String,
    endings: Vec<String>,
    rules: Rules,
    fingerprint: u64,
    imports: Imports,
}

impl crate::traits::Language for Compiled {}

impl Files for Compiled {
    fn name(&self) -> &str {
        &self.name
    }
    fn owns(&self, file_name: &str) -> bool {
        self.endings.iter().any(|ending| file_name.ends_with(ending))
    }

    fn layout(&self, _project: &Project<'_>) -> Box<dyn Layout> {
        Box::new(self.imports.clone())
    }
}

impl Graphs for Compiled {
    fn rules(&self, _path: &str) -> Result<&Rules, String> {
        Ok(&self.rules)
    }

    fn settings_fingerprint(&self) -> u64 {
        self.fingerprint
    }

    /// The rules may search a token under a name that is not its text.
    fn may_mention(&self, _text: &str, _name: &str) -> bool {
        true
    }

    fn may_define_globals(&self, _path: &str, _text: &str) -> bool {
        true
    }
}

impl Names for Compiled {}
impl Choices for Compiled {}
impl ForeignUses for Compiled {}
impl Calls for Compiled {}
impl Unused for Compiled {}
impl Renames for Compiled {}
impl Documentation for Compiled {}

#[derive(Clone)]
struct Imports(Arc<FindImport>);

impl Layout for Imports {
    fn link(&self, from: &str, symbol: &str) -> Link {
        let enter = |paths: Vec<String>| Link::Enter(paths.iter().map(|path| join_path("", path)).collect());
        self.0(from, symbol).map_or(Link::Anywhere, enter)
    }
}
