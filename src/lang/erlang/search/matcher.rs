//! Whether a pattern matches one term, and what its placeholders then stand for.

use std::sync::Arc;

use smallvec::SmallVec;

use super::pattern::{Hole, Pattern, Shape};
use super::syntax::{Digests, Names, SET, Term};

/// How many steps one term may take. Only unordered fields and many double globs come near it.
pub(super) const MAX_STEPS: usize = 1_000_000;

/// One occurrence of a placeholder.
pub(super) struct Binding<'a> {
    pub name: Option<&'a Arc<str>>,
    pub terms: SmallVec<[Term<'a>; 1]>,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    One,
    Sequence,
    /// Entries of a map, whose order means nothing.
    Set,
    /// Whole entries, beside the bindings of their halves.
    Entries,
}

#[derive(Clone)]
enum Goal<'a> {
    Same(Term<'a>, Term<'a>),
    /// A glob, and the code's children in this range.
    Run(Term<'a>, Term<'a>, usize, usize),
    /// The pattern's unordered fields from this one on, against the code's fields that are not taken.
    Fields(Term<'a>, usize, Term<'a>, SmallVec<[u32; 4]>),
}

type Goals<'a> = Vec<Goal<'a>>;

pub(super) struct Matcher<'a> {
    pattern: &'a Pattern,
    names: &'a Names,
    digests: &'a Digests<'a>,
    pub bindings: Vec<Binding<'a>>,
    steps: usize,
}

