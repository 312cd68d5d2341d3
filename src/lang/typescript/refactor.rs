//! Renaming and unused code in TypeScript.

impl crate::lang::refactor::Refactoring for super::TypeScript {}
