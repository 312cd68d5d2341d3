//! Results: tokens with their positions.

use std::sync::Arc;

use serde::Serialize;

use super::target::Target;
use crate::source::{Quotation, Source, Span};

/// How a token relates to the definition it is reported for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Class {
    /// The definition itself, or a repeat of it such as a later clause.
    Definition,
    /// An unambiguous use.
    Direct,
    /// A structural mention, such as an export entry or a spec.
    Other,
    /// It may be a use, but that cannot be known.
    Fuzzy,
}

/// A name token. Serialises to the objects that `--format json` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Occurrence {
    /// Relative to the root with `/`; absolute outside it.
    pub file: String,
    /// From 1.
    pub line: u32,
    /// From 1, in Unicode code points.
    pub col: u32,
    /// The line that the token ends on.
    pub end_line: u32,
    /// Exclusive.
    pub end_col: u32,
    /// The token as spelled there, unquoted.
    pub name: String,
    /// The qualified name of what it resolves to.
    pub symbol: String,
    /// The kind of what it resolves to, such as `function`.
    pub kind: String,
    /// How it relates to that definition.
    pub class: Class,
    /// The alias names crossed between this token and the definition.
    pub via: Vec<String>,
    /// For what only may be unused, why that is in doubt.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The file's text, unless the search kept only some lines. `span` is within it.
    #[serde(skip)]
    pub(crate) source: Arc<Source>,
    #[serde(skip)]
    pub(crate) span: Span,
}

impl Occurrence {
    /// The text at `span`, with nothing said yet of what it means.
    pub(crate) fn new(file: &str, source: &Arc<Source>, span: Span, class: Class) -> Occurrence {
        let (start, end) = (source.position(span.start), source.position(span.end));
        let (symbol, kind, via, reason) = Default::default();
        let (line, col, end_line, end_col, name) =
            (start.line, start.col, end.line, end.col, source.slice(span).into());
        Occurrence {
            file: file.into(),
            line,
            col,
            end_line,
            end_col,
            name,
            symbol,
            kind,
            class,
            via,
            reason,
            source: source.clone(),
            span,
        }
    }

    /// The same for a text of which there are only `quotations`.
    pub(crate) fn quoted(file: &str, quotations: &[Quotation], span: Span, class: Class) -> Option<Occurrence> {
        let Quotation { lines, start, lines_before } =
            quotations[..quotations.partition_point(|it| it.start <= span.start)].last()?;
        let it = Occurrence::new(file, lines, Span { start: span.start - start, end: span.end - start }, class);
        Some(Occurrence { line: it.line + lines_before, end_line: it.end_line + lines_before, ..it })
    }

    /// The line that the token starts on, without its line ending.
    pub fn source_line(&self) -> &str {
        self.source.line(self.source.position(self.span.start).line)
    }

    /// Another line of the same file, counted from 1. `None` past its end, or if a
    /// [lean](crate::ReferenceOptions::lean) search did not keep it.
    pub fn line_of_file(&self, line: u32) -> Option<&str> {
        let line = line.checked_add(self.source.position(self.span.start).line)?.checked_sub(self.line)?;
        (1..=self.source.line_count()).contains(&line).then(|| self.source.line(line))
    }

    /// [`Occurrence::source_line`] in three parts: before the token, the token, and after it.
    pub fn split_line(&self) -> [&str; 3] {
        self.source.split_line(self.span)
    }

    /// The position of this token, to ask about next.
    pub fn target(&self) -> Target {
        Target::at(&self.file, self.line, self.col)
    }
}

/// Both lists as one, sorted by file and position.
pub(crate) fn merged(mut places: Vec<Occurrence>, others: Vec<Occurrence>) -> Vec<Occurrence> {
    if !others.is_empty() {
        places.extend(others);
        let position = |it: &Occurrence| (it.line, it.col, it.end_line, it.end_col);
        places.sort_by(|a, b| (&a.file, position(a)).cmp(&(&b.file, position(b))));
    }
    places
}
