//! Definitions that are one only if other files say so, as an import is only where what it imports exists.
//!
//! A search that meets one without a verdict stops. The language is asked, and the search starts over.

use rustc_hash::FxHashMap;

use super::Resolver;
use super::stacks::Place;
use crate::graph::{Definition, Reference};

/// When less stack than the first is left, the second is added. A chain of imports nests one verdict in another.
const STACK: (usize, usize) = (256 << 10, 4 << 20);

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Holds,
    Fails,
    /// Being worked out, and taken to fail meanwhile. Whether any search has done so.
    Pending(bool),
}

#[derive(Default)]
pub(super) struct Verdicts {
    known: FxHashMap<Place, Verdict>,
    /// Those reached while another was pending, in order.
    recent: Vec<Place>,
    /// What the last search stopped at.
    pub needed: Vec<Place>,
}

impl Verdicts {
    /// Whether a search may go through the definition at `place`.
    pub fn admits(&mut self, place: Place) -> bool {
        match self.known.get_mut(&place) {
            Some(Verdict::Holds) => return true,
            Some(Verdict::Fails) => {}
            Some(Verdict::Pending(is_assumed)) => *is_assumed = true,
            None => self.needed.push(place),
        }
        false
    }

    pub fn holds(&self, place: Place) -> bool {
        self.known.get(&place) == Some(&Verdict::Holds)
    }

    pub fn forget(&mut self) {
        self.known.retain(|_, verdict| matches!(verdict, Verdict::Pending(_)));
    }
}

impl Resolver {
    /// Reaches the verdicts that the last search stopped for. False if there were none.
    pub(super) fn reach_verdicts(&mut self) -> bool {
        let needed = std::mem::take(&mut self.stitcher.verdicts.needed);
        needed.iter().for_each(|&place| _ = self.verdict(place));
        !needed.is_empty()
    }

    pub(super) fn verdict(&mut self, place: Place) -> bool {
        if self.stitcher.verdicts.known.contains_key(&place) {
            return self.stitcher.verdicts.admits(place);
        }
        let language = self.workspace.language_of(place.graph.file).clone();
        let definition = self.workspace.graph(place.graph).map(|it| Definition::new(place.graph, &it, place.node));
        let first = self.stitcher.verdicts.recent.len();
        self.stitcher.verdicts.known.insert(place, Verdict::Pending(false));
        self.stitcher.verdicts.recent.push(place);
        let holds = definition.zip(language.conditions()).is_some_and(|(definition, conditions)| {
            stacker::maybe_grow(STACK.0, STACK.1, || self.by_graph(|this| conditions.holds(this, &definition)))
        });
        let Verdicts { known, recent, .. } = &mut self.stitcher.verdicts;
        let before = known.insert(place, if holds { Verdict::Holds } else { Verdict::Fails });
        let was_misjudged = holds && before == Some(Verdict::Pending(true));
        if was_misjudged {
            // What held without it holds with it.
            for later in recent.drain(first + 1..) {
                if known.get(&later) == Some(&Verdict::Fails) {
                    known.remove(&later);
                }
            }
        }
        if first == 0 {
            recent.clear();
        }
        if was_misjudged {
            self.stitcher.start_afresh();
        }
        holds
    }

    /// Whether its language lets `reference` mean `bound`.
    pub(super) fn is_binding(&mut self, reference: &Reference, bound: &[Definition]) -> bool {
        let language = self.workspace.language_of(reference.file());
        if bound.is_empty() || !language.conditions().is_some_and(|it| it.is_conditional(reference)) {
            return true;
        }
        let language = language.clone();
        language.conditions().is_none_or(|conditions| self.by_graph(|this| conditions.binds(this, reference, bound)))
    }
}
