//! The type that an expression's place asks for.

use super::calls::{Argument, Callee, Hint};
use super::model::{Checker, HOLE, Op, Question, UNKNOWN};
use crate::graph::Node;
use crate::lang::rust::syntax::macros::{Shape, invocation_of, macro_arguments, macro_name};
use crate::lang::rust::syntax::nodes::{self, parts};
use crate::types::{Evaluator, Inference, Ty};

impl<'a> Checker<'a> {
    /// A hole if it asks for nothing.
    pub fn expected(&mut self, node: Node<'a>) -> Ty {
        self.remember(Question::Expected(self.term(node), self.expansion), HOLE, |this| {
            this.expect(node).unwrap_or(HOLE)
        })
    }

    fn expect(&mut self, node: Node<'a>) -> Option<Ty> {
        let parent = node.parent()?;
        let position = || parts(parent).position(|it| it == node);
        Some(match (parent.kind(), node.field_name()) {
            ("arguments", _) => self.expected_argument(parent.parent()?, position()?),
            ("let_declaration", "value") => self.matched(parent.field("pattern")?, parent),
            ("const_item" | "static_item", "value") => self.written(parent.field("type")?),
            ("assignment_expression", "right") => self.type_of(parent.field("left")?),
            ("binary_expression", "right") if matches!(parent.field("operator")?.kind(), "==" | "!=") => {
                self.type_of(parent.field("left")?)
            }
            ("field_initializer", "value") => self.expected_field(parent.ancestors().nth(1)?, parent.field("field")?),
            ("shorthand_field_initializer", _) => self.expected_field(parent.ancestors().nth(1)?, node),
            ("base_field_initializer", _) => self.constructed(parent.ancestors().nth(1)?).0,
            ("return_expression", _) => self.expected_result(
                parent
                    .ancestors()
                    .find(|it| matches!(it.kind(), "function_item" | "closure_expression" | "async_block"))?,
            )?,
            ("function_item" | "closure_expression", "body") | ("async_block", _) => self.expected_result(parent)?,
            ("block", _)
                if nodes::tail(parent) == Some(node)
                    || node.kind() == "expression_statement" && nodes::tail(parent) == parts(node).next() =>
            {
                self.expected(parent)
            }
            ("match_arm", "value") => self.expected(parent.ancestors().nth(1)?),
            ("if_expression", "consequence" | "alternative") => self.expected(parent),
            (
                "expression_statement" | "parenthesized_expression" | "unsafe_block" | "const_block" | "else_clause",
                _,
            ) => self.expected(parent),
            ("reference_expression", _) => match self.expected(parent) {
                outer if let (Op::Reference(_) | Op::Pointer(_), &[inner]) = self.peek(outer) => inner,
                outer => {
                    Some(outer).filter(|&it| matches!(self.peek(it).0, Op::Function | Op::Foreign | Op::Unknown))?
                }
            },
            ("try_expression", _) => {
                // Whether it is a `Result` or an `Option` is not known here, and only their first argument is asked for.
                let inner = self.expected(parent);
                let own = self.type_of(node);
                let (op, operands) =
                    Some(self.peek(own)).filter(|_| matches!(self.standard_name(own), "Option" | "Result"))?;
                self.make(op, &[&[inner], operands.get(1..)?].concat())
            }
            ("tuple_expression", _) => {
                let outer = self.expected(parent);
                Some(self.operand(outer, position()?)).filter(|_| self.peek(outer).0 == Op::Tuple)?
            }
            ("array_expression", "") => self.expected_element(parent)?,
            ("token_tree", _) => {
                let invocation = invocation_of(node)?;
                match macro_name(invocation) {
                    "vec" => self.expected_element(invocation)?,
                    "assert_eq" | "assert_ne" | "debug_assert_eq" => {
                        let other = macro_arguments(invocation).take(2).find(|&it| it != node)?;
                        self.type_of(other)
                    }
                    _ => self.expected_by_macro(invocation, node)?,
                }
            }
            _ => return None,
        })
    }

