//! Searches one file, a form at a time.

use rustc_hash::FxHashSet;

pub(super) use crate::search::rewrite::Hit;

use super::found::{Capture, Match};
use super::job::{Job, Unit, Units};
use super::matcher::{MAX_STEPS, Matcher};
use super::pattern::{Parens, Pattern};
use super::preprocess::{Expander, Form, View, function_list};
use super::rewrite::{Site, Unchanged};
use super::syntax::{Digests, Names, lower_forms};
use crate::Warning;
use crate::graph::MAX_DEPTH;
use crate::lang::erlang::parse::atoms::unquote;
use crate::lang::erlang::parse::tokens::tokens;
use crate::lang::erlang::parse::{self, GRAMMAR};
use crate::source::{FileId, Span};

#[derive(Default)]
pub(super) struct Outcome {
    pub hits: Vec<Hit>,
    pub warnings: Vec<Warning>,
    pub unexpanded: Option<Unexpanded>,
    pub passed_filter: bool,
    pub forms_parsed: u64,
}

/// The first macro of a file that a missing header may define, and that could hide a match.
pub(super) struct Unexpanded {
    pub header: String,
    pub name: String,
    pub line: u32,
}

struct Search<'a> {
    job: &'a Job<'a>,
    unit: &'a Unit,
    /// The patterns that this file can match.
    patterns: Vec<(usize, &'a Pattern)>,
    names: Names,
    outcome: Outcome,
}

