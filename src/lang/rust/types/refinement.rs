//! What the later uses of a variable tell of a type that its `let` leaves open, as in `let mut all = Vec::new()`.

use super::model::{Checker, FOREIGN, HOLE, NEVER, Op, UNKNOWN};
use super::patterns::pattern_path;
use crate::graph::{Node, Reference};
use crate::lang::rust::syntax::nodes::{self, has_child};
use crate::lang::rust::syntax::patterns;
use crate::types::{Evaluator, Inference, Term, Ty};

const MAX_USES: usize = 32;

/// How far a chain of calls on one use is followed.
const MAX_LINKS: usize = 8;

impl<'a> Checker<'a> {
    /// `ty`, which the pattern of the `let` matches, with what the uses of its variables add.
    pub fn refine(&mut self, binder: Node<'a>, ty: Ty) -> Ty {
        // Any nodes of the statement can stand for the parts that are open.
        let is_free = |it: &Node<'_>| {
            !matches!(it.kind(), "type_parameter" | "trait_item" | "token_binding_pattern" | "macro_rule")
        };
        let mut spare: Vec<Term> = binder.descendants().filter(is_free).take(6).map(|it| self.term(it)).collect();
        let mut variables = Vec::new();
        let open = self.with_variables(
            if matches!(ty, UNKNOWN | NEVER | FOREIGN) { HOLE } else { ty },
            &mut spare,
            &mut variables,
        );
        let mut inference = Inference::new(variables);
        let tokens = binder.field("pattern").into_iter().flat_map(Node::descendants);
        for token in tokens.filter(|&it| it.kind().ends_with("identifier") && patterns::binder(it).is_some()) {
            let own = self.descend(&pattern_path(token), open);
            for usage in if self.is_unsolved(&inference, own) { self.uses(token, binder) } else { Vec::new() } {
                self.learn(&mut inference, usage, own);
                if !self.is_unsolved(&inference, own) {
                    break;
                }
            }
        }
        let refined = self.substitute(open, self.solution(&inference));
        self.merge(ty, refined)
    }

    fn with_variables(&self, ty: Ty, spare: &mut Vec<Term>, variables: &mut Vec<Term>) -> Ty {
        match self.peek(ty) {
            _ if !self.store().has_hole(ty) || spare.is_empty() => ty,
            (Op::Hole, _) => {
                variables.extend(spare.pop());
                variables.last().map_or(ty, |&variable| self.make(Op::Parameter(variable), &[]))
            }
            (op, operands) => {
                let inner =
                    |&it: &Ty| stacker::maybe_grow(64 << 10, 1 << 20, || self.with_variables(it, spare, variables));
                self.make(op, &operands.iter().map(inner).collect::<Vec<_>>())
            }
        }
    }

    fn uses(&mut self, token: Node<'a>, binder: Node<'a>) -> Vec<Node<'a>> {
        let (own, end) = (self.store().terms.identity(token), binder.parent().map_or(0, |block| block.span().end));
        let Some(graph) = self.bindings.graph(own.0) else { return Vec::new() };
        let later = Reference::named(own.0, &graph, nodes::name(token))
            .filter(|it| (binder.span().end..end).contains(&it.span().start));
        let means_it =
            |it: &Reference| self.bindings.resolve(it).definitions.iter().any(|found| found.identity() == own);
        later.filter(means_it).take(MAX_USES).map(|it| token.tree().node_at(it.span().start)).collect()
    }

    /// Follows the expression around `node`, whose type is `ty`, as long as that has something open.
    fn learn(&mut self, inference: &mut Inference, mut node: Node<'a>, mut ty: Ty) -> Option<()> {
        for _ in 0..MAX_LINKS {
            let parent = node.parent().filter(|_| self.is_unsolved(inference, ty))?;
            (node, ty) = match (parent.kind(), node.field_name()) {
                ("field_expression", "value") if let Some(call) = nodes::call_of(parent) => {
                    (call, self.learn_from_call(inference, call, parent.field("field")?, ty)?)
                }
                ("field_expression", "value") => {
                    (parent, self.field(ty, nodes::name(parent.field("field")?), parent).1)
                }
                ("reference_expression", _) => (parent, self.reference(ty, has_child(parent, "mutable_specifier"))),
                ("parenthesized_expression", _) => (parent, ty),
                ("assignment_expression", "left") => {
                    let given = self.type_of(parent.field("right")?);
                    self.note(inference, given, ty);
                    return None;
                }
                _ if nodes::parts(parent).next() == Some(node)
                    && parent.kind() != "binary_expression"
                    && let Some(result) = self.applied(parent, ty) =>
                {
                    (parent, result)
                }
                _ => {
                    let expected = self.expected(node);
                    // A reference may be coerced, which says nothing of what it refers to.
                    let is_coerced = matches!(self.peek(ty).0, Op::Reference(_)) && self.is_unknown(self.peeled(ty));
                    let is_vague = matches!(
                        self.peek(self.peeled(expected)).0,
                        Op::Bounded | Op::Slice | Op::Primitive(_) | Op::Function
                    );
                    if let (Op::Slice, &[element]) = self.peek(self.peeled(expected)) {
                        self.note(inference, element, self.operand(self.peeled(ty), 0));
                    } else if !(is_vague && (is_coerced || self.peek(expected).0 == Op::Bounded)) {
                        self.note(inference, expected, ty);
                    }
                    return None;
                }
            };
        }
        None
    }

    /// Another use may know more, so that a type is not known tells nothing.
    fn note(&mut self, inference: &mut Inference, source: Ty, target: Ty) {
        let mut trial = inference.clone();
        self.unify(&mut trial, source, target);
        for (position, slot) in trial.slots.iter().enumerate() {
            slot.lower.iter().filter(|&&it| !self.is_unknown(it)).for_each(|&it| inference.note(position, it));
        }
    }

    /// Learns from the arguments of a method that is called on a `receiver`, and returns what the call gives.
    fn learn_from_call(
        &mut self,
        inference: &mut Inference,
        call: Node<'a>,
        token: Node<'a>,
        receiver: Ty,
    ) -> Option<Ty> {
        let callee = *self.method(receiver, nodes::name(token), token).found.first()?;
        let mapper = self.chain(callee.mapper, self.with_holes(self.node(callee.item)));
        for (position, argument) in nodes::arguments(call).enumerate() {
            let wanted = self.wanted_type(callee, position + 1).map(|it| self.substitute(it, mapper));
            let is_extended = nodes::name(token) == "extend"
                && matches!(self.standard_name(self.peeled(receiver)), "Vec" | "VecDeque" | "HashSet" | "BTreeSet");
            if is_extended {
                let iterable = self.type_of(argument);
                let element = self.iterated(iterable);
                self.note(inference, self.peeled(element), self.operand(self.peeled(receiver), 0));
            } else if let Some(wanted) = wanted.filter(|&it| self.is_unsolved(inference, it)) {
                let given = self.type_of(argument);
                self.note(inference, given, wanted);
            }
        }
        let result = self.result_type(callee);
        Some(self.substitute(result, mapper))
    }
}
