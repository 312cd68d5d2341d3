//! What a language shows about a definition.

use super::bindings::Bindings;
use crate::graph::{Definition, Reach, Tree};
use crate::source::{Source, Span};
use crate::toolkit::comments::{declaration, with_comments};

#[derive(Default)]
pub(crate) struct About {
    /// Source code: the definition without its body.
    pub head: String,
    /// Its documentation, without the comment marks.
    pub comment: String,
}

pub(crate) trait Documentation {
    /// Whether outlines and the search for symbols show `definition`.
    fn is_listed(&self, definition: &Definition) -> bool {
        definition.reach() != Reach::Local && !definition.is_alias()
    }

    /// What an outline calls `definition`.
    fn title(&self, definition: &Definition) -> String {
        definition.name().into()
    }

    /// The name of the language of the file at `path`, as SCIP's schema spells it. `None` for one that it lacks.
    fn scip_name(&self, _path: &str) -> Option<&'static str> {
        None
    }

    /// All of `definition`, with its documentation and whatever else is attached to it.
    fn whole(&self, tree: &Tree, definition: &Definition) -> Span {
        with_comments(declaration(tree.node_at(definition.span().start), definition))
    }

    /// `source` is the text of the definition's file.
    fn describe(&self, _bindings: &mut dyn Bindings, source: &Source, definition: &Definition) -> About {
        line_of(source, definition)
    }
}

/// The line that holds the name.
pub(crate) fn line_of(source: &Source, definition: &Definition) -> About {
    About { head: source.line(source.position(definition.span().start).line).into(), comment: String::new() }
}
