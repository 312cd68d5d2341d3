//! One way through a form: substitutes each macro's body and rescans it.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::outline::{Form, function_head};
use super::table::{Condition, Definition};
use super::view::{Call, Placed};
use crate::lang::erlang::parse::tokens::{argument_ends, arity, is_name, tokens, would_fuse};
use crate::lang::erlang::parse::{atoms, builtins};
use crate::source::{Source, Span};

/// How deep macros may use other macros.
const MAX_DEPTH: u8 = 100;
/// How many tokens the macros of one form may give, beyond ten times its own.
const MAX_TOKENS: usize = 200_000;

#[derive(Clone)]
struct Token<'a> {
    /// Empty for the mark that ends an expansion.
    text: Cow<'a, str>,
    is_spaced: bool,
    /// It came right after the token before, in the same text.
    is_joined: bool,
    origin: Span,
    index: Option<u32>,
    depth: u8,
}

/// A file, with the macros in force at the form being read.
pub(crate) struct Macros<'a> {
    pub(super) path: &'a str,
    pub(super) source: &'a std::sync::Arc<Source>,
    pub table: super::table::MacroTable<'a>,
    /// Those that hit a limit, which stay as written from then on.
    pub(super) stuck: rustc_hash::FxHashSet<String>,
}

/// The use of a macro that has no definition.
pub(crate) struct UnknownMacro {
    pub name: String,
    pub offset: u32,
    pub has_arguments: bool,
}

