//! The language server, driven over its real stdin and stdout.

mod changes;
pub mod client;
mod folders;
mod navigation;
mod protocol;
mod refactoring;
mod specification;
mod symbols;
