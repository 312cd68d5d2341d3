//! The Erlang in the input of yecc and leex: each rule's action, and the forms at the end.

use std::sync::Arc;

use super::tokens::tokens;
use super::{GRAMMAR, forms};
use crate::graph::{Tree, TreeBuilder};
use crate::source::{Source, Span};
use crate::toolkit::patch::{Draft, Patch};

pub(crate) const ENDINGS: [&str; 2] = [".yrl", ".xrl"];

const CODE: &str = "Erlang code.";

#[derive(Default)]
pub(crate) struct Sections {
    /// Each is a body, with its full stop.
    pub actions: Vec<Span>,
    /// Where the forms begin.
    pub code: usize,
    /// `Rootsymbol` or `Rules`, which stands for the functions that are generated.
    pub keyword: Option<Span>,
}

impl Sections {
    /// A file that is no grammar is all forms.
    pub fn new(path: &str, text: &str) -> Sections {
        let mut sections = Sections::default();
        if path.ends_with(".yrl") {
            sections.read_parser(text);
        } else if path.ends_with(".xrl") {
            sections.read_scanner(text);
        }
        sections
    }

    /// A rule is `symbol -> symbols : action.`, in Erlang's own tokens.
    fn read_parser(&mut self, text: &str) {
        for form in forms::split(text) {
            let (start, mut words) = (form.start as usize, tokens(&text[form.range()]));
            self.code = form.end as usize;
            match (words.next(), words.next()) {
                (Some((_, "Erlang")), Some((_, "code"))) => return,
                (Some((at, word @ "Rootsymbol")), _) => {
                    self.keyword = Some((start + at..start + at + word.len()).into())
                }
                (_, Some((_, "->"))) => {
                    let colon = words.find(|(_, token)| *token == ":");
                    self.actions.extend(colon.map(|(at, _)| Span::from(start + at + 1..self.code)));
                }
                _ => {}
            }
        }
    }

    /// A rule is `regexp : action.`, and its regular expression ends at the first white space.
    fn read_scanner(&mut self, text: &str) {
        while self.code < text.len() {
            let (start, rest) = (self.code, &text[self.code..]);
            let line = rest.split_inclusive('\n').next().unwrap_or(rest);
            self.code += line.len();
            if line.starts_with(CODE) {
                self.code = start + CODE.len();
                return;
            } else if line.starts_with("Rules.") {
                self.keyword = Some((start..start + "Rules".len()).into());
            } else if self.keyword.is_some() && !line.trim().is_empty() && !line.trim_start().starts_with('%') {
                let after = rest.trim_start().trim_start_matches(|c: char| !c.is_whitespace());
                if let Some(action) = after.trim_start().strip_prefix(':') {
                    let action = text.len() - action.len();
                    self.code = forms::end_of_form(text, action);
                    self.actions.push((action..self.code).into());
                }
            }
        }
    }
}

pub(crate) fn is_grammar(path: &str) -> bool {
    ENDINGS.iter().any(|ending| path.ends_with(ending))
}

/// The tree of `actions`, each as the body of a function with no name.
pub(crate) fn parse_actions(source: &Arc<Source>, actions: &[Span]) -> TreeBuilder {
    let mut builder = TreeBuilder::new(&GRAMMAR, source);
    for &action in actions {
        let draft = Draft::new(source.text(), action.range(), &[Patch::insert(action.start as usize, "a() -> ")]);
        draft.parse(&GRAMMAR).into_iter().for_each(|tree| builder.append(&tree, action));
    }
    builder
}

pub(crate) fn parse(source: &Arc<Source>, sections: &Sections) -> Tree {
    let mut builder = parse_actions(source, &sections.actions);
    builder.append_tree(&super::parse(&GRAMMAR, source, (sections.code..source.text().len()).into()), 0);
    builder.finish()
}

/// Whether the module generated from the grammar at `path` exports this function of its own accord.
pub(crate) fn generates(path: &str, signature: &str) -> bool {
    let parser = "parse/1 parse_and_scan/1 format_error/1";
    let scanner = "string/1 string/2 token/2 token/3 tokens/2 tokens/3 format_error/1";
    crate::toolkit::words::is_among(signature, if path.ends_with(".yrl") { parser } else { scanner })
}
