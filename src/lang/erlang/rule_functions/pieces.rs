//! Macros that are pieces of a form: what a call stands for where it is, and what the parts of a body are.

use super::places::{Context, context, define_of, is_name};
use crate::graph::Node;
use crate::toolkit::words::is_among;

/// What the place of a macro's call makes of its body, if that is anything but an expression in code.
pub(super) fn site(call: Node<'_>) -> Option<&'static str> {
    let holder = call.parent()?;
    Some(match holder.kind() {
        _ if record_of(call).is_some() => "<field>",
        "arity" if holder.preceding().next()?.span().is_empty() => match holder.ancestors().nth(1)?.kind() {
            "export_type_attribute" => "<type>",
            "optional_callbacks_attribute" => "<callback>",
            "import_attribute" => "<import>",
            _ => "<export>",
        },
        _ if context(call) == Context::Type => "<in-type>",
        _ if define_of(call).is_some() => "<body>",
        _ => return None,
    })
}

/// For a macro that stands for fields, the declaration or the name of their record.
pub(super) fn record_of(call: Node<'_>) -> Option<Node<'_>> {
    let field = match call.parent()? {
        value if value.kind() == "field_expr" => {
            value.parent().filter(|it| it.field("name").is_some_and(is_made_up))?
        }
        field => Some(field).filter(|field| field.kind() == "record_field")?,
    };
    match field.parent()? {
        record if record.kind() == "record_decl" => record.field("name").filter(|&it| is_name(it)).map(|_| record),
        _ if call.field_name() == "name" && field.field("expr").is_some() => None,
        record => record.field("name")?.field("name").filter(|&name| is_name(name)),
    }
}

/// Whether the call of a macro is a whole form.
pub(super) fn is_form(call: Node<'_>) -> bool {
    call.kind() == "macro_call_expr" && call.parent().is_some_and(|it| matches!(it.kind(), "fun_decl" | "source_file"))
}

/// Whether `node` is among the arguments of such a call.
pub(super) fn is_in_form(node: Node<'_>) -> bool {
    node.top_level().is_some_and(|form| is_form(form.field("clause").unwrap_or(form)))
}

/// The part of a macro's body that would declare or set a field called `name`, if the body stood in a record.
pub(super) fn body_field(name: Node<'_>) -> Option<Node<'_>> {
    let part = match (name.parent()?, name.field_name()) {
        (field, "name") if field.kind() == "record_field" => {
            return field.parent()?.first_child().filter(|&it| is_made_up(it)).map(|_| field);
        }
        (assignment, "lhs") if assignment.kind() == "match_expr" => assignment,
        _ => name,
    };
    let is_field = |part: Node<'_>| {
        let name = part.field("lhs").filter(|_| part.kind() == "match_expr").unwrap_or(part);
        matches!(name.kind(), "atom" | "var" | "macro_call_expr") && !is_among(name.text(), "ok true false undefined")
    };
    let is_body = match part.parent()? {
        list if list.kind() == "replacement_guard_and" => list.fields("guard").all(is_field),
        _ => part.field_name() == "replacement" && is_field(part),
    };
    is_body.then_some(part)
}

/// The `-define` that `call` is a whole part of, so that the outer macro holds whatever the inner one does.
pub(super) fn part_of(call: Node<'_>) -> Option<Node<'_>> {
    let is_list = |it: &Node<'_>| {
        matches!(it.kind(), "replacement_guard_and" | "list" | "pipe" | "record_field" | "anon_record_expr")
            || it.kind() == "field_expr" && it.preceding().next().is_some_and(is_made_up)
    };
    call.ancestors().find(|it| !is_list(it)).filter(|it| it.kind() == "pp_define")
}

/// Whether parsing supplied it.
fn is_made_up(node: Node<'_>) -> bool {
    node.span().is_empty()
}
