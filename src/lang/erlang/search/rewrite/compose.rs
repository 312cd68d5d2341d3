//! Turns plans into text. A match inside a capture is rewritten wherever the capture goes.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::replacement::{Part, Plan, Unchanged};
use crate::edit::FileChange;
use crate::lang::erlang::parse::tokens::{tokens, would_fuse};
use crate::lang::erlang::parse::{self, GRAMMAR};
use crate::lang::erlang::search::Match;
use crate::lang::erlang::search::syntax::precedence::Precedence;
use crate::source::{Source, Span};
use crate::{Error, Result, Warning};

/// A template that repeats a capture doubles the text at each level of nesting.
const MAX_BYTES: usize = 16 << 20;

/// A match, with what rewriting needs.
pub(crate) struct Hit {
    pub found: Match,
    /// The pattern's place among those given.
    pub pattern: usize,
    /// `None` unless rewriting was asked for and the pattern has a template.
    pub plan: Option<Result<Box<Plan>, Unchanged>>,
}

struct Replacement {
    span: Span,
    text: String,
    precedence: Precedence,
    need: Precedence,
}

/// The replacements that no other one has taken in so far, by where they start.
struct Composer<'a> {
    source: &'a Source,
    done: BTreeMap<u32, Replacement>,
}

/// The edits for one file's hits, which are sorted with outer ones first. Those left out get a warning.
pub(crate) fn change(hits: &[Hit], warnings: &mut Vec<Warning>) -> Result<Option<FileChange>> {
    let Some(Match { file, source, .. }) = hits.first().map(|hit| &hit.found) else { return Ok(None) };
    let (mut chosen, mut around) = (Vec::<(&Plan, &Match)>::new(), Vec::<&Plan>::new());
    for Hit { found, plan, .. } in hits {
        while around.pop_if(|outer| outer.span.end <= found.span.start).is_some() {}
        let is_captured =
            |outer: &&Plan| outer.span != found.span && outer.captures().any(|capture| holds(capture, found.span));
        let reason = match plan {
            Some(Ok(plan)) if around.last().is_none_or(is_captured) => {
                around.push(plan);
                chosen.push((plan, found));
                continue;
            }
            Some(Ok(_)) => Unchanged::Overlap,
            Some(Err(reason)) => *reason,
            None => continue,
        };
        let message = format!("the match at column {} was not rewritten: {reason}", found.col);
        warnings.push(Warning::note(file, message).on_line(Some(found.line)));
    }
    let refuse = |found: &Match, reason: &str| {
        Error::Refused(format!("{file}:{}:{}: {reason}, so nothing was changed", found.line, found.col))
    };
    let mut edits = Vec::new();
    for form in chosen.chunk_by(|(a, _), (b, _)| a.form == b.form) {
        let mut composer = Composer { source, done: BTreeMap::new() };
        for (plan, found) in form.iter().rev() {
            if composer.add(plan) > MAX_BYTES {
                return Err(refuse(
                    found,
                    &format!("the replacement is larger than the limit of {} MiB", MAX_BYTES >> 20),
                ));
            }
        }
        if !composer.parses(form[0].0.form) {
            let (_, found) = form.iter().find(|(plan, _)| fix(source, plan).is_none()).unwrap_or(&form[0]);
            return Err(refuse(found, "the code would not parse with the replacement here"));
        }
        edits.extend(composer.done.values().map(|done| (done.span, composer.in_place(done))));
    }
    FileChange::new(file, source.clone(), edits).map(Some)
}

/// The text to put in place of one match alone, if the code then parses.
pub(crate) fn fix(source: &Source, plan: &Plan) -> Option<String> {
    let mut composer = Composer { source, done: BTreeMap::new() };
    composer.add(plan);
    composer.done.values().next().filter(|_| composer.parses(plan.form)).map(|done| composer.in_place(done))
}

impl Plan {
    fn captures(&self) -> impl Iterator<Item = Span> {
        self.parts.iter().filter_map(|part| if let Part::Source { span, .. } = part { Some(*span) } else { None })
    }
}

