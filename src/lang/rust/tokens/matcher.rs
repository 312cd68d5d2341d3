//! Matches the arguments of a call against the rules of a `macro_rules!`, and tells what the rule does with each.
//!
//! Nothing is expanded. A fragment ends where what may follow it begins, which needs no parser.

use std::ops::Range;

use super::{Kind, Tokens};
use crate::source::Span;

/// The tokens that matching one call may try.
const BUDGET: usize = 200_000;
const MAX_DEPTH: usize = 64;

/// An argument, as one metavariable takes it.
pub(crate) struct Capture {
    /// The metavariable in the rule's matcher, with its `$`.
    pub variable: Span,
    pub argument: Span,
    /// The place in each repetition around it, outermost first.
    pub rounds: Vec<usize>,
    pub uses: Uses,
}

/// What a rule does with a metavariable.
#[derive(Clone, Copy, Default)]
pub(crate) struct Uses {
    /// It names a new type, trait or module.
    pub declares_type: bool,
    /// It names a new function, constant or static, or a struct that is built by its name.
    pub declares_value: bool,
    /// It names a new member or variant.
    pub declares_member: bool,
    /// It follows a `.` or a `::`, or is the key of a field.
    pub selects: bool,
    /// It stands where the name is looked up in the scope.
    pub is_code: bool,
    /// It is a pattern, or a variable that one binds.
    pub is_pattern: bool,
    /// A `let` binds it outside any block of the rule, so the variable outlives the call.
    pub is_left_bound: bool,
    /// It goes to a macro that cannot be read.
    pub is_unclear: bool,
}

impl Uses {
    pub fn or(self, other: Uses) -> Uses {
        Uses {
            declares_type: self.declares_type || other.declares_type,
            declares_value: self.declares_value || other.declares_value,
            declares_member: self.declares_member || other.declares_member,
            is_left_bound: self.is_left_bound || other.is_left_bound,
            selects: self.selects || other.selects,
            is_code: self.is_code || other.is_code,
            is_pattern: self.is_pattern || other.is_pattern,
            is_unclear: self.is_unclear || other.is_unclear,
        }
    }
}

/// A name that a rule hands on to another macro.
pub(crate) struct Handover {
    /// The metavariable in the matcher, and in the call.
    pub variable: Span,
    pub argument: Span,
    /// From the name of that macro to the end of its arguments.
    pub call: Span,
}

pub(crate) struct Match {
    /// What the rule expands to, in the file of the macro.
    pub body: Span,
    pub captures: Vec<Capture>,
    pub handovers: Vec<Handover>,
}

/// The matcher and the body of each rule in the group at `open`, as the groups that hold them.
pub(crate) fn rules(tokens: &Tokens<'_>, open: usize) -> Vec<(usize, usize)> {
    let is_rule = |&at: &usize| tokens.is(at, Kind::Open) && tokens.at(tokens.after(at)) == "=>";
    let matchers = tokens.level(tokens.inside(open)).filter(is_rule);
    matchers.map(|at| (at, tokens.after(at) + 1)).filter(|&(_, body)| tokens.is(body, Kind::Open)).collect()
}

/// The separator and the operator after the repetition whose group is at `open`, and the token after them.
pub(crate) fn repetition<'a>(tokens: &Tokens<'a>, open: usize) -> (Option<&'a str>, &'a str, usize) {
    let (next, is_operator) = (tokens.after(open), |at: usize| matches!(tokens.at(at), "*" | "+" | "?"));
    // `$(..)+*` is separated by a plus, and `$(..)&&*` by two tokens.
    match (is_operator(next), is_operator(next + 1), is_operator(next + 2)) {
        (true, true, _) if tokens.span(next).end == tokens.span(next + 1).start => {
            (Some(tokens.at(next)), tokens.at(next + 1), next + 2)
        }
        (true, ..) => (None, tokens.at(next), next + 1),
        (_, true, _) => (Some(tokens.at(next)), tokens.at(next + 1), next + 2),
        (_, _, true) => (Some(tokens.at(next)), tokens.at(next + 2), next + 3),
        _ => (None, "*", next),
    }
}

