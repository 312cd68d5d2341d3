//! Heads and doc comments in TypeScript.

impl crate::lang::documentation::Documentation for super::TypeScript {}
