//! Heads and doc comments in Solidity.

use crate::graph::{Definition, Reach};
use crate::source::{Source, Span};
use crate::toolkit::comments::{declaration, excerpt, slash_comment};
use crate::traits::{About, Bindings, Documentation, line_of};

impl Documentation for super::Solidity {
    fn is_listed(&self, definition: &Definition) -> bool {
        definition.reach() != Reach::Local && !matches!(definition.kind(), "import" | "module" | "operator")
    }

    fn scip_name(&self, _path: &str) -> Option<&'static str> {
        Some("Solidity")
    }

    fn describe(&self, bindings: &mut dyn Bindings, source: &Source, definition: &Definition) -> About {
        let Some(tree) = bindings.tree(definition.file()) else { return line_of(source, definition) };
        let node = declaration(tree.node_at(definition.span().start), definition);
        // The members of a struct or an enum are what one wants to see of it.
        let body =
            node.children().find(|child| matches!(child.kind(), "function_body" | "contract_body" | "yul_block"));
        let head = Span { end: body.map_or(node.span().end, |body| body.span().start), ..node.span() };
        About { head: excerpt(source, head), comment: slash_comment(source.slice(Span { start: 0, end: head.start })) }
    }
}
