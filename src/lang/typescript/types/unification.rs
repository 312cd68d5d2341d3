//! Inference through unions, tuples, members and signatures, and the choice among what it found.

use super::construct::Item;
use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::{functions, nodes};
use crate::traits::Gap;
use crate::types::{Evaluator, Inference, Ty};

impl<'a> Checker<'a> {
    pub fn unify_shapes(&mut self, inference: &mut Inference, source: Ty, target: Ty) {
        let ((from, given), (to, wanted)) = (self.view(source), self.view(target));
        match (from, to) {
            (Op::Hole, _) | (_, Op::Parameter(_) | Op::Literal(..) | Op::Intrinsic(_) | Op::Index) => {}
            (_, Op::Union) => self.unify_union(inference, source, wanted),
            (_, Op::Intersection) => {
                let shared = |part: &Ty| from == Op::Intersection && given.contains(part) && wanted.contains(part);
                let rest: Vec<Ty> = given.iter().copied().filter(|part| !shared(part)).collect();
                let source =
                    if from == Op::Intersection && !rest.is_empty() { self.intersection(&rest) } else { source };
                wanted.iter().for_each(|&part| self.unify(inference, source, part));
            }
            (Op::Any(gap), _) => {
                // What is not known leaves unknown all that it would have told.
                inference.remoteness += 2;
                let tells = gap != Gap::Untyped || !self.is_object(target);
                for parameter in self.store().parameters_in(target).into_iter().filter(|_| tells) {
                    inference.position(parameter).into_iter().for_each(|at| inference.note(at, source));
                }
                inference.remoteness -= 2;
            }
            (_, Op::Conditional(term)) => {
                let mapper = self.environment(term, wanted);
                inference.remoteness += 1;
                for branch in ["consequence", "alternative"]
                    .into_iter()
                    .filter_map(|it| self.node(term).field(it))
                    .collect::<Vec<_>>()
                {
                    let branch = self.written_in(branch, mapper);
                    self.unify(inference, source, branch);
                }
                inference.remoteness -= 1;
            }
            (_, Op::Awaited) => wanted.iter().for_each(|&promise| self.unify(inference, source, promise)),
            (_, Op::Keyof) => {}
            (Op::Union, _) => given.iter().for_each(|&part| self.unify(inference, part, target)),
            (_, Op::Template) => {
                let pieces = self.key_name(source).and_then(|value| self.split_by_template(self.text(value), wanted));
                for (piece, &part) in pieces.into_iter().flatten().zip(wanted) {
                    self.unify(inference, self.literal(Kind::String, piece), part);
                }
            }
            (_, Op::Mapped(_)) if self.is_generic(target) && self.unify_mapped(inference, source, target).is_some() => {
            }
            _ if self.is_generic(source) && !matches!(from, Op::Mapped(_) | Op::Tuple(..) | Op::Without) => {
                let bound = self.constraint(source);
                if bound != source {
                    self.unify(inference, bound, target);
                }
            }
            _ if matches!(source, UNDEFINED | NULL | VOID | TOP) => {}
            (Op::Array(_) | Op::Tuple(..), Op::Array(_)) => {
                let element = self.element(source);
                wanted.iter().for_each(|&wanted| self.unify(inference, element, wanted));
            }
            (Op::Array(_) | Op::Tuple(..), Op::Tuple(..)) => {
                let (given, wanted) = (self.items(source).unwrap_or_default(), self.items(target).unwrap_or_default());
                self.unify_items(inference, &given, &wanted);
            }
            (_, Op::Array(_) | Op::Tuple(..)) => {
                let element = self
                    .domain(source)
                    .is_none()
                    .then(|| self.member(source, self.name("concat")).and(self.indexed(source, NUMBER)));
                element.flatten().into_iter().for_each(|element| self.unify(inference, self.array(element), target));
            }
            (_, Op::Named(entity)) if let Some(method) = self.name_of(entity).and_then(iteration_method) => {
                if [method, "@iterator"].iter().any(|it| self.declared_member(source, self.name(it)).is_some()) {
                    let element = self.iterated(source, method);
                    wanted.iter().take(1).for_each(|&wanted| self.unify(inference, element, wanted));
                }
            }
            (_, Op::Named(entity)) if self.name_of(entity) == Some("PromiseLike") => {
                let value = self.promised(source);
                value.into_iter().zip(wanted).for_each(|(value, &wanted)| self.unify(inference, value, wanted));
            }
            _ => self.unify_members(inference, source, target),
        }
    }

