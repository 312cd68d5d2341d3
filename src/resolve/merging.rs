//! The definitions that `stack-graphs` finds beyond what precedence allows, since it merges paths first.
//!
//! Of the paths that reach a state it keeps the shortest, and only then asks which shadow which. So an
//! edge hides nothing if all that it leads to is nearer by another way. Rules are tested against that.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::stacks::{Place, ScopeStack};
use super::steps::{EXIT, State, Step, steps_from};
use super::stitch::{MAX_STEPS, Places, Stitcher};
use crate::workspace::Workspace;

/// A stack is taken to grow without end only from this depth on.
const DEEP: u32 = 8;

/// The references, definitions and roots passed, and then the partial paths.
type Length = (u32, u32);

struct Kept {
    state: State,
    parent: Option<usize>,
    length: Length,
    /// A kept path through it is complete.
    has_result: bool,
}

struct Search<'a> {
    stitcher: &'a mut Stitcher,
    workspace: &'a mut Workspace,
    kept: Vec<Kept>,
    /// Steps with the path that they extend. The queue holds their indices.
    offered: Vec<(usize, Step)>,
    queue: BinaryHeap<Reverse<(Length, usize)>>,
    /// The steps of lower precedence, which wait until it is known whether the higher ones give anything.
    waiting: Vec<(usize, Vec<Step>)>,
    /// The count of stitched paths at which it gives up.
    limit: u64,
}

impl Stitcher {
    /// `None` if the search was cut short.
    pub(super) fn stitch_merging(&mut self, start: State, workspace: &mut Workspace) -> Option<Places> {
        let mut found = self.stitch(start, workspace)?;
        if !self.has_shadowed(start) {
            return Some(found);
        }
        let (kept, (offered, queue, waiting)) =
            (vec![Kept { state: start, parent: None, length: (0, 0), has_result: false }], Default::default());
        let (mut search, mut seen) = (
            Search {
                limit: workspace.stats.paths_stitched + MAX_STEPS,
                stitcher: self,
                workspace,
                kept,
                offered,
                queue,
                waiting,
            },
            FxHashSet::from_iter([start]),
        );
        search.expand(0)?;
        loop {
            while let Some(Reverse((length, index))) = search.queue.pop() {
                let (parent, step) = search.offered[index];
                if !seen.insert(step.to) {
                    continue;
                }
                search.kept.push(Kept { state: step.to, parent: Some(parent), length, has_result: false });
                match step.is_complete {
                    true => found.push(search.complete()),
                    false => search.expand(search.kept.len() - 1)?,
                }
            }
            // The latest first, since what it gives counts for the choices before it.
            let Some((path, steps)) = search.waiting.pop() else { break };
            if !search.kept[path].has_result {
                search.offer(path, steps)?;
            }
        }
        found.sort_unstable();
        found.dedup();
        Some(found)
    }
}

impl Search<'_> {
    fn expand(&mut self, path: usize) -> Option<()> {
        let mut steps = Vec::new();
        if !self.grows_without_end(path) {
            steps_from(self.kept[path].state, self.workspace, &mut self.stitcher.stacks, &mut steps);
        }
        self.workspace.stats.paths_stitched += steps.len() as u64;
        self.offer(path, steps).filter(|()| self.workspace.stats.paths_stitched < self.limit)
    }

    /// Queues the steps of the highest precedence that leads anywhere.
    fn offer(&mut self, path: usize, mut steps: Vec<Step>) -> Option<()> {
        let (first, (stops, paths)) = (self.offered.len(), self.kept[path].length);
        while self.offered.len() == first && !steps.is_empty() {
            let lower = steps.split_off(steps.partition_point(|step| step.precedence == steps[0].precedence));
            for step in std::mem::replace(&mut steps, lower) {
                if step.is_complete || !self.stitcher.stitch(step.to, self.workspace)?.is_empty() {
                    let length = (stops + u32::from(self.is_stop(self.kept[path].state)), paths + 1);
                    self.queue.push(Reverse((length, self.offered.len())));
                    self.offered.push((path, step));
                }
            }
        }
        self.waiting.extend((!steps.is_empty()).then_some((path, steps)));
        Some(())
    }

    fn complete(&mut self) -> (Place, ScopeStack) {
        let (end, mut next) = (self.kept[self.kept.len() - 1].state, Some(self.kept.len() - 1));
        while let Some(path) = next.filter(|&path| !self.kept[path].has_result) {
            (self.kept[path].has_result, next) = (true, self.kept[path].parent);
        }
        (end.place, end.scopes)
    }

    /// Whether the partial paths of `stack-graphs` end there.
    fn is_stop(&mut self, State { place, .. }: State) -> bool {
        let is_token = |graph: &crate::graph::FileGraph| {
            (graph.references().start..graph.definitions().end).contains(&place.node.0)
        };
        place.node == EXIT || self.workspace.graph(place.graph).is_some_and(|graph| is_token(&graph))
    }

    fn grows_without_end(&self, path: usize) -> bool {
        let (stacks, now) = (&self.stitcher.stacks, self.kept[path].state);
        let top = |state: State| stacks.top(state.symbols).map(|top| top.symbol);
        let is_shallower = |then: State| {
            then.place == now.place && top(then) == top(now) && stacks.depth(then.symbols) < stacks.depth(now.symbols)
        };
        let mut before = std::iter::successors(self.kept[path].parent, |&it| self.kept[it].parent);
        stacks.depth(now.symbols) >= DEEP && before.any(|it| is_shallower(self.kept[it].state))
    }
}
