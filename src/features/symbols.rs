//! Finding definitions by name.
