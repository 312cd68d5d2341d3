//! What renaming and the search for unused code need to know about a language.

pub(crate) trait Refactoring {}