/// The patterns that `file` can match with its headers, and a header that is missing.
pub(super) fn possible_patterns<'a>(
    job: &Job<'a>,
    units: &'a Units,
    file: FileId,
) -> (Vec<(usize, &'a Pattern)>, Option<&'a str>) {
    let included = units.with_headers(file);
    let missing = included.iter().find_map(|unit| unit.missing_header());
    let is_possible = |&(index, pattern): &(usize, &Pattern)| {
        included.iter().fold(u64::MAX, |lacking, unit| lacking & unit.lacking[index]) == 0
            // The search goes on, so that it can warn if a macro turns out to have no definition.
            || missing.is_some() && pattern.sees_expansions()
    };
    (job.patterns.iter().enumerate().filter(is_possible).collect(), missing)
}

pub(super) fn search(job: &Job<'_>, units: &Units, file: FileId) -> Outcome {
    let (patterns, missing) = possible_patterns(job, units, file);
    let Some(unit) = units.get(file).filter(|_| !patterns.is_empty()) else { return Outcome::default() };
    let outcome = Outcome { passed_filter: true, ..Outcome::default() };
    let mut search = Search { job, unit, patterns, names: Names::default(), outcome };
    search.names.overrides = units.with_headers(file).iter().flat_map(|unit| unit.outline.overrides.clone()).collect();
    let mut expander = Expander::new(&unit.path, &unit.outline.source);
    let (mut reading, mut seen) = (vec![(unit, unit.outline.forms.iter())], FxHashSet::from_iter([file]));
    while let Some((current, forms)) = reading.last_mut() {
        let (current, Some((span, form))) = (*current, forms.next()) else {
            reading.pop();
            continue;
        };
        match form {
            Form::Code if reading.len() == 1 => search.form(&mut expander, *span, form),
            Form::Module(name) => search.names.module = Some(name.clone()),
            Form::Import if reading.len() == 1 => {
                expander.expand((*span, form), None, &mut |view| import(&mut search.names, view.text()))
            }
            Form::Import => import(&mut search.names, current.outline.source.slice(*span)),
            Form::Include(path) => {
                let header =
                    current.header(path).filter(|&header| seen.insert(header)).and_then(|header| units.get(header));
                reading.extend(header.map(|header| (header, header.outline.forms.iter())));
            }
            _ => expander.macros.table.read(&current.outline.source, form),
        }
    }
    search.outcome.unexpanded = search
        .outcome
        .unexpanded
        .take()
        .and_then(|unexpanded| Some(Unexpanded { header: missing?.into(), ..unexpanded }));
    // A macro's body may use macros that are defined after it.
    for (span, form) in unit.outline.forms.iter().filter(|(_, form)| matches!(form, Form::Define(_))) {
        search.form(&mut expander, *span, form);
    }
    search.outcome.warnings.append(&mut expander.warnings);
    merge_repeats(&mut search.outcome.hits);
    search.outcome
}

fn import(names: &mut Names, attribute: &str) {
    let Some((_, module)) = tokens(attribute).skip(2).find(|(_, token)| *token != "(") else { return };
    function_list(attribute).into_iter().for_each(|(name, arity)| names.import(&unquote(module), name, arity));
}

impl Search<'_> {
    fn form(&mut self, expander: &mut Expander<'_>, span: Span, form: &Form) {
        let source = &self.unit.outline.source;
        let has_macros = source.slice(span).contains('?');
        self.view(&View::plain(source, span), span, form, |pattern| !has_macros || pattern.sees_calls());
        if has_macros && self.patterns.iter().any(|(_, pattern)| pattern.sees_expansions()) {
            let module = self.names.module.clone();
            expander.expand((span, form), module.as_deref(), &mut |view| {
                self.view(&view, span, form, Pattern::sees_expansions)
            });
            // A macro with arguments can stand for any code. One without is taken for a constant.
            let is_begun =
                || self.patterns.iter().any(|(index, _)| self.job.filters[*index].is_begun_in(source.slice(span)));
            let unknown = expander.unknown.drain(..).find(|unknown| unknown.has_arguments || is_begun());
            if let Some(unknown) =
                unknown.filter(|_| self.outcome.unexpanded.is_none() && !matches!(form, Form::Define(_)))
            {
                let line = source.position(unknown.offset).line;
                self.outcome.unexpanded = Some(Unexpanded { header: String::new(), name: unknown.name, line });
            }
        }
    }

    /// Tries the patterns that `sees` this view of the form at `span`.
    fn view(&mut self, view: &View, span: Span, form: &Form, sees: impl Fn(&Pattern) -> bool) {
        let is_possible = |&(index, pattern): &(usize, &Pattern)| {
            sees(pattern) && self.job.filters[index].admits(view.text(), &self.names)
        };
        let patterns: Vec<_> = self.patterns.iter().copied().filter(is_possible).collect();
        if patterns.is_empty() {
            return;
        }
        let tree = match (span.start as usize) < self.unit.outline.code {
            true => parse::grammars::parse_actions(&view.source, &[view.span]).finish(),
            false => parse::parse(&GRAMMAR, &view.source, view.span),
        };
        self.outcome.forms_parsed += 1;
        if tree.is_too_deep() {
            self.warn(span.start, format!("this form is nested deeper than the limit of {MAX_DEPTH} levels"));
        } else if tree.has_error() {
            self.warn(span.start, "this form does not parse, so only its sound parts were searched".into());
        }
        let (source, mut gave_up) = (&self.unit.outline.source, None);
        let is_broken = tree.has_error() || tree.is_too_deep();
        for parens in [Parens::Invisible, Parens::Visible] {
            let mut patterns = patterns.iter().filter(|(_, pattern)| pattern.parens == parens).peekable();
            let Some(terms) = patterns.peek().map(|_| lower_forms(&tree, parens == Parens::Visible)) else { continue };
            let digests = Digests::new(&terms, &self.names);
            for &(index, pattern) in patterns {
                let mut matcher = Matcher::new(pattern, &self.names, &digests);
                // Recovery makes up terms, which have no text.
                for term in terms.iter().filter(|term| !term.span().is_empty()) {
                    match matcher.matches(term) {
                        Some(true) => {}
                        Some(false) => continue,
                        None => {
                            gave_up.get_or_insert(view.call_site(term.span()).start);
                            continue;
                        }
                    }
                    let written = view.spelled_out(term.span());
                    let mut found =
                        Match::new(&self.unit.path, source, written.unwrap_or_else(|| view.call_site(term.span())));
                    (found.label, found.in_macro) = (pattern.label.clone(), written.is_none());
                    found.captures = Capture::all(&matcher.bindings, view);
                    let site = Site { source, form: (span, form), view, term, matcher: &matcher, is_broken };
                    let template = pattern.template.as_ref().filter(|_| self.job.wants_plans);
                    let plan = template.map(|template| template.plan(&site).map(Box::new));
                    self.outcome.hits.push(Hit { found, pattern: index, plan });
                }
            }
        }
        if let Some(offset) = gave_up {
            self.warn(offset, format!("matching here took more than the limit of {MAX_STEPS} steps"));
        }
    }

    fn warn(&mut self, offset: u32, message: String) {
        let line = self.unit.outline.source.position(offset).line;
        self.outcome.warnings.push(Warning::gap(&self.unit.path, message).on_line(Some(line)));
    }
}

/// Sorts by position, outer matches first. Code is met again in each view of its form,
/// and wherever a macro repeats its argument.
fn merge_repeats(hits: &mut Vec<Hit>) {
    let place = |hit: &Hit| (hit.found.span.start, std::cmp::Reverse(hit.found.span.end), hit.pattern);
    hits.sort_by(|a, b| {
        (place(a), a.found.in_macro, &a.found.captures).cmp(&(place(b), b.found.in_macro, &b.found.captures))
    });
    hits.dedup_by(|next, kept| {
        let is_repeat =
            place(next) == place(kept) && (!next.found.in_macro || next.found.captures == kept.found.captures);
        match (&mut kept.plan, &next.plan) {
            (Some(Ok(plan)), Some(Ok(other))) if is_repeat => plan.suit_also(other),
            // One text cannot be right in one expansion and wrong in another.
            (plan, Some(Err(reason @ (Unchanged::Context(_) | Unchanged::Pasted)))) if is_repeat => {
                *plan = Some(Err(*reason))
            }
            _ => {}
        }
        is_repeat
    });
}
