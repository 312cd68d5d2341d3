//! What the outcome of one test tells of a type.

use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::flow::Subject;
use crate::lang::typescript::syntax::{calls, nodes};
use crate::types::{Evaluator, Name, Ty};

const WIDE_UNION: usize = 16;

impl<'a> Checker<'a> {
    /// The type of `subject` where `test` has this outcome.
    pub fn assume(&mut self, subject: &Subject<'a>, ty: Ty, test: Node<'a>, outcome: bool) -> Ty {
        match subject.is_in(test) && self.memo.spend() {
            true => self.with_stack(|this| this.by_test(subject, ty, nodes::bare(test), outcome)).unwrap_or(ty),
            false => ty,
        }
    }

    fn by_test(&mut self, subject: &Subject<'a>, ty: Ty, test: Node<'a>, outcome: bool) -> Option<Ty> {
        if subject.is(test) {
            return Some(self.truthiness(ty, outcome));
        }
        let ty = if outcome && subject.starts_chain(test) { self.non_nullable(ty) } else { ty };
        if let Some(key) = subject.key_in(test) {
            return Some(self.by_member(ty, key, |this, value| this.truthiness(value, outcome)));
        }
        let (left, right) = (test.field("left"), test.field("right"));
        Some(match (test.kind(), test.field("operator").map_or("", Node::kind)) {
            ("identifier", _) => self.assume(subject, ty, subject.aliased_test(test)?, outcome),
            ("expression_statement", _) => self.assume(subject, ty, nodes::operand(test)?, outcome),
            ("unary_expression", "!") => self.assume(subject, ty, test.field("argument")?, !outcome),
            ("assignment_expression", _) => {
                let ty = self.assume(subject, ty, right?, outcome);
                self.assume(subject, ty, left?, outcome)
            }
            ("call_expression", _) if test.field("function")?.text() == "Boolean" => {
                self.assume(subject, ty, *calls::arguments(test).first()?, outcome)
            }
            ("call_expression", _) => self.by_call(subject, ty, test, Some(outcome)).unwrap_or(ty),
            ("binary_expression", operator @ ("&&" | "||" | "??")) => {
                let goes_on = operator == "&&";
                let first = self.assume(subject, ty, left?, goes_on);
                let second = self.assume(subject, first, right?, outcome);
                if outcome == goes_on {
                    return Some(second);
                }
                let both = [self.assume(subject, ty, left?, outcome), second];
                if both.contains(&ty) { ty } else { self.union(&both) }
            }
            ("binary_expression", operator @ ("===" | "==" | "!==" | "!=")) => {
                let how = (outcome == operator.starts_with('='), operator.len() == 3);
                let ty = self.compared(subject, ty, left?, right?, how);
                self.compared(subject, ty, right?, left?, how)
            }
            ("binary_expression", "instanceof") if subject.is(left?) => {
                let constructor = self.type_of(right?);
                let instance = self.map(constructor, Self::instance_of);
                self.narrow_to(ty, instance, outcome, true)
            }
            ("binary_expression", "instanceof") if outcome && subject.starts_chain(left?) => self.non_nullable(ty),
            ("binary_expression", "in") if subject.is(right?) => {
                let key = self.type_of(left?);
                let (name, whole) = (self.key_name(key)?, self.union_bound(ty));
                if self.declared_member(whole, name).is_none() {
                    let record = self.global(":Record").filter(|_| outcome)?;
                    let added = self.named(record, vec![self.literal(Kind::String, self.text(name)), TOP])?;
                    return Some(self.intersection(&[whole, added]));
                }
                self.filter(whole, |this, part| match this.declared_member(part, name) {
                    Some(member) => outcome || member.is_optional || member.gap.is_some(),
                    None => !outcome,
                })
            }
            _ => ty,
        })
    }

    /// A type parameter is narrowed as its constraint, if that has alternatives.
    fn union_bound(&mut self, ty: Ty) -> Ty {
        let ty = self.map(ty, |this, part| match this.constraint(part) {
            bound if this.op(bound) == Op::Union => bound,
            _ => part,
        });
        self.reduced(ty)
    }

