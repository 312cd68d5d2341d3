//! Tokens, for what must be known before a file is parsed.

use crate::source::{Span, word_offsets};

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub start: usize,
    pub text: &'a str,
    /// That of its line, if it is the first on it.
    pub indent: Option<usize>,
}

impl Token<'_> {
    pub fn end(self) -> usize {
        self.start + self.text.len()
    }
}

/// A statement, or the head of one, with the lines that continue it.
pub(crate) struct Line {
    pub indent: usize,
    /// From its first token to its last.
    pub code: Span,
}

/// `None` if the brackets do not pair, or a tab or a form feed leaves an indent in doubt.
pub(crate) fn logical_lines(text: &str) -> Option<Vec<Line>> {
    let (bytes, mut lines, mut at) = (text.as_bytes(), Vec::new(), 0);
    let mut margin = None;
    while at < bytes.len() {
        let indent = bytes[at..].iter().take_while(|it| matches!(it, b' ' | b'\t' | 0x0C)).count();
        let (start, mut end, mut depth) = (at + indent, at + indent, 0_u32);
        let is_even = bytes[at..start].iter().all(|it| it == *margin.get_or_insert(it));
        at = start;
        while let Some(&byte) = bytes.get(at).filter(|&&it| it != b'\n' || depth > 0) {
            at += match byte {
                b'#' => memchr::memchr(b'\n', &bytes[at..]).unwrap_or(bytes.len() - at),
                b'"' | b'\'' => string_length(&text[at..]),
                b'\\' => 2 + usize::from(bytes.get(at + 1) == Some(&b'\r')),
                _ => 1,
            };
            match byte {
                b'#' | b' ' | b'\t' | b'\r' | b'\n' | b'\\' => continue,
                b'(' | b'[' | b'{' => depth += 1,
                b')' | b']' | b'}' => depth = depth.checked_sub(1)?,
                _ => {}
            }
            end = at;
        }
        if end > start {
            lines.push((is_even && depth == 0).then(|| Line { indent, code: (start..end).into() })?);
        }
        at += 1;
    }
    Some(lines)
}

/// What follows `# type:`, unless it only silences a checker.
pub(crate) fn type_comment(comment: &str) -> Option<&str> {
    comment.strip_prefix('#')?.trim_start().strip_prefix("type:").filter(|it| !it.trim_start().starts_with("ignore"))
}

/// False if `name` is only in docstrings and on comment lines.
pub(crate) fn is_in_code(text: &str, name: &str) -> bool {
    let is_comment = |offset: usize| {
        let line = text[..offset].rsplit('\n').next().unwrap_or_default().trim_start();
        line.starts_with('#') && type_comment(line).is_none()
    };
    let mut offsets = word_offsets(text, name).peekable();
    let Some(lines) = offsets.peek().and_then(|_| logical_lines(text)) else { return offsets.peek().is_some() };
    offsets.any(|offset| {
        let at = lines.partition_point(|it| it.code.end as usize <= offset);
        let Some(line) = lines.get(at).filter(|it| it.code.start as usize <= offset) else {
            return !is_comment(offset);
        };
        let code = &text[line.code.range()];
        let starts_block = at.checked_sub(1).is_none_or(|before| text[lines[before].code.range()].ends_with(':'));
        !(starts_block && code.starts_with("\"\"\"") && string_length(code) == code.len())
    })
}

/// Words, strings without their prefix, and single marks.
pub(super) fn tokens(text: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut at, mut line_start) = (Vec::new(), 0, Some(0));
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let length = match first {
            '#' => rest.find('\n').unwrap_or(rest.len()),
            '\\' => rest.find('\n').filter(|&end| end <= 2).map_or(1, |end| end + 1),
            '"' | '\'' => string_length(rest),
            _ if first.is_alphanumeric() || first == '_' => {
                rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len())
            }
            _ => first.len_utf8(),
        };
        if first == '\n' {
            line_start = Some(at + 1);
        } else if !first.is_whitespace() && !matches!(first, '#' | '\\') {
            tokens.push(Token { start: at, text: &rest[..length], indent: line_start.take().map(|start| at - start) });
        }
        at += length;
    }
    tokens
}

/// One that is not closed ends with its line.
fn string_length(rest: &str) -> usize {
    let bytes = rest.as_bytes();
    let quote = &bytes[..if bytes.starts_with(&[bytes[0]; 3]) { 3 } else { 1 }];
    let mut at = quote.len();
    while at < bytes.len() {
        match bytes[at] {
            b'\\' => at += 2,
            b'\n' if quote.len() == 1 => return at,
            _ if bytes[at..].starts_with(quote) => return at + quote.len(),
            _ => at += 1,
        }
    }
    rest.len()
}
