//! Parses the strings and the `# type:` comments that hold names, and hangs each expression under its token.

use std::sync::Arc;

use crate::graph::{Grammar, Node, Tree, TreeBuilder};
use crate::lang::python::lexer::type_comment;
use crate::lang::python::syntax::strings::{Quoted, quoted};
use crate::source::Span;

/// A longer string is no name and no type.
const MAX_BYTES: usize = 2048;

/// Where the code in a string or a comment starts, and that code as an expression of the same length.
fn code_in(leaf: Node<'_>) -> Option<(usize, String)> {
    let kind = if leaf.kind() == "comment" { None } else { Some(quoted(leaf.parent()?)?) };
    let code = if kind.is_none() { type_comment(leaf.text())? } else { leaf.text() };
    let (start, text) = (leaf.span().end as usize - code.trim_start().len(), code.trim().replace(['\n', '\r'], " "));
    Some(match kind {
        None => (start, text.replace("->", ", ")),
        Some(Quoted::Path) => (start, text.replace(':', ".")),
        _ => (start, text),
    })
}

pub(super) fn with_names(grammar: &Arc<Grammar>, tree: Tree) -> Tree {
    let (mut parser, mut builder, mut is_any) =
        (tree_sitter::Parser::new(), TreeBuilder::new(grammar, tree.source()), false);
    if parser.set_language(grammar.language()).is_err() {
        return tree;
    }
    let leaves = tree.root().descendants().filter(|it| matches!(it.kind(), "string_content" | "comment"));
    for (start, text) in leaves.filter(|it| it.text().len() < MAX_BYTES).filter_map(code_in) {
        if let Some(piece) = parser.parse(&text, None).filter(|it| !it.root_node().has_error()) {
            builder.append(&piece, Span::from(start..start + text.len()));
            is_any = true;
        }
    }
    let is_expression = |node: Node<'_>| {
        node.kind() == "expression_statement"
            && node.descendants().all(|it| !matches!(it.kind(), "assignment" | "named_expression"))
    };
    if is_any { tree.adopt(&builder.finish(), is_expression) } else { tree }
}
