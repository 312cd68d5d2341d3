//! Whether a value of one type may go where another is expected.
//!
//! It serves to pick an overload or a branch, so what is not known counts as fitting.

use super::model::*;
use crate::lang::typescript::syntax::functions;
use crate::types::{Evaluator, Ty};

/// Types that agree this deep, or this often in one generic, are taken to agree.
const MAX_DEPTH: usize = 8;
const MAX_REPEATS: usize = 2;

impl<'a> Checker<'a> {
    pub fn is_assignable(&mut self, source: Ty, target: Ty) -> bool {
        self.is_related(source, target, false)
    }

    /// Stricter: nothing of `source` that matters is lost by taking it for `target`.
    pub fn is_subtype(&mut self, source: Ty, target: Ty) -> bool {
        self.is_related(source, target, true)
    }

    /// Whether the two may have a value in common.
    pub fn is_comparable(&mut self, a: Ty, b: Ty) -> bool {
        let (a, b) = (self.constraint(a), self.constraint(b));
        let mut overlaps = |a: Ty, b: Ty| self.parts(a).into_iter().any(|part| self.is_assignable(part, b));
        overlaps(a, b) || overlaps(b, a)
    }

    fn is_related(&mut self, source: Ty, target: Ty, is_strict: bool) -> bool {
        if source == target {
            return true;
        }
        let (source, target) = (self.force(source), self.force(target));
        if source == target || source == NEVER || target == TOP || self.gap(target).is_some() {
            return true;
        }
        if self.gap(source).is_some() {
            return target != NEVER && !is_strict;
        }
        match (self.op(source), self.op(target)) {
            (Op::Literal(kind, a, fresh), Op::Literal(other, b, both)) => {
                kind == other && (a == b || is_strict && fresh && both)
            }
            (Op::Literal(kind, ..), Op::Primitive(other)) => kind == other,
            (Op::Undefined, Op::Void) => true,
            _ if self.domain(source).is_some() && self.domain(target).is_some() => false,
            _ => self.remember(Question::Related(source, target, is_strict), true, |this| {
                this.compare(source, target, is_strict)
            }),
        }
    }

