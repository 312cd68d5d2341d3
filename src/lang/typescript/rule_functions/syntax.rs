//! Finding the way around expressions and types.

use crate::graph::Node;

/// Arguments and tuple items from this position on are not told apart.
pub(crate) const MAX_POSITION: usize = 16;

pub(crate) fn is_function(node: Node<'_>) -> bool {
    matches!(
        node.kind(),
        "function_declaration"
            | "generator_function_declaration"
            | "function_expression"
            | "generator_function"
            | "arrow_function"
            | "method_definition"
            | "function_signature"
            | "method_signature"
            | "abstract_method_signature"
            | "call_signature"
            | "construct_signature"
            | "function_type"
            | "constructor_type"
    )
}

pub(crate) fn is_class(node: Node<'_>) -> bool {
    matches!(node.kind(), "class" | "class_declaration" | "abstract_class_declaration")
}

pub(crate) fn is_javascript(path: &str) -> bool {
    [".js", ".jsx", ".mjs", ".cjs"].iter().any(|ending| path.ends_with(ending))
}

/// The named children that are code.
pub(crate) fn operands(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.named_children().filter(|child| child.kind() != "comment")
}

pub(crate) fn operand(node: Node<'_>) -> Option<Node<'_>> {
    operands(node).next()
}

pub(crate) fn has_token(node: Node<'_>, token: &str) -> bool {
    node.children().any(|child| child.kind() == token && !child.is_named())
}

/// The place of `node` in its list, counting holes but not a `this` parameter.
pub(crate) fn position(node: Node<'_>) -> usize {
    let is_this = |sibling: Node<'_>| sibling.field("pattern").is_some_and(|pattern| pattern.kind() == "this");
    let commas = node.preceding().filter(|sibling| sibling.kind() == ",").take(4 * MAX_POSITION).count();
    let list = node.parent().filter(|list| commas > 0 && list.kind() == "formal_parameters");
    commas - usize::from(list.and_then(operand).is_some_and(is_this))
}

/// The part of a property's name that spells it: a string's text, without the quotes.
pub(crate) fn token(name: Node<'_>) -> Option<Node<'_>> {
    match name.kind() {
        "string" | "template_string" => {
            let mut parts = name.named_children();
            parts.next().filter(|part| part.kind() == "string_fragment" && parts.next().is_none())
        }
        "computed_property_name" => operand(name).filter(|inner| inner.kind() == "string").and_then(token),
        "identifier" | "property_identifier" | "private_property_identifier" | "number" | "default" => Some(name),
        _ => None,
    }
}

pub(crate) fn key(name: Node<'_>) -> Option<&str> {
    token(name).map(Node::text)
}

/// `node` without the brackets and assertions that change neither its value nor its type.
pub(crate) fn bare(mut node: Node<'_>) -> Node<'_> {
    while matches!(node.kind(), "parenthesized_expression" | "non_null_expression" | "parenthesized_type")
        && let Some(inner) = operand(node)
    {
        node = inner;
    }
    node
}

/// The node that has the `.value` of an expression or a type.
pub(crate) fn valued(mut node: Node<'_>) -> Option<Node<'_>> {
    loop {
        node = match node.kind() {
            "identifier" | "shorthand_property_identifier" => return super::declarations::is_use(node).then_some(node),
            "member_expression" | "nested_identifier" => return super::declarations::is_access(node).then_some(node),
            "type_identifier" | "nested_type_identifier" | "generic_type" => {
                return is_whole_type(node).then_some(node);
            }
            "await_expression" | "unary_expression" | "binary_expression" if is_misbound(node) => {
                operands(node).last()?
            }
            "call_expression"
            | "new_expression"
            | "subscript_expression"
            | "await_expression"
            | "this"
            | "super"
            | "ternary_expression"
            | "object"
            | "array"
            | "class"
            | "arrow_function"
            | "function_expression"
            | "generator_function"
            | "this_type"
            | "object_type"
            | "array_type"
            | "tuple_type"
            | "lookup_type"
            | "union_type"
            | "intersection_type"
            | "conditional_type"
            | "function_type"
            | "constructor_type" => {
                return Some(node);
            }
            "binary_expression" => match node.field("operator")?.kind() {
                "||" | "??" => return Some(node),
                "&&" => node.field("right")?,
                _ => return None,
            },
            "as_expression" if has_token(node, "const") => operand(node)?,
            "type_assertion" => match operand(operand(node)?)? {
                asserted if asserted.text() == "const" => operands(node).last()?,
                asserted => asserted,
            },
            "as_expression" | "sequence_expression" => operands(node).last()?,
            "assignment_expression" => node.field("right")?,
            "augmented_assignment_expression" => node.field("left")?,
            "required_parameter" | "optional_parameter" if node.parent()?.kind() == "tuple_type" => {
                node.field("type")?
            }
            "parenthesized_expression"
            | "non_null_expression"
            | "satisfies_expression"
            | "type_annotation"
            | "instantiation_expression"
            | "opting_type_annotation"
            | "omitting_type_annotation"
            | "readonly_type"
            | "adding_type_annotation"
            | "parenthesized_type"
            | "optional_type"
            | "type_query"
            | "constraint"
            | "default_type"
            | "flow_maybe_type" => operand(node)?,
            _ => return None,
        };
    }
}

/// The grammar reads `a + b!.c` as `(a + b)!.c` and `await f<T>()` as `(await f)<T>()`. No source
/// without brackets means that, so the last operand is the true receiver or callee.
fn is_misbound(operation: Node<'_>) -> bool {
    let is_operation = |node: &Node<'_>| {
        matches!(node.kind(), "non_null_expression" | "await_expression" | "unary_expression" | "binary_expression")
    };
    let whole = operation.ancestors().take(8).take_while(is_operation).last().unwrap_or(operation);
    matches!(whole.field_name(), "object" | "function")
}

/// Whether a type's name stands for a type by itself, and is not part of `a.B` or `B<C>`.
pub(crate) fn is_whole_type(node: Node<'_>) -> bool {
    node.field_name() != "name" && (node.kind() != "type_identifier" || super::declarations::is_use(node))
}

/// The `B` of `a.B<C>`.
pub(crate) fn type_name(node: Node<'_>) -> Option<Node<'_>> {
    std::iter::successors(Some(node), |node| node.field("name")).last()
}

/// The outermost expression that has the value of `node`, and so the same expected type.
pub(crate) fn context(mut node: Node<'_>) -> Node<'_> {
    for parent in node.ancestors().take(32) {
        let passes_on = match parent.kind() {
            "parenthesized_expression" | "non_null_expression" => true,
            "as_expression" => has_token(parent, "const"),
            "ternary_expression" => node.field_name() != "condition",
            "binary_expression" => parent.field("operator").is_some_and(|operator| {
                matches!(operator.kind(), "||" | "??") || operator.kind() == "&&" && node.field_name() == "right"
            }),
            _ => false,
        };
        if !passes_on {
            break;
        }
        node = parent;
    }
    node
}

/// Whether the place of `whole` can expect a type of it.
pub(crate) fn has_context(whole: Node<'_>) -> Option<bool> {
    let holder = whole.parent()?;
    Some(match holder.kind() {
        "arguments" | "array" => position(whole) < MAX_POSITION || holder.kind() == "array",
        "pair" => whole.field_name() == "value" && holder.parent()?.kind() == "object",
        "spread_element" => holder.parent()?.kind() == "object",
        "jsx_expression" => holder.parent()?.kind() == "jsx_attribute",
        "assignment_expression" | "augmented_assignment_expression" => {
            whole.field_name() == "right" && !super::modules::is_exported_to(holder)
        }
        "return_statement" | "arrow_function" => {
            enclosing_function(whole).is_some_and(|function| return_type(function).is_some() || takes_context(function))
        }
        _ => written_type(holder).is_some_and(|written| written != whole),
    })
}

/// The type that a declaration or an assertion gives to its expression.
pub(crate) fn written_type(holder: Node<'_>) -> Option<Node<'_>> {
    match holder.kind() {
        "variable_declarator" | "public_field_definition" | "required_parameter" | "optional_parameter" => {
            holder.field("type")
        }
        "as_expression" | "satisfies_expression" => operands(holder).nth(1),
        "type_assertion" => operand(operand(holder)?),
        _ => None,
    }
}

/// Whether a function is an expression, or a method of one, and so has an expected type.
pub(crate) fn takes_context(function: Node<'_>) -> bool {
    match function.kind() {
        "method_definition" => function.parent().is_some_and(|parent| parent.kind() == "object"),
        kind => matches!(kind, "arrow_function" | "function_expression" | "generator_function"),
    }
}

pub(crate) fn enclosing_function(node: Node<'_>) -> Option<Node<'_>> {
    node.ancestors().find(|&ancestor| is_function(ancestor))
}

pub(crate) fn return_type(function: Node<'_>) -> Option<Node<'_>> {
    function.field(if matches!(function.kind(), "construct_signature" | "constructor_type") {
        "type"
    } else {
        "return_type"
    })
}

pub(crate) fn is_constructor(member: Node<'_>) -> bool {
    matches!(member.kind(), "method_definition" | "method_signature")
        && member.parent().is_some_and(|body| body.kind() == "class_body")
        && member.field("name").is_some_and(|name| name.text() == "constructor")
}

pub(crate) fn is_static(member: Node<'_>) -> bool {
    member.parent().is_some_and(|body| body.kind() == "class_body")
        && (has_token(member, "static") || has_token(member, "static get"))
}

/// Type arguments of a type count as those of `new`, since a class takes both.
pub(crate) fn call_kind(node: Node<'_>) -> &'static str {
    match node.kind() {
        "call_expression" => "call",
        "construct_signature" | "constructor_type" => "new",
        _ if is_function(node) && !is_constructor(node) => "call",
        _ => "new",
    }
}

pub(crate) fn is_called(node: Node<'_>) -> Option<bool> {
    let parent = node.parent()?;
    Some(match parent.kind() {
        "call_expression" => node.field_name() == "function",
        "new_expression" => node.field_name() == "constructor",
        "jsx_opening_element" | "jsx_self_closing_element" | "decorator" => true,
        "non_null_expression" => parent.field_name() == "function",
        "await_expression" | "unary_expression" | "binary_expression" => {
            parent.field_name() == "function" && node.next_sibling().is_none()
        }
        _ => false,
    })
}

/// What decides the meaning of `this`: a `this` parameter, a member, a function, or a type's declaration.
pub(crate) fn this_owner(this: Node<'_>) -> Option<Node<'_>> {
    if this.kind() == "this_type" {
        return this.ancestors().find(|&node| is_class(node) || node.kind() == "interface_declaration");
    }
    let owner = this.ancestors().find(|&node| match node.kind() {
        "public_field_definition" | "class_static_block" => true,
        "arrow_function" | "function_type" | "constructor_type" => false,
        _ => is_function(node),
    })?;
    let first = owner.field("parameters").and_then(operand);
    let declared = first.filter(|first| first.field("pattern").is_some_and(|pattern| pattern.kind() == "this"));
    declared.filter(|_| this.kind() == "this").or(Some(owner))
}

pub(crate) fn heritage(class: Node<'_>) -> Option<Node<'_>> {
    class.children().find(|child| matches!(child.kind(), "class_heritage" | "extends_type_clause"))
}

/// The expression that the class around `node` extends.
pub(crate) fn superclass(node: Node<'_>) -> Option<Node<'_>> {
    let class = node.ancestors().find(|ancestor| ancestor.kind() == "class_body")?.parent()?;
    operand(heritage(class)?)?.field("value")
}
