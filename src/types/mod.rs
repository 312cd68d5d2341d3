//! The type evaluator that languages share. Knows no one language.
//!
//! It is no checker. It starts from the one expression that it is asked about, follows names through the
//! graph, and visits only the declarations on the way. A language brings its own operators ([`Operator`])
//! and lowers its syntax to them ([`Evaluator`]).

mod evaluator;
mod inference;
mod memo;
mod store;
mod table;
mod terms;

pub(crate) use evaluator::Evaluator;
pub(crate) use inference::Inference;
pub(crate) use memo::Memo;
pub(crate) use store::{Entity, Mapper, Name, Operator, Store, Ty};
pub(crate) use table::{Id, Table};
pub(crate) use terms::{Term, Terms};
