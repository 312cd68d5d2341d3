//! What can be said of a type that waits on a type parameter.

use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::nodes;
use crate::types::{Evaluator, Term, Ty};

impl<'a> Checker<'a> {
    /// The widest type that `ty` can be, whatever its type parameters stand for.
    pub fn constraint(&mut self, ty: Ty) -> Ty {
        if !self.store().has_parameter(ty) {
            return self.force(ty);
        }
        self.remember(Question::Constraint(ty), TOP, |this| {
            let wider = match this.view(ty) {
                (Op::Union, _) => return this.map(ty, Self::constraint),
                (Op::Intersection, parts) => {
                    let parts: Vec<Ty> = parts.iter().map(|&part| this.constraint(part)).collect();
                    return this.intersection(&parts);
                }
                _ => this.next_constraint(ty),
            };
            let ty = this.force(ty);
            wider.filter(|&wider| wider != ty).map_or(ty, |wider| this.constraint(wider))
        })
    }

    /// One step towards [`Checker::constraint`].
    pub fn next_constraint(&mut self, ty: Ty) -> Option<Ty> {
        Some(match self.view(ty) {
            (Op::Parameter(term), _) => self.declared_constraint(self.node(term)).unwrap_or(TOP),
            (Op::Index, &[owner, key]) if matches!(self.op(owner), Op::Mapped(_)) && self.is_generic(key) => {
                self.mapped_value(owner, key)?
            }
            (Op::Index, &[owner, key]) => {
                let keys = self.lower_bound(key);
                let keys = self.constraint(keys);
                self.map(keys, |this, key| this.lookup(owner, key))
            }
            (Op::Conditional(term), arguments) => self.conditional_constraint(term, arguments)?,
            (Op::Keyof, _) => self.any_key(),
            (Op::Template, _) => STRING,
            (Op::Intrinsic(_), &[operand]) => operand,
            (Op::Awaited, &[promise]) => {
                let promise = self.constraint(promise);
                self.awaited(promise)
            }
            _ => return None,
        })
    }

    pub fn declared_constraint(&mut self, parameter: Node<'a>) -> Option<Ty> {
        match parameter.kind() {
            "type_parameter" => Some(self.written(parameter.field("constraint")?)),
            "mapped_type_clause" => Some(self.written(parameter.field("type")?)),
            "infer_type" => Some(self.written(nodes::operands(parameter).nth(1)?)),
            _ => self.own_instance(parameter),
        }
    }

    fn conditional_constraint(&mut self, term: Term, arguments: &[Ty]) -> Option<Ty> {
        let (node, mapper) = (self.node(term), self.environment(term, arguments));
        let checked = self.written(node.field("left")?);
        let given = self.substitute(checked, mapper);
        let (bound, generic) = (self.constraint(given), self.make(Op::Conditional(term), arguments));
        if bound != TOP && bound != self.force(given) {
            let wider: Vec<Ty> = arguments.iter().map(|&ty| if ty == given { bound } else { ty }).collect();
            let result = self.conditional(term, &wider);
            if self.force(result) != NEVER && result != generic {
                return Some(result);
            }
        }
        let mut both =
            [self.written_in(node.field("consequence")?, mapper), self.written_in(node.field("alternative")?, mapper)];
        if both[0] == given {
            let pattern = self.written_in(node.field("right")?, mapper);
            both[0] = self.intersection(&[given, pattern]);
        }
        // A recursive branch adds nothing that the others do not give.
        let both = both.map(|branch| if self.op(branch) == Op::Conditional(term) { NEVER } else { branch });
        Some(self.union(&both))
    }

    /// The keys that `keys` has for certain, whatever its type parameters stand for.
    pub fn lower_bound(&mut self, keys: Ty) -> Ty {
        if !self.is_generic(keys) || !self.memo.spend() {
            return keys;
        }
        self.with_stack(|this| match this.view(keys) {
            (Op::Keyof, &[owner]) => match this.constraint(owner) {
                bound if this.is_generic(bound) => {
                    let keys: Vec<Ty> = this.names(bound).iter().map(|&name| this.key(name, bound)).collect();
                    this.union(&keys)
                }
                bound => this.keyof(bound),
            },
            (op @ (Op::Conditional(_) | Op::Union | Op::Intersection), parts) => {
                let parts: Vec<Ty> = parts.iter().map(|&part| this.lower_bound(part)).collect();
                this.apply(op, &parts)
            }
            _ => keys,
        })
    }
}
