//! What a name means beyond its path in the graph, and where it can be used.

pub(super) mod choose;
pub(super) mod foreign;
pub(super) mod symbols;
