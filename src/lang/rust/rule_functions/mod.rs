//! The functions that `tsg/rust/` calls.

use super::syntax::notes::{Space, Usage, Visibility};
use super::syntax::scopes::{self, Place, Scopes};
use super::syntax::{host, imports, items, macros, nodes, paths, patterns};
use super::tokens::is_capitalised;
use super::tokens::landmarks::{Landmark, child_keys, module_key};
use crate::graph::Function::{self, Test, Value};
use crate::graph::{self, Args, Node};
use crate::toolkit::paths::split_path;

pub(super) const FUNCTIONS: &[(&str, Function)] = &[
    ("file", Value(|args| Some(args.node(0)?.tree().root().into()))),
    ("name", Value(|args| Some(nodes::name(args.node(0)?).into()))),
    ("has-attribute", Test(|args| Some(nodes::has_attribute(args.node(0)?, args.text(1)?)))),
    //
    // Scopes
    ("scope", Value(|args| around(args, |place| place.scope))),
    // (scope-for NODE SPACE): only a value can be a variable.
    (
        "scope-for",
        Value(|args| around(args, |it| if matches!(args.text(1), Some("" | "*")) { it.scope } else { it.item_scope })),
    ),
    ("holder", Value(|args| around(args, |place| place.holder))),
    ("module", Value(|args| around(args, |place| place.module))),
    ("macros", Value(|args| around(args, |place| place.macros))),
    ("last-macros", Value(|args| around(args, |place| scopes(args).map_or(0, |it| it.last_macros(place.module))))),
    ("is-in-rule", Test(|args| Some(scopes(args)?.place(args.node(0)?).is_in_rule))),
    ("is-holder", Test(|args| Some(scopes(args)?.is_holder(args.node(0)?)))),
    ("is-module", Test(|args| Some(items::is_module(args.node(0)?)))),
    ("is-scope", Test(|args| Some(patterns::has_generics(args.node(0)?) || scopes::has_variables(args.node(0)?)))),
    ("adds-macros", Test(|args| Some(scopes::adds_macros(args.node(0)?)))),
    ("holder-key", Value(|args| Some(items::holder_key(args.node(0)?).into()))),
    //
    // Items
    ("owner", Value(|args| Some(items::owner(args.node(0)?)?.into()))),
    ("is-conditional", Test(|args| Some(items::is_conditional(args.node(0)?)))),
    ("is-public", Test(|args| Some(items::visibility(args.node(0)?) != Visibility::Private))),
    ("declares", Test(|args| Some(items::declares(args.node(0)?, args.text(1)?)))),
    ("declared", Value(|args| Some(items::declared(args.node(0)?).to_string().into()))),
    ("has-rules", Test(|args| Some(items::declared(args.node(0)?).has_rules))),
    ("kind", Value(|args| Some(items::kind(args.node(0)?).into()))),
    ("reach", Value(|args| Some(items::reach(args.node(0)?).into()))),
    ("label", Value(|args| Some(items::label(args.node(0)?, nodes::name(args.node(1)?)).into()))),
    ("impl-label", Value(|args| Some(items::impl_label(args.node(0)?).into()))),
    ("type-token", Value(|args| Some(items::type_token(args.node(0)?)?.into()))),
    ("implemented-trait", Value(|args| Some(nodes::last_name(items::owner(args.node(0)?)?.field("trait")?)?.into()))),
    ("declaring-invocation", Value(|args| Some(items::declaring_invocation(args.node(0)?)?.into()))),
    ("is-declared-by-attribute", Test(|args| Some(items::is_declared_by_attribute(args.node(0)?)))),
    ("is-first-to-generate", Test(|args| Some(scopes(args)?.is_first_to_generate(args.node(0)?)))),
    ("binding-invocation", Value(|args| Some(macros::binding_invocation(args.node(0)?)?.into()))),
    ("named-argument", Value(|args| Some(macros::named_argument(args.node(0)?)?.into()))),
    ("is-passed-as-itself", Test(|args| Some(args.node(0)?.next_sibling()?.text() == args.node(0)?.text()))),
    ("is-named-argument", Test(|args| Some(macros::is_named_argument(args.node(0)?)))),
    ("may-leave-variables", Test(|args| Some(macros::may_leave_variables(args.node(0)?)))),
    ("word-note", Value(|args| Some(Usage::Word(paths::word_span(args.node(0)?)).to_string().into()))),
    //
    // Paths
    ("space", Value(|args| Some(paths::space(args.node(0)?)?.prefix().into()))),
    ("plain-space", Value(|args| Some(paths::plain_space(args.node(0)?)?.prefix().into()))),
    ("is-in-path", Test(|args| Some(paths::is_imported(args.node(0)?) || paths::space(args.node(0)?).is_some()))),
    ("usage", Value(|args| Some(paths::usage(args.node(0)?, paths::space(args.node(0)?)?).to_string().into()))),
    ("member-usage", Value(|args| Some(paths::member_usage(args.node(0)?)?.to_string().into()))),
    ("role", Value(|args| Some(if is_structural(args)? { "other" } else { "direct" }.into()))),
    ("is-called", Test(|args| Some(paths::is_called(args.node(0)?)))),
    ("last-name", Value(|args| Some(nodes::last_name(args.node(0)?)?.into()))),
    ("has-qualifier", Test(|args| Some(paths::qualifier(args.node(0)?).is_some()))),
    ("qualifying-name", Value(|args| Some(paths::qualifying_name(args.node(0)?)?.into()))),
    ("is-constrained", Test(|args| Some(paths::is_constrained(args.node(0)?)))),
    ("is-global", Test(|args| Some(paths::is_global(args.node(0)?)))),
    ("may-name-crate", Test(|args| Some(may_name_crate(args.node(0)?)))),
    ("offset", Value(|args| Some(args.node(0)?.span().start.to_string().into()))),
    //
    // Imports and files
    ("use-declaration", Value(|args| Some(paths::use_declaration(args.node(0)?)?.into()))),
    ("is-imported", Test(|args| Some(paths::is_imported(args.node(0)?)))),
    ("is-imported-itself", Test(|args| Some(imports::is_imported_itself(args.node(0)?)))),
    ("import-note", Value(|args| Some(import_note(args.node(0)?, args.text(1)?).to_string().into()))),
    ("first-name", Value(|args| Some(imports::first_name(args.node(0)?).into()))),
    ("is-standard-type", Test(|args| Some(imports::is_standard_type(args.node(0)?)))),
    ("original", Value(|args| Some(imports::original(args.node(0)?)?.into()))),
    ("alias", Value(|args| Some(imports::alias(args.node(0)?)?.into()))),
    ("import-extent", Value(|args| Some(import_extent(args.node(0)?).into()))),
    (
        "may-be-trait",
        Test(|args| args.node(0).map(|it| it.text() == "_" || is_capitalised(it.text()) && !it.text().contains('_'))),
    ),
    (
        "is-followed",
        Test(|args| Some(!super::layout::is_installed(args.text(1)?) || !host::is_for_other_systems(args.node(0)?))),
    ),
    ("globbed", Value(|args| Some(imports::globbed(args.node(0)?)?.into()))),
    ("sees-private", Test(|args| Some(imports::sees_private(args.node(0)?, args.text(1)?)))),
    ("specifier", Value(|args| Some(imports::specifier(args.node(0)?)?.into()))),
    (
        "specifier-token",
        Value(|args| args.node(0)?.field("name").or(macros::macro_arguments(args.node(0)?).next()).map(Into::into)),
    ),
    ("parent-door", Value(|args| Some(Landmark::Parent(module_key(args.text(0)?)).to_string().into()))),
    ("includer-door", Value(|args| Some(Landmark::Includer(split_path(args.text(0)?).1).to_string().into()))),
    // (declaration-door NODE PATH NTH)
    (
        "declaration-door",
        Value(|args| Some(doors(args.node(0)?, args.text(1)?).into_iter().nth(args.number(2)?)?.into())),
    ),
    //
    // Patterns and generics
    ("binder", Value(|args| Some(patterns::binder(args.node(0)?)?.into()))),
    ("may-be-constant", Test(|args| Some(patterns::may_be_constant(args.node(0)?, args.node(1)?)))),
    (
        "alternative-role",
        Value(|args| Some(if patterns::is_repeated(args.node(0)?) { "other" } else { "declaration" }.into())),
    ),
    ("is-rebinding", Test(|args| Some(patterns::is_rebinding(args.node(0)?)))),
    ("is-alternative", Test(|args| Some(patterns::is_alternative(args.node(0)?)))),
    ("is-receiver-use", Test(|args| Some(paths::space(args.node(0)?).is_some_and(|space| space != Space::Type)))),
    ("generic-owner", Value(|args| Some(patterns::generic_owner(args.node(0)?)?.into()))),
];

