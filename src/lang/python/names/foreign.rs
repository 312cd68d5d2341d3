//! Uses of Python names in other files: entry points and dotted paths in settings, and templates.

use crate::graph::Definition;
use crate::lang::python::Python;
use crate::lang::python::layout::module_name;
use crate::lang::python::syntax::notes::Home;
use crate::source::Span;
use crate::traits::{Bindings, Foreign, ForeignUses};

impl ForeignUses for Python {
    fn foreign_clue(&self, bindings: &mut dyn Bindings, definition: &Definition) -> Option<String> {
        let is_named =
            matches!(Home::of(definition), Home::Module | Home::Class(_)) && bindings.in_project(definition.file());
        is_named.then(|| definition.name().into())
    }

    fn is_foreign_use(&self, bindings: &mut dyn Bindings, text: &Foreign, span: Span, definition: &Definition) -> bool {
        let (before, after) = text.around(span);
        let has_extension = |all: &[&str]| all.iter().any(|it| text.path.ends_with(it));
        if Home::of(definition).is_class() {
            return before.ends_with('.')
                && (text.path.contains("templates/") || has_extension(&[".j2", ".jinja", ".jinja2"]))
                && text.is_in_template_tag(span);
        }
        let path = bindings.path(definition.file());
        let is_in_path = |owner: &str| path.split('/').any(|it| it == owner) || owner == module_name(&path);
        let owner =
            before.strip_suffix(['.', ':']).and_then(|it| it.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next());
        let starts_entry = definition.kind() == "module"
            && after.strip_prefix(':').is_some_and(|it| it.starts_with(char::is_alphabetic));
        has_extension(&[".toml", ".cfg", ".ini", ".yaml", ".yml", ".json", ".sh", "file"])
            && (owner.is_some_and(is_in_path) || starts_entry)
    }
}
