//! Tokens, for the work that comes before parsing and for text that a grammar cannot read.

use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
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

/// What starts some text, with its length.
pub(crate) enum Lexeme {
    Token(usize),
    Comment(usize),
}

/// The tokens of `text`, without comments. `scan` is given each offset at which something other than white space starts.
pub(crate) fn tokens(text: &str, scan: impl Fn(usize) -> Lexeme) -> impl Iterator<Item = Token<'_>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let previous_end = at;
        loop {
            let rest = text[at..].trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
            let start = Some(text.len() - rest.len()).filter(|_| !rest.is_empty())?;
            let lexeme @ (Lexeme::Token(length) | Lexeme::Comment(length)) = scan(start);
            at = text.ceil_char_boundary(start + length.max(1));
            if let Lexeme::Token(_) = lexeme {
                let starts_line = previous_end == 0 || text[previous_end..start].contains('\n');
                return Some(Token { start, text: &text[start..at], starts_line });
            }
        }
    })
}

/// For the family of C. An unclosed string ends with its line, and an unclosed comment is two stray characters.
pub(crate) fn c_like(text: &str) -> impl Iterator<Item = Token<'_>> {
    let last_comment_end = text.rfind("*/").unwrap_or(0);
    tokens(text, move |start| match (&text[start..], &text.as_bytes()[start..]) {
        (rest, [b'/', b'/', ..]) => Lexeme::Comment(rest.find(['\n', '\r']).unwrap_or(rest.len())),
        (rest, [b'/', b'*', ..]) if start + 2 <= last_comment_end => {
            Lexeme::Comment(rest[2..].find("*/").map_or(2, |at| at + 4))
        }
        (rest, [b'"' | b'\'', ..]) => Lexeme::Token(string_length(rest)),
        (rest, _) => Lexeme::Token(rest.find(|c| !is_word_char(c)).unwrap_or(rest.len())),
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
pub(crate) fn text_at<'a>(tokens: &[Token<'a>], index: usize) -> &'a str {
    tokens.get(index).map_or("", |token| token.text)
}
