//! The call hierarchy: see [`Engine::callers`] and [`Engine::callees`].

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use crate::answer::{Found, merged};
use crate::graph::{Definition, Identity, Reach, Reference, Role, Token, references_at, references_inside};
use crate::resolve::{Finding, Resolver, Search};
use crate::source::Span;
use crate::traits::Bindings;
use crate::{Answer, Class, Engine, Occurrence, Result, Target};

/// A tree of calls, laid out flat.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Hierarchy {
    /// What was asked about: several for all the arities of a name, none if it is unresolved.
    pub roots: Vec<Function>,
    /// Each is followed by those below it. Siblings are sorted by file and position.
    pub calls: Vec<Call>,
}

/// A function, or whatever else makes a call: a macro, a variable's initialiser, a file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Function {
    /// Its definition.
    #[serde(flatten)]
    pub name: Occurrence,
    /// The whole of it, in the source of `name`.
    #[serde(skip)]
    pub(crate) extent: Span,
}

/// A caller or a callee.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Call {
    /// Who calls, or is called.
    #[serde(flatten)]
    pub function: Function,
    /// The call sites that link it to its parent in the tree.
    pub calls: Vec<Occurrence>,
    /// 1 next to the roots.
    pub depth: usize,
    /// The index of its parent in [`Hierarchy::calls`]; `None` next to the roots.
    pub parent: Option<usize>,
    /// It is a root or one of its own ancestors, so nothing is listed below it.
    pub recursive: bool,
    /// What is below it is listed at another place in the tree.
    pub repeated: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Callers,
    PossibleCallers,
    Callees,
}

/// One function's neighbours, each with the call sites.
type Neighbours = BTreeMap<Identity, (Definition, Vec<Finding>)>;

impl Engine {
    /// The functions that call `target`, and theirs, to `depth` levels. Depth 0 gives the roots alone.
    pub fn callers(&mut self, target: &Target, depth: usize) -> Result<Answer<Hierarchy>> {
        self.search_request(|resolver| resolver.hierarchy(target, Direction::Callers, depth))
    }

    /// As [`Engine::callers`], with the undecided call sites too, whose class is fuzzy.
    /// One in a file that xstitch does not resolve has no function around it, and stands for itself.
    pub fn possible_callers(&mut self, target: &Target, depth: usize) -> Result<Answer<Hierarchy>> {
        self.search_request(|resolver| resolver.hierarchy(target, Direction::PossibleCallers, depth))
    }

    /// The functions that `target` calls, and theirs, to `depth` levels. Depth 0 gives the roots alone.
    pub fn callees(&mut self, target: &Target, depth: usize) -> Result<Answer<Hierarchy>> {
        self.search_request(|resolver| resolver.hierarchy(target, Direction::Callees, depth))
    }
}

impl Resolver {
    /// Grows breadth first and opens each function once, so the tree is no larger than the call graph.
    fn hierarchy(&mut self, target: &Target, direction: Direction, depth: usize) -> Result<Found<Hierarchy>> {
        let mut undecided = Vec::new();
        let roots = self.subject(target)?.definitions;
        let root_ids: FxHashSet<Identity> = roots.iter().map(|root| root.identity()).collect();
        let (mut nodes, mut ids): (Vec<Call>, Vec<Option<Identity>>) = Default::default();
        let (mut opened, mut frontier) = (FxHashSet::default(), vec![(None, roots.clone())]);
        for level in 1..=depth {
            for (parent, definitions) in std::mem::take(&mut frontier) {
                let (neighbours, foreign) = match direction {
                    Direction::Callees => (self.callees_of(&definitions), Vec::new()),
                    _ => self.callers_of(&definitions, direction, &mut undecided),
                };
                let mut neighbours: Vec<_> = neighbours.into_iter().collect();
                neighbours.sort_by_key(|((file, span), _)| (self.workspace.path(*file), *span));
                for (id, (definition, sites)) in neighbours {
                    let Some(function) = self.function(&definition) else { continue };
                    let mut ancestors = std::iter::successors(parent, |&index: &usize| nodes[index].parent);
                    let recursive = root_ids.contains(&id) || ancestors.any(|index| ids[index] == Some(id));
                    let repeated = !recursive && level < depth && !opened.insert(id);
                    if !recursive && !repeated {
                        frontier.push((Some(nodes.len()), vec![definition]));
                    }
                    let calls = self.occurrences(sites);
                    nodes.push(Call { function, calls, depth: level, parent, recursive, repeated });
                    ids.push(Some(id));
                }
                for site in foreign.into_iter().filter(|_| direction == Direction::PossibleCallers) {
                    let name = Occurrence { symbol: site.file.clone(), kind: "file".into(), ..site.clone() };
                    let function = Function { name, extent: site.span };
                    nodes.push(Call {
                        function,
                        calls: vec![site],
                        depth: level,
                        parent,
                        recursive: false,
                        repeated: false,
                    });
                    ids.push(None);
                }
            }
            if frontier.is_empty() || self.workspace.is_cancelled() {
                break;
            }
        }
        let roots = roots.iter().filter_map(|root| self.function(root)).collect();
        let mut undecided = merged(Vec::new(), undecided);
        undecided.dedup_by(|a, b| a.file == b.file && a.span == b.span);
        Ok(Found { items: Hierarchy { roots, calls: depth_first(nodes) }, undecided, is_truncated: false })
    }

    fn function(&mut self, definition: &Definition) -> Option<Function> {
        let extent = Some(definition.extent()).filter(|extent| !extent.is_empty()).unwrap_or(definition.span());
        Some(Function { name: self.occurrences([definition]).pop()?, extent })
    }

