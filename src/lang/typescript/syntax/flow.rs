//! The syntax that narrowing follows: what is tested, what is assigned, and where control leaves.

use super::nodes::{self, bare, operand, operands, pattern_key};
use super::scopes::Scopes;
use crate::graph::Node;
use crate::source::word_offsets;

/// Only the latest so many constants of each sort are followed.
const MAX_ALIASES: usize = 64;

/// The variable or property path whose type is being narrowed.
pub(crate) struct Subject<'a> {
    /// `None` for a value that is known only through the names destructured from it.
    pub path: Option<Node<'a>>,
    /// The constants that hold one of its members, each with the key.
    pub keys: Vec<(&'a str, &'a str)>,
    /// The constants that hold a test of it.
    pub tests: Vec<(&'a str, Node<'a>)>,
}

impl<'a> Subject<'a> {
    pub fn of(path: Node<'a>) -> Subject<'a> {
        Subject { path: Some(path), keys: Vec::new(), tests: Vec::new() }
    }

    pub fn destructured(pattern: Node<'a>) -> Subject<'a> {
        Subject { path: None, keys: bound_keys(pattern).collect(), tests: Vec::new() }
    }

    pub fn is(&self, node: Node<'_>) -> bool {
        self.path.is_some_and(|path| is_same(path, node))
    }

    /// False only if `node` has nothing to do with it.
    pub fn is_in(&self, node: Node<'_>) -> bool {
        self.is_in_text(node.text())
    }

    pub fn is_in_text(&self, text: &str) -> bool {
        let own = self.path.map(|path| step(path).map_or(path.text(), |(_, key)| key));
        let aliases = self.keys.iter().map(|it| it.0).chain(self.tests.iter().map(|it| it.0));
        own.into_iter().chain(aliases).any(|word| word_offsets(text, word).next().is_some())
    }

    /// The key, if `node` reads one of its members.
    pub fn key_in(&self, node: Node<'a>) -> Option<&'a str> {
        match step(node) {
            Some((owner, key)) => self.is(owner).then_some(key),
            None => self.keys.iter().rfind(|(name, _)| *name == node.text()).map(|(_, key)| *key),
        }
    }

    pub fn aliased_test(&self, name: Node<'_>) -> Option<Node<'a>> {
        let is_before = |test: Node<'_>| test.span().end <= name.span().start;
        self.tests.iter().rfind(|(own, test)| *own == name.text() && is_before(*test)).map(|(_, test)| *test)
    }

    /// Whether `node` is an optional chain that goes through it.
    pub fn starts_chain(&self, node: Node<'_>) -> bool {
        let inner = |it: &Node<'_>| it.field("object").or(it.field("function")).map(Node::index);
        let mut chain =
            std::iter::successors(Some(bare(node)), |it| Some(bare(node.tree().node(inner(it)?)))).skip(1).take(32);
        chain.any(|link| self.is(link)) && nodes::is_in_optional_chain(bare(node))
    }

    pub fn note_alias(&mut self, declarator: Node<'a>) {
        let Some((name, value)) = declarator.field("name").zip(declarator.field("value").map(bare)) else { return };
        match (name.kind(), self.key_in(value)) {
            _ if !declarator.parent().is_some_and(|it| nodes::has_token(it, "const")) || !self.is_in(value) => {}
            ("object_pattern", _) if self.is(value) => self.keys.extend(bound_keys(name)),
            ("identifier", Some(key)) => self.keys.push((name.text(), key)),
            ("identifier", None)
                if matches!(value.kind(), "binary_expression" | "unary_expression" | "call_expression") =>
            {
                self.tests.push((name.text(), value));
            }
            _ => {}
        }
        self.tests.drain(..self.tests.len().saturating_sub(MAX_ALIASES));
        self.keys.drain(..self.keys.len().saturating_sub(MAX_ALIASES));
    }

    /// The assignments in `node` to it, or to something that it is read from, outside any function.
    pub fn assignments_in(&self, node: Node<'a>) -> Vec<Node<'a>> {
        let Some(path) = self.path.filter(|_| node.text().contains('=')) else { return Vec::new() };
        let is_to_it = |it: &Node<'a>| {
            let mut owners = std::iter::successors(Some(path), |&it| Some(step(it)?.0));
            it.kind().ends_with("assignment_expression")
                && it.field("left").is_some_and(|left| owners.any(|owner| is_same(owner, left)))
        };
        node.descendants_outside(nodes::is_function).filter(is_to_it).collect()
    }

    pub fn is_assigned_in(&self, node: Node<'a>) -> bool {
        !self.assignments_in(node).is_empty()
    }
}

fn bound_keys(pattern: Node<'_>) -> impl Iterator<Item = (&str, &str)> {
    operands(pattern).filter(|part| part.kind() != "object_assignment_pattern").filter_map(|part| {
        let key = pattern_key(part)?;
        Some((part.field("value").unwrap_or(key).text(), nodes::key(key).unwrap_or(key.text())))
    })
}

/// The owner and the key of `a.b`, `a["b"]` or `a[b]`.
fn step(node: Node<'_>) -> Option<(Node<'_>, &str)> {
    let (node, is_simple) = (bare(node), |it: &Node<'_>| matches!(it.kind(), "string" | "number" | "identifier"));
    let key = node.field("property").or_else(|| node.field("index").filter(is_simple))?;
    Some((bare(node.field("object")?), nodes::key(key)?))
}

fn is_same(mut a: Node<'_>, mut b: Node<'_>) -> bool {
    loop {
        match (step(a), step(b)) {
            (Some((one, key)), Some((other, same))) if key == same => (a, b) = (one, other),
            (None, None) => return bare(a).text() == bare(b).text(),
            _ => return false,
        }
    }
}

/// The name or `this` that a path of members starts from.
pub(crate) fn root(path: Node<'_>) -> Option<Node<'_>> {
    let first = std::iter::successors(Some(bare(path)), |&it| Some(step(it)?.0)).take(16).last()?;
    matches!(first.kind(), "identifier" | "shorthand_property_identifier" | "this").then_some(first)
}

pub(crate) fn is_assigned(node: Node<'_>) -> bool {
    node.field_name() == "left" && node.parent().is_some_and(|it| it.kind() == "assignment_expression")
}

pub(crate) fn is_block(node: Node<'_>) -> bool {
    matches!(node.kind(), "program" | "statement_block" | "switch_case" | "switch_default")
}

pub(crate) fn statements(block: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    operands(block).filter(|statement| statement.field_name() != "value")
}

/// Whether control never reaches the end of `statement`.
pub(crate) fn always_leaves(statement: Node<'_>) -> bool {
    let mut pending = vec![statement];
    while let Some(node) = pending.pop() {
        let parts = match node.kind() {
            "return_statement" | "throw_statement" | "break_statement" | "continue_statement" => continue,
            "if_statement" => vec![node.field("consequence"), node.field("alternative")],
            "try_statement" => {
                [node.field("body")].into_iter().chain(node.field("handler").map(|it| it.field("body"))).collect()
            }
            "switch_statement" if !node.text().contains("break") => {
                vec![node.field("body").and_then(|it| operands(it).last())]
            }
            "while_statement" if node.field("condition").is_some_and(|it| it.text() == "(true)") => continue,
            "else_clause" => vec![operand(node)],
            _ => vec![is_block(node).then(|| statements(node).last()).flatten()],
        };
        let Some(parts) = parts.into_iter().collect::<Option<Vec<_>>>() else { return false };
        pending.extend(parts);
    }
    true
}

/// What is assigned to the variable that `name` declares, each with whether it is added as an item.
pub(crate) fn later_values(name: Node<'_>) -> Vec<(Node<'_>, bool)> {
    let Some((scopes, block)) = Scopes::of(name.tree()).zip(name.ancestors().find(|&it| is_block(it))) else {
        return Vec::new();
    };
    let mut values = Vec::new();
    for used in block.descendants().filter(|it| it.kind() == "identifier" && it.text() == name.text()) {
        let Some(parent) = used.parent().filter(|_| scopes.declaration_in_scope(used) == Some(name)) else { continue };
        let whole = parent.parent().unwrap_or(parent);
        match (parent.kind(), used.field_name(), parent.field("property").map_or("", Node::text)) {
            ("assignment_expression" | "augmented_assignment_expression", "left", _) => {
                values.extend(parent.field("right").map(|it| (it, false)))
            }
            ("subscript_expression", "object", _) if is_assigned(parent) => {
                values.extend(whole.field("right").map(|it| (it, true)))
            }
            (_, "object", "push" | "unshift") => {
                values.extend(whole.field("arguments").into_iter().flat_map(operands).map(|it| (it, true)))
            }
            _ => {}
        }
    }
    values
}
