//! What our own rules say about a token and stock rules do not: its reach, its kind, and whether it is an import.
//!
//! Reach and aliases follow from the graph. The rest goes by how grammars name their nodes, and changes no binding.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::raw::{Edge, JUMP_TO_SCOPE, NodeType, ROOT, RawNode, flag};
use crate::graph::{Node, RawGraph, Reach, Role, Tree};
use crate::source::Span;
use crate::toolkit::words::is_among;

/// The `info` of a definition that an outline shows.
pub(super) const LISTED: &str = "listed";

/// The `info` of a reference that may be a use though it resolves to nothing.
pub(super) const OPEN: &str = "open";

const OWNERS: &str = "class interface enum struct record trait module namespace";
const OTHER_KINDS: &str = "method constructor function parameter field property constant variable type import";

pub(super) fn describe(graph: &mut RawGraph, tree: &Tree) {
    let reachable = reached(graph, marked(graph, flag::EXPORTED).chain([ROOT]).collect(), |_| true);
    let named = reached(graph, vec![ROOT], |node| !node.node_type.pushes());
    for index in Vec::from_iter(marked(graph, flag::DEFINITION)) {
        graph.nodes[index as usize].reach = if reachable.contains(&index) { Reach::Project } else { Reach::Local };
        describe_definition(graph, index, tree, named.contains(&index));
    }
    let (open, text) = (graph.strings.intern(OPEN), tree.source().text());
    for node in graph.nodes.iter_mut().filter(|node| node.has(flag::REFERENCE)) {
        let (before, after) = (text[..node.span.start as usize].trim_end(), &text[node.span.end as usize..]);
        node.flags |= flag::CALL * u8::from(after.starts_with('('));
        node.info = if [".", "->", "::"].iter().any(|mark| before.ends_with(mark)) { open } else { node.info };
    }
    let mut aliases = alias_paths(graph);
    for &(definition, reference) in &aliases {
        let (other, node) = (graph.nodes[reference as usize].span, &mut graph.nodes[definition as usize]);
        let name = tree.node_at(node.span.start);
        let only_renames = is_import(name) || node.span == other && !is_shorthand(name);
        node.flags |= flag::ALIAS * u8::from(only_renames && name.span() == node.span);
    }
    aliases.extend(add_wrapped_names(graph, tree));
    graph.stock.get_or_insert_default().aliases = aliases;
    add_unread_names(graph, tree);
}

/// `is_named` if a path from the root gets there by pops alone.
fn describe_definition(graph: &mut RawGraph, index: u32, tree: &Tree, is_named: bool) {
    let (node, strings) = (&mut graph.nodes[index as usize], &mut graph.strings);
    let (name, has_kind) = (tree.source().slice(node.span), !strings.text(node.kind).is_empty());
    let holder = tree.node_at(node.span.start).parent().filter(|_| name == strings.text(node.symbol));
    let is_file = is_named
        && node.span.is_empty()
        && node.span.start <= tree.root().first_child().map_or(0, |it| it.span().start);
    let kind = holder.and_then(kind_of).unwrap_or(if is_file { "module" } else { "variable" });
    node.kind = if has_kind { node.kind } else { strings.intern(kind) };
    let Some(holder) = holder else {
        // It is no name, and so encloses no caller.
        return node.extent = if is_file { node.extent } else { Span::default() };
    };
    if node.extent.is_empty() && kind != "variable" {
        node.extent = holder.span();
    }
    if (has_kind || is_named) && kind != "parameter" {
        let mut owners = holder.ancestors().filter(|it| kind_of(*it).is_some_and(|kind| is_among(kind, OWNERS)));
        let label = owners.find_map(|owner| Some(format!("{}.{name}", owner.field("name")?.text())));
        (node.info, node.label) = (strings.intern(LISTED), strings.intern(&label.unwrap_or_default()));
    }
}

