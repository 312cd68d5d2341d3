//! Holds our executor equal to the stock libraries, on every fixture.
//!
//! `CORPUS=dir cargo test --lib differential` runs on a folder of sources instead.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use stack_graphs::graph::{Node as StockNode, StackGraph};
use tree_sitter_graph::functions::{Function as StockFunction, Functions, Parameters};
use tree_sitter_graph::graph::{Graph, Value as StockValue};
use tree_sitter_graph::{ExecutionConfig, ExecutionError, Identifier, NoCancellation, Variables};
use tree_sitter_stack_graphs::StackGraphLanguage;

use super::compile::RuleText;
use super::{Function, Rules, Value};
use crate::graph::program::Attribute;
use crate::graph::raw::{Edge, NodeType, RawGraph, RawNode, Setting, flag};
use crate::graph::{Node, Tree};
use crate::lang;
use crate::source::{Source, Span};
use crate::toolkit::paths::split_path;

/// Our tree of the source that the stock interpreter is running on.
type Current = Arc<Mutex<Option<Arc<Tree>>>>;

/// One of our rule functions, as the stock interpreter calls it.
struct Adapter(Function, Current);

impl StockFunction for Adapter {
    fn call(&self, graph: &mut Graph, _: &str, parameters: &mut dyn Parameters) -> Result<StockValue, ExecutionError> {
        let tree = self.1.lock().unwrap().clone().unwrap();
        let (mut values, mut any_node) = (Vec::new(), None);
        while let Ok(parameter) = parameters.param() {
            values.push(match parameter {
                StockValue::Boolean(value) => Value::Bool(value),
                StockValue::Integer(value) => Value::Int(value),
                StockValue::String(text) => text.into(),
                StockValue::SyntaxNode(node) => ours(&tree, *any_node.insert(graph[node])).into(),
                _ => Value::Null,
            });
        }
        Ok(match self.0.call(&values) {
            Value::Null => StockValue::Null,
            Value::Bool(value) => value.into(),
            Value::Int(value) => value.into(),
            Value::Text(text) => text.into_owned().into(),
            Value::Node(node) => {
                let mut cursor = std::iter::successors(any_node, tree_sitter::Node::parent).last().unwrap().walk();
                cursor.goto_descendant(node.index() as usize);
                graph.add_syntax_node(cursor.node()).into()
            }
        })
    }
}

fn ours<'a>(tree: &'a Tree, node: tree_sitter::Node<'_>) -> Node<'a> {
    if node.parent().is_none() {
        return tree.root();
    }
    let (inner, span) = (tree.node_at(node.start_byte() as u32), Span::from(node.byte_range()));
    let mut around = std::iter::once(inner).chain(inner.ancestors());
    let same = |other: &Node<'_>| {
        other.span() == span && other.kind() == node.kind() && other.descendants().count() == node.descendant_count()
    };
    around.find(same).or_else(|| tree.root().descendants().find(same)).unwrap()
}

/// Whether the stock libraries, which parse for themselves, get the same tree.
pub(crate) fn is_parsed_plainly(rules: &Rules, tree: &Tree) -> bool {
    let shape = |tree: &Tree| tree.root().descendants().map(|node| (node.kind(), node.span())).collect::<Vec<_>>();
    let plain = Tree::parse(rules.grammar(), tree.source());
    !plain.has_error() && shape(&plain) == shape(tree)
}

pub(crate) struct Oracle {
    file: tree_sitter_graph::ast::File,
    functions: Functions,
    builder: StackGraphLanguage,
    current: Current,
}

impl Oracle {
    pub fn new(rules: &Rules, text: &str) -> Oracle {
        let language = rules.grammar.language();
        let (mut functions, mut builder) =
            (Functions::stdlib(), StackGraphLanguage::from_str(language.clone(), text).unwrap());
        let current = Current::default();
        for (name, function) in rules.program.functions.iter().zip(&rules.functions) {
            functions.add(name.as_str().into(), Adapter(*function, current.clone()));
            builder.functions_mut().add(name.as_str().into(), Adapter(*function, current.clone()));
        }
        Oracle {
            file: tree_sitter_graph::ast::File::from_str(language.clone(), text).unwrap(),
            functions,
            builder,
            current,
        }
    }

