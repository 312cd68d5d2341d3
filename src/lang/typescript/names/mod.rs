//! What a name means beyond its path in the graph, and where it can be used.

mod choose;
mod foreign;

use crate::graph::Definition;
use crate::toolkit::words::is_among;

pub(super) fn is_member(definition: &Definition) -> bool {
    is_among(definition.kind(), "method property enum_member")
}
