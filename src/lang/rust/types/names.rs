//! From a name in a term to its declarations, through the graph.

use super::model::{Checker, FOREIGN, Op, Question, UNKNOWN};
use crate::graph::{Definition, Identity, Node, Reference};
use crate::lang::rust::layout::{STD, standard};
use crate::lang::rust::lookup::unresolved;
use crate::lang::rust::syntax::notes::{Space, Usage};
use crate::lang::rust::syntax::scopes::Scopes;
use crate::lang::rust::syntax::{items, nodes, paths};
use crate::source::FileId;
use crate::types::{Entity, Evaluator, Ty};

impl<'a> Checker<'a> {
    fn reference_at(&mut self, token: Node<'_>) -> Option<Reference> {
        let file = self.file_of(token);
        let graph = self.bindings.graph(file)?;
        let mut all = graph.at(graph.references(), token.span().start).map(|node| Reference::new(file, &graph, node));
        all.find(|it| !it.is_secondary())
    }

    /// The definitions on `token` that stand.
    pub fn own_definitions(&mut self, token: Node<'_>) -> Vec<Definition> {
        let file = self.file_of(token);
        let Some(graph) = self.bindings.graph(file) else { return Vec::new() };
        let all = graph.at(graph.definitions(), token.span().start).map(|node| Definition::new(file, &graph, node));
        all.filter(|it| self.bindings.stands(it)).collect()
    }

    /// What the graph binds `token` to, without the imports that lead nowhere.
    pub fn definitions(&mut self, token: Node<'a>) -> Vec<Definition> {
        let Some(reference) = self.reference_at(token) else { return Vec::new() };
        let mut found = self.bindings.resolve(&reference).definitions;
        match Usage::of(&reference) {
            _ if !found.is_empty() => {}
            Usage::Word(_) => found = self.own_definitions(token),
            Usage::Lexical(space) | Usage::Qualified(space) => found = self.definitions_at_call(token, space),
            _ => {}
        }
        found.retain(|definition| !definition.is_alias());
        found
    }

    /// What a path in the body of a macro means where the macro is called.
    pub fn definitions_at_call(&mut self, token: Node<'a>, space: Space) -> Vec<Definition> {
        let Some(site) = self.call_site.map(|site| self.node(site)) else { return Vec::new() };
        let qualifiers = std::iter::successors(paths::qualifying_name(token), |&it| paths::qualifying_name(it));
        let mut symbols: Vec<String> = qualifiers.map(|it| format!(":{}", nodes::name(it))).collect();
        symbols.reverse();
        let spaces = if space == Space::Any { vec![Space::Value, Space::Type] } else { vec![space] };
        let mut found = spaces.into_iter().map(|space| {
            let last = format!("{}{}", space.prefix(), nodes::name(token));
            self.probe_at(site, &symbols.iter().map(String::as_str).chain([last.as_str()]).collect::<Vec<_>>())
        });
        found.find(|it| !it.is_empty()).unwrap_or_default()
    }

    /// What `symbols` lead to from the items around `site`.
    pub fn probe_at(&mut self, site: Node<'_>, symbols: &[&str]) -> Vec<Definition> {
        let key = items::holder_key(holder(site));
        self.bindings.probe_root(self.file_of(site), &[&["<at>", &key], symbols].concat())
    }

    /// The type of a path that leads nowhere, which has these type `arguments`.
    pub fn unresolved(&mut self, token: Node<'a>, arguments: &[Ty]) -> Ty {
        match self.reference_at(token).is_some_and(|it| unresolved::is_foreign(self.bindings, &it)) {
            true => self.make(Op::Foreign, arguments),
            false => UNKNOWN,
        }
    }

    /// The type or the trait at `path` in the standard library, with no operands.
    pub fn standard(&mut self, path: &str) -> Ty {
        self.remember(Question::Standard(self.name(path)), FOREIGN, |this| {
            let symbols: Vec<String> = path.split("::").map(|name| format!(":{name}")).collect();
            let symbols: Vec<&str> = std::iter::once(STD).chain(symbols.iter().map(String::as_str)).collect();
            let found = this.bindings.probe_global(this.file, true, &symbols);
            found.first().map_or(FOREIGN, |it| {
                let (entity, name) = (this.entity(it.identity()), this.name(it.name()));
                this.make(if it.kind() == "trait" { Op::Trait(entity, name) } else { Op::Adt(entity, name) }, &[])
            })
        })
    }

    pub fn standard_of(&mut self, path: &str, operands: &[Ty]) -> Ty {
        let head = self.standard(path);
        self.make(self.peek(head).0, operands)
    }

    pub fn standard_root(&mut self) -> Option<FileId> {
        self.bindings.link(self.file, STD).first().copied()
    }

    pub fn entity(&self, identity: Identity) -> Entity {
        self.store().entities.intern(vec![identity])
    }

    pub fn identity(&self, entity: Entity) -> Identity {
        self.store().entities.get(entity)[0]
    }

    /// The file that declares a type or a trait.
    pub fn home(&self, ty: Ty) -> Option<FileId> {
        match self.peek(ty).0 {
            Op::Adt(entity, _) | Op::Trait(entity, _) => Some(self.identity(entity).0),
            _ => None,
        }
    }

    pub fn is_standard_file(&self, file: FileId) -> bool {
        !self.bindings.in_project(file) && standard::is_standard(&self.bindings.path(file))
    }

    /// The name of a type or a trait of the standard library, and else nothing.
    pub fn standard_name(&self, ty: Ty) -> &'a str {
        match self.peek(ty).0 {
            Op::Adt(entity, name) | Op::Trait(entity, name) if self.is_standard_file(self.identity(entity).0) => {
                self.text(name)
            }
            _ => "",
        }
    }

    /// Whether a library that is given a `ty` could hand back something of the project's.
    pub fn is_lent(&self, ty: Ty) -> bool {
        let (mut pending, mut seen) = (vec![ty], rustc_hash::FxHashSet::default());
        while let Some(ty) = pending.pop() {
            let (op, operands) = self.peek(ty);
            let is_open =
                matches!(op, Op::Unknown | Op::Hole | Op::Parameter(_) | Op::Closure(..) | Op::Item(..) | Op::Word(_));
            if is_open || self.home(ty).is_some_and(|file| self.bindings.in_project(file)) {
                return true;
            }
            pending.extend(operands.iter().filter(|&&operand| seen.insert(operand)));
        }
        false
    }

    /// The type of a member of `owner` that cannot be found.
    pub fn missing_member(&self, owner: Ty) -> Ty {
        if self.is_lent(owner) { UNKNOWN } else { FOREIGN }
    }
}

/// The nearest module, block or rule around `node` that has items.
pub(super) fn holder(node: Node<'_>) -> Node<'_> {
    let scopes = Scopes::of(node.tree());
    node.ancestors().find(|&above| scopes.is_some_and(|it| it.is_holder(above))).unwrap_or(node.tree().root())
}
