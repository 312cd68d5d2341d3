//! The whole-token text filter.

use memchr::memmem;

const SHORT_TEXT: usize = 400;

/// Only ASCII counts, so the filter errs towards a match in every language.
pub(crate) fn is_word_char(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// Where `word` stands in `text` without being part of a longer identifier.
pub(crate) fn word_offsets<'a>(text: &'a str, word: &'a str) -> impl Iterator<Item = usize> + 'a {
    let (text, word) = (text.as_bytes(), word.as_bytes());
    let is_word = |byte: Option<&u8>| byte.is_some_and(|&byte| is_word_char(byte));
    // Setting up the quick search takes longer than going through a short text.
    let mut quick = (text.len() > SHORT_TEXT || word.is_empty()).then(|| memmem::find_iter(text, word));
    let mut plain =
        memchr::memchr_iter(word.first().copied().unwrap_or(0), text).filter(|&at| text[at..].starts_with(word));
    let offsets = std::iter::from_fn(move || quick.as_mut().map_or_else(|| plain.next(), Iterator::next));
    offsets.filter(move |&at| {
        let glued_before = is_word(word.first()) && is_word(text[..at].last());
        let glued_after = is_word(word.last()) && is_word(text.get(at + word.len()));
        !glued_before && !glued_after
    })
}

/// The word that holds the byte at `offset`, or ends there.
pub(crate) fn word_at(text: &str, offset: usize) -> &str {
    let (before, after) = text.as_bytes().split_at(offset.min(text.len()));
    let start = before.len() - before.iter().rev().take_while(|&&byte| is_word_char(byte)).count();
    text.get(start..before.len() + after.iter().take_while(|&&byte| is_word_char(byte)).count()).unwrap_or_default()
}
