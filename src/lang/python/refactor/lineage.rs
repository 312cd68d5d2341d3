//! A class and then all that it extends, each known by the token of its name.

use rustc_hash::FxHashSet;

use crate::graph::{Definition, Identity, Node};
use crate::lang::python::syntax::nodes;
use crate::source::FileId;
use crate::traits::Inspect;

pub(super) fn of(project: &mut dyn Inspect, class: Identity) -> Vec<Identity> {
    beyond(project, class, &mut FxHashSet::default())
}

/// The same, leaving out what is `seen` already, to which it is added.
pub(super) fn beyond(project: &mut dyn Inspect, class: Identity, seen: &mut FxHashSet<Identity>) -> Vec<Identity> {
    let (mut found, mut done) = (Vec::from_iter(seen.insert(class).then_some(class)), 0);
    while let Some(&class) = found.get(done) {
        done += 1;
        let names = |it: Node<'_>| nodes::bases(it).filter_map(nodes::base_name).map(|it| it.span().start).collect();
        for offset in read::<Vec<u32>>(project, class, names).unwrap_or_default() {
            let bases = project.meaning(class.0, offset).into_iter().filter(|it| it.kind() == "class");
            found.extend(bases.map(|it| it.identity()).filter(|&it| seen.insert(it)));
        }
    }
    found
}

/// That of the innermost class around `node`.
pub(super) fn around(project: &mut dyn Inspect, file: FileId, node: Node<'_>) -> Vec<Identity> {
    class_around(file, node).map(|class| of(project, class)).unwrap_or_default()
}

pub(super) fn of_member(project: &mut dyn Inspect, member: &Definition) -> Vec<Identity> {
    class_of(project, member).map(|class| of(project, class)).unwrap_or_default()
}

pub(super) fn class_of(project: &mut dyn Inspect, member: &Definition) -> Option<Identity> {
    let tree = project.tree(member.file())?;
    let token = tree.node_at(member.span().start);
    class_around(member.file(), token.parent().filter(|it| it.kind() == "class_definition").unwrap_or(token))
}

fn class_around(file: FileId, node: Node<'_>) -> Option<Identity> {
    Some((file, node.ancestors().find(|it| it.kind() == "class_definition")?.field("name")?.span()))
}

/// Whether the class of one lineage is in the other.
pub(super) fn are_related(a: &[Identity], b: &[Identity]) -> bool {
    a.first().is_some_and(|it| b.contains(it)) || b.first().is_some_and(|it| a.contains(it))
}

/// What `work` makes of the definition of `class`.
pub(super) fn read<T>(project: &mut dyn Inspect, (file, name): Identity, work: impl Fn(Node<'_>) -> T) -> Option<T> {
    project.tree(file)?.node_at(name.start).parent().map(work)
}
