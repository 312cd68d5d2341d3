//! Uses of Erlang names in other files: schemas, templates, scripts, Elixir.

use super::symbols;
use crate::graph::Definition;
use crate::lang::erlang::Erlang;
use crate::source::{Span, word_offsets};
use crate::toolkit::paths::split_path;
use crate::traits::{Bindings, Foreign, ForeignUses};

/// In a term or a command line, a function's module stands at most this many bytes from it.
const NEAR: usize = 120;

impl ForeignUses for Erlang {
    fn foreign_clue(&self, bindings: &mut dyn Bindings, definition: &Definition) -> Option<String> {
        let is_visible = match definition.kind() {
            "module" | "type" | "callback" => true,
            "function" => symbols::is_exported(bindings, definition),
            "header" | "record" | "field" | "macro" => bindings.path(definition.file()).ends_with(".hrl"),
            _ => false,
        };
        is_visible.then(|| definition.name().into())
    }

    /// A name counts where the file also names what it belongs to: its module, or its header.
    fn is_foreign_use(&self, bindings: &mut dyn Bindings, text: &Foreign, span: Span, definition: &Definition) -> bool {
        let ((before, after), path) = (text.around(span), bindings.path(definition.file()));
        let holds = |text: &str, word: &str| word_offsets(text, word).next().is_some();
        let is_in_path = before.ends_with(['/', '-', '\\']) || after.starts_with('-');
        match definition.kind() {
            "header" => true,
            "module" => {
                let has_ending = after.strip_prefix('.').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
                let is_file = after.starts_with(".erl") || after.starts_with(".beam");
                is_file || !is_in_path && !after.starts_with('/') && (!has_ending || before.ends_with(':'))
            }
            "record" | "field" | "macro" => {
                let is_marked = definition.kind() == "field" || before.ends_with(['#', '?', ':']);
                is_marked && text.source.text().contains(split_path(&path).1)
            }
            _ if is_in_path => false,
            kind => {
                let Some(module) = symbols::module_name(&path, definition) else { return false };
                let is_call = after.starts_with('(')
                    || after.strip_prefix('/').is_some_and(|rest| rest.starts_with(char::is_numeric));
                match qualifier(before) {
                    Some(written) => written == module,
                    // The member of some value, in another language.
                    None if before
                        .strip_suffix('.')
                        .is_some_and(|head| !last_word(head).starts_with(char::is_uppercase)) =>
                    {
                        false
                    }
                    None if is_call || kind == "callback" => is_call && holds(text.source.text(), &module),
                    None => {
                        let (from, to) = (
                            before.floor_char_boundary(before.len().saturating_sub(NEAR)),
                            after.floor_char_boundary(NEAR),
                        );
                        kind == "function" && (holds(&before[from..], &module) || holds(&after[..to], &module))
                    }
                }
            }
        }
    }
}

/// The atom in `m:f`, or in Elixir's `:m.f`, if `before` ends where `f` starts.
fn qualifier(before: &str) -> Option<&str> {
    let head = before.strip_suffix([':', '.'])?.trim_end_matches('\'');
    let rest = &head[..head.len() - last_word(head).len()];
    let is_atom = before.ends_with(':') && !rest.ends_with('?') || rest.ends_with(':');
    Some(&head[rest.len()..]).filter(|name| is_atom && name.starts_with(char::is_lowercase))
}

fn last_word(text: &str) -> &str {
    &text[text.trim_end_matches(crate::lang::erlang::parse::atoms::is_name_char).len()..]
}
