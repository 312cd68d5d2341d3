//! A shorthand `{ a }` is a key and a variable. It is spelled out when only one of them is
//! renamed, and comes back when they are the same again.

use rustc_hash::FxHashSet;

use super::is_member;
use crate::graph::{Identity, Node, Token};
use crate::source::{Source, Span};
use crate::traits::{Edit, Inspect, Renaming};

pub(super) fn all(project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Edit> {
    let (mut keys, mut variables): (FxHashSet<Identity>, FxHashSet<Identity>) = Default::default();
    for reference in &renaming.references {
        // CommonJS imports and exports in shorthand, and those pass the new name on.
        let is_passed_on = reference.aliases().any(|alias| alias.is_alias());
        keys.extend((is_passed_on || reference.is_secondary()).then(|| reference.identity()));
        variables.extend((is_passed_on || !reference.is_secondary()).then(|| reference.identity()));
    }
    for definition in &renaming.definitions {
        if is_member(definition) { &mut keys } else { &mut variables }.insert(definition.identity());
    }
    let Renaming { old, new, .. } = renaming;
    let edit = |token: &Token| {
        let (file, span) = token.identity();
        let source = project.source(file);
        let tree = source.filter(|source| may_be_in_object(source, span)).and_then(|_| project.tree(file));
        let Some(node) = tree.as_ref().map(|tree| tree.node_at(span.start)) else { return (file, span, new.clone()) };
        match (keys.contains(&(file, span)), variables.contains(&(file, span))) {
            (true, false) if node.kind().starts_with("shorthand_") => (file, span, format!("{new}: {old}")),
            (false, true) if node.kind().starts_with("shorthand_") => (file, span, format!("{old}: {new}")),
            _ => (file, collapsed(node, new).unwrap_or(span), new.clone()),
        }
    };
    renaming.tokens.iter().map(edit).collect()
}

/// Saves parsing a file for tokens that are plainly something else.
fn may_be_in_object(source: &Source, token: Span) -> bool {
    !source.text()[token.end as usize..].trim_start().starts_with(['(', '.', '<', ')', ';'])
}

/// The span of `key: value` if `token` is one of them and the other is `new` already.
fn collapsed(token: Node<'_>, new: &str) -> Option<Span> {
    let pair = token.ancestors().take(2).find(|above| matches!(above.kind(), "pair" | "pair_pattern"))?;
    let (key, value) = (pair.field("key")?, pair.field("value")?);
    let value = if value.kind() == "assignment_pattern" { value.field("left")? } else { value };
    let other = if token == key { value } else { Some(key).filter(|_| token == value)? };
    let is_plain = key.kind() == "property_identifier" && value.kind() == "identifier";
    let between = token.tree().source().slice(Span { start: key.span().end, end: value.span().start });
    (is_plain && between == ": " && other.text() == new)
        .then_some(Span { start: key.span().start, end: value.span().end })
}
