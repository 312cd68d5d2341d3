//! Replacement: a template gives a plan for each match, and a file's plans compose into edits.

mod compose;
mod replacement;

pub(super) use compose::{Hit, change, fix};
pub(super) use replacement::{Site, Unchanged};
