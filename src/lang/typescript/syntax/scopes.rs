//! The scopes of a tree and what they declare, worked out once.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::nodes::{self, has_token, is_class, is_function, key};
use super::{components, declarations, modules};
use crate::graph::{Node, Symbol, Tree};
use crate::source::word_offsets;

const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct Scopes {
    /// For each node, the scope that it looks names up in.
    scopes: Vec<u32>,
    /// By scope or body and name: the first declaring token, and whether there are more.
    declared: FxHashMap<(u32, Symbol), (u32, bool)>,
    /// The `a` of each `a = …`, by name.
    assigned_names: FxHashMap<Symbol, Vec<u32>>,
    /// The `b` of each `a.b = …`.
    assigned_members: Vec<u32>,
    /// The scopes with an `export {}`, an `export =` or an `export default name`.
    listing_exports: FxHashSet<u32>,
    is_script: OnceLock<bool>,
}

impl Scopes {
    pub fn of(tree: &Tree) -> Option<&Scopes> {
        tree.facts(Scopes::new)
    }

    fn new(tree: &Tree) -> Scopes {
        let mut scopes = Scopes { scopes: vec![NONE; tree.root().descendants().count()], ..Scopes::default() };
        for node in tree.root().descendants().filter(|node| node.first_child().is_some()) {
            let outer = if components::is_top_snippet(node) { 0 } else { scopes.scopes[node.index() as usize] };
            let opens = opens_scope(node);
            for child in node.children() {
                scopes.scopes[child.index() as usize] =
                    if opens && !is_outside(node, child) { node.index() } else { outer };
            }
        }
        for node in tree.root().descendants().filter(|node| node.is_named()) {
            scopes.note(node);
        }
        scopes
    }

    fn note(&mut self, node: Node<'_>) -> Option<()> {
        match node.kind() {
            "identifier" | "shorthand_property_identifier_pattern" => {
                let declaration = declarations::binder(node)?;
                self.declare(self.home(node, declaration)?, node);
            }
            "function_declaration"
            | "generator_function_declaration"
            | "function_signature"
            | "class_declaration"
            | "abstract_class_declaration"
            | "interface_declaration"
            | "type_alias_declaration"
            | "enum_declaration"
            | "internal_module"
            | "module" => self.declare(self.scope(node)?, declarations::first_name(node.field("name")?)?),
            "method_definition"
            | "method_signature"
            | "abstract_method_signature"
            | "public_field_definition"
            | "property_signature"
            | "pair" => {
                let (body, name) = (node.parent()?, node.field("name").or_else(|| node.field("key"))?);
                key(name)?;
                self.declare(body, nodes::token(name)?);
            }
            "assignment_expression" | "augmented_assignment_expression" => {
                let left = node.field("left")?;
                match left.field("property") {
                    Some(name) => {
                        self.assigned_members.extend((node.kind() == "assignment_expression").then(|| name.index()))
                    }
                    None => self.assigned_names.entry(Symbol::of(left.text())).or_default().push(left.index()),
                }
            }
            "export_statement" if node.field("declaration").is_none() && !has_token(node, "namespace") => {
                self.listing_exports.insert(node.parent()?.index());
            }
            _ => {}
        }
        Some(())
    }

    fn declare(&mut self, home: Node<'_>, name: Node<'_>) {
        let entry = self.declared.entry((home.index(), Symbol::of(name.text())));
        entry.and_modify(|(_, is_repeated)| *is_repeated = true).or_insert((name.index(), false));
    }

