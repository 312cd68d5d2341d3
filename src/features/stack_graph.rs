//! A file's stack graph as the rules made it, for those who write them.

use std::path::Path;

use serde::Serialize;

use crate::graph::raw::{JUMP_TO_SCOPE, NodeType, ROOT, RawNode, flag};
use crate::graph::{RawGraph, Role};
use crate::source::Source;
use crate::{Answer, Engine, Error, Result, Warning};

/// What [`Engine::stack_graph`] gives.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StackGraph {
    /// Relative to the root with `/`; absolute outside it.
    pub file: String,
    /// By id. The first two are the root and the jump to a scope.
    pub nodes: Vec<Node>,
    /// By source.
    pub edges: Vec<Edge>,
    /// The file's text.
    #[serde(skip)]
    pub text: String,
}

/// A node of a [`StackGraph`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Node {
    /// Its place among the nodes.
    pub id: u32,
    /// `root`, `jump_to_scope`, or the `type` that rules give: `scope`, `push_symbol` and so on.
    #[serde(rename = "type")]
    pub node_type: &'static str,
    /// What it pushes or pops.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub symbol: Option<String>,
    /// The id of the scope that it attaches to its symbol.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scope: Option<u32>,
    /// Whether a search can start from it.
    pub is_reference: bool,
    /// Whether a search can end at it.
    pub is_definition: bool,
    /// Whether it is a scope that can be attached.
    pub is_exported: bool,
    /// The line and the column of its `source_node`, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub position: Option<(u32, u32)>,
    /// Where stack-graphs rules make it, counting through their files in order.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub rule: String,
}

/// An edge of a [`StackGraph`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Edge {
    /// The id of the node that it leaves.
    pub source: u32,
    /// The id of the node that it leads to.
    pub sink: u32,
    /// Among the edges of one node, the higher shadows the lower.
    pub precedence: u8,
}

impl Engine {
    /// Builds the graph of the file at `path` anew. A rule that fails is among the warnings.
    pub fn stack_graph(&mut self, path: impl AsRef<Path>) -> Result<Answer<StackGraph>> {
        self.request(|resolver, _| {
            let workspace = &mut resolver.workspace;
            let id = workspace.find(path.as_ref())?;
            let file = workspace.path(id).to_string();
            let source = workspace.source(id).ok_or_else(|| Error::Invalid(format!("{file} cannot be read")))?;
            let (raw, tree) =
                workspace.language_of(id).graph(&source, workspace.whereabouts(id)).map_err(Error::Invalid)?;
            let broken = tree.has_error().then(|| Warning::note(&file, "has a syntax error"));
            raw.failures.iter().map(|it| Warning::gap(&file, it)).chain(broken).for_each(|it| workspace.warn(it));
            // The references that are added to a stock graph come last, and are not the rules' work.
            let count = raw.nodes.iter().take_while(|node| raw.stock.is_none() || node.role == Role::Direct).count();
            let nodes = raw.nodes[..count].iter().zip(0..).map(|(node, id)| describe(&raw, node, id, &source));
            let edges = raw.edges.iter().filter(|edge| (edge.from as usize) < count).map(|edge| Edge {
                source: edge.from,
                sink: edge.to,
                precedence: edge.precedence,
            });
            Ok(StackGraph { file, nodes: nodes.collect(), edges: edges.collect(), text: source.text().into() })
        })
    }
}

fn describe(raw: &RawGraph, node: &RawNode, id: u32, source: &Source) -> Node {
    let is_placed = node.span.end > 0 || node.has(flag::DEFINITION);
    let origin = raw.stock.as_ref().and_then(|stock| stock.origins.get(id as usize));
    Node {
        id,
        node_type: match (id, node.node_type) {
            (ROOT, _) => "root",
            (JUMP_TO_SCOPE, _) => "jump_to_scope",
            (_, NodeType::Scope) => "scope",
            (_, NodeType::Push) => "push_symbol",
            (_, NodeType::Pop) => "pop_symbol",
            (_, NodeType::PushScoped) => "push_scoped_symbol",
            (_, NodeType::PopScoped) => "pop_scoped_symbol",
            (_, NodeType::DropScopes) => "drop_scopes",
        },
        symbol: (node.node_type.pops() || node.node_type.pushes()).then(|| raw.strings.text(node.symbol).into()),
        scope: (node.node_type == NodeType::PushScoped).then_some(node.scope),
        is_reference: node.has(flag::REFERENCE),
        is_definition: node.has(flag::DEFINITION),
        is_exported: node.has(flag::EXPORTED),
        position: is_placed.then(|| source.position(node.span.start)).map(|at| (at.line, at.col)),
        rule: origin.map_or("", |&origin| raw.strings.text(origin)).into(),
    }
}
