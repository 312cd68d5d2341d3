//! Expands the macros of one form. This works on tokens, as the compiler does,
//! so a macro may stand for clauses, several arguments or half an operator chain.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::outline::Form;
use super::pass::{Macros, Pass, UnknownMacro};
use super::view::View;
use crate::Warning;
use crate::source::{Source, Span};

/// How many combinations of conditional definitions are tried for one form.
const MAX_VARIANTS: usize = 64;

/// Expands the forms of one file.
pub(crate) struct Expander<'a> {
    pub macros: Macros<'a>,
    pub unknown: Vec<UnknownMacro>,
    pub warnings: Vec<Warning>,
}

impl<'a> Expander<'a> {
    pub fn new(path: &'a str, source: &'a Arc<Source>) -> Expander<'a> {
        let (table, stuck) = Default::default();
        Expander { macros: Macros { path, source, table, stuck }, unknown: Vec::new(), warnings: Vec::new() }
    }

    /// Gives `visit` the form under each combination of the conditional definitions that it uses.
    pub fn expand(&mut self, form: (Span, &Form), module: Option<&str>, visit: &mut dyn FnMut(View)) {
        let (source, span) = (self.macros.source, form.0);
        if !source.slice(span).contains('?') {
            return visit(View::plain(source, span));
        }
        let (mut choices, mut seen, mut variants) = (Vec::new(), FxHashSet::default(), 0);
        while variants < MAX_VARIANTS {
            let mut pass = Pass::new(&self.macros, form, module, &mut choices);
            if let Err((name, offset, limit)) = pass.run() {
                self.warn(offset, format!("?{name} {limit}, so it was not expanded"));
                choices.clear();
                if self.macros.stuck.insert(name) { continue } else { return visit(View::plain(source, span)) }
            }
            let Pass { text, placed, calls, unknown, .. } = pass;
            self.unknown.extend(unknown);
            if calls.is_empty() {
                visit(View::plain(source, span));
            } else if seen.insert(xxhash_rust::xxh3::xxh3_128(text.as_bytes())) && !placed.is_empty() {
                visit(View {
                    span: (0..text.len()).into(),
                    source: Arc::new(Source::new(text)),
                    tokens: placed,
                    calls,
                });
            }
            while choices.pop_if(|(taken, count)| *taken + 1 == *count).is_some() {}
            let Some((taken, _)) = choices.last_mut() else { return };
            (*taken, variants) = (*taken + 1, variants + 1);
        }
        self.warn(span.start, format!("only {MAX_VARIANTS} combinations of this form's conditional macros were tried"));
    }

    fn warn(&mut self, offset: u32, message: String) {
        self.warnings
            .push(Warning::gap(self.macros.path, message).on_line(Some(self.macros.source.position(offset).line)));
    }
}