    /// What the body of the macro asks of the metavariable that takes `argument`.
    fn expected_by_macro(&mut self, invocation: Node<'a>, argument: Node<'a>) -> Option<Ty> {
        let is_plain = Shape::at(invocation) == Shape::Unknown;
        let expansions = if is_plain { self.expansions(invocation, self.expansion) } else { &[] };
        expansions.iter().find_map(|found| {
            let is_it = |it: &Node<'a>| it.kind() == "metavariable" && self.spelled(*it, found.mapper) == argument;
            let variables: Vec<Node<'a>> = self.node(found.item).descendants().filter(is_it).collect();
            variables.into_iter().map(|it| self.expanded(found.mapper, |this| this.expected(it))).find(|&it| it != HOLE)
        })
    }

    fn expected_element(&mut self, list: Node<'a>) -> Option<Ty> {
        let outer = self.expected(list);
        Some(self.operand(outer, 0))
            .filter(|_| matches!(self.peek(outer).0, Op::Array | Op::Slice) || self.standard_name(outer) == "Vec")
    }

    fn expected_result(&mut self, function: Node<'a>) -> Option<Ty> {
        if let Some(written) = function.field("return_type") {
            return Some(self.written(written));
        }
        let outer = Some(function).filter(|it| it.kind() == "closure_expression").map(|it| self.expected(it))?;
        self.signature_of(outer).map(|signature| self.operand(signature, 0))
    }

    fn expected_argument(&mut self, call: Node<'a>, position: usize) -> Ty {
        let (lookup, is_method) = match self.callee(call) {
            Callee::Items(lookup, is_method) => (lookup, is_method),
            Callee::Value(ty) if self.peek(ty).0 == Op::Foreign => return self.unread_argument(call, ty, position),
            Callee::Value(ty) if matches!(self.peek(ty).0, Op::Closure(..)) => {
                return self.declared_parameter(ty, position);
            }
            Callee::Value(ty) => {
                return self.signature_of(ty).map_or(UNKNOWN, |signature| self.operand(signature, position + 1));
            }
        };
        if lookup.found.is_empty() {
            return self.unread_argument(call, lookup.open.unwrap_or(UNKNOWN), position);
        }
        let (mut arguments, position) = (self.call_arguments(call, is_method), position + usize::from(is_method));
        for (at, argument) in arguments.iter_mut().enumerate().skip(position) {
            if at == position || matches!(argument, Argument::Node(later) if later.kind() == "closure_expression") {
                *argument = Argument::Skipped;
            }
        }
        let mut types = Vec::new();
        for &callee in &lookup.found {
            let Some(wanted) = self.wanted_type(callee, position) else { continue };
            // What a closure returns is mostly for the closure to say.
            let needed = match self.peek(wanted) {
                (Op::Function, [_, parameters @ ..]) => self.make(Op::Tuple, parameters),
                _ => wanted,
            };
            let mapper = self.instantiate(callee, &arguments, needed, Hint::Place(call));
            types.push(self.substitute(wanted, mapper));
        }
        if types.is_empty() { HOLE } else { self.either(types) }
    }

    /// What a function that cannot be read may hand to a closure: whatever it was given.
    fn unread_argument(&mut self, call: Node<'a>, owner: Ty, position: usize) -> Ty {
        let written = call.field("function").map_or(Vec::new(), |it| self.type_arguments(it));
        let others: Vec<Ty> = nodes::arguments(call).take(position).map(|it| self.type_of(it)).collect();
        let is_closure = nodes::arguments(call).nth(position).is_some_and(|it| it.kind() == "closure_expression");
        if is_closure {
            self.missing_member(self.make(Op::Tuple, &[&[owner], &*written, &*others].concat()))
        } else {
            HOLE
        }
    }

    fn expected_field(&mut self, literal: Node<'a>, key: Node<'a>) -> Ty {
        let (named, owners) = self.constructed(literal);
        let mut types = Vec::new();
        for &owner in &owners.found {
            let mut mapper = owner.mapper;
            if self.store().has_hole(named) {
                let (own, expected) = (self.result_type(owner), self.expected(literal));
                let mut inference = Inference::new(self.store().parameters_in(own));
                [named, expected].into_iter().for_each(|source| self.unify(&mut inference, source, own));
                mapper = self.chain(self.solution(&inference), mapper);
            }
            let found = self.own_fields(self.node(owner.item), nodes::name(key), mapper);
            types.push(self.field_type(named, &found));
        }
        if types.is_empty() { HOLE } else { self.either(types) }
    }
}
