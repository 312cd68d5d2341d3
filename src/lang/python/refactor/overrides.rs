//! Members that may override one of a base class which the evaluator knows only in part, or not at all.

use rustc_hash::FxHashSet;

use super::lineage;
use crate::graph::{Definition, Identity, Node, Role};
use crate::lang::python::syntax::nodes;
use crate::lang::python::syntax::notes::Home;
use crate::toolkit::words::is_among;
use crate::traits::{Doubt, Inspect, Remark, Renaming};

/// What the built-in classes that are commonly extended have.
const BUILT_IN: &str = "add add_note append args clear copy count decode difference discard encode extend format fromkeys get \
    index insert intersection items join keys mro pop popitem remove replace reverse setdefault sort split strip union \
    update values with_traceback";

/// Bases that call no member by a name of its own.
const PLAIN: &str = "object ABC Generic Protocol NamedTuple TypedDict";

pub(super) fn doubts(project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Doubt> {
    let is_used = renaming.references.iter().any(|it| it.role() == Role::Direct);
    let members = renaming.definitions.iter().filter(|it| Home::of(it).is_class() && !it.name().starts_with("__"));
    // A base that several of them share is told of once.
    let mut seen = FxHashSet::default();
    members.filter_map(|member| doubt(project, member, is_used, &mut seen)).collect()
}

fn doubt(
    project: &mut dyn Inspect,
    member: &Definition,
    is_used: bool,
    seen: &mut FxHashSet<Identity>,
) -> Option<Doubt> {
    let (name, mut found) = (member.name(), None);
    let doubt = |message: String, is_checked| Some(Doubt { remark: Remark::at(member, message), is_checked });
    let own = lineage::class_of(project, member)?;
    for class in lineage::beyond(project, own, seen) {
        if !project.in_project(class.0) {
            let namesakes = project.definitions_in(&[class.0], name);
            if namesakes.iter().any(|it| Home::of(it).is_class() && it.holders().any(|it| it.identity() == class)) {
                return doubt(format!("`{name}` overrides a member of a class in {}", project.path(class.0)), true);
            }
            continue;
        }
        let named = |it: Node<'_>| (it.span().start, it.text().to_owned());
        let bases = |it: Node<'_>| nodes::bases(it).filter_map(nodes::base_name).map(named).collect::<Vec<_>>();
        for (offset, base) in lineage::read(project, class, bases).unwrap_or_default() {
            let meant = project.meaning(class.0, offset);
            let is_built_in = meant.is_empty() && (base.starts_with(char::is_lowercase) || is_exception(&base));
            if is_among(&base, PLAIN) || meant.iter().any(|it| it.kind() == "class") {
                continue;
            } else if is_built_in && is_among(name, BUILT_IN) {
                return doubt(format!("`{name}` may override a member of the built-in `{base}`"), true);
            } else if !is_built_in {
                // What the project never uses is there for the base.
                found = doubt(format!("another `{name}` may be in the base `{base}`, which cannot be read"), !is_used);
            }
        }
    }
    found
}

fn is_exception(name: &str) -> bool {
    ["Error", "Exception", "Warning"].iter().any(|end| name.ends_with(end))
}
