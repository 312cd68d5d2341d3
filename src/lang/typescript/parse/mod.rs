//! Parsing what the grammar cannot read: newer syntax, and code that is still being typed.

mod components;
mod jsdoc;
pub(super) mod outline;
pub(super) mod pieces;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, LazyLock};

use regex::Regex;

use crate::graph::{Grammar, Tree, TreeBuilder};
use crate::lang::typescript::syntax::components::Dialect;
use crate::lang::typescript::syntax::nodes::is_javascript;
use crate::source::{Source, Span};
use crate::toolkit::brackets;
use crate::toolkit::patch::{Draft, Patch};

/// Each pattern's first group is overwritten with the byte beside it.
static REPAIRS: LazyLock<Vec<(Regex, u8)>> = LazyLock::new(|| {
    let gap = r"(?:\s|/\*(?:[^*]|\*+[^*/])*\*+/|//.*\n)*";
    let import = r#"import\(\s*["'][^"'\n]*["']\s*\)"#;
    let repairs = [
        // Variance annotations
        (format!(r"[<,]{gap}((?:in\s+out|in|out)\s)\s*[\w$]+\s*(?:[,>=]|extends\b)"), b' '),
        (r"\bexport\s+(type)\s*\*".into(), b' '),
        (r"\babstract\s+(override)\s".into(), b' '),
        (r"\bimport\s+(defer)\s*\*".into(), b' '),
        (r#"\bexport\b[^;"']*\bfrom\s*["'][^"'\n]*["']\s*((?:with|assert)\s*\{[^}]*\})"#.into(), b' '),
        // The grammar takes `import("a")` in only some types, and a name in all.
        (format!(r"\b({import})\s*\.\s*[A-Z_$]"), b'_'),
        (format!(r"\btypeof\s+({import})"), b'_'),
        // A dot with nothing after it yet
        (r"[\w)\]](\??\.)\s*(?:[;)}]|\n\s*(?:const|let|var|return|if|for|while|function|export|class)\s)".into(), b' '),
    ];
    let compiled = repairs.into_iter().filter_map(|(pattern, byte): (String, u8)| {
        Some((Regex::new(&pattern.replace(r"\w", "0-9A-Za-z_").replace(r"\b", r"(?-u:\b)")).ok()?, byte))
    });
    compiled.collect()
});

pub(super) fn parse(grammar: &Arc<Grammar>, source: &Arc<Source>, path: &str) -> Tree {
    let whole = Span::from(0..source.text().len());
    let tree = match Dialect::of(path) {
        Some(dialect) => {
            let ((draft, hidden), mut builder) =
                (components::draft(source.text(), dialect), TreeBuilder::new(grammar, source));
            if let Some(parsed) = repaired(grammar, &draft.text) {
                builder.append(&draft.restore(parsed), whole);
            }
            hidden.into_iter().for_each(|word| builder.mark_hidden(word));
            builder.finish()
        }
        None if path.ends_with(".json") => {
            let (draft, mut builder) = (
                Draft::new(source.text(), whole.range(), &[Patch::insert(0, "export=")]),
                TreeBuilder::new(grammar, source),
            );
            draft.parse(grammar).into_iter().for_each(|parsed| builder.append(&parsed, whole));
            return builder.finish();
        }
        None => parse_span(grammar, source, whole),
    };
    // Nothing is renamed in a dependency's declarations, and their comments type nothing.
    if path.contains("node_modules/") && path.ends_with("ts") {
        tree
    } else {
        jsdoc::graft(grammar, tree, is_javascript(path))
    }
}

fn parse_span(grammar: &Arc<Grammar>, source: &Arc<Source>, span: Span) -> Tree {
    let mut builder = TreeBuilder::new(grammar, source);
    repaired(grammar, source.slice(span)).into_iter().for_each(|parsed| builder.append(&parsed, span));
    builder.finish()
}

fn repaired(grammar: &Grammar, text: &str) -> Option<tree_sitter::Tree> {
    // A text with variance annotations is sure to fail as it is, so that parse is spared.
    let has_variance = ["<in ", "<out ", "\n  out "].iter().any(|mark| text.contains(mark));
    let rewritten = has_variance.then(|| Draft::new(text, 0..text.len(), &known_repairs(text)));
    let parsed = rewritten.and_then(|draft| Some((draft.parse(grammar)?, draft.text.into())));
    let (mut best, mut text): (_, Cow<'_, str>) = match parsed.filter(|(tree, _)| !tree.root_node().has_error()) {
        Some(clean) => clean,
        None => (grammar.parse(text)?, text.into()),
    };
    for repair in [|text: &str, _: &tree_sitter::Tree| known_repairs(text), separate_signatures] {
        if !best.root_node().has_error() {
            break;
        }
        let patches = repair(&text, &best);
        let draft = Draft::new(&text, 0..text.len(), &patches);
        let repaired = (!patches.is_empty()).then(|| draft.parse(grammar)).flatten();
        if let Some(tree) = repaired.filter(|tree| damage(tree) <= damage(&best)) {
            (best, text) = (tree, draft.text.into());
        }
    }
    // These insert, so they come last and together.
    let closers = if best.root_node().has_error() { brackets::close(&text, &best) } else { Vec::new() };
    let patches = [bracket_asserted_types(&text, &best), call_generic_tags(&text, &best), closers].concat();
    let repaired = (!patches.is_empty()).then(|| Draft::new(&text, 0..text.len(), &patches).parse(grammar)).flatten();
    repaired.filter(|tree| damage(tree) <= damage(&best)).or(Some(best))
}

/// The grammar reads ``tag<T>`…` `` as two comparisons, but not ``tag<T>()`…` ``.
fn call_generic_tags(text: &str, tree: &tree_sitter::Tree) -> Vec<Patch> {
    let opens_template = |at: &usize| {
        let tick = tree.root_node().descendant_for_byte_range(*at, at + 1).filter(|tick| tick.kind() == "`");
        !text[..*at].ends_with("=>")
            && tick.and_then(|tick| tick.parent()).is_some_and(|it| it.start_byte() == *at || it.is_error())
    };
    text.match_indices(">`").map(|(at, _)| at + 1).filter(opens_template).map(|at| Patch::insert(at, "()")).collect()
}

static LONG_PATHS: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r"(?-u)\b(?:as|satisfies)\s+([\w$]+(?:\.[\w$]+){2,})").ok());

