//! The members of a type: one by its name, or the names of all.

use rustc_hash::FxHashSet;

use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::nodes::{has_token, is_class};
use crate::toolkit::words::is_among;
use crate::types::{Entity, Evaluator, Name, Ty};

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

    /// Those that a class or an interface declares itself.
    pub fn own_names(&mut self, entity: Entity) -> Vec<Name> {
        let bodies = self.merged_declarations(entity).into_iter().filter_map(|it| it.field("body"));
        bodies.flat_map(|body| self.body_names(body, false)).collect()
    }

    fn list_names(&mut self, owner: Ty) -> Option<Vec<Name>> {
        let of_all =
            |this: &mut Self, types: &[Ty]| types.iter().flat_map(|&it| this.names(it)).copied().collect::<Vec<_>>();
        Some(match self.view(owner) {
            (Op::Union | Op::Intersection | Op::Spread, parts) => of_all(self, parts),
            (Op::Named(entity), _) => {
                let (own, bases) = (self.own_names(entity), self.bases(owner));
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
        let is_class =
            matches!(self.op(owner), Op::Named(_) | Op::Intersection | Op::Statics(_)) && self.may_hide(owner);
        let first = is_class.then(|| self.declared_member(owner, name)?.declarations.first()).flatten();
        self.text(name).starts_with('#') || first.and_then(|&it| self.node_of(it)?.parent()).is_some_and(is_restricted)
    }

    /// False if no class has a part in `owner`. The props of an element are hundreds, and none need be looked up.
    fn may_hide(&mut self, owner: Ty) -> bool {
        let owner = self.force(owner);
        self.remember(Question::MayHide(owner), true, |this| match this.view(owner) {
            (Op::Named(entity), _) => {
                this.merged_declarations(entity).into_iter().any(is_class)
                    || this.bases(owner).iter().any(|&base| this.may_hide(base))
            }
            (Op::Intersection, parts) => parts.iter().any(|&part| this.may_hide(part)),
            (op, _) => !matches!(op, Op::Object(_) | Op::Mapped(_)),
        })
    }
}

const OF_FUNCTIONS: &str = "apply call bind name length prototype caller arguments";

const OF_OBJECTS: &str =
    "constructor toString toLocaleString valueOf hasOwnProperty isPrototypeOf propertyIsEnumerable";
