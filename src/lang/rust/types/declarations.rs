//! What a type, a trait or a function declares: its type parameters, their bounds, and its members.

use super::model::{Candidate, Checker, EMPTY, HOLE, Op, UNKNOWN};
use crate::graph::{Definition, Identity, Node};
use crate::lang::rust::syntax::items;
use crate::lang::rust::syntax::nodes::{self, parts};
use crate::types::{Mapper, Ty};

/// The type parameters and the constant ones of `item`.
pub(super) fn generics(item: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let all = item.field("type_parameters").into_iter().flat_map(parts);
    all.filter(|it| matches!(it.kind(), "type_parameter" | "const_parameter" | "metavariable"))
}

/// Each bound that `item` sets: the `type_parameter` or the type that it is on, and the bound itself.
pub(super) fn predicates(item: Node<'_>) -> impl Iterator<Item = (Node<'_>, Node<'_>)> {
    let clauses = item.children().filter(|it| it.kind() == "where_clause").flat_map(parts);
    generics(item)
        .chain(clauses)
        .flat_map(|holder| bounds(holder).map(move |bound| (holder.field("left").unwrap_or(holder), bound)))
}

/// The traits after the `:` of `node`.
pub(super) fn bounds(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let written = node.field("bounds").into_iter().flat_map(parts);
    written.filter(|it| !matches!(it.kind(), "lifetime" | "removed_trait_bound"))
}

/// The items in the body of an `impl` or a trait, and the invocations among them.
pub(super) fn members(owner: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    owner.field("body").filter(|body| body.kind() == "declaration_list").into_iter().flat_map(items::items_in)
}

/// The struct, enum, union, trait or `impl` whose type parameters `item` has.
pub(super) fn generic_owner(item: Node<'_>) -> Option<Node<'_>> {
    match item.kind() {
        "enum_variant" => item.ancestors().find(|it| it.kind() == "enum_item"),
        _ => items::owner(item),
    }
}

impl<'a> Checker<'a> {
    /// The item that the token at `identity` names, with the arguments of the macro that makes it.
    pub fn declaration_at(&mut self, identity: Identity) -> Option<(Node<'a>, Mapper)> {
        let token = self.node_of(identity)?;
        match token.parent().filter(|it| token.field_name() == "name" && it.kind() != "struct_expression") {
            Some(item) => Some((item, EMPTY)),
            None => self.generated_item(token),
        }
    }

    /// The declaration of a type or a trait, with its parameters bound.
    pub fn declaration(&mut self, ty: Ty) -> Option<(Node<'a>, Mapper)> {
        let (op @ (Op::Adt(entity, _) | Op::Trait(entity, _)), operands) = self.peek(ty) else { return None };
        let (item, outer) = self.declaration_at(self.identity(entity))?;
        let (subject, arguments) =
            operands.split_at_checked(usize::from(matches!(op, Op::Trait(..)))).unwrap_or_default();
        let outer = self.chain(self.mapper(subject.iter().map(|&it| (self.term(item), it)).collect()), outer);
        let own = self.bind_generics(item, arguments, outer);
        Some((item, self.chain(own, outer)))
    }

    /// The parameters of `item` as `arguments`, and those that are left as their defaults or as holes.
    pub fn bind_generics(&mut self, item: Node<'a>, arguments: &[Ty], outer: Mapper) -> Mapper {
        let given: Vec<Ty> =
            arguments.iter().copied().filter(|&it| !matches!(self.peek(it).0, Op::Binding(_))).collect();
        let mut pairs = Vec::new();
        for (position, parameter) in generics(item).enumerate() {
            let ty = match (given.get(position), parameter.field("default_type")) {
                (Some(&argument), _) => argument,
                (None, Some(default)) => self.lower_in(default, self.chain(self.mapper(pairs.clone()), outer)),
                (None, None) => HOLE,
            };
            pairs.push((self.term(parameter), ty));
        }
        self.mapper(pairs)
    }

    pub fn with_holes(&self, item: Node<'a>) -> Mapper {
        self.mapper(generics(item).map(|parameter| (self.term(parameter), HOLE)).collect())
    }

    /// A type or a trait with all its arguments and no bindings.
    pub fn complete(&mut self, ty: Ty) -> Ty {
        let ((op, operands), Some((item, mapper))) = (self.peek(ty), self.declaration(ty)) else { return ty };
        let subject = operands.iter().copied().take(usize::from(matches!(op, Op::Trait(..))));
        let arguments = self.pairs(mapper).iter().take(generics(item).count()).map(|&(_, argument)| argument);
        self.make(op, &subject.chain(arguments).collect::<Vec<_>>())
    }

    /// The struct, enum or trait `item`, applied to its own parameters.
    pub fn own_type(&mut self, item: Node<'a>, expansion: Mapper) -> Ty {
        let mut operands: Vec<Ty> = generics(item).map(|it| self.make(Op::Parameter(self.term(it)), &[])).collect();
        let Some(token) = item.field("name") else { return UNKNOWN };
        if token.kind() == "metavariable" {
            let named = self.lower_in(token, expansion);
            return if let (op @ Op::Adt(..), _) = self.peek(named) { self.make(op, &operands) } else { named };
        }
        let (entity, name) = (self.entity(self.tables.store.terms.identity(token)), self.name(nodes::name(token)));
        if item.kind() == "trait_item" {
            operands.insert(0, self.make(Op::Parameter(self.term(item)), &[]));
            return self.make(Op::Trait(entity, name), &operands);
        }
        self.make(Op::Adt(entity, name), &operands)
    }

    /// What `item` is called where its metavariables are what `mapper` says.
    pub fn item_name(&mut self, item: Node<'a>, mapper: Mapper) -> &'a str {
        item.field("name").map_or("", |token| nodes::name(self.spelled(token, mapper)))
    }

    /// Those of `items` that are called `name`.
    pub fn named(&mut self, items: impl Iterator<Item = Node<'a>>, name: &str, mapper: Mapper) -> Vec<Candidate> {
        let found: Vec<Node<'a>> = items.filter(|&item| self.item_name(item, mapper) == name).collect();
        found.into_iter().map(|item| self.candidate(item, mapper)).collect()
    }

    pub fn member_definitions(&mut self, candidates: &[Candidate]) -> Vec<Definition> {
        let mut found: Vec<Definition> = Vec::new();
        for candidate in candidates {
            let token = self.node(candidate.item).field("name").map(|token| self.spelled(token, candidate.mapper));
            let definition = token.and_then(|token| self.own_definitions(token).into_iter().next());
            found.extend(definition.filter(|new| found.iter().all(|known| known.identity() != new.identity())));
        }
        found
    }
}