    /// The stock interpreter's graph, with every attribute, in our form.
    fn interpret(&self, rules: &Rules, tree: &Tree, path: &str) -> RawGraph {
        let text = tree.source().text();
        let (parsed, mut graph, mut globals) = (rules.grammar.parse(text).unwrap(), Graph::new(), Variables::new());
        for name in ["ROOT_NODE", "JUMP_TO_SCOPE_NODE"] {
            globals.add(Identifier::from(name), graph.add_graph_node().into()).unwrap();
        }
        globals.add("FILE_PATH".into(), path.into()).unwrap();
        let config = ExecutionConfig::new(&self.functions, &globals).lazy(true);
        self.file
            .execute_into(&mut graph, &parsed, text, &config, &NoCancellation)
            .unwrap_or_else(|error| panic!("{path}: {error}"));

        let mut raw = RawGraph {
            nodes: Vec::new(),
            edges: Vec::new(),
            strings: rules.strings.clone(),
            failures: Vec::new(),
            landmarks: Vec::new(),
            stock: None,
        };
        for id in graph.iter_nodes() {
            let (mut node, mut attributes) = (RawNode::default(), Vec::from_iter(graph[id].attributes.iter()));
            attributes.sort_by_key(|(name, _)| name.as_str() != "source_node");
            for (name, value) in attributes {
                let setting = match value {
                    StockValue::Boolean(value) => Setting::Bool(*value),
                    StockValue::Integer(value) => Setting::Int(*value),
                    StockValue::String(text) => Setting::Str(raw.strings.intern(text)),
                    StockValue::SyntaxNode(syntax) => Setting::Syntax(ours(tree, graph[*syntax])),
                    other => Setting::Graph(other.as_graph_node_ref().unwrap().index() as u32),
                };
                node.set(Attribute::named(name.as_str()).unwrap(), setting).unwrap();
            }
            raw.nodes.push(node);
            raw.edges.extend(graph[id].iter_edges().map(|(to, edge)| {
                let precedence = edge.attributes.get("precedence").map_or(0, |level| level.as_integer().unwrap() as u8);
                Edge { from: id.index() as u32, to: to.index() as u32, precedence }
            }));
        }
        raw.finish(tree);
        raw
    }

    pub fn build(&self, tree: &Arc<Tree>, path: &str) -> StackGraph {
        *self.current.lock().unwrap() = Some(tree.clone());
        let mut graph = StackGraph::new();
        let file = graph.get_or_create_file(path);
        self.builder
            .build_stack_graph_into(
                &mut graph,
                file,
                tree.source().text(),
                &Variables::new(),
                &tree_sitter_stack_graphs::NoCancellation,
            )
            .unwrap();
        graph
    }
}

impl Rules {
    pub fn text(&self) -> RuleText {
        RuleText::read(&repository().join("tsg"), &Vec::from_iter(self.folders.iter().map(String::as_str))).unwrap()
    }

    /// Other rules for the same grammar and functions.
    pub fn with_text(&self, text: &RuleText) -> Rules {
        let functions = self.program.functions.iter().map(String::as_str).zip(self.functions.iter().copied());
        Rules::compile(text, self.grammar.clone(), &Vec::from_iter(functions)).unwrap()
    }
}

/// Nodes are numbered in another order on each side, so each is described by its label
/// and, a few times over, by those of its neighbours.
fn shape(labels: Vec<String>, edges: &[Edge]) -> BTreeMap<(String, u64), usize> {
    use std::hash::BuildHasher;
    let hash =
        |value: (u64, u64, u8)| std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::default().hash_one(value);
    let mut colours: Vec<u64> = labels.iter().map(|label| crate::graph::Symbol::of(label).0).collect();
    for _ in 0..8 {
        let mut next: Vec<u64> = colours.iter().map(|&colour| hash((0, colour, 0))).collect();
        for edge in edges {
            for (direction, node, neighbour) in [(1, edge.from, edge.to), (2, edge.to, edge.from)] {
                next[node as usize] =
                    next[node as usize].wrapping_add(hash((direction, colours[neighbour as usize], edge.precedence)));
            }
        }
        colours = next;
    }
    let mut counts = BTreeMap::new();
    labels.into_iter().zip(colours).for_each(|node| *counts.entry(node).or_default() += 1);
    counts
}

fn full_shape(graph: &RawGraph) -> BTreeMap<(String, u64), usize> {
    let labels = graph.nodes.iter().enumerate().map(|(index, node)| {
        let texts = [node.symbol, node.name, node.kind, node.label, node.info].map(|id| graph.strings.text(id));
        format!(
            "{:?}",
            (index.min(2), node.node_type, texts, node.span, node.extent, node.flags, node.role, node.reach)
        )
    });
    let attached = graph.nodes.iter().zip(0..).flat_map(|(node, from)| {
        [(node.scope, 254), (node.implementor, 255)].map(|(to, precedence)| Edge { from, to, precedence })
    });
    shape(
        labels.collect(),
        &graph.edges.iter().copied().chain(attached.filter(|edge| edge.to != 0)).collect::<Vec<_>>(),
    )
}

/// The part of a graph that the stock builder keeps.
fn plain_shape(graph: &RawGraph) -> BTreeMap<(String, u64), usize> {
    let label = |node: &RawNode| {
        format!("{:?}", (node.node_type, graph.strings.text(node.symbol), node.has(flag::REFERENCE | flag::DEFINITION)))
    };
    shape(graph.nodes.iter().map(label).collect(), &graph.edges)
}

