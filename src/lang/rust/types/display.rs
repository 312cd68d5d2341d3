//! A type as Rust writes it.

use super::model::{Checker, Op};
use crate::lang::rust::syntax::nodes::name_of;
use crate::types::Ty;

impl Checker<'_> {
    /// What lies more than `depth` levels down is left out.
    pub fn display(&self, ty: Ty, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else { return "…".into() };
        let (op, operands) = self.peek(ty);
        let list = |types: &[Ty], separator: &str| {
            types.iter().map(|&it| self.display(it, depth)).collect::<Vec<_>>().join(separator)
        };
        let applied = |name: &str, types: &[Ty]| {
            if types.is_empty() { name.into() } else { format!("{name}<{}>", list(types, ", ")) }
        };
        let (all, rest) = (list(operands, ", "), operands.get(1..).unwrap_or_default());
        match op {
            Op::Unknown | Op::Applied | Op::Word(_) => "unknown".into(),
            Op::Hole => "_".into(),
            Op::Never => "!".into(),
            Op::Foreign => applied("a library's type", operands),
            Op::Integer => "{integer}".into(),
            Op::Primitive(name) | Op::Adt(_, name) => applied(self.text(name), operands),
            Op::Trait(_, name) => applied(self.text(name), rest),
            Op::Reference(is_mutable) => format!("&{}{all}", if is_mutable { "mut " } else { "" }),
            Op::Pointer(is_mutable) => format!("*{} {all}", if is_mutable { "mut" } else { "const" }),
            Op::Tuple => format!("({all})"),
            Op::Slice => format!("[{all}]"),
            Op::Array => format!("[{all}; _]"),
            Op::Parameter(term) if matches!(self.node(term).kind(), "trait_item" | "macro_rule") => "Self".into(),
            Op::Parameter(term) => self.node(term).field("name").map_or("_", |it| it.text()).into(),
            Op::Binding(name) => format!("{} = {all}", self.text(name)),
            Op::Bounded => format!("impl {}", list(operands, " + ")),
            Op::Projection(name) => {
                format!("{}::{}", self.display(self.operand(self.operand(ty, 0), 0), depth), self.text(name))
            }
            Op::Function => format!("fn({}) -> {}", list(rest, ", "), self.display(self.operand(ty, 0), depth)),
            Op::Item(term, _) => format!("fn {}", name_of(self.node(term))),
            Op::Closure(..) => "{closure}".into(),
            Op::Either => list(operands, " or "),
            Op::Projected => format!("the projection of {all}"),
        }
    }
}
