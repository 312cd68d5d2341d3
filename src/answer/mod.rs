//! What goes into a request and comes out of it, as plain data.

mod error;
mod occurrence;
mod stats;
mod target;
mod warning;

pub use error::{Error, Result};
pub(crate) use occurrence::merged;
pub use occurrence::{Class, Occurrence};
pub use stats::Stats;
pub(crate) use stats::milliseconds_since;
pub use target::Target;
pub use warning::Warning;

/// What a request found, and what it met on the way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer<T> {
    /// The results.
    pub items: T,
    /// Trouble that the request went on past.
    pub warnings: Vec<Warning>,
    /// The work done.
    pub stats: Stats,
    /// The places that a search for uses could neither confirm nor rule out, whether or not they are among the results.
    pub undecided: Vec<Occurrence>,
    /// Whether the caller's limit left results out.
    pub is_truncated: bool,
}

impl<T> Answer<T> {
    /// False if a warning says that results may be missing. [`Answer::undecided`] has no bearing on it.
    pub fn is_complete(&self) -> bool {
        !self.warnings.iter().any(|warning| warning.incomplete)
    }
}

/// A request's results, before the engine adds what it met on the way.
pub(crate) struct Found<T> {
    pub items: T,
    pub undecided: Vec<Occurrence>,
    pub is_truncated: bool,
}
