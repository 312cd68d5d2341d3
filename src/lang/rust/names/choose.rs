//! Which tokens are left to the types, and which of those that resolve elsewhere may mean a definition all the same.

use crate::graph::{Definition, Reach, Reference, references_at};
use crate::lang::rust::lookup::expansion::{self, is_stray};
use crate::lang::rust::lookup::unresolved;
use crate::lang::rust::syntax::notes::{Declared, Owner, Space, Usage, Visibility, path_start};
use crate::lang::rust::{Rust, types};
use crate::source::Span;
use crate::traits::{Bindings, Choices, Conditions, Gap, Resolution, Typing};

impl Choices for Rust {
    fn needs_types(&self, reference: &Reference, bound: &[Definition]) -> bool {
        match Usage::of(reference) {
            Usage::Field | Usage::Method(_) | Usage::Key | Usage::Binding | Usage::SelfType | Usage::Setting => true,
            // The types say which implementation `Trait::function` is.
            Usage::Qualified(Space::Value | Space::Any) => {
                bound.iter().all(|it| Declared::of(it).owner == Owner::Trait)
            }
            Usage::Qualified(_) | Usage::Lexical(_) | Usage::Word(_) | Usage::Link | Usage::Implements => {
                bound.is_empty()
            }
            _ => false,
        }
    }

    fn rules_out(&self, bindings: &mut dyn Bindings, reference: &Reference, definition: &Definition) -> bool {
        let (declared, kind) = (Declared::of(definition), definition.kind());
        let (is_member, is_field) = (declared.owner != Owner::None, kind == "field");
        match Usage::of(reference) {
            _ if kind == "item" => false,
            Usage::Field | Usage::Key => !is_field,
            Usage::Method(count) => declared.method_arity != Some(count) && !declared.is_derived_from,
            Usage::Binding | Usage::Implements => declared.owner != Owner::Trait,
            Usage::Lexical(space) => !space.holds(kind) || is_member && kind != "enum_member",
            Usage::Qualified(space) if declared.owner == Owner::Type && bindings.in_project(definition.file()) => {
                !space.holds(kind) || is_member_of_library(bindings, reference)
            }
            Usage::Qualified(space) => {
                !space.holds(kind) || definition.reach() == Reach::Local && matches!(kind, "variable" | "parameter")
            }
            Usage::Pattern => is_field || matches!(kind, "function" | "method" | "variable" | "parameter"),
            _ => false,
        }
    }

    fn is_typed(&self) -> bool {
        true
    }

    fn typing(&self) -> Option<Box<dyn Typing>> {
        Some(Box::new(types::Types::new()))
    }

    fn conditions(&self) -> Option<&dyn Conditions> {
        Some(self)
    }

    fn may_keep_own_meaning(&self, reference: &Reference) -> bool {
        Usage::of(reference) == Usage::Rebinding
    }

    /// `mod a;` leads on to its file, and the variable of `S { a }` to the field.
    fn leads_on(&self, reference: &Reference) -> bool {
        reference.import().is_some() || Usage::of(reference) == Usage::Key
    }

    fn choose(&self, bindings: &mut dyn Bindings, reference: &Reference, definitions: Vec<Definition>) -> Resolution {
        let is_ambiguous = match Usage::of(reference) {
            // Several implementations of one trait would do, and the arguments did not tell which.
            Usage::Method(_) | Usage::Qualified(_) => {
                definitions.len() > 1
                    && definitions.iter().all(|it| Declared::of(it).owner == Owner::Implementation)
                    && bindings.gap(reference) == Some(Gap::Unknown)
            }
            _ => false,
        };
        Resolution { definitions, is_ambiguous }
    }

    fn may_mean_more(&self, bindings: &mut dyn Bindings, reference: &Reference) -> bool {
        matches!(Usage::of(reference), Usage::Word(_) | Usage::Selected | Usage::Quoted)
            || bindings.gap(reference).is_some()
    }

