//! What the call hierarchy and the search for unused code need to know about a language.

use super::bindings::Inspect;
use crate::graph::{Definition, Reach, Reference, Role};
use crate::source::FileId;

pub(crate) trait Calls {
    /// Whether the calls inside `definition` are its own, and not those of what encloses it.
    fn is_callable(&self, _project: &mut dyn Inspect, definition: &Definition) -> bool {
        matches!(definition.kind(), "function" | "method" | "constructor" | "modifier")
    }

    /// Whether `reference`, which resolves to `target`, counts in the call hierarchy. A call lists its caller regardless.
    fn is_call(&self, reference: &Reference, _target: &Definition) -> bool {
        reference.is_call()
    }
}

pub(crate) trait Unused {
    /// Whether `definition` is of a kind that is reported when nothing uses it.
    fn can_be_unused(&self, _project: &mut dyn Inspect, definition: &Definition) -> bool {
        definition.reach() != Reach::Local && !definition.span().is_empty()
    }

    /// The kind that `definition` is reported as when it is unused.
    fn unused_kind<'a>(&self, _project: &mut dyn Inspect, definition: &'a Definition) -> &'a str {
        definition.kind()
    }

    /// Whether `reference`, which resolves to `target`, keeps it in use.
    fn is_use(&self, reference: &Reference, _target: &Definition) -> bool {
        matches!(reference.role(), Role::Direct | Role::Fuzzy)
    }

    /// Whether `definition` carries an export that could be taken away.
    fn is_exported(&self, _project: &mut dyn Inspect, _definition: &Definition) -> bool {
        false
    }

    /// Whether `reference`, in the file of what it refers to, goes through the export all the same.
    fn needs_export(&self, _project: &mut dyn Inspect, _reference: &Reference) -> bool {
        false
    }

    /// Takes out of `unused`, which is sorted by file, all that is used without a reference to it.
    fn drop_entry_points(&self, _project: &mut dyn Inspect, _unused: &mut Vec<Definition>) {}

    /// `definition`, and the aliases or modules through which a file of another kind could use it.
    fn exported_as(&self, _project: &mut dyn Inspect, definition: &Definition) -> Vec<Definition> {
        vec![definition.clone()]
    }

    /// For each of `unused`, why deleting it may not be safe, if there is a reason.
    fn reasons_to_keep(&self, _project: &mut dyn Inspect, unused: &[Definition]) -> Vec<Option<String>> {
        vec![None; unused.len()]
    }

    /// The imports of whole files in `file` that nothing needs.
    fn unused_includes(&self, _project: &mut dyn Inspect, _file: FileId) -> Vec<Reference> {
        Vec::new()
    }

    /// What the language calls an import of a whole file.
    fn include_kind(&self) -> &'static str {
        "import"
    }
}
