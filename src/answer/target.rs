//! What a request is about.

use std::fmt;
use std::path::PathBuf;

/// A place in a file, or a name. Parses from `src/a.erl:10:5`, `src/a.erl:10`, `src/a.erl:10:name` or `lists:reverse/1`.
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
    /// A name on a line, for one who cannot count columns.
    Line {
        /// Absolute, or relative to the project's root.
        file: PathBuf,
        /// From 1.
        line: u32,
        /// Without it, the one name that is defined on the line is meant, or else its only name.
        name: Option<String>,
    },
    /// A name as its language writes it: `lists:reverse/1`, `#state.field`, `ERC20.transfer`.
    Symbol(String),
}

impl Target {
    /// The name at a line and column, both from 1.
    pub fn at(file: impl Into<PathBuf>, line: u32, col: u32) -> Target {
        Target::Position { file: file.into(), line, col }
    }

    /// The file that it is in, unless it is a written name.
    pub fn file_mut(&mut self) -> Option<&mut PathBuf> {
        match self {
            Target::Position { file, .. } | Target::Line { file, .. } => Some(file),
            Target::Symbol(_) => None,
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Target::Position { file, line, col } => write!(f, "{}:{line}:{col}", file.display()),
            Target::Line { file, line, name: None } => write!(f, "{}:{line}", file.display()),
            Target::Line { file, line, name: Some(name) } => write!(f, "{}:{line}:{name}", file.display()),
            Target::Symbol(name) => f.write_str(name),
        }
    }
}
