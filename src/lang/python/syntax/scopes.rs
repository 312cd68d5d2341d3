//! Which scope each node of a tree lies in and which tokens bind each name, worked out in one pass.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::nodes::{self, parts};
use super::targets::{self, binder};
use crate::graph::{Node, Symbol, Tree};
use crate::lang::python::lexer::{Line, logical_lines};
use crate::source::word_offsets;

/// A name in the scope with this index.
type Key = (u32, Symbol);

#[derive(Default)]
pub(crate) struct Scopes {
    /// For each node, the scope that it is evaluated in.
    scope: Vec<u32>,
    /// For each token that binds, the scope or the class that gets the name.
    home: FxHashMap<u32, u32>,
    bindings: FxHashMap<Key, SmallVec<[u32; 2]>>,
    /// The `x` of each `self.x = ..`, by class.
    attributes: FxHashMap<Key, SmallVec<[u32; 2]>>,
    /// The names that a function declares `global`, which is true, or `nonlocal`.
    outer: FxHashMap<Key, bool>,
    defining: FxHashSet<u32>,
    called: FxHashSet<Key>,
    /// `__all__` is made of strings alone.
    pub lists_all: bool,
}

fn key(scope: Node<'_>, name: &str) -> Key {
    (scope.index(), Symbol::of(name))
}

pub(crate) fn is_comprehension(node: Node<'_>) -> bool {
    node.kind().ends_with("_comprehension") || node.kind() == "generator_expression"
}

impl Scopes {
    pub fn of(node: Node<'_>) -> &Scopes {
        static NONE: std::sync::LazyLock<Scopes> = std::sync::LazyLock::new(Scopes::default);
        node.tree().facts(Scopes::new).unwrap_or(&NONE)
    }

