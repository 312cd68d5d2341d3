//! Walks a file that does not parse, mending its units and balancing its braces.

use super::mend::Mender;
use super::units::{Context, brace_balance, declaration_level, first_unit, rest_of_block};
use crate::toolkit::lexer::text_at;
use crate::toolkit::patch::{Draft, Patch};

/// An open brace.
struct Block {
    context: Context,
    /// The first token of its header, and the first after the brace.
    header: usize,
    body: usize,
    /// That of the header's line.
    indent: usize,
    has_indented_line: bool,
    /// How many patches and hidden names there were before the header, and after it.
    before_header: usize,
    before_body: (usize, usize),
}

struct Walk<'m, 'a> {
    mender: &'m mut Mender<'a>,
    open: Vec<Block>,
    next: usize,
    indent: usize,
    /// How many more opening braces than closing ones are still unaccounted for.
    unclosed: isize,
}

/// Leaves in `mender` the patches that make its text parse.
pub(crate) fn recover(mender: &mut Mender<'_>) {
    let unclosed = brace_balance(mender.tokens);
    let mut walk = Walk { mender, open: Vec::new(), next: 0, indent: 0, unclosed };
    while walk.next < walk.mender.tokens.len() {
        walk.step();
    }
    while !walk.open.is_empty() {
        walk.supply_brace();
    }
}

impl Walk<'_, '_> {
    fn context(&self) -> Context {
        self.open.last().map_or(Context::File, |block| block.context)
    }

    fn step(&mut self) {
        let (tokens, start) = (self.mender.tokens, self.next);
        let token = tokens[start];
        if token.starts_line {
            self.indent = self.mender.text[..token.start].bytes().rev().take_while(|&byte| byte != b'\n').count();
            while self.has_left_block() {
                self.supply_brace();
            }
            if let Some(block) = self.open.last_mut() {
                block.has_indented_line |= self.indent > block.indent;
            }
        }
        if token.text == "}" {
            self.next += 1;
            let is_surplus = |block: &Block| self.unclosed < 0 && token.starts_line && self.indent > block.indent;
            if self.open.last().is_none_or(is_surplus) {
                self.unclosed += 1;
                return self.mender.hide(start..self.next);
            }
            return self.close(token.start);
        }
        let (context, before_header) = (self.context(), self.mender.patches.len());
        let (length, opens_block) = first_unit(&tokens[start..], context);
        // Most functions of a broken file are sound, and one try tells.
        let is_function =
            opens_block && context.holds_members() && context.inside(&tokens[start..start + length]) == Context::Block;
        if is_function
            && self.mender.budget > 0
            && let Some(body) = rest_of_block(&tokens[start + length..])
            && !tokens[start + length..][..body].iter().any(|token| token.text == "function" && token.starts_line)
            && self.mender.accept(start..start + length + body, context, false, Vec::new())
        {
            self.next += length + body;
            return;
        }
        let mended = self.mender.mend(start..start + length, context, opens_block);
        self.next = mended.end;
        // Mending has closed or left out any brace within the unit.
        self.unclosed -= brace_balance(&tokens[start..mended.end]) - isize::from(mended.opens_block);
        if mended.opens_block {
            self.open.push(Block {
                context: context.inside(&tokens[start..mended.end]),
                header: start,
                body: mended.end,
                indent: self.indent,
                has_indented_line: false,
                before_header,
                before_body: (self.mender.patches.len(), self.mender.hidden.len()),
            });
        }
    }

    /// Whether the next token, by what it declares or by its indentation, is outside the innermost block.
    fn has_left_block(&self) -> bool {
        let (Some(block), rest) = (self.open.last(), &self.mender.tokens[self.next..]) else { return false };
        match declaration_level(rest, block.context) {
            Some(Context::File) => true,
            Some(_) if !block.context.holds_members() => true,
            _ if self.unclosed <= 0 => false,
            // A Solidity statement can pass for Yul, so there it is not given the benefit of the doubt.
            _ if block.context == Context::Yul && self.indent == block.indent => rest[0].text != "}",
            _ => {
                self.indent < block.indent
                    || self.indent == block.indent && block.has_indented_line && rest[0].text != "}"
            }
        }
    }

    fn supply_brace(&mut self) {
        let at = self.mender.tokens[self.next - 1].end();
        (self.mender.is_broken, self.unclosed) = (true, self.unclosed - 1);
        let ending = if self.context() == Context::Struct { " a a;}" } else { "}" };
        self.mender.patches.push(Patch::insert(at, ending));
        self.finish_block(self.next, true);
    }

    fn close(&mut self, brace: usize) {
        // The grammar has no empty struct.
        if self.context() == Context::Struct {
            self.mender.patches.push(Patch::insert(brace, " a a;"));
        }
        self.finish_block(self.next - 1, false);
    }

    /// Pops the innermost block, whose content ends before the token `end`.
    fn finish_block(&mut self, end: usize, is_supplied: bool) {
        let Some(block) = self.open.pop() else { return };
        let (context, tokens) = (self.context(), self.mender.tokens);
        let after = tokens[self.next - 1].end();
        let sequel = match (tokens[block.header].text, text_at(tokens, self.next)) {
            ("try", next) if next != "catch" => "catch{}",
            ("do", next) if next != "while" => "while(a);",
            _ => "",
        };
        if !sequel.is_empty() {
            self.mender.is_broken = true;
            self.mender.patches.push(Patch::insert(after, sequel));
        }
        if block.context != Context::Block || !context.holds_members() {
            return;
        }
        // Statements that parse one by one can still fail together, as an `else` with no `if` does. The parser's
        // own recovery is left to deal with that, as long as it keeps to this function.
        let patches = &self.mender.patches[block.before_header..];
        let draft = Draft::new(self.mender.text, self.mender.bytes(block.header..self.next), patches);
        if !self.mender.is_contained(&draft.text, context) {
            self.mender.patches.truncate(block.before_body.0);
            self.mender.hidden.truncate(block.before_body.1);
            self.mender.hide(block.body..end);
            self.mender.patches.extend(is_supplied.then(|| Patch::insert(after, "}")));
        }
    }
}
