//! The graph of a `package.json`, for the published JavaScript rules.
//!
//! Those rules leave it to their host. A module is under the symbols `INTERNAL`, the project's name and
//! `MODULE`, and an import of a package asks its own project for `PACKAGE` and the package's name.

use serde_json::Value;

use crate::graph::raw::{Edge, NodeType, ROOT, RawNode};
use crate::graph::{Door, RawGraph, Symbol};
use crate::toolkit::paths::{join_path, parent_path};

pub(super) const FILE_NAME: &str = "package.json";

/// Rules that have this symbol expect such graphs.
pub(super) const INTERNAL: &str = "GUARD:PKG_INTERNAL";
const MODULE: &str = "GUARD:MODULE";
const PACKAGE: &str = "GUARD:PKG";

pub(super) fn doors() -> Vec<Door> {
    vec![Door(Symbol::of(INTERNAL)), Door(Symbol::of(PACKAGE))]
}

pub(super) fn graph(text: &str, globals: &[(String, String)]) -> Result<RawGraph, String> {
    let package: Value = serde_json::from_str(text).map_err(|error| format!("is not valid JSON: {error}"))?;
    let global = |name: &str| globals.iter().find(|(known, _)| known == name).map_or("", |(_, value)| value);
    let (project, folder, mut graph) =
        (global("PROJECT_NAME"), parent_path(global("FILE_PATH")), RawGraph::empty_stock());
    if let Some(name) = package["name"].as_str().filter(|name| !name.is_empty()) {
        let main = package["main"].as_str().filter(|main| !main.is_empty()).unwrap_or("index");
        let main = join_path(folder, main.strip_suffix(".js").unwrap_or(main));
        for inside in [folder, &main] {
            replace(&mut graph, &stack(&[PACKAGE], name), &stack(&[INTERNAL, project, MODULE], inside));
        }
    }
    for name in package["dependencies"].as_object().into_iter().flat_map(|listed| listed.keys()) {
        replace(&mut graph, &stack(&[INTERNAL, project, PACKAGE], name), &stack(&[PACKAGE], name));
    }
    graph.edges.sort_unstable_by_key(|edge| (edge.from, edge.to));
    Ok(graph)
}

fn stack<'a>(top: &[&'a str], path: &'a str) -> Vec<&'a str> {
    top.iter().copied().chain(path.split('/').filter(|part| !part.is_empty())).collect()
}

/// Adds a path from the root to the root that puts `new` in the place of `old`. Both are top first.
fn replace(graph: &mut RawGraph, old: &[&str], new: &[&str]) {
    let steps = old.iter().map(|it| (NodeType::Pop, it)).chain(new.iter().rev().map(|it| (NodeType::Push, it)));
    let mut from = ROOT;
    for (node_type, symbol) in steps {
        let to = graph.nodes.len() as u32;
        graph.nodes.push(RawNode { node_type, symbol: graph.strings.intern(symbol), ..RawNode::default() });
        graph.edges.push(Edge { from: std::mem::replace(&mut from, to), to, precedence: 0 });
    }
    graph.edges.push(Edge { from, to: ROOT, precedence: 0 });
}
