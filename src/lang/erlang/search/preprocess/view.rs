//! The text of a form as it is searched, and the way back to the text as written.

use std::ops::Range;
use std::sync::Arc;

use crate::source::{Source, Span};

pub(crate) struct View {
    pub source: Arc<Source>,
    /// Where the form is in `source`.
    pub span: Span,
    /// Empty if nothing was expanded, so that offsets are the file's own.
    pub(super) tokens: Vec<Placed>,
    /// In the order that they start, outer ones first.
    pub(super) calls: Vec<Call>,
}

/// A token of the expanded text.
pub(super) struct Placed {
    pub start: u32,
    /// The token itself in the file, or the macro call that it came from.
    pub origin: Span,
    /// Its number among the form's own tokens, if it is one.
    pub index: Option<u32>,
}

/// A macro call that is written in the form.
pub(super) struct Call {
    pub span: Span,
    /// Among the form's own tokens.
    pub written: Range<u32>,
    /// Among the expanded ones.
    pub expanded: Range<usize>,
}

impl View {
    pub fn plain(source: &Arc<Source>, span: Span) -> View {
        View { source: source.clone(), span, tokens: Vec::new(), calls: Vec::new() }
    }

    pub fn text(&self) -> &str {
        self.source.slice(self.span)
    }

    /// The text in the file that expands to just `span`, with any macro call around it.
    pub fn written(&self, span: Span) -> Option<Span> {
        self.trace(span, true)
    }

    /// As [`View::written`], but only if the code itself is there, and not just a macro that gives it.
    pub fn spelled_out(&self, span: Span) -> Option<Span> {
        self.trace(span, false)
    }

    /// The stretch of the file that accounts for `span`, in whole macro calls.
    pub fn call_site(&self, span: Span) -> Span {
        let range = self.token_range(span);
        let is_cut = |call: &&Call| {
            let Range { start, end } = call.expanded;
            start < range.end && range.start < end && (range.start < start || end < range.end)
        };
        let tokens = &self.tokens[range.clone()];
        // Tokens that a macro puts together from its arguments have no place but that call.
        let around =
            self.calls.iter().rfind(|call| call.expanded.start <= range.start && range.end <= call.expanded.end);
        let around = around.filter(|_| tokens.iter().all(|token| token.index.is_some()));
        let calls = self.calls.iter().filter(is_cut).chain(around).map(|call| call.span);
        let spans = tokens.iter().map(|token| token.origin).chain(calls);
        spans.reduce(|a, b| Span { start: a.start.min(b.start), end: a.end.max(b.end) }).unwrap_or(span)
    }

    /// The expanded macro calls within `span` of the file.
    pub fn calls_in(&self, span: Span) -> impl Iterator<Item = Span> {
        self.calls.iter().map(|call| call.span).filter(move |call| span.start <= call.start && call.end <= span.end)
    }

    fn token_range(&self, span: Span) -> Range<usize> {
        let before = |offset| self.tokens.partition_point(|token| token.start < offset);
        before(span.start)..before(span.end)
    }

    /// Covers `span` with the form's own tokens and whole calls, which must follow one another in the file.
    fn trace(&self, span: Span, may_be_one_call: bool) -> Option<Span> {
        if self.tokens.is_empty() {
            return Some(span);
        }
        let range = self.token_range(span);
        let (mut at, mut traced) = (range.start, None::<(Span, u32)>);
        while at < range.end {
            let first = self.calls.partition_point(|call| call.expanded.start < at);
            let mut starting = self.calls[first..].iter().take_while(|call| call.expanded.start == at);
            // A macro that gives nothing is no gap in the text.
            for empty in starting.clone().filter(|call| call.expanded.is_empty()) {
                traced = traced
                    .map(|(span, next)| (span, if next == empty.written.start { empty.written.end } else { next }));
            }
            let call = starting.find(|call| {
                (at + 1..=range.end).contains(&call.expanded.end) && (may_be_one_call || call.expanded != range)
            });
            let (piece, written, next) = match (call, &self.tokens[at]) {
                (Some(call), _) => (call.span, call.written.clone(), call.expanded.end),
                (None, token) => (token.origin, token.index.map(|index| index..index + 1)?, at + 1),
            };
            if traced.is_some_and(|(_, expected)| expected != written.start) {
                return None;
            }
            let start = traced.map_or(piece.start, |(so_far, _)| so_far.start);
            (traced, at) = (Some((Span { start, end: piece.end }, written.end)), next);
        }
        traced.map(|(span, _)| span)
    }
}
