//! The members of a type: by name, all of them, and by index signature.

use rustc_hash::FxHashSet;

use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::nodes::{self, has_token, operand, operands};
use crate::toolkit::words::is_among;
use crate::traits::Gap;
use crate::types::{Evaluator, Name, Ty};

impl<'a> Checker<'a> {
    /// The member of a value of type `owner`, counting those that every object or function has.
    pub fn member(&mut self, owner: Ty, name: Name) -> Option<&'a Member> {
        let own = self.declared_member(owner, name);
        if own.is_some_and(|own| !own.declarations.is_empty()) || matches!(self.force(owner), UNDEFINED | NULL | NEVER)
        {
            return own;
        }
        let bases: &[&str] = match self.text(name) {
            text if own.is_none() && is_among(text, OF_FUNCTIONS) && self.is_callable(owner) => {
                &["CallableFunction", "Function"]
            }
            text if own.is_none() && is_among(text, OF_OBJECTS) => &["Object"],
            _ => &[],
        };
        own.or_else(|| {
            bases.iter().find_map(|base| {
                let base = self.library_type(base, &[]);
                self.declared_member(base, name)
            })
        })
    }

    pub fn declared_member(&mut self, owner: Ty, name: Name) -> Option<&'a Member> {
        let owner = self.force(owner);
        self.member_for(owner, name, owner)
    }

    pub fn member_type(&mut self, member: &Member) -> Ty {
        if member.is_optional { self.union(&[member.value, UNDEFINED]) } else { self.force(member.value) }
    }

    /// `receiver` is what `this` stands for in it.
    fn member_for(&mut self, owner: Ty, name: Name, receiver: Ty) -> Option<&'a Member> {
        let members = &self.tables.members;
        let in_cycle = Some(members.intern(self.open(UNKNOWN)));
        let found = self.remember(Question::Member(owner, name, receiver), in_cycle, |this| {
            Some(members.intern(this.find_member(owner, name, receiver)?))
        });
        Some(members.get(found?))
    }

    fn find_member(&mut self, owner: Ty, name: Name, receiver: Ty) -> Option<Member> {
        match self.view(owner) {
            (Op::Any(_), _) => Some(self.open(owner)),
            (Op::Hole, _) => Some(self.open(ANY)),
            (Op::Opaque(_), arguments) => Some(self.opaque_content(arguments)).map(|content| self.open(content)),
            (Op::Union, _) => self.union_member(owner, name),
            (Op::Intersection, parts) => {
                let found = parts.iter().filter_map(|&part| self.member_for(part, name, receiver)).collect();
                self.combine(found, Op::BothValues)
            }
            (Op::Named(_), _) => self.inherited_member(owner, name, receiver),
            (Op::Object(term), arguments) => {
                let mapper = self.environment(term, arguments);
                let (body, holder) = (self.node(term), self.node(term).parent().and_then(|it| it.field("name")));
                let holder = holder.filter(|_| body.kind() == "object" && self.is_javascript(body));
                self.body_member(body, name, false, mapper).or_else(|| self.assigned_member(holder?, name, false))
            }
            (Op::Statics(entity), arguments) => self.static_member(entity, arguments, name),
            (Op::Function(term), _) => self.assigned_member(self.node(term).parent()?.field("name")?, name, false),
            (Op::Applied, &[function, ..]) => self.declared_member(function, name).cloned(),
            (Op::Mapped(_), _) => self.mapped_member(owner, name),
            (Op::GlobalScope, _) => {
                let Some(global) = self.global(self.text(name)) else {
                    return self.lacks_library().then(|| self.open(FOREIGN));
                };
                Some(Member { declarations: self.identities(global).to_vec(), ..Member::of(self.value(global)) })
            }
            (Op::Spread, &[under, over]) => {
                let over = self.declared_member(over, name);
                if let Some(over) = over.filter(|over| !over.is_optional && over.gap.is_none()) {
                    return Some(over.clone());
                }
                let under = self.declared_member(under, name);
                let is_optional = under.or(over)?.is_optional;
                Some(Member { is_optional, ..self.combine(under.into_iter().chain(over).collect(), Op::EitherValue)? })
            }
            (Op::Without, &[whole, keys]) => {
                let is_taken = self.parts(keys).into_iter().any(|key| self.key_name(key) == Some(name));
                self.declared_member(whole, name).filter(|_| !is_taken).cloned()
            }
            (Op::Unmapped, &[source, pattern]) => {
                let member = self.declared_member(source, name)?;
                Some(Member { value: self.make(Op::UnmappedValue, &[pattern, member.value]), ..member.clone() })
            }
            (Op::Tuple(_, is_literal), _) if let Ok(position) = self.text(name).parse::<usize>() => {
                let items = self.items(owner)?;
                let is_optional = items.get(position).is_some_and(|(letter, _)| *letter == b'o');
                let value = self.item_at(&items, position).or_else(|| is_literal.then(|| self.element(owner)))?;
                Some(Member { is_optional, ..Member::of(value) })
            }
            (Op::Tuple(shape, false), items)
                if self.text(name) == "length" && !self.text(shape).contains(['o', 'v']) =>
            {
                let array = self.apparent(owner)?;
                let value = self.literal(Kind::Number, &items.len().to_string());
                Some(Member { value, ..self.declared_member(array, name)?.clone() })
            }
            _ => {
                let apparent = self.apparent(owner)?;
                let receiver = if self.op(apparent) == Op::Union { apparent } else { receiver };
                self.member_for(apparent, name, receiver).cloned()
            }
        }
    }

    /// The type that has the members of a primitive, an array or a type that depends on a parameter.
    pub fn apparent(&mut self, ty: Ty) -> Option<Ty> {
        Some(match self.view(ty) {
            (Op::Literal(kind, ..) | Op::Primitive(kind), _) => self.library_type(&format!("{kind:?}"), &[]),
            (Op::Array(is_read_only), element) => {
                self.library_type(if is_read_only { "ReadonlyArray" } else { "Array" }, element)
            }
            (Op::Tuple(..), _) => {
                let element = self.element(ty);
                self.library_type("Array", &[element])
            }
            (Op::Template, _) => self.library_type("String", &[]),
            _ => Some(self.constraint(ty)).filter(|&bound| bound != self.force(ty))?,
        })
    }

    fn union_member(&mut self, union: Ty, name: Name) -> Option<Member> {
        let union = self.reduced(union);
        let union = self.non_nullable(union);
        let parts = self.parts(union);
        // The methods of several arrays are called as those of one.
        if parts.len() > 1 && parts.iter().all(|&part| self.items(part).is_some()) {
            let is_method = self.text(name) != "length" && self.text(name).parse::<usize>().is_err();
            if is_method {
                let element = self.element(union);
                let element = self.best_union(&[element]);
                return self.declared_member(self.array(element), name).cloned();
            }
        }
        let (mut found, mut is_partial) = (Vec::new(), false);
        for part in parts {
            match self.declared_member(part, name) {
                Some(member) => found.push(member),
                None if let Some(value) = self.indexed(part, self.literal(Kind::String, self.text(name))) => {
                    let indexed = Member::of(value);
                    found.push(self.tables.members.get(self.tables.members.intern(indexed)));
                }
                None => is_partial = true,
            }
        }
        let is_optional = is_partial || found.iter().any(|member| member.is_optional);
        Some(Member { is_optional, ..self.combine(found, Op::EitherValue)? })
    }

    /// One member that stands for several.
    pub fn combine(&mut self, members: Vec<&Member>, op: Op) -> Option<Member> {
        if let [] | [_] = *members {
            return members.first().copied().cloned();
        }
        let (mut seen, gap) = (FxHashSet::default(), members.iter().filter_map(|member| member.gap).max());
        let is_declared = members.iter().any(|member| !member.declarations.is_empty());
        // What is not known of one side of an intersection takes nothing from the other.
        let counts = |member: &&&Member| op == Op::EitherValue || !is_declared || !member.declarations.is_empty();
        let values: Vec<Ty> = members.iter().filter(counts).map(|member| member.value).collect();
        Some(Member {
            declarations: members
                .iter()
                .flat_map(|it| &it.declarations)
                .copied()
                .filter(|&it| seen.insert(it))
                .collect(),
            value: self.make(op, &values),
            is_optional: members.iter().filter(counts).all(|member| member.is_optional),
            gap,
        })
    }

    fn inherited_member(&mut self, owner: Ty, name: Name, receiver: Ty) -> Option<Member> {
        let mut open: Option<Member> = None;
        let found = self.find_inherited(owner, |this, ty| {
            let member = match this.view(ty) {
                (Op::Named(entity), arguments) => this.own_member(entity, arguments, name, receiver),
                _ => this.member_for(ty, name, receiver).cloned(),
            }?;
            if member.gap.is_none() || !member.declarations.is_empty() {
                return Some(member);
            }
            open = open.take().filter(|known| known.gap >= member.gap).or(Some(member));
            None
        });
        found.or(open)
    }

    /// The union without the intersections whose discriminants contradict each other.
    pub fn reduced(&mut self, ty: Ty) -> Ty {
        self.remember(Question::Reduced(ty), ty, |this| {
            this.filter(ty, |this, part| {
                let (Op::Intersection, sides) = this.view(part) else { return true };
                let is_written =
                    |this: &mut Self, side: Ty| matches!(this.op(side), Op::Object(_) | Op::Named(_) | Op::Mapped(_));
                let written: Vec<Ty> = sides.iter().copied().filter(|&side| is_written(this, side)).collect();
                let mut seen = FxHashSet::default();
                let names: Vec<Name> = written.iter().flat_map(|&side| this.names(side)).copied().collect();
                !names.into_iter().filter(|&name| !seen.insert(name)).any(|name| {
                    let members: Vec<_> = written.iter().filter_map(|&side| this.declared_member(side, name)).collect();
                    let values: Vec<Ty> = members.iter().map(|member| this.member_type(member)).collect();
                    values.iter().any(|&value| this.parts(value).iter().any(|&it| this.unit(it).is_some()))
                        && !values.contains(&NEVER)
                        && this.intersection(&values) == NEVER
                })
            })
        })
    }

    /// The names of the members that `owner` is known to have.
    pub fn names(&mut self, owner: Ty) -> &'a [Name] {
        let owner = self.force(owner);
        self.remember_list(&self.tables.names, Question::Names(owner), |this| {
            let (mut names, mut seen) = (this.list_names(owner).unwrap_or_default(), FxHashSet::default());
            names.retain(|&name| seen.insert(name));
            names
        })
    }

    fn list_names(&mut self, owner: Ty) -> Option<Vec<Name>> {
        let of_all =
            |this: &mut Self, types: &[Ty]| types.iter().flat_map(|&it| this.names(it)).copied().collect::<Vec<_>>();
        Some(match self.view(owner) {
            (Op::Union | Op::Intersection | Op::Spread, parts) => of_all(self, parts),
            (Op::Named(entity), _) => {
                let bodies = self.merged_declarations(entity).into_iter().filter_map(|it| it.field("body"));
                let (own, bases) = (bodies.flat_map(|body| self.body_names(body, false)).collect(), self.bases(owner));
                [own, of_all(self, bases)].concat()
            }
            (Op::Object(term), _) => self.body_names(self.node(term), false),
            (Op::Statics(entity), _) => self.static_names(entity),
            (Op::Mapped(_), _) => {
                self.mapped_entries(owner).iter().filter_map(|&[key, _]| self.key_name(key)).collect()
            }
            (Op::Without | Op::Unmapped, &[whole, _]) => {
                self.names(whole).iter().copied().filter(|&name| self.declared_member(owner, name).is_some()).collect()
            }
            (op, items) => {
                let count = if matches!(op, Op::Tuple(_, false)) { items.len() } else { 0 };
                let (positions, apparent) =
                    ((0..count).map(|at| self.name(&at.to_string())).collect(), self.apparent(owner)?);
                [positions, self.names(apparent).to_vec()].concat()
            }
        })
    }

    /// Whether `keyof` leaves the member out.
    pub fn is_hidden(&mut self, owner: Ty, name: Name) -> bool {
        let is_restricted = |declaration: Node<'_>| {
            declaration.children().any(|it| it.kind() == "accessibility_modifier" && !has_token(it, "public"))
        };
        let is_class = matches!(self.op(owner), Op::Named(_) | Op::Intersection | Op::Statics(_));
        let first = is_class.then(|| self.declared_member(owner, name)?.declarations.first()).flatten();
        self.text(name).starts_with('#') || first.and_then(|&it| self.node_of(it)?.parent()).is_some_and(is_restricted)
    }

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

    fn body_indexes(&mut self, body: Node<'a>, mapper: crate::types::Mapper) -> Vec<Ty> {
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
        let values: Vec<Ty> = members.into_iter().map(|member| member.value).chain(indexed).collect();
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

const OF_FUNCTIONS: &str = "apply call bind name length prototype caller arguments";

const OF_OBJECTS: &str =
    "constructor toString toLocaleString valueOf hasOwnProperty isPrototypeOf propertyIsEnumerable";
