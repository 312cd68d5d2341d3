//! From text to a tree in which the arguments of macros, their bodies and doc tests are code like any other.
//!
//! The grammar never sees the file itself. It is given drafts: runs of tokens with comments, attributes and
//! the arguments of macros left out, and with what it cannot read reworded. Each part that was left out is
//! parsed by itself and grafted in, so an error in it stays there. The tree holds no comments and no
//! punctuation, and these kinds of node have children that the grammar does not give them:
//!
//! - `token_tree`: the code in a macro's brackets. A word that is part of no code is its direct child.
//! - `string_literal`: the names that a format string captures, or the path that an attribute quotes.
//! - `attribute_item`: an `attribute` for each macro that it applies, and a `token_tree` for the code in it.
//! - `doc_comment`: the path of one link, or the `block` of one test.

mod attributes;
mod docs;
mod draft;
mod graft;
mod invocations;
pub(super) mod pieces;
mod recovery;
mod rules;
mod strings;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use docs::is_rust_fence;

use super::tokens::{Kind, Tokens};
use crate::graph::{Grammar, Tree, TreeBuilder};
use crate::source::{Source, Span};
use crate::toolkit::words::words_in;

/// Parts that lie within more parts than this are read as loose words.
const MAX_NESTING: usize = 48;

/// The bytes that drafts which fail may add up to, besides a multiple of the text's own length.
const BUDGET: usize = 256 << 10;

pub(super) fn parse(grammar: &Arc<Grammar>, source: &Arc<Source>, path: &str, span: Span) -> Tree {
    let mut parser = tree_sitter::Parser::new();
    let builder = TreeBuilder::new(grammar, source).with_root(grammar.kind_id("source_file"));
    if parser.set_language(grammar.language()).is_err() {
        return builder.finish();
    }
    let mut tokens = Tokens::new(source.slice(span), span.start);
    let is_installed = super::layout::is_installed(path);
    if is_installed {
        tokens.docs.clear();
    }
    let mut out = Output { grammar, builder, parser, budget: BUDGET + 6 * tokens.text.len(), nesting: 0 };
    if tokens.is_broken {
        out.builder.mark_error();
    }
    for index in tokens.all().filter(|&index| tokens.has_open_string && tokens.is(index, Kind::String)) {
        words_in(source.text(), tokens.span(index).range()).for_each(|word| out.builder.mark_hidden(word));
    }
    let mut assembler = Assembler::new(&tokens, &mut out);
    assembler.statements(tokens.all());
    assembler.catch_up(span.end);
    out.builder.finish()
}

/// What all the parts of one file share.
struct Output<'g> {
    grammar: &'g Grammar,
    builder: TreeBuilder,
    parser: tree_sitter::Parser,
    budget: usize,
    nesting: usize,
}

/// Builds the nodes of one run of tokens. Each file of this module adds one subject to it.
struct Assembler<'a, 'g> {
    tokens: &'a Tokens<'a>,
    out: &'a mut Output<'g>,
    /// The first token and the first doc comment that the tree has not yet passed.
    next_token: usize,
    next_doc: usize,
    /// What stands for these tokens in a draft.
    reworded: FxHashMap<usize, &'static str>,
    format_strings: FxHashSet<usize>,
    /// The kind of fragment of each metavariable in scope.
    fragments: FxHashMap<&'a str, &'a str>,
    /// It is in a macro or a doc test, where what is not Rust is no error.
    is_guest: bool,
}

impl<'a, 'g> Assembler<'a, 'g> {
    fn new(tokens: &'a Tokens<'a>, out: &'a mut Output<'g>) -> Self {
        let (next_token, next_doc, reworded, format_strings, fragments, is_guest) = Default::default();
        Assembler { tokens, out, next_token, next_doc, reworded, format_strings, fragments, is_guest }
    }

    /// Adds what the drafts left out before `offset`.
    fn catch_up(&mut self, offset: u32) {
        let tokens = self.tokens;
        loop {
            let (index, start) = (self.next_token, tokens.span(self.next_token).start);
            if tokens.docs.get(self.next_doc).is_some_and(|doc| tokens.base + (doc.start as u32) < start.min(offset)) {
                self.documentation(start);
                continue;
            }
            if start >= offset || tokens.get(index).is_none() {
                return;
            }
            self.next_token += 1;
            if let Some(open) = tokens.attribute(index) {
                self.attribute(index, open);
            } else if tokens.at(index) == "$" && self.fragments.contains_key(tokens.at(index + 1)) {
                self.leaf("metavariable", "", tokens.span_of(&(index..index + 2)));
            }
        }
    }

    /// Adds a node whose children `fill` adds. It does not catch up, so it may lie within a token or a comment.
    fn bare_node(&mut self, kind: &str, field: &str, span: Span, fill: impl FnOnce(&mut Self)) {
        self.out.builder.open(self.out.grammar.kind_id(kind), self.out.grammar.field_id(field), span.start);
        fill(self);
        self.out.builder.close(span.end);
    }

    fn leaf(&mut self, kind: &str, field: &str, span: Span) {
        self.bare_node(kind, field, span, |_| {});
    }

    /// Adds a node that covers the tokens of `range`.
    fn node(&mut self, kind: &str, field: &str, range: Range<usize>, fill: impl FnOnce(&mut Self)) {
        let span = self.tokens.span_of(&range);
        self.catch_up(span.start);
        self.bare_node(kind, field, span, |this| {
            fill(this);
            this.catch_up(span.end);
        });
    }

    /// Adds a node with no children for the tokens of `range`.
    fn token(&mut self, kind: &str, field: &str, range: Range<usize>) {
        self.node(kind, field, range.clone(), |this| this.next_token = this.next_token.max(range.end));
    }

    /// Adds the path whose names are at `names`, which lie in `text`, which starts at `base` of the file.
    fn path(&mut self, text: &str, base: u32, names: &[Range<usize>]) {
        let span = |name: &Range<usize>| Span { start: base + name.start as u32, end: base + name.end as u32 };
        let (grammar, Some(first)) = (self.out.grammar, names.first()) else { return };
        for outer in 1..names.len() {
            let field = grammar.field_id(if outer == 1 { "" } else { "path" });
            self.out.builder.open(grammar.kind_id("scoped_identifier"), field, span(first).start);
        }
        for (position, name) in names.iter().enumerate() {
            let kind = match &text[name.clone()] {
                keyword @ ("crate" | "self" | "super") => keyword,
                _ => "identifier",
            };
            self.leaf(kind, if names.len() == 1 { "" } else { ["path", "name"][position.min(1)] }, span(name));
            if position > 0 {
                self.out.builder.close(span(name).end);
            }
        }
    }

    /// Runs `work` on the part `range`, unless that lies too deep.
    fn nested(&mut self, range: Range<usize>, work: impl FnOnce(&mut Self, Range<usize>)) {
        if self.out.nesting >= MAX_NESTING {
            return self.loose_words(range);
        }
        self.out.nesting += 1;
        stacker::maybe_grow(128 << 10, 2 << 20, || work(self, range));
        self.out.nesting -= 1;
    }

    /// Adds the group at `open` as a `token_tree`, whose inside `fill` is given.
    fn token_tree(&mut self, open: usize, field: &str, fill: impl FnOnce(&mut Self, Range<usize>)) {
        let was_guest = std::mem::replace(&mut self.is_guest, true);
        self.node("token_tree", field, open..self.tokens.after(open), |this| {
            this.nested(this.tokens.inside(open), fill)
        });
        self.is_guest = was_guest;
    }
}