    fn unify_union(&mut self, inference: &mut Inference, source: Ty, wanted: &[Ty]) {
        let is_bare = |this: &Self, inference: &Inference, ty: Ty| matches!(this.store().peek(ty).0, Op::Parameter(it) if inference.position(it).is_some());
        let (bare, shaped): (Vec<Ty>, Vec<Ty>) = wanted.iter().partition(|&&ty| is_bare(self, inference, ty));
        let (mut given, mut left) = (self.parts(source), Vec::new());
        given.retain(|&part| {
            let wide = self.domain(part).and_then(|it| {
                if let Op::Primitive(kind) = it { Some(super::construct::primitive(kind)) } else { None }
            });
            let (unit, is_listed) =
                (self.unit(part), shaped.contains(&part) || wide.is_some_and(|it| shaped.contains(&it)));
            !is_listed && (unit.is_none() || !shaped.iter().any(|&it| self.unit(it) == unit))
        });
        let is_alike = |this: &mut Self, a: Ty, b: Ty| match (this.op(a), this.op(b)) {
            (Op::Array(_) | Op::Tuple(..), Op::Array(_)) => true,
            (a, b) => a == b && matches!(a, Op::Named(_) | Op::Object(_) | Op::Mapped(_)),
        };
        for &part in &given {
            let alike: Vec<Ty> = shaped.iter().copied().filter(|&it| is_alike(self, part, it)).collect();
            let before = inference.matches;
            for &target in if alike.is_empty() { &shaped } else { &alike } {
                self.unify(inference, part, target);
            }
            left.extend((inference.matches == before || self.gap(part).is_some()).then_some(part));
        }
        let is_direct = bare.len() == 1 && !left.is_empty();
        let rest = if is_direct && left.len() < self.parts(source).len() { self.union(&left) } else { source };
        inference.remoteness += u8::from(!is_direct);
        bare.into_iter().for_each(|parameter| self.unify(inference, rest, parameter));
        inference.remoteness -= u8::from(!is_direct);
    }

    pub fn unify_items(&mut self, inference: &mut Inference, given: &[Item], wanted: &[Item]) {
        let is_fixed = |item: &&Item| item.0 != b'v';
        let first = wanted.iter().take_while(is_fixed).count();
        for (at, &(_, target)) in wanted[..first].iter().enumerate() {
            let source = given.get(at).filter(|_| given.iter().take(at + 1).all(|it| is_fixed(&it))).map(|it| it.1);
            source
                .or_else(|| self.item_at(given, at))
                .into_iter()
                .for_each(|source| self.unify(inference, source, target));
        }
        let Some(&(_, variadic)) = wanted.get(first) else { return };
        let mut rest = &given[first.min(given.iter().take_while(is_fixed).count())..];
        for &(_, target) in wanted[first..].iter().rev().take_while(is_fixed) {
            if let Some((&(_, source), before)) = rest.split_last().filter(|(last, _)| is_fixed(last)) {
                self.unify(inference, source, target);
                rest = before;
            }
        }
        let rest = self.tuple(rest.to_vec(), false);
        // A rest parameter is inferred whole, whichever way the values flow.
        self.unify(inference, rest, variadic);
    }

