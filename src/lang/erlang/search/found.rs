//! A match as it is reported.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Serialize, Serializer};
use smallvec::SmallVec;

use super::matcher::{Binding, Role};
use super::preprocess::View;
use crate::source::{Source, Span};

/// Code that a pattern matches. Serialises to the objects that `--format json` prints.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Match {
    /// Relative to the root with `/`; absolute outside it.
    pub file: Arc<str>,
    /// From 1.
    pub line: u32,
    /// From 1, in Unicode code points.
    pub col: u32,
    /// The line that the match ends on.
    pub end_line: u32,
    /// Exclusive.
    pub end_col: u32,
    /// The label of the pattern.
    pub label: Option<Arc<str>>,
    /// The code comes from a macro, and the range is that of the macro's call.
    pub in_macro: bool,
    pub(crate) source: Arc<Source>,
    pub(crate) span: Span,
    pub(super) captures: Vec<Capture>,
}

/// What a placeholder stands for: its text as written, or as expanded if only a macro gives it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Captured<'a> {
    /// By `_@Name` or `@Name`.
    One(&'a str),
    /// By `_@@Name`.
    Many(Vec<&'a str>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Capture {
    name: Arc<str>,
    is_glob: bool,
    texts: SmallVec<[Text; 1]>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Text {
    Written(Span),
    Expanded(Box<str>),
}

impl Capture {
    /// The first occurrence of each name.
    pub fn all(bindings: &[Binding<'_>], view: &View) -> Vec<Capture> {
        let mut captures: Vec<Capture> = Vec::with_capacity(bindings.len());
        for binding in bindings.iter().filter(|binding| binding.role != Role::Entries) {
            let Some(name) = binding.name.filter(|&name| captures.iter().all(|known| known.name != *name)) else {
                continue;
            };
            let texts = binding.terms.iter().map(|term| {
                match view.written(term.span()).or_else(|| view.written(term.outer())) {
                    Some(span) => Text::Written(span),
                    None => Text::Expanded(view.source.slice(term.span()).into()),
                }
            });
            captures.push(Capture { name: name.clone(), is_glob: binding.role != Role::One, texts: texts.collect() });
        }
        captures
    }
}

impl Match {
    pub(super) fn new(file: &Arc<str>, source: &Arc<Source>, span: Span) -> Match {
        let (start, end) = (source.position(span.start), source.position(span.end));
        Match {
            file: file.clone(),
            line: start.line,
            col: start.col,
            end_line: end.line,
            end_col: end.col,
            label: None,
            in_macro: false,
            source: source.clone(),
            span,
            captures: Vec::new(),
        }
    }

    /// The source text in its range.
    pub fn text(&self) -> &str {
        self.source.slice(self.span)
    }

    /// What each named placeholder stands for, by its name without `_@`.
    pub fn placeholders(&self) -> BTreeMap<&str, Captured<'_>> {
        let entries = self.captures.iter().map(|capture| {
            let mut texts = capture.texts.iter().map(|text| match text {
                Text::Written(span) => self.source.slice(*span),
                Text::Expanded(text) => text,
            });
            match capture.is_glob {
                true => (&*capture.name, Captured::Many(texts.collect())),
                false => (&*capture.name, Captured::One(texts.next().unwrap_or(""))),
            }
        });
        entries.collect()
    }

    /// A line of its file, counted from 1, without the line ending.
    pub fn source_line(&self, line: u32) -> Option<&str> {
        (1..=self.source.line_count()).contains(&line).then(|| self.source.line(line))
    }
}

impl Serialize for Match {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Object<'a> {
            file: &'a str,
            line: u32,
            col: u32,
            end_line: u32,
            end_col: u32,
            text: &'a str,
            placeholders: BTreeMap<&'a str, Captured<'a>>,
            #[serde(rename = "patternLabel", skip_serializing_if = "Option::is_none")]
            label: Option<&'a str>,
            #[serde(skip_serializing_if = "std::ops::Not::not")]
            in_macro: bool,
        }
        let Match { line, col, end_line, end_col, in_macro, .. } = *self;
        let (file, text, placeholders, label) = (&*self.file, self.text(), self.placeholders(), self.label.as_deref());
        Object { file, line, col, end_line, end_col, text, placeholders, label, in_macro }.serialize(serializer)
    }
}
