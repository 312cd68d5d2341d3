//! The types of expressions, as far as choosing among candidates needs them.
//!
//! A type is worked out from the [terms](term) that the rules noted. Every name in a term
//! is resolved by stitching, so nothing here looks a name up.

mod built_in;
mod conversion;
mod inheritance;
pub(super) mod term;

use std::rc::Rc;

use rustc_hash::FxHashMap;

pub(super) use built_in::{is_built_in_member, member as built_in_member};
pub(super) use conversion::{Fit, all_same};

use crate::graph::{Definition, Identity, Reference, Role, Token};
use crate::traits::Bindings;
use term::Term;

/// How many values one choice may look at, and how deep. `var a = b; var b = a;` would go on for ever.
const MAX_STEPS: usize = 4096;
const MAX_DEPTH: usize = 40;

#[derive(Clone, Debug)]
pub(super) enum Type {
    Unknown,
    /// By its full name, with `payable` for `address payable`.
    Elementary(Rc<str>),
    /// A constant, and how many digits it has if it is a hexadecimal literal.
    Number(f64, usize),
    /// A string literal of this length.
    Text(usize),
    /// A value of a contract, struct, enum or user-defined value type.
    Named(Definition),
    /// A value of a type whose name does not resolve.
    Missing(Rc<str>),
    /// The length is empty for a dynamic array.
    Array(Rc<Type>, Rc<str>),
    Mapping(Rc<Type>, Rc<Type>),
    Function(Rc<Signature>),
    Tuple(Rc<[Type]>),
    /// The name of a type, a library or an imported file.
    Static(Definition),
    Super(Definition),
    /// `type(T)`
    Meta(Rc<Type>),
    /// `msg`, `block` and the other built-in objects.
    Global(&'static str),
}

#[derive(Debug, Default)]
pub(super) struct Signature {
    /// `None` if they are not known.
    pub parameters: Option<Vec<Type>>,
    pub returns: Vec<Type>,
    pub is_event: bool,
}

impl Type {
    fn elementary(name: &str) -> Type {
        if name.is_empty() { Type::Unknown } else { Type::Elementary(name.into()) }
    }

    fn returning(result: Type) -> Type {
        Type::Function(Rc::new(Signature { parameters: None, returns: vec![result], is_event: false }))
    }
}

/// What a definition was declared as.
pub(super) fn declared(definition: &Definition) -> Term<'_> {
    Term::new(definition.info()).part(1)
}

/// The contract, struct or enum that a definition is a member of, or the function that it is a parameter of.
pub(super) fn owner(definition: &Definition) -> Option<Definition> {
    definition_at(definition, Term::new(definition.info()).part(0).offset()?)
}

pub(super) fn definition_at(near: &Token, offset: u32) -> Option<Definition> {
    near.graph.at(near.graph.definitions(), offset).map(|node| near.definition(node)).next()
}

pub(super) fn reference_at(near: &Token, offset: u32) -> Option<Reference> {
    let mut references = near.graph.at(near.graph.references(), offset).map(|node| near.reference(node));
    references.find(|reference| reference.role() != Role::Hidden && reference.span().start == offset)
}

pub(super) fn is_callable(definition: &Definition) -> bool {
    matches!(definition.kind(), "function" | "event" | "error" | "modifier")
}

fn is_type(definition: &Definition) -> bool {
    matches!(definition.kind(), "contract" | "interface" | "library" | "struct" | "enum" | "type")
}

pub(super) struct Typer<'a> {
    pub bindings: &'a mut dyn Bindings,
    linearizations: FxHashMap<Identity, Rc<[Definition]>>,
    steps: usize,
    depth: usize,
}

impl<'a> Typer<'a> {
    pub fn new(bindings: &'a mut dyn Bindings) -> Self {
        Typer { bindings, linearizations: FxHashMap::default(), steps: 0, depth: 0 }
    }

    /// What the name at `term`, in the file of `near`, declares or refers to.
    pub fn meanings(&mut self, near: &Token, term: Term<'_>) -> Vec<Definition> {
        let Some(offset) = term.offset() else { return Vec::new() };
        match reference_at(near, offset) {
            Some(reference) => self.bindings.resolve(&reference).definitions,
            None => definition_at(near, offset).into_iter().collect(),
        }
    }

    /// The type that `term` writes.
    pub fn written(&mut self, near: &Token, term: Term<'_>) -> Type {
        match term.head() {
            term::ARRAY => Type::Array(self.written(near, term.part(0)).into(), term.part(1).head().into()),
            term::MAPPING => {
                Type::Mapping(self.written(near, term.part(0)).into(), self.written(near, term.part(1)).into())
            }
            term::FUNCTION => {
                let (parameters, returns) = (self.list(near, term.part(0)), self.list(near, term.part(1)));
                Type::Function(Rc::new(Signature { parameters: Some(parameters), returns, is_event: false }))
            }
            term::STORAGE => self.written(near, term.part(0)),
            term::INFERRED => self.value(near, term.part(0)).mobile(),
            _ if let Some(offset) = term.offset() => match &self.meanings(near, term)[..] {
                [definition] if is_type(definition) => Type::Named(definition.clone()),
                [unresolved] if unresolved.is_alias() => Type::Missing(unresolved.name().into()),
                [] => reference_at(near, offset).map_or(Type::Unknown, |name| Type::Missing(name.name().into())),
                _ => Type::Unknown,
            },
            name => Type::elementary(name),
        }
    }

    fn list(&mut self, near: &Token, types: Term<'_>) -> Vec<Type> {
        types.parts().map(|part| self.written(near, part)).collect()
    }

