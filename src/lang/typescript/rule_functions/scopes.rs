//! What the rule functions work out once for each tree.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::guards::Guards;
use super::syntax::{has_token, is_class, is_function, key};
use super::{declarations, discriminants, generics, modules};
use crate::graph::{Node, Symbol, Tree};

const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct Scopes {
    /// For each node, the scope that it looks names up in.
    scopes: Vec<u32>,
    /// By scope or body and name: the first declaring token, and whether there are more.
    declared: FxHashMap<(u32, Symbol), (u32, bool)>,
    /// For each variable declared with no type and no value, how often it is assigned something but `null`.
    assignments: FxHashMap<u32, u32>,
    type_parameters: FxHashSet<Symbol>,
    /// The scopes with an `export {}`, an `export =` or an `export default name`.
    listing_exports: FxHashSet<u32>,
    /// The bodies that have a property of a literal type, or may inherit one.
    discriminated: FxHashSet<u32>,
    /// The first mention of each built-in generic, as a type and after `new`.
    library: FxHashMap<(Symbol, bool), u32>,
    is_script: OnceLock<bool>,
    pub guards: Guards,
}

impl Scopes {
    pub fn of(tree: &Tree) -> Option<&Scopes> {
        tree.facts(Scopes::new)
    }

    fn new(tree: &Tree) -> Scopes {
        let mut scopes = Scopes { scopes: vec![NONE; tree.root().descendants().count()], ..Scopes::default() };
        for node in tree.root().descendants().filter(|node| node.first_child().is_some()) {
            let (outer, opens) = (scopes.scopes[node.index() as usize], opens_scope(node));
            for child in node.children() {
                scopes.scopes[child.index() as usize] =
                    if opens && !is_outside(node, child) { node.index() } else { outer };
            }
        }
        for node in tree.root().descendants().filter(|node| node.is_named()) {
            scopes.note(node);
            scopes.guards.note(node);
        }
        for assignment in tree.root().descendants().filter(|node| node.kind() == "assignment_expression") {
            scopes.count_assignment(assignment);
        }
        scopes.guards.finish();
        scopes
    }

    fn note(&mut self, node: Node<'_>) -> Option<()> {
        match node.kind() {
            "identifier" | "shorthand_property_identifier_pattern" => {
                let declaration = declarations::binder(node)?;
                self.guards.note_binding(node);
                self.declare(declarations::home(self, node, declaration)?, node);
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
                let may_inherit = matches!(body.kind(), "class_body" | "interface_body")
                    && body.parent().and_then(super::syntax::heritage).is_some();
                if may_inherit || !discriminants::literals(node).is_empty() {
                    self.discriminated.insert(body.index());
                }
                key(name)?;
                self.declare(body, super::syntax::token(name)?);
            }
            "type_parameter" | "mapped_type_clause" | "infer_type" => {
                self.type_parameters.insert(Symbol::of(super::syntax::operand(node)?.text()));
            }
            "export_statement" if node.field("declaration").is_none() && !has_token(node, "namespace") => {
                self.listing_exports.insert(node.parent()?.index());
            }
            "generic_type" | "new_expression" => {
                let name = node.field("name").or_else(|| node.field("constructor"))?;
                generics::library_family(name.text())?;
                self.library.entry((Symbol::of(name.text()), name.kind() == "identifier")).or_insert(name.index());
            }
            _ => {}
        }
        Some(())
    }

    fn count_assignment(&mut self, assignment: Node<'_>) -> Option<()> {
        let is_empty = |value: Node<'_>| matches!(value.kind(), "null" | "undefined");
        let name = self.declaration_in_scope(assignment.field("left").filter(|left| left.kind() == "identifier")?)?;
        let declarator = name.parent().filter(|parent| parent.kind() == "variable_declarator")?;
        if declarator.field("type").is_none()
            && declarator.field("value").is_none_or(is_empty)
            && !is_empty(assignment.field("right")?)
        {
            *self.assignments.entry(name.index()).or_default() += 1;
        }
        Some(())
    }

    /// The token that declares `name`, if one assignment alone gives it a type.
    pub fn assigned_once<'a>(&self, name: Node<'a>) -> Option<Node<'a>> {
        self.declaration_in_scope(name).filter(|declared| self.assignments.get(&declared.index()) == Some(&1))
    }

    fn declare(&mut self, home: Node<'_>, name: Node<'_>) {
        let entry = self.declared.entry((home.index(), Symbol::of(name.text())));
        entry.and_modify(|(_, is_repeated)| *is_repeated = true).or_insert((name.index(), false));
    }

    pub fn scope<'a>(&self, node: Node<'a>) -> Option<Node<'a>> {
        self.scopes.get(node.index() as usize).filter(|&&scope| scope != NONE).map(|&scope| node.tree().node(scope))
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

    /// Whether any type parameter of the file has this name.
    pub fn is_type_parameter(&self, name: &str) -> bool {
        self.type_parameters.contains(&Symbol::of(name))
    }

    pub fn lists_exports(&self, scope: Node<'_>) -> bool {
        self.listing_exports.contains(&scope.index())
    }

    pub fn has_discriminant(&self, body: Node<'_>) -> bool {
        self.discriminated.contains(&body.index())
    }

    pub fn is_first_of_library(&self, name: Node<'_>) -> bool {
        self.library.get(&(Symbol::of(name.text()), name.kind() == "identifier")) == Some(&name.index())
    }

    pub fn is_script(&self, file: Node<'_>, path: &str) -> bool {
        *self.is_script.get_or_init(|| {
            !file.children().any(|child| matches!(child.kind(), "import_statement" | "export_statement"))
                && modules::may_be_script(path, file.tree().source().text())
        })
    }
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
