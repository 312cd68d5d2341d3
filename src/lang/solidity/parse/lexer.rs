//! Solidity's tokens, for the text that the grammar cannot read.

use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub(in crate::lang::solidity) struct Token<'a> {
    pub start: usize,
    /// A word, a number, a string or one other character.
    pub text: &'a str,
    /// Only white space or comments are before it on its line.
    pub starts_line: bool,
}

impl Token<'_> {
    pub fn end(self) -> usize {
        self.start + self.text.len()
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end()
    }

    pub fn is_word(self) -> bool {
        self.text.starts_with(|c: char| is_word_char(c) && !c.is_ascii_digit())
    }

    pub fn is_string(self) -> bool {
        self.text.starts_with(['"', '\''])
    }
}

fn is_word_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '$'
}

/// Comments are left out. An unclosed string ends with its line, and an unclosed comment is two stray characters.
pub(in crate::lang::solidity) fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let (mut at, last_comment_end) = (0, text.rfind("*/").unwrap_or(0));
    std::iter::from_fn(move || {
        let previous_end = at;
        loop {
            let rest = text[at..].trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
            let (start, first) = (text.len() - rest.len(), rest.chars().next()?);
            let (length, is_comment) = match first {
                '/' if rest.starts_with("//") => (rest.find(['\n', '\r']).unwrap_or(rest.len()), true),
                '/' if rest.starts_with("/*") && start + 2 <= last_comment_end => (rest[2..].find("*/")? + 4, true),
                '"' | '\'' => (string_length(rest), false),
                _ if is_word_char(first) => (rest.find(|c| !is_word_char(c)).unwrap_or(rest.len()), false),
                _ => (first.len_utf8(), false),
            };
            at = start + length;
            if !is_comment {
                let starts_line = previous_end == 0 || text[previous_end..start].contains('\n');
                return Some(Token { start, text: &text[start..at], starts_line });
            }
        }
    })
}

fn string_length(text: &str) -> usize {
    let (bytes, mut is_escaped) = (text.as_bytes(), false);
    for (at, &byte) in bytes.iter().enumerate().skip(1) {
        match byte {
            _ if is_escaped => is_escaped = byte == b'\r',
            b'\\' => is_escaped = true,
            b'\n' | b'\r' => return at,
            _ if byte == bytes[0] => return at + 1,
            _ => {}
        }
    }
    text.len()
}

/// The text of the token at `index`, or nothing past the end.
pub(super) fn text_at<'a>(tokens: &[Token<'a>], index: usize) -> &'a str {
    tokens.get(index).map_or("", |token| token.text)
}