    /// The type where `side` is equal to `other` or is not, strictly or loosely.
    pub fn compared(
        &mut self,
        subject: &Subject<'a>,
        ty: Ty,
        side: Node<'a>,
        other: Node<'a>,
        how: (bool, bool),
    ) -> Ty {
        let (side, (is_equal, _)) = (nodes::bare(side), how);
        if !subject.is_in(side) {
            return ty;
        }
        let side = side.field("left").filter(|_| side.kind() == "assignment_expression").unwrap_or(side);
        let tested = side.field("argument").filter(|_| side.field("operator").is_some_and(|it| it.kind() == "typeof"));
        let inner = nodes::bare(tested.unwrap_or(side));
        let (key, starts_chain) = (subject.key_in(inner), subject.starts_chain(inner));
        if !subject.is(inner) && key.is_none() && !starts_chain {
            let is_constant = matches!(other.kind(), "true" | "false") && tested.is_none();
            return if is_constant { self.assume(subject, ty, side, is_equal == (other.kind() == "true")) } else { ty };
        }
        let value = self.type_of(other);
        let narrow = |this: &mut Self, ty: Ty| match tested {
            Some(_) => this.by_typeof(ty, value, is_equal),
            None => this.by_equality(ty, value, how),
        };
        if subject.is(inner) {
            return narrow(self, ty);
        }
        let ty = if starts_chain && narrow(self, UNDEFINED) == NEVER { self.non_nullable(ty) } else { ty };
        let Some(key) = key else { return ty };
        let tagged = (is_equal && tested.is_none()).then(|| self.tagged(ty, self.name(key), value)).flatten();
        tagged.unwrap_or_else(|| self.by_member(ty, key, narrow))
    }

    /// The parts of a wide union that a tag of `object` picks, if it picks any.
    pub fn tagged_as(&mut self, union: Ty, object: Ty) -> Option<Ty> {
        let is_wide = matches!(self.view(union), (Op::Union, parts) if parts.len() >= WIDE_UNION);
        let names = if is_wide && matches!(self.op(object), Op::Object(_)) { self.names(object) } else { &[] };
        names.iter().find_map(|&name| {
            let value = self.declared_member(object, name).map(|it| self.member_type(it))?;
            self.tagged(union, name, value).filter(|&it| it != NEVER && it != union)
        })
    }

    /// The parts of a wide union whose member `name` is the string `value`, if that of every part is one string.
    /// A `switch` would otherwise compare each part with each of its cases.
    pub fn tagged(&mut self, ty: Ty, name: Name, value: Ty) -> Option<Ty> {
        let string = |this: &mut Self, ty: Ty| match this.unit(ty)? {
            Op::Literal(Kind::String, text, _) => Some(text),
            _ => None,
        };
        let (Op::Union, parts) = self.view(ty) else { return None };
        let wanted = string(self, value).filter(|_| parts.len() >= WIDE_UNION)?;
        let tags = self.remember_list(&self.tables.names, Question::Tags(ty, name), |this| {
            let tag = |&part: &Ty| {
                let member = this.declared_member(part, name)?;
                let value = this.member_type(member);
                string(this, value)
            };
            parts.iter().map(tag).collect::<Option<_>>().unwrap_or_default()
        });
        let kept: Vec<Ty> = parts.iter().zip(tags).filter(|(_, tag)| **tag == wanted).map(|(part, _)| *part).collect();
        (!tags.is_empty()).then(|| self.union(&kept))
    }

    /// The alternatives whose member `key` is left with any value by `narrow`.
    fn by_member(&mut self, ty: Ty, key: &str, narrow: impl Fn(&mut Self, Ty) -> Ty) -> Ty {
        let (name, whole) = (self.name(key), self.union_bound(ty));
        let values = self.parts(whole).into_iter().filter_map(|part| self.declared_member(part, name));
        let values: Vec<&Member> = values.collect();
        let has_constant = |this: &mut Self, it: &Member| {
            let value = this.member_type(it);
            this.parts(value).into_iter().any(|part| this.unit(part).is_some())
        };
        if self.op(whole) != Op::Union || !values.iter().any(|it| has_constant(self, it)) {
            return ty;
        }
        self.filter(whole, |this, part| match this.declared_member(part, name) {
            Some(member) => {
                let value = this.member_type(member);
                let left = narrow(this, value);
                this.force(left) != NEVER
            }
            None => narrow(this, UNDEFINED) != NEVER,
        })
    }

