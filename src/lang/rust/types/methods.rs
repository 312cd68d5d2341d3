//! Which method or associated item a name is: inherent ones first and then those of traits, at each dereference.

use super::declarations::members;
use super::model::{Candidate, Checker, EMPTY, HOLE, Lookup, Op, UNKNOWN};
use super::visible::Origin;
use crate::graph::Node;
use crate::lang::rust::syntax::items;
use crate::lang::rust::syntax::macros::is_in_unknown_argument;
use crate::lang::rust::syntax::nodes::{self, has_child, parts};
use crate::lang::rust::tokens::landmarks::Landmark;
use crate::toolkit::words::is_among;
use crate::types::{Evaluator, Inference, Ty};

pub(super) const MAX_DEREFERENCES: usize = 12;

/// The methods of the prelude's traits that take `self` by value and are often the names of inherent ones too.
const BY_VALUE: &str =
    "into into_iter try_into count last min max clamp cmp eq take skip map filter chain zip rev sum fold";

/// The types that `self` can be behind.
const RECEIVERS: &str = "Box Rc Arc Pin";

#[derive(Clone, Copy)]
struct Probe<'a> {
    name: &'a str,
    site: Node<'a>,
    origin: Origin,
}

impl<'a> Checker<'a> {
    /// What `receiver.name()` is at `site`. A trait's method is given as the trait declares it.
    pub fn method(&mut self, receiver: Ty, name: &'a str, site: Node<'a>) -> Lookup {
        let (mut passed, mut hidden) = (Vec::new(), Vec::new());
        let near = self.probe(receiver, Probe { name, site, origin: Origin::Standard }, &mut passed, &mut hidden);
        // Listing every imported trait reads their crates, so it waits until one of them may come first.
        let mut is_overridden = |ty: Ty| {
            let owners = self.home(ty).filter(|&file| !self.is_standard_file(file)).and_then(|_| self.owners(ty));
            owners.is_some_and(|(names, home)| {
                names.iter().any(|owner| !self.marked(home, Landmark::Override(owner, name)).is_empty())
            })
        };
        if !near.found.is_empty() && !passed.into_iter().any(&mut is_overridden) || near.open == Some(UNKNOWN) {
            return near;
        }
        match self.probe(receiver, Probe { name, site, origin: Origin::Anywhere }, &mut Vec::new(), &mut hidden) {
            far if far.found.is_empty() && !hidden.is_empty() => Lookup::of(hidden),
            far if far.found.is_empty() => self.last_resort(receiver, name, site).unwrap_or(far),
            far => far,
        }
    }

    /// `passed` gets the types that had no such method, and `hidden` the project's methods that seem private.
    fn probe(&mut self, receiver: Ty, probe: Probe<'a>, passed: &mut Vec<Ty>, hidden: &mut Vec<Candidate>) -> Lookup {
        let mut step = receiver;
        while passed.len() < 4 * MAX_DEREFERENCES {
            step = self.normalise_at(step, probe.site);
            if let alternatives @ [_, _, ..] = &self.spread(step)[..] {
                return alternatives
                    .iter()
                    .fold(Lookup::default(), |all, &one| all.join(self.probe(one, probe, passed, hidden)));
            }
            let inner = self.peeled(step);
            if self.is_unknown(inner) || self.peek(inner).0 == Op::Foreign {
                return Lookup::open(if self.is_unknown(inner) { UNKNOWN } else { inner });
            }
            let found = self.probe_step(step, probe, hidden);
            if !found.is_empty() {
                return Lookup::of(found);
            }
            passed.push(step);
            step = match self.peek(step) {
                (Op::Array, element) => self.make(Op::Slice, element),
                _ if let Some(inner) = self.dereferenced(step) => inner,
                _ => return Lookup::open(self.lacking(receiver, step, probe.site)),
            };
        }
        Lookup::open(UNKNOWN)
    }

