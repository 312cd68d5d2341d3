//! Tests of solidity.