    pub fn scope<'a>(&self, node: Node<'a>) -> Node<'a> {
        node.tree().node(self.scope.get(node.index() as usize).copied().unwrap_or(0))
    }

    pub fn home<'a>(&self, token: Node<'a>) -> Option<Node<'a>> {
        Some(token.tree().node(*self.home.get(&token.index())?))
    }

    pub fn defines(&self, token: Node<'_>) -> bool {
        self.defining.contains(&token.index())
    }

    pub fn is_called(&self, scope: Node<'_>, name: &str) -> bool {
        let is_called = self.called.contains(&key(scope, name));
        let calls =
            |text: &str| word_offsets(text, name).any(|at| text[at + name.len()..].trim_start().starts_with('('));
        scope.tree().rely_on(scope.span(), |text| !is_called && calls(text));
        is_called
    }

    /// The tokens that bind `name` in `scope`, its own first.
    pub fn bindings<'a>(&self, scope: Node<'a>, name: &str) -> Vec<Node<'a>> {
        self.bindings.get(&key(scope, name)).into_iter().flatten().map(|&index| scope.tree().node(index)).collect()
    }

    /// The same, and then those that assign it as an attribute in a method.
    pub fn members<'a>(&self, class: Node<'a>, name: &str) -> Vec<Node<'a>> {
        class.tree().rely_on(class.span(), |text| class.kind() == "class_definition" && may_assign(text, name));
        let assigned =
            self.attributes.get(&key(class, name)).into_iter().flatten().map(|&index| class.tree().node(index));
        self.bindings(class, name).into_iter().chain(assigned).collect()
    }

    /// The scope in which the search for the name `token` starts.
    pub fn start<'a>(&self, token: Node<'a>) -> Node<'a> {
        let scope = self.home(token).unwrap_or(self.scope(token));
        if self.outer.get(&key(scope, token.text())) == Some(&true) { token.tree().root() } else { scope }
    }

    /// Whether `token` is in the body of a class that binds the name only later.
    pub fn is_early(&self, token: Node<'_>) -> bool {
        let class = self.start(token);
        let first = (class.kind() == "class_definition")
            .then(|| self.bindings.get(&key(class, token.text()))?.first())
            .flatten();
        let binder = first.and_then(|&index| binder(token.tree().node(index))).filter(|_| self.home(token).is_none());
        binder.is_some_and(|it| {
            token.span().start < it.field("right").filter(|_| it.kind() == "for_statement").unwrap_or(it).span().end
        })
    }

    /// The scope of this file that binds the name `token`.
    pub fn binding_scope<'a>(&self, token: Node<'a>) -> Option<Node<'a>> {
        let (start, symbol) = (self.start(token), Symbol::of(token.text()));
        let binds = |it: &Node<'a>| self.bindings.contains_key(&(it.index(), symbol));
        let is_hidden = |it: &Node<'a>| {
            it.kind() == "class_definition"
                && (*it != start && start.kind() != "type_parameter" || self.is_early(token))
        };
        let mut seen = self
            .outward(start)
            .flat_map(|it| {
                [Some(it).filter(|it| !is_hidden(it)), it.field("type_parameters").filter(|_| it.index() > 0)]
            })
            .flatten();
        seen.find(binds).or(Some(start).filter(binds))
    }

    fn outward<'a>(&self, scope: Node<'a>) -> impl Iterator<Item = Node<'a>> {
        let next = |it: &Node<'a>| {
            let owner = it.parent().filter(|_| it.kind() == "type_parameter").unwrap_or(*it);
            (it.index() > 0).then(|| self.scope(owner))
        };
        std::iter::successors(Some(scope), next)
    }

    fn new(tree: &Tree) -> Scopes {
        let (mut scopes, mut from_afar, mut stores, mut callees) =
            (Scopes::default(), Vec::new(), Vec::new(), Vec::new());
        for node in tree.root().descendants() {
            scopes.scope.push(node.parent().map_or(0, |parent| scopes.within(node, parent)));
            match node.kind() {
                "identifier" if node.span().is_empty() => {}
                "identifier" if node.field_name() == "function" => callees.push(node),
                "identifier" if let kind @ ("global_statement" | "nonlocal_statement") = node.parent_kind() => {
                    let scope = scopes.scope(node);
                    scopes
                        .outer
                        .extend((scope.index() > 0).then(|| (key(scope, node.text()), kind == "global_statement")));
                }
                "identifier" if let Some(binder) = binder(node) => {
                    let home = scopes.receiving(node, binder);
                    match scopes.outer.get(&key(home, node.text())) {
                        Some(&is_global) => from_afar.push((node, home, is_global)),
                        None => scopes.bind(node, home),
                    }
                }
                "attribute" if binder(node).is_some() => stores.push(node),
                _ => {}
            }
        }
        for (token, scope, is_global) in from_afar {
            let binds = |it: &Node<'_>| {
                it.kind() == "function_definition" && scopes.bindings.contains_key(&key(*it, token.text()))
            };
            let function = scopes.outward(scope).find(binds).filter(|_| !is_global);
            scopes.bind(token, function.unwrap_or(tree.root()));
        }
        stores.into_iter().for_each(|store| _ = scopes.store(store));
        scopes.choose_definitions(tree);
        scopes.called = callees.into_iter().filter_map(|it| Some(key(scopes.binding_scope(it)?, it.text()))).collect();
        let all = scopes.bindings(tree.root(), "__all__");
        scopes.lists_all =
            !all.is_empty() && all.iter().all(|&it| is_literal_list(binder(it))) && !is_extended_by_code(tree);
        scopes
    }

    /// The scope of `node`, given that of `parent`.
    fn within(&self, node: Node<'_>, parent: Node<'_>) -> u32 {
        let outside = self.scope[parent.index() as usize];
        match parent.kind() {
            "function_definition" | "class_definition" | "lambda" => match node.field_name() {
                "body" => parent.index(),
                "name" => outside,
                _ => parent.field("type_parameters").map_or(outside, Node::index),
            },
            "type_alias_statement" => parent.index(),
            // What the first `for` goes over is evaluated outside the comprehension.
            "for_in_clause"
                if node.field_name() == "right" && parent.preceding().all(|it| it.kind() != "for_in_clause") =>
            {
                self.scope[outside as usize]
            }
            _ if is_comprehension(parent) => parent.index(),
            _ => outside,
        }
    }

    /// The scope that `binder` puts `token` in.
    fn receiving<'a>(&self, token: Node<'a>, binder: Node<'a>) -> Node<'a> {
        match binder.kind() {
            "parameters" | "lambda_parameters" => {
                binder.parent().filter(|it| !it.is_error()).unwrap_or(self.scope(token))
            }
            "type_alias_statement" => self.scope(binder),
            "named_expression" => {
                self.outward(self.scope(token)).find(|&it| !is_comprehension(it)).unwrap_or(token.tree().root())
            }
            _ => self.scope(token),
        }
    }

    fn bind(&mut self, token: Node<'_>, home: Node<'_>) {
        self.home.insert(token.index(), home.index());
        self.bindings.entry(key(home, token.text())).or_default().push(token.index());
    }

    fn store(&mut self, attribute: Node<'_>) -> Option<()> {
        let (object, token) =
            (attribute.field("object").filter(|it| it.kind() == "identifier")?, attribute.field("attribute")?);
        let method = self.binding_scope(object).filter(|it| it.kind() == "function_definition")?;
        let is_own =
            nodes::own_parameter(method).is_some_and(|it| it.text() == object.text() || object.text() == "self");
        let class = nodes::class_of(method).filter(|_| is_own && !token.span().is_empty())?;
        self.home.insert(token.index(), class.index());
        self.attributes.entry(key(class, token.text())).or_default().push(token.index());
        Some(())
    }

    fn choose_definitions(&mut self, tree: &Tree) {
        let binder_of = |index: &u32| binder(tree.node(*index));
        for tokens in self.bindings.values() {
            let is_declaration = |it: &&u32| binder_of(it).is_some_and(targets::is_declaration);
            let is_import = |it: &&u32| binder_of(it).is_some_and(targets::is_import);
            self.defining.extend(tokens.iter().filter(|it| is_declaration(it) || is_import(it)));
            let is_parameter = binder_of(&tokens[0]).is_some_and(targets::is_parameter_list);
            let first = tokens.iter().find(|it| !is_import(it));
            self.defining.extend(first.filter(|_| is_parameter || !tokens.iter().any(|it| is_declaration(&it))));
        }
        for (_, tokens) in self.attributes.iter().filter(|(key, _)| !self.bindings.contains_key(key)) {
            let is_first_set = |it: &&u32| nodes::name_of(tree.node(self.scope[**it as usize])) == "__init__";
            self.defining.insert(*tokens.iter().find(is_first_set).unwrap_or(&tokens[0]));
        }
    }
}

