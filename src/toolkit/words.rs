//! Lists of words, and identifiers.

use crate::source::Span;

/// `text` if it is an identifier and not among the `reserved` words, which white space separates.
pub(crate) fn identifier(
    text: &str,
    starts: impl Fn(char) -> bool,
    continues: impl Fn(char) -> bool,
    reserved: &str,
) -> Result<String, String> {
    if !text.starts_with(&starts) || !text.chars().all(|c| starts(c) || continues(c)) {
        return Err("it is not an identifier".into());
    }
    if is_among(text, reserved) { Err("it is reserved".into()) } else { Ok(text.into()) }
}

pub(crate) fn is_among(word: &str, words: &str) -> bool {
    words.split_whitespace().any(|other| other == word)
}

/// The identifiers and numbers in `range` of `text`.
pub(crate) fn words_in(text: &str, range: std::ops::Range<usize>) -> impl Iterator<Item = Span> + '_ {
    let words =
        text[range].split(|c: char| !c.is_alphanumeric() && c != '_' && c != '$').filter(|word| !word.is_empty());
    words
        .map(|word| (word.as_ptr().addr() - text.as_ptr().addr(), word.len()))
        .map(|(at, length)| Span::from(at..at + length))
}
