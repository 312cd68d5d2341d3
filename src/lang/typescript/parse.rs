//! Parsing syntax that is newer than the grammar.

use std::sync::{Arc, LazyLock};

use regex::Regex;

use crate::graph::{Grammar, Tree, TreeBuilder};
use crate::source::{Source, Span};

/// In each of these the first group means nothing to name resolution, and the grammar cannot read it.
static UNREADABLE: LazyLock<Vec<Regex>> = LazyLock::new(|| {
    let patterns = [
        // Variance annotations
        r"[<,](?:\s|/\*[^/]*\*/|//.*\n)*((?:in\s+out|in|out)\s)\s*[\w$]+\s*(?:[,>=]|extends\b)",
        r"\bexport\s+(type)\s*\*",
        r"\bimport\s+(defer)\s*\*",
        r#"\bexport\b[^;"']*\bfrom\s*["'][^"'\n]*["']\s*((?:with|assert)\s*\{[^}]*\})"#,
    ];
    patterns.iter().filter_map(|pattern| Regex::new(pattern).ok()).collect()
});

/// If the source does not parse, tries again with such syntax blanked, which keeps every offset.
pub(super) fn parse(grammar: &Arc<Grammar>, source: &Arc<Source>) -> Tree {
    let mut builder = TreeBuilder::new(grammar, source);
    if let Some(mut parsed) = grammar.parse(source.text()) {
        if parsed.root_node().has_error() {
            parsed = blanked(source.text()).and_then(|text| grammar.parse(&text)).unwrap_or(parsed);
        }
        builder.append(&parsed, Span::from(0..source.text().len()));
    }
    builder.finish()
}

fn blanked(text: &str) -> Option<String> {
    let mut bytes = text.as_bytes().to_vec();
    for pattern in UNREADABLE.iter() {
        let mut from = 0;
        while let Some(found) = pattern.captures_at(text, from).and_then(|captures| captures.get(1)) {
            bytes[found.range()].fill(b' ');
            from = found.end();
        }
    }
    String::from_utf8(bytes).ok().filter(|blanked| blanked != text)
}
