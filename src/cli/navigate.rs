//! `def`, `refs` and `impls`.

use anyhow::Result;
use clap::Args;
use xstitch::{Answer, Engine, Occurrence, ReferenceOptions, Target};

use super::context::print_places;
use super::{Context, Outcome};

pub const TARGET_HELP: &str = "FILE:LINE:COL, or a name such as lists:reverse/1, #state.field or ERC20.transfer";

#[derive(Args)]
pub struct Def {
    #[arg(help = TARGET_HELP)]
    target: String,
    /// Show each import or alias on the way too
    #[arg(long)]
    chain: bool,
}

#[derive(Args)]
pub struct Refs {
    #[arg(help = TARGET_HELP)]
    target: String,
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
}

#[derive(Args)]
pub struct Impls {
    #[arg(help = TARGET_HELP)]
    target: String,
    /// Add those that can be neither confirmed nor ruled out
    #[arg(long)]
    fuzzy: bool,
}

impl Def {
    pub fn run(self, context: &Context) -> Result<Outcome> {
        list(context, &self.target, if self.chain { Engine::definition_chain } else { Engine::definitions })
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
        list(context, &self.target, |engine, target| {
            let mut answer = engine.references(target, &options)?;
            answer.undecided.retain(|_| !options.fuzzy);
            Ok(answer)
        })
    }
}

impl Impls {
    pub fn run(self, context: &Context) -> Result<Outcome> {
        list(context, &self.target, |engine, target| {
            let mut answer = engine.implementations(target)?;
            if self.fuzzy {
                answer.items.append(&mut answer.undecided);
                answer.items.sort_by(|a, b| (&a.file, a.line, a.col).cmp(&(&b.file, b.line, b.col)));
            }
            Ok(answer)
        })
    }
}

fn list(
    context: &Context,
    target: &str,
    ask: impl FnOnce(&mut Engine, &Target) -> xstitch::Result<Answer<Vec<Occurrence>>>,
) -> Result<Outcome> {
    context.wants_json()?;
    let (mut engine, target) = context.open_for(&target.parse()?)?;
    context.show_progress(&engine);
    let places = context.unpack(ask(&mut engine, &target)?);
    print_places(context, engine.root(), &places)?;
    Ok(Outcome::success_if(!places.is_empty()))
}
