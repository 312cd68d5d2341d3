//! Two declarations of one name in a scope, in a body, or among a module's exports.

use super::{RESERVED, is_member};
use crate::graph::{Definition, Node, Reach, Tree};
use crate::lang::typescript::syntax::scopes::Scopes;
use crate::lang::typescript::syntax::{declarations, nodes, visibility};
use crate::toolkit::words::is_among;
use crate::traits::{Inspect, Remark, Renaming};

pub(super) fn find(project: &mut dyn Inspect, renaming: &Renaming) -> Option<Remark> {
    let imports = renaming.references.iter().flat_map(|reference| reference.aliases());
    let mut renamed: Vec<Definition> =
        imports.filter(|alias| alias.is_alias() && alias.name() == renaming.old).collect();
    renamed.extend_from_slice(&renaming.definitions);
    for definition in &renamed {
        let others = project.definitions_in(&[definition.file()], &renaming.new);
        let is_reserved = is_among(&renaming.new, RESERVED);
        let Some(tree) = (is_reserved || !others.is_empty()).then(|| project.tree(definition.file())).flatten() else {
            continue;
        };
        if is_reserved && declarations::binder(tree.node_at(definition.span().start)).is_some() {
            return Some(Remark::at(definition, format!("this is a variable too, and `{}` is reserved", renaming.new)));
        }
        if let Some(other) = others.iter().find(|other| clash(&tree, definition, other) == Some(true)) {
            return Some(renaming.collision(other));
        }
    }
    let is_shared = |definition: &&Definition| definition.reach() == Reach::Project && !is_member(definition);
    let files = project.files_like(renamed.iter().find(is_shared)?.file());
    let others = project.definitions_in(&files, &renaming.new);
    let others: Vec<&Definition> = others.iter().filter(is_shared).collect();
    others.first()?;
    if renamed.iter().any(|definition| is_global(project, definition))
        && let Some(other) = others.iter().find(|other| is_global(project, other))
    {
        return Some(renaming.collision(other));
    }
    let meant: Vec<Definition> = renamed.iter().flat_map(|one| project.meaning(one.file(), one.span().start)).collect();
    files.iter().find_map(|&file| {
        let mut exported =
            |name: &str| ["", ":"].map(|meaning| project.probe_root(file, &["<file>", &format!("{meaning}{name}")]));
        let (olds, news) = (exported(&renaming.old), exported(&renaming.new));
        let is_renamed = |found: &Definition| meant.iter().any(|one| one.identity() == found.identity());
        let other =
            olds.iter().zip(&news).find(|(olds, news)| olds.iter().any(is_renamed) && !news.is_empty())?.1.first()?;
        Some(Remark::at(other, format!("{} exports this as `{}` already", project.path(file), renaming.new)))
    })
}

fn is_global(project: &mut dyn Inspect, definition: &Definition) -> bool {
    let (path, tree) = (project.path(definition.file()), project.tree(definition.file()));
    tree.is_some_and(|tree| {
        Scopes::of(&tree)
            .is_some_and(|scopes| visibility::is_global(scopes, tree.node_at(definition.span().start), &path))
    })
}

fn clash(tree: &Tree, a: &Definition, b: &Definition) -> Option<bool> {
    let [one, other] = [a, b].map(|definition| tree.node_at(definition.span().start));
    if is_member(a) && is_member(b) && body(one) == body(other) {
        return Some(true);
    }
    let is_lexical = |definition: &Definition, name| {
        definition.kind() != "export" && (!is_member(definition) || declarations::binder(name).is_some())
    };
    let is_type = |definition: &Definition| is_among(definition.kind(), "interface type type_parameter");
    let is_value = |definition: &Definition| is_among(definition.kind(), "variable function parameter property");
    if !is_lexical(a, one) || !is_lexical(b, other) || is_type(a) && is_value(b) || is_value(a) && is_type(b) {
        return Some(false);
    }
    let scopes = Scopes::of(tree)?;
    let (first, second) = (home(scopes, one)?, home(scopes, other)?);
    // A `var` is declared in each block on its way up.
    let passes =
        |name: Node<'_>, own, block| name.ancestors().take_while(|above| *above != own).any(|above| above == block);
    let is_var = |name| declarations::binder(name).is_some_and(declarations::is_var);
    Some(first == second || is_var(one) && passes(one, first, second) || is_var(other) && passes(other, second, first))
}

/// The body that holds a member, and whether the member is static.
fn body(name: Node<'_>) -> Option<(Node<'_>, bool)> {
    let is_body = |node: &Node<'_>| is_among(node.kind(), "class_body interface_body object_type object enum_body");
    let member = name.ancestors().take_while(|above| !is_body(above)).last();
    Some((name.ancestors().find(is_body)?, member.is_some_and(nodes::is_static)))
}

/// The parameters of a function or a `catch` share a scope with the top of its body.
fn home<'a>(scopes: &Scopes, name: Node<'a>) -> Option<Node<'a>> {
    let scope = scopes.home(name, declarations::binder(name).or(name.parent())?)?;
    let holder = scope.parent().filter(|above| nodes::is_function(*above) || above.kind() == "catch_clause");
    Some(holder.filter(|_| scope.kind() == "statement_block").unwrap_or(scope))
}
