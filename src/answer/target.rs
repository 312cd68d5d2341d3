//! What a request is about.

use std::fmt;
use std::path::PathBuf;

/// A place in a file, or a name. Parses from `src/a.erl:10:5` or `lists:reverse/1`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// Anywhere inside a name, on a reference or on a definition.
    Position {
        /// Absolute, or relative to the project's root.
        file: PathBuf,
        /// From 1.
        line: u32,
        /// From 1, in Unicode code points.
        col: u32,
    },
    /// A name as its language writes it: `lists:reverse/1`, `#state.field`, `ERC20.transfer`.
    Symbol(String),
}

impl Target {
    /// The name at a line and column, both from 1.
    pub fn at(file: impl Into<PathBuf>, line: u32, col: u32) -> Target {
        Target::Position { file: file.into(), line, col }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Target::Position { file, line, col } => write!(f, "{}:{line}:{col}", file.display()),
            Target::Symbol(name) => f.write_str(name),
        }
    }
}
