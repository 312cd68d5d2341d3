//! Heads and docstrings in Python.

use super::syntax::nodes::{bare, parts};
use crate::graph::{Definition, Node};
use crate::source::{Source, Span};
use crate::toolkit::comments::{declaration, excerpt, line_comment, prose};
use crate::traits::{About, Bindings, Documentation, line_of};

impl Documentation for super::Python {
    fn scip_name(&self, _path: &str) -> Option<&'static str> {
        Some("Python")
    }

    fn describe(&self, bindings: &mut dyn Bindings, source: &Source, definition: &Definition) -> About {
        let Some(tree) = bindings.tree(definition.file()) else { return line_of(source, definition) };
        if definition.span().is_empty() {
            return About { head: String::new(), comment: docstring(parts(tree.root()).next()).unwrap_or_default() };
        }
        let node = declaration(tree.node_at(definition.span().start), definition);
        match node.field("body").zip(node.children().find(|it| it.kind() == ":")) {
            Some((body, colon)) => {
                let head = excerpt(source, Span { start: node.span().start, end: colon.span().start });
                About { head, comment: docstring(parts(body).next()).unwrap_or_default() }
            }
            // An attribute is documented by the string after it, or by the comment before it.
            None => {
                let after = node.parent().filter(|_| node.kind() == "assignment").and_then(Node::next_sibling);
                let before = || line_comment(source.slice(Span { start: 0, end: node.span().start }), "#");
                About { comment: docstring(after).unwrap_or_else(before), ..line_of(source, definition) }
            }
        }
    }
}

fn docstring(statement: Option<Node<'_>>) -> Option<String> {
    let string = Some(bare(statement?)).filter(|it| it.kind() == "string")?;
    let mut lines = string.children().find(|it| it.kind() == "string_content")?.text().lines();
    Some(format!("{}\n\n{}", lines.next()?.trim(), prose(lines.collect())).trim().into())
}
