//! Runs every fixture as `xstitch test` does.

use std::path::{Path, PathBuf};

use xstitch::Options;
use xstitch::testing::TestFile;

use crate::support::{Project, Run, files_under};

#[test]
fn erlang() {
    check_all("erlang");
}

#[test]
fn python() {
    check_all("python");
}

#[test]
fn rust() {
    check_all("rust");
}

#[test]
fn rust_without_the_standard_library_s_source() {
    let (project, folder) = (Project::new(&[]), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/rust"));
    let run = Run::of(project.command(&["test", folder]).env("RUST_SRC_PATH", ""));
    assert_eq!(run.status, 0, "{}{}", run.stdout, run.stderr);
}

#[test]
fn solidity() {
    check_all("solidity");
}

#[test]
fn typescript() {
    check_all("typescript");
}

/// A language's fixtures; `FIXTURE=text` keeps to those with that text in their path.
pub fn paths(language: &str) -> Vec<PathBuf> {
    let mut paths = files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(language));
    assert!(!paths.is_empty());
    paths.retain(|path| std::env::var("FIXTURE").ok().is_none_or(|wanted| path.to_string_lossy().contains(&wanted)));
    paths
}

pub fn project_of(fixture: &TestFile) -> Project {
    Project::new(&fixture.files().iter().map(|(path, text)| (path.as_str(), text.as_str())).collect::<Vec<_>>())
}

fn check_all(language: &str) {
    let mut failures = Vec::new();
    for path in paths(language) {
        let report = TestFile::read(&path).unwrap().run(&Options::new()).unwrap();
        assert!(report.passed + report.failures.len() > 0, "{} asserts nothing", path.display());
        failures.extend(report.failures.iter().map(|it| format!("{}:{}: {}", path.display(), it.line, it.message)));
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}
