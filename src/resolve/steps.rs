//! One step of stitching: the partial paths that fit a state, and the states they lead to.

use std::cmp::Reverse;

use super::stacks::{Place, ScopeStack, Stacks, SymbolStack};
use crate::Warning;
use crate::graph::{Door, FileGraph, GraphId, NodeId, Op, PartialPath};
use crate::workspace::{FileMask, Filter, Workspace};

/// The root as a path leaves a file, as opposed to [`NodeId::ROOT`], where it enters one.
pub(super) const EXIT: NodeId = NodeId(u32::MAX);

/// The depth of a binding where there was none.
pub(super) const UNBOUND: u32 = u32::MAX;

/// All that the rest of a search depends on, and so the key of the cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub place: Place,
    pub symbols: SymbolStack,
    pub scopes: ScopeStack,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub to: State,
    pub precedence: u8,
    /// How many symbols at the bottom of the stack the step left alone.
    pub kept: u32,
    /// The depth of the symbol that the step bound, if that was on the stack before it.
    pub bound: u32,
    /// It ends at a definition with nothing left on the stack.
    pub is_complete: bool,
    /// It ends at a definition that is one only if its language says so.
    pub is_conditional: bool,
}

pub(super) fn plain(to: State, kept: u32) -> Step {
    Step { to, precedence: 0, kept, bound: UNBOUND, is_complete: false, is_conditional: false }
}

/// The steps from a gateway to the `places` that it leads on to.
pub(super) fn steps_through<'a>(
    state: State,
    places: &'a [Place],
    stacks: &'a Stacks,
) -> impl Iterator<Item = Step> + 'a {
    places.iter().map(move |&place| plain(State { place, ..state }, stacks.depth(state.symbols)))
}

/// Appends the steps from `state`, highest precedence first, and returns the files that they depend on.
pub(super) fn steps_from(
    state: State,
    workspace: &mut Workspace,
    stacks: &mut Stacks,
    steps: &mut Vec<Step>,
) -> FileMask {
    let State { place, symbols, scopes } = state;
    match (place.node, stacks.top(symbols)) {
        (NodeId::JUMP_TO_SCOPE, _) => {
            let to = stacks.top_scope(scopes).map(|(place, scopes)| State { place, symbols, scopes });
            steps.extend(to.map(|to| plain(to, stacks.depth(symbols))));
        }
        (EXIT, _) if workspace.language_of(place.graph.file).is_stock() => {
            let doors = Door::fitting(stacks.cells(symbols).map(|cell| cell.symbol));
            let files = workspace.link_by_doors(place.graph.file, &doors);
            let (graphs, first) = (workspace.graphs(&files, Filter::All), steps.len());
            let top = stacks.top(symbols).map(|top| top.symbol);
            // All files share the root, so the precedence of one's edge counts against the others'.
            let is_ranked =
                graphs.iter().any(|(_, graph)| graph.paths_for(NodeId::ROOT, top).any(|it| it.precedence > 0));
            for (file, _) in graphs {
                let entry = State { place: Place { graph: file.into(), node: NodeId::ROOT }, symbols, scopes };
                match is_ranked {
                    true => _ = steps_from(entry, workspace, stacks, steps),
                    false => steps.push(plain(entry, stacks.depth(symbols))),
                }
            }
            steps[first..].sort_by_key(|step| Reverse(step.precedence));
            return FileMask::ALL;
        }
        (EXIT, None) => {}
        (EXIT, Some(top)) => {
            // Only the file that holds a specifier knows what it means, so its text is in this graph.
            let Some(graph) = workspace.graph(place.graph) else { return FileMask::ALL };
            let Some(specifier) = graph.string(top.symbol) else { return FileMask::of(place.graph.file) };
            let destination = workspace.link(place.graph.file, graph.text(specifier));
            if destination.files.len() > 1 {
                workspace.views(&destination.files, Filter::All);
            }
            let (symbols, kept) = match destination.marker {
                Some(marker) => (stacks.push(top.below, marker, None, place.graph), top.depth - 1),
                None => (symbols, top.depth),
            };
            let names = || stacks.cells(symbols).map(|cell| cell.symbol);
            let roots = destination.files.iter().map(|&file| {
                let view = workspace.view(file).filter(|(_, graph)| !graph.withholds(names()));
                Place { graph: view.map_or(file.into(), |(id, _)| id), node: NodeId::ROOT }
            });
            steps.extend(roots.map(|place| plain(State { place, symbols, scopes }, kept)));
            if destination.is_volatile {
                return FileMask::ALL;
            }
        }
        (node, top) => {
            let Some(graph) = workspace.graph(place.graph) else { return FileMask::ALL };
            if place.graph.is_excerpt()
                && graph.withholds(stacks.cells(symbols).map(|it| it.symbol).chain(graph.sought_by(node)))
            {
                workspace.outgrow(place.graph.file);
                stacks.has_met_omission = true;
            }
            if graph.has_syntax_error() && graph.is_stock() {
                warn_of_cuts(state, &graph, workspace, stacks);
            }
            add_steps(graph.paths_for(node, top.map(|top| top.symbol)), &graph, state, workspace, stacks, steps);
        }
    }
    FileMask::of(place.graph.file)
}

