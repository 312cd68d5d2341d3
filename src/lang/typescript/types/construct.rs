//! Unions, intersections, tuples and literals, each made in its simplest form.

use rustc_hash::FxHashSet;

use super::model::*;
use crate::traits::Gap;
use crate::types::{Evaluator, Name, Ty};

/// An intersection of unions with more alternatives than this is unknown.
const MAX_ALTERNATIVES: usize = 2000;

/// Of more alternatives than this, only neighbours are compared to drop subtypes.
const MAX_COMPARED: usize = 12;

/// An item of a tuple, after its letter.
pub(super) type Item = (u8, Ty);

impl<'a> Checker<'a> {
    pub fn literal(&self, kind: Kind, value: &str) -> Ty {
        self.make(Op::Literal(kind, self.name(value), false), &[])
    }

    /// The value of a type that has only one.
    pub fn unit(&mut self, ty: Ty) -> Option<Op> {
        match self.op(ty) {
            Op::Literal(kind, value, _) => Some(Op::Literal(kind, value, false)),
            Op::Undefined | Op::Void => Some(Op::Undefined),
            Op::Null => Some(Op::Null),
            _ => None,
        }
    }

    /// The member that a literal type names.
    pub fn key_name(&mut self, ty: Ty) -> Option<Name> {
        if let Op::Literal(_, name, _) = self.op(ty) { Some(name) } else { None }
    }

    pub fn gap(&mut self, ty: Ty) -> Option<Gap> {
        match self.op(ty) {
            Op::Any(gap) => Some(gap),
            Op::Hole => Some(Gap::Untyped),
            _ => None,
        }
    }

    /// The alternatives of a union, or else the type itself.
    pub fn parts(&mut self, ty: Ty) -> Vec<Ty> {
        let ty = self.force(ty);
        match self.store().peek(ty) {
            (Op::Union, parts) => parts.to_vec(),
            _ => vec![ty],
        }
    }

    pub fn map(&mut self, ty: Ty, mut change: impl FnMut(&mut Self, Ty) -> Ty) -> Ty {
        let parts = self.parts(ty);
        let changed: Vec<Ty> = parts.iter().map(|&part| change(self, part)).collect();
        if changed == parts { ty } else { self.union(&changed) }
    }

    pub fn filter(&mut self, ty: Ty, mut keeps: impl FnMut(&mut Self, Ty) -> bool) -> Ty {
        self.map(ty, |this, part| if keeps(this, part) { part } else { NEVER })
    }

    pub fn non_nullable(&mut self, ty: Ty) -> Ty {
        self.filter(ty, |_, part| !matches!(part, UNDEFINED | NULL | VOID))
    }

    /// The alternatives keep their order, so that nothing depends on which type was met first.
    pub fn union(&mut self, types: &[Ty]) -> Ty {
        if let &[only] = types {
            return only;
        }
        let mut parts: Vec<Ty> = types.iter().flat_map(|&ty| self.parts(ty)).collect();
        if let Some(absorbing) = [ANY, TOP].into_iter().find(|ty| parts.contains(ty)) {
            return absorbing;
        }
        let (store, mut seen) = (self.store(), FxHashSet::default());
        let has = [STRING, NUMBER].map(|primitive| parts.contains(&primitive));
        parts.retain(|&part| match store.peek(part).0 {
            Op::Literal(Kind::String, ..) if has[0] => false,
            Op::Literal(Kind::Number, ..) if has[1] => false,
            _ => seen.insert(part),
        });
        match *parts {
            [only] => only,
            [FALSE, TRUE] => BOOLEAN,
            _ => self.make(Op::Union, &parts),
        }
    }

