//! Reads what does not parse as a whole in ever smaller parts: broken code, and the private syntax of macros.

use std::ops::Range;

use super::Assembler;
use super::graft::Frame;
use crate::lang::rust::tokens::{Kind, is_keyword, is_primitive};

impl Assembler<'_, '_> {
    /// Adds items and statements. An error costs the innermost one that it is in.
    pub(super) fn statements(&mut self, range: Range<usize>) {
        if range.is_empty() || self.attempt(Frame::Statements, range.clone(), "") {
            return;
        }
        if !self.is_guest {
            self.out.builder.mark_error();
        }
        for statement in self.tokens.statements(range.clone()) {
            if statement == range || !self.attempt(Frame::Statements, statement.clone(), "") {
                self.broken_statement(statement);
            }
        }
    }

    fn broken_statement(&mut self, range: Range<usize>) {
        let tokens = self.tokens;
        let is_body =
            |&open: &usize| tokens.at(open) == "{" && tokens.before(open) != "!" && !tokens.inside(open).is_empty();
        let body = tokens.level(range.clone()).filter(is_body).last();
        if let Some(parsed) = body.and_then(|body| self.parse(Frame::Statements, range.clone(), Some(body))) {
            return self.graft(&parsed, "");
        }
        let ends =
            |end: usize, marks: &[&str]| end - usize::from(end > range.start && marks.contains(&tokens.before(end)));
        let typed = range.start..ends(ends(range.end, &[";"]), &[".", "::"]);
        match self.is_guest && !tokens.starts_item(range.start) && tokens.at(range.start) != "let" {
            true => self.soup(range),
            false if self.attempt(Frame::Unfinished, typed, "") => {}
            false if self.out.budget == 0 => self.loose_words(range),
            false => self.graft_broken(range),
        }
    }

    /// Adds tokens that may be any kind of code, or none.
    pub(super) fn code(&mut self, range: Range<usize>) {
        let (tokens, first) = (self.tokens, self.tokens.after_attributes(range.start));
        let is_repeated_item = tokens.at(first) == "$" && tokens.at(first + 1) == "(" && tokens.starts_item(first + 2);
        if range.is_empty() {
        } else if tokens.starts_item(first) || is_repeated_item || tokens.find(range.clone(), ";").is_some() {
            self.statements(range);
        } else if !(self.operands(range.clone())
            || self.is_plausible(&range) && self.attempt(Frame::Statements, range.clone(), ""))
        {
            self.soup(range);
        }
    }

    /// Adds a list of expressions or of types, if `range` is one.
    pub(super) fn operands(&mut self, range: Range<usize>) -> bool {
        let may_be_type = self
            .tokens
            .level(range.clone())
            .any(|at| matches!(self.tokens.at(at), "<" | "&" | "*" | "dyn" | "impl" | "fn" | "["));
        self.is_plausible(&range)
            && (self.attempt(Frame::Expressions, range.clone(), "")
                || may_be_type && self.attempt(Frame::Types, range, ""))
    }

    /// False for what is plainly no code, since the grammar is slow to fail.
    fn is_plausible(&self, range: &Range<usize>) -> bool {
        let tokens = self.tokens;
        let is_name = |at: usize| at < range.end && tokens.is(at, Kind::Word) && !is_keyword(tokens.at(at));
        let has_closure = tokens.find(range.clone(), "|").is_some();
        !tokens.level(range.clone()).filter(|at| !self.reworded.contains_key(at)).any(|at| match tokens.at(at) {
            "=>" | "@" => true,
            ":" => !has_closure && !tokens.is(at.wrapping_sub(1), Kind::Lifetime),
            "{" => tokens.is(at + 1, Kind::String) && tokens.at(at + 2) == ":",
            _ => is_name(at) && is_name(at + 1) && tokens.before(at) != "$" && tokens.at(at) != "raw",
        })
    }

    /// Adds the code that can be found in a macro's own syntax, and the other words as they are.
    pub(super) fn soup(&mut self, range: Range<usize>) {
        let tokens = self.tokens;
        // Items in braces count as if they stood in the macro's place.
        let holds_items = |it: &Range<usize>| tokens.at(it.start) == "{" && tokens.starts_item(it.start + 1);
        for part in self.tokens.split(range.clone(), &[",", ";", "=>"]) {
            if part != range && self.tokens.starts_item(part.start) {
                self.nested(part, Self::statements);
                continue;
            }
            if part != range && !holds_items(&part) && self.operands(part.clone()) {
                continue;
            }
            for side in self.tokens.split(part.clone(), &[":", "="]) {
                if side == part || holds_items(&side) || !self.operands(side.clone()) {
                    self.runs(side);
                }
            }
        }
    }

    /// Adds each path with the calls and fields that follow it.
    fn runs(&mut self, range: Range<usize>) {
        let (tokens, mut start) = (self.tokens, range.start);
        while start < range.end {
            let is_start =
                tokens.at(start) == "$" || !is_keyword(tokens.at(start)) || matches!(tokens.at(start + 1), "::" | ".");
            let mut end =
                if is_start && !matches!(tokens.before(start), "." | "::") { tokens.after_path(start) } else { start };
            while end > start && end < range.end {
                end = match tokens.at(end) {
                    "." if tokens.is(end + 1, Kind::Word) || tokens.is(end + 1, Kind::Number) => end + 2,
                    "(" | "[" | "?" => tokens.after(end),
                    "!" if tokens.is(end + 1, Kind::Open) => tokens.after(end + 1),
                    _ => break,
                };
            }
            start = match tokens.attribute(start) {
                Some(open) => tokens.after(open),
                None if end > start + 1 && end <= range.end && self.attempt(Frame::Expressions, start..end, "") => end,
                None if tokens.is(start, Kind::Open) => {
                    self.token_tree(start, "", Self::code);
                    tokens.after(start)
                }
                None => {
                    self.loose_words(start..start + 1);
                    start + 1
                }
            };
        }
    }

    /// Adds each name by itself: as a `field_identifier` if it is selected from something.
    pub(super) fn loose_words(&mut self, range: Range<usize>) {
        let tokens = self.tokens;
        for index in range.filter(|&index| tokens.is(index, Kind::Word)) {
            self.catch_up(tokens.span(index).start);
            if self.next_token > index || is_keyword(tokens.at(index)) || is_primitive(tokens.at(index)) {
                continue;
            }
            match tokens.before(index) {
                _ if !self.is_guest => self.out.builder.mark_hidden(tokens.span(index)),
                "$" => {}
                "." | "::" => self.token("field_identifier", "", index..index + 1),
                _ => self.token("identifier", "", index..index + 1),
            }
        }
    }
}
