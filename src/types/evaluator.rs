//! Substitution, unification and the lookup of members, over any language's operators.

use std::hash::Hash;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::inference::Inference;
use super::memo::{Memo, Packed, Start};
use super::store::{Entity, Mapper, Operator, Store, Ty};

/// How far unification goes into a type, and how often into one operator, which a recursive type repeats.
const MAX_NESTING: usize = 24;
const MAX_REPEATS: usize = 3;

const MAX_SUPERTYPES: usize = 256;

/// When less stack than the first is left, the second is added.
const STACK: (usize, usize) = (256 << 10, 4 << 20);

pub(crate) trait Evaluator<'a>: Sized {
    type Operator: Operator + 'a;
    /// What the memo is asked.
    type Question: Copy + Eq + Hash + From<(Ty, Mapper)>;

    /// The type of what could not be worked out.
    const UNKNOWN: Ty;

    /// Whether a type with holes in it still tells what a parameter is.
    const INFERS_FROM_HOLES: bool = false;

    fn store(&self) -> &'a Store<Self::Operator>;

    fn memo(&mut self) -> &mut Memo<Self::Question>;

    /// `operator` applied to `operands`, and simplified as far as they allow.
    fn apply(&mut self, operator: Self::Operator, operands: &[Ty]) -> Ty;

    /// `ty`, or what it stands for if it is an alias.
    fn force(&mut self, ty: Ty) -> Ty;

    /// The direct supertypes of a nominal type, in the order in which they give members.
    fn supertypes(&mut self, ty: Ty) -> &'a [Ty];

    /// Unifies two types that the shared rules do not relate. Neither is an alias.
    fn unify_unlike(&mut self, inference: &mut Inference, source: Ty, target: Ty);

    /// Whether two applications of `operator` unify operand by operand.
    fn is_congruent(operator: Self::Operator) -> bool;

    /// The answer to `question`, which `work` gives once. It is `fallback` in a cycle and past the budget.
    fn remember<T: Packed>(&mut self, question: Self::Question, fallback: T, work: impl FnOnce(&mut Self) -> T) -> T {
        match self.memo().start(question) {
            Start::Known(answer) => T::unpack(answer),
            Start::Cut => fallback,
            Start::Run => {
                let answer = self.with_stack(work);
                if self.store().terms.is_wanting() {
                    self.memo().exhaust();
                }
                self.memo().finish(question, answer.pack());
                answer
            }
        }
    }

    /// Runs `work` with stack to spare, since users' code decides how deep evaluation goes.
    fn with_stack<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        stacker::maybe_grow(STACK.0, STACK.1, || work(self))
    }

    fn view(&mut self, ty: Ty) -> (Self::Operator, &'a [Ty]) {
        let ty = self.force(ty);
        self.store().peek(ty)
    }

    fn substitute(&mut self, ty: Ty, mapper: Mapper) -> Ty {
        let store = self.store();
        let ((operator, operands), pairs) = (store.peek(ty), store.mappers.get(mapper));
        if pairs.is_empty() || !store.has_parameter(ty) {
            return ty;
        }
        if let Some(parameter) = operator.parameter() {
            return pairs.iter().find(|(own, _)| *own == parameter).map_or(ty, |&(_, argument)| argument);
        }
        self.remember((ty, mapper).into(), Self::UNKNOWN, |this| {
            let new: SmallVec<[Ty; 4]> = operands.iter().map(|&operand| this.substitute(operand, mapper)).collect();
            if *new == *operands { ty } else { this.apply(operator, &new) }
        })
    }

    /// The first thing that `find` gives for `ty` or for a supertype of it, depth first.
    fn find_inherited<T>(&mut self, ty: Ty, mut find: impl FnMut(&mut Self, Ty) -> Option<T>) -> Option<T> {
        let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            // To go on as if there were no more would rule out the members of the rest.
            if seen.len() >= MAX_SUPERTYPES {
                self.memo().exhaust();
                break;
            }
            let ty = self.force(ty);
            if !seen.insert(ty) {
                continue;
            }
            if let Some(found) = find(self, ty) {
                return Some(found);
            }
            pending.extend(self.supertypes(ty).iter().rev());
        }
        None
    }

    /// The type arguments with which `ty` is, or inherits from, `entity`.
    fn as_instance_of(&mut self, ty: Ty, entity: Entity) -> Option<&'a [Ty]> {
        let store = self.store();
        // Files can see different parts of a declaration that is spread over several.
        let first = |entity: Entity| store.entities.get(entity).first();
        self.find_inherited(ty, |_, ty| {
            let (operator, arguments) = store.peek(ty);
            (first(operator.nominal()?) == first(entity)).then_some(arguments)
        })
    }

    /// Notes in `inference` what its parameters must be for a value of `source` to be one of `target`.
    fn unify(&mut self, inference: &mut Inference, source: Ty, target: Ty) {
        let store = self.store();
        if !store.has_parameter(target) || !self.memo().spend() {
            return;
        }
        let ((operator, wanted), (given_operator, given)) = (store.peek(target), store.peek(source));
        if let Some(position) = operator.parameter().and_then(|parameter| inference.position(parameter)) {
            if !store.has_hole(source) || Self::INFERS_FROM_HOLES && !given_operator.is_hole() {
                inference.note(position, source);
            }
            return;
        }
        let is_alike = given_operator == operator && given.len() == wanted.len() && Self::is_congruent(operator);
        if is_alike {
            return self.with_stack(|this| given.iter().zip(wanted).for_each(|(&a, &b)| this.unify(inference, a, b)));
        }
        let repeats = inference.path.iter().filter(|&&outer| store.peek(outer).0 == operator).count();
        let limit = if Self::is_congruent(operator) { MAX_REPEATS } else { MAX_NESTING / 3 };
        let is_deep = inference.path.len() >= MAX_NESTING || repeats >= limit;
        if is_deep || !inference.seen.insert((source, target, inference.is_reversed)) {
            return;
        }
        inference.path.push(target);
        self.with_stack(|this| match (this.force(source), this.force(target)) {
            (a, b) if (a, b) != (source, target) => this.unify(inference, a, b),
            _ => match operator.nominal().and_then(|entity| this.as_instance_of(source, entity)) {
                Some(given) => given.iter().zip(wanted).for_each(|(&a, &b)| this.unify(inference, a, b)),
                None => this.unify_unlike(inference, source, target),
            },
        });
        inference.path.pop();
        if inference.path.is_empty() {
            inference.seen.clear();
        }
    }
}