/// The grammar reads `a as B.C.D` as the member `D` of `a as B.C`.
fn bracket_asserted_types(text: &str, tree: &tree_sitter::Tree) -> Vec<Patch> {
    let paths = LONG_PATHS.iter().flat_map(|pattern| pattern.captures_iter(text)).filter_map(|found| found.get(1));
    let is_misread = |path: &regex::Match<'_>| {
        let last = tree.root_node().descendant_for_byte_range(path.end() - 1, path.end());
        last.is_some_and(|last| last.kind() == "property_identifier") && !text[path.end()..].starts_with('<')
    };
    paths
        .filter(is_misread)
        .flat_map(|path| [Patch::insert(path.start(), "("), Patch::insert(path.end(), ")")])
        .collect()
}

/// The bytes in errors, counting one for each token that is missing.
fn damage(tree: &tree_sitter::Tree) -> usize {
    let (mut pending, mut total) = (vec![tree.root_node()], 0);
    while let Some(node) = pending.pop() {
        if node.is_error() || node.is_missing() {
            total += 1 + node.byte_range().len();
        } else {
            pending.extend(node.children(&mut node.walk()).filter(tree_sitter::Node::has_error));
        }
    }
    total
}

fn known_repairs(text: &str) -> Vec<Patch> {
    let mut patches = Vec::new();
    for (pattern, byte) in REPAIRS.iter() {
        let mut from = 0;
        while let Some(found) = pattern.captures_at(text, from).and_then(|captures| captures.get(1)) {
            patches.push(Patch::Fill(found.range(), *byte));
            from = found.end();
        }
    }
    patches
}

/// Without a semicolon before it, the `<T>` of a call signature is read as part of the line above.
fn separate_signatures(text: &str, tree: &tree_sitter::Tree) -> Vec<Patch> {
    let (mut patches, mut previous) = (Vec::new(), Range::default());
    for token in brackets::tokens(tree) {
        let range = token.byte_range();
        let (before, gap) =
            (text.get(previous.clone()).unwrap_or(""), text.get(previous.end..range.start).unwrap_or(""));
        let ends_type =
            before != "=>" && before.ends_with(|last: char| last.is_alphanumeric() || ">)]}\"'`".contains(last));
        if token.kind() == "<" && ends_type && gap.contains('\n') && gap.ends_with([' ', '\t']) {
            patches.push(Patch::Fill(range.start - 1..range.start, b';'));
        }
        previous = range;
    }
    patches
}
