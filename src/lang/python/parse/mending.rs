//! Patches for a file that the grammar rejects: disguises for newer syntax, and the end of a half-typed line.

use crate::lang::python::lexer::{Token, tokens};
use crate::toolkit::brackets::closer;
use crate::toolkit::patch::Patch;
use crate::toolkit::words::is_among;

/// No line within brackets can start with one of these.
const STATEMENTS: &str = "def class return import del pass raise try except finally while with elif global assert";

#[derive(Default)]
pub(super) struct Mended {
    pub patches: Vec<Patch>,
    /// The text is not valid Python.
    pub is_broken: bool,
}

pub(super) fn patches(text: &str) -> Mended {
    let (tokens, mut mended) = (tokens(text), Mended::default());
    let mut rest = &tokens[..];
    while !rest.is_empty() {
        let (length, open) = logical_line(rest);
        let line;
        (line, rest) = rest.split_at(length);
        disguise(line, &mut mended.patches);
        complete(line, &open, &mut mended);
    }
    mended
}

/// How many of `tokens` make one line, and the brackets that it leaves open.
fn logical_line(tokens: &[Token<'_>]) -> (usize, Vec<&'static str>) {
    let (mut open, mut first_dedent) = (Vec::new(), None);
    for (at, token) in tokens.iter().enumerate() {
        if let Some(indent) = token.indent.filter(|_| at > 0) {
            if open.is_empty() {
                return (at, open);
            }
            if is_among(token.text, STATEMENTS) {
                return first_dedent.unwrap_or((at, open));
            }
            if first_dedent.is_none() && Some(indent) <= tokens[0].indent && open.last() != Some(&token.text) {
                first_dedent = Some((at, open.clone()));
            }
        }
        match closer(token.text).filter(|_| matches!(token.text, "(" | "[" | "{")) {
            Some(closing) => open.push(closing),
            None => _ = open.pop_if(|closing| *closing == token.text),
        }
    }
    first_dedent.filter(|_| !open.is_empty()).unwrap_or((tokens.len(), open))
}

fn disguise(line: &[Token<'_>], patches: &mut Vec<Patch>) {
    for pair in line.windows(2).filter(|pair| pair[0].end() == pair[1].start && pair[1].text.starts_with(['"', '\''])) {
        if is_among(&pair[0].text.to_ascii_lowercase(), "t rt tr") {
            let at = pair[0].start + pair[0].text.find(['t', 'T']).unwrap_or(0);
            patches.push(Patch::Overwrite(at..at + 1, "f"));
        }
    }
    let line = if line[0].text == "async" { &line[1..] } else { line };
    let depths = line.iter().scan(0, |depth, token| {
        *depth += i32::from(matches!(token.text, "(" | "[" | "{")) - i32::from(matches!(token.text, ")" | "]" | "}"));
        Some((token, *depth))
    });
    match line {
        [keyword, _, open, ..] if matches!(keyword.text, "def" | "class" | "type") && open.text == "[" => {
            let defaults =
                depths.skip(2).take_while(|(_, depth)| *depth > 0).filter(|(it, depth)| it.text == "=" && *depth == 1);
            patches.extend(defaults.map(|(it, _)| Patch::Overwrite(it.start..it.end(), ":")));
        }
        [keyword, ..] if keyword.text == "except" => {
            let head = depths.filter(|(_, depth)| *depth == 0).take_while(|(it, _)| it.text != ":");
            patches
                .extend(head.filter(|(it, _)| it.text == ",").map(|(it, _)| Patch::Overwrite(it.start..it.end(), "|")));
        }
        _ => {}
    }
}

/// Adds what the line lacks: an operand, its closing brackets, or the colon of a block.
fn complete(line: &[Token<'_>], open: &[&str], mended: &mut Mended) {
    let (first, last) = (line[0], line[line.len() - 1]);
    let is_ellipsis = line.len() > 2 && line[line.len() - 3..].iter().all(|it| it.text == ".");
    let is_fraction = line.len() > 1 && line[line.len() - 2].text.starts_with(|c: char| c.is_ascii_digit());
    let lacks_operand =
        is_among(last.text, "= + - / | and or not in import") || last.text == "." && !is_ellipsis && !is_fraction;
    let mut missing = String::from(if lacks_operand { " _" } else { "" });
    missing.extend(open.iter().rev().copied());
    if is_among(first.text, "if elif while for with def class") && line.iter().all(|it| it.text != ":") {
        missing.push(':');
    }
    if !missing.is_empty() {
        mended.is_broken = true;
        mended.patches.push(Patch::insert(last.end(), missing));
    }
}
