//! The integration tests, in one binary to save link time.

mod architecture;
mod cli;
mod explain;
mod export;
mod faults;
mod fixtures;
mod growth;
mod language;
mod loaded;
mod lsp;
mod manual;
mod mcp;
mod properties;
mod python;
mod refactor;
mod released;
mod search;
mod solidity;
mod support;
mod transcripts;
mod typescript;
