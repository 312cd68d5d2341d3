//! Uses of Solidity names in other files: tests and scripts that go through the ABI, and specifications.

use crate::graph::{Definition, Reach};
use crate::lang::solidity::Solidity;
use crate::lang::solidity::rule_functions::declarations::visibility;
use crate::source::{Span, word_offsets};
use crate::toolkit::words::is_among;
use crate::traits::{Bindings, Foreign, ForeignUses};

impl ForeignUses for Solidity {
    fn foreign_clue(&self, _bindings: &mut dyn Bindings, definition: &Definition) -> Option<String> {
        let is_named =
            is_among(definition.kind(), "contract interface library function state_variable constant event error");
        (is_named && definition.reach() != Reach::Local).then(|| definition.name().into())
    }

    fn is_foreign_use(&self, bindings: &mut dyn Bindings, text: &Foreign, span: Span, definition: &Definition) -> bool {
        let ((before, after), whole) = (text.around(span), text.source.text());
        // The compiler's own output is made anew by the next build.
        if text.path.ends_with(".json") && whole.contains("ytecode\"") {
            return false;
        }
        let is_quoted = before.ends_with(['"', '\'', '`']) && after.starts_with(['"', '\'', '`', '(']);
        if is_among(definition.kind(), "contract interface library") {
            return !after.starts_with(".sol") && !before.ends_with(['/', '-']);
        }
        let is_published = is_among(definition.kind(), "event error") || {
            let tree = bindings.tree(definition.file());
            let declaration = tree.as_ref().and_then(|tree| tree.node_at(definition.span().start).parent());
            declaration.is_some_and(|node| matches!(visibility(node), "public" | "external"))
        };
        if is_published {
            return is_quoted
                || after.starts_with('(')
                || before.ends_with('.') && after.starts_with(['.', ')', ',', ';', '[']);
        }
        // A prover sees what the ABI does not, and reaches it through the contract or says that it is internal.
        let owner = definition.label().rsplit('.').nth(1).unwrap_or_default();
        let line = after.lines().next().unwrap_or_default();
        [owner, "currentContract", "_"]
            .iter()
            .any(|it| !it.is_empty() && before.strip_suffix('.').is_some_and(|rest| rest.ends_with(it)))
            || after.starts_with('(') && word_offsets(line, "internal").next().is_some()
    }
}
