//! An excerpt has the forms that hold its names, and the attributes that say what those mean.

use super::Erlang;
use super::parse::{atoms, files, forms, tokens};
use crate::graph::{Cut, Node, Symbol};
use crate::source::{Span, word_offsets};
use crate::traits::Excerpts;

impl Excerpts for Erlang {
    fn cut(&self, path: &str, text: &str, is_needed: &dyn Fn(&str) -> bool) -> Cut {
        let mut cut = Cut::default();
        // What a header holds is for its includers, and any function of a suite may list its cases.
        let Some((module, ".erl")) = files::module_of_path(path).filter(|(it, _)| !it.ends_with("_SUITE")) else {
            return cut;
        };
        for form in forms::split(text) {
            let code = &text[form.range()];
            let Some((start, head)) = head(code) else { continue };
            let code = &code[start..];
            match head {
                // Where a macro is used decides what the names in its body mean.
                Head::Other("define") if is_needed(code) => return Cut::default(),
                // The text filter knows what `?MODULE` stands for by the file's name.
                Head::Other("module") if !forms::tokens(code).any(|(_, it)| atoms::unquote(it) == module) => {
                    return Cut::default();
                }
                Head::Other(_) => {}
                Head::Defining(name) if name.is_some_and(|it| self.table().has(&atoms::unquote(it))) => {}
                Head::Defining(_) if is_needed(code) || !code.ends_with('.') || has_several_heads(code) => {}
                Head::Defining(name) => {
                    cut.withheld.extend(name.map(|it| Symbol::of(&atoms::unquote(it))));
                    // A later search looks for its names in all that was omitted, comments included.
                    let comments = &text[form.range()][..start];
                    let start = form.start + if is_needed(comments) { start as u32 } else { 0 };
                    match cut.omitted.last_mut().filter(|last| last.end == start) {
                        Some(last) => last.end = form.end,
                        None => cut.omitted.push(Span { start, end: form.end }),
                    }
                }
            }
        }
        cut
    }

    fn filler(&self) -> char {
        '\n'
    }

    fn filler_nodes<'a>(&self, _leaf: Node<'a>) -> Option<Vec<Node<'a>>> {
        Some(Vec::new())
    }
}

enum Head<'a> {
    /// A form that defines this name and nothing else, or nothing at all.
    Defining(Option<&'a str>),
    /// With the name of its attribute.
    Other(&'a str),
}

/// Where the code of `form` starts, and what it is.
fn head(form: &str) -> Option<(usize, Head<'_>)> {
    let is_atom = |token: &&str| tokens::is_name(token) && !tokens::is_variable(token);
    let mut tokens = forms::tokens(form);
    let (start, first) = tokens.next()?;
    let mut rest = tokens.map(|(_, token)| token);
    let head = match (first, rest.next()?) {
        ("-", "spec" | "doc" | "moduledoc") => Head::Defining(None),
        ("-", word @ ("type" | "opaque" | "nominal" | "callback")) => {
            rest.find(|&it| it != "(").filter(is_atom).map_or(Head::Other(word), |name| Head::Defining(Some(name)))
        }
        ("-", word) => Head::Other(word),
        (name, "(") if is_atom(&name) => Head::Defining(Some(name)),
        _ => Head::Other(""),
    };
    Some((start, head))
}

/// Whether a missing full stop may have joined an attribute to the form, which recovery would part again.
fn has_several_heads(code: &str) -> bool {
    word_offsets(code, "\n-").any(|at| code[at + 2..].starts_with(|c: char| c.is_ascii_lowercase()))
}
