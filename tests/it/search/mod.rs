//! Structural search, replacement and lints.

mod cli;
mod lint;
mod macros;
mod matching;
mod patterns;
mod rewrite;

use xstitch::Answer;
use xstitch::search::{Macros, Match, Parens, Pattern, Scope};

use crate::support::Project;

fn pattern(text: &str) -> Pattern {
    Pattern::new(text, Macros::Expand, Parens::Invisible).unwrap_or_else(|error| panic!("{error}"))
}

/// A project of the one module `m`.
fn module(forms: &str) -> Project {
    Project::new(&[("m.erl", &format!("-module(m).\n{forms}\n"))])
}

fn search(project: &Project, pattern: Pattern) -> Answer<Vec<Match>> {
    project.fresh_engine().search(&[pattern], &Scope::new()).unwrap()
}

fn texts(matches: &[Match]) -> Vec<&str> {
    matches.iter().map(Match::text).collect()
}

/// Asserts that the pattern matches just the stretches of `forms` between `«` and `»`, and that nothing is amiss.
#[track_caller]
fn check_with(pattern: Pattern, forms: &str) {
    let (mut open, mut expected, mut plain) = (Vec::new(), Vec::new(), String::new());
    for character in forms.chars() {
        match character {
            '«' => open.push(plain.len()),
            '»' => expected.push((open.pop().unwrap(), plain.len())),
            _ => plain.push(character),
        }
    }
    expected.sort_by_key(|&(start, end)| (start, std::cmp::Reverse(end)));
    let place =
        |at: usize| (plain[..at].split('\n').count() + 1, plain[..at].rsplit('\n').next().unwrap().chars().count() + 1);
    let expected: Vec<_> = expected.into_iter().map(|(start, end)| (place(start), &plain[start..end])).collect();
    let rule = pattern.rule().to_owned();
    let answer = search(&module(&plain), pattern);
    let found: Vec<_> =
        answer.items.iter().map(|found| ((found.line as usize, found.col as usize), found.text())).collect();
    assert_eq!(found, expected, "{rule}");
    assert_eq!(answer.warnings, [], "{rule}");
}

#[track_caller]
fn check(text: &str, forms: &str) {
    check_with(pattern(text), forms);
}

/// As [`check`], for the body of a function.
#[track_caller]
fn check_body(text: &str, body: &str) {
    check(text, &format!("t() -> {body}."));
}

/// The placeholders of each match in `forms`, as JSON.
fn placeholders(text: &str, forms: &str) -> String {
    let matches = search(&module(forms), pattern(text)).items;
    matches.iter().map(|found| serde_json::to_string(&found.placeholders()).unwrap()).collect()
}
