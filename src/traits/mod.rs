//! What a language fills in, a trait for each stage that calls it. Knows no one language.
//!
//! Only [`Files::name`], [`Files::owns`], [`Files::layout`] and [`Graphs::rules`] have no default.

mod bindings;
mod documentation;
mod files;
mod graphs;
mod layout;
mod names;
mod renames;
mod usage;

pub(crate) use bindings::{Bearers, Bindings, Gap, Inspect, Notes, PREPARED_FILES, Part, Resolution, Tie, depends_on};
pub(crate) use documentation::{About, Documentation, line_of};
pub(crate) use files::Files;
pub(crate) use graphs::{Excerpts, Foresight, Fragments, Graphs, Whereabouts};
pub(crate) use layout::{Consulted, Layout, Link, Marker, Project};
pub(crate) use names::{
    Choices, Conditions, Foreign, ForeignUses, Names, Scope, Standing, SymbolPattern, Syntax, Trees, Typed, Typing,
};
pub(crate) use renames::{Doubt, Edit, Remark, Renames, Renaming};
pub(crate) use usage::{Calls, Unused};

pub(crate) trait Language:
    Files + Graphs + Names + Choices + ForeignUses + Documentation + Renames + Calls + Unused + Send + Sync
{
    /// This language with more globals for its rules, by file. `None` if its rules take none.
    fn with_globals(&self, _globals: &FileGlobals) -> Option<std::sync::Arc<dyn Language>> {
        None
    }
}

pub(crate) type FileGlobals = std::collections::BTreeMap<String, Vec<(String, String)>>;
