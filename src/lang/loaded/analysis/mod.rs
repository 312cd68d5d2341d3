//! Draws the [`Sketch`] of a set of rules, by reading them and running nothing.

mod values;

use std::collections::{BTreeMap, BTreeSet};

use tree_sitter_graph::ast;

use super::Dialect;
use super::sketch::{Opening, Sketch, Spelling};
use crate::graph::rules::compile::RuleText;
use values::{Effect, Flow, Value, Values};

pub(super) fn sketch(file: &ast::File, text: &RuleText, dialect: Dialect) -> Sketch {
    let flow = Flow::of(file);
    let query = |stanza: usize| query_of(&text.text[text.offset(file.stanzas[stanza].range.start)..]);
    let on_empty = if dialect == Dialect::StackGraphs { stanzas_on_empty_file(file) } else { BTreeMap::new() };
    // These match every file once, and do the same in all files of one path.
    let is_fixed = |stanza: &usize| {
        on_empty.get(stanza).is_some_and(|root| is_bare(query(*stanza), root)) && !flow.reads_text.contains(stanza)
    };
    let fixed: BTreeSet<usize> = on_empty.keys().copied().filter(is_fixed).collect();
    let graph = Possible::new(&flow);

    let is_fixed_node = |node: &Value| {
        matches!(node, Value::Node(row, column) if flow.makers.get(&(*row, *column)).is_some_and(|it| fixed.contains(it)))
            && graph.attributes(node).all(|(stanza, ..)| fixed.contains(stanza))
    };
    let by_text = |node: &Value| graph.next(node, |stanza| !fixed.contains(&stanza));
    let unfixed =
        |node: &Value| graph.next(node, |stanza| fixed.contains(&stanza)).into_iter().filter(|it| !is_fixed_node(it));
    let opening = graph.opening(unfixed(&Value::Root).chain(by_text(&Value::Root)).collect());

    let mut sketch = Sketch { names: graph.names(dialect), opening, ..Sketch::default() };
    sketch.queries = sketch.opening.captures.iter().map(|&(stanza, _)| (stanza, query(stanza).into())).collect();
    if !graph.next(&Value::Root, |stanza| fixed.contains(&stanza)).iter().any(is_fixed_node) {
        return sketch;
    }
    let mut others = Values::new();
    for &(row, column) in flow.makers.keys().filter(|&&(row, column)| is_fixed_node(&Value::Node(row, column))) {
        let node = Value::Node(row, column);
        sketch.fixed_nodes.insert(format!("line {} column {}", row + 1, column + 1), graph.opening(by_text(&node)));
        others.extend(unfixed(&node));
    }
    sketch.other_nodes = graph.opening(others);
    let mut reduced = text.text.clone();
    for (_, stanza) in file.stanzas.iter().enumerate().rev().filter(|(index, _)| !on_empty.contains_key(index)) {
        let range = text.offset(stanza.range.start)..text.offset(stanza.range.end);
        let blank: String = text.text[range.clone()].chars().map(|c| if c == '\n' { c } else { ' ' }).collect();
        reduced.replace_range(range, &blank);
    }
    Sketch { for_empty_file: Some(reduced), ..sketch }
}

/// Each with the kind of the root node.
fn stanzas_on_empty_file(file: &ast::File) -> BTreeMap<usize, &'static str> {
    let Some(tree) =
        crate::graph::Grammar::new(file.language.clone()).parse("").filter(|it| !it.root_node().has_error())
    else {
        return BTreeMap::new();
    };
    let matching =
        file.stanzas.iter().enumerate().filter(|(_, it)| it.try_visit_matches(&tree, "", |_| Err(())).is_err());
    matching.map(|(index, _)| (index, tree.root_node().kind())).collect()
}

/// Whether `query` asks for nothing but a node of `kind`.
fn is_bare(query: &str, kind: &str) -> bool {
    let code: String = query.lines().flat_map(|line| line.split(';').next()).flat_map(str::split_whitespace).collect();
    let rest = code.strip_prefix(&format!("({kind})"));
    rest.is_some_and(|rest| rest.chars().all(|c| c.is_alphanumeric() || "@_-".contains(c)))
}

