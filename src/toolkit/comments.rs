//! A declaration, and the comments that document it.

use crate::graph::{Definition, Node};
use crate::source::{Source, Span};

/// The smallest node that holds all of the definition.
pub(crate) fn declaration<'a>(name: Node<'a>, definition: &Definition) -> Node<'a> {
    let extent = definition.extent();
    let holds = |node: &Node| node.span().start <= extent.start && extent.end <= node.span().end;
    match extent.is_empty() {
        true => name.parent().unwrap_or(name),
        false => std::iter::once(name).chain(name.ancestors()).find(holds).unwrap_or(name),
    }
}

/// `node` with the comments and decorators right above it.
pub(crate) fn with_comments(node: Node<'_>) -> Span {
    let (text, mut span) = (node.tree().source().text(), node.span());
    for above in node.preceding().take_while(|above| matches!(above.kind(), "comment" | "decorator")) {
        let is_adjacent = text[above.span().end as usize..span.start as usize].matches('\n').count() < 2;
        let starts_line =
            text[..above.span().start as usize].rsplit('\n').next().is_some_and(|it| it.trim().is_empty());
        if above.kind() == "comment" && !(is_adjacent && starts_line) {
            break;
        }
        span.start = above.span().start;
    }
    span
}

/// The text of `span`, with its later lines moved left as far as its first one is indented.
pub(crate) fn excerpt(source: &Source, span: Span) -> String {
    let first = source.line(source.position(span.start).line);
    let indent = &first[..first.len() - first.trim_start().len()];
    let lines: Vec<&str> = source.slice(span).lines().map(|line| line.strip_prefix(indent).unwrap_or(line)).collect();
    lines.join("\n").trim_end().into()
}

/// The comment lines that end `before`, each of which starts with one or more `mark`s. A blank line ends them.
pub(crate) fn line_comment(before: &str, mark: &str) -> String {
    let Some((above, _)) = before.rsplit_once('\n').filter(|(_, indent)| indent.trim().is_empty()) else {
        return String::new();
    };
    let is_mark = |c| mark.contains(c);
    let lines = above.rsplit('\n').map(str::trim).take_while(|line| line.starts_with(mark));
    let mut lines: Vec<&str> = lines.map(|line| line.trim_start_matches(is_mark)).collect();
    lines.reverse();
    prose(lines)
}

/// The comment that ends `before`. A doc comment wins over `//` lines below it, which are often for a linter.
pub(crate) fn slash_comment(before: &str) -> String {
    let is_plain = |line: &&str| line.trim_start().starts_with("//") && !line.trim_start().starts_with("///");
    let above = before.trim_end_matches([' ', '\t']);
    let plain: usize = above.split_inclusive('\n').rev().take_while(is_plain).map(str::len).sum();
    Some(last_comment(&above[..above.len() - plain]))
        .filter(|text| !text.is_empty())
        .unwrap_or_else(|| last_comment(before))
}

/// The `/* */` comment or the `//` lines that end `before`.
fn last_comment(before: &str) -> String {
    let gap = &before[before.trim_end().len()..];
    let block = before.trim_end().strip_suffix("*/").filter(|_| gap.matches('\n').count() < 2).and_then(|open| {
        // A comment that follows code on its line is about that code.
        let starts_line = |&at: &usize| open[..at].rsplit('\n').next().is_some_and(|start| start.trim().is_empty());
        let earliest = open.rfind("*/").filter(|&at| !open[..at].ends_with('*')).unwrap_or(0);
        open[earliest..].rmatch_indices("/*").map(|(at, _)| earliest + at).find(starts_line).map(|at| &open[at + 1..])
    });
    match block {
        Some(block) => prose(block.lines().map(without_star).collect()),
        None => line_comment(before, "//"),
    }
}

fn without_star(line: &str) -> &str {
    let trimmed = line.trim_start();
    if trimmed.starts_with('*') { trimmed.trim_start_matches('*') } else { line }
}

/// `lines` without their common indent and their rulers. Each `@tag` starts a paragraph.
pub(crate) fn prose(mut lines: Vec<&str>) -> String {
    lines.retain(|line| line.trim().len() < 4 || !line.trim().bytes().all(|byte| b"-=*%/".contains(&byte)));
    let indents = lines.iter().filter(|line| !line.trim().is_empty());
    let indent = indents.map(|line| line.len() - line.trim_start_matches([' ', '\t']).len()).min().unwrap_or(0);
    let (mut text, mut is_code) = (String::new(), false);
    for line in lines.iter().map(|line| line.get(indent..).unwrap_or_default().trim_end()) {
        is_code ^= line.starts_with("```");
        if line.starts_with('@') && !is_code && !text.ends_with("\n\n") {
            text.push('\n');
        }
        text.extend([line, "\n"]);
    }
    text.trim().into()
}
