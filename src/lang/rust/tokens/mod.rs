//! Rust as tokens, for all that needs no syntax tree: outlines of files, and the matching of macros.

pub(super) mod attributes;
mod brackets;
pub(super) mod landmarks;
mod lexer;
pub(super) mod matcher;

use std::ops::Range;

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// An identifier or a keyword.
    Word,
    Lifetime,
    Number,
    Character,
    String,
    /// One character, or one of `::`, `=>`, `->`, `..`, `==` and `!=`.
    Mark,
    Open,
    Close,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    /// The first byte, which a bracket that was only supplied has too.
    pub first: u8,
    pub start: u32,
    pub end: u32,
    /// The other bracket of its pair, or else itself.
    partner: u32,
}

/// The tokens of a text. Their brackets always pair up, even where the text's do not.
pub(super) struct Tokens<'a> {
    pub text: &'a str,
    /// Where the text starts in its file.
    pub base: u32,
    tokens: Vec<Token>,
    /// The doc comments, within `text`.
    pub docs: Vec<Range<usize>>,
    /// A bracket or a literal was left open, or closed twice.
    pub is_broken: bool,
    /// A quote is missing, so what was read as a string may be code.
    pub has_open_string: bool,
}

const ITEM_WORDS: [&str; 15] = [
    "fn",
    "struct",
    "enum",
    "trait",
    "impl",
    "mod",
    "use",
    "type",
    "static",
    "const",
    "extern",
    "pub",
    "macro_rules",
    "union",
    "unsafe",
];

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, base: u32) -> Tokens<'a> {
        let mut tokens = lexer::read(text, base);
        brackets::pair(&mut tokens);
        tokens
    }

    pub fn all(&self) -> Range<usize> {
        0..self.tokens.len()
    }

    pub fn get(&self, index: usize) -> Option<Token> {
        self.tokens.get(index).copied()
    }

    pub fn is(&self, index: usize, kind: Kind) -> bool {
        self.tokens.get(index).is_some_and(|token| token.kind == kind)
    }

    /// Nothing past the end.
    pub fn at(&self, index: usize) -> &'a str {
        match self.tokens.get(index) {
            Some(&Token { kind: Kind::Close, first, .. }) => match first {
                b')' => ")",
                b']' => "]",
                _ => "}",
            },
            Some(token) => &self.text[token.start as usize..token.end as usize],
            None => "",
        }
    }

    pub fn before(&self, index: usize) -> &'a str {
        self.at(index.wrapping_sub(1))
    }

    /// Without the `r#` of a raw identifier.
    pub fn name(&self, index: usize) -> &'a str {
        self.at(index).trim_start_matches("r#")
    }

    /// In the file.
    pub fn span(&self, index: usize) -> Span {
        let end = self.base + self.text.len() as u32;
        let span = |token: &Token| Span { start: self.base + token.start, end: self.base + token.end };
        self.tokens.get(index).map_or(Span { start: end, end }, span)
    }

    pub fn span_of(&self, range: &Range<usize>) -> Span {
        let start = self.span(range.start).start;
        Span { start, end: if range.is_empty() { start } else { self.span(range.end - 1).end } }
    }

    /// The first token that starts at or after `offset` of the file.
    pub fn index_at(&self, offset: u32) -> usize {
        self.tokens.partition_point(|token| self.base + token.start < offset)
    }

    pub fn partner(&self, index: usize) -> usize {
        self.tokens.get(index).map_or(index, |token| token.partner as usize)
    }

    /// The token after this one, or after the group that it opens.
    pub fn after(&self, index: usize) -> usize {
        self.partner(index).max(index) + 1
    }

    /// What the group at `open` holds.
    pub fn inside(&self, open: usize) -> Range<usize> {
        open + 1..self.partner(open).max(open + 1)
    }

    /// The tokens of `range` that are in no group, each group standing as its first.
    pub fn level(&self, range: Range<usize>) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(range.start), |&index| Some(self.after(index))).take_while(move |&it| it < range.end)
    }

    pub fn find(&self, range: Range<usize>, text: &str) -> Option<usize> {
        self.level(range).find(|&index| self.at(index) == text)
    }

    /// The parts of `range` between the `separators` on its level. Empty ones are left out.
    pub fn split(&self, range: Range<usize>, separators: &[&str]) -> Vec<Range<usize>> {
        let (mut parts, mut start, mut resume) = (Vec::new(), range.start, 0);
        for index in self.level(range.clone()) {
            if index < resume {
                continue;
            }
            // A comma in type arguments, or between a closure's parameters, separates nothing.
            let before = if index == start { "" } else { self.before(index) };
            resume = match self.at(index) {
                "<" if before == "::" || before.starts_with(char::is_uppercase) => {
                    self.after_angles(index, range.end).unwrap_or(0)
                }
                "|" if matches!(before, "" | "move" | "=") => {
                    self.find(index + 1..range.end, "|").map_or(0, |it| it + 1)
                }
                text if separators.contains(&text) => {
                    parts.push(std::mem::replace(&mut start, index + 1)..index);
                    0
                }
                _ => 0,
            };
        }
        parts.push(start..range.end);
        parts.retain(|part| !part.is_empty());
        parts
    }

    /// The token after the `>` that closes the `<` at `open`.
    pub fn after_angles(&self, open: usize, end: usize) -> Option<usize> {
        /// Bounds the search from a `<` that only compares.
        const MAX_TOKENS: usize = 512;
        let mut depth = 0;
        for index in self.level(open..end).take(MAX_TOKENS) {
            match self.at(index) {
                "<" => depth += 1,
                ">" if depth == 1 => return Some(index + 1),
                ">" => depth -= 1,
                ";" | "=>" | "==" | "." => break,
                _ => {}
            }
        }
        None
    }

    /// The `[` of the attribute that starts at `index`.
    pub fn attribute(&self, index: usize) -> Option<usize> {
        let open = index + 1 + usize::from(self.at(index + 1) == "!");
        (self.at(index) == "#" && self.at(open) == "[").then_some(open)
    }

    pub fn after_attributes(&self, mut index: usize) -> usize {
        while let Some(open) = self.attribute(index) {
            index = self.after(open);
        }
        index
    }

    /// The arguments of the macro whose name is at `index`.
    pub fn invocation(&self, index: usize) -> Option<usize> {
        let is_keyword =
            || matches!(self.at(index), "if" | "while" | "for" | "return" | "match" | "in" | "else" | "break" | "mut");
        let is_call = self.at(index + 1) == "!" && self.is(index, Kind::Word) && self.is(index + 2, Kind::Open);
        (is_call && !is_keyword()).then_some(index + 2)
    }

    /// The token after the path that starts at `index`, which is `index` itself if none does.
    pub fn after_path(&self, index: usize) -> usize {
        let (mut end, mut next) = (index, index + usize::from(self.at(index) == "::"));
        loop {
            next += usize::from(self.at(next) == "$");
            if !self.is(next, Kind::Word) {
                return end;
            }
            (end, next) = (next + 1, next + 2);
            if self.at(end) != "::" {
                return end;
            }
        }
    }

    pub fn starts_item(&self, index: usize) -> bool {
        let index = self.after_attributes(index);
        match (self.at(index), self.at(index + 1)) {
            ("async", next) => matches!(next, "fn" | "unsafe"),
            ("unsafe" | "const", "{") | ("fn", "(") => false,
            ("union", _) => self.is(index + 1, Kind::Word),
            ("$", _) => self.is(index + 1, Kind::Word) && ITEM_WORDS.contains(&self.at(index + 2)),
            (word, next) => ITEM_WORDS.contains(&word) && !matches!(next, "" | "," | "=" | "=>" | ":" | ")"),
        }
    }

    /// `range` cut into items and statements, each with its attributes.
    pub fn statements(&self, range: Range<usize>) -> Vec<Range<usize>> {
        let (mut statements, mut start, mut needs_semicolon) = (Vec::new(), range.start, false);
        for index in self.level(range.clone()) {
            let (text, next) = (self.at(index), self.after(index));
            let is_condition = matches!(self.before(index), "if" | "while" | "&" | "super");
            if text == "let" && !is_condition && index > self.after_attributes(start) {
                statements.push(std::mem::replace(&mut start, index)..index);
            }
            needs_semicolon |= matches!(text, "let" | "use") && !is_condition && self.at(next) != "<";
            let goes_on = || matches!(self.at(next), "else" | "." | "?" | ";" | "=" | "," | ">" | "as");
            if text == ";" || text == "{" && !needs_semicolon && !goes_on() {
                statements.push(std::mem::replace(&mut start, next)..next);
                needs_semicolon = false;
            }
        }
        statements.extend(Some(start..range.end).filter(|rest| !rest.is_empty()));
        statements
    }
}

