//! The arguments of a macro, read by the syntax that macros of its name are known to have.

use std::ops::Range;

use super::Assembler;
use super::graft::Frame;
use crate::lang::rust::syntax::macros::Shape;
use crate::lang::rust::tokens::{Kind, is_keyword};

impl Assembler<'_, '_> {
    /// Adds the group at `open`, which follows the name of a macro and its `!`.
    pub(super) fn arguments(&mut self, open: usize) {
        let shape = Shape::of(self.tokens.name(open.wrapping_sub(2)), self.tokens.at(open) == "{");
        self.token_tree(open, "", |this, inside| match shape {
            Shape::Text => {}
            Shape::Quote => this.quoted_code(inside),
            Shape::Matches => this.matches(inside),
            Shape::Select => this.select(inside),
            Shape::Branches => this.branches(inside),
            Shape::Flags => this.flags(inside),
            Shape::Pin if this.is_list_of_variables(open) => {
                for name in this.tokens.split(inside, &[","]) {
                    this.node("let_declaration", "", name.clone(), |this| this.token("identifier", "pattern", name));
                }
            }
            Shape::Code | Shape::Pin => this.code(inside),
            Shape::Format(_) | Shape::Log | Shape::Unknown => this.formatted(inside, shape),
        });
    }

    /// Whether the macro with the arguments at `open` is a statement, and they are plain names.
    fn is_list_of_variables(&self, open: usize) -> bool {
        let tokens = self.tokens;
        let before = (0..open - 1).rev().find(|&at| !tokens.is(at, Kind::Word) && !matches!(tokens.at(at), "::" | "$"));
        before.is_none_or(|at| matches!(tokens.at(at), ";" | "{" | "}" | "]"))
            && tokens.at(tokens.after(open)) == ";"
            && tokens
                .split(tokens.inside(open), &[","])
                .iter()
                .all(|name| name.len() == 1 && tokens.is(name.start, Kind::Word) && !is_keyword(tokens.at(name.start)))
    }

    /// Arguments among which a string may capture names.
    pub(super) fn formatted(&mut self, range: Range<usize>, shape: Shape) {
        let tokens = self.tokens;
        if tokens.starts_item(range.start) {
            return self.code(range);
        }
        let parts = tokens.split(range.clone(), &[","]);
        let is_string =
            |part: &Range<usize>| tokens.string_in(part).is_some() && !tokens.at(part.start).starts_with(['b', 'c']);
        let skipped = if let Shape::Format(position) = shape { position } else { 0 };
        let format = (skipped..parts.len()).find(|&at| is_string(&parts[at]));
        let format = format.filter(|&at| at == skipped || !matches!(shape, Shape::Format(_)));
        self.format_strings.extend(format.map(|at| parts[at].start));
        for (position, part) in parts.iter().enumerate() {
            let is_key_part = |&at: &usize| {
                tokens.is(at, Kind::Word) || tokens.is(at, Kind::String) || matches!(tokens.at(at), "." | "?" | "%")
            };
            let key_end = match shape {
                Shape::Log => part.clone().find(|at| !is_key_part(at)).unwrap_or(part.end),
                _ => part.start + usize::from(tokens.is(part.start, Kind::Word)),
            };
            let is_keyed = key_end > part.start && key_end + 1 < part.end;
            match (tokens.at(key_end), shape) {
                _ if !is_keyed => {}
                ("=" | ":", Shape::Log) if format.is_none_or(|at| at > position) => {
                    let end = tokens.find(key_end..part.end.min(key_end + 3), "=").unwrap_or(key_end);
                    self.reworded.extend((part.start..=end).map(|at| (at, "")));
                }
                ("=", _)
                    if format.is_some_and(|at| {
                        at < position
                            && (shape != Shape::Unknown || tokens.at(parts[at].start).contains(tokens.name(part.start)))
                    }) =>
                {
                    self.reworded.insert(part.start, "m");
                }
                ("=", Shape::Unknown) => _ = self.reworded.insert(key_end, ","),
                _ => {}
            }
        }
        self.code(range);
    }

    /// `matches!(value, pattern if guard)`, as a `match` with one arm.
    fn matches(&mut self, range: Range<usize>) {
        let tokens = self.tokens;
        let (value, arm) = match &tokens.split(range.clone(), &[","])[..] {
            [value, arm, ..] => (value.clone(), arm.clone()),
            _ => return self.code(range),
        };
        let pattern = arm.start..tokens.find(arm.clone(), "=>").unwrap_or(arm.end);
        let Some(parsed) = self.parse(Frame::Pattern, pattern.clone(), None) else { return self.code(range) };
        self.node("match_expression", "", value.start..arm.end, |this| {
            this.expression(value, "value");
            this.node("match_block", "body", arm.clone(), |this| {
                this.node("match_arm", "", arm.clone(), |this| {
                    this.node("match_pattern", "pattern", pattern.clone(), |this| this.graft(&parsed, ""));
                    this.expression(arm.end.min(pattern.end + 1)..arm.end, "value");
                });
            });
        });
        self.formatted(range.end.min(arm.end + 1)..range.end, Shape::Format(0));
    }

