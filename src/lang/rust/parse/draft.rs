//! A run of tokens written out for the grammar, with what it cannot read reworded.

use std::ops::Range;

use super::Assembler;
use crate::lang::rust::tokens::matcher::repetition;
use crate::lang::rust::tokens::{Kind, Tokens, is_keyword};
use crate::source::Span;

/// Some text of a draft, and what it stands for in the file.
struct Piece {
    place: Range<usize>,
    span: Span,
}

#[derive(Default)]
pub(super) struct Draft {
    pub text: String,
    pieces: Vec<Piece>,
    /// Where the group that was left empty starts.
    pub hollow: Option<usize>,
}

impl Draft {
    pub fn put(&mut self, text: &str, span: Span) {
        // Only marks that touch in the file may join into one operator.
        let touches = self.pieces.last().is_some_and(|last| last.span.end == span.start && !last.span.is_empty());
        if !touches || span.is_empty() || text.starts_with(|c: char| c.is_alphanumeric() || c == '"') {
            self.text.push(' ');
        }
        self.pieces.push(Piece { place: self.text.len()..self.text.len() + text.len(), span });
        self.text.push_str(text);
    }

    /// Adds text that stands for nothing.
    pub fn insert(&mut self, text: &str, offset: u32) {
        self.put(text, Span { start: offset, end: offset });
    }

    /// The offset in the file of `position` in the draft. `cursor` is the piece last used, since positions only grow.
    pub fn offset(&self, position: usize, is_end: bool, cursor: &mut usize) -> u32 {
        while self.pieces.get(*cursor + 1).is_some_and(|next| next.place.start + usize::from(is_end) <= position) {
            *cursor += 1;
        }
        match self.pieces.get(*cursor) {
            Some(Piece { place, span }) if position >= place.end => span.end,
            Some(Piece { place, span }) => span.end.min(span.start + position.saturating_sub(place.start) as u32),
            None => 0,
        }
    }

    fn last(&self) -> &str {
        self.pieces.last().map_or("", |piece| &self.text[piece.place.clone()])
    }
}

impl Assembler<'_, '_> {
    /// Adds `range` to `draft`, with nothing in the group at `hollow`.
    pub(super) fn write(&self, draft: &mut Draft, range: Range<usize>, hollow: Option<usize>) {
        let (tokens, mut index) = (self.tokens, range.start);
        // The groups of the open repetitions
        let mut repetitions: Vec<usize> = Vec::new();
        while let Some(token) = tokens.get(index).filter(|_| index < range.end) {
            let (text, span, mut next) = (tokens.at(index), tokens.span(index), index + 1);
            match token.kind {
                _ if let Some(new) = self.reworded.get(&index) => draft.put(new, span),
                // The `a in strategy` of a property test becomes `a: m<{strategy}>`.
                Kind::Word
                    if text == "in"
                        && self.is_guest
                        && let Some(end) = strategy_end(tokens, index) =>
                {
                    draft.insert(":m<{", span.end);
                    self.write(draft, next..end, None);
                    draft.insert("}>", tokens.span(end - 1).end);
                    next = end;
                }
                Kind::String => draft.put("\"\"", span),
                Kind::Character => draft.put("'a'", span),
                Kind::Lifetime => draft.put("'a", span),
                Kind::Number if tokens.at(next) == ":" && matches!(draft.last(), "{" | ",") && !self.is_guest => {
                    draft.put("m", span)
                }
                Kind::Number if draft.last() == "." => draft.put("0", span),
                // The suffix keeps a `.` after it from being a part of it.
                Kind::Number => draft.put(if text.contains('.') { "0.0f32" } else { "0u8" }, span),
                Kind::Close if let Some(open) = repetitions.pop_if(|open| tokens.partner(*open) == index) => {
                    let (separator, _, after) = repetition(tokens, open);
                    if separator == Some(";") {
                        draft.insert(";", span.end);
                    }
                    next = after;
                }
                Kind::Open if hollow == Some(index) => {
                    draft.put(text, span);
                    (draft.hollow, next) = (Some(draft.text.len() - 1), tokens.partner(index));
                }
                Kind::Open if text == "[" && tokens.at(next) == "const" && tokens.at(next + 1) == "]" => next += 2,
                Kind::Mark if let Some(open) = tokens.attribute(index) => next = tokens.after(open),
                Kind::Mark if text == "$" && tokens.at(next) == "(" && self.is_guest => {
                    repetitions.push(next);
                    next += 1;
                }
                Kind::Mark if text == "$" && tokens.is(next, Kind::Word) && self.is_guest => {
                    next = self.write_metavariable(draft, index, &repetitions);
                }
                Kind::Mark if text == "~" && tokens.at(next) == "const" => next += 1,
                Kind::Mark if is_in_the_way(tokens, index) => {}
                Kind::Mark
                    if text == ";"
                        && tokens.before(index.wrapping_sub(1)) == "type"
                        && matches!(tokens.before(index - 2), "pub" | ")") =>
                {
                    draft.insert("=()", span.start);
                    draft.put(text, span);
                }
                Kind::Word
                    if text == "where"
                        && tokens.before(index.wrapping_sub(1)) == "struct"
                        && is_unit_struct(tokens, index) =>
                {
                    draft.insert("()", span.start);
                    draft.put(text, span);
                }
                // Sigils that some macros put before an argument
                Kind::Mark
                    if self.is_guest
                        && matches!(text, "%" | "?" | ".")
                        && matches!(draft.last(), "f(" | "," | "=" | "") => {}
                Kind::Word if let Some(end) = macro_definition_end(tokens, index) => {
                    draft.put("m", span);
                    draft.insert("!{", span.end);
                    draft.put("}", tokens.span(end - 1));
                    next = end;
                }
                Kind::Word if let Some(open) = tokens.invocation(index) => {
                    draft.put("m", span);
                    next = write_empty_arguments(tokens, draft, open);
                }
                Kind::Word => match reworded(tokens, index) {
                    "" => {}
                    word => draft.put(word, span),
                },
                _ => draft.put(text, span),
            }
            index = next;
        }
    }

