//! Which tokens are left to the types, and which of those that resolve elsewhere may mean a definition all the same.

use super::is_member;
use crate::graph::{Definition, Node, Reach, Reference, references_from};
use crate::lang::typescript::syntax::components::Dialect;
use crate::lang::typescript::syntax::members::{ACCESS, KEY, MARKUP};
use crate::lang::typescript::syntax::modules::augmented_module;
use crate::lang::typescript::{TypeScript, types};
use crate::source::word_offsets;
use crate::toolkit::paths::parent_path;
use crate::toolkit::words::is_among;
use crate::traits::{Bindings, Choices, Gap, Typing};

impl Choices for TypeScript {
    fn needs_types(&self, reference: &Reference, bound: &[Definition]) -> bool {
        types::needs_types(reference, bound)
    }

    /// Under `satisfies` or a type parameter, a literal is checked against one type and still has its own.
    fn may_keep_own_meaning(&self, reference: &Reference) -> bool {
        reference.info() == KEY && !reference.is_secondary()
    }

    fn is_typed(&self) -> bool {
        true
    }

    fn typing(&self) -> Option<Box<dyn Typing>> {
        Some(Box::new(types::Types::new()))
    }

    fn may_mean_more(&self, bindings: &mut dyn Bindings, reference: &Reference) -> bool {
        Dialect::of(&bindings.path(reference.file())).is_some() || bindings.gap(reference).is_some()
    }

    fn could_mean(
        &self,
        bindings: &mut dyn Bindings,
        reference: &Reference,
        resolved: &[Definition],
        definition: &Definition,
    ) -> bool {
        let (info, file) = (reference.info(), reference.file());
        let mut imports = resolved.iter().cloned().chain(reference.aliases().filter(|_| resolved.is_empty()));
        let import = imports.find(Definition::is_alias);
        if (import.is_some() || info == ACCESS && resolved.is_empty()) && is_added_export(bindings, definition) {
            return true;
        }
        if let Some(import) = import {
            return may_import(bindings, &import, definition);
        }
        let is_member = is_member(definition);
        let is_export = definition.reach() == Reach::Project && !is_member && definition.kind() != "import";
        if is_export && matches!(info, "" | MARKUP) && is_auto_imported(&bindings.path(definition.file())) {
            let is_generated = |it: &Definition| bindings.path(it.file()).ends_with("imports.d.ts");
            return Dialect::of(&bindings.path(file)).is_some() && resolved.iter().all(is_generated);
        }
        let Some(gap) = (is_member || is_export && info == ACCESS).then(|| bindings.gap(reference)).flatten() else {
            return false;
        };
        if definition.name().starts_with('#') {
            return file == definition.file();
        }
        let sees = bindings.sees(file, definition.file());
        match gap {
            Gap::Foreign => {
                sees && (bindings.suspects(reference).contains(&definition.identity())
                    || info == ACCESS && resolved.is_empty() && is_global_member(bindings, definition))
            }
            // A file that cannot name the type can still be handed a value of it.
            Gap::Untyped => {
                let mut importers = bindings.written_importers(file).into_iter();
                is_member
                    && info == ACCESS
                    && (sees || importers.any(|importer| bindings.sees(importer, definition.file())))
            }
            Gap::Unknown => sees && (is_member || loads_whole(bindings, reference, definition)),
        }
    }
}

/// Whether `import`, whose module was not found, may bring in `export` under an alias that only a bundler knows.
fn may_import(bindings: &mut dyn Bindings, import: &Definition, export: &Definition) -> bool {
    let specifier = references_from(import, import.span().start + 1).find(|it| it.import().is_some());
    let Some(specifier) =
        specifier.filter(|it| export.reach() == Reach::Project && bindings.resolve(it).definitions.is_empty())
    else {
        return false;
    };
    let likely = specifier.import().and_then(|text| bindings.likely_import(import.file(), text));
    let is_reached = |file| file == export.file() || export.name() != "default" && bindings.sees(file, export.file());
    !is_member(export) && likely.is_some_and(is_reached)
}

/// Whether a `declare module` adds it to another module, where an import does not look for it.
fn is_added_export(bindings: &mut dyn Bindings, definition: &Definition) -> bool {
    let augments = !is_member(definition)
        && definition.kind() != "import"
        && bindings.source(definition.file()).is_some_and(|source| source.text().contains("declare module"));
    let tree = augments.then(|| bindings.tree(definition.file()));
    tree.flatten().is_some_and(|tree| {
        tree.node_at(definition.span().start).ancestors().take(4).any(|it| augmented_module(it).is_some())
    })
}

/// Whether it may be a member that the project adds to a type of the platform.
fn is_global_member(bindings: &mut dyn Bindings, member: &Definition) -> bool {
    let is_ambient = |name: Node<'_>| name.ancestors().any(|above| above.kind() == "ambient_declaration");
    bindings.path(member.file()).ends_with(".d.ts")
        || bindings.source(member.file()).is_some_and(|source| may_be_ambient(source.text(), member.span().start))
            && bindings.tree(member.file()).is_some_and(|tree| is_ambient(tree.node_at(member.span().start)))
}

/// Whether a `declare` stands before `offset`, which takes no parsing to tell.
fn may_be_ambient(text: &str, offset: u32) -> bool {
    word_offsets(text, "declare").next().is_some_and(|at| at < offset as usize)
}

/// Whether the file of `reference` holds a module as a value, through which it could reach an export.
fn loads_whole(bindings: &mut dyn Bindings, reference: &Reference, export: &Definition) -> bool {
    let Some(source) = bindings.source(reference.file()) else { return true };
    let text = source.text();
    ["import(", "importActual", "requireActual", "import * as", "require("].iter().any(|mark| text.contains(mark))
        && bindings.written_importers(export.file()).contains(&reference.file())
}

/// Whether a framework may make the exports of the file at `path` known everywhere, as Nuxt does.
fn is_auto_imported(path: &str) -> bool {
    parent_path(path).split('/').any(|folder| is_among(folder, "composables utils stores"))
}
