//! The language server, driven over its real stdin and stdout.

pub mod client;
mod navigation;
