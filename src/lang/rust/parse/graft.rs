//! Parses a draft inside a frame that makes it whole, and copies its nodes into the file's tree.

use std::ops::Range;

use tree_sitter::Node;

use super::Assembler;
use super::draft::{Draft, macro_definition_end};
use crate::source::Span;

/// What a run of tokens is taken for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Frame {
    Statements,
    /// A statement that has not been typed to its end.
    Unfinished,
    Expressions,
    Types,
    /// With its guard, if it has one.
    Pattern,
}

impl Frame {
    fn ends(self) -> (&'static str, &'static str) {
        match self {
            Frame::Statements => ("{", "}"),
            Frame::Unfinished => ("{", ";}"),
            Frame::Expressions => ("f(", ");"),
            Frame::Types => ("type T=(", ");"),
            Frame::Pattern => ("match x{", "=>0}"),
        }
    }
}

pub(super) struct Parsed {
    draft: Draft,
    tree: tree_sitter::Tree,
    frame: Option<Frame>,
    /// The group whose statements are still to be parsed.
    hollow: Option<usize>,
}

impl Parsed {
    /// The node whose children stand for the tokens.
    fn container(&self) -> Option<Node<'_>> {
        let Some(frame) = self.frame else { return Some(self.tree.root_node()) };
        let end = 1 + frame.ends().0.len();
        let holder = self.tree.root_node().descendant_for_byte_range(end - 1, end)?.parent()?;
        if frame == Frame::Pattern { holder.named_child(0)?.child_by_field_name("pattern") } else { Some(holder) }
    }
}

impl Assembler<'_, '_> {
    /// Adds `range` if it parses in `frame`, with `field` for its outermost nodes.
    pub(super) fn attempt(&mut self, frame: Frame, range: Range<usize>, field: &str) -> bool {
        self.parse(frame, range, None).map(|parsed| self.graft(&parsed, field)).is_some()
    }

    /// `None` if it has an error. The group at `hollow` must come out as a block, whose statements are parsed apart.
    pub(super) fn parse(&mut self, frame: Frame, range: Range<usize>, hollow: Option<usize>) -> Option<Parsed> {
        let (mut draft, span) = (Draft::default(), self.tokens.span_of(&range));
        if self.out.budget == 0 {
            return None;
        }
        draft.insert(frame.ends().0, span.start);
        self.write(&mut draft, range, hollow);
        draft.insert(frame.ends().1, span.end);
        let tree = self.out.parser.parse(&draft.text, None)?;
        let is_block = |at: usize| {
            let holder = tree.root_node().descendant_for_byte_range(at, at + 1).and_then(|brace| brace.parent());
            holder.is_some_and(|it| it.start_byte() == at && matches!(it.kind(), "block" | "declaration_list"))
        };
        if tree.root_node().has_error() || !draft.hollow.is_none_or(is_block) {
            self.out.budget = self.out.budget.saturating_sub(draft.text.len());
            return None;
        }
        Some(Parsed { draft, tree, frame: Some(frame), hollow })
    }

    /// Adds `range` as the grammar recovers from its errors.
    pub(super) fn graft_broken(&mut self, range: Range<usize>) {
        let mut draft = Draft::default();
        self.write(&mut draft, range.clone(), None);
        draft.insert(";", self.tokens.span_of(&range).end);
        match self.out.parser.parse(&draft.text, None).filter(|tree| !tree.root_node().is_error()) {
            Some(tree) => self.graft(&Parsed { draft, tree, frame: None, hollow: None }, ""),
            None => self.loose_words(range),
        }
    }

    pub(super) fn graft(&mut self, parsed: &Parsed, field: &str) {
        let Some(container) = parsed.container() else { return };
        let (mut cursor, mut piece, mut depth, mut end) = (container.walk(), 0, 0, 0);
        let (grammar, draft) = (self.out.grammar, &parsed.draft);
        let (outer_field, metavariable) = (grammar.field_id(field), grammar.kind_id("metavariable"));
        if !cursor.goto_first_child() {
            return;
        }
        loop {
            let node = cursor.node();
            let start = draft.offset(node.start_byte(), false, &mut piece);
            let own_field = cursor.field_id().map_or(0, std::num::NonZeroU16::get);
            let field = if depth == 0 && outer_field != 0 && node.is_named() { outer_field } else { own_field };
            let name = grammar.kind_name(node.kind_id());
            self.catch_up(start);
            let first = self.next_token;
            let is_whole =
                node.child_count() == 0 || matches!(name, "string_literal" | "lifetime" | "label" | "boolean_literal");
            match name {
                "token_tree" => self.arguments(first),
                "macro_invocation" if macro_definition_end(self.tokens, first).is_some() => {
                    self.macro_definition(first)
                }
                "string_literal" if self.format_strings.contains(&first) => self.format_string(first, field),
                "block" | "declaration_list"
                    if draft.hollow == Some(node.start_byte())
                        && let Some(open) = parsed.hollow =>
                {
                    self.out.builder.open(node.kind_id(), field, start);
                    self.nested(self.tokens.inside(open), Self::statements);
                    self.catch_up(self.tokens.span(self.tokens.partner(open)).end);
                    self.out.builder.close(self.tokens.span(self.tokens.partner(open)).end);
                }
                _ if is_whole => {
                    let span = Span { start, end: draft.offset(node.end_byte(), true, &mut piece) };
                    let is_variable = self.tokens.at(first) == "$" && self.tokens.at(first + 1) != "crate";
                    let is_punctuation = !node.is_named()
                        && field == 0
                        && matches!(
                            name,
                            "," | ";"
                                | ":"
                                | "::"
                                | "."
                                | "="
                                | "<"
                                | ">"
                                | "("
                                | ")"
                                | "["
                                | "]"
                                | "{"
                                | "}"
                                | "->"
                                | "=>"
                                | "|"
                        );
                    if !is_punctuation && span.start < span.end {
                        self.out.builder.open(if is_variable { metavariable } else { node.kind_id() }, field, start);
                        self.out.builder.close(span.end);
                    }
                    while self.tokens.span(self.next_token).start < span.end {
                        self.next_token += 1;
                    }
                }
                _ => {
                    let kind =
                        if node.is_error() && self.is_guest { grammar.kind_id("token_tree") } else { node.kind_id() };
                    self.out.builder.open(kind, field, start);
                    cursor.goto_first_child();
                    depth += 1;
                    continue;
                }
            }
            end = end.max(draft.offset(node.end_byte(), true, &mut piece));
            while !cursor.goto_next_sibling() {
                if depth == 0 {
                    return;
                }
                cursor.goto_parent();
                self.out.builder.close(end);
                depth -= 1;
            }
        }
    }
}
