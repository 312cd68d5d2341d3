//! How the rules and the evaluator both read a tree.

pub(super) mod definitions;
pub(super) mod imports;
pub(super) mod nodes;
pub(super) mod notes;
pub(super) mod references;
pub(super) mod scopes;
pub(super) mod strings;
pub(super) mod targets;
