//! Uses in files that xstitch does not resolve. They are found by their text, so all are undecided.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Resolver;
use crate::graph::Definition;
use crate::source::{Source, Span};

pub(crate) struct ForeignUse {
    pub path: Arc<str>,
    pub source: Arc<Source>,
    pub span: Span,
    /// Which of the definitions asked about it may mean.
    pub index: usize,
}

impl ForeignUse {
    pub fn line(&self) -> u32 {
        self.source.position(self.span.start).line
    }
}

impl Resolver {
    /// Sorted by file and position, for definitions of one language. A place is given once for each that it may mean.
    pub fn foreign_uses(&mut self, definitions: &[Definition]) -> Vec<ForeignUse> {
        let Some(language) = definitions.first().map(|first| self.workspace.language_id(first.file())) else {
            return Vec::new();
        };
        let hooks = self.workspace.language(language).clone();
        let mut by_clue: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (index, definition) in definitions.iter().enumerate() {
            hooks
                .foreign_clue(self, definition)
                .into_iter()
                .for_each(|clue| by_clue.entry(clue).or_default().push(index));
        }
        if by_clue.is_empty() {
            return Vec::new();
        }
        let mut uses = Vec::new();
        for (text, spans) in self.workspace.foreign_texts(language, &by_clue.keys().map(String::as_str).collect()) {
            for span in spans {
                for &index in by_clue.get(text.source.slice(span)).into_iter().flatten() {
                    if hooks.is_foreign_use(self, &text, span, &definitions[index]) {
                        uses.push(ForeignUse { path: text.path.clone(), source: text.source.clone(), span, index });
                    }
                }
            }
        }
        uses
    }
}
