//! A rule, `ssr: SEARCH ==>> REPLACE where CONDITIONS.`, checked and ready to match.

mod conditions;
mod holes;
pub(super) mod template;
mod text;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub(super) use conditions::Conditions;
pub(super) use holes::{Hole, Holes, Shape};

use super::syntax::{Term, Terms, lower};
use crate::graph::{Node, Tree};
use crate::lang::erlang::parse::GRAMMAR;
use crate::{Error, Result};
use template::Template;
use text::Prepared;

/// Matching recurses once for each choice that it makes, so a pattern's size is bounded.
const MAX_TERMS: usize = 2000;

/// What a pattern sees where the code calls a macro.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Macros {
    /// What the call expands to. A pattern that itself has a macro call sees the call too.
    #[default]
    Expand,
    /// The call as written.
    NoExpand,
    /// Both.
    VisibleExpand,
}

/// Whether parentheses count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Parens {
    /// `(X + Y)` is the same as `X + Y`.
    #[default]
    Invisible,
    /// They must be where the pattern has them.
    Visible,
}

/// Erlang code with placeholders, perhaps with conditions, a replacement and a label.
pub struct Pattern {
    rule: String,
    pub(super) label: Option<Arc<str>>,
    pub(super) macros: Macros,
    pub(super) parens: Parens,
    has_macro_call: bool,
    pub(super) terms: Terms,
    pub(super) holes: Holes,
    pub(super) conditions: Conditions,
    pub(super) template: Option<Template>,
}

/// What is wrong with a rule, and at which byte.
pub(super) struct Fault(u32, String);

impl Fault {
    pub fn at(term: Term<'_>, message: impl Into<String>) -> Fault {
        Fault(term.span().start, message.into())
    }
}

impl Pattern {
    /// Reads `CODE`, `ssr: CODE.` or `LABEL:ssr: CODE.`. The error for a bad one has a caret under the fault.
    pub fn new(text: &str, macros: Macros, parens: Parens) -> Result<Pattern> {
        let explain = |Fault(offset, message)| Error::Invalid(text::with_caret(text, offset as usize, &message));
        let prepared = Prepared::new(text).map_err(explain)?;
        compile(&prepared, macros, parens).map_err(|Fault(at, message)| explain(Fault(prepared.origin(at), message)))
    }

    /// The pattern spelled as `ssr: CODE.`.
    pub fn rule(&self) -> &str {
        &self.rule
    }

    /// The label that its matches are tagged with.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }

    /// Whether it has a `==>>` template.
    pub fn has_replacement(&self) -> bool {
        self.template.is_some()
    }

    pub(super) fn root(&self) -> Option<Term<'_>> {
        self.terms.iter().next()
    }

    pub(super) fn sees_expansions(&self) -> bool {
        self.macros != Macros::NoExpand
    }

    pub(super) fn sees_calls(&self) -> bool {
        self.macros != Macros::Expand || self.has_macro_call
    }
}

impl std::fmt::Debug for Pattern {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Pattern({})", self.rule)
    }
}

fn compile(prepared: &Prepared, macros: Macros, parens: Parens) -> Result<Pattern, Fault> {
    let tree = Tree::parse(&GRAMMAR, &prepared.source);
    let rule = tree.root().children().find(|form| form.kind() == "ssr_definition").filter(|_| !tree.has_error());
    let Some((rule, search)) = rule.and_then(|rule| Some((rule, rule.field("lhs")?))) else {
        return Err(Fault(syntax_error(&tree), "this is not valid in an Erlang expression".into()));
    };
    if let Some(node) = rule.descendants().filter(|node| node.is_named()).nth(MAX_TERMS) {
        return Err(Fault(node.span().start, format!("a pattern can have {MAX_TERMS} terms at most")));
    }
    let terms = lower(&[search], parens == Parens::Visible);
    let holes = Holes::find(&terms)?;
    holes.check_search(&terms)?;
    let part = |field, inner| rule.field(field).and_then(|part: Node<'_>| part.field(inner));
    let conditions = part("where", "guard").map(|guard| Conditions::new(lower(&[guard], false), &holes)).transpose()?;
    let template =
        part("rhs", "expr").map(|code| Template::new(&prepared.source, &lower(&[code], true), &terms, &holes));
    let has_macro_call = terms.iter().any(|term| matches!(term.kind(), "macro_call_expr" | "macro_string"));
    Ok(Pattern {
        rule: prepared.rule.clone(),
        label: prepared.label.clone(),
        macros,
        parens,
        has_macro_call,
        conditions: conditions.unwrap_or_default(),
        template: template.transpose()?,
        terms,
        holes,
    })
}

/// The first token that nothing valid can go on with. Recovery often puts its error node elsewhere,
/// so this follows the parser up to the moment that its last live stack fails.
fn syntax_error(tree: &Tree) -> u32 {
    let (source, mut parser) = (tree.source(), tree_sitter::Parser::new());
    let (sender, lines) = std::sync::mpsc::channel();
    parser.set_logger(Some(Box::new(move |kind, line| {
        if kind == tree_sitter::LogType::Parse && (line.starts_with("process ") || line.starts_with("resume ")) {
            let _ = sender.send(line.to_owned());
        }
    })));
    let _ = parser.set_language(GRAMMAR.language()).map(|()| parser.parse(source.text(), None));
    let offset = |line: String| {
        let (row, column) = line.split_once("row:")?.1.split_once(", col:")?;
        Some(source.line_starts().get(row.parse::<usize>().ok()?)? + column.parse::<u32>().ok()?)
    };
    let reached = lines.try_iter().take_while(|line| !line.starts_with("resume ")).filter_map(offset).max();
    let rest = source.text().get(reached.unwrap_or(0) as usize..).unwrap_or_default();
    (source.text().len() - rest.trim_start().len()) as u32
}
