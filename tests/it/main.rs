//! The integration tests, in one binary to save link time.

mod architecture;
mod cli;
mod explain;
mod export;
mod faults;
mod fixtures;
mod language;
mod lsp;
mod properties;
mod refactor;
mod search;
mod solidity;
mod support;
mod transcripts;
mod typescript;
