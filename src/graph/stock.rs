//! Graphs that `tree-sitter-stack-graphs` builds, from rules that were written for it.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::{Duration, Instant};

use stack_graphs::graph::{Node, StackGraph};
use tree_sitter_stack_graphs::{BuildError, CancellationError, CancellationFlag, StackGraphLanguage, Variables};

use super::raw::{Edge, JUMP_TO_SCOPE, NodeType, ROOT, RawGraph, RawNode, Stock, flag};
use super::rules::compile::RuleText;
use crate::source::Span;

/// The rules may take this many steps on any file, and [`STEPS_PER_BYTE`] more.
const BASE_STEPS: u64 = 2_000_000;
const STEPS_PER_BYTE: u64 = 200;
const MAX_TIME: Duration = Duration::from_secs(60);

/// The interpreter recurses along a chain of variables, which can be as long as the file.
const STACK_BYTES: usize = 256 << 20;

pub(crate) struct StockRules {
    language: StackGraphLanguage,
    text: RuleText,
}

impl StockRules {
    pub fn new(parsed: tree_sitter_graph::ast::File, text: RuleText) -> StockRules {
        StockRules { language: StackGraphLanguage::new(parsed.language.clone(), parsed), text }
    }

    /// `text` must have no syntax error. The error says which rule failed, and where.
    pub fn build(&self, text: &str, globals: &[(String, String)]) -> Result<RawGraph, String> {
        let (mut graph, mut variables) = (StackGraph::new(), Variables::new());
        // The first value of a name stands.
        globals.iter().for_each(|(name, value)| _ = variables.add(name.as_str().into(), value.as_str().into()));
        let (file, steps) = (graph.get_or_create_file(""), BASE_STEPS + STEPS_PER_BYTE * text.len() as u64);
        BUDGET.set(Some((steps, Instant::now() + MAX_TIME)));
        let build = || self.language.build_stack_graph_into(&mut graph, file, text, &variables, &Budget);
        match stacker::grow(STACK_BYTES, || catch_unwind(AssertUnwindSafe(build))) {
            Ok(Ok(())) => Ok(convert(&graph)),
            Ok(Err(BuildError::Cancelled(_))) => {
                Err(format!("the rules took more than the limit of {steps} steps or {} seconds", MAX_TIME.as_secs()))
            }
            Ok(Err(error)) => Err(self.explain(&error, text)),
            Err(_) => Err("the rules made tree-sitter-stack-graphs fail".into()),
        }
    }

    /// The places are only in the error's printed form.
    fn explain(&self, error: &BuildError, text: &str) -> String {
        let printed =
            error.display_pretty(Path::new("<source>"), text, Path::new("<rules>"), &self.text.text).to_string();
        let cause = printed.lines().last().unwrap_or_default();
        let cause = cause.split_once(": ").filter(|_| printed.contains("<rules>")).map_or(cause, |(_, cause)| cause);
        match (RuleText::place_in(&printed, "<rules>"), RuleText::place_in(&printed, "<source>")) {
            (Some(rule), Some(source)) => {
                format!("the rule at {} failed on line {}: {cause}", self.text.origin(rule), source.row + 1)
            }
            _ => format!("the rules failed: {cause}"),
        }
    }
}

thread_local! {
    /// The steps left, and the deadline.
    static BUDGET: Cell<Option<(u64, Instant)>> = const { Cell::new(None) };
}

/// It holds nothing, because the builder also polls it from a thread that can outlive the build.
struct Budget;

impl CancellationFlag for Budget {
    fn check(&self, at: &'static str) -> Result<(), CancellationError> {
        match BUDGET.get() {
            Some((steps, deadline)) if steps == 0 || steps % 256 == 0 && Instant::now() > deadline => {
                return Err(CancellationError(at));
            }
            budget => BUDGET.set(budget.map(|(steps, deadline)| (steps - 1, deadline))),
        }
        Ok(())
    }
}

fn convert(graph: &StackGraph) -> RawGraph {
    let index = |node: &Node| match node {
        Node::Root(_) => ROOT,
        Node::JumpTo(_) => JUMP_TO_SCOPE,
        _ => node.id().local_id() + 2,
    };
    let count = graph.iter_nodes().count();
    let mut raw = RawGraph::empty_stock();
    let mut origins = vec![Default::default(); count];
    raw.nodes.resize(count, RawNode::default());
    for handle in graph.iter_nodes() {
        let (node, from, info) = (&graph[handle], index(&graph[handle]), graph.source_info(handle));
        let span = |of: fn(&stack_graphs::graph::SourceInfo) -> [usize; 2]| {
            info.map(of).map_or(Span::default(), |[start, end]| Span::from(start..end))
        };
        macro_rules! offsets {
            ($span:expr) => {
                [&$span.start, &$span.end].map(|at| at.containing_line.start + at.column.utf8_offset)
            };
        }
        let symbol = node.symbol().map(|symbol| raw.strings.intern(&graph[symbol])).unwrap_or_default();
        let (name, kind) = (span(|it| offsets!(it.span)), info.and_then(|it| it.syntax_type.into_option()));
        raw.nodes[from as usize] = RawNode {
            node_type: match node {
                Node::PushSymbol(_) => NodeType::Push,
                Node::PopSymbol(_) => NodeType::Pop,
                Node::PushScopedSymbol(_) => NodeType::PushScoped,
                Node::PopScopedSymbol(_) => NodeType::PopScoped,
                Node::DropScopes(_) => NodeType::DropScopes,
                _ => NodeType::Scope,
            },
            // A reference that is nowhere in the text cannot be asked about.
            flags: (flag::DEFINITION * u8::from(node.is_definition()))
                | (flag::REFERENCE * u8::from(node.is_reference() && !name.is_empty()))
                | (flag::EXPORTED * u8::from(node.is_exported_scope())),
            symbol,
            name: symbol,
            kind: kind.map(|kind| raw.strings.intern(&graph[kind])).unwrap_or_default(),
            scope: node.scope().map_or(ROOT, |scope| scope.local_id() + 2),
            span: name,
            extent: span(|it| offsets!(it.definiens_span)),
            ..RawNode::default()
        };
        let mut notes = graph.node_debug_info(handle).into_iter().flat_map(|notes| notes.iter());
        if let Some(location) = notes.find(|note| &graph[note.key] == "tsg_location") {
            origins[from as usize] = raw.strings.intern(&graph[location.value]);
        }
        // Only the order matters among one node's edges. The root's are compared with other files' too.
        let mut ranks: Vec<u32> = graph.outgoing_edges(handle).map(|edge| edge.precedence as u32).collect();
        ranks.sort_unstable();
        ranks.dedup();
        raw.edges.extend(graph.outgoing_edges(handle).map(|edge| {
            let precedence = edge.precedence as u32;
            let rank = if from == ROOT { precedence as usize } else { ranks.partition_point(|&it| it < precedence) };
            Edge { from, to: index(&graph[edge.sink]), precedence: u8::try_from(rank).unwrap_or(u8::MAX) }
        }));
    }
    raw.edges.sort_unstable_by_key(|edge| (edge.from, edge.to));
    RawGraph { stock: Some(Stock { origins, ..Stock::default() }), ..raw }
}
