//! The path that stitching took, for people to read.
//!
//! Stitching keeps outcomes and no paths. So this walks the same steps again, breadth first,
//! and lets the cached outcomes say which of them lead somewhere.

use rustc_hash::{FxHashMap, FxHashSet};

use super::stacks::{Cell, Place, ScopeStack, SymbolStack};
use super::steps::{EXIT, State, Step, steps_from};
use super::stitch::MAX_STEPS;
use super::{Resolver, place};
use crate::graph::{Definition, NodeId, Reference, Symbol};
use crate::source::FileId;

/// A search that found nothing is retraced this far.
const MAX_FAILED_STATES: usize = 20_000;

/// And through one node with one symbol on top this often, which ends left recursion.
const MAX_VISITS: usize = 8;

const MAX_DEAD_ENDS: usize = 4;
const MAX_SYMBOLS_SHOWN: usize = 24;

/// The symbols that the workspace pushes, whose text need not be in any graph.
const LINK_MARKERS: [&str; 2] = ["<file>", "<importer>"];

pub(crate) enum Site {
    Reference(Reference),
    Definition(Definition),
    Scope,
    /// The root, on the way out of a file.
    Exit,
    /// The root, on the way in.
    Entry,
}

pub(crate) struct Waypoint {
    /// An earlier waypoint; `None` for the first, which is the reference traced.
    pub parent: Option<usize>,
    pub file: FileId,
    pub site: Site,
    /// On arrival, top first.
    pub stack: Vec<String>,
    /// The path ends here, at a definition or for want of a way on.
    pub is_end: bool,
}

struct Visited {
    state: State,
    parent: Option<usize>,
    is_complete: bool,
    is_stuck: bool,
}

impl Resolver {
    /// A shortest path to each definition that `reference` binds to or, if there is none,
    /// to the places where the search came nearest.
    pub fn trace(&mut self, reference: &Reference) -> Vec<Waypoint> {
        let bound = self.bound(reference);
        // What the types decide has no path.
        if let Some(typed) = self
            .typed(reference, &bound)
            .filter(|typed| !typed.definitions.is_empty() || bound.is_empty() && reference.aliases().next().is_none())
        {
            let (file, site, stack) =
                (reference.file(), Site::Reference(reference.clone()), vec![reference.name().into()]);
            let mut waypoints =
                vec![Waypoint { parent: None, file, site, stack, is_end: typed.definitions.is_empty() }];
            waypoints.extend(typed.definitions.into_iter().map(|definition| Waypoint {
                parent: Some(0),
                file: definition.file(),
                site: Site::Definition(definition),
                stack: Vec::new(),
                is_end: true,
            }));
            return waypoints;
        }
        let wanted: FxHashSet<Place> = bound.iter().map(|definition| place(definition)).collect();
        let start = State { place: place(reference), symbols: SymbolStack::default(), scopes: ScopeStack::default() };
        let complete = |visited: &[Visited]| (0..visited.len()).filter(|&at| visited[at].is_complete).collect();
        let mut visited = self.retrace(start, &wanted, Resolver::unshadowed);
        let mut ends: Vec<usize> = if wanted.is_empty() { self.dead_ends(&visited) } else { complete(&visited) };
        if ends.len() < wanted.len() {
            // On a cycle, a step can seem to shadow the very step that its result came by.
            visited = self.retrace(start, &wanted, |_, steps| steps.len());
            ends = complete(&visited);
        }
        let mut is_kept = vec![false; visited.len()];
        for &end in &ends {
            std::iter::successors(Some(end), |&at| visited[at].parent).for_each(|at| is_kept[at] = true);
        }
        let (mut waypoints, mut numbers) = (Vec::new(), vec![0; visited.len()]);
        for (at, Visited { state, parent, .. }) in visited.iter().enumerate().filter(|(at, _)| is_kept[*at]) {
            numbers[at] = waypoints.len();
            waypoints.push(Waypoint {
                parent: parent.map(|parent| numbers[parent]),
                file: state.place.graph.file,
                site: self.site(state.place),
                stack: self.stack_text(state.symbols),
                is_end: ends.contains(&at),
            });
        }
        waypoints
    }

