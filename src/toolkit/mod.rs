//! What the languages share. Knows none of them.

pub(crate) mod bodies;
pub(crate) mod brackets;
pub(crate) mod comments;
pub(crate) mod folders;
pub(crate) mod lexer;
pub(crate) mod manifests;
pub(crate) mod patch;
pub(crate) mod paths;
pub(crate) mod words;
