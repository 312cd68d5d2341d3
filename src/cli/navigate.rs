//! `def`, `refs` and `impls`.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};
use clap::Args;
use xstitch::platform::{RealPath, spelled};
use xstitch::{Answer, Engine, Occurrence, ReferenceOptions, Target};

use super::listing::ListArgs;
use super::{Context, Outcome};

pub const TARGET_HELP: &str =
    "FILE:LINE:COL, FILE:LINE:NAME, FILE:LINE, or a name such as lists:reverse/1, #state.field or ERC20.transfer";

#[derive(Args)]
pub struct Def {
    #[arg(help = TARGET_HELP)]
    target: String,
    /// Show each import or alias on the way too
    #[arg(long)]
    chain: bool,
    #[command(flatten)]
    list: ListArgs,
}

#[derive(Args)]
pub struct Refs {
    #[arg(help = TARGET_HELP)]
    target: String,
    /// Show only what is in these files and folders
    #[arg(value_name = "PATH", conflicts_with = "include")]
    paths: Vec<PathBuf>,
    /// Show the definition too
    #[arg(long)]
    include_declaration: bool,
    /// Keep to the one name
    #[arg(long)]
    no_aliases: bool,
    /// Add the places that can be neither confirmed nor ruled out
    #[arg(long)]
    fuzzy: bool,
    /// Add the uses of what it overrides or implements, and of what overrides or implements it
    #[arg(long)]
    related: bool,
    /// Stop after N results
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Show only files that match; may be repeated
    #[arg(long = "in", value_name = "GLOB")]
    include: Vec<String>,
    /// Leave out files that match; may be repeated
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// Leave out tests
    #[arg(long)]
    exclude_tests: bool,
    /// Search the dependencies too
    #[arg(long)]
    deps: bool,
    #[command(flatten)]
    list: ListArgs,
}

#[derive(Args)]
pub struct Impls {
    #[arg(help = TARGET_HELP)]
    target: String,
    /// Add those that can be neither confirmed nor ruled out
    #[arg(long)]
    fuzzy: bool,
    #[command(flatten)]
    list: ListArgs,
}

impl Def {
    pub fn run(self, context: &Context) -> Result<Outcome> {
        let ask = if self.chain { Engine::definition_chain } else { Engine::definitions };
        list(context, &self.target, &self.list, |engine, target| Ok(ask(engine, target)?))
    }
}

impl Refs {
    pub fn run(self, context: &Context) -> Result<Outcome> {
        let mut options = ReferenceOptions::new();
        options.include_declaration = self.include_declaration;
        options.no_aliases = self.no_aliases;
        options.fuzzy = self.fuzzy;
        options.related = self.related;
        options.limit = self.limit;
        options.include = self.include;
        options.exclude = self.exclude;
        options.exclude_tests = self.exclude_tests;
        options.dependencies = self.deps;
        options.lean = !self.list.shows_other_lines();
        list(context, &self.target, &self.list, |engine, target| {
            for path in &self.paths {
                options.include.push(glob_of(engine.root(), path)?);
            }
            let mut answer = engine.references(target, &options)?;
            answer.undecided.retain(|_| !options.fuzzy);
            Ok(answer)
        })
    }
}

impl Impls {
    pub fn run(self, context: &Context) -> Result<Outcome> {
        list(context, &self.target, &self.list, |engine, target| {
            let mut answer = engine.implementations(target)?;
            if self.fuzzy {
                answer.items.append(&mut answer.undecided);
                answer.items.sort_by(|a, b| (&a.file, a.line, a.col).cmp(&(&b.file, b.line, b.col)));
            }
            Ok(answer)
        })
    }
}

/// The glob for all at or under `path`, which is looked for from the current folder and then from the root.
fn glob_of(root: &Path, path: &Path) -> Result<String> {
    let real = path.real_path().or_else(|_| root.join(path).real_path());
    let real = real.with_context(|| format!("cannot find {}", path.display()))?;
    let parts = |path: &Path| globset::escape(&spelled(path));
    Ok(match real.strip_prefix(root) {
        _ if root.starts_with(&real) && real != root => "**".into(),
        Ok(inside) if inside.as_os_str().is_empty() => "./?*".into(),
        Ok(inside) => format!("./{}", parts(inside)),
        // Another folder of the repository, whose files have absolute paths.
        Err(_) => format!("**/{}", parts(&real).trim_start_matches('/')),
    })
}

fn list(
    context: &Context,
    target: &str,
    args: &ListArgs,
    ask: impl FnOnce(&mut Engine, &Target) -> Result<Answer<Vec<Occurrence>>>,
) -> Result<Outcome> {
    args.check(context)?;
    let (mut engine, target) = context.open_for(&target.parse()?)?;
    context.show_progress(&engine);
    let places = context.unpack(ask(&mut engine, &target)?);
    args.print(context, engine.root(), &places)?;
    Ok(Outcome::success_if(!places.is_empty()))
}
