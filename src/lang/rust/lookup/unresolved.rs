//! Why a path leads nowhere.

use crate::graph::{Definition, Reference, references_at};
use crate::lang::rust::syntax::notes::Usage;
use crate::lang::rust::syntax::paths::qualifying_name;
use crate::traits::Bindings;

const MAX_STEPS: usize = 32;

/// Whether the path that ends in `reference` breaks off inside another's crate, so that it means nothing of the project's.
pub(crate) fn is_foreign(bindings: &mut dyn Bindings, reference: &Reference) -> bool {
    let mut reference = reference.clone();
    for _ in 0..MAX_STEPS {
        let meanings = references_at(&reference, reference.span().start).filter(|it| !it.is_secondary());
        let bound: Vec<Definition> = meanings.flat_map(|it| bindings.bind_by_graph(&it)).collect();
        let next = match bound.iter().find(|it| !it.is_alias()).or(bound.first()) {
            Some(import) if import.is_alias() && bindings.in_project(import.file()) => import.aliased().next(),
            Some(definition) => return !bindings.in_project(definition.file()),
            None if !bindings.in_project(reference.file()) => return true,
            None => qualifier(bindings, &reference),
        };
        match next {
            Some(next) => reference = next,
            None => return false,
        }
    }
    false
}

fn qualifier(bindings: &mut dyn Bindings, reference: &Reference) -> Option<Reference> {
    if matches!(Usage::of(reference), Usage::Lexical(_) | Usage::Word(_)) {
        return None;
    }
    let tree = bindings.tree(reference.file())?;
    let token = qualifying_name(tree.node_at(reference.span().start))?;
    references_at(reference, token.span().start).next()
}
