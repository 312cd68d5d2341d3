//! What renaming, the call hierarchy and the search for unused code need to know about a language.

use std::path::Path;
use std::sync::Arc;

use super::Bindings;
use crate::graph::{Definition, NodeId, Reach, Reference, Role, Token};
use crate::source::{FileId, Source, Span};

pub(crate) trait Refactoring {
    /// The name that `text` would give `definition`, as it is searched under, or why it cannot have it.
    fn new_name(&self, _definition: &Definition, text: &str) -> Result<String, String> {
        identifier(text, |c| c.is_alphabetic() || c == '_', char::is_alphanumeric, "")
    }

    /// Whether two definitions of one name that one token refers to are renamed together. If not, neither is.
    fn is_one_symbol(&self, _project: &mut dyn Inspect, a: &Definition, b: &Definition) -> bool {
        a.file() == b.file()
    }

    /// Definitions that must keep the same name as `family`, which is not empty, though no reference ties them to it.
    fn companions(&self, _project: &mut dyn Inspect, _family: &[Definition]) -> Vec<Definition> {
        Vec::new()
    }

    /// Whether a reference and a definition on one token always change together. In a shorthand they need not.
    fn are_tied(&self, _reference: &Reference, _definition: &Definition) -> bool {
        false
    }

    /// Whether `reference` only may be a name at all, and so is never edited.
    fn is_guess(&self, reference: &Reference) -> bool {
        reference.role() == Role::Fuzzy
    }

    /// What forbids the rename although every reference would bind as before, such as a second definition.
    fn obstacle(&self, _project: &mut dyn Inspect, _renaming: &Renaming) -> Option<Remark> {
        None
    }

