//! Precise go-to-definition and find-references for Erlang, Solidity and TypeScript,
//! with no build and no compiler.
//!
//! An [`Engine`] answers questions about one project. It builds only what a question needs,
//! keeps that in an index, and notices changed files by itself.
//!
//! ```
//! use xstitch::{Engine, Options, ReferenceOptions};
//!
//! let mut engine = Engine::open("examples/harbour", Options::new().in_memory())?;
//! let answer = engine.references(&"tide:ebb/1".parse()?, &ReferenceOptions::new())?;
//! assert!(answer.is_complete());
//! for place in &answer.items {
//!     println!("{}:{}:{} {}", place.file, place.line, place.col, place.source_line());
//! }
//! # assert!(!answer.items.is_empty());
//! # Ok::<(), xstitch::Error>(())
//! ```

#![warn(missing_docs)]

mod config;
mod engine;
mod error;
mod features;
mod graph;
mod lang;
pub mod lsp;
mod resolve;
mod source;
mod stats;
mod store;
mod warning;
mod workspace;

pub use engine::{
    Answer, Canceller, Class, Engine, IndexReport, Occurrence, Options, ReferenceOptions, Status, Target,
};
pub use error::{Error, Result};
pub use features::{calls, edit, explain, export, rename, search, symbols, unused};
pub use lang::custom as language;
pub use stats::Stats;
pub use warning::Warning;
