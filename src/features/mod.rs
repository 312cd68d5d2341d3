//! What is built on name resolution. Plain data in and out: no LSP and no printing.

pub mod calls;
pub mod edit;
pub mod explain;
pub mod export;
pub mod rename;
pub mod search;
pub mod symbols;
pub mod unused;