/// The first rule of `definition`, which starts at `macro_rules`, that takes `arguments`, which start with their bracket.
pub(crate) fn first_match(definition: &Tokens<'_>, arguments: &Tokens<'_>) -> Option<Match> {
    let mut matcher = Matcher { rule: definition, call: arguments, captures: Vec::new(), rounds: Vec::new(), spent: 0 };
    let (_, body) = rules(definition, 3).into_iter().find(|&(pattern, _)| {
        matcher.captures.clear();
        matcher.sequence(definition.inside(pattern), arguments.inside(0), &[]) == Some(arguments.inside(0).end)
    })?;
    let (mut captures, (uses, handed), mut handovers) = (matcher.captures, uses(definition, body), Vec::new());
    let mut seen = rustc_hash::FxHashSet::default();
    for capture in &mut captures {
        let dollar = definition.index_at(capture.variable.start);
        let (name, is_name) = (definition.at(dollar + 1), matches!(definition.at(dollar + 3), "ident" | "tt"));
        let own = handed.iter().filter(|&&(at, _)| definition.at(at + 1) == name);
        capture.uses = uses.get(name).copied().unwrap_or_default();
        capture.uses.is_code |= !is_name;
        capture.uses.is_pattern = definition.at(dollar + 3).starts_with("pat") || is_name && capture.uses.is_pattern;
        if is_name && seen.insert(dollar) {
            handovers.extend(own.map(|&(at, open)| Handover {
                variable: capture.variable,
                argument: definition.span_of(&(at..at + 2)),
                call: definition.span_of(&(open - 2..definition.after(open))),
            }));
        }
    }
    Some(Match { body: definition.span_of(&(body..definition.after(body))), captures, handovers })
}

struct Matcher<'t, 'a> {
    rule: &'t Tokens<'a>,
    call: &'t Tokens<'a>,
    captures: Vec<Capture>,
    rounds: Vec<usize>,
    spent: usize,
}

