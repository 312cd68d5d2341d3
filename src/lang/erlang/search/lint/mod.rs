//! Patterns as standing checks.

mod settings;

use std::ops::ControlFlow;
use std::path::Path;

use serde::Serialize;

pub use crate::features::lint::Severity;
pub(crate) use settings::LintTables;
pub use settings::{built_in_lints, lint_config};

use super::found::Match;
use super::job::Job;
use super::rewrite;
use super::scope::{Scope, Selection, is_erlang};
use crate::features::lint::Lint;
use crate::workspace::Workspace;
use crate::{Answer, Engine, Result, Warning};
use settings::Lints;

/// A match of a lint's pattern. Serialises to the objects that `--format json` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The code that it is about.
    #[serde(flatten)]
    pub place: Match,
    /// The lint's name, else its pattern's label, else `ssr-match`.
    pub code: String,
    /// How much it matters.
    pub severity: Severity,
    /// What to tell the reader.
    pub message: String,
    /// The text to put in place of that code, if the pattern has a template and it applies here.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fix: Option<String>,
}

impl From<Diagnostic> for Lint {
    fn from(Diagnostic { place, code, severity, message, fix }: Diagnostic) -> Lint {
        Lint { source: place.source, span: place.span, code, severity, message, fix }
    }
}

impl Engine {
    /// Runs the lints of `xstitch.toml` and `.elp_lint.toml`, and the built-in ones named in `enable`.
    pub fn lint(&mut self, scope: &Scope, enable: &[String]) -> Result<Answer<Vec<Diagnostic>>> {
        self.request(|resolver, config| {
            let workspace = &mut resolver.workspace;
            let lints = Lints::read(workspace.root(), config, enable)?;
            if lints.patterns.is_empty() {
                let message = "no lint is set up here or in .elp_lint.toml, so nothing was checked";
                workspace.warn(Warning::note(crate::config::FILE_NAME, message));
            }
            check(workspace, &lints, scope)
        })
    }

    /// Runs the project's lints on one file, or on its overlay. A file that is not Erlang has no diagnostics.
    pub fn lint_file(&mut self, path: impl AsRef<Path>) -> Result<Answer<Vec<Diagnostic>>> {
        self.request(|resolver, config| {
            let workspace = &mut resolver.workspace;
            let file = workspace.find(path.as_ref())?;
            if !is_erlang(workspace, file) {
                return Ok(Vec::new());
            }
            let lints = Lints::read(workspace.root(), config, &[])?;
            check(workspace, &lints, &Scope { files: vec![path.as_ref().into()], ..Scope::new() })
        })
    }
}

fn check(workspace: &mut Workspace, lints: &Lints, scope: &Scope) -> Result<Vec<Diagnostic>> {
    let (mut selection, mut found) = (Selection::new(workspace, scope)?, Vec::new());
    selection.files.retain(|_| !lints.patterns.is_empty());
    Job::new(&lints.patterns, true).run(workspace, &selection, &mut |file, mut hits| {
        // Of one lint's patterns, the first that matches a place speaks for it.
        hits.dedup_by_key(|hit| (hit.found.span, lints.reports[hit.pattern].lint));
        found.extend(hits.into_iter().map(|hit| (file, hit)));
        ControlFlow::Continue(())
    });
    let fixes = workspace.parallel(&found, |(file, hit)| match &hit.plan {
        Some(Ok(plan)) if workspace.in_project(*file) => rewrite::fix(&hit.found.source, plan),
        _ => None,
    });
    let diagnostics = found.into_iter().zip(fixes).map(|((_, hit), fix)| {
        let report = &lints.reports[hit.pattern];
        Diagnostic {
            place: hit.found,
            code: report.code.clone(),
            severity: report.severity,
            message: report.message.clone(),
            fix,
        }
    });
    Ok(diagnostics.collect())
}