/// The query at the start of a stanza's text.
fn query_of(stanza: &str) -> &str {
    let (mut closer, mut is_escaped) = (None, false);
    let is_end = |c: char| {
        match (closer, c) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some('"'), '\\') => is_escaped = true,
            (Some(end), _) if c == end || c == '\n' => closer = None,
            (None, '"') => closer = Some('"'),
            (None, ';') => closer = Some('\n'),
            (None, '{') => return true,
            _ => {}
        }
        false
    };
    &stanza[..stanza.find(is_end).unwrap_or(0)]
}

/// The nodes and edges that the graph of some file may have.
struct Possible<'a> {
    flow: &'a Flow<'a>,
    edges: BTreeMap<&'a Value, Vec<(usize, &'a Values)>>,
    attributes: BTreeMap<&'a Value, Vec<(usize, &'a str, &'a Values)>>,
}

impl<'a> Possible<'a> {
    fn new(flow: &'a Flow<'a>) -> Self {
        let mut graph = Possible { flow, edges: BTreeMap::new(), attributes: BTreeMap::new() };
        for (stanza, effect) in &flow.effects {
            match effect {
                Effect::Edge(from, to) => {
                    from.iter().for_each(|it| graph.edges.entry(it).or_default().push((*stanza, to)))
                }
                Effect::Attribute(nodes, name, values) => {
                    nodes.iter().for_each(|it| graph.attributes.entry(it).or_default().push((*stanza, name, values)));
                }
            }
        }
        graph
    }

    /// Where the edges from `node` lead that the `wanted` stanzas make.
    fn next(&self, node: &Value, wanted: impl Fn(usize) -> bool) -> Values {
        let edges = self.edges.get(node).into_iter().flatten().filter(|(stanza, _)| wanted(*stanza));
        edges.flat_map(|(_, to)| to.iter().cloned()).collect()
    }

    fn attributes(&self, node: &Value) -> impl Iterator<Item = &(usize, &'a str, &'a Values)> {
        self.attributes.get(node).into_iter().flatten()
    }

    fn strings(&self, node: &Value, attribute: &str) -> Vec<&'a Spelling> {
        let values = self.attributes(node).filter(|(_, name, _)| *name == attribute).flat_map(|(.., values)| *values);
        values.filter_map(|value| if let Value::Text(spelling) = value { Some(spelling) } else { None }).collect()
    }

    fn names(&self, dialect: Dialect) -> BTreeSet<Spelling> {
        let is_token = |node: &&&Value| {
            self.attributes(node).any(|(_, name, _)| matches!(*name, "is_reference" | "is_definition"))
        };
        let attribute = if dialect == Dialect::StackGraphs { "symbol" } else { "name" };
        let names = self.attributes.keys().filter(is_token).flat_map(|node| self.strings(node, attribute));
        names.filter(|it| !matches!(it, Spelling::Captured(..) | Spelling::FromText)).cloned().collect()
    }

    fn opening(&self, starts: Values) -> Opening {
        let (mut opening, mut pending, mut seen) = (Opening::default(), Vec::from_iter(starts.clone()), starts);
        while let Some(node) = pending.pop().filter(|_| !opening.is_wide) {
            let Value::Node(row, column) = node else {
                opening.is_wide |= matches!(node, Value::Root | Value::OtherNode);
                continue;
            };
            let mut is_plain = !self.flow.typed.contains(&(row, column));
            for node_type in self.strings(&node, "type") {
                match node_type {
                    Spelling::Exactly(it) if it.starts_with("pop_") => {}
                    Spelling::Exactly(it) if it == "scope" || it == "drop_scopes" => is_plain = true,
                    _ => opening.is_wide = true,
                }
            }
            for symbol in self.strings(&node, "symbol") {
                match symbol.clone() {
                    Spelling::Exactly(literal) => _ = opening.literals.insert(literal),
                    Spelling::Captured(stanza, name) => _ = opening.captures.insert((stanza, name)),
                    _ => opening.is_wide = true,
                }
            }
            pending.extend(self.next(&node, |_| is_plain).into_iter().filter(|next| seen.insert(next.clone())));
        }
        if opening.is_wide { Opening { is_wide: true, ..Opening::default() } } else { opening }
    }
}
