//! An excerpt leaves out the bodies of the functions that lack its names.

use super::Python;
use super::lexer::logical_lines;
use super::syntax::scopes::Scopes;
use crate::graph::{Cut, Node, Tree};
use crate::source::{Span, word_offsets};
use crate::traits::Excerpts;

impl Excerpts for Python {
    fn cut(&self, _path: &str, text: &str, is_needed: &dyn Fn(&str) -> bool) -> Cut {
        let (mut cut, Some(lines)) = (Cut::default(), logical_lines(text)) else { return Cut::default() };
        let mut rest = &lines[..];
        while let Some((head, after)) = rest.split_first() {
            let code = &text[head.code.range()];
            let opens_function = (code.starts_with("def ") || code.starts_with("async def ")) && code.ends_with(':');
            // Most attributes get their types here.
            let is_wanted = code.starts_with("def __init__(");
            let body = after.iter().take_while(|it| opens_function && it.indent > head.indent).count();
            if let Some((first, last)) = after.first().zip(after[..body].last()) {
                let span = Span { start: first.code.start, end: last.code.end };
                let code = &text[span.range()];
                let reaches_out = ["global", "__all__"].iter().any(|word| word_offsets(code, word).next().is_some());
                cut.omitted.extend((!is_wanted && !reaches_out && !is_needed(code)).then_some(span));
            }
            rest = &after[body..];
        }
        cut
    }

    fn filler(&self) -> char {
        '0'
    }

    fn filler_nodes<'a>(&self, leaf: Node<'a>) -> Option<Vec<Node<'a>>> {
        let statement = leaf.parent().filter(|it| it.kind() == "expression_statement")?;
        (statement.ancestors().nth(1)?.kind() == "function_definition").then(|| vec![leaf, statement])
    }

    fn learn(&self, tree: &Tree) {
        Scopes::of(tree.root());
    }
}