    fn compare(&mut self, source: Ty, target: Ty, is_strict: bool) -> bool {
        let ((from, given), (to, wanted)) = (self.view(source), self.view(target));
        let all =
            |this: &mut Self, a: &[Ty], b: &[Ty]| a.iter().zip(b).all(|(&a, &b)| this.is_related(a, b, is_strict));
        match (from, to) {
            (Op::Union, _) => return given.iter().all(|&part| self.is_related(part, target, is_strict)),
            (_, Op::Intersection) => {
                // That a value has nothing of one all-optional part is no sign of a mistake.
                let is_moot = |this: &mut Self, part: Ty| {
                    let is_absent = |this: &mut Self, name| {
                        this.member(source, name).is_none()
                            && this.declared_member(part, name).is_some_and(|it| it.is_optional)
                    };
                    this.is_object(source)
                        && this.is_object(part)
                        && !this.names(part).is_empty()
                        && !this.is_callable(part)
                        && this.names(part).iter().all(|&name| is_absent(this, name))
                };
                return wanted.iter().all(|&part| self.is_related(source, part, is_strict) || is_moot(self, part));
            }
            (_, Op::Union)
                if wanted.contains(&source)
                    || self.tagged_as(target, source).is_some_and(|it| self.is_related(source, it, is_strict))
                    || wanted.iter().any(|&it| self.is_related(source, it, is_strict)) =>
            {
                return true;
            }
            (Op::Intersection, _)
                if given.iter().any(|&it| self.gap(it).is_none() && self.is_related(it, target, is_strict)) =>
            {
                return true;
            }
            _ if from == to
                && !given.is_empty()
                && to != Op::Intersection
                && given.len() == wanted.len()
                && !matches!(to, Op::Function(_))
                && all(self, given, wanted) =>
            {
                return true;
            }
            _ => {}
        }
        if self.is_generic(source)
            && from != Op::Intersection
            && !matches!(from, Op::Mapped(_) | Op::Tuple(..) | Op::Without)
        {
            return self.next_constraint(source).is_some_and(|bound| self.is_related(bound, target, is_strict));
        }
        match to {
            Op::Union if self.is_object(source) && !is_strict => self.fits_by_discriminant(source, wanted),
            Op::Union => {
                self.constraint(source) != source && {
                    let bound = self.constraint(source);
                    self.is_related(bound, target, is_strict)
                }
            }
            Op::Keyof | Op::Conditional(_) | Op::Index => {
                let bound = self.lower_bound(target);
                bound != target && self.is_related(source, bound, is_strict)
            }
            Op::Intrinsic(_) => wanted.iter().all(|&inner| self.is_related(source, inner, is_strict)),
            Op::Template => self.fits_template(source, wanted),
            _ if from == Op::Template => target == STRING || self.is_related(STRING, target, is_strict),
            _ if !self.is_object(target) || matches!(source, UNDEFINED | NULL | VOID | TOP) => false,
            Op::NonPrimitive => self.domain(source).is_none(),
            Op::Opaque(_) => matches!(from, Op::Opaque(_)) && !is_strict && from == to || self.extends(source, to),
            Op::Array(_) | Op::Tuple(..) => self.compare_lists(source, target, is_strict),
            Op::Named(entity) if let Some(given) = self.as_instance_of(source, entity) => {
                // Where an argument fits only the other way round, the members show which way it flows.
                all(self, given, wanted)
                    || given
                        .iter()
                        .zip(wanted)
                        .all(|(&a, &b)| self.is_related(a, b, is_strict) || self.is_related(b, a, is_strict))
                        && self.compare_shapes(source, target, is_strict)
            }
            Op::Named(entity) if matches!(self.name_of(entity), Some("Function" | "CallableFunction")) => {
                self.is_callable(source)
            }
            Op::Named(entity) if self.name_of(entity) == Some("Object") => true,
            // The members of what a plain function constructs cannot be listed.
            Op::Named(entity) if self.merged_declarations(entity).is_empty() => !is_strict,
            _ => self.compare_shapes(source, target, is_strict),
        }
    }

    fn extends(&mut self, source: Ty, base: Op) -> bool {
        self.find_inherited(source, |this, ty| (this.op(ty) == base).then_some(())).is_some()
    }

    pub fn is_callable(&mut self, ty: Ty) -> bool {
        [false, true].into_iter().any(|is_new| !self.signatures(ty, is_new).is_empty())
            || matches!(self.op(ty), Op::Named(entity) if self.name_of(entity) == Some("Function"))
    }

    /// `{ kind: "a" | "b" }` fits `{ kind: "a" } | { kind: "b" }`, though it fits neither side.
    fn fits_by_discriminant(&mut self, source: Ty, alternatives: &[Ty]) -> bool {
        let mut has_split = false;
        let fits = |this: &mut Self, alternative: Ty, has_split: &mut bool| {
            this.names(alternative).iter().all(|&name| {
                let Some(wanted) = this.declared_member(alternative, name) else { return true };
                let Some(given) = this.member(source, name) else { return wanted.is_optional };
                let (given, wanted) = (this.member_type(given), this.member_type(wanted));
                let is_split = this.unit(wanted).is_some() && this.op(given) == Op::Union;
                *has_split |= is_split;
                if is_split { this.is_assignable(wanted, given) } else { this.is_assignable(given, wanted) }
            })
        };
        let objects: Vec<Ty> = alternatives
            .iter()
            .copied()
            .filter(|&it| matches!(self.op(it), Op::Object(_) | Op::Named(_) | Op::Intersection))
            .collect();
        objects.len() > 1
            && objects.into_iter().filter(|&it| fits(self, it, &mut has_split)).take(2).count() == 2
            && has_split
    }

