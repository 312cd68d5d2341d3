//! Fields and variants, and the projections that `pin_project` makes of them.

use super::methods::MAX_DEREFERENCES;
use super::model::{Candidate, Checker, HOLE, Lookup, Op, UNKNOWN};
use crate::graph::Node;
use crate::lang::rust::syntax::macros::macro_name;
use crate::lang::rust::syntax::nodes::{self, has_attribute, parts};
use crate::types::{Mapper, Ty};

/// The `field_declaration`s of a struct or a variant, or the types of its numbered fields.
pub(super) fn fields(owner: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let all = owner.field("body").into_iter().flat_map(parts);
    all.filter(|it| it.kind() == "field_declaration" || it.field_name() == "type")
}

impl<'a> Checker<'a> {
    /// The fields of a struct or a variant that `key`, a name or a number, means.
    pub fn own_fields(&mut self, owner: Node<'a>, key: &str, mapper: Mapper) -> Vec<Candidate> {
        match key.parse::<usize>() {
            Ok(position) => fields(owner)
                .nth(position)
                .filter(|it| it.kind() != "field_declaration")
                .map(|it| self.candidate(it, mapper))
                .into_iter()
                .collect(),
            Err(_) => self.named(fields(owner).filter(|it| it.kind() == "field_declaration"), key, mapper),
        }
    }

    /// What `receiver.key` is at `site`, and its type.
    pub fn field(&mut self, receiver: Ty, key: &str, site: Node<'a>) -> (Lookup, Ty) {
        let (mut step, mut hidden) = (receiver, None);
        for _ in 0..MAX_DEREFERENCES {
            step = self.normalise_at(self.peeled(step), site);
            let found = match self.peek(step) {
                _ if self.is_unknown(step) => return (Lookup::open(UNKNOWN), UNKNOWN),
                (Op::Foreign, _) => return (Lookup::open(step), self.missing_member(step)),
                (Op::Either, all) => {
                    let (lookups, types): (Vec<_>, Vec<_>) = all.iter().map(|&one| self.field(one, key, site)).unzip();
                    return (lookups.into_iter().fold(Lookup::default(), Lookup::join), self.either(types));
                }
                (Op::Tuple, elements) => {
                    return (
                        Lookup::default(),
                        key.parse().ok().and_then(|at: usize| elements.get(at)).copied().unwrap_or(UNKNOWN),
                    );
                }
                (Op::Projected, &[owner]) => self.declaration(owner),
                _ => self.declaration(step).filter(|(item, _)| item.kind() != "enum_item"),
            };
            let found = found.map_or(Vec::new(), |(item, mapper)| self.own_fields(item, key, mapper));
            if let Some(&first) = found.first() {
                let is_own = self.bindings.in_project(self.file_of(self.node(first.item)));
                let is_seen = if key.starts_with(char::is_numeric) {
                    is_own || self.is_public_position(first)
                } else {
                    self.can_see(first, site)
                };
                if is_seen || is_own {
                    let answer = (Lookup::of(found.clone()), self.field_type(step, &found));
                    if is_seen {
                        return answer;
                    }
                    hidden = hidden.or(Some(answer));
                }
            }
            let Some(inner) = self.dereferenced(step) else { break };
            step = inner;
        }
        // The code compiles, so the type is not what it was taken for, unless it has parts that cannot be read.
        let open = if self.is_lent(receiver) { UNKNOWN } else { super::model::FOREIGN };
        hidden.unwrap_or((Lookup::open(open), open))
    }

    fn is_public_position(&self, field: Candidate) -> bool {
        let node = self.node(field.item);
        node.preceding().next().is_some_and(|it| it.text() == "pub") || !self.bindings.in_project(self.file)
    }

    /// The type of the field that `found` are the declarations of, in a value of `owner`.
    pub fn field_type(&mut self, owner: Ty, found: &[Candidate]) -> Ty {
        let mut types = Vec::new();
        for &Candidate { item, mapper } in found {
            let field = self.node(item);
            let written = if field.kind() == "field_declaration" { field.field("type") } else { Some(field) };
            let ty = written.map_or(UNKNOWN, |it| self.lower_in(it, mapper));
            types.push(match self.peek(owner).0 {
                Op::Projected if has_attribute(field, "pin") => {
                    self.standard_of("pin::Pin", &[self.reference(ty, true)])
                }
                Op::Projected => self.reference(ty, true),
                _ => ty,
            });
        }
        if types.is_empty() { UNKNOWN } else { self.either(types) }
    }

