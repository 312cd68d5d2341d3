//! The preprocessor: directives, the macros in force, and forms with their macros expanded.

mod expand;
mod outline;
mod pass;
mod table;
mod view;

pub(super) use expand::Expander;
pub(super) use outline::{Form, Outline, function_list};
pub(super) use view::View;
