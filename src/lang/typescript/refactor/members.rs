//! Uses of a member that resolution cannot see, since types are structural and only partly inferred.

use std::collections::BTreeSet;

use super::is_member;
use crate::graph::{Definition, Node, Token};
use crate::lang::refactor::{Inspect, Remark, Renaming, is_among};
use crate::lang::typescript::{names, syntax};
use crate::source::{FileId, word_offsets};

/// On a receiver that leads to no project type, these most likely belong to the standard library.
const STANDARD: &str = "abort add all apply assign at bind body call catch cause clear close concat create data delete done \
    entries error every exec fill filter finally find findIndex flags flat flatMap forEach from get has includes indexOf \
    join json keys length log map match max message min name next now parse pop push reduce reject replace resolve return \
    reverse send set shift size slice some sort source splice split stack startsWith status stringify target test text \
    then throw toJSON toString trim type unshift url value valueOf values warn write";

/// A fuzzy use that the compiler does resolve, so that leaving it may break the build.
pub(super) fn unknown_receiver(project: &mut dyn Inspect, renaming: &Renaming) -> Option<Remark> {
    let mut fuzzy = renaming.fuzzy.iter().filter(|_| !is_among(&renaming.old, STANDARD));
    let token = fuzzy.find(|token| {
        !syntax::is_javascript(&project.path(token.file())) && is_untyped(project, token) != Some(true)
    })?;
    Some(Remark::at(
        token,
        format!(
            "the search is incomplete: the type that has this `{}` cannot be inferred without an annotation",
            renaming.old
        ),
    ))
}

/// Whether the receiver is `any` to the compiler too, or has a type that is not the project's.
fn is_untyped(project: &mut dyn Inspect, member: &Token) -> Option<bool> {
    let mut tree = project.tree(member.file())?;
    let mut place = tree
        .node_at(member.span().start)
        .ancestors()
        .find_map(|above| above.field("object").or(above.field("value")))?
        .index();
    // Follows a few variables back to where their value comes from.
    for _ in 0..8 {
        let mut node = tree.node(place);
        while let Some(inner) = match node.kind() {
            "as_expression" | "type_assertion"
                if syntax::operands(node).any(|part| part.text().trim_matches(['<', '>']) == "any") =>
            {
                return Some(true);
            }
            "member_expression" if is_declared_foreign(project, member, node) => return Some(true),
            "member_expression" | "subscript_expression" => node.field("object"),
            "call_expression" if node.field("function")?.text() == "JSON.parse" => return Some(true),
            "call_expression" => node.field("function"),
            "new_expression" => node.field("constructor"),
            "parenthesized_expression" | "non_null_expression" | "await_expression" => syntax::operand(node),
            _ => None,
        } {
            node = inner;
        }
        let Some(variable) = project.meaning(member.file(), node.span().start).pop() else {
            // A global, or something from a package that is not installed.
            return Some(node.kind() == "identifier");
        };
        if variable.is_alias() || variable.file() != member.file() {
            return Some(variable.is_alias());
        }
        tree = project.tree(variable.file())?;
        let declaration = names::binder(tree.node_at(variable.span().start))?;
        match (declaration.field("type"), declaration.field("value")) {
            (Some(written), _) => return Some(is_foreign(project, member.file(), written)),
            (None, Some(value)) => place = value.index(),
            (None, None) => {
                return Some(
                    declaration
                        .ancestors()
                        .find(|above| syntax::is_function(*above))
                        .is_none_or(|it| !syntax::takes_context(it)),
                );
            }
        }
    }
    None
}

fn is_declared_foreign(project: &mut dyn Inspect, near: &Token, access: Node<'_>) -> bool {
    let name = access.field("property");
    name.map(|name| project.meaning(near.file(), name.span().start)).unwrap_or_default().iter().any(|member| {
        let tree = project.tree(member.file());
        let written = tree.as_ref().and_then(|tree| tree.node_at(member.span().start).parent()?.field("type"));
        written.is_some_and(|written| is_foreign(project, member.file(), written))
    })
}

