//! Finding the `impl`s of a type, by the landmarks of the files that may hold them.

use super::declarations::{generics, members, predicates};
use super::model::{Candidate, Checker, EMPTY, HOLE, Op, Question};
use super::traits::is_marker;
use crate::graph::{Door, Node, Symbol};
use crate::lang::rust::syntax::{items, nodes};
use crate::lang::rust::tokens::is_name_char;
use crate::lang::rust::tokens::landmarks::{self, ANY_TYPE, Landmark};
use crate::source::{FileId, Span};
use crate::toolkit::words::is_among;
use crate::types::{Evaluator, Inference, Mapper, Ty};

const MAX_ALIASES: usize = 32;

/// What the standard library implements with macros for its primitive types, tuples and arrays.
const BUILT_IN_TRAITS: &str = "Clone Copy Debug Default Display Eq Hash Ord PartialEq PartialOrd FromStr Add Sub Mul Div Rem Neg \
    Not BitAnd BitOr BitXor Shl Shr Sum Product Step From TryFrom";

/// The bounds that are taken to hold for the parts of a type, since the code compiles.
const ASSUMED_TRAITS: &str =
    "Clone Copy Debug Default Display Eq Hash Ord PartialEq PartialOrd Allocator BuildHasher Step Borrow";

impl<'a> Checker<'a> {
    /// Where `landmark` points, in the project and in the crate of `home`.
    pub fn marked(&mut self, home: FileId, landmark: Landmark<'_>) -> Vec<(FileId, u32)> {
        let (written, mut found) = (landmark.to_string(), Vec::new());
        let door = Door(Symbol::of(&written));
        for &file in self.bindings.link(home, &written).iter() {
            let known = self.tables.landmarks.borrow().get(&file).cloned();
            let all = known.unwrap_or_else(|| {
                let read =
                    self.bindings.source(file).map(|source| landmarks::doors(&self.bindings.path(file), source.text()));
                self.tables.landmarks.borrow_mut().entry(file).or_insert(read.unwrap_or_default().into()).clone()
            });
            let from_first = all[all.partition_point(|(own, _)| *own < door)..].iter();
            found.extend(from_first.take_while(|(own, _)| *own == door).map(|&(_, offset)| (file, offset)));
        }
        found
    }

    /// The nearest node of `kind` around each place that `landmark` points at from any of `homes`.
    pub fn marked_nodes(&mut self, homes: &[FileId], landmark: Landmark<'_>, kind: &str) -> Vec<Node<'a>> {
        let mut places: Vec<(FileId, u32)> = homes.iter().flat_map(|&home| self.marked(home, landmark)).collect();
        places.sort_unstable();
        places.dedup();
        let nodes = places.into_iter().filter_map(|(file, start)| self.node_of((file, Span { start, end: start })));
        nodes.filter_map(|node| node.ancestors().take(3).find(|it| it.kind() == kind)).collect()
    }

    pub fn word_at(&mut self, (file, start): (FileId, u32)) -> Option<&'a str> {
        let source = self.bindings.source(file)?;
        let rest = source.text().get(start as usize..)?.trim_start_matches("r#");
        Some(self.text(self.name(rest.split(|c| !is_name_char(c)).next()?)))
    }

