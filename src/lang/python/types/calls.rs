//! What a call gives: choosing a signature, and inferring its type parameters.

use super::model::{ABSENT, Checker, FOREIGN, NEVER, NONE, Op, Question, UNKNOWN};
use crate::graph::Node;
use crate::lang::python::syntax::nodes::{self, Parameter, Passing, is_decorated, last_word, parts};
use crate::lang::python::syntax::scopes::Scopes;
use crate::types::{Evaluator, Inference, Operator, Term, Ty};

#[derive(Clone, Copy)]
pub(super) enum Argument<'a> {
    Written(Node<'a>),
    Typed(Ty),
}

impl<'a> Checker<'a> {
    pub fn call_type(&mut self, call: Node<'a>) -> Option<Ty> {
        let (function, written) = (call.field("function")?, nodes::arguments(call));
        let standard = self.standard_name(function);
        Some(match (standard.unwrap_or_default(), &written[..]) {
            ("cast", [ty, _]) => self.lower(*ty),
            ("type", [value]) => {
                let ty = self.type_of(*value);
                self.class_of(ty)
            }
            ("super", _) => {
                let named = written.first().map(|&it| self.lower(it)).and_then(|it| self.declaration(it));
                let around = call.ancestors().find(|it| it.kind() == "class_definition");
                self.make(Op::Super(self.term(named.or(around)?)), &[self.parameter(around.or(named)?)])
            }
            _ => match self.type_of(function) {
                ABSENT if last_word(Some(function)).starts_with(char::is_uppercase) => FOREIGN,
                callee => self.call(callee, &written.into_iter().map(Argument::Written).collect::<Vec<_>>()),
            },
        })
    }

    pub fn call_method(&mut self, receiver: Ty, name: &str, arguments: &[Ty]) -> Ty {
        let method = self.member_type(receiver, name);
        self.call(method, &arguments.iter().map(|&it| Argument::Typed(it)).collect::<Vec<_>>())
    }

