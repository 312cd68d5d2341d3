//! The functions that `tsg/typescript/` calls.

use super::syntax::components::{self, Dialect};
use super::syntax::modules::{self, Link};
use super::syntax::scopes::Scopes;
use super::syntax::{declarations, jsdoc, members, nodes, visibility};
use crate::graph::Function::{self, Test, Value};
use crate::graph::{Args, Node};

/// How far the graph follows a dotted name through modules and namespaces.
const MAX_LINKS: usize = 24;

pub(super) const FUNCTIONS: &[(&str, Function)] = &[
    (
        "ends-long-chain",
        Test(|args| Some(std::iter::successors(args.node(0), |it| it.field("object")).nth(MAX_LINKS).is_some())),
    ),
    ("file", Value(|args| Some(args.node(0)?.tree().root().into()))),
    ("mentions", Test(|args| Some(args.node(0)?.text().contains(args.text(1)?)))),
    ("has-token", Test(|args| Some(nodes::has_token(args.node(0)?, args.text(1)?)))),
    ("operand", Value(|args| Some(nodes::operand(args.node(0)?)?.into()))),
    ("bare", Value(|args| Some(nodes::bare(args.node(0)?).into()))),
    ("key", Value(|args| Some(nodes::key(args.node(0)?)?.into()))),
    ("token", Value(|args| Some(nodes::token(args.node(0)?)?.into()))),
    //
    // Scopes and declarations
    ("scope", Value(|args| Some(scopes(args)?.scope(args.node(0)?)?.into()))),
    ("home", Value(|args| Some(scopes(args)?.home(args.node(0)?, args.node(1)?)?.into()))),
    ("is-use", Test(|args| Some(declarations::is_use(args.node(0)?)))),
    ("is-access", Test(|args| Some(declarations::is_access(args.node(0)?)))),
    ("is-called", Test(|args| nodes::is_called(args.node(0)?))),
    ("spelled", Value(|args| Some(components::spelled(args.node(0)?).into()))),
    ("is-own-default", Test(|args| Some(Dialect::of(args.text(0)?).is_some() || args.text(0)?.ends_with(".json")))),
    ("is-in-vue-markup", Test(|args| Some(args.text(1)?.ends_with(".vue") && components::is_in_markup(args.node(0)?)))),
    ("is-attribute", Test(|args| Some(components::is_directive(args.node(0)?.parent()?.parent()?)))),
    ("is-passed-snippet", Test(|args| Some(components::receiver_of(args.node(0)?).is_some()))),
    ("exports-default", Test(|args| Some(modules::exports_default(args.node(0)?)))),
    ("lacks-default", Test(|args| Some(modules::lacks_default(args.node(0)?)))),
    ("is-declaration-file", Test(|args| Some(nodes::is_declaration_file(args.text(0)?)))),
    ("is-in-link", Test(|args| Some(jsdoc::is_in_link(args.node(0)?)))),
    ("symbol", Value(|args| Some(modules::symbol(args.node(0)?)?.into()))),
    ("binder", Value(|args| Some(declarations::binder(args.node(0)?)?.into()))),
    ("first-name", Value(|args| Some(declarations::first_name(args.node(0)?)?.into()))),
    ("type-name", Value(|args| Some(nodes::type_name(args.node(0)?)?.into()))),
    ("names-namespace", Test(|args| Some(declarations::names_namespace(args.node(0)?)))),
    ("has-meaning", Test(|args| Some(declarations::has_meaning(args.node(0)?, args.text(1)?)))),
    ("merges", Test(|args| visibility::merges(scopes(args)?, args.node(0)?, args.text(1)?, args.text(2)?))),
    ("is-declared", Test(|args| Some(scopes(args)?.declaration_in_scope(args.node(0)?).is_some()))),
    ("is-redeclared", Test(|args| Some(scopes(args)?.is_repeated(args.node(1)?, args.node(0)?.text())))),
    ("is-parameter-property", Test(|args| Some(declarations::is_parameter_property(args.node(0)?)))),
    ("kind", Value(|args| Some(declarations::kind(args.node(0)?).into()))),
    ("label", Value(|args| Some(declarations::label(args.node(0)?).unwrap_or_default().into()))),
    (
        "reach",
        Value(|args| Some(visibility::reach(scopes(args)?, args.node(0)?, args.text(1)?).unwrap_or("local").into())),
    ),
    // (valued NODE [OTHER]) needs OTHER, any node, where NODE may be null.
    (
        "valued",
        Value(|args| {
            Some(args.node(0).and_then(valued).or(args.node(0).or(args.node(1)).map(|it| it.tree().root()))?.into())
        }),
    ),
    //
    // Members
    ("is-in-context", Test(|args| Some(nodes::is_in_context(args.node(0)?)))),
    ("may-be-key", Test(|args| members::may_be_key(args.node(0)?))),
    ("is-intrinsic-tag", Test(|args| Some(nodes::is_intrinsic_tag(args.node(0)?)))),
    ("has-children", Test(|args| Some(!members::jsx_children(args.node(0)?).is_empty()))),
    ("has-supertypes", Test(|args| Some(nodes::heritage(args.node(0)?).is_some()))),
    ("is-static", Test(|args| Some(nodes::is_static(args.node(0)?)))),
    ("is-constructor", Test(|args| Some(nodes::is_constructor(args.node(0)?)))),
    (
        "assigned-owner",
        Value(|args| Some(members::assigned_owner(scopes(args)?, args.node(0)?, args.text(1)?)?.into())),
    ),
    //
    // Modules
    ("specifier", Value(|args| Some(modules::specifier(args.node(0)?)?.into()))),
    ("augmented-module", Value(|args| Some(modules::augmented_module(args.node(0)?)?.into()))),
    ("asset-wildcard", Value(|args| Some(modules::asset_wildcard(nodes::key(args.node(0)?)?)?.into()))),
    ("written-import", Value(|args| Some(modules::written_import(args.node(0)?)?.into()))),
    ("is-promised", Test(|args| modules::is_promised(args.node(0)?))),
    ("is-required", Test(|args| modules::is_required(args.node(0)?))),
    (
        "is-awaited",
        Test(|args| {
            Some(nodes::bare(declarations::binder(args.node(0)?)?.field("value")?).kind() == "await_expression")
        }),
    ),
    ("is-exports", Test(|args| Some(modules::is_exports(args.node(0)?)))),
    ("is-name", Test(|args| Some(modules::is_name(args.node(0)?)))),
    ("is-placeholder", Test(|args| Some(modules::is_placeholder(args.node(0)?)))),
    ("is-commonjs-alias", Test(|args| modules::is_commonjs_alias(args.node(0)?))),
    ("is-exported", Test(|args| Some(visibility::is_exported(scopes(args)?, args.node(0)?, args.text(1)?)))),
    ("is-global", Test(|args| Some(visibility::is_global(scopes(args)?, args.node(0)?, args.text(1)?)))),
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

fn link<'a>(args: Args<'a, '_>) -> Option<Link<'a>> {
    Link::of(args.node(0)?)
}

/// The node that has the `.value` of an expression, if the graph can follow it at all.
fn valued(node: Node<'_>) -> Option<Node<'_>> {
    let last = std::iter::successors(Some(nodes::bare(node)), |it| {
        it.field("right").filter(|_| it.kind() == "assignment_expression")
    });
    Some(nodes::bare(last.last()?)).filter(|&node| match node.kind() {
        "identifier" | "shorthand_property_identifier" => declarations::is_use(node),
        "member_expression" | "nested_identifier" => declarations::is_access(node),
        "call_expression" => modules::specifier(node).is_some(),
        kind => matches!(kind, "await_expression" | "object"),
    })
}
