//! What kind of place a node is in, by the syntax around it alone.

use crate::graph::Node;

/// The part of a form that a node is in.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Context {
    Code,
    Type,
    Attribute,
}

pub(crate) fn context(node: Node<'_>) -> Context {
    let form = node.top_level();
    // A macro's body that spells an attribute has it as a child.
    let inner = form.and_then(|form| form.field("replacement")).filter(|body| body.kind() == "integer");
    match inner.and_then(Node::first_child).or(form).map_or("", Node::kind) {
        "spec" | "callback" | "type_alias" | "opaque" | "nominal" => Context::Type,
        "record_decl" if node.ancestors().any(|above| above.kind() == "field_type") => Context::Type,
        "wild_attribute" | "compile_options_attribute" => Context::Attribute,
        _ => Context::Code,
    }
}

/// An atom, or a macro that could stand for one.
pub(crate) fn is_name(node: Node<'_>) -> bool {
    node.kind() == "atom" || node.kind() == "macro_call_expr" && node.field("args").is_none()
}

/// A name, or a macro's parameter, whose argument may be one.
pub(super) fn may_name(node: Node<'_>) -> bool {
    is_name(node) || node.kind() == "var" && macro_parameter(node).is_some()
}

/// The `m` of `m:f(...)`, which parses as `m:(f(...))`.
pub(crate) fn qualifier(callee: Node<'_>) -> Option<Node<'_>> {
    let mut outermost = callee;
    // In `m:f()(...)` and `m:f()#r.field` the call is not the remote's own child.
    while outermost.field_name() == "expr" && outermost.parent()?.span().start == outermost.span().start {
        outermost = outermost.parent()?;
    }
    outermost
        .parent()
        .filter(|remote| remote.kind() == "remote" && outermost.field_name() == "fun")?
        .field("module")?
        .field("module")
        .map(bare)
}

/// `node` without its parentheses.
fn bare(node: Node<'_>) -> Node<'_> {
    std::iter::successors(Some(node), |it| it.field("expr").filter(|_| it.kind() == "paren_expr"))
        .last()
        .unwrap_or(node)
}

/// The parameter of the enclosing `-define` that a variable token spells.
pub(crate) fn macro_parameter(token: Node<'_>) -> Option<Node<'_>> {
    let define = define_of(token)?;
    define.field("lhs")?.field("args")?.fields("args").find(|parameter| parameter.text() == token.text())
}

/// Whether it stands in a pattern or a guard, where it is compared and not handed on.
pub(crate) fn is_matched(atom: Node<'_>) -> bool {
    std::iter::once(atom).chain(atom.ancestors()).any(|node| {
        let holder = node.parent().map_or("", Node::kind);
        matches!(
            (holder, node.field_name()),
            ("function_clause" | "fun_clause", "args")
                | ("match_expr" | "cond_match_expr" | "generator", "lhs")
                | (_, "pat" | "guard")
        )
    })
}

pub(super) fn define_of(node: Node<'_>) -> Option<Node<'_>> {
    node.top_level().filter(|form| form.kind() == "pp_define")
}
