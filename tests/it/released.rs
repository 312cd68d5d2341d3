//! Uses every public item that has been released, so that a change which would break a user's program fails to compile.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use xstitch::calls::{Call, Function, Hierarchy};
use xstitch::edit::{Change, FileChange, TextEdit};
use xstitch::explain::{Hop, HopKind, HopToken};
use xstitch::export::{ExportOptions, ExportReport};
use xstitch::language::Language;
use xstitch::search::{self, Captured, Diagnostic, Macros, Match, Parens, Pattern, Rewrite, Scope, Severity};
use xstitch::symbols::SymbolOptions;
use xstitch::unused::UnusedOptions;
use xstitch::{Answer, Canceller, Class, Engine, Error, IndexReport, Occurrence, Options, ReferenceOptions, Result};
#[expect(unused_imports, reason = "the module was released with nothing in it")]
use xstitch::{Stats, Status, Target, Warning, rename};

use crate::support::Project;

macro_rules! fields {
    ($($owner:ty { $($field:ident: $ty:ty),* })*) => { $($(const _: fn(&$owner) -> &$ty = |it| &it.$field;)*)* };
}

macro_rules! implement {
    ($($($ty:ty),*: [$($bounds:tt)*])*) => { $(const _: () = { const fn check<T: $($bounds)*>() {} $(check::<$ty>();)* };)* };
}

macro_rules! signatures {
    ($($function:expr => $signature:ty;)*) => { $(const _: $signature = $function;)* };
}

fields! {
    Answer<u8> { items: u8, warnings: Vec<Warning>, stats: Stats }
    Warning { file: String, line: Option<u32>, message: String, incomplete: bool }
    Stats { files_in_scope: u64, files_with_text_hit: u64, files_parsed: u64, forms_parsed: u64, candidates: u64 }
    Stats { confirmed: u64, alias_rounds: u64, paths_stitched: u64, cache_hits: u64 }
    Stats { scan_ms: f64, build_ms: f64, store_ms: f64, stitch_ms: f64, total_ms: f64 }
    Occurrence { file: String, line: u32, col: u32, end_line: u32, end_col: u32, name: String, symbol: String }
    Occurrence { kind: String, class: Class, via: Vec<String> }
    ReferenceOptions { include_declaration: bool, no_aliases: bool, fuzzy: bool, related: bool, limit: Option<usize> }
    ReferenceOptions { include: Vec<String>, exclude: Vec<String>, exclude_tests: bool, dependencies: bool }
    IndexReport { files: usize, built: usize, removed: usize }
    Status { root: PathBuf, index: Option<PathBuf>, index_bytes: u64, files: usize, indexed: usize, stale: usize }
    Status { syntax_errors: Vec<String>, unresolved_imports: Vec<Occurrence> }
    Hop { id: usize, parent: Option<usize>, kind: HopKind, file: String, token: Option<HopToken> }
    Hop { stack: Vec<String>, result: bool }
    HopToken { line: u32, col: u32, name: String, kind: Option<String> }
    Hierarchy { roots: Vec<Function>, calls: Vec<Call> }
    Function { name: Occurrence }
    Call { function: Function, calls: Vec<Occurrence>, depth: usize, parent: Option<usize>, recursive: bool, repeated: bool }
    Change { files: Vec<FileChange> }
    FileChange { file: String, new_file: Option<String>, edits: Vec<TextEdit> }
    TextEdit { line: u32, col: u32, end_line: u32, end_col: u32, new_text: String }
    SymbolOptions { limit: Option<usize> }
    UnusedOptions { paths: Vec<PathBuf>, exports: bool }
    ExportOptions { package: Option<String> }
    ExportReport { documents: usize, occurrences: usize }
    Match { file: Arc<str>, line: u32, col: u32, end_line: u32, end_col: u32, label: Option<Arc<str>>, in_macro: bool }
    Rewrite { change: Change, matches: usize }
    Scope { module: Option<String>, app: Option<String>, files: Vec<PathBuf>, include_generated: bool }
    Scope { project_file: Option<PathBuf>, profile: Option<String> }
    Diagnostic { place: Match, code: String, severity: Severity, message: String, fix: Option<String> }
}

