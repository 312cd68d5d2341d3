//! Heads and doc comments in Rust.

use super::syntax::nodes::is_annotation;
use crate::graph::{Definition, Node, Tree};
use crate::source::{Source, Span};
use crate::toolkit::comments::{declaration, excerpt, prose};
use crate::traits::{About, Bindings, Documentation, line_of};

impl Documentation for super::Rust {
    fn title(&self, definition: &Definition) -> String {
        if definition.kind() == "impl" { definition.label() } else { definition.name() }.into()
    }

    fn scip_name(&self, _path: &str) -> Option<&'static str> {
        Some("Rust")
    }

    fn whole(&self, tree: &Tree, definition: &Definition) -> Span {
        let node = declaration(tree.node_at(definition.span().start), definition);
        Span { start: preamble(node).0, end: node.span().end }
    }

    fn describe(&self, bindings: &mut dyn Bindings, source: &Source, definition: &Definition) -> About {
        let tree = bindings.tree(definition.file()).filter(|_| definition.extent() != definition.span());
        let Some(tree) = tree else { return line_of(source, definition) };
        let node = declaration(tree.node_at(definition.span().start), definition);
        // The fields of a struct and the variants of an enum are what one wants to see of it.
        let body = node.field("body").filter(|body| matches!(body.kind(), "block" | "declaration_list"));
        let body = body.or(node.children().find(|child| child.kind() == "macro_rule"));
        let head = Span { start: node.span().start, end: body.map_or(node.span().end, |body| body.span().start) };
        let head = excerpt(source, head);
        let code = head.trim_end_matches('{').lines().filter(|line| !line.trim_start().starts_with("//"));
        About { head: code.collect::<Vec<_>>().join("\n"), comment: markdown(preamble(node).1) }
    }
}

/// Where the attributes and the comments right above `node` start, and the lines of its doc comment.
fn preamble(node: Node<'_>) -> (u32, Vec<&str>) {
    let text = node.tree().source().text();
    let attributes: Vec<Span> = node
        .preceding()
        .take_while(|&it| is_annotation(it))
        .filter(|it| it.kind() == "attribute_item")
        .map(Node::span)
        .collect();
    let (mut start, mut lines) = (node.span().start as usize, Vec::new());
    loop {
        let above = text[..start].trim_end();
        let line = above.rsplit('\n').next().unwrap_or_default().trim_start();
        let is_adjacent = text[above.len()..start].matches('\n').count() < 2;
        if let Some(attribute) = attributes.iter().find(|it| it.end as usize == above.len()) {
            start = attribute.start as usize;
        } else if let Some(doc) = line.strip_prefix("///").filter(|rest| !rest.starts_with('/')) {
            lines.push(doc);
            start = above.len() - line.len();
        } else if let Some(open) =
            above.strip_suffix("*/").and_then(|it| it.rfind("/*")).filter(|&at| above[at..].starts_with("/**"))
        {
            let inside = above.get(open + 3..above.len() - 2).unwrap_or_default();
            lines.extend(inside.lines().rev().map(|line| line.trim_start().strip_prefix('*').unwrap_or(line)));
            start = open;
        } else if line.starts_with("//") && !line.starts_with("//!") && is_adjacent {
            start = above.len() - line.len();
        } else {
            lines.reverse();
            return (start as u32, lines);
        }
    }
}

/// As rustdoc shows it: code is Rust unless it says otherwise, and its hidden lines are left out.
fn markdown(lines: Vec<&str>) -> String {
    let (text, mut is_code, mut shown) = (prose(lines), None, Vec::new());
    for line in text.lines() {
        match (line.strip_prefix("```"), is_code) {
            (Some(language), None) => {
                let is_rust = super::parse::is_rust_fence(language);
                is_code = Some(is_rust);
                shown.push(if is_rust { "```rust" } else { line });
            }
            (None, Some(true)) if line.trim_start().starts_with("# ") || line.trim() == "#" => {}
            (fence, _) => {
                is_code = is_code.filter(|_| fence.is_none());
                shown.push(line);
            }
        }
    }
    shown.join("\n")
}
