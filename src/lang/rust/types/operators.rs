//! Operators: `*`, `?`, `.await`, indexing, arithmetic, ranges and `for`.

use super::methods::MAX_DEREFERENCES;
use super::model::{Checker, FOREIGN, HOLE, INTEGER, Op, UNKNOWN};
use crate::graph::Node;
use crate::lang::rust::syntax::nodes::parts;
use crate::types::Ty;

impl<'a> Checker<'a> {
    pub fn operation_type(&mut self, node: Node<'a>) -> Option<Ty> {
        let operator = node.field("operator").or(node.children().find(|it| !it.is_named())).map_or("", Node::kind);
        if matches!(operator, "==" | "!=" | "<" | "<=" | ">" | ">=" | "&&" | "||") {
            return Some(self.primitive("bool"));
        }
        if node.kind() == "range_expression" {
            return Some(self.range_type(node));
        }
        let operand = self.type_of(parts(node).next()?);
        self.applied(node, operand)
    }

    /// The type of `node`, whose first operand is of the type `operand`.
    pub fn applied(&mut self, node: Node<'a>, operand: Ty) -> Option<Ty> {
        let operator = node.field("operator").or(node.children().find(|it| !it.is_named())).map_or("", Node::kind);
        if !matches!(
            node.kind(),
            "try_expression" | "await_expression" | "index_expression" | "unary_expression" | "binary_expression"
        ) {
            return None;
        }
        Some(self.distribute(operand, |this, operand| match (node.kind(), operator) {
            ("binary_expression", _) => this.arithmetic(operator, operand, node.field("right")),
            _ if operand == HOLE => HOLE,
            _ if this.is_unknown(operand) => UNKNOWN,
            _ if this.peek(operand).0 == Op::Foreign => this.missing_member(operand),
            ("try_expression", _) => this.unwrapped(operand),
            ("await_expression", _) => this.awaited(operand),
            ("index_expression", _) => {
                let index = parts(node).nth(1).map_or(UNKNOWN, |it| this.type_of(it));
                this.indexed(operand, index)
            }
            (_, "*") if let (Op::Pointer(_), &[inner]) = this.peek(operand) => inner,
            (_, "*") => this.dereferenced(operand).unwrap_or(this.missing_member(operand)),
            _ => this.arithmetic(if operator == "!" { "!" } else { "neg" }, operand, None),
        }))
    }

    /// What `?` gives.
    pub fn unwrapped(&mut self, ty: Ty) -> Ty {
        let first = self.operand(ty, 0);
        match (self.standard_name(ty), self.standard_name(first)) {
            ("Option" | "Result", _) => first,
            ("ControlFlow", _) => self.operand(ty, 1),
            ("Poll", "Option") => {
                let value = self.operand(self.operand(first, 0), 0);
                self.make(self.peek(ty).0, &[self.make(self.peek(first).0, &[value])])
            }
            ("Poll", _) => self.make(self.peek(ty).0, &[self.operand(first, 0)]),
            _ => self.missing_member(ty),
        }
    }

    pub fn awaited(&mut self, ty: Ty) -> Ty {
        let future = self.standard_of("future::Future", &[ty]);
        let path = if self.holds(future) { "future::Future" } else { "future::IntoFuture" };
        self.project_standard(path, &[ty], "Output")
    }

    /// What `for` takes from it.
    pub fn iterated(&mut self, ty: Ty) -> Ty {
        if self.peek(self.peeled(ty)).0 == Op::Foreign {
            self.missing_member(ty)
        } else {
            self.project_standard("iter::IntoIterator", &[ty], "Item")
        }
    }

