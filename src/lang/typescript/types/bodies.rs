//! The members that are written in a class, an interface, a literal, a tag or a module.

use super::model::*;
use crate::graph::{Definition, Node};
use crate::lang::typescript::syntax::nodes::{self, has_token, operand, operands};
use crate::lang::typescript::syntax::{declarations, generics, members, modules};
use crate::types::{Entity, Evaluator, Mapper, Name, Term, Ty};

impl<'a> Checker<'a> {
    /// The key that the name of a member stands for.
    pub fn member_name(&mut self, name: Node<'a>) -> Option<Name> {
        match (nodes::key(name), name.kind()) {
            (Some(key), _) => Some(self.name(key)),
            (_, "computed_property_name") => self.computed_name(operand(name)?),
            (_, "string") => Some(self.name(name.text().trim_matches(['"', '\'']))),
            _ => Some(self.name(name.text())),
        }
    }

    pub fn computed_name(&mut self, key: Node<'a>) -> Option<Name> {
        match key.text().strip_prefix("Symbol.").filter(|_| key.kind() == "member_expression") {
            Some(well_known) => Some(self.name(&format!("@{well_known}"))),
            None => {
                let key = self.type_of(key);
                self.key_name(key)
            }
        }
    }

    /// The name of each member of `body`, with its token. A spread goes under the empty name.
    fn table(&mut self, body: Node<'a>) -> &'a [(Name, Term)] {
        self.remember_list(&self.tables.bodies, Question::Table(self.term(body)), |this| {
            let names = members::names_in(body, this.is_javascript(body));
            let entry = |name: Node<'a>| {
                let key = if name.kind() == "spread_element" { this.name("") } else { this.member_name(name)? };
                Some((key, this.term(name)))
            };
            names.into_iter().filter_map(entry).collect()
        })
    }

    pub fn body_names(&mut self, body: Node<'a>, is_static: bool) -> Vec<Name> {
        let entries = self.table(body).iter().map(|&(name, term)| (name, self.node(term)));
        let own =
            entries.filter(|(_, token)| token.kind() != "spread_element" && members::is_static(*token) == is_static);
        let children = members::jsx_children(body).first().map(|_| self.name("children"));
        own.map(|(name, _)| name).chain(children).collect()
    }

    pub fn body_member(&mut self, body: Node<'a>, name: Name, is_static: bool, mapper: Mapper) -> Option<Member> {
        let tokens = self.table(body).iter().filter(|(own, _)| *own == name).map(|&(_, term)| self.node(term));
        let tokens: Vec<Node<'a>> = tokens.filter(|&token| members::is_static(token) == is_static).collect();
        self.member_of_tokens(&tokens, mapper).or_else(|| {
            let first = *members::jsx_children(body).first().filter(|_| self.text(name) == "children")?;
            let value = self.make(Op::Declared(self.term(first), mapper), &[]);
            Some(Member::of(value))
        })
    }

    fn member_of_tokens(&mut self, tokens: &[Node<'a>], mapper: Mapper) -> Option<Member> {
        let is_optional =
            tokens.first()?.parent().is_some_and(|it| has_token(it, "?") || it.kind() == "optional_parameter");
        let is_hidden = |token: &&Node<'a>| {
            token.parent().is_some_and(|member| {
                tokens.len() > 1
                    && (has_token(member, "set") || declarations::implements_overloads(member) == Some(true))
            })
        };
        let visible = tokens.iter().filter(|token| !is_hidden(token));
        let values: Vec<Ty> = visible.map(|&token| self.make(Op::Declared(self.term(token), mapper), &[])).collect();
        // Once the constructor has made a member, a method's assignment only uses it.
        let is_in_constructor =
            |it: &Node<'a>| it.field_name() == "property" && nodes::this_owner(*it).is_some_and(nodes::is_constructor);
        let is_made = tokens.iter().any(is_in_constructor);
        let declaring = tokens.iter().filter(|&&token| !is_made || !members::is_assigned_in_method(token));
        Some(Member {
            declarations: declaring.map(|&token| self.identity(nodes::token(token).unwrap_or(token))).collect(),
            value: if let [only] = *values { only } else { self.make(Op::MergedValues, &values) },
            is_optional,
            gap: None,
        })
    }

    /// The type of a member that is declared several times: its overloads, or else the first that tells anything.
    pub fn merge_values(&mut self, values: &[Ty]) -> Ty {
        let Some(&first) = values.first() else { return UNKNOWN };
        match self.op(first) {
            Op::Function(_) | Op::Overloads => {
                // Substitution does not reach into what is left for later.
                let overloads: Vec<Ty> = values.iter().map(|&value| self.force(value)).collect();
                self.make(Op::Overloads, &overloads)
            }
            Op::Null | Op::Undefined => self.union(values),
            _ => first,
        }
    }

    /// As [`Checker::declaration_mapper`], with `receiver` for `this`.
    pub fn instance_mapper(&mut self, declaration: Node<'a>, arguments: &[Ty], receiver: Ty) -> Mapper {
        let mapper = self.declaration_mapper(declaration, arguments);
        self.extend(mapper, [(self.term(declaration), receiver)])
    }

