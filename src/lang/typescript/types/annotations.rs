//! Written types, lowered to operators.

use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::nodes::{self, has_token, operand, operands};
use crate::lang::typescript::syntax::{generics, jsdoc, modules};
use crate::traits::Gap;
use crate::types::{Entity, Evaluator, Mapper, Term, Ty};

impl<'a> Checker<'a> {
    pub fn written(&mut self, node: Node<'a>) -> Ty {
        self.remember(Question::Written(self.term(node)), UNKNOWN, |this| this.lower(node).unwrap_or(UNKNOWN))
    }

    pub fn written_in(&mut self, node: Node<'a>, mapper: Mapper) -> Ty {
        let ty = self.written(node);
        self.substitute(ty, mapper)
    }

    pub fn type_arguments(&mut self, holder: Node<'a>) -> Vec<Ty> {
        holder.field("type_arguments").into_iter().flat_map(operands).map(|it| self.written(it)).collect()
    }

    fn lower(&mut self, node: Node<'a>) -> Option<Ty> {
        Some(match node.kind() {
            "predefined_type" => predefined(node.text()).unwrap_or_else(|| self.unique_symbol(node)),
            "existential_type" => ANY,
            "literal_type" => {
                let value = self.type_of(operand(node)?);
                self.pin(value)
            }
            "type_identifier" | "nested_type_identifier" | "member_expression" | "identifier" => {
                self.reference(node, Vec::new())?
            }
            "generic_type" => {
                let arguments = self.type_arguments(node);
                self.reference(node.field("name")?, arguments)?
            }
            "this_type" | "this" => self.make(Op::Parameter(self.term(nodes::enclosing_type(node)?)), &[]),
            "infer_type" => self.make(Op::Parameter(self.term(generics::first_inference(node))), &[]),
            "union_type" | "intersection_type" => {
                // A long one nests as deep as it is long.
                let is_joint = |part: &Node<'_>| part.kind() == node.kind();
                let (mut pending, mut parts) = (vec![node], Vec::new());
                while let Some(part) = pending.pop() {
                    match is_joint(&part) {
                        true => pending.extend(operands(part).collect::<Vec<_>>().into_iter().rev()),
                        false => parts.push(self.written(part)),
                    }
                }
                if node.kind() == "union_type" { self.union(&parts) } else { self.intersection(&parts) }
            }
            "array_type" => {
                let element = self.written(operand(node)?);
                self.array(element)
            }
            "readonly_type" => {
                let inner = self.written(operand(node)?);
                if let (Op::Array(_), element) = self.store().peek(inner) {
                    self.make(Op::Array(true), element)
                } else {
                    inner
                }
            }
            "tuple_type" => {
                let items = operands(node).map(|item| Some((tuple_letter(item), self.written(tuple_item(item)?))));
                let items = items.collect::<Option<_>>()?;
                self.tuple(items, false)
            }
            "object_type" => match generics::mapped_clause(node) {
                Some(_) => self.closure(Op::Mapped, node),
                None => self.closure(Op::Object, node),
            },
            "function_type" | "constructor_type" => self.closure(Op::Function, node),
            "conditional_type" => self.closure(Op::Conditional, node),
            "index_type_query" => {
                let owner = self.written(operand(node)?);
                self.keyof(owner)
            }
            "lookup_type" => {
                let (owner, key) = (self.written(operand(node)?), self.written(operands(node).nth(1)?));
                self.index(owner, key)
            }
            "type_query" => {
                let value = self.type_of(operand(node)?);
                self.pin(value)
            }
            "template_literal_type" => {
                let part = |part: Node<'a>| match part.kind() {
                    "template_type" => Some(self.written(operand(part)?)),
                    _ => Some(self.literal(Kind::String, part.text())),
                };
                let parts = operands(node).map(part).collect::<Option<Vec<_>>>()?;
                self.template(&parts)
            }
            "type_predicate" | "type_predicate_annotation" => BOOLEAN,
            "asserts" | "asserts_annotation" => VOID,
            "ERROR" => return None,
            _ => self.written(operand(node)?),
        })
    }

    pub fn unique_symbol(&self, node: Node<'a>) -> Ty {
        let (file, span) = self.identity(node);
        self.literal(Kind::Symbol, &format!("@{}:{}", file.0, span.start))
    }

    /// The type parameters that `node` can see and may use.
    pub fn outer_parameters(&mut self, node: Node<'a>) -> &'a [Term] {
        self.remember_list(&self.tables.parameters, Question::Outer(self.term(node)), |this| {
            generics::outer_parameters(node).into_iter().map(|parameter| this.term(parameter)).collect()
        })
    }

    /// Each of them, standing for itself.
    pub fn outer_arguments(&mut self, node: Node<'a>) -> Vec<Ty> {
        self.outer_parameters(node).iter().map(|&parameter| self.make(Op::Parameter(parameter), &[])).collect()
    }

    pub fn closure(&mut self, op: fn(Term) -> Op, node: Node<'a>) -> Ty {
        let arguments = self.outer_arguments(node);
        self.apply(op(self.term(node)), &arguments)
    }

    /// What a closure's operands stand for.
    pub fn environment(&mut self, term: Term, arguments: &[Ty]) -> Mapper {
        let parameters = self.outer_parameters(self.node(term));
        self.mapper(parameters.iter().copied().zip(arguments.iter().copied()))
    }

    /// The operands of a named type are those of a closure, and then its own type arguments.
    pub fn declaration_mapper(&mut self, declaration: Node<'a>, arguments: &[Ty]) -> Mapper {
        let outer = self.outer_parameters(declaration).iter().copied();
        let own = generics::own_parameters(declaration).map(|parameter| self.term(parameter));
        self.mapper(outer.chain(own).zip(arguments.iter().copied()))
    }

    /// `given`, and the defaults of the type parameters after them.
    pub fn with_defaults(&mut self, declaration: Node<'a>, mut given: Vec<Ty>) -> Vec<Ty> {
        let parameters: Vec<Node<'a>> = generics::own_parameters(declaration).collect();
        given.truncate(parameters.len());
        for parameter in &parameters[given.len()..] {
            let mapper = self.mapper(parameters.iter().map(|&it| self.term(it)).zip(given.iter().copied()));
            given.push(parameter.field("value").map_or(ANY, |default| self.written_in(default, mapper)));
        }
        given
    }

    pub fn reference(&mut self, path: Node<'a>, arguments: Vec<Ty>) -> Option<Ty> {
        let name = path.field("name").or(path.field("property")).unwrap_or(path);
        match (self.meaning(name), name.text()) {
            (Some(entity), _) => self.named(entity, arguments),
            (None, text) if let Some(predefined) = predefined(text) => Some(predefined),
            (None, text) => {
                let first = std::iter::successors(Some(path), |it| it.field("module").or(it.field("object"))).last()?;
                let home = if first.kind() == "call_expression" {
                    self.module(first)
                } else {
                    self.meaning(first).ok_or(FOREIGN)
                };
                let missing = match home {
                    // It may well be a `@template`.
                    Err(_) if first == name && self.is_javascript(name) => ANY,
                    Err(_) if first == name && self.lacks_library() => {
                        return Some(self.make(Op::Opaque(self.name(text)), &arguments));
                    }
                    Err(missing) => missing,
                    Ok(home) => self.declarations(home).pop().map_or(UNKNOWN, |import| self.missing_import(import)),
                };
                Some(self.given(missing, &arguments))
            }
        }
    }

    /// The type that `entity` declares.
    pub fn named(&mut self, entity: Entity, arguments: Vec<Ty>) -> Option<Ty> {
        let name = self.node_of(*self.identities(entity).first()?)?;
        let declaration = match self.identities(entity) {
            [_] => self.declarations(entity).pop()?,
            _ if name.parent()?.kind() == "interface_declaration" => name.parent()?,
            _ => self.declarations(entity).into_iter().find(|it| it.kind() != "internal_module")?,
        };
        let kind = declaration.kind();
        if matches!(kind, "type_parameter" | "mapped_type_clause" | "infer_type") {
            return Some(self.make(Op::Parameter(self.term(generics::first_inference(declaration))), &[]));
        }
        let is_library = |this: &mut Self| {
            this.global(&format!(":{}", name.text()))
                .is_some_and(|it| this.identities(it).contains(&this.identity(name)))
        };
        match (name.text(), &*arguments) {
            ("Array" | "ReadonlyArray", &[_]) if is_library(self) => {
                return Some(self.make(Op::Array(name.text() != "Array"), &arguments));
            }
            ("Awaited", &[promise]) if is_library(self) => return Some(self.awaited(promise)),
            (text, &[operand]) if declaration.field("value").is_some_and(|value| value.text() == "intrinsic") => {
                return Some(self.intrinsic(self.name(text), operand));
            }
            _ => {}
        }
        let op = match kind {
            "type_alias_declaration" => Op::Alias(entity),
            "interface_declaration" => Op::Named(self.whole_type(declaration)),
            _ if nodes::is_class(declaration) => Op::Named(entity),
            "enum_declaration" => return Some(self.make(Op::Alias(entity), &[])),
            "enum_body" | "enum_assignment" => {
                return Some(self.enum_member(if kind == "enum_body" { name } else { declaration }));
            }
            // In JSDoc, the name of a value means its instances.
            _ if self.is_javascript(declaration) && !modules::is_link(declaration) => {
                let value = self.value(entity);
                return Some(self.instance_of(value));
            }
            _ => {
                let missing = self.missing_import(declaration);
                return Some(self.given(missing, &arguments));
            }
        };
        let operands = [self.outer_arguments(declaration), self.with_defaults(declaration, arguments)].concat();
        Some(self.make(op, &operands))
    }

    /// What to take for a name that `import` brings in and that leads to no declaration.
    fn missing_import(&mut self, import: Node<'a>) -> Ty {
        self.imported_member(import).err().unwrap_or(UNKNOWN)
    }

    /// A package that is not installed may give back the types of the project's that it is lent.
    pub fn given(&mut self, missing: Ty, arguments: &[Ty]) -> Ty {
        let (Op::Any(Gap::Foreign), lent) = self.view(missing) else { return missing };
        let mut lent = lent.to_vec();
        for argument in arguments {
            let inner = match self.store().peek(*argument) {
                (Op::Any(Gap::Foreign), inner) => inner,
                _ => std::slice::from_ref(argument),
            };
            inner.iter().for_each(|&ty| lent.extend((!lent.contains(&ty) && !self.is_plain(ty)).then_some(ty)));
        }
        self.make(Op::Any(Gap::Foreign), &lent)
    }

    /// What a type holds that the compiler knows and the built-in library lacks.
    pub fn opaque_content(&mut self, arguments: &[Ty]) -> Ty {
        let lent = self.given(FOREIGN, arguments);
        if self.store().peek(lent).1.is_empty() { FOREIGN } else { UNKNOWN }
    }

    /// Whether `ty` holds no member that the project declares.
    fn is_plain(&mut self, ty: Ty) -> bool {
        match self.view(ty) {
            (Op::Literal(..), _) => true,
            (Op::Union | Op::Array(_) | Op::Tuple(..) | Op::Opaque(_), parts) => {
                parts.iter().all(|&part| !matches!(self.store().peek(part).0, Op::Alias(_)) && self.is_plain(part))
            }
            _ => matches!(ty, FOREIGN | ANY | TOP) || self.domain(ty).is_some() || self.is_empty_object(ty),
        }
    }

    pub fn expand_alias(&mut self, entity: Entity, arguments: &[Ty]) -> Option<Ty> {
        let declarations = self.declarations(entity);
        let Some(&declaration) = declarations.iter().find(|it| it.kind() == "type_alias_declaration") else {
            let bodies =
                declarations.into_iter().filter_map(|it| it.field("body")).filter(|it| it.kind() == "enum_body");
            let values: Vec<Ty> = bodies.flat_map(operands).map(|member| self.enum_member(member)).collect();
            return Some(if values.is_empty() { NUMBER } else { self.union(&values) });
        };
        if let Some(written) = jsdoc::tag_type(declaration) {
            let properties: Vec<Ty> = jsdoc::properties(declaration).map(|it| self.written(it)).collect();
            return Some(if properties.is_empty() { self.written(written) } else { self.intersection(&properties) });
        }
        let mapper = self.declaration_mapper(declaration, arguments);
        Some(self.written_in(declaration.field("value")?, mapper))
    }

    pub fn is_javascript(&self, node: Node<'a>) -> bool {
        nodes::is_javascript(&self.bindings.path(self.identity(node).0))
    }
}

fn predefined(text: &str) -> Option<Ty> {
    Some(match text {
        "any" => ANY,
        // The one intrinsic without a parameter is what an iterator of the library ends with.
        "intrinsic" => UNDEFINED,
        "unknown" => TOP,
        "never" => NEVER,
        "void" => VOID,
        "undefined" => UNDEFINED,
        "null" => NULL,
        "object" => OBJECT,
        "string" => STRING,
        "number" => NUMBER,
        "bigint" => BIGINT,
        "symbol" => SYMBOL,
        "boolean" => BOOLEAN,
        _ => return None,
    })
}

fn tuple_letter(item: Node<'_>) -> u8 {
    match item.kind() {
        "optional_type" | "optional_parameter" => b'o',
        "rest_type" => b'v',
        "required_parameter" if operand(item).is_some_and(|name| has_token(name, "...")) => b'v',
        _ => b'r',
    }
}

fn tuple_item(item: Node<'_>) -> Option<Node<'_>> {
    if item.kind().ends_with("_parameter") { item.field("type") } else { Some(item) }
}
