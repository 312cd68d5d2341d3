//! `rename`, `callers`, `callees` and `unused`.

mod calls;
pub mod change;

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, Subcommand};
use xstitch::platform::RealPath;
use xstitch::unused::UnusedOptions;

use super::navigate::TARGET_HELP;
use super::output::{Output, Paths, printable};
use super::{Context, Outcome};

#[derive(Subcommand)]
pub enum Command {
    /// Rename a definition and its uses; prints a diff unless --write is given
    Rename(Rename),
    /// Show the functions that call a function (formats: text, json, dot)
    Callers(calls::Callers),
    /// Show the functions that a function calls (formats: text, json, dot)
    Callees(calls::Calls),
    /// Report what nothing uses; exits with 1 if there is any
    Unused(Unused),
}

#[derive(Args)]
pub struct Rename {
    #[arg(help = TARGET_HELP)]
    target: String,
    /// The new name; an Erlang atom is quoted where it has to be
    new_name: String,
    /// Change the files, all or none
    #[arg(long)]
    write: bool,
    /// Go ahead where a use could be missed, and list what is left alone
    #[arg(long)]
    force: bool,
}

#[derive(Args)]
pub struct Unused {
    /// Report only from these files and folders [default: the whole project]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Add what is exported though only its own file uses it
    #[arg(long)]
    exports: bool,
    /// Add what only may be unused, with the reason for the doubt
    #[arg(long, visible_alias = "fuzzy")]
    doubtful: bool,
}

impl Command {
    pub fn run(self, context: &Context) -> Result<Outcome> {
        match self {
            Command::Rename(command) => command.run(context),
            Command::Callers(command) => command.run(context),
            Command::Callees(command) => command.run(context, calls::Direction::Callees),
            Command::Unused(command) => command.run(context),
        }
    }
}

impl Rename {
    fn run(self, context: &Context) -> Result<Outcome> {
        context.wants_json()?;
        let (mut engine, target) = context.open_for(&self.target.parse()?)?;
        context.show_progress(&engine);
        let rename = if self.force { xstitch::Engine::force_rename } else { xstitch::Engine::rename };
        let answer = rename(&mut engine, &target, &self.new_name).map_err(|error| match error {
            // Elsewhere that is an empty answer, but here something was to be done.
            xstitch::Error::NoName(_) => anyhow::anyhow!("{error}; nothing is renamed"),
            _ => error.into(),
        })?;
        let edits = context.unpack(answer);
        match self.write {
            true => change::write(context, &mut engine, &edits)?,
            false => change::print(context, &engine, &edits)?,
        }
        Ok(Outcome::success_if(!edits.is_empty()))
    }
}

impl Unused {
    fn run(self, context: &Context) -> Result<Outcome> {
        let wants_json = context.wants_json()?;
        let mut engine = context.open_at(&context.root(self.paths.first().map(PathBuf::as_path))?)?;
        context.show_progress(&engine);
        // As with a target, a path is looked for from the current folder, then from the root.
        let locate = |path: &PathBuf| {
            let is_meant = |real: &PathBuf| real.starts_with(engine.root()) || !engine.root().join(path).exists();
            path.real_path().ok().filter(is_meant).unwrap_or(path.clone())
        };
        let mut options = UnusedOptions::new();
        options.paths = self.paths.iter().map(locate).collect();
        options.exports = self.exports;
        options.doubtful = self.doubtful;
        let places = context.unpack(engine.unused(&options)?);

        let (mut out, paths) = (Output::new(), Paths::new(engine.root()));
        for place in &places {
            if wants_json {
                out.json(place)?;
                continue;
            }
            let kind = &*place.kind;
            let name = printable(if matches!(kind, "import" | "include") { &place.name } else { &place.symbol });
            out.position(&paths.show(&place.file), place.line, place.col)?;
            match &place.reason {
                Some(reason) => writeln!(out, "possibly unused {kind} {name}: {}", printable(reason))?,
                None => writeln!(out, "unused {kind} {name}")?,
            }
        }
        out.flush()?;
        Ok(Outcome::success_if(places.is_empty()))
    }
}
