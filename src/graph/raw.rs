//! A stack graph as the rules made it.

use super::program::{Attribute, KNOWN_STRINGS};
use super::strings::{StrId, Strings};
use super::{Node, Symbol, Tree};
use crate::source::Span;

pub(crate) const ROOT: u32 = 0;
pub(crate) const JUMP_TO_SCOPE: u32 = 1;

pub(crate) struct RawGraph {
    pub nodes: Vec<RawNode>,
    /// Sorted by source, without duplicates.
    pub edges: Vec<Edge>,
    pub strings: Strings,
    /// How the first few failing statements failed. On valid source there are none.
    pub failures: Vec<String>,
    /// What the file is stored under besides the symbols that its root paths pop.
    pub landmarks: Vec<Symbol>,
    /// `Some` if it is stitched as `stack-graphs` would.
    pub stock: Option<Stock>,
}

#[derive(Default)]
pub(crate) struct Stock {
    /// For each node, where the rules make it, as `line 3 column 8`. It may end early.
    pub origins: Vec<StrId>,
    /// Pairs of a definition and a reference that it stands for.
    pub aliases: Vec<(u32, u32)>,
    /// What the index finds the file under, for a path from the root.
    pub doors: Vec<Symbol>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    pub from: u32,
    pub to: u32,
    pub precedence: u8,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum NodeType {
    #[default]
    Scope,
    Push,
    Pop,
    PushScoped,
    PopScoped,
    DropScopes,
}

impl NodeType {
    pub fn pops(self) -> bool {
        matches!(self, NodeType::Pop | NodeType::PopScoped)
    }

    pub fn pushes(self) -> bool {
        matches!(self, NodeType::Push | NodeType::PushScoped)
    }
}

/// How a reference counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    #[default]
    Direct,
    Other,
    Fuzzy,
    /// A repeat of the definition, such as a later clause of a function.
    Declaration,
    /// Never listed: it only feeds an alias or an implementation relation.
    Hidden,
}

impl Role {
    pub(super) const ALL: [Role; 5] = [Role::Direct, Role::Other, Role::Fuzzy, Role::Declaration, Role::Hidden];
}

/// From where a definition can be named.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Reach {
    #[default]
    Local,
    File,
    Project,
}

impl Reach {
    pub(super) const ALL: [Reach; 3] = [Reach::Local, Reach::File, Reach::Project];
}

pub(crate) mod flag {
    pub const DEFINITION: u8 = 1;
    pub const REFERENCE: u8 = 1 << 1;
    pub const EXPORTED: u8 = 1 << 2;
    pub const ALIAS: u8 = 1 << 3;
    /// On a reference, which is never an alias.
    pub const SECONDARY: u8 = ALIAS;
    pub const CALL: u8 = 1 << 4;
    pub const IMPORT: u8 = 1 << 5;
    pub const PROVISIONAL: u8 = 1 << 6;
    pub const SHADOWS: u8 = 1 << 7;
}

