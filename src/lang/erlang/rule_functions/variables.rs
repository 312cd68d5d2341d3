//! The functions that `tsg/erlang/local/` calls.

use rustc_hash::FxHashMap;

use super::places::macro_parameter;
use crate::graph::{Function, Node, Symbol, Tree};
use crate::lang::erlang::parse::atoms::unquote;

pub(crate) const FUNCTIONS: &[(&str, Function)] = &[
    ("name", Function::Value(|args| Some(unquote(args.node(0)?.text()).into()))),
    ("is-variable", Function::Test(|args| Some(is_variable(args.node(0)?)))),
    ("macro-parameter", Function::Value(|args| Some(macro_parameter(args.node(0)?)?.into()))),
    // The clause, generator or match whose pattern the variable is in
    ("pattern-owner", Function::Value(|args| Some(pattern_owner(args.node(0)?)?.into()))),
    (
        "first-fun-name",
        Function::Value(|args| {
            let clause = args
                .node(0)
                .filter(|name| name.field_name() == "name")?
                .parent()
                .filter(|clause| clause.kind() == "fun_clause")?;
            Some(clause.parent()?.fields("clauses").find_map(|clause| clause.field("name"))?.into())
        }),
    ),
    // The first variable of that name in the same pattern
    (
        "first-in-pattern",
        Function::Value(|args| {
            let variable = args.node(0)?;
            let owner = pattern_owner(variable)?;
            Some(namesakes(owner, variable).find(|&other| pattern_owner(other) == Some(owner))?.into())
        }),
    ),
    // Whether another token of the form may bind the name of this variable in a pattern
    (
        "has-rival",
        Function::Test(|args| {
            let variable = args.node(0)?;
            let binders = variable.tree().facts(count_binders);
            Some(binders.is_none_or(|it| it.get(&Symbol::of(variable.text())) != Some(&1)))
        }),
    ),
    // For a size in a binary pattern, the earlier segment that binds it
    (
        "earlier-segment",
        Function::Value(|args| {
            let variable = args.node(0)?;
            let segment = variable.ancestors().find(|above| above.kind() == "bit_size_expr")?.parent()?;
            let mut earlier = segment
                .preceding()
                .filter_map(|segment| segment.field("element"))
                .flat_map(|element| namesakes(element, variable));
            Some(earlier.find(|other| pattern_owner(*other).is_some())?.into())
        }),
    ),
    // The first variable of that name in the same spec clause, type or field type
    (
        "first-in-type",
        Function::Value(|args| {
            let variable = args.node(0)?;
            let holder = variable.ancestors().find(|above| {
                matches!(above.kind(), "type_sig" | "type_alias" | "opaque" | "nominal" | "field_type")
            })?;
            Some(namesakes(holder, variable).next()?.into())
        }),
    ),
    // The first variable of that name in the arguments of the outermost macro call
    (
        "first-in-macro",
        Function::Value(|args| {
            let variable = args.node(0)?;
            Some(
                namesakes(variable.ancestors().filter(|above| above.kind() == "macro_call_args").last()?, variable)
                    .next()?
                    .into(),
            )
        }),
    ),
    (
        "is-data",
        Function::Test(|args| {
            let atom = args.node(0)?;
            Some(match atom.parent()?.kind() {
                "call" | "remote" | "bit_type_list" | "try_class" => false,
                _ => !matches!(atom.field_name(), "name" | "fun"),
            })
        }),
    ),
];

/// False for `_`, and for a macro's name.
fn is_variable(token: Node<'_>) -> bool {
    match token.parent().map_or("", Node::kind) {
        _ if token.text() == "_" => false,
        "macro_call_expr" => macro_parameter(token).is_some(),
        "macro_lhs" | "pp_ifdef" | "pp_ifndef" | "pp_undef" => false,
        _ => true,
    }
}

fn count_binders(tree: &Tree) -> FxHashMap<Symbol, u32> {
    let mut counts = FxHashMap::default();
    let binds =
        |it: &Node<'_>| it.kind() == "var" && (it.parent_kind() == "fun_clause" || pattern_owner(*it).is_some());
    tree.root().descendants().filter(binds).for_each(|it| *counts.entry(Symbol::of(it.text())).or_default() += 1);
    counts
}

fn namesakes<'a>(holder: Node<'a>, variable: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    holder.descendants().filter(move |other| {
        other.span().range().len() == variable.text().len()
            && other.text() == variable.text()
            && other.kind() == "var"
            && is_variable(*other)
    })
}

fn pattern_owner(mut node: Node<'_>) -> Option<Node<'_>> {
    // The outermost match wins, since a match inside a pattern is only an alias.
    let mut last_match = None;
    while let Some(parent) = node.parent() {
        match (parent.kind(), node.field_name()) {
            ("function_clause" | "fun_clause", "args")
            | ("cr_clause", "pat")
            | ("catch_clause", "pat" | "class" | "stack")
            | ("generator" | "b_generator" | "map_generator" | "cond_match_expr", "lhs") => return Some(parent),
            ("match_expr", "lhs") => last_match = Some(parent),
            ("map_field", "key") if parent.parent()?.kind() != "map_generator" => break,
            (
                "match_expr"
                | "tuple"
                | "list"
                | "pipe"
                | "paren_expr"
                | "binary"
                | "bin_element"
                | "binary_op_expr"
                | "map_expr"
                | "map_field"
                | "record_expr"
                | "record_field"
                | "field_expr"
                | "qualified_record_expr"
                | "anon_record_expr"
                | "try_class"
                | "try_stack"
                | "concatables"
                | "macro_call_expr"
                | "macro_call_args"
                | "macro_expr"
                | "expr_args",
                _,
            ) => {}
            _ => break,
        }
        node = parent;
    }
    last_match
}
