//! Matches a stanza's query against one node, as tree-sitter's query cursor would.

use crate::graph::Node;
use crate::graph::program::{Pattern, Query, Test};

/// A capture that an optional pattern left empty.
pub(super) const ABSENT: u32 = u32::MAX;

/// Called with the captures so far, once for each way in which a pattern matches.
type Then<'t> = &'t mut dyn FnMut(&mut [u32]);

/// Appends the captures of each match at `node` to `found`, and returns how many matches there are.
/// `options` are those of the query's top-level alternatives that can start at such a node.
pub(super) fn matches(
    query: &Query,
    options: &[u16],
    node: Node<'_>,
    captures: &mut [u32],
    found: &mut Vec<u32>,
) -> usize {
    let (captures, mut count) = (&mut captures[..query.captures.len()], 0);
    let mut accept = |captures: &mut [u32]| {
        let holds = query.predicates.iter().all(|predicate| match captures[predicate.capture as usize] {
            ABSENT => true,
            index => {
                let text = node.tree().node(index).text();
                predicate.any_of.iter().any(|wanted| wanted == text) != predicate.negated
            }
        });
        if holds && !(count > 0 && found.ends_with(captures)) {
            found.extend_from_slice(captures);
            count += 1;
        }
    };
    let Test::OneOf(alternatives) = &query.pattern.test else {
        match_node(&query.pattern, node, captures, &mut accept);
        return count;
    };
    capture(&query.pattern, captures, node.index());
    options.iter().for_each(|&option| match_node(&alternatives[option as usize], node, captures, &mut accept));
    capture(&query.pattern, captures, ABSENT);
    count
}

/// The top-level alternatives that can start at a node of `kind`, or `None` if the query cannot.
pub(super) fn options(query: &Query, kind: u16) -> Option<Vec<u16>> {
    fn can_start(pattern: &Pattern, kind: u16) -> bool {
        match &pattern.test {
            Test::Any | Test::Named => true,
            Test::Kind(wanted) => *wanted == kind,
            Test::OneOf(options) => options.iter().any(|option| can_start(option, kind)),
        }
    }
    can_start(&query.pattern, kind).then(|| match &query.pattern.test {
        Test::OneOf(options) => {
            (0..options.len() as u16).filter(|&option| can_start(&options[option as usize], kind)).collect()
        }
        _ => Vec::new(),
    })
}

fn capture(pattern: &Pattern, captures: &mut [u32], node: u32) {
    pattern.captures.iter().for_each(|&capture| captures[capture as usize] = node);
}

#[inline]
fn fits(pattern: &Pattern, node: Node<'_>) -> bool {
    (pattern.field == 0 || pattern.field == node.field_id())
        && match &pattern.test {
            Test::Kind(kind) => *kind == node.kind_id(),
            Test::Named => node.is_named() && !node.is_error(),
            Test::Any => true,
            Test::OneOf(options) => {
                options.iter().any(|option| !matches!(option.test, Test::Kind(kind) if kind != node.kind_id()))
            }
        }
}

fn match_node(pattern: &Pattern, node: Node<'_>, captures: &mut [u32], then: Then<'_>) {
    let has_field = |field: &u16| node.children().any(|child| child.field_id() == *field);
    if !fits(pattern, node) || pattern.absent_fields.iter().any(has_field) {
        return;
    }
    capture(pattern, captures, node.index());
    match &pattern.test {
        Test::OneOf(options) => options.iter().for_each(|option| match_node(option, node, captures, then)),
        _ if pattern.children.is_empty() => then(captures),
        _ => match_children(&pattern.children, pattern.anchored_end, node, node.index() + 1, captures, then),
    }
    capture(pattern, captures, ABSENT);
}

/// Matches `patterns` against the children of `parent`, starting at the one with the index `from`.
fn match_children(
    patterns: &[Pattern],
    anchored_end: bool,
    parent: Node<'_>,
    from: u32,
    captures: &mut [u32],
    then: Then<'_>,
) {
    let Some((pattern, rest)) = patterns.split_first() else {
        if !anchored_end || !parent.children_from(from).any(Node::is_named) {
            then(captures);
        }
        return;
    };
    let mut matched = false;
    for child in parent.children_from(from) {
        if fits(pattern, child) {
            match_node(pattern, child, captures, &mut |captures| {
                matched = true;
                match_children(rest, anchored_end, parent, child.after(), captures, then);
            });
        }
        if pattern.anchored && child.is_named() {
            break;
        }
    }
    if pattern.optional && !matched {
        match_children(rest, anchored_end, parent, from, captures, then);
    }
}
