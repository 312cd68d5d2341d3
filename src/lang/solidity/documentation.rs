//! Heads and doc comments in Solidity.

impl crate::lang::documentation::Documentation for super::Solidity {}
