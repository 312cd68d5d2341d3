//! What a name means beyond its path in the graph, where it can be used, and how it is written.

mod choose;
mod conditions;
mod foreign;

use super::lookup::scope;
use std::borrow::Cow;

use super::Rust;
use super::syntax::nodes::bare_name;
use super::syntax::notes::{Declared, Owner};
use super::syntax::{items, nodes};
use super::tokens::is_name_char;
use super::tokens::landmarks::module_key;
use crate::graph::{Definition, Reach};
use crate::source::FileId;
use crate::traits::{Bindings, Names, Scope, SymbolPattern};

impl Names for Rust {
    fn spelling<'a>(&self, token: &'a str) -> Cow<'a, str> {
        token.trim_start_matches("r#").trim_matches('"').into()
    }

    fn spells(&self, token: &str, name: &str) -> bool {
        bare_name(token) == name
    }

    /// The modules that the file's place suggests come first.
    fn label(&self, path: &str, definition: &Definition) -> String {
        if definition.reach() != Reach::Project || definition.span().is_empty() || definition.kind() == "impl" {
            return definition.label().into();
        }
        let parts: Vec<&str> = module_key(path).split('/').collect();
        let start = parts.iter().rposition(|part| matches!(*part, "src" | "bin" | "tests" | "examples" | "benches"));
        let start = start.filter(|&at| at + 1 < parts.len()).or(parts.iter().rposition(|&part| part == "src"));
        let modules =
            parts[start.map_or(parts.len() - 1, |at| at + 1)..].iter().filter(|part| !matches!(**part, "lib" | "main"));
        modules.chain([&definition.label()]).copied().collect::<Vec<_>>().join("::")
    }

    /// Reads `Type::member`, `module::item` and `crate::module::item`, or a name by itself.
    fn symbol_pattern(&self, text: &str) -> Option<SymbolPattern> {
        let names = segments(text)?;
        let is_whole = names.len() > 1 && names[0] == "crate";
        let whole = names[usize::from(is_whole)..].join("::");
        let (suffix, is_macro) = (format!("::{whole}"), text.ends_with('!'));
        let accepts = move |definition: &Definition, label: &str| {
            definition.reach() != Reach::Local
                && (!is_macro || definition.kind() == "macro")
                && (label == whole || !is_whole && label.ends_with(&suffix))
        };
        Some(SymbolPattern {
            name: (*names.last()?).into(),
            home: None,
            is_family: true,
            accepts: Box::new(accepts),
            owner: None,
        })
    }

    fn definitions_by_path(&self, bindings: &mut dyn Bindings, files: &[FileId], text: &str) -> Vec<Definition> {
        let Some(names) = segments(text).filter(|names| names.len() > 1) else { return Vec::new() };
        let roots: Vec<FileId> = files.iter().copied().filter(|&file| scope::is_root(bindings, file)).collect();
        let mut found = Vec::new();
        for &root in &roots {
            found.extend(follow(bindings, root, &names));
            let owners = if found.is_empty() { follow(bindings, root, &names[..names.len() - 1]) } else { Vec::new() };
            found.extend(
                owners.iter().flat_map(|owner| super::types::members_named(bindings, owner, names[names.len() - 1])),
            );
        }
        found
    }

    /// A bare name means an item before a member, a trait's member before its implementations, and any before an import.
    fn rank(&self, definition: &Definition) -> usize {
        match Declared::of(definition).owner {
            _ if definition.is_alias() => 4,
            Owner::None => 0,
            Owner::Type if definition.kind() == "field" => 2,
            Owner::Type | Owner::Trait => 1,
            Owner::Implementation => 3,
        }
    }

    fn search_scope(&self, bindings: &mut dyn Bindings, definition: &Definition) -> Scope {
        scope::of(bindings, definition)
    }

    /// Those of the same name and place in the same file, if each stands under a `cfg`.
    fn twins(&self, bindings: &mut dyn Bindings, own: &Definition) -> Vec<Definition> {
        let owner = Declared::of(own).owner;
        let is_alike = |it: &Definition| {
            it.span() != own.span()
                && it.label() == own.label()
                && it.kind() == own.kind()
                && Declared::of(it).owner == owner
        };
        let may_have_any =
            own.reach() == Reach::Project && owner != Owner::Implementation && !own.is_alias() && own.kind() != "impl";
        let alike: Vec<Definition> =
            Definition::named(own.file(), &own.graph, own.name()).filter(|it| may_have_any && is_alike(it)).collect();
        let Some(tree) = (!alike.is_empty()).then(|| bindings.tree(own.file())).flatten() else { return Vec::new() };
        let is_optional = |it: &Definition| {
            let mut above = tree.node_at(it.span().start).ancestors();
            tree.node_at(it.span().start).ancestors().all(|it| it.kind() != "macro_rule")
                && above.any(|it| nodes::is_item(it) && items::is_conditional(it))
        };
        alike.into_iter().filter(|other| is_optional(own) && is_optional(other) && bindings.stands(other)).collect()
    }

    fn scope_holds_imports(&self) -> bool {
        true
    }
}

/// The names of a written path. A `.` may stand before a field or a method.
fn segments(text: &str) -> Option<Vec<&str>> {
    let names: Vec<&str> = text.trim_end_matches('!').split("::").flat_map(|it| it.split('.')).map(bare_name).collect();
    names.iter().all(|name| !name.is_empty() && name.chars().all(is_name_char)).then_some(names)
}

/// What the path means in the crate's root.
fn follow(bindings: &mut dyn Bindings, root: FileId, names: &[&str]) -> Vec<Definition> {
    let names = &names[usize::from(names.len() > 1 && names[0] == "crate")..];
    let Some((last, modules)) = names.split_last() else { return Vec::new() };
    let mut found = Vec::new();
    for prefix in [":", "", "!"] {
        let path: Vec<String> =
            modules.iter().map(|name| format!(":{name}")).chain([format!("{prefix}{last}")]).collect();
        let symbols: Vec<&str> = ["<at>", "file"].into_iter().chain(path.iter().map(String::as_str)).collect();
        found.extend(bindings.probe_root(root, &symbols).into_iter().filter(|it| !it.is_alias()));
    }
    found
}