    /// The union of the types of some expressions, without those that are subtypes of another.
    pub fn best_union(&mut self, types: &[Ty]) -> Ty {
        let whole = self.union(types);
        let (mut objects, mut kept): (Vec<Ty>, Vec<Ty>) =
            self.parts(whole).into_iter().partition(|&part| self.is_object(part));
        if objects.len() < 2 {
            return whole;
        }
        // Of two that are alike, a declared type is kept before a literal.
        objects.sort_by_cached_key(|&ty| self.is_literal(ty));
        // Unless a variable holds the literal: then the compiler keeps whichever it happened to meet first.
        let is_held = |this: &mut Self, ty: Ty| matches!(this.op(ty), Op::Object(term) if this.node(term).parent().is_some_and(|it| it.kind() == "variable_declarator"));
        let is_dropped_for = |this: &mut Self, ty: Ty, other: Ty| {
            let is_held_apart =
                is_held(this, ty) != is_held(this, other) && this.is_literal(ty) != this.is_literal(other);
            this.is_subtype(ty, other) && !(is_held_apart && this.is_subtype(other, ty))
        };
        for at in (0..objects.len()).rev() {
            let others = objects.iter().enumerate().filter(|(other, _)| *other != at).take(MAX_COMPARED);
            if others
                .map(|(_, &other)| other)
                .collect::<Vec<_>>()
                .into_iter()
                .any(|other| is_dropped_for(self, objects[at], other))
            {
                objects.remove(at);
            }
        }
        objects.append(&mut kept);
        self.union(&objects)
    }

    pub fn intersection(&mut self, types: &[Ty]) -> Ty {
        let mut parts = Vec::new();
        for &ty in types {
            let ty = self.force(ty);
            let inner = if let (Op::Intersection, inner) = self.view(ty) { inner } else { std::slice::from_ref(&ty) };
            inner.iter().for_each(|&part| parts.extend((part != TOP && !parts.contains(&part)).then_some(part)));
        }
        if let Some(absorbing) = [NEVER, ANY].into_iter().find(|ty| parts.contains(ty)) {
            return absorbing;
        }
        if let Some(at) = parts.iter().position(|&part| self.op(part) == Op::Union).filter(|_| parts.len() > 1) {
            return self.distribute(&parts, at);
        }
        let is_empty: Vec<bool> = parts.iter().map(|&part| self.is_empty_object(part)).collect();
        let (mut primitive, mut has_object) = (None, false);
        for &part in &parts {
            match (self.domain(part), primitive) {
                (None, _) => has_object |= self.is_object(part),
                (Some(_), None) => primitive = Some(part),
                (Some(domain), Some(other)) => match (self.unit(part), self.unit(other)) {
                    _ if Some(domain) != self.domain(other) => return NEVER,
                    (Some(a), Some(b)) if a != b => return NEVER,
                    (Some(_), None) => primitive = Some(part),
                    _ => {}
                },
            }
        }
        if matches!(primitive, Some(UNDEFINED | NULL)) && has_object || primitive.is_some() && parts.contains(&OBJECT) {
            return NEVER;
        }
        // `string & {}` is written to keep literals beside it from being absorbed.
        let has_solid = parts
            .iter()
            .zip(&is_empty)
            .any(|(&part, &is_empty)| !is_empty && (self.is_object(part) || self.unit(part).is_some()));
        let mut is_empty = is_empty.into_iter();
        parts.retain(|&part| {
            !(is_empty.next() == Some(true) && has_solid) && (self.domain(part).is_none() || Some(part) == primitive)
        });
        match *parts {
            [] => TOP,
            [only] => only,
            _ => self.make(Op::Intersection, &parts),
        }
    }

    fn distribute(&mut self, parts: &[Ty], at: usize) -> Ty {
        let (mut alternatives, others) = (self.parts(parts[at]), [&parts[..at], &parts[at + 1..]].concat());
        // Two long lists of keys meet without trying each pair.
        if let &[other] = &*others
            && let Some(units) = self.parts(other).into_iter().map(|it| self.unit(it)).collect::<Option<FxHashSet<_>>>()
            && alternatives.iter().all(|&it| self.unit(it).is_some())
        {
            alternatives.retain(|&it| self.unit(it).is_some_and(|unit| units.contains(&unit)));
            return self.union(&alternatives);
        }
        let count = parts.iter().fold(1usize, |count, &part| count.saturating_mul(self.parts(part).len()));
        if count > MAX_ALTERNATIVES.max(alternatives.len() * 4) || !self.memo.spend() {
            return UNKNOWN;
        }
        self.map(parts[at], |this, one| this.intersection(&[&parts[..at], &[one], &parts[at + 1..]].concat()))
    }

