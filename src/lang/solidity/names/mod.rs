//! What a name means beyond its path in the graph, and where it can be used.

mod choose;
mod foreign;
