//! Files as people save them, limits, and all that can happen to the index.

mod files;
mod fuzz;
mod index;
mod limits;