    /// The primitive type that `ty` is a part of.
    pub fn domain(&mut self, ty: Ty) -> Option<Op> {
        match self.op(ty) {
            Op::Literal(kind, ..) | Op::Primitive(kind) => Some(Op::Primitive(kind)),
            Op::Undefined | Op::Void => Some(Op::Undefined),
            Op::Null => Some(Op::Null),
            _ => None,
        }
    }

    pub fn is_object(&mut self, ty: Ty) -> bool {
        match self.view(ty) {
            (Op::Intersection, parts) => parts.iter().all(|&part| self.is_object(part)),
            (op, _) => matches!(
                op,
                Op::Named(_)
                    | Op::Opaque(_)
                    | Op::Array(_)
                    | Op::Tuple(..)
                    | Op::Object(_)
                    | Op::Function(_)
                    | Op::Overloads
                    | Op::Applied
                    | Op::Statics(_)
                    | Op::Mapped(_)
                    | Op::Spread
                    | Op::Without
                    | Op::Unmapped
                    | Op::NonPrimitive
                    | Op::Empty
                    | Op::GlobalScope
            ),
        }
    }

    /// Whether it is the type of an object literal.
    pub fn is_literal(&mut self, ty: Ty) -> bool {
        match self.op(ty) {
            Op::Object(term) => self.node(term).kind() == "object",
            op => op == Op::Spread,
        }
    }

    pub fn is_empty_object(&mut self, ty: Ty) -> bool {
        match self.op(ty) {
            Op::Object(term) => {
                self.node(term).children().all(|child| !child.is_named() || child.kind() == "spread_element")
            }
            op => op == Op::Empty,
        }
    }

    /// Whether what `ty` is depends on a type parameter, so that an operator on it has to wait.
    pub fn is_generic(&mut self, ty: Ty) -> bool {
        self.store().has_parameter(ty)
            && match self.view(ty) {
                (Op::Union | Op::Intersection | Op::Template | Op::Without, parts) => {
                    parts.iter().any(|&part| self.is_generic(part))
                }
                (Op::Tuple(shape, _), items) => {
                    self.text(shape).bytes().zip(items).any(|(letter, &item)| letter == b'v' && self.is_generic(item))
                }
                (Op::Mapped(_), _) => self.mapped_keys(ty).is_some_and(|keys| self.is_generic(keys)),
                (op, _) => matches!(
                    op,
                    Op::Parameter(_) | Op::Conditional(_) | Op::Keyof | Op::Index | Op::Intrinsic(_) | Op::Awaited
                ),
            }
    }

    pub fn array(&self, element: Ty) -> Ty {
        self.make(Op::Array(false), &[element])
    }

    pub fn tuple(&mut self, items: Vec<Item>, is_literal: bool) -> Ty {
        let mut flat: Vec<Item> = Vec::new();
        for (letter, item) in items {
            match (letter == b'v').then(|| self.op(item)) {
                Some(Op::Tuple(..)) => flat.extend(self.items(item).unwrap_or_default()),
                Some(_) if !self.is_generic(item) => {
                    let element = self.element(item);
                    flat.push((letter, self.array(element)));
                }
                _ => flat.push((letter, item)),
            }
        }
        match *flat {
            [(b'v', only)] if !self.is_generic(only) => only,
            _ if flat.len() > MAX_ALTERNATIVES => UNKNOWN,
            _ => {
                let (shape, items): (String, Vec<Ty>) = flat.iter().map(|&(letter, ty)| (letter as char, ty)).unzip();
                self.make(Op::Tuple(self.name(&shape), is_literal), &items)
            }
        }
    }