    /// The new text of each token, and of whatever else repeats the name.
    fn edits(&self, _project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Edit> {
        renaming.tokens.iter().map(|token| (token.file(), token.span(), renaming.new.clone())).collect()
    }

    /// The new path of the file at `path`, if it is named after `definition`.
    fn moved_file(&self, _path: &str, _definition: &Definition, _new: &str) -> Option<String> {
        None
    }

    /// Whether a compiler would reject the undecided `token` if it were a use and kept the old name.
    fn is_checked(&self, _project: &mut dyn Inspect, _token: &Token) -> bool {
        false
    }

    /// Places beyond the undecided references that may need the new name too.
    fn doubts(&self, _project: &mut dyn Inspect, _renaming: &Renaming) -> Vec<Doubt> {
        Vec::new()
    }

    /// Whether the calls inside `definition` are its own, and not those of what encloses it.
    fn is_callable(&self, _project: &mut dyn Inspect, definition: &Definition) -> bool {
        matches!(definition.kind(), "function" | "method" | "constructor" | "modifier")
    }

    /// Whether `reference`, which resolves to `target`, counts in the call hierarchy. A call lists its caller regardless.
    fn is_call(&self, reference: &Reference, _target: &Definition) -> bool {
        reference.is_call()
    }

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

/// A rename that has been worked out, before any text changes.
pub(crate) struct Renaming {
    pub old: String,
    pub new: String,
    /// What gets the new name. Never empty.
    pub definitions: Vec<Definition>,
    /// Their tokens and those that refer to them, sorted and without repeats.
    pub tokens: Vec<Token>,
    /// The references among them. One token can have several.
    pub references: Vec<Reference>,
    /// The tokens that may refer to them.
    pub fuzzy: Vec<Token>,
}

impl Renaming {
    pub fn renames(&self, definition: &Definition) -> bool {
        self.definitions.iter().any(|renamed| renamed.identity() == definition.identity())
    }

    /// The refusal for a second definition of the new name.
    pub fn collision(&self, other: &Definition) -> Remark {
        Remark::at(other, format!("`{}` would collide with this {}", self.new, other.kind()))
    }
}

pub(crate) type Edit = (FileId, Span, String);

/// Something to tell the user about a place.
pub(crate) struct Remark {
    pub file: FileId,
    pub offset: u32,
    pub message: String,
}

impl Remark {
    pub fn at(token: &Token, message: impl Into<String>) -> Remark {
        Remark { file: token.file(), offset: token.span().start, message: message.into() }
    }
}

/// A place that a rename leaves alone, though it may need the new name.
pub(crate) struct Doubt {
    pub remark: Remark,
    /// A compiler would reject it if it does, so the rename is refused unless it is forced.
    pub is_checked: bool,
}

/// What these hooks may ask about the project.
pub(crate) trait Inspect: Bindings {
    fn root(&self) -> &Path;

    fn source(&mut self, file: FileId) -> Option<Arc<Source>>;

    /// False for a dependency.
    fn in_project(&self, file: FileId) -> bool;

    /// The project's files in the language of `file`.
    fn files_like(&mut self, file: FileId) -> Arc<[FileId]>;

    /// The files that `specifier` names, seen from `from`.
    fn link(&mut self, from: FileId, specifier: &str) -> Arc<[FileId]>;

    fn definitions_in(&mut self, files: &[FileId], name: &str) -> Vec<Definition>;

    fn references_in(&mut self, files: &[FileId], name: &str) -> Vec<Reference>;

    /// What the name at `offset` finally means.
    fn meaning(&mut self, file: FileId, offset: u32) -> Vec<Definition>;

    /// What `reference` binds to, and every alias on the way from there.
    fn chain(&mut self, reference: &Reference) -> Vec<Definition>;

    /// The project's references to `definition`, through aliases too.
    fn uses(&mut self, definition: &Definition) -> Vec<Reference>;
}

/// `text` if it is an identifier and not among the `reserved` words, which white space separates.
pub(crate) fn identifier(
    text: &str,
    starts: impl Fn(char) -> bool,
    continues: impl Fn(char) -> bool,
    reserved: &str,
) -> Result<String, String> {
    if !text.starts_with(&starts) || !text.chars().all(|c| starts(c) || continues(c)) {
        return Err("it is not an identifier".into());
    }
    if is_among(text, reserved) { Err("it is reserved".into()) } else { Ok(text.into()) }
}

pub(crate) fn is_among(word: &str, words: &str) -> bool {
    words.split_whitespace().any(|other| other == word)
}

/// The references on the token at `offset` of `token`'s graph.
pub(crate) fn references_at(token: &Token, offset: u32) -> impl Iterator<Item = Reference> + '_ {
    token.graph.at(token.graph.references(), offset).map(|node| token.reference(node))
}

/// The references inside `definition`, in order.
pub(crate) fn references_inside(definition: &Definition) -> impl Iterator<Item = Reference> + '_ {
    let extent = definition.extent();
    let all = definition.graph.references();
    let starts_before = |node: u32| definition.reference(NodeId(node)).span().start < extent.start;
    let (mut low, mut high) = (all.start, all.end);
    while low < high {
        let middle = low + (high - low) / 2;
        if starts_before(middle) { low = middle + 1 } else { high = middle }
    }
    let from_start = (low..all.end).map(|node| definition.reference(NodeId(node)));
    from_start.take_while(move |reference| reference.span().start < extent.end)
}

/// Whether a reference in one of `users` binds to a definition in one of `providers`, or passes through one.
pub(crate) fn depends_on(project: &mut dyn Inspect, users: &[FileId], providers: &[FileId]) -> bool {
    let graphs: Vec<_> = providers.iter().filter_map(|&file| Some((file, project.graph(file)?))).collect();
    let definitions: Vec<Definition> = graphs.iter().flat_map(|(file, graph)| Definition::all(*file, graph)).collect();
    let names: rustc_hash::FxHashSet<&str> = definitions.iter().map(|definition| definition.name()).collect();
    users.iter().filter(|user| !providers.contains(user)).any(|&user| {
        let Some(graph) = project.graph(user) else { return true };
        Reference::all(user, &graph)
            .filter(|reference| reference.import().is_none() && names.contains(reference.name()))
            .any(|reference| project.chain(&reference).iter().any(|found| providers.contains(&found.file())))
    })
}