    pub fn scope<'a>(&self, node: Node<'a>) -> Option<Node<'a>> {
        self.scopes.get(node.index() as usize).filter(|&&scope| scope != NONE).map(|&scope| node.tree().node(scope))
    }

    /// The scope that `declaration` puts `name` in.
    pub fn home<'a>(&self, name: Node<'a>, declaration: Node<'a>) -> Option<Node<'a>> {
        let mut scopes = std::iter::successors(self.scope(name), |&scope| self.scope(scope));
        match declaration.kind() {
            "index_signature" => Some(declaration),
            "mapped_type_clause" => declaration.parent(),
            "infer_type" => {
                let pattern = |node: &Node<'_>| node.field_name() == "right";
                std::iter::once(declaration)
                    .chain(declaration.ancestors())
                    .find(pattern)
                    .and_then(Node::parent)
                    .filter(|node| node.kind() == "conditional_type")
                    .or(scopes.next())
            }
            _ if declarations::is_var(declaration) => scopes.find(|&scope| {
                let is_static_block = scope.parent().is_some_and(|parent| parent.kind() == "class_static_block");
                is_function(scope) || is_static_block || nodes::has_exports(scope) || nodes::is_global_block(scope)
            }),
            _ => scopes.next(),
        }
    }

    pub fn is_repeated(&self, home: Node<'_>, name: &str) -> bool {
        self.declared.get(&(home.index(), Symbol::of(name))).is_some_and(|&(_, is_repeated)| is_repeated)
    }

    pub fn has_member(&self, body: Node<'_>, name: &str) -> bool {
        self.declared.contains_key(&(body.index(), Symbol::of(name)))
    }

    /// The nearest token that declares `name`, which is where an assignment's new member belongs.
    pub fn declaration_in_scope<'a>(&self, name: Node<'a>) -> Option<Node<'a>> {
        let (symbol, mut scopes) =
            (Symbol::of(name.text()), std::iter::successors(self.scope(name), |&scope| self.scope(scope)));
        scopes.find_map(|scope| self.declared.get(&(scope.index(), symbol))).map(|&(token, _)| name.tree().node(token))
    }

    /// Where the variable that `name` uses is last assigned to.
    pub fn last_assignment(&self, name: Node<'_>) -> Option<u32> {
        let home = self.declaration_in_scope(name).and_then(|it| self.home(it, declarations::binder(it)?));
        name.tree().rely_on(home.unwrap_or(name.tree().root()).span(), |text| may_assign(text, name.text()));
        let mut assigned =
            self.assigned_names.get(&Symbol::of(name.text()))?.iter().map(|&index| name.tree().node(index));
        Some(assigned.rfind(|&left| self.declaration_in_scope(left) == self.declaration_in_scope(name))?.span().start)
    }

    /// `near` is any node of the tree.
    pub fn assigned_members<'a>(&self, near: Node<'a>) -> impl Iterator<Item = Node<'a>> {
        self.assigned_members.iter().map(move |&index| near.tree().node(index))
    }

    pub fn lists_exports(&self, scope: Node<'_>) -> bool {
        self.listing_exports.contains(&scope.index())
    }

    pub fn is_script(&self, file: Node<'_>, path: &str) -> bool {
        *self.is_script.get_or_init(|| {
            !file.children().any(|child| matches!(child.kind(), "import_statement" | "export_statement"))
                && modules::may_be_script(path, file.tree().source().text())
        })
    }
}

/// False only if `text` assigns nothing to a variable or a member called `name`.
pub(crate) fn may_assign(text: &str, name: &str) -> bool {
    word_offsets(text, name).any(|at| {
        let rest = text[at + name.len()..].trim_start().trim_start_matches(|c| "+-*/%&|^?<>".contains(c));
        let is_declared = ["const", "let"].iter().any(|word| text[..at].trim_end().ends_with(word));
        rest.starts_with('=') && !rest[1..].starts_with(['=', '>']) && !is_declared
    })
}

/// The kinds that `00-scopes.tsg` gives a `.scope`.
fn opens_scope(node: Node<'_>) -> bool {
    matches!(
        node.kind(),
        "program"
            | "statement_block"
            | "switch_body"
            | "for_statement"
            | "for_in_statement"
            | "catch_clause"
            | "labeled_statement"
            | "interface_declaration"
            | "type_alias_declaration"
            | "enum_body"
            | "conditional_type"
            | "index_signature"
    ) || is_function(node)
        || is_class(node)
}

/// Whether `child` does not see the names that `scope` declares.
fn is_outside(scope: Node<'_>, child: Node<'_>) -> bool {
    match child.field_name() {
        "name" | "decorator" | "alternative" => true,
        "left" => scope.kind() == "conditional_type",
        _ => false,
    }
}
