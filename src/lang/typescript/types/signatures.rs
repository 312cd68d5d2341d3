//! Signatures: which a type has, what they take, what they give and what they prove.

use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::nodes::{self, has_token, operand, operands};
use crate::lang::typescript::syntax::{declarations, functions, generics, jsdoc};
use crate::types::{Entity, Evaluator, Mapper, Term, Ty};

/// What a call proves of an argument.
pub(super) struct Predicate {
    /// `None` for the receiver.
    pub position: Option<usize>,
    /// `None` where it asserts that the argument is truthy.
    pub proved: Option<Ty>,
    pub asserts: bool,
}

impl<'a> Checker<'a> {
    pub fn signatures(&mut self, ty: Ty, is_new: bool) -> &'a [Signature] {
        let ty = self.force(ty);
        self.remember_list(&self.tables.signatures, Question::Signatures(ty, is_new), |this| {
            let of_all = |this: &mut Self, types: &[Ty]| -> Vec<Signature> {
                types.iter().flat_map(|&ty| this.signatures(ty, is_new)).copied().collect()
            };
            match this.view(ty) {
                (Op::Function(term), arguments) => {
                    let (function, mapper) = (this.node(term), this.environment(term, arguments));
                    let owner =
                        declarations::constructor_name(function).filter(|_| is_new && this.is_javascript(function));
                    let fits = functions::constructs(function) == is_new || owner.is_some();
                    let instance = owner.map(|name| this.plain_instance(name));
                    fits.then(|| Signature { instance, ..this.signature(function, mapper) }).into_iter().collect()
                }
                (Op::Overloads | Op::Intersection | Op::Union, parts) => of_all(this, parts),
                (Op::Applied, [function, arguments @ ..]) => {
                    let mut generic = this.signatures(*function, is_new).to_vec();
                    generic.retain(|&it| this.type_parameters(it).len() >= arguments.len());
                    generic.into_iter().map(|it| this.bind_arguments(it, arguments)).collect()
                }
                (Op::Object(term), arguments) => {
                    let mapper = this.environment(term, arguments);
                    this.written_signatures(this.node(term), is_new, mapper)
                }
                (Op::Named(entity), arguments) => {
                    let mut own = Vec::new();
                    for declaration in this.merged_declarations(entity).into_iter().rev() {
                        let mapper = this.instance_mapper(declaration, arguments, ty);
                        own.extend(
                            declaration
                                .field("body")
                                .into_iter()
                                .flat_map(|it| this.written_signatures(it, is_new, mapper)),
                        );
                    }
                    let bases = this.bases(ty);
                    [own, of_all(this, bases)].concat()
                }
                (Op::Statics(entity), arguments) => this.static_signatures(entity, arguments, is_new),
                _ => {
                    Some(this.constraint(ty)).filter(|&bound| bound != ty).map_or(Vec::new(), |it| of_all(this, &[it]))
                }
            }
        })
    }

    pub fn signature(&self, function: Node<'a>, mapper: Mapper) -> Signature {
        let term = Some(self.term(function));
        Signature { function: term, mapper, generics: function.field("type_parameters").and(term), instance: None }
    }

    fn written_signatures(&mut self, body: Node<'a>, is_new: bool, mapper: Mapper) -> Vec<Signature> {
        let kind = if is_new { "construct_signature" } else { "call_signature" };
        operands(body).filter(|member| member.kind() == kind).map(|member| self.signature(member, mapper)).collect()
    }

    /// What `new` makes of the plain function called `name`.
    pub fn plain_instance(&self, name: Node<'a>) -> Ty {
        self.make(Op::Named(self.store().entities.intern(vec![self.identity(name)])), &[])
    }

    fn static_signatures(&mut self, entity: Entity, arguments: &[Ty], is_new: bool) -> Vec<Signature> {
        if self.is_module(entity) {
            return self.assigned_export(entity).map_or(Vec::new(), |it| self.signatures(it, is_new).to_vec());
        }
        let mut signatures = Vec::new();
        for declaration in self.declarations(entity) {
            let mapper = self.environment(self.term(declaration), arguments);
            if nodes::is_class(declaration) && is_new {
                signatures.extend(self.constructors(declaration, mapper));
            } else if nodes::is_function(declaration) && declarations::implements_overloads(declaration) != Some(true) {
                let owner = declaration.field("name").filter(|_| is_new && self.is_javascript(declaration));
                let signature = Signature {
                    instance: owner.map(|it| self.plain_instance(it)),
                    ..self.signature(declaration, mapper)
                };
                signatures.extend((!is_new || owner.is_some()).then_some(signature));
            }
        }
        signatures
    }

    fn constructors(&mut self, class: Node<'a>, mapper: Mapper) -> Vec<Signature> {
        let instance = self.own_instance(class).map(|instance| self.substitute(instance, mapper));
        let generics = class.field("type_parameters").map(|_| self.term(class));
        let default = Signature { function: None, mapper, generics, instance };
        let own = class.field("body").into_iter().flat_map(operands).filter(|&member| {
            nodes::is_constructor(member) && declarations::implements_overloads(member) != Some(true)
        });
        let mut all: Vec<Signature> = own.map(|it| Signature { function: Some(self.term(it)), ..default }).collect();
        if all.is_empty() {
            let inherited = self.base_constructors(class, mapper).and_then(Result::ok).unwrap_or_default();
            all.extend(inherited.into_iter().map(|base| Signature { generics, instance, ..base }));
        }
        if all.is_empty() { vec![default] } else { all }
    }

    pub fn instance_of(&mut self, constructor: Ty) -> Ty {
        if self.gap(constructor).is_some() {
            return constructor;
        }
        let is_class = matches!(self.op(constructor), Op::Statics(_) | Op::Function(_));
        let prototype = (!is_class).then(|| self.declared_member(constructor, self.name("prototype"))).flatten();
        match (prototype, self.signatures(constructor, true).first()) {
            (Some(prototype), _) if self.member_type(prototype) != ANY => self.member_type(prototype),
            (_, Some(&signature)) => {
                let erased = self.erase(signature, ANY);
                self.result(erased)
            }
            _ => UNKNOWN,
        }
    }

    pub fn type_parameters(&self, signature: Signature) -> Vec<Node<'a>> {
        signature.generics.into_iter().flat_map(|it| generics::own_parameters(self.node(it))).collect()
    }

    /// `signature` with these type arguments, and the defaults of the others.
    pub fn bind_arguments(&mut self, signature: Signature, arguments: &[Ty]) -> Signature {
        let mut pairs: Vec<(Term, Ty)> = Vec::new();
        for (at, parameter) in self.type_parameters(signature).into_iter().enumerate() {
            let mapper = self.extend(signature.mapper, pairs.iter().copied());
            let default = |this: &mut Self| parameter.field("value").map_or(ANY, |it| this.written_in(it, mapper));
            pairs.push((self.term(parameter), arguments.get(at).copied().unwrap_or_else(|| default(self))));
        }
        self.instantiate(signature, self.mapper(pairs))
    }

    pub fn erase(&mut self, signature: Signature, with: Ty) -> Signature {
        self.instantiate(
            signature,
            self.mapper(self.type_parameters(signature).into_iter().map(|it| (self.term(it), with))),
        )
    }

    pub fn instantiate(&mut self, signature: Signature, arguments: Mapper) -> Signature {
        let Some(generics) = signature.generics else { return signature };
        let (own, outer) = (self.store().mappers.get(arguments), self.store().mappers.get(signature.mapper));
        // Only an inherited constructor is written in terms of the parameters that a call infers.
        let is_inherited = signature.function.is_some_and(|it| {
            !self.node(generics).span().contains(self.node(it).span().start)
                || self.identity(self.node(it)).0 != self.identity(self.node(generics)).0
        });
        let outer: Vec<(Term, Ty)> = outer
            .iter()
            .map(|&(key, ty)| (key, if is_inherited { self.substitute(ty, arguments) } else { ty }))
            .collect();
        let instance = signature.instance.map(|instance| self.substitute(instance, arguments));
        Signature { mapper: self.mapper(own.iter().copied().chain(outer)), generics: None, instance, ..signature }
    }

    /// As a tuple.
    pub fn parameters(&mut self, signature: Signature) -> Ty {
        let Some(term) = signature.function else { return self.tuple(Vec::new(), false) };
        let declared = self.remember(Question::Parameters(term), UNKNOWN, |this| {
            let function = this.node(term);
            let is_loose = this.is_javascript(function);
            let mut items = Vec::new();
            for parameter in functions::parameters(function) {
                let is_optional =
                    is_loose || parameter.kind() == "optional_parameter" || parameter.field("value").is_some();
                let letter = if functions::is_rest(parameter) {
                    b'v'
                } else if is_optional {
                    b'o'
                } else {
                    b'r'
                };
                items.push((letter, this.parameter(parameter)));
            }
            this.tuple(items, false)
        });
        self.substitute(declared, signature.mapper)
    }

    pub fn parameter_at(&mut self, parameters: Ty, position: usize) -> Option<Ty> {
        match self.items(parameters) {
            Some(items) => self.item_at(&items, position),
            None => Some(self.element(parameters)),
        }
    }

    pub fn first_parameter(&mut self, function: Ty) -> Option<Ty> {
        let signature = *self.signatures(function, false).first()?;
        let parameters = self.parameters(signature);
        self.parameter_at(parameters, 0)
    }

    pub fn this_parameter(&mut self, signature: Signature) -> Option<Ty> {
        let written = functions::this_parameter(self.node(signature.function?))?.field("type")?;
        Some(self.written_in(written, signature.mapper))
    }

    pub fn result(&mut self, signature: Signature) -> Ty {
        match (signature.instance, signature.function) {
            (Some(instance), _) => instance,
            (None, None) => UNKNOWN,
            (None, Some(term)) => {
                let result = self.remember(Question::Result(term), UNKNOWN, |this| this.own_result(this.node(term)));
                self.substitute(result, signature.mapper)
            }
        }
    }

    pub fn written_result(&mut self, function: Node<'a>) -> Option<Ty> {
        let documented = || jsdoc::result(function).filter(|_| self.is_javascript(function));
        Some(self.written(nodes::return_type(function).or_else(documented)?))
    }

    fn own_result(&mut self, function: Node<'a>) -> Ty {
        if let Some(written) = self.written_result(function) {
            return written;
        }
        if function.field("body").is_none() {
            return ANY;
        }
        let (is_async, is_generator) = (has_token(function, "async"), has_token(function, "*"));
        let mut types = Vec::new();
        for (result, is_delegated) in functions::results(function, is_generator) {
            let ty = result.map_or(UNDEFINED, |result| self.type_of(result));
            let ty = if is_delegated { self.element(ty) } else { ty };
            // A function that gives what it gives itself adds nothing by that.
            let is_recursive = ty == UNKNOWN && result.is_some_and(|result| functions::calls_itself(function, result));
            types.extend((!is_recursive).then(|| if is_async { self.awaited(ty) } else { ty }));
        }
        if !is_generator && functions::may_fall_through(function) {
            types.push(if types.is_empty() { VOID } else { UNDEFINED });
        }
        let mut result = self.best_union(&types);
        if !nodes::is_in_context(function) {
            result = if self.unit(result).is_some() { self.widen(result) } else { self.widen_arrays(result) };
        }
        match (is_generator, is_async) {
            (true, true) => self.library_type("AsyncGenerator", &[result, ANY, ANY]),
            (true, false) => self.library_type("Generator", &[result, ANY, ANY]),
            (false, true) => self.library_type("Promise", &[result]),
            (false, false) => result,
        }
    }

    pub fn predicate(&mut self, signature: Signature) -> Option<Predicate> {
        let term = signature.function?;
        let function = self.node(term);
        let Some(written) = nodes::return_type(function) else {
            let proved = self.remember(Question::Predicate(term), None, |this| this.inferred_predicate(function))?;
            let proved = Some(self.substitute(proved, signature.mapper));
            return Some(Predicate { position: Some(0), proved, asserts: false });
        };
        let written = if written.kind().ends_with("_annotation") { operand(written)? } else { written };
        let asserts = written.kind() == "asserts";
        let claim =
            if asserts { operand(written)? } else { Some(written).filter(|it| it.kind() == "type_predicate")? };
        let name = claim.field("name").unwrap_or(claim).text();
        let position =
            functions::parameters(function).position(|it| it.field("pattern").is_some_and(|it| it.text() == name));
        let proved = claim.field("type").map(|proved| self.written_in(proved, signature.mapper));
        (position.is_some() || name == "this").then_some(Predicate { position, proved, asserts })
    }

    /// What a function of one test proves of its first parameter, if a false result proves the opposite.
    fn inferred_predicate(&mut self, function: Node<'a>) -> Option<Ty> {
        let parameter = functions::parameters(function).next()?;
        let name = Some(parameter.field("pattern").unwrap_or(parameter)).filter(|name| name.kind() == "identifier")?;
        let [(Some(test), _)] = *functions::results(function, false) else { return None };
        if !matches!(nodes::bare(test).kind(), "binary_expression" | "unary_expression" | "call_expression") {
            return None;
        }
        let declared = self.parameter(parameter);
        let proved = self.assuming(name, declared, test, true);
        (proved != declared && self.assuming(name, proved, test, false) == NEVER).then_some(proved)
    }
}
