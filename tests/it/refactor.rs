//! Tests of refactor.
