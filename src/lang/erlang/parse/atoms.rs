//! How atoms and strings are spelled.

use std::borrow::Cow;

use crate::source::{is_word_char, word_offsets};

const RESERVED: [&str; 29] = [
    "after", "and", "andalso", "band", "begin", "bnot", "bor", "bsl", "bsr", "bxor", "case", "catch", "cond", "div",
    "else", "end", "fun", "if", "let", "maybe", "not", "of", "or", "orelse", "receive", "rem", "try", "when", "xor",
];

/// The value of an atom or string token; any other token is returned as it is.
pub(crate) fn unquote(token: &str) -> Cow<'_, str> {
    let [quote @ (b'\'' | b'"'), .., last] = token.as_bytes() else { return token.into() };
    if quote != last {
        return token.into();
    }
    let inner = &token[1..token.len() - 1];
    if inner.contains('\\') { unescape(inner).into() } else { inner.into() }
}

/// The atom as source text, quoted only if it has to be.
pub(crate) fn quote(atom: &str) -> Cow<'_, str> {
    let starts_small = atom.starts_with(|c: char| c.is_ascii_lowercase() || ('ß'..='ÿ').contains(&c) && c != '÷');
    if starts_small && atom.chars().all(is_name_char) && !RESERVED.contains(&atom) {
        return atom.into();
    }
    let escaped = atom.chars().map(|c| match c {
        '\'' | '\\' => format!("\\{c}"),
        c if c.is_control() => format!("\\x{{{:X}}}", c as u32),
        c => c.into(),
    });
    format!("'{}'", escaped.collect::<String>()).into()
}

pub(crate) fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '@' | 'À'..='ÿ') && !matches!(c, '×' | '÷')
}

/// Whether `text` has `name` as a word, or as a quoted atom spelled with escapes.
pub(crate) fn may_mention(text: &str, name: &str) -> bool {
    let bytes = text.as_bytes();
    if word_offsets(text, name).next().is_some() {
        return true;
    }
    // An escape takes at most ten bytes for a character, so the quotes cannot be further off.
    let reach = 10 * name.len() + 1;
    let is_plain = name.bytes().all(is_word_char);
    let is_inside = |byte: &&u8| **byte != b'\'' && (!is_plain || is_word_char(**byte) || b"\\{}".contains(byte));
    memchr::memchr_iter(b'\\', bytes).any(|at| {
        let start = at - bytes[..at].iter().rev().take(reach).take_while(is_inside).count();
        let end = at + bytes[at..].iter().take(reach).take_while(is_inside).count();
        let token = start.checked_sub(1).and_then(|quote| text.get(quote..=end));
        token.is_some_and(|token| token.starts_with('\'') && (name.contains('\'') || unquote(token) == name))
    })
}

fn unescape(text: &str) -> String {
    let (mut out, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('\\') {
        out.push_str(before);
        let digits = |text: &str, radix, most| text.chars().take(most).take_while(|c| c.is_digit(radix)).count();
        let code = |digits: &str, radix| u32::from_str_radix(digits, radix).ok().and_then(char::from_u32);
        let (value, length) = match after.chars().next() {
            Some('x') if let Some((hex, _)) = after.strip_prefix("x{").and_then(|rest| rest.split_once('}')) => {
                (code(hex, 16), hex.len() + 3)
            }
            Some('x') if digits(&after[1..], 16, 2) == 2 => (code(&after[1..3], 16), 3),
            Some('0'..='7') => (code(&after[..digits(after, 8, 3)], 8), digits(after, 8, 3)),
            Some('^') if let Some(c) = after[1..].chars().next() => {
                (char::from_u32(if c == '?' { 127 } else { c as u32 & 31 }), 1 + c.len_utf8())
            }
            Some(c) => {
                let named =
                    "bdefnrstv".chars().zip("\x08\x7F\x1B\x0C\n\r \t\x0B".chars()).find(|(letter, _)| *letter == c);
                (Some(named.map_or(c, |(_, value)| value)), c.len_utf8())
            }
            None => (None, 0),
        };
        out.extend(value);
        rest = &after[length..];
    }
    out + rest
}
