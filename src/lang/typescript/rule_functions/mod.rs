//! The functions that `tsg/typescript/` calls.

pub(super) mod declarations;
pub(super) mod discriminants;
pub(super) mod generics;
pub(super) mod guards;
pub(super) mod jsdoc;
pub(super) mod modules;
pub(super) mod scopes;
pub(super) mod syntax;

use crate::graph::Function::{self, Test, Value};
use crate::graph::{self, Args, Node};
use generics::Inference;
use guards::Narrowing;
use modules::Link;
use scopes::Scopes;

pub(super) const FUNCTIONS: &[(&str, Function)] = &[
    ("file", Value(|args| Some(args.node(0)?.tree().root().into()))),
    ("mentions", Test(|args| Some(args.node(0)?.text().contains(args.text(1)?)))),
    ("is-javascript", Test(|args| Some(syntax::is_javascript(args.text(0)?)))),
    ("has-token", Test(|args| Some(syntax::has_token(args.node(0)?, args.text(1)?)))),
    ("operand", Value(|args| Some(syntax::operand(args.node(0)?)?.into()))),
    ("key", Value(|args| Some(syntax::key(args.node(0)?)?.into()))),
    ("token", Value(|args| Some(syntax::token(args.node(0)?)?.into()))),
    // (position NODE [OFFSET])
    (
        "position",
        Value(|args| {
            Some((syntax::position(args.node(0)?) + args.text(1).map_or(Some(0), |by| by.parse().ok())?).into())
        }),
    ),
    ("is-only", Test(|args| Some(syntax::operands(args.node(0)?.parent()?).nth(1).is_none()))),
    ("is-early", Test(|args| Some(syntax::position(args.node(0)?) < syntax::MAX_POSITION))),
    //
    // Scopes and declarations
    ("scope", Value(|args| Some(scopes(args)?.scope(args.node(0)?)?.into()))),
    ("home", Value(|args| Some(declarations::home(scopes(args)?, args.node(0)?, args.node(1)?)?.into()))),
    ("is-use", Test(|args| Some(declarations::is_use(args.node(0)?)))),
    ("is-access", Test(|args| Some(declarations::is_access(args.node(0)?)))),
    ("is-called", Test(|args| syntax::is_called(args.node(0)?))),
    ("symbol", Value(|args| Some(declarations::symbol(args.node(0)?)?.into()))),
    ("binder", Value(|args| Some(declarations::binder(args.node(0)?)?.into()))),
    ("first-name", Value(|args| Some(declarations::first_name(args.node(0)?)?.into()))),
    ("names-namespace", Test(|args| Some(declarations::names_namespace(args.node(0)?)))),
    ("has-meaning", Test(|args| Some(declarations::has_meaning(args.node(0)?, args.text(1)?)))),
    ("merges", Test(|args| declarations::merges(scopes(args)?, args.node(0)?, args.text(1)?, args.text(2)?))),
    ("is-redeclared", Test(|args| Some(scopes(args)?.is_repeated(args.node(1)?, args.node(0)?.text())))),
    ("implements-overloads", Test(|args| declarations::implements_overloads(args.node(0)?))),
    ("assigned-once", Value(|args| Some(scopes(args)?.assigned_once(args.node(0)?)?.into()))),
    ("is-parameter-property", Test(|args| Some(declarations::is_parameter_property(args.node(0)?)))),
    ("kind", Value(|args| Some(declarations::kind(args.node(0)?).into()))),
    ("label", Value(|args| Some(declarations::label(args.node(0)?).unwrap_or_default().into()))),
    (
        "reach",
        Value(|args| Some(declarations::reach(scopes(args)?, args.node(0)?, args.text(1)?).unwrap_or("local").into())),
    ),
    //
    // Expressions and types. (valued NODE [OTHER]) needs OTHER, any node, where NODE may be null.
    (
        "valued",
        Value(|args| {
            Some(args.node(0).and_then(syntax::valued).or(any_node(args).map(|node| node.tree().root()))?.into())
        }),
    ),
    (
        "literal",
        Value(|args| {
            Some(
                args.node(0)
                    .and_then(|node| if node.kind() == "literal_type" { syntax::operand(node) } else { Some(node) })
                    .filter(|node| matches!(node.kind(), "string" | "number"))?
                    .into(),
            )
        }),
    ),
    ("is-tuple", Test(|args| is_tuple(args.node(0)?))),
    ("is-whole-type", Test(|args| Some(syntax::is_whole_type(args.node(0)?)))),
    ("type-name", Value(|args| Some(syntax::type_name(args.node(0)?)?.into()))),
    ("context", Value(|args| Some(syntax::context(args.node(0)?).into()))),
    ("has-context", Test(|args| syntax::has_context(args.node(0)?))),
    ("takes-context", Test(|args| Some(syntax::takes_context(args.node(0)?)))),
    ("written-type", Value(|args| Some(syntax::written_type(args.node(0)?)?.into()))),
    ("return-type", Value(|args| Some(syntax::return_type(args.node(0)?)?.into()))),
    ("predicate-type", Value(|args| Some(predicate_type(args.node(0)?)?.into()))),
    ("call-kind", Value(|args| Some(syntax::call_kind(args.node(0)?).into()))),
    ("enclosing-function", Value(|args| Some(syntax::enclosing_function(args.node(0)?)?.into()))),
    //
    // Members
    ("this-owner", Value(|args| Some(syntax::this_owner(args.node(0)?)?.into()))),
    ("superclass", Value(|args| Some(syntax::superclass(args.node(0)?)?.into()))),
    ("has-supertypes", Test(|args| Some(syntax::heritage(args.node(0)?).is_some()))),
    ("is-static", Test(|args| Some(syntax::is_static(args.node(0)?)))),
    ("is-constructor", Test(|args| Some(syntax::is_constructor(args.node(0)?)))),
    ("constructor-name", Value(|args| Some(declarations::constructor_name(args.node(0)?)?.into()))),
    (
        "assigned-owner",
        Value(|args| Some(declarations::assigned_owner(scopes(args)?, args.node(0)?, args.text(1)?)?.into())),
    ),
    //
    // JSDoc
    (
        "documented-name",
        Value(|args| {
            Some(
                jsdoc::documented(args.node(0).filter(|_| args.text(1).is_some_and(syntax::is_javascript))?)?
                    .name
                    .into(),
            )
        }),
    ),
    ("documented-wrapper", Value(|args| Some(jsdoc::documented(args.node(0)?)?.wrapper?.into()))),
    //
    // Narrowing
    ("type-guard", Value(|args| Some(type_guard(scopes(args)?, args.node(0)?)?.into()))),
    ("member-info", Value(|args| Some(discriminants::member_info(scopes(args)?, args.node(0)?).into()))),
    ("key-info", Value(|args| Some(discriminants::key_info(args.node(0)?).into()))),
    ("literals", Value(|args| Some(discriminants::literals(args.node(0)?).into()))),
    ("has-discriminant", Test(|args| Some(scopes(args)?.has_discriminant(args.node(0)?)))),
    //
    // Generics
    ("depends-on-call", Test(|args| generics::depends_on_call(args.node(0)?, args.node(1)))),
    ("is-in-generic-type", Test(|args| generics::is_in_generic_type(args.node(0)?))),
    ("is-open", Test(|args| Some(generics::is_open(scopes(args)?, args.node(0)?)))),
    ("inference-root", Value(|args| Some(inference(args)?.root.into()))),
    ("inferred-parameter", Value(|args| Some(inference(args)?.parameter.into()))),
    ("inference-step", Value(|args| Some(inference(args)?.steps.into_iter().nth(args.text(1)?.parse().ok()?)?.into()))),
    ("copied-type", Value(|args| Some(generics::copied_type(args.node(0)?)?.into()))),
    ("selection", Value(|args| Some(generics::selection(args.node(0)?)?.into()))),
    ("library-family", Value(library_family)),
    //
    // Modules
    ("specifier", Value(|args| Some(modules::specifier(args.node(0)?)?.into()))),
    ("asset-wildcard", Value(|args| Some(modules::asset_wildcard(syntax::key(args.node(0)?)?)?.into()))),
    ("written-import", Value(|args| Some(modules::written_import(args.node(0)?)?.into()))),
    ("is-promised", Test(|args| modules::is_promised(args.node(0)?))),
    ("is-required", Test(|args| modules::is_required(args.node(0)?))),
    ("is-exports", Test(|args| Some(modules::is_exports(args.node(0)?)))),
    ("is-name", Test(|args| Some(modules::is_name(args.node(0)?)))),
    ("is-placeholder", Test(|args| Some(modules::is_placeholder(args.node(0)?)))),
    ("is-commonjs-alias", Test(|args| modules::is_commonjs_alias(args.node(0)?))),
    ("is-exported", Test(|args| Some(modules::is_exported(scopes(args)?, args.node(0)?, args.text(1)?)))),
    ("is-global", Test(|args| Some(modules::is_global(scopes(args)?, args.node(0)?, args.text(1)?)))),
    ("exporter", Value(|args| Some(modules::exporter(args.node(0)?)?.into()))),
    ("exported-value", Value(|args| Some(modules::exported_value(args.node(0)?)?.into()))),
    ("link-original", Value(|args| Some(link(args)?.original.into()))),
    ("link-alias", Value(|args| Some(link(args)?.alias.into()))),
    ("link-source", Value(|args| Some(link(args)?.source?.into()))),
    ("link-role", Value(|args| Some(if link(args)?.is_implied { "hidden" } else { "other" }.into()))),
    ("original-name", Value(|args| Some(link(args)?.original_name.into()))),
    ("original-symbol", Value(|args| Some(link(args)?.original_symbol.into()))),
    ("alias-name", Value(|args| Some(link(args)?.alias_name.into()))),
];