    pub fn call(&mut self, callee: Ty, arguments: &[Argument<'a>]) -> Ty {
        if !self.memo.spend() {
            return UNKNOWN;
        }
        let all = self.chosen(callee, arguments);
        self.union_over(all, |this, one| match this.peek(one) {
            (Op::None, _) if one != callee => NEVER,
            (Op::Callable, [result, ..]) => *result,
            (Op::Class, &[instance]) => this.construct(instance, arguments),
            (Op::Function(term, _), _) => {
                let result = this.result(this.node(term));
                this.instantiate(one, result, arguments, &[])
            }
            (Op::Instance(..), _) => match this.member_type(one, "__call__") {
                method if this.alternatives(method).iter().all(|&it| matches!(this.peek(it).0, Op::Function(..))) => {
                    this.call(method, arguments)
                }
                _ => UNKNOWN,
            },
            _ => UNKNOWN,
        })
    }

    /// The alternatives of `callee`, with only the first that fits of its overloads.
    fn chosen(&mut self, callee: Ty, arguments: &[Argument<'a>]) -> Vec<Ty> {
        let all = self.alternatives(callee);
        let overloads: Vec<Ty> = all
            .iter()
            .copied()
            .filter(|&it| self.function(it).is_some_and(|it| is_decorated(it, "overload")))
            .collect();
        match overloads.iter().find(|&&it| self.fits(it, arguments)) {
            Some(&first) => vec![first],
            None if overloads.is_empty() => all,
            None => overloads,
        }
    }

    pub fn function(&self, ty: Ty) -> Option<Node<'a>> {
        if let Op::Function(term, _) = self.peek(ty).0 { Some(self.node(term)) } else { None }
    }

    fn fits(&mut self, function: Ty, arguments: &[Argument<'a>]) -> bool {
        let (parameters, pairs) = (self.open_parameters(function), self.matched(function, arguments));
        let is_given = |it: &Parameter<'a>| pairs.iter().any(|(own, _)| own.name == it.name);
        let is_optional =
            |it: &Parameter<'a>| it.default().is_some() || matches!(it.passing, Passing::Rest | Passing::KeywordRest);
        pairs.len() == arguments.len()
            && parameters.iter().all(|it| is_optional(it) || is_given(it))
            && pairs.iter().all(|&(parameter, argument)| {
                let (Some(annotation), false) = (parameter.annotation(), is_lambda(argument)) else { return true };
                let (wanted, given) = (self.lower(annotation), self.argument_type(argument));
                self.alternatives(wanted)
                    .into_iter()
                    .any(|wanted| self.alternatives(given).into_iter().any(|given| self.may_be(given, wanted)))
            })
    }

    /// False only if one is plainly not of the other's class.
    fn may_be(&mut self, given: Ty, wanted: Ty) -> bool {
        let (given, wanted) = (
            self.as_instance(given),
            if matches!(self.peek(wanted).0, Op::Tuple) { self.as_instance(wanted) } else { wanted },
        );
        match (self.peek(given).0, self.peek(wanted).0) {
            (Op::Instance(..), Op::Instance(..)) => {
                let is_open =
                    |this: &mut Self, it: Ty| this.inherits(it, "Protocol") || this.model_name(it) == "Iterable";
                self.is_subclass(given, wanted) || is_open(self, wanted) || self.order(given).contains(&UNKNOWN)
            }
            (Op::None, Op::Instance(..)) | (Op::Instance(..), Op::None) => false,
            _ => true,
        }
    }

    fn open_parameters(&self, function: Ty) -> Vec<Parameter<'a>> {
        let Op::Function(term, is_bound) = self.peek(function).0 else { return Vec::new() };
        let mut all = nodes::parameters(self.node(term));
        all.drain(..usize::from(is_bound && all.first().is_some_and(|it| it.passing != Passing::Rest)));
        all
    }

    /// Each argument with the parameter that takes it.
    fn matched(&self, function: Ty, arguments: &[Argument<'a>]) -> Vec<(Parameter<'a>, Argument<'a>)> {
        let (parameters, mut position, mut pairs) = (self.open_parameters(function), 0, Vec::new());
        for &argument in arguments {
            match argument {
                Argument::Written(node) if node.kind() == "keyword_argument" => {
                    let named =
                        parameters.iter().find(|it| it.takes_keyword() && it.name.text() == nodes::name_of(node));
                    let parameter = named.or(parameters.last().filter(|it| it.passing == Passing::KeywordRest));
                    pairs.extend(parameter.copied().zip(node.field("value").map(Argument::Written)));
                }
                Argument::Written(node) if node.kind().ends_with("splat") => position = parameters.len(),
                _ => {
                    let parameter = parameters
                        .get(position)
                        .filter(|it| !matches!(it.passing, Passing::Keyword | Passing::KeywordRest));
                    position += usize::from(parameter.is_some_and(|it| it.passing != Passing::Rest));
                    pairs.extend(parameter.map(|&it| (it, argument)));
                }
            }
        }
        pairs
    }

    fn argument_type(&mut self, argument: Argument<'a>) -> Ty {
        match argument {
            Argument::Written(node) => self.type_of(node),
            Argument::Typed(ty) => ty,
        }
    }

    /// `ty`, which is from the signature of `function`, as a call with `arguments` has it. Those in `open` are inferred too.
    fn instantiate(&mut self, function: Ty, ty: Ty, arguments: &[Argument<'a>], open: &[Term]) -> Ty {
        let (Some(node), true) = (self.function(function), self.store().has_parameter(ty)) else { return ty };
        let (instance, mut pairs) = (self.peek(function).1.first().copied(), Vec::new());
        if let Some((instance, class)) = instance.zip(nodes::class_of(node)) {
            let owner = self.searched(instance).into_iter().find(|&it| self.declaration(it) == Some(class));
            pairs = self.seen_from(owner.unwrap_or(UNKNOWN), instance);
        }
        pairs.retain(|(own, _)| !open.contains(own));
        let is_free = |it: &Term| pairs.iter().all(|(own, _)| own != it) && self.node(*it).kind() != "class_definition";
        let mut inference = Inference::new(self.store().parameters_in(ty).into_iter().filter(is_free));
        let mut given = self.matched(function, arguments);
        if let (Op::Function(_, true), Some(instance), Some(&first)) =
            (self.peek(function).0, instance, nodes::parameters(node).first())
        {
            given.push((
                first,
                Argument::Typed(if is_decorated(node, "classmethod") { self.class_of(instance) } else { instance }),
            ));
        }
        for (parameter, argument) in given.iter().filter(|_| !inference.slots.is_empty()).copied().collect::<Vec<_>>() {
            let wanted = parameter.annotation().map_or(UNKNOWN, |it| self.lower(it));
            if self.store().parameters_in(wanted).iter().any(|&it| inference.position(it).is_some()) {
                let given = self.argument_type(argument);
                self.unify(&mut inference, given, wanted);
            }
        }
        for slot in &inference.slots {
            let is_defaulted = || {
                nodes::parameters(node).iter().any(|it| {
                    it.default().is_some()
                        && it.annotation().is_some_and(|it| it.text() == self.node(slot.parameter).text())
                        && given.iter().all(|(own, _)| own.name != it.name)
                })
            };
            let fallback = if slot.lower.is_empty() && open.is_empty() && is_defaulted() { NONE } else { UNKNOWN };
            pairs.push((
                slot.parameter,
                if slot.lower.is_empty() { fallback } else { self.union(slot.lower.iter().copied()) },
            ));
        }
        self.replace(ty, pairs)
    }

    fn construct(&mut self, instance: Ty, arguments: &[Argument<'a>]) -> Ty {
        let class = self.declaration(instance).filter(|_| self.peek(instance).1.contains(&UNKNOWN));
        let Some(class) = class else { return instance };
        let (own, open) = (
            self.bound_of(class),
            self.type_parameters(class).iter().filter_map(|&it| self.peek(it).0.parameter()).collect::<Vec<_>>(),
        );
        let initialiser = self.member_type(own, "__init__");
        let function = self.chosen(initialiser, arguments).into_iter().find(|&it| self.function(it).is_some());
        function.map_or(instance, |it| self.instantiate(it, own, arguments, &open))
    }

    /// The type that the parameter at `position` of `lambda` gets from the call that it is passed to.
    pub fn lambda_parameter(&mut self, lambda: Node<'a>, position: usize) -> Option<Ty> {
        let list =
            lambda.ancestors().find(|it| it.kind() != "keyword_argument").filter(|it| it.kind() == "argument_list")?;
        let (callee, all) =
            (self.type_of(list.parent()?.field("function")?), parts(list).map(Argument::Written).collect::<Vec<_>>());
        let function = *self.chosen(callee, &all).first()?;
        let pairs = self.matched(function, &all);
        let (parameter, _) = pairs.iter().find(|(_, it)| matches!(it, Argument::Written(node) if *node == lambda))?;
        let wanted = self.lower(parameter.annotation()?);
        let signature = self.alternatives(wanted).into_iter().find(|&it| self.peek(it).0 == Op::Callable)?;
        let others: Vec<_> = all.into_iter().filter(|it| !matches!(it, Argument::Written(node) if node.field("value").is_some_and(|it| it.kind() == "lambda"))).map(|it| if is_lambda(it) { Argument::Typed(UNKNOWN) } else { it }).collect();
        Some(self.instantiate(function, self.operand(signature, position + 1), &others, &[]))
    }

    /// What `function` is declared or seen to return.
    pub fn result(&mut self, function: Node<'a>) -> Ty {
        self.remember(Question::Result(self.term(function)), NEVER, |this| {
            let is_async = function.first_child().is_some_and(|it| it.kind() == "async");
            let (scopes, body) = (Scopes::of(function), function.field("body"));
            let own = |kind: &'static str| {
                body.into_iter()
                    .flat_map(Node::descendants)
                    .filter(move |&it| it.kind() == kind && it.is_named() && scopes.scope(it) == function)
            };
            let is_generator = own("yield").next().is_some();
            let result = match (function.field("return_type"), body) {
                (Some(annotation), _) => this.lower(annotation),
                (_, Some(body)) if function.kind() == "lambda" => this.type_of(body),
                _ if !this.bindings.in_project(this.file_of(function))
                    && !function.text().contains("return self\n") =>
                {
                    UNKNOWN
                }
                _ if is_generator => {
                    let element = this.union_over(own("yield"), |this, it| {
                        let value = parts(it).next().map_or(NONE, |it| this.type_of(it));
                        if it.children().any(|it| it.kind() == "from") { this.element(value) } else { value }
                    });
                    this.standard(if is_async { "AsyncIterator" } else { "Iterator" }, &[element])
                }
                // One that returns nothing may be there to be overridden.
                _ if own("return_statement").next().is_none() => UNKNOWN,
                _ => this.union_over(own("return_statement"), |this, it| {
                    parts(it).next().map_or(NONE, |it| this.type_of(it))
                }),
            };
            match [is_decorated(function, "contextmanager"), is_decorated(function, "asynccontextmanager")] {
                [true, _] => this.standard("ContextManager", &[this.operand(result, 0)]),
                [_, true] => this.standard("AsyncContextManager", &[this.operand(result, 0)]),
                _ if is_async && !is_generator => this.standard("Awaitable", &[result]),
                _ => result,
            }
        })
    }

    pub fn unify_loosely(&mut self, inference: &mut Inference, source: Ty, target: Ty) {
        match (self.peek(source), self.peek(target)) {
            ((Op::Union, all), _) => all.iter().for_each(|&it| self.unify(inference, it, target)),
            ((Op::None, _), _) => {}
            ((Op::Unknown | Op::Foreign | Op::Absent, _), _) => {
                let positions: Vec<usize> =
                    self.store().parameters_in(target).into_iter().filter_map(|it| inference.position(it)).collect();
                positions
                    .into_iter()
                    .filter(|_| self.peek(target).0 != Op::Callable)
                    .for_each(|it| inference.note(it, UNKNOWN));
            }
            (_, (Op::Union, all)) => {
                // A bare type variable takes only what none of the others does.
                let (bare, shaped): (Vec<Ty>, Vec<Ty>) =
                    all.iter().partition(|&&it| self.peek(it).0.parameter().is_some());
                let before = inference.matches;
                shaped.into_iter().for_each(|it| self.unify(inference, source, it));
                bare.into_iter()
                    .take(usize::from(inference.matches == before))
                    .for_each(|it| self.unify(inference, source, it));
            }
            (_, (Op::Callable, [wanted, ..])) if self.store().has_parameter(*wanted) => {
                let result = self.call(source, &[]);
                self.unify(inference, result, *wanted);
            }
            (_, (Op::Instance(..), [wanted, ..])) => {
                let inner = match self.model_name(target) {
                    "Iterable" | "Iterator" => self.element(source),
                    "ContextManager" => self.call_method(source, "__enter__", &[]),
                    _ => return,
                };
                self.unify(inference, inner, *wanted);
            }
            _ => {}
        }
    }
}

fn is_lambda(argument: Argument<'_>) -> bool {
    matches!(argument, Argument::Written(node) if node.kind() == "lambda")
}
