//! Which tokens are left to the types, and which of those that resolve elsewhere may mean a definition all the same.

use crate::graph::{Definition, Reference, Role};
use crate::lang::python::layout::module_name;
use crate::lang::python::syntax::notes::{Home, Usage};
use crate::lang::python::{Python, types};
use crate::source::word_offsets;
use crate::traits::{Bindings, Choices, Gap, Resolution, Typing};

impl Choices for Python {
    fn needs_types(&self, reference: &Reference, bound: &[Definition]) -> bool {
        bound.is_empty()
            && matches!(Usage::of(reference), Usage::Member(_) | Usage::Quoted | Usage::Keyword(_) | Usage::Overrides)
    }

    fn rules_out(&self, _bindings: &mut dyn Bindings, reference: &Reference, definition: &Definition) -> bool {
        match (Usage::of(reference), Home::of(definition)) {
            (Usage::Module(_), _) => definition.kind() != "module",
            (Usage::Keyword(_), home) => !matches!(home, Home::Keyword(..)) && definition.kind() != "field",
            (Usage::Overrides, home) => !matches!(home, Home::Keyword(..) | Home::Class(_)),
            (Usage::Name, home) => home != Home::Module && reference.file() != definition.file(),
            (Usage::Imported(_) | Usage::Listed, home) => home != Home::Module,
            (Usage::Member(_) | Usage::Quoted, home) => !matches!(home, Home::Module | Home::Class(_)),
        }
    }

    fn is_typed(&self) -> bool {
        true
    }

    fn typing(&self) -> Option<Box<dyn Typing>> {
        Some(Box::new(types::Types::new()))
    }

    /// Imports that go round in a circle through a package end at its submodule.
    fn choose(
        &self,
        bindings: &mut dyn Bindings,
        _reference: &Reference,
        mut definitions: Vec<Definition>,
    ) -> Resolution {
        let mut modules = Vec::new();
        for import in
            definitions.iter().filter(|_| definitions.iter().all(Definition::is_alias)).flat_map(Definition::aliased)
        {
            let Usage::Imported(path) = Usage::of(&import) else { continue };
            for &file in bindings.link(import.file(), &format!("@{path}")).iter() {
                modules.extend(
                    bindings
                        .graph_at(file, 0)
                        .and_then(|(id, graph)| Definition::all(id, &graph).find(|it| it.span().is_empty())),
                );
            }
        }
        if !modules.is_empty() {
            definitions = modules;
        }
        Resolution { definitions, is_ambiguous: false }
    }

    fn may_mean_more(&self, bindings: &mut dyn Bindings, reference: &Reference) -> bool {
        Usage::of(reference) != Usage::Overrides && bindings.gap(reference).is_some()
    }

    fn could_mean(
        &self,
        bindings: &mut dyn Bindings,
        reference: &Reference,
        resolved: &[Definition],
        definition: &Definition,
    ) -> bool {
        let (usage, home) = (Usage::of(reference), Home::of(definition));
        match usage {
            _ if self.rules_out(bindings, reference, definition) => false,
            Usage::Overrides => false,
            Usage::Keyword(callee) => {
                bindings.gap(reference).is_some_and(|gap| may_take(bindings, definition, callee, gap))
            }
            // A string with dots is as often the name of a file or a host.
            Usage::Member(path) if reference.role() == Role::Fuzzy && resolved.is_empty() => {
                let package = format!("@{}", path.split('.').next().unwrap_or_default());
                let is_own = bindings.link(reference.file(), &package).iter().any(|&it| bindings.in_project(it));
                is_own && bindings.gap(reference) == Some(Gap::Unknown)
            }
            Usage::Member(_) | Usage::Quoted if resolved.iter().all(|it| !it.is_alias()) => {
                bindings.gap(reference) == Some(Gap::Unknown) && !definition.is_alias()
            }
            _ if home != Home::Module || resolved.iter().any(|it| !it.is_alias()) => false,
            Usage::Name | Usage::Listed if resolved.is_empty() => {
                bindings
                    .source(reference.file())
                    .is_some_and(|it| it.text().contains("import *") || it.text().contains("def __getattr__"))
                    && definition.kind() != "module"
            }
            Usage::Module(_) if reference.role() == Role::Fuzzy => false,
            _ => {
                let mut imports = resolved.iter().flat_map(Definition::aliased).chain([reference.clone()]);
                imports.any(|it| may_import(bindings, &it, definition))
            }
        }
    }
}

/// Whether `import`, which leads nowhere, may get `definition` through an import path or a `__getattr__` that is not seen.
fn may_import(bindings: &mut dyn Bindings, import: &Reference, definition: &Definition) -> bool {
    let (Usage::Imported(path) | Usage::Module(path)) = Usage::of(import) else { return false };
    let module = path.rsplit_once('.').map_or("", |(module, _)| module);
    let package = path.split('.').next().unwrap_or_default();
    let is_installed = bindings.link(import.file(), &format!("@{package}")).iter().any(|&it| !bindings.in_project(it));
    let is_own = path.starts_with('.')
        || bindings.link(import.file(), &format!("@{module}")).iter().any(|&it| bindings.in_project(it));
    let home = bindings.path(definition.file());
    !is_installed && (is_own || definition.kind() == "module" || module.rsplit('.').next() == Some(module_name(&home)))
}

/// Whether a keyword that is given to `callee`, and that the types do not place, may be `definition`.
fn may_take(bindings: &mut dyn Bindings, definition: &Definition, callee: &str, gap: Gap) -> bool {
    match (gap, Home::of(definition), callee.strip_prefix('.')) {
        (Gap::Foreign, ..) => false,
        // An unknown method is at least one of its name, or an attribute that holds a class or a function.
        (Gap::Unknown, Home::Keyword(_, function), Some(method)) => {
            function == method
                || function.starts_with("__")
                || bindings.source(definition.file()).is_some_and(|it| hands_on(it.text(), function))
        }
        _ => true,
    }
}

/// Whether `text` seems to assign or pass `function`. An excerpt may lack the place, so only the text can tell.
fn hands_on(text: &str, function: &str) -> bool {
    let is_value = |at: usize| {
        let before = text[..at].trim_end_matches(|c: char| c.is_alphanumeric() || "_.".contains(c)).trim_end();
        (before.ends_with(['=', '(', '[', ',', ':']) || before.ends_with("return"))
            && text[at + function.len()..].starts_with([',', ')', ']', '}', '\r', '\n'])
    };
    !function.is_empty() && word_offsets(text, function).any(is_value)
}
