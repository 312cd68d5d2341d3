//! Regroups an expression by Solidity's precedences, which the grammar does not keep to.

use super::expressions::{after, before, code, last_operand, operand};
use crate::graph::Node;

/// An expression nested deeper than this has no known type.
const MAX_DEPTH: usize = 64;

/// The binary operators, loosest first.
const LEVELS: [&[&str]; 9] = [
    &["||", "&&"],
    &["==", "!=", "<", ">", "<=", ">="],
    &["|"],
    &["^"],
    &["&"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
    &["**"],
];

#[derive(Clone, Copy)]
pub(crate) enum Item<'a> {
    Operand(Node<'a>),
    Prefix(&'a str),
    Infix(&'a str),
    /// `? value :`
    Then(Node<'a>),
    Assign,
}

/// The outermost operation of a run of items.
pub(crate) enum Operation<'i, 'a> {
    Operand(Node<'a>),
    Prefix(&'a str, &'i [Item<'a>]),
    Infix(&'i [Item<'a>], &'a str, &'i [Item<'a>]),
    Conditional(Node<'a>, &'i [Item<'a>]),
    /// What is assigned to.
    Assignment(&'i [Item<'a>]),
}

/// The operands and operators of `expression` in source order; none if it is too deep.
pub(crate) fn flatten(expression: Node<'_>) -> Vec<Item<'_>> {
    let mut items = Vec::new();
    if collect(expression, &mut items, 0).is_none() {
        items.clear();
    }
    items
}

fn collect<'a>(node: Node<'a>, items: &mut Vec<Item<'a>>, depth: usize) -> Option<()> {
    let mut parts = code(node);
    let mut next = |items: &mut Vec<Item<'a>>| collect(parts.next().filter(|_| depth < MAX_DEPTH)?, items, depth + 1);
    match node.kind() {
        "expression" => return collect(code(node).next()?, items, depth),
        "update_expression" => return next(items),
        "unary_expression" => items.push(Item::Prefix(node.field("operator")?.text())),
        "binary_expression" => {
            next(items)?;
            items.push(Item::Infix(node.field("operator")?.text()));
        }
        "assignment_expression" | "augmented_assignment_expression" => {
            next(items)?;
            items.push(Item::Assign);
        }
        "ternary_expression" => {
            next(items)?;
            items.push(Item::Then(parts.next()?));
            return collect(parts.next().filter(|_| depth < MAX_DEPTH)?, items, depth + 1);
        }
        // A postfix node takes the place of the last operand of its base.
        "member_expression" | "array_access" | "slice_access" | "call_expression" | "struct_expression" => {
            next(items)?;
            *items.last_mut()? = Item::Operand(last_operand(node));
            return Some(());
        }
        _ => {
            items.push(Item::Operand(last_operand(node)));
            return Some(());
        }
    }
    next(items)
}

pub(crate) fn outermost<'i, 'a>(items: &'i [Item<'a>]) -> Option<Operation<'i, 'a>> {
    for (at, item) in items.iter().enumerate() {
        match *item {
            Item::Assign => return Some(Operation::Assignment(&items[..at])),
            Item::Then(value) => return Some(Operation::Conditional(value, &items[at + 1..])),
            _ => {}
        }
    }
    let infixes = items.iter().enumerate().filter_map(|(at, item)| match *item {
        Item::Infix(operator) => Some((LEVELS.iter().position(|level| level.contains(&operator))?, at, operator)),
        _ => None,
    });
    // Only `**` groups to the right.
    let loosest = infixes.min_by_key(|&(level, at, operator)| (level, if operator == "**" { at } else { !at }));
    match (loosest, *items.first()?) {
        (Some((_, at, operator)), _) => Some(Operation::Infix(&items[..at], operator, &items[at + 1..])),
        (None, Item::Prefix(operator)) => Some(Operation::Prefix(operator, &items[1..])),
        (None, Item::Operand(operand)) => Some(Operation::Operand(operand)),
        _ => None,
    }
}

/// The operands that give `expression` its declared type, if it has one: one for each branch of a conditional.
pub(crate) fn results(expression: Node<'_>) -> [Option<Node<'_>>; 2] {
    fn first<'a>(items: &[Item<'a>]) -> Option<Node<'a>> {
        operand(items.iter().find_map(|item| if let Item::Operand(node) = item { Some(*node) } else { None })?)
    }
    let items = flatten(expression);
    match outermost(&items) {
        Some(Operation::Conditional(value, otherwise)) => [first(&flatten(value)), first(otherwise)],
        _ => [first(&items), None],
    }
}

/// An operand of `operator`, unless the syntax shows that it is the built-in one.
pub(crate) fn overloadable_operand(operator: Node<'_>) -> Option<Node<'_>> {
    if matches!(operator.kind(), "&&" | "||" | "!" | "<<" | ">>" | "**" | "delete") {
        return None;
    }
    let right = after(operator)?;
    match before(operator) {
        Some(left) => operand(left).filter(|_| last_operand(right).kind() != "number_literal"),
        // The grammar leaves whatever follows the operand's first name outside the operator's node.
        None => {
            let is_postfix = |node: &Node<'_>| {
                matches!(node.kind(), "expression" | "member_expression" | "array_access" | "call_expression")
            };
            let unary = operator.parent()?;
            let chain = std::iter::successors(Some(unary), |node| {
                let parent = node.parent().filter(is_postfix)?;
                let is_base = |inner: Node<'_>| parent.first_child() == Some(inner);
                is_base(*node).then_some(parent)
            });
            operand(chain.last()?)
        }
    }
}
