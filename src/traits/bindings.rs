//! What a language's hooks may ask of the resolver.

use std::any::Any;
use std::path::Path;
use std::sync::Arc;

use crate::graph::{Definition, FileGraph, GraphId, Identity, Reference, Token, Tree};
use crate::source::{FileId, Source, Span};

/// What a reference resolves to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Resolution {
    pub definitions: Vec<Definition>,
    /// The language could not tell which of them is meant, so the reference is fuzzy.
    pub is_ambiguous: bool,
}

/// Why a type is not known, from the least to the most troubling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Gap {
    /// It belongs to a library that is not installed, and holds of the project's only what it was given.
    Foreign,
    /// The compiler does not know it either.
    Untyped,
    /// The compiler knows it, and the evaluator could not work it out.
    Unknown,
}

/// Some top-level statements of a file.
pub(crate) type Part = (FileId, Span);

/// The code in which a value can have one of some members, anywhere in its type.
#[derive(Default)]
pub(crate) struct Bearers {
    /// Sorted, and apart from each other.
    pub parts: Vec<Part>,
    /// The types of dependencies may have one too.
    pub is_global: bool,
    /// Nothing else that the project can reach has the name, so the parts leave out what could only tie it to a namesake.
    pub is_unique: bool,
}

impl Bearers {
    pub fn hold(&self, file: FileId, offset: u32) -> bool {
        let before = &self.parts[..self.parts.partition_point(|&(own, span)| (own, span.start) <= (file, offset))];
        before.last().is_some_and(|&(own, span)| own == file && span.contains(offset))
    }
}

/// What any hook may ask. None of it searches for uses.
pub(crate) trait Bindings {
    fn path(&self, file: FileId) -> Arc<str>;

    fn graph(&mut self, file: FileId) -> Option<Arc<FileGraph>>;

    /// The graph that holds the token at `offset`, which may be an excerpt's.
    fn graph_at(&mut self, file: FileId, offset: u32) -> Option<(GraphId, Arc<FileGraph>)>;

    /// A tree for an evaluator to keep. It may be an excerpt's, unless the whole is asked for.
    fn own_tree(&mut self, file: FileId, must_be_whole: bool) -> Option<Tree>;

    fn source(&mut self, file: FileId) -> Option<Arc<Source>>;

    /// Parses the file again, so it is the last resort.
    fn tree(&mut self, file: FileId) -> Option<Arc<Tree>>;

    /// False for a dependency.
    fn in_project(&self, file: FileId) -> bool;

    /// The project's files in the language of `file`, sorted by path.
    fn files_like(&mut self, file: FileId) -> Arc<[FileId]>;

    /// The files that `specifier` names, seen from `from`.
    fn link(&mut self, from: FileId, specifier: &str) -> Arc<[FileId]>;

    fn references_in(&mut self, files: &[FileId], name: &str) -> Vec<Reference> {
        self.references_among(files, &[name])
    }

    /// The references that bear one of `names`, file by file.
    fn references_among(&mut self, files: &[FileId], names: &[&str]) -> Vec<Reference>;

    /// What `reference` binds to with no help from the types, built-in definitions included.
    fn bind_by_graph(&mut self, reference: &Reference) -> Vec<Definition>;

    /// What [`Fragments::spans`] gives for the file.
    fn fragments(&mut self, file: FileId) -> Arc<[Span]>;

    /// Through aliases, and narrowed by [`super::Choices::choose`].
    fn resolve(&mut self, reference: &Reference) -> Resolution;

    /// False for a provisional definition whose condition fails or, if its language has no
    /// [`super::Conditions`], that no reference on its own token leads back to.
    fn stands(&mut self, definition: &Definition) -> bool;

    /// The definitions reached from `token`'s node with `symbols` on the stack, top first, through aliases.
    fn probe(&mut self, token: &Token, symbols: &[&str]) -> Vec<Definition>;

    /// As [`Bindings::probe`], stopping at the first alias.
    fn bind_from(&mut self, token: &Token, symbols: &[&str]) -> Vec<Definition>;

    /// As [`Bindings::probe`], leaving `file` for the root. Unless `is_seen_from_file`, only its language counts.
    fn probe_global(&mut self, file: FileId, is_seen_from_file: bool, symbols: &[&str]) -> Vec<Definition>;

