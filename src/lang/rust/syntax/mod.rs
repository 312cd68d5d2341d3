//! What the nodes of a Rust tree mean. The rules and the evaluator both read the tree through these.

pub(super) mod host;
pub(super) mod imports;
pub(super) mod items;
pub(super) mod macros;
pub(super) mod nodes;
pub(super) mod notes;
pub(super) mod paths;
pub(super) mod patterns;
pub(super) mod scopes;
