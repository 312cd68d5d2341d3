//! What renaming needs to know about a language.

use rustc_hash::FxHashSet;

use super::bindings::{Bearers, Inspect};
use crate::graph::{Definition, Identity, Reference, Role, Token};
use crate::source::{FileId, Span};
use crate::toolkit::words::identifier;

pub(crate) trait Renames {
    /// The name that `text` would give `definition`, as it is searched under, or why it cannot have it.
    fn new_name(&self, _definition: &Definition, text: &str) -> Result<String, String> {
        identifier(text, |c| c.is_alphabetic() || c == '_', char::is_alphanumeric, "")
    }

    /// Whether two definitions of one name that one token refers to are renamed together. If not, neither is.
    fn is_one_symbol(&self, _project: &mut dyn Inspect, a: &Definition, b: &Definition) -> bool {
        a.file() == b.file()
    }

    /// The code through which the definitions so far, of which there is at least one, can be tied to others by shape.
    fn bearers(&self, _project: &mut dyn Inspect, _renaming: &Renaming) -> Bearers {
        Bearers::default()
    }

    /// Definitions that must keep the same name as those found so far, though no reference ties them to those.
    fn companions(&self, _project: &mut dyn Inspect, _renaming: &Renaming) -> Vec<Definition> {
        Vec::new()
    }

    /// Whether a reference and a definition on one token always change together. In a shorthand they need not.
    fn are_tied(&self, _reference: &Reference, _definition: &Definition) -> bool {
        false
    }

    /// Whether `reference` only may be a name at all, and so is never edited.
    fn is_guess(&self, reference: &Reference) -> bool {
        reference.role() == Role::Fuzzy
    }

    /// What forbids the rename although every reference would bind as before, such as a second definition.
    fn obstacle(&self, _project: &mut dyn Inspect, _renaming: &Renaming) -> Option<Remark> {
        None
    }

    /// The new text of each token, and of whatever else repeats the name.
    fn edits(&self, _project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Edit> {
        renaming.tokens.iter().map(|token| (token.file(), token.span(), renaming.new.clone())).collect()
    }

    /// The files that are named after `definition`, each with its new path.
    fn moved_files(&self, _project: &mut dyn Inspect, _definition: &Definition, _new: &str) -> Vec<(FileId, String)> {
        Vec::new()
    }

    /// Whether a compiler would reject the undecided `token` if it were a use and kept the old name.
    fn is_checked(&self, _project: &mut dyn Inspect, _token: &Token) -> bool {
        false
    }

    /// Places beyond the undecided references that may need the new name too.
    fn doubts(&self, _project: &mut dyn Inspect, _renaming: &Renaming) -> Vec<Doubt> {
        Vec::new()
    }
}

/// A rename that has been worked out, before any text changes.
pub(crate) struct Renaming {
    pub old: String,
    pub new: String,
    /// What gets the new name. Never empty.
    pub definitions: Vec<Definition>,
    pub identities: FxHashSet<Identity>,
    /// Their tokens and those that refer to them, sorted and without repeats.
    pub tokens: Vec<Token>,
    /// The references among them. One token can have several.
    pub references: Vec<Reference>,
    /// The tokens that may refer to them.
    pub fuzzy: Vec<Token>,
    /// What [`Renames::bearers`] gives for the definitions.
    pub bearers: Bearers,
}

impl Renaming {
    pub fn renames(&self, definition: &Definition) -> bool {
        self.identities.contains(&definition.identity())
    }

    /// The refusal for a second definition of the new name.
    pub fn collision(&self, other: &Definition) -> Remark {
        Remark::at(other, format!("`{}` would collide with this {}", self.new, other.kind()))
    }
}

pub(crate) type Edit = (FileId, Span, String);

/// Something to tell the user about a place.
pub(crate) struct Remark {
    pub file: FileId,
    pub offset: u32,
    pub message: String,
}

impl Remark {
    pub fn at(token: &Token, message: impl Into<String>) -> Remark {
        Remark { file: token.file(), offset: token.span().start, message: message.into() }
    }
}

/// A place that a rename leaves alone, though it may need the new name.
pub(crate) struct Doubt {
    pub remark: Remark,
    /// A compiler would reject it if it does, so the rename is refused unless it is forced.
    pub is_checked: bool,
}