    fn fits_template(&mut self, source: Ty, parts: &[Ty]) -> bool {
        let Some(text) = self.key_name(source).map(|value| self.text(value)) else {
            return self.op(source) == Op::Template;
        };
        let pieces = self.split_by_template(text, parts);
        pieces.is_some_and(|pieces| {
            pieces.iter().zip(parts).all(|(piece, &part)| part != NUMBER || piece.parse::<f64>().is_ok())
        })
    }

    fn compare_lists(&mut self, source: Ty, target: Ty, is_strict: bool) -> bool {
        let Some(wanted) = self.items(target) else { return false };
        let Some(given) = self.items(source) else {
            let array = self.global(":ReadonlyArray").into_iter().chain(self.global(":Array"));
            let element = array.collect::<Vec<_>>().into_iter().find_map(|it| self.as_instance_of(source, it)?.first());
            return element.is_some_and(|&element| self.is_related(self.array(element), target, is_strict));
        };
        if matches!(self.op(target), Op::Array(_) | Op::Tuple(_, true))
            && !(is_strict && given.len() == wanted.len() && matches!(self.op(target), Op::Tuple(..)))
        {
            let (given, wanted) = (self.any_item(&given, false), self.element(target));
            return self.is_related(given, wanted, is_strict);
        }
        let required = |items: &[(u8, Ty)]| items.iter().filter(|(letter, _)| *letter == b'r').count();
        let is_open = |items: &[(u8, Ty)]| items.iter().any(|(letter, _)| *letter == b'v');
        if required(&given) < required(&wanted) || !is_open(&wanted) && (is_open(&given) || given.len() > wanted.len())
        {
            return false;
        }
        let last =
            wanted.iter().rev().take_while(|(letter, _)| *letter != b'v').count() * usize::from(is_open(&wanted));
        given.iter().enumerate().all(|(at, &item)| {
            let from_end = given.len() - at;
            let wanted = if from_end <= last {
                Some(wanted[wanted.len() - from_end].1)
            } else {
                self.item_at(&wanted[..wanted.len() - last], at)
            };
            let given = self.any_item(&[item], false);
            wanted.is_some_and(|wanted| self.is_related(given, wanted, is_strict))
        })
    }

    fn compare_shapes(&mut self, source: Ty, target: Ty, is_strict: bool) -> bool {
        let (names, mut pairs) = (self.names(target), Vec::new());
        let (from_literal, mut is_weak) = (self.is_literal(source), !names.is_empty());
        if is_strict && self.is_literal(target) && self.names(source).iter().any(|name| !names.contains(name)) {
            return false;
        }
        for &name in names {
            let Some(wanted) = self.declared_member(target, name) else { continue };
            is_weak &= wanted.is_optional;
            match self.member(source, name) {
                Some(given) if given.is_optional && !wanted.is_optional => return false,
                // Nothing that is not installed has a member which the project declares.
                Some(given) if given.gap == Some(crate::traits::Gap::Foreign) && given.declarations.is_empty() => {
                    if !wanted.is_optional && matches!(self.op(source), Op::Opaque(_) | Op::Named(_)) {
                        return false;
                    }
                }
                Some(given) => pairs.push((given, wanted)),
                None if wanted.is_optional && (!is_strict || from_literal) => {}
                None => return false,
            }
        }
        let has_nothing_of_it =
            is_weak && pairs.is_empty() && self.indexes(target).is_empty() && !self.is_callable(target);
        if has_nothing_of_it
            && (!self.names(source).is_empty() || self.is_callable(source))
            && self.indexes(source).iter().all(|&it| it != UNKNOWN)
        {
            return false;
        }
        let store = self.store();
        let is_repeat = |pair: &&(Ty, Ty)| {
            store.peek(pair.0).0 == store.peek(source).0 && store.peek(pair.1).0 == store.peek(target).0
        };
        if self.compared.len() >= MAX_DEPTH || self.compared.iter().filter(is_repeat).count() >= MAX_REPEATS {
            return true;
        }
        self.compared.push((source, target));
        let fits =
            pairs.into_iter().all(|(given, wanted)| {
                given.value == wanted.value || {
                    let (given, wanted) = (self.member_type(given), self.member_type(wanted));
                    self.is_related(given, wanted, is_strict)
                }
            }) && [false, true].into_iter().all(|is_new| self.compare_signatures(source, target, is_new, is_strict))
                && self.compare_indexes(source, target, is_strict);
        self.compared.pop();
        fits
    }

