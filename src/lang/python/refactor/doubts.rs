//! What may rely on a name though no reference is known to: untyped code, strings, protocols and pytest.

use super::{computed, overrides, strings};
use crate::graph::{Definition, Role, references_at};
use crate::lang::python::syntax::nodes::{self, is_decorated};
use crate::lang::python::syntax::notes::{Home, Usage};
use crate::source::word_offsets;
use crate::traits::{Doubt, Gap, Inspect, Remark, Renaming};

/// The members that some class inherits beside a renamed one, so that one hides the other there.
pub(super) fn inherited_beside(project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Definition> {
    let Some(first) = renaming.definitions.iter().find(|it| Home::of(it).is_class()) else { return Vec::new() };
    let is_member = |it: &Definition| renaming.renames(it);
    let has_bases =
        |text: &str| text.split("class ").skip(1).any(|it| it.split(':').next().is_some_and(|head| head.contains(',')));
    let mut found = Vec::new();
    for &file in project.files_like(first.file()).iter() {
        if project.source(file).is_some_and(|it| has_bases(it.text())) {
            found.extend(
                project
                    .ties((file, crate::source::Span::ALL), &renaming.old, &renaming.bearers)
                    .into_iter()
                    .filter(|it| it.members.iter().any(is_member))
                    .flat_map(|it| it.members),
            );
        }
    }
    found
}

pub(super) fn all(project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Doubt> {
    let (first, old) = (&renaming.definitions[0], renaming.old.as_str());
    let home = Home::of(first);
    let mut doubts: Vec<Doubt> = renaming.definitions.iter().filter_map(|it| by_convention(project, it)).collect();
    if matches!(home, Home::Local(_)) {
        return doubts;
    }
    let mut files = project.files_like(first.file()).to_vec();
    files.retain(|&file| project.source(file).is_some_and(|it| word_offsets(it.text(), old).next().is_some()));
    let namesakes: Vec<Definition> =
        project.definitions_in(&files, old).into_iter().filter(|it| !renaming.renames(it) && !it.is_alias()).collect();
    let is_passed_module = home == Home::Module && !renaming.fuzzy.is_empty() && is_holder_passed(project, first);
    for token in &renaming.fuzzy {
        let is_likely = references_at(token, token.span().start).any(|it| match (Usage::of(&it), home) {
            (Usage::Member(""), Home::Module) => {
                is_passed_module || !namesakes.iter().any(|it| Home::of(it).is_class()) && first.kind() != "module"
            }
            _ => true,
        });
        if is_likely {
            doubts.push(Doubt {
                remark: Remark::at(token, format!("`{old}` is likely to mean it here")),
                is_checked: true,
            });
        }
    }
    let others: Vec<_> = namesakes.iter().filter(|it| home.is_class() && Home::of(it).is_class()).collect();
    let has_protocol = !others.is_empty() && renaming.definitions.iter().any(|it| is_in_protocol(project, it));
    for other in others {
        if has_protocol || is_in_protocol(project, other) {
            doubts.push(Doubt {
                remark: Remark::at(other, format!("a protocol may tie this `{old}` to it")),
                is_checked: true,
            });
        }
    }
    if matches!(home, Home::Keyword(..)) {
        let mut keywords = project.references_in(&files, old);
        keywords.retain(|it| matches!(Usage::of(it), Usage::Keyword(_)) && project.gap(it) == Some(Gap::Unknown));
        if !keywords.is_empty() && renaming.definitions.iter().any(|it| is_holder_passed(project, it)) {
            let remark = |it| Remark::at(it, format!("its function is passed around, so `{old}` may mean it here"));
            doubts.extend(keywords.iter().map(|it| Doubt { remark: remark(it), is_checked: true }));
        }
    }
    doubts.extend(overrides::doubts(project, renaming));
    doubts.extend(strings::doubts(project, renaming, &files));
    doubts.extend(computed::doubts(project, renaming));
    doubts
}

/// Whether the function of a parameter, or else the module of a name, is used as a value. It can then go by any name.
fn is_holder_passed(project: &mut dyn Inspect, definition: &Definition) -> bool {
    let holder = match Home::of(definition) {
        Home::Keyword(_, function) => definition.holders().filter(|it| it.name() == function).last(),
        _ => Definition::all(definition.graph_id, &definition.graph).find(|it| it.span().is_empty()),
    };
    let uses = holder.map(|it| project.uses(&it)).unwrap_or_default();
    uses.iter().filter(|it| it.role() == Role::Direct).any(|it| {
        let source = project.source(it.file());
        source.is_some_and(|source| !source.text()[it.span().end as usize..].trim_start().starts_with(['(', '.']))
    })
}

fn is_in_protocol(project: &mut dyn Inspect, member: &Definition) -> bool {
    let tree = project.tree(member.file());
    let class = tree
        .as_ref()
        .and_then(|tree| tree.node_at(member.span().start).ancestors().find(|it| it.kind() == "class_definition"));
    class.is_some_and(nodes::is_protocol)
}

/// Whether a tool finds `definition` by its name.
fn by_convention(project: &mut dyn Inspect, definition: &Definition) -> Option<Doubt> {
    let tree = project.tree(definition.file()).filter(|_| !definition.span().is_empty())?;
    let function = tree.node_at(definition.span().start).ancestors().find(|it| it.kind() == "function_definition")?;
    let is_fixture = is_decorated(function, "fixture");
    let message = match definition.kind() {
        "function" | "method" if is_fixture => "pytest gives this fixture to the parameters of its name",
        "parameter"
            if matches!(Home::of(definition), Home::Keyword(..))
                && (is_fixture || nodes::name_of(function).starts_with("test")) =>
        {
            "pytest fills this parameter by its name"
        }
        _ => return None,
    };
    Some(Doubt { remark: Remark::at(definition, message), is_checked: true })
}