    /// Why the types cannot tell all that `reference` means.
    fn gap(&mut self, reference: &Reference) -> Option<Gap>;

    /// What [`super::Typing::suspects`] gives.
    fn suspects(&mut self, reference: &Reference) -> Vec<Identity>;

    /// As [`Bindings::probe`], entering `file` from the root.
    fn probe_root(&mut self, file: FileId, symbols: &[&str]) -> Vec<Definition>;

    /// Whether what `other` declares can be known in `file`: through imports at any remove, or as a global.
    /// It goes by [`super::Files::written_imports`], and builds no graph.
    fn sees(&mut self, file: FileId, other: FileId) -> bool;

    /// The project's files that see any of `files`, which are of one language, sorted by path.
    fn viewers(&mut self, files: &[FileId]) -> Vec<FileId>;

    /// The project's file that `specifier` names in `file`, or that [`Layout::guess`] takes it for.
    fn likely_import(&mut self, file: FileId, specifier: &str) -> Option<FileId>;

    /// The files that import `file` directly, going by the same.
    fn written_importers(&mut self, file: FileId) -> Vec<FileId>;

    /// `files` and all that they import, at any remove.
    fn with_imports(&mut self, files: Vec<FileId>) -> Vec<FileId>;

    /// The files that import `file` directly.
    fn importers(&mut self, file: FileId) -> Vec<FileId>;

    /// `file` and all that import it, at any remove.
    fn with_importers(&mut self, file: FileId) -> Vec<FileId> {
        let (mut found, mut next) = (vec![file], 0);
        let mut seen = rustc_hash::FxHashSet::from_iter([file]);
        while let Some(&file) = found.get(next) {
            found.extend(self.importers(file).into_iter().filter(|&importer| seen.insert(importer)));
            next += 1;
        }
        found
    }
}

/// How many files to give [`Inspect::prepare_types`] at a time, since only so many trees are kept.
pub(crate) const PREPARED_FILES: usize = 64;

/// What a language has noted of one file's text. A language has one type of them.
pub(crate) type Notes = Box<dyn Any + Send + Sync>;

/// What the hooks of the features may ask besides.
pub(crate) trait Inspect: Bindings {
    fn root(&self) -> &Path;

    /// Has the graphs of `files` ready, on all threads, for one who is about to ask for each.
    fn prepare_graphs(&mut self, files: &[FileId]);

    /// What `take` makes of each file's path and text, on all threads. It is kept until that file changes.
    fn notes(&mut self, files: &[FileId], take: fn(&str, &Source) -> Notes) -> Vec<(FileId, Arc<Notes>)>;

    /// What [`super::Typing::bearers`] gives. There is at least one member.
    fn bearers(&mut self, members: &[Definition], max_files: usize) -> Option<Bearers>;

    /// As [`Inspect::prepare_graphs`], for the syntax that their types are worked out from.
    fn prepare_types(&mut self, files: &[FileId]);

    /// What [`super::Typing::ties`] gives.
    fn ties(&mut self, part: Part, name: &str, bearers: &Bearers) -> Vec<Tie>;

    /// What [`super::Typing::computed_keys`] gives.
    fn computed_keys(&mut self, part: Part, name: &str, bearers: &Bearers) -> Vec<Tie>;

    /// False only if no dependency that the files like `file` can reach has the word `name` where it could declare it.
    fn dependencies_mention(&mut self, file: FileId, name: &str) -> bool;

    fn definitions_in(&mut self, files: &[FileId], name: &str) -> Vec<Definition>;

    /// What the name at `offset` finally means.
    fn meaning(&mut self, file: FileId, offset: u32) -> Vec<Definition>;

    /// What `reference` binds to, and every alias on the way from there.
    fn chain(&mut self, reference: &Reference) -> Vec<Definition>;

    /// The project's references to `definition`, through aliases too.
    fn uses(&mut self, definition: &Definition) -> Vec<Reference>;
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

/// Members that must keep the same name.
#[derive(Clone)]
pub(crate) struct Tie {
    pub members: Vec<Definition>,
    /// Where that name is also a value or an untyped key, which a rename does not change.
    pub pinned_at: Option<u32>,
}
