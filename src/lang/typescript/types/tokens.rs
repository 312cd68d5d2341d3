//! Which members a token names: an access, a key, an override, an import or a string.

use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::nodes::{self, operand, operands};
use crate::lang::typescript::syntax::{calls, generics, jsdoc, members};
use crate::traits::Gap;
use crate::types::{Evaluator, Name, Ty};

impl<'a> Checker<'a> {
    /// `a.name`, `a["name"]`, `A["name"]` or a key of a pattern.
    pub fn accessed(&mut self, token: Node<'a>) -> Option<Member> {
        let is_of_this = token
            .parent()?
            .field("object")
            .is_some_and(|it| it.kind() == "this" && nodes::enclosing_type(it).is_none());
        if let Some((member, _)) = is_of_this.then(|| self.instance_member(token, self.name(token.text()))).flatten() {
            return Some(member);
        }
        let receiver = self.receiver(token)?;
        Some(self.access(receiver, self.name(token.text()), token).0)
    }

    pub fn receiver(&mut self, token: Node<'a>) -> Option<Ty> {
        let whole = members::whole_name(token);
        let parent = whole.parent()?;
        Some(match parent.kind() {
            "member_expression" | "nested_identifier" if parent.field("object")?.text() == "import.meta" => {
                self.library_type("ImportMeta", &[])
            }
            "member_expression" if jsdoc::is_in_link(parent) => self.linked(parent.field("object")?)?,
            "member_expression" | "nested_identifier" | "subscript_expression" => self.type_of(parent.field("object")?),
            "literal_type" => self.written(operand(parent.parent()?)?),
            _ => self.pattern_input(whole.ancestors().find(|it| it.kind() == "object_pattern")?),
        })
    }