    fn unify_members(&mut self, inference: &mut Inference, source: Ty, target: Ty) {
        let mut pairs = Vec::new();
        for &name in self.names(target) {
            let Some(wanted) = self.declared_member(target, name) else { continue };
            match self.declared_member(source, name) {
                Some(given) => pairs.push((given, wanted)),
                // A class that lacks a member of another tells nothing of it.
                None if !wanted.is_optional
                    && !matches!(self.op(source), Op::Object(_) | Op::Spread)
                    && !self.is_callable(source) =>
                {
                    return;
                }
                None => {}
            }
        }
        let is_other_variant = |this: &mut Self, &(given, wanted): &(&Member, &Member)| {
            this.unit(wanted.value).is_some_and(|wanted| this.unit(given.value).is_some_and(|given| given != wanted))
        };
        if pairs.iter().any(|pair| is_other_variant(self, pair)) {
            return;
        }
        for (given, wanted) in pairs {
            let target = self.force(wanted.value);
            if self.store().has_parameter(target) {
                let source = if wanted.is_optional { self.make(Op::DefinedValue, &[given.value]) } else { given.value };
                let source = self.force(source);
                if source != NEVER || !wanted.is_optional {
                    self.unify(inference, source, target);
                }
            }
        }
        for is_new in [false, true] {
            let wanted = self.signatures(target, is_new);
            let given = if wanted.is_empty() { &[] } else { self.signatures(source, is_new) };
            for (from_end, &wanted) in wanted.iter().rev().enumerate().filter(|_| !given.is_empty()) {
                self.unify_signatures(inference, given[given.len().saturating_sub(from_end + 1)], wanted);
            }
        }
        for &[key, wanted] in self.indexes(target).as_chunks().0 {
            let wanted = self.force(wanted);
            if self.store().has_parameter(wanted) {
                let is_implied =
                    key == STRING && !matches!(self.op(source), Op::Named(_)) && self.items(source).is_none();
                let given = if is_implied && self.domain(source).is_none() {
                    Some(self.any_value(source))
                } else {
                    self.indexed(source, key)
                };
                given.filter(|&it| it != NEVER).into_iter().for_each(|given| self.unify(inference, given, wanted));
            }
        }
    }

    fn unify_signatures(&mut self, inference: &mut Inference, given: Signature, wanted: Signature) {
        let wanted = self.erase(wanted, ANY);
        let passed = self.parameters(wanted);
        let given = self.in_context(inference, given, passed);
        let function = given.function.map(|term| self.node(term));
        if self.store().has_parameter(passed) {
            let taken = self.parameters(given);
            let (mut taken, passed) = (self.items(taken).unwrap_or_default(), self.items(passed).unwrap_or_default());
            // A parameter without a type has it from the very signature that is being inferred.
            for (item, parameter) in taken.iter_mut().zip(function.into_iter().flat_map(functions::parameters)) {
                if function.is_some_and(nodes::takes_context)
                    && parameter.field("type").is_none()
                    && passed.iter().all(|it| it.0 != b'v')
                {
                    item.1 = HOLE;
                }
            }
            inference.is_reversed ^= true;
            self.unify_items(inference, &taken, &passed);
            inference.is_reversed ^= true;
        }
        let is_written = wanted.function.is_some_and(|it| nodes::return_type(self.node(it)).is_some());
        if let Some(target) = is_written.then(|| self.predicate(wanted)?.proved).flatten() {
            let source = self.predicate(given).and_then(|it| it.proved);
            return source.into_iter().for_each(|source| self.unify(inference, source, target));
        }
        let target = self.result(wanted);
        if self.store().has_parameter(target) {
            let source = self.result(given);
            self.unify(inference, source, target);
        }
    }

