//! From an annotation to a type.

use super::model::{ABSENT, Checker, FOREIGN, NEVER, NONE, Op, Question, UNKNOWN};
use crate::graph::Node;
use crate::lang::python::syntax::nodes::{self, bare, last_name, last_word, parts, subscripted};
use crate::lang::python::syntax::strings;
use crate::lang::python::syntax::targets::{assigned, binder};
use crate::types::{Evaluator, Ty};

impl<'a> Checker<'a> {
    pub fn lower(&mut self, node: Node<'a>) -> Ty {
        let node = bare(node);
        self.remember(Question::Lower(self.term(node)), UNKNOWN, |this| match node.kind() {
            "none" => NONE,
            "string" => strings::inside(node).map_or(UNKNOWN, |it| this.lower(it)),
            "binary_operator" | "union_type" => this.union_over(parts(node), Self::lower),
            _ if let Some((head, arguments)) = subscripted(node) => this.applied(head, &arguments),
            _ if last_name(node).is_some() => this.applied(node, &[]),
            _ => UNKNOWN,
        })
    }

    fn applied(&mut self, head: Node<'a>, arguments: &[Node<'a>]) -> Ty {
        let nth = |this: &mut Self, at: usize| arguments.get(at).map_or(UNKNOWN, |&it| this.lower(it));
        let is_own_tuple = head.text() == "tuple" && self.is_in_model(head);
        match self.standard_name(head).or(is_own_tuple.then_some("tuple")).unwrap_or_default() {
            "Any" | "object" => UNKNOWN,
            "NoReturn" | "Never" => NEVER,
            "Literal" | "LiteralString" | "AnyStr" | "TypeGuard" | "TypeIs" => self.standard("str", &[]),
            "Union" => self.union_over(arguments.iter().copied(), Self::lower),
            "Optional" => {
                let inner = nth(self, 0);
                self.union([inner, NONE])
            }
            "Annotated" | "ClassVar" | "Final" | "Required" | "NotRequired" | "ReadOnly" | "InitVar" => nth(self, 0),
            "Type" | "type" => {
                let inner = nth(self, 0);
                self.class_of(inner)
            }
            "Self" => {
                head.ancestors().find(|it| it.kind() == "class_definition").map_or(UNKNOWN, |it| self.parameter(it))
            }
            "Callable" => {
                let list = arguments.first().map(|&it| bare(it)).filter(|it| it.kind() == "list");
                let all: Vec<Ty> = [nth(self, 1)]
                    .into_iter()
                    .chain(list.into_iter().flat_map(parts).map(|it| self.lower(it)))
                    .collect();
                self.make(Op::Callable, &all)
            }
            "Tuple" | "tuple" if arguments.last().is_none_or(|&it| bare(it).kind() == "ellipsis") => {
                let element = nth(self, 0);
                self.standard("tuple", &[element])
            }
            name => {
                let given: Vec<Ty> = arguments.iter().map(|&it| self.lower(it)).collect();
                if matches!(name, "Tuple" | "tuple") { self.make(Op::Tuple, &given) } else { self.named(head, &given) }
            }
        }
    }

    /// The class, the alias or the type variable `head`, with these type arguments.
    fn named(&mut self, head: Node<'a>, given: &[Ty]) -> Ty {
        let is_standard = self.standard_name(head).is_some();
        let definitions = last_name(head).filter(|_| !is_standard).map(|it| self.definitions(it)).unwrap_or_default();
        let variable = definitions.iter().find(|it| matches!(it.kind(), "variable" | "type" | "type_parameter"));
        let has_class = definitions.iter().any(|it| it.kind() == "class");
        if let Some(token) = variable.filter(|_| !has_class).and_then(|it| self.node_of(it.identity())) {
            return self.aliased(token, given).unwrap_or(UNKNOWN);
        }
        let value = self.type_of(head);
        let is_kept = |this: &Self, it: Ty| !has_class || this.peek(it).0 == Op::Class;
        self.distribute(value, |this, one| match this.declaration(this.operand(one, 0)) {
            Some(class) if this.peek(one).0 == Op::Class => this.with_arguments(class, given),
            _ if !is_kept(this, one) => NEVER,
            _ if one == ABSENT && given.is_empty() => FOREIGN,
            _ => UNKNOWN,
        })
    }

    /// What the variable `token` means as a type.
    fn aliased(&mut self, token: Node<'a>, given: &[Ty]) -> Option<Ty> {
        let statement = binder(token)?;
        if statement.kind() == "type_parameter" {
            return Some(self.parameter(token));
        }
        let value =
            assigned(statement).filter(|_| matches!(statement.kind(), "assignment" | "type_alias_statement"))?;
        let ty = match last_word(value.field("function")) {
            "TypeVar" | "ParamSpec" | "TypeVarTuple" => return Some(self.parameter(token)),
            "NewType" => self.lower(*nodes::arguments(value).get(1)?),
            _ => self.lower(value),
        };
        let variables = self.variables_in(statement);
        let pairs = variables.iter().enumerate().filter_map(|(at, &it)| {
            Some((crate::types::Operator::parameter(self.peek(it).0)?, *given.get(at).unwrap_or(&UNKNOWN)))
        });
        Some(self.replace(ty, pairs.collect()))
    }

    /// The type variables that are written in brackets within `node`, in order.
    pub fn variables_in(&mut self, node: Node<'a>) -> Vec<Ty> {
        let mut found = Vec::new();
        let is_in_brackets =
            |it: &Node<'_>| it.ancestors().take_while(|&above| above != node).any(|above| subscripted(above).is_some());
        for token in node
            .descendants()
            .filter(|it| it.kind() == "identifier" && !matches!(it.field_name(), "value" | "object"))
            .filter(is_in_brackets)
        {
            let ty = if binder(token).is_some_and(|it| it.kind() == "type_parameter") {
                self.parameter(token)
            } else {
                self.lower(nodes::expression_of(token))
            };
            found.extend(Some(ty).filter(|ty| matches!(self.peek(*ty).0, Op::Parameter(_)) && !found.contains(ty)));
        }
        found
    }

    /// What a value of the type variable `declared` is at least.
    pub fn bound_of(&mut self, declared: Node<'a>) -> Ty {
        if declared.kind() == "class_definition" {
            let own = self.type_parameters(declared);
            return self.instance(declared, own);
        }
        let constraint =
            declared.ancestors().nth(1).filter(|it| it.kind() == "constrained_type").and_then(|it| parts(it).last());
        let call = binder(declared).filter(|it| it.kind() == "assignment").and_then(assigned);
        let choices = call.into_iter().flat_map(nodes::arguments).skip(1).filter(|it| it.kind() != "keyword_argument");
        let all: Vec<Node<'a>> = constraint
            .into_iter()
            .chain(call.and_then(|it| nodes::keyword_value(it, "bound")))
            .chain(choices)
            .collect();
        if all.is_empty() { UNKNOWN } else { self.union_over(all, Self::lower) }
    }
}
