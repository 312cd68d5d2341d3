//! Forward stitching: a depth-first search over states, with every outcome cached.
//!
//! A state on a cycle has no outcome of its own until the search has left the cycle, so such
//! states are marked as in Tarjan's algorithm, and only the cycle's entry is cached.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::conditions::Verdicts;
use super::fans::Fans;
use super::stacks::{Place, ScopeStack, Stacks};
use super::steps::{State, Step, UNBOUND, plain, steps_from, steps_through};
use crate::graph::Symbol;
use crate::workspace::{FileMask, Workspace};

/// The most partial paths that one reference may follow.
pub(super) const MAX_STEPS: u64 = 500_000;

/// A stack this deep comes from a long chain of calls or members.
const DEEP_STACK: u32 = 48;
/// The cache starts afresh at this size, since its stacks only grow.
const MAX_CACHED: usize = 100_000;

/// Definitions, each with the scopes that a path may go on with.
pub(super) type Places = SmallVec<[(Place, ScopeStack); 1]>;

#[derive(Clone)]
struct Outcome {
    definitions: Places,
    /// The depth of the lowest symbol of the state's stack that a definition bound.
    bound: u32,
    touched: FileMask,
    /// Some step on the way was passed over for one of higher precedence.
    has_shadowed: bool,
}

enum Entry {
    Done(Outcome),
    /// In progress or on an open cycle, with what is known so far and the earliest frame it waits for.
    Open(Option<Outcome>, u32),
}

/// A node with the symbol on top of the stack.
type Visit = (Place, Option<Symbol>);

struct Frame {
    state: State,
    /// The step that led here.
    entered_by: Option<Step>,
    first_step: usize,
    next_step: usize,
    outcome: Outcome,
    number: u32,
    waits_for: u32,
    first_open: usize,
    earlier_visit: Option<usize>,
}

#[derive(Default)]
pub(super) struct Stitcher {
    pub stacks: Stacks,
    pub verdicts: Verdicts,
    fans: Fans,
    cache: FxHashMap<State, Entry>,
    frames: Vec<Frame>,
    steps: Vec<Step>,
    open: Vec<State>,
    /// The latest frame of each visit on the current path.
    visits: FxHashMap<Visit, usize>,
    entered: u32,
}

impl Stitcher {
    /// Drops the outcomes that depend on `changed`. Stacks made before this call are void.
    pub fn prepare(&mut self, changed: FileMask) {
        if changed != FileMask::default() {
            self.verdicts.forget();
            self.fans = Fans::default();
        }
        if changed == FileMask::ALL && !self.cache.is_empty() || self.cache.len().max(self.stacks.len()) > MAX_CACHED {
            let fans = std::mem::take(&mut self.fans);
            self.start_afresh();
            self.fans = fans;
        } else if changed != FileMask::default() {
            self.cache.retain(|_, entry| matches!(entry, Entry::Done(outcome) if outcome.touched.0 & changed.0 == 0));
        }
    }

    /// Stacks made before this call are void.
    pub fn start_afresh(&mut self) {
        // Growing the table again would hold it twice for a moment.
        let (verdicts, mut cache) = (std::mem::take(&mut self.verdicts), std::mem::take(&mut self.cache));
        cache.clear();
        *self = Stitcher { verdicts, cache, ..Stitcher::default() };
    }

    /// The first definitions that `start` reaches with an empty stack. `None` if the search was cut short,
    /// or needs a verdict first.
    pub fn stitch(&mut self, start: State, workspace: &mut Workspace) -> Option<Places> {
        if let Some(Entry::Done(outcome)) = self.cache.get(&start) {
            workspace.stats.cache_hits += 1;
            return Some(outcome.definitions.clone());
        }
        self.entered = 0;
        self.enter(start, None, workspace);
        for count in 0..2 * MAX_STEPS {
            if count % 4096 == 4095 && workspace.is_cancelled() || !self.verdicts.needed.is_empty() {
                break;
            }
            match self.next_step() {
                Some(step) => self.take(step, workspace),
                None if let Some(outcome) = self.leave() => return Some(outcome.definitions),
                None => {}
            }
        }
        for state in self.frames.drain(..).map(|frame| frame.state).chain(self.open.drain(..)) {
            self.cache.remove(&state);
        }
        self.steps.clear();
        self.visits.clear();
        None
    }

    /// For a state that has just been stitched.
    pub fn has_shadowed(&self, state: State) -> bool {
        matches!(self.cache.get(&state), Some(Entry::Done(outcome)) if outcome.has_shadowed)
    }

    /// Whether `step`, once stitched, hides the steps of lower precedence.
    pub fn shadows(&self, step: Step) -> bool {
        let hides = |outcome: &Outcome| !outcome.definitions.is_empty() || outcome.bound <= step.kept;
        step.is_complete
            || step.bound != UNBOUND
            || matches!(self.cache.get(&step.to), Some(Entry::Done(outcome)) if hides(outcome))
    }

    /// The current frame's next step, unless those of higher precedence have shadowed it.
    fn next_step(&mut self) -> Option<Step> {
        let frame = self.frames.last_mut()?;
        let step = *self.steps.get(frame.next_step)?;
        let is_lower =
            frame.next_step > frame.first_step && self.steps[frame.next_step - 1].precedence > step.precedence;
        if is_lower && (frame.outcome.bound != UNBOUND || !frame.outcome.definitions.is_empty()) {
            frame.outcome.has_shadowed = true;
            return None;
        }
        frame.next_step += 1;
        Some(step)
    }

