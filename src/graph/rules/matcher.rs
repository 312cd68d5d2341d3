//! Matches a stanza's query against one node, as tree-sitter's query cursor would.

use super::program::{Pattern, Query, Test};
use crate::graph::Node;

/// A capture that an optional pattern left empty.
pub(super) const ABSENT: u32 = u32::MAX;

/// Called with the captures so far, once for each way in which a pattern matches.
type Then<'t> = &'t mut dyn FnMut(&mut [u32]);

/// Appends the captures of each match at `node` to `found`, and returns how many matches there are.
pub(super) fn matches(query: &Query, node: Node<'_>, found: &mut Vec<u32>) -> usize {
    let mut captures = smallvec::SmallVec::<[u32; 8]>::from_elem(ABSENT, query.captures.len());
    let mut count = 0;
    match_node(&query.pattern, node, &mut captures, &mut |captures| {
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
    });
    count
}

/// The kinds that `pattern` can start at, or `None` for any.
pub(super) fn root_kinds(pattern: &Pattern) -> Option<Vec<u16>> {
    match &pattern.test {
        Test::Any | Test::Named => None,
        Test::Kind(kind) => Some(vec![*kind]),
        Test::OneOf(options) => Some(options.iter().map(root_kinds).collect::<Option<Vec<_>>>()?.concat()),
    }
}

fn fits(pattern: &Pattern, node: Node<'_>) -> bool {
    let kind_fits = match pattern.test {
        Test::Kind(kind) => kind == node.kind_id(),
        Test::Named => node.is_named() && !node.is_error(),
        Test::Any | Test::OneOf(_) => true,
    };
    kind_fits && (pattern.field == 0 || pattern.field == node.field_id())
}

fn match_node(pattern: &Pattern, node: Node<'_>, captures: &mut [u32], then: Then<'_>) {
    let has_field = |field: &u16| node.children().any(|child| child.field_id() == *field);
    if !fits(pattern, node) || pattern.absent_fields.iter().any(has_field) {
        return;
    }
    pattern.captures.iter().for_each(|&capture| captures[capture as usize] = node.index());
    match &pattern.test {
        Test::OneOf(options) => options.iter().for_each(|option| match_node(option, node, captures, then)),
        _ => match_children(&pattern.children, pattern.anchored_end, node.first_child(), captures, then),
    }
    pattern.captures.iter().for_each(|&capture| captures[capture as usize] = ABSENT);
}

fn match_children(
    patterns: &[Pattern],
    anchored_end: bool,
    from: Option<Node<'_>>,
    captures: &mut [u32],
    then: Then<'_>,
) {
    let mut siblings = std::iter::successors(from, |node| node.next_sibling());
    let Some((pattern, rest)) = patterns.split_first() else {
        if !anchored_end || !siblings.any(Node::is_named) {
            then(captures);
        }
        return;
    };
    let mut matched = false;
    for child in siblings {
        if fits(pattern, child) {
            match_node(pattern, child, captures, &mut |captures| {
                matched = true;
                match_children(rest, anchored_end, child.next_sibling(), captures, then);
            });
        }
        if pattern.anchored && child.is_named() {
            break;
        }
    }
    if pattern.optional && !matched {
        match_children(rest, anchored_end, from, captures, then);
    }
}
