//! What a type holds under no fixed name: by an index signature, or by iteration.

use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::nodes::{self, operand, operands};
use crate::traits::Gap;
use crate::types::{Evaluator, Mapper, Ty};

impl<'a> Checker<'a> {
    /// In turn, the key and the value of each index signature. An unknown key stands for members that are not known.
    pub fn indexes(&mut self, owner: Ty) -> &'a [Ty] {
        let owner = self.force(owner);
        self.remember_list(&self.tables.lists, Question::Indexes(owner), |this| {
            let of_all = |this: &mut Self, types: &[Ty]| {
                types.iter().flat_map(|&it| this.indexes(it)).copied().collect::<Vec<_>>()
            };
            match this.view(owner) {
                (Op::Any(Gap::Untyped) | Op::Hole, _) => vec![STRING, owner],
                (Op::Any(_), _) => vec![UNKNOWN, owner],
                (Op::Opaque(_), arguments) => vec![UNKNOWN, this.opaque_content(arguments)],
                (Op::Array(_), &[element]) => vec![NUMBER, element],
                (Op::Tuple(..), _) => vec![NUMBER, this.element(owner)],
                (Op::Intersection | Op::Spread, parts) => of_all(this, parts),
                (Op::Without, &[whole, _]) => this.indexes(whole).to_vec(),
                (Op::Unmapped, &[source, pattern]) => {
                    let indexes = this.indexes(source).as_chunks().0;
                    let each = |&[key, value]: &[Ty; 2]| {
                        [key, if key == UNKNOWN { value } else { this.make(Op::UnmappedValue, &[pattern, value]) }]
                    };
                    indexes.iter().flat_map(each).collect()
                }
                (Op::Mapped(_), _) => this.mapped_indexes(owner),
                (Op::Statics(entity), _) if this.is_module(entity) => vec![UNKNOWN, UNKNOWN],
                (Op::Object(term), arguments) => {
                    let mapper = this.environment(term, arguments);
                    this.body_indexes(this.node(term), mapper)
                }
                (Op::Named(entity), arguments) => {
                    let mut own = Vec::new();
                    for declaration in this.merged_declarations(entity) {
                        let mapper = this.instance_mapper(declaration, arguments, owner);
                        own.extend(
                            declaration.field("body").into_iter().flat_map(|body| this.body_indexes(body, mapper)),
                        );
                    }
                    let bases = this.bases(owner);
                    [own, of_all(this, bases)].concat()
                }
                _ => this.apparent(owner).map_or(Vec::new(), |apparent| this.indexes(apparent).to_vec()),
            }
        })
    }

    fn body_indexes(&mut self, body: Node<'a>, mapper: Mapper) -> Vec<Ty> {
        let mut indexes = Vec::new();
        for member in operands(body) {
            if let (Some(key), Some(value)) = (member.field("index_type"), member.field("type")) {
                let (keys, value) = (self.written_in(key, mapper), self.written_in(value, mapper));
                indexes.extend(self.parts(keys).into_iter().flat_map(|key| [key, value]));
            } else if let Some((key, value)) = member.field("key").zip(member.field("value"))
                && let Some(computed) = operand(key).filter(|_| key.kind() == "computed_property_name")
                && self.member_name(key).is_none()
                && nodes::key(computed).is_none()
            {
                let value = self.type_of(value);
                indexes.extend([STRING, self.substitute(value, mapper)]);
            }
        }
        indexes
    }

    /// What an index signature gives for `key`.
    pub fn indexed(&mut self, owner: Ty, key: Ty) -> Option<Ty> {
        if self.op(owner) == Op::Union {
            let values: Vec<Ty> = self.parts(owner).into_iter().filter_map(|part| self.indexed(part, key)).collect();
            return (!values.is_empty()).then(|| self.union(&values));
        }
        let indexes = self.indexes(owner).as_chunks::<2>().0;
        let is_number = self.key_name(key).is_some_and(|name| self.text(name).parse::<f64>().is_ok());
        let fits = |&&[own, _]: &&[Ty; 2]| {
            own != UNKNOWN && own != STRING && (own == NUMBER && is_number || self.is_assignable(key, own))
        };
        let exact = indexes.iter().find(fits);
        let wide = || [STRING, UNKNOWN].into_iter().find_map(|wide| indexes.iter().find(|[own, _]| *own == wide));
        Some(exact.or_else(wide)?[1])
    }

    /// The union of the types of all members.
    pub fn any_value(&mut self, owner: Ty) -> Ty {
        let members: Vec<&Member> =
            self.names(owner).iter().filter_map(|&it| self.declared_member(owner, it)).collect();
        let indexed = self.indexes(owner).as_chunks::<2>().0.iter().map(|[_, value]| *value);
        let values: Vec<Ty> =
            members.into_iter().map(|member| member.value).chain(indexed).map(|value| self.force(value)).collect();
        self.union(&values)
    }

    /// What iterating over a value of `ty` gives.
    pub fn element(&mut self, ty: Ty) -> Ty {
        self.iterated(ty, "@iterator")
    }

    pub fn iterated(&mut self, ty: Ty, method: &str) -> Ty {
        self.map(ty, |this, part| match this.view(part) {
            (Op::Any(_) | Op::Hole, _) => part,
            (Op::Undefined | Op::Null, _) => NEVER,
            (Op::Array(_), &[element]) => element,
            (Op::Tuple(_, is_literal), _) => {
                let items = this.items(part).unwrap_or_default();
                this.any_item(&items, is_literal)
            }
            _ => {
                let iterator = [method, "@iterator"].into_iter().find_map(|method| this.call_member(part, method));
                iterator.and_then(|it| this.yielded(it)).or_else(|| this.indexed(part, NUMBER)).unwrap_or(UNKNOWN)
            }
        })
    }

    fn yielded(&mut self, iterator: Ty) -> Option<Ty> {
        let step = self.call_member(iterator, "next")?;
        let (step, done) = (self.awaited(step), self.name("done"));
        let is_last =
            |this: &mut Self, part: Ty| this.declared_member(part, done).is_some_and(|it| this.member_type(it) == TRUE);
        let step = self.filter(step, |this, part| !is_last(this, part));
        let value = self.declared_member(step, self.name("value"))?;
        Some(self.member_type(value))
    }

    fn call_member(&mut self, owner: Ty, name: &str) -> Option<Ty> {
        let method = self.declared_member(owner, self.name(name))?.value;
        if self.gap(method).is_some() {
            return Some(method);
        }
        let signature = *self.signatures(method, false).first()?;
        Some(self.result(signature))
    }
}
