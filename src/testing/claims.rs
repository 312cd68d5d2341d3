//! The format of our fixtures: labelled tokens, and claims about every kind of request.

use super::{Failure, Malformed, TestFile, place_for};
use crate::Target;

/// What is asserted about one token or written name.
pub(super) struct Claim {
    pub target: Target,
    /// Where it is written, with no message yet.
    pub place: Failure,
    /// Each key, such as `->` or `refs:`, with the words after it.
    pub facts: Vec<(String, Vec<String>)>,
}

pub(super) fn are_in(text: &str) -> bool {
    let is_claim = |line| {
        comment(line).starts_with("= ")
            && line.split(' ').any(|it| it == "->" || it.starts_with('@') || it.ends_with(':'))
    };
    text.lines().any(is_claim) && !text.contains("^ defined:")
}

fn comment(line: &str) -> &str {
    ["%", "//", "#"].iter().find_map(|marker| line.trim_start().strip_prefix(marker)).unwrap_or("")
}

/// The lines with claims are no part of the files.
pub(super) fn read(text: &str, name: &str) -> Result<TestFile, Malformed> {
    let mut test = TestFile::default();
    for (index, line) in text.lines().enumerate() {
        if let Some(path) = comment(line).strip_prefix("--- ") {
            test.files.push((place_for(path.trim()), String::new()));
        } else if let Some(claims) = comment(line).strip_prefix("= ") {
            for claim in claims.split("; ") {
                let col = line[..line.find(claim).unwrap_or(0)].chars().count() as u32 + 1;
                let place = Failure { line: index as u32 + 1, col, source_line: line.into(), message: String::new() };
                add_claim(&mut test, place, claim).map_err(|cause| (index + 1, cause))?;
            }
        } else {
            if test.files.is_empty() {
                test.files.push((format!("main.{}", name.rsplit('.').next().unwrap_or(name)), String::new()));
            }
            test.files.last_mut().into_iter().for_each(|(_, code)| code.extend([line, "\n"]));
        }
    }
    Ok(test)
}

fn add_claim(test: &mut TestFile, place: Failure, text: &str) -> Result<(), String> {
    let mut words = text.split_whitespace();
    let subject = words.next().ok_or("a claim is empty")?;
    let target = match subject.strip_prefix("name:") {
        Some(name) => Target::Symbol(name.into()),
        None => token(test, subject).ok_or_else(|| format!("there is no `{subject}` on the line above"))?,
    };
    let mut facts: Vec<(String, Vec<String>)> = Vec::new();
    for word in words {
        if let Some(label) = word.strip_prefix('@') {
            if test.labels.insert(label.into(), target.to_string()).is_some() {
                return Err(format!("{word} is used twice"));
            }
        } else if word == "->" || word.ends_with(':') {
            facts.push((word.into(), Vec::new()));
        } else if word != "nothing" {
            facts.last_mut().ok_or_else(|| format!("`{word}` follows no key"))?.1.push(word.into());
        }
    }
    test.claims.push(Claim { target, place, facts });
    Ok(())
}

/// The first whole `word` on the last source line, or with `word#2` the second.
fn token(test: &TestFile, subject: &str) -> Option<Target> {
    let numbered = subject.rsplit_once('#').and_then(|(word, nth)| Some((word, nth.parse::<usize>().ok()?)));
    let (word, nth) = numbered.unwrap_or((subject, 1));
    let (file, text) = test.files.last()?;
    let line = text.lines().last()?;
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let is_whole = |at: &usize| {
        !(word.starts_with(is_word) && line[..*at].ends_with(is_word)
            || word.ends_with(is_word) && line[at + word.len()..].starts_with(is_word))
    };
    let at = line.match_indices(word).map(|(at, _)| at).filter(is_whole).nth(nth.checked_sub(1)?)?;
    Some(Target::at(file, text.lines().count() as u32, line[..at].chars().count() as u32 + 1))
}
