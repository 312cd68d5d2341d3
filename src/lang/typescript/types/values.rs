//! The types of declared values: variables, parameters, members and exports.

use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::nodes::{self, has_token, operand, operands};
use crate::lang::typescript::syntax::{declarations, flow, functions, jsdoc, members, modules};
use crate::types::{Entity, Evaluator, Ty};

impl<'a> Checker<'a> {
    pub fn value(&mut self, entity: Entity) -> Ty {
        self.remember(Question::Value(entity), UNKNOWN, |this| {
            if let Some(data) = this.json_value(entity) {
                return data;
            }
            let is_static = |it: &Node<'_>| {
                nodes::is_class(*it)
                    || matches!(
                        it.kind(),
                        "enum_declaration" | "internal_module" | "module" | "namespace_import" | "namespace_export"
                    )
                    || nodes::is_function(*it) && it.field("name").is_some() && !it.kind().contains("method")
            };
            let names = this.identities(entity).iter().filter(|(_, span)| !span.is_empty());
            let names: Vec<Node<'a>> = names.filter_map(|&name| this.node_of(name)).collect();
            let owner = |name: &Node<'a>| {
                declarations::declaration_of(*name).filter(|it| is_static(it) && declarations::binder(*name).is_none())
            };
            // A variable may share its name with a namespace that holds only types.
            let is_plain = |name: &&Node<'a>| {
                owner(name).is_none()
                    && !name
                        .parent()
                        .is_some_and(|it| matches!(it.kind(), "interface_declaration" | "type_alias_declaration"))
            };
            if let Some(&name) =
                names.iter().find(is_plain).filter(|name| !name.parent().is_some_and(modules::is_umd_export))
            {
                return this.declared(name);
            }
            let first = names.iter().find_map(owner);
            if let Some(import) =
                first.filter(|it| it.kind().starts_with("namespace_")).and_then(modules::enclosing_import)
            {
                return this.module(import).map_or_else(|missing| missing, |module| this.value(module));
            }
            let arguments = first.map_or(Vec::new(), |first| this.outer_arguments(first));
            this.make(Op::Statics(entity), &arguments)
        })
    }

    fn json_value(&mut self, entity: Entity) -> Option<Ty> {
        let &(file, _) = self
            .identities(entity)
            .first()
            .filter(|(file, span)| span.is_empty() && self.bindings.path(*file).ends_with(".json"))?;
        let export = operand(self.store().terms.node_at(self.bindings, file, 0)?.tree().root())?;
        let data = self.type_of(modules::exported_value(export)?);
        Some(self.widen(data))
    }

    /// A class, as a value.
    pub fn statics(&mut self, class: Node<'a>) -> Ty {
        let (entity, arguments) = (self.own_entity(class), self.outer_arguments(class));
        self.make(Op::Statics(entity), &arguments)
    }

    /// The type that the declaration of `name` gives it.
    pub fn declared(&mut self, name: Node<'a>) -> Ty {
        self.remember(Question::Declared(self.term(name)), UNKNOWN, |this| this.declared_by(name).unwrap_or(UNKNOWN))
    }

    fn declared_by(&mut self, name: Node<'a>) -> Option<Ty> {
        if name.parent()?.kind() == "jsx_element" {
            let children = members::jsx_children(name.parent()?.field("open_tag")?);
            return Some(if let [only] = *children { self.type_of(only) } else { self.array(FOREIGN) });
        }
        if declarations::binder(name).is_some() {
            return Some(self.pattern_input(name));
        }
        let declaration = declarations::declaration_of(name)?;
        if let Some(written) = self.annotation(declaration) {
            return Some(written);
        }
        Some(match declaration.kind() {
            "object" => self.member_value(declaration, name),
            "pair" => self.member_value(declaration.parent()?, declaration.field("value")?),
            "jsx_attribute" => operands(declaration).nth(1).map_or(TRUE, |value| self.type_of(value)),
            "public_field_definition" => match declaration.field("value") {
                Some(value) => self.initial(value, has_token(declaration, "readonly")),
                None => {
                    let values = members::constructor_values(declaration).into_iter();
                    let types: Vec<Ty> = values.map(|value| self.initial(value, false)).collect();
                    if types.is_empty() { ANY } else { self.best_union(&types) }
                }
            },
            "property_signature" => ANY,
            _ if has_token(declaration, "get") || has_token(declaration, "static get") => {
                self.result(self.signature(declaration, IDENTITY))
            }
            _ if has_token(declaration, "set") => self.parameter(functions::parameters(declaration).next()?),
            _ if nodes::is_function(declaration) => self.closure(Op::Function, declaration),
            "assignment_expression" => self.initial(declaration.field("right")?, false),
            "enum_assignment" | "enum_body" => {
                let value = self.enum_member(if declaration.kind() == "enum_body" { name } else { declaration });
                let whole = self.own_entity(name.ancestors().find(|it| it.kind() == "enum_declaration")?);
                match self.op(value) {
                    Op::Literal(kind, value, _) => {
                        self.make(Op::Literal(kind, value, true), &[self.make(Op::Alias(whole), &[])])
                    }
                    _ => value,
                }
            }
            "export_statement" => self.type_of(modules::exported_value(declaration)?),
            _ if nodes::is_class(declaration) => self.statics(declaration),
            _ => self.unresolved_import(declaration)?,
        })
    }

    /// What the graph does not bind may still be a member of what the module assigns to its exports.
    pub fn imported_member(&mut self, link: Node<'a>) -> Result<&'a Member, Ty> {
        let statement = modules::enclosing_import(link);
        let (module, name) = (self.module(statement.ok_or(UNKNOWN)?)?, link.field("name").and_then(nodes::key));
        // A package may leave an internal export out of its declarations, and then the compiler has no type either.
        let is_package = self.is_installed(module);
        let module = self.value(module);
        self.declared_member(module, self.name(name.unwrap_or("default"))).ok_or(if is_package { ANY } else { UNKNOWN })
    }

    fn unresolved_import(&mut self, link: Node<'a>) -> Option<Ty> {
        match self.imported_member(link) {
            Ok(member) => Some(self.member_type(member)),
            Err(missing) => Some(missing),
        }
    }

    pub fn enum_member(&mut self, member: Node<'a>) -> Ty {
        let Some(value) = member.field("value") else {
            let before = member.preceding().filter(|it| it.is_named() && it.kind() != "comment").enumerate();
            let mut starts = before.map(|(steps, it)| (steps as i64 + 1, it.field("value")));
            let (steps, start) = starts
                .try_fold((0, None), |_, next| if next.1.is_some() { Err(next) } else { Ok(next) })
                .unwrap_or_else(|next| next);
            let number =
                start.map_or(Some(0), |start| start.text().parse::<i64>().ok()).and_then(|it| it.checked_add(steps));
            return number.map_or(NUMBER, |number| self.literal(Kind::Number, &number.to_string()));
        };
        let ty = self.type_of(value);
        // A computed value is still one of its own.
        if self.unit(ty).is_some() { self.pin(ty) } else { self.literal(Kind::Number, value.text()) }
    }

    /// The type that is written on a declaration, in TypeScript or in a comment.
    pub fn annotation(&mut self, declaration: Node<'a>) -> Option<Ty> {
        let is_typed = matches!(
            declaration.kind(),
            "variable_declarator"
                | "public_field_definition"
                | "property_signature"
                | "required_parameter"
                | "optional_parameter"
                | "catch_clause"
        );
        let written = jsdoc::tag_type(declaration).or(declaration.field("type").filter(|_| is_typed));
        let may_be_documented = is_typed || matches!(declaration.kind(), "assignment_expression" | "pair");
        let documented = || {
            jsdoc::declared(declaration).filter(|_| {
                may_be_documented && (self.is_javascript(declaration) || self.dialect(declaration).is_some())
            })
        };
        Some(self.written(written.or_else(documented)?))
    }

    /// The type of a place without an annotation that is first given `value`.
    fn initial(&mut self, value: Node<'a>, is_constant: bool) -> Ty {
        let ty = self.type_of(value);
        match (is_constant, self.widen_arrays(ty)) {
            (true, ty) => ty,
            (false, ty) => self.widen_literals(ty),
        }
    }

    /// A literal keeps its constants where something may be expected of it.
    fn member_value(&mut self, object: Node<'a>, value: Node<'a>) -> Ty {
        let ty = self.type_of(value);
        match () {
            _ if nodes::is_constant(object) => self.pin(ty),
            _ if nodes::is_in_context(object) => ty,
            _ => self.widen(ty),
        }
    }

    /// As the function's callers see it, so without the `undefined` of an optional one.
    pub fn parameter(&mut self, parameter: Node<'a>) -> Ty {
        let getter = nodes::enclosing_function(parameter)
            .filter(|_| parameter.field("type").is_none())
            .and_then(functions::getter_of);
        if let Some(getter) = getter {
            return self.result(self.signature(getter, IDENTITY));
        }
        let from_default = |this: &mut Self| Some(this.initial(parameter.field("value")?, false));
        let known =
            self.annotation(parameter).or_else(|| self.contextual_parameter(parameter)).or_else(|| from_default(self));
        known.filter(|&it| !matches!(it, NULL | UNDEFINED)).unwrap_or(ANY)
    }

    /// Whether a variable has no type of its own, and takes those of what is assigned to it.
    pub fn is_evolving(&mut self, declarator: Node<'a>) -> bool {
        declarator.kind() == "variable_declarator"
            && declarator.field("value").is_none_or(|value| matches!(value.text(), "null" | "undefined" | "[]"))
            && self.annotation(declarator).is_none()
    }

    fn evolved(&mut self, declarator: Node<'a>, name: Node<'a>) -> Ty {
        let is_array = declarator.field("value").is_some_and(|value| value.kind() == "array");
        let mut types = Vec::new();
        for (value, is_item) in flow::later_values(name) {
            let ty = self.argument(value);
            let ty = if is_array && !is_item { self.element(ty) } else { ty };
            // What is made from the variable itself adds nothing.
            if is_array == is_item || is_array {
                types.extend((ty != UNKNOWN || !value.text().contains(name.text())).then(|| self.widen(ty)));
            }
        }
        let all = if types.is_empty() { ANY } else { self.best_union(&types) };
        if is_array { self.array(all) } else { self.union(&[all, UNDEFINED]) }
    }

    /// The value that a pattern, or a name in one, is given.
    pub fn pattern_input(&mut self, pattern: Node<'a>) -> Ty {
        match self.memo.spend() {
            true => self.with_stack(|this| this.input_from_parent(pattern)).unwrap_or(UNKNOWN),
            false => UNKNOWN,
        }
    }

    fn input_from_parent(&mut self, pattern: Node<'a>) -> Option<Ty> {
        let parent = pattern.parent()?;
        Some(match parent.kind() {
            "variable_declarator" if self.is_evolving(parent) => self.evolved(parent, pattern),
            "variable_declarator" => match (self.annotation(parent), parent.field("value")) {
                (Some(written), _) => written,
                (None, Some(value)) if pattern.kind() != "identifier" => self.type_of(value),
                (None, value) => self.initial(value?, has_token(parent.parent()?, "const")),
            },
            "arrow_function" => self.parameter(pattern),
            "required_parameter" | "optional_parameter" => match (self.parameter(parent), parent.field("value")) {
                (ty, Some(_)) => self.filter(ty, |_, part| part != UNDEFINED),
                (ty, None) if parent.kind() == "optional_parameter" => self.union(&[ty, UNDEFINED]),
                (ty, None) => ty,
            },
            "catch_clause" => self.annotation(parent).unwrap_or(ANY),
            "index_signature" => self.written(parent.field("index_type")?),
            "assignment_expression" => self.type_of(parent.field("right")?),
            "for_in_statement" if has_token(parent, "in") => STRING,
            "for_in_statement" => {
                let list = self.type_of(parent.field("right")?);
                if parent.first_child()?.span().is_empty() {
                    return Some(self.loop_item(list));
                }
                let is_async = has_token(parent, "await");
                let item = self.iterated(list, if is_async { "@asyncIterator" } else { "@iterator" });
                if is_async { self.awaited(item) } else { item }
            }
            "assignment_pattern" | "object_assignment_pattern" => {
                let given = self.pattern_input(parent);
                let given = self.filter(given, |_, part| part != UNDEFINED);
                let default = parent.field("right")?;
                // A default that is written for the type adds nothing to it.
                let is_implied = matches!(given, ANY | UNKNOWN)
                    && !matches!(default.text(), "null" | "undefined" | "[]" | "{}")
                    && declarations::binder(pattern)
                        .is_some_and(|it| it.kind() == "required_parameter" && it.field("type").is_none());
                if given == NEVER || is_implied { self.initial(default, false) } else { given }
            }
            "rest_pattern" if !parent.parent()?.kind().ends_with("_pattern") => self.pattern_input(parent),
            "pair_pattern" => self.pattern_input(parent),
            "rest_pattern" => self.pattern_input(parent),
            "object_pattern" | "array_pattern" => {
                let whole = self.pattern_input(parent);
                self.destructure(whole, parent, pattern)?
            }
            _ => return None,
        })
    }

    /// What `part` of `pattern` takes of a value of type `whole`.
    pub fn destructure(&mut self, whole: Ty, pattern: Node<'a>, part: Node<'a>) -> Option<Ty> {
        if pattern.kind() == "array_pattern" {
            let position = nodes::position(part);
            return Some(self.map(whole, |this, list| match (this.items(list), part.kind() == "rest_pattern") {
                (Some(items), true) => {
                    this.tuple(
                        items[position.min(items.iter().take_while(|it| it.0 != b'v').count())..].to_vec(),
                        false,
                    )
                }
                (_, true) => {
                    let element = this.element(list);
                    this.array(element)
                }
                (_, false) => match this.declared_member(list, this.name(&position.to_string())) {
                    Some(item) => this.member_type(item),
                    None => this.element(list),
                },
            }));
        }
        if part.kind() == "rest_pattern" {
            let names = operands(pattern).filter_map(nodes::pattern_key).collect::<Vec<_>>().into_iter();
            let keys: Vec<Ty> = names
                .filter_map(|key| self.member_name(key).map(|name| self.literal(Kind::String, self.text(name))))
                .collect();
            let keys = self.union(&keys);
            return Some(self.without(whole, keys));
        }
        let key = nodes::pattern_key(part)?;
        Some(match self.member_name(key) {
            Some(name) => self.access(whole, name, key).1,
            None => {
                let key = self.type_of(operand(key)?);
                self.index(whole, key)
            }
        })
    }
}
