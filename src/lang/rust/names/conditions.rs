//! The tokens that other files make a definition or a use: imports, names in patterns, and arguments of macros.

use crate::graph::{Definition, Reference, references_at};
use crate::lang::rust::Rust;
use crate::lang::rust::lookup::expansion;
use crate::lang::rust::syntax::notes::{Declared, Usage, Visibility, generated, path_start};
use crate::lang::rust::tokens::is_capitalised;
use crate::traits::{Bindings, Conditions, Standing};

impl Conditions for Rust {
    fn standing(&self, bindings: &mut dyn Bindings, definition: &Definition) -> Standing {
        if definition.kind() != "gateway" {
            return if stands(bindings, definition) { Standing::Definition } else { Standing::Absent };
        }
        let name = definition
            .info()
            .parse()
            .ok()
            .and_then(|offset| references_at(definition, offset).find(|it| !it.is_secondary()));
        let mut behind = name.map(|name| bindings.resolve(&name).definitions).unwrap_or_default();
        behind.retain(|it| !it.is_alias());
        Standing::Gateway(behind)
    }

    fn is_conditional(&self, reference: &Reference) -> bool {
        matches!(Usage::of(reference), Usage::Word(_) | Usage::Attribute | Usage::Import(_, Some(_)) | Usage::Pattern)
    }

    fn binds(&self, bindings: &mut dyn Bindings, reference: &Reference, bound: &[Definition]) -> bool {
        let finals = |bindings: &mut dyn Bindings| match bound.iter().any(Definition::is_alias) {
            true => bindings.probe(reference, &[]),
            false => bound.to_vec(),
        };
        match Usage::of(reference) {
            Usage::Word(call) if expansion::is_stray(bindings, reference, call) => false,
            Usage::Word(call) => expansion::matches(bindings, reference.file(), call).is_none_or(|matches| {
                expansion::captures(&matches, reference).any(|capture| {
                    let uses = capture.uses;
                    let declares = uses.declares_type || uses.declares_value || uses.declares_member;
                    let is_variable = uses.is_pattern && !is_capitalised(reference.name());
                    !is_variable
                        && (capture.argument != reference.span()
                            || !declares && (uses.is_code || uses.is_unclear || !uses.selects))
                })
            }),
            // An import takes only what it can see, as where a private module is named after the function in it.
            Usage::Import(..) => {
                is_offered(bindings, reference)
                    || !references_at(reference, reference.span().start).any(|it| is_offered(bindings, &it))
            }
            // The helper of a derive may be named like any macro.
            Usage::Attribute => finals(bindings).iter().any(|it| !Declared::of(it).has_rules),
            _ => finals(bindings).iter().any(|it| match it.kind() {
                "constant" | "static" | "enum_member" | "struct" => true,
                kind => matches!(kind, "import" | "item") && is_capitalised(reference.name()),
            }),
        }
    }
}

fn stands(bindings: &mut dyn Bindings, definition: &Definition) -> bool {
    if let Some((space, call)) = generated(definition) {
        let matches = expansion::matches(bindings, definition.file(), call).unwrap_or_default();
        return expansion::captures(&matches, definition).any(|capture| match space {
            "=" => capture.uses.is_left_bound,
            _ if definition.kind() == "variable" => capture.uses.is_pattern,
            _ if capture.argument != definition.span() => false,
            ":" => capture.uses.declares_type,
            "." => capture.uses.declares_member,
            _ => capture.uses.declares_value,
        });
    }
    let mut is_bound = |reference: Reference| !bindings.bind_by_graph(&reference).is_empty();
    match definition.aliased().next() {
        // An import that leads nowhere at all still hides other names.
        Some(own) => is_bound(own.clone()) || !references_at(&own, own.span().start).filter(is_import).any(is_bound),
        None => !references_at(definition, definition.span().start).filter(is_constant_pattern).any(is_bound),
    }
}

fn is_import(reference: &Reference) -> bool {
    matches!(Usage::of(reference), Usage::Import(..))
}

/// Whether the module that `import` takes a name from offers it to others.
fn is_offered(bindings: &mut dyn Bindings, import: &Reference) -> bool {
    let Usage::Import(space, Some(offset)) = Usage::of(import) else { return false };
    let symbol = format!("{}{}", space.prefix(), import.name());
    let module = references_at(import, offset).find(|it| !it.is_secondary());
    let offered = module.map(|it| bindings.bind_from(&it, &["<pub>", &symbol])).unwrap_or_default();
    offered.iter().any(|it| Declared::of(it).visibility == Visibility::Public)
        || !offered.is_empty() && {
            let first = import.aliases().find_map(|it| path_start(&it)).and_then(|at| references_at(import, at).next());
            // Only a crate is a whole file.
            first.is_none_or(|it| bindings.bind_by_graph(&it).iter().all(|it| !it.span().is_empty()))
        }
}

fn is_constant_pattern(reference: &Reference) -> bool {
    Usage::of(reference) == Usage::Pattern
}
