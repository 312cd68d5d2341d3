//! Bounds, supertraits and associated types.

use super::declarations::{bounds, members, predicates};
use super::model::{Checker, HOLE, Op, Question, UNKNOWN};
use crate::graph::Node;
use crate::lang::rust::syntax::nodes;
use crate::types::{Evaluator, Mapper, Name, Ty};

/// Whether `bound` is a trait with no members, which is not worth resolving.
pub(super) fn is_marker(bound: Node<'_>) -> bool {
    let name = nodes::last_name(bound).map_or("", nodes::name);
    matches!(
        name,
        "Send"
            | "Sync"
            | "Sized"
            | "Unpin"
            | "PointeeSized"
            | "MetaSized"
            | "Destruct"
            | "UnwindSafe"
            | "RefUnwindSafe"
    )
}

impl<'a> Checker<'a> {
    /// The trait `bound` as implemented by `subject`.
    pub fn with_subject(&self, bound: Ty, subject: Ty) -> Ty {
        match self.peek(bound) {
            (op @ Op::Trait(..), operands) => {
                self.make(op, &[&[subject], operands.get(1..).unwrap_or_default()].concat())
            }
            (Op::Either, all) => self.either(all.iter().map(|&one| self.with_subject(one, subject))),
            _ => bound,
        }
    }

    /// The type that a bound from [`predicates`] is on.
    pub fn subject(&mut self, node: Node<'a>) -> Ty {
        if node.kind() == "type_parameter" { self.make(Op::Parameter(self.term(node)), &[]) } else { self.lower(node) }
    }

    fn lower_bounds(&mut self, written: impl Iterator<Item = Node<'a>>, subject: Ty, mapper: Mapper) -> Vec<Ty> {
        let lowered: Vec<Ty> = written.filter(|&it| !is_marker(it)).map(|bound| self.lower_in(bound, mapper)).collect();
        lowered.into_iter().flat_map(|bound| self.alternatives(self.with_subject(bound, subject))).collect()
    }

