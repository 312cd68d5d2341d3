//! What counts as unused in Rust.

use crate::graph::{Definition, Reach, Reference, Role};
use crate::lang::rust::Rust;
use crate::lang::rust::layout::DEPENDENTS;
use crate::lang::rust::lookup::scope;
use crate::lang::rust::syntax::items;
use crate::lang::rust::syntax::nodes::{self, derives};
use crate::lang::rust::syntax::notes::{Declared, Owner, Usage, Visibility};
use crate::lang::rust::tokens::attributes::is_standard_derive;
use crate::lang::rust::tokens::is_capitalised;
use crate::traits::{Inspect, Scope, Unused};

impl Unused for Rust {
    /// The member of an `impl` is there for its trait, and a leading `_` says that a name is unused on purpose.
    fn can_be_unused(&self, _project: &mut dyn Inspect, definition: &Definition) -> bool {
        definition.reach() != Reach::Local
            && !matches!(definition.kind(), "module" | "impl" | "item")
            && !definition.name().starts_with('_')
            && Declared::of(definition).owner != Owner::Implementation
    }

    /// A trait's member is used through its implementations too, which only the usage search follows.
    fn is_use(&self, reference: &Reference, _target: &Definition) -> bool {
        matches!(reference.role(), Role::Direct | Role::Fuzzy)
    }

    fn drop_entry_points(&self, project: &mut dyn Inspect, unused: &mut Vec<Definition>) {
        unused.retain(|definition| {
            !(is_kept(project, definition) || definition.is_alias() && is_trait_in_use(project, definition))
        });
    }

    fn reasons_to_keep(&self, project: &mut dyn Inspect, unused: &[Definition]) -> Vec<Option<String>> {
        unused.iter().map(|definition| reason_to_keep(project, definition)).collect()
    }
}

/// Whether it is an entry point, or its author has said that it may be unused.
fn is_kept(project: &mut dyn Inspect, definition: &Definition) -> bool {
    let Some(tree) = project.tree(definition.file()) else { return true };
    let (token, lint) =
        (tree.node_at(definition.span().start), if definition.is_alias() { "unused_imports" } else { "dead_code" });
    let names_lint = |text: &str| {
        text.split(|c: char| !c.is_alphanumeric() && c != '_')
            .any(|it| it == lint || it == "unused" || it == "unused_macros" && definition.kind() == "macro")
    };
    let allows =
        |item| nodes::attributes(item, "").any(|it| matches!(it.name, "allow" | "expect") && names_lint(it.rest));
    let mut of_file = tree.root().children().filter(|it| it.kind() == "inner_attribute_item").map(|it| it.text());
    token.parent().is_some_and(|item| items::is_entry_point(item) || item.kind() == "attribute_item")
        || token.ancestors().any(allows)
        || of_file.any(|text| text.contains("allow") && names_lint(text))
}

/// Whether `import` brings in a trait, one of whose members is named where the import is seen.
fn is_trait_in_use(project: &mut dyn Inspect, import: &Definition) -> bool {
    let aliases =
        Definition::named(import.file(), &import.graph, import.name()).filter(|it| it.span() == import.span());
    let meant: Vec<Definition> = aliases
        .flat_map(|it| it.aliased().collect::<Vec<_>>())
        .flat_map(|it| project.resolve(&it).definitions)
        .filter(|it| !it.is_alias())
        .collect();
    let Scope::Files(files) = scope::of(project, import) else { return true };
    // Nothing is known of what cannot be read.
    meant.is_empty() && is_capitalised(import.name())
        || meant.iter().filter(|it| it.kind() == "trait").any(|named| {
            let members =
                Definition::all(named.file(), &named.graph).filter(|it| named.extent().contains(it.span().start));
            let mut names: Vec<String> =
                members.filter(|it| Declared::of(it).owner == Owner::Trait).map(|it| it.name().into()).collect();
            if names.iter().any(|it| it == "write_fmt") {
                names.extend(["write", "writeln"].map(String::from));
            }
            let selects =
                |it: &Reference| it.is_call() || matches!(Usage::of(it), Usage::Qualified(_) | Usage::Selected);
            // Macros may add members to it, and call them.
            names.is_empty() || names.iter().any(|name| project.references_in(&files, name).iter().any(selects))
        })
}

fn reason_to_keep(project: &mut dyn Inspect, definition: &Definition) -> Option<String> {
    let is_public = Declared::of(definition).visibility == Visibility::Public && definition.reach() == Reach::Project;
    if is_public
        && scope::roots(project, definition.file()).into_iter().any(|root| !project.link(root, DEPENDENTS).is_empty())
    {
        return Some("it is public in a library".into());
    }
    let tree = project.tree(definition.file())?;
    let item = tree.node_at(definition.span().start).parent()?;
    let owner = item
        .ancestors()
        .take(4)
        .find(|it| matches!(it.kind(), "struct_item" | "enum_item" | "union_item" | "impl_item"));
    if let Some(derive) = owner.and_then(|owner| derives(owner).find(|it| !is_standard_derive(it))) {
        return Some(format!("`derive({derive})` may use it"));
    }
    let mut attributes = owner.into_iter().chain([item]).flat_map(|it| nodes::attributes(it, ""));
    let is_special = |it: &nodes::Attribute<'_>| {
        matches!(it.name, "repr" | "default") && item.kind() != "function_item"
            || !crate::lang::rust::tokens::attributes::is_built_in(it.name) && it.name != "derive"
    };
    if let Some(attribute) = attributes.find(is_special) {
        return Some(format!("`#[{}]` may need it", attribute.name));
    }
    let wrapper = item.ancestors().find(|it| matches!(it.kind(), "macro_invocation" | "macro_definition"));
    wrapper
        .filter(|&it| {
            it.kind() == "macro_definition" || !crate::lang::rust::syntax::macros::macro_name(it).starts_with("cfg_")
        })
        .map(|_| "the macro that it is in may use it".into())
}
