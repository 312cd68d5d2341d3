//! The test format of `tree-sitter-stack-graphs`: `^ defined:`, `^ defines:` and `^ refers:`.

use std::collections::BTreeSet;

use unicode_segmentation::UnicodeSegmentation;

use super::{Failure, Malformed, TestFile, place_for};
use crate::graph::{Definition, Reference, Role, Token};
use crate::resolve::Resolver;
use crate::source::Position;
use crate::{Engine, Error, Result, Target};

pub(super) struct Assertion {
    pub target: Target,
    /// Where it points, with no message yet.
    pub place: Failure,
    file: String,
    claim: Claim,
}

enum Claim {
    /// The lines of the definitions that the references there reach.
    Defined(BTreeSet<u32>),
    Defines(BTreeSet<String>),
    Refers(BTreeSet<String>),
}

/// Each fragment starts with as many empty lines as come before it, so a line has one number throughout.
pub(super) fn read(text: &str, name: &str) -> Result<TestFile, Malformed> {
    let (mut test, mut subject) = (TestFile::default(), None);
    if !text.lines().any(|line| header(line, "path").is_some()) {
        test.files.push((name.into(), String::new()));
    }
    for (index, line) in text.lines().enumerate() {
        let fail = |cause: &str| Err((index + 1, cause.into()));
        if let Some(path) = header(line, "path") {
            let file = place_for(path);
            if test.files.iter().any(|(known, _)| *known == file) {
                return fail(&format!("there is a fragment {path} already"));
            }
            test.globals.entry(file.clone()).or_default().push(("FILE_PATH".into(), path.into()));
            test.files.push((file, "\n".repeat(index + 1)));
            subject = None;
            continue;
        }
        let global = header(line, "global").and_then(|setting| setting.split_once('='));
        let Some((file, code)) = test.files.last_mut() else {
            if global.is_some() {
                return fail("a global must come after its fragment's path");
            }
            continue;
        };
        code.extend([if global.is_some() { "" } else { line }, "\n"]);
        if let Some((name, value)) = global {
            test.globals.entry(file.clone()).or_default().insert(0, (name.into(), value.into()));
        } else if let Some((before, word, values)) = assertion(line) {
            let Some((number, above)): Option<(u32, &str)> = subject else {
                return fail("there is no line of code above this assertion");
            };
            let Some((at, _)) = above.grapheme_indices(true).nth(before.graphemes(true).count()) else {
                return fail(&format!("line {number} ends before the column of this assertion"));
            };
            let digits =
                values.iter().flat_map(|value| value.split(|c: char| !c.is_ascii_digit())).filter(|it| !it.is_empty());
            let claim = match (word, digits.map(str::parse).collect()) {
                ("defined", Ok(lines)) => Claim::Defined(lines),
                ("defines", _) => Claim::Defines(values.into_iter().map(String::from).collect()),
                ("refers", _) => Claim::Refers(values.into_iter().map(String::from).collect()),
                _ => {
                    return fail("an assertion is `defined:` with line numbers, or `defines:` or `refers:` with names");
                }
            };
            let col = above[..at].chars().count() as u32 + 1;
            let place = Failure { line: number, col, source_line: above.into(), message: String::new() };
            test.assertions.push(Assertion {
                target: Target::at(&*file, number, col),
                place,
                file: file.clone(),
                claim,
            });
        } else {
            subject = Some((index as u32 + 1, line));
        }
    }
    Ok(test)
}

/// The value of `--- key: value ---`.
fn header<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    line.match_indices("---").find_map(|(at, _)| {
        let rest = line[at..].trim_start_matches('-').trim_start().strip_prefix(key)?.strip_prefix(':')?.trim_start();
        let (word, after) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
        if after.trim_start().starts_with("---") { Some(word) } else { Some(word.split_once("---")?.0) }
    })
}

