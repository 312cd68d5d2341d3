//! Junctions with many ways on, such as a barrel of `export *`, where each name would try them all.
//!
//! Once such a fan has been entered often, each of its ways is explored with an unknown symbol on the stack, to
//! learn which symbols it could take. A name then tries only the ways that could take it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::conditions::Verdicts;
use super::stacks::{Place, ScopeStack, Stacks, SymbolStack};
use super::steps::{EXIT, State, Step, add_steps, steps_from, steps_through};
use crate::graph::{FileGraph, NodeId, Op, PartialPath, Symbol};
use crate::workspace::Workspace;

/// A fan has at least this many ways, and is mapped after this many visits.
const MANY_WAYS: usize = 24;
const MANY_VISITS: u32 = 8;

/// A way that leads to more states than this is always tried.
const MAX_STATES: usize = 400;

/// No graph has it.
const UNKNOWN: Symbol = Symbol(0);

#[derive(Default)]
pub(super) struct Fans(FxHashMap<Place, Fan>);

#[derive(Default)]
struct Fan {
    visits: u32,
    map: Option<Map>,
}

/// The ways, by their places among the junction's paths.
#[derive(Default)]
struct Map {
    taking: FxHashMap<Symbol, Vec<u32>>,
    always: Vec<u32>,
}

impl Fans {
    /// As [`steps_from`], without the steps that cannot take the top of the stack. False if `state` is at no mapped fan.
    pub fn steps(
        &mut self,
        state: State,
        workspace: &mut Workspace,
        (stacks, verdicts): (&mut Stacks, &Verdicts),
        steps: &mut Vec<Step>,
    ) -> bool {
        let State { place, symbols, scopes } = state;
        let is_plain = place.node != EXIT && scopes == ScopeStack::default() && !place.graph.is_fragment();
        let Some((top, graph)) =
            stacks.top(symbols).filter(|_| is_plain).and_then(|top| Some((top, workspace.graph(place.graph)?)))
        else {
            return false;
        };
        let paths = graph.paths(place.node);
        let is_way = |path: &PartialPath| graph.first_pop(path).is_none();
        if !paths.get(MANY_WAYS).is_some_and(is_way) || graph.is_stock() || graph.withholds_any() {
            return false;
        }
        let (fan, ways) = (self.0.entry(place).or_default(), &paths[..paths.partition_point(is_way)]);
        fan.visits += 1;
        // Verdicts that were missing may have been reached since.
        let is_poor = fan.map.as_ref().is_none_or(|map| map.always.len() > MANY_WAYS);
        if is_poor && (MANY_VISITS..=MANY_VISITS << 3).contains(&fan.visits) && fan.visits.is_power_of_two() {
            fan.map = Some(Map::new(place, &graph, ways, workspace, (stacks, verdicts)));
        }
        let Some(map) = &fan.map else { return false };
        let mut tried: Vec<u32> =
            map.taking.get(&top.symbol).into_iter().flatten().chain(&map.always).copied().collect();
        tried.sort_unstable();
        let paths =
            tried.iter().map(|&way| &ways[way as usize]).chain(graph.paths_popping(place.node, Some(top.symbol)));
        add_steps(paths, &graph, state, workspace, stacks, steps);
        true
    }
}

impl Map {
    fn new(
        fan: Place,
        graph: &FileGraph,
        ways: &[PartialPath],
        workspace: &mut Workspace,
        (stacks, verdicts): (&mut Stacks, &Verdicts),
    ) -> Map {
        let symbols = stacks.push(SymbolStack::default(), UNKNOWN, None, fan.graph);
        let (start, mut map) = (State { place: fan, symbols, scopes: ScopeStack::default() }, Map::default());
        for (way, path) in (0..).zip(ways) {
            let mut taken = FxHashSet::default();
            note_taken(path, graph, start, stacks, &mut taken);
            let mut first = Vec::new();
            add_steps([path].into_iter(), graph, start, workspace, stacks, &mut first);
            match explore(start, first, workspace, (stacks, verdicts), &mut taken) {
                Some(()) => taken.into_iter().for_each(|symbol| map.taking.entry(symbol).or_default().push(way)),
                None => map.always.push(way),
            }
        }
        map
    }
}

/// Notes all that could be taken in the place of the unknown symbol, after `pending`. `None` if there is no telling.
fn explore(
    start: State,
    mut pending: Vec<Step>,
    workspace: &mut Workspace,
    (stacks, verdicts): (&mut Stacks, &Verdicts),
    taken: &mut FxHashSet<Symbol>,
) -> Option<()> {
    // A way back to the fan adds nothing to the others.
    let mut seen: FxHashSet<State> = FxHashSet::from_iter([start]);
    while let Some(Step { to, is_conditional, .. }) = pending.pop() {
        if is_conditional && !verdicts.known_to_admit(to.place)? || !seen.insert(to) {
            continue;
        }
        let is_bare = to.symbols == start.symbols;
        if seen.len() + pending.len() > MAX_STATES || to.place.node == EXIT && is_bare {
            return None;
        }
        if !matches!(to.place.node, EXIT | NodeId::JUMP_TO_SCOPE) {
            let graph = workspace.graph(to.place.graph).filter(|it| !it.withholds_any())?;
            let top = stacks.top(to.symbols).map(|top| top.symbol);
            match is_bare {
                true => graph.paths(to.place.node).iter().for_each(|it| note_taken(it, &graph, to, stacks, taken)),
                false => graph.paths_for(to.place.node, top).for_each(|it| note_taken(it, &graph, to, stacks, taken)),
            }
        }
        steps_from(to, workspace, stacks, &mut pending);
        pending.extend(steps_through(to, if is_conditional { verdicts.onward(to.place) } else { &[] }, stacks));
    }
    Some(())
}

/// Notes what `path` would pop in the place of the unknown symbol, if it gets that far.
fn note_taken(path: &PartialPath, graph: &FileGraph, from: State, stacks: &Stacks, taken: &mut FxHashSet<Symbol>) {
    let mut depth = stacks.depth(from.symbols);
    for op in graph.ops(path) {
        match op {
            Op::Pop(string) | Op::PopScoped(string) if depth == 1 => return taken.extend([graph.symbol(string)]),
            Op::Pop(_) | Op::PopScoped(_) => depth -= 1,
            Op::Push(_) | Op::PushScoped(..) => depth += 1,
            Op::DropScopes => {}
        }
    }
}
