//! A language's rules, compiled once and run straight into a graph.

pub(crate) mod compile;
#[cfg(test)]
pub(crate) mod differential;
mod execute;
mod functions;
mod matcher;
mod query;

use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use functions::{Args, Function, Value};

use super::program::Program;
use super::raw::RawGraph;
use super::strings::Strings;
use super::{Grammar, Tree};
use compile::RuleText;

/// Names a `tsg` folder to use in place of the embedded rules, for working on them without a rebuild.
const RULES_VARIABLE: &str = "XSTITCH_RULES";

/// Rules that are loaded when first used.
pub(crate) type LazyRules = std::sync::LazyLock<Result<Rules, String>>;

/// The [`LazyRules`] that the build script compiled under `$name`.
macro_rules! embedded {
    ($name:literal, $grammar:expr, $functions:expr) => {
        LazyRules::new(|| {
            Rules::embedded(include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".rules")), $grammar, $functions)
        })
    };
}
pub(crate) use embedded;

pub(crate) struct Rules {
    grammar: Arc<Grammar>,
    program: Program,
    strings: Strings,
    functions: Vec<Function>,
    /// The stanzas to try at each kind of node, with their alternatives. The last entry is for error nodes.
    by_kind: Vec<Vec<(u16, Vec<u16>)>>,
    /// The folders under `tsg/` that the rules came from.
    #[cfg(test)]
    folders: Vec<String>,
}

impl Rules {
    /// Loads rules that the build script compiled.
    pub fn embedded(bytes: &[u8], grammar: Arc<Grammar>, functions: &[(&str, Function)]) -> Result<Rules, String> {
        let (folders, mut program): (Vec<&str>, Program) =
            postcard::from_bytes(bytes).map_err(|error| error.to_string())?;
        if let Some(base) = Rules::override_folder() {
            let text = RuleText::read(&base, &folders).map_err(|error| format!("{RULES_VARIABLE}: {error}"))?;
            program = text.compile(grammar.language())?;
        }
        let rules = Rules::link(program, grammar, functions)?;
        #[cfg(test)]
        let rules = Rules { folders: folders.into_iter().map(String::from).collect(), ..rules };
        Ok(rules)
    }

    #[cfg(test)]
    pub fn compile(text: &RuleText, grammar: Arc<Grammar>, functions: &[(&str, Function)]) -> Result<Rules, String> {
        Rules::link(text.compile(grammar.language())?, grammar, functions)
    }

    pub fn override_folder() -> Option<PathBuf> {
        std::env::var_os(RULES_VARIABLE).map(PathBuf::from)
    }

    pub fn grammar(&self) -> &Arc<Grammar> {
        &self.grammar
    }

    pub fn execute(&self, tree: &Tree, path: &str) -> RawGraph {
        execute::run(self, tree, path)
    }

    pub fn link(program: Program, grammar: Arc<Grammar>, own: &[(&str, Function)]) -> Result<Rules, String> {
        let find = |name: &String| {
            let found = own.iter().chain(functions::COMMON).find(|(known, _)| known == name);
            found.map(|(_, function)| *function).ok_or_else(|| format!("the rules call an unknown function `{name}`"))
        };
        let functions = program.functions.iter().map(find).collect::<Result<_, _>>()?;
        let mut strings = Strings::default();
        for text in &program.strings {
            strings.intern(text);
        }
        let stanzas_at = |kind| {
            let stanzas = program.stanzas.iter().zip(0..);
            stanzas.filter_map(|(stanza, index)| Some((index, matcher::options(&stanza.query, kind)?))).collect()
        };
        let by_kind = (0..grammar.language().node_kind_count() as u16).chain([u16::MAX]).map(stanzas_at).collect();
        Ok(Rules {
            grammar,
            program,
            strings,
            functions,
            by_kind,
            #[cfg(test)]
            folders: Vec::new(),
        })
    }
}
