//! What a set of rules can make of any file, as far as that spares files from being built.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::Globals;

/// A string that the rules can come up with.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Spelling {
    Exactly(String),
    /// The whole text of a capture, by its stanza and its name.
    Captured(usize, String),
    /// These three give words that a string can be put together from.
    FromText,
    FromGlobals,
    FromLiteral(String),
    Number,
    /// Any string that has these in it.
    Holding(Vec<String>),
}

/// What a path can pop first, from some node on.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Opening {
    /// Anything, or it may get somewhere with no pop.
    pub is_wide: bool,
    pub literals: BTreeSet<String>,
    pub captures: BTreeSet<(usize, String)>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Sketch {
    /// What tokens can be searched under.
    pub names: BTreeSet<Spelling>,
    /// What the text can put behind the root.
    pub opening: Opening,
    /// The query of each stanza that `opening` names.
    pub queries: BTreeMap<usize, String>,
    /// If fixed nodes lie behind the root too: the rules without the stanzas that an empty file does not match.
    pub for_empty_file: Option<String>,
    /// The nodes that depend on the path alone, by where the rules make them, each with what the text can put behind it.
    pub fixed_nodes: BTreeMap<String, Opening>,
    /// From any other node that a fixed stanza makes an edge to.
    pub other_nodes: Opening,
}

impl Sketch {
    /// False only if no token of `text` can be searched under `name`.
    pub fn may_name(&self, name: &str, text: &str, globals: impl Fn() -> Globals) -> bool {
        let gives_whole = |spelling: &Spelling| match spelling {
            Spelling::Exactly(literal) => literal == name,
            Spelling::Number => name.bytes().all(|byte| byte.is_ascii_digit()),
            Spelling::Holding(parts) => parts.iter().all(|part| name.contains(part)),
            _ => false,
        };
        let gives = |word: &str| {
            text.contains(word)
                || self.names.iter().any(|spelling| match spelling {
                    Spelling::FromGlobals => globals().iter().any(|(_, value)| value.contains(word)),
                    Spelling::FromLiteral(literal) => literal.contains(word),
                    Spelling::Number => word.bytes().all(|byte| byte.is_ascii_digit()),
                    _ => false,
                })
        };
        self.names.iter().any(gives_whole) || name.split(|c| !is_in_word(c)).all(gives)
    }
}

pub(super) fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
