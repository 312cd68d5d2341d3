//! Languages that a program adds to the built-in ones: a grammar, rules, and a way to find imports.
//! [`Options::load_language`] reads all of these from a file.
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

use std::path::Path;
use std::sync::Arc;

use super::loaded::{Description, Loaded, manifest};
use crate::{Error, Options, Result};

/// A language to register with [`Options::language`].
pub struct Language(Description);

impl Language {
    /// `grammar` is the `LANGUAGE` of a tree-sitter grammar crate, of ABI 14 at most.
    pub fn new(name: impl Into<String>, grammar: impl Into<tree_sitter::Language>) -> Language {
        Language(Description::new(name.into(), grammar.into()))
    }

    /// Claims the files with this extension, even from a built-in language. May be repeated.
    pub fn extension(mut self, extension: &str) -> Language {
        self.0.extensions.push(extension.into());
        self
    }

    /// Adds a file of `.tsg` rules. `name` is for error messages. May be repeated.
    pub fn rules(mut self, name: &str, text: &str) -> Language {
        self.0.rules.push((name.into(), text.into()));
        self
    }

    /// Says where a path goes that reaches `ROOT_NODE`, given its file and the symbol on top of its stack.
    ///
    /// `Some` makes the symbol an import of those files that exist, by paths from the project's root:
    /// the path enters each with `<file>` in the symbol's place. `None`, the default, makes it a global
    /// name, sought in every file of the language.
    pub fn imports(self, find: impl Fn(&str, &str) -> Option<Vec<String>> + Send + Sync + 'static) -> Language {
        Language(Description { imports: Arc::new(find), ..self.0 })
    }
}

impl Options {
    /// Adds a language. Fails, naming the file, line and column, if its rules do not compile.
    pub fn language(mut self, Language(description): Language) -> Result<Options> {
        let name = description.name.clone();
        let loaded =
            Loaded::new(description).map_err(|cause| Error::Invalid(format!("the language `{name}`: {cause}")))?;
        self.languages.push(Arc::new(loaded));
        Ok(self)
    }

    /// Adds the language that the TOML file at `path` describes. Of two that claim a file, the first added has it.
    ///
    /// Its grammar is native code, which is compiled if need be and then run, so the file must be one
    /// that the user trusts. What is compiled is kept in the user's cache folder.
    pub fn load_language(self, path: impl AsRef<Path>) -> Result<Options> {
        let described = manifest::read(path.as_ref());
        self.language(Language(
            described.map_err(|cause| Error::Config(format!("{}: {cause}", path.as_ref().display())))?,
        ))
    }
}
