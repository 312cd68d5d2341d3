//! From the syntax of a type to its operators.

use super::model::{Checker, HOLE, NEVER, Op, Question, UNIT, UNKNOWN};
use crate::graph::{Definition, Node};
use crate::lang::rust::syntax::nodes::{self, has_child, parts};
use crate::lang::rust::syntax::notes::{Declared, Owner};
use crate::lang::rust::syntax::{items, paths};
use crate::lang::rust::tokens::is_primitive;
use crate::types::{Evaluator, Mapper, Ty};

impl<'a> Checker<'a> {
    /// The type that `node` is, where its parameters and metavariables are what `mapper` says.
    pub fn lower_in(&mut self, node: Node<'a>, mapper: Mapper) -> Ty {
        let ty = self.lower_for(node, mapper);
        self.substitute(ty, mapper)
    }

    /// The same with its parameters left in it. `mapper` only says which call a macro is read for.
    pub fn lower_for(&mut self, node: Node<'a>, mapper: Mapper) -> Ty {
        let site = self.site_in(mapper);
        let outer = std::mem::replace(&mut self.call_site, site);
        let ty = self.lower(node);
        self.call_site = outer;
        ty
    }

    /// A type that is written in the code at hand.
    pub fn written(&mut self, node: Node<'a>) -> Ty {
        self.lower_in(node, self.expansion)
    }

    pub fn lower(&mut self, node: Node<'a>) -> Ty {
        self.remember(Question::Lower(self.term(node), self.call_site), UNKNOWN, |this| {
            this.lower_anew(node).unwrap_or(UNKNOWN)
        })
    }

    /// The argument of a macro may be a type that was parsed as an expression.
    fn lower_anew(&mut self, node: Node<'a>) -> Option<Ty> {
        let is_mutable = || has_child(node, "mutable_specifier");
        let (op, operands): (Op, Vec<Node<'a>>) = match node.kind() {
            "primitive_type" => return Some(self.primitive(node.text())),
            "_" => return Some(HOLE),
            "never_type" => return Some(NEVER),
            "unit_type" | "unit_expression" | "block" | "integer_literal" | "boolean_literal" | "char_literal" => {
                return Some(UNIT);
            }
            "metavariable" => return self.metavariable(node),
            "reference_type" | "reference_expression" => {
                (Op::Reference(is_mutable()), vec![node.field("type").or(node.field("value"))?])
            }
            "pointer_type" => (Op::Pointer(is_mutable()), vec![node.field("type")?]),
            "array_type" | "array_expression" => {
                (node.field("length").map_or(Op::Slice, |_| Op::Array), vec![parts(node).next()?])
            }
            "tuple_type" if parts(node).count() == 1 && !node.text().trim_end_matches([')', ' ']).ends_with(',') => {
                return Some(self.lower(parts(node).next()?));
            }
            "tuple_type" | "tuple_expression" => (Op::Tuple, parts(node).collect()),
            "bracketed_type" | "parenthesized_expression" | "expression_statement" => {
                return Some(self.lower(parts(node).next()?));
            }
            "qualified_type" | "higher_ranked_trait_bound" | "parameter" => {
                return Some(self.lower(node.field("type")?));
            }
            "function_type" => {
                let result = node.field("return_type").map_or(UNIT, |it| self.lower(it));
                let operands: Vec<Ty> =
                    std::iter::once(result).chain(nodes::parameters(node).map(|it| self.lower(it))).collect();
                return Some(self.make(Op::Function, &operands));
            }
            "dynamic_type" | "abstract_type" | "bounded_type" => return Some(self.bounded(node)),
            "type_binding" => (Op::Binding(self.name(nodes::name_of(node))), vec![node.field("type")?]),
            "trait_bounds" => return Some(self.bounded(node)),
            _ if paths::is_constrained(node) => (Op::Binding(self.name(nodes::name(node))), vec![node.next_sibling()?]),
            _ => return self.lower_path(node),
        };
        let operands: Vec<Ty> = operands.into_iter().map(|operand| self.lower(operand)).collect();
        Some(self.make(op, &operands))
    }

