//! Parses the strings that hold names, and hangs each expression under its `string_content`.

use std::sync::Arc;

use crate::graph::{Grammar, Tree, TreeBuilder};
use crate::lang::python::syntax::strings::{Quoted, quoted};
use crate::source::Span;

/// A longer string is no name and no type.
const MAX_BYTES: usize = 2048;

pub(super) fn with_names(grammar: &Arc<Grammar>, tree: Tree) -> Tree {
    let (mut parser, mut builder, mut is_any) =
        (tree_sitter::Parser::new(), TreeBuilder::new(grammar, tree.source()), false);
    if parser.set_language(grammar.language()).is_err() {
        return tree;
    }
    for content in tree.root().descendants().filter(|it| it.kind() == "string_content" && it.text().len() < MAX_BYTES) {
        let Some(kind) = content.parent().and_then(quoted) else { continue };
        let start = content.span().start as usize + content.text().len() - content.text().trim_start().len();
        let text = content.text().trim().replace(['\n', '\r'], " ");
        let text = if kind == Quoted::Path { text.replace(':', ".") } else { text };
        if let Some(piece) = parser.parse(&text, None).filter(|it| !it.root_node().has_error()) {
            builder.append(&piece, Span::from(start..start + text.len()));
            is_any = true;
        }
    }
    let is_expression = |node: crate::graph::Node<'_>| {
        node.kind() == "expression_statement"
            && node.descendants().all(|it| !matches!(it.kind(), "assignment" | "named_expression"))
    };
    if is_any { tree.adopt(&builder.finish(), is_expression) } else { tree }
}
