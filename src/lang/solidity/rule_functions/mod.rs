//! The functions that `tsg/solidity/` calls.

pub(super) mod declarations;
pub(super) mod describe;
pub(super) mod expressions;
pub(super) mod operators;
pub(super) mod pragma;
pub(super) mod using;
pub(super) mod yul;

use crate::graph::{Args, Function, Node, Value};
use crate::source::word_offsets;
use crate::toolkit::paths::split_path;
use declarations::has_child;
use expressions::{after, code, operand};
use pragma::Versions;

/// A rule function of one node.
macro_rules! of_node {
    ($function:expr) => {
        Function::Value(|args| Some($function(args.node(0)?)?.into()))
    };
}

pub(super) const FUNCTIONS: &[(&str, Function)] = &[
    ("file", Function::Value(|args| Some(args.node(0)?.tree().root().into()))),
    ("contract", of_node!(declarations::contract)),
    // (admits-before NODE "0.7"): whether an older compiler than that may be meant
    (
        "admits-before",
        Function::Test(|args| {
            Some(Versions::of(args.node(0)?.tree())?.lowest < args.text(1)?.strip_prefix("0.")?.parse().ok()?)
        }),
    ),
    ("inheritdoc", Function::Value(inheritdoc)),
    //
    ("file-name", Function::Value(|args| Some(split_path(args.text(0)?).1.to_owned().into()))),
    ("imported-path", Function::Value(|args| Some(args.node(0)?.text().trim_matches(['"', '\'']).into()))),
    ("import-alias", of_node!(|name| after(after(name).filter(|next| next.kind() == "as")?))),
    ("has-braces", Function::Test(|args| Some(has_child(args.node(0)?, "{")))),
    //
    ("kind", of_node!(declarations::kind)),
    ("reach", of_node!(declarations::reach)),
    ("label", of_node!(declarations::label)),
    ("definiens", of_node!(declarations::definiens)),
    ("visibility", Function::Value(|args| Some(declarations::visibility(args.node(0)?).into()))),
    ("may-override", Function::Test(|args| Some(declarations::may_override(args.node(0)?)))),
    ("holder", of_node!(declarations::holder)),
    ("labelled-by", of_node!(declarations::labelled_by)),
    ("inferred-from", of_node!(|name| operators::results(declarations::inferred_from(name)?)[0])),
    ("earlier-statement", of_node!(declarations::earlier_statement)),
    ("as-declaration", of_node!(declarations::as_declaration)),
    //
    ("names-a-type", Function::Test(|args| Some(declarations::names_a_type(args.node(0)?)))),
    ("inner-type", of_node!(declarations::inner_type)),
    ("innermost-type", Function::Value(|args| Some(declarations::innermost_type(args.node(0)?).into()))),
    // What leads from a value of a type to a value of its inner type
    (
        "type-marker",
        Function::Value(|args| Some(if has_child(args.node(0)?, "function") { "()" } else { "[]" }.into())),
    ),
    //
    ("place", of_node!(expressions::place)),
    ("operand", of_node!(operand)),
    ("receiver", of_node!(|name| operand(expressions::qualifier(name)?))),
    ("type-name", of_node!(expressions::type_name)),
    ("first-element", of_node!(|array| operators::results(code(array).next()?)[0])),
    ("callee", of_node!(expressions::callee)),
    ("is-call", Function::Test(|args| Some(expressions::call_of(args.node(0)?).is_some()))),
    ("decoded-type", of_node!(|call| operand(expressions::decoded_type(call)?))),
    ("pushed-onto", of_node!(expressions::pushed_onto)),
    // (result EXPRESSION "first"|"second")
    (
        "result",
        Function::Value(|args| Some(operators::results(args.node(0)?)[usize::from(args.text(1)? == "second")]?.into())),
    ),
    ("overloadable-operand", of_node!(operators::overloadable_operand)),
    //
    ("is-using", Function::Test(|args| Some(using::is_directive(args.node(0)?)))),
    ("in-using", Function::Test(|args| Some(using::directive(args.node(0)?).is_some()))),
    ("is-global", Function::Test(|args| Some(using::is_global(using::directive(args.node(0)?)?)))),
    ("attachment", of_node!(using::attachment)),
    //
    ("describe-declaration", of_node!(describe::declaration)),
    ("describe-use", Function::Value(|args| Some(describe::usage(args.node(0)?).into()))),
    ("describe-label", Function::Value(|args| Some(describe::label(args.node(0)?).into()))),
    ("describe-operator", of_node!(describe::operator)),
    //
    ("yul-place", of_node!(yul::place)),
    ("yul-name", Function::Value(|args| Some(yul::variable(args.node(0)?).into()))),
    ("yul-name-end", of_node!(|name: Node<'_>| Some(name.span().start as usize + yul::variable(name).len()))),
    ("yul-body", of_node!(|function| code(function).last())),
    (
        "last-loop-declaration",
        Function::Value(|args| Some(yul::last_loop_declaration(args.node(0)?, args.node(1)?)?.into())),
    ),
];

/// (inheritdoc COMMENT "first"|"second" "name"|"start"|"end"): a segment of the path after the tag.
fn inheritdoc<'a>(args: Args<'a, '_>) -> Option<Value<'a>> {
    const TAG: &str = "@inheritdoc";
    let comment = args.node(0)?;
    let text = Some(comment.text()).filter(|text| text.starts_with("///") || text.starts_with("/**"))?;
    let rest = text[word_offsets(text, TAG).next()? + TAG.len()..].trim_start_matches([' ', '\t']);
    let path = rest.split(|c: char| !c.is_ascii_alphanumeric() && !"_$.".contains(c)).next()?;
    let (first, others) = path.split_once('.').unwrap_or((path, ""));
    let (name, skipped) = match args.text(1)? {
        "first" => (first, 0),
        _ => (others.split('.').next()?, first.len() + 1),
    };
    let start = comment.span().end as usize - rest.len() + skipped;
    match args.text(2).filter(|_| !name.is_empty())? {
        "name" => Some(name.into()),
        "start" => Some(start.into()),
        _ => Some((start + name.len()).into()),
    }
}
