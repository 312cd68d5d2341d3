//! `keyof`, indexed access, and conditional, template and awaited types.

use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::{generics, nodes};
use crate::traits::Gap;
use crate::types::{Evaluator, Inference, Mapper, Name, Term, Ty};

/// A template with more values than this is any string.
const MAX_STRINGS: usize = 1000;

impl<'a> Checker<'a> {
    pub fn any_key(&mut self) -> Ty {
        self.union(&[STRING, NUMBER, SYMBOL])
    }

    pub fn keyof(&mut self, owner: Ty) -> Ty {
        self.remember(Question::Keyof(owner), UNKNOWN, |this| match this.view(owner) {
            (Op::Any(Gap::Untyped), _) | (Op::Union, []) => this.any_key(),
            (Op::Any(_) | Op::Hole, _) => this.force(owner),
            (Op::Mapped(_), _) if let Some(keys) = this.plain_keys(owner) => keys,
            _ if this.is_generic(owner) => this.make(Op::Keyof, &[owner]),
            (Op::Union, parts) => {
                let (first, others) = (this.keyof(parts[0]), &parts[1..]);
                let all: Vec<Ty> = others.iter().map(|&other| this.keyof(other)).collect();
                let shared = all.into_iter().fold(first, |shared, keys| this.intersection(&[shared, keys]));
                this.map(shared, |this, key| this.key_name(key).map_or(key, |name| this.key(name, owner)))
            }
            _ => {
                let mut keys = Vec::new();
                for &name in this.names(owner) {
                    keys.extend((!this.is_hidden(owner, name)).then(|| this.key(name, owner)));
                }
                for &[key, value] in this.indexes(owner).as_chunks().0 {
                    let is_open = key == UNKNOWN;
                    keys.extend(if is_open {
                        vec![value]
                    } else if key == STRING {
                        vec![STRING, NUMBER]
                    } else {
                        vec![key]
                    });
                }
                this.union(&keys)
            }
        })
    }

    /// The literal type of a key, which remembers its owner so that a string of that type counts as a use.
    pub fn key(&self, name: Name, owner: Ty) -> Ty {
        let kind = match self.text(name) {
            text if text.starts_with('@') => Kind::Symbol,
            text if text.parse::<u32>().is_ok() && !matches!(self.store().peek(owner).0, Op::Tuple(..)) => Kind::Number,
            _ => Kind::String,
        };
        self.make(Op::Literal(kind, name, false), &[owner])
    }

    /// `owner[key]`
    pub fn index(&mut self, owner: Ty, key: Ty) -> Ty {
        if self.is_generic(key) || self.is_generic(owner) {
            return match self.op(owner) {
                Op::Any(_) => owner,
                _ => self.make(Op::Index, &[owner, key]),
            };
        }
        self.map(key, |this, key| this.lookup(owner, key))
    }

    /// As [`Checker::index`] for one key, going by the owner's constraint.
    pub fn lookup(&mut self, owner: Ty, key: Ty) -> Ty {
        if let Some(member) = self.key_name(key).and_then(|name| self.member(owner, name)) {
            return self.member_type(member);
        }
        let owner = self.constraint(owner);
        self.map(owner, |this, owner| match (this.indexed(owner, key), this.gap(key)) {
            (Some(value), _) => value,
            (None, Some(_)) => this.given(key, &[owner]),
            _ if matches!(owner, UNDEFINED | NULL) => NEVER,
            _ if matches!(this.op(owner), Op::Tuple(..)) => UNDEFINED,
            _ => TOP,
        })
    }