    fn bounded(&mut self, node: Node<'a>) -> Ty {
        let mut bounds = Vec::new();
        for part in parts(node)
            .filter(|it| !matches!(it.kind(), "lifetime" | "use_bounds" | "type_parameters" | "removed_trait_bound"))
        {
            let ty = self.lower(part);
            match self.peek(ty) {
                (Op::Bounded, inner) => bounds.extend(inner),
                (Op::Trait(..) | Op::Function | Op::Foreign | Op::Unknown | Op::Either | Op::Parameter(_), _)
                    if !bounds.is_empty() || node.kind() != "bounded_type" =>
                {
                    bounds.push(ty)
                }
                (Op::Trait(..) | Op::Function, _) => bounds.push(ty),
                // The grammar reads `Fn() -> T + Send` as if `T` had a bound.
                _ if bounds.is_empty() => return ty,
                _ => {}
            }
        }
        self.make(Op::Bounded, &bounds)
    }

    /// The type arguments after the last name of `path`.
    pub fn type_arguments(&mut self, path: Node<'a>) -> Vec<Ty> {
        let written = path.field("type_arguments").into_iter().flat_map(parts);
        written.filter(|it| !matches!(it.kind(), "lifetime" | "trait_bounds")).map(|it| self.lower(it)).collect()
    }

    fn lower_path(&mut self, path: Node<'a>) -> Option<Ty> {
        let (token, arguments) = (nodes::last_name(path)?, self.type_arguments(path));
        match nodes::name(token) {
            _ if token.kind() == "metavariable" && paths::qualifier(token).is_none() => {
                let head = self.metavariable(token)?;
                return Some(if arguments.is_empty() {
                    head
                } else {
                    self.make(Op::Applied, &[&[head], &*arguments].concat())
                });
            }
            "_" => return Some(HOLE),
            "Self" => return self.self_type(token),
            _ => {}
        }
        let mut definitions = self.definitions(token);
        let names_module = definitions.iter().any(|it| it.kind() == "module");
        definitions
            .retain(|it| it.kind() != "module" && (it.kind() != "type" || Declared::of(it).owner == Owner::None));
        if !definitions.is_empty() {
            let types: Vec<Ty> =
                definitions.iter().map(|definition| self.named_type(definition, token, &arguments)).collect();
            return Some(self.either(types));
        }
        Some(match paths::qualifier(token) {
            _ if is_primitive(token.text()) => self.primitive(token.text()),
            _ if names_module => return None,
            Some(qualifier) if let Some(ty) = self.associated_type(qualifier, token) => ty,
            _ => self.unresolved(token, &arguments),
        })
    }

    /// The type that `definition` declares, with these `arguments`.
    pub fn named_type(&mut self, definition: &Definition, site: Node<'a>, arguments: &[Ty]) -> Ty {
        let (entity, name) = (self.entity(definition.identity()), self.name(definition.name()));
        // Only a parameter, an alias and what a macro makes need their declaration.
        let declaration = matches!(definition.kind(), "type_parameter" | "type" | "item")
            .then(|| self.declaration_at(definition.identity()))
            .flatten();
        match (declaration, declaration.map_or(definition.kind(), |(item, _)| item.kind())) {
            (_, "struct" | "enum" | "union" | "struct_item" | "enum_item" | "union_item") => {
                self.make(Op::Adt(entity, name), arguments)
            }
            (_, "trait" | "trait_item") => self.make(Op::Trait(entity, name), &[&[NEVER], arguments].concat()),
            (Some((item, _)), "type_parameter") => self.make(Op::Parameter(self.term(item)), &[]),
            (Some((item, outer)), "type_item") if let Some(aliased) = item.field("type") => {
                // An alias that starts an expression leaves its arguments to inference.
                let is_inferred = arguments.is_empty() && site.kind() == "identifier";
                let own = if is_inferred { self.with_holes(item) } else { self.bind_generics(item, arguments, outer) };
                self.lower_in(aliased, self.chain(own, outer))
            }
            // `#[project = Name]`
            (Some((setting, _)), "attribute_item" | "token_tree") => {
                let item = setting.first_child().and_then(nodes::annotated);
                let owner = item.map(|item| (self.own_type(item, super::model::EMPTY), self.with_holes(item)));
                let owner = owner.map_or(UNKNOWN, |(own, holes)| self.substitute(own, holes));
                self.make(Op::Projected, &[owner])
            }
            (_, "constant" | "parameter" | "const_item") => UNIT,
            _ => UNKNOWN,
        }
    }