    /// The items of a tuple. An array has one, which is variadic.
    pub fn items(&mut self, ty: Ty) -> Option<Vec<Item>> {
        match self.view(ty) {
            (Op::Tuple(shape, _), items) => Some(self.text(shape).bytes().zip(items.iter().copied()).collect()),
            (Op::Array(_), _) => Some(vec![(b'v', ty)]),
            _ => None,
        }
    }

    /// What the item at `position` of a tuple or an array can be.
    pub fn item_at(&mut self, items: &[Item], position: usize) -> Option<Ty> {
        let fixed = items.iter().take_while(|(letter, _)| *letter != b'v').count();
        match items.get(position).filter(|_| position < fixed) {
            Some(&(b'o', item)) => Some(self.union(&[item, UNDEFINED])),
            Some(&(_, item)) => Some(item),
            None => (fixed < items.len()).then(|| self.any_item(&items[fixed..], false)),
        }
    }

    pub fn any_item(&mut self, items: &[Item], is_literal: bool) -> Ty {
        let each = |&(letter, item): &Item| if letter == b'v' { self.index(item, NUMBER) } else { item };
        let types: Vec<Ty> = items.iter().map(each).collect();
        if is_literal { self.best_union(&types) } else { self.union(&types) }
    }

    /// The type of a place that is first given a value of `ty`, and may be given others.
    pub fn widen(&mut self, ty: Ty) -> Ty {
        let wide = self.widen_literals(ty);
        self.widen_arrays(wide)
    }

    pub fn widen_literals(&mut self, ty: Ty) -> Ty {
        // An alias never widens, and is left unexpanded.
        if matches!(self.store().peek(ty).0, Op::Alias(_)) {
            return ty;
        }
        self.map(ty, |this, part| match this.op(part) {
            Op::Literal(kind, _, true) => this.view(part).1.first().copied().unwrap_or(primitive(kind)),
            _ => part,
        })
    }

    pub fn widen_arrays(&mut self, ty: Ty) -> Ty {
        if matches!(self.store().peek(ty).0, Op::Alias(_)) {
            return ty;
        }
        self.map(ty, |this, part| match this.op(part) {
            Op::Tuple(_, true) => {
                let items = this.items(part).unwrap_or_default();
                let wide: Vec<Item> = items.iter().map(|&(letter, item)| (letter, this.widen(item))).collect();
                let element = this.any_item(&wide, true);
                this.array(element)
            }
            _ => part,
        })
    }

    /// The same literals, which no longer widen.
    pub fn pin(&mut self, ty: Ty) -> Ty {
        self.map(ty, |this, part| match this.op(part) {
            Op::Literal(kind, value, true) => this.make(Op::Literal(kind, value, false), &[]),
            _ => part,
        })
    }

    pub fn spread(&mut self, under: Ty, over: Ty) -> Ty {
        if self.parts(under).len() * self.parts(over).len() > 64 {
            return self.make(Op::Spread, &[under, over]);
        }
        let objects = self.filter(over, |this, part| this.domain(part).is_none());
        let may_be_absent = self.force(objects) != self.force(over);
        let merged = self.map(under, |this, under| {
            this.map(objects, |this, over| match () {
                _ if over == ANY || under == ANY => ANY,
                _ if this.is_empty_object(over) => under,
                _ if this.is_generic(over) && this.is_empty_object(under) => over,
                _ if this.is_generic(over) || this.is_generic(under) => this.intersection(&[under, over]),
                _ => this.make(Op::Spread, &[under, over]),
            })
        });
        if may_be_absent { self.union(&[merged, under]) } else { merged }
    }

    pub fn without(&mut self, owner: Ty, keys: Ty) -> Ty {
        let owner = self.non_nullable(owner);
        self.map(
            owner,
            |this, part| if this.gap(part).is_some() { part } else { this.make(Op::Without, &[part, keys]) },
        )
    }
}

pub(super) fn primitive(kind: Kind) -> Ty {
    match kind {
        Kind::String => STRING,
        Kind::Number => NUMBER,
        Kind::Boolean => BOOLEAN,
        Kind::BigInt => BIGINT,
        Kind::Symbol => SYMBOL,
    }
}
