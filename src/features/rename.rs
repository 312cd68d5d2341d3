//! Renaming.
