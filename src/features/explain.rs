//! Why a name resolves as it does.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::graph::{Definition, Identity, Reference, Role, Token};
use crate::resolve::Resolver;
use crate::resolve::trace::{Site, Waypoint};
use crate::source::{FileId, Source, Span};
use crate::{Answer, Engine, Result, Target};

/// What happens at a [`Hop`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum HopKind {
    /// A use of a name, which pushes what to look for.
    Reference,
    /// A scope that is searched for the top of the stack.
    Scope,
    /// The path leaves the file, by the specifier on top of the stack.
    Exit,
    /// The path enters a file.
    Entry,
    /// A definition that the path goes on through, such as the module or type that holds a member.
    Through,
    /// An import or re-export, which stands for another name.
    Alias,
    /// A definition that the path ends at.
    Definition,
    /// A definition that fits the name, but that the language rules out: another overload, say.
    Rejected,
    /// Nothing here takes the top of the stack.
    DeadEnd,
    /// The specifier on top of the stack leads to no file.
    NoFile,
}

/// One step on the way from a name to its definition.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Hop {
    /// Its place in the explanation, from 1.
    pub id: usize,
    /// The hop before it; `None` where a path starts. Hops with the same parent are alternatives.
    pub parent: Option<usize>,
    /// What happens here.
    #[serde(rename = "hop")]
    pub kind: HopKind,
    /// Relative to the root with `/`; absolute outside it.
    pub file: String,
    /// The token, unless this hop is a scope or the edge of a file.
    #[serde(flatten)]
    pub token: Option<HopToken>,
    /// The symbols still to find on arrival, top first. A long stack ends in `…`.
    pub stack: Vec<String>,
    /// Whether this is among the target's [`Engine::definitions`].
    pub result: bool,
    /// For a member that is found through types, the type that it is looked up in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub receiver: Option<String>,
}

/// The name at a [`Hop`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct HopToken {
    /// From 1.
    pub line: u32,
    /// From 1, in Unicode code points.
    pub col: u32,
    /// A reference's name, or a definition's qualified name.
    pub name: String,
    /// A definition's kind, such as `function`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<String>,
    #[serde(skip)]
    source: Arc<Source>,
    #[serde(skip)]
    span: Span,
}

impl HopToken {
    /// The source line before, in and after the token.
    pub fn source_line(&self) -> [&str; 3] {
        self.source.split_line(self.span)
    }
}

impl Engine {
    /// The paths from `target` to its definitions or, if it has none, to where the search ran out.
    /// The hops form a tree, and are listed depth first.
    pub fn explain(&mut self, target: &Target) -> Result<Answer<Vec<Hop>>> {
        self.request(|resolver, _| {
            let subject = resolver.subjects(target)?;
            let onward = resolver.led_to(&subject);
            let meant = if onward.is_empty() { &subject.definitions } else { &onward };
            let results = meant.iter().map(|definition| definition.identity()).collect();
            let mut paths = Paths { resolver, results, nodes: Vec::new(), pending: VecDeque::new() };
            let is_primary = |reference: &&Reference| reference.role() != Role::Hidden && !reference.is_secondary();
            subject.references.iter().filter(is_primary).for_each(|reference| paths.add_trace(None, reference));
            paths.follow_aliases();
            if !paths.nodes.iter().any(|node| node.is_result) {
                let own = subject.token.as_ref().map(Token::identity);
                let starts = subject.bound.iter().filter(|bound| own.is_none_or(|own| own == bound.identity()));
                starts.for_each(|definition| _ = paths.add_definition(None, definition));
                paths.follow_aliases();
            }
            // A language may choose what stitching alone did not reach, by inheritance order for one.
            let start = paths.nodes.first().map(|_| 0);
            for definition in meant {
                if paths.results.contains(&definition.identity()) {
                    paths.add_definition(start, definition);
                }
            }
            Ok(paths.finish())
        })
    }
}

struct Node {
    parent: Option<usize>,
    kind: HopKind,
    file: FileId,
    site: Site,
    stack: Vec<String>,
    is_result: bool,
}

/// The tree of hops while it grows. A parent comes before its children.
struct Paths<'a> {
    resolver: &'a mut Resolver,
    /// The definitions that no path has reached yet.
    results: FxHashSet<Identity>,
    nodes: Vec<Node>,
    /// The aliases yet to be followed.
    pending: VecDeque<(usize, Definition)>,
}