implement! {
    Engine, Language, Pattern: [Send]
    Error: [std::error::Error + Send + Sync]
    Options: [Clone + Default + Send + Sync]
    Pattern: [Debug]
    Answer<u8>, Rewrite: [Clone + Debug + Send + Sync]
    Canceller, ReferenceOptions, SymbolOptions, UnusedOptions, ExportOptions, ExportReport, Scope, Hierarchy, Change, Stats:
        [Clone + Debug + Default + Send + Sync]
    Stats, Occurrence, IndexReport, Status, Hop, HopToken, Function, Call, FileChange, Match, Diagnostic:
        [Clone + Debug + Serialize + Send + Sync]
    TextEdit, HopKind, Captured<'static>: [Clone + Debug + Eq + Serialize]
    Warning: [Clone + Debug + Ord + Display]
    Target: [Clone + Debug + Eq + Display + std::str::FromStr]
    Class: [Copy + Debug + Ord + Hash + Serialize]
    Macros, Parens, Severity: [Copy + Debug + Default + Eq + Serialize + DeserializeOwned]
}

type Reply<T> = Result<Answer<T>>;
type Places = Reply<Vec<Occurrence>>;
type Text = &'static str;
type Progress = fn(usize, usize) -> ControlFlow<()>;
type Sink = fn(Vec<Match>) -> ControlFlow<()>;
type Imports = fn(&str, &str) -> Option<Vec<String>>;

signatures! {
    Engine::open => fn(Text, Options) -> Result<Engine>;
    Engine::find_root => fn(Text) -> Option<PathBuf>;
    Engine::clean => fn(Text, &Options) -> Result<Option<PathBuf>>;
    Engine::root => fn(&Engine) -> &Path;
    Engine::canceller => fn(&Engine) -> Canceller;
    Engine::set_overlay => fn(&mut Engine, Text, Text) -> Result<()>;
    Engine::clear_overlay => fn(&mut Engine, Text);
    Engine::refresh => fn(&mut Engine) -> Result<()>;
    Engine::refresh_paths => fn(&mut Engine, &[PathBuf]) -> Result<()>;
    Engine::index => fn(&mut Engine, Progress) -> Reply<IndexReport>;
    Engine::status => fn(&mut Engine) -> Reply<Status>;
    Engine::definitions => fn(&mut Engine, &Target) -> Places;
    Engine::definition_chain => fn(&mut Engine, &Target) -> Places;
    Engine::implementations => fn(&mut Engine, &Target) -> Places;
    Engine::references => fn(&mut Engine, &Target, &ReferenceOptions) -> Places;
    Engine::has_reference => fn(&mut Engine, &Target, &ReferenceOptions) -> Reply<bool>;
    Engine::has_references => fn(&mut Engine, &Target, &ReferenceOptions, usize) -> Reply<bool>;
    Engine::explain => fn(&mut Engine, &Target) -> Reply<Vec<Hop>>;
    Engine::callers => fn(&mut Engine, &Target, usize) -> Reply<Hierarchy>;
    Engine::callees => fn(&mut Engine, &Target, usize) -> Reply<Hierarchy>;
    Engine::symbols => fn(&mut Engine, &str, &SymbolOptions) -> Places;
    Engine::unused => fn(&mut Engine, &UnusedOptions) -> Places;
    Engine::export_scip => fn(&mut Engine, Vec<u8>, &ExportOptions) -> Reply<ExportReport>;
    Engine::prepare_rename => fn(&mut Engine, &Target) -> Reply<Occurrence>;
    Engine::rename => fn(&mut Engine, &Target, &str) -> Reply<Change>;
    Engine::diff => fn(&Engine, &Change) -> Result<Vec<u8>>;
    Engine::write => fn(&mut Engine, &Change) -> Result<()>;
    Engine::search => fn(&mut Engine, &[Pattern], &Scope) -> Reply<Vec<Match>>;
    Engine::search_files => fn(&mut Engine, &[Pattern], &Scope, Sink) -> Reply<()>;
    Engine::rewrite => fn(&mut Engine, &[Pattern], &Scope) -> Reply<Rewrite>;
    Engine::lint => fn(&mut Engine, &Scope, &[String]) -> Reply<Vec<Diagnostic>>;
    Engine::lint_file => fn(&mut Engine, Text) -> Reply<Vec<Diagnostic>>;
    Options::new => fn() -> Options;
    Options::index_file => fn(Options, Text) -> Options;
    Options::in_memory => fn(Options) -> Options;
    Options::threads => fn(Options, NonZeroUsize) -> Options;
    Options::manual_refresh => fn(Options) -> Options;
    Options::language => fn(Options, Language) -> Result<Options>;
    Language::new => fn(Text, tree_sitter::Language) -> Language;
    Language::extension => fn(Language, &str) -> Language;
    Language::rules => fn(Language, &str, &str) -> Language;
    Language::imports => fn(Language, Imports) -> Language;
    Canceller::cancel => fn(&Canceller);
    Canceller::reset => fn(&Canceller);
    Answer::is_complete => fn(&Answer<u8>) -> bool;
    Target::at => fn(Text, u32, u32) -> Target;
    ReferenceOptions::new => fn() -> ReferenceOptions;
    SymbolOptions::new => fn() -> SymbolOptions;
    UnusedOptions::new => fn() -> UnusedOptions;
    Occurrence::source_line => fn(&Occurrence) -> &str;
    Occurrence::split_line => fn(&Occurrence) -> [&str; 3];
    Occurrence::target => fn(&Occurrence) -> Target;
    HopToken::source_line => fn(&HopToken) -> [&str; 3];
    Change::is_empty => fn(&Change) -> bool;
    FileChange::old_text => fn(&FileChange) -> &str;
    FileChange::new_text => fn(&FileChange) -> String;
    Pattern::new => fn(&str, Macros, Parens) -> Result<Pattern>;
    Pattern::rule => fn(&Pattern) -> &str;
    Pattern::label => fn(&Pattern) -> Option<&str>;
    Pattern::has_replacement => fn(&Pattern) -> bool;
    Match::text => fn(&Match) -> &str;
    Match::placeholders => fn(&Match) -> BTreeMap<&str, Captured<'_>>;
    Match::source_line => fn(&Match, u32) -> Option<&str>;
    xstitch::lsp::serve => fn(Option<&Path>, Options) -> Result<bool>;
}