    fn indexed(&mut self, mut ty: Ty, index: Ty) -> Ty {
        for _ in 0..MAX_DEREFERENCES {
            ty = self.peeled(ty);
            let is_plain = self.home(index).is_none_or(|file| self.is_standard_file(file));
            match self.peek(ty) {
                _ if self.is_unknown(ty) => break,
                (Op::Either, _) => return self.distribute(ty, |this, one| this.indexed(one, index)),
                (Op::Slice | Op::Array, element) if is_plain => {
                    return self.slice_part(self.make(Op::Slice, element), index);
                }
                (Op::Primitive(_), _) => return ty,
                (Op::Adt(..), _) if is_plain && matches!(self.standard_name(ty), "Vec" | "String") => {}
                _ => {
                    let implemented = self.standard_of("ops::Index", &[ty, index]);
                    if self.holds(implemented) {
                        return self.project(implemented, self.name("Output"));
                    }
                }
            }
            ty = match self.peek(ty) {
                (Op::Array, element) => self.make(Op::Slice, element),
                _ if let Some(inner) = self.dereferenced(ty) => inner,
                _ => return self.missing_member(ty),
            };
        }
        UNKNOWN
    }

    /// What `index` takes from the slice or the string `whole`.
    pub fn slice_part(&mut self, whole: Ty, index: Ty) -> Ty {
        match self.peek(whole) {
            (Op::Slice, _) if self.standard_name(index).starts_with("Range") || self.peek(index).0 == Op::Tuple => {
                whole
            }
            (Op::Slice, _) if self.is_unknown(index) || index == FOREIGN => self.missing_member(whole),
            (Op::Slice, &[element]) => element,
            _ => whole,
        }
    }

    fn arithmetic(&mut self, operator: &str, left: Ty, right: Option<Node<'a>>) -> Ty {
        let bare = self.peeled(left);
        let is_number = |this: &Self, ty: Ty| matches!(this.peek(this.peeled(ty)).0, Op::Primitive(_) | Op::Integer);
        let right = right.map(|it| self.type_of(it));
        let name = match operator {
            // A number can only be multiplied by something else.
            _ if is_number(self, bare)
                && (operator != "*" || right.is_none_or(|it| self.home(self.peeled(it)).is_none())) =>
            {
                let other =
                    right.filter(|&it| bare == INTEGER && is_number(self, it) && !matches!(operator, "<<" | ">>"));
                return other.map_or(bare, |it| self.peeled(it));
            }
            _ if self.is_unknown(bare) || self.peek(bare).0 == Op::Foreign => return self.missing_member(bare),
            "+" => "Add",
            "-" => "Sub",
            "*" => "Mul",
            "/" => "Div",
            "%" => "Rem",
            "&" => "BitAnd",
            "|" => "BitOr",
            "^" => "BitXor",
            "<<" => "Shl",
            ">>" => "Shr",
            "!" => "Not",
            _ => "Neg",
        };
        let operands: Vec<Ty> = std::iter::once(left).chain(right).collect();
        let implemented = self.standard_of(&format!("ops::{name}"), &operands);
        // The operators that macros implement mostly give the type that they take.
        if self.holds(implemented) { self.project(implemented, self.name("Output")) } else { bare }
    }

    fn range_type(&mut self, range: Node<'a>) -> Ty {
        let operator = range.children().find(|it| !it.is_named());
        let has_start =
            parts(range).next().zip(operator).is_some_and(|(first, operator)| first.index() < operator.index());
        let name = match (
            has_start,
            parts(range).count() > usize::from(has_start),
            operator.is_some_and(|it| it.kind() != ".."),
        ) {
            (true, true, false) => "ops::Range",
            (true, true, true) => "ops::RangeInclusive",
            (true, false, _) => "ops::RangeFrom",
            (false, true, false) => "ops::RangeTo",
            (false, true, true) => "ops::RangeToInclusive",
            (false, false, _) => return self.standard("ops::RangeFull"),
        };
        // Only numbers and characters can be stepped through, so their type seldom matters.
        let is_plain = |it: Node<'_>| it.kind() == "integer_literal";
        let bound = if parts(range).any(is_plain) { self.primitive("usize") } else { self.join(parts(range)) };
        self.standard_of(name, &[bound])
    }
}
