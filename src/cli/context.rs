//! The options that every command takes, and the project that they lead to.

use std::cell::Cell;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail};
use clap::{Args, ColorChoice, ValueEnum};
use xstitch::platform::RealPath;
use xstitch::{Answer, Engine, Occurrence, Options, Target};

use super::output::{self, Output, Paths};
use super::progress::Spinner;
use super::warnings;

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Globals {
    /// The project's root [default: found upward from the target or the current folder]
    #[arg(long, global = true, value_name = "DIR")]
    pub project: Option<PathBuf>,
    /// The index file [default: in the user's cache folder]
    #[arg(long, global = true, value_name = "FILE", env = "XSTITCH_DB")]
    pub db: Option<PathBuf>,
    /// Load the language that this TOML file describes; may be repeated [env: XSTITCH_LANGUAGES]
    #[arg(long, global = true, value_name = "FILE")]
    pub language: Vec<PathBuf>,
    /// The output format; every command has text and json [default: text]
    #[arg(long, global = true)]
    pub format: Option<Format>,
    /// The same as --format json
    #[arg(long, global = true, conflicts_with = "format")]
    pub json: bool,
    /// When to colour the output
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", num_args = 0..=1, default_missing_value = "always")]
    pub color: ColorChoice,
    /// How many threads to build on [default: all cores]
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// List every warning, however many have the same cause
    #[arg(long, global = true)]
    pub all_warnings: bool,
    /// Print counters and timings on stderr, as JSON
    #[arg(long, global = true)]
    pub stats: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Dot,
    Html,
    Scip,
}

pub struct Context {
    pub globals: Globals,
    spinner: Cell<Option<Spinner>>,
}

impl Context {
    pub fn new(mut globals: Globals) -> Context {
        globals.format = globals.format.or(globals.json.then_some(Format::Json));
        match globals.color {
            ColorChoice::Always => anstream::ColorChoice::Always.write_global(),
            ColorChoice::Never => anstream::ColorChoice::Never.write_global(),
            ColorChoice::Auto => {}
        }
        Context { globals, spinner: Cell::new(None) }
    }

    /// The format asked for, which must be one of `supported`; the first is the default.
    pub fn format(&self, supported: &[Format]) -> Result<Format> {
        let name = |format: &Format| format!("{format:?}").to_lowercase();
        match self.globals.format.or(supported.first().copied()) {
            Some(format) if supported.contains(&format) => Ok(format),
            _ => bail!("this command's formats are {}", supported.iter().map(name).collect::<Vec<_>>().join(", ")),
        }
    }

    /// For a command that has text and JSON only.
    pub fn wants_json(&self) -> Result<bool> {
        Ok(self.format(&[Format::Text, Format::Json])? == Format::Json)
    }

    pub fn options(&self) -> Result<Options> {
        let languages = super::languages::files(&self.globals.language)?;
        Ok(languages.iter().try_fold(self.plain_options(), Options::load_language)?)
    }

    /// With no language loaded.
    pub fn plain_options(&self) -> Options {
        let options = if self.globals.project.is_some() { Options::new() } else { Options::new().whole_repository() };
        let options = self.globals.db.iter().fold(options, Options::index_file);
        self.globals.threads.into_iter().fold(options, Options::threads)
    }

    /// The root of the project around `file`, or around the current folder.
    pub fn root(&self, file: Option<&Path>) -> Result<PathBuf> {
        if let Some(root) = &self.globals.project {
            return Ok(root.clone());
        }
        let current = std::env::current_dir().context("cannot tell the current folder")?;
        let file = file.and_then(|file| file.real_path().ok());
        let around_current = || Engine::find_root(&current).unwrap_or_else(|| current.clone());
        Ok(match file {
            Some(file) if let Some(root) = Engine::find_root(&file) => root,
            // A file far from here would otherwise be answered from a project that it is no part of.
            Some(file) if !file.starts_with(around_current()) => file.parent().unwrap_or(&file).into(),
            _ => around_current(),
        })
    }

    pub fn open(&self) -> Result<Engine> {
        self.open_at(&self.root(None)?)
    }

    /// Opens the project of `target`. Its file is looked for from the current folder, then from the root.
    pub fn open_for(&self, target: &Target) -> Result<(Engine, Target)> {
        let mut target = target.clone();
        let Some(file) = target.file_mut() else { return Ok((self.open()?, target)) };
        let engine = self.open_at(&self.root(Some(file))?)?;
        let from_here = std::path::absolute(&*file).ok().filter(|path| {
            let is_inside = || path.real_path().is_ok_and(|path| path.starts_with(engine.root()));
            path.exists() && (is_inside() || !engine.root().join(&*file).exists())
        });
        from_here.into_iter().for_each(|path| *file = path);
        Ok((engine, target))
    }

    pub fn open_at(&self, root: &Path) -> Result<Engine> {
        Ok(Engine::open(root, self.options()?)?)
    }

    /// Shows on a terminal how far `engine` has come, until its answer is unpacked.
    pub fn show_progress(&self, engine: &Engine) {
        self.spinner.set(Some(Spinner::start(engine.progress())));
    }

    /// Prints an answer's warnings and counters, and returns its results.
    pub fn unpack<T>(&self, answer: Answer<T>) -> T {
        self.spinner.take();
        match self.globals.all_warnings {
            true => warnings::print_all(&answer.warnings),
            false => warnings::print_summary(&answer.warnings),
        }
        warnings::print_undecided(&answer);
        if answer.is_truncated {
            output::note("note: --limit cut the answer short; there are more results");
        }
        if self.globals.stats {
            output::note(serde_json::to_string(&answer.stats).unwrap_or_default());
        }
        answer.items
    }
}

/// Prints `places` in the format asked for.
pub fn print_places(context: &Context, root: &Path, places: &[Occurrence]) -> Result<()> {
    let mut out = Output::new();
    match context.wants_json()? {
        true => places.iter().try_for_each(|place| out.json(place))?,
        false => out.places(&Paths::new(root), places)?,
    }
    Ok(out.flush()?)
}