const _: fn() = || {
    let (text, path, cause) = (String::new, PathBuf::new, std::io::Error::other(""));
    let _ = [Error::Io { path: path(), cause }, Error::Config(text()), Error::ForeignIndex(path()), Error::Cancelled];
    let _ = [Error::Invalid(text()), Error::NoName(text()), Error::Refused(text())];
    let _ = [
        Error::UnknownSymbol { name: text(), near: vec![text()] },
        Error::Ambiguous { name: text(), candidates: Vec::<Occurrence>::new() },
    ];
    let _ = [Target::Position { file: path(), line: 1, col: 1 }, Target::Symbol(text())];
    let _ = [Class::Definition, Class::Direct, Class::Other, Class::Fuzzy];
    let _ = [HopKind::Reference, HopKind::Scope, HopKind::Exit, HopKind::Entry, HopKind::Through, HopKind::Alias];
    let _ = [HopKind::Definition, HopKind::Rejected, HopKind::DeadEnd, HopKind::NoFile];
    let _ = ([Macros::Expand, Macros::NoExpand, Macros::VisibleExpand], [Parens::Invisible, Parens::Visible]);
    let _ = [Severity::Error, Severity::Warning, Severity::Info, Severity::Hint];
    let _ = ([Captured::One(""), Captured::Many(vec![""])], search::built_in_lints, search::lint_config);
};

#[test]
fn a_program_of_the_last_release_still_runs() -> Result<()> {
    let project = Project::new(&[("a.erl", "-module(a).\nf() -> f().\n")]);
    let mut engine = Engine::open(project.root(), Options::new().in_memory())?;
    let answer = engine.references(&Target::at("a.erl", 2, 1), &ReferenceOptions::new())?;
    assert!(answer.is_complete());
    assert_eq!(answer.items.iter().map(|found| (found.line, found.col)).collect::<Vec<_>>(), [(2, 8)]);
    Ok(())
}
