//! Python.

mod documentation;
mod excerpts;
mod layout;
mod lexer;
mod names;
mod parse;
mod refactor;
mod rule_functions;
mod syntax;
mod types;

use std::path::Path;
use std::sync::Arc;

use crate::graph::{Grammar, LazyRules, Rules, Tree, embedded};
use crate::source::Source;
use crate::traits::{Excerpts, Files, Graphs, Layout, Marker, Project, Whereabouts};

static RULES: LazyRules =
    embedded!("python", Grammar::new(tree_sitter_python::LANGUAGE.into()), rule_functions::FUNCTIONS);

pub(super) struct Python;

impl crate::traits::Language for Python {}

impl Files for Python {
    fn name(&self) -> &str {
        "python"
    }

    fn owns(&self, file_name: &str) -> bool {
        [".py", ".pyi", ".pyw"].iter().any(|extension| file_name.ends_with(extension))
    }

    fn owns_script(&self, first_line: &str) -> bool {
        first_line.split(['/', ' ']).any(|word| word.starts_with("python") || word == "uv")
    }

    fn built_in(&self, path: &str) -> Option<&'static str> {
        (path == layout::MODEL).then_some(include_str!("layout/model.stub"))
    }

    fn is_config(&self, file_name: &str) -> bool {
        layout::roots::MANIFESTS.contains(&file_name)
    }

    fn is_dependency_dir(&self, dir: &Path, _is_beside_config: bool) -> bool {
        layout::environment::is_installed_in(dir)
    }

    fn marker(&self, dir: &Path, _start: &Path) -> Option<Marker> {
        layout::roots::marker(dir)
    }

    fn layout(&self, project: &Project<'_>) -> Box<dyn Layout> {
        Box::new(layout::Modules::new(project))
    }
}

impl Graphs for Python {
    fn rules(&self, _path: &str) -> Result<&Rules, String> {
        RULES.as_ref().map_err(Clone::clone)
    }

    fn parse(&self, rules: &Rules, source: &Arc<Source>, _path: &str) -> Tree {
        parse::parse(rules.grammar(), source)
    }

    fn excerpts(&self) -> Option<&dyn Excerpts> {
        Some(self)
    }

    fn may_mention(&self, file: Whereabouts<'_>, text: &str, name: &str) -> bool {
        lexer::is_in_code(text, name) || layout::module_name(file.path) == name
    }
}