    /// The callers, and the possible uses in files that are not resolved. Adds all that is undecided to `undecided`.
    fn callers_of(
        &mut self,
        definitions: &[Definition],
        direction: Direction,
        undecided: &mut Vec<Occurrence>,
    ) -> (Neighbours, Vec<Occurrence>) {
        let (mut callers, mut fuzzy) = (Neighbours::new(), Vec::new());
        let names = self.usages(definitions, Search { fuzzy: true, ..Search::default() }, &mut |this, usage| {
            let (token, language) = (&usage.token, this.workspace.language_of(usage.token.file()));
            let is_fuzzy = usage.class == Class::Fuzzy;
            let is_call = (is_fuzzy || usage.class == Class::Direct)
                && references_at(token, token.span().start)
                    .any(|reference| reference.is_call() || language.is_call(&reference, &usage.target));
            if is_call && is_fuzzy {
                let (token, target) = (token.clone(), usage.target.clone());
                fuzzy.push(Finding {
                    token,
                    target,
                    class: usage.class,
                    via: usage.via.names().map(Into::into).collect(),
                });
            }
            if is_call
                && (!is_fuzzy || direction == Direction::PossibleCallers)
                && let Some(caller) = this.enclosing(token)
            {
                callers.entry(caller.identity()).or_insert((caller, Vec::new())).1.push(usage.into());
            }
            ControlFlow::Continue(())
        });
        let foreign = self.foreign_occurrences(names);
        undecided.extend(self.occurrences(fuzzy).into_iter().chain(foreign.iter().cloned()));
        (callers, foreign)
    }

    fn callees_of(&mut self, definitions: &[Definition]) -> Neighbours {
        let mut callees = Neighbours::new();
        for caller in definitions {
            let inside: Vec<Reference> = match caller.span().is_empty() {
                true => Reference::all(caller.graph_id, &caller.graph).collect(),
                false => references_inside(caller).collect(),
            };
            let language = self.workspace.language_of(caller.file()).clone();
            for reference in inside.iter().filter(|reference| reference.role() == Role::Direct) {
                let resolution = self.resolve(reference);
                let mut called = resolution.definitions;
                called.retain(|callee| !resolution.is_ambiguous && language.is_call(reference, callee));
                if called.is_empty() || self.is_nested_call(caller, reference) {
                    continue;
                }
                // Overload signatures are one function, whose body comes last.
                let all = called.clone();
                called.retain(|callee| {
                    let is_repeated =
                        references_at(callee, callee.span().start).any(|it| it.role() == Role::Declaration);
                    !is_repeated
                        || !all
                            .iter()
                            .any(|later| later.label() == callee.label() && later.identity() > callee.identity())
                });
                let bound = self.bind(reference);
                let hops = self.hops(bound, Definition::is_alias);
                for callee in called {
                    let hop = hops.iter().find(|hop| hop.definition.identity() == callee.identity());
                    let via = hop.map(|hop| hop.via()).unwrap_or_default();
                    let site =
                        Finding { token: Token::clone(reference), target: callee.clone(), class: Class::Direct, via };
                    callees.entry(callee.identity()).or_insert((callee, Vec::new())).1.push(site);
                }
            }
        }
        callees
    }

    /// Whether the call belongs to a function of its own inside `caller`.
    fn is_nested_call(&mut self, caller: &Definition, call: &Reference) -> bool {
        let is_within =
            |inner: Span, outer: Span| inner != outer && outer.start <= inner.start && inner.end <= outer.end;
        self.enclosing(call).is_some_and(|owner| {
            owner.identity() != caller.identity()
                && (caller.span().is_empty() || is_within(owner.extent(), caller.extent()))
        })
    }

    /// The innermost function around `token`; outside any, the innermost named thing, or else the file.
    fn enclosing(&mut self, token: &Token) -> Option<Definition> {
        let language = self.workspace.language_of(token.file()).clone();
        let first =
            Definition::all(token.graph_id, &token.graph).take_while(|it| it.span().start == 0 || it.graph.is_stock());
        let mut around: Vec<Definition> = (first.filter(|it| it.span().is_empty()))
            .chain(token.holders().filter(|it| !it.span().is_empty()))
            .filter(|definition| !definition.is_alias() && self.stands(definition))
            .collect();
        // Stock rules also make definitions with no token that are not the file.
        around.retain(|it| !it.span().is_empty() || !it.graph.is_stock() || it.kind() == "module");
        around.sort_by_key(|definition| (definition.span().is_empty(), definition.extent().range().len()));
        let function = around.iter().find(|definition| language.is_callable(self, definition));
        function
            .or_else(|| around.iter().find(|definition| definition.reach() != Reach::Local))
            .or(around.last())
            .cloned()
    }
}

fn depth_first(nodes: Vec<Call>) -> Vec<Call> {
    let mut children: FxHashMap<Option<usize>, Vec<(usize, Call)>> = FxHashMap::default();
    for (index, node) in nodes.into_iter().enumerate().rev() {
        children.entry(node.parent).or_default().push((index, node));
    }
    let (mut ordered, mut pending) = (Vec::new(), children.remove(&None).unwrap_or_default());
    while let Some((index, node)) = pending.pop() {
        let below = children.remove(&Some(index)).unwrap_or_default().into_iter();
        pending.extend(below.map(|(index, child)| (index, Call { parent: Some(ordered.len()), ..child })));
        ordered.push(node);
    }
    ordered
}
