//! What the names in terms mean. The graph alone decides that.

use super::model::*;
use crate::graph::{Definition, Identity, Node, Reference, Role};
use crate::lang::typescript::layout::ambient::BUILT_IN;
use crate::lang::typescript::syntax::{declarations, modules, nodes};
use crate::types::{Entity, Evaluator, Ty};

impl<'a> Checker<'a> {
    /// What the name or specifier `token` finally stands for.
    pub fn meaning(&mut self, token: Node<'a>) -> Option<Entity> {
        self.remember(Question::Meaning(self.term(token)), None, |this| {
            let (file, span) = this.identity(token);
            let (id, graph) = this.bindings.graph_at(file, span.start)?;
            let references = graph.at(graph.references(), span.start).map(|node| Reference::new(id, &graph, node));
            let reference = references.into_iter().find(|it| it.role() == Role::Direct && !it.is_secondary())?;
            let definitions = this.bindings.resolve(&reference).definitions;
            this.entity(&definitions)
        })
    }

    pub fn entity(&self, definitions: &[Definition]) -> Option<Entity> {
        let mut identities: Vec<Identity> = definitions.iter().map(|definition| definition.identity()).collect();
        if identities.iter().any(|(file, _)| *file != identities[0].0) {
            // The order of declarations decides among overloads, so it must not be that in which files were met.
            identities.sort_by_cached_key(|&(file, span)| {
                let path = self.bindings.path(file);
                (
                    !path.ends_with("/lib.es5.d.ts") && *path != *BUILT_IN,
                    !path.contains("/lib/lib."),
                    !path.contains("node_modules/"),
                    path,
                    span,
                )
            });
        }
        (!identities.is_empty()).then(|| self.store().entities.intern(identities))
    }

    pub fn identities(&self, entity: Entity) -> &'a [Identity] {
        self.store().entities.get(entity)
    }

    /// The definitions on a token, one for each meaning that it has.
    pub fn definitions(&mut self, (file, span): Identity) -> Vec<Definition> {
        let Some((id, graph)) = self.bindings.graph_at(file, span.start) else { return Vec::new() };
        match span.is_empty() {
            true => Definition::all(id, &graph).take_while(|module| module.span().is_empty()).collect(),
            false => graph.at(graph.definitions(), span.start).map(|node| Definition::new(id, &graph, node)).collect(),
        }
    }

    /// The syntax that declares `entity`, leaving out whole files.
    pub fn declarations(&mut self, entity: Entity) -> Vec<Node<'a>> {
        let names = self.identities(entity).iter().filter(|(_, span)| !span.is_empty());
        let declaration = |name: Node<'a>| match name.parent()? {
            export if export.kind() == "export_statement" => modules::exported_value(export),
            _ => declarations::declaration_of(name),
        };
        names.filter_map(|&name| declaration(self.node_of(name)?)).collect()
    }

    /// What a module, a namespace or an enum exports as `symbol`, through aliases.
    pub fn export(&mut self, owner: Entity, symbol: &str) -> Option<Entity> {
        let owners: Vec<Definition> = self.identities(owner).iter().flat_map(|&one| self.definitions(one)).collect();
        let mut found: Vec<Definition> = owners.iter().flat_map(|it| self.bindings.probe(it, &[symbol])).collect();
        found.sort_by_key(|definition| definition.identity());
        found.dedup_by_key(|definition| definition.identity());
        self.entity(&found)
    }

    /// What `symbol` is bound to globally, in any of the repository's programs.
    pub fn global(&mut self, symbol: &str) -> Option<Entity> {
        self.remember(Question::Global(self.name(symbol)), None, |this| {
            let definitions = this.bindings.probe_global(this.file, false, &[symbol]);
            this.entity(&definitions)
        })
    }

    /// An interface of the standard library.
    pub fn library_type(&mut self, name: &str, arguments: &[Ty]) -> Ty {
        self.global(&format!(":{name}")).map_or(FOREIGN, |entity| self.make(Op::Named(entity), arguments))
    }

    /// Whether the built-in model stands in for the standard library.
    pub fn lacks_library(&mut self) -> bool {
        let homes = self.global(":Array").map_or(&[][..], |array| self.identities(array));
        homes.iter().any(|&(file, _)| &*self.bindings.path(file) == BUILT_IN)
    }

    /// Whether only installed packages declare it.
    pub fn is_installed(&self, entity: Entity) -> bool {
        self.identities(entity).iter().all(|&(file, _)| self.bindings.path(file).contains("node_modules/"))
    }

    /// The name of a class or an interface.
    pub fn name_of(&mut self, entity: Entity) -> Option<&'a str> {
        Some(self.node_of(*self.identities(entity).first()?)?.text())
    }

    /// The module that an import, a re-export, a `require()` or an `import()` names.
    pub fn module(&mut self, import: Node<'a>) -> Result<Entity, Ty> {
        let specifier = modules::specifier(import).ok_or(UNKNOWN)?;
        self.meaning(specifier).ok_or_else(|| {
            let (file, text) = (self.identity(import).0, nodes::key(specifier).unwrap_or_default());
            let is_own = self.bindings.likely_import(file, &format!("module:{text}")).is_some();
            if is_own { UNKNOWN } else { FOREIGN }
        })
    }

    /// The interface that one in a `declare module` adds to, or else `entity` itself.
    pub fn augmented(&mut self, entity: Entity, declaration: Node<'a>) -> Entity {
        let original = modules::augmented_module(declaration).and_then(|specifier| {
            let file = self.identity(declaration).0;
            let symbols =
                [format!("module:{}", nodes::key(specifier)?), format!(":{}", declaration.field("name")?.text())];
            let definitions = self.bindings.probe_global(file, true, &[&symbols[0], &symbols[1]]);
            self.entity(&definitions)
        });
        original.unwrap_or(entity)
    }

    /// The classes and interfaces that make up a named type, with those that other modules add.
    pub fn merged_declarations(&mut self, entity: Entity) -> Vec<Node<'a>> {
        let terms = self.remember_list(&self.tables.parameters, Question::Augmented(entity), |this| {
            let mut all = this.declarations(entity);
            all.retain(|&one| nodes::is_class(one) || one.kind() == "interface_declaration");
            let exported =
                all.first().filter(|first| modules::exporter(**first).is_some()).and_then(|it| it.field("name"));
            if let Some(name) = exported {
                let file = this.identity(name).0;
                let symbol = format!("{}{}", modules::AUGMENTS, name.text());
                let added = this.bindings.probe_global(file, true, &[&symbol]);
                for one in added.iter().filter_map(|it| this.entity(std::slice::from_ref(it))).collect::<Vec<_>>() {
                    let declaration = this.declarations(one).pop().filter(|it| !all.contains(it));
                    all.extend(declaration.filter(|&it| {
                        let original = this.augmented(one, it);
                        this.identities(original).iter().any(|shared| this.identities(entity).contains(shared))
                    }));
                }
            }
            all.into_iter().map(|one| this.term(one)).collect()
        });
        terms.iter().map(|&term| self.node(term)).collect()
    }
}
