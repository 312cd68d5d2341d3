//! Members that implement another by shape alone.
//!
//! A like shape proves nothing, so a value of the one must also be seen to go where the other is
//! expected: as an argument, a receiver, an initialiser, an assigned value or a result.

use rustc_hash::{FxHashMap, FxHashSet};

use super::is_member;
use super::members::shape;
use crate::graph::{Definition, Identity, Node, Reference, Role, Token, references_at, references_inside};
use crate::lang::typescript::rule_functions::syntax;
use crate::source::{FileId, Span};
use crate::toolkit::words::is_among;
use crate::traits::Inspect;

/// The members outside `family` that stand in for one of it, or that one of it stands in for.
pub(super) fn stand_ins(project: &mut dyn Inspect, family: &[Definition]) -> Vec<Definition> {
    let Some(first) = family.iter().find(|one| is_member(one) && !one.name().starts_with('#')) else {
        return Vec::new();
    };
    let files = project.files_like(first.file());
    let mut shapes: FxHashMap<Identity, Vec<String>> = FxHashMap::default();
    for member in project.definitions_in(&files, first.name()).iter().filter(|one| is_member(one)) {
        shapes.extend(shape(project, member).map(|shape| (member.identity(), shape)));
    }
    let inside: FxHashSet<Identity> = family.iter().map(|member| member.identity()).collect();
    let are_alike = |a: &Identity, b: &Identity| {
        let Some((a, b)) = shapes.get(a).zip(shapes.get(b)) else { return false };
        a.iter().filter(|name| b.contains(name)).count() >= a.len().min(b.len()).min(2)
    };
    if !shapes.keys().any(|other| !inside.contains(other) && inside.iter().any(|member| are_alike(member, other))) {
        return Vec::new();
    }
    let mut flows = Flows { project, name: first.name(), declared: FxHashMap::default(), found: Vec::new() };
    files.iter().for_each(|&file| flows.read(file));
    let mut pairs = flows.found;
    pairs.retain(|[a, b]| are_alike(&a.identity(), &b.identity()));
    let (mut inside, mut joined) = (inside, Vec::new());
    while let Some(pair) = pairs.iter().find(|[a, b]| inside.contains(&a.identity()) != inside.contains(&b.identity()))
    {
        joined.extend(pair.iter().filter(|member| inside.insert(member.identity())).cloned());
    }
    joined
}

struct Flows<'a> {
    project: &'a mut dyn Inspect,
    name: &'a str,
    /// For a variable, a member or a function, the members that its annotation or its parameters expect.
    declared: FxHashMap<Identity, Vec<Definition>>,
    /// A member that is expected, and one that is given for it.
    found: Vec<[Definition; 2]>,
}