/// What an attribute can be set to.
#[derive(Clone, Copy)]
pub(crate) enum Setting<'a> {
    Bool(bool),
    Int(u32),
    Str(StrId),
    Syntax(Node<'a>),
    Graph(u32),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct RawNode {
    pub node_type: NodeType,
    pub role: Role,
    pub reach: Reach,
    pub flags: u8,
    pub empty_span: bool,
    pub symbol: StrId,
    pub name: StrId,
    pub kind: StrId,
    pub label: StrId,
    pub info: StrId,
    /// The attached scope of a scoped push. Here and below, [`ROOT`] means none.
    pub scope: u32,
    pub implementor: u32,
    pub span: Span,
    pub extent: Span,
}

impl RawNode {
    pub fn has(&self, flags: u8) -> bool {
        self.flags & flags != 0
    }

    /// `None` if the value does not suit the attribute.
    pub fn set(&mut self, attribute: Attribute, value: Setting<'_>) -> Option<()> {
        use {Attribute as A, NodeType as T, Setting as S};
        const TYPES: [NodeType; 6] = [T::Scope, T::Push, T::Pop, T::PushScoped, T::PopScoped, T::DropScopes];
        const FIRST_ROLE: usize = 1 + TYPES.len();
        const FIRST_REACH: usize = KNOWN_STRINGS.len() - Reach::ALL.len();
        let known = |id: StrId, first: usize| (id.0 as usize).checked_sub(first);
        match (attribute, value) {
            (A::Type, S::Str(id)) => self.node_type = *TYPES.get(known(id, 1)?)?,
            (A::Role, S::Str(id)) => self.role = *Role::ALL.get(known(id, FIRST_ROLE)?)?,
            (A::Reach, S::Str(id)) => self.reach = *Reach::ALL.get(known(id, FIRST_REACH)?)?,
            (A::Symbol, S::Str(id)) => self.symbol = id,
            (A::Name, S::Str(id)) => self.name = id,
            (A::SyntaxType, S::Str(id)) => self.kind = id,
            (A::Label, S::Str(id)) => self.label = id,
            (A::Info, S::Str(id)) => self.info = id,
            (A::Scope, S::Graph(node)) => self.scope = node,
            (A::Implementor, S::Graph(node)) => self.implementor = node,
            (A::SourceNode, S::Syntax(node)) if self.span == Span::default() => self.span = node.span(),
            (A::SourceNode, S::Syntax(_)) => {}
            (A::SourceStart, S::Int(offset)) => self.span.start = offset,
            (A::SourceEnd, S::Int(offset)) => self.span.end = offset,
            (A::DefiniensNode, S::Syntax(node)) => {
                self.extent = Span { start: node.span().start, end: node.span().end.max(self.extent.end) };
            }
            (A::DefiniensEnd, S::Syntax(node)) => self.extent.end = node.span().end.max(self.extent.end),
            (A::EmptySourceSpan, S::Bool(on)) => self.empty_span = on,
            (A::IsDefinition, S::Bool(on)) => self.flags |= flag::DEFINITION * u8::from(on),
            (A::IsReference, S::Bool(on)) => self.flags |= flag::REFERENCE * u8::from(on),
            (A::IsExported, S::Bool(on)) => self.flags |= flag::EXPORTED * u8::from(on),
            (A::IsAlias, S::Bool(on)) => self.flags |= flag::ALIAS * u8::from(on),
            (A::IsSecondary, S::Bool(on)) => self.flags |= flag::SECONDARY * u8::from(on),
            (A::IsCall, S::Bool(on)) => self.flags |= flag::CALL * u8::from(on),
            (A::IsImport, S::Bool(on)) => self.flags |= flag::IMPORT * u8::from(on),
            (A::IsProvisional, S::Bool(on)) => self.flags |= flag::PROVISIONAL * u8::from(on),
            (A::Shadows, S::Bool(on)) => self.flags |= flag::SHADOWS * u8::from(on),
            _ => return None,
        }
        Some(())
    }
}

impl RawGraph {
    pub fn empty_stock() -> RawGraph {
        let (nodes, mut strings) = (vec![RawNode::default(); 2], Strings::default());
        strings.intern("");
        let (edges, failures, landmarks) = Default::default();
        RawGraph { nodes, edges, strings, failures, landmarks, stock: Some(Stock::default()) }
    }

    pub fn edges_from(&self, node: u32) -> &[Edge] {
        let from_there = &self.edges[self.edges.partition_point(|edge| edge.from < node)..];
        &from_there[..from_there.iter().take_while(|edge| edge.from == node).count()]
    }
    /// Fills in default names, and drops duplicate edges and the tokens that error recovery made up.
    pub(super) fn finish(&mut self, tree: &Tree) {
        for node in self.nodes.iter_mut().filter(|node| node.has(flag::DEFINITION | flag::REFERENCE)) {
            if node.name == StrId::default() {
                node.name = self.strings.intern(tree.source().slice(node.span));
            }
            if node.empty_span {
                node.span.end = node.span.start;
            } else if node.span.is_empty() {
                node.flags &= !(flag::DEFINITION | flag::REFERENCE);
            }
        }
        self.edges.sort_unstable_by_key(|edge| (edge.from, edge.to, u8::MAX - edge.precedence));
        self.edges.dedup_by_key(|edge| (edge.from, edge.to));
    }
}
