//! The code after `==>>`, cut at its placeholders.

use std::sync::Arc;

use super::{Fault, Hole, Holes, Shape};
use crate::lang::erlang::search::syntax::precedence::{Context, Precedence};
use crate::lang::erlang::search::syntax::{Term, Terms};
use crate::source::{Source, Span};

pub(crate) struct Template {
    pub(crate) pieces: Vec<Piece>,
    /// `None` if it is just a placeholder.
    pub(crate) precedence: Option<Precedence>,
    /// Where it can stand.
    pub(crate) contexts: Vec<Context>,
}

pub(crate) enum Piece {
    Text(String),
    /// A variable that a generator or a `fun` of the template binds, which must not hide one of the code's.
    Fresh(String),
    Slot(Slot),
}

pub(crate) struct Slot {
    pub name: Arc<str>,
    /// For map entries that are put together anew: the operator and the name of the values.
    pub values: Option<(String, Arc<str>)>,
    pub need: Precedence,
    pub context: Context,
    pub separator: &'static str,
    /// It names a function, a record or the like.
    pub is_name: bool,
    pub is_macro_argument: bool,
}

impl Template {
    pub fn new(source: &Source, terms: &Terms, search: &Terms, bound: &Holes) -> Result<Template, Fault> {
        let holes = Holes::find(terms)?;
        let root = terms.iter().next();
        let code = || terms.iter().filter(|&term| !holes.covers(term));
        let is_variable =
            |term: &Term<'_>| term.kind() == "var" && term.value() != "_" && term.parent_kind() != "macro_call_expr";
        let is_own = |name: &&str| search.iter().filter(is_variable).all(|term| term.value() != *name);
        let fresh: Vec<&str> =
            code().filter(is_variable).filter(|&term| shadows(term)).map(Term::value).filter(is_own).collect();
        let mut cuts = Vec::new();
        for term in terms.iter() {
            match holes.get(term) {
                Some(hole) => cuts.push((term.span(), Piece::Slot(slot(term, hole, search, bound)?))),
                None if is_variable(&term) && fresh.contains(&term.value()) => {
                    cuts.push((term.span(), Piece::Fresh(term.value().into())))
                }
                None => {}
            }
        }
        cuts.sort_by_key(|(span, _)| *span);
        let (mut pieces, mut rest) = (Vec::new(), root.map(Term::span).unwrap_or_default());
        for (span, piece) in cuts {
            let before = source.slice(Span { end: span.start, ..rest });
            pieces.extend([Piece::Text(if before.ends_with("# ") { before.trim_end() } else { before }.into()), piece]);
            rest.start = span.end;
        }
        pieces.push(Piece::Text(source.slice(rest).into()));
        let contexts = [Context::Pattern, Context::Guard, Context::Expression];
        Ok(Template {
            pieces,
            precedence: root.filter(|&root| holes.get(root).is_none()).map(Precedence::of),
            contexts: contexts.into_iter().filter(|context| code().all(|term| context.allows(term))).collect(),
        })
    }
}

impl Slot {
    /// What goes from one macro's arguments to another's was pasted before too, and stays as it is.
    pub fn need_of(&self, term: Term<'_>) -> Precedence {
        if self.is_macro_argument && term.parent_kind() == "macro_call_args" { Precedence::Lowest } else { self.need }
    }
}

/// Whether `variable` is in a pattern that makes new variables whatever is bound outside it.
fn shadows(variable: Term<'_>) -> bool {
    let is_head = |term: Term<'_>| match term.parent_kind() {
        "generator" | "b_generator" | "map_generator" => term.slot() == "lhs",
        kind => kind == "fun_clause" && matches!(term.slot(), "args" | "name"),
    };
    variable.upward().any(is_head) && Context::of(variable) != Context::Guard
}

fn slot(term: Term<'_>, hole: &Hole, search: &Terms, bound: &Holes) -> Result<Slot, Fault> {
    let checked = |name: Option<&Arc<str>>| match (bound.binds_glob(name, term)?, name.cloned().unwrap_or_default()) {
        (is_glob, name) if is_glob == hole.is_glob() => Ok(name),
        (true, name) => Err(Fault::at(term, format!("`{name}` is a glob; write `_@@{name}`"))),
        (false, name) => Err(Fault::at(term, format!("`{name}` is not a glob; write `_@{name}`"))),
    };
    let is_clause = term.kind().ends_with("_clause");
    let is_as_matched = search.iter().any(|term| bound.get(term).is_some_and(|known| known.name == hole.name));
    let (name, values) = match &hole.shape {
        Shape::Entries(_) if is_as_matched && hole.names().next().is_some() => {
            (hole.name.clone().unwrap_or_default(), None)
        }
        Shape::Entries(_) if is_clause => {
            return Err(Fault::at(term, "write a glob of clauses as the search pattern has it"));
        }
        Shape::Entries([keys, values]) => {
            (checked(keys.as_ref())?, Some((term.value().into(), checked(values.as_ref())?)))
        }
        _ => (checked(hole.name.as_ref())?, None),
    };
    Ok(Slot {
        name,
        values,
        need: match term.parent_kind() {
            "binary" => Precedence::Primary,
            // The macro may paste its argument beside any operator.
            "macro_call_args" => Precedence::Call,
            _ => Precedence::needed_at(term),
        },
        context: Context::of(term),
        separator: if is_clause { "; " } else { ", " },
        is_name: term.is_name(),
        is_macro_argument: term.parent_kind() == "macro_call_args",
    })
}
