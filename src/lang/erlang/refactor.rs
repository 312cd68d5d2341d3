//! Renaming and unused code in Erlang.

impl crate::lang::refactor::Refactoring for super::Erlang {}