/// What a string literal holds, with its escapes as they are written, and where that starts in the literal.
pub(super) fn string_content(literal: &str) -> Option<(usize, &str)> {
    let start = literal.find('"')? + 1;
    Some((start, literal.get(start..literal.rfind('"')?)?))
}

pub(super) fn is_name_char(c: char) -> bool {
    c == '_' || c.is_alphanumeric()
}

/// By convention, the name of a type, a trait, a variant or a constant.
pub(super) fn is_capitalised(name: &str) -> bool {
    name.trim_start_matches('_').starts_with(char::is_uppercase)
}

pub(super) fn is_primitive(name: &str) -> bool {
    let width = name.strip_prefix(['i', 'u', 'f']).unwrap_or_default();
    matches!(name, "bool" | "char" | "str" | "isize" | "usize" | "i8" | "u8")
        || matches!(width, "16" | "32" | "64" | "128")
}

/// The words that no edition lets a name be, and those that a later one reserves.
pub(super) fn is_keyword(word: &str) -> bool {
    matches!(
        word,
        "as" | "async"
            | "await"
            | "break"
            | "const"
            | "continue"
            | "crate"
            | "dyn"
            | "else"
            | "enum"
            | "extern"
            | "false"
            | "fn"
            | "for"
            | "if"
            | "impl"
            | "in"
            | "let"
            | "loop"
            | "match"
            | "mod"
            | "move"
            | "mut"
            | "pub"
            | "ref"
            | "return"
            | "self"
            | "Self"
            | "static"
            | "struct"
            | "super"
            | "trait"
            | "true"
            | "type"
            | "unsafe"
            | "use"
            | "where"
            | "while"
            | "_"
    )
}
