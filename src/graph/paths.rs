//! Reduces a stack graph to the partial paths between its junctions.
//!
//! A junction is a node that a search must be able to stop at: a reference, a definition, the
//! root, an exported scope, a choice by precedence, or a place where paths meet. Every other node
//! lies on one path only, so the paths are never larger than the graph.

use super::raw::{Edge, JUMP_TO_SCOPE, NodeType, ROOT, RawGraph, flag};
use super::strings::StrId;
use crate::source::Span;

/// Longer paths are cut, which bounds the copying where a path forks.
const MAX_STEPS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Step {
    Pop(StrId),
    Push(StrId),
    PopScoped(StrId),
    PushScoped(StrId, u32),
    DropScopes,
}

impl Step {
    pub fn symbol(self) -> Option<StrId> {
        match self {
            Step::Pop(symbol) | Step::Push(symbol) | Step::PopScoped(symbol) | Step::PushScoped(symbol, _) => {
                Some(symbol)
            }
            Step::DropScopes => None,
        }
    }
}

pub(super) struct Path {
    pub from: u32,
    pub to: u32,
    pub precedence: u8,
    pub steps: Span,
}

#[derive(Default)]
pub(super) struct Reduced {
    pub junctions: Vec<u32>,
    pub paths: Vec<Path>,
    pub steps: Vec<Step>,
}

/// A push happens on the paths that leave its node, and a pop on those that arrive.
/// It uses up the graph's edges, so that a huge file's are not held twice.
pub(super) fn reduce(raw: &mut RawGraph) -> Reduced {
    let (edges, raw) = (std::mem::take(&mut raw.edges), &*raw);
    let is_endpoint = |node: u32| {
        let flags = flag::DEFINITION | flag::REFERENCE | flag::EXPORTED | flag::SHADOWS;
        node <= JUMP_TO_SCOPE || raw.nodes[node as usize].has(flags)
    };
    let edges = bypass_plain_scopes(raw, live_edges(raw, edges), is_endpoint);
    let outgoing = Adjacency::new(raw.nodes.len(), &edges);
    let mut arrivals = vec![0_u8; raw.nodes.len()];
    edges.iter().for_each(|edge| arrivals[edge.to as usize] = arrivals[edge.to as usize].saturating_add(1));

    let mut reduced = Reduced::default();
    let mut is_listed: Vec<bool> = (0..raw.nodes.len() as u32).map(is_endpoint).collect();
    reduced.junctions = (0..raw.nodes.len() as u32).filter(|&node| is_listed[node as usize]).collect();
    let (mut pending, mut steps, mut next) = (Vec::new(), Vec::new(), 0);
    while let Some(&from) = reduced.junctions.get(next) {
        next += 1;
        steps.clear();
        steps.extend(leaving(raw, from));
        pending.extend(outgoing.of(from).iter().map(|edge| (edge.to, edge.precedence, steps.len())));
        while let Some((node, precedence, depth)) = pending.pop() {
            steps.truncate(depth);
            steps.extend(arriving(raw, node));
            let onward = outgoing.of(node);
            let is_choice = onward.iter().any(|edge| edge.precedence != onward[0].precedence);
            if !(is_listed[node as usize] || arrivals[node as usize] > 1 || is_choice || steps.len() >= MAX_STEPS) {
                steps.extend(leaving(raw, node));
                pending.extend(onward.iter().map(|edge| (edge.to, precedence, steps.len())));
                continue;
            }
            let binds = raw.nodes[node as usize].has(flag::DEFINITION | flag::SHADOWS);
            let start = reduced.steps.len();
            if simplify(&steps, binds, &mut reduced.steps).is_none() {
                reduced.steps.truncate(start);
                continue;
            }
            reduced.paths.push(Path { from, to: node, precedence, steps: (start..reduced.steps.len()).into() });
            if !std::mem::replace(&mut is_listed[node as usize], true) {
                reduced.junctions.push(node);
            }
        }
    }
    reduced
}

