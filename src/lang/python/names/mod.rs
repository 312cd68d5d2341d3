//! Written targets, search scopes, and the definitions that are one symbol.

mod choose;
mod foreign;

use super::Python;
use super::layout::{dotted_name, module_key};
use super::syntax::notes::Home;
use crate::graph::{Definition, Reach};
use crate::traits::{Bindings, Names, Scope};

impl Names for Python {
    fn label(&self, path: &str, definition: &Definition) -> String {
        match definition.reach() {
            Reach::Local => definition.name().into(),
            _ if definition.span().is_empty() => dotted_name(path),
            _ => format!("{}.{}", dotted_name(path), definition.label()),
        }
    }

    /// The other bindings of its name in its scope, and what its stub or its source has in its place.
    fn twins(&self, bindings: &mut dyn Bindings, definition: &Definition) -> Vec<Definition> {
        let (home, path) = (Home::of(definition), bindings.path(definition.file()));
        let mut found: Vec<Definition> = Definition::named(definition.graph_id, &definition.graph, definition.name())
            .filter(|it| {
                Home::of(it).is_shared_with(home)
                    && !it.is_alias()
                    && it.span().is_empty() == definition.span().is_empty()
            })
            .collect();
        let files =
            if matches!(home, Home::Local(_)) { Default::default() } else { bindings.files_like(definition.file()) };
        let key = module_key(&path);
        let mut others = Vec::new();
        for ending in ["", ".py", ".pyi", ".pyw", "/__init__.py", "/__init__.pyi"] {
            let other = format!("{key}{ending}");
            let found = files.binary_search_by(|&it| {
                (*bindings.path(it)).cmp(other.trim_start_matches(|c| c == '/' && key.is_empty()))
            });
            others.extend(found.ok().map(|at| files[at]).filter(|&it| it != definition.file()));
        }
        for (file, graph) in others.into_iter().filter_map(|file| Some((file, bindings.graph(file)?))) {
            let is_alike = |it: &Definition| match (Home::of(it), home) {
                (Home::Keyword(_, a), Home::Keyword(_, b)) => a == b,
                _ => {
                    it.reach() == definition.reach()
                        && it.reach() != Reach::Local
                        && it.label() == definition.label()
                        && it.span().is_empty() == definition.span().is_empty()
                }
            };
            found
                .extend(Definition::named(file, &graph, definition.name()).filter(|it| !it.is_alias() && is_alike(it)));
        }
        found.retain(|it| it.identity() != definition.identity());
        found
    }

    fn search_scope(&self, _bindings: &mut dyn Bindings, definition: &Definition) -> Scope {
        match Home::of(definition) {
            Home::Local(_) => Scope::Files(vec![definition.file()]),
            _ => Scope::Project,
        }
    }
}
