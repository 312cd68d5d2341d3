//! Uses of a member that resolution cannot see, since types are structural.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::is_member;
use crate::graph::{Definition, Identity, Node, Reach};
use crate::lang::typescript::syntax::members::QUOTED;
use crate::lang::typescript::syntax::nodes;
use crate::source::{FileId, Span, word_offsets};
use crate::toolkit::words::is_among;
use crate::traits::{Bearers, Doubt, Inspect, PREPARED_FILES, Remark, Renaming};

/// Reading the dependencies takes about as long as typing this many files.
const FEW_FILES: usize = 6;

/// The first of `family` that another can stand in for by its shape.
fn structural(family: &[Definition]) -> Option<&Definition> {
    family.iter().find(|one| is_member(one) && !one.name().starts_with('#'))
}

/// Where the name is unique, most of the code that bears the member need not even be found.
pub(super) fn bearers(project: &mut dyn Inspect, renaming: &Renaming) -> Bearers {
    let family = &renaming.definitions;
    let Some(first) = structural(family) else { return Bearers::default() };
    if let Some(few) = project.bearers(family, FEW_FILES) {
        return few;
    }
    let is_unique =
        namesakes(project, renaming, first).is_empty() && !project.dependencies_mention(first.file(), first.name());
    if is_unique && stray_strings(project, first).is_empty() {
        let parts = homes(renaming).into_iter().map(|file| (file, Span::ALL)).collect();
        return Bearers { parts, is_global: true, is_unique };
    }
    Bearers { is_unique, ..project.bearers(family, usize::MAX).unwrap_or_default() }
}

/// The project's other members of the name. An export is a member of its module.
fn namesakes(project: &mut dyn Inspect, renaming: &Renaming, member: &Definition) -> Vec<Definition> {
    let files = project.files_like(member.file());
    let mut others = project.definitions_in(&files, member.name());
    others.retain(|one| (is_member(one) || one.reach() == Reach::Project) && !renaming.renames(one));
    others
}

/// The project's strings that hold just the name, and are not known to mean a member.
fn stray_strings(project: &mut dyn Inspect, member: &Definition) -> Vec<(FileId, u32)> {
    let (name, mut places) = (member.name(), Vec::new());
    for &file in project.files_like(member.file()).iter() {
        let Some(source) = project.source(file) else { continue };
        let text = source.text();
        let is_quoted =
            |at: &usize| text[..*at].ends_with(['"', '\'']) && text[at + name.len()..].starts_with(['"', '\'']);
        let mut references = None;
        for offset in word_offsets(text, name).filter(is_quoted).map(|at| at as u32) {
            let references = references.get_or_insert_with(|| project.references_in(&[file], name));
            let here = references.iter().find(|it| it.span().start == offset);
            let is_name = match here.filter(|it| it.info() == QUOTED) {
                Some(string) => project.gap(string).is_some() || !project.resolve(string).definitions.is_empty(),
                None => project.graph(file).is_some_and(|graph| graph.has_token_at(offset)),
            };
            if !is_name && project.tree(file).is_some_and(|tree| tree.node_at(offset).kind() == "string_fragment") {
                places.push((file, offset));
            }
        }
    }
    places
}

/// The files of the definitions and of the undecided tokens, among which is any untyped pattern.
fn homes(renaming: &Renaming) -> BTreeSet<FileId> {
    renaming.definitions.iter().map(|it| it.file()).chain(renaming.fuzzy.iter().map(|it| it.file())).collect()
}

