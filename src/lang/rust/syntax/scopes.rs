//! Which scope each node of a tree lies in, worked out in one pass.

use super::items::{self, is_holder, is_module};
use super::macros::{binding_invocation, declares_variables, macro_name, may_leave_variables};
use super::nodes::{has_attribute, has_child, parts};
use super::patterns::has_generics;
use crate::graph::{Node, Tree};

/// Each as the index of a node.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Place {
    pub scope: u32,
    /// The nearest scope that is more than variables.
    pub item_scope: u32,
    pub holder: u32,
    pub module: u32,
    /// The last declaration before it that adds to the macros in textual scope, or else the file.
    pub macros: u32,
    pub is_in_documentation: bool,
    pub is_in_rule: bool,
}

#[derive(Default)]
pub(crate) struct Scopes {
    /// One for each run of nodes in the same place.
    places: Vec<Place>,
    /// The run of each node.
    runs: Vec<u32>,
    is_holder: Vec<bool>,
    /// For each module, what [`Place::macros`] is at its end.
    last_macros: rustc_hash::FxHashMap<u32, u32>,
    /// In order, the first call of each macro in each module that may add items to it.
    generators: Vec<u32>,
}

impl Scopes {
    pub fn of(tree: &Tree) -> Option<&Scopes> {
        tree.facts(Scopes::new)
    }

    pub fn place(&self, node: Node<'_>) -> Place {
        self.places[self.runs[node.index() as usize] as usize]
    }

    pub fn is_holder(&self, node: Node<'_>) -> bool {
        self.is_holder[node.index() as usize]
    }

    pub fn last_macros(&self, module: u32) -> u32 {
        self.last_macros.get(&module).copied().unwrap_or(0)
    }

    pub fn is_first_to_generate(&self, invocation: Node<'_>) -> bool {
        self.generators.binary_search(&invocation.index()).is_ok()
    }

    fn new(tree: &Tree) -> Scopes {
        let mut called = rustc_hash::FxHashSet::default();
        let mut scopes = Scopes::default();
        // The nodes on the way down, each with the place of its next child
        let (mut open, mut macros): (Vec<(Node<'_>, Place)>, u32) = (Vec::new(), 0);
        for node in tree.root().descendants() {
            while let Some((done, _)) = open.pop_if(|(above, _)| node.parent() != Some(*above)) {
                macros = scopes.leave(done, macros);
                if let Some((parent, next)) = open.last_mut() {
                    next.scope = scope_after(done, *parent).map_or(next.scope, Node::index);
                }
            }
            let place = open
                .last()
                .map_or(Place::default(), |&(parent, next)| Place { macros, ..within(node, parent, next, &scopes) });
            let (mut inner, index, holds) = (place, node.index(), node.is_named() && is_holder(node));
            if holds || has_generics(node) {
                (inner.scope, inner.item_scope) = (index, index);
            } else if has_variables(node) && !matches!(node.kind(), "let_declaration" | "let_condition") {
                inner.scope = index;
            }
            inner.holder = if holds { index } else { inner.holder };
            inner.module = if holds && is_module(node) { index } else { inner.module };
            inner.is_in_documentation |= node.kind() == "doc_comment";
            inner.is_in_rule |= node.kind() == "macro_rule";
            macros = if adds_macros(node) { index } else { macros };
            match node.kind() {
                "identifier" if let Some(invocation) = binding_invocation(node) => {
                    open.iter_mut()
                        .rev()
                        .take_while(|(above, _)| *above != invocation)
                        .for_each(|(_, next)| next.scope = index);
                }
                "macro_invocation" if items::may_generate(node) && items::owner(node).is_none() => {
                    scopes
                        .generators
                        .extend(called.insert((place.holder, node.field("macro").map(Node::text))).then_some(index));
                }
                _ => {}
            }
            if scopes.places.last() != Some(&place) {
                scopes.places.push(place);
            }
            scopes.runs.push(scopes.places.len() as u32 - 1);
            scopes.is_holder.push(holds);
            open.push((node, inner));
        }
        open.into_iter().rev().for_each(|(done, _)| macros = scopes.leave(done, macros));
        scopes.places.shrink_to_fit();
        scopes.runs.shrink_to_fit();
        scopes
    }

    /// The macros in scope after `node`, given those at its end.
    fn leave(&mut self, node: Node<'_>, macros: u32) -> u32 {
        if !self.is_holder(node) {
            return macros;
        }
        self.last_macros.insert(node.index(), macros);
        let is_passed_on = is_module(node) && node.parent().is_some_and(|module| has_attribute(module, "macro_use"));
        if is_passed_on { macros } else { self.place(node).macros }
    }
}

/// The place of `node`, where `next` is what the children of `parent` have so far.
fn within(node: Node<'_>, parent: Node<'_>, next: Place, scopes: &Scopes) -> Place {
    let outside = scopes.place(parent);
    match (parent.kind(), node.field_name()) {
        ("for_expression", "value") | ("if_expression", "alternative") => outside,
        // An attribute can name the parameters of its function.
        _ if node.kind() == "attribute_item" => {
            let item = node.following().take(32).find(|&it| !super::nodes::is_annotation(it));
            item.filter(|it| it.kind() == "function_item").map_or(next, |it| Place { scope: it.index(), ..next })
        }
        // An item does not see the variables around it.
        _ if node.kind().ends_with("_item") => Place { scope: next.item_scope, ..next },
        _ => next,
    }
}

/// The `let` or the macro's call whose variables the siblings after `node` see.
fn scope_after<'a>(node: Node<'a>, parent: Node<'a>) -> Option<Node<'a>> {
    let mut pending = vec![node];
    while let Some(node) = pending.pop() {
        match node.kind() {
            "let_declaration" | "let_condition" => return Some(node),
            "let_chain" | "match_pattern" | "expression_statement" => pending.extend(parts(node)),
            "macro_invocation" if declares_variables(node) => pending.extend(parts(node)),
            "macro_invocation" if may_leave_variables(node) => return Some(node),
            "token_tree" if node.parent_kind() != "macro_rule" && node.parent() != Some(parent) => {
                pending.extend(parts(node))
            }
            _ => {}
        }
    }
    None
}

/// Whether it can declare variables or a label.
pub(crate) fn has_variables(node: Node<'_>) -> bool {
    match node.kind() {
        "let_declaration" | "let_condition" | "closure_expression" | "for_expression" | "match_arm" => true,
        "loop_expression" | "while_expression" => has_child(node, "label"),
        _ => false,
    }
}

/// Whether the code after it has more macros in textual scope.
pub(crate) fn adds_macros(node: Node<'_>) -> bool {
    match node.kind() {
        "macro_definition" => true,
        "mod_item" => node.field("body").is_none(),
        "macro_invocation" => macro_name(node) == "include",
        _ => false,
    }
}
