//! A few lines of a text, which stand in for it where no more will be shown.

use std::sync::Arc;

use super::{Source, Span};

/// Whole lines of a text.
pub(crate) struct Quotation {
    pub lines: Arc<Source>,
    /// Where they start in the text.
    pub start: u32,
    pub lines_before: u32,
}

impl Quotation {
    pub fn whole(source: Arc<Source>) -> Quotation {
        Quotation { lines: source, start: 0, lines_before: 0 }
    }
}

impl Source {
    /// The lines that `spans` touch, in order like them. The last quotation that starts at or before a span holds it.
    pub fn quote(&self, spans: &[Span]) -> Vec<Quotation> {
        quote(&self.text, 0, 0, spans)
    }
}

/// The same for `text` that is whole lines of a longer one, from `offset` on and with `lines_before` before them.
pub(super) fn quote(text: &str, offset: u32, mut lines_before: u32, spans: &[Span]) -> Vec<Quotation> {
    let (bytes, mut quotations) = (text.as_bytes(), Vec::new());
    let (mut start, mut end) = (0, None);
    for span in spans {
        let [from, to] = [span.start, span.end].map(|at| bytes.len().min(at.saturating_sub(offset) as usize));
        if end.is_some_and(|end| to <= end) {
            continue;
        }
        let passed = &bytes[start..from];
        lines_before += memchr::memchr_iter(b'\n', passed).count() as u32;
        start += memchr::memrchr(b'\n', passed).map_or(0, |at| at + 1);
        let end = *end.insert(memchr::memchr(b'\n', &bytes[to..]).map_or(bytes.len(), |at| to + at));
        let lines = Arc::new(Source::passing(text[start..end].into()));
        quotations.push(Quotation { lines, start: offset + start as u32, lines_before });
    }
    quotations
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Class, Occurrence};

    #[test]
    fn a_quotation_shows_what_the_whole_text_does() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2_000 {
            let text: String = (0..random.usize(..12)).map(|_| ["a", "é", "\n", "\r\n"][random.usize(..4)]).collect();
            let mut offset = || text.floor_char_boundary(random.usize(..=text.len()));
            let mut spans: Vec<Span> =
                (0..4).map(|_| (offset(), offset())).map(|(a, b)| (a.min(b)..a.max(b)).into()).collect();
            spans.sort();
            let source = Arc::new(Source::new(text));
            let (some, all) = (source.quote(&spans), [Quotation::whole(source)]);
            for span in spans {
                let [quoted, whole] =
                    [&some[..], &all].map(|it| Occurrence::quoted("a", it, span, Class::Direct).unwrap());
                assert_eq!(serde_json::json!(quoted), serde_json::json!(whole));
                assert_eq!((quoted.source_line(), quoted.split_line()), (whole.source_line(), whole.split_line()));
                assert!((0..9).all(|line| quoted.line_of_file(line).is_none_or(|it| it == whole.source.line(line))));
            }
        }
    }
}