    /// A generic function that is passed as a callback takes its type arguments from what it will be called with.
    fn in_context(&mut self, outer: &Inference, given: Signature, passed: Ty) -> Signature {
        let parameters = self.type_parameters(given);
        if parameters.is_empty() {
            return given;
        }
        let known =
            outer.slots.iter().map(|slot| (slot.parameter, slot.fixed.or(slot.lower.first().copied()).unwrap_or(HOLE)));
        let (passed, taken) = (self.substitute(passed, self.mapper(known)), self.parameters(given));
        let mut inference = Inference::new(parameters.iter().map(|&it| self.term(it)));
        let (passed, taken) = (self.items(passed).unwrap_or_default(), self.items(taken).unwrap_or_default());
        let passed: Vec<Item> = passed
            .into_iter()
            .map(|(letter, ty)| {
                (letter, if matches!(self.any_item(&[(letter, ty)], false), ANY | NEVER) { HOLE } else { ty })
            })
            .collect();
        self.unify_items(&mut inference, &passed, &taken);
        let mut pairs = Vec::new();
        for (at, &parameter) in parameters.iter().enumerate() {
            let bound =
                |this: &mut Self| parameter.field("constraint").map_or(TOP, |it| this.written_in(it, given.mapper));
            pairs.push((self.term(parameter), self.solve(&inference, at, parameter).unwrap_or_else(|| bound(self))));
        }
        self.instantiate(given, self.mapper(pairs))
    }

    /// The type argument that the candidates in the slot at `position` make, if there are any.
    pub fn solve(&mut self, inference: &Inference, position: usize, parameter: Node<'a>) -> Option<Ty> {
        let slot = &inference.slots[position];
        if slot.fixed.is_some() {
            return slot.fixed;
        }
        let keeps_literals = nodes::has_token(parameter, "const")
            || self.declared_constraint(parameter).is_some_and(|it| self.wants_literal(it));
        let is_literal = |this: &mut Self, ty: Ty| !matches!(this.store().peek(ty).0, Op::Alias(_)) && keeps_literals;
        let lower: Vec<Ty> = slot
            .lower
            .iter()
            .map(|&ty| if is_literal(self, ty) { self.pin(ty) } else { self.widen_literals(ty) })
            .collect();
        let common = self.common_supertype(&lower);
        let upper = slot.upper.iter().copied().reduce(|a, b| if self.is_subtype(b, a) { b } else { a });
        match (common, upper) {
            (Some(common), Some(upper))
                if matches!(self.force(common), NEVER | ANY) || !self.is_assignable(common, upper) =>
            {
                Some(upper)
            }
            _ => common.or(upper),
        }
    }

    pub fn wants_literal(&mut self, bound: Ty) -> bool {
        self.parts(bound).into_iter().any(|part| match self.view(part) {
            (Op::Keyof | Op::Template | Op::Index | Op::Conditional(_) | Op::Parameter(_), _) => true,
            (Op::Intersection, sides) => sides.iter().any(|&side| self.wants_literal(side)),
            _ => matches!(self.domain(part), Some(Op::Primitive(_))),
        })
    }

    fn common_supertype(&mut self, candidates: &[Ty]) -> Option<Ty> {
        if candidates.len() < 2 {
            return candidates.first().copied();
        }
        let is_joined = |this: &mut Self, ty: Ty| {
            this.parts(ty).into_iter().all(|part| match this.op(part) {
                _ if this.is_literal(part) => true,
                Op::Tuple(_, is_literal) => is_literal,
                Op::Any(_) => true,
                _ => this.domain(part).is_some(),
            })
        };
        let (joined, others): (Vec<Ty>, Vec<Ty>) = candidates.iter().partition(|&&ty| is_joined(self, ty));
        let widest =
            others.into_iter().reduce(|a, b| if self.is_subtype(a, b) && !self.is_subtype(b, a) { b } else { a });
        // The literals count last, and win if they lose nothing of the others.
        let widest =
            widest.filter(|&widest| !joined.iter().any(|&it| self.is_literal(it) && self.is_subtype(widest, it)));
        let mut kept: Vec<Ty> = widest.into_iter().collect();
        kept.extend(joined.into_iter().filter(|&ty| widest.is_none() || !self.is_object(ty)));
        Some(self.best_union(&kept))
    }
}

/// The method by which the interface of this name is iterated, if it has no other that infers anything.
fn iteration_method(name: &str) -> Option<&'static str> {
    match name {
        "Iterable" => Some("@iterator"),
        "AsyncIterable" => Some("@asyncIterator"),
        _ => None,
    }
}