fn stock_shape(graph: &StackGraph) -> BTreeMap<(String, u64), usize> {
    let labels = graph.iter_nodes().map(|handle| {
        let node = &graph[handle];
        let node_type = match node {
            StockNode::PushSymbol(_) => NodeType::Push,
            StockNode::PopSymbol(_) => NodeType::Pop,
            StockNode::PushScopedSymbol(_) => NodeType::PushScoped,
            StockNode::PopScopedSymbol(_) => NodeType::PopScoped,
            StockNode::DropScopes(_) => NodeType::DropScopes,
            _ => NodeType::Scope,
        };
        format!(
            "{:?}",
            (node_type, node.symbol().map_or("", |symbol| &graph[symbol]), node.is_reference() || node.is_definition())
        )
    });
    let edges = graph.iter_nodes().flat_map(|node| graph.outgoing_edges(node));
    let edges = edges.map(|edge| Edge {
        from: edge.source.as_u32() - 1,
        to: edge.sink.as_u32() - 1,
        precedence: edge.precedence as u8,
    });
    shape(labels.collect(), &edges.collect::<Vec<_>>())
}

fn assert_same(ours: &BTreeMap<(String, u64), usize>, stock: &BTreeMap<(String, u64), usize>, what: &str) {
    let labels =
        |shape: &BTreeMap<(String, u64), usize>| shape.keys().map(|(label, _)| label.clone()).collect::<BTreeSet<_>>();
    let unmatched: Vec<_> = labels(ours).symmetric_difference(&labels(stock)).take(6).cloned().collect();
    let sizes = [ours, stock].map(|shape| shape.values().sum::<usize>());
    assert!(ours == stock, "{what}: {sizes:?} nodes, ours first; on one side only: {unmatched:#?}");
}

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Each source file of the fixtures or the corpus: where it is from, its path and its text.
pub(crate) fn sources() -> Vec<(PathBuf, String, String)> {
    let folder = std::env::var_os("CORPUS").map_or(repository().join("tests/fixtures"), PathBuf::from);
    let mut sources = Vec::new();
    for entry in ignore::WalkBuilder::new(folder).standard_filters(false).sort_by_file_name(Ord::cmp).build().flatten()
    {
        let Ok((source, _)) = Source::read(entry.path()) else { continue };
        sources.push((entry.path().to_owned(), entry.file_name().to_string_lossy().into_owned(), String::new()));
        for line in source.text().split_inclusive('\n') {
            match line
                .strip_prefix("%--- ")
                .or(line.strip_prefix("//--- "))
                .or(line.strip_prefix("#--- "))
                .filter(|name| name.contains('.') && !name.trim().contains(' '))
            {
                Some(name) => sources.push((entry.path().to_owned(), name.trim().into(), String::new())),
                None => sources.last_mut().unwrap().2 += line,
            }
        }
    }
    sources
}

fn check(name: &str) {
    let language =
        lang::built_in(&Default::default()).unwrap().into_iter().find(|language| language.name() == name).unwrap();
    let (mut oracles, mut compared) = (BTreeMap::new(), 0);
    for (origin, path, text) in sources().into_iter().filter(|(_, path, _)| language.owns(split_path(path).1)) {
        let (rules, source) = (language.rules(&path).unwrap(), Arc::new(Source::new(text)));
        // The stock builder refuses any syntax error, and both stock tools parse the file themselves.
        let tree = Arc::new(language.parse(rules, &source, &path));
        if !is_parsed_plainly(rules, &tree) {
            continue;
        }
        for rules in std::iter::once(rules).chain(language.fragments().and_then(|it| it.rules())) {
            let oracle = oracles.entry(rules.folders.clone()).or_insert_with(|| Oracle::new(rules, &rules.text().text));
            *oracle.current.lock().unwrap() = Some(tree.clone());
            let (graph, what) = (rules.execute(&tree, &path), format!("{} ({path})", origin.display()));
            assert!(graph.failures.is_empty(), "{what}: {:#?}", graph.failures);
            assert_same(&full_shape(&graph), &full_shape(&oracle.interpret(rules, &tree, &path)), &what);
            if std::env::var_os("CORPUS").is_none() {
                assert_same(&plain_shape(&graph), &stock_shape(&oracle.build(&tree, &path)), &what);
            }
            compared += 1;
        }
    }
    assert!(compared > 0);
}

#[test]
fn erlang() {
    check("erlang");
}

#[test]
fn python() {
    check("python");
}

#[test]
fn rust() {
    check("rust");
}

#[test]
fn solidity() {
    check("solidity");
}

#[test]
fn typescript() {
    check("typescript");
}
