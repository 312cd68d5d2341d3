//! The tags and attributes of a component's markup.

use std::ops::Range;

pub(super) struct Tag {
    pub name: Range<usize>,
    pub attributes: Vec<Attribute>,
    /// It ends in `/>`.
    pub is_closed: bool,
    pub end: usize,
}

pub(super) struct Attribute {
    /// Empty for `{name}` and `{...rest}`.
    pub name: Range<usize>,
    /// Without its quotes, and with its braces or backticks.
    pub value: Option<Range<usize>>,
}

/// Where `needle` next is, or else the end of the text.
pub(super) fn find(text: &str, from: usize, needle: &str) -> usize {
    text.get(from..).and_then(|rest| rest.find(needle)).map_or(text.len(), |found| from + found)
}

pub(super) fn after(text: &str, from: usize, needle: &str) -> usize {
    text.len().min(find(text, from, needle) + needle.len())
}

/// The code between the `---` lines of an Astro file.
pub(super) fn front_matter(text: &str) -> Option<Range<usize>> {
    let start = text.len() - text.trim_start().strip_prefix("---")?.len();
    Some(start..start + text[start..].find("\n---")? + 1)
}

/// The start tag at `start`. `has_braces` if values can be `{code}`.
pub(super) fn tag(text: &str, start: usize, has_braces: bool) -> Option<Tag> {
    text[start..].strip_prefix('<').filter(|rest| rest.starts_with(|first: char| first.is_ascii_alphabetic()))?;
    let run = |from: usize, ends: &dyn Fn(&str) -> bool| {
        let mut at = from;
        while let Some(next) = text[at..].chars().next().filter(|_| !ends(&text[at..])) {
            at = if next == '{' && has_braces {
                text.len().min(closing_brace(text, at) + 1)
            } else {
                at + next.len_utf8()
            };
        }
        from..at
    };
    let ends_word =
        |rest: &str| rest.starts_with(|next: char| next.is_whitespace() || next == '>') || rest.starts_with("/>");
    let skip_space = |from: usize| text.len() - text[from..].trim_start().len();
    let (name, mut attributes) = (run(start + 1, &ends_word), Vec::new());
    let mut at = name.end;
    loop {
        at = skip_space(at);
        let rest = Some(&text[at..]).filter(|rest| !rest.is_empty())?;
        if let Some(end) = ["/>", ">"].into_iter().find(|end| rest.starts_with(end)) {
            return Some(Tag { name, attributes, is_closed: end == "/>", end: at + end.len() });
        }
        let word = run(at, &|rest| ends_word(rest) || rest.starts_with('='));
        let sign = skip_space(word.end);
        let (name, value, end) = match text[sign..].strip_prefix('=').map(|_| skip_space(sign + 1)) {
            _ if rest.starts_with('{') && has_braces => (at..at, Some(word.clone()), word.end),
            None => (word.clone(), None, word.end),
            Some(first) if has_braces && text[first..].starts_with('`') => {
                let end = top_level(text, first..text.len()).nth(1).unwrap_or(text.len());
                (word, Some(first..end), end)
            }
            Some(first) => {
                let quote = text[first..].chars().next().filter(|it| matches!(it, '"' | '\''));
                let value = quote
                    .map_or_else(|| run(first, &ends_word), |quote| run(first + 1, &|rest| rest.starts_with(quote)));
                (word, Some(value.clone()), text.len().min(value.end + usize::from(quote.is_some())))
            }
        };
        attributes.push(Attribute { name, value });
        at = end;
    }
}

/// The `}` that closes the `{` at `open`, or else the end of the text.
pub(super) fn closing_brace(text: &str, open: usize) -> usize {
    top_level(text, open + 1..text.len()).find(|&at| text.as_bytes()[at] == b'}').unwrap_or(text.len())
}

/// The offsets in `code` that are outside all brackets, strings and comments. An opening bracket is among them.
pub(super) fn top_level(text: &str, code: Range<usize>) -> impl Iterator<Item = usize> {
    let (bytes, mut at, mut open) = (&text.as_bytes()[..code.end], code.start, Vec::new());
    std::iter::from_fn(move || {
        loop {
            let (here, byte, is_outside) = (at, *bytes.get(at)?, open.is_empty());
            at += 1;
            match (byte, open.last()) {
                (b'\\', _) => at += 1,
                (b'`', Some(b'`')) | (b')', Some(b'(')) | (b']', Some(b'[')) => _ = open.pop(),
                (b'{', Some(b'`')) if bytes[here - 1] == b'$' => open.push(byte),
                (_, Some(b'`')) => {}
                (b'`' | b'{' | b'(' | b'[', _) => open.push(byte),
                // Text in JSX may leave a bracket open.
                (b'}', _) => match open.iter().rposition(|&it| it == b'{') {
                    Some(own) => open.truncate(own),
                    None => return Some(here),
                },
                // It may hold an apostrophe too, so a string must end on its line.
                (b'"' | b'\'', _) if here == 0 || !bytes[here - 1].is_ascii_alphanumeric() => {
                    let line = bytes[at..].iter().take_while(|&&it| it != b'\n').enumerate();
                    at += line
                        .filter(|&(n, &it)| it == byte && bytes[here + n] != b'\\')
                        .map(|(n, _)| n + 1)
                        .next()
                        .unwrap_or(0);
                }
                (b'/', _) if bytes.get(at) == Some(&b'*') => at = after(text, at, "*/"),
                (b'/', _) if bytes.get(at) == Some(&b'/') && here > 0 && bytes[here - 1].is_ascii_whitespace() => {
                    at = find(text, at, "\n")
                }
                _ => {}
            }
            if is_outside && text.is_char_boundary(here) {
                return Some(here);
            }
        }
    })
}

/// Where `word` first stands between spaces at the top level of `code`.
pub(super) fn keyword(text: &str, code: Range<usize>, word: &str) -> Option<usize> {
    let ends = |at: usize| at == code.end || text[at..].starts_with(char::is_whitespace);
    top_level(text, code.clone()).find(|&at| {
        text[at..code.end].starts_with(word) && text[..at].ends_with(char::is_whitespace) && ends(at + word.len())
    })
}