/// False only if `text` binds no attribute `name` of a variable.
fn may_assign(text: &str, name: &str) -> bool {
    let lines = std::cell::LazyCell::new(|| logical_lines(text).unwrap_or_default());
    word_offsets(text, name).any(|at| {
        let (before, after) = (text[..at].trim_end(), text[at + name.len()..].trim_start_matches(' '));
        let owner = before.strip_suffix('.').map(|it| it.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_'));
        let may_bind = |line: &Line| {
            let (head, tail) = (&text[(line.code.start as usize).min(at)..at], &text[at..line.code.end as usize]);
            after.starts_with(':')
                || tail.contains('=')
                || ["for", "as"].iter().any(|it| word_offsets(head, it).next().is_some())
        };
        (owner.is_some_and(|it| !it.ends_with('.')) || before.ends_with('\\'))
            && !after.starts_with(['(', '.', '['])
            && lines.get(lines.partition_point(|it| it.code.end as usize <= at)).is_none_or(may_bind)
    })
}

fn is_literal_list(assignment: Option<Node<'_>>) -> bool {
    let value = assignment.filter(|it| it.kind() == "assignment").and_then(targets::assigned);
    value.is_some_and(|it| it.descendants().all(|it| it.kind() != "identifier" || super::strings::around(it).is_some()))
}

/// Whether a statement such as `__all__ += other.__all__` adds what is no string.
fn is_extended_by_code(tree: &Tree) -> bool {
    let statements = word_offsets(tree.source().text(), "__all__").filter_map(|at| {
        tree.node_at(at as u32).ancestors().find(|it| matches!(it.kind(), "augmented_assignment" | "call"))
    });
    let mut added = statements.filter_map(|it| it.field("right").or(it.field("arguments")));
    added.any(|it| {
        it.kind() != "string"
            && (parts(it).next().is_none()
                || it.descendants().any(|it| it.kind() == "identifier" && super::strings::around(it).is_none()))
    })
}