    pub fn truthiness(&mut self, ty: Ty, outcome: bool) -> Ty {
        self.filter(ty, |this, part| match this.op(part) {
            Op::Undefined | Op::Null | Op::Void => !outcome,
            Op::Literal(Kind::Boolean, value, _) => outcome == (this.text(value) == "true"),
            Op::Literal(kind, value, _) => {
                outcome != (this.text(value).is_empty() || kind == Kind::Number && this.text(value) == "0")
            }
            _ => outcome || !this.is_object(part) || this.is_empty_object(part),
        })
    }

    fn by_equality(&mut self, ty: Ty, value: Ty, (is_equal, is_strict): (bool, bool)) -> Ty {
        let is_nullish = |unit: Option<Op>| matches!(unit, Some(Op::Undefined | Op::Null));
        let (unit, ty) = (self.unit(value), self.union_bound(ty));
        if self.gap(value).is_some() {
            return ty;
        }
        self.map(ty, |this, part| {
            let is_same = unit.is_some()
                && (this.unit(part) == unit || !is_strict && is_nullish(unit) && is_nullish(this.unit(part)));
            match is_equal {
                false if is_same => NEVER,
                true if !is_same && !this.is_comparable(part, value) => NEVER,
                true if matches!(part, STRING | NUMBER) && unit.is_some() => value,
                _ => part,
            }
        })
    }

    fn by_typeof(&mut self, ty: Ty, tag: Ty, is_equal: bool) -> Ty {
        let Some(tag) = self.key_name(tag).map(|tag| self.text(tag)) else { return ty };
        let implied = match tag {
            "string" => STRING,
            "number" => NUMBER,
            "bigint" => BIGINT,
            "boolean" => BOOLEAN,
            "symbol" => SYMBOL,
            "undefined" => UNDEFINED,
            _ => OBJECT,
        };
        let ty = self.union_bound(ty);
        self.map(ty, |this, part| match this.tag_of(part) {
            Some(own) if (own == tag) == is_equal => part,
            Some(_) => NEVER,
            None if !is_equal => part,
            None if implied != OBJECT => implied,
            None if part == TOP && tag == "function" => this.library_type("Function", &[]),
            None if part == TOP => OBJECT,
            None => part,
        })
    }

