//! What each form of a file is, told from its first tokens without parsing it.

use std::sync::Arc;

use crate::lang::erlang::parse::atoms::unquote;
use crate::lang::erlang::parse::builtins::is_auto_imported;
use crate::lang::erlang::parse::forms;
use crate::lang::erlang::parse::grammars::Sections;
use crate::lang::erlang::parse::tokens::{argument_ends, arity, is_name, is_variable, tokens};
use crate::source::{Source, Span};

pub(crate) struct Outline {
    pub source: Arc<Source>,
    /// Each from its first token. Those with no code and no effect on other forms are left out.
    pub forms: Vec<(Span, Form)>,
    /// The functions here that hide an auto-imported one.
    pub overrides: Vec<(String, usize)>,
    /// In a grammar, what comes before this offset is an action, and no whole form.
    pub code: usize,
}

pub(crate) enum Form {
    /// A function, a record or an attribute with a value.
    Code,
    Define(Define),
    Undef(Span),
    /// The macro or the text that it tests, and the outcome that enters the branch.
    If(Span, bool),
    Elif(Span),
    Else,
    Endif,
    Include(String),
    Import,
    Module(String),
}

pub(crate) struct Define {
    pub name: Span,
    pub parameters: Option<Vec<Span>>,
    pub body: Span,
}

impl Outline {
    pub fn new(source: Arc<Source>, path: &str) -> Outline {
        let (text, mut overrides) = (source.text(), Vec::new());
        let Sections { actions, code, .. } = Sections::new(path, text);
        let mut found: Vec<_> = actions.into_iter().map(|action| (action, Form::Code)).collect();
        let skipped = if text.starts_with("#!") { text.find('\n').unwrap_or(text.len()) } else { code };
        for form in forms::split_from(text, skipped) {
            let (start, end) = (form.start as usize, form.end as usize);
            let Some((first, token)) = tokens(&text[start..end]).next() else { continue };
            let span = Span::from(start + first..end);
            let text = source.slice(span);
            if token == "-" {
                if text.contains("no_auto_import") && tokens(text).nth(1).is_some_and(|(_, name)| name == "compile") {
                    overrides.extend(function_list(text));
                }
                found.extend(attribute(text, span.start as usize).map(|form| (span, form)));
            } else {
                overrides.extend(function_head(text).filter(|(name, arity)| is_auto_imported(name, *arity)));
                found.push((span, Form::Code));
            }
        }
        Outline { source, forms: found, overrides, code }
    }

    pub fn includes(&self) -> impl Iterator<Item = &str> {
        self.forms.iter().filter_map(|(_, form)| if let Form::Include(path) = form { Some(&**path) } else { None })
    }
}

/// The name and arity of the function that `text` starts with.
pub(super) fn function_head(text: &str) -> Option<(String, usize)> {
    let mut tokens = tokens(text).map(|(_, token)| token);
    let name = tokens.next().filter(|name| is_name(name) && !is_variable(name))?;
    Some((unquote(name).into(), arity(&argument_ends(tokens)?)))
}

/// Each `name/arity` in `text`.
pub(crate) fn function_list(text: &str) -> Vec<(String, usize)> {
    let tokens: Vec<&str> = tokens(text).map(|(_, token)| token).collect();
    let entries = tokens.windows(3).filter(|entry| entry[1] == "/");
    entries.filter_map(|entry| Some((unquote(entry[0]).into(), entry[2].parse().ok()?))).collect()
}

fn attribute(text: &str, offset: usize) -> Option<Form> {
    let span = |(at, token): (usize, &str)| Span::from(offset + at..offset + at + token.len());
    let mut rest = tokens(text).skip(1);
    let (at, name) = rest.next()?;
    let condition = span((at + name.len(), &text[at + name.len()..]));
    let mut argument = || rest.find(|(_, token)| *token != "(");
    // A form that lacks its full stop runs on into the next, which may be a function.
    let runs_on = || {
        text.split('\n')
            .skip(1)
            .any(|line| line.contains("->") && function_head(line).is_some() && !line.starts_with([' ', '\t']))
    };
    Some(match name.trim_matches('\'') {
        "define" => define(&tokens(text).collect::<Vec<_>>(), span).map_or(Form::Code, Form::Define),
        "undef" => Form::Undef(span(argument()?)),
        "ifdef" => Form::If(span(argument()?), true),
        "ifndef" => Form::If(span(argument()?), false),
        "if" => Form::If(condition, true),
        "elif" => Form::Elif(condition),
        "else" => Form::Else,
        "endif" => Form::Endif,
        name if is_codeless(name) && runs_on() => Form::Code,
        "include" | "include_lib" => {
            Form::Include(rest.filter(|(_, token)| token.starts_with('"')).map(|(_, part)| unquote(part)).collect())
        }
        "module" => Form::Module(unquote(argument().filter(|(_, name)| is_name(name))?.1).into()),
        "import" => Form::Import,
        name if is_codeless(name) => return None,
        _ => Form::Code,
    })
}

/// Whether an attribute of this name holds only names and types.
fn is_codeless(name: &str) -> bool {
    let names = "spec callback type opaque nominal module import include include_lib export export_type \
        optional_callbacks behaviour behavior deprecated feature file";
    names.split_whitespace().any(|known| known == name)
}

fn define(tokens: &[(usize, &str)], span: impl Fn((usize, &str)) -> Span) -> Option<Define> {
    let [_, _, (_, "("), name, rest @ .., close @ (_, ")"), (_, ".")] = tokens else { return None };
    let head = match rest.first()? {
        (_, "(") => rest.iter().position(|(_, token)| *token == ")")? + 1,
        _ => 0,
    };
    let comma = rest.get(head).filter(|(_, token)| *token == ",")?;
    let parameters = rest[..head].iter().filter(|(_, token)| is_variable(token)).map(|&token| span(token));
    Some(Define {
        name: span(*name),
        parameters: (head > 0).then(|| parameters.collect()),
        body: Span { start: span(*comma).end, end: span(*close).start },
    })
}
