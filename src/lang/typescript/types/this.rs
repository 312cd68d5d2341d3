//! The type of `this` and of `super`.

use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::nodes::{self, operand};
use crate::lang::typescript::syntax::{calls, declarations};
use crate::types::{Evaluator, Ty};

impl<'a> Checker<'a> {
    pub fn this(&mut self, this: Node<'a>) -> Option<Ty> {
        let Some(owner) = nodes::this_owner(this) else { return Some(ANY) };
        if owner.kind() == "required_parameter" {
            return Some(self.written(owner.field("type")?));
        }
        let holder = owner.parent()?;
        if let Some(class) = holder.parent().filter(|_| holder.kind() == "class_body") {
            let is_static = nodes::is_static(owner) || owner.kind() == "class_static_block";
            return match (this.kind() == "super", is_static || this.field_name() == "function") {
                (true, true) => Some(self.type_of(operand(nodes::heritage(class)?)?.field("value")?)),
                (true, false) => self.base_instance(class, IDENTITY),
                (false, _) if is_static => Some(self.statics(class)),
                (false, _) => Some(self.make(Op::Parameter(self.term(class)), &[])),
            };
        }
        let expected = nodes::takes_context(owner).then(|| self.expected(owner, owner, Purpose::Parameters)).flatten();
        let callback = expected.and_then(|it| self.callbacks(it, owner).ok()?.pop());
        if let Some(declared) = callback.and_then(|it| self.this_parameter(it)) {
            return Some(declared);
        }
        if let Some(object) = calls::holder(owner).filter(|holder| holder.kind() == "object") {
            return Some(self.this_of_literal(object, owner));
        }
        if holder.kind() == "assignment_expression"
            && let Some(receiver) = holder.field("left")?.field("object")
        {
            return Some(self.type_of(receiver));
        }
        let name = declarations::constructor_name(owner).filter(|_| self.is_javascript(this));
        Some(
            name.map_or(expected.filter(|&it| self.gap(it).is_some()).unwrap_or(ANY), |name| self.plain_instance(name)),
        )
    }

    /// What a `ThisType` says, else the type expected, else the object itself.
    fn this_of_literal(&mut self, object: Node<'a>, method: Node<'a>) -> Ty {
        let literals: Vec<Node<'a>> = std::iter::successors(Some(object), |&it| calls::holder(it)).take(4).collect();
        let outermost = literals.last().copied().unwrap_or(object);
        let so_far = self.expected(outermost, method, Purpose::Parameters);
        let (marked, expected) = self.marked_this(&literals, so_far);
        // A marker usually names the very literal, so it needs the call's final type arguments.
        let call = outermost.parent().filter(|it| it.kind() == "arguments" && marked.is_some()).and_then(Node::parent);
        let at_last = call.and_then(|call| {
            let callee = self.callee(call);
            let parameters = self.choose(call, callee, None).map(|it| self.parameters(it)).ok()?;
            self.parameter_at(parameters, calls::arguments(call).iter().position(|&it| it == outermost)?)
        });
        let expected =
            expected.map(|it| self.non_nullable(it)).filter(|&it| self.is_object(it) && !self.names(it).is_empty());
        self.marked_this(&literals, at_last).0.or(marked).or(expected).unwrap_or_else(|| self.type_of(object))
    }

    /// Going inward through `literals`, of which the last is `expected`: the last `ThisType`, and what the first should be.
    fn marked_this(&mut self, literals: &[Node<'a>], mut expected: Option<Ty>) -> (Option<Ty>, Option<Ty>) {
        let mut marked = None;
        for (at, &literal) in literals.iter().enumerate().rev() {
            let marker = expected.and_then(|expected| {
                let marker = self.global(":ThisType")?;
                self.parts(expected).into_iter().find_map(|part| self.as_instance_of(part, marker)?.first().copied())
            });
            marked = marker.or(marked);
            if let Some(inner) = at.checked_sub(1) {
                expected = expected.and_then(|whole| self.expected_part(whole, literal, literals[inner]));
            }
        }
        (marked, expected)
    }
}
