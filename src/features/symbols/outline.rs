//! A file's definitions, nested as they are in the source.

use std::cmp::Reverse;
use std::path::Path;

use crate::graph::Definition;
use crate::source::Span;
use crate::{Answer, Engine, Result};

pub(crate) struct Entry {
    pub title: String,
    pub kind: String,
    /// The name.
    pub span: Span,
    /// The whole definition, which always holds the name.
    pub extent: Span,
    /// The index of the entry that this one lies in.
    pub parent: Option<usize>,
    pub depth: usize,
}

impl Engine {
    /// Each entry comes before those that lie in it.
    pub(crate) fn outline(&mut self, path: &Path) -> Result<Answer<Vec<Entry>>> {
        self.request(|resolver, _| {
            let file = resolver.workspace.find(path)?;
            let Some(graph) = resolver.workspace.graph(file) else { return Ok(Vec::new()) };
            let language = resolver.workspace.language_of(file).clone();

            let entry = |definition: Definition| Entry {
                title: Some(language.title(&definition))
                    .filter(|title| !title.trim().is_empty())
                    .unwrap_or("\"\"".into()),
                kind: definition.kind().into(),
                span: definition.span(),
                extent: whole(&definition),
                parent: None,
                depth: 0,
            };
            let mut entries: Vec<Entry> = resolver.listed(file, &graph).into_iter().map(entry).collect();
            entries.sort_by_key(|entry| (entry.extent.start, Reverse(entry.extent.end)));
            nest(&mut entries);
            Ok(entries)
        })
    }
}

/// The definition's extent, widened to hold its name.
fn whole(definition: &Definition) -> Span {
    match (definition.span(), definition.extent()) {
        (name, extent) if extent.is_empty() => name,
        (name, extent) => Span { start: name.start.min(extent.start), end: name.end.max(extent.end) },
    }
}

fn nest(entries: &mut [Entry]) {
    let mut open: Vec<usize> = Vec::new();
    for index in 0..entries.len() {
        let inner = entries[index].extent;
        // Names that share one declaration are siblings.
        while open.pop_if(|outer| entries[*outer].extent.end < inner.end || entries[*outer].extent == inner).is_some() {
        }
        (entries[index].parent, entries[index].depth) = (open.last().copied(), open.len());
        open.push(index);
    }
}