    /// In a link, a name stands for its value and for its type alike.
    fn linked(&mut self, owner: Node<'a>) -> Option<Ty> {
        let Some(entity) = (owner.kind() == "identifier").then(|| self.meaning(owner)).flatten() else {
            return Some(self.type_of(owner));
        };
        let is_type = |it: &Node<'a>| {
            nodes::is_class(*it) || matches!(it.kind(), "interface_declaration" | "type_alias_declaration")
        };
        let instance = self.declarations(entity).iter().any(is_type).then(|| self.named(entity, Vec::new())).flatten();
        let both: Vec<Ty> = instance.into_iter().chain([self.value(entity)]).collect();
        Some(self.intersection(&both))
    }

    /// The key of an object literal or a tag names the member that is expected there.
    pub fn keyed(&mut self, token: Node<'a>, name: Name) -> Option<Member> {
        let Some(expected) = self.expected_owner(token) else { return Some(Member::of(NEVER)) };
        let own = self.identity(token);
        let found = self.parts(expected).into_iter().filter_map(|part| self.declared_member(part, name)).collect();
        let mut member = self.combine(found, Op::EitherValue).unwrap_or(Member::of(NEVER));
        member.declarations.retain(|&declaration| declaration != own);
        // A literal that goes where anything may is no use of a typed member.
        Some(Member { gap: member.gap.filter(|gap| *gap != Gap::Untyped), ..member })
    }

    pub fn expected_owner(&mut self, key: Node<'a>) -> Option<Ty> {
        if key.parent()?.kind() == "function_declaration" {
            return self.expected_of_snippet(key);
        }
        let literal = key.ancestors().find(|it| it.kind() == "object" || calls::is_tag(*it))?;
        let expected = self.expected(literal, literal, Purpose::Keys)?;
        let expected = self.constraint(expected);
        let objects = self.filter(expected, |this, part| this.domain(part).is_none() && this.items(part).is_none());
        Some(self.discriminate(objects, literal))
    }

    /// The member of a class or an interface names those that it overrides or implements.
    pub fn overridden(&mut self, token: Node<'a>) -> Option<Member> {
        let (owner, name) = (nodes::enclosing_type(token)?, self.name(token.text()));
        let mut bases = Vec::new();
        for clause in nodes::heritage(owner)
            .into_iter()
            .flat_map(|it| if it.kind() == "class_heritage" { operands(it).collect() } else { vec![it] })
        {
            match (clause.kind(), members::is_static(token)) {
                ("extends_clause", true) => bases.push(self.type_of(clause.field("value")?)),
                ("extends_clause", false) => bases.extend(self.base_instance(owner, IDENTITY)),
                (_, false) => bases.extend(operands(clause).map(|base| self.written(base))),
                (_, true) => {}
            }
        }
        // An interface that is merged with the class may extend more.
        let found = bases.into_iter().filter_map(|base| self.declared_member(base, name)).collect();
        Some(self.combine(found, Op::EitherValue).unwrap_or(Member::of(NEVER)))
    }

    /// A string names a member if what is expected of it came from `keyof`.
    pub fn quoted(&mut self, token: Node<'a>) -> Option<Member> {
        let (string, name) = (token.parent()?, self.name(token.text()));
        let parent = string.parent()?;
        let other = |parent: Node<'a>| parent.field(if string.field_name() == "left" { "right" } else { "left" });
        let keys = match (parent.kind(), parent.field("operator").map_or("", Node::kind)) {
            ("binary_expression", "in") => {
                let owner = self.type_of(other(parent)?);
                return Some(self.declared_member(owner, name).cloned().unwrap_or(Member::of(NEVER)));
            }
            ("binary_expression", "===" | "==" | "!==" | "!=") => self.unnarrowed(nodes::bare(other(parent)?)),
            ("switch_case", _) => self.unnarrowed(nodes::bare(parent.parent()?.parent()?.field("value")?)),
            ("literal_type", _) => self.expected_type_argument(parent),
            _ => self.expected(string, string, Purpose::Strings),
        };
        Some(keys.and_then(|keys| self.member_of_key(keys, name)).unwrap_or(Member::of(NEVER)))
    }

    pub fn member_of_key(&mut self, keys: Ty, name: Name) -> Option<Member> {
        let keys = self.lower_bound(keys);
        let mut found = Vec::new();
        for key in self.parts(keys) {
            let key = if self.is_generic(key) {
                self.next_constraint(key).map_or(key, |it| self.lower_bound(it))
            } else {
                key
            };
            for key in self.parts(key) {
                match self.view(key) {
                    (Op::Literal(_, value, false), &[owner]) if value == name => {
                        found.extend(self.declared_member(owner, name))
                    }
                    (Op::Any(Gap::Unknown), _) => found.extend(self.declared_member(key, name)),
                    _ => {}
                }
            }
        }
        self.combine(found, Op::EitherValue)
    }

    /// The keys among which a literal type stands: in `T[…]`, or as the argument of a generic type.
    pub fn expected_type_argument(&mut self, literal: Node<'a>) -> Option<Ty> {
        let is_wrapper = |it: &Node<'a>| matches!(it.kind(), "union_type" | "parenthesized_type");
        let argument = literal.ancestors().take_while(is_wrapper).last().unwrap_or(literal);
        let list = argument.parent()?;
        let first = operand(list).filter(|&first| first != argument).map(|first| self.written(first));
        let generic = list.parent().filter(|_| list.kind() == "type_arguments");
        let name = generic.and_then(|it| nodes::type_name(it.field("name")?));
        match name.map_or("", Node::text) {
            "" if list.kind() == "lookup_type" => Some(self.keyof(first?)),
            "Exclude" | "Extract" => first,
            // `Omit` takes any key, so its declaration does not tell.
            text if text.contains("Omit") => {
                let owner = self.constraint(first?);
                let keys: Vec<Ty> = self.names(owner).iter().map(|&name| self.key(name, owner)).collect();
                Some(if self.gap(owner).is_some() { owner } else { self.union(&keys) })
            }
            _ => {
                let arguments = self.type_arguments(generic?);
                let (declaration, outer) = match name {
                    Some(name) if !calls::is_tag(generic?) => {
                        (self.meaning(name).and_then(|it| self.declarations(it).pop())?, IDENTITY)
                    }
                    _ => {
                        let callee = self.callee(generic?);
                        let signature = self.overload(generic?, callee)?;
                        (self.node(signature.generics?), signature.mapper)
                    }
                };
                let parameters: Vec<Node<'a>> = generics::own_parameters(declaration).collect();
                let bound = parameters.get(operands(list).position(|it| it == argument)?)?.field("constraint")?;
                let mapper = self.extend(outer, parameters.iter().map(|&it| self.term(it)).zip(arguments));
                Some(self.written_in(bound, mapper))
            }
        }
    }
}