    /// The type of the value that `term` describes.
    pub fn value(&mut self, near: &Token, term: Term<'_>) -> Type {
        if self.steps >= MAX_STEPS || self.depth >= MAX_DEPTH {
            return Type::Unknown;
        }
        (self.steps, self.depth) = (self.steps + 1, self.depth + 1);
        let found = self.evaluate(near, term);
        self.depth -= 1;
        found.unwrap_or(Type::Unknown)
    }

    fn evaluate(&mut self, near: &Token, term: Term<'_>) -> Option<Type> {
        let (first, second) = (term.part(0), term.part(1));
        Some(match term.head() {
            term::NUMBER => Type::Number(first.head().parse().ok()?, second.head().parse().unwrap_or(0)),
            term::TEXT => Type::Text(first.head().parse().ok()?),
            term::INSTANCE => self.written(near, first),
            term::NEW => Type::returning(self.written(near, first)),
            term::META => Type::Meta(self.written(near, first).into()),
            term::SUPER => Type::Super(definition_at(near, first.offset()?)?),
            term::MOBILE => self.value(near, first).mobile(),
            term::INLINE_ARRAY => Type::Array(self.value(near, first).mobile().into(), second.head().into()),
            term::COMMON => {
                let (left, right) = (self.value(near, first), self.value(near, second));
                self.common(left, right)
            }
            term::COMPONENT => match self.value(near, first) {
                Type::Tuple(types) => types.get(second.head().parse::<usize>().ok()?)?.clone(),
                _ => return None,
            },
            term::INDEX => match self.value(near, first) {
                Type::Array(element, _) | Type::Mapping(_, element) => Type::clone(&element),
                Type::Elementary(name) if name.starts_with("bytes") => Type::elementary("bytes1"),
                _ => return None,
            },
            term::CALL => match self.value(near, first) {
                Type::Static(definition) => Type::Named(definition),
                Type::Function(signature) => match &signature.returns[..] {
                    [only] => only.clone(),
                    all => Type::Tuple(all.into()),
                },
                _ => return None,
            },
            _ if let Some(offset) = term.offset() => self.name(&reference_at(near, offset)?)?,
            name => Type::elementary(name),
        })
    }

    fn name(&mut self, reference: &Reference) -> Option<Type> {
        let (definitions, usage) = (self.bindings.resolve(reference).definitions, Term::new(reference.info()));
        let is_member = usage.head() == term::MEMBER;
        let Some((definition, rivals)) = definitions.split_first() else {
            return match is_member {
                true => {
                    let receiver = self.value(reference, usage.part(0));
                    built_in::member(&receiver, reference.name())
                }
                false => built_in::global(reference.name()),
            };
        };
        if definition.is_alias() {
            // An import that leads nowhere. Called with one argument, it is most likely a conversion.
            let is_conversion = usage.part(1).parts().count() == 1 && definition.name().starts_with(char::is_uppercase);
            return is_conversion.then(|| Type::returning(Type::Missing(definition.name().into())));
        }
        if is_type(definition) || definition.kind() == "module" {
            return rivals.is_empty().then(|| Type::Static(definition.clone()));
        }
        let is_getter = is_member
            && matches!(definition.kind(), "state_variable" | "constant")
            && !matches!(self.value(reference, usage.part(0)), Type::Static(_));
        let own = match is_getter {
            true => Type::Function(self.getter(definition).into()),
            false if definition.kind() == "event" => {
                Type::Function(Signature { is_event: true, ..Signature::default() }.into())
            }
            false => self.written(definition, declared(definition)),
        };
        if rivals.is_empty() {
            return Some(own);
        }
        // Overloads that cannot be told apart may still agree on what they return.
        let Type::Function(signature) = own else { return None };
        let agrees = |rival: &Definition| {
            let returns = self.list(rival, declared(rival).part(1));
            all_same(&returns, &signature.returns) == Fit::Yes
        };
        let returns = signature.returns.clone();
        rivals.iter().all(agrees).then(|| Type::Function(Rc::new(Signature { returns, ..Signature::default() })))
    }

    fn getter(&mut self, variable: &Definition) -> Signature {
        let (mut parameters, mut result) = (Vec::new(), self.written(variable, declared(variable)));
        loop {
            let (key, inner) = match &result {
                Type::Mapping(key, value) => (Type::clone(key), Type::clone(value)),
                Type::Array(element, _) => (Type::elementary("uint256"), Type::clone(element)),
                // A struct comes back as its fields.
                Type::Named(definition) if definition.kind() == "struct" => break result = Type::Unknown,
                _ => break,
            };
            parameters.push(key);
            result = inner;
        }
        Signature { parameters: Some(parameters), returns: vec![result], is_event: false }
    }

    /// The parameters of a function, an event, an error, a modifier or a getter.
    pub fn parameters(&mut self, definition: &Definition) -> Option<Vec<Type>> {
        match definition.kind() {
            _ if is_callable(definition) => Some(self.list(definition, declared(definition).part(0))),
            "state_variable" | "constant" => self.getter(definition).parameters,
            _ => None,
        }
    }

    /// Whether one of the two would override the other.
    pub fn have_same_parameters(&mut self, one: &Definition, other: &Definition) -> bool {
        let in_storage = |definition| {
            let parameters = declared(definition).part(0).parts().enumerate();
            parameters.filter(|(_, parameter)| parameter.head() == term::STORAGE).map(|(index, _)| index)
        };
        match (self.parameters(one), self.parameters(other)) {
            _ if one.kind() == "modifier" || other.kind() == "modifier" => one.kind() == other.kind(),
            (Some(ones), Some(others)) => all_same(&ones, &others) != Fit::No && in_storage(one).eq(in_storage(other)),
            _ => true,
        }
    }
}
