//! Calls, `new` and tags: which overload is meant, and with which type arguments.
//!
//! The arguments count in the compiler's order: callbacks that need their context come last. What is expected of
//! one rests only on those before it, so it can be asked for without evaluating the rest.

use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::calls::{self, Leaf};
use crate::lang::typescript::syntax::{functions, modules, nodes};
use crate::traits::Gap;
use crate::types::{Evaluator, Inference, Mapper, Ty};

/// What the candidates of the expected result rank behind.
const OF_RESULT: u8 = 16;

/// A call, with the arguments that count so far.
struct Call<'a> {
    node: Node<'a>,
    arguments: Vec<Node<'a>>,
    leaves: Vec<Leaf<'a>>,
    /// Only callbacks are missing from the leaves.
    has_all_early: bool,
    /// `None` once all arguments count.
    purpose: Option<Purpose>,
}

impl<'a> Checker<'a> {
    /// The type of what is called, or of the constructor that `super(…)` calls.
    pub fn callee(&mut self, call: Node<'a>) -> Ty {
        let callee = calls::callee(call).map_or(UNKNOWN, |callee| self.type_of(callee));
        let callee = self.constraint(callee);
        self.non_nullable(callee)
    }

    fn candidates(&mut self, call: Node<'a>, callee: Ty) -> Vec<Signature> {
        let class = calls::callee(call).filter(|it| it.kind() == "super").and_then(nodes::enclosing_type);
        if let Some(class) = class {
            return self.base_constructors(class).and_then(Result::ok).unwrap_or_default();
        }
        let own = self.signatures(callee, call.kind() == "new_expression");
        if own.is_empty() && calls::is_tag(call) { self.signatures(callee, true).to_vec() } else { own.to_vec() }
    }

    pub fn call_result(&mut self, call: Node<'a>) -> Ty {
        if modules::specifier(call).is_some() {
            let module = self.module(call).map_or_else(|missing| missing, |module| self.value(module));
            return match modules::is_promised(call) {
                Some(true) => self.library_type("Promise", &[module]),
                _ => module,
            };
        }
        if calls::callee(call).is_some_and(|it| matches!(it.text(), "Symbol" | "Symbol.for")) {
            return self.unique_symbol(call);
        }
        let callee = self.callee(call);
        if callee == NEVER {
            return UNKNOWN;
        }
        let parts = self.parts(callee);
        let result = |callee: Ty| self.choose(call, callee, None).map_or_else(|missing| missing, |it| self.result(it));
        let results: Vec<Ty> = parts.into_iter().map(result).collect();
        self.union(&results)
    }

