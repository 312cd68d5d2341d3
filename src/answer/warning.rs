//! Trouble that a query went on past.

use std::fmt;

/// Something that went wrong without stopping the query.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Warning {
    /// The file concerned: relative to the root, or absolute outside it.
    pub file: String,
    /// The line concerned, from 1.
    pub line: Option<u32>,
    /// What is wrong.
    pub message: String,
    /// Whether results may be missing because of it.
    pub incomplete: bool,
}

impl Warning {
    pub(crate) fn note(file: &str, message: impl fmt::Display) -> Warning {
        Warning { file: file.into(), line: None, message: message.to_string(), incomplete: false }
    }

    pub(crate) fn gap(file: &str, message: impl fmt::Display) -> Warning {
        Warning { incomplete: true, ..Warning::note(file, message) }
    }

    /// The message without the names that it quotes, which is the same for all warnings of one cause.
    pub fn cause(&self) -> String {
        self.message.split('`').step_by(2).collect::<Vec<_>>().join("…")
    }

    pub(crate) fn on_line(self, line: Option<u32>) -> Warning {
        Warning { line, ..self }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file)?;
        if let Some(line) = self.line {
            write!(f, ":{line}")?;
        }
        write!(f, ": {}", self.message)?;
        if self.incomplete {
            write!(f, "; the answer may be incomplete")?;
        }
        Ok(())
    }
}
