//! What the syntax says about a name in use.
//!
//! The grammar reads `a + b.c` as `(a + b).c`, and `a.b` now as a member and now as a type's path.
//! So these functions go by which tokens are adjacent, and not by how the tree groups them.

use crate::graph::Node;

/// The named children, without comments.
pub(crate) fn code(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.named_children().filter(|child| child.kind() != "comment")
}

pub(crate) fn before(node: Node<'_>) -> Option<Node<'_>> {
    node.preceding().find(|sibling| sibling.kind() != "comment")
}

pub(crate) fn after(node: Node<'_>) -> Option<Node<'_>> {
    node.following().find(|sibling| sibling.kind() != "comment")
}

/// The last operand of `node`: what a `.`, `[` or `(` after it applies to.
pub(crate) fn last_operand(mut node: Node<'_>) -> Node<'_> {
    loop {
        let inner = match node.kind() {
            "member_expression" => node.field("property"),
            "expression"
            | "user_defined_type"
            | "type_alias"
            | "binary_expression"
            | "unary_expression"
            | "update_expression"
            | "ternary_expression"
            | "assignment_expression"
            | "augmented_assignment_expression" => code(node).last(),
            "type_name" => node.first_child().filter(|first| first.kind() == "user_defined_type"),
            // Call options and slices keep the type.
            "struct_expression" => node.field("type"),
            "slice_access" => node.field("base"),
            _ => None,
        };
        match inner {
            Some(inner) => node = inner,
            None => return node,
        }
    }
}

/// The last operand, if it is one that the rules give a `.value`.
pub(crate) fn operand(node: Node<'_>) -> Option<Node<'_>> {
    Some(last_operand(node)).filter(|operand| {
        matches!(
            operand.kind(),
            "identifier"
                | "call_expression"
                | "array_access"
                | "inline_array_expression"
                | "new_expression"
                | "parenthesized_expression"
                | "meta_type_expression"
        )
    })
}

/// What stands before the dot before `name`.
pub(crate) fn qualifier(name: Node<'_>) -> Option<Node<'_>> {
    let written = last_operand(before(before(name).filter(|dot| dot.kind() == ".")?)?);
    // The grammar can read `new A.B` as `(new A).B`.
    Some(created_type(written).unwrap_or(written))
}

/// The `T` of a `new T` that has no arguments yet.
pub(crate) fn created_type(node: Node<'_>) -> Option<Node<'_>> {
    let name = node.field("name").filter(|_| node.kind() == "new_expression")?;
    after(name).is_none().then(|| last_operand(name))
}

/// Where `name` is looked up.
pub(crate) fn place(name: Node<'_>) -> Option<&'static str> {
    let parent = name.parent()?;
    let context = if parent.kind() == "user_defined_type" { parent.parent()? } else { parent };
    let is_value = matches!(context.kind(), "expression" | "member_expression");
    let is_qualified = before(name).is_some_and(|dot| dot.kind() == ".");
    Some(match name.text() {
        _ if is_qualified && is_value => "member",
        _ if is_qualified => "path",
        "this" if is_value && contract(name).is_some() => "this",
        "super" if is_value && contract(name).is_some() => "super",
        _ if is_value => "value",
        _ if context.kind() == "inheritance_specifier" => "base",
        _ => "type",
    })
}

/// The node whose `call_argument` children are the arguments that `name` is called with.
pub(crate) fn call_of(name: Node<'_>) -> Option<Node<'_>> {
    let mut node = name;
    loop {
        let (next, parent) = (after(node), node.parent()?);
        match (next.map(Node::kind), parent.kind()) {
            (Some("revert_arguments"), _) => return next,
            (Some("(") | None, "modifier_invocation") => return Some(parent),
            (Some("("), "call_expression" | "emit_statement" | "new_expression" | "inheritance_specifier") => {
                return Some(parent);
            }
            (Some("{"), "struct_expression") => node = parent,
            (None, kind) if kind != "call_argument" && kind != "inheritance_specifier" => node = parent,
            _ => return None,
        }
    }
}

pub(crate) fn arguments(call: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    call.children().filter(|child| child.kind() == "call_argument")
}

/// The `f` of `f({label: 1})`.
pub(crate) fn callee(label: Node<'_>) -> Option<Node<'_>> {
    let call = label.ancestors().nth(2)?;
    let written = match call.kind() {
        "revert_arguments" => before(call)?,
        _ => before(call.children().find(|child| child.kind() == "(")?)?,
    };
    type_name(written)
}

/// The last operand, but `T` for `new T`.
pub(crate) fn type_name(node: Node<'_>) -> Option<Node<'_>> {
    let last = last_operand(node);
    operand(created_type(last).unwrap_or(last))
}

/// The second argument of `abi.decode(data, (T))`, without its brackets.
pub(crate) fn decoded_type(call: Node<'_>) -> Option<Node<'_>> {
    let name = last_operand(call.field("function")?);
    if name.text() != "decode" || qualifier(name)?.text() != "abi" {
        return None;
    }
    let types = last_operand(code(arguments(call).nth(1)?).next()?);
    let mut listed = code(types).filter(|_| matches!(types.kind(), "parenthesized_expression" | "tuple_expression"));
    listed.next().filter(|_| listed.next().is_none()).map(last_operand)
}

/// The `array` of `array.push()`, which gives the new element.
pub(crate) fn pushed_onto(call: Node<'_>) -> Option<Node<'_>> {
    let name = last_operand(call.field("function")?);
    operand(qualifier(name).filter(|_| name.text() == "push" && arguments(call).next().is_none())?)
}

const CONTRACTS: [&str; 3] = ["contract_declaration", "interface_declaration", "library_declaration"];

/// The contract, interface or library around `node`.
pub(crate) fn contract(node: Node<'_>) -> Option<Node<'_>> {
    node.ancestors().find(|above| CONTRACTS.contains(&above.kind()))
}
