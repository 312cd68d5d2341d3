//! Looking a name up in a value, and the type that this gives.

use super::model::{ABSENT, Checker, NEVER, NONE, Op, Question, UNKNOWN};
use crate::graph::Node;
use crate::lang::python::syntax::definitions::is_property;
use crate::lang::python::syntax::nodes::{self, is_decorated};
use crate::lang::python::syntax::scopes::Scopes;
use crate::types::{Evaluator, Term, Ty};

/// The tokens that bind a member, and the instance of the class that has them.
pub(super) type Found<'a> = (Vec<Node<'a>>, Ty);

impl<'a> Checker<'a> {
    /// The classes that a member of `receiver`, which is no union, is sought in.
    pub fn searched(&mut self, receiver: Ty) -> Vec<Ty> {
        match self.peek(receiver) {
            (Op::Class, &[instance]) => {
                let own = self.searched(instance);
                let written = own.iter().find_map(|&it| nodes::keyword_value(self.declaration(it)?, "metaclass"));
                let metaclass = written.map(|it| self.lower(it)).filter(|&it| self.declaration(it).is_some());
                [&own[..], metaclass.map_or(&[][..], |it| self.order(it))].concat()
            }
            (Op::Super(class), &[instance]) => {
                let own = self.bound_of(self.node(class));
                let whole = Some(self.as_instance(instance)).filter(|&it| self.is_subclass(it, own)).unwrap_or(own);
                let order = self.order(whole);
                order.iter().copied().skip_while(|&it| self.peek(it).0 != self.peek(own).0).skip(1).collect()
            }
            _ => {
                let instance = self.as_instance(receiver);
                self.alternatives(instance).into_iter().flat_map(|it| self.order(it)).copied().collect()
            }
        }
    }

    /// Each of `classes` that has the member `name`, in order.
    pub fn owners(&self, classes: &[Ty], name: &str) -> Vec<Found<'a>> {
        let all = classes.iter().filter_map(|&it| Some((self.declaration(it)?, it)));
        all.map(|(class, it)| (Scopes::of(class).members(class, name), it))
            .filter(|(tokens, _)| !tokens.is_empty())
            .collect()
    }

    pub fn find_member(&mut self, receiver: Ty, name: &str) -> Option<Found<'a>> {
        let classes = self.searched(receiver);
        classes.iter().find_map(|&it| self.owners(&[it], name).pop())
    }

    pub fn member_type(&mut self, receiver: Ty, name: &str) -> Ty {
        self.remember(Question::Member(receiver, self.name(name)), NEVER, |this| match this.peek(receiver).0 {
            // An attribute that is only ever seen to be `None` is set from elsewhere.
            Op::None => UNKNOWN,
            Op::Union | Op::Never => {
                this.distribute(receiver, |this, it| if it == NONE { NEVER } else { this.member_type(it, name) })
            }
            Op::Absent => ABSENT,
            Op::Module(file) => {
                let found = this.in_module(file, name).1;
                this.value_of(&this.preferring_stubs(found))
            }
            _ if name == "__class__" => this.class_of(receiver),
            _ => this.class_member_type(receiver, name).unwrap_or(UNKNOWN),
        })
    }

    fn class_member_type(&mut self, receiver: Ty, name: &str) -> Option<Ty> {
        let classes = self.searched(receiver);
        let mut owners = self.owners(&classes, name).into_iter();
        let Some(nearest) = owners.next() else {
            return (name == "__new__")
                .then(|| self.standard("object", &[]))
                .filter(|&it| it != receiver)
                .map(|it| self.member_type(self.class_of(it), name));
        };
        // A subclass that only assigns an attribute keeps the type that its base declares.
        let is_annotated = |found: &Found<'a>| found.0.iter().any(|&it| Self::annotation(it).is_some());
        let is_assigned = nearest.0.iter().all(|&it| it.parent_kind() == "attribute") && !is_annotated(&nearest);
        let (tokens, owner) = owners.filter(|_| is_assigned).find(is_annotated).unwrap_or(nearest);
        let is_on_class = self.peek(receiver).0 == Op::Class && self.is_subclass(self.operand(receiver, 0), owner);
        let instance = if matches!(self.peek(receiver).0, Op::Class | Op::Super(_)) {
            self.operand(receiver, 0)
        } else {
            receiver
        };
        let is_constant = tokens[0].parent_kind() == "assignment" && !name.starts_with('_');
        if is_constant && self.inherits(owner, "Enum") {
            return Some(owner);
        }
        let (declared, pairs) = (self.declared_by(&tokens), self.seen_from(owner, instance));
        let is_in_body = tokens[0].parent_kind() != "attribute";
        Some(self.distribute(declared, |this, one| match this.peek(one) {
            (Op::Function(term, false), []) if is_in_body => this.bind_method(this.node(term), instance, is_on_class),
            (Op::Instance(..), _) if is_in_body && this.find_member(one, "__get__").is_some() => {
                let object = if is_on_class { NONE } else { instance };
                this.call_method(one, "__get__", &[object, this.class_of(instance)])
            }
            _ => this.replace(one, pairs.clone()),
        }))
    }

    /// What the type parameters and the `Self` of the class of `owner` are, for `instance`.
    pub fn seen_from(&mut self, owner: Ty, instance: Ty) -> Vec<(Term, Ty)> {
        let own = self.declaration(owner).map(|class| (self.term(class), instance));
        self.arguments_of(owner).into_iter().chain(own).collect()
    }

    fn bind_method(&mut self, function: Node<'a>, instance: Ty, is_on_class: bool) -> Ty {
        let is_static = is_decorated(function, "staticmethod") || nodes::name_of(function) == "__new__";
        let is_bound = !is_static && (!is_on_class || is_decorated(function, "classmethod"));
        let method = self.make(Op::Function(self.term(function), is_bound), &[instance]);
        match is_property(function) {
            true if nodes::parameters(function).len() > 1 => NEVER,
            true => self.call(self.make(Op::Function(self.term(function), true), &[instance]), &[]),
            false => method,
        }
    }
}
