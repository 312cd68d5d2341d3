//! The type of a container that starts empty, by what its function puts in it.

use super::model::{Checker, UNKNOWN};
use crate::graph::Node;
use crate::lang::python::syntax::nodes::arguments;
use crate::lang::python::syntax::scopes::Scopes;
use crate::lang::python::syntax::targets::assigned;
use crate::types::Ty;

/// A longer function, in bytes, is not searched.
const MAX_FUNCTION: usize = 32 << 10;

impl<'a> Checker<'a> {
    /// `None` unless the local variable `token` gets the empty container `value`, and something is put in.
    /// Other code may put in more, so what it holds stays partly unknown.
    pub fn filled(&mut self, token: Node<'a>, value: Node<'a>) -> Option<Ty> {
        let class = match value.text() {
            "[]" | "list()" => "list",
            "set()" => "set",
            "{}" | "dict()" => "dict",
            _ => return None,
        };
        let scopes = Scopes::of(token);
        let is_searched = |it: &Node<'_>| it.kind() == "function_definition" && it.text().len() < MAX_FUNCTION;
        let function = scopes.home(token).filter(is_searched).filter(|_| token.parent_kind() == "assignment")?;
        let is_use = |it: &Node<'a>| it.text() == token.text() && scopes.binding_scope(*it) == Some(function);
        let uses = function.descendants().filter(|it| matches!(it.field_name(), "object" | "value")).filter(is_use);
        let items: Vec<Node<'a>> = uses.filter_map(item_put).collect();
        let seen = (!items.is_empty()).then(|| self.union_over(items, Self::type_of))?;
        let item = self.union([seen, UNKNOWN]);
        Some(if class == "dict" { self.standard(class, &[UNKNOWN, item]) } else { self.standard(class, &[item]) })
    }
}

/// The `x` of `container.append(x)` and its like, or of `container[key] = x`.
fn item_put(container: Node<'_>) -> Option<Node<'_>> {
    let (access, whole) = (container.parent()?, container.ancestors().nth(1)?);
    match (access.kind(), access.field_name()) {
        ("subscript", "left") if whole.kind() == "assignment" && !access.text().contains(':') => assigned(whole),
        ("attribute", "function") => {
            let puts = matches!(access.field("attribute")?.text(), "append" | "add" | "insert" | "setdefault");
            arguments(whole).last().copied().filter(|_| puts)
        }
        _ => None,
    }
}
