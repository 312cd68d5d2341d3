//! Tests of typescript.
