//! From a name in a term to its declarations, through the graph.

use super::model::{ABSENT, Checker, Op, Question, UNKNOWN};
use crate::graph::{Definition, Node, Reference};
use crate::lang::python::layout::MODEL;
use crate::lang::python::syntax::nodes::{last_name, name_of};
use crate::lang::python::syntax::notes::Usage;
use crate::lang::python::syntax::references;
use crate::lang::python::syntax::scopes::Scopes;
use crate::source::FileId;
use crate::toolkit::words::is_among;
use crate::types::{Evaluator, Ty};

/// The modules whose names the model stands in for, since their source has no types.
const MODELLED: &str = "builtins typing typing_extensions collections collections.abc abc enum dataclasses contextlib \
    copy itertools weakref queue asyncio contextvars concurrent.futures";

impl<'a> Checker<'a> {
    fn reference_at(&mut self, token: Node<'_>) -> Option<Reference> {
        let (id, graph) = self.bindings.graph_at(self.file_of(token), token.span().start)?;
        let mut all = graph.at(graph.references(), token.span().start).map(|node| Reference::new(id, &graph, node));
        all.find(|it| Usage::of(it) != Usage::Overrides)
    }

    pub fn own_definitions(&mut self, tokens: &[Node<'_>]) -> Vec<Definition> {
        let mut found = Vec::new();
        for token in tokens {
            let Some((id, graph)) = self.bindings.graph_at(self.file_of(*token), token.span().start) else { continue };
            found.extend(graph.at(graph.definitions(), token.span().start).map(|it| Definition::new(id, &graph, it)));
        }
        found.retain(|it| !it.span().is_empty());
        found
    }

    /// What the graph binds `token` to, through imports.
    pub fn definitions(&mut self, token: Node<'a>) -> Vec<Definition> {
        let Some(reference) = self.reference_at(token) else { return Vec::new() };
        let found = self.bindings.resolve(&reference).definitions;
        self.preferring_stubs(found)
    }

    pub fn preferring_stubs(&self, mut found: Vec<Definition>) -> Vec<Definition> {
        let is_stub = |it: &Definition| self.bindings.path(it.file()).ends_with(".pyi");
        if found.iter().any(is_stub) {
            found.retain(is_stub);
        }
        found
    }

    /// The name that `node` has among the built-in ones or in a modelled module, if it is from there.
    pub fn standard_name(&mut self, node: Node<'a>) -> Option<&'a str> {
        let token = last_name(node)?;
        let path = crate::lang::python::syntax::imports::module_path(token);
        let name = match path.as_ref().and_then(|it| it.rsplit_once('.')) {
            Some((module, name)) if is_among(module, MODELLED) => name,
            _ if path.is_none()
                && references::usage(token) == Some(Usage::Name)
                && Scopes::of(token).binding_scope(token).is_none() =>
            {
                let found = self.definitions(token);
                found.iter().all(|it| self.bindings.path(it.file()).ends_with("/typing.py")).then_some(token.text())?
            }
            _ => return None,
        };
        Some(self.store().names.get(self.name(name)))
    }

    pub fn is_in_model(&self, node: Node<'_>) -> bool {
        &*self.bindings.path(self.file_of(node)) == MODEL
    }

    /// The name of the model's class that `ty` is an instance of, and else nothing.
    pub fn model_name(&self, ty: Ty) -> &'a str {
        self.declaration(ty).filter(|&it| self.is_in_model(it)).map_or("", name_of)
    }

    /// The value that the model has under `name`.
    pub fn modelled(&mut self, name: &str) -> Option<Ty> {
        self.remember(Question::Modelled(self.name(name)), None, |this| {
            let file = *this.bindings.link(this.file, MODEL).first()?;
            let root = this.node_of((file, Default::default()))?.tree().root();
            let tokens = Scopes::of(root).bindings(root, name);
            (!tokens.is_empty()).then(|| this.declared_by(&tokens))
        })
    }

    /// An instance of the model's class `name`.
    pub fn standard(&mut self, name: &str, arguments: &[Ty]) -> Ty {
        let class = self.modelled(name).and_then(|it| self.declaration(self.operand(it, 0)));
        class.map_or(UNKNOWN, |class| self.instance(class, arguments))
    }

    /// The value of what `definitions` define, as seen from another scope.
    pub fn value_of(&mut self, definitions: &[Definition]) -> Ty {
        if definitions.is_empty() {
            return UNKNOWN;
        }
        self.union_over(definitions, |this, definition| match definition.kind() {
            "module" => this.make(Op::Module(definition.file()), &[]),
            "import" if this.is_own_import(definition) => UNKNOWN,
            "import" => ABSENT,
            _ => {
                let token = this.node_of(definition.identity());
                let tokens = token.and_then(|it| Some(Scopes::of(it).members(Scopes::of(it).home(it)?, it.text())));
                tokens.map_or(UNKNOWN, |it| this.declared_by(&it))
            }
        })
    }

    /// Whether `import`, which leads nowhere, is from a package of the project all the same.
    fn is_own_import(&mut self, import: &Definition) -> bool {
        import.aliased().any(|it| {
            let (Usage::Imported(path) | Usage::Module(path)) = Usage::of(&it) else { return false };
            let package = format!("@{}", path.split('.').next().unwrap_or_default());
            path.starts_with('.')
                || self.bindings.link(it.file(), &package).iter().any(|&file| self.bindings.in_project(file))
        })
    }

    /// What `name` is bound to in the module `file`, or else its submodule. An import is not followed.
    pub fn in_module(&mut self, file: FileId, name: &str) -> (Vec<Definition>, Vec<Definition>) {
        let module = |this: &mut Self, file: FileId| {
            let (id, graph) = this.bindings.graph_at(file, 0)?;
            Definition::all(id, &graph).find(|it| it.span().is_empty())
        };
        let Some(own) = module(self, file) else { return Default::default() };
        let found = (self.bindings.bind_from(&own, &[".", name]), self.bindings.probe(&own, &[".", name]));
        if found.1.iter().any(|it| !it.is_alias()) || !self.bindings.path(file).contains("__init__.") {
            return found;
        }
        let files = self.bindings.link(file, &format!("@.{name}"));
        let submodules: Vec<Definition> = files.iter().filter_map(|&file| module(self, file)).collect();
        if submodules.is_empty() { found } else { (submodules.clone(), submodules) }
    }
}
