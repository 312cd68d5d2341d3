//! The links and the tests in doc comments.

use std::ops::Range;

use super::Assembler;
use super::strings::path_in;
use crate::lang::rust::tokens::Tokens;
use crate::source::Span;

impl Assembler<'_, '_> {
    /// Adds what is in the doc comments before the token at `until`.
    pub(super) fn documentation(&mut self, until: u32) {
        let (Tokens { text, base, docs, .. }, first) = (self.tokens, self.next_doc);
        self.next_doc += docs[first..].iter().take_while(|doc| base + (doc.start as u32) < until).count();
        let lines: Vec<Range<usize>> =
            docs[first..self.next_doc].iter().flat_map(|doc| lines(text, doc.clone())).collect();
        let labels: Vec<&str> = lines.iter().filter_map(|line| defined_label(&text[line.clone()])).collect();
        let mut next = 0;
        while let Some(line) = lines.get(next) {
            next += 1;
            let Some((fence, language)) = fence(&text[line.clone()]) else {
                links(text, line.clone(), &labels).into_iter().for_each(|names| self.link(&names));
                continue;
            };
            let length =
                lines[next..].iter().take_while(|it| !text[(*it).clone()].trim_start().starts_with(fence)).count();
            if is_rust_fence(language) {
                self.test(&lines[next..next + length]);
            }
            next += length + 1;
        }
    }

    fn link(&mut self, names: &[Range<usize>]) {
        let (Tokens { text, base, .. }, Some((first, last))) = (self.tokens, names.first().zip(names.last())) else {
            return;
        };
        let span = Span { start: base + first.start as u32, end: base + last.end as u32 };
        self.bare_node("doc_comment", "", span, |this| this.path(text, *base, names));
    }

    fn test(&mut self, lines: &[Range<usize>]) {
        let Some((first, last)) = lines.first().zip(lines.last()) else { return };
        // The comment marks become spaces, so each name stays where it is.
        let mut code = String::new();
        for line in lines {
            code.extend(std::iter::repeat_n(' ', line.start - first.start - code.len()));
            let text = &self.tokens.text[line.clone()];
            let is_hidden = text.trim_start().starts_with("# ") || text.trim() == "#";
            code += &if is_hidden { text.replacen('#', " ", 1) } else { text.into() };
            code.extend((line.end < last.end).then_some('\n'));
        }
        let mut tokens = Tokens::new(&code, self.tokens.base + first.start as u32);
        tokens.docs.clear();
        let span = Span { start: tokens.base, end: tokens.base + code.len() as u32 };
        let mut test = Assembler { is_guest: true, ..Assembler::new(&tokens, self.out) };
        test.bare_node("doc_comment", "", span, |test| {
            test.bare_node("block", "", span, |test| {
                test.nested(tokens.all(), Assembler::statements);
                test.catch_up(span.end);
            });
        });
    }
}

/// The lines of the doc comment at `doc`, without its marks.
fn lines(text: &str, doc: Range<usize>) -> impl Iterator<Item = Range<usize>> + '_ {
    let is_block = text[doc.clone()].starts_with("/*");
    let end = if is_block && doc.len() > 4 && text[doc.clone()].ends_with("*/") { doc.end - 2 } else { doc.end };
    let mut start = doc.start + 3;
    text[start..end].split('\n').map(move |line| {
        let (range, bare) = (start..start + line.len(), line.trim_start());
        start = range.end + 1;
        if is_block && (bare == "*" || bare.starts_with("* ")) { range.end - bare.len() + 1..range.end } else { range }
    })
}

/// The marks that open a block of code, and what follows them.
fn fence(line: &str) -> Option<(&str, &str)> {
    let line = line.trim();
    let mark = line.chars().next().filter(|c| matches!(c, '`' | '~'))?;
    let (fence, rest) = line.split_at(line.len() - line.trim_start_matches(mark).len());
    (fence.len() >= 3 && !rest.contains('`')).then_some((fence, rest))
}

/// Whether rustdoc takes the code after a fence with this `language` for Rust.
pub(crate) fn is_rust_fence(language: &str) -> bool {
    let mut words = language.split([',', ' ', '\t']).filter(|word| !word.is_empty());
    let is_setting = |word: &str| {
        matches!(word, "no_run" | "should_panic" | "compile_fail" | "test_harness" | "standalone_crate")
            || ["ignore", "edition", "E0"].iter().any(|start| word.starts_with(start))
    };
    words.clone().any(|word| word == "rust") || words.all(is_setting)
}

/// The `label` of `[label]: target`.
fn defined_label(line: &str) -> Option<&str> {
    Some(line.trim_start().strip_prefix('[')?.split_once("]:")?.0).filter(|label| !label.contains(']'))
}

/// The names of each path that `line` links to. A label that is among `labels` is only text.
fn links(text: &str, line: Range<usize>, labels: &[&str]) -> Vec<Vec<Range<usize>>> {
    if let Some((label, _)) =
        text[line.clone()].split_once("]:").filter(|_| defined_label(&text[line.clone()]).is_some())
    {
        return target(text, line.start + label.len() + 2..line.end).into_iter().collect();
    }
    let find = |from: usize, marks: &[char]| text.get(from..line.end)?.find(marks).map(|length| from + length);
    let (mut found, mut at) = (Vec::new(), line.start);
    while let Some(start) = find(at, &['[', '`', ']', '\\']) {
        let mark = text.as_bytes()[start];
        // A `]` by itself ends the text of a link that began on the line above.
        let close = if mark == b']' { Some(start) } else { find(start + 1, &[if mark == b'`' { '`' } else { ']' }]) };
        let Some(close) = close.filter(|_| mark != b'\\') else {
            at = text.ceil_char_boundary(start + 1 + usize::from(mark == b'\\'));
            continue;
        };
        let inside = match text.as_bytes()[close + 1..line.end] {
            _ if mark == b'`' => None,
            [b'(', ..] => Some(close + 2..closing_bracket(text, close + 2..line.end)),
            [b'[', next, ..] if next != b']' => find(close + 2, &[']']).map(|end| close + 2..end),
            _ => (mark == b'[').then_some(start + 1..close),
        };
        at = inside.as_ref().map_or(close, |inside| inside.end) + 1;
        let is_label = |it: &Range<usize>| !text[..it.start].ends_with('(') && labels.contains(&&text[it.clone()]);
        found.extend(inside.filter(|it| !is_label(it)).and_then(|inside| target(text, inside)));
    }
    found
}

/// The `)` that ends a link's target, which may itself end in `()`.
fn closing_bracket(text: &str, range: Range<usize>) -> usize {
    let mut ends = text[range.clone()].match_indices(')').map(|(length, _)| range.start + length);
    ends.find(|&end| !text[..end].ends_with('(')).unwrap_or(range.end)
}

/// The names in a target such as ``fn@`a::b`()``.
fn target(text: &str, range: Range<usize>) -> Option<Vec<Range<usize>>> {
    let whole = text[range].trim().trim_matches('`');
    let whole = whole.split_once('@').map_or(whole, |(_, path)| path).trim_start_matches('&');
    let fragment = whole.match_indices('#').find(|(at, _)| !whole[..*at].ends_with(":r") && &whole[..*at] != "r");
    let path = whole[..fragment.map_or(whole.len(), |(at, _)| at)].trim_end_matches("()").trim_end_matches('!');
    let start = path.as_ptr().addr() - text.as_ptr().addr();
    path_in(text, start..start + path.len())
}
