//! The type parameters, the bases and the method resolution order of a class.

use super::model::{Checker, FOREIGN, Op, Question, UNKNOWN};
use crate::graph::Node;
use crate::lang::python::syntax::nodes::{self, base_name, last_word};
use crate::lang::python::syntax::targets::binder;
use crate::types::{Operator, Term, Ty};

/// A longer order is cut short, and ends in an unknown class.
const MAX_ORDER: usize = 128;

impl<'a> Checker<'a> {
    pub fn type_parameters(&mut self, class: Node<'a>) -> &'a [Ty] {
        self.remember_list(Question::Parameters(self.term(class)), |this| {
            if let Some(list) = class.field("type_parameters") {
                return list
                    .descendants()
                    .filter(|&it| it.kind() == "identifier" && binder(it).is_some())
                    .map(|it| this.parameter(it))
                    .collect();
            }
            let listed = nodes::bases(class)
                .find(|&it| it.kind() == "subscript" && matches!(last_word(base_name(it)), "Generic" | "Protocol"));
            match listed {
                Some(base) => base.fields("subscript").map(|it| this.lower(it)).collect(),
                None => class.field("superclasses").map(|list| this.variables_in(list)).unwrap_or_default(),
            }
        })
    }

    /// An instance of `class`. The arguments that are not given are unknown.
    pub fn with_arguments(&mut self, class: Node<'a>, given: &[Ty]) -> Ty {
        let count = self.type_parameters(class).len();
        self.instance(class, &(0..count).map(|at| given.get(at).copied().unwrap_or(UNKNOWN)).collect::<Vec<_>>())
    }

    /// What the type parameters of the class of `instance` stand for.
    pub fn arguments_of(&mut self, instance: Ty) -> Vec<(Term, Ty)> {
        let own = self.declaration(instance).map_or(&[][..], |class| self.type_parameters(class));
        own.iter()
            .enumerate()
            .filter_map(|(at, &it)| Some((self.peek(it).0.parameter()?, self.operand(instance, at))))
            .collect()
    }

    /// `ty` as an instance of a class, if it is a tuple or a type variable.
    pub fn as_instance(&mut self, ty: Ty) -> Ty {
        match self.peek(ty) {
            (Op::Tuple, elements) => self.standard("tuple", &[self.union(elements.iter().copied())]),
            (Op::Parameter(declared), _) => Some(self.bound_of(self.node(declared)))
                .filter(|&it| !matches!(self.peek(it).0, Op::Parameter(_)))
                .unwrap_or(UNKNOWN),
            _ => ty,
        }
    }

    pub fn bases(&mut self, ty: Ty) -> &'a [Ty] {
        self.remember_list(Question::Bases(ty), |this| {
            let Some(class) = this.declaration(ty) else {
                return Some(this.as_instance(ty)).filter(|&it| it != ty).into_iter().collect();
            };
            let mut found = Vec::new();
            for base in nodes::bases(class).filter(|&it| last_word(Some(it)) != "object") {
                let (written, pairs) = (this.lower(base), this.arguments_of(ty));
                let whole = this.replace(written, pairs);
                let all: Vec<Ty> = this.alternatives(whole).into_iter().map(|it| this.as_instance(it)).collect();
                found.extend(
                    all.into_iter()
                        .map(|it| if it == FOREIGN || this.declaration(it).is_some() { it } else { UNKNOWN }),
                );
            }
            found
        })
    }

    /// The C3 order, from `ty` itself on. A class that cannot be read stands in it as [`UNKNOWN`] or [`FOREIGN`].
    pub fn order(&mut self, ty: Ty) -> &'a [Ty] {
        self.remember_list(Question::Order(ty), |this| {
            let bases = this.bases(ty);
            let mut lists: Vec<&[Ty]> = bases.iter().map(|&it| this.order(it)).chain([bases]).collect();
            let (mut order, class) = (vec![ty], |it: Ty| this.peek(it).0);
            loop {
                lists.retain(|it| !it.is_empty());
                let is_free =
                    |head: &Ty| lists.iter().all(|list| list[1..].iter().all(|&it| class(it) != class(*head)));
                let Some(next) = lists.iter().map(|it| it[0]).find(is_free).or(lists.first().map(|it| it[0])) else {
                    return order;
                };
                if order.len() >= MAX_ORDER {
                    return [order, vec![UNKNOWN]].concat();
                }
                order.extend(Some(next).filter(|_| order.iter().all(|&it| class(it) != class(next))));
                lists.iter_mut().filter(|it| class(it[0]) == class(next)).for_each(|it| *it = &it[1..]);
            }
        })
    }

    /// Whether the class of `ty` is, or inherits from, the model's class `name`.
    pub fn inherits(&mut self, ty: Ty, name: &str) -> bool {
        self.order(ty).iter().any(|&it| self.model_name(it) == name)
    }

    /// Whether the class of `ty` is, or inherits from, that of `other`.
    pub fn is_subclass(&mut self, ty: Ty, other: Ty) -> bool {
        let ty = self.as_instance(ty);
        self.order(ty).iter().any(|&it| self.peek(it).0 == self.peek(other).0)
    }

    /// The names that the body of `class` annotates, in order.
    pub fn fields(class: Node<'a>) -> Vec<Node<'a>> {
        let statements = class.field("body").into_iter().flat_map(nodes::parts).map(nodes::bare);
        statements
            .filter(|it| it.kind() == "assignment" && it.field("type").is_some())
            .filter_map(|it| it.field("left"))
            .collect()
    }
}
