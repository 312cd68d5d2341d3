//! The new text of each token.

use super::needs_escape;
use crate::graph::{Token, references_at};
use crate::lang::rust::syntax::macros::is_in_unknown_argument;
use crate::lang::rust::syntax::notes::Usage;
use crate::source::{Source, Span, word_offsets};
use crate::traits::{Edit, Inspect, Renaming};

pub(super) fn all(project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Edit> {
    let raw = if needs_escape(&renaming.new) { format!("r#{}", renaming.new) } else { renaming.new.clone() };
    let mut edits = Vec::new();
    for token in &renaming.tokens {
        let Some(source) = project.source(token.file()) else { continue };
        let (file, span, written) = (token.file(), token.span(), source.slice(token.span()));
        let usages: Vec<(Usage, bool)> =
            references_at(token, span.start).map(|it| (Usage::of(&it), it.is_secondary())).collect();
        if let Some(sigil) = written.chars().next().filter(|c| matches!(c, '\'' | '$')) {
            edits.push((file, span, format!("{sigil}{}", renaming.new)));
        } else if usages.contains(&(Usage::Key, true)) {
            edits.push(shorthand(&source, token, renaming, &raw));
        } else if let Some(edit) = shortened(project, token, &raw) {
            edits.push(edit);
        } else if raw != renaming.new && is_in_string(project, token) {
            edits.push((file, span, renaming.new.clone()));
        } else {
            edits.push((file, span, raw.clone()));
        }
        if usages.contains(&(Usage::Link, false)) {
            edits.extend(link_text(&source, span, &renaming.old).map(|text| (file, text, renaming.new.clone())));
        }
    }
    edits.sort();
    edits.dedup_by(|a, b| (a.0, a.1) == (b.0, b.1));
    edits
}

/// `S { a }` names a field and a variable, of which one keeps its name.
fn shorthand(source: &Source, token: &Token, renaming: &Renaming, new: &str) -> Edit {
    let mut start = token.span().start as usize;
    for modifier in ["mut", "ref"] {
        let before = source.text()[..start].trim_end().strip_suffix(modifier);
        start = before.filter(|it| !it.ends_with(|c: char| c.is_alphanumeric() || c == '_')).map_or(start, str::len);
    }
    let (modifiers, old) = (&source.text()[start..token.span().start as usize], source.slice(token.span()));
    let is_field = renaming.references.iter().any(|it| it.identity() == token.identity() && it.is_secondary());
    let text = if is_field { format!("{new}: {modifiers}{old}") } else { format!("{old}: {modifiers}{new}") };
    (token.file(), Span { start: start as u32, end: token.span().end }, text)
}

/// `S { a: b }` becomes `S { a }` when one half gets the name of the other.
fn shortened(project: &mut dyn Inspect, token: &Token, new: &str) -> Option<Edit> {
    let (source, span) = (project.source(token.file())?, token.span());
    let before = source.text()[..span.start as usize].rsplit(['{', ',', '\n']).next()?;
    let rest = source.text()[span.end as usize..].split(['}', ',', ';']).next()?;
    (before.trim_start().starts_with(new) || rest.trim_end().ends_with(new)).then_some(())?;
    let tree = project.tree(token.file())?;
    let own = tree.node_at(span.start);
    let pair = own.ancestors().take(3).find(|it| matches!(it.kind(), "field_initializer" | "field_pattern"))?;
    let (key, value) = pair.text().split_once(':')?;
    let name = value.split_whitespace().next_back()?;
    let modifiers = value.trim_start().strip_suffix(name)?;
    let other = if span.start == pair.span().start { name } else { key.trim_end() };
    let is_plain = modifiers.split_whitespace().all(|it| matches!(it, "ref" | "mut"))
        && (span.start == pair.span().start || span.end == pair.span().end && name == own.text())
        // What a macro takes for a field may need both halves.
        && !is_in_unknown_argument(pair);
    (is_plain && other == new).then(|| (token.file(), pair.span(), format!("{modifiers}{new}")))
}

/// A format string takes a name without its `r#`.
fn is_in_string(project: &mut dyn Inspect, token: &Token) -> bool {
    let tree = project.tree(token.file());
    tree.is_some_and(|tree| {
        tree.node_at(token.span().start)
            .parent()
            .is_some_and(|it| it.kind() == "string_literal" && it.text().contains('{'))
    })
}

/// Where ``[`old`](a::old)`` shows as code the name that it links to.
fn link_text(source: &Source, target: Span, old: &str) -> Option<Span> {
    let before = &source.text()[..target.start as usize];
    let text = before.trim_end_matches(|c: char| c.is_alphanumeric() || "_:@".contains(c)).strip_suffix("`](")?;
    let start = text.rfind(['[', '\n']).filter(|&at| text[at..].starts_with("[`"))?;
    word_offsets(&text[start..], old).last().map(|at| Span::from(start + at..start + at + old.len()))
}