fn arriving(raw: &RawGraph, node: u32) -> Option<Step> {
    let node = &raw.nodes[node as usize];
    match node.node_type {
        NodeType::Pop => Some(Step::Pop(node.symbol)),
        NodeType::PopScoped => Some(Step::PopScoped(node.symbol)),
        NodeType::DropScopes => Some(Step::DropScopes),
        _ => None,
    }
}

fn leaving(raw: &RawGraph, node: u32) -> Option<Step> {
    let node = &raw.nodes[node as usize];
    match node.node_type {
        NodeType::Push => Some(Step::Push(node.symbol)),
        NodeType::PushScoped => Some(Step::PushScoped(node.symbol, node.scope)),
        _ => None,
    }
}

/// Cancels each push against its pop; `None` if they disagree. A binding pop is
/// kept, because shadowing depends on which symbol it takes.
fn simplify(steps: &[Step], ends_in_binding: bool, out: &mut Vec<Step>) -> Option<()> {
    let start = out.len();
    for (index, &step) in steps.iter().enumerate() {
        match (out[start..].last(), step) {
            (Some(Step::Push(pushed)), Step::Pop(popped)) if *pushed != popped => return None,
            (Some(Step::Push(_)), Step::Pop(_)) if !ends_in_binding || index + 1 < steps.len() => _ = out.pop(),
            _ => out.push(step),
        }
    }
    Some(())
}

/// The edges from which a result, a binding or another file can be reached.
fn live_edges(raw: &RawGraph, mut edges: Vec<Edge>) -> Vec<Edge> {
    let mut reversed: Vec<Edge> = edges.iter().map(|edge| Edge { from: edge.to, to: edge.from, ..*edge }).collect();
    reversed.sort_unstable_by_key(|edge| edge.from);
    let incoming = Adjacency::new(raw.nodes.len(), &reversed);
    // A reference counts even if it leads nowhere, so that the alias to it is kept.
    let mut is_live: Vec<bool> =
        raw.nodes.iter().map(|node| node.has(flag::DEFINITION | flag::REFERENCE | flag::SHADOWS)).collect();
    (is_live[ROOT as usize], is_live[JUMP_TO_SCOPE as usize]) = (true, true);
    let mut pending: Vec<u32> = (0..raw.nodes.len() as u32).filter(|&node| is_live[node as usize]).collect();
    while let Some(node) = pending.pop() {
        let sources = incoming.of(node).iter().map(|edge| edge.to);
        pending.extend(sources.filter(|&source| !std::mem::replace(&mut is_live[source as usize], true)));
    }
    edges.retain(|edge| is_live[edge.to as usize]);
    edges
}

/// Redirects edges past the scopes that only lead on to one other node.
fn bypass_plain_scopes(raw: &RawGraph, mut edges: Vec<Edge>, is_endpoint: impl Fn(u32) -> bool) -> Vec<Edge> {
    let mut next: Vec<u32> = (0..raw.nodes.len() as u32).collect();
    for group in edges.chunk_by(|a, b| a.from == b.from) {
        if let [only] = group
            && raw.nodes[only.from as usize].node_type == NodeType::Scope
            && !is_endpoint(only.from)
        {
            next[only.from as usize] = only.to;
        }
    }
    edges.retain(|edge| next[edge.from as usize] == edge.from);
    // A ring of such scopes reaches nothing and is not live, so every chain ends.
    for edge in &mut edges {
        while next[edge.to as usize] != edge.to {
            let onward = next[next[edge.to as usize] as usize];
            next[edge.to as usize] = onward;
            edge.to = onward;
        }
    }
    edges
}

/// Edges sorted by source, with each node's first.
struct Adjacency<'a> {
    edges: &'a [Edge],
    first: Vec<u32>,
}

impl<'a> Adjacency<'a> {
    fn new(nodes: usize, edges: &'a [Edge]) -> Self {
        let mut first = vec![0; nodes + 1];
        edges.iter().for_each(|edge| first[edge.from as usize + 1] += 1);
        (1..first.len()).for_each(|node| first[node] += first[node - 1]);
        Adjacency { edges, first }
    }

    fn of(&self, node: u32) -> &'a [Edge] {
        &self.edges[self.first[node as usize] as usize..self.first[node as usize + 1] as usize]
    }
}