    /// `name` and the other names that imports and aliases give it.
    fn with_aliases(&mut self, name: &'a str, home: FileId) -> Vec<&'a str> {
        let (mut names, mut next) = (vec![name], 0);
        while let Some(&name) = names.get(next).filter(|_| names.len() < MAX_ALIASES) {
            let mut places = self.marked(home, Landmark::Alias(name));
            places.retain(|&(file, _)| !self.is_standard_file(file));
            for alias in places.into_iter().filter_map(|place| self.word_at(place)) {
                names.extend(Some(alias).filter(|alias| !names.contains(alias)));
            }
            next += 1;
        }
        names
    }

    /// The names that the `impl`s of `ty` are marked under, and the file whose crate declares it.
    pub fn owners(&mut self, ty: Ty) -> Option<(Vec<&'a str>, FileId)> {
        let ty = self.peeled(ty);
        let (name, home) = match self.peek(ty) {
            (Op::Adt(_, name) | Op::Trait(_, name), _) => (self.text(name), self.home(ty)),
            (Op::Bounded, &[first, ..]) if self.peek(first).0 != Op::Function => return self.owners(first),
            (Op::Primitive(name), _) => (self.text(name), None),
            (Op::Integer, _) => ("usize", None),
            (Op::Slice | Op::Array, _) => ("[]", None),
            (Op::Tuple, _) => ("()", None),
            (Op::Pointer(_), _) => ("*", None),
            (Op::Function, _) => ("fn", None),
            _ => return None,
        };
        let home = home.or_else(|| self.standard_root())?;
        Some((self.with_aliases(name, home), home))
    }

    /// The members called `name` of an `impl` or a trait, those that macros add to it included.
    pub fn members_named(&mut self, owner: Node<'a>, name: &str, mapper: Mapper) -> Vec<Candidate> {
        let mut found = self.named(members(owner), name, mapper);
        for invocation in members(owner).filter(|&it| it.kind() == "macro_invocation" && items::may_generate(it)) {
            if found.is_empty() {
                found = self.generated_members(invocation, name, mapper);
            }
        }
        found
    }

    /// The members called `name` of the inherent `impl`s of `ty`.
    pub fn inherent(&mut self, ty: Ty, name: &str) -> &'a [Candidate] {
        if matches!(self.peek(ty).0, Op::Reference(_)) {
            return &[];
        }
        self.remember_candidates(Question::Inherent(ty, self.name(name)), |this| {
            let Some((owners, home)) = this.owners(ty) else { return Vec::new() };
            let written = |this: &mut Self, mark: &dyn Fn(&'a str) -> Landmark<'_>| -> Vec<Candidate> {
                let nodes: Vec<Node<'a>> =
                    owners.iter().flat_map(|owner| this.marked_nodes(&[home], mark(owner), "impl_item")).collect();
                nodes.into_iter().map(|node| this.candidate(node, EMPTY)).collect()
            };
            let name = this.text(this.name(name));
            let mut found = Vec::new();
            // What macros make is sought only if nothing is written out, since it takes many more files.
            for stage in 0..3 {
                let impls = match stage {
                    0 => written(this, &|owner| Landmark::Member(owner, name)),
                    1 => written(this, &|owner| Landmark::Macros(owner)),
                    _ => this.generated_impls(&owners, &[home]),
                };
                for Candidate { item, mapper } in
                    impls.into_iter().filter(|it| this.node(it.item).field("trait").is_none()).collect::<Vec<_>>()
                {
                    let item = this.node(item);
                    let has_member = stage == 1 || !this.members_named(item, name, mapper).is_empty();
                    if let Some(mapper) = has_member.then(|| this.fit(item, mapper, ty, None)).flatten() {
                        found.extend(this.members_named(item, name, mapper));
                    }
                }
                if !found.is_empty() {
                    return found;
                }
            }
            // The constants of `bitflags!` stand in the struct itself.
            let declaration = this.bindings.in_project(home).then(|| this.declaration(ty)).flatten();
            declaration
                .filter(|(item, _)| item.kind() == "struct_item")
                .map_or(Vec::new(), |(item, mapper)| this.named(members(item), name, mapper))
        })
    }

    /// The `impl`s that make `implemented` hold. One for a type parameter counts only if there is no other.
    pub fn select(&mut self, implemented: Ty) -> &'a [Candidate] {
        let (Op::Trait(_, name), &[subject, ..]) = self.peek(implemented) else { return &[] };
        self.remember_candidates(Question::Select(implemented), |this| {
            let Some(trait_home) = this.home(implemented).filter(|_| !this.is_unknown(subject)) else {
                return Vec::new();
            };
            let (owners, home) = this.owners(subject).unwrap_or((Vec::new(), trait_home));
            let (names, homes) = (this.with_aliases(this.text(name), trait_home), [home, trait_home]);
            let written = |this: &mut Self, owners: &[&str], homes: &[FileId]| {
                let marks = owners.iter().flat_map(|owner| names.iter().map(|name| Landmark::Implements(owner, name)));
                let nodes: Vec<Node<'a>> = marks.flat_map(|mark| this.marked_nodes(homes, mark, "impl_item")).collect();
                nodes.into_iter().map(|node| this.candidate(node, EMPTY)).collect::<Vec<_>>()
            };
            for stage in 0..3 {
                let impls = match stage {
                    0 => written(this, &owners, &homes),
                    1 => written(this, &[ANY_TYPE], &[trait_home]),
                    _ => this.generated_impls(&owners, &homes),
                };
                let fit = |it: Candidate| {
                    Some(Candidate {
                        mapper: this.fit(this.node(it.item), it.mapper, subject, Some(implemented))?,
                        ..it
                    })
                };
                let mut found: Vec<Candidate> = impls.into_iter().filter_map(fit).collect();
                found.dedup();
                if !found.is_empty() {
                    return found;
                }
            }
            Vec::new()
        })
    }

