//! What the arguments of a macro are, as far as its name tells.

use super::nodes::last_name;
use super::nodes::{is_annotation, name, parts};
use crate::graph::Node;
use crate::lang::rust::tokens::is_capitalised;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    /// No name in them is looked up.
    Text,
    /// Expressions, statements or items, with no format string.
    Code,
    /// Expressions, of which the one in this place is a format string.
    Format(usize),
    /// The same after any number of `key = value`.
    Log,
    /// As a statement, the variables that it declares anew, each as a pin of itself.
    Pin,
    Matches,
    Select,
    /// Items or statements for each of several configurations.
    Branches,
    Flags,
    /// The code that a procedural macro writes.
    Quote,
    Unknown,
}

impl Shape {
    pub fn at(invocation: Node<'_>) -> Shape {
        Shape::of(macro_name(invocation), invocation.text().ends_with('}'))
    }

    /// A project's own `error! { .. }` is no call of a logger.
    pub fn of(name: &str, has_braces: bool) -> Shape {
        match name {
            "stringify" | "cfg" | "env" | "option_env" | "line" | "column" | "file" | "module_path" => Shape::Text,
            "vec" | "concat" | "dbg" | "include" | "include_str" | "include_bytes" | "compile_error" | "try"
            | "ready" | "join" | "try_join" | "addr_of" | "addr_of_mut" | "thread_local" | "task_local"
            | "lazy_static" | "pin_project" | "json" | "smallvec" => Shape::Code,
            "format" | "format_args" | "print" | "println" | "eprint" | "eprintln" | "panic" | "unreachable"
            | "todo" | "unimplemented" => Shape::Format(0),
            "write" | "writeln" | "assert" | "debug_assert" | "ensure" => Shape::Format(1),
            "assert_eq" | "assert_ne" | "debug_assert_eq" | "debug_assert_ne" => Shape::Format(2),
            "trace" | "debug" | "info" | "warn" | "error" | "log" | "event" | "span" | "trace_span" | "debug_span"
            | "info_span" | "warn_span" | "error_span"
                if !has_braces =>
            {
                Shape::Log
            }
            "pin" | "pin_mut" => Shape::Pin,
            "matches" | "assert_matches" | "debug_assert_matches" => Shape::Matches,
            "select" | "select_biased" => Shape::Select,
            "cfg_if" | "cfg_select" | "cfg_match" => Shape::Branches,
            "bitflags" => Shape::Flags,
            "quote" | "quote_spanned" | "parse_quote" | "parse_quote_spanned" => Shape::Quote,
            _ => Shape::Unknown,
        }
    }
}

pub(crate) fn macro_name(invocation: Node<'_>) -> &str {
    invocation.field("macro").and_then(last_name).map_or("", name)
}