impl<'a> Matcher<'_, 'a> {
    /// Where `pattern` ends when it is matched from the start of `input`. `follow` may come after it.
    fn sequence(&mut self, pattern: Range<usize>, input: Range<usize>, follow: &[&'a str]) -> Option<usize> {
        let (rule, call, mut next, mut at) = (self.rule, self.call, pattern.start, input.start);
        while next < pattern.end {
            self.spent += 1;
            if self.spent > BUDGET || self.rounds.len() > MAX_DEPTH {
                return None;
            }
            (next, at) = match (rule.at(next), rule.at(next + 1)) {
                ("$", "(") => {
                    let after = repetition(rule, next + 1).2;
                    (after, self.repeat(next + 1, at..input.end, &self.firsts(after..pattern.end, follow))?)
                }
                ("$", _) if rule.at(next + 2) == ":" => {
                    let end =
                        self.fragment(rule.at(next + 3), at..input.end, &self.firsts(next + 4..pattern.end, follow))?;
                    let (variable, argument) = (rule.span_of(&(next..next + 2)), call.span_of(&(at..end)));
                    self.captures.push(Capture {
                        variable,
                        argument,
                        rounds: self.rounds.clone(),
                        uses: Uses::default(),
                    });
                    (next + 4, end)
                }
                (literal, _) if at >= input.end || literal != call.at(at) => return None,
                _ if rule.is(next, Kind::Open) => {
                    let inside = stacker::maybe_grow(64 << 10, 1 << 20, || {
                        self.sequence(rule.inside(next), call.inside(at), &[])
                    });
                    inside.filter(|&end| end == call.inside(at).end)?;
                    (rule.after(next), call.after(at))
                }
                _ => (next + 1, at + 1),
            };
        }
        Some(at)
    }

    fn repeat(&mut self, open: usize, input: Range<usize>, follow: &[&'a str]) -> Option<usize> {
        let ((separator, operator, _), inside) = (repetition(self.rule, open), self.rule.inside(open));
        let mut inner_follow = separator.map_or_else(|| self.firsts(inside.clone(), &[]), |it| vec![it]);
        inner_follow.extend(follow);
        let (mut at, mut count) = (input.start, 0);
        while operator != "?" || count == 0 {
            let start = at + usize::from(count > 0 && separator.is_some());
            if start >= input.end || start > at && Some(self.call.at(at)) != separator {
                break;
            }
            let known = self.captures.len();
            self.rounds.push(count);
            let end = self.sequence(inside.clone(), start..input.end, &inner_follow).filter(|&end| end > start);
            self.rounds.pop();
            let Some(end) = end else {
                self.captures.truncate(known);
                break;
            };
            (at, count) = (end, count + 1);
        }
        (operator != "+" || count > 0).then_some(at)
    }

    /// The literal tokens that `pattern` can start with, and `follow` if it can be empty.
    fn firsts(&self, pattern: Range<usize>, follow: &[&'a str]) -> Vec<&'a str> {
        let (rule, mut found, mut next) = (self.rule, Vec::new(), pattern.start);
        while next < pattern.end {
            match (rule.at(next), rule.at(next + 1)) {
                ("$", "(") => {
                    found.push(rule.at(next + 2));
                    next = repetition(rule, next + 1).2;
                }
                ("$", _) if rule.at(next + 3) == "block" => return [found, vec!["{"]].concat(),
                (literal, _) => return [found, vec![literal]].concat(),
            }
        }
        [&found, follow].concat()
    }

    /// The end of the fragment at the start of `input`.
    fn fragment(&mut self, kind: &str, input: Range<usize>, follow: &[&str]) -> Option<usize> {
        let (call, start) = (self.call, input.start);
        let first = call.get(start).filter(|_| !input.is_empty());
        if kind == "vis" {
            let is_public = first.is_some() && call.at(start) == "pub";
            let is_restricted =
                call.at(start + 1) == "(" && matches!(call.at(start + 2), "crate" | "super" | "self" | "in");
            return Some(if is_public && is_restricted {
                call.after(start + 1)
            } else {
                start + usize::from(is_public)
            });
        }
        let (first, text) = (first?.kind, call.at(start));
        let is_literal =
            |at: usize| [Kind::Number, Kind::String, Kind::Character].into_iter().any(|it| call.is(at, it));
        let end = match kind {
            "tt" => Some(call.after(start)),
            "ident" if text == "$" => Some(start + 2),
            "ident" => (first == Kind::Word && text != "_").then_some(start + 1),
            "lifetime" => (first == Kind::Lifetime).then_some(start + 1),
            "block" => (text == "{").then(|| call.after(start)),
            "literal" if text == "-" => is_literal(start + 1).then_some(start + 2),
            "literal" => (is_literal(start) || matches!(text, "true" | "false")).then_some(start + 1),
            "item" => {
                let is_end = |&at: &usize| call.at(at) == ";" || call.at(at) == "{" && call.at(call.after(at)) != ";";
                call.level(input.clone()).find(is_end).map(|last| call.after(last))
            }
            _ if first == Kind::Mark && !"$&*-!|<#".contains(text) && !matches!(text, "::" | "..") => None,
            "ty" | "path" if is_literal(start) => None,
            "expr" | "expr_2021" if call.starts_item(start) || text == "let" => None,
            _ => Some(self.run_end(matches!(kind, "ty" | "path"), input.clone(), follow)),
        };
        self.spent += end.unwrap_or(start) - start;
        end.filter(|&end| end > start && end <= input.end)
    }

    /// The end of a type, an expression or a pattern.
    fn run_end(&self, is_type: bool, input: Range<usize>, follow: &[&str]) -> usize {
        let (call, mut at) = (self.call, input.start);
        while at < input.end {
            let (text, before) = (call.at(at), if at == input.start { "" } else { call.before(at) });
            let is_operand = matches!(before, "" | "&" | "mut" | "const" | "->");
            if matches!(text, "," | ";" | "=>")
                || !is_operand && (follow.contains(&text) || is_type && matches!(text, "=" | ">" | ":"))
            {
                break;
            }
            at = match text {
                "<" if is_type || matches!(before, "" | "::") => call.after_angles(at, input.end).unwrap_or(at + 1),
                "|" if matches!(before, "" | "move") => call.find(at + 1..input.end, "|").unwrap_or(at) + 1,
                _ => call.after(at),
            };
        }
        at
    }
}

/// What the body at `open` does with each metavariable, and each `$` in the arguments of a macro with their bracket.
fn uses<'a>(tokens: &Tokens<'a>, open: usize) -> (rustc_hash::FxHashMap<&'a str, Uses>, Vec<(usize, usize)>) {
    #[derive(Clone, Copy, PartialEq)]
    enum Place {
        Items,
        Members,
        Variants,
        Code,
        Arguments(usize),
    }
    let mut handed = Vec::new();
    let mut found = rustc_hash::FxHashMap::<_, Uses>::default();
    // Each open group's place, with that of the next braces in it
    let mut places = vec![(Place::Items, Place::Code)];
    for at in tokens.inside(open) {
        let Some((place, coming)) = places.last_mut() else { break };
        match tokens.at(at) {
            "impl" | "trait" | "struct" | "union" if *coming == Place::Code && *place == Place::Items => {
                *coming = Place::Members
            }
            "enum" => *coming = Place::Variants,
            "mod" => *coming = Place::Members,
            "fn" => *coming = Place::Items,
            ";" => *coming = Place::Code,
            _ if tokens.is(at, Kind::Open) => {
                let inner = match (tokens.before(at), tokens.at(at)) {
                    ("$", _) => *place,
                    _ if matches!(place, Place::Arguments(_)) => *place,
                    ("!", _)
                        if tokens.invocation(at.wrapping_sub(2)).is_some()
                            && !tokens.starts_item(at + 1)
                            && !is_transparent(tokens.at(at - 2)) =>
                    {
                        Place::Arguments(at)
                    }
                    ("!", "{") => *place,
                    // A function's body was marked as items only to tell it from an `impl` in its signature.
                    (_, "{") => Some(std::mem::replace(coming, Place::Code))
                        .filter(|&it| it != Place::Items)
                        .unwrap_or(Place::Code),
                    _ => Place::Code,
                };
                places.push((inner, Place::Code));
            }
            _ if tokens.is(at, Kind::Close) => _ = places.pop(),
            "$" if tokens.is(at + 1, Kind::Word) => {
                let (uses, after) = (found.entry(tokens.at(at + 1)).or_default(), tokens.at(at + 2));
                let starts = matches!(tokens.before(at), "{" | "," | "(" | "]" | "*" | "pub" | ")")
                    || tokens.at(at.wrapping_sub(2)) == "$";
                match (tokens.before(at), *place) {
                    (".", _) => uses.selects = true,
                    (_, Place::Arguments(call)) => handed.push((at, call)),
                    (before, Place::Code | Place::Items) if is_bound(tokens, at) => {
                        let keyword = at.saturating_sub(1 + usize::from(before == "mut"));
                        let is_let =
                            tokens.at(keyword) == "let" && !matches!(tokens.before(keyword), "if" | "while" | "&&");
                        uses.is_pattern = true;
                        uses.is_left_bound |= is_let && *place == Place::Items;
                    }
                    ("fn" | "const" | "type", Place::Members) => uses.declares_member = true,
                    (_, Place::Members) if starts && after == ":" => uses.declares_member = true,
                    (_, Place::Variants) if starts => uses.declares_member = true,
                    ("fn" | "static", _) => uses.declares_value = true,
                    ("const" | "mut", Place::Items) if after == ":" => uses.declares_value = true,
                    ("struct", _) => (uses.declares_type, uses.declares_value) = (true, after != "{"),
                    ("enum" | "union" | "trait" | "type" | "mod", _) => uses.declares_type = true,
                    ("::", _) => uses.selects = true,
                    (_, Place::Code) if starts && after == ":" => uses.selects = true,
                    _ => uses.is_code = true,
                }
            }
            _ => {}
        }
    }
    (found, handed)
}

/// Whether a pattern binds the metavariable at `dollar`.
fn is_bound(tokens: &Tokens<'_>, dollar: usize) -> bool {
    let before = tokens.before(dollar - usize::from(matches!(tokens.before(dollar), "mut" | "ref")));
    let after = (dollar + 2..dollar + 6).find(|&at| tokens.at(at) != ")").map_or("", |at| tokens.at(at));
    match before {
        "let" => true,
        "for" => after == "in",
        "|" => matches!(after, "|" | "," | ":"),
        "(" => tokens.at(dollar + 2) == ")" && matches!(after, "=>" | "=") && is_variant(tokens, dollar - 2),
        _ => false,
    }
}

fn is_variant(tokens: &Tokens<'_>, name: usize) -> bool {
    super::is_capitalised(tokens.at(name)) || tokens.before(name) == "$"
}

/// Whether the macro's arguments are plain code, or only text.
fn is_transparent(name: &str) -> bool {
    name.starts_with("assert")
        || name.starts_with("debug_assert")
        || matches!(
            name,
            "stringify"
                | "concat"
                | "format"
                | "write"
                | "writeln"
                | "println"
                | "eprintln"
                | "panic"
                | "vec"
                | "matches"
        )
}