    fn expression(&mut self, range: Range<usize>, field: &str) {
        if !range.is_empty() && !self.attempt(Frame::Expressions, range.clone(), field) {
            self.node("token_tree", field, range.clone(), |this| this.nested(range, Self::code));
        }
    }

    /// Each `pattern = future, if guard => handler`, as `if let pattern = future.await { handler }`.
    fn select(&mut self, range: Range<usize>) {
        let tokens = self.tokens;
        let mut start = range.start + if tokens.at(range.start + 1) == ";" { 2 } else { 0 };
        while let Some(arrow) = tokens.find(start..range.end, "=>") {
            let after_first = tokens.after(arrow + 1).min(range.end);
            let is_block = tokens.at(arrow + 1) == "{" && !matches!(tokens.at(after_first), "." | "?");
            let first_part = || tokens.split(arrow + 1..range.end, &[","]).first().map_or(range.end, |part| part.end);
            let (head, handler) = (
                tokens.after_attributes(start).min(arrow)..arrow,
                arrow + 1..if is_block { after_first } else { first_part() },
            );
            start = handler.end + usize::from(tokens.at(handler.end) == ",");
            self.node("if_expression", "", head.start..handler.end, |this| {
                this.select_head(head);
                this.expression(handler, "consequence");
            });
        }
        self.code(start.min(range.end)..range.end);
    }

    fn select_head(&mut self, head: Range<usize>) {
        let tokens = self.tokens;
        let end = tokens.split(head.clone(), &[","]).first().map_or(head.end, |part| part.end);
        let pattern = |this: &mut Self, range: Range<usize>| {
            if !this.attempt(Frame::Pattern, range.clone(), "pattern") {
                this.node("token_tree", "", range.clone(), |this| this.loose_words(range));
            }
        };
        if let Some(equals) = tokens.find(head.start..end, "=") {
            self.node("let_condition", "condition", head.start..end, |this| {
                pattern(this, head.start..equals);
                this.node("await_expression", "value", equals + 1..end, |this| this.expression(equals + 1..end, ""));
            });
        } else if tokens.at(head.start + 1) == "(" {
            // The form of crossbeam: `recv(channel) -> pattern`
            self.node("let_condition", "condition", head.start..end, |this| {
                this.token_tree(head.start + 1, "", Self::code);
                tokens.find(head.start..end, "->").into_iter().for_each(|arrow| pattern(this, arrow + 1..end));
            });
        }
        self.expression(head.end.min(end + 2)..head.end, "");
    }

    /// `cfg_if!` and its like, in which each pair of braces holds what one configuration gets.
    fn branches(&mut self, range: Range<usize>) {
        let tokens = self.tokens;
        for at in tokens.level(range.clone()) {
            if tokens.at(at) == "{" && tokens.span(at).start >= tokens.span(self.next_token).start {
                self.token_tree(at, "", Self::statements);
            } else if tokens.at(at) == "=>" && tokens.at(at + 1) != "{" {
                let value = tokens.split(at + 1..range.end, &[","]).into_iter().next().unwrap_or_default();
                self.expression(value, "");
            }
        }
    }

    /// `struct Name: u32 { const A = 1; }`, as a struct whose body holds constants.
    fn flags(&mut self, range: Range<usize>) {
        let tokens = self.tokens;
        for item in tokens.statements(range) {
            let (name, body) =
                (tokens.find(item.clone(), "struct").map(|keyword| keyword + 1), tokens.partner(item.end - 1));
            let Some(name) = name.filter(|&name| tokens.is(name, Kind::Word) && tokens.at(body) == "{") else {
                self.soup(item);
                continue;
            };
            self.node("struct_item", "", tokens.after_attributes(item.start)..item.end, |this| {
                this.token("type_identifier", "name", name..name + 1);
                this.node("declaration_list", "body", body..item.end, |this| {
                    tokens.split(tokens.inside(body), &[";"]).into_iter().for_each(|flag| this.flag(flag));
                });
            });
        }
    }

    fn flag(&mut self, range: Range<usize>) {
        let keyword = self.tokens.after_attributes(range.start);
        if self.tokens.at(keyword) == "const" && self.tokens.at(keyword + 2) == "=" && keyword + 3 < range.end {
            self.node("const_item", "", keyword..range.end, |this| {
                this.token("identifier", "name", keyword + 1..keyword + 2);
                this.expression(keyword + 3..range.end, "value");
            });
        }
    }

    /// The code that a procedural macro writes. Only `#name` is a variable of the code around it.
    fn quoted_code(&mut self, range: Range<usize>) {
        let tokens = self.tokens;
        let start = tokens.find(range.clone(), "=>").filter(|_| tokens.before(range.start - 2).ends_with("spanned"));
        let start = start.map_or(range.start, |arrow| {
            self.expression(range.start..arrow, "");
            arrow
        });
        for index in (start..range.end).filter(|&index| tokens.is(index, Kind::Word) && !is_keyword(tokens.at(index))) {
            // Its attributes are not this file's.
            self.next_token = self.next_token.max(index - 1);
            match tokens.before(index) {
                "$" => self.catch_up(tokens.span(index).end),
                "#" => self.token("identifier", "", index..index + 1),
                _ => self.token("field_identifier", "", index..index + 1),
            }
        }
        self.next_token = self.next_token.max(range.end);
    }
}
