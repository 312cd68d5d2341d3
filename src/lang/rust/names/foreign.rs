//! Uses of Rust names in other files: the templates that a derive compiles with a struct.

use crate::graph::{Definition, Reach};
use crate::lang::rust::Rust;
use crate::source::Span;
use crate::traits::{Bindings, Foreign, ForeignUses};

impl ForeignUses for Rust {
    fn foreign_clue(&self, bindings: &mut dyn Bindings, definition: &Definition) -> Option<String> {
        let is_named = definition.reach() == Reach::Project
            && !definition.span().is_empty()
            && bindings.in_project(definition.file());
        let source = is_named.then(|| bindings.source(definition.file()))??;
        source.text().contains("#[template(").then(|| definition.name().into())
    }

    fn is_foreign_use(
        &self,
        _bindings: &mut dyn Bindings,
        text: &Foreign,
        span: Span,
        _definition: &Definition,
    ) -> bool {
        text.path.contains("templates/") && text.is_in_template_tag(span)
    }
}