/// One way through a form, with one definition chosen for each macro.
pub(super) struct Pass<'a, 'b> {
    file: &'b Macros<'a>,
    module: Option<&'b str>,
    form: (Span, &'b Form),
    /// For each macro with a choice, in the order met: the one taken, and how many there are.
    choices: &'b mut Vec<(usize, usize)>,
    chosen: Vec<&'b Definition<'a>>,
    assumed: Vec<Condition<'a>>,
    /// Last first.
    pending: Vec<Token<'a>>,
    /// For each unfinished expansion: its call and name, if the form has it written out.
    open: Vec<Option<(usize, Cow<'a, str>)>>,
    budget: usize,
    pub unknown: Vec<UnknownMacro>,
    pub text: String,
    pub placed: Vec<Placed>,
    pub calls: Vec<Call>,
}

/// The macro to blame, where it is used, and the limit that it hit.
type Stuck = (String, u32, String);

impl<'a, 'b> Pass<'a, 'b> {
    pub fn new(
        file: &'b Macros<'a>,
        form: (Span, &'b Form),
        module: Option<&'b str>,
        choices: &'b mut Vec<(usize, usize)>,
    ) -> Self {
        let own = lex(file.source, form.0).zip(0..).map(|(token, index)| Token { index: Some(index), ..token });
        let mut pending: Vec<Token<'a>> = own.collect();
        pending.reverse();
        Pass {
            file,
            module,
            form,
            choices,
            chosen: Vec::new(),
            assumed: file.table.conditions.to_vec(),
            open: Vec::new(),
            budget: MAX_TOKENS + 10 * pending.len(),
            unknown: Vec::new(),
            text: String::new(),
            placed: Vec::with_capacity(pending.len()),
            calls: Vec::new(),
            pending,
        }
    }

    pub fn run(&mut self) -> Result<(), Stuck> {
        let mut follows_expansion = false;
        while let Some(token) = self.pending.pop() {
            if token.text.is_empty() {
                if let Some(Some((call, _))) = self.open.pop() {
                    self.calls[call].expanded.end = self.placed.len();
                }
                follows_expansion = true;
            } else if token.text != "?" || self.text.ends_with('?') && token.is_joined || !self.substitute(&token)? {
                let is_seam = std::mem::take(&mut follows_expansion) || !token.is_joined;
                if token.is_spaced || is_seam && would_fuse(&self.text, &token.text) {
                    self.text.push(' ');
                }
                self.placed.push(Placed { start: self.text.len() as u32, origin: token.origin, index: token.index });
                self.text.push_str(&token.text);
            }
        }
        Ok(())
    }

    /// Replaces the call that starts at `mark` with the macro's body. False if it stays as it is.
    fn substitute(&mut self, mark: &Token<'a>) -> Result<bool, Stuck> {
        let Some(name) = self.pending.last().map(|name| name.text.clone()).filter(|name| is_name(name)) else {
            return Ok(false);
        };
        if self.file.stuck.contains(&*name) || self.is_parameter(&name) {
            return Ok(false);
        }
        let ends = argument_ends(self.pending.iter().rev().skip(1).map(|token| &*token.text));
        let (length, mut body) = match self.choose(&name, ends.as_deref().map(arity)) {
            Some(definition) => {
                let ends = ends.filter(|_| definition.define.parameters.is_some()).unwrap_or_default();
                (1 + ends.last().map_or(0, |close| close + 1), self.instantiate(definition, &ends, mark))
            }
            None if let Some(text) = self.predefined(&name, mark) => {
                (1, vec![Token { text: text.into(), index: None, ..mark.clone() }])
            }
            None => {
                if !builtins::is_predefined_macro(&name) {
                    let has_arguments = self.pending.iter().rev().nth(1).is_some_and(|next| next.text == "(");
                    self.unknown.push(UnknownMacro { name: name.into(), offset: mark.origin.start, has_arguments });
                }
                return Ok(false);
            }
        };
        let call = self.pending.split_off(self.pending.len() - length);
        let written = mark.index.map(|first| first..first + length as u32 + 1);
        let written = written.filter(|written| call[0].index == Some(written.end - 1));
        let origin = Span { end: if written.is_some() { call[0].origin.end } else { mark.origin.end }, ..mark.origin };
        self.open.push(written.map(|written| {
            self.calls.push(Call { span: origin, written, expanded: self.placed.len()..self.placed.len() });
            (self.calls.len() - 1, name.clone())
        }));
        self.budget = self.budget.saturating_sub(body.len() + 1);
        if mark.depth >= MAX_DEPTH || self.budget == 0 {
            return Err(self.blame(name, mark));
        }
        // What the body itself gives has the origin of the `?` so far, and the call's end is known only now.
        body.iter_mut().filter(|token| token.origin == mark.origin).for_each(|token| token.origin = origin);
        body.iter_mut().take(1).for_each(|first| (first.is_spaced, first.is_joined) = (mark.is_spaced, false));
        self.pending.push(Token { text: "".into(), ..mark.clone() });
        self.pending.extend(body.into_iter().rev());
        Ok(true)
    }

    fn blame(&self, name: Cow<'a, str>, mark: &Token<'a>) -> Stuck {
        let limit = match self.budget {
            0 => format!("expands to more than the limit of {MAX_TOKENS} tokens"),
            _ => format!("is recursive, or nests deeper than the limit of {MAX_DEPTH} macros"),
        };
        match self.open.iter().flatten().next_back() {
            Some((call, name)) => (name.to_string(), self.calls[*call].span.start, limit),
            None => (name.into(), mark.origin.start, limit),
        }
    }

    /// Of several definitions, those that fit the conditions so far are each taken in some pass.
    fn choose(&mut self, name: &str, arity: Option<usize>) -> Option<&'b Definition<'a>> {
        let all = self.file.table.lookup(name, arity);
        if all.iter().all(|known| known.is_like(all[0])) {
            return all.first().copied();
        }
        if let Some(earlier) = all.iter().find(|&&known| self.chosen.iter().any(|&old| std::ptr::eq(old, known))) {
            return Some(earlier);
        }
        let fitting: SmallVec<[_; 2]> = all.iter().copied().filter(|known| known.agrees_with(&self.assumed)).collect();
        let fitting = if fitting.is_empty() { all } else { fitting };
        if self.choices.len() == self.chosen.len() {
            self.choices.push((0, fitting.len()));
        }
        let definition = *fitting.get(self.choices.get(self.chosen.len())?.0)?;
        self.chosen.push(definition);
        self.assumed.extend(definition.conditions.iter());
        Some(definition)
    }

    /// The body, with the arguments that end at `ends` in place of the parameters.
    fn instantiate(&self, definition: &Definition<'a>, ends: &[usize], mark: &Token<'a>) -> Vec<Token<'a>> {
        let parameters = definition.define.parameters.as_deref().unwrap_or_default();
        let open = self.pending.len().saturating_sub(2);
        let argument = |name: &str| {
            let number = parameters.iter().position(|&parameter| definition.source.slice(parameter) == name)?;
            let start = number.checked_sub(1).map_or(0, |previous| ends[previous]);
            Some(self.pending[open + 1 - *ends.get(number)?..open - start].iter().rev())
        };
        let (mut body, mut follows_argument) = (Vec::<Token<'a>>::new(), false);
        for token in lex(definition.source, definition.define.body) {
            if body.len() > self.budget {
                break;
            }
            let is_joined = !std::mem::take(&mut follows_argument) && token.is_joined;
            let token = Token { origin: mark.origin, depth: mark.depth + 1, is_joined, ..token };
            match (argument(&token.text), &mut body[..]) {
                (None, _) => body.push(token),
                (Some(argument), [.., first, second]) if first.text == "?" && second.text == "?" => {
                    let words: Vec<&str> = argument.map(|token| &*token.text).collect();
                    first.text = quoted(&words.join(" ")).into();
                    body.pop();
                }
                (Some(argument), _) => {
                    let start = body.len();
                    body.extend(argument.cloned());
                    if let Some(first) = body.get_mut(start) {
                        (first.is_spaced, first.is_joined) = (token.is_spaced, false);
                    }
                    follows_argument = true;
                }
            }
        }
        body
    }

    fn is_parameter(&self, name: &str) -> bool {
        let Form::Define(define) = self.form.1 else { return false };
        define.parameters.iter().flatten().any(|&parameter| self.file.source.slice(parameter) == name)
    }

    fn predefined(&self, name: &str, mark: &Token<'a>) -> Option<String> {
        let source = self.file.source;
        let function = || function_head(source.slice(self.form.0));
        match name {
            "MODULE" => Some(atoms::quote(self.module?).into()),
            "MODULE_STRING" => Some(quoted(self.module?)),
            "FUNCTION_NAME" => Some(atoms::quote(&function()?.0).into()),
            "FUNCTION_ARITY" => Some(function()?.1.to_string()),
            "FILE" => Some(quoted(self.file.path)),
            "LINE" if matches!(self.form.1, Form::Code) => Some(source.position(mark.origin.start).line.to_string()),
            _ => None,
        }
    }
}

fn lex(source: &Source, span: Span) -> impl Iterator<Item = Token<'_>> {
    let mut previous_end = 0;
    tokens(source.slice(span)).map(move |(at, text)| {
        let is_spaced = std::mem::replace(&mut previous_end, at + text.len()) != at;
        let origin = Span { start: span.start + at as u32, end: span.start + previous_end as u32 };
        Token { text: text.into(), is_spaced, is_joined: !is_spaced, origin, index: None, depth: 0 }
    })
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