/// Whether an annotation holds `any`, or nothing that the project declares.
fn is_foreign(project: &mut dyn Inspect, file: FileId, written: Node<'_>) -> bool {
    word_offsets(written.text(), "any").next().is_some()
        || written.descendants().filter(|node| node.kind().ends_with("identifier")).all(|name| {
            let meant = project.meaning(file, name.span().start);
            meant.iter().all(|one| one.is_alias() || !project.in_project(one.file()))
        })
}

/// A use such as `(provider || Date).now()`, whose other meaning cannot be renamed.
pub(super) fn shared_with_global(project: &mut dyn Inspect, renaming: &Renaming) -> Option<Remark> {
    renaming.references.iter().filter(|_| is_member(&renaming.definitions[0])).find_map(|reference| {
        let file = reference.file();
        let is_after_bracket =
            project.source(file)?.text()[..reference.span().start as usize].trim_end_matches(['.', '?']).ends_with(')');
        let tree = is_after_bracket.then(|| project.tree(file))??;
        let receiver = syntax::bare(tree.node_at(reference.span().start).parent()?.field("object")?);
        let mut choices = syntax::operands(receiver).skip(usize::from(receiver.kind() == "ternary_expression"));
        let is_global =
            |name: &Node<'_>| name.kind() == "identifier" && project.meaning(file, name.span().start).is_empty();
        let global =
            choices.find(is_global).filter(|_| is_among(receiver.kind(), "binary_expression ternary_expression"))?;
        Some(Remark::at(
            reference,
            format!("this one `{}` may also mean that of the global `{}`", renaming.old, global.text()),
        ))
    })
}

/// Members of the same name in bodies of a like shape, and strings that may be keys.
pub(super) fn doubts(project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Remark> {
    let Some(first) = renaming.definitions.iter().find(|one| is_member(one) && !one.name().starts_with('#')) else {
        return Vec::new();
    };
    let (files, old) = (project.files_like(first.file()), &renaming.old);
    let shapes: Vec<Vec<String>> = renaming.definitions.iter().filter_map(|member| shape(project, member)).collect();
    let mut doubts = Vec::new();
    for other in project.definitions_in(&files, old).iter().filter(|other| is_member(other) && !renaming.renames(other))
    {
        let is_within = |part: &[String], whole: &[String]| part.iter().all(|name| whole.contains(name));
        let is_expected_elsewhere = project
            .meaning(other.file(), other.span().start)
            .iter()
            .any(|meant| is_member(meant) && meant.identity() != other.identity());
        let own = shape(project, other).filter(|_| !is_expected_elsewhere);
        if own.is_some_and(|own| shapes.iter().any(|shape| is_within(&own, shape) || is_within(shape, &own))) {
            doubts
                .push(Remark::at(other, format!("this `{old}` may stand in for it by its shape, and is not renamed")));
        }
    }
    for &file in files.iter() {
        let Some(source) = project.source(file) else { continue };
        let text = source.text();
        let is_quoted =
            |at: &usize| text[..*at].ends_with(['"', '\'']) && text[at + old.len()..].starts_with(['"', '\'']);
        for offset in word_offsets(text, old).filter(is_quoted).map(|at| at as u32) {
            let is_name = project.graph(file).is_some_and(|graph| graph.has_token_at(offset));
            if !is_name && project.tree(file).is_some_and(|tree| tree.node_at(offset).kind() == "string_fragment") {
                doubts.push(Remark {
                    file,
                    offset,
                    message: format!("this string may be the key `{old}`, and is not renamed"),
                });
            }
        }
    }
    doubts
}

/// The names of the members that are declared beside `member`.
pub(super) fn shape(project: &mut dyn Inspect, member: &Definition) -> Option<Vec<String>> {
    let tree = project.tree(member.file())?;
    let body = tree
        .node_at(member.span().start)
        .ancestors()
        .find(|above| is_among(above.kind(), "class_body interface_body object_type object"))?;
    let names = syntax::operands(body).filter_map(|part| match part.kind() {
        "shorthand_property_identifier" => Some(part.text()),
        _ => syntax::key(part.field("name").or(part.field("key"))?),
    });
    let names: BTreeSet<&str> = names.filter(|name| *name != "constructor").chain([member.name()]).collect();
    Some(names.into_iter().map(String::from).collect())
}