    /// The overload that `call` means. With a `point`, only the arguments that come before it count.
    pub fn choose(&mut self, call: Node<'a>, callee: Ty, point: Option<(Node<'a>, Purpose)>) -> Result<Signature, Ty> {
        let mut candidates = self.candidates(call, callee);
        if candidates.is_empty() {
            return Err(self.missing_callee(call, callee, point));
        }
        let (arguments, given) = (calls::arguments(call), self.type_arguments(call));
        if candidates.len() > 1 {
            let fitting: Vec<Signature> =
                candidates.iter().copied().filter(|&it| self.takes(call, it, &arguments, &given)).collect();
            candidates = if fitting.is_empty() { candidates } else { fitting };
        }
        if !given.is_empty() {
            candidates = candidates.into_iter().map(|it| self.bind_arguments(it, &given)).collect();
        }
        if let [only @ Signature { generics: None, .. }] = *candidates {
            return Ok(only);
        }
        let mut leaves = calls::leaves(call, &arguments);
        let holds = |leaf: &Leaf<'a>| point.is_some_and(|(point, _)| calls::holds(leaf.node, point));
        // The literal around a callback is asked about before its first part.
        let is_within = |leaf: &Leaf<'a>| point.is_some_and(|(point, _)| calls::holds(point, leaf.node));
        let stop = leaves.iter().position(|leaf| holds(leaf) || is_within(leaf)).unwrap_or(leaves.len());
        let purpose = point.map(|(_, purpose)| purpose);
        if purpose == Some(Purpose::Keys) {
            candidates = vec![self.choice(call, callee, &candidates, &arguments, leaves.clone(), None)?.0];
            leaves.retain(|leaf| !holds(leaf) && !is_within(leaf));
        } else {
            leaves.truncate(stop);
        }
        let key =
            point.map(|(point, purpose)| (if purpose == Purpose::Keys { point.index() } else { stop as u32 }, purpose));
        let (signature, mapper) = self.choice(call, callee, &candidates, &arguments, leaves, key)?;
        Ok(self.instantiate(signature, mapper))
    }

    /// The overload that `call` means, before its type arguments are known.
    pub fn overload(&mut self, call: Node<'a>, callee: Ty) -> Option<Signature> {
        let chosen = self.choose(call, callee, None).ok()?;
        self.candidates(call, callee).into_iter().find(|candidate| candidate.function == chosen.function)
    }

    fn choice(
        &mut self,
        node: Node<'a>,
        callee: Ty,
        candidates: &[Signature],
        arguments: &[Node<'a>],
        leaves: Vec<Leaf<'a>>,
        key: Option<(u32, Purpose)>,
    ) -> Result<(Signature, Mapper), Ty> {
        let choices = &self.tables.choices;
        let chosen = self.remember(Question::Choice(self.term(node), callee, key), None, |this| {
            let early = |leaves: &[Leaf<'a>]| leaves.iter().filter(|leaf| !leaf.is_late).count();
            let has_all_early = early(&leaves) == early(&calls::leaves(node, arguments));
            let call = Call {
                node,
                arguments: arguments.to_vec(),
                leaves,
                has_all_early,
                purpose: key.map(|(_, purpose)| purpose),
            };
            let checked = candidates.iter().filter(|_| candidates.len() > 1);
            let fitting = checked.into_iter().find_map(|&it| Some((it, this.attempt(&call, it, true)?)));
            // If none fits, the callbacks were typed by the first that the other arguments fit, or else by the widest.
            let fallback = |this: &mut Self| {
                let early = call.leaves.iter().copied().filter(|leaf| !leaf.is_late).collect();
                let early = Call { leaves: early, arguments: call.arguments.clone(), ..call };
                let has_callbacks = candidates.len() > 1 && early.leaves.len() < call.leaves.len();
                let first =
                    candidates.iter().filter(|_| has_callbacks).find(|&&it| this.attempt(&early, it, true).is_some());
                let chosen = *first.or(candidates.last())?;
                Some((chosen, this.attempt(&call, chosen, false)?))
            };
            Some(choices.intern(fitting.or_else(|| fallback(this))?))
        });
        chosen.map(|chosen| *choices.get(chosen)).ok_or(UNKNOWN)
    }

    /// What to take for the result of something without signatures, or for what it expects at `point`.
    fn missing_callee(&mut self, call: Node<'a>, callee: Ty, point: Option<(Node<'a>, Purpose)>) -> Ty {
        let callee = match self.view(callee) {
            (Op::Opaque(_), arguments) => self.opaque_content(arguments),
            (Op::Any(_), _) => self.force(callee),
            _ if self.is_callable(callee) || self.is_javascript(call) => ANY,
            _ => UNKNOWN,
        };
        if self.gap(callee) != Some(Gap::Foreign) || point.is_some_and(|(_, purpose)| purpose == Purpose::Result) {
            return callee;
        }
        let others =
            calls::values(call).into_iter().filter(|&it| point.is_none_or(|(point, _)| !calls::holds(it, point)));
        let given = [self.type_arguments(call), others.map(|value| self.argument(value)).collect()].concat();
        self.given(callee, &given)
    }

    /// What `signature` takes in `call`, as a tuple. A class that is used as a tag takes its `props`.
    pub fn call_parameters(&mut self, call: Node<'a>, signature: Signature) -> Ty {
        let is_class =
            signature.instance.is_some() || signature.function.is_some_and(|it| functions::constructs(self.node(it)));
        if calls::is_tag(call) && is_class {
            let instance = self.result(signature);
            if let Some(props) = self.declared_member(instance, self.name("props")) {
                let props = self.member_type(props);
                return self.tuple(vec![(b'r', props)], false);
            }
        }
        self.parameters(signature)
    }

    fn takes(&mut self, call: Node<'a>, signature: Signature, arguments: &[Node<'a>], given: &[Ty]) -> bool {
        let (generics, count) = (self.type_parameters(signature), given.len());
        if count > generics.len() || count > 0 && generics[count..].iter().any(|it| it.field("value").is_none()) {
            return false;
        }
        let mapper = self.extend(signature.mapper, generics.iter().map(|&it| self.term(it)).zip(given.iter().copied()));
        let breaks_bound = |(parameter, &argument): (&Node<'a>, &Ty)| {
            let bound = parameter.field("constraint").map(|bound| self.written_in(bound, mapper));
            bound.is_some_and(|bound| !self.store().has_parameter(bound) && !self.is_assignable(argument, bound))
        };
        if generics.iter().zip(given).any(breaks_bound) {
            return false;
        }
        let parameters = self.parameters(signature);
        let Some(items) = self.items(parameters).filter(|_| !calls::is_tag(call)) else { return true };
        let (has_rest, spreads) =
            (items.iter().any(|it| it.0 == b'v'), arguments.iter().filter(|it| it.kind() == "spread_element").count());
        let required = items.iter().filter(|&&(letter, ty)| letter == b'r' && ty != VOID).count();
        if spreads > 0 {
            has_rest || required < arguments.len()
        } else {
            required <= arguments.len() && (has_rest || arguments.len() <= items.len())
        }
    }

    /// The type arguments that the leaves of `call` give `signature`. `None` if it `is_checked` and they do not fit.
    fn attempt(&mut self, call: &Call<'a>, signature: Signature, is_checked: bool) -> Option<Mapper> {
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
                !matches!(this.op(it), Op::Parameter(_))
                    && !(matches!(this.op(it), Op::Mapped(_)) && this.is_generic(it))
            });
            target = self.expected_part(shaped, holder, part)?;
        }
        Some(target)
    }

    /// The type of a leaf of `call`.
    pub fn leaf_type(&mut self, call: Node<'a>, node: Node<'a>) -> Ty {
        if node == call { self.object_literal(node) } else { self.argument(node) }
    }

    pub fn argument(&mut self, node: Node<'a>) -> Ty {
        match node.kind() {
            "spread_element" => {
                let spread = nodes::operand(node).map_or(UNKNOWN, |spread| self.type_of(spread));
                self.element(spread)
            }
            "template_string" if node.field_name() == "arguments" => self.library_type("TemplateStringsArray", &[]),
            _ => self.type_of(node),
        }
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
                let is_given = |this: &mut Self, name| this.member(given, name).is_some();
                self.domain(wanted).is_none()
                    && self.signatures(wanted, false).is_empty()
                    && self.names(wanted).iter().all(|&name| {
                        is_given(self, name) || self.declared_member(wanted, name).is_none_or(|it| it.is_optional)
                    })
            }
            _ => true,
        }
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
        for (at, parameter) in generics.iter().enumerate().filter(|(at, _)| solved[*at].is_none()) {
            let mapper = self.mapper(pairs.iter().copied());
            let mut written = |field| {
                let ty = self.written_in(parameter.field(field)?, signature.mapper);
                Some(self.substitute(ty, mapper))
            };
            pairs[at].1 = match purpose {
                Some(Purpose::Result) => Some(HOLE),
                Some(Purpose::Keys) => written("constraint").or_else(|| written("value")),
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
