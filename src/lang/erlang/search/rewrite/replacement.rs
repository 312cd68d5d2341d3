//! What one match is to be replaced with: template text and stretches of the file.

use std::fmt;

use crate::lang::erlang::parse::builtins::is_predefined_macro;
use crate::lang::erlang::parse::tokens::tokens;
use crate::lang::erlang::search::matcher::{Matcher, Role};
use crate::lang::erlang::search::pattern::template::{Piece, Slot, Template};
use crate::lang::erlang::search::preprocess::{Form, View};
use crate::lang::erlang::search::syntax::Term;
use crate::lang::erlang::search::syntax::precedence::{Context, Precedence};
use crate::source::{Source, Span, word_offsets};

pub(crate) struct Plan {
    pub(super) span: Span,
    pub(super) form: Span,
    pub(super) parts: Vec<Part>,
    /// What the match's place asks for.
    pub(super) need: Precedence,
    /// `None` if it is that of the one capture.
    pub(super) precedence: Option<Precedence>,
}

pub(super) enum Part {
    Text(String),
    Source { span: Span, precedence: Precedence, need: Precedence },
}

/// Why a match stays as it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unchanged {
    InMacro,
    ThroughMacro,
    Context(Context),
    Pasted,
    Broken,
    Uneven,
    Overlap,
    Outside,
}

impl fmt::Display for Unchanged {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Unchanged::InMacro => "it is inside a macro expansion",
            Unchanged::ThroughMacro => "part of it comes from a macro expansion",
            Unchanged::Context(Context::Pattern) => "the result would not be valid in a pattern",
            Unchanged::Context(Context::Guard) => "the result would not be valid in a guard",
            Unchanged::Context(Context::Expression) => "the result would not be a valid expression",
            Unchanged::Pasted => "a macro may put it in a pattern or a guard, where the result would not be valid",
            Unchanged::Broken => "its form does not parse",
            Unchanged::Uneven => "the globs for keys and values differ in length",
            Unchanged::Overlap => "it overlaps what another match replaces",
            Unchanged::Outside => "the file is a dependency, ignored, or outside the project",
        })
    }
}

/// A match in its surroundings.
pub(crate) struct Site<'a, 'b> {
    pub source: &'a Source,
    pub form: (Span, &'a Form),
    pub view: &'a View,
    pub term: Term<'b>,
    pub matcher: &'a Matcher<'b>,
    pub is_broken: bool,
}

impl Plan {
    /// Adds the parentheses that another expansion of the same text needs.
    pub fn suit_also(&mut self, other: &Plan) {
        self.need = self.need.max(other.need);
        for pair in self.parts.iter_mut().zip(&other.parts) {
            if let (Part::Source { precedence, .. }, Part::Source { precedence: other, .. }) = pair {
                *precedence = (*precedence).min(*other);
            }
        }
    }
}

impl Template {
    pub fn plan(&self, site: &Site<'_, '_>) -> Result<Plan, Unchanged> {
        let span = site.view.spelled_out(site.term.span()).ok_or(Unchanged::InMacro)?;
        let context = Context::of(site.term);
        if site.is_broken {
            return Err(Unchanged::Broken);
        } else if !site.keeps_macros(span) {
            return Err(Unchanged::ThroughMacro);
        } else if !self.contexts.contains(&context) {
            return Err(Unchanged::Context(context));
        } else if context == Context::Expression
            && Context::pasted(site.term).any(|context| !self.contexts.contains(&context))
        {
            return Err(Unchanged::Pasted);
        }
        let (mut parts, mut drops_separator) = (Vec::new(), false);
        for piece in &self.pieces {
            match piece {
                Piece::Text(text) if std::mem::take(&mut drops_separator) => {
                    let rest = text.trim_start().strip_prefix([',', ';']);
                    parts.push(Part::Text(rest.map_or(&**text, str::trim_start).into()));
                }
                Piece::Text(text) => parts.push(Part::Text(text.clone())),
                Piece::Fresh(name) => parts.push(Part::Text(self.unused_variable(name, site))),
                Piece::Slot(slot) => {
                    let filling =
                        site.fill(slot, if slot.context == Context::Expression { context } else { slot.context })?;
                    // An empty glob takes the separator before it along, or else the one after it.
                    if let (true, Some(Part::Text(before))) = (filling.is_empty(), parts.last_mut()) {
                        let kept = before.trim_end().strip_suffix([',', ';']).map(str::len);
                        drops_separator = kept.is_none();
                        before.truncate(kept.unwrap_or(before.len()));
                    }
                    parts.extend(filling);
                }
            }
        }
        Ok(Plan { span, form: site.form.0, parts, need: Precedence::needed_at(site.term), precedence: self.precedence })
    }

