//! What differs between languages. Knows no SQL and no LSP.

pub mod custom;
pub(crate) mod documentation;
pub(crate) mod erlang;
mod layout;
pub(crate) mod refactor;
mod solidity;
mod typescript;

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

pub(crate) use layout::{Consulted, Layout, Link, Marker, Project, join_path, parent_path, split_path};

use crate::graph::{Definition, FileGraph, Reach, Reference, Rules, Token, Tree};
use crate::source::{FileId, Source, Span, word_offsets};

/// Changes with the built-in rules and with the code that runs them.
const BUILD_FINGERPRINT: u64 = include!(concat!(env!("OUT_DIR"), "/fingerprint.rs"));

pub(crate) fn built_in(erlang: &erlang::Settings) -> Vec<Arc<dyn Language>> {
    vec![Arc::new(erlang::Erlang::new(erlang)), Arc::new(solidity::Solidity), Arc::new(typescript::TypeScript)]
}

/// Paths are relative to the root with `/`, and absolute outside it.
pub(crate) trait Language: refactor::Refactoring + documentation::Documentation + Send + Sync {
    fn name(&self) -> &str;

    /// Whether a file of this name is a source file.
    fn owns(&self, file_name: &str) -> bool;

    /// Whether a file with no extension and this `#!` line is a source file.
    fn owns_script(&self, _first_line: &str) -> bool {
        false
    }

    /// Whether an imported file holds no code, as a style sheet does.
    fn is_asset(&self, _path: &str) -> bool {
        false
    }

    /// Whether a file of this name can change the layout.
    fn is_config(&self, _file_name: &str) -> bool {
        false
    }

    /// Whether `dir` holds dependencies or build output, and so is not walked.
    fn is_dependency_dir(&self, _dir: &Path) -> bool {
        false
    }

    /// Whether the ecosystem's own files mark `dir` as a project, or as a workspace that
    /// `start`, the folder that the search began in, belongs to.
    fn marker(&self, _dir: &Path, _start: &Path) -> Option<Marker> {
        None
    }

    /// Reads the project's set-up. Called again whenever a file is added or removed, or a config changes.
    fn layout(&self, project: &Project<'_>) -> Box<dyn Layout>;

    fn rules(&self, path: &str) -> Result<&Rules, String>;

    /// Whatever graphs depend on besides the source and the built-in code, hashed.
    fn settings_fingerprint(&self) -> u64 {
        0
    }

    fn parse(&self, rules: &Rules, source: &Arc<Source>) -> Tree {
        Tree::parse(rules.grammar(), source)
    }

    /// The stretches of `source` whose inner names are left out of the stored graph and built on demand.
    fn parts(&self, _source: &Source, _stored: &FileGraph) -> Vec<Span> {
        Vec::new()
    }

    fn part_rules(&self) -> Option<&Rules> {
        None
    }

    fn parse_part(&self, rules: &Rules, source: &Arc<Source>, _part: Span) -> Tree {
        self.parse(rules, source)
    }

    /// Whether the parts of other files can hold fuzzy references to `definition`.
    fn is_named_in_parts(&self, _definition: &Definition) -> bool {
        false
    }

    /// False only if the word at `offset` is no such reference, which spares its part from being built.
    fn may_be_part_name(&self, _text: &str, _offset: usize) -> bool {
        true
    }

    /// The text filter: false only if no token of `text` is searched under `name`.
    fn may_mention(&self, text: &str, name: &str) -> bool {
        word_offsets(text, name).next().is_some()
    }

    /// False only if `text` makes no alias of `name`.
    fn may_alias(&self, _text: &str, _name: &str) -> bool {
        true
    }

    /// False only if the file has no root path that a [`Link::Anywhere`] could take.
    fn may_define_globals(&self, _path: &str, _text: &str) -> bool {
        false
    }

    /// A token's name as written, unquoted.
    fn spelling<'a>(&self, token: &'a str) -> Cow<'a, str> {
        let unquoted = |quote| token.strip_prefix(quote)?.strip_suffix(quote);
        ['"', '\''].into_iter().find_map(unquoted).unwrap_or(token).into()
    }

    /// The definition's qualified name, as the language writes it.
    fn label(&self, _path: &str, definition: &Definition) -> String {
        definition.label().into()
    }

    /// Reads a target such as `Observable.pipe`.
    fn symbol_pattern(&self, text: &str) -> Option<SymbolPattern> {
        let (whole, suffix) = (text.to_owned(), format!(".{text}"));
        let accepts = move |definition: &Definition, label: &str| {
            definition.reach() != Reach::Local && (label == whole || label.ends_with(&suffix))
        };
        let name = text.rsplit('.').next().filter(|name| !name.is_empty() && !text.contains([':', '/', '?']))?;
        Some(SymbolPattern { name: name.into(), home: None, is_family: false, accepts: Box::new(accepts) })
    }

    /// Of the definitions that a written name fits, only those of the lowest rank are meant.
    fn rank(&self, definition: &Definition) -> usize {
        usize::from(definition.is_alias())
    }

    /// Every file that can hold a reference to `definition` under its own name.
    fn search_scope(&self, _bindings: &mut dyn Bindings, definition: &Definition) -> Scope {
        match definition.reach() {
            Reach::Local | Reach::File => Scope::Files(vec![definition.file()]),
            Reach::Project => Scope::Project,
        }
    }

    /// Narrows what stitching found for `reference`, by overloads or inheritance order.
    fn choose(&self, _bindings: &mut dyn Bindings, _reference: &Reference, candidates: Vec<Definition>) -> Resolution {
        Resolution { definitions: candidates, is_ambiguous: false }
    }

    /// Whether `reference` may mean `definition` all the same, though it resolves to `resolved`, which may be nothing.
    fn could_mean(
        &self,
        _bindings: &mut dyn Bindings,
        _reference: &Reference,
        _resolved: &[Definition],
        _definition: &Definition,
    ) -> bool {
        false
    }

    /// The specifiers that `text` may import, each with its span, found without parsing. It may give too many.
    fn written_imports(&self, _text: &str) -> Vec<(Span, String)> {
        Vec::new()
    }

    /// A word that a file of another kind must hold to use `definition`; `None` if none can use it.
    fn foreign_clue(&self, _bindings: &mut dyn Bindings, _definition: &Definition) -> Option<String> {
        None
    }

    /// Whether the clue at `span` of a file that this language does not resolve may be a use of `definition`.
    fn is_foreign_use(
        &self,
        _bindings: &mut dyn Bindings,
        _text: &Foreign,
        _span: Span,
        _definition: &Definition,
    ) -> bool {
        false
    }
}

