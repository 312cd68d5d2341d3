//! A shorthand `{ a }` is a key and a variable. It is spelled out when only one of them is
//! renamed, and comes back when they are the same again.

use rustc_hash::FxHashSet;

use super::is_member;
use crate::graph::{Identity, Node, Token};
use crate::lang::typescript::syntax::components::{self, Dialect};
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
        let dialect = Dialect::of(&project.path(file));
        let tree = source
            .filter(|source| dialect.is_some() || may_be_in_object(source, span))
            .and_then(|_| project.tree(file));
        let Some(node) = tree.as_ref().map(|tree| tree.node_at(span.start)) else { return (file, span, new.clone()) };
        let is_kebab = node.kind().ends_with("identifier") && node.text().contains('-');
        let written = if is_kebab && (!components::is_tag(node) || components::kebab_case(new).contains('-')) {
            components::kebab_case(new)
        } else {
            new.clone()
        };
        match (keys.contains(&(file, span)), variables.contains(&(file, span))) {
            (is_key, is_variable) if is_key != is_variable && components::is_shorthand(node) => {
                let (key, variable) = if is_key { (written.as_str(), old) } else { (node.text(), new) };
                let (span, text) = spelled_out(node, dialect, key, variable);
                (file, span, text)
            }
            _ if is_kebab => (file, span, written),
            (true, false) if node.kind().starts_with("shorthand_") => (file, span, format!("{new}: {old}")),
            (false, true) if node.kind().starts_with("shorthand_") => (file, span, format!("{old}: {new}")),
            _ => (file, collapsed(node, new).unwrap_or(span), new.clone()),
        }
    };
    renaming.tokens.iter().map(edit).collect()
}

/// An attribute of markup that was `:a`, `bind:a` or `{a}`, with its key and its variable apart.
fn spelled_out(name: Node<'_>, dialect: Option<Dialect>, key: &str, variable: &str) -> (Span, String) {
    let (text, span) = (name.tree().source().text(), name.span().range());
    let (before, after) = (text[..span.start].trim_end(), text[span.end..].trim_start());
    // Modifiers stay with the key.
    let modifiers =
        &text[span.end..span.end + text[span.end..].find(|c: char| c.is_whitespace() || "/>".contains(c)).unwrap_or(0)];
    match dialect {
        Some(Dialect::Vue) => {
            (Span::from(span.start..span.end + modifiers.len()), format!("{key}{modifiers}=\"{variable}\""))
        }
        _ if before.ends_with('{') && after.starts_with('}') => {
            (Span::from(before.len() - 1..text.len() - after.len() + 1), format!("{key}={{{variable}}}"))
        }
        _ => (Span::from(span.start..span.end + modifiers.len()), format!("{key}{modifiers}={{{variable}}}")),
    }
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