    /// The bounds that `item` sets on `ty`.
    fn bounds_in(&mut self, item: Node<'a>, ty: Ty) -> Vec<Ty> {
        let own = self.peek(ty).0.parameter_node(self);
        // Comparing the text first keeps one parameter's bounds from waiting on another's.
        let fits = |this: &mut Self, subject: Node<'a>| match own {
            Some(own) if own.kind() == "trait_item" => subject.text() == "Self",
            Some(own) => subject == own || subject.text() == nodes::name_of(own),
            None => {
                subject.kind() != "type_parameter"
                    && subject.text().contains(['<', ':', '&'])
                    && this.lower(subject) == ty
            }
        };
        let written: Vec<Node<'a>> =
            predicates(item).filter(|&(subject, _)| fits(self, subject)).map(|(_, bound)| bound).collect();
        self.lower_bounds(written.into_iter(), ty, super::model::EMPTY)
    }

    /// The traits that `ty` is declared to implement, wherever it is used.
    pub fn bounds(&mut self, ty: Ty) -> &'a [Ty] {
        let (op, operands) = self.peek(ty);
        if !matches!(op, Op::Parameter(_) | Op::Bounded | Op::Trait(..) | Op::Projection(_)) {
            return &[];
        }
        self.remember_list(Question::Bounds(ty), |this| match (op, op.parameter_node(this)) {
            (_, Some(own)) if own.kind() == "trait_item" => vec![this.own_type(own, super::model::EMPTY)],
            (_, Some(own)) => own
                .ancestors()
                .nth(1)
                .filter(|_| own.kind() == "type_parameter")
                .map_or(Vec::new(), |item| this.bounds_in(item, ty)),
            (Op::Projection(name), _) => {
                let Some((item, mapper)) = this.declaration(this.operand(ty, 0)) else { return vec![UNKNOWN] };
                let declared =
                    members(item).filter(|it| it.kind() != "function_item" && nodes::name_of(*it) == this.text(name));
                this.lower_bounds(declared.flat_map(bounds).collect::<Vec<_>>().into_iter(), ty, mapper)
            }
            // A trait by itself is the `dyn` of old editions.
            (Op::Trait(..), _) => vec![this.with_subject(ty, ty)],
            _ => operands.iter().flat_map(|&bound| this.alternatives(this.with_subject(bound, ty))).collect(),
        })
    }

    /// The same with those that the items around `site` add.
    pub fn bounds_at(&mut self, ty: Ty, site: Node<'a>) -> Vec<Ty> {
        let mut found = self.bounds(ty).to_vec();
        if self.store().has_parameter(ty) {
            let declaring = self.peek(ty).0.parameter_node(self).and_then(|own| own.ancestors().nth(1));
            let has_clause = |item: &Node<'_>| {
                item.kind().ends_with("_item") && Some(*item) != declaring && nodes::has_child(*item, "where_clause")
            };
            site.ancestors().filter(has_clause).for_each(|item| found.extend(self.bounds_in(item, ty)));
        }
        found
    }

    pub fn supertraits(&mut self, implemented: Ty) -> &'a [Ty] {
        let (Op::Trait(..), operands) = self.peek(implemented) else { return &[] };
        self.remember_list(Question::Supertraits(implemented), |this| {
            let Some((item, mapper)) = this.declaration(implemented) else { return Vec::new() };
            let in_clause = predicates(item).filter(|(subject, _)| subject.text() == "Self").map(|(_, bound)| bound);
            let found = this.lower_bounds(bounds(item).chain(in_clause), this.operand(implemented, 0), mapper);
            // In `ExactSizeIterator<Item = T>` the binding is the supertrait's.
            let bindings: Vec<Ty> =
                operands.iter().copied().filter(|&it| matches!(this.peek(it).0, Op::Binding(_))).collect();
            let with_bindings = |bound: Ty| match this.peek(bound) {
                (op @ Op::Trait(..), own) => this.make(op, &[own, &bindings].concat()),
                _ => bound,
            };
            found.into_iter().map(with_bindings).collect()
        })
    }

    /// The first thing that `find` gives for one of `bounds` or a supertrait of it.
    pub fn find_bound<T>(&mut self, bounds: &[Ty], mut find: impl FnMut(&mut Self, Ty) -> Option<T>) -> Option<T> {
        let direct = bounds.iter().find_map(|&bound| find(self, bound));
        direct.or_else(|| bounds.iter().find_map(|&bound| self.find_inherited(bound, &mut find)))
    }

    /// The one of `bounds`, or their supertrait, that has the associated type `name`.
    pub fn declaring_trait(&mut self, bounds: &[Ty], name: &str) -> Option<Ty> {
        self.find_bound(bounds, |this, bound| {
            let (Op::Trait(entity, _), _) = this.peek(bound) else { return None };
            let (item, _) = this.declaration_at(this.identity(entity))?;
            members(item)
                .any(|it| matches!(it.kind(), "associated_type" | "type_item") && nodes::name_of(it) == name)
                .then_some(bound)
        })
    }

    /// The one of `bounds`, or their supertrait, that is the trait `wanted`.
    pub fn bound_for(&mut self, bounds: &[Ty], wanted: Ty) -> Option<Ty> {
        self.find_bound(bounds, |this, bound| {
            (this.peek(bound).0 == this.peek(wanted).0 && this.are_compatible(bound, wanted)).then_some(bound)
        })
    }

    pub fn binding(&self, implemented: Ty, name: Name) -> Option<Ty> {
        let operands = self.peek(implemented).1.iter();
        operands.copied().find(|&it| self.peek(it).0 == Op::Binding(name)).map(|binding| self.operand(binding, 0))
    }

    /// The associated type `name` of a trait of the standard library, as `subject` implements it with `arguments`.
    pub fn project_standard(&mut self, path: &str, operands: &[Ty], name: &str) -> Ty {
        let implemented = self.standard_of(path, operands);
        self.project(implemented, self.name(name))
    }

    /// The associated type `name` of the trait `implemented`.
    pub fn project(&mut self, implemented: Ty, name: Name) -> Ty {
        let subject = self.operand(implemented, 0);
        match (self.peek(implemented).0, self.peek(subject).0) {
            (Op::Trait(..), _) if let Some(bound) = self.binding(implemented, name) => bound,
            (Op::Trait(..), Op::Hole) => HOLE,
            (Op::Trait(..), Op::Unknown) => UNKNOWN,
            (Op::Trait(..), Op::Either) => {
                self.distribute(subject, |this, one| this.project(this.with_subject(implemented, one), name))
            }
            (Op::Trait(..), _) => self
                .remember(Question::Project(implemented, name), UNKNOWN, |this| this.project_anew(implemented, name)),
            (Op::Either, _) => self.distribute(implemented, |this, one| this.project(one, name)),
            _ => self.missing_member(implemented),
        }
    }

    fn project_anew(&mut self, implemented: Ty, name: Name) -> Ty {
        let (subject, open) = (self.operand(implemented, 0), self.make(Op::Projection(name), &[implemented]));
        let declared = self.bounds(subject);
        let bound = self.find_bound(declared, |this, bound| {
            Some(bound).filter(|&it| this.peek(it).0 == this.peek(implemented).0).and_then(|it| this.binding(it, name))
        });
        match self.standard_name(implemented) {
            _ if let Some(bound) = bound => return bound,
            _ if self.is_unknown(subject) => return open,
            _ if self.bound_for(declared, implemented).is_some() => return open,
            "Concat" | "Join" => {
                let part = self.peeled(self.operand(subject, 0));
                return match self.peek(part) {
                    (Op::Slice | Op::Array | Op::Adt(..), &[element, ..]) if self.standard_name(part) != "Cow" => {
                        self.standard_of("vec::Vec", &[element])
                    }
                    _ if self.is_unknown(part) => UNKNOWN,
                    _ => self.standard("string::String"),
                };
            }
            // Its implementations are many, and made by macros.
            "SliceIndex" if !self.store().has_parameter(subject) => {
                return self.slice_part(self.operand(implemented, 1), subject);
            }
            _ => {}
        }
        let mut types = Vec::new();
        for found in self.select(implemented) {
            let own = self.members_named(self.node(found.item), self.text(name), found.mapper);
            types.extend(own.iter().filter_map(|it| Some(self.lower_in(self.node(it.item).field("type")?, it.mapper))));
        }
        match types.is_empty() {
            true if self.store().has_parameter(implemented) || !declared.is_empty() => open,
            true => self.missing_member(implemented),
            false => self.either(types),
        }
    }

    /// A projection that only a `where` around `site` decides.
    pub fn normalise_at(&mut self, ty: Ty, site: Node<'a>) -> Ty {
        let (Op::Projection(name), &[implemented]) = self.peek(ty) else { return ty };
        let bounds = self.bounds_at(self.operand(implemented, 0), site);
        self.find_bound(&bounds, |this, bound| this.binding(bound, name)).unwrap_or(ty)
    }
}

impl Op {
    fn parameter_node<'a>(self, checker: &Checker<'a>) -> Option<Node<'a>> {
        if let Op::Parameter(term) = self { Some(checker.node(term)) } else { None }
    }
}