    /// What `typeof` gives for every value of `ty`.
    fn tag_of(&mut self, ty: Ty) -> Option<&'static str> {
        let ty = self.constraint(ty);
        if let (Op::Intersection, parts) = self.view(ty) {
            let tags: Vec<&str> = parts.iter().filter_map(|&part| self.tag_of(part)).collect();
            return tags.iter().find(|tag| **tag != "object").or(tags.first()).copied();
        }
        Some(match self.domain(ty) {
            Some(Op::Primitive(Kind::String)) => "string",
            Some(Op::Primitive(Kind::Number)) => "number",
            Some(Op::Primitive(Kind::Boolean)) => "boolean",
            Some(Op::Primitive(Kind::BigInt)) => "bigint",
            Some(Op::Primitive(Kind::Symbol)) => "symbol",
            Some(Op::Undefined) => "undefined",
            Some(_) => "object",
            None if self.op(ty) == Op::Template => "string",
            None if !self.is_object(ty) || self.is_empty_object(ty) || ty == OBJECT => return None,
            None if self.is_callable(ty) => "function",
            None => "object",
        })
    }

    pub fn after_assertion(&mut self, subject: &Subject<'a>, ty: Ty, call: Node<'a>) -> Ty {
        self.by_call(subject, ty, call, None).unwrap_or(ty)
    }

    /// Without an outcome, it is the call's returning at all that proves something.
    fn by_call(&mut self, subject: &Subject<'a>, ty: Ty, call: Node<'a>, outcome: Option<bool>) -> Option<Ty> {
        let (arguments, callee) = (calls::arguments(call), nodes::bare(call.field("function")?));
        let receiver = callee.field("object");
        let is_about =
            |it: &Node<'a>| subject.is(*it) || subject.key_in(nodes::bare(*it)).is_some() || subject.starts_chain(*it);
        if !arguments.iter().chain(&receiver).any(is_about)
            && (outcome.is_some() || !arguments.iter().any(|&it| subject.is_in(it) && !nodes::takes_context(it)))
        {
            return None;
        }
        // Only a callee that is a plain name can assert, which spares evaluating the others.
        outcome.map(|_| callee).or(crate::lang::typescript::syntax::flow::root(callee))?;
        let function = self.callee(call);
        let is_guard = |this: &mut Self, it: Signature| {
            let is_written = it.function.is_some_and(|it| nodes::return_type(this.node(it)).is_some());
            (is_written || outcome.is_some()) && this.predicate(it).is_some_and(|it| it.asserts == outcome.is_none())
        };
        self.signatures(function, false).iter().find(|&&it| is_guard(self, it))?;
        let first = *self.parts(function).first()?;
        let signature = self.choose(call, first, None).ok()?;
        let predicate = self.predicate(signature)?;
        let tested = predicate.position.map_or(receiver, |position| arguments.get(position).copied())?;
        let outcome = outcome.unwrap_or(true);
        let Some(proved) = predicate.proved else { return Some(self.assume(subject, ty, tested, true)) };
        if subject.is(tested) {
            return Some(self.narrow_to(ty, proved, outcome, false));
        }
        let ty = if outcome && subject.starts_chain(tested) { self.non_nullable(ty) } else { ty };
        let key = subject.key_in(nodes::bare(tested));
        Some(key.map_or(ty, |key| self.by_member(ty, key, |this, value| this.narrow_to(value, proved, outcome, false))))
    }

    /// `ty` where a value is known to be of `proved`, or not to be. `is_nominal` for `instanceof`.
    fn narrow_to(&mut self, ty: Ty, proved: Ty, outcome: bool, is_nominal: bool) -> Ty {
        if self.gap(proved).is_some() {
            let is_open = matches!(self.force(ty), ANY | TOP);
            return if outcome && is_open && proved != ANY { proved } else { ty };
        }
        let is_within = |this: &mut Self, part: Ty, whole: Ty| match this.op(whole) {
            _ if this.gap(part).is_some() => false,
            Op::Named(entity) if is_nominal => {
                let part = this.constraint(part);
                let part = if this.items(part).is_some() { this.apparent(part).unwrap_or(part) } else { part };
                this.as_instance_of(part, entity).is_some()
                    || this.name_of(entity) == Some("Object") && this.is_object(part)
            }
            _ => this.is_assignable(part, whole),
        };
        let ty = self.union_bound(ty);
        if !outcome {
            let others = self.parts(proved);
            let is_taken =
                |this: &mut Self, part, other| is_within(this, part, other) && !this.replaces_any(other, part);
            return self.filter(ty, |this, part| !others.iter().any(|&other| is_taken(this, part, other)));
        }
        let narrowed = self.map(proved, |this, candidate| {
            this.map(ty, |this, part| match () {
                _ if this.gap(part).is_some() || part == TOP => candidate,
                // Of two that fit each other, the one that was asked for has more to say.
                _ if is_within(this, part, candidate) && (is_nominal || !this.says_more(candidate, part)) => part,
                _ if this.is_generic(part) => this.intersection(&[part, candidate]),
                _ if is_within(this, candidate, part) => candidate,
                _ => NEVER,
            })
        });
        if narrowed != NEVER {
            return narrowed;
        }
        if self.is_assignable(proved, ty) { proved } else { self.intersection(&[ty, proved]) }
    }

    fn says_more(&mut self, candidate: Ty, ty: Ty) -> bool {
        self.is_assignable(candidate, ty) && self.names(candidate).iter().any(|&name| self.member(ty, name).is_none())
            || self.replaces_any(candidate, ty)
    }

    /// Whether `candidate` is `ty` with a type argument where that has `any`.
    fn replaces_any(&mut self, candidate: Ty, ty: Ty) -> bool {
        self.view(ty).1.contains(&ANY) && self.is_subtype(candidate, ty) && !self.is_subtype(ty, candidate)
    }
}
