//! Calls: what is called, and what its type parameters are there.

use super::declarations::{generic_owner, generics, predicates};
use super::fields::fields;
use super::model::{Candidate, Checker, FOREIGN, HOLE, Lookup, NEVER, Op, UNIT, UNKNOWN};
use crate::graph::Node;
use crate::lang::rust::syntax::items;
use crate::lang::rust::syntax::nodes::{self, parts};
use crate::types::{Evaluator, Inference, Mapper, Ty};

/// What is given for a parameter.
#[derive(Clone, Copy)]
pub(super) enum Argument<'a> {
    Node(Node<'a>),
    Type(Ty),
    /// The receiver of a method, which the lookup has accounted for.
    Skipped,
}

/// What else may tell the type parameters of a call, once its arguments have not.
#[derive(Clone, Copy)]
pub(super) enum Hint<'a> {
    None,
    /// What the place of this call asks for.
    Place(Node<'a>),
    Result(Ty),
}

/// What is called.
pub(super) enum Callee {
    /// With whether it is a method, whose receiver is no argument.
    Items(Lookup, bool),
    Value(Ty),
}

fn is_closure(mut node: Node<'_>) -> bool {
    while let Some(inner) = node.field("value").filter(|_| node.kind() == "reference_expression") {
        node = inner;
    }
    node.kind() == "closure_expression"
}

impl<'a> Checker<'a> {
    pub fn callee(&mut self, call: Node<'a>) -> Callee {
        let Some(written) = call.field("function") else { return Callee::Value(UNKNOWN) };
        let function = written.field("function").filter(|_| written.kind() == "generic_function").unwrap_or(written);
        let (mut lookup, is_method) = match function.kind() {
            "field_expression" if let Some(token) = function.field("field") => (self.member(token), true),
            _ => match self.type_of(function) {
                ty if self.alternatives(ty).iter().any(|&it| matches!(self.peek(it).0, Op::Item(..))) => {
                    let items = self.alternatives(ty).into_iter().map(|one| match self.peek(one).0 {
                        Op::Item(item, mapper) => Lookup::of(vec![Candidate { item, mapper }]),
                        _ => Lookup::open(one),
                    });
                    (items.fold(Lookup::default(), Lookup::join), false)
                }
                ty => return Callee::Value(ty),
            },
        };
        let arguments: Vec<Ty> =
            self.type_arguments(written).into_iter().map(|it| self.substitute(it, self.expansion)).collect();
        for candidate in lookup.found.iter_mut().filter(|_| !arguments.is_empty()) {
            let given = generics(self.node(candidate.item)).map(|it| self.term(it)).zip(arguments.iter().copied());
            candidate.mapper = self.chain(self.mapper(given.collect()), candidate.mapper);
        }
        Callee::Items(lookup, is_method)
    }

