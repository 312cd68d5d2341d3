//! Valid forms that the grammar cannot read, patched so that it can.
//!
//! The compiler expands macros on tokens, so a macro's body or argument can be any piece of a form.
//! Each piece is given the surroundings that it lacks, which end up as empty nodes.

use std::ops::Range;

use super::tokens::{Nesting, argument_ends, is_name, is_variable, tokens};
use crate::graph::Grammar;
use crate::toolkit::patch::{Draft, Patch};
use crate::toolkit::words::is_among;

/// What a macro's body may have to stand between: associations, fields, clauses, segments or half an operation.
const SURROUNDINGS: [(&str, &str); 14] = [
    ("try 0 of ", " end"),
    ("#{", "}"),
    ("#_{", "}"),
    ("case 0 of ", " end"),
    ("try 0 catch ", " end"),
    ("try 0 catch ", " 0 end"),
    ("if ", " end"),
    ("fun ", " end"),
    ("receive ", " end"),
    ("[0 || ", "]"),
    ("<<0:", ">>"),
    ("0 ", ""),
    ("", " 0"),
    ("0 ", " 0"),
];

/// The attributes that take a list of `name/arity`.
const ENTRY_LISTS: &str = "export export_type import optional_callbacks";

const OPERATORS: &str = "after and andalso band bor bsl bsr bxor catch div else end of or orelse rem when xor";

/// Whether `form` may parse as something that it is not: `-?M(…)`, or a macro that is an attribute.
pub(super) fn is_misleading(form: &str) -> bool {
    let mut words = tokens(form).map(|(_, token)| token);
    words.next() == Some("-")
        && match words.next() {
            Some("define") => Form::new(form).attribute_body().is_some(),
            second => second == Some("?"),
        }
}

/// The tree of the first draft of `text`, one form, that has no error.
pub(super) fn parse(grammar: &Grammar, text: &str) -> Option<tree_sitter::Tree> {
    let form = Form::new(text);
    // The attribute is parsed apart, and takes the place of this number: see `guests`.
    if let Some(body) = form.attribute_body().filter(|body| attribute(grammar, text, body.clone()).is_some()) {
        return clean(grammar, text, 0..text.len(), &[Patch::Fill(body, b'0')]);
    }
    let (certain, heads) = form.patches();
    // The last clause of a `try` may bring its `catch` along.
    let with_catch = |head: &Patch| match head {
        Patch::Insert(at, _) if text[*at..].trim_start().starts_with("end") => Patch::insert(*at, " -> 0 catch _ -> 0"),
        other => other.clone(),
    };
    let catching = heads.iter().map(with_catch).collect();
    let mut drafts = vec![Vec::new(), heads, catching];
    if let Some(body) = form.body() {
        let (start, end) = (form.start(body.start), form.end(body.end - 1));
        drafts
            .extend(SURROUNDINGS.map(|(before, after)| vec![Patch::insert(start, before), Patch::insert(end, after)]));
    }
    if (form.token(0), form.token(1)) == ("-", "?") {
        // The macro is the attribute's keyword, so it becomes a form of its own.
        let keyword = |keyword| vec![Patch::blank(form.range(0)), Patch::insert(form.end(2), format!(". -{keyword} "))];
        drafts.extend(["type", "spec"].map(keyword));
    }
    drafts.dedup_by(|a, b| a.is_empty() && b.is_empty());
    let drafts = drafts.into_iter().map(|draft| [&*certain, &draft].concat()).filter(|draft| !draft.is_empty());
    drafts.into_iter().find_map(|draft| clean(grammar, text, 0..text.len(), &draft))
}

/// The tree of a macro's `body` as the attribute that it spells.
pub(super) fn attribute(grammar: &Grammar, text: &str, body: Range<usize>) -> Option<tree_sitter::Tree> {
    let (piece, mut patches) = (Form::new(&text[body.clone()]), vec![Patch::insert(body.end, ".")]);
    patches.extend((piece.token(0) != "-").then(|| Patch::insert(body.start, "-")));
    // In `type T :: …` the argument is the whole head.
    let head = (1..4).find(|&at| is_variable(piece.token(at))).filter(|&at| piece.token(at + 1) == ":");
    let head = head.filter(|&at| !is_name(piece.token(at - 1)) || is_among(piece.token(at - 1), "type opaque nominal"));
    patches.extend(head.map(|at| Patch::insert(body.start + piece.end(at), "()")));
    clean(grammar, text, body, &patches)
}