fn scopes<'a>(args: Args<'a, '_>) -> Option<&'a Scopes> {
    Scopes::of(args.node(0)?.tree())
}

fn around<'a>(args: Args<'a, '_>, pick: impl Fn(Place) -> u32) -> Option<graph::Value<'a>> {
    let node = args.node(0)?;
    Some(node.tree().node(pick(scopes(args)?.place(node))).into())
}

/// Whether the name is only imported or documented, which is no use of it.
fn is_structural(args: Args<'_, '_>) -> Option<bool> {
    let token = args.node(0)?;
    Some(scopes(args)?.place(token).is_in_documentation || paths::is_imported(token) || token.field_name() == "alias")
}

fn may_name_crate(token: Node<'_>) -> bool {
    let is_path = paths::path_of(token).field_name() == "path" || paths::use_declaration(token).is_some();
    is_path
        && paths::qualifier(token).is_none()
        && !is_capitalised(token.text())
        && !super::tokens::is_primitive(token.text())
}

fn import_note(last: Node<'_>, prefix: &str) -> Usage {
    let space = [Space::Type, Space::Macro].into_iter().find(|it| it.prefix() == prefix).unwrap_or(Space::Value);
    Usage::Import(space, paths::qualifying_name(last).filter(|it| it.kind() == "identifier").map(|it| it.span().start))
}

/// The whole declaration, unless it imports other names too.
fn import_extent(last: Node<'_>) -> Node<'_> {
    let is_own = |above: &Node<'_>| matches!(above.kind(), "scoped_identifier" | "use_as_clause" | "use_declaration");
    last.ancestors().take_while(is_own).last().unwrap_or(last)
}

/// What the files that `declaration` may name ask for it by.
fn doors(declaration: Node<'_>, path: &str) -> Vec<String> {
    let (folders, name) = (imports::inline_folders(declaration), nodes::name_of(declaration));
    let by_name = (!name.is_empty()).then(|| child_keys(path, &folders, name)).into_iter().flatten();
    let by_path = imports::written_paths(declaration).into_iter().filter_map(|path| path.rsplit(['/', '\\']).next());
    let mut doors: Vec<String> = by_name.map(|key| Landmark::Parent(&key).to_string()).collect();
    doors.extend(by_path.map(|name| Landmark::Includer(name).to_string()));
    doors.sort();
    doors.dedup();
    doors
}
