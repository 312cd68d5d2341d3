//! Questions that the graphs alone answer, which the evaluator and the choice of names both ask.

pub(super) mod expansion;
pub(super) mod scope;
pub(super) mod unresolved;
