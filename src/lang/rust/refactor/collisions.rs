//! Second definitions of a name, which no reference need reveal.

use crate::graph::{Definition, Node, Reference};
use crate::lang::rust::syntax::notes::{Declared, Owner, Space};
use crate::lang::rust::syntax::{items, patterns};
use crate::lang::rust::tokens::is_capitalised;
use crate::lang::rust::tokens::landmarks::Landmark;
use crate::traits::{Inspect, Remark, Renaming};

pub(super) fn find(project: &mut dyn Inspect, renaming: &Renaming) -> Option<Remark> {
    let imports =
        renaming.references.iter().flat_map(Reference::aliases).filter(|it| it.is_alias() && it.name() == renaming.old);
    for own in renaming.definitions.iter().cloned().chain(imports) {
        let other = beside(project, &own, &renaming.new).or_else(|| in_other_impl(project, &own, &renaming.new));
        if let Some(other) = other {
            return Some(renaming.collision(&other));
        }
    }
    captured_variable(project, renaming)
}

/// Whatever holds the names that the one at `token` must differ from.
fn table(token: Node<'_>) -> Option<Node<'_>> {
    let is_list =
        |it: &Node<'_>| matches!(it.kind(), "field_declaration_list" | "enum_variant_list" | "token_tree_pattern");
    patterns::binder(token)
        .or_else(|| patterns::generic_owner(token)?.field("type_parameters"))
        .or_else(|| token.ancestors().take(2).find(is_list))
        .or_else(|| items::container(token).filter(|_| token.kind() != "label"))
}

/// A definition of `name` in the same table and namespace as `own`.
fn beside(project: &mut dyn Inspect, own: &Definition, name: &str) -> Option<Definition> {
    let others = project.definitions_in(&[own.file()], name);
    let tree = (!others.is_empty() && project.stands(own)).then(|| project.tree(own.file()))??;
    let table_of = |it: &Definition| table(tree.node_at(it.span().start)).map(Node::index);
    let mut kinds = |it: &Definition| match it.is_alias() {
        true => project
            .probe(it, &[])
            .iter()
            .map(|found| found.kind().to_owned())
            .chain(it.aliased().flat_map(|by| project.resolve(&by).definitions).map(|found| found.kind().to_owned()))
            .collect(),
        false => vec![it.kind().to_owned()],
    };
    let own_kinds: Vec<String> = kinds(own);
    let clash = |a: &String, b: &String| {
        a == b && a != "macro" || [Space::Value, Space::Type].iter().any(|it| it.holds(a) && it.holds(b))
    };
    others.into_iter().find(|other| {
        table_of(own).is_some()
            && table_of(other) == table_of(own)
            && kinds(other).iter().any(|theirs| own_kinds.iter().any(|it| clash(it, theirs)))
    })
}

/// A member of that name in another inherent `impl` of a type of the same name.
fn in_other_impl(project: &mut dyn Inspect, own: &Definition, name: &str) -> Option<Definition> {
    let is_member = |it: &Definition| Declared::of(it).owner == Owner::Type && it.kind() != "field";
    let owner_of = |it: &Definition| it.label().rsplit("::").nth(1).map(String::from);
    let owner = owner_of(own).filter(|_| is_member(own))?;
    let files = [&*project.link(own.file(), &Landmark::Member(&owner, name).to_string()), &[own.file()]].concat();
    let own_type = implemented_type(project, own);
    let mut others = project
        .definitions_in(&files, name)
        .into_iter()
        .filter(|it| is_member(it) && owner_of(it).as_ref() == Some(&owner));
    others.find(|other| implemented_type(project, other).iter().any(|it| own_type.contains(it)))
}

/// The type that has `member` as a variant or in an `impl`.
fn implemented_type(project: &mut dyn Inspect, member: &Definition) -> Vec<crate::graph::Identity> {
    let tree = project.tree(member.file());
    let owner = tree.as_ref().and_then(|tree| {
        tree.node_at(member.span().start).ancestors().find(|it| matches!(it.kind(), "impl_item" | "enum_item"))
    });
    let token = owner.and_then(|it| items::type_token(it.field("type").or(it.field("name"))?));
    token.map_or(Vec::new(), |it| {
        project.meaning(member.file(), it.span().start).iter().map(|it| it.identity()).collect()
    })
}

/// A pattern that cannot fail is taken to bind a name in lower case, until a constant has that name.
fn captured_variable(project: &mut dyn Inspect, renaming: &Renaming) -> Option<Remark> {
    let is_constant =
        |it: &Definition| matches!(it.kind(), "constant" | "static") && Declared::of(it).owner == Owner::None;
    (renaming.definitions.iter().any(is_constant) && !is_capitalised(&renaming.new)).then_some(())?;
    let mut files: Vec<_> = renaming.tokens.iter().map(|token| token.file()).collect();
    files.dedup();
    let variable = project
        .definitions_in(&files, &renaming.new)
        .into_iter()
        .find(|it| matches!(it.kind(), "variable" | "parameter"))?;
    Some(Remark::at(&variable, format!("with `{}`, this pattern could mean the constant", renaming.new)))
}
