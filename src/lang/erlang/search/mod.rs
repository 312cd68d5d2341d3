//! Structural search and replace for Erlang, and lints written as patterns.
//!
//! ```
//! use xstitch::search::{Macros, Parens, Pattern, Scope};
//! use xstitch::{Engine, Options};
//!
//! let mut engine = Engine::open("examples/harbour", Options::new().in_memory())?;
//! let pattern = Pattern::new("tide:ebb(_@Level)", Macros::Expand, Parens::Invisible)?;
//! let answer = engine.search(&[pattern], &Scope::new())?;
//! for found in &answer.items {
//!     println!("{}:{}: {:?}", found.file, found.line, found.placeholders()["Level"]);
//! }
//! # assert!(!answer.items.is_empty());
//! # Ok::<(), xstitch::Error>(())
//! ```

mod file;
mod filter;
mod found;
mod job;
mod lint;
mod matcher;
mod pattern;
mod preprocess;
mod rewrite;
mod run;
mod scope;
mod syntax;

use std::ops::ControlFlow;

pub use crate::features::lint::Severity;
pub use found::{Captured, Match};
pub(crate) use lint::LintTables;
pub use lint::{Diagnostic, built_in_lints, lint_config};
pub use pattern::{Macros, Parens, Pattern};
pub use scope::Scope;

use crate::edit::Change;
use crate::{Answer, Engine, Error, Result};
use job::Job;
use scope::Selection;

/// What [`Engine::rewrite`] would do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rewrite {
    /// The edits, for [`Engine::diff`] and [`Engine::write`].
    pub change: Change,
    /// How many matches there are. Each that is not rewritten has a warning.
    pub matches: usize,
}

impl Engine {
    /// Everything that any of `patterns` matches, sorted by file and position.
    pub fn search(&mut self, patterns: &[Pattern], scope: &Scope) -> Result<Answer<Vec<Match>>> {
        let mut items = Vec::new();
        let Answer { warnings, stats, .. } = self.search_files(patterns, scope, |matches| {
            items.extend(matches);
            ControlFlow::Continue(())
        })?;
        Ok(Answer { items, warnings, stats, undecided: Vec::new(), is_truncated: false })
    }

    /// As [`Engine::search`], but hands each file's matches to `sink`, which can stop the search.
    pub fn search_files(
        &mut self,
        patterns: &[Pattern],
        scope: &Scope,
        mut sink: impl FnMut(Vec<Match>) -> ControlFlow<()>,
    ) -> Result<Answer<()>> {
        self.request(|resolver, _| {
            let selection = Selection::new(&mut resolver.workspace, scope)?;
            let mut sink = |_, hits: Vec<file::Hit>| sink(hits.into_iter().map(|hit| hit.found).collect());
            Job::new(patterns, false).run(&mut resolver.workspace, &selection, &mut sink);
            Ok(())
        })
    }

    /// The edits that the `==>>` templates of `patterns` make. Nothing is written.
    /// Refuses if a pattern has no template, or if the result would not parse.
    pub fn rewrite(&mut self, patterns: &[Pattern], scope: &Scope) -> Result<Answer<Rewrite>> {
        if let Some(pattern) = patterns.iter().find(|pattern| !pattern.has_replacement()) {
            return Err(Error::Invalid(format!("`{}` has no `==>>` template to rewrite with", pattern.rule())));
        }
        self.request(|resolver, _| {
            let (workspace, mut files) = (&mut resolver.workspace, Vec::new());
            let selection = Selection::new(workspace, scope)?;
            Job::new(patterns, true).run(workspace, &selection, &mut |file, hits| {
                files.push((file, hits));
                ControlFlow::Continue(())
            });
            let matches = files.iter().map(|(_, hits)| hits.len()).sum();
            for (_, hits) in files.iter_mut().filter(|(file, _)| !workspace.in_project(*file)) {
                hits.iter_mut().for_each(|hit| hit.plan = Some(Err(rewrite::Unchanged::Outside)));
            }
            let composed = workspace.parallel(&files, |(_, hits)| {
                let mut warnings = Vec::new();
                (rewrite::change(hits, &mut warnings), warnings)
            });
            let mut changes = Vec::new();
            for (change, warnings) in composed {
                changes.extend(change?);
                warnings.into_iter().for_each(|warning| workspace.warn(warning));
            }
            Ok(Rewrite { change: Change::new(changes), matches })
        })
    }
}