fn kind_of(declaration: Node<'_>) -> Option<&'static str> {
    let mut words = declaration.kind().split('_').map(|word| if word == "parameters" { "parameter" } else { word });
    declaration.parent().and(words.find(|word| is_among(word, OWNERS) || is_among(word, OTHER_KINDS)))
}

fn is_called(node: Node<'_>, words: &str) -> bool {
    node.kind().split('_').any(|word| is_among(word, words))
}

/// `b` in `import a as b` only renames, while `b = a` is a variable of its own.
fn is_import(name: Node<'_>) -> bool {
    name.ancestors().any(|above| is_called(above, "import use"))
        || name.parent().is_some_and(|it| is_called(it, "export"))
}

/// Whether one word is both a key and a variable, as in `{ a }`.
pub(super) fn is_shorthand(name: Node<'_>) -> bool {
    is_called(name, "shorthand") || name.parent().is_some_and(|parent| is_called(parent, "shorthand"))
}

fn marked(graph: &RawGraph, flags: u8) -> impl Iterator<Item = u32> + '_ {
    (0..).zip(&graph.nodes).filter(move |(_, node)| node.has(flags)).map(|(index, _)| index)
}

/// The nodes on the paths from `pending`, whatever the stacks hold. A path goes on from a node that `passes`.
fn reached(graph: &RawGraph, mut pending: Vec<u32>, passes: impl Fn(&RawNode) -> bool) -> FxHashSet<u32> {
    let mut seen = FxHashSet::default();
    while let Some(node) = pending.pop() {
        let new = graph.edges_from(node).iter().map(|edge| edge.to).filter(|&to| seen.insert(to));
        pending.extend(new.filter(|&to| to > JUMP_TO_SCOPE && passes(&graph.nodes[to as usize])));
    }
    seen
}

/// The paths from a definition to a reference that leave the symbol stack alone.
fn alias_paths(graph: &RawGraph) -> Vec<(u32, u32)> {
    let is_plain = |node: &RawNode| !node.node_type.pops() && !node.node_type.pushes();
    let from = |definition| reached(graph, vec![definition], is_plain).into_iter().map(move |end| (definition, end));
    marked(graph, flag::DEFINITION)
        .flat_map(from)
        .filter(|&(_, end)| graph.nodes[end as usize].has(flag::REFERENCE))
        .collect()
}

/// A definition that is a whole declaration, as a default export may be, stands for that declaration's name.
/// It gets a hidden reference to it, which no path of the rules leads to.
fn add_wrapped_names(graph: &mut RawGraph, tree: &Tree) -> Vec<(u32, u32)> {
    let definitions: Vec<(Span, u32)> =
        marked(graph, flag::DEFINITION).map(|it| (graph.nodes[it as usize].span, it)).collect();
    let (by_span, mut aliases): (FxHashMap<Span, u32>, _) = (definitions.iter().copied().collect(), Vec::new());
    for (whole, outer) in definitions {
        let mut declarations = tree.node_at(whole.start).ancestors().take_while(|it| it.span().end <= whole.end);
        let name =
            declarations.find_map(|it| it.field("name").filter(|name| it.span() == whole && name.span() != whole));
        let Some(&inner) = name.and_then(|name| by_span.get(&name.span())) else { continue };
        let (RawNode { symbol, span, .. }, from) = (graph.nodes[inner as usize], graph.nodes.len() as u32);
        let (node_type, flags, role) = (NodeType::Push, flag::REFERENCE, Role::Hidden);
        graph.nodes.push(RawNode { node_type, flags, role, symbol, name: symbol, span, ..RawNode::default() });
        graph.edges.push(Edge { from, to: inner, precedence: 0 });
        aliases.push((outer, from));
    }
    aliases
}

/// A name that no rule made a token of becomes a guess, so that a search counts it as undecided.
fn add_unread_names(graph: &mut RawGraph, tree: &Tree) {
    let tokens = graph.nodes.iter().filter(|node| node.has(flag::DEFINITION | flag::REFERENCE));
    let (read, info): (FxHashSet<Span>, _) = (tokens.map(|node| node.span).collect(), graph.strings.intern(OPEN));
    let is_name = |node: &Node<'_>| node.kind().ends_with("identifier") && node.first_child().is_none();
    for name in tree.root().descendants().filter(is_name).filter(|it| !read.contains(&it.span())) {
        let (span, name) = (name.span(), graph.strings.intern(name.text()));
        graph.nodes.push(RawNode { flags: flag::REFERENCE, role: Role::Fuzzy, name, info, span, ..RawNode::default() });
    }
}
