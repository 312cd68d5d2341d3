//! From text to tokens, in one pass. Most of a library's text is comments, which are skipped with `memchr`.

use memchr::{memchr, memchr2};

use super::{Kind, Token, Tokens};

pub(super) fn read(text: &str, base: u32) -> Tokens<'_> {
    let (tokens, docs, is_broken, has_open_string) = Default::default();
    let (mut out, bytes) = (Tokens { text, base, tokens, docs, is_broken, has_open_string }, text.as_bytes());
    let has_shebang = text.starts_with("#!") && !text[2..].trim_start().starts_with('[');
    let mut at = if has_shebang { line_end(bytes, 0) } else { 0 };
    let mut last_quote = memchr::memrchr(b'"', bytes).unwrap_or(0);
    while let Some(&first) = bytes.get(at) {
        let second = bytes.get(at + 1).copied().unwrap_or(0);
        let (kind, end) = match first {
            b' ' | b'\n' | b'\t' | b'\r' | 0x0b | 0x0c => {
                at += 1;
                continue;
            }
            b'/' if matches!(second, b'/' | b'*') => {
                let end = if second == b'/' { Some(line_end(bytes, at)) } else { block_comment_end(bytes, at) };
                out.is_broken |= end.is_none();
                let end = end.unwrap_or(bytes.len());
                if let [_, _, b'!', ..] | [_, b'/', b'/'] | [_, b'/', b'/', ..=b'.' | b'0'.., ..] = bytes[at..end] {
                    out.docs.push(at..end);
                } else if let [_, b'*', b'*', ..=b')' | b'+'..=b'.' | b'0'.., ..] = bytes[at..end] {
                    out.docs.push(at..end);
                }
                at = end;
                continue;
            }
            b'(' | b'[' | b'{' => (Kind::Open, at + 1),
            b')' | b']' | b'}' => (Kind::Close, at + 1),
            b'0'..=b'9' => (Kind::Number, number_end(bytes, at, out.tokens.last())),
            b'\'' => quoted(text, at),
            b'b' if second == b'\'' => (Kind::Character, quoted(text, at + 1).1),
            b'"' | b'b' | b'c' | b'r' if let Some((quote, hashes)) = string_start(bytes, at) => {
                let end = (quote < last_quote).then(|| string_end(bytes, quote, hashes)).flatten();
                if end.is_none() {
                    // Looking for the end of each later string would take as long again.
                    (out.is_broken, out.has_open_string, last_quote) =
                        (true, true, if hashes.is_some() { 0 } else { last_quote });
                }
                (Kind::String, end.unwrap_or_else(|| line_end(bytes, at)))
            }
            b'r' if second == b'#' && word_end(text, at + 2) > at + 2 => (Kind::Word, word_end(text, at + 2)),
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => (Kind::Word, word_end(text, at)),
            0x80.. if word_end(text, at) > at => (Kind::Word, word_end(text, at)),
            0x80.. => {
                at = text.ceil_char_boundary(at + 1);
                continue;
            }
            _ => (
                Kind::Mark,
                at + 1 + usize::from(matches!(&[first, second], b"::" | b"=>" | b"->" | b".." | b"==" | b"!=")),
            ),
        };
        out.tokens.push(Token { kind, first, start: at as u32, end: end as u32, partner: out.tokens.len() as u32 });
        at = end;
    }
    out
}

fn line_end(bytes: &[u8], from: usize) -> usize {
    memchr(b'\n', &bytes[from..]).map_or(bytes.len(), |length| from + length)
}

/// Block comments nest.
fn block_comment_end(bytes: &[u8], start: usize) -> Option<usize> {
    let (mut at, mut depth) = (start + 2, 1);
    while depth > 0 {
        at += memchr2(b'*', b'/', bytes.get(at..)?)?;
        match bytes.get(at..at + 2)? {
            b"*/" => (at, depth) = (at + 2, depth - 1),
            b"/*" => (at, depth) = (at + 2, depth + 1),
            _ => at += 1,
        }
    }
    Some(at)
}

fn word_end(text: &str, start: usize) -> usize {
    let rest = text.as_bytes().get(start..).unwrap_or_default();
    let end = start + rest.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
    match text.as_bytes().get(end) {
        Some(0x80..) => {
            // Combining marks go on with a name, and are not alphanumeric.
            let ends =
                |c: char| if c.is_ascii() { !super::is_name_char(c) } else { c.is_whitespace() || c == '\u{feff}' };
            text[end..].find(ends).map_or(text.len(), |length| end + length)
        }
        _ => end,
    }
}

fn number_end(bytes: &[u8], start: usize, previous: Option<&Token>) -> usize {
    let digits =
        |from: usize| from + bytes[from..].iter().take_while(|it| it.is_ascii_alphanumeric() || **it == b'_').count();
    let mut end = digits(start);
    // In `pair.0.1` each number is a field.
    if previous.is_some_and(|token| token.first == b'.' && token.end - token.start == 1) {
        return end;
    }
    if let [b'.', next, ..] = bytes[end..]
        && !matches!(next, b'.' | b'_' | b'a'..=b'z' | b'A'..=b'Z' | 0x80..)
    {
        end = digits(end + 1);
    }
    match bytes[end - 1..] {
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] if !bytes[start..].starts_with(b"0x") => digits(end + 1),
        _ => end,
    }
}

/// A character or a lifetime.
fn quoted(text: &str, quote: usize) -> (Kind, usize) {
    let (bytes, after_first) = (text.as_bytes(), text.ceil_char_boundary(quote + 2));
    if bytes.get(quote + 1) == Some(&b'\\') {
        let closing = bytes.iter().skip(quote + 3).take(10).position(|&byte| byte == b'\'');
        return (Kind::Character, closing.map_or(quote + 2, |length| quote + 4 + length));
    }
    let name = quote + if bytes[quote + 1..].starts_with(b"r#") { 3 } else { 1 };
    match word_end(text, name) {
        _ if bytes.get(after_first) == Some(&b'\'') => (Kind::Character, after_first + 1),
        end if end > name => (Kind::Lifetime, end),
        _ => (Kind::Mark, quote + 1),
    }
}

/// The opening quote of the string at `start` and, if it is raw, how many `#` fence it.
fn string_start(bytes: &[u8], start: usize) -> Option<(usize, Option<usize>)> {
    let at = start + usize::from(matches!(bytes[start], b'b' | b'c'));
    let hashes = (bytes.get(at) == Some(&b'r')).then(|| bytes[at + 1..].iter().take_while(|&&it| it == b'#').count());
    let quote = at + hashes.map_or(0, |hashes| hashes + 1);
    (bytes.get(quote) == Some(&b'"')).then_some((quote, hashes))
}

fn string_end(bytes: &[u8], quote: usize, hashes: Option<usize>) -> Option<usize> {
    let mut at = quote + 1;
    loop {
        at += memchr2(b'"', b'\\', bytes.get(at..)?)? + 1;
        match (bytes[at - 1], hashes) {
            (b'\\', None) => at += 1,
            (b'"', None) => return Some(at),
            (b'"', Some(count)) if bytes.get(at..at + count)?.iter().all(|&it| it == b'#') => return Some(at + count),
            _ => {}
        }
    }
}
