//! Replacement: a template gives a plan for each match, and a file's plans compose into edits.

mod compose;
mod plan;
mod template;

pub(super) use compose::{change, fix};
pub(super) use plan::{Plan, Site, Unchanged};
pub(super) use template::Template;
