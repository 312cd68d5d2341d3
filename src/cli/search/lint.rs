//! `lint`.

use std::io::Write;

use anyhow::Result;
use clap::Args;
use xstitch::search::{Diagnostic, built_in_lints};

use super::scope::ScopeArgs;
use crate::cli::output::{ASIDE, Output, Paths, printable};
use crate::cli::{Context, Outcome};

#[derive(Args)]
#[command(after_help = "Lints are the [[ad_hoc_lints.lints]] of xstitch.toml and .elp_lint.toml, which \
    `xstitch search --dump-config` writes, and the built-in ones that `[lint] enable` names.\n\n\
    Exit status: 0 if nothing is reported, 1 if something is, 2 on an error.")]
pub struct Lint {
    /// Run these built-in lints too, or `all`
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    enable: Vec<String>,
    /// List the built-in lints, and check nothing
    #[arg(long)]
    list: bool,
    #[command(flatten)]
    scope: ScopeArgs,
}

impl Lint {
    pub fn run(self, context: &Context) -> Result<Outcome> {
        let (wants_json, mut out) = (context.wants_json()?, Output::new());
        if self.list {
            for (name, description) in built_in_lints() {
                match wants_json {
                    true => out.json(&serde_json::json!({ "name": name, "description": description }))?,
                    false => writeln!(out, "{name:<22}{description}")?,
                }
            }
            return Ok(out.flush().map(|()| Outcome::Success)?);
        }
        let (mut engine, scope) = self.scope.open(context)?;
        let diagnostics = context.unpack(engine.lint(&scope, &self.enable)?);
        let paths = Paths::new(engine.root());
        let aside = out.style(ASIDE);
        for diagnostic @ Diagnostic { place, .. } in &diagnostics {
            if wants_json {
                out.json(diagnostic)?;
                continue;
            }
            let severity = format!("{:?}", diagnostic.severity).to_lowercase();
            let (message, code) =
                (printable(&diagnostic.message.replace('\n', " ")).into_owned(), printable(&diagnostic.code));
            out.position(&paths.show(&place.file), place.line, place.col)?;
            writeln!(out, "{severity}: {message} {aside}[{code}]{aside:#}")?;
        }
        out.flush()?;
        Ok(Outcome::success_if(diagnostics.is_empty()))
    }
}