pub(crate) fn token_tree(invocation: Node<'_>) -> Option<Node<'_>> {
    invocation.children().find(|child| child.kind() == "token_tree")
}

/// The parts of its arguments.
pub(crate) fn macro_arguments(invocation: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let bare = |part: Node<'_>| part.kind() == "expression_statement";
    token_tree(invocation)
        .into_iter()
        .flat_map(parts)
        .filter_map(move |part| if bare(part) { parts(part).next() } else { Some(part) })
}

/// The invocation that `node` is an argument of, or a part of an argument that is only brackets.
pub(crate) fn invocation_of(node: Node<'_>) -> Option<Node<'_>> {
    let is_plain = |above: &Node<'_>| {
        matches!(
            above.kind(),
            "token_tree"
                | "expression_statement"
                | "tuple_expression"
                | "array_expression"
                | "parenthesized_expression"
        )
    };
    node.ancestors()
        .find(|above| !is_plain(above))
        .filter(|above| above.kind() == "macro_invocation" && node.field_name() != "macro")
}

/// The invocation in which only the macro's definition can tell what `node` is: a value, a type, or a mere word.
pub(crate) fn unknown_invocation_of(node: Node<'_>) -> Option<Node<'_>> {
    let is_reference = |above: &Node<'_>| above.kind() == "reference_expression";
    let outer = node.ancestors().take_while(is_reference).last().unwrap_or(node);
    invocation_of(outer).filter(|&it| Shape::at(it) == Shape::Unknown)
}

/// Whether `node` lies within an argument of a macro whose syntax is not known, and is not within a body there.
pub(crate) fn is_in_unknown_argument(node: Node<'_>) -> bool {
    let nearest = node.ancestors().find(|above| matches!(above.kind(), "macro_invocation" | "block"));
    nearest.is_some_and(|it| it.kind() == "macro_invocation" && Shape::at(it) == Shape::Unknown)
}

/// Whether its arguments are items, which then count as if they stood in its place.
pub(crate) fn wraps_items(invocation: Node<'_>) -> bool {
    let first = token_tree(invocation).and_then(|tree| tree.named_children().find(|&child| !is_annotation(child)));
    first.is_some_and(|first| super::nodes::is_item(first) || first.kind() == "macro_invocation")
}

/// Whether the variables that its arguments declare are still there after it.
pub(crate) fn declares_variables(invocation: Node<'_>) -> bool {
    Shape::at(invocation) == Shape::Pin || macro_name(invocation).starts_with("cfg_")
}

/// Whether it is a statement whose macro may declare a variable that it is given the name of.
pub(crate) fn may_leave_variables(invocation: Node<'_>) -> bool {
    let statement = invocation.parent().filter(|it| it.kind() == "expression_statement").unwrap_or(invocation);
    let is_name = |it: Node<'_>| it.kind() == "identifier" && binding_invocation(it).is_some();
    statement.parent_kind() == "block"
        && statement.next_sibling().is_some()
        && !declares_variables(invocation)
        && token_tree(invocation).is_some_and(|tree| tree.children().any(is_name))
}

/// The invocation whose macro may take `token` for a variable that a pattern binds.
pub(crate) fn binding_invocation(token: Node<'_>) -> Option<Node<'_>> {
    let is_like_pattern = |above: &Node<'_>| match above.kind() {
        "call_expression" => above
            .field("function")
            .and_then(last_name)
            .is_some_and(|it| is_capitalised(it.text()) || it.kind() == "metavariable"),
        "token_tree"
        | "tuple_expression"
        | "array_expression"
        | "parenthesized_expression"
        | "reference_expression"
        | "arguments"
        | "struct_expression"
        | "field_initializer_list"
        | "field_initializer"
        | "shorthand_field_initializer" => true,
        _ => false,
    };
    let is_variable =
        matches!(token.field_name(), "" | "value") && !is_capitalised(token.text()) && token.text() != "_";
    let above = is_variable.then(|| token.ancestors().find(|above| !is_like_pattern(above)))??;
    Some(above).filter(|&it| it.kind() == "macro_invocation" && Shape::at(it) == Shape::Unknown)
}

/// Whether it is the `a` of `format!("{a}", a = 1)`.
pub(crate) fn is_named_argument(token: Node<'_>) -> bool {
    let argument = token.parent().filter(|it| token.field_name() == "left" && it.kind() == "assignment_expression");
    argument.is_some_and(|it| {
        it.parent_kind() == "token_tree" && it.preceding().any(|before| before.kind() == "string_literal")
    })
}

/// The named argument that `token`, which is in a format string, means.
pub(crate) fn named_argument(token: Node<'_>) -> Option<Node<'_>> {
    let string = token.parent().filter(|it| it.kind() == "string_literal" && it.parent_kind() == "token_tree")?;
    let mut names =
        string.following().filter(|it| it.kind() == "assignment_expression").filter_map(|it| it.field("left"));
    names.find(|&it| it.kind() == "identifier" && name(it) == name(token))
}
