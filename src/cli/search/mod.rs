//! `search` and `lint`.

mod lint;
mod listing;
mod scope;

use std::io::Write;
use std::ops::ControlFlow;

use anyhow::Result;
use clap::{Args, Subcommand, ValueEnum};
use xstitch::Engine;
use xstitch::search::{Macros, Parens, Pattern, Scope, lint_config};

use super::output::{Output, note, printable};
use super::refactor::change;
use super::{Context, Outcome};
use listing::{Listing, NO_MATCHES, SourceArgs};
use scope::ScopeArgs;

#[derive(Subcommand)]
pub enum Command {
    /// Find Erlang code by its shape, or rewrite it
    #[command(visible_alias = "ssr", after_help = include_str!("cheat_sheet.txt"))]
    Search(Search),
    /// Check Erlang code against the project's lints, which are search patterns
    Lint(lint::Lint),
}

#[derive(Args)]
pub struct Search {
    /// CODE, 'ssr: CODE.' or 'LABEL:ssr: CODE.'; several are searched in one pass. Files and folders to search may follow
    #[arg(value_name = "PATTERN", required = true)]
    patterns: Vec<String>,
    /// What a pattern sees where the code calls a macro
    #[arg(long, value_name = "STRATEGY", default_value = "expand")]
    macros: MacroStrategy,
    /// Make parentheses significant
    #[arg(long)]
    parens: bool,
    /// Apply the ==>> templates to the files instead of printing a diff
    #[arg(long, conflicts_with = "dump_config")]
    write: bool,
    /// Print the patterns as lints for .elp_lint.toml or xstitch.toml, and search nothing
    #[arg(long)]
    dump_config: bool,
    #[command(flatten)]
    scope: ScopeArgs,
    #[command(flatten)]
    source: SourceArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum MacroStrategy {
    /// What it expands to
    Expand,
    /// The call as written
    NoExpand,
    /// Both
    VisibleExpand,
}

impl Command {
    pub fn run(self, context: &Context) -> Result<Outcome> {
        match self {
            Command::Search(command) => command.run(context),
            Command::Lint(command) => command.run(context),
        }
    }
}

/// The `X` of a `$X`, which is how other tools write a placeholder.
fn dollar_name(pattern: &str) -> Option<&str> {
    let outside_strings = pattern.split('"').step_by(2).flat_map(|code| code.split('$').skip(1));
    let mut words =
        outside_strings.filter_map(|rest| rest.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next());
    words.find(|word| word.starts_with(|c: char| c.is_ascii_uppercase()))
}

impl Search {
    fn run(mut self, context: &Context) -> Result<Outcome> {
        let wants_json = context.wants_json()?;
        // A bare word may be an atom, whatever folder bears its name.
        let is_path = |text: &mut String| text.contains(['/', '.']) && std::path::Path::new(text).exists();
        self.scope.file.extend(self.patterns.extract_if(1.., is_path).map(Into::into));
        for (pattern, name) in self.patterns.iter().filter_map(|it| Some((it, dollar_name(it)?))) {
            note(format!(
                "note: in `{}`, `${name}` is a character; a placeholder is written `_@{name}`",
                printable(pattern)
            ));
        }
        let macros = match self.macros {
            MacroStrategy::Expand => Macros::Expand,
            MacroStrategy::NoExpand => Macros::NoExpand,
            MacroStrategy::VisibleExpand => Macros::VisibleExpand,
        };
        let parens = if self.parens { Parens::Visible } else { Parens::Invisible };
        let patterns =
            self.patterns.iter().map(|text| Pattern::new(text, macros, parens)).collect::<Result<Vec<_>, _>>()?;
        if self.dump_config {
            write!(std::io::stdout(), "# Add this to your .elp_lint.toml\n{}", lint_config(&patterns))?;
            return Ok(Outcome::Success);
        }
        let (mut engine, scope) = self.scope.open(context)?;
        if self.write || patterns.iter().any(Pattern::has_replacement) {
            return self.rewrite(context, &mut engine, &patterns, &scope);
        }
        let mut listing = Listing::new(Output::new(), engine.root(), &self.source, wants_json);
        let mut printed = Ok(());
        let answer = engine.search_files(&patterns, &scope, |matches| {
            printed = listing.file(&matches);
            if printed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        let has_matches = printed.and_then(|()| listing.finish())?;
        context.unpack(answer);
        Ok(Outcome::success_if(has_matches))
    }

    fn rewrite(&self, context: &Context, engine: &mut Engine, patterns: &[Pattern], scope: &Scope) -> Result<Outcome> {
        let rewrite = context.unpack(engine.rewrite(patterns, scope)?);
        match (rewrite.matches, rewrite.change.is_empty()) {
            (0, _) => note(NO_MATCHES),
            (_, true) => note("Nothing to change in the matches found"),
            _ if self.write => change::write(context, engine, &rewrite.change)?,
            _ => change::print(context, engine, &rewrite.change)?,
        }
        Ok(Outcome::success_if(!rewrite.change.is_empty()))
    }
}
