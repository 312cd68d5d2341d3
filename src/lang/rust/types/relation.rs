//! Comparing two types, and inferring type parameters from values and from bounds.

use super::calls::Argument;
use super::declarations::predicates;
use super::model::{Checker, FOREIGN, HOLE, NEVER, Op, UNKNOWN};
use super::traits::is_marker;
use crate::graph::Node;
use crate::lang::rust::syntax::nodes;
use crate::types::{Evaluator, Inference, Mapper, Ty};

fn subject_name(subject: Node<'_>) -> &str {
    if subject.kind() == "type_parameter" { nodes::name_of(subject) } else { subject.text() }
}

impl<'a> Checker<'a> {
    /// The same two types or traits, with as many operands each.
    pub fn aligned(&mut self, a: Ty, b: Ty) -> (Ty, Ty) {
        let ((first, left), (second, right)) = (self.peek(a), self.peek(b));
        let has_binding = || left.iter().chain(right).any(|&it| matches!(self.peek(it).0, Op::Binding(_)));
        let differs = first == second
            && matches!(first, Op::Adt(..) | Op::Trait(..))
            && (left.len() != right.len() || has_binding());
        if differs { (self.complete(a), self.complete(b)) } else { (a, b) }
    }

    /// Whether they can be the same type.
    pub fn are_compatible(&mut self, a: Ty, b: Ty) -> bool {
        if a == b || self.is_unknown(a) || self.is_unknown(b) || !self.memo.spend() {
            return true;
        }
        let (a, b) = self.aligned(a, b);
        let is_own = |this: &Self, ty: Ty| this.home(ty).is_some_and(|file| this.bindings.in_project(file));
        self.with_stack(|this| match (this.peek(a), this.peek(b)) {
            ((Op::Either, all), _) => all.iter().any(|&one| this.are_compatible(one, b)),
            (_, (Op::Either, all)) => all.iter().any(|&one| this.are_compatible(a, one)),
            ((Op::Foreign, _), (other, _)) | ((other, _), (Op::Foreign, _)) => {
                matches!(other, Op::Foreign | Op::Adt(..)) && !is_own(this, a) && !is_own(this, b)
                    || a == FOREIGN && !is_own(this, b)
                    || b == FOREIGN && !is_own(this, a)
            }
            ((Op::Integer, _), (Op::Primitive(name), _)) | ((Op::Primitive(name), _), (Op::Integer, _)) => {
                this.text(name).starts_with(['i', 'u'])
            }
            ((Op::Bounded, left), (Op::Bounded, right)) => {
                left.first().map(|&it| this.peek(it).0) == right.first().map(|&it| this.peek(it).0)
            }
            ((Op::Bounded, &[first, ..]), (op @ Op::Trait(..), _))
            | ((op @ Op::Trait(..), _), (Op::Bounded, &[first, ..])) => this.peek(first).0 == op,
            ((Op::Projection(first), _), (Op::Projection(second), _)) => first == second,
            ((Op::Function, _), (Op::Item(..) | Op::Closure(..), _))
            | ((Op::Item(..) | Op::Closure(..), _), (Op::Function, _)) => true,
            ((first, left), (second, right)) => {
                first == second
                    && left.len() == right.len()
                    && left.iter().zip(right).all(|(&a, &b)| this.are_compatible(a, b))
            }
        })
    }

    /// `a`, with what `b` knows of the parts that `a` does not.
    pub fn merge(&self, a: Ty, b: Ty) -> Ty {
        let ((first, left), (second, right)) = (self.peek(a), self.peek(b));
        let rank = |op: Op, ty: Ty| match op {
            Op::Hole => 0,
            Op::Never => 1,
            Op::Unknown => 2,
            Op::Integer => 4,
            _ if ty == FOREIGN => 3,
            _ => 5,
        };
        if a == b || first != second {
            return if rank(second, b) > rank(first, a) { b } else { a };
        }
        let merged = |at: usize| {
            right
                .get(at)
                .map_or(left[at], |&other| stacker::maybe_grow(64 << 10, 1 << 20, || self.merge(left[at], other)))
        };
        if first == Op::Either { a } else { self.make(first, &(0..left.len()).map(merged).collect::<Vec<_>>()) }
    }

