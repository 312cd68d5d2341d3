//! Renaming and unused code in Solidity.

impl crate::lang::refactor::Refactoring for super::Solidity {}
