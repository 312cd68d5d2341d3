//! Runs `.tsg` rules on one syntax tree and reduces the stack graph to partial paths.
//! Knows no language, no other file and no SQL.

#[cfg(test)]
mod damage;
mod doors;
mod encode;
mod file_graph;
mod outward;
mod paths;
mod program;
pub(crate) mod raw;
pub(crate) mod rules;
mod stock;
mod strings;
mod syntax;
mod token;

pub(crate) use doors::Door;
pub(crate) use file_graph::{AliasPath, FileGraph, NodeId, Op, PartialPath};
pub(crate) use outward::Outward;
pub(crate) use program::Program;
pub(crate) use raw::{RawGraph, Reach, Role};
pub(crate) use rules::{Args, Function, LazyRules, Rules, Value, embedded};
pub(crate) use stock::StockRules;
pub(crate) use strings::Symbol;
pub(crate) use syntax::{Alarm, Cut, Grammar, MAX_DEPTH, Node, Tree, TreeBuilder, is_omitted};
pub(crate) use token::{
    Definition, GraphId, Identity, Reference, Spot, Token, references_at, references_from, references_inside,
};

impl FileGraph {
    /// `raw` is the graph of `tree`.
    pub fn reduce(mut raw: RawGraph, tree: &Tree) -> FileGraph {
        let reduced = paths::reduce(&mut raw);
        encode::encode(raw, reduced, tree)
    }
}
