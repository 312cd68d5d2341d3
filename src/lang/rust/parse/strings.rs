//! The names within strings: those that a format string captures, and the paths that attributes quote.

use std::ops::Range;

use super::Assembler;
use crate::lang::rust::tokens::{is_keyword, is_name_char, string_content};
use crate::source::Span;

impl Assembler<'_, '_> {
    /// Adds the string at `index`, with each name in it.
    pub(super) fn format_string(&mut self, index: usize, field: u16) {
        let (tokens, span) = (self.tokens, self.tokens.span(index));
        let (offset, content) = string_content(tokens.at(index)).unwrap_or_default();
        self.out.builder.open(self.out.grammar.kind_id("string_literal"), field, span.start);
        for name in captures(content, tokens.at(index).starts_with('r')) {
            let start = span.start as usize + offset;
            self.leaf("identifier", "", Span::from(start + name.start..start + name.end));
        }
        self.out.builder.close(span.end);
        self.next_token = index + 1;
    }

    /// Adds the string at `index` with the path that it holds, if it holds one.
    pub(super) fn quoted_path(&mut self, index: usize) {
        let Some((offset, content)) = string_content(self.tokens.at(index)) else { return };
        let base = self.tokens.span(index).start + offset as u32;
        if let Some(names) = path_in(content, 0..content.len()) {
            self.node("string_literal", "", index..index + 1, |this| this.path(content, base, &names));
        }
    }
}

/// The names in `{name}` and `{:width$.precision$}`.
fn captures(text: &str, is_raw: bool) -> Vec<Range<usize>> {
    let (mut found, mut at) = (Vec::new(), 0);
    while let Some(start) = text.get(at..).and_then(|rest| rest.find(['{', '\\'])).map(|length| at + length) {
        let closing = text[start..].find('}').map(|length| start + length);
        at = match (&text.as_bytes()[start..], closing) {
            ([b'\\', ..], _) if is_raw => start + 1,
            ([b'\\', b'u', b'{', ..], _) => start + 3,
            ([b'\\', ..] | [b'{', b'{', ..], _) => text.ceil_char_boundary(start + 2),
            (_, None) => break,
            (_, Some(end)) => {
                let inside = &text[start + 1..end];
                let (argument, style) = inside.split_once(':').unwrap_or((inside, ""));
                found.extend(is_name(argument.trim_end()).then(|| start + 1..start + 1 + argument.trim_end().len()));
                for (dollar, _) in style.match_indices('$') {
                    let name = style[..dollar].rsplit(|c| !is_name_char(c)).next().unwrap_or_default();
                    // A leading zero is a flag.
                    let (name, end) = (name.trim_start_matches('0'), end - style.len() + dollar);
                    found.extend(is_name(name).then(|| end - name.len()..end));
                }
                end + 1
            }
        };
    }
    found
}

fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.chars().all(is_name_char) && text != "_"
}

/// The names of the path that `range` of `text` consists of, leaving out any type arguments.
pub(super) fn path_in(text: &str, range: Range<usize>) -> Option<Vec<Range<usize>>> {
    let (mut names, mut at) = (Vec::new(), range.start);
    loop {
        at += if text[at..range.end].starts_with("::") { 2 } else { 0 };
        let rest = &text[at..range.end];
        let raw = if rest.starts_with("r#") { 2 } else { 0 };
        let length = rest[raw..].find(|c| !is_name_char(c)).map_or(rest.len(), |length| raw + length);
        let is_path_word = matches!(&rest[..length], "crate" | "self" | "super" | "Self");
        if length > 0 || names.is_empty() {
            (is_name(&rest[raw..length]) && (is_path_word || !is_keyword(&rest[..length]))).then_some(())?;
            names.push(at..at + length);
        }
        at += if rest[length..].starts_with('<') { rest.rfind('>')? + 1 } else { length };
        if !text[at..range.end].starts_with("::") {
            return (at == range.end).then_some(names);
        }
    }
}
