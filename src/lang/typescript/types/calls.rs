//! Calls, `new` and tags: which overload is meant, and with which type arguments.
//!
//! The arguments count in the compiler's order: callbacks that need their context come last. What is expected of
//! one rests only on those before it, so it can be asked for without evaluating the rest.

use super::arguments::Call;
use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::calls::{self, Leaf};
use crate::lang::typescript::syntax::{functions, modules, nodes};
use crate::traits::Gap;
use crate::types::{Evaluator, Mapper, Ty};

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
            return self.base_constructors(class, IDENTITY).and_then(Result::ok).unwrap_or_default();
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
        let counts_all_others = matches!(purpose, Some(Purpose::Keys | Purpose::Strings));
        if counts_all_others {
            candidates = vec![self.choice(call, callee, &candidates, &arguments, leaves.clone(), None)?.0];
            leaves.retain(|leaf| !holds(leaf) && !is_within(leaf));
        } else {
            leaves.truncate(stop);
        }
        let key = point.map(|(point, purpose)| (if counts_all_others { point.index() } else { stop as u32 }, purpose));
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
}