impl Flows<'_> {
    fn read(&mut self, file: FileId) {
        let Some((graph, tree)) = self.project.graph(file).zip(self.project.tree(file)) else { return };
        let Some(any) = Definition::all(file, &graph).next() else { return };
        for node in tree.root().descendants() {
            let (place, value) = match node.kind() {
                "call_expression" | "new_expression" => {
                    (node.field("function").or(node.field("constructor")), node.field("arguments"))
                }
                "variable_declarator" | "public_field_definition" | "required_parameter" => {
                    (node.field("type"), node.field("value"))
                }
                "assignment_expression" | "object_assignment_pattern" => (node.field("left"), node.field("right")),
                "pair" => (node.field("key"), node.field("value")),
                "arrow_function" => (node.field("return_type"), node.field("body")),
                "return_statement" => {
                    (syntax::enclosing_function(node).and_then(syntax::return_type), syntax::operand(node))
                }
                _ => continue,
            };
            let Some((place, value)) = place.zip(value) else { continue };
            let values: Vec<Node<'_>> =
                if value.kind() == "arguments" { syntax::operands(value).collect() } else { vec![value] };
            for (index, &part) in values.iter().enumerate() {
                let given = self.given(&any, part);
                let position = (value.kind() == "arguments").then_some(index);
                let expected = if given.is_empty() { Vec::new() } else { self.expected(&any, place, position) };
                self.note(&expected, &given);
            }
            if let Some(receiver) = place.field("object").filter(|_| node.kind() == "call_expression") {
                let expected = self.ask(&any, place, &["<this>"]);
                let given = if expected.is_empty() { Vec::new() } else { self.given(&any, receiver) };
                self.note(&expected, &given);
            }
        }
    }

    fn note(&mut self, expected: &[Definition], given: &[Definition]) {
        let pairs = expected.iter().flat_map(|one| given.iter().map(move |other| [one.clone(), other.clone()]));
        self.found.extend(pairs.filter(|[one, other]| one.identity() != other.identity()));
    }

    /// The member as `value` has it, or the functions and arrays in `value` give it.
    fn given(&mut self, file: &Token, value: Node<'_>) -> Vec<Definition> {
        let (mut pending, mut members) = (vec![value], Vec::new());
        while let Some(node) = pending.pop() {
            match node.kind() {
                "identifier" | "member_expression" => members.extend(self.ask(file, node, &[])),
                "new_expression" => {
                    members.extend(node.field("constructor").iter().flat_map(|&it| self.ask(file, it, &["prototype"])))
                }
                "call_expression" => {
                    members.extend(node.field("function").iter().flat_map(|&it| self.ask(file, it, &["<call>"])))
                }
                "this" => {
                    let name =
                        node.ancestors().find(|above| syntax::is_class(*above)).and_then(|class| class.field("name"));
                    for class in name.iter().flat_map(|name| file.graph.at(file.graph.definitions(), name.span().start))
                    {
                        members.extend(self.project.probe(&file.definition(class), &["prototype", self.name]));
                    }
                }
                "spread_element" => pending.extend(syntax::operand(node)),
                "object" => {
                    pending.extend(node.children().filter(|part| part.kind() == "spread_element"));
                    let mut keys =
                        syntax::operands(node).map(|part| part.field("key").or(part.field("name")).unwrap_or(part));
                    members.extend(
                        keys.find(|key| key.text() == self.name)
                            .iter()
                            .flat_map(|key| self.declared_in(file, key.span())),
                    );
                }
                "arrow_function" => pending.extend(node.field("body")),
                "ternary_expression" => pending.extend(syntax::operands(node).skip(1)),
                kind if is_among(
                    kind,
                    "parenthesized_expression non_null_expression binary_expression array await_expression",
                ) =>
                {
                    pending.extend(syntax::operands(node));
                }
                _ => {}
            }
        }
        members
    }

    /// The member as an annotation or an assigned place wants it, or else the callee's argument at `position`.
    fn expected(&mut self, file: &Token, place: Node<'_>, position: Option<usize>) -> Vec<Definition> {
        if place.kind() == "type_annotation" {
            let types = place.descendants().filter(|node| node.kind() == "type_identifier");
            let named: Vec<_> = types.flat_map(|name| self.ask(file, name, &["<type>"])).collect();
            return [named, self.declared_in(file, place.span())].concat();
        }
        let mut members = match position {
            Some(index) => self.ask(file, place, &[&format!("<call parameter {index}>")]),
            None => self.ask(file, place, &[]),
        };
        for reference in references(file, place) {
            for holder in self.project.resolve(&reference).definitions {
                members.extend(self.annotated(&holder, position.is_some()));
            }
        }
        members
    }

    /// Through functions, arrays and generics, which is further than the stack graph follows an expectation.
    fn annotated(&mut self, holder: &Definition, is_called: bool) -> Vec<Definition> {
        if let Some(known) = self.declared.get(&holder.identity()) {
            return known.clone();
        }
        let is_parameter = |one: &Definition| one.kind() == "parameter" && holder.extent().contains(one.span().start);
        let parts: Vec<Definition> = match is_called {
            true => Definition::all(holder.graph_id, &holder.graph).filter(is_parameter).collect(),
            false => vec![holder.clone()],
        };
        let mut members = Vec::new();
        for part in &parts {
            members.extend(references_inside(part).flat_map(|name| self.project.probe(&name, &["<type>", self.name])));
            members.extend(self.declared_in(part, Span { start: part.span().end, end: part.extent().end }));
        }
        self.declared.entry(holder.identity()).or_insert(members).clone()
    }

    fn ask(&mut self, file: &Token, name: Node<'_>, question: &[&str]) -> Vec<Definition> {
        let symbols = [question, &[self.name]].concat();
        references(file, name).iter().flat_map(|reference| self.project.probe(reference, &symbols)).collect()
    }

    fn declared_in(&self, file: &Token, span: Span) -> Vec<Definition> {
        let named = Definition::named(file.graph_id, &file.graph, self.name);
        named.filter(|member| is_member(member) && span.contains(member.span().start)).collect()
    }
}

/// The references on a name, or on the last name of an access.
fn references(file: &Token, node: Node<'_>) -> Vec<Reference> {
    let name = syntax::bare(node).field("property").unwrap_or(syntax::bare(node));
    let all = references_at(file, name.span().start);
    all.filter(|reference| reference.span() == name.span() && reference.role() == Role::Direct).collect()
}
