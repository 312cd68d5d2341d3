//! Solidity, with its inline Yul.

mod documentation;
mod layout;
mod names;
mod parse;
mod refactor;
mod rule_functions;
mod types;

use std::path::Path;
use std::sync::{Arc, LazyLock};

use crate::graph::{Definition, Grammar, LazyRules, Reach, Rules, Tree, embedded};
use crate::source::{Source, word_offsets};
use crate::traits::{Bindings, Files, Graphs, Layout, Marker, Names, Project, Scope, Whereabouts};
use rule_functions::yul;
use types::term::Term;

static GRAMMAR: LazyLock<Arc<Grammar>> = LazyLock::new(|| Grammar::new(tree_sitter_solidity::LANGUAGE.into()));

static RULES: LazyRules = embedded!("solidity", GRAMMAR.clone(), rule_functions::FUNCTIONS);

pub(super) struct Solidity;

impl crate::traits::Language for Solidity {}

impl Files for Solidity {
    fn name(&self) -> &str {
        "solidity"
    }

    fn owns(&self, file_name: &str) -> bool {
        file_name.ends_with(".sol")
    }

    fn is_config(&self, file_name: &str) -> bool {
        layout::CONFIGS.contains(&file_name)
    }

    fn is_dependency_dir(&self, dir: &Path, is_beside_config: bool) -> bool {
        (is_beside_config || dir.ends_with("node_modules")) && layout::is_dependency_dir(dir)
    }

    fn marker(&self, dir: &Path, _start: &Path) -> Option<Marker> {
        layout::is_project(dir).then_some(Marker::Project)
    }

    fn layout(&self, project: &Project<'_>) -> Box<dyn Layout> {
        Box::new(layout::Imports::new(project))
    }
}

impl Graphs for Solidity {
    fn rules(&self, _path: &str) -> Result<&Rules, String> {
        RULES.as_ref().map_err(Clone::clone)
    }

    fn parse(&self, rules: &Rules, source: &Arc<Source>, _path: &str) -> Tree {
        parse::parse(rules.grammar(), source)
    }

    fn may_mention(&self, _file: Whereabouts<'_>, text: &str, name: &str) -> bool {
        let is_word = |word: &str| word_offsets(text, word).next().is_some();
        is_word(name) || yul::OLD_SUFFIXES.iter().any(|suffix| is_word(&format!("{name}{suffix}")))
    }
}

impl Names for Solidity {
    fn search_scope(&self, _bindings: &mut dyn Bindings, definition: &Definition) -> Scope {
        // A parameter with an owner can be named in any call of that, as in f({amount: 1}).
        let is_label = definition.kind() == "parameter" && Term::new(definition.info()).part(0).offset().is_some();
        match definition.reach() {
            // An import's path leads to its file, but is no reference to it.
            _ if definition.kind() == "file" => Scope::Files(Vec::new()),
            Reach::Local | Reach::File if !is_label => Scope::Files(vec![definition.file()]),
            _ => Scope::Project,
        }
    }
}
