//! Changes to source files.
