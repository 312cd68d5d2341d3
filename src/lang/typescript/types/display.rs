//! A type in short, for `explain`.

use super::model::*;
use crate::traits::Gap;
use crate::types::{Evaluator, Ty};

/// How many parts of a list are shown.
const MAX_PARTS: usize = 6;

impl Checker<'_> {
    /// Types that lie deeper than `depth` become `…`.
    pub fn display(&mut self, ty: Ty, depth: usize) -> String {
        let Some(inner) = depth.checked_sub(1) else { return "…".into() };
        let (op, operands) = self.view(ty);
        let list = |this: &mut Self, separator: &str| {
            shorten(operands.iter().take(MAX_PARTS + 1).map(|&it| this.display(it, inner)), separator)
        };
        match op {
            _ if ty == BOOLEAN => "boolean".into(),
            Op::Any(Gap::Untyped) => "any".into(),
            Op::Any(Gap::Foreign) => "(from a library that is not installed)".into(),
            Op::Any(Gap::Unknown) | Op::Hole => "(not worked out)".into(),
            Op::Top => "unknown".into(),
            Op::Void => "void".into(),
            Op::Undefined => "undefined".into(),
            Op::Null => "null".into(),
            Op::NonPrimitive => "object".into(),
            Op::GlobalScope => "typeof globalThis".into(),
            Op::Primitive(kind) => format!("{kind:?}").to_lowercase(),
            Op::Literal(Kind::String, value, _) => format!("\"{}\"", self.text(value)),
            Op::Literal(Kind::Symbol, ..) => "unique symbol".into(),
            Op::Literal(_, value, _) => self.text(value).into(),
            Op::Parameter(term) => crate::lang::typescript::syntax::generics::name(self.node(term)).into(),
            Op::Union if operands.is_empty() => "never".into(),
            Op::Union => list(self, " | "),
            Op::Intersection => list(self, " & "),
            Op::Tuple(..) => format!("[{}]", list(self, ", ")),
            Op::Keyof => format!("keyof {}", list(self, "")),
            Op::Index => format!("{}]", list(self, "[")),
            Op::Function(_) | Op::Overloads | Op::Applied => "(…) => …".into(),
            Op::Conditional(_) => "(a conditional type)".into(),
            Op::Template => "string".into(),
            Op::Statics(entity) if self.is_module(entity) => "(a module)".into(),
            Op::Statics(entity) => format!("typeof {}", self.name_of(entity).unwrap_or_default()),
            Op::Named(_) | Op::Opaque(_) | Op::Intrinsic(_) | Op::Array(_) | Op::Awaited => {
                let name = match op {
                    Op::Named(entity) => self.name_of(entity).unwrap_or_default(),
                    Op::Opaque(name) | Op::Intrinsic(name) => self.text(name),
                    Op::Awaited => "Awaited",
                    _ => "Array",
                };
                if operands.is_empty() { name.into() } else { format!("{name}<{}>", list(self, ", ")) }
            }
            _ => format!("{{ {} }}", shorten(self.names(ty).iter().map(|&name| self.text(name).into()), ", ")),
        }
    }
}

fn shorten(parts: impl Iterator<Item = String>, separator: &str) -> String {
    let shown = parts.take(MAX_PARTS + 1).enumerate().map(|(at, part)| if at < MAX_PARTS { part } else { "…".into() });
    shown.collect::<Vec<_>>().join(separator)
}
