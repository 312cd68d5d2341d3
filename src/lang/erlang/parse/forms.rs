//! Finds where forms end, without parsing them.

use crate::source::{Span, is_word_char};
use crate::toolkit::lexer::{self, Lexeme};

/// The forms of `text`, each with the comments before it. Together they cover the text.
pub(crate) fn split(text: &str) -> impl Iterator<Item = Span> + '_ {
    split_from(text, 0)
}

pub(crate) fn split_from(text: &str, mut start: usize) -> impl Iterator<Item = Span> + '_ {
    std::iter::from_fn(move || {
        let form = start..end_of_form(text, start);
        start = form.end;
        (!form.is_empty()).then(|| form.into())
    })
}

/// The offset after the next full stop, or the end of the text.
pub(crate) fn end_of_form(text: &str, mut at: usize) -> usize {
    let bytes = text.as_bytes();
    while let Some(skipped) =
        bytes[at..].iter().position(|byte| matches!(byte, b'.' | b'%' | b'"' | b'\'' | b'$' | b'~'))
    {
        at += skipped;
        let ends_form = || {
            bytes.get(at + 1).is_none_or(|next| next.is_ascii_whitespace() || *next == b'%')
                && !bytes[..at].ends_with(b".")
        };
        if bytes[at] == b'.' && ends_form() {
            return at + 1;
        }
        at = end_of_token(bytes, at);
    }
    bytes.len()
}

/// The tokens of `text` with their offsets. Words and literals are whole, and most operators come as single characters.
pub(crate) fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let scan = |start: usize| match end_of_token(text.as_bytes(), start) - start {
        length if text.as_bytes()[start] == b'%' => Lexeme::Comment(length),
        length => Lexeme::Token(length),
    };
    lexer::tokens(text, scan).map(|token| (token.start, token.text))
}

fn end_of_token(bytes: &[u8], at: usize) -> usize {
    let word = |from: usize| {
        from + bytes[from..].iter().take_while(|&&byte| is_word_char(byte) || byte == b'@' || byte > 127).count()
    };
    let end = match &bytes[at..] {
        [b'%', ..] => memchr::memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |length| at + length),
        [b'$', b'\\', b'^', ..] => at + 4,
        // The digits of `$\xFF` and `16#FF` must not pass for a variable.
        [b'$', b'\\', b'x', digit, ..] if digit.is_ascii_hexdigit() => word(at + 3),
        [b'0'..=b'9', ..] if bytes.get(word(at)) == Some(&b'#') => word(word(at) + 1),
        [b'$', b'\\', ..] => at + 3,
        [b'$', ..] => at + 2,
        [b'"' | b'\'', ..] => end_of_quoted(bytes, at, true),
        [b'~', rest @ ..] => {
            let open = word(at + 1);
            let is_delimiter = bytes.get(open).is_some_and(|byte| b"([{</|'\"`#".contains(byte));
            if is_delimiter { end_of_quoted(bytes, open, !rest[0].is_ascii_uppercase()) } else { at + 1 }
        }
        [b'<', b'<', ..] | [b'>', b'>', ..] | [b'-', b'>', ..] => at + 2,
        _ => word(at).max(at + 1),
    };
    end.min(bytes.len())
}

fn end_of_quoted(bytes: &[u8], open: usize, has_escapes: bool) -> usize {
    let quotes = bytes[open..].iter().take_while(|&&byte| byte == b'"').count();
    if quotes >= 3 {
        let mut line_starts = memchr::memchr_iter(b'\n', &bytes[open..]).map(|length| open + length + 1);
        let closing = |start: usize| {
            let indent = bytes[start..].iter().take_while(|byte| b" \t".contains(byte)).count();
            bytes[start + indent..].starts_with(&bytes[open..open + quotes]).then_some(start + indent + quotes)
        };
        let opens_block = bytes[open + quotes..].iter().find(|byte| !b" \t\r".contains(byte)) == Some(&b'\n');
        if let Some(end) = opens_block.then(|| line_starts.find_map(closing)).flatten() {
            return end;
        }
    }
    let close = b"([{<"
        .iter()
        .zip(b")]}>")
        .find(|(opener, _)| **opener == bytes[open])
        .map_or(bytes[open], |(_, closer)| *closer);
    let mut at = open + 1;
    while let Some(skipped) = bytes.get(at..).and_then(|rest| memchr::memchr2(close, b'\\', rest)) {
        at += skipped + 1;
        if bytes[at - 1] == close {
            return at;
        }
        at += usize::from(has_escapes);
    }
    bytes.len()
}
