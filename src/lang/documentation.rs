//! What a language shows about a definition.

pub(crate) trait Documentation {}