    fn take(&mut self, step: Step, workspace: &mut Workspace) {
        workspace.stats.paths_stitched += 1;
        let diverges_from = if step.is_complete { None } else { self.divergence(step) };
        let Some(frame) = self.frames.last_mut() else { return };
        if step.is_conditional {
            frame.outcome.touched = FileMask::ALL;
            if !self.verdicts.admits(step.to.place) {
                // Those of the same rank are needed as well, and asking for all at once spares starting over for each.
                let peers = self.steps[frame.next_step..].iter().take_while(|it| it.precedence == step.precedence);
                if !self.verdicts.needed.is_empty() {
                    peers.filter(|it| it.is_conditional).for_each(|it| _ = self.verdicts.admits(it.to.place));
                }
                return;
            }
        }
        frame.outcome.bound = frame.outcome.bound.min(step.bound);
        if step.is_complete {
            return frame.outcome.definitions.push((step.to.place, step.to.scopes));
        }
        match (self.cache.get(&step.to), diverges_from) {
            (_, Some(number)) => frame.waits_for = frame.waits_for.min(number),
            (Some(Entry::Done(outcome)), _) => {
                workspace.stats.cache_hits += 1;
                frame.outcome.absorb(outcome, step);
            }
            (Some(Entry::Open(outcome, number)), _) => {
                outcome.iter().for_each(|outcome| frame.outcome.absorb(outcome, step));
                frame.waits_for = frame.waits_for.min(*number);
            }
            (None, _) => self.enter(step.to, Some(step), workspace),
        }
    }

    /// The number of the frame since which the path has only piled symbols under the same top, as
    /// `x = x.next` does. It could do so for ever.
    fn divergence(&self, step: Step) -> Option<u32> {
        let index = *self.visits.get(&self.visit(step.to))?;
        let (before, now) = (self.frames[index].state.symbols, step.to.symbols);
        if self.stacks.depth(now) <= self.stacks.depth(before) {
            return None;
        }
        let steps_since = self.frames[index + 1..].iter().filter_map(|frame| frame.entered_by);
        let kept = steps_since.fold(step.kept, |kept, step| kept.min(step.kept));
        let read = self.stacks.depth(before).saturating_sub(kept) as usize;
        let repeats =
            self.stacks.cells(before).zip(self.stacks.cells(now)).take(read).all(|(a, b)| a.symbol == b.symbol);
        repeats.then_some(self.frames[index].number)
    }

    fn enter(&mut self, state: State, entered_by: Option<Step>, workspace: &mut Workspace) {
        let (first_step, number) = (self.steps.len(), self.entered);
        let touched = match self.fans.steps(state, workspace, (&mut self.stacks, &self.verdicts), &mut self.steps) {
            true => FileMask::ALL,
            false if let Some(touched) = self.leap(state, workspace) => touched,
            false => steps_from(state, workspace, &mut self.stacks, &mut self.steps),
        };
        if entered_by.is_none_or(|step| step.is_conditional) {
            self.steps.extend(steps_through(state, self.verdicts.onward(state.place), &self.stacks));
        }
        self.entered += 1;
        self.cache.insert(state, Entry::Open(None, number));
        self.frames.push(Frame {
            state,
            entered_by,
            first_step,
            next_step: first_step,
            outcome: Outcome { definitions: Places::new(), bound: UNBOUND, touched, has_shadowed: false },
            number,
            waits_for: number,
            first_open: self.open.len(),
            earlier_visit: self.visits.insert(self.visit(state), self.frames.len()),
        });
    }

    /// Deep in a chain, steps from a reference that is resolved already straight to its definitions. Else each link
    /// would walk back to the chain's start, under a stack that no other shares.
    fn leap(&mut self, state: State, workspace: &mut Workspace) -> Option<FileMask> {
        let depth = Some(self.stacks.depth(state.symbols)).filter(|&depth| depth > DEEP_STACK)?;
        let graph = workspace.graph(state.place.graph).filter(|it| !it.is_stock())?;
        graph.sought_by(state.place.node).filter(|_| state.scopes == ScopeStack::default())?;
        let Entry::Done(known) = self.cache.get(&State { symbols: Default::default(), ..state })? else { return None };
        self.steps.extend(known.definitions.iter().map(|&(place, _)| plain(State { place, ..state }, depth)));
        (!known.definitions.is_empty()).then_some(known.touched)
    }

    /// Closes the current frame, and returns its outcome if it was the first.
    fn leave(&mut self) -> Option<Outcome> {
        let mut frame = self.frames.pop()?;
        self.steps.truncate(frame.first_step);
        match frame.earlier_visit {
            Some(index) => self.visits.insert(self.visit(frame.state), index),
            None => self.visits.remove(&self.visit(frame.state)),
        };
        frame.outcome.definitions.sort_unstable();
        frame.outcome.definitions.dedup();
        if frame.waits_for < frame.number {
            self.cache.insert(frame.state, Entry::Open(Some(frame.outcome.clone()), frame.waits_for));
            self.open.push(frame.state);
        } else {
            for state in self.open.drain(frame.first_open..) {
                self.cache.remove(&state);
            }
            self.cache.insert(frame.state, Entry::Done(frame.outcome.clone()));
        }
        let (Some(parent), Some(step)) = (self.frames.last_mut(), frame.entered_by) else { return Some(frame.outcome) };
        parent.outcome.absorb(&frame.outcome, step);
        parent.waits_for = parent.waits_for.min(frame.waits_for);
        None
    }

    fn visit(&self, state: State) -> Visit {
        (state.place, self.stacks.top(state.symbols).map(|top| top.symbol))
    }
}

impl Outcome {
    /// Adds the outcome of the state that `step` leads to.
    fn absorb(&mut self, next: &Outcome, step: Step) {
        self.definitions.extend_from_slice(&next.definitions);
        self.touched.0 |= next.touched.0;
        self.has_shadowed |= next.has_shadowed;
        if next.bound <= step.kept {
            self.bound = self.bound.min(next.bound);
        }
    }
}