    pub fn variants(&mut self, ty: Ty, name: &str) -> Vec<Candidate> {
        let owner = if let (Op::Projected, &[owner]) = self.peek(ty) { owner } else { ty };
        let is_possible = !name.starts_with(char::is_lowercase)
            || self.home(owner).is_some_and(|file| self.bindings.in_project(file));
        let declaration =
            is_possible.then(|| self.declaration(owner)).flatten().filter(|(item, _)| item.kind() == "enum_item");
        let Some((item, mapper)) = declaration else { return Vec::new() };
        self.named(item.field("body").into_iter().flat_map(parts), name, mapper)
    }

    /// The type that the path of a struct's literal or pattern names, and the struct or the variant that has its fields.
    pub fn constructed(&mut self, node: Node<'a>) -> (Ty, Lookup) {
        let Some(path) = node.field("name").or(node.field("type")) else { return (UNKNOWN, Lookup::open(UNKNOWN)) };
        let Some(token) = nodes::last_name(path) else { return (UNKNOWN, Lookup::open(UNKNOWN)) };
        let (mut found, mut types) = (Vec::new(), Vec::new());
        let qualifier = self.qualifier_type(token);
        for owner in qualifier.into_iter().flat_map(|it| self.alternatives(it)).collect::<Vec<_>>() {
            let name = nodes::name(self.spelled(token, self.expansion));
            let variants = self.variants(owner, name);
            types.extend((!variants.is_empty()).then_some(owner));
            found.extend(variants);
        }
        for variant in if found.is_empty() { self.definitions(token) } else { Vec::new() } {
            let declaration = self.declaration_at(variant.identity()).filter(|(item, _)| item.kind() == "enum_variant");
            if let Some((owner, (item, outer))) =
                declaration.and_then(|it| Some((super::declarations::generic_owner(it.0)?, it)))
            {
                let (own, mapper) = (self.own_type(owner, outer), self.chain(self.with_holes(owner), outer));
                types.push(crate::types::Evaluator::substitute(self, own, mapper));
                found.push(self.candidate(item, mapper));
            }
        }
        if !found.is_empty() {
            return (self.either(types), Lookup::of(found));
        }
        let written = self.written(path);
        let ty = self.open_arguments(written, path);
        let mut lookup = Lookup::default();
        for one in self.alternatives(ty) {
            let owner = if let (Op::Projected, &[owner]) = self.peek(one) { owner } else { one };
            lookup = lookup.join(match self.declaration(owner) {
                Some((item, mapper)) => Lookup::of(vec![self.candidate(item, mapper)]),
                None => Lookup::open(if self.peek(one).0 == Op::Foreign { one } else { UNKNOWN }),
            });
        }
        (ty, lookup)
    }

    /// `ty` as `path` names it in an expression or a pattern, where arguments that are left out are inferred.
    pub fn open_arguments(&mut self, ty: Ty, path: Node<'a>) -> Ty {
        if path.field("type_arguments").is_some() || path.text() == "Self" || path.kind() == "bracketed_type" {
            return ty;
        }
        self.distribute(ty, |this, one| match this.peek(one) {
            (op @ Op::Adt(entity, _), []) if let Some((item, _)) = this.declaration_at(this.identity(entity)) => {
                this.make(op, &vec![HOLE; super::declarations::generics(item).count()])
            }
            _ => one,
        })
    }

    /// What `receiver.name()` gives, if that is a method which `pin_project` adds.
    pub fn pin_projection(&mut self, receiver: Ty, name: &str) -> Option<Ty> {
        let pin = Some(self.peeled(receiver)).filter(|&it| {
            matches!(name, "project" | "project_ref" | "project_replace") && self.standard_name(it) == "Pin"
        })?;
        let owner = self.peeled(self.operand(pin, 0));
        let projected = self.distribute(owner, |this, one| {
            let is_wrapped = |item: Node<'_>| {
                item.ancestors().take(2).any(|it| it.kind() == "macro_invocation" && macro_name(it) == "pin_project")
            };
            match this.declaration(one) {
                Some((item, _)) if is_wrapped(item) || has_attribute(item, "pin_project") => {
                    this.make(Op::Projected, &[one])
                }
                _ => UNKNOWN,
            }
        });
        Some(projected).filter(|&it| it != UNKNOWN)
    }
}