    fn unused_variable(&self, name: &str, site: &Site<'_, '_>) -> String {
        let is_used = |new: &String| {
            let is_own = |piece: &Piece| match piece {
                Piece::Text(text) => word_offsets(text, new).next().is_some(),
                Piece::Fresh(other) => other == new && other != name,
                Piece::Slot(_) => false,
            };
            let texts = [site.view.text(), site.source.slice(site.form.0)];
            texts.iter().any(|text| word_offsets(text, new).next().is_some()) || self.pieces.iter().any(is_own)
        };
        let numbered = (1..).map(|number| format!("{name}{number}"));
        std::iter::once(name.to_owned()).chain(numbered).find(|new| !is_used(new)).unwrap_or_default()
    }
}

impl<'b> Site<'_, 'b> {
    /// Whether every expanded macro in `span` lies in a placeholder. Otherwise the match rests on
    /// what the macro is today, and the replacement would write that in for good.
    fn keeps_macros(&self, span: Span) -> bool {
        let mut kept = Vec::new();
        for binding in self.view.calls_in(span).take(1).flat_map(|_| &self.matcher.bindings) {
            let text = |terms: &[Term<'_>]| {
                self.stretches(terms).iter().map(|&span| self.source.slice(span)).collect::<Vec<_>>()
            };
            let first = binding.name.and_then(|name| self.matcher.bound(name)).unwrap_or(binding);
            if text(&first.terms) == text(&binding.terms) {
                kept.extend(self.stretches(&binding.terms));
            }
        }
        self.view.calls_in(span).all(|call| kept.iter().any(|kept| kept.start <= call.start && call.end <= kept.end))
    }

    /// Where `terms` are written: each by itself, or all together if a macro gives several.
    fn stretches(&self, terms: &[Term<'_>]) -> Vec<Span> {
        let each: Option<Vec<Span>> = terms
            .iter()
            .map(|term| self.view.written(term.outer()).or_else(|| self.view.written(term.span())))
            .collect();
        each.unwrap_or_else(|| self.run(terms).into_iter().collect())
    }

    fn run(&self, terms: &[Term<'_>]) -> Option<Span> {
        let is_run = terms.windows(2).all(|pair| self.are_neighbours(pair[0], pair[1]));
        self.view
            .written(Span { start: terms.first()?.outer().start, end: terms.last()?.outer().end })
            .filter(|_| is_run)
    }

    fn are_neighbours(&self, first: Term<'_>, second: Term<'_>) -> bool {
        let between = self.view.source.slice(Span { start: first.outer().end, end: second.outer().start });
        let mut tokens = tokens(between);
        first.parent().map(|parent| parent.id) == second.parent().map(|parent| parent.id)
            && matches!((tokens.next(), tokens.next()), (Some((_, "," | ";")), None))
    }

    fn fill(&self, slot: &Slot, context: Context) -> Result<Vec<Part>, Unchanged> {
        let terms = |name: &str| self.matcher.bound(name).map_or(&[][..], |binding| &binding.terms);
        let (firsts, mut parts) = (terms(&slot.name), Vec::new());
        let is_moved =
            |term: &&Term<'_>| !slot.is_name && Context::of(**term) != context && context != Context::Expression;
        if firsts.iter().filter(is_moved).flat_map(|term| term.descendants()).any(|term| !context.allows(term)) {
            return Err(Unchanged::Context(context));
        }
        if let Some((operator, name)) = &slot.values {
            if terms(name).len() != firsts.len() {
                return Err(Unchanged::Uneven);
            }
            for (&key, &value) in firsts.iter().zip(terms(name)) {
                parts.extend((!parts.is_empty()).then(|| Part::Text(slot.separator.into())));
                parts.extend([
                    self.capture(key, slot)?,
                    Part::Text(format!(" {operator} ")),
                    self.capture(value, slot)?,
                ]);
            }
            return Ok(parts);
        }
        let is_glob = self.matcher.bound(&slot.name).is_some_and(|binding| binding.role != Role::One);
        // A run goes in whole, with its layout and the comments between its elements.
        let needs_nothing = firsts.iter().all(|&term| slot.need_of(term) == Precedence::Lowest);
        if let Some(span) = self.run(firsts).filter(|_| is_glob && needs_nothing) {
            return Ok(vec![Part::Source { span, precedence: Precedence::Primary, need: Precedence::Lowest }]);
        }
        for &term in firsts {
            parts.extend((!parts.is_empty()).then(|| Part::Text(slot.separator.into())));
            parts.push(self.capture(term, slot)?);
        }
        Ok(parts)
    }

    fn capture(&self, term: Term<'_>, slot: &Slot) -> Result<Part, Unchanged> {
        let bare = self.view.written(term.span()).map(|span| (span, self.precedence(term)));
        let enclosed = || Some((self.view.written(term.outer())?, Precedence::Primary));
        let (span, precedence) = bare.or_else(enclosed).ok_or(Unchanged::ThroughMacro)?;
        Ok(Part::Source { span, precedence, need: slot.need_of(term) })
    }

    /// A macro that is not expanded, or a macro's parameter, may stand for any text.
    fn precedence(&self, term: Term<'_>) -> Precedence {
        let is_unknown = match (term.kind(), self.form.1) {
            ("macro_call_expr", _) => !term.child(0).is_some_and(|name| is_predefined_macro(name.value())),
            ("var", Form::Define(define)) => {
                define.parameters.iter().flatten().any(|&name| self.source.slice(name) == term.value())
            }
            _ => false,
        };
        if is_unknown { Precedence::Lowest } else { Precedence::of(term) }
    }
}
