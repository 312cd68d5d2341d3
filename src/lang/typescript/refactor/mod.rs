//! Renaming, calls and unused code in TypeScript and JavaScript.

mod collisions;
pub(super) mod conventions;
mod edits;
mod entries;
mod members;

use super::names::is_member;
use super::syntax::members::KEY;
use super::syntax::nodes::is_javascript;
use super::{MODULE, TypeScript};
use crate::graph::{Definition, Reach, Reference, Role, Token};
use crate::source::{Span, word_offsets};
use crate::toolkit::words::{identifier, is_among};
use crate::traits::{Calls, Doubt, Edit, Gap, Inspect, Remark, Renames, Renaming, Unused};

const RESERVED: &str = "arguments await break case catch class const continue debugger default delete do else enum eval \
    export extends false finally for function if implements import in instanceof interface let new null package private \
    protected public return static super switch this throw true try typeof undefined var void while with yield";

const BUILT_IN_TYPES: &str = "any bigint boolean never number object string symbol unknown";

impl Renames for TypeScript {
    fn new_name(&self, definition: &Definition, text: &str) -> Result<String, String> {
        let is_type = is_among(definition.kind(), "class interface type enum type_parameter import");
        let reserved = if is_member(definition) { "constructor __proto__" } else { RESERVED };
        let starts = |c: char| c.is_alphabetic() || c == '_' || c == '$';
        let checked = |text| identifier(text, starts, char::is_alphanumeric, reserved);
        match definition.name() {
            MODULE => Err("modules are not renamed".into()),
            "default" if !is_member(definition) => Err("a default export has no name; rename an import of it".into()),
            name if name.starts_with('#') => Ok(format!("#{}", checked(text.strip_prefix('#').unwrap_or(text))?)),
            _ if is_type && is_among(text, BUILT_IN_TYPES) => Err("it is reserved for a built-in type".into()),
            _ => checked(text),
        }
    }

    /// Merged declarations are, as are a type and a value under one import, and a member of each side of a union.
    fn is_one_symbol(&self, _project: &mut dyn Inspect, _a: &Definition, _b: &Definition) -> bool {
        true
    }

    fn bearers(&self, project: &mut dyn Inspect, renaming: &Renaming) -> crate::traits::Bearers {
        members::bearers(project, renaming)
    }

    fn companions(&self, project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Definition> {
        members::stand_ins(project, renaming)
    }

    /// The key of an object literal both declares a property and names the one that is expected.
    fn are_tied(&self, reference: &Reference, definition: &Definition) -> bool {
        let is_snippet = definition.kind() == "function" && reference.info() == KEY;
        is_snippet
            || is_member(definition) && !definition.is_alias() && reference.is_secondary() == is_shorthand(definition)
    }

    /// The key of a shorthand is fuzzy only in that the token means a variable first.
    fn is_guess(&self, reference: &Reference) -> bool {
        reference.role() == Role::Fuzzy && !reference.is_secondary()
    }

    fn obstacle(&self, project: &mut dyn Inspect, renaming: &Renaming) -> Option<Remark> {
        collisions::find(project, renaming).or_else(|| members::shared_with_global(project, renaming))
    }

    fn edits(&self, project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Edit> {
        edits::all(project, renaming)
    }

    fn is_checked(&self, project: &mut dyn Inspect, token: &Token) -> bool {
        let place = project.root().join(&*project.path(token.file()));
        let is_installed = place.ancestors().any(|folder| folder.join("node_modules").is_dir());
        let mut references = crate::graph::references_at(token, token.span().start);
        !is_javascript(&project.path(token.file()))
            && references.all(|it| match project.gap(&it) {
                Some(Gap::Untyped) => false,
                // Where nothing is installed yet, the compiler will follow what a package was lent.
                Some(Gap::Foreign) => !is_installed && !project.suspects(&it).is_empty(),
                _ => true,
            })
    }

    fn doubts(&self, project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Doubt> {
        members::doubts(project, renaming)
    }
}

impl Calls for TypeScript {
    /// A class stands for its constructor.
    fn is_callable(&self, _project: &mut dyn Inspect, definition: &Definition) -> bool {
        is_among(definition.kind(), "function method class")
    }

    fn is_call(&self, reference: &Reference, target: &Definition) -> bool {
        reference.is_call()
            && !target.is_alias()
            && (target.reach() != Reach::Local || is_among(target.kind(), "function class"))
    }
}

impl Unused for TypeScript {
    /// Types are structural, so a member that is not private may be needed without being named.
    fn can_be_unused(&self, project: &mut dyn Inspect, definition: &Definition) -> bool {
        match definition.kind() {
            "method" | "property" => definition.name().starts_with('#') || has_modifier(project, definition, "private"),
            "variable" | "namespace" => definition.reach() != Reach::Local,
            "export" => definition.name() != "default",
            kind => is_among(kind, "function class interface type enum import"),
        }
    }

    fn unused_kind<'a>(&self, project: &mut dyn Inspect, definition: &'a Definition) -> &'a str {
        let is_import =
            definition.is_alias() || definition.kind() == "namespace" && has_modifier(project, definition, "import");
        if is_import && definition.kind() != "export" { "import" } else { definition.kind() }
    }

    fn is_exported(&self, _project: &mut dyn Inspect, definition: &Definition) -> bool {
        definition.reach() == Reach::Project && !is_member(definition) && !definition.is_alias()
    }

    fn drop_entry_points(&self, project: &mut dyn Inspect, unused: &mut Vec<Definition>) {
        entries::drop_from(project, unused);
    }

    fn exported_as(&self, project: &mut dyn Inspect, definition: &Definition) -> Vec<Definition> {
        let passed_on = project.references_in(&[definition.file()], definition.name());
        let exports = passed_on.iter().flat_map(Reference::aliases).filter(|alias| alias.kind() == "export");
        let mut names: Vec<_> = exports.filter(|_| definition.kind() != "import").chain([definition.clone()]).collect();
        if !is_member(definition) && names.iter().any(|name| name.reach() == Reach::Project) {
            names.extend(
                Definition::all(definition.graph_id, &definition.graph).next().filter(|first| first.name() == MODULE),
            );
        }
        names
    }

    fn reasons_to_keep(&self, project: &mut dyn Inspect, unused: &[Definition]) -> Vec<Option<String>> {
        conventions::reasons(project, unused)
    }
}

fn is_shorthand(definition: &Definition) -> bool {
    definition.info() == "shorthand"
}

/// Whether `word` stands before the name in its declaration.
fn has_modifier(project: &mut dyn Inspect, definition: &Definition, word: &str) -> bool {
    let before = Span { start: definition.extent().start, end: definition.span().start };
    !definition.extent().is_empty()
        && project
            .source(definition.file())
            .is_some_and(|source| word_offsets(source.slice(before), word).next().is_some())
}
