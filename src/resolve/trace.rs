//! The path that stitching took, for people to read.
