//! Heads and doc comments in Erlang.

impl crate::lang::documentation::Documentation for super::Erlang {}
