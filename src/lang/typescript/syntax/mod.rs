//! What the shapes of the syntax tree mean. The rules and the evaluator both read it through these.

pub(super) mod calls;
pub(super) mod components;
pub(super) mod declarations;
pub(super) mod flow;
pub(super) mod functions;
pub(super) mod generics;
pub(super) mod jsdoc;
pub(super) mod members;
pub(super) mod modules;
pub(super) mod nodes;
pub(super) mod scopes;
pub(super) mod visibility;
