//! Makes one unit parse: as it is, completed, or with the part that resists left out.

use std::ops::Range;

use super::units::{Context, closers};
use crate::graph::Grammar;
use crate::toolkit::lexer::{Token, text_at};
use crate::toolkit::patch::{Draft, Patch};

/// How many places to cut a unit at are tried.
const MAX_CUTS: usize = 6;

/// What a try costs besides its text, in bytes.
const TRY_COST: usize = 64;

/// Keywords of the grammar that some version of Solidity allows as names.
const SOFT_KEYWORDS: &str = "transient error revert from receive fallback unchecked emit virtual override immutable \
    constructor abstract unicode leave byte var calldata gwei finney szabo years solidity";

pub(crate) struct Mender<'a> {
    pub grammar: &'a Grammar,
    pub text: &'a str,
    pub tokens: &'a [Token<'a>],
    pub disguises: &'a [(usize, Patch)],
    /// How many more bytes may be parsed in vain, so that a file of noise takes linear time.
    pub budget: usize,
    pub patches: Vec<Patch>,
    /// The names that were left out.
    pub hidden: Vec<Range<usize>>,
    /// Whether anything was changed that a compiler would not accept either.
    pub is_broken: bool,
}

/// What became of a unit.
pub(crate) struct Mended {
    /// The token to go on from.
    pub end: usize,
    pub opens_block: bool,
}