    pub fn own_member(&mut self, entity: Entity, arguments: &[Ty], name: Name, receiver: Ty) -> Option<Member> {
        let mut found = Vec::new();
        for declaration in self.merged_declarations(entity) {
            let Some(body) = declaration.field("body") else { continue };
            if self.table(body).iter().any(|(own, _)| *own == name) {
                let mapper = self.instance_mapper(declaration, arguments, receiver);
                found.extend(self.body_member(body, name, false, mapper));
            }
        }
        // What a method assigns to is a new member only if the class inherits none of that name.
        if let [only] = &*found
            && only.declarations.iter().all(|&it| self.node_of(it).is_some_and(members::is_assigned_in_method))
        {
            let bases = self.bases(self.make(Op::Named(entity), arguments));
            if bases.iter().any(|&base| self.declared_member(base, name).is_some_and(|it| !it.declarations.is_empty()))
            {
                return None;
            }
        }
        if found.is_empty() {
            let class = self.node_of(*self.identities(entity).first()?)?;
            return self.is_javascript(class).then(|| self.assigned_member(class, name, true)).flatten();
        }
        // The overloads of a later declaration are tried first.
        self.combine(found.iter().rev().collect(), Op::MergedValues)
    }

    /// A member that assignments give to the function, class or object that `owner` names, or to its instances.
    pub fn assigned_member(&mut self, owner: Node<'a>, name: Name, of_instance: bool) -> Option<Member> {
        let path = self.bindings.path(self.identity(owner).0);
        let tokens = members::assigned_to(owner, self.text(name), of_instance, &path);
        self.member_of_tokens(&tokens, IDENTITY).or_else(|| {
            let prototype = members::assigned_to(owner, "prototype", false, &path).pop().filter(|_| of_instance)?;
            let value = prototype.parent()?.parent()?.field("right")?;
            let base =
                value.field("arguments").and_then(operand).filter(|_| value.text().starts_with("Object.create("));
            let prototype = self.type_of(base.unwrap_or(value));
            self.declared_member(prototype, name).cloned()
        })
    }

