//! What the arguments of a call infer for one signature, and whether they fit it.

use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::calls::{self, Leaf};
use crate::lang::typescript::syntax::{functions, nodes};
use crate::types::{Evaluator, Inference, Mapper, Ty};

/// What the candidates of the expected result rank behind.
const OF_RESULT: u8 = 16;

/// A call, with the arguments that count so far.
pub(super) struct Call<'a> {
    pub node: Node<'a>,
    pub arguments: Vec<Node<'a>>,
    pub leaves: Vec<Leaf<'a>>,
    /// Only callbacks are missing from the leaves.
    pub has_all_early: bool,
    /// `None` once all arguments count.
    pub purpose: Option<Purpose>,
}

impl<'a> Checker<'a> {
    /// The type arguments that the leaves of `call` give `signature`. `None` if it `is_checked` and they do not fit.
    pub fn attempt(&mut self, call: &Call<'a>, signature: Signature, is_checked: bool) -> Option<Mapper> {
        let generics = self.type_parameters(signature);
        let mut inference = Inference::new(generics.iter().map(|&it| self.term(it)));
        let parameters = self.call_parameters(call.node, signature);
        let receiver = calls::callee(call.node).and_then(|callee| nodes::bare(callee).field("object"));
        if let Some((receiver, wanted)) = receiver.zip(self.this_parameter(signature)) {
            let given = self.type_of(receiver);
            self.unify(&mut inference, given, wanted);
        }
        let (mut sites, mut is_early_checked) = (Vec::new(), !is_checked);
        for leaf in &call.leaves {
            let Some(wanted) = self.leaf_target(call, parameters, leaf) else { continue };
            if leaf.is_late && !std::mem::replace(&mut is_early_checked, true) {
                self.check(call, signature, &inference, &sites)?;
            }
            sites.push((leaf.node, wanted));
            if self.store().has_parameter(wanted) {
                if leaf.is_late && nodes::takes_context(leaf.node) {
                    self.fix(call, signature, &mut inference, leaf.node, wanted);
                }
                let given = self.leaf_type(call.node, leaf.node);
                self.unify(&mut inference, given, wanted);
            }
        }
        let items = self.items(parameters).unwrap_or_default();
        let has_generic_rest = items.iter().any(|&(letter, ty)| letter == b'v' && self.is_generic(ty));
        let counted = |argument: &&Node<'a>| call.leaves.iter().any(|leaf| leaf.node == **argument);
        if has_generic_rest && call.arguments.iter().all(|it| counted(&it)) {
            let first = items.iter().take_while(|item| item.0 != b'v').count();
            let each = |this: &mut Self, argument: Node<'a>| match nodes::operand(argument)
                .filter(|_| argument.kind() == "spread_element")
            {
                Some(spread) => (b'v', this.type_of(spread)),
                None => (b'r', this.argument(argument)),
            };
            let rest: Vec<_> = call.arguments.iter().skip(first).map(|&it| each(self, it)).collect();
            self.unify_items(&mut inference, &rest, &items[first..]);
            if is_checked {
                let mapper = self.solution(call, signature, &mut inference.clone(), Some(Purpose::Result));
                let (given, wanted) = (self.tuple(rest, false), self.tuple(items[first..].to_vec(), false));
                let wanted = self.substitute(wanted, mapper);
                self.is_assignable(given, wanted).then_some(())?;
                sites.retain(|&(node, _)| call.arguments.iter().take(first).any(|&it| calls::holds(it, node)));
            }
        }
        if is_checked {
            self.check(call, signature, &inference, &sites)?;
        }
        Some(self.solution(call, signature, &mut inference, call.purpose))
    }

    fn leaf_target(&mut self, call: &Call<'a>, parameters: Ty, leaf: &Leaf<'a>) -> Option<Ty> {
        let mut target = self.parameter_at(parameters, leaf.argument)?;
        let mut path: Vec<Node<'a>> = calls::path(leaf.node, *call.arguments.get(leaf.argument)?);
        while let Some((holder, part)) = path.pop().zip(path.last().copied()) {
            // What a bare type parameter stands for is inferred from the whole.
            let shaped = self.filter(target, |this, it| {
                !(matches!(this.op(it), Op::Parameter(_) | Op::Mapped(_)) && this.is_generic(it))
            });
            target = self.expected_part(shaped, holder, part)?;
        }
        Some(target)
    }