/// The other members that the code passes for one of those renamed, or the reverse.
pub(super) fn stand_ins(project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Definition> {
    let family = &renaming.definitions;
    let Some(first) = structural(family).filter(|_| !renaming.bearers.is_unique) else { return Vec::new() };
    let (others, mut groups) = (namesakes(project, renaming, first), Vec::new());
    // The compiler takes two enums of one name for each other, as long as their members agree.
    let twins =
        others.iter().filter(|one| one.kind() == "enum_member" && family.iter().any(|own| own.label() == one.label()));
    groups.extend(twins.map(|twin| vec![first.clone(), twin.clone()]));
    let by_file: Vec<_> = renaming.bearers.parts.chunk_by(|a, b| a.0 == b.0).collect();
    for batch in by_file.chunks(PREPARED_FILES) {
        project.prepare_types(&batch.iter().map(|parts| parts[0].0).collect::<Vec<_>>());
        for &part in batch.iter().copied().flatten() {
            groups.extend(project.ties(part, &renaming.old, &renaming.bearers).into_iter().map(|tie| tie.members));
        }
    }
    joined_by(groups, renaming)
}

/// The other members that `groups` link with those renamed, at any remove.
fn joined_by(
    mut groups: Vec<Vec<Definition>>,
    Renaming { definitions: family, identities, .. }: &Renaming,
) -> Vec<Definition> {
    let mut holders: FxHashMap<Identity, Vec<usize>> = FxHashMap::default();
    for (at, group) in groups.iter().enumerate() {
        group.iter().for_each(|member| holders.entry(member.identity()).or_default().push(at));
    }
    let mut inside = identities.clone();
    let (mut all, mut next) = (family.to_vec(), 0);
    while let Some(member) = all.get(next) {
        for at in holders.remove(&member.identity()).unwrap_or_default() {
            all.extend(groups[at].drain(..).filter(|member| inside.insert(member.identity())));
        }
        next += 1;
    }
    all.split_off(family.len())
}

/// A use such as `(provider || Date).now()`, whose other meaning cannot be renamed.
pub(super) fn shared_with_global(project: &mut dyn Inspect, renaming: &Renaming) -> Option<Remark> {
    renaming.references.iter().filter(|_| is_member(&renaming.definitions[0])).find_map(|reference| {
        let file = reference.file();
        let is_after_bracket =
            project.source(file)?.text()[..reference.span().start as usize].trim_end_matches(['.', '?']).ends_with(')');
        let tree = is_after_bracket.then(|| project.tree(file))??;
        let receiver = nodes::bare(tree.node_at(reference.span().start).parent()?.field("object")?);
        let mut choices = nodes::operands(receiver).skip(usize::from(receiver.kind() == "ternary_expression"));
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
pub(super) fn doubts(project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Doubt> {
    let Some(first) = structural(&renaming.definitions) else { return Vec::new() };
    let (files, old) = (project.files_like(first.file()), &renaming.old);
    let mut others = project.definitions_in(&files, old);
    others.retain(|other| is_member(other) && !renaming.renames(other));
    let compared = renaming.definitions.iter().filter(|_| !others.is_empty());
    let shapes: BTreeSet<Vec<String>> = compared.filter_map(|member| shape(project, member)).collect();
    let (mut doubts, mut viewers) = (Vec::new(), None);
    let mut sees_any = |project: &mut dyn Inspect, file: FileId| {
        let homes = || renaming.definitions.iter().map(|it| it.file()).collect::<Vec<_>>();
        viewers.get_or_insert_with(|| FxHashSet::from_iter(project.viewers(&homes()))).contains(&file)
    };
    for other in &others {
        let is_within = |part: &[String], whole: &[String]| part.iter().all(|name| whole.contains(name));
        let is_expected_elsewhere = project
            .meaning(other.file(), other.span().start)
            .iter()
            .any(|meant| is_member(meant) && meant.identity() != other.identity());
        let own = shape(project, other).filter(|_| !is_expected_elsewhere);
        if own.is_some_and(|own| shapes.iter().any(|shape| is_within(&own, shape) || is_within(shape, &own))) {
            let remark = Remark::at(other, format!("this `{old}` may stand in for it by its shape"));
            doubts.push(Doubt { remark, is_checked: false });
        }
    }
    let mut holders = BTreeSet::new();
    for (file, offset) in stray_strings(project, first) {
        holders.insert(file);
        let remark = Remark { file, offset, message: format!("this string may be the key `{old}`") };
        doubts.extend(sees_any(project, file).then_some(Doubt { remark, is_checked: false }));
    }
    let homes = homes(renaming);
    // Such a string may be the value of a type or a constant that is used as the key, in any file that sees both.
    let exposed = FxHashSet::from_iter(project.viewers(&Vec::from_iter(holders)));
    for &part @ (file, _) in &renaming.bearers.parts {
        let is_exposed = exposed.contains(&file);
        let mut ties =
            if is_exposed { project.computed_keys(part, &renaming.old, &renaming.bearers) } else { Vec::new() };
        ties.extend(
            (homes.contains(&file) || is_exposed)
                .then(|| project.ties(part, &renaming.old, &renaming.bearers))
                .into_iter()
                .flatten(),
        );
        let pins =
            ties.iter().filter(|tie| tie.members.iter().any(|it| renaming.renames(it))).filter_map(|tie| tie.pinned_at);
        let message = format!("here `{old}` is also the value of a string type, or the key of an untyped parameter");
        doubts.extend(
            pins.map(|offset| Doubt { remark: Remark { file, offset, message: message.clone() }, is_checked: true }),
        );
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
    let names = nodes::operands(body).filter_map(|part| match part.kind() {
        "shorthand_property_identifier" => Some(part.text()),
        _ => nodes::key(part.field("name").or(part.field("key"))?),
    });
    let names: BTreeSet<&str> = names.filter(|name| *name != "constructor").chain([member.name()]).collect();
    Some(names.into_iter().map(String::from).collect())
}
