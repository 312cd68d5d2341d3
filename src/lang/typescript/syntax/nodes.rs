//! Finding the way around expressions and types.

use crate::graph::Node;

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

pub(crate) fn is_declaration_file(path: &str) -> bool {
    [".d.ts", ".d.mts", ".d.cts"].iter().any(|ending| path.ends_with(ending))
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
    let commas = node.preceding().filter(|sibling| sibling.kind() == ",").count();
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

/// The `B` of `a.B<C>`.
pub(crate) fn type_name(node: Node<'_>) -> Option<Node<'_>> {
    std::iter::successors(Some(node), |node| node.field("name")).last()
}

/// The type that an assertion gives to its expression; `None` for `const`.
pub(crate) fn written_type(holder: Node<'_>) -> Option<Node<'_>> {
    match holder.kind() {
        "as_expression" | "satisfies_expression" => operands(holder).nth(1),
        "type_assertion" => operand(operand(holder)?).filter(|written| written.text() != "const"),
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

/// What decides the meaning of `this`: a `this` parameter, a member or a function.
pub(crate) fn this_owner(this: Node<'_>) -> Option<Node<'_>> {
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

/// Whether `scope` is a file, or the body of a namespace or an ambient module.
pub(crate) fn has_exports(scope: Node<'_>) -> bool {
    scope
        .parent()
        .is_none_or(|parent| scope.field_name() == "body" && matches!(parent.kind(), "internal_module" | "module"))
}

pub(crate) fn is_global_block(scope: Node<'_>) -> bool {
    // Inside `declare module` the grammar reads the keyword as a statement of its own.
    scope.kind() == "statement_block" && scope.preceding().next().is_some_and(|before| before.text() == "global")
}

/// The class or interface that `node` is in.
pub(crate) fn enclosing_type(node: Node<'_>) -> Option<Node<'_>> {
    node.ancestors().find(|&above| is_class(above) || above.kind() == "interface_declaration")
}

/// Whether a tag of this name is an element of the platform, and no component.
pub(crate) fn is_intrinsic_tag(name: Node<'_>) -> bool {
    name.kind() != "member_expression"
        && (name.text().starts_with(|first: char| first.is_ascii_lowercase()) || name.text().contains('-'))
}

/// What a `!` applies to. The grammar reads `a + b!.c` as `(a + b)!.c`, which no source without brackets means.
pub(crate) fn asserted(assertion: Node<'_>) -> Option<Node<'_>> {
    let is_operation =
        |node: &Node<'_>| matches!(node.kind(), "await_expression" | "unary_expression" | "binary_expression");
    let is_receiver = matches!(assertion.field_name(), "object" | "function");
    std::iter::successors(operand(assertion), |node| {
        operands(*node).last().filter(|_| is_receiver && is_operation(node))
    })
    .last()
}

pub(crate) fn is_in_optional_chain(link: Node<'_>) -> bool {
    let mut chain = std::iter::successors(Some(link), |it| it.field("object").or(it.field("function"))).take(32);
    chain.any(|link| link.children().any(|child| matches!(child.kind(), "optional_chain" | "?.")))
}

/// Whether what is expected of `parent` is expected of `child`.
pub(crate) fn passes_context(parent: Node<'_>, child: Node<'_>) -> bool {
    match parent.kind() {
        "parenthesized_expression" | "non_null_expression" => true,
        "as_expression" | "type_assertion" => written_type(parent).is_none(),
        "ternary_expression" => child.field_name() != "condition",
        "sequence_expression" => child.next_sibling().is_none(),
        "binary_expression" => {
            has_token(parent, "||")
                || has_token(parent, "??")
                || has_token(parent, "&&") && child.field_name() == "right"
        }
        _ => false,
    }
}

/// Whether the place of an expression can expect a type of it.
pub(crate) fn is_in_context(mut node: Node<'_>) -> bool {
    for _ in 0..64 {
        let Some(parent) = node.parent() else { break };
        node = match (parent.kind(), node.field_name()) {
            ("binary_expression", "right") if has_token(parent, "||") || has_token(parent, "??") => return true,
            _ if passes_context(parent, node) => parent,
            ("pair", "value") | ("object" | "array" | "spread_element" | "await_expression", _) => parent,
            ("return_statement", _) | ("arrow_function", "body") | ("yield_expression", _) => {
                match enclosing_function(node) {
                    Some(function) if return_type(function).is_some() || is_documented(function, "@return") => {
                        return true;
                    }
                    Some(function) if takes_context(function) => function,
                    _ => break,
                }
            }
            (
                "variable_declarator" | "public_field_definition" | "required_parameter" | "optional_parameter",
                "value",
            ) => {
                return parent.field("type").is_some() || is_documented(parent, "@type");
            }
            ("assignment_expression" | "augmented_assignment_expression", "right") => {
                return parent.field("left").is_some_and(|left| {
                    !left.text().starts_with("module.exports") && !left.text().starts_with("exports.")
                });
            }
            (kind, field) => {
                return field == "right" && kind.ends_with("_pattern")
                    || matches!(
                        kind,
                        "arguments"
                            | "as_expression"
                            | "satisfies_expression"
                            | "type_assertion"
                            | "jsx_expression"
                            | "jsx_attribute"
                            | "template_substitution"
                    );
            }
        };
    }
    false
}

/// The `/** */` before a declaration, or before the statement that it is the substance of.
pub(crate) fn doc_comment(declaration: Node<'_>) -> Option<Node<'_>> {
    let wraps = |node: &Node<'_>| {
        matches!(
            node.kind(),
            "variable_declarator"
                | "lexical_declaration"
                | "variable_declaration"
                | "export_statement"
                | "assignment_expression"
                | "expression_statement"
                | "pair"
        )
    };
    let outward = std::iter::once(declaration).chain(declaration.ancestors().take(4).take_while(wraps));
    let mut before = outward.filter_map(|node| node.preceding().next());
    before.find(|node| node.kind() == "comment").filter(|comment| comment.text().starts_with("/**"))
}

fn is_documented(declaration: Node<'_>, tag: &str) -> bool {
    doc_comment(declaration).is_some_and(|comment| comment.first_child().is_some() && comment.text().contains(tag))
}

/// Whether a literal is under an `as const`.
pub(crate) fn is_constant(literal: Node<'_>) -> bool {
    let is_part = |it: &Node<'_>| {
        matches!(it.kind(), "pair" | "object" | "array" | "spread_element" | "parenthesized_expression")
    };
    let holder = literal.ancestors().find(|it| !is_part(it));
    holder.is_some_and(|it| matches!(it.kind(), "as_expression" | "type_assertion") && written_type(it).is_none())
}

/// The expressions of which an array holds all, or a choice gives one.
pub(crate) fn alternatives(node: Node<'_>) -> Vec<Node<'_>> {
    operands(node).filter(|&part| node.kind() == "array" || passes_context(node, part)).collect()
}

/// Whether `node` is a whole expression whose value can have members, and something may be expected of it.
pub(crate) fn may_hold_members(node: Node<'_>) -> bool {
    let is_value = matches!(
        node.kind(),
        "identifier"
            | "this"
            | "member_expression"
            | "subscript_expression"
            | "call_expression"
            | "new_expression"
            | "await_expression"
            | "as_expression"
            | "object"
            | "shorthand_property_identifier"
    );
    (is_value || takes_context(node)) && is_in_context(node)
}

pub(crate) fn pattern_key(part: Node<'_>) -> Option<Node<'_>> {
    match part.kind() {
        "pair_pattern" => part.field("key"),
        "object_assignment_pattern" => part.field("left"),
        kind => (kind == "shorthand_property_identifier_pattern").then_some(part),
    }
}
