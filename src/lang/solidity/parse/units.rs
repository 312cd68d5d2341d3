//! Cuts tokens into units: a statement, a declaration, or a header up to its opening brace.

use crate::toolkit::brackets;
use crate::toolkit::lexer::{Token, text_at};

/// What a pair of braces holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Context {
    File,
    Contract,
    Struct,
    Enum,
    Block,
    Yul,
}

impl Context {
    /// The text before and after a unit that makes a file of it.
    pub fn wrapper(self) -> (&'static str, &'static str) {
        match self {
            Context::File => ("", ""),
            Context::Contract => ("contract c{", "}"),
            Context::Struct => ("struct s{", "}"),
            Context::Enum => ("enum e{", "}"),
            Context::Block => ("function f(){", "}"),
            Context::Yul => ("function f(){assembly{", "}}"),
        }
    }

    /// What the braces after `header` hold.
    pub fn inside(self, header: &[Token<'_>]) -> Context {
        match (self, text_at(header, 0)) {
            (Context::Yul, _) => Context::Yul,
            (Context::Block, _) if header.iter().any(|token| token.text == "assembly") => Context::Yul,
            (Context::File, "abstract" | "contract" | "interface" | "library") => Context::Contract,
            (Context::File | Context::Contract, "struct") => Context::Struct,
            (Context::File | Context::Contract, "enum") => Context::Enum,
            _ => Context::Block,
        }
    }

    pub fn holds_members(self) -> bool {
        matches!(self, Context::File | Context::Contract)
    }
}

/// The innermost context that can hold what `tokens` start with, if that is a declaration.
pub(crate) fn declaration_level(tokens: &[Token<'_>], context: Context) -> Option<Context> {
    let (first, is_named) = (tokens.first()?, tokens.get(1).is_some_and(|name| name.is_word()));
    match (first.text, text_at(tokens, 1), text_at(tokens, 2)) {
        _ if !first.starts_line => None,
        ("import" | "pragma", ..) | ("abstract", "contract", _) => Some(Context::File),
        ("contract" | "interface" | "library", ..) if is_named => Some(Context::File),
        ("function", ..) if context == Context::Yul => {
            let mut header = tokens.iter().take(256).take_while(|token| token.text != "{");
            let is_solidity = header.any(|token| matches!(token.text, "public" | "external" | "internal" | "private"));
            is_solidity.then_some(Context::Contract)
        }
        ("function" | "modifier" | "event" | "struct" | "enum" | "using", ..) | ("error", _, "(") if is_named => {
            Some(Context::Contract)
        }
        ("constructor", "(", _) => Some(Context::Contract),
        ("receive" | "fallback", "(", ")") if text_at(tokens, 3) == "external" => Some(Context::Contract),
        _ => None,
    }
}

/// How many of `tokens`, which do not start with `}`, the first unit has; and whether it opens a block.
pub(crate) fn first_unit(tokens: &[Token<'_>], context: Context) -> (usize, bool) {
    let lead = text_at(tokens, 0);
    let (mut parentheses, mut braces, mut loop_semicolons) = (0_usize, 0, 0);
    for (index, token) in tokens.iter().enumerate() {
        let (rest, previous) = (&tokens[index..], text_at(tokens, index.wrapping_sub(1)));
        let starts_another = declaration_level(rest, context).is_some()
            || context == Context::Yul && starts_yul_statement(rest, previous, parentheses);
        if index > 0 && starts_another {
            return (index, false);
        }
        match token.text {
            "(" => parentheses += 1,
            ")" => parentheses = parentheses.saturating_sub(1),
            "for" if text_at(rest, 1) == "(" => loop_semicolons = 2,
            ";" if loop_semicolons > 0 && parentheses > 0 => loop_semicolons -= 1,
            ";" => return (index + 1, false),
            "," if context == Context::Enum => return (index + 1, false),
            "{" => {
                let is_list = matches!(lead, "import" | "using") || previous == "(" || text_at(rest, 2) == ":";
                let is_yul = context == Context::Yul || text_at(rest, 2) == ":" && text_at(rest, 3) == "=";
                if is_yul || !is_list || previous == "assembly" {
                    return (index + 1, true);
                }
                braces += 1;
            }
            "}" if braces == 0 => return (index.max(1), false),
            "}" => braces -= 1,
            _ => {}
        }
    }
    (tokens.len(), false)
}

/// Yul has no semicolons, so lines stand in for them.
fn starts_yul_statement(tokens: &[Token<'_>], previous: &str, parentheses: usize) -> bool {
    let is_keyword = matches!(tokens[0].text, "let" | "if" | "for" | "switch" | "case" | "default" | "function");
    let is_assignment = text_at(tokens, 1) == ":" && previous != ",";
    let is_continued = parentheses > 0 || matches!(previous, "=" | "," | ">" | "if" | "switch" | "let" | "function");
    is_keyword || tokens[0].starts_line && tokens[0].is_word() && (is_assignment || !is_continued)
}

/// How many more braces `tokens` open than they close.
pub(crate) fn brace_balance(tokens: &[Token<'_>]) -> isize {
    tokens.iter().map(|token| isize::from(token.text == "{") - isize::from(token.text == "}")).sum()
}

/// How many tokens there are up to the brace that closes the block that `tokens` start in.
pub(crate) fn rest_of_block(tokens: &[Token<'_>]) -> Option<usize> {
    let mut depth = 1;
    let closes = |token: &Token<'_>| {
        depth += i32::from(token.text == "{") - i32::from(token.text == "}");
        depth == 0
    };
    Some(tokens.iter().position(closes)? + 1)
}

/// What would close the brackets that `tokens` leave open.
pub(crate) fn closers(tokens: &[Token<'_>]) -> String {
    brackets::unclosed(tokens.iter().map(|token| (token.text, brackets::closer(token.text)))).concat()
}