    /// `Self` at `node`.
    pub fn self_type(&mut self, node: Node<'a>) -> Option<Ty> {
        let is_owner = |it: &Node<'_>| {
            matches!(it.kind(), "impl_item" | "trait_item" | "struct_item" | "enum_item" | "union_item" | "macro_rule")
        };
        let described = paths::is_in_link(node)
            .then(|| nodes::annotated(node))
            .flatten()
            .filter(|it| is_owner(it) || it.kind() == "type_item" && items::owner(*it).is_none());
        let owner = described.or_else(|| node.ancestors().find(is_owner))?;
        Some(match owner.kind() {
            "impl_item" | "type_item" => self.lower(owner.field("type")?),
            "trait_item" | "macro_rule" => self.make(Op::Parameter(self.term(owner)), &[]),
            _ => self.own_type(owner, self.expansion),
        })
    }

    /// The type that `qualifier::name` is. `None` if the qualifier is no type.
    fn associated_type(&mut self, qualifier: Node<'a>, token: Node<'a>) -> Option<Ty> {
        let name = nodes::name(token);
        if let Some(qualified) = parts(qualifier).next().filter(|it| it.kind() == "qualified_type") {
            let (subject, named) = (self.lower(qualified.field("type")?), self.lower(qualified.field("alias")?));
            let implemented = self.with_subject(named, subject);
            let declaring = self.declaring_trait(&[implemented], name);
            return Some(declaring.map_or(self.missing_member(implemented), |it| self.project(it, self.name(name))));
        }
        let implementation =
            (qualifier.text() == "Self").then(|| token.ancestors().find(|it| it.kind() == "impl_item")).flatten();
        let own = implementation
            .into_iter()
            .flat_map(super::declarations::members)
            .find(|it| it.kind() == "type_item" && nodes::name_of(*it) == name);
        if let Some(own) = own {
            return Some(self.lower(own.field("type")?));
        }
        let subject = self.qualifying_type(qualifier)?;
        let mut bounds = self.bounds_at(subject, token);
        bounds.extend(
            implementation
                .and_then(|it| it.field("trait"))
                .map(|it| self.lower(it))
                .map(|it| self.with_subject(it, subject)),
        );
        let declaring = self.declaring_trait(&bounds, name);
        Some(declaring.map_or(self.missing_member(subject), |it| self.project(it, self.name(name))))
    }

    /// The type that stands before a `::`. `None` for a module.
    pub fn qualifying_type(&mut self, qualifier: Node<'a>) -> Option<Ty> {
        let token = nodes::last_name(qualifier).filter(|it| !is_primitive(it.text()));
        let is_module = |this: &mut Self, token: Node<'a>| {
            matches!(token.kind(), "self" | "super" | "crate")
                || this.definitions(token).iter().any(|it| it.kind() == "module")
        };
        (!token.is_some_and(|token| is_module(self, token))).then(|| self.lower(qualifier))
    }

    fn metavariable(&mut self, token: Node<'a>) -> Option<Ty> {
        let term = self.binding_of(token)?;
        Some(self.make(Op::Parameter(term), &[]))
    }
}
