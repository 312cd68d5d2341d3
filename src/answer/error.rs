//! Why a request has no answer.

use std::path::PathBuf;

use crate::Occurrence;

/// The result of a request.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a request has no answer. Each message names the cause and, where there is one, the cure.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or folder could not be read or written.
    #[error("{}: {cause}", path.display())]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// A settings file is invalid.
    #[error("{0}")]
    Config(String),
    /// The file named as the index belongs to something else.
    #[error("{} is not an xstitch index and was left untouched; name another file with --db", .0.display())]
    ForeignIndex(PathBuf),
    /// A target, pattern, name or option is invalid, or points at nothing that exists.
    #[error("{0}")]
    Invalid(String),
    /// The position is in the file, but not on a name.
    #[error("{0}: there is no name here that xstitch can resolve")]
    NoName(String),
    /// No definition bears the name.
    #[error("no definition is named `{name}`{}", suggest(.near))]
    UnknownSymbol {
        /// The name asked for.
        name: String,
        /// Similar names that do exist.
        near: Vec<String>,
    },
    /// Several definitions bear the name, and the request needs one.
    #[error("`{name}` names {} definitions; give the position of one", .candidates.len())]
    Ambiguous {
        /// The name asked for.
        name: String,
        /// The definitions.
        candidates: Vec<Occurrence>,
    },
    /// An edit would be unsafe, so nothing was changed.
    #[error("{0}")]
    Refused(String),
    /// The request was cancelled.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    pub(crate) fn io(path: impl Into<PathBuf>) -> impl FnOnce(std::io::Error) -> Error {
        |cause| Error::Io { path: path.into(), cause }
    }
}

fn suggest(near: &[String]) -> String {
    if near.is_empty() { String::new() } else { format!("; did you mean {}?", near.join(", ")) }
}