/// Appends the steps along those of `paths` that fit `state`, highest precedence first.
pub(super) fn add_steps<'a>(
    paths: impl Iterator<Item = &'a PartialPath>,
    graph: &FileGraph,
    state: State,
    workspace: &Workspace,
    stacks: &mut Stacks,
    steps: &mut Vec<Step>,
) {
    let (first, id) = (steps.len(), state.place.graph);
    steps.extend(paths.filter_map(|path| follow(path, graph, id, state, stacks)));
    for step in steps[first..].iter_mut().filter(|it| graph.is_provisional_definition(it.to.place.node)) {
        step.is_conditional = workspace.language_of(id.file).conditions().is_some();
    }
    steps[first..].sort_by_key(|step| Reverse(step.precedence));
}

/// Stock rules never saw the code around a syntax error, and what is sought may have been in it.
fn warn_of_cuts(state: State, graph: &FileGraph, workspace: &mut Workspace, stacks: &Stacks) {
    let file = state.place.graph.file;
    for cell in stacks.cells(state.symbols) {
        let Some((offset, name)) = graph.unparsed(cell.symbol).next().zip(graph.string(cell.symbol)) else { continue };
        let line = workspace.source(file).map(|source| source.position(offset).line);
        let message = format!("a syntax error hides what `{}` means here", graph.text(name));
        workspace.warn(Warning::gap(workspace.path(file), message).on_line(line));
    }
}

fn follow(path: &PartialPath, graph: &FileGraph, id: GraphId, from: State, stacks: &mut Stacks) -> Option<Step> {
    let State { mut symbols, mut scopes, .. } = from;
    let (mut kept, mut popped, is_stock) = (stacks.depth(symbols), UNBOUND, graph.is_stock());
    for op in graph.ops(path) {
        match op {
            Op::Pop(string) | Op::PopScoped(string) => {
                let top = stacks.top(symbols).filter(|top| top.symbol == graph.symbol(string))?;
                if matches!(op, Op::PopScoped(_)) {
                    scopes = top.attached?;
                } else if is_stock && top.attached.is_some() {
                    return None;
                }
                popped = if top.depth <= kept { top.depth } else { UNBOUND };
                (symbols, kept) = (top.below, kept.min(top.depth - 1));
            }
            Op::Push(string) => symbols = stacks.push(symbols, graph.symbol(string), None, id),
            Op::PushScoped(string, node) => {
                let attached = stacks.push_scope(scopes, Place { graph: id, node }, usize::from(is_stock))?;
                symbols = stacks.push(symbols, graph.symbol(string), Some(attached), id);
            }
            Op::DropScopes => scopes = ScopeStack::default(),
        }
    }
    let node = if path.to() == NodeId::ROOT { EXIT } else { path.to() };
    let is_complete = symbols == SymbolStack::default() && graph.definitions().contains(&node.0);
    // Only a stock path goes on from there.
    let scopes = if is_complete && !is_stock { ScopeStack::default() } else { scopes };
    Some(Step {
        to: State { place: Place { graph: id, node }, symbols, scopes },
        precedence: path.precedence,
        kept,
        bound: if path.binds() && !is_stock { popped } else { UNBOUND },
        is_complete,
        is_conditional: false,
    })
}