    /// `taken` says how many of a state's steps to follow.
    fn retrace(
        &mut self,
        start: State,
        wanted: &FxHashSet<Place>,
        taken: fn(&mut Resolver, &[Step]) -> usize,
    ) -> Vec<Visited> {
        let budget = if wanted.is_empty() { MAX_FAILED_STATES } else { MAX_STEPS as usize };
        let mut visited = vec![Visited { state: start, parent: None, is_complete: false, is_stuck: false }];
        let (mut seen, mut visits) = (FxHashSet::from_iter([start]), FxHashMap::default());
        let (mut missing, mut steps) = (wanted.clone(), Vec::new());
        for at in 0..budget {
            let is_done = missing.is_empty() && !wanted.is_empty() || self.workspace.is_cancelled();
            let Some(current) = visited.get_mut(at).filter(|_| !is_done) else { break };
            if current.is_complete {
                continue;
            }
            steps.clear();
            steps_from(current.state, &mut self.workspace, &mut self.stitcher.stacks, &mut steps);
            steps.retain(|step| !step.is_conditional || self.stitcher.verdicts.admitted(step.to.place));
            let onward = self.stitcher.verdicts.onward(current.state.place);
            steps.extend(super::steps::steps_through(current.state, onward, &self.stitcher.stacks));
            current.is_stuck = steps.is_empty();
            for step in &steps[..taken(self, &steps)] {
                let is_useful = if step.is_complete {
                    missing.remove(&step.to.place)
                } else if wanted.is_empty() {
                    let count = visits.entry((step.to.place, self.top_symbol(step.to))).or_insert(0);
                    *count += 1;
                    *count <= MAX_VISITS && seen.insert(step.to)
                } else {
                    let reached = self.restitch(step.to);
                    reached.is_some_and(|ends| ends.iter().any(|(end, _)| missing.contains(end)))
                        && seen.insert(step.to)
                };
                if is_useful {
                    let (state, is_complete) = (step.to, step.is_complete);
                    visited.push(Visited { state, parent: Some(at), is_complete, is_stuck: false });
                }
            }
            // Each further state of a search that ran over the limit would run over it again.
            if at == 0 && self.restitch(start).is_none() {
                visited.truncate(1);
            }
        }
        visited
    }

    /// A state that needs a verdict lies on no path that stitching took.
    fn restitch(&mut self, state: State) -> Option<super::stitch::Places> {
        let ends = self.stitcher.stitch(state, &mut self.workspace);
        if std::mem::take(&mut self.stitcher.verdicts.needed).is_empty() { ends } else { Some(Default::default()) }
    }

    /// How many of `steps`, highest precedence first, stitching took.
    fn unshadowed(&mut self, steps: &[Step]) -> usize {
        let mut taken = 0;
        for rank in steps.chunk_by(|a, b| a.precedence == b.precedence) {
            taken += rank.len();
            let mut shadows =
                |&step: &Step| step.is_complete || self.restitch(step.to).is_none() || self.stitcher.shadows(step);
            if taken < steps.len() && rank.iter().any(&mut shadows) {
                break;
            }
        }
        taken
    }

    /// The stuck states with the least left to find, one for each thing sought in each file.
    fn dead_ends(&self, visited: &[Visited]) -> Vec<usize> {
        let mut stuck: Vec<usize> = (0..visited.len()).filter(|&at| visited[at].is_stuck).collect();
        stuck.sort_by_key(|&at| self.stitcher.stacks.depth(visited[at].state.symbols));
        let mut seen = FxHashSet::default();
        stuck.retain(|&at| seen.insert((visited[at].state.place.graph, self.top_symbol(visited[at].state))));
        stuck.truncate(MAX_DEAD_ENDS);
        // Every path went round in a circle.
        if stuck.is_empty() { vec![visited.len() - 1] } else { stuck }
    }

    fn top_symbol(&self, state: State) -> Option<Symbol> {
        self.stitcher.stacks.top(state.symbols).map(|top| top.symbol)
    }

    fn site(&mut self, Place { graph: id, node }: Place) -> Site {
        match (node, self.workspace.graph(id)) {
            (EXIT, _) => Site::Exit,
            (NodeId::ROOT, _) => Site::Entry,
            (_, Some(graph)) if graph.references().contains(&node.0) => {
                Site::Reference(Reference::new(id, &graph, node))
            }
            (_, Some(graph)) if graph.definitions().contains(&node.0) => {
                Site::Definition(Definition::new(id, &graph, node))
            }
            _ => Site::Scope,
        }
    }

    fn stack_text(&mut self, stack: SymbolStack) -> Vec<String> {
        let cells: Vec<Cell> = self.stitcher.stacks.cells(stack).take(MAX_SYMBOLS_SHOWN).collect();
        let is_cut = cells.last().is_some_and(|last| last.depth > 1);
        let text = |cell: &Cell| {
            let marker = LINK_MARKERS.into_iter().find(|marker| Symbol::of(marker) == cell.symbol);
            marker.map(String::from).or_else(|| {
                let graph = self.workspace.graph(cell.origin)?;
                Some(graph.text(graph.string(cell.symbol)?).into())
            })
        };
        cells.iter().map(text).chain(is_cut.then_some(None)).map(|text| text.unwrap_or("…".into())).collect()
    }
}
