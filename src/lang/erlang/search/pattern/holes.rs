//! The placeholders of a pattern or a template, and the rules for where they can stand.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Fault;
use crate::lang::erlang::search::syntax::{SEQUENCE, SET, Term, Terms};

/// Put before `@Name`, to make it a variable.
pub(super) const ATOM_PREFIX: &str = "_atom";
/// The second half of the entry that a lone glob is filled out to.
pub(super) const FILLER: &str = "_@@";

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    One,
    Atom,
    /// Any number of siblings.
    Glob,
    /// Any number of map entries or clauses, with names for their keys and values, or heads and bodies.
    Entries([Option<Arc<str>>; 2]),
}

#[derive(Clone, Debug)]
pub(crate) struct Hole {
    /// `None` binds nothing. [`Shape::Entries`] has a name that no user can write.
    pub name: Option<Arc<str>>,
    pub shape: Shape,
}

impl Hole {
    pub fn is_glob(&self) -> bool {
        matches!(self.shape, Shape::Glob | Shape::Entries(_))
    }

    /// The names that the user gave.
    pub fn names(&self) -> impl Iterator<Item = &Arc<str>> {
        match &self.shape {
            Shape::Entries(parts) => parts.iter().flatten(),
            _ => std::slice::from_ref(&self.name).iter().flatten(),
        }
    }

    /// The placeholder that `term` is, if any.
    pub fn of(term: Term<'_>) -> Option<Hole> {
        let text = Some(term.value()).filter(|_| term.kind() == "var")?;
        let (name, shape) = match (text.strip_prefix("_@@"), text.strip_prefix("_@")) {
            (Some(name), _) => (name, Shape::Glob),
            (_, Some(name)) => (name, Shape::One),
            _ => (text.strip_prefix(ATOM_PREFIX)?.strip_prefix('@')?, Shape::Atom),
        };
        Some(Hole { name: (!matches!(name, "_" | "")).then(|| name.into()), shape })
    }
}

/// By term. What is inside a hole has no entry.
pub(crate) struct Holes(FxHashMap<u32, Hole>);

impl Holes {
    pub fn find(terms: &Terms) -> Result<Holes, Fault> {
        let mut holes = Holes(FxHashMap::default());
        for term in terms.iter() {
            if holes.covers(term) {
                continue;
            }
            let hole = match term.kind() {
                "ann_type" | "range_type" | "fun_type" | "pipe" => {
                    return Err(Fault::at(term, "this is a type, and only expressions and patterns are searched"));
                }
                "dotdotdot" => return Err(Fault::at(term, "write `_@@_` for any number of elements")),
                "remote" => return Err(Fault::at(term, "a call needs its arguments; write `(_@@_)` for any")),
                "map_field" if term.parent_kind() == SET => map_entries(term)?,
                "cr_clause" | "catch_clause" | "if_clause" | "fun_clause" => clauses(term)?,
                "bin_element" => term.only_child().and_then(Hole::of).filter(Hole::is_glob),
                _ => Hole::of(term),
            };
            if hole.as_ref().is_some_and(Hole::is_glob) {
                check_place(term)?;
            }
            holes.0.extend(hole.map(|hole| (term.id, hole)));
        }
        Ok(holes)
    }

    pub fn get(&self, term: Term<'_>) -> Option<&Hole> {
        self.0.get(&term.id)
    }

    pub fn is_glob(&self, term: Term<'_>) -> bool {
        self.get(term).is_some_and(Hole::is_glob)
    }

    /// Whether `term` is a hole or inside one.
    pub fn covers(&self, term: Term<'_>) -> bool {
        term.upward().take(5).any(|term| self.get(term).is_some())
    }

    /// Whether the search pattern has `name` as a glob. `term` is where the name is used.
    pub fn binds_glob(&self, name: Option<&Arc<str>>, term: Term<'_>) -> Result<bool, Fault> {
        let name = name.ok_or_else(|| Fault::at(term, "a wildcard binds nothing, so it cannot be used here"))?;
        let hole = self.0.values().find(|hole| hole.names().any(|bound| bound == name));
        hole.map(Hole::is_glob)
            .ok_or_else(|| Fault::at(term, format!("the search pattern has no placeholder `{name}`")))
    }

