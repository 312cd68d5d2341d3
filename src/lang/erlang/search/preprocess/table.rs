//! The macros in force at a point of a module, from every conditional branch.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::outline::{Define, Form};
use crate::source::{Source, Span};

/// A test that a conditional makes, and the outcome that a branch takes for granted.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Condition<'a> {
    /// A macro's name and how often it had been changed, or the text of an `-if`.
    test: (&'a str, u32),
    holds: bool,
    /// The macro was certain to be defined, so only one branch can be taken.
    is_settled: bool,
}

pub(super) struct Definition<'a> {
    pub source: &'a Source,
    pub define: &'a Define,
    pub conditions: Rc<[Condition<'a>]>,
}

impl Definition<'_> {
    /// Whether it can be in force where `assumed` holds.
    pub fn agrees_with(&self, assumed: &[Condition<'_>]) -> bool {
        self.conditions.iter().all(|own| match assumed.iter().find(|other| own.test == other.test) {
            Some(other) => own.holds == other.holds,
            None => own.holds || !own.is_settled,
        })
    }

    /// Whether it is written the same as `other`.
    pub fn is_like(&self, other: &Definition<'_>) -> bool {
        self.text() == other.text()
    }

    fn text(&self) -> &str {
        self.source.slice(Span { end: self.define.body.end, ..self.define.name })
    }
}

#[derive(Default)]
struct Macro<'a> {
    changes: u32,
    was_undefined: bool,
    definitions: SmallVec<[Definition<'a>; 1]>,
}

#[derive(Default)]
pub(crate) struct MacroTable<'a> {
    macros: FxHashMap<&'a str, Macro<'a>>,
    /// For each open conditional, the tests so far.
    open: Vec<Vec<Condition<'a>>>,
    pub(super) conditions: Rc<[Condition<'a>]>,
}

impl<'a> MacroTable<'a> {
    /// Takes the next form of the module or of a header that it includes.
    pub fn read(&mut self, source: &'a Source, form: &'a Form) {
        let name = |span: &Span| source.slice(*span).trim().trim_matches('\'');
        match form {
            Form::Define(define) => {
                let entry = self.macros.entry(name(&define.name)).or_default();
                entry.changes += 1;
                return entry.definitions.push(Definition { source, define, conditions: self.conditions.clone() });
            }
            Form::Undef(span) => {
                let entry = self.macros.entry(name(span)).or_default();
                (entry.changes, entry.was_undefined) = (entry.changes + 1, true);
                return entry.definitions.retain(|old| !self.conditions.iter().all(|own| old.conditions.contains(own)));
            }
            Form::If(test, holds) => {
                let entry = self.macros.get(name(test));
                let mut known =
                    entry.filter(|entry| !entry.was_undefined).into_iter().flat_map(|entry| &entry.definitions);
                let is_settled = known.any(|known| self.conditions.starts_with(&known.conditions));
                let test = (name(test), entry.map_or(0, |entry| entry.changes));
                self.open.push(vec![Condition { test, holds: *holds, is_settled }]);
            }
            Form::Elif(_) | Form::Else => {
                let Some(tests) = self.open.last_mut() else { return };
                tests.last_mut().into_iter().for_each(|last| last.holds = !last.holds);
                if let Form::Elif(test) = form {
                    tests.push(Condition { test: (name(test), 0), holds: true, is_settled: false });
                }
            }
            Form::Endif => drop(self.open.pop()),
            _ => return,
        }
        self.conditions = self.open.concat().into();
    }

    /// The definitions that a use with this many arguments can mean.
    pub(super) fn lookup(&self, name: &str, arity: Option<usize>) -> SmallVec<[&Definition<'a>; 2]> {
        let all = self.macros.get(name.trim_matches('\'')).map_or(&[][..], |entry| &entry.definitions);
        let with = |arity| all.iter().filter(move |known| known.define.parameters.as_ref().map(Vec::len) == arity);
        if with(arity).next().is_some() { with(arity).collect() } else { with(None).collect() }
    }
}