    /// What is open when `last`, which `receiver` dereferences to, lacks a member too.
    pub fn lacking(&mut self, receiver: Ty, last: Ty, site: Node<'a>) -> Ty {
        let bounds = self.bounds_at(last, site);
        let is_vague = self.find_bound(&bounds, |this, bound| this.is_unknown(bound).then_some(())).is_some();
        // An associated type that could not be worked out may be any type.
        let is_stuck = matches!(self.peek(last).0, Op::Projection(_)) && !self.store().has_parameter(last);
        if is_vague || is_stuck || is_in_unknown_argument(site) && self.is_lent(receiver) {
            UNKNOWN
        } else {
            self.make(Op::Foreign, &[self.peeled(receiver), last])
        }
    }

    fn probe_step(&mut self, step: Ty, probe: Probe<'a>, hidden: &mut Vec<Candidate>) -> Vec<Candidate> {
        let adjusted = [step, self.reference(step, false), self.reference(step, true)];
        let mut own = Vec::new();
        let behind = |this: &Self, ty: Ty| match this.peek(ty) {
            (Op::Reference(_), &[inner]) => Some(inner),
            (Op::Adt(..), &[inner, ..]) if is_among(this.standard_name(ty), RECEIVERS) => Some(inner),
            _ => None,
        };
        let owners: Vec<Ty> = std::iter::successors(Some(step), |&ty| behind(self, ty)).take(3).collect();
        for (depth, owner) in owners.into_iter().enumerate() {
            // Behind a pointer, only a method that takes that pointer is reached at this step.
            let is_pointee = depth > 0 && !matches!(self.peek(step).0, Op::Reference(_));
            for one in self.alternatives(owner) {
                let found = self.own_members(one, probe.name, probe.site).into_iter();
                own.extend(found.filter(|it| {
                    !is_pointee
                        || nodes::parameters(self.node(it.item)).next().is_some_and(|it| it.kind() == "parameter")
                }));
            }
        }
        let fitting = (0..adjusted.len()).find_map(|position| {
            let taking: Vec<Candidate> = own.iter().copied().filter(|&it| self.takes(it, adjusted[position])).collect();
            let (seen, unseen): (Vec<_>, Vec<_>) = taking.into_iter().partition(|&it| self.can_see(it, probe.site));
            hidden.extend(unseen.into_iter().filter(|it| self.bindings.in_project(self.file_of(self.node(it.item)))));
            (!seen.is_empty()).then_some((position, seen))
        });
        let (position, own) = fitting.unwrap_or((adjusted.len(), Vec::new()));
        if position == 0 {
            return own;
        }
        let origin = if own.is_empty() || is_among(probe.name, BY_VALUE) { probe.origin } else { Origin::Project };
        let traits = self.visible_traits(probe.site, probe.name, origin);
        for &receiver in &adjusted[..position] {
            let mut found: Vec<Candidate> =
                traits.iter().flat_map(|&named| self.trait_method(named, receiver, probe)).collect();
            if found.is_empty() && own.is_empty() {
                found = self.unread_overrides(self.peeled(step), probe.name);
                found.retain(|&it| self.takes(it, receiver));
            }
            if !found.is_empty() {
                return self.prefer_own(found);
            }
        }
        own
    }

    /// Code that compiles has one of them in scope, and a prelude of a later edition may only seem to be.
    fn prefer_own(&self, mut found: Vec<Candidate>) -> Vec<Candidate> {
        let is_standard = |it: &Candidate| self.is_standard_file(self.file_of(self.node(it.item)));
        if !found.iter().all(is_standard) {
            found.retain(|it| !is_standard(it));
        }
        found
    }

    /// The members that need no trait in scope: inherent ones, and those of the bounds of `ty`.
    pub fn own_members(&mut self, ty: Ty, name: &str, site: Node<'a>) -> Vec<Candidate> {
        let (mut found, bounds) = (self.inherent(ty, name).to_vec(), self.bounds_at(ty, site));
        if found.is_empty() {
            let declared = self.find_bound(&bounds, |this, bound| {
                let (item, mapper) = this.declaration(bound)?;
                Some(this.members_named(item, name, mapper)).filter(|it| !it.is_empty())
            });
            found = declared.unwrap_or_default();
        }
        found
    }

