//! Definitions that are one only if other files say so, as an import is only where what it imports exists.
//!
//! A search that meets one without a verdict stops. The language is asked, and the search starts over.

use rustc_hash::FxHashMap;

use super::stacks::Place;
use super::{Resolver, place};
use crate::graph::{Definition, Reference};
use crate::traits::Standing;

/// When less stack than the first is left, the second is added. A chain of imports nests one verdict in another.
const STACK: (usize, usize) = (256 << 10, 4 << 20);

#[derive(PartialEq)]
enum Verdict {
    Definition,
    Absent,
    Gateway(Box<[Place]>),
    /// Being worked out, and taken to be absent meanwhile. Whether any search has done so.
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
            Some(Verdict::Definition | Verdict::Gateway(_)) => return true,
            Some(Verdict::Absent) => {}
            Some(Verdict::Pending(is_assumed)) => *is_assumed = true,
            None => self.needed.push(place),
        }
        false
    }

    /// As [`Verdicts::admits`], for a search that has been made.
    pub fn admitted(&self, place: Place) -> bool {
        matches!(self.known.get(&place), Some(Verdict::Definition | Verdict::Gateway(_)))
    }

    /// The same, if there is a verdict.
    pub fn known_to_admit(&self, place: Place) -> Option<bool> {
        let verdict = self.known.get(&place).filter(|it| !matches!(it, Verdict::Pending(_)))?;
        Some(*verdict != Verdict::Absent)
    }

    /// Where a path goes on from the gateway at `place`.
    pub fn onward(&self, place: Place) -> &[Place] {
        if let Some(Verdict::Gateway(places)) = self.known.get(&place) { places } else { &[] }
    }

    pub fn forget(&mut self) {
        self.known.retain(|_, verdict| matches!(verdict, Verdict::Pending(_)));
    }
}

impl Resolver {
    /// Reaches the verdicts that the last search stopped for. False if there were none.
    pub(super) fn reach_verdicts(&mut self) -> bool {
        let needed = std::mem::take(&mut self.stitcher.verdicts.needed);
        needed.iter().for_each(|&place| self.reach_verdict(place));
        !needed.is_empty()
    }

    pub(super) fn is_definition(&mut self, definition: &Definition) -> bool {
        self.catch_up();
        self.reach_verdict(place(definition));
        self.stitcher.verdicts.known.get(&place(definition)) == Some(&Verdict::Definition)
    }

    fn reach_verdict(&mut self, at: Place) {
        if self.stitcher.verdicts.known.contains_key(&at) {
            return;
        }
        let language = self.workspace.language_of(at.graph.file).clone();
        let definition = self.workspace.graph(at.graph).map(|graph| Definition::new(at.graph, &graph, at.node));
        let first = self.stitcher.verdicts.recent.len();
        self.stitcher.verdicts.known.insert(at, Verdict::Pending(false));
        self.stitcher.verdicts.recent.push(at);
        let standing = definition.zip(language.conditions()).map(|(definition, conditions)| {
            stacker::maybe_grow(STACK.0, STACK.1, || self.by_graph(|this| conditions.standing(this, &definition)))
        });
        let verdict = match standing {
            Some(Standing::Definition) => Verdict::Definition,
            Some(Standing::Gateway(to)) if !to.is_empty() => Verdict::Gateway(to.iter().map(|it| place(it)).collect()),
            _ => Verdict::Absent,
        };
        let (Verdicts { known, recent, .. }, is_there) = (&mut self.stitcher.verdicts, verdict != Verdict::Absent);
        let was_misjudged = known.insert(at, verdict) == Some(Verdict::Pending(true)) && is_there;
        if was_misjudged {
            // What was there without it is there with it.
            for later in recent.drain(first + 1..) {
                if known.get(&later) == Some(&Verdict::Absent) {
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
