//! An excerpt leaves out the bodies of the functions that lack its names.

use super::TypeScript;
use super::syntax::nodes::{is_declaration_file, is_function};
use super::syntax::scopes::Scopes;
use crate::graph::{Cut, Node, Tree};
use crate::source::{is_word_char, word_offsets};
use crate::toolkit::bodies;
use crate::toolkit::words::is_among;
use crate::traits::Excerpts;

impl Excerpts for TypeScript {
    /// In JavaScript any body can declare members, and a component's script is parsed with its markup.
    fn cut(&self, path: &str, text: &str, is_needed: &dyn Fn(&str) -> bool) -> Cut {
        if !(path.ends_with("ts") || path.ends_with(".tsx")) || is_declaration_file(path) {
            return Cut::default();
        }
        let is_needed = |code: &str| is_needed(code) || word_offsets(code, "exports").next().is_some();
        Cut { omitted: bodies::needless(text, is_function_head, &is_needed), withheld: Vec::new() }
    }

    fn filler(&self) -> char {
        '0'
    }

    fn filler_nodes<'a>(&self, leaf: Node<'a>) -> Option<Vec<Node<'a>>> {
        let statement = leaf.parent().filter(|it| it.kind() == "expression_statement")?;
        is_function(statement.ancestors().nth(1)?).then(|| vec![leaf, statement])
    }

    fn learn(&self, tree: &Tree) {
        Scopes::of(tree);
    }
}

/// Whether the brace after `before` seems to open a function's body.
fn is_function_head(before: &str) -> bool {
    let line = before.rsplit('\n').next().unwrap_or_default().trim();
    let first = line.trim_start_matches(['}', ' ']).split(|c: char| !c.is_ascii() || !is_word_char(c as u8)).next();
    let is_statement = |word| is_among(word, "if else for while switch catch with class interface type declare");
    let is_type = line.contains("type ") || line.contains("class ") || line.contains("interface ");
    if line.starts_with(['*', '/']) || is_type {
        return false;
    }
    if let Some(head) = line.strip_suffix("=>") {
        // After `name:` it may as well be a function type whose result is an object.
        let owner = head.split('(').next().unwrap_or_default();
        return !owner.contains(':') || owner.contains('=');
    }
    let has_result = line.contains("): ") && line.ends_with(|c: char| c.is_alphanumeric() || ">]\"".contains(c));
    let closes_condition = line == ")" && opens_statement(before);
    (line.ends_with(')') || has_result && !line.ends_with(" is") && !line.ends_with("extends"))
        && !first.is_some_and(is_statement)
        && !line.starts_with("case ")
        && !closes_condition
}

/// Whether the bracket that stands alone on the last line of `before` was opened by an `if` or its like.
fn opens_statement(before: &str) -> bool {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let mut lines = before.rsplit('\n');
    let own = lines.next().map_or(0, indent);
    let opening = lines.take(200).find(|line| !line.trim().is_empty() && indent(line) <= own).unwrap_or("if (");
    ["if (", "for (", "while (", "switch (", "await ("].iter().any(|word| opening.trim_end().ends_with(word))
}