impl Mender<'_> {
    /// Takes the tokens of `unit` if they parse. A header's block is closed for the try.
    pub fn accept(&mut self, unit: Range<usize>, context: Context, opens_block: bool, changes: Vec<Patch>) -> bool {
        let first = self.disguises.partition_point(|(index, _)| *index < unit.start);
        let own = self.disguises[first..].iter().take_while(|(index, _)| *index < unit.end);
        let patches: Vec<Patch> = own.map(|(_, patch)| patch.clone()).chain(changes).collect();
        let (before, after) = match (context, self.tokens[unit.start].text) {
            (Context::Block, "else") => ("if(a){}", ""),
            (Context::Block, "catch") => ("try a(){}catch{}", ""),
            (Context::Block, "try") if opens_block => ("", "catch{}"),
            (Context::Block, "do") => ("", "while(a);"),
            (Context::Yul, "for") if opens_block => ("", "1{}{}"),
            (Context::Yul, "switch") if matches!(text_at(self.tokens, unit.end), "case" | "default") => {
                ("", " default{}")
            }
            (Context::Yul, "case" | "default") => ("switch 1 ", ""),
            _ => ("", ""),
        };
        let block = match opens_block {
            true if context.inside(&self.tokens[unit.clone()]) == Context::Struct => "a a;}",
            true => "}",
            false => "",
        };
        let draft = Draft::new(self.text, self.bytes(unit), &patches);
        let parses = self.parses(&format!("{before}{}{block}{after}", draft.text), context);
        if parses {
            self.patches.extend(patches);
        }
        parses
    }

    fn parses(&mut self, code: &str, context: Context) -> bool {
        let (before, after) = context.wrapper();
        let parses =
            self.grammar.parse(&format!("{before}{code}\n{after}")).is_some_and(|tree| !tree.root_node().has_error());
        if !parses {
            self.budget = self.budget.saturating_sub(code.len() + TRY_COST);
        }
        parses
    }

    /// Whether `function` is read as one declaration, with any errors inside its body.
    pub fn is_contained(&self, function: &str, context: Context) -> bool {
        let (before, after) = context.wrapper();
        let Some(tree) = self.grammar.parse(&format!("{before}{function}{after}")) else { return false };
        let end = before.len() + function.len();
        let last = tree.root_node().descendant_for_byte_range(end - 1, end);
        last.and_then(|brace| brace.parent()).is_some_and(|body| body.kind() == "function_body")
    }

    pub fn bytes(&self, unit: Range<usize>) -> Range<usize> {
        self.tokens[unit.start].start..self.tokens[unit.end - 1].end()
    }

    pub fn mend(&mut self, unit: Range<usize>, context: Context, opens_block: bool) -> Mended {
        let whole = Mended { end: unit.end, opens_block };
        if self.accept(unit.clone(), context, opens_block, Vec::new()) {
            return whole;
        }
        for index in unit.clone().filter(|&index| is_soft_keyword(self.tokens, index)).take(MAX_CUTS) {
            let same = self.tokens[index..unit.end].iter().filter(|token| token.text == self.tokens[index].text);
            let masks = same.map(|&token| Patch::mask(token)).collect();
            if self.budget > 0 && self.accept(unit.clone(), context, opens_block, masks) {
                return whole;
            }
        }
        self.is_broken = true;
        let last = &self.tokens[unit.end - 1];
        let content = unit.start..unit.end - usize::from(opens_block || last.text == ";");
        if self.complete(content.clone(), unit.end, context, opens_block) {
            return whole;
        }
        // A half-typed line runs into the statement after it.
        let lines: Vec<usize> =
            content.clone().skip(1).filter(|&at| self.tokens[at].starts_line).take(MAX_CUTS).collect();
        let is_declaration = opens_block && context.holds_members();
        for &end in lines.iter().rev().filter(|_| !is_declaration) {
            if self.complete(unit.start..end, end, context, false) {
                return Mended { end, opens_block: false };
            }
        }
        let lost = match lines.first() {
            Some(&end) if !is_declaration && self.budget > 0 => Mended { end, opens_block: false },
            _ => whole,
        };
        self.salvage(unit.start..lost.end, context, lost.opens_block);
        lost
    }

    /// Tries the endings that half-typed code lacks. The tokens from the end of `content` to `end` are
    /// left out, but for the brace that opens a block.
    fn complete(&mut self, content: Range<usize>, end: usize, context: Context, opens_block: bool) -> bool {
        let tokens = &self.tokens[content.clone()];
        let Some(last) = tokens.last() else { return false };
        let lacks_operand = |token: &Token<'_>| ".=*/%<>&|^!?:+-".contains(token.text);
        let is_step =
            |at: usize| matches!(tokens[at].text, "+" | "-") && text_at(tokens, at.wrapping_sub(1)) == tokens[at].text;
        let is_hole = |&at: &usize| match text_at(tokens, at + 1) {
            "" | ")" | "]" | "}" | "," | ";" if lacks_operand(&tokens[at]) => !is_step(at),
            "," => matches!(tokens[at].text, "," | "("),
            _ => false,
        };
        let mut changes: Vec<_> =
            (0..tokens.len()).filter(is_hole).map(|at| Patch::insert(tokens[at].end(), " a")).collect();
        changes.extend(
            self.tokens[content.end..end - usize::from(opens_block)].iter().map(|token| Patch::blank(token.range())),
        );
        let tails: &[&str] = match context {
            _ if opens_block => &["", "()", " a"],
            Context::Enum => &[","],
            Context::Yul => &["", "{}", "(){}", " a", " default{}", "{}1{}{}"],
            _ if matches!(tokens[0].text, "try" | "catch") => &["{}", "(){}", "{}catch{}", " a{}catch{}"],
            _ => &[";", "();", " a;", "{}", " a{}", " from'';"],
        };
        let closers = closers(tokens);
        let fillers: &[&str] = if closers.is_empty() { &[""] } else { &["", " a", ";", ";;"] };
        for (filler, tail) in fillers.iter().flat_map(|filler| tails.iter().map(move |tail| (filler, tail))) {
            let ending = Patch::insert(last.end(), format!("{filler}{closers}{tail}"));
            let changes = changes.iter().cloned().chain([ending]).collect();
            if self.budget > 0 && self.accept(content.start..end, context, opens_block, changes) {
                return true;
            }
        }
        false
    }

    /// Keeps the longest start of `unit` that can be completed, since that is where its name is declared.
    fn salvage(&mut self, unit: Range<usize>, context: Context, opens_block: bool) {
        let content_end = unit.end - usize::from(opens_block);
        let is_cut = |&at: &usize| {
            at <= unit.start + 2 || matches!(self.tokens[at].text, "=" | ":" | "(" | "," | "is" | "returns")
        };
        let cuts: Vec<usize> = (unit.start + 1..content_end).filter(is_cut).take(MAX_CUTS).collect();
        let kept = cuts.into_iter().rev().find(|&cut| self.complete(unit.start..cut, unit.end, context, opens_block));
        self.hide(kept.unwrap_or(unit.start)..content_end);
        let stand_in = match (context, self.tokens[unit.start].text) {
            _ if kept.is_some() => return,
            (Context::Yul, "switch") => "switch 1 ",
            (Context::Yul, "case") => "case 1 ",
            (Context::Yul, _) => "1 ",
            _ if !opens_block => return,
            _ => match context.inside(&self.tokens[unit.clone()]) {
                Context::Contract => "contract c",
                Context::Struct => "struct s",
                Context::Enum => "enum e",
                Context::Yul => "assembly",
                _ if context == Context::Block => "if(a)",
                _ => "function f()",
            },
        };
        self.patches.push(Patch::insert(self.tokens[unit.start].start, format!(" {stand_in}")));
    }

    pub fn hide(&mut self, tokens: Range<usize>) {
        self.is_broken = true;
        for token in &self.tokens[tokens] {
            self.patches.push(Patch::blank(token.range()));
            self.hidden.extend(token.is_word().then(|| token.range()));
        }
    }
}

/// One with a name after it is doing a keyword's work, as in `emit E`.
fn is_soft_keyword(tokens: &[Token<'_>], index: usize) -> bool {
    SOFT_KEYWORDS.split(' ').any(|word| word == tokens[index].text)
        && !tokens.get(index + 1).is_some_and(|next| next.is_word())
}