    fn could_mean(
        &self,
        bindings: &mut dyn Bindings,
        reference: &Reference,
        resolved: &[Definition],
        definition: &Definition,
    ) -> bool {
        let (declared, usage) = (Declared::of(definition), Usage::of(reference));
        let (is_member, is_field) =
            (declared.owner != Owner::None || definition.kind() == "item", definition.kind() == "field");
        let is_settled = resolved.iter().any(|it| !it.is_alias());
        let is_in_scope = |found: Vec<Definition>| found.iter().any(|it| it.identity() == definition.identity());
        if matches!(usage, Usage::Word(call) if is_stray(bindings, reference, call))
            && is_in_scope(bindings.probe(reference, &[]))
        {
            return true;
        }
        if definition.reach() == Reach::Local || definition.kind() == "impl" {
            return false;
        }
        match usage {
            Usage::Selected => true,
            Usage::Quoted => declared.visibility == Visibility::Public,
            Usage::Method(count) => {
                (declared.method_arity == Some(count) || definition.kind() == "item")
                    && is_open(bindings, reference, definition)
                    || is_field && bindings.gap(reference).is_some() && is_suspect(bindings, reference, definition)
            }
            Usage::Field | Usage::Key => {
                (is_field || definition.kind() == "item") && is_open(bindings, reference, definition)
            }
            Usage::Binding | Usage::Implements => {
                declared.owner == Owner::Trait && is_open(bindings, reference, definition)
            }
            Usage::Qualified(space) if is_member && !definition.is_alias() => {
                space.holds(definition.kind()) && is_open(bindings, reference, definition)
            }
            Usage::Word(call) if is_member && may_select(bindings, reference, call, is_settled) => true,
            Usage::Link | Usage::Pattern | Usage::SelfType | Usage::Other => false,
            Usage::Attribute => false,
            _ if is_settled || is_member && definition.kind() != "enum_member" => false,
            Usage::Import(..) => {
                let mut meanings = references_at(reference, reference.span().start).filter(|it| !it.is_secondary());
                meanings.all(|it| bindings.resolve(&it).definitions.iter().all(Definition::is_alias))
                    && !unresolved::is_foreign(bindings, reference)
            }
            Usage::Lexical(space) | Usage::Qualified(space) if !space.holds(definition.kind()) => false,
            _ if resolved.is_empty() => bindings.gap(reference) == Some(Gap::Unknown),
            _ => !unresolved::is_foreign(bindings, reference),
        }
    }
}

/// Whether the name before `reference` is that of a library's own type, to which the project can add no member.
fn is_member_of_library(bindings: &mut dyn Bindings, reference: &Reference) -> bool {
    let start = reference.span().start.saturating_sub(2);
    let is_adjacent =
        bindings.source(reference.file()).is_some_and(|it| it.slice(Span { start, end: start + 2 }) == "::");
    let qualifier = references_at(reference, start.saturating_sub(1)).find(|it| is_adjacent && !it.is_secondary());
    let bound = qualifier.map(|it| bindings.bind_by_graph(&it)).unwrap_or_default();
    // An import is not followed further than to its crate.
    let mut is_outside = |found: &Definition| {
        let first = path_start(found)
            .filter(|_| bindings.in_project(found.file()))
            .and_then(|at| references_at(found, at).next());
        let origins = first.map_or(vec![found.clone()], |it| bindings.bind_by_graph(&it));
        !origins.is_empty() && origins.iter().all(|it| !bindings.in_project(it.file()))
    };
    !bound.is_empty() && bound.iter().all(&mut is_outside)
}

/// Whether the types leave room for `reference` to mean the member `definition`.
fn is_open(bindings: &mut dyn Bindings, reference: &Reference, definition: &Definition) -> bool {
    match bindings.gap(reference) {
        Some(Gap::Unknown) => true,
        Some(_) => is_suspect(bindings, reference, definition),
        None => false,
    }
}

fn is_suspect(bindings: &mut dyn Bindings, reference: &Reference, definition: &Definition) -> bool {
    let suspects = bindings.suspects(reference);
    let mut implemented = definition.implemented().flat_map(|it| bindings.resolve(&it).definitions);
    !suspects.is_empty()
        && (suspects.contains(&definition.identity()) || implemented.any(|it| suspects.contains(&it.identity())))
}

/// Whether the macro may use its argument `word` as the name of a member that the types cannot tell.
fn may_select(bindings: &mut dyn Bindings, word: &Reference, call: Span, is_settled: bool) -> bool {
    match expansion::matches(bindings, word.file(), call) {
        Some(matches) if expansion::captures(&matches, word).any(|it| it.uses.selects) => {
            bindings.gap(word) == Some(Gap::Unknown) || expansion::captures(&matches, word).any(|it| it.uses.is_code)
        }
        _ => !is_settled && bindings.gap(word) == Some(Gap::Unknown),
    }
}