    /// The limits that keep a search unambiguous and quick. A template has none of them.
    pub(super) fn check_search(&self, terms: &Terms) -> Result<(), Fault> {
        let mut is_glob_by_name = FxHashMap::default();
        for term in terms.iter() {
            for (hole, name) in self.get(term).into_iter().flat_map(|hole| hole.names().map(move |name| (hole, name))) {
                if *is_glob_by_name.entry(name).or_insert(hole.is_glob()) != hole.is_glob() {
                    return Err(Fault::at(term, format!("`{name}` is both a glob and a single placeholder")));
                }
            }
            let globs: Vec<_> = term.children().enumerate().filter(|(_, child)| self.is_glob(*child)).collect();
            let (glob, message) = match globs[..] {
                [_, (_, second), ..] if term.kind() == SET => (second, "a map can have one glob entry at most"),
                [_, _, (_, third), ..] => (third, "a sequence can have two globs at most"),
                [(first, _), (next, second)] if first + 1 == next => {
                    (second, "two globs need at least one fixed element between them")
                }
                _ => continue,
            };
            return Err(Fault::at(glob, message));
        }
        Ok(())
    }
}

fn check_place(glob: Term<'_>) -> Result<(), Fault> {
    let message = match glob.parent_kind() {
        _ if glob.upward().any(|term| term.kind() == "guard") => "a glob is not allowed in a `when` guard",
        "record_field" => "a glob is not allowed in a record",
        "tuple" | "list" | "binary" | "expr_args" | "macro_call_args" | "clause_body" | "block_expr" | "try_after"
        | "lc_exprs" | "if_expr" | "anonymous_fun" | SEQUENCE => return Ok(()),
        SET if glob.kind() == "map_field" => return Ok(()),
        _ => "a glob must stand among siblings: elements, arguments, a body's expressions, clauses or map entries",
    };
    Err(Fault::at(glob, message))
}

fn map_entries(field: Term<'_>) -> Result<Option<Hole>, Fault> {
    match (field.child(0), field.child(1)) {
        (Some(key), Some(value)) if is_glob(key) || is_glob(value) => entries([key, value], field.value()).map(Some),
        _ => Ok(None),
    }
}

fn clauses(clause: Term<'_>) -> Result<Option<Hole>, Fault> {
    let head = match clause.kind() {
        "if_clause" => clause.child(0).and_then(Term::only_child).and_then(Term::only_child),
        _ => clause.child(0),
    };
    let (Some(head), Some(body)) = (head.filter(|&head| is_glob(head)), clause.children().next_back()) else {
        return Ok(None);
    };
    match clause.children().find(|part| part.kind() == "guard" && clause.kind() != "if_clause") {
        Some(guard) => Err(Fault::at(guard, "a glob of clauses cannot have a `when` guard")),
        None => entries([head, body.only_child().unwrap_or(body)], "->").map(Some),
    }
}

fn entries(parts: [Term<'_>; 2], arrow: &str) -> Result<Hole, Fault> {
    let is_wildcard = |part: Term<'_>| part.kind() == "var" && matches!(part.value(), "_" | "_@_");
    if let Some(part) = parts.into_iter().find(|&part| !is_glob(part) && !is_wildcard(part)) {
        let place =
            if part.upward().any(|term| term.kind() == "if_clause") { " (none is allowed in a guard)" } else { "" };
        return Err(Fault::at(
            part,
            format!("with a glob on one side of `{arrow}`{place}, the other must be a glob or `_`"),
        ));
    }
    let [first, second] = parts.map(|part| Hole::of(part).and_then(|hole| hole.name));
    if parts[1].value() == FILLER {
        return Ok(Hole { name: first, shape: Shape::Glob });
    }
    let [left, right] = [&first, &second].map(|name| name.as_deref().unwrap_or("_"));
    Ok(Hole { name: Some(format!("{left} {arrow} {right}").into()), shape: Shape::Entries([first, second]) })
}

fn is_glob(term: Term<'_>) -> bool {
    Hole::of(term).is_some_and(|hole| hole.is_glob())
}
