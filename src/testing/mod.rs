//! Test files for rules: source code with assertions in its comments.
//!
//! ```
//! let report = xstitch::testing::TestFile::read("tests/fixtures/erlang/tests/mocks-name-functions.erl")?
//!     .run(&xstitch::Options::new())?;
//! assert!(report.passed > 0 && report.failures.is_empty());
//! # Ok::<(), xstitch::Error>(())
//! ```

mod assertions;
mod checks;
mod claims;
#[cfg(test)]
mod differential;

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::config::Config;
use crate::source::Source;
use crate::traits::FileGlobals;
use crate::{Engine, Error, Options, Result, Target, lang};

/// A test, in the format of `tree-sitter-stack-graphs` or in that of our fixtures.
#[derive(Default)]
pub struct TestFile {
    files: Vec<(String, String)>,
    globals: FileGlobals,
    assertions: Vec<assertions::Assertion>,
    claims: Vec<claims::Claim>,
    /// The position of each label of the claims, as `file:line:col`.
    labels: BTreeMap<String, String>,
}

/// How a test went.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The assertions that hold.
    pub passed: usize,
    /// Those that do not, by line.
    pub failures: Vec<Failure>,
}

/// An assertion that does not hold.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// The line of the test that it is about, from 1.
    pub line: u32,
    /// From 1, in Unicode code points.
    pub col: u32,
    /// The text of that line.
    pub source_line: String,
    /// What was expected, and what was found.
    pub message: String,
}

/// The test files at `path`: itself, or all in that folder that are of a language and not marked `.skip`.
pub fn find(path: impl AsRef<Path>, options: &Options) -> Result<Vec<PathBuf>> {
    let (path, languages) = (path.as_ref(), [options.languages.clone(), lang::built_in(&Config::default())?].concat());
    let is_owned =
        |file: &Path| languages.iter().any(|it| it.owns(&file.file_name().unwrap_or_default().to_string_lossy()));
    let is_skipped = |file: &Path| file.extension().is_some_and(|extension| extension == "skip");
    if !path.metadata().map_err(Error::io(path))?.is_dir() && !is_owned(path) && !is_skipped(path) {
        return Err(Error::Invalid(format!(
            "{} is of no language that xstitch knows; load one with --language",
            path.display()
        )));
    }
    let mut walk = ignore::WalkBuilder::new(path);
    walk.standard_filters(false).sort_by_file_name(Ord::cmp).filter_entry(move |entry| !is_skipped(entry.path()));
    let found = walk.build().map(|entry| entry.map(ignore::DirEntry::into_path)).collect::<Result<Vec<_>, _>>();
    let found = found.map_err(|error| Error::Invalid(error.to_string()))?;
    Ok(found.into_iter().filter(|file| file.is_file() && is_owned(file)).collect())
}

impl TestFile {
    /// Fails, naming the line, if an assertion is malformed.
    pub fn read(path: impl AsRef<Path>) -> Result<TestFile> {
        let path = path.as_ref();
        let (source, _) = Source::read(path).map_err(|error| Error::Invalid(format!("{} {error}", path.display())))?;
        let (text, name) = (source.text(), path.file_name().unwrap_or_default().to_string_lossy());
        let read = if claims::are_in(text) { claims::read(text, &name) } else { assertions::read(text, &name) };
        read.map_err(|(line, cause)| Error::Invalid(format!("{}:{line}: {cause}", path.display())))
    }

    /// The path and the text of each source file that it holds.
    pub fn files(&self) -> &[(String, String)] {
        &self.files
    }

    /// What it asks about.
    pub fn targets(&self) -> impl Iterator<Item = &Target> {
        self.assertions.iter().map(|it| &it.target).chain(self.claims.iter().map(|it| &it.target))
    }

    /// Lays the files out as a project, and checks the assertions twice: with no index, and then from the index.
    /// Of `options`, the languages and the threads count.
    pub fn run(&self, options: &Options) -> Result<Report> {
        let scratch = tempfile::tempdir().map_err(Error::io("a folder for the test"))?;
        let root = scratch.path().join("project");
        std::fs::create_dir(&root).map_err(Error::io(&root))?;
        for (name, text) in &self.files {
            let path = root.join(name);
            let written =
                std::fs::create_dir_all(path.parent().unwrap_or(&root)).and_then(|()| std::fs::write(&path, text));
            written.map_err(Error::io(name))?;
        }
        let mut options = options.clone().index_file(scratch.path().join("index.db"));
        options.whole_repository = false;
        options.languages =
            options.languages.iter().map(|it| it.with_globals(&self.globals).unwrap_or(it.clone())).collect();
        let mut failures = BTreeMap::new();
        for is_warm in [false, true] {
            let mut engine = Engine::open(&root, options.clone())?;
            let mut outcomes: Vec<_> =
                self.assertions.iter().map(|it| (&it.place, it.check(self, &mut engine))).collect();
            let claims = self.claims.iter().filter(|claim| !claim.facts.is_empty());
            outcomes.extend(claims.map(|it| (&it.place, checks::check(self, it, &mut engine, is_warm))));
            for (index, (place, outcome)) in outcomes.into_iter().enumerate() {
                outcome
                    .err()
                    .into_iter()
                    .for_each(|message| _ = failures.entry(index).or_insert(Failure { message, ..place.clone() }));
            }
            // A file that the rules fail on is a fault even where no assertion leads to it.
            let gaps = engine.index(|_, _| ControlFlow::Continue(()))?.warnings;
            if let Some(gap) = gaps.iter().find(|gap| gap.incomplete && self.claims.is_empty() && failures.is_empty()) {
                return Err(Error::Invalid(gap.to_string()));
            }
        }
        let count = self.assertions.len() + self.claims.iter().filter(|claim| !claim.facts.is_empty()).count();
        Ok(Report { passed: count - failures.len(), failures: failures.into_values().collect() })
    }
}

/// What is wrong with a test, and on which line.
type Malformed = (usize, String);

/// Where a fragment is written. It cannot leave the test's folder.
fn place_for(path: &str) -> String {
    let parts = path.split(['/', '\\']).filter(|part| !matches!(*part, "" | "."));
    parts.map(|part| if part == ".." { "_up_".into() } else { part.replace(':', "_") }).collect::<Vec<_>>().join("/")
}
