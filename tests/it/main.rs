//! The integration tests, in one binary to save link time.

mod architecture;
mod cli;
mod edits;
mod explain;
mod export;
mod faults;
mod fixtures;
mod growth;
mod language;
mod lean;
mod loaded;
mod lsp;
#[cfg(unix)]
mod manual;
mod mcp;
mod platform;
mod properties;
mod python;
mod refactor;
mod released;
mod search;
mod solidity;
mod support;
mod ties;
// These and the manual's examples are written for a POSIX shell.
#[cfg(unix)]
mod transcripts;
mod typescript;