    fn compare_indexes(&mut self, source: Ty, target: Ty, is_strict: bool) -> bool {
        self.indexes(target).as_chunks().0.iter().all(|&[key, wanted]| match self.op(source) {
            _ if key == UNKNOWN => true,
            _ if self.domain(source).is_some() => key == NUMBER && self.indexed(source, key).is_some(),
            _ if self.force(wanted) == ANY && !is_strict => true,
            _ if let Some(given) = self.indexed(source, key) => self.is_related(given, wanted, is_strict),
            // Only what cannot be added to has an implied index signature.
            Op::Named(_) | Op::Array(_) | Op::Tuple(..) | Op::Function(_) | Op::NonPrimitive => false,
            _ if is_strict && !self.is_literal(source) => false,
            _ => {
                key != STRING || self.force(wanted) == TOP || {
                    let given = self.any_value(source);
                    self.is_related(given, wanted, is_strict)
                }
            }
        })
    }

    fn compare_signatures(&mut self, source: Ty, target: Ty, is_new: bool, is_strict: bool) -> bool {
        self.signatures(target, is_new).iter().all(|&wanted| {
            self.signatures(source, is_new).iter().any(|&given| {
                let (given, wanted) = (self.erase(given, ANY), self.erase(wanted, ANY));
                self.fits_signature(given, wanted, is_strict)
            })
        })
    }

    fn fits_signature(&mut self, given: Signature, wanted: Signature, is_strict: bool) -> bool {
        let function = given.function.map(|term| self.node(term));
        let (taken, passed) = (self.parameters(given), self.parameters(wanted));
        let (taken, passed) = (self.items(taken).unwrap_or_default(), self.items(passed).unwrap_or_default());
        // A callback's own parameters come from where it is passed, so only their number tells anything.
        let is_inferred = function.is_some_and(functions::has_bare_parameter);
        let is_method = |it: Option<crate::types::Term>| it.is_some_and(|it| self.node(it).kind().contains("method"));
        let is_bivariant = is_method(wanted.function);
        for (at, &(letter, _)) in taken.iter().enumerate() {
            let (Some(passed), Some(taken)) = (self.item_at(&passed, at), self.item_at(&taken, at)) else {
                if letter == b'r' { return false } else { break }
            };
            let passed =
                if letter == b'r' && !is_strict { self.filter(passed, |_, it| it != UNDEFINED) } else { passed };
            if !(is_inferred || self.is_assignable(passed, taken) || is_bivariant && self.is_assignable(taken, passed))
            {
                return false;
            }
        }
        let is_guard =
            |it: &crate::types::Term| crate::lang::typescript::syntax::nodes::return_type(self.node(*it)).is_some();
        if let Some(wanted) =
            wanted.function.filter(is_guard).and_then(|_| self.predicate(wanted)).filter(|it| !it.asserts)
        {
            let proved = self.predicate(given).and_then(|given| given.proved);
            return proved.zip(wanted.proved).is_some_and(|(a, b)| self.is_related(a, b, is_strict));
        }
        let wanted = self.result(wanted);
        matches!(self.force(wanted), VOID | ANY | TOP) || {
            let given = self.result(given);
            self.is_related(given, wanted, is_strict)
        }
    }
}
