//! Languages defined outside this crate.
