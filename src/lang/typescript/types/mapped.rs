//! Mapped types. One that maps the keys of another keeps the declarations of its members.

use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::{generics, nodes};
use crate::types::{Evaluator, Inference, Mapper, Name, Term, Ty};

/// `{ [K in Keys as Renamed]: Value }`, where its type parameters stand for something.
#[derive(Clone, Copy)]
pub(super) struct Mapping<'a> {
    pub clause: Node<'a>,
    pub keys: Node<'a>,
    pub value: Option<Node<'a>>,
    pub mapper: Mapper,
}

impl<'a> Mapping<'a> {
    /// The `T` of `in keyof T`.
    pub fn source(self) -> Option<Node<'a>> {
        nodes::operand(Some(nodes::bare(self.keys)).filter(|keys| keys.kind() == "index_type_query")?)
    }

    fn makes_optional(self) -> Option<bool> {
        match self.value?.kind() {
            "opting_type_annotation" | "adding_type_annotation" => Some(true),
            "omitting_type_annotation" => Some(false),
            _ => None,
        }
    }
}

impl<'a> Checker<'a> {
    pub fn mapping(&mut self, ty: Ty) -> Option<Mapping<'a>> {
        let (Op::Mapped(term), arguments) = self.view(ty) else { return None };
        let (clause, mapper) = (generics::mapped_clause(self.node(term))?, self.environment(term, arguments));
        Some(Mapping { clause, keys: clause.field("type")?, value: clause.parent()?.field("type"), mapper })
    }

    /// Mapping over `keyof T` goes through the unions, arrays and primitives that `T` stands for.
    pub fn mapped(&mut self, term: Term, arguments: &[Ty]) -> Ty {
        let whole = self.make(Op::Mapped(term), arguments);
        let Some((mapping, source)) = self.mapping(whole).and_then(|it| Some((it, it.source()?))) else { return whole };
        let source = self.written(source);
        let Op::Parameter(parameter) = self.store().peek(source).0 else { return whole };
        let (parameters, given) = (self.outer_parameters(self.node(term)), self.substitute(source, mapping.mapper));
        let keeps_keys = mapping.clause.field("alias").is_none();
        let is_union = self.op(given) == Op::Union;
        let each = |this: &mut Self, part: Ty| {
            let own = parameters.iter().zip(arguments).map(|(&own, &ty)| if own == parameter { part } else { ty });
            let mapped = if is_union { this.make(Op::Mapped(term), &own.collect::<Vec<_>>()) } else { whole };
            match this.view(part) {
                (Op::Any(_) | Op::Hole, _) => part,
                _ if this.domain(part).is_some() => part,
                (Op::Array(is_read_only), _) if keeps_keys => {
                    this.make(Op::Array(is_read_only), &[this.value_for(mapped, NUMBER)])
                }
                (Op::Tuple(..), _) if keeps_keys && !this.is_generic(part) => {
                    let items = this.items(part).unwrap_or_default().into_iter().enumerate();
                    let items = items.map(|(at, (letter, _))| {
                        let value = this.value_for(mapped, this.literal(Kind::String, &at.to_string()));
                        match (letter, mapping.makes_optional()) {
                            (b'v', _) => (letter, this.array(value)),
                            (_, Some(is_optional)) => (if is_optional { b'o' } else { b'r' }, value),
                            _ => (letter, value),
                        }
                    });
                    let items = items.collect();
                    this.tuple(items, false)
                }
                _ => mapped,
            }
        };
        let parts: Vec<Ty> = self.parts(given).into_iter().map(|part| each(self, part)).collect();
        self.union(&parts)
    }

    /// The type of the member at `key`, left for later.
    fn value_for(&self, mapped: Ty, key: Ty) -> Ty {
        let (Op::Mapped(term), arguments) = self.store().peek(mapped) else { return UNKNOWN };
        self.make(Op::MappedValue(term), &[&[key], arguments].concat())
    }

    pub fn mapped_value(&mut self, mapped: Ty, key: Ty) -> Option<Ty> {
        let mapping = self.mapping(mapped)?;
        let Some(value) = mapping.value else { return Some(ANY) };
        let value = self.written_in(value, self.extend(mapping.mapper, [(self.term(mapping.clause), key)]));
        Some(if mapping.makes_optional() == Some(false) { self.make(Op::DefinedValue, &[value]) } else { value })
    }

    /// The keys that it goes over, before any renaming.
    pub fn mapped_keys(&mut self, mapped: Ty) -> Option<Ty> {
        let mapping = self.mapping(mapped)?;
        Some(self.written_in(mapping.keys, mapping.mapper))
    }

    /// The same, if they are its own keys too and it has not taken over their declarations.
    pub fn plain_keys(&mut self, mapped: Ty) -> Option<Ty> {
        self.mapping(mapped).filter(|mapping| mapping.clause.field("alias").is_none())?;
        self.mapped_keys(mapped)
    }

    /// In turn, each key that it has and the key that this was made from.
    pub fn mapped_entries(&mut self, mapped: Ty) -> &'a [[Ty; 2]] {
        let entries = self.remember_list(&self.tables.lists, Question::Renamed(mapped), |this| {
            let Some(mapping) = this.mapping(mapped) else { return Vec::new() };
            let keys = match mapping.source() {
                // `keyof` would drop the named keys of a type with an index signature.
                Some(source) => {
                    let source = this.written_in(source, mapping.mapper);
                    let mut keys = Vec::new();
                    for &name in this.names(source) {
                        keys.extend((!this.is_hidden(source, name)).then(|| this.key(name, source)));
                    }
                    let indexes = this.indexes(source).as_chunks().0.iter();
                    keys.into_iter()
                        .chain(indexes.map(|&[key, value]| if key == UNKNOWN { value } else { key }))
                        .collect()
                }
                None => {
                    let keys = this.written_in(mapping.keys, mapping.mapper);
                    let keys = this.lower_bound(keys);
                    this.parts(keys)
                }
            };
            let mut entries = Vec::new();
            for key in keys {
                let renamed = mapping.clause.field("alias").filter(|_| this.gap(key).is_none()).map(|alias| {
                    this.written_in(alias, this.extend(mapping.mapper, [(this.term(mapping.clause), key)]))
                });
                entries.extend(this.parts(renamed.unwrap_or(key)).into_iter().flat_map(|own| [own, key]));
            }
            entries
        });
        entries.as_chunks().0
    }

    pub fn mapped_member(&mut self, mapped: Ty, name: Name) -> Option<Member> {
        let mapping = self.mapping(mapped)?;
        let source = mapping.source().map(|source| self.written_in(source, mapping.mapper));
        let key = match (source, mapping.clause.field("alias")) {
            (Some(source), None) => {
                self.declared_member(source, name)?;
                self.key(name, source)
            }
            (Some(source), Some(alias)) if self.keeps_name(mapping, alias, source, name) => self.key(name, source),
            _ => self.mapped_entries(mapped).iter().find(|[own, _]| self.key_name(*own) == Some(name))?[1],
        };
        let written_source = source.or_else(|| self.picked_from(mapping));
        let owner =
            written_source.or(self.view(key).1.first().copied().filter(|_| self.unit(key) == Some(self.op(key))));
        let original = owner.zip(self.key_name(key)).and_then(|(owner, name)| self.declared_member(owner, name));
        let was_optional = written_source.is_some() && original.is_some_and(|it| it.is_optional);
        let is_renamed = self.key_name(key) != Some(name);
        Some(Member {
            declarations: original.filter(|_| !is_renamed).map_or(Vec::new(), |it| it.declarations.clone()),
            value: self.value_for(mapped, key),
            is_optional: mapping.makes_optional().unwrap_or(was_optional),
            gap: original.and_then(|it| it.gap),
        })
    }

    /// Whether an `as` clause lets `name` through unchanged, which spares working out all the others.
    fn keeps_name(&mut self, mapping: Mapping<'a>, alias: Node<'a>, source: Ty, name: Name) -> bool {
        self.declared_member(source, name).is_some() && {
            let mapper = self.extend(mapping.mapper, [(self.term(mapping.clause), self.key(name, source))]);
            let renamed = self.written_in(alias, mapper);
            self.key_name(renamed) == Some(name)
        }
    }

    /// The `T` of `in K`, where `K extends keyof T`.
    fn picked_from(&mut self, mapping: Mapping<'a>) -> Option<Ty> {
        let keys = self.written(mapping.keys);
        let Op::Parameter(parameter) = self.store().peek(keys).0 else { return None };
        let bound = self.declared_constraint(self.node(parameter))?;
        let (Op::Keyof, &[owner]) = self.view(bound) else { return None };
        Some(self.substitute(owner, mapping.mapper))
    }

    pub fn mapped_indexes(&mut self, mapped: Ty) -> Vec<Ty> {
        let mut indexes = Vec::new();
        for &[own, key] in self.mapped_entries(mapped) {
            match self.op(own) {
                Op::Literal(..) => {}
                Op::Any(_) if own != ANY => indexes.extend([UNKNOWN, own]),
                Op::Any(_) => indexes.extend([STRING, self.value_for(mapped, STRING)]),
                _ => indexes.extend([self.constraint(own), self.value_for(mapped, key)]),
            }
        }
        indexes
    }

    /// Infers from `source` to a mapped type; false if that is not generic in its keys.
    pub fn unify_mapped(&mut self, inference: &mut Inference, source: Ty, target: Ty) -> Option<()> {
        let (mapping, keys) = (self.mapping(target)?, self.mapped_keys(target)?);
        let mut is_done = false;
        for keys in self.parts(keys) {
            let (op, operands) = self.view(keys);
            let position = |ty: Ty| self.store().peek(ty).0;
            match (op, operands.first().map(|&owner| (owner, position(owner)))) {
                (Op::Keyof, Some((owner, Op::Parameter(sought)))) if inference.position(sought).is_some() => {
                    // The parameter is kept apart from the operands, so that nothing is substituted for it.
                    let pattern = self.make(Op::Declared(sought, self.mapper([(sought, target)])), &[]);
                    let unmapped = self.unmap(source, pattern);
                    inference.remoteness += 1;
                    self.unify(inference, unmapped, owner);
                    inference.remoteness -= 1;
                }
                (Op::Parameter(sought), _) if inference.position(sought).is_some() => {
                    let own = self.keyof(source);
                    inference.remoteness += 1;
                    self.unify(inference, own, keys);
                    if let Some(owner) = self.picked_from(mapping) {
                        self.unify(inference, source, owner);
                    }
                    inference.remoteness -= 1;
                    let (given, wanted) = (self.any_value(source), self.mapped_value(target, keys)?);
                    self.unify(inference, given, wanted);
                }
                _ => continue,
            }
            is_done = true;
        }
        // What is picked from a type that is still open tells nothing of it, and can be very costly to list.
        (is_done || self.picked_from(mapping).is_some_and(|owner| self.is_generic(owner))).then_some(())
    }

    fn unmap(&mut self, source: Ty, pattern: Ty) -> Ty {
        let Some(items) = self.items(source) else { return self.make(Op::Unmapped, &[source, pattern]) };
        let mut unmapped = Vec::new();
        for (letter, item) in items {
            let value = if letter == b'v' { self.element(item) } else { item };
            let value = self.make(Op::UnmappedValue, &[pattern, value]);
            unmapped.push((letter, if letter == b'v' { self.array(value) } else { value }));
        }
        self.tuple(unmapped, false)
    }

    /// What `T[K]` must be for a mapped type's member to be `value`.
    pub fn unmapped_value(&mut self, pattern: Ty, value: Ty) -> Option<Ty> {
        let Op::Declared(sought, holder) = self.store().peek(pattern).0 else { return None };
        let mapped = self.store().mappers.get(holder).first()?.1;
        // In a record of one type, `T[K]` is that type, and the mapped type's own `K` stands in as the unknown.
        let slot = self.mapping(mapped).map(|mapping| self.term(mapping.clause))?;
        let record = self
            .global(":Record")
            .map(|record| self.make(Op::Alias(record), &[STRING, self.make(Op::Parameter(slot), &[])]))?;
        let template = self.mapped_value(mapped, STRING)?;
        let template = self.substitute(template, self.mapper([(sought, record)]));
        let mut inference = Inference::new([slot]);
        self.unify(&mut inference, value, template);
        let slot = inference.slots.pop()?;
        let found = slot.lower.first().or(slot.upper.first());
        Some(found.map_or(TOP, |&found| self.widen(found)))
    }
}
