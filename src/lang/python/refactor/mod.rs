//! Renaming, calls and unused code in Python.

mod computed;
mod doubts;
mod lineage;
mod modules;
mod overrides;
mod strings;
mod unused;

use super::Python;
use super::syntax::nodes::is_special;
use super::syntax::notes::Home;
use crate::graph::Definition;
use crate::source::{FileId, Span};
use crate::toolkit::words::identifier;
use crate::traits::{Calls, Doubt, Inspect, Names, Remark, Renames, Renaming};

const KEYWORDS: &str = "False None True and as assert async await break class continue def del elif else except finally \
    for from global if import in is lambda nonlocal not or pass raise return try while with yield";

impl Renames for Python {
    fn new_name(&self, definition: &Definition, text: &str) -> Result<String, String> {
        if is_special(definition.name()) {
            return Err(format!("Python gives `{}` its meaning", definition.name()));
        }
        if text.starts_with("__") && !definition.name().starts_with("__") {
            return Err("Python would mangle it within a class".into());
        }
        identifier(text, |c| c.is_alphabetic() || c == '_', char::is_alphanumeric, KEYWORDS)
    }

    /// Whatever one token may mean when the program runs must keep one name.
    fn is_one_symbol(&self, _project: &mut dyn Inspect, _a: &Definition, _b: &Definition) -> bool {
        true
    }

    fn companions(&self, project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Definition> {
        let mut found: Vec<Definition> = renaming.definitions.iter().flat_map(|own| self.twins(project, own)).collect();
        found.extend(doubts::inherited_beside(project, renaming));
        found
    }

    fn obstacle(&self, project: &mut dyn Inspect, renaming: &Renaming) -> Option<Remark> {
        let imports = renaming.references.iter().flat_map(|it| it.aliases()).filter(|it| it.name() == renaming.old);
        for own in renaming.definitions.iter().cloned().chain(imports).filter(|it| !it.span().is_empty()) {
            let mut others = project.definitions_in(&[own.file()], &renaming.new).into_iter();
            if let Some(other) = others.find(|it| !it.span().is_empty() && Home::of(it).is_shared_with(Home::of(&own)))
            {
                return Some(renaming.collision(&other));
            }
        }
        modules::obstacle(project, renaming)
    }

    fn edits(&self, project: &mut dyn Inspect, renaming: &Renaming) -> Vec<(FileId, Span, String)> {
        let places = renaming.tokens.iter().map(|token| token.identity()).chain(strings::own_names(project, renaming));
        places.map(|(file, span)| (file, span, renaming.new.clone())).collect()
    }

    fn moved_files(&self, project: &mut dyn Inspect, definition: &Definition, new: &str) -> Vec<(FileId, String)> {
        modules::moves(project, definition, new)
    }

    /// No compiler would catch a miss, so a place counts as checked if it is likely to be a use.
    fn doubts(&self, project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Doubt> {
        doubts::all(project, renaming)
    }
}

impl Calls for Python {
    fn is_callable(&self, _project: &mut dyn Inspect, definition: &Definition) -> bool {
        matches!(definition.kind(), "function" | "method" | "property" | "class")
    }
}