impl<'a> Matcher<'a> {
    pub fn new(pattern: &'a Pattern, names: &'a Names, digests: &'a Digests<'a>) -> Matcher<'a> {
        Matcher { pattern, names, digests, bindings: Vec::new(), steps: 0 }
    }

    /// `None` if the limit on steps ended the attempt.
    pub fn matches(&mut self, code: Term<'a>) -> Option<bool> {
        let Some(root) = self.pattern.root() else { return Some(false) };
        let can_match =
            root.kind() == code.kind() || root.kind() == "var" || root.callee().is_some() && code.callee().is_some();
        self.bindings.clear();
        self.steps = 0;
        let is_match = can_match && code.is_expression() && self.solve(vec![Goal::Same(root, code)]);
        (self.steps < MAX_STEPS).then_some(is_match)
    }

    /// Meets `goals`, last first. Recurses only to try one of several ways, so that a later failure can undo it.
    fn solve(&mut self, mut goals: Goals<'a>) -> bool {
        while let Some(goal) = goals.pop() {
            self.steps += 1;
            let holds = match goal {
                _ if self.steps >= MAX_STEPS => false,
                Goal::Run(glob, code, start, end) => {
                    self.steps += (end - start) / 16;
                    self.bind_all(glob, code.children().skip(start).take(end - start).collect())
                }
                Goal::Fields(pattern, next, code, taken) => return self.fields(pattern, next, code, taken, goals),
                Goal::Same(pattern, code) => match self.pattern.holes.get(pattern) {
                    Some(Hole { shape: Shape::Atom, .. }) if code.kind() != "atom" => false,
                    Some(hole) => self.bind(hole.name.as_ref(), [code].into(), Role::One),
                    None if pattern.kind() != code.kind() => self.same_function(pattern, code, &mut goals),
                    None if pattern.value() != code.value() => false,
                    None if pattern.kind() == SET => {
                        goals.push(Goal::Fields(pattern, 0, code, SmallVec::new()));
                        true
                    }
                    None => match self.globs(pattern)[..] {
                        [] => {
                            goals.extend(pattern.children().zip(code.children()).rev().map(|(a, b)| Goal::Same(a, b)));
                            pattern.children().len() == code.children().len()
                        }
                        ref globs => return self.sequence(pattern, globs.len(), code, goals),
                    },
                },
            };
            if !holds {
                return false;
            }
        }
        self.pattern.conditions.hold(|name| self.bound(name)?.terms.first().copied(), self.digests)
    }

    fn globs(&self, pattern: Term<'a>) -> SmallVec<[Term<'a>; 2]> {
        pattern.children().filter(|&child| self.pattern.holes.is_glob(child)).collect()
    }

    fn attempt(&mut self, goals: Goals<'a>) -> bool {
        let bound = self.bindings.len();
        self.solve(goals) || {
            self.bindings.truncate(bound);
            false
        }
    }

    /// Of two globs, the first takes as little as it can.
    fn sequence(&mut self, pattern: Term<'a>, globs: usize, code: Term<'a>, rest: Goals<'a>) -> bool {
        let Some(spare) = (code.children().len() + globs).checked_sub(pattern.children().len()) else { return false };
        (if globs == 1 { spare } else { 0 }..=spare).any(|first| {
            let (mut lengths, mut at) = ([first, spare - first].into_iter(), 0);
            let (mut runs, mut fixed) = (Vec::new(), Vec::new());
            for child in pattern.children() {
                let start = at;
                if self.pattern.holes.is_glob(child) {
                    at += lengths.next().unwrap_or(0);
                    runs.push(Goal::Run(child, code, start, at));
                } else {
                    at += 1;
                    fixed.extend(code.child(start).map(|element| Goal::Same(child, element)));
                }
            }
            // The fixed elements go first, since they fail soonest.
            self.attempt(rest.iter().cloned().chain(runs.into_iter().rev()).chain(fixed.into_iter().rev()).collect())
        })
    }

    fn fields(
        &mut self,
        pattern: Term<'a>,
        next: usize,
        code: Term<'a>,
        taken: SmallVec<[u32; 4]>,
        rest: Goals<'a>,
    ) -> bool {
        let glob = self.globs(pattern).pop();
        let mut free = code.children().filter(|field| !taken.contains(&field.id));
        if glob.is_none() && pattern.children().len() != code.children().len() {
            return false;
        }
        let Some(field) = pattern.children().filter(|&field| !self.pattern.holes.is_glob(field)).nth(next) else {
            return glob.is_none_or(|glob| self.bind_all(glob, free.collect())) && self.solve(rest);
        };
        free.any(|candidate| {
            let taken = taken.iter().copied().chain([candidate.id]).collect();
            let goals = [Goal::Fields(pattern, next + 1, code, taken), Goal::Same(field, candidate)];
            self.steps < MAX_STEPS && self.attempt(rest.iter().cloned().chain(goals).collect())
        })
    }

    /// A call or a `fun` reference with its module, against one without.
    fn same_function(&self, pattern: Term<'a>, code: Term<'a>, goals: &mut Goals<'a>) -> bool {
        let (Some(wanted), Some(found), Some((name, arity))) = (pattern.callee(), code.callee(), code.function())
        else {
            return false;
        };
        let (written, implied) = match (wanted.0, found.0) {
            (Some(module), None) => (module, self.names.module_of(name, arity)),
            // `?MODULE:f()` asks for the newest code, so a plain `f()` does not stand for it.
            (None, Some(module)) if wanted.1.kind() == "atom" => (module, self.names.imported_from(name, arity)),
            _ => return false,
        };
        goals.extend([Goal::Same(wanted.2, found.2), Goal::Same(wanted.1, found.1)]);
        pattern.kind().ends_with("call") == code.kind().ends_with("call")
            && written.kind() == "atom"
            && implied == Some(written.value())
    }

    fn bind_all(&mut self, glob: Term<'a>, terms: SmallVec<[Term<'a>; 1]>) -> bool {
        let Some(hole) = self.pattern.holes.get(glob) else { return false };
        let role = if glob.parent_kind() == SET { Role::Set } else { Role::Sequence };
        let Shape::Entries([first, second]) = &hole.shape else { return self.bind(hole.name.as_ref(), terms, role) };
        let firsts = terms.iter().filter_map(|entry| entry.children().find(|part| part.kind() != "try_class"));
        let seconds = terms.iter().filter_map(|entry| entry.children().next_back());
        let seconds = match role {
            Role::Set => seconds.collect(),
            _ => seconds.flat_map(Term::children).collect(),
        };
        let firsts = firsts.collect();
        self.bindings.push(Binding { name: hole.name.as_ref(), terms, role: Role::Entries });
        self.bind(first.as_ref(), firsts, role) && self.bind(second.as_ref(), seconds, role)
    }

    fn bind(&mut self, name: Option<&'a Arc<str>>, terms: SmallVec<[Term<'a>; 1]>, role: Role) -> bool {
        let agrees = name.and_then(|name| self.bound(name)).is_none_or(|earlier| {
            let digests = |terms: &[Term<'_>]| {
                let mut digests: SmallVec<[u128; 2]> = terms.iter().map(|&term| self.digests.of(term)).collect();
                if role == Role::Set || earlier.role == Role::Set {
                    digests.sort_unstable();
                }
                digests
            };
            terms.len() == earlier.terms.len() && digests(&terms) == digests(&earlier.terms)
        });
        self.bindings.push(Binding { name, terms, role });
        agrees
    }

    /// The first occurrence of `name`.
    pub fn bound(&self, name: &str) -> Option<&Binding<'a>> {
        self.bindings.iter().find(|binding| binding.name.is_some_and(|own| **own == *name))
    }
}
