//! What may stand where: how tightly terms bind, and what patterns and guards allow.

use super::{CONS, REMOTE_CALL, Term};

/// An expression needs parentheses in a place that asks for more than its own precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    Lowest,
    Match,
    OrElse,
    AndAlso,
    Comparison,
    List,
    Sum,
    Product,
    Prefix,
    Call,
    Record,
    Primary,
}

use Precedence::*;

/// An operator's own precedence, and what its left and right operands need.
fn operator(term: Term<'_>) -> Option<[Precedence; 3]> {
    Some(match (term.kind(), term.value()) {
        ("cond_match_expr", _) => [Lowest, OrElse, Match],
        ("match_expr", _) | ("binary_op_expr", "!") => [Match, OrElse, Match],
        ("binary_op_expr", "orelse") => [OrElse, AndAlso, OrElse],
        ("binary_op_expr", "andalso") => [AndAlso, Comparison, AndAlso],
        ("binary_op_expr", "++" | "--") => [List, Sum, List],
        ("binary_op_expr", "+" | "-" | "bor" | "bxor" | "bsl" | "bsr" | "or" | "xor") => [Sum, Sum, Product],
        ("binary_op_expr", "*" | "/" | "div" | "rem" | "band" | "and") => [Product, Product, Prefix],
        ("binary_op_expr", _) => [Comparison, List, List],
        _ => return None,
    })
}

impl Precedence {
    pub fn of(term: Term<'_>) -> Precedence {
        match term.kind() {
            "catch_expr" => Lowest,
            "unary_op_expr" => Prefix,
            "call" | REMOTE_CALL | "map_expr" | "map_expr_update" => Call,
            kind if kind.contains("record") => Record,
            _ => operator(term).map_or(Primary, |[own, ..]| own),
        }
    }

    /// What the place of `term` asks of anything put there.
    pub fn needed_at(term: Term<'_>) -> Precedence {
        if term.span() != term.outer() || term.is_name() {
            return Lowest;
        }
        if let Some([_, left, right]) = term.parent().and_then(operator) {
            return if term.slot() == "lhs" { left } else { right };
        }
        match term.parent_kind() {
            "unary_op_expr" => Call,
            "catch_clause" => Match,
            "call"
            | REMOTE_CALL
            | "remote"
            | "map_expr_update"
            | "bin_element"
            | "bit_size_expr"
            | "try_class"
            | "binary_comprehension" => Primary,
            "record_field" => Lowest,
            kind if kind.contains("record") => Record,
            // A macro pastes text, perhaps beside any operator, so the old term's hold is kept.
            "macro_call_args" => Precedence::of(term).min(Call),
            "" if term.slot() == "replacement" => Precedence::of(term).min(Call),
            _ => Lowest,
        }
    }
}

/// The three kinds of place that allow different code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Context {
    Pattern,
    Guard,
    Expression,
}

const GUARD_FUNCTIONS: &str = "abs binary_part bit_size byte_size ceil element float floor hd length map_get \
    map_size max min node round self size tl trunc tuple_size is_atom is_binary is_bitstring is_boolean is_float \
    is_function is_integer is_list is_map is_map_key is_number is_pid is_port is_record is_reference is_tuple";

impl Context {
    pub fn of(term: Term<'_>) -> Context {
        let mut is_computed = false;
        for term in term.upward() {
            match (term.parent_kind(), term.slot()) {
                ("guard", _) => return Context::Guard,
                ("bit_size_expr", _) | ("map_field", "key") => is_computed = true,
                ("match_expr" | "cond_match_expr" | "generator" | "b_generator" | "map_generator", "lhs")
                | ("cr_clause" | "catch_clause", "pat" | "class" | "stack")
                | ("function_clause" | "fun_clause", "args") => {
                    return if is_computed { Context::Guard } else { Context::Pattern };
                }
                _ => {}
            }
        }
        Context::Expression
    }

    /// The narrower contexts that the macro body or argument around `term` is fit for, and so may end up in.
    pub fn pasted(term: Term<'_>) -> impl Iterator<Item = Context> {
        let pasted = term.upward().find(|term| term.slot() == "replacement" || term.parent_kind() == "macro_call_args");
        let pasted = pasted.filter(|pasted| !pasted.kind().ends_with("_clauses"));
        let is_fit =
            move |context: &Context| pasted.is_some_and(|pasted| pasted.descendants().all(|term| context.allows(term)));
        [Context::Pattern, Context::Guard].into_iter().filter(is_fit)
    }

    /// Whether `term` itself, whatever is in it, can stand in this context.
    pub fn allows(self, term: Term<'_>) -> bool {
        let is_guard = self == Context::Guard;
        match (term.kind(), term.value()) {
            ("map_field", ":=") if self != Context::Pattern => {
                term.parent().is_some_and(|fields| fields.parent_kind() != "map_expr")
                    || Context::of(term) == Context::Pattern
            }
            _ if self == Context::Expression || !term.is_expression() && term.kind() != "map_field" => true,
            ("atom" | "var" | "integer" | "float" | "char" | "string" | super::SIGIL | "concatables", _) => true,
            ("tuple" | "list" | CONS | "binary" | "paren_expr" | "macro_call_expr" | "macro_string", _) => true,
            ("map_expr" | "record_expr" | "record_index_expr", _) => true,
            ("record_field_expr" | "map_expr_update", _) | ("map_field", "=>") | ("unary_op_expr", "not") => is_guard,
            ("map_field" | "unary_op_expr", _) => true,
            ("match_expr", _) | (_, "++") => !is_guard,
            (_, "!" | "--") => false,
            ("binary_op_expr", _) => is_guard || Precedence::of(term) >= Sum,
            ("call" | REMOTE_CALL, _) => {
                let module = term.callee().and_then(|(module, ..)| module);
                let is_listed = |(name, _)| GUARD_FUNCTIONS.split_whitespace().any(|listed| listed == name);
                is_guard
                    && module.is_none_or(|module| module.value() == "erlang")
                    && term.function().is_some_and(is_listed)
            }
            _ => false,
        }
    }
}