    /// The type of the `self` parameter of `function`, with its parameters left in it.
    pub fn receiver_type(&mut self, function: Node<'a>, mapper: crate::types::Mapper) -> Option<Ty> {
        let parameter = nodes::parameters(function).next().filter(|&it| nodes::is_receiver(it))?;
        if let Some(written) = parameter.field("type") {
            return Some(self.lower_for(written, mapper));
        }
        let own = self.with_site(mapper, |this| this.self_type(parameter))?;
        Some(if has_child(parameter, "&") {
            self.reference(own, has_child(parameter, "mutable_specifier"))
        } else {
            own
        })
    }

    fn takes(&mut self, method: Candidate, receiver: Ty) -> bool {
        let declared =
            self.receiver_type(self.node(method.item), method.mapper).map(|it| self.substitute(it, method.mapper));
        declared.is_some_and(|declared| self.are_compatible(declared, receiver))
    }

    /// The method of the trait `named` that takes `receiver`, if the type that this makes `Self` implements it.
    fn trait_method(&mut self, named: Ty, receiver: Ty, probe: Probe<'a>) -> Vec<Candidate> {
        let Some((item, _)) = self.open_trait(named, HOLE) else { return Vec::new() };
        let Some(first) = self.members_named(item, probe.name, EMPTY).first().copied() else { return Vec::new() };
        let Some(declared) = self.receiver_type(self.node(first.item), first.mapper) else { return Vec::new() };
        let (blank, mut inference) = (self.mapper(vec![(self.term(item), HOLE)]), Inference::new([self.term(item)]));
        let shape = self.substitute(declared, self.chain(blank, first.mapper));
        if !self.are_compatible(shape, receiver) {
            return Vec::new();
        }
        let declared = self.substitute(declared, first.mapper);
        self.unify(&mut inference, receiver, declared);
        let subject = self.pairs(self.solution(&inference)).first().map_or(HOLE, |&(_, ty)| ty);
        // Before the edition of 2021 an array gave references, which have the same members.
        self.implemented_member(named, subject, probe.name, probe.site)
    }

    /// The member `name` of the trait `named`, if `subject` implements it.
    fn implemented_member(&mut self, named: Ty, subject: Ty, name: &str, site: Node<'a>) -> Vec<Candidate> {
        let Some((item, open)) = self.open_trait(named, subject) else { return Vec::new() };
        let bounds = self.bounds_at(subject, site);
        let implemented = self.bound_for(&bounds, open).or_else(|| self.holds(open).then_some(open));
        let mapper = implemented.and_then(|it| self.declaration(it));
        mapper.map_or(Vec::new(), |(_, mapper)| self.members_named(item, name, mapper))
    }

    /// The members of the project's `impl`s for `ty` of traits that cannot be read.
    fn unread_overrides(&mut self, ty: Ty, name: &str) -> Vec<Candidate> {
        let is_own = self.home(ty).is_some_and(|file| self.bindings.in_project(file));
        let Some((owners, home)) = is_own.then(|| self.owners(ty)).flatten() else { return Vec::new() };
        let mut found = Vec::new();
        for item in owners
            .iter()
            .flat_map(|owner| self.marked_nodes(&[home], Landmark::Override(owner, name), "impl_item"))
            .collect::<Vec<_>>()
        {
            let named = item.field("trait").map_or(UNKNOWN, |it| self.lower_in(it, EMPTY));
            let is_unread = self
                .declaration(named)
                .is_none_or(|(declared, mapper)| self.members_named(declared, name, mapper).is_empty());
            if let Some(mapper) =
                (is_unread && self.peek(named).0 != Op::Either).then(|| self.fit(item, EMPTY, ty, None)).flatten()
            {
                found.extend(self.named(members(item), name, mapper));
            }
        }
        found
    }