impl Composer<'_> {
    /// Takes in the replacements inside `plan`, and returns the length of the result.
    fn add(&mut self, plan: &Plan) -> usize {
        let before = &self.source.text()[..plan.span.start as usize];
        let line = &before[before.rfind('\n').map_or(0, |end| end + 1)..];
        let newline = if self.source.text().split_once('\n').is_some_and(|(first, _)| first.ends_with('\r')) {
            "\r\n"
        } else {
            "\n"
        };
        let (mut text, mut own) = (String::new(), Precedence::Primary);
        // No comment is lost: those that no capture carries along go above the new code.
        for comment in
            self.comments(plan.span).filter(|&comment| !plan.captures().any(|capture| holds(capture, comment)))
        {
            text.extend([self.source.slice(comment), newline]);
            text.extend(line.chars().map(|c| if c == '\t' { c } else { ' ' }));
        }
        let indented = format!("{newline}{}", &line[..line.len() - line.trim_start().len()]);
        for part in &plan.parts {
            match *part {
                Part::Text(ref piece) if piece.contains('"') || piece.contains('\'') => append(&mut text, piece),
                Part::Text(ref piece) => append(&mut text, &piece.replace("\r\n", "\n").replace('\n', &indented)),
                Part::Source { span, precedence, need } => {
                    let (piece, precedence) = match self.done.get(&span.start).filter(|inner| inner.span == span) {
                        Some(inner) => (inner.text.clone(), inner.precedence),
                        None => (self.rewritten(span), precedence),
                    };
                    append(&mut text, &enclosed(piece, precedence < need));
                    own = precedence;
                }
            }
            if text.len() > MAX_BYTES {
                break;
            }
        }
        self.done.extract_if(plan.span.start..plan.span.end, |_, _| true).for_each(drop);
        let length = text.len();
        let replacement =
            Replacement { span: plan.span, text, precedence: plan.precedence.unwrap_or(own), need: plan.need };
        self.done.insert(plan.span.start, replacement);
        length
    }

    /// The text at `span`, with the replacements inside it.
    fn rewritten(&self, span: Span) -> String {
        let (mut text, mut start) = (String::new(), span.start);
        for inner in self.done.range(span.start..span.end).map(|(_, inner)| inner) {
            text.extend([self.source.slice(Span { start, end: inner.span.start }), &self.in_place(inner)]);
            start = inner.span.end;
        }
        text + self.source.slice(Span { start, end: span.end })
    }

    /// With the parentheses and spaces that its neighbours call for.
    fn in_place(&self, replacement: &Replacement) -> String {
        let text = enclosed(replacement.text.clone(), replacement.precedence < replacement.need);
        let (before, after) = (
            &self.source.text()[..replacement.span.start as usize],
            &self.source.text()[replacement.span.end as usize..],
        );
        let space = |is_needed| if is_needed { " " } else { "" };
        let starts_comment = text.starts_with('%') && !before.ends_with(char::is_whitespace);
        format!("{}{text}{}", space(starts_comment || would_fuse(before, &text)), space(would_fuse(&text, after)))
    }

    fn parses(&self, form: Span) -> bool {
        let source = Arc::new(Source::new(self.rewritten(form)));
        !parse::parse(&GRAMMAR, &source, Span::from(0..source.text().len())).has_error()
    }

    fn comments(&self, span: Span) -> impl Iterator<Item = Span> {
        let (text, mut end) = (self.source.slice(span), 0);
        let gaps = tokens(text).map(move |(at, token)| std::mem::replace(&mut end, at + token.len())..at);
        gaps.flat_map(move |gap| {
            let mut start = span.start as usize + gap.start;
            text[gap].split_inclusive('\n').filter_map(move |line| {
                start += line.len();
                Some(Span::from(start - line.len() + line.find('%')?..start - line.len() + line.trim_end().len()))
            })
        })
    }
}

fn holds(outer: Span, inner: Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

fn enclosed(text: String, is_needed: bool) -> String {
    if is_needed { format!("({text})") } else { text }
}

fn append(text: &mut String, piece: &str) {
    text.extend([if would_fuse(text, piece) { " " } else { "" }, piece]);
}