/// The text before the caret, the word after it, and the values that commas separate.
fn assertion(line: &str) -> Option<(&str, &str, Vec<&str>)> {
    line.match_indices('^').find_map(|(at, _)| {
        let (word, list) = line[at + 1..].trim_start().split_once(':')?;
        let mut values = Vec::new();
        for part in list.split(',') {
            let mut words = part.split_whitespace();
            values.extend(words.next());
            if words.next().is_some() {
                break;
            }
        }
        (!word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || c == '_')).then_some((
            &line[..at],
            word,
            values,
        ))
    })
}

impl Assertion {
    pub fn check(&self, test: &TestFile, engine: &mut Engine) -> Result<(), String> {
        let answer = engine.request(|resolver, _| self.verdict(test, resolver)).map_err(|error| error.to_string())?;
        answer.warnings.iter().find(|warning| warning.incomplete).map_or(answer.items, |gap| Err(gap.to_string()))
    }

    fn verdict(&self, test: &TestFile, resolver: &mut Resolver) -> Result<Result<(), String>> {
        let (file, Failure { line, col, .. }) = (resolver.workspace.find(self.file.as_ref())?, &self.place);
        let offset = resolver.workspace.source(file).and_then(|it| it.offset(Position { line: *line, col: *col }));
        let (offset, stored) =
            offset.zip(resolver.workspace.graph(file)).ok_or_else(|| Error::NoName(self.target.to_string()))?;
        if stored.is_stock() && stored.has_syntax_error() {
            return Ok(Err(format!("{} has a syntax error", self.file)));
        }
        let fragment = resolver.workspace.fragment(file, offset).filter(|_| !stored.has_token_at(offset));
        let (id, graph) = fragment.unwrap_or((file.into(), stored));
        let is_written = |it: &Reference| it.role() != Role::Hidden && !(graph.is_stock() && it.role() == Role::Fuzzy);
        let references: Vec<_> =
            Reference::all(id, &graph).filter(|it| it.span().contains(offset) && is_written(it)).collect();
        let (what, expected, found): (_, _, BTreeSet<String>) = match &self.claim {
            Claim::Refers(names) => ("references named", names, references.iter().map(|it| it.name().into()).collect()),
            Claim::Defines(names) => {
                let here = resolver.definitions_of(id, &graph).into_iter().filter(|it| it.span().contains(offset));
                ("definitions named", names, here.map(|it| it.name().into()).collect())
            }
            Claim::Defined(lines) if references.is_empty() => {
                return Ok(Err(format!("expected definitions on lines {}, found no reference here", list(lines))));
            }
            Claim::Defined(lines) => {
                let reached: Vec<Definition> = match graph.is_stock() {
                    true => references.iter().flat_map(|it| resolver.all_reached(it)).collect(),
                    false => resolver.subject_at(file, offset).unwrap_or_default().definitions,
                };
                let found = reached.iter().flat_map(|it| lines_of(test, resolver, it, lines)).collect();
                let differs = || format!("expected definitions on lines {}, found {}", list(lines), list(&found));
                return Ok(if *lines == found { Ok(()) } else { Err(differs()) });
            }
        };
        Ok(if *expected == found {
            Ok(())
        } else {
            Err(format!("expected {what} {}, found {}", list(expected), list(&found)))
        })
    }
}

/// Those of `expected` that `token` lies on, or else its first line. None if it is among the builtins.
fn lines_of(test: &TestFile, resolver: &mut Resolver, token: &Token, expected: &BTreeSet<u32>) -> Vec<u32> {
    let is_fragment = test.files.iter().any(|(path, _)| *path == **resolver.workspace.path(token.file()));
    let Some(source) = resolver.workspace.source(token.file()).filter(|_| is_fragment) else { return Vec::new() };
    let [first, last] = [token.span().start, token.span().end].map(|offset| source.position(offset).line);
    let met: Vec<u32> = expected.range(first..=last.max(first)).copied().collect();
    if met.is_empty() { vec![first] } else { met }
}

fn list<T: ToString>(items: &BTreeSet<T>) -> String {
    if items.is_empty() { "(none)".into() } else { items.iter().map(T::to_string).collect::<Vec<_>>().join(", ") }
}
