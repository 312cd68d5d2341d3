//! Tokens, for what must be known before a file is parsed.

use crate::source::word_offsets;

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

/// False if `name` is only in docstrings and on comment lines.
pub(crate) fn is_in_code(text: &str, name: &str) -> bool {
    let mut offsets = word_offsets(text, name).peekable();
    let tokens = if offsets.peek().is_some() { tokens(text) } else { Vec::new() };
    offsets.any(|offset| {
        let at = tokens.partition_point(|it| it.end() <= offset);
        match tokens.get(at).filter(|it| it.start <= offset) {
            Some(token) => {
                let starts_block =
                    token.indent.is_some() && at.checked_sub(1).is_none_or(|before| tokens[before].text == ":");
                !(starts_block && token.text.starts_with("\"\"\""))
            }
            // A `#` after code may lie in an f-string, whose nested quotes are not followed here.
            None => !text[..offset].rsplit('\n').next().unwrap_or_default().trim_start().starts_with('#'),
        }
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