    fn check(
        &mut self,
        call: &Call<'a>,
        signature: Signature,
        inference: &Inference,
        sites: &[(Node<'a>, Ty)],
    ) -> Option<()> {
        let generics = self.type_parameters(signature);
        let solved: Vec<Ty> =
            generics.iter().enumerate().map(|(at, &it)| self.solve(inference, at, it).unwrap_or(HOLE)).collect();
        let mut mapper = self.mapper(generics.iter().map(|&it| self.term(it)).zip(solved.iter().copied()));
        // What no argument tells stays unknown, unless one that does not count yet may tell it.
        if call.has_all_early {
            mapper = self.with_fallbacks(signature, inference, None);
        }
        for (parameter, &argument) in generics.iter().zip(&solved) {
            if let Some(bound) = parameter.field("constraint").filter(|_| argument != HOLE) {
                let bound = self.written_in(bound, signature.mapper);
                let bound = self.substitute(bound, mapper);
                self.is_assignable(argument, bound).then_some(())?;
            }
        }
        for &(node, wanted) in sites {
            let (given, wanted) = (self.leaf_type(call.node, node), self.substitute(wanted, mapper));
            (self.is_assignable(given, wanted) && !self.has_excess(node, given, wanted)).then_some(())?;
        }
        // What does not count yet must at least be of the right sort.
        let parameters = self.call_parameters(call.node, signature);
        for (at, &argument) in
            call.arguments.iter().enumerate().filter(|(_, it)| sites.iter().all(|site| site.0 != **it))
        {
            let wanted = self.parameter_at(parameters, at).unwrap_or(ANY);
            let is_own =
                |this: &mut Self, ty: Ty| generics.iter().any(|&it| this.op(ty) == Op::Parameter(this.term(it)));
            let wanted = self.map(wanted, |this, part| if is_own(this, part) { this.constraint(part) } else { part });
            let wanted = self.substitute(wanted, self.mapper(generics.iter().map(|&it| (self.term(it), HOLE))));
            self.parts(wanted)
                .into_iter()
                .any(|part| self.may_take(part, nodes::bare(argument), argument == call.node))
                .then_some(())?;
        }
        Some(())
    }

    fn may_take(&mut self, wanted: Ty, argument: Node<'a>, is_tag: bool) -> bool {
        let is_open = self.gap(wanted).is_some()
            || self.is_generic(wanted)
            || matches!(wanted, TOP | OBJECT)
            || self.is_empty_object(wanted);
        match argument.kind() {
            _ if is_open => true,
            _ if nodes::takes_context(argument) => self.is_callable(wanted) || matches!(self.op(wanted), Op::Opaque(_)),
            _ if argument.kind() == "object" || is_tag => {
                let given = self.object_literal(argument);
                self.domain(wanted).is_none()
                    && self.signatures(wanted, false).is_empty()
                    && self.has_required(given, wanted)
            }
            _ => true,
        }
    }

    fn has_required(&mut self, given: Ty, wanted: Ty) -> bool {
        let mut names = self.names(wanted).iter();
        names.all(|&name| {
            self.member(given, name).is_some() || self.declared_member(wanted, name).is_none_or(|it| it.is_optional)
        })
    }

    /// Whether an object literal has a key that no alternative of `wanted` knows.
    fn has_excess(&mut self, node: Node<'a>, given: Ty, wanted: Ty) -> bool {
        let wanted = self.filter(wanted, |this, part| this.domain(part).is_none());
        let is_closed = |this: &mut Self, part: Ty| {
            !this.is_generic(part) && this.indexes(part).is_empty() && !this.names(part).is_empty()
        };
        node.kind() == "object"
            && matches!(self.op(given), Op::Object(_))
            && self.parts(wanted).into_iter().all(|part| is_closed(self, part))
            && self.names(given).iter().any(|&name| self.member(wanted, name).is_none())
    }

    /// Settles the type parameters that a callback's own parameters are made of.
    fn fix(
        &mut self,
        call: &Call<'a>,
        signature: Signature,
        inference: &mut Inference,
        function: Node<'a>,
        callback: Ty,
    ) {
        let Some(&wanted) = self.signatures(callback, false).first() else { return };
        let (passed, generics) = (self.parameters(wanted), self.type_parameters(signature));
        for (at, parameter) in functions::parameters(function).enumerate().filter(|(_, it)| !functions::is_rest(*it)) {
            if let Some((written, wanted)) = self.annotation(parameter).zip(self.parameter_at(passed, at)) {
                self.unify(inference, written, wanted);
            }
        }
        for (at, &parameter) in generics.iter().enumerate() {
            if self.store().parameters_in(passed).contains(&self.term(parameter))
                && !matches!(self.op(callback), Op::Parameter(_))
            {
                if self.solve(inference, at, parameter).is_none() {
                    self.infer_from_result(call, signature, inference);
                }
                inference.slots[at].fixed = self.solve(inference, at, parameter);
            }
        }
    }

    fn infer_from_result(&mut self, call: &Call<'a>, signature: Signature, inference: &mut Inference) {
        let expected =
            (!calls::is_tag(call.node)).then(|| self.expected(call.node, call.node, Purpose::Result)).flatten();
        if let Some(expected) = expected.filter(|&it| self.gap(it).is_none()) {
            let result = self.result(signature);
            inference.remoteness = OF_RESULT;
            self.unify(inference, expected, result);
            inference.remoteness = 0;
        }
    }

    fn solution(
        &mut self,
        call: &Call<'a>,
        signature: Signature,
        inference: &mut Inference,
        purpose: Option<Purpose>,
    ) -> Mapper {
        // What is expected of the result counts least, so it is asked for only if the arguments leave something open.
        if inference.slots.iter().any(|slot| slot.lower.is_empty() && slot.upper.is_empty()) {
            self.infer_from_result(call, signature, inference);
        }
        self.with_fallbacks(signature, inference, purpose)
    }

    fn with_fallbacks(&mut self, signature: Signature, inference: &Inference, purpose: Option<Purpose>) -> Mapper {
        let generics = self.type_parameters(signature);
        let solved: Vec<Option<Ty>> =
            generics.iter().enumerate().map(|(at, &it)| self.solve(inference, at, it)).collect();
        let mut pairs: Vec<_> =
            generics.iter().zip(&solved).map(|(&it, ty)| (self.term(it), ty.unwrap_or(TOP))).collect();
        for (at, parameter) in generics.iter().enumerate() {
            // A literal that lacks what the constraint requires gives way to the constraint.
            let is_for_keys = purpose == Some(Purpose::Strings)
                && self.declared_constraint(*parameter).is_some_and(|it| self.wants_literal(it));
            if let Some(solved) = solved[at].filter(|_| !is_for_keys) {
                let bound = parameter.field("constraint").filter(|_| self.is_literal(solved));
                let bound =
                    bound.map(|bound| self.written_in(bound, self.extend(signature.mapper, pairs.iter().copied())));
                pairs[at].1 = bound
                    .filter(|&bound| self.op(bound) != Op::Union && !self.has_required(solved, bound))
                    .unwrap_or(solved);
                continue;
            }
            let mapper = self.mapper(pairs.iter().copied());
            let mut written = |field| {
                let ty = self.written_in(parameter.field(field)?, signature.mapper);
                Some(self.substitute(ty, mapper))
            };
            pairs[at].1 = match purpose {
                Some(Purpose::Result) => Some(HOLE),
                Some(Purpose::Keys | Purpose::Strings) => written("constraint").or_else(|| written("value")),
                Some(Purpose::Parameters)
                    if parameter
                        .field("value")
                        .is_some_and(|it| matches!(it.text(), "= {}" | "= never" | "= undefined")) =>
                {
                    written("constraint").or_else(|| written("value"))
                }
                _ => written("value").or_else(|| written("constraint")),
            }
            .unwrap_or(TOP);
        }
        self.mapper(pairs)
    }
}