fn scopes<'a>(args: Args<'a, '_>) -> Option<&'a Scopes> {
    Scopes::of(args.node(0)?.tree())
}

fn any_node<'a>(args: Args<'a, '_>) -> Option<Node<'a>> {
    args.node(0).or(args.node(1))
}

fn link<'a>(args: Args<'a, '_>) -> Option<Link<'a>> {
    Link::of(args.node(0)?)
}

fn inference<'a>(args: Args<'a, '_>) -> Option<Inference<'a>> {
    Inference::of(scopes(args)?, args.node(0)?)
}

fn library_family<'a>(args: Args<'a, '_>) -> Option<graph::Value<'a>> {
    let name = args.node(0)?;
    let family = generics::library_family(name.text())?;
    scopes(args)?.is_first_of_library(name).then(|| family.into())
}

fn is_tuple(array: Node<'_>) -> Option<bool> {
    let parent = array.parent()?;
    Some(array.kind() == "tuple_type" || parent.kind() == "as_expression" && syntax::has_token(parent, "const"))
}

/// The `T` of `x is T`, if `x` is the first parameter.
fn predicate_type(written: Node<'_>) -> Option<Node<'_>> {
    let predicate = if written.kind() == "type_predicate" { written } else { syntax::operand(written)? };
    let first = syntax::operand(written.parent()?.field("parameters")?)?.field("pattern")?;
    predicate.field("type").filter(|_| predicate.field("name").is_some_and(|name| name.text() == first.text()))
}

/// The innermost `instanceof` or call that held for `expression`.
fn type_guard<'a>(scopes: &Scopes, expression: Node<'a>) -> Option<Node<'a>> {
    scopes.guards.on(expression).find_map(|narrowing| match narrowing {
        Narrowing::Type(guard) => Some(expression.tree().node(*guard)),
        _ => None,
    })
}