pub(super) fn clean(
    grammar: &Grammar,
    text: &str,
    range: Range<usize>,
    patches: &[Patch],
) -> Option<tree_sitter::Tree> {
    Draft::new(text, range, patches).parse(grammar).filter(|tree| !tree.root_node().has_error())
}

struct Form<'a> {
    text: &'a str,
    tokens: Vec<(usize, &'a str)>,
}

impl<'a> Form<'a> {
    fn new(text: &'a str) -> Form<'a> {
        Form { text, tokens: tokens(text).collect() }
    }

    /// `""` beyond either end.
    fn token(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |(_, token)| token)
    }

    fn before(&self, index: usize, steps: usize) -> &'a str {
        self.token(index.wrapping_sub(steps))
    }

    fn start(&self, index: usize) -> usize {
        self.tokens.get(index).map_or(self.text.len(), |(at, _)| *at)
    }

    fn end(&self, index: usize) -> usize {
        self.start(index) + self.token(index).len()
    }

    fn range(&self, index: usize) -> Range<usize> {
        self.start(index)..self.end(index)
    }

    fn attribute_name(&self) -> &'a str {
        if self.token(0) == "-" { self.token(1) } else { "" }
    }

    /// The last token of the name at `name` with its arguments, if it has any.
    fn end_of_call(&self, name: usize) -> usize {
        let after = self.tokens.iter().skip(name + 1).map(|(_, token)| *token);
        argument_ends(after).and_then(|ends| ends.last().copied()).map_or(name, |last| name + 1 + last)
    }

    /// The tokens of a `-define`'s body, if it has any.
    fn body(&self) -> Option<Range<usize>> {
        let comma = (self.attribute_name() == "define").then(|| self.end_of_call(3) + 1)?;
        let close = self.tokens.len().checked_sub(2)?;
        let is_whole = self.token(comma) == "," && self.token(close) == ")" && self.token(close + 1) == ".";
        Some(comma + 1..close).filter(|body| is_whole && !body.is_empty())
    }

    /// The bytes of the body, if it is an attribute that defines or exports, and no call of a function so named.
    fn attribute_body(&self) -> Option<Range<usize>> {
        let body = self.body()?;
        let keyword = body.start + usize::from(self.token(body.start) == "-");
        let bytes = self.start(body.start)..self.end(body.end - 1);
        let has = |mark| self.text[bytes.clone()].contains(mark);
        let is_attribute = match self.token(keyword) {
            "type" | "opaque" | "nominal" => has("::"),
            "spec" | "callback" => has("->"),
            "record" => self.token(keyword + 3) == "," && self.token(keyword + 4) == "{",
            "export" | "export_type" => self.token(keyword + 2) == "[",
            _ => false,
        };
        is_attribute.then_some(bytes)
    }

    /// The patches that can do no harm, and those that take a macro for the head of a clause.
    fn patches(&self) -> (Vec<Patch>, Vec<Patch>) {
        let (mut certain, mut heads) = (Vec::new(), Vec::new());
        if self.attribute_name() == "?" && self.token(self.end_of_call(2) + 1) == "." {
            certain.push(Patch::blank(self.range(0)));
        }
        // Brackets may stand around a type's head alone.
        let after_head = self.end_of_call(3) + 1;
        if is_among(self.attribute_name(), "type opaque")
            && [2, after_head, after_head + 1].map(|at| self.token(at)) == ["(", ")", ":"]
        {
            certain.extend([2, after_head].map(|at| Patch::blank(self.range(at))));
        }
        let (mut nesting, mut openers) = (Nesting::default(), Vec::new());
        for index in 0..self.tokens.len() {
            certain.extend(self.respelled(index));
            if let Some(&opener) = openers.last() {
                if self.token(opener) == "(" && self.before(opener, 2) == "?" {
                    certain.extend(self.in_argument(index));
                }
                if self.token(index) == "?" {
                    let last = self.end_of_call(index + 1);
                    certain.extend(self.as_element(index..last, &openers));
                    heads.extend(self.as_head(index..last, opener));
                }
            }
            nesting.step(self.token(index), self.token(index + 1), self.token(index + 2));
            openers.resize(nesting.depth(), index);
        }
        (certain, heads)
    }

    /// `maybe` and `else` as atoms, as before OTP 27, `-deprecated([f/1])` and `$\x{E9}`.
    /// The tree's text comes from the source, so any token of the same length can stand in.
    fn respelled(&self, index: usize) -> Option<Patch> {
        let (at, token) = (self.start(index), self.token(index));
        let opens_block = || self.tokens.iter().any(|&(at, token)| token == "?" && self.text[at..].starts_with("?="));
        if token == "deprecated" || matches!(token, "maybe" | "else") && !opens_block() {
            return Some(Patch::Fill(at..at + 1, b'x'));
        }
        let (digits, _) = (token == "$\\x").then(|| self.text[at + 3..].strip_prefix('{')?.split_once('}'))??;
        digits.bytes().all(|byte| byte.is_ascii_hexdigit()).then(|| Patch::Fill(at + 3..at + 5 + digits.len(), b'0'))
    }

    /// An argument may be a guard sequence, a clause, an association or an operator. Its parts are joined by `|`.
    fn in_argument(&self, index: usize) -> Option<Patch> {
        let (at, token, previous) = (self.start(index), self.token(index), self.before(index, 1));
        let rest = &self.text[at..];
        let length = match token {
            ";" | "->" => token.len(),
            "=" if rest.starts_with("=>") => 2,
            ":" if rest.starts_with(":=") && previous != "=" || rest.starts_with("::") && !is_variable(previous) => 2,
            _ if matches!(previous, "(" | ",") => {
                let is_operator = |&at: &usize| {
                    is_among(self.token(at), OPERATORS)
                        || "+-*/<>=:!".contains(self.token(at)) && at < self.tokens.len()
                };
                let last = (index..).take_while(is_operator).last()?;
                return matches!(self.token(last + 1), "," | ")").then(|| Patch::Fill(at..self.end(last), b'0'));
            }
            _ => return None,
        };
        Some(Patch::Overwrite(at..at + length, "|"))
    }

    /// A macro that stands for whole associations, fields or entries becomes the value of one with no name.
    /// `call` runs from its `?` to its last token.
    fn as_element(&self, call: Range<usize>, openers: &[usize]) -> Vec<Patch> {
        let (opener, start) = (openers[openers.len() - 1], self.start(call.start));
        let is_whole = (call.start == opener + 1 || self.before(call.start, 1) == ",")
            && matches!(self.token(call.end + 1), "," | ")" | "]" | "}");
        let is_entry = is_among(self.attribute_name(), ENTRY_LISTS);
        let is_record = || {
            let name = (2..5).find(|&steps| self.before(opener, steps) == "#");
            let is_named = name.is_some_and(|steps| steps == 2 || matches!(self.before(opener, 2), "?" | ":"));
            is_named && is_name(self.before(opener, 1)) || self.attribute_name() == "record" && openers.len() <= 2
        };
        match self.token(opener) {
            _ if !is_whole => Vec::new(),
            "{" if self.before(opener, 1) == "#" => vec![Patch::insert(start, "0 => ")],
            "{" if call.len() > 1 && is_record() => vec![Patch::insert(start, "_ = ")],
            "[" if is_entry && openers.len() == 2 => vec![Patch::insert(start, "a/")],
            "(" if is_entry && openers.len() == 1 && self.token(call.end + 1) == ")" => {
                vec![Patch::insert(start, "[a/"), Patch::insert(self.end(call.end), "]")]
            }
            _ => Vec::new(),
        }
    }

    /// A macro may hold a clause's head with its arrow, or the whole clause, as those for stack traces do.
    fn as_head(&self, call: Range<usize>, opener: usize) -> Option<Patch> {
        let (block, next) = (self.token(opener), self.token(call.end + 1));
        let starts_clause = is_among(self.before(call.start, 1), "catch of if receive ;");
        let starts_body = is_name(next) && !is_among(next, OPERATORS) || is_among(next, "{ [ ? <<");
        let missing = match next {
            _ if !starts_clause || !is_among(block, "try case if receive") => return None,
            _ if starts_body => " -> ",
            "," => " -> 0",
            ";" | "end" | "after" if matches!(block, "try" | "if") => " -> 0",
            _ => return None,
        };
        Some(Patch::insert(self.end(call.end), missing))
    }
}