    pub fn conditional(&mut self, term: Term, arguments: &[Ty]) -> Ty {
        self.remember(Question::Conditional(term, self.tables.lists.intern(arguments)), UNKNOWN, |this| {
            let (node, mapper) = (this.node(term), this.environment(term, arguments));
            let Some(checked) = node.field("left").map(|left| this.written(left)) else { return UNKNOWN };
            let given = this.substitute(checked, mapper);
            if let Op::Parameter(parameter) = this.store().peek(checked).0
                && this.op(given) == Op::Union
            {
                let (parameters, given) = (this.outer_parameters(node), this.reduced(given));
                let with = |part: Ty| -> Vec<Ty> {
                    parameters
                        .iter()
                        .zip(arguments)
                        .map(|(&own, &ty)| if own == parameter { part } else { ty })
                        .collect()
                };
                let results: Vec<Ty> =
                    this.parts(given).into_iter().map(|it| this.conditional(term, &with(it))).collect();
                return this.union(&results);
            }
            this.branch(node, mapper, given).unwrap_or_else(|| this.make(Op::Conditional(term), arguments))
        })
    }

    /// `None` while a type parameter leaves it open.
    fn branch(&mut self, node: Node<'a>, mapper: Mapper, given: Ty) -> Option<Ty> {
        let waits = |this: &mut Self, ty: Ty| match this.view(ty) {
            (Op::Tuple(..), items) if node.field("left").is_some_and(|left| left.kind() == "tuple_type") => {
                items.iter().any(|&item| this.is_generic(item))
            }
            _ => this.is_generic(ty),
        };
        if waits(self, given) {
            return None;
        }
        let pattern = self.written_in(node.field("right")?, mapper);
        let inferred = self.match_pattern(node, mapper, given, pattern);
        let pattern = self.substitute(pattern, inferred);
        let mapper = self.extend(mapper, self.store().mappers.get(inferred).iter().copied());
        let (yes, no) = (node.field("consequence")?, node.field("alternative")?);
        Some(match (self.force(given), self.force(pattern)) {
            (HOLE, _) | (_, HOLE) => HOLE,
            (_, TOP | ANY) => self.written_in(yes, mapper),
            _ if waits(self, pattern) => return None,
            (UNKNOWN, _) | (_, UNKNOWN) => UNKNOWN,
            _ if self.gap(given).is_some() => {
                let both = [self.written_in(yes, mapper), self.written_in(no, mapper)];
                self.union(&both)
            }
            _ if self.is_assignable(given, pattern) => self.written_in(yes, mapper),
            _ if self.may_come_to_fit(given, pattern) => return None,
            _ => self.written_in(no, mapper),
        })
    }

    /// Whether `given` would fit `pattern` for some choice of the type parameters in them.
    fn may_come_to_fit(&mut self, given: Ty, pattern: Ty) -> bool {
        let free = [given, pattern].into_iter().flat_map(|ty| self.store().parameters_in(ty));
        let mapper = self.mapper(free.map(|parameter| (parameter, HOLE)));
        mapper != IDENTITY && {
            let (given, pattern) = (self.substitute(given, mapper), self.substitute(pattern, mapper));
            self.is_assignable(given, pattern)
        }
    }

    /// What the `infer`s of a conditional type stand for.
    fn match_pattern(&mut self, node: Node<'a>, mapper: Mapper, given: Ty, pattern: Ty) -> Mapper {
        let declared = generics::inferences(node);
        if declared.is_empty() {
            return IDENTITY;
        }
        let mut inference = Inference::new(declared.iter().map(|&it| self.term(it)));
        self.unify(&mut inference, given, pattern);
        let mut pairs = Vec::new();
        for (slot, &declaration) in inference.slots.iter().zip(&declared) {
            let bound = nodes::operands(declaration).nth(1).map(|bound| self.written_in(bound, mapper));
            let found = match (&*slot.lower, &*slot.upper) {
                ([], []) if self.gap(given).is_some_and(|gap| gap != Gap::Untyped) => given,
                ([], []) if declaration.ancestors().take(2).any(generics::is_rest) => self.array(TOP),
                ([], []) => bound.unwrap_or(TOP),
                ([], upper) => self.intersection(upper),
                (lower, _) => self.union(lower),
            };
            pairs.push((slot.parameter, bound.filter(|&bound| !self.is_assignable(found, bound)).unwrap_or(found)));
        }
        self.mapper(pairs)
    }

