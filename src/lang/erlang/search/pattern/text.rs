//! From a pattern as typed to a rule that the grammar can parse, and back for errors.

use std::sync::Arc;

use super::Fault;
use super::holes::{ATOM_PREFIX, FILLER};
use crate::lang::erlang::parse::forms;
use crate::lang::erlang::parse::tokens::{Nesting, is_variable, tokens};
use crate::source::Source;

/// The function keeps the grammar from reading `ssr:` as a module.
const PREAMBLE: &str = "f() -> a.\nssr: ";

pub(super) struct Prepared {
    pub label: Option<Arc<str>>,
    pub rule: String,
    pub source: Arc<Source>,
    /// Where each token starts, in `source` and as typed.
    starts: Vec<(u32, u32)>,
}

impl Prepared {
    pub fn new(typed: &str) -> Result<Prepared, Fault> {
        let (label, start) = spelling(typed);
        let mut code: Vec<(usize, &str)> = tokens(&typed[start..]).map(|(at, token)| (start + at, token)).collect();
        let stop = code.pop_if(|(_, token)| *token == ".").map(|(at, _)| at);
        let (Some(&(start, _)), Some(end)) = (code.first(), code.last().map(|(at, token)| at + token.len())) else {
            return Err(fault(start, "the pattern is empty"));
        };
        let form_end = forms::end_of_form(&typed[..end], start);
        if form_end < end {
            return Err(fault(form_end - 1, "a pattern is one expression; give each as an argument of its own"));
        }
        let token = |index: usize| code.get(index).map_or("", |(_, token)| *token);
        let (mut text, mut starts, mut done) = (String::from(PREAMBLE), Vec::new(), start);
        let (mut nesting, mut openers) = (Nesting::default(), Vec::new());
        for (index, &(at, this)) in code.iter().enumerate() {
            check_token(at, this)?;
            let (written, this) = (this, quoted_placeholder(this).unwrap_or(this));
            let (previous, next) = (token(index.wrapping_sub(1)), token(index + 1));
            let is_arrow = this == ">>" && typed[..at].ends_with("==");
            if is_arrow
                && code[..index]
                    .windows(2)
                    .any(|pair| pair[1].1 == "where" && !matches!(pair[0].1, "(" | "{" | "[" | ","))
            {
                return Err(fault(at - 2, "the replacement goes before `where`"));
            }
            if !is_arrow && !nesting.step(this, next, if next.starts_with("_@@") { "(" } else { token(index + 2) }) {
                return Err(match openers.last() {
                    Some(&opener) => fault(at, &format!("`{this}` does not close the `{}` before it", token(opener))),
                    None => fault(at, &format!("`{this}` closes nothing")),
                });
            }
            openers.resize(nesting.depth(), index);
            text.push_str(&typed[done..at]);
            // `#_` is a token of its own.
            text.extend((previous == "#" && (this.starts_with("_@") || this.starts_with('@'))).then_some(' '));
            starts.push((text.len() as u32, at as u32));
            text.extend([if this.starts_with('@') { ATOM_PREFIX } else { "" }, this]);
            done = at + written.len();
            // The grammar has no lone glob for clauses or map entries, so one is filled out to a whole entry.
            let opener = openers.last().filter(|_| this.starts_with("_@@"));
            match (opener.map(|&at| (token(at.wrapping_sub(1)), token(at))), previous, next) {
                (Some(("#", "{")), "{" | ",", "," | "}") => text.extend([" => ", FILLER]),
                (Some((_, "fun")), "fun" | ";", ";" | "end") => text.extend(["() -> ", FILLER]),
                (Some(_), "of" | "receive" | "if" | "catch" | "else" | ";", ";" | "end" | "after" | "catch") => {
                    text.extend([" -> ", FILLER])
                }
                _ => {}
            }
        }
        if let Some(&opener) = openers.last() {
            return Err(fault(code[opener].0, &format!("this `{}` is never closed", token(opener))));
        }
        starts.push((text.len() as u32 + 1, stop.unwrap_or(end) as u32));
        let (rule, source) = (format!("ssr: {}.", &typed[start..end]), Arc::new(Source::new(text + " .")));
        Ok(Prepared { label: label.map(Arc::from), rule, source, starts })
    }

    /// Where the token at `offset` was typed.
    pub fn origin(&self, offset: u32) -> u32 {
        let after = self.starts.partition_point(|&(start, _)| start <= offset);
        self.starts.get(after.saturating_sub(1)).map_or(0, |&(_, typed)| typed)
    }
}

/// The label, and where the code starts.
fn spelling(typed: &str) -> (Option<&str>, usize) {
    if let Some(code) = typed.trim_start().strip_prefix("ssr:")
        && (code.starts_with(char::is_whitespace) || code.trim_end().ends_with('.'))
    {
        return (None, typed.len() - code.len());
    }
    // After a quote, the delimiter is part of a string or an atom.
    match typed.split_once(":ssr: ").filter(|(label, _)| !label.contains(['"', '\''])) {
        Some((label, code)) => (Some(label.trim()).filter(|label| !label.is_empty()), typed.len() - code.len()),
        None => (None, 0),
    }
}

/// The `@Name` of `'@Name'`, which is how a placeholder is an atom to other tools as well.
fn quoted_placeholder(token: &str) -> Option<&str> {
    let inner = token.strip_prefix('\'')?.strip_suffix('\'')?;
    let name = inner.strip_prefix('@').filter(|name| is_variable(name))?;
    name.chars().all(|c| c.is_alphanumeric() || c == '_').then_some(inner)
}

fn check_token(at: usize, token: &str) -> Result<(), Fault> {
    let name = ["_@@", "_@", "@"].iter().find_map(|prefix| token.strip_prefix(prefix));
    if name.is_some_and(|name| name.is_empty() || name.starts_with('@')) {
        return Err(fault(at, "a placeholder is `_@Name`, `_@@Name` or `@Name`"));
    }
    if matches!(token, "$" | "$\\") {
        return Err(fault(at, "a character must follow `$`"));
    }
    // An unclosed quote takes in whatever follows it.
    if token.starts_with(['"', '\'']) && tokens(&format!("{token} a")).nth(1).is_none() {
        return Err(fault(at, "this quote is never closed"));
    }
    Ok(())
}

fn fault(at: usize, message: &str) -> Fault {
    Fault(at as u32, message.into())
}

pub(super) fn with_caret(typed: &str, offset: usize, message: &str) -> String {
    let (before, after) = typed.split_at_checked(offset).unwrap_or((typed, ""));
    let before = before.rsplit('\n').next().unwrap_or_default();
    let after = after.lines().next().unwrap_or_default();
    let indent: String = before.chars().map(|c| if c == '\t' { c } else { ' ' }).collect();
    format!("invalid pattern: {message}\n  {before}{after}\n  {indent}^")
}
