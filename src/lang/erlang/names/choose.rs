//! Choosing where the graph gives several definitions, or none.

use crate::graph::{Definition, Reach, Reference, Role, references_at};
use crate::lang::erlang::Erlang;
use crate::lang::erlang::parse::builtins::{is_auto_imported, is_built_in_type};
use crate::lang::erlang::rule_functions::Namespace;
use crate::lang::erlang::rule_functions::guesses::UNKNOWN_MODULE;
use crate::lang::erlang::rule_functions::mentions::mention;
use crate::traits::{Bindings, Choices, Resolution};

/// The `info` of a field whose native record is not named, as in `X#_.field`.
const UNKNOWN_RECORD: &str = "#_";

impl Choices for Erlang {
    fn choose(
        &self,
        bindings: &mut dyn Bindings,
        reference: &Reference,
        mut definitions: Vec<Definition>,
    ) -> Resolution {
        let has = |kind| definitions.iter().any(|it| it.kind() == kind);
        if definitions.len() > 1 && has("function") && has("type") && reference.role() == Role::Direct {
            let kind = if is_in_type(bindings, reference) { "type" } else { "function" };
            definitions.retain(|it| it.kind() == kind);
        }
        // A mock or a macro that gives no arity means the function if there is only one.
        let is_open = reference.role() == Role::Direct && !reference.is_provisional();
        let differ =
            |pair: &[Definition]| pair.iter().all(|it| it.kind() == "function") && pair[0].info() != pair[1].info();
        Resolution { is_ambiguous: is_open && definitions.windows(2).any(differ), definitions }
    }

    /// What a call in unfinished code is meant for: a function that is not exported yet, or one of another arity.
    fn nearest(&self, bindings: &mut dyn Bindings, reference: &Reference) -> Option<Vec<Definition>> {
        let (tree, name) = (bindings.tree(reference.file())?, reference.name());
        let token = tree.node_at(reference.span().start);
        let (kind, arity, module) = match mention(token).filter(|_| token.kind() == "atom") {
            Some(found) if found.role == "fuzzy" => return None,
            Some(found) => match (found.namespace, found.qualifier) {
                (Namespace::Function, None) if is_auto_imported(name, found.arity?) => return None,
                (Namespace::Type, None) if is_built_in_type(name) => return None,
                (namespace, module) => (namespace.kind(), found.arity, module.map(|index| tree.node(index))),
            },
            None if token.parent()?.kind() == "macro_call_expr" && token.field_name() == "name" => {
                ("macro", None, None)
            }
            None => return None,
        };
        let homes = match module.filter(|module| module.text() != "?MODULE") {
            Some(module) => {
                let names = references_at(reference, module.field("name").unwrap_or(module).span().start);
                let meanings = names.flat_map(|it| bindings.resolve(&it).definitions);
                meanings.filter(|it| it.kind() == "module").map(|it| it.file()).collect()
            }
            None => vec![reference.file()],
        };
        let mut found = Vec::new();
        for file in bindings.with_imports(homes) {
            let graph = bindings.graph(file)?;
            found.extend(Definition::named(file, &graph, name).filter(|it| it.kind() == kind && bindings.stands(it)));
        }
        let fits = |it: &Definition| it.info().parse().ok() == arity;
        if found.iter().any(fits) {
            found.retain(fits);
        }
        Some(found)
    }

    /// A call on an unknown module may mean any exported function or callback of that name and arity.
    fn could_mean(
        &self,
        bindings: &mut dyn Bindings,
        reference: &Reference,
        resolved: &[Definition],
        definition: &Definition,
    ) -> bool {
        let Some(call) = reference.info().strip_prefix(UNKNOWN_MODULE).filter(|_| resolved.is_empty()) else {
            return resolved.is_empty()
                && reference.info() == UNKNOWN_RECORD
                && definition.kind() == "field"
                && definition.reach() == Reach::Project;
        };
        let (arity, macro_offset) = call.split_once('@').map_or((call, None), |(arity, at)| (arity, at.parse().ok()));
        // A macro that stands for an atom names a known module, whether or not that is installed.
        let is_plain_macro = |bindings: &mut dyn Bindings, offset| {
            let uses = references_at(reference, offset).filter(|it| !it.is_secondary());
            let macros: Vec<_> = uses.flat_map(|it| bindings.resolve(&it).definitions).collect();
            !macros.is_empty() && macros.iter().all(|one| one.aliased().next().is_some())
        };
        (arity == "*" || arity == definition.info())
            && (definition.kind() == "callback" || super::symbols::is_exported(bindings, definition))
            && !macro_offset.is_some_and(|offset| is_plain_macro(bindings, offset))
    }
}

/// Whether what looks like a call, in a macro's body or arguments, ends up in a type.
fn is_in_type(bindings: &mut dyn Bindings, call: &Reference) -> bool {
    call.holders().any(|holder| match holder.kind() {
        "type" => bindings.stands(&holder),
        "macro" => !bindings
            .probe_root(call.file(), &["<importer>", &format!("site:{}", holder.name()), "<in-type>"])
            .is_empty(),
        _ => false,
    })
}