    /// The one trait of another crate that has the method, for a type of another crate whose `impl` is not found.
    fn last_resort(&mut self, receiver: Ty, name: &'a str, site: Node<'a>) -> Option<Lookup> {
        let subject = self.peeled(receiver);
        let is_own = |this: &Self, ty: Ty| this.home(ty).is_some_and(|file| this.bindings.in_project(file));
        let [named] = self.visible_traits(site, name, Origin::Anywhere)[..] else { return None };
        let is_plain = matches!(self.peek(subject).0, Op::Tuple | Op::Primitive(_) | Op::Integer);
        let (item, open) =
            self.open_trait(named, subject).filter(|_| is_plain && !is_own(self, named) && !self.is_lent(subject))?;
        let (_, mapper) = self.declaration(open)?;
        Some(Lookup::of(self.members_named(item, name, mapper)))
    }

    /// What `*value` is for a `ty`, other than a raw pointer.
    pub fn dereferenced(&mut self, ty: Ty) -> Option<Ty> {
        match self.peek(ty) {
            (Op::Reference(_), &[inner]) => Some(inner),
            (Op::Adt(..), &[inner, ..]) if matches!(self.standard_name(ty), "Box" | "Rc" | "Arc") => Some(inner),
            (Op::Adt(..), &[element, ..]) if self.standard_name(ty) == "Vec" => Some(self.make(Op::Slice, &[element])),
            (Op::Adt(..), _) if matches!(self.standard_name(ty), "Option" | "Result") => None,
            (Op::Adt(..) | Op::Parameter(_) | Op::Bounded | Op::Projection(_), _) => {
                let (implemented, declared) = (self.standard_of("ops::Deref", &[ty]), self.bounds(ty));
                if self.bound_for(declared, implemented).is_some() || !self.select(implemented).is_empty() {
                    return Some(self.project(implemented, self.name("Target")));
                }
                let (item, mapper) = self.is_derived(ty, "Deref").then(|| self.declaration(ty))??;
                let fields: Vec<Node<'a>> = item
                    .field("body")
                    .into_iter()
                    .flat_map(parts)
                    .filter(|it| it.kind() != "visibility_modifier")
                    .collect();
                let field = fields.iter().find(|&&it| fields.len() == 1 || nodes::has_attribute(it, "deref"));
                Some(field.map_or(UNKNOWN, |&it| {
                    self.lower_in(
                        if it.kind() == "field_declaration" { it.field("type").unwrap_or(it) } else { it },
                        mapper,
                    )
                }))
            }
            _ => None,
        }
    }

    /// What `Type::name` is at `site`.
    pub fn associated(&mut self, ty: Ty, name: &'a str, site: Node<'a>) -> Lookup {
        let ty = self.normalise_at(ty, site);
        match self.peek(ty) {
            _ if self.is_unknown(ty) => return Lookup::open(UNKNOWN),
            (Op::Foreign, _) => return Lookup::open(ty),
            (Op::Either, all) => {
                return all.iter().fold(Lookup::default(), |found, &one| found.join(self.associated(one, name, site)));
            }
            _ => {}
        }
        let mut found = self.variants(ty, name);
        if found.is_empty() {
            found = self.own_members(ty, name, site);
            let seen: Vec<Candidate> = found.iter().copied().filter(|&it| self.can_see(it, site)).collect();
            if !seen.is_empty() {
                return Lookup::of(seen);
            }
        }
        for origin in [Origin::Standard, Origin::Anywhere] {
            if found.first().is_none_or(|it| items::kind(self.node(it.item)) != "enum_member") {
                let traits = self.visible_traits(site, name, origin);
                let mut declared: Vec<Candidate> =
                    traits.into_iter().flat_map(|named| self.implemented_member(named, ty, name, site)).collect();
                if declared.is_empty() {
                    declared = self.unread_overrides(ty, name);
                }
                if !declared.is_empty() {
                    return Lookup::of(self.prefer_own(declared));
                }
            }
        }
        if found.is_empty() { Lookup::open(self.lacking(ty, ty, site)) } else { Lookup::of(found) }
    }
}
