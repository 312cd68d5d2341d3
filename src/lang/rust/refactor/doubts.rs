//! What has a name that others rely on: the linker, a derive, a document.

use crate::graph::{Definition, Node};
use crate::lang::rust::lookup::scope;
use crate::lang::rust::syntax::nodes::{self, derives, has_attribute};
use crate::lang::rust::syntax::notes::{Declared, Owner, Visibility};
use crate::lang::rust::tokens::attributes::is_standard_derive;
use crate::lang::rust::tokens::string_content;
use crate::source::{Source, word_offsets};
use crate::toolkit::paths::{join_path, parent_path};
use crate::traits::{Doubt, Inspect, Remark, Renaming};

/// Why `definition` cannot have another name, if it cannot.
pub(super) fn fixed_name(project: &mut dyn Inspect, definition: &Definition) -> Option<String> {
    let name = definition.name();
    if Declared::of(definition).owner == Owner::Implementation
        && definition.implemented().all(|it| project.resolve(&it).definitions.is_empty())
    {
        return Some(format!("`{name}` is a member of a trait that is not the project's"));
    }
    let is_main =
        definition.label() == "main" && definition.kind() == "function" && scope::is_root(project, definition.file());
    is_main.then(|| "a program starts at `main`".into())
}

pub(super) fn all(project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    for definition in
        renaming.definitions.iter().filter(|it| !it.is_alias() && it.reach() != crate::graph::Reach::Local)
    {
        let Some(tree) = project.tree(definition.file()) else { continue };
        let Some(item) = tree.node_at(definition.span().start).parent() else { continue };
        let mut doubt = |offset: u32, message: String, is_checked: bool| {
            doubts.push(Doubt { remark: Remark { file: definition.file(), offset, message }, is_checked });
        };
        let is_foreign =
            item.ancestors().take(4).any(|it| it.kind() == "foreign_mod_item") && !has_attribute(item, "link_name");
        if is_foreign || has_attribute(item, "no_mangle") {
            doubt(
                definition.span().start,
                format!("the symbol `{}` is known to code that is linked with this", renaming.old),
                true,
            );
        }
        let owner = item.ancestors().take(4).find(|it| matches!(it.kind(), "struct_item" | "enum_item" | "union_item"));
        if let Some(derive) =
            owner.and_then(|owner| derives(owner).find(|it| !is_standard_derive(it) && *it != "Error"))
        {
            doubt(
                definition.span().start,
                format!(
                    "what `derive({derive})` makes of the name `{}`, such as a key in stored data, may be in use",
                    renaming.old
                ),
                false,
            );
        }
        for offset in owner.into_iter().flat_map(|owner| quoted_in_attributes(owner, &renaming.old)) {
            doubt(offset, format!("`{}` may mean it in this attribute", renaming.old), false);
        }
    }
    let public = renaming
        .definitions
        .iter()
        .find(|it| Declared::of(it).visibility == Visibility::Public && it.reach() == crate::graph::Reach::Project);
    doubts.extend(public.into_iter().flat_map(|definition| in_documents(project, definition)));
    doubts
}

/// Where a string in an attribute of `owner` or of its members is `name`.
fn quoted_in_attributes(owner: Node<'_>, name: &str) -> Vec<u32> {
    let own = owner.preceding().take_while(|&it| nodes::is_annotation(it));
    let attributes = own.chain(owner.descendants()).filter(|it| it.kind() == "attribute_item");
    let is_new_name = |before: &str| {
        ["rename", "alias", "long", "name"].iter().any(|key| before.trim_end_matches([' ', '=']).ends_with(key))
    };
    let quoted = format!("\"{name}\"");
    let places =
        attributes.flat_map(|it| it.text().match_indices(&quoted).map(move |(at, _)| (it, at)).collect::<Vec<_>>());
    places.filter(|(it, at)| !is_new_name(&it.text()[..*at])).map(|(it, at)| it.span().start + at as u32 + 1).collect()
}

/// The documents that the crate's root includes, if their examples hold the name.
fn in_documents(project: &mut dyn Inspect, definition: &Definition) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    for root in scope::roots(project, definition.file()) {
        let Some(source) = project.source(root) else { continue };
        for at in word_offsets(source.text(), "include_str") {
            let call = source.text()[at..].split(')').next().unwrap_or_default();
            let Some((_, path)) = string_content(call).filter(|(_, path)| path.ends_with(".md")) else { continue };
            let path = join_path(parent_path(&project.path(root)), path);
            let document = Source::read(&project.root().join(&path)).ok();
            let mut examples = document.iter().flat_map(|(text, _)| text.text().split("```").skip(1).step_by(2));
            if examples.any(|code| word_offsets(code, definition.name()).next().is_some()) {
                let message = format!("`{}` may mean it in an example of {path}", definition.name());
                doubts.push(Doubt { remark: Remark { file: root, offset: at as u32, message }, is_checked: false });
            }
        }
    }
    doubts
}