    /// Writes what can stand in for the metavariable at `dollar`, and returns the token after it.
    fn write_metavariable(&self, draft: &mut Draft, dollar: usize, repetitions: &[usize]) -> usize {
        let (tokens, span) = (self.tokens, self.tokens.span_of(&(dollar..dollar + 2)));
        if let Some(open) = tokens.invocation(dollar + 1) {
            draft.put("m", span);
            return write_empty_arguments(tokens, draft, open);
        }
        let ends_repetition = |after: usize, &open: &usize| {
            if tokens.partner(open) == after { repetition(tokens, open).2 } else { after }
        };
        let next = repetitions.iter().rev().fold(dollar + 2, ends_repetition);
        let is_word_next = tokens.is(next, Kind::Word)
            && !matches!(tokens.at(next), "as" | "for" | "in" | "else" | "where" | "if")
            || tokens.at(next) == "$"
                && tokens.is(next + 1, Kind::Word)
                && self.fragments.get(tokens.at(next + 1)) != Some(&"block");
        let is_statement =
            matches!(draft.last(), "{" | "}" | ";") && matches!(tokens.at(next), "}" | ")" | "$" | "#" | "");
        match (tokens.at(dollar + 1), self.fragments.get(tokens.at(dollar + 1)).copied().unwrap_or("tt")) {
            ("crate", _) => draft.put("crate", span),
            (_, "vis" | "item" | "stmt") => {}
            (_, "block") => draft.insert("{}", span.start),
            (_, "lifetime") => draft.put("'a", span),
            (_, "literal") if draft.last() == "extern" => {}
            (_, "tt") if draft.last() == "*" && is_word_next => draft.insert("const", span.start),
            (_, "tt") if draft.last() == "where" || is_statement && next > dollar + 2 => {}
            (_, "tt" | "ident") if is_word_next => {}
            _ => draft.put("m", span),
        }
        dollar + 2
    }
}

/// Whether the grammar lacks the mark at `index` in this place, though the names around it mean the same without it.
fn is_in_the_way(tokens: &Tokens<'_>, index: usize) -> bool {
    match (tokens.before(index), tokens.at(index), tokens.at(index + 1)) {
        ("<" | ",", "-", _) => tokens.is(index + 1, Kind::Number) && matches!(tokens.at(index + 2), "," | ">"),
        ("..", "=", _) => matches!(tokens.before(index - 1), "|" | "=" | "=>" | "{" | ";"),
        // A type needs no turbofish.
        (_, "::", "<") => {
            let start = (0..index).rev().take(16).find(|&at| tokens.at(at) != "::" && tokens.at(at + 1) != "::");
            start.is_some_and(|at| match tokens.at(at) {
                "const" | "mut" => tokens.before(at) == "*",
                "<" => tokens.before(at) == "::",
                word => matches!(word, "as" | "->"),
            })
        }
        _ => false,
    }
}

