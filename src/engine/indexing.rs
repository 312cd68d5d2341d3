//! Indexing ahead of time, and the state of the index.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::PathBuf;

use serde::Serialize;

use super::Engine;
use crate::graph::{Definition, Reference, Token};
use crate::resolve::Finding;
use crate::workspace::Filter;
use crate::{Answer, Class, Occurrence, Result, store};

/// What [`Engine::index`] did.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct IndexReport {
    /// The project's source files.
    pub files: usize,
    /// Those that had to be built.
    pub built: usize,
    /// Deleted files that were dropped from the index.
    pub removed: usize,
}

/// How the index stands against the files.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Status {
    /// The project's root.
    pub root: PathBuf,
    /// The index file; `None` if it is in memory.
    pub index: Option<PathBuf>,
    /// Its size.
    pub index_bytes: u64,
    /// The project's source files.
    pub files: usize,
    /// Those whose graph is in the index.
    pub indexed: usize,
    /// Those that have changed since their graph was stored.
    pub stale: usize,
    /// The indexed files with a syntax error.
    pub syntax_errors: Vec<String>,
    /// The includes and imports of indexed files that lead to no file.
    pub unresolved_imports: Vec<Occurrence>,
    /// For each language of the project that needs one, the folder of its standard library, or `built-in`.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub standard_libraries: BTreeMap<String, String>,
}

impl Engine {
    /// Builds every file that the index lacks, which requests would otherwise do on demand.
    ///
    /// `progress` is called from the worker threads with the files done and the files to do.
    /// If it breaks, what has been built is kept, and the next call goes on from there.
    pub fn index(&mut self, progress: impl Fn(usize, usize) -> ControlFlow<()> + Sync) -> Result<Answer<IndexReport>> {
        self.options.index_location(self.root()).prune_others();
        self.request(|resolver, _| {
            let workspace = &mut resolver.workspace;
            let (removed, files) = (workspace.prune(), workspace.all_project_files());
            workspace.index_files(&files, &progress);
            Ok(IndexReport { files: files.len(), built: workspace.stats.files_parsed as usize, removed })
        })
    }

    /// Reports on the index without adding to it.
    pub fn status(&mut self) -> Result<Answer<Status>> {
        self.request(|resolver, _| {
            let workspace = &mut resolver.workspace;
            let files = workspace.all_project_files();
            let indexed: Vec<_> = files.iter().copied().filter(|&file| workspace.is_indexed(file)).collect();
            let (mut syntax_errors, mut unresolved) = (Vec::new(), Vec::new());
            for batch in indexed.chunks(256) {
                for (file, graph) in workspace.graphs(batch, Filter::All) {
                    syntax_errors.extend(graph.has_syntax_error().then(|| workspace.path(file).to_string()));
                    let is_unresolved = |import: &Reference| {
                        import.import().is_some_and(|specifier| workspace.link(file, specifier).files.is_empty())
                    };
                    unresolved.extend(Reference::all(file, &graph).filter(is_unresolved).map(|import| {
                        let target = Definition::new(file, &graph, import.node);
                        Finding { token: Token::clone(&import), target, class: Class::Other, via: Vec::new() }
                    }));
                }
            }
            let mut standard_libraries = BTreeMap::new();
            for language in workspace.languages() {
                let library = (!workspace.project_files(language).is_empty())
                    .then(|| workspace.layout(language).standard_library());
                standard_libraries.extend(library.flatten().map(|it| (workspace.language(language).name().into(), it)));
            }
            let index = workspace.index_path().map(PathBuf::from);
            let blank = |import| Occurrence { symbol: String::new(), kind: "import".into(), ..import };
            Ok(Status {
                root: workspace.root().into(),
                index_bytes: index.as_deref().map_or(0, store::size_on_disk),
                index,
                files: files.len(),
                indexed: indexed.len(),
                stale: files.iter().filter(|&&file| workspace.is_stale(file)).count(),
                syntax_errors,
                standard_libraries,
                unresolved_imports: resolver.occurrences(unresolved).into_iter().map(blank).collect(),
            })
        })
    }
}
