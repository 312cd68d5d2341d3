//! The library's front: one project, and requests on it.

mod indexing;
mod navigate;
mod options;
mod writing;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

pub use indexing::{IndexReport, Status};
pub use navigate::ReferenceOptions;
pub use options::{Canceller, Options};

use crate::answer::{Found, milliseconds_since};
use crate::config::{self, Config};
use crate::platform::RealPath;
use crate::resolve::Resolver;
use crate::source::Source;
use crate::traits::Language;
use crate::workspace::{self, Progress, Setup, Workspace};
use crate::{Answer, Error, Result, Stats};

/// Makes the built-in languages for a project's settings.
type BuiltIn = fn(&Config) -> Result<Vec<Arc<dyn Language>>>;

/// Answers requests about one project.
pub struct Engine {
    pub(crate) resolver: Resolver,
    pub(crate) config: Config,
    options: Options,
    built_in: BuiltIn,
    canceller: Canceller,
    is_scanned: bool,
}

impl Engine {
    pub(crate) fn with_languages(root: &Path, options: Options, built_in: BuiltIn) -> Result<Engine> {
        let (root, canceller) = (folder(root)?, Canceller::default());
        let config = Config::read(&root.join(config::FILE_NAME))?;
        let resolver =
            Resolver::new(open_workspace(root, &config, built_in, &options, &canceller, Progress::default())?);
        Ok(Engine { resolver, config, options, built_in, canceller, is_scanned: false })
    }

    /// Deletes the index of the project at `root`, and returns its path if there was one.
    pub fn clean(root: impl AsRef<Path>, options: &Options) -> Result<Option<PathBuf>> {
        let location = options.index_location(&folder(root.as_ref())?);
        location.prune_others();
        location.delete()
    }

    /// Deletes the index of every project from the user's cache folder, and returns their paths.
    pub fn clean_all() -> Result<Vec<PathBuf>> {
        workspace::delete_all_indexes()
    }

    /// The project's root, without symbolic links.
    pub fn root(&self) -> &Path {
        self.resolver.workspace.root()
    }

    /// A handle that stops this engine's requests.
    pub fn canceller(&self) -> Canceller {
        self.canceller.clone()
    }

    /// A handle that tells how far this engine's requests have come.
    pub fn progress(&self) -> Progress {
        self.resolver.workspace.progress.clone()
    }

    /// Uses `text` in place of the file at `path`, which need not exist. It is never stored.
    pub fn set_overlay(&mut self, path: impl AsRef<Path>, text: impl Into<String>) -> Result<()> {
        self.scan_once()?;
        self.resolver.workspace.set_overlay(path.as_ref(), Arc::new(Source::new(text))).map(drop)
    }

    /// Goes back to the file on disk.
    pub fn clear_overlay(&mut self, path: impl AsRef<Path>) {
        self.resolver.workspace.clear_overlay(path.as_ref());
    }

    /// Looks for added, deleted and edited files. Each request does so by itself,
    /// unless [`Options::manual_refresh`] is set.
    pub fn refresh(&mut self) -> Result<()> {
        let config = Config::read(&self.root().join(config::FILE_NAME))?;
        let mut overlays = Vec::new();
        if !config.is_same(&self.config) {
            overlays = self.resolver.workspace.overlays();
            let workspace = open_workspace(
                self.root().into(),
                &config,
                self.built_in,
                &self.options,
                &self.canceller,
                self.progress(),
            )?;
            self.resolver = Resolver::new(workspace);
        }
        self.config = config;
        self.resolver.workspace.refresh();
        self.is_scanned = true;
        overlays
            .into_iter()
            .try_for_each(|(path, source)| self.resolver.workspace.set_overlay(Path::new(&*path), source).map(drop))
    }

    /// Looks again at `paths` alone, which a file watcher has reported.
    pub fn refresh_paths(&mut self, paths: &[PathBuf]) -> Result<()> {
        if !self.is_scanned || paths.iter().any(|path| path.ends_with(config::FILE_NAME)) {
            return self.refresh();
        }
        self.resolver.workspace.refresh_paths(paths);
        Ok(())
    }

    /// As [`Engine::request`], for one that searches.
    pub(crate) fn search_request<T>(
        &mut self,
        work: impl FnOnce(&mut Resolver) -> Result<Found<T>>,
    ) -> Result<Answer<T>> {
        let Answer { items: Found { items, undecided, is_truncated }, warnings, stats, .. } =
            self.request(|resolver, _| work(resolver))?;
        Ok(Answer { items, warnings, stats, undecided, is_truncated })
    }

    /// Runs one request on fresh files, and stores what it built.
    pub(crate) fn request<T>(&mut self, work: impl FnOnce(&mut Resolver, &Config) -> Result<T>) -> Result<Answer<T>> {
        let start = Instant::now();
        self.resolver.workspace.stats = Stats::default();
        let recovered = if self.options.leaves_journal { Vec::new() } else { self.bounds().recover_own() };
        if self.options.manual_refresh && recovered.is_empty() {
            self.scan_once()?
        } else {
            self.refresh()?
        }
        recovered.into_iter().for_each(|warning| self.resolver.workspace.warn(warning));
        let result = work(&mut self.resolver, &self.config);
        let warnings = self.resolver.finish_query();
        if self.resolver.workspace.is_cancelled() {
            return Err(Error::Cancelled);
        }
        let mut stats = std::mem::take(&mut self.resolver.workspace.stats);
        stats.finish(milliseconds_since(start));
        match (result, warnings.iter().find(|warning| warning.incomplete)) {
            // "No such name" would be a guess where part of the project could not be read.
            (Err(error @ (Error::UnknownSymbol { .. } | Error::NoName(_))), Some(gap)) => {
                Err(Error::Invalid(format!("{error} ({gap})")))
            }
            (result, _) => Ok(Answer { items: result?, warnings, stats, undecided: Vec::new(), is_truncated: false }),
        }
    }

    fn scan_once(&mut self) -> Result<()> {
        if self.is_scanned { Ok(()) } else { self.refresh() }
    }
}

fn folder(path: &Path) -> Result<PathBuf> {
    let real = path.real_path().map_err(Error::io(path))?;
    if real.is_dir() { Ok(real) } else { Err(Error::Invalid(format!("{} is not a folder", path.display()))) }
}

fn open_workspace(
    root: PathBuf,
    config: &Config,
    built_in: BuiltIn,
    options: &Options,
    canceller: &Canceller,
    progress: Progress,
) -> Result<Workspace> {
    Workspace::open(Setup {
        exclude: config::globs(&config.exclude)
            .map_err(|error| Error::Config(format!("{}: {error}", config::FILE_NAME)))?,
        languages: [options.languages.clone(), built_in(config)?].concat(),
        index: options.index_location(&root),
        shallow: options.shallow,
        whole_repository: options.whole_repository,
        threads: options.thread_count(),
        cancel: canceller.0.clone(),
        progress,
        root,
    })
}
