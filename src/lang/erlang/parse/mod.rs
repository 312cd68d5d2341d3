//! Parses a file so that a syntax error costs one form at most.
//!
//! tree-sitter's own recovery can swallow the forms that follow an error. So a stretch that
//! fails is parsed again form by form, and a broken form is cut at unindented lines and mended.

pub(super) mod atoms;
pub(super) mod builtins;
pub(super) mod files;
pub(super) mod forms;
pub(super) mod grammars;
pub(super) mod guests;
mod redraft;
pub(super) mod reparse;
pub(super) mod tokens;

use std::sync::{Arc, LazyLock};

use crate::graph::{Grammar, Tree, TreeBuilder};
use crate::source::{Source, Span};
use crate::toolkit::brackets;
use crate::toolkit::patch::Patch;

/// Parsing this much at a time keeps tree-sitter's own trees small.
const CHUNK_BYTES: usize = 32 << 10;

/// The tree of the forms in `span`.
pub(crate) fn parse(grammar: &Arc<Grammar>, source: &Arc<Source>, span: Span) -> Tree {
    let mut builder = TreeBuilder::new(grammar, source);
    let was_clean =
        pieces(grammar, &source.text()[..span.end as usize], span.start as usize, CHUNK_BYTES, &mut |piece, span| {
            builder.append(piece, span)
        });
    if !was_clean {
        builder.mark_error();
    }
    builder.finish()
}

/// The forms from `start` on of a text with syntax errors, as the recovery cuts them.
pub(super) fn recovered_forms(grammar: &Grammar, text: &str, start: usize) -> Vec<Span> {
    let mut spans = Vec::new();
    pieces(grammar, text, start, 1, &mut |_, span| spans.push(span));
    spans
}

/// The tree of the terms in `span`, if they are sound but for the `${NAME}` and `{{name}}` that a release fills in.
pub(super) fn parse_terms(source: &Arc<Source>, span: Span) -> Option<Tree> {
    let (text, start) = (source.slice(span), span.start as usize);
    let hole = |(at, token): (usize, &str)| {
        let end = match token {
            "${" => text[at..].find('}')? + 1,
            "{" => {
                text[at..]
                    .strip_prefix("{{")?
                    .find(['{', '}', ','])
                    .filter(|&to| text[at + 2 + to..].starts_with("}}"))?
                    + 4
            }
            _ => return None,
        };
        // Alone on its line it stands for whole entries, or opens a section.
        let is_line = text[..at].trim_end_matches(' ').ends_with('\n') && text[at + end..].starts_with(['\r', '\n']);
        Some(Patch::Fill(start + at..start + at + end, if is_line { b' ' } else { b'0' }))
    };
    let holes: Vec<Patch> = forms::tokens(text).filter_map(hole).collect();
    let mut builder = TreeBuilder::new(&GRAMMAR, source);
    builder.append(&redraft::clean(&GRAMMAR, source.text(), span.range(), &holes)?, span);
    Some(builder.finish())
}

type Emit<'a> = &'a mut dyn FnMut(&tree_sitter::Tree, Span);

/// Emits the trees that cover `text` from `at` on, and returns whether all of it parsed.
fn pieces(grammar: &Grammar, text: &str, mut at: usize, chunk_bytes: usize, emit: Emit<'_>) -> bool {
    let (mut was_clean, mut singly_until) = (true, 0);
    loop {
        let first_end = forms::end_of_form(text, at);
        let (mut end, is_misleading) = (first_end, redraft::is_misleading(&text[at..first_end]));
        while at >= singly_until && !is_misleading && end < text.len() && end - at < chunk_bytes {
            match forms::end_of_form(text, end) {
                next if redraft::is_misleading(&text[end..next]) => break,
                next => end = next,
            }
        }
        let redrafted = || redraft::parse(grammar, &text[at..first_end]);
        let as_is = || grammar.parse(&text[at..end]).filter(|tree| !tree.root_node().has_error());
        match is_misleading.then(redrafted).flatten().or_else(as_is) {
            Some(tree) => emit(&tree, (at..end).into()),
            None if end > first_end => (singly_until, end) = (end, at),
            None if let Some(tree) = redrafted() => emit(&tree, (at..end).into()),
            None => {
                was_clean = false;
                // An unclosed quote makes the form's end meaningless, so go on from a safe place after it.
                let (form_end, mut start) = (end, at);
                end = text.len();
                for cut in unindented_lines(text, at).chain([text.len()]) {
                    mend(grammar, text, (start..cut).into(), emit);
                    start = cut;
                    if cut >= form_end {
                        end = cut;
                        break;
                    }
                }
            }
        }
        if end == text.len() {
            return was_clean;
        }
        at = end;
    }
}

