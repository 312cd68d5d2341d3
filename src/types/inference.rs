//! What unification has found out about the type parameters of one call or pattern.

use rustc_hash::FxHashSet;

use super::store::Ty;
use super::terms::Term;

#[derive(Clone)]
pub(crate) struct Slot {
    pub parameter: Term,
    /// The types that flow into it.
    pub lower: Vec<Ty>,
    /// The types that it flows into.
    pub upper: Vec<Ty>,
    /// How indirect these are. Only the most direct are kept.
    pub remoteness: u8,
    /// Once it is set, nothing more is noted.
    pub fixed: Option<Ty>,
}

#[derive(Clone, Default)]
pub(crate) struct Inference {
    pub slots: Vec<Slot>,
    /// Values flow from the target to the source here, as in a callback's parameters.
    pub is_reversed: bool,
    /// That of what is noted next.
    pub remoteness: u8,
    /// How often a parameter has been met.
    pub matches: usize,
    pub(super) seen: FxHashSet<(Ty, Ty, bool)>,
    /// The targets being unified, outermost first.
    pub(super) path: Vec<Ty>,
}

impl Inference {
    pub fn new(parameters: impl IntoIterator<Item = Term>) -> Inference {
        let slot = |parameter| Slot { parameter, lower: vec![], upper: vec![], remoteness: u8::MAX, fixed: None };
        Inference { slots: parameters.into_iter().map(slot).collect(), ..Inference::default() }
    }

    pub fn position(&self, parameter: Term) -> Option<usize> {
        self.slots.iter().position(|slot| slot.parameter == parameter)
    }

    pub fn note(&mut self, position: usize, candidate: Ty) {
        self.matches += 1;
        let slot = &mut self.slots[position];
        if self.remoteness < slot.remoteness {
            (slot.lower, slot.upper, slot.remoteness) = (Vec::new(), Vec::new(), self.remoteness);
        }
        let candidates = if self.is_reversed { &mut slot.upper } else { &mut slot.lower };
        if self.remoteness == slot.remoteness && !candidates.contains(&candidate) {
            candidates.push(candidate);
        }
    }
}