    /// The parameters with which the `impl` at `item` is one for `subject`, and of `implemented` if that is given.
    pub fn fit(&mut self, item: Node<'a>, outer: Mapper, subject: Ty, implemented: Option<Ty>) -> Option<Mapper> {
        let own_type = self.lower_in(item.field("type")?, outer);
        let (pattern, wanted) = match implemented {
            Some(implemented) => {
                let named = self.lower_in(item.field("trait").filter(|_| !nodes::has_child(item, "!"))?, outer);
                let named =
                    self.alternatives(named).into_iter().find(|&it| self.peek(it).0 == self.peek(implemented).0)?;
                (self.with_subject(named, own_type), implemented)
            }
            None => (own_type, subject),
        };
        let blank = self.substitute(pattern, self.with_holes(item));
        if self.is_unknown(own_type) || !self.are_compatible(blank, wanted) {
            return None;
        }
        let mut inference = Inference::new(generics(item).map(|parameter| self.term(parameter)));
        let (source, target) = self.aligned(wanted, pattern);
        self.unify(&mut inference, source, target);
        let solved = self.substitute(pattern, self.solution(&inference));
        if !self.are_compatible(solved, wanted) {
            return None;
        }
        self.solve(&mut inference, &[item], outer);
        let mapper = self.chain(self.solution(&inference), outer);
        let is_blanket = matches!(self.peek(own_type).0, Op::Parameter(_));
        let is_met = |(bounded, bound): (Node<'a>, Node<'a>)| {
            let name = nodes::last_name(bound).map_or("", nodes::name);
            // Display is often derived under another name.
            is_marker(bound) || is_among(name, ASSUMED_TRAITS) && (!is_blanket || name == "Display") || {
                let (bounded, bound) = (self.subject(bounded), self.lower_in(bound, mapper));
                let bounded = self.substitute(bounded, mapper);
                // The `where` of a method may add to the bounds of a parameter.
                let is_open = matches!(self.peek(bounded).0, Op::Parameter(_))
                    && self.home(own_type).is_some_and(|it| !self.is_standard_file(it));
                is_open
                    || implemented.is_none() && self.peek(bounded).0 != Op::Reference(false)
                    || self.meets(bounded, bound)
            }
        };
        predicates(item).all(is_met).then_some(mapper)
    }

    fn meets(&mut self, subject: Ty, bound: Ty) -> bool {
        match self.peek(bound).0 {
            Op::Trait(..) => self.holds(self.with_subject(bound, subject)),
            Op::Function => {
                !matches!(self.peek(subject).0, Op::Adt(..) | Op::Primitive(_) | Op::Tuple)
                    || self.standard_name(subject) == "Box"
            }
            _ => true,
        }
    }

    /// False only if the type that `implemented` is of is known, and nothing says that it implements the trait.
    pub fn holds(&mut self, implemented: Ty) -> bool {
        let (Op::Trait(_, name), &[subject, ..]) = self.peek(implemented) else { return true };
        let op = self.peek(subject).0;
        if self.is_unknown(subject) || matches!(op, Op::Foreign | Op::Never) {
            return true;
        }
        self.remember(Question::Holds(implemented), true, |this| {
            let (declared, standard) = (this.bounds(subject), this.standard_name(implemented));
            let is_built_in = match op {
                Op::Either => {
                    return this
                        .alternatives(subject)
                        .into_iter()
                        .any(|one| this.holds(this.with_subject(implemented, one)));
                }
                Op::Primitive(own) if this.text(own) == "str" => false,
                Op::Primitive(_) | Op::Integer => is_among(standard, BUILT_IN_TRAITS),
                Op::Tuple | Op::Array | Op::Pointer(_) | Op::Function | Op::Item(..) | Op::Closure(..) => {
                    is_among(standard, ASSUMED_TRAITS)
                }
                _ => false,
            };
            is_built_in
                || this.is_derived(subject, this.text(name))
                || this.bound_for(declared, implemented).is_some()
                || !this.select(implemented).is_empty()
        })
    }

    pub fn is_derived(&mut self, ty: Ty, name: &str) -> bool {
        let (Op::Adt(entity, _), _) = self.peek(ty) else { return false };
        let declaration = self.declaration_at(self.identity(entity));
        declaration
            .is_some_and(|(item, _)| nodes::derives(item).any(|it| it == name || it == "Error" && name == "Display"))
    }

    /// The trait `named` as implemented by `subject`, with a hole for each of its arguments.
    pub fn open_trait(&mut self, named: Ty, subject: Ty) -> Option<(Node<'a>, Ty)> {
        let (op @ Op::Trait(entity, _), _) = self.peek(named) else { return None };
        let (item, _) = self.declaration_at(self.identity(entity))?;
        let operands: Vec<Ty> = std::iter::once(subject).chain(generics(item).map(|_| HOLE)).collect();
        Some((item, self.make(op, &operands)))
    }
}
