//! Precise go-to-definition and find-references for Erlang, Python, Rust, Solidity and TypeScript,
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

// Each module imports only from those above it in this list.
#[doc(hidden)]
pub mod platform;

mod source;

mod answer;

mod config;

mod graph;

mod toolkit;

mod traits;
mod types;

mod store;

mod workspace;

mod resolve;

pub mod edit;

mod engine;

mod features;

mod lang;

pub mod lsp;
pub mod mcp;
pub mod testing;

pub use answer::{Answer, Class, Error, Occurrence, Result, Stats, Target, Warning};
pub use engine::{Canceller, Engine, IndexReport, Options, ReferenceOptions, Status};
pub use features::{calls, explain, export, rename, stack_graph, symbols, unused};
pub use lang::{custom as language, search};
pub use workspace::Progress;
