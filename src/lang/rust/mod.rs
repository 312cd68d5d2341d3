//! Rust.

mod documentation;
mod layout;
mod lookup;
mod names;
mod parse;
mod refactor;
mod rule_functions;
mod syntax;
mod tokens;
mod types;

use std::path::Path;
use std::sync::Arc;

use crate::graph::{Door, Grammar, LazyRules, RawGraph, Rules, Tree, embedded};
use crate::source::{Source, Span, word_offsets};
use crate::traits::{Files, Foresight, Graphs, Layout, Marker, Project, Whereabouts};
use tokens::landmarks;

/// The name of every file's definition, and of each token that may mean one, since no spelling is common to them.
const FILE: &str = "<file>";

static RULES: LazyRules = embedded!("rust", Grammar::new(tree_sitter_rust::LANGUAGE.into()), rule_functions::FUNCTIONS);

pub(super) struct Rust;

impl crate::traits::Language for Rust {}

impl Files for Rust {
    fn name(&self) -> &str {
        "rust"
    }

    fn owns(&self, file_name: &str) -> bool {
        file_name.ends_with(".rs")
    }

    fn built_in(&self, path: &str) -> Option<&'static str> {
        layout::standard::built_in(path)
    }

    fn is_config(&self, file_name: &str) -> bool {
        matches!(file_name, "Cargo.toml" | "Cargo.lock")
    }

    fn is_dependency_dir(&self, dir: &Path, _is_beside_config: bool) -> bool {
        layout::is_dependency_dir(dir)
    }

    fn marker(&self, dir: &Path, start: &Path) -> Option<Marker> {
        layout::manifest::marker(dir, start)
    }

    fn layout(&self, project: &Project<'_>) -> Box<dyn Layout> {
        Box::new(layout::Crates::new(project))
    }
}

impl Graphs for Rust {
    fn rules(&self, _path: &str) -> Result<&Rules, String> {
        RULES.as_ref().map_err(Clone::clone)
    }

    fn parse(&self, rules: &Rules, source: &Arc<Source>, path: &str) -> Tree {
        parse::parse(rules.grammar(), source, path, Span::from(0..source.text().len()))
    }

    /// The layout finds the landmarks of what is installed, so the index need not.
    fn graph(&self, source: &Arc<Source>, file: Whereabouts<'_>) -> Result<(RawGraph, Tree), String> {
        let tree = self.tree(source, file.path)?;
        let is_sought = !layout::is_installed(file.path) || Path::new(file.path).is_relative();
        let landmarks =
            if is_sought { self.doors(source, file).into_iter().map(|door| door.0).collect() } else { Vec::new() };
        Ok((RawGraph { landmarks, ..self.rules(file.path)?.execute(&tree, file.path) }, tree))
    }

    fn may_mention(&self, _file: Whereabouts<'_>, text: &str, name: &str) -> bool {
        // A width in a format string may follow a zero.
        name == FILE || word_offsets(text, name).next().is_some() || text.contains(&format!("0{name}$"))
    }

    fn may_alias(&self, text: &str, name: &str) -> bool {
        let is_renamed = |at: usize| text[at + name.len()..].trim_start().starts_with("as");
        name == FILE || word_offsets(text, name).any(is_renamed) || text.contains("self as")
    }

    fn foresee_doors(&self) -> Option<&dyn Foresight> {
        Some(self)
    }
}

impl Foresight for Rust {
    fn doors(&self, source: &Arc<Source>, file: Whereabouts<'_>) -> Vec<Door> {
        let mut doors: Vec<Door> =
            landmarks::doors(file.path, source.text()).into_iter().map(|(door, _)| door).collect();
        doors.dedup();
        doors
    }
}