    pub fn call_arguments(&self, call: Node<'a>, is_method: bool) -> Vec<Argument<'a>> {
        is_method.then_some(Argument::Skipped).into_iter().chain(nodes::arguments(call).map(Argument::Node)).collect()
    }

    /// The type of `node`, whose place is known to ask for `expected`, as far as that helps a call.
    pub fn hinted_type(&mut self, node: Node<'a>, expected: Ty) -> Ty {
        let own = self.type_of(node);
        let inner = parts(node).next().filter(|_| self.store().has_hole(own));
        let is_unwrap = node
            .field("function")
            .and_then(|it| it.field("field"))
            .is_some_and(|it| matches!(it.text(), "unwrap" | "expect" | "unwrap_or_default"));
        let wrapped = match node.kind() {
            "call_expression" if is_unwrap => inner.and_then(|it| it.field("value")),
            "call_expression" if inner.is_some() => return self.call_type(node, Hint::Result(expected)),
            "try_expression" => inner,
            _ => None,
        };
        let Some(wrapped) = wrapped else { return own };
        let whole = self.type_of(wrapped);
        let (op, [_, rest @ ..]) = self.peek(whole) else { return own };
        let whole = self.hinted_type(wrapped, self.make(op, &[&[expected], rest].concat()));
        self.unwrapped(whole)
    }

    pub fn call_type(&mut self, call: Node<'a>, hint: Hint<'a>) -> Ty {
        let (lookup, is_method) = match self.callee(call) {
            Callee::Items(lookup, is_method) => (lookup, is_method),
            Callee::Value(ty) if self.peek(ty).0 != Op::Foreign => {
                return self.returned(ty, &self.call_arguments(call, false));
            }
            Callee::Value(ty) => (Lookup::open(ty), false),
        };
        let arguments = self.call_arguments(call, is_method);
        let mut types: Vec<Ty> =
            lookup.found.iter().map(|&found| self.hinted_result(found, &arguments, hint)).collect();
        if let Some(open) = lookup.open.filter(|&open| types.is_empty() || self.is_unknown(open)) {
            types.push(self.unread_call(call, open));
        }
        if types.is_empty() { UNKNOWN } else { self.either(types) }
    }

    /// The type of a call of something that `owner` is not seen to have.
    fn unread_call(&mut self, call: Node<'a>, owner: Ty) -> Ty {
        let function = call.field("function");
        let method = function.and_then(|it| it.field("value").zip(it.field("field")));
        let receiver = method.map(|(receiver, token)| (self.type_of(receiver), nodes::name(token)));
        if let Some(projected) = receiver.and_then(|(receiver, name)| self.pin_projection(receiver, name)) {
            return projected;
        }
        let written = function.map_or(Vec::new(), |it| self.type_arguments(it));
        let is_lent = self.is_lent(owner)
            || written.iter().any(|&it| self.is_lent(it))
            || nodes::arguments(call).any(|argument| match self.type_of(argument) {
                ty if matches!(self.peek(ty).0, Op::Closure(..)) => {
                    let returned = self.returned(ty, &[]);
                    self.is_lent(returned)
                }
                ty => self.is_lent(ty),
            });
        if is_lent { UNKNOWN } else { FOREIGN }
    }

    /// What a value of `callee` gives for `arguments`.
    pub fn returned(&mut self, callee: Ty, arguments: &[Argument<'a>]) -> Ty {
        self.distribute(callee, |this, one| match this.peek(this.peeled(one)) {
            (Op::Item(item, mapper), _) => this.result(Candidate { item, mapper }, arguments),
            (Op::Closure(closure, expansion), _) => {
                this.expanded(expansion, |this| this.closure_result(this.node(closure)))
            }
            (Op::Foreign, _) => this.missing_member(one),
            _ => this.signature_of(one).map_or(UNKNOWN, |signature| this.operand(signature, 0)),
        })
    }

    /// The `Function` that a pointer or a bound says that `ty` is called as.
    pub fn signature_of(&mut self, mut ty: Ty) -> Option<Ty> {
        for _ in 0..super::methods::MAX_DEREFERENCES {
            let declared = self.bounds(ty);
            let is_function = |this: &mut Self, it: Ty| (this.peek(it).0 == Op::Function).then_some(it);
            if let Some(signature) = is_function(self, ty).or_else(|| self.find_bound(declared, is_function)) {
                return Some(signature);
            }
            ty = self.dereferenced(ty)?;
        }
        None
    }

    /// What the function or the closure `callee` writes for a parameter.
    pub fn declared_parameter(&mut self, callee: Ty, position: usize) -> Ty {
        match self.peek(self.peeled(callee)).0 {
            Op::Item(item, mapper) => {
                self.parameter_type(Candidate { item, mapper }, position).filter(|&it| !self.store().has_parameter(it))
            }
            Op::Closure(closure, expansion) => {
                let parameter =
                    nodes::parameters(self.node(closure)).nth(position).filter(|it| it.kind() == "parameter");
                parameter.map(|it| self.lower_in(it, expansion))
            }
            _ => self.signature_of(callee).map(|signature| self.operand(signature, position + 1)),
        }
        .unwrap_or(HOLE)
    }

    fn closure_result(&mut self, closure: Node<'a>) -> Ty {
        let result = match (closure.field("return_type"), closure.field("body")) {
            (Some(written), _) => self.written(written),
            (None, Some(body)) => self.body_type(body),
            _ => UNKNOWN,
        };
        if nodes::has_child(closure, "async") { self.future_of(result) } else { result }
    }

    /// The value of the body of a closure or an `async` block, which a `return` may tell more of.
    pub fn body_type(&mut self, body: Node<'a>) -> Ty {
        let mut ty = self.type_of(body);
        let is_own = |node: &Node<'_>| {
            !node
                .ancestors()
                .take_while(|&it| it != body)
                .any(|it| matches!(it.kind(), "closure_expression" | "async_block" | "function_item"))
        };
        for exit in body.descendants().filter(|it| it.kind() == "return_expression" && is_own(it)) {
            if self.is_partial(ty) {
                let other = parts(exit).next().map_or(UNIT, |value| self.type_of(value));
                ty = self.merge(ty, other);
            }
        }
        ty
    }

    pub fn future_of(&mut self, output: Ty) -> Ty {
        let binding = self.make(Op::Binding(self.name("Output")), &[output]);
        let future = self.standard_of("future::Future", &[NEVER, binding]);
        self.make(Op::Bounded, &[future])
    }

    /// With its own parameters left in it, as in the next.
    pub fn parameter_type(&mut self, callee: Candidate, position: usize) -> Option<Ty> {
        let item = self.node(callee.item);
        match item.kind() {
            "struct_item" | "enum_variant" => Some(self.lower_for(fields(item).nth(position)?, callee.mapper)),
            _ if position == 0 && items::takes_self(item) => self.receiver_type(item, callee.mapper),
            _ => Some(self.lower_for(nodes::parameters(item).nth(position)?, callee.mapper)),
        }
    }

    pub fn result_type(&mut self, callee: Candidate) -> Ty {
        let item = self.node(callee.item);
        match item.kind() {
            "struct_item" => self.own_type(item, callee.mapper),
            "enum_variant" => generic_owner(item).map_or(UNKNOWN, |owner| self.own_type(owner, callee.mapper)),
            "const_item" | "static_item" => match item.field("type") {
                Some(written) => self.lower_for(written, callee.mapper),
                None => generic_owner(item).map_or(UNKNOWN, |flags| self.own_type(flags, callee.mapper)),
            },
            _ => {
                let result = item.field("return_type").map_or(UNIT, |it| self.lower_for(it, callee.mapper));
                let is_async =
                    item.children().any(|it| it.kind() == "function_modifiers" && nodes::has_child(it, "async"));
                if is_async { self.future_of(result) } else { result }
            }
        }
    }

    pub fn result(&mut self, callee: Candidate, arguments: &[Argument<'a>]) -> Ty {
        self.hinted_result(callee, arguments, Hint::None)
    }

    fn hinted_result(&mut self, callee: Candidate, arguments: &[Argument<'a>], hint: Hint<'a>) -> Ty {
        let result = self.result_type(callee);
        let mapper = self.instantiate(callee, arguments, result, hint);
        self.substitute(result, mapper)
    }

    /// The type parameters of `callee`, as far as it takes to know those in `wanted`. Only the arguments that
    /// bear on them are looked at.
    pub fn instantiate(&mut self, callee: Candidate, arguments: &[Argument<'a>], wanted: Ty, hint: Hint<'a>) -> Mapper {
        let item = self.node(callee.item);
        let owners: Vec<Node<'a>> = std::iter::once(item).chain(generic_owner(item)).collect();
        let traits = owners.iter().copied().filter(|it| it.kind() == "trait_item");
        let mut inference =
            Inference::new(owners.iter().flat_map(|&it| generics(it)).chain(traits).map(|it| self.term(it)));
        for &(parameter, known) in self.pairs(callee.mapper).iter().filter(|(_, known)| *known != HOLE) {
            inference.position(parameter).into_iter().for_each(|position| inference.note(position, known));
        }
        // A closure's parameters come from the other arguments.
        let is_late = |at: &usize| matches!(arguments[*at], Argument::Node(node) if is_closure(node));
        let (late, early): (Vec<usize>, Vec<usize>) = (0..arguments.len()).partition(is_late);
        for position in early.into_iter().chain(late).map(Some).chain([None]) {
            if self.is_unsolved(&inference, wanted) {
                self.solve(&mut inference, &owners, callee.mapper);
            }
            let Some(position) = position.filter(|_| self.is_unsolved(&inference, wanted)) else { break };
            let given = arguments[position];
            let parameter =
                (!matches!(given, Argument::Skipped)).then(|| self.parameter_type(callee, position)).flatten();
            if let Some(parameter) = parameter.filter(|&it| self.is_unsolved(&inference, it)) {
                let ty = match given {
                    Argument::Node(node) => self.type_of(node),
                    Argument::Type(ty) => ty,
                    Argument::Skipped => HOLE,
                };
                self.unify(&mut inference, ty, parameter);
            }
        }
        let expected = match hint {
            Hint::Place(call) if self.is_unsolved(&inference, wanted) => self.expected(call),
            Hint::Result(expected) => expected,
            _ => HOLE,
        };
        if expected != HOLE {
            let result = self.result_type(callee);
            self.unify(&mut inference, expected, result);
            self.solve(&mut inference, &owners, callee.mapper);
        }
        if let Some(owner) =
            owners.last().filter(|it| it.kind() == "trait_item" && self.is_unsolved(&inference, wanted))
        {
            let own = self.own_type(*owner, callee.mapper);
            let subject = self.substitute(self.operand(own, 0), self.solution(&inference));
            if subject != HOLE {
                self.unify_bound(&mut inference, subject, own, callee.mapper);
            }
        }
        self.chain(self.solution(&inference), callee.mapper)
    }

    /// What `callee` asks of the argument at `position`: its parameter's type, or that type's bounds if it is inferred.
    pub fn wanted_type(&mut self, callee: Candidate, position: usize) -> Option<Ty> {
        let (item, parameter) = (self.node(callee.item), self.parameter_type(callee, position)?);
        let inner = self.peeled(parameter);
        let Op::Parameter(own) = self.peek(inner).0 else { return Some(parameter) };
        let is_own = |subject: Node<'_>| subject == self.node(own) || subject.text() == nodes::name_of(self.node(own));
        let is_call = |bound: &Node<'_>| bound.descendants().take(6).any(|it| it.kind() == "function_type");
        let all = std::iter::once(item).chain(generic_owner(item)).flat_map(predicates);
        let bound = all.filter(|(subject, _)| is_own(*subject)).map(|(_, bound)| bound).find(is_call);
        Some(bound.map_or(parameter, |bound| self.lower_for(bound, callee.mapper)))
    }

    /// The members of `impl`s that the trait's member `found` stands for in a call with `arguments`.
    pub fn dispatch(&mut self, found: Candidate, arguments: &[Argument<'a>], call: Option<Node<'a>>) -> Lookup {
        let item = self.node(found.item);
        let Some(owner) = items::owner(item).filter(|it| it.kind() == "trait_item") else {
            return Lookup::of(vec![found]);
        };
        let own = self.own_type(owner, found.mapper);
        let mapper = self.instantiate(found, arguments, own, call.map_or(Hint::None, Hint::Place));
        let (implemented, name) = (self.substitute(own, mapper), self.item_name(item, found.mapper));
        let mut lookup = Lookup::default();
        for subject in self.alternatives(self.operand(implemented, 0)) {
            let (implemented, declared) = (self.with_subject(implemented, subject), self.bounds(subject));
            let is_abstract = self.bound_for(declared, implemented).is_some();
            let impls = if is_abstract { &[] } else { self.select(implemented) };
            let mut members: Vec<Candidate> =
                impls.iter().flat_map(|it| self.members_named(self.node(it.item), name, it.mapper)).collect();
            members.retain(|it| self.bindings.path(self.file_of(self.node(it.item))).starts_with(|c| c != '<'));
            let is_vague =
                |it: &Ty| self.is_unknown(*it) || self.store().has_hole(*it) || self.peek(*it).0 == Op::Foreign;
            let is_open = self.is_unknown(self.peeled(subject))
                || members.len() > 1 && self.peek(implemented).1.iter().skip(1).any(is_vague);
            lookup = lookup.join(Lookup {
                found: if members.is_empty() { vec![found] } else { members },
                open: is_open.then_some(UNKNOWN),
            });
        }
        lookup
    }
}