    pub fn template(&mut self, parts: &[Ty]) -> Ty {
        if let Some(&unknown) = parts.iter().find(|&&part| self.gap(part).is_some_and(|gap| gap != Gap::Untyped)) {
            return unknown;
        }
        if let Some(at) = parts.iter().position(|&part| self.op(part) == Op::Union) {
            let count = parts.iter().fold(1usize, |count, &part| count.saturating_mul(self.parts(part).len()));
            return match count <= MAX_STRINGS && self.memo.spend() {
                true => {
                    self.map(parts[at], |this, one| this.template(&[&parts[..at], &[one], &parts[at + 1..]].concat()))
                }
                false => STRING,
            };
        }
        if let Some(at) = parts.iter().position(|&part| self.op(part) == Op::Template) {
            let inner = self.view(parts[at]).1;
            return self.template(&[&parts[..at], inner, &parts[at + 1..]].concat());
        }
        let spelling = |part: &Ty| match self.op(*part) {
            Op::Literal(_, value, _) => Some(self.text(value)),
            Op::Undefined => Some("undefined"),
            Op::Null => Some("null"),
            _ => None,
        };
        match (parts.iter().map(spelling).collect::<Option<String>>(), parts) {
            (_, &[only]) if self.domain(only) == Some(Op::Primitive(Kind::String)) => only,
            (Some(text), _) if text.len() < MAX_STRINGS => self.literal(Kind::String, &text),
            (Some(_), _) => STRING,
            _ => self.make(Op::Template, parts),
        }
    }

    /// What each part of a template takes of `text`.
    pub fn split_by_template(&mut self, mut text: &'a str, parts: &[Ty]) -> Option<Vec<&'a str>> {
        let fixed: Vec<Option<&str>> = parts.iter().map(|&part| self.key_name(part).map(|it| self.text(it))).collect();
        let mut pieces = Vec::new();
        for (at, own) in fixed.iter().enumerate() {
            let length = match (own, fixed.get(at + 1)) {
                (Some(own), _) => text.starts_with(own).then_some(own.len())?,
                (None, None) => text.len(),
                (None, Some(Some(last))) if at + 2 == fixed.len() => text.strip_suffix(last)?.len(),
                (None, Some(Some(next))) => text.find(next)?,
                (None, Some(None)) => text.chars().next()?.len_utf8(),
            };
            pieces.push(&text[..length]);
            text = &text[length..];
        }
        text.is_empty().then_some(pieces)
    }

    pub fn intrinsic(&mut self, name: Name, operand: Ty) -> Ty {
        if self.is_generic(operand) {
            return self.make(Op::Intrinsic(name), &[operand]);
        }
        self.map(operand, |this, part| {
            let Some(text) = this.key_name(part).map(|value| this.text(value)) else { return part };
            let (first, rest) = text.split_at(text.chars().next().map_or(0, char::len_utf8));
            let changed = match this.text(name) {
                "Uppercase" => text.to_uppercase(),
                "Lowercase" => text.to_lowercase(),
                "Capitalize" => first.to_uppercase() + rest,
                "Uncapitalize" => first.to_lowercase() + rest,
                _ => return part,
            };
            this.literal(Kind::String, &changed)
        })
    }

    pub fn awaited(&mut self, promise: Ty) -> Ty {
        self.remember(Question::Awaited(promise), UNKNOWN, |this| {
            this.map(promise, |this, part| match this.view(part) {
                (Op::Awaited, _) => part,
                _ if this.is_generic(part) => this.make(Op::Awaited, &[part]),
                _ => this.promised(part).map_or(part, |value| this.awaited(value)),
            })
        })
    }

    /// What `then` hands to its callback.
    pub fn promised(&mut self, promise: Ty) -> Option<Ty> {
        match self.view(promise) {
            (Op::Named(entity), &[value]) if matches!(self.name_of(entity)?, "Promise" | "PromiseLike") => Some(value),
            _ if !self.is_object(promise) => None,
            _ => {
                let then = self.member(promise, self.name("then")).filter(|then| !then.declarations.is_empty())?;
                let then = self.member_type(then);
                let callback = self.first_parameter(then)?;
                self.first_parameter(callback)
            }
        }
    }
}