/// The lines after `from` that look like the start of a clause or an attribute.
fn unindented_lines(text: &str, from: usize) -> impl Iterator<Item = usize> + '_ {
    let starts = memchr::memchr_iter(b'\n', &text.as_bytes()[from..]).map(move |length| from + length + 1);
    starts.filter(|&start| {
        let mut tokens = forms::tokens(text[start..].lines().next().unwrap_or_default());
        match (tokens.next(), tokens.next()) {
            (Some((0, "-")), Some((_, word))) => word.starts_with(|c: char| c.is_ascii_lowercase()),
            (Some((0, name)), Some((_, "("))) => {
                name.starts_with(|c: char| c.is_ascii_lowercase() || c == '\'')
                    && closer(name).is_none()
                    && name != "fun"
            }
            _ => false,
        }
    })
}

/// Parses one half-typed form as well as can be.
fn mend(grammar: &Grammar, text: &str, span: Span, emit: Emit<'_>) {
    let piece = &text[span.range()];
    let parse_cleanly = |text: &str| grammar.parse(text).filter(|tree| !tree.root_node().has_error());
    let Some(as_is) = grammar.parse(piece) else { return };
    if !as_is.root_node().has_error() {
        return emit(&as_is, span);
    }
    let last = forms::tokens(piece).last().filter(|(_, token)| matches!(*token, "." | ";"));
    let unended = &piece[..last.map_or(piece.len(), |(at, _)| at)];
    let closers = closers(unended);
    let blocks = ["end", "-> a end", "of end", "catch end"].map(|ending| closers.replacen("end", ending, 1));
    let blocks = blocks.iter().take(if closers.contains("end") { blocks.len() } else { 1 });
    let mut endings = blocks.flat_map(|closers| ["", "a", "-> a", "{}"].map(|missing| format!("{missing}{closers}.")));
    if let Some(tree) = endings.find_map(|ending| parse_cleanly(&format!("{unended}\n{ending}"))) {
        return emit(&tree, Span { start: span.start, end: span.start + unended.len() as u32 });
    }
    // Whatever is wrong in its body, a function or a macro must still be defined.
    let root = as_is.root_node();
    let is_defined = root.named_children(&mut root.walk()).any(|form| matches!(form.kind(), "fun_decl" | "pp_define"));
    let head = head(piece).filter(|_| !is_defined);
    let parts = head.and_then(|(length, ending)| {
        Some((
            parse_cleanly(&format!("{} {ending}", &piece[..length]))?,
            length as u32,
            grammar.parse(&piece[length..])?,
        ))
    });
    match parts {
        Some((head, length, body)) => {
            emit(&head, Span { start: span.start, end: span.start + length });
            emit(&body, Span { start: span.start + length, end: span.end });
        }
        None => emit(&as_is, span),
    }
}

/// The length of a clause's or a `-define`'s head, and a body that completes it.
fn head(form: &str) -> Option<(usize, &'static str)> {
    let mut tokens = forms::tokens(form).peekable();
    if tokens.peek()?.1 != "-" {
        return tokens.find(|(_, token)| *token == "->").map(|(at, _)| (at + 2, "a."));
    }
    tokens.nth(1).filter(|(_, word)| *word == "define")?;
    let has_parameters = tokens.nth(2)?.1 == "(";
    let comma =
        if has_parameters { tokens.skip_while(|(_, token)| *token != ")").nth(1) } else { forms::tokens(form).nth(4) };
    comma.filter(|(_, token)| *token == ",").map(|(at, _)| (at + 1, "a)."))
}

/// What would close the brackets and blocks that `text` leaves open.
fn closers(text: &str) -> String {
    let mut tokens = forms::tokens(text).map(|(_, token)| token).peekable();
    let with_closers = std::iter::from_fn(|| {
        let token = tokens.next()?;
        Some((token, closer(token).or((token == "fun" && tokens.peek() == Some(&"(")).then_some("end"))))
    });
    brackets::unclosed(with_closers).into_iter().flat_map(|closer| [" ", closer]).collect()
}

fn closer(token: &str) -> Option<&'static str> {
    match token {
        "<<" => Some(">>"),
        "begin" | "case" | "if" | "receive" | "try" | "maybe" => Some("end"),
        _ => brackets::closer(token),
    }
}

pub(crate) static GRAMMAR: LazyLock<Arc<Grammar>> = LazyLock::new(|| Grammar::new(tree_sitter_erlang::LANGUAGE.into()));