    /// Whether more could be learnt about it.
    pub fn is_partial(&self, ty: Ty) -> bool {
        matches!(ty, UNKNOWN | NEVER | FOREIGN) || self.store().has_hole(ty)
    }

    pub fn solution(&self, inference: &Inference) -> Mapper {
        let value = |lower: &[Ty]| lower.iter().fold(HOLE, |known, &next| self.merge(known, next));
        self.mapper(inference.slots.iter().map(|slot| (slot.parameter, value(&slot.lower))).collect())
    }

    /// Whether `ty` has a parameter that `inference` has yet to work out.
    pub fn is_unsolved(&self, inference: &Inference, ty: Ty) -> bool {
        let solved = self.pairs(self.solution(inference));
        self.store()
            .parameters_in(ty)
            .iter()
            .any(|term| solved.iter().any(|&(own, value)| own == *term && self.store().has_hole(value)))
    }

    /// Infers what the bounds of `items` say of the parameters that are still open.
    pub fn solve(&mut self, inference: &mut Inference, items: &[Node<'a>], outer: Mapper) {
        for _ in 0..3 {
            let before = self.solution(inference);
            let open: Vec<&str> = self
                .pairs(before)
                .iter()
                .filter(|(_, value)| self.store().has_hole(*value))
                .map(|&(term, _)| nodes::name_of(self.node(term)))
                .collect();
            let is_telling = |&(_, bound): &(Node<'a>, Node<'a>)| {
                !is_marker(bound)
                    && bound.descendants().any(|it| it.kind() == "type_identifier" && open.contains(&it.text()))
            };
            for (subject, bound) in items.iter().flat_map(|&item| predicates(item)).filter(is_telling) {
                let (subject, bound) = (self.subject(subject), self.lower_for(bound, outer));
                let subject = self.substitute(subject, self.chain(self.solution(inference), outer));
                if subject != HOLE {
                    self.unify_bound(inference, subject, bound, outer);
                }
            }
            // `Vec<_>: FromIterator<T>` says what the vector holds.
            for (subject, bound) in items
                .iter()
                .flat_map(|&item| predicates(item))
                .filter(|(subject, bound)| bound.kind() == "generic_type" && open.contains(&subject_name(*subject)))
            {
                let (parameter, known) = (self.subject(subject), self.chain(self.solution(inference), outer));
                let partial = self.substitute(parameter, known);
                if matches!(self.peek(partial).0, Op::Adt(..)) && self.store().has_hole(partial) {
                    let bound = self.lower_in(bound, known);
                    let completed = if let [only] = self.select(self.with_subject(bound, partial)) {
                        self.node(only.item).field("type").map(|it| self.lower_in(it, only.mapper))
                    } else {
                        None
                    };
                    completed.into_iter().for_each(|ty| self.unify(inference, ty, parameter));
                }
            }
            if self.solution(inference) == before {
                return;
            }
        }
    }

    /// Infers the parameters in `bound`, which `subject` meets.
    pub fn unify_bound(&mut self, inference: &mut Inference, subject: Ty, bound: Ty, outer: Mapper) {
        let known = self.chain(self.solution(inference), outer);
        match self.peek(bound) {
            _ if !self.is_unsolved(inference, bound) => {}
            (Op::Function, &[result, ref parameters @ ..]) => {
                for (position, &parameter) in parameters.iter().enumerate() {
                    if self.is_unsolved(inference, parameter) {
                        let declared = self.declared_parameter(subject, position);
                        self.unify(inference, declared, parameter);
                    }
                }
                if self.is_unsolved(inference, result) {
                    let arguments: Vec<Argument<'a>> =
                        parameters.iter().map(|&it| Argument::Type(self.substitute(it, known))).collect();
                    let returned = self.returned(subject, &arguments);
                    self.unify(inference, returned, result);
                }
            }
            (op @ Op::Trait(..), [_, operands @ ..]) => {
                let (bindings, arguments): (Vec<Ty>, Vec<Ty>) =
                    operands.iter().partition(|&&it| matches!(self.peek(it).0, Op::Binding(_)));
                let given: Vec<Ty> =
                    std::iter::once(subject).chain(arguments.iter().map(|&it| self.substitute(it, known))).collect();
                let implemented = self.make(op, &given);
                if arguments.iter().any(|&it| self.is_unsolved(inference, it)) {
                    let actual = self.only_implementation(implemented).map_or(&[][..], |it| self.peek(it).1);
                    actual
                        .iter()
                        .skip(1)
                        .zip(&arguments)
                        .for_each(|(&source, &target)| self.unify(inference, source, target));
                }
                for binding in bindings {
                    if let (Op::Binding(name), &[target]) = self.peek(binding)
                        && self.is_unsolved(inference, target)
                    {
                        let declaring = self.declaring_trait(&[implemented], self.text(name));
                        let source = declaring.map_or(UNKNOWN, |it| self.project(it, name));
                        self.unify(inference, source, target);
                    }
                }
            }
            _ => {}
        }
    }

    /// The trait `implemented` with the arguments that its one bound or `impl` gives it.
    pub fn only_implementation(&mut self, implemented: Ty) -> Option<Ty> {
        let subject = self.operand(implemented, 0);
        let declared = self.bounds(subject);
        self.bound_for(declared, implemented).or_else(|| {
            let [only] = self.select(implemented) else { return None };
            let named = self.lower_in(self.node(only.item).field("trait")?, only.mapper);
            Some(self.complete(self.with_subject(named, subject)))
        })
    }

    /// Unifies two types that differ at the top, since a value of `source` may be coerced to `target`.
    pub fn unify_coerced(&mut self, inference: &mut Inference, source: Ty, target: Ty) {
        match (self.peek(source), self.peek(target)) {
            ((first @ (Op::Adt(..) | Op::Trait(..)), _), (second, _)) if first == second => {
                let (source, target) = self.aligned(source, target);
                self.peek(source).1.iter().zip(self.peek(target).1).for_each(|(&a, &b)| self.unify(inference, a, b));
            }
            ((Op::Hole | Op::Never, _), _) | (_, (Op::Projection(_), _)) => {}
            ((Op::Unknown | Op::Foreign, _), _) => {
                let known = self.missing_member(source);
                let positions: Vec<usize> =
                    self.store().parameters_in(target).into_iter().filter_map(|it| inference.position(it)).collect();
                positions.into_iter().for_each(|position| inference.note(position, known));
            }
            ((Op::Either, all), _) => all.iter().for_each(|&one| self.unify(inference, one, target)),
            ((op, _), (Op::Either, all)) => {
                let alike: Vec<Ty> = all.iter().copied().filter(|&one| self.peek(one).0 == op).collect();
                if alike.is_empty() { all } else { &alike }.iter().for_each(|&one| self.unify(inference, source, one));
            }
            (_, (Op::Bounded, bounds)) => {
                bounds.iter().for_each(|&bound| self.unify_bound(inference, source, bound, super::model::EMPTY))
            }
            (_, (Op::Function, _)) => self.unify_bound(inference, source, target, super::model::EMPTY),
            ((Op::Reference(_) | Op::Pointer(_), &[given]), (Op::Reference(_) | Op::Pointer(_), &[wanted])) => {
                self.unify(inference, given, wanted)
            }
            ((Op::Array, &[given]), (Op::Slice, &[wanted])) => self.unify(inference, given, wanted),
            ((Op::Reference(_) | Op::Adt(..), _), (Op::Slice | Op::Adt(..), _)) => {
                if let Some(inner) = self.dereferenced(source) {
                    self.unify(inference, inner, target);
                }
            }
            _ => {}
        }
    }
}
