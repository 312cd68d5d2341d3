//! Reads the Erlang terms of a `rebar.config` without running anything.

use std::sync::Arc;

use crate::graph::{Node, Tree};
use crate::lang::erlang::parse::atoms::unquote;
use crate::lang::erlang::parse::{self, GRAMMAR};
use crate::source::Span;
use crate::traits::Project;

/// The folders that a `rebar.config` names, under any profile, relative to its own.
#[derive(Default)]
pub(super) struct Rebar {
    pub include_dirs: Vec<String>,
    pub src_dirs: Vec<String>,
    pub test_dirs: Vec<String>,
}

impl Rebar {
    pub fn read(project: &Project<'_>, path: &str) -> Rebar {
        let mut config = Rebar::default();
        let Some(source) = project.read(path).map(Arc::new) else { return config };
        let tree = parse::parse(&GRAMMAR, &source, Span::from(0..source.text().len()));
        if tree.has_error() {
            project.warn(path, Some(error_line(&tree)), "is not valid Erlang terms; the rest of it is used");
        }
        for (key, value) in tree.root().descendants().filter_map(option) {
            let folders = match key {
                "i" => &mut config.include_dirs,
                "src_dirs" => &mut config.src_dirs,
                "extra_src_dirs" => &mut config.test_dirs,
                _ => continue,
            };
            folders.extend(
                value
                    .descendants()
                    .filter(|node| node.kind() == "string")
                    .map(|string| unquote(string.text()).into_owned()),
            );
        }
        config
    }
}

/// The key and value of `{key, Value}`.
fn option(node: Node<'_>) -> Option<(&str, Node<'_>)> {
    let mut elements = Some(node).filter(|node| node.kind() == "tuple")?.fields("expr");
    Some((elements.next().filter(|key| key.kind() == "atom")?.text(), elements.next()?))
}

/// Recovery leaves an error node, or an empty one where it supplied a token.
fn error_line(tree: &Tree) -> u32 {
    let fault = tree.root().descendants().skip(1).find(|node| node.is_error() || node.span().is_empty());
    let before = &tree.source().text()[..fault.map_or(0, |node| node.span().start as usize)];
    tree.source()
        .position(if fault.is_some_and(Node::is_error) { before.len() } else { before.trim_end().len() } as u32)
        .line
}