impl Paths<'_> {
    fn follow_aliases(&mut self) {
        let mut seen = FxHashSet::default();
        while let Some((node, alias)) = self.pending.pop_front() {
            if seen.insert((alias.graph_id, alias.node)) {
                alias.aliased().for_each(|reference| self.add_trace(Some(node), &reference));
            }
        }
    }

    fn add_trace(&mut self, from: Option<usize>, reference: &Reference) {
        let mut nodes: Vec<usize> = Vec::new();
        for Waypoint { parent, file, site, stack, is_end } in self.resolver.trace(reference) {
            let parent = parent.map(|parent| nodes[parent]).or(from);
            let kind = match &site {
                Site::Definition(definition) if is_end && stack.is_empty() => {
                    nodes.push(self.add_definition(parent, definition));
                    continue;
                }
                Site::Definition(definition) if definition.is_alias() => HopKind::Alias,
                Site::Definition(_) => HopKind::Through,
                Site::Reference(_) => HopKind::Reference,
                Site::Exit if is_end => HopKind::NoFile,
                Site::Scope if is_end => HopKind::DeadEnd,
                Site::Exit => HopKind::Exit,
                Site::Entry => HopKind::Entry,
                Site::Scope => HopKind::Scope,
            };
            let node = self.add(parent, kind, file, site, stack.clone());
            nodes.push(node);
            if is_end && !matches!(kind, HopKind::NoFile | HopKind::DeadEnd) {
                self.add(Some(node), HopKind::DeadEnd, file, Site::Scope, stack);
            }
        }
    }

    fn add_definition(&mut self, parent: Option<usize>, definition: &Definition) -> usize {
        let is_result = self.results.remove(&definition.identity());
        let is_same = |node: &Node| {
            node.is_result && matches!(&node.site, Site::Definition(known) if known.identity() == definition.identity())
        };
        let kind = match definition.is_alias() {
            true => HopKind::Alias,
            false if is_result || self.nodes.iter().any(is_same) => HopKind::Definition,
            false => HopKind::Rejected,
        };
        let node = self.add(parent, kind, definition.file(), Site::Definition(definition.clone()), Vec::new());
        self.nodes[node].is_result = is_result;
        self.pending.extend(definition.is_alias().then(|| (node, definition.clone())));
        node
    }

    fn add(&mut self, parent: Option<usize>, kind: HopKind, file: FileId, site: Site, stack: Vec<String>) -> usize {
        self.nodes.push(Node { parent, kind, file, site, stack, is_result: false });
        self.nodes.len() - 1
    }

    /// Numbers the hops worth showing, depth first, with the results' paths first.
    fn finish(mut self) -> Vec<Hop> {
        let is_resolved = self.nodes.iter().any(|node| node.is_result && node.kind == HopKind::Definition);
        let mut worth: Vec<u8> = Vec::from_iter(self.nodes.iter().map(|node| match node.kind {
            _ if node.is_result => 2,
            HopKind::Rejected => 1,
            _ => u8::from(!is_resolved),
        }));
        let (mut children, mut roots) = (vec![Vec::new(); self.nodes.len()], Vec::new());
        for (at, node) in self.nodes.iter().enumerate().rev() {
            match node.parent {
                _ if worth[at] == 0 => {}
                Some(parent) => {
                    worth[parent] = worth[parent].max(worth[at]);
                    children[parent].push(at);
                }
                None => roots.push(at),
            }
        }
        roots.sort_by_key(|&at| worth[at]);
        let mut pending: Vec<(usize, Option<usize>)> = roots.into_iter().map(|at| (at, None)).collect();
        let mut hops: Vec<Hop> = Vec::new();
        while let Some((at, parent)) = pending.pop() {
            let hop = self.hop(at, hops.len() + 1, parent);
            let is_shown = !parent.is_some_and(|parent| hop.repeats(&hops[parent - 1]));
            let last = if is_shown { Some(hop.id) } else { parent };
            hops.extend(is_shown.then_some(hop));
            children[at].sort_by_key(|&child| worth[child]);
            pending.extend(children[at].iter().map(|&child| (child, last)));
        }
        hops
    }

    fn hop(&mut self, at: usize, id: usize, parent: Option<usize>) -> Hop {
        let Node { kind, file, site, stack, is_result, .. } = &self.nodes[at];
        let named = match site {
            Site::Reference(reference) => Some((reference.span(), None, None)),
            Site::Definition(definition) => {
                Some((definition.span(), Some(self.resolver.label(definition)), Some(definition.kind().into())))
            }
            Site::Scope | Site::Exit | Site::Entry => None,
        };
        let token = named.and_then(|(span, label, kind)| {
            let source = self.resolver.workspace.source(*file)?;
            let name =
                label.unwrap_or_else(|| self.resolver.workspace.language_of(*file).spelling(source.slice(span)).into());
            let start = source.position(span.start);
            Some(HopToken { line: start.line, col: start.col, name, kind, source, span })
        });
        let file = self.resolver.workspace.path(*file).to_string();
        let receiver = if let Site::Reference(reference) = site { self.resolver.receiver(reference) } else { None };
        Hop { id, parent, kind: *kind, file, token, stack: stack.clone(), result: *is_result, receiver }
    }
}

impl Hop {
    /// Whether it tells nothing new: one more scope with the same stack, or the other half of an import.
    fn repeats(&self, before: &Hop) -> bool {
        let span = |hop: &Hop| hop.token.as_ref().map(|token| token.span);
        let is_same = (&self.file, &self.stack) == (&before.file, &before.stack);
        match self.kind {
            HopKind::Scope => is_same || self.stack.is_empty() && self.file == before.file,
            HopKind::Reference => is_same && span(self) == span(before),
            _ => false,
        }
    }
}
