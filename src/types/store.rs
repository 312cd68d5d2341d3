//! Types as operators applied to other types, and all else that evaluation interns.

use std::cell::RefCell;
use std::hash::Hash;

use smallvec::SmallVec;

use super::table::{Id, Table};
use super::terms::{Term, Terms};
use crate::graph::Identity;

#[derive(PartialEq, Eq)]
pub(crate) enum Type {}

pub(crate) type Ty = Id<Type>;

pub(crate) type Name = Id<str>;

/// The tokens that declare one thing.
pub(crate) type Entity = Id<[Identity]>;

/// Type parameters, each with what it stands for. The first entry for a parameter counts.
pub(crate) type Mapper = Id<[(Term, Ty)]>;

/// What a language builds its types from.
pub(crate) trait Operator: Copy + Eq + Hash {
    /// The declaration of the type parameter that this is.
    fn parameter(self) -> Option<Term>;

    /// What this names, if it is a type that can have supertypes.
    fn nominal(self) -> Option<Entity>;

    /// Whether it stands for a type argument that has not been inferred yet.
    fn is_hole(self) -> bool;
}

const HAS_PARAMETER: u8 = 1;
const HAS_HOLE: u8 = 2;

/// An operator with its operands.
type Application<O> = (O, SmallVec<[Ty; 3]>);

pub(crate) struct Store<O> {
    pub terms: Terms,
    pub names: Table<str>,
    pub entities: Table<[Identity]>,
    pub mappers: Table<[(Term, Ty)]>,
    types: Table<Application<O>>,
    /// For each type, what it holds at any depth.
    flags: RefCell<Vec<u8>>,
}

impl<O: Operator> Store<O> {
    pub fn new(terms: Terms) -> Self {
        let (names, entities, mappers, types, flags) = Default::default();
        Store { terms, names, entities, mappers, types, flags }
    }

    /// The type as it is given, with no simplifying.
    pub fn make(&self, operator: O, operands: &[Ty]) -> Ty {
        let index = self.types.intern((operator, SmallVec::from_slice(operands))).0;
        let mut flags = self.flags.borrow_mut();
        if index as usize == flags.len() {
            let own =
                HAS_PARAMETER * u8::from(operator.parameter().is_some()) + HAS_HOLE * u8::from(operator.is_hole());
            let all = operands.iter().fold(own, |all, operand| all | flags[operand.0 as usize]);
            flags.push(all);
        }
        Ty::nth(index)
    }

    pub fn peek(&self, ty: Ty) -> (O, &[Ty]) {
        let (operator, operands) = self.types.get(Id::nth(ty.0));
        (*operator, operands)
    }

    pub fn has_parameter(&self, ty: Ty) -> bool {
        self.flags.borrow()[ty.0 as usize] & HAS_PARAMETER != 0
    }

    pub fn has_hole(&self, ty: Ty) -> bool {
        self.flags.borrow()[ty.0 as usize] & HAS_HOLE != 0
    }

    /// The type parameters that occur in `ty`.
    pub fn parameters_in(&self, ty: Ty) -> Vec<Term> {
        let (mut pending, mut seen, mut found) = (vec![ty], rustc_hash::FxHashSet::default(), Vec::new());
        while let Some(ty) = pending.pop() {
            let (operator, operands) = self.peek(ty);
            found.extend(operator.parameter());
            pending.extend(operands.iter().filter(|&&operand| self.has_parameter(operand) && seen.insert(operand)));
        }
        found
    }

    /// Roughly the memory that it takes.
    pub fn bytes(&self) -> usize {
        self.terms.bytes() + 100 * (self.types.len() + self.mappers.len() + self.names.len())
    }
}
