//! What is built on name resolution. Plain data in and out: no LSP and no printing.

pub mod calls;
pub mod explain;
pub mod export;
pub(crate) mod lint;
pub mod rename;
pub mod stack_graph;
pub mod symbols;
pub mod unused;