/// A text file of the project that is not in the language at hand: a template, a config file, a script.
pub(crate) struct Foreign {
    pub path: Arc<str>,
    pub source: Arc<Source>,
    /// The files that it seems to import, each with the span of the specifier.
    pub imports: Vec<(Span, FileId)>,
}

impl Foreign {
    /// The text before `span`, and after it.
    pub fn around(&self, span: Span) -> (&str, &str) {
        let text = self.source.text();
        (text.get(..span.start as usize).unwrap_or_default(), text.get(span.end as usize..).unwrap_or_default())
    }
}

/// The hash of all that `language`'s graphs depend on besides their own file.
pub(crate) fn fingerprint(language: &dyn Language) -> u64 {
    let mut hash = xxhash_rust::xxh3::Xxh3::with_seed(BUILD_FINGERPRINT ^ language.settings_fingerprint());
    hash.update(language.name().as_bytes());
    if let Some(folder) = Rules::override_folder() {
        let files = ignore::WalkBuilder::new(folder).standard_filters(false).sort_by_file_name(Ord::cmp).build();
        files.flatten().for_each(|file| hash.update(&std::fs::read(file.path()).unwrap_or_default()));
    }
    hash.digest()
}

/// What a reference resolves to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Resolution {
    pub definitions: Vec<Definition>,
    /// The language could not tell which of them is meant, so the reference is fuzzy.
    pub is_ambiguous: bool,
}

pub(crate) enum Scope {
    Files(Vec<FileId>),
    Project,
}

type Accepts = dyn Fn(&Definition, &str) -> bool;

pub(crate) struct SymbolPattern {
    pub name: String,
    /// A specifier that links to the files to look in, with their imports. `None`: the project.
    pub home: Option<String>,
    /// Whether the definitions it names in one file count as one target, as a function's arities do.
    pub is_family: bool,
    /// Takes a definition of that name and its label.
    pub accepts: Box<Accepts>,
}

/// What a language's hooks may ask of the resolver.
pub(crate) trait Bindings {
    fn path(&self, file: FileId) -> Arc<str>;

    fn graph(&mut self, file: FileId) -> Option<Arc<FileGraph>>;

    /// Parses the file again, so it is the last resort.
    fn tree(&mut self, file: FileId) -> Option<Arc<Tree>>;

    /// What [`Language::parts`] gives for the file.
    fn parts(&mut self, file: FileId) -> Arc<[Span]>;

    /// Through aliases, and narrowed by [`Language::choose`].
    fn resolve(&mut self, reference: &Reference) -> Resolution;

    /// The definitions reached from `token`'s node with `symbols` on the stack, top first, through aliases.
    fn probe(&mut self, token: &Token, symbols: &[&str]) -> Vec<Definition>;

    /// As [`Bindings::probe`], entering `file` from the root.
    fn probe_root(&mut self, file: FileId, symbols: &[&str]) -> Vec<Definition>;

    /// Whether what `other` declares can be known in `file`: through imports at any remove, or as a global.
    /// It goes by [`Language::written_imports`], and builds no graph.
    fn sees(&mut self, file: FileId, other: FileId) -> bool;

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
