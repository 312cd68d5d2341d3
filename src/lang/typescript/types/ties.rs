//! Members that stand in for another by shape alone.
//!
//! A like shape proves nothing, so a value of the one must be seen to go where the other is expected.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::*;
use super::origins::Origin;
use crate::graph::{Identity, Node};
use crate::lang::typescript::syntax::{calls, functions, generics, nodes};
use crate::traits::Bearers;
use crate::types::{Evaluator, Mapper, Name, Ty};

/// How far inside a value a member is looked for.
const MAX_DEPTH: usize = 4;

/// The members called `name` that must keep the same name.
pub(super) struct Ties<'a> {
    pub name: Name,
    /// Each with whether a literal type or an untyped pattern holds the name too.
    pub groups: Vec<(Vec<Identity>, bool)>,
    pub seen: FxHashSet<(Ty, Ty)>,
    pub bearers: &'a Bearers,
    /// Whether each type comes from one of those.
    pub bearing: FxHashMap<Ty, bool>,
}

/// How many types are searched for what a package may give back.
const MAX_LENT: usize = 200;

impl<'a> Checker<'a> {
    /// The members called `name` among the types that were lent to `value`, or a few steps inside them.
    pub fn lent_members(&mut self, value: Ty, name: Name) -> Vec<Identity> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let foreign = self.parts(value).into_iter().filter(|&part| self.gap(part).is_some());
        let mut pending: VecDeque<(Ty, usize)> = foreign.map(|part| (part, 0)).collect();
        while let Some((ty, depth)) = pending.pop_front().filter(|_| seen.len() < MAX_LENT) {
            let ty = self.constraint(ty);
            if self.domain(ty).is_some() || !seen.insert(ty) {
                continue;
            }
            let (op, operands) = self.view(ty);
            if matches!(
                op,
                Op::Any(_) | Op::Union | Op::Intersection | Op::Array(_) | Op::Tuple(..) | Op::Named(_) | Op::Opaque(_)
            ) {
                operands.iter().for_each(|&operand| pending.push_front((operand, depth)));
            }
            if !self.is_object(ty) || self.items(ty).is_some() {
                continue;
            }
            found.extend(self.declared_member(ty, name).into_iter().flat_map(|it| &it.declarations));
            if let Some(&signature) = self.signatures(ty, false).last().or(self.signatures(ty, true).last()) {
                pending.extend([self.result(signature), self.parameters(signature)].map(|inner| (inner, depth)));
            }
            for &inner in self.names(ty).iter().filter(|_| depth < 2) {
                pending.extend(self.declared_member(ty, inner).map(|member| (member.value, depth + 1)));
            }
        }
        found
    }

    /// Notes what the value of `node` is tied to by the place that it goes to.
    pub fn tie(&mut self, ties: &mut Ties, node: Node<'a>) -> Option<()> {
        match node.kind() {
            "array" | "ternary_expression" | "binary_expression" => {
                self.tie_alternatives(ties, nodes::alternatives(node))
            }
            _ if nodes::is_function(node) && nodes::return_type(node).is_none() => {
                let results = functions::results(node, false);
                self.tie_alternatives(ties, results.into_iter().filter_map(|(result, _)| result).collect());
            }
            "implements_clause" | "extends_type_clause" | "extends_clause" => {
                let own = self.own_instance(nodes::enclosing_type(node)?)?;
                let bases = match node.kind() {
                    "implements_clause" => nodes::operands(node).map(|base| self.written(base)).collect(),
                    _ => self.bases(own).to_vec(),
                };
                bases.into_iter().for_each(|base| self.pair(ties, own, base, 0));
            }
            "generic_type" => {
                let declaration = self.meaning(nodes::type_name(node)?).and_then(|it| self.declarations(it).pop())?;
                let arguments = self.type_arguments(node);
                self.tie_bounds(ties, generics::own_parameters(declaration).collect(), &arguments, IDENTITY);
            }
            "type_parameter" => {
                let default = self.written(node.field("value")?);
                self.tie_bounds(ties, vec![node], &[default], IDENTITY);
            }
            "call_expression" | "new_expression" | "jsx_opening_element" | "jsx_self_closing_element" => {
                _ = self.tie_call(ties, node);
            }
            _ => {}
        }
        let wanted = (nodes::may_hold_members(node) || calls::is_tag(node))
            .then(|| self.expected(node, node, Purpose::Keys))??;
        let is_vague =
            self.parts(wanted).into_iter().all(|it| self.domain(it).is_some() || self.gap(it).is_some() || it == TOP);
        let given =
            (!is_vague).then(|| if calls::is_tag(node) { self.object_literal(node) } else { self.type_of(node) })?;
        self.pair(ties, given, wanted, 0);
        Some(())
    }

    /// Notes the member that `node` names if its value is that name, and did not come from `keyof`.
    pub fn pin_key(&mut self, ties: &mut Ties, node: Node<'a>) -> Option<()> {
        let (parent, name) = (node.parent()?, ties.name);
        let is_index = node.field_name() == "index" || parent.kind() == "computed_property_name";
        let is_type = node.kind() == "type_identifier" && matches!(parent.kind(), "lookup_type" | "type_arguments");
        let key = match node.kind() {
            _ if is_type => self.written(node),
            "string" | "object" => return None,
            _ if is_index || nodes::may_hold_members(node) => self.type_of(node),
            _ => return None,
        };
        let key = self.constraint(key);
        self.parts(key)
            .into_iter()
            .find(|&part| self.key_name(part) == Some(name) && self.member_of_key(part, name).is_none())?;
        let member = if is_index {
            let owner = match parent.field("object") {
                Some(receiver) => self.type_of(receiver),
                None if parent.parent()?.kind() == "pair_pattern" => self.receiver(parent)?,
                None => self.expected_owner(parent)?,
            };
            self.declared_member(owner, name)?.clone()
        } else {
            let keys =
                if is_type { self.expected_type_argument(node) } else { self.expected(node, node, Purpose::Strings) };
            self.member_of_key(keys?, name)?
        };
        ties.groups.push((member.declarations, true));
        Some(())
    }

    /// The receiver goes to a `this` parameter, and each type argument to its constraint.
    fn tie_call(&mut self, ties: &mut Ties, call: Node<'a>) -> Option<()> {
        let (receiver, callee) = (nodes::bare(calls::callee(call)?).field("object"), self.callee(call));
        let signatures = self.signatures(callee, call.kind() == "new_expression");
        if let Some((receiver, wanted)) = receiver.zip(signatures.iter().find_map(|&it| self.this_parameter(it))) {
            let given = self.type_of(receiver);
            self.pair(ties, given, wanted, 0);
        }
        signatures.iter().flat_map(|&it| self.type_parameters(it)).find(|it| it.field("constraint").is_some())?;
        let (declared, chosen) = (self.overload(call, callee)?, self.choose(call, callee, None).ok()?);
        let parameters = self.type_parameters(declared);
        let argument =
            |&parameter: &Node<'a>| self.substitute(self.make(Op::Parameter(self.term(parameter)), &[]), chosen.mapper);
        let arguments: Vec<Ty> = parameters.iter().map(argument).collect();
        self.tie_bounds(ties, parameters, &arguments, chosen.mapper);
        Some(())
    }

    fn tie_bounds(&mut self, ties: &mut Ties, parameters: Vec<Node<'a>>, arguments: &[Ty], mapper: Mapper) {
        for (parameter, &argument) in parameters.into_iter().zip(arguments) {
            let bound = parameter.field("constraint").map(|bound| self.written_in(bound, mapper));
            bound.into_iter().for_each(|bound| self.pair(ties, argument, bound, 0));
        }
    }

    /// Values that may each end up in one place are read through the members of one of them.
    fn tie_alternatives(&mut self, ties: &mut Ties, values: Vec<Node<'a>>) {
        if values.len() < 2 {
            return;
        }
        let types: Vec<Ty> = values.into_iter().map(|value| self.argument(value)).collect();
        let best = self.best_union(&types);
        types.into_iter().for_each(|ty| self.pair(ties, ty, best, 0));
    }

    fn pair(&mut self, ties: &mut Ties, given: Ty, wanted: Ty, depth: usize) {
        let (given, wanted) = (self.constraint(given), self.constraint(wanted));
        if given == wanted || depth > MAX_DEPTH || !ties.seen.insert((given, wanted)) || !self.memo.spend() {
            return;
        }
        if !self.may_bear(ties, given) && !self.may_bear(ties, wanted) {
            return;
        }
        let mut targets = self.parts(wanted);
        let sources: Vec<Ty> =
            self.parts(given).into_iter().filter(|it| !targets.contains(it) && self.is_object(*it)).collect();
        targets.retain(|&it| self.is_object(it));
        for source in sources {
            let picked = self.tagged_as(wanted, source).map(|it| self.parts(it));
            let targets = picked.as_ref().unwrap_or(&targets);
            let fitting: Vec<Ty> =
                targets.iter().copied().filter(|&it| targets.len() == 1 || self.is_assignable(source, it)).collect();
            // A value whose tag is a union fits the targets only together.
            let fitting = if fitting.is_empty() { self.tagged_like(source, targets) } else { fitting };
            fitting
                .into_iter()
                .for_each(|target| self.with_stack(|this| this.pair_objects(ties, source, target, depth + 1)));
        }
    }

    fn may_bear(&mut self, Ties { bearers, bearing, .. }: &mut Ties, ty: Ty) -> bool {
        let is_bearer = |origin: Origin| match origin {
            Origin::Within(file, crate::source::Span { start: offset, .. }) | Origin::Around(file, offset) => {
                bearers.hold(file, offset)
            }
            Origin::Anywhere => true,
        };
        bearers.is_global || *bearing.entry(ty).or_insert_with(|| self.origins(ty).into_iter().any(is_bearer))
    }

    /// Those of `targets` that take one of the values of a member of `source` that is a union of literals.
    fn tagged_like(&mut self, source: Ty, targets: &[Ty]) -> Vec<Ty> {
        let mut found = Vec::new();
        for &name in self.names(source) {
            let tags = self.member(source, name).map(|it| self.parts(it.value)).unwrap_or_default();
            if tags.len() > 1 && tags.iter().all(|&tag| self.domain(tag).is_some()) {
                let mut takes = |target: &Ty| {
                    let wanted = self.declared_member(*target, name).map(|it| it.value);
                    wanted.is_some_and(|wanted| tags.iter().any(|&tag| self.is_assignable(tag, wanted)))
                };
                found.extend(targets.iter().filter(|it| takes(it)));
            }
        }
        found
    }

    fn is_required_key(&self, signature: Signature, position: usize, name: Name) -> bool {
        let parameter = signature.function.and_then(|it| functions::parameters(self.node(it)).nth(position));
        let pattern = parameter
            .filter(|it| it.field("type").is_none() && !self.is_javascript(*it))
            .and_then(|it| it.field("pattern"));
        let mut parts = pattern.filter(|it| it.kind() == "object_pattern").into_iter().flat_map(nodes::operands);
        parts.any(|part| part.field("key").unwrap_or(part).text() == self.text(name))
    }

    fn pair_objects(&mut self, ties: &mut Ties, source: Ty, target: Ty, depth: usize) {
        let ((from, given), (to, wanted)) = (self.view(source), self.view(target));
        let arguments = match to {
            Op::Named(entity) => self.as_instance_of(source, entity),
            _ => (from == to && !matches!(to, Op::Intersection | Op::Spread)).then_some(given),
        };
        if let Some(given) = arguments.filter(|_| depth > 1 || from == to) {
            return given
                .iter()
                .zip(wanted)
                .for_each(|(&a, &b)| self.pair(ties, a, b, depth - 1 + usize::from(from == to)));
        }
        if self.items(source).is_some() {
            let (a, b) = (self.element(source), self.element(target));
            return self.pair(ties, a, b, depth);
        }
        let names = match from {
            // What it inherits from its only base is the same in both.
            Op::Named(entity) if self.bases(source) == [target] => self.own_names(entity),
            _ => [self.names(source), self.names(target)]
                .into_iter()
                .min_by_key(|it| it.len())
                .unwrap_or_default()
                .to_vec(),
        };
        // What is assigned to a function is in no list of names.
        for &name in names.iter().chain([&{ ties.name }]) {
            let Some((a, b)) = self.declared_member(source, name).zip(self.declared_member(target, name)) else {
                continue;
            };
            if name == ties.name && a.declarations != b.declarations {
                // A mapped type makes a member with no declaration from a literal type.
                let is_pinned = [a, b].iter().any(|it| it.declarations.is_empty() && it.gap.is_none());
                ties.groups
                    .push(([&*a.declarations, &*b.declarations].concat(), is_pinned && self.text(name) != "children"));
            }
            if a.value != b.value && (a.declarations != b.declarations || arguments.is_none()) {
                self.pair(ties, a.value, b.value, depth);
            }
        }
        if let Some(wanted) = self.indexed(target, STRING).filter(|&it| self.gap(it).is_none()) {
            let given = self.any_value(source);
            self.pair(ties, given, wanted, depth);
        }
        if let Some((&a, &b)) = self.signatures(source, false).last().zip(self.signatures(target, false).last()) {
            let (taken, passed) = (self.parameters(a), self.parameters(b));
            for (at, (_, taken)) in self.items(taken).unwrap_or_default().into_iter().enumerate() {
                let Some(passed) = self.parameter_at(passed, at) else { continue };
                self.pair(ties, passed, taken, depth);
                // With no type of its own, a pattern asks for its keys.
                if self.gap(taken).is_some() && self.is_required_key(a, at, ties.name) {
                    ties.groups
                        .extend(self.declared_member(passed, ties.name).map(|it| (it.declarations.clone(), true)));
                }
            }
            let wanted = self.result(b);
            if self.force(wanted) != VOID {
                let given = self.result(a);
                self.pair(ties, given, wanted, depth);
            }
        }
    }
}