fn is_unit_struct(tokens: &Tokens<'_>, clause: usize) -> bool {
    let mut rest = tokens.level(clause..tokens.all().end).take(256).map(|at| tokens.at(at));
    rest.find(|&it| matches!(it, ";" | "{")) == Some(";")
}

/// The end of what follows the `in` at `index`, if that is among a function's parameters.
fn strategy_end(tokens: &Tokens<'_>, index: usize) -> Option<usize> {
    /// No list of parameters is longer.
    const MAX_TOKENS: usize = 256;
    let pattern = tokens.partner(index.checked_sub(1)?);
    let start = pattern - usize::from(tokens.before(pattern) == "mut");
    matches!(tokens.before(start), "(" | ",").then_some(())?;
    let close = tokens.level(index..tokens.all().end).take(MAX_TOKENS).find(|&at| tokens.is(at, Kind::Close))?;
    let first = tokens.split(index + 1..close, &[","]).into_iter().next()?;
    (tokens.before(tokens.partner(close).wrapping_sub(1)) == "fn" && tokens.find(first.clone(), "in").is_none())
        .then_some(first.end)
}

fn write_empty_arguments(tokens: &Tokens<'_>, draft: &mut Draft, open: usize) -> usize {
    [open - 1, open, tokens.partner(open)].into_iter().for_each(|at| draft.put(tokens.at(at), tokens.span(at)));
    tokens.after(open)
}

/// The token after the `macro_rules!` or the `macro` that starts at `index`.
pub(super) fn macro_definition_end(tokens: &Tokens<'_>, index: usize) -> Option<usize> {
    let keyword = match tokens.at(index) {
        "macro_rules" => index,
        "pub" if tokens.at(index + 1) == "(" => tokens.after(index + 1),
        "pub" => index + 1,
        "macro" => index,
        _ => return None,
    };
    let name = keyword + 1 + usize::from(tokens.at(keyword + 1) == "!");
    let body = name + 1 + usize::from(tokens.at(name) == "$");
    match (tokens.at(keyword), tokens.is(body, Kind::Open) && tokens.is(body - 1, Kind::Word)) {
        ("macro", true) if tokens.at(body) == "(" && tokens.at(tokens.after(body)) == "{" => {
            Some(tokens.after(tokens.after(body)))
        }
        ("macro" | "macro_rules", true) => Some(tokens.after(body)),
        _ => None,
    }
}

/// The word at `index` as the grammar can read it: without the modifiers that it lacks, and with a plain
/// name in place of one that it takes for a keyword.
fn reworded<'a>(tokens: &Tokens<'a>, index: usize) -> &'a str {
    let (word, next) = (tokens.at(index), || tokens.at(index + 1));
    let is_name_next = || tokens.is(index + 1, Kind::Word) && !is_keyword(next());
    let is_item_next =
        || matches!(next(), "fn" | "impl" | "trait" | "static" | "type" | "const" | "unsafe" | "async" | "extern");
    match word {
        "const" if matches!(tokens.before(index), "*" | "raw") => word,
        "const"
            if matches!(next(), "impl" | "trait")
                || next() == "unsafe" && matches!(tokens.at(index + 2), "impl" | "trait") =>
        {
            ""
        }
        "const" if is_name_next() && tokens.at(index + 2) != ":" && tokens.at(index + 2) != "=" => "",
        "const" if next() == "$" && matches!(tokens.before(index), "impl" | ">") => "",
        "unsafe" if matches!(next(), "static" | "mod" | "auto") => "",
        "unsafe" if next() == "extern" && [2, 3].iter().any(|ahead| tokens.at(index + ahead) == "{") => "",
        "auto" | "safe" | "final" | "default" if is_item_next() => "",
        "super" if next() == "let" => "",
        "ref" if next() == "self" || next() == "mut" && tokens.at(index + 2) == "self" => "",
        "async" if next().starts_with("Fn") => "",
        "async" if !matches!(next(), "fn" | "move" | "{" | "|" | "unsafe" | "extern") => "m",
        "box" if is_name_next() => "",
        "raw" if !matches!(next(), "const" | "mut") => "m",
        "gen" | "try"
            if !matches!(next(), "{" | "move")
                || matches!(tokens.before(index), "if" | "match" | "in" | "." | "mod") =>
        {
            "m"
        }
        "union" if !is_name_next() && next() != "$" => "m",
        "default" => "m",
        "dyn" if !tokens.is(index + 1, Kind::Word) && !matches!(next(), "(" | "::" | "$") => "m",
        _ if !word.is_ascii() => "m",
        _ => word,
    }
}