    /// What a class or an interface extends.
    pub fn bases(&mut self, ty: Ty) -> &'a [Ty] {
        self.remember_list(&self.tables.lists, Question::Supertypes(ty), |this| {
            let (Op::Named(entity), arguments) = this.view(ty) else { return Vec::new() };
            let mut bases = Vec::new();
            for declaration in this.merged_declarations(entity) {
                let Some(heritage) = nodes::heritage(declaration) else { continue };
                let mapper = this.instance_mapper(declaration, arguments, ty);
                let own: Vec<Ty> = match heritage.kind() {
                    "extends_type_clause" => operands(heritage).map(|base| this.written_in(base, mapper)).collect(),
                    _ => this.base_instance(declaration, mapper).into_iter().collect(),
                };
                bases.extend(own);
            }
            bases
        })
    }

    /// The constructors of what `class` extends, with the type arguments that it gives them.
    pub fn base_constructors(&mut self, class: Node<'a>, mapper: Mapper) -> Option<Result<Vec<Signature>, Ty>> {
        let clause = operand(nodes::heritage(class)?).filter(|clause| clause.kind() == "extends_clause")?;
        let (base, arguments) = (self.type_of(clause.field("value")?), self.type_arguments(clause));
        // A mixin extends a type parameter, so what it inherits is known only once that is.
        let base = self.substitute(base, mapper);
        let arguments: Vec<Ty> = arguments.into_iter().map(|argument| self.substitute(argument, mapper)).collect();
        if self.gap(base).is_some() {
            return Some(Err(self.given(base, &arguments)));
        }
        Some(Ok(self
            .signatures(base, true)
            .iter()
            .map(|&signature| self.bind_arguments(signature, &arguments))
            .collect()))
    }

    pub fn base_instance(&mut self, class: Node<'a>, mapper: Mapper) -> Option<Ty> {
        Some(match self.base_constructors(class, mapper)? {
            Ok(constructors) => constructors.first().map_or(UNKNOWN, |&first| self.result(first)),
            Err(missing) => missing,
        })
    }

    /// The entity that a declaration is a part of.
    pub fn own_entity(&mut self, declaration: Node<'a>) -> Entity {
        let Some(name) = declaration.field("name") else {
            let keyword = declaration.parent().and_then(|it| it.children().find(|it| it.kind() == "default"));
            return self
                .store()
                .entities
                .intern(vec![self.identity(keyword.or(declaration.first_child()).unwrap_or(declaration))]);
        };
        let (file, span) = self.identity(name);
        let repeats = self.bindings.graph_at(file, span.start).into_iter().flat_map(|(id, graph)| {
            let nodes = graph.at(graph.references(), span.start);
            nodes.map(|node| crate::graph::Reference::new(id, &graph, node)).collect::<Vec<_>>()
        });
        let repeats: Vec<_> = repeats.filter(|it| it.role() == crate::graph::Role::Declaration).collect();
        let mut merged: Vec<Definition> = repeats.iter().flat_map(|it| self.bindings.resolve(it).definitions).collect();
        merged.sort_by_key(|definition| definition.identity());
        merged.dedup_by_key(|definition| definition.identity());
        self.entity(&merged).unwrap_or_else(|| self.store().entities.intern(vec![(file, span)]))
    }

    /// All the classes and interfaces that `declaration` is one with. A name reaches only the nearest of a global's.
    pub fn whole_type(&mut self, declaration: Node<'a>) -> Entity {
        let own = self.store().entities.intern(Vec::new());
        self.remember(Question::Whole(self.term(declaration)), own, |this| {
            let entity = this.own_entity(declaration);
            let is_type = |it: &Definition| matches!(it.kind(), "class" | "interface");
            let all = this.identities(entity);
            let types = all.iter().copied().filter(|&it| all.len() == 1 || this.definitions(it).iter().any(is_type));
            let types: Vec<_> = types.collect();
            this.augmented(this.store().entities.intern(types), declaration)
        })
    }

    /// The type that a class or an interface declares, with each type parameter standing for itself.
    pub fn own_instance(&mut self, declaration: Node<'a>) -> Option<Ty> {
        let own =
            generics::own_parameters(declaration).map(|it| self.make(Op::Parameter(self.term(it)), &[])).collect();
        let (arguments, entity) = ([self.outer_arguments(declaration), own].concat(), self.whole_type(declaration));
        Some(self.make(Op::Named(entity), &arguments))
    }

    pub fn static_member(&mut self, entity: Entity, arguments: &[Ty], name: Name) -> Option<Member> {
        let declarations = self.declarations(entity);
        for &class in declarations.iter().filter(|it| nodes::is_class(**it)) {
            let mapper = self.environment(self.term(class), arguments);
            if let Some(member) = self.body_member(class.field("body")?, name, true, mapper) {
                return Some(member);
            }
        }
        if let Some(member) = self.exported_member(entity, name) {
            return Some(member);
        }
        let Some(&first) = declarations.first().filter(|_| !self.is_module(entity)) else {
            let assigned = self.assigned_export(entity);
            let whole = self.make(Op::Statics(entity), &[]);
            let default = Member::of(assigned.unwrap_or(whole));
            let own = assigned.and_then(|assigned| self.member(assigned, name)).cloned();
            return own.or((self.text(name) == "default").then_some(default));
        };
        if self.text(name) == "prototype" {
            let value = self.instance_of(self.make(Op::Statics(entity), arguments));
            return Some(Member::of(value));
        }
        first.field("name").and_then(|owner| self.assigned_member(owner, name, false)).or_else(|| {
            let base = self.type_of(operand(nodes::heritage(first)?)?.field("value")?);
            let mapper = self.environment(self.term(first), arguments);
            let base = self.substitute(base, mapper);
            self.declared_member(base, name).cloned()
        })
    }

    /// The declarations are those that the name binds to directly, so that a renamed export counts as one.
    fn exported_member(&mut self, owner: Entity, name: Name) -> Option<Member> {
        let owners: Vec<Definition> = self.identities(owner).iter().flat_map(|&one| self.definitions(one)).collect();
        let symbol = [self.text(name)];
        let bound: Vec<Definition> = owners.iter().flat_map(|it| self.bindings.bind_from(it, &symbol)).collect();
        bound.first()?;
        let value = self.export(owner, symbol[0]).map_or(UNKNOWN, |entity| self.value(entity));
        Some(Member { declarations: bound.iter().map(|it| it.identity()).collect(), ..Member::of(value) })
    }

    pub fn static_names(&mut self, entity: Entity) -> Vec<Name> {
        let mut names = Vec::new();
        for declaration in self.declarations(entity) {
            match declaration.field("body") {
                Some(body) if body.kind() == "enum_body" => names.extend(self.body_names(body, false)),
                Some(body) if body.kind() == "class_body" => names.extend(self.body_names(body, true)),
                _ => {}
            }
        }
        names
    }

    /// Whether it is a file, an ambient module or an import of a whole one.
    pub fn is_module(&mut self, entity: Entity) -> bool {
        let is_whole = |it: &Node<'_>| matches!(it.kind(), "namespace_import" | "namespace_export" | "module");
        self.declarations(entity).iter().all(is_whole)
    }

    /// What a module gives to `export =` or `module.exports`.
    pub fn assigned_export(&mut self, module: Entity) -> Option<Ty> {
        if let Some(assigned) = self.export(module, "=") {
            return Some(self.value(assigned));
        }
        let &(file, span) = self.identities(module).first()?;
        if !span.is_empty() {
            let import = modules::enclosing_import(self.declarations(module).pop()?.parent()?)?;
            let module = self.module(import).ok().filter(|&inner| inner != module)?;
            return self.assigned_export(module);
        }
        let source = self.bindings.source(file)?;
        let assignment = modules::written_assignment(source.text())?;
        let statement = self.store().terms.node_at(self.bindings, file, assignment)?.parent()?;
        Some(self.type_of(statement.field("right").or_else(|| modules::exported_value(statement))?))
    }
}
