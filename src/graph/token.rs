//! Handles on the references and definitions of a graph.

use std::sync::Arc;

use super::file_graph::TokenEntry;
use super::raw::flag;
use super::{FileGraph, NodeId, Op, Reach, Role, Symbol};
use crate::source::{FileId, Span};

/// A file's whole graph, that of its excerpt, or the unstored graph of one fragment of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct GraphId {
    pub file: FileId,
    /// 0 for the whole graph, the largest number for the excerpt, else the fragment's offset plus 1.
    pub fragment: u32,
}

impl GraphId {
    /// That of `graph`, which is no fragment's.
    pub fn of(file: FileId, graph: &FileGraph) -> GraphId {
        GraphId { file, fragment: if graph.is_excerpt() { u32::MAX } else { 0 } }
    }

    pub fn is_excerpt(self) -> bool {
        self.fragment == u32::MAX
    }

    pub fn is_fragment(self) -> bool {
        self.fragment != 0 && !self.is_excerpt()
    }
}

impl From<FileId> for GraphId {
    fn from(file: FileId) -> Self {
        GraphId { file, fragment: 0 }
    }
}

/// What makes two tokens the same one, whichever nodes stand for them. The span's
/// end only tells a file, which is an empty span, from a name at its very start.
pub(crate) type Identity = (FileId, Span);

/// What makes two nodes the same one, though one is an excerpt's and the other the whole graph's.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Spot {
    graph: GraphId,
    is_reference: bool,
    offset: u32,
    /// Among the nodes of its sort at that offset.
    nth: u32,
}

impl Spot {
    pub fn node_in(self, graph: &FileGraph) -> Option<NodeId> {
        graph.starting_at(self.is_reference, self.offset).nth(self.nth as usize).map(NodeId)
    }
}

/// A node of a loaded graph that has a name in the source.
#[derive(Clone)]
pub(crate) struct Token {
    pub graph_id: GraphId,
    pub graph: Arc<FileGraph>,
    pub node: NodeId,
}

impl Token {
    pub fn file(&self) -> FileId {
        self.graph_id.file
    }

    pub fn span(&self) -> Span {
        self.entry().span()
    }

    pub fn identity(&self) -> Identity {
        (self.file(), self.span())
    }

    pub fn spot(&self) -> Spot {
        let (is_reference, offset) = (self.graph.references().contains(&self.node.0), self.span().start);
        let graph = if self.graph_id.is_excerpt() { self.file().into() } else { self.graph_id };
        let nth = self.node.0.wrapping_sub(self.graph.starting_at(is_reference, offset).start);
        Spot { graph, is_reference, offset, nth }
    }

    /// What the token is searched under.
    pub fn name(&self) -> &str {
        self.graph.text(self.entry().name)
    }

    /// What the rules noted for the language's hooks.
    pub fn info(&self) -> &str {
        self.graph.text(self.entry().info)
    }

    /// Whether it is what the rules took it for depends on how something else is used.
    pub fn is_provisional(&self) -> bool {
        self.has(flag::PROVISIONAL)
    }

    /// The definitions that it lies inside, in order.
    pub fn holders(&self) -> impl Iterator<Item = Definition> + '_ {
        self.graph.around(self.span().start).into_iter().map(|node| self.definition(node))
    }

    /// Another reference of the same graph.
    pub fn reference(&self, node: NodeId) -> Reference {
        Reference::new(self.graph_id, &self.graph, node)
    }

    /// Another definition of the same graph.
    pub fn definition(&self, node: NodeId) -> Definition {
        Definition::new(self.graph_id, &self.graph, node)
    }

    fn entry(&self) -> TokenEntry {
        self.graph.token(self.node)
    }

    fn has(&self, flag: u8) -> bool {
        self.entry().flags & flag != 0
    }
}

impl std::fmt::Debug for Token {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}@{}:{}", self.name(), self.file().0, self.span().start)
    }
}

/// A token that is among the nodes that `FileGraph::$nodes` gives.
macro_rules! kind_of_token {
    ($kind:ident, $nodes:ident) => {
        #[derive(Clone, Debug)]
        pub(crate) struct $kind(Token);

        impl $kind {
            pub fn new(id: impl Into<GraphId>, graph: &Arc<FileGraph>, node: NodeId) -> Self {
                Self(Token { graph_id: id.into(), graph: graph.clone(), node })
            }

            /// All in `graph`, by offset.
            pub fn all(id: impl Into<GraphId> + Copy, graph: &Arc<FileGraph>) -> impl Iterator<Item = Self> {
                graph.$nodes().map(move |node| Self::new(id, graph, NodeId(node)))
            }

            /// Those of them that bear `name`.
            pub fn named<'a, G>(id: G, graph: &'a Arc<FileGraph>, name: &str) -> impl Iterator<Item = Self> + use<'a, G>
            where
                G: Into<GraphId> + Copy,
            {
                graph.named(graph.$nodes(), Symbol::of(name)).map(move |node| Self::new(id, graph, node))
            }
        }

        impl std::ops::Deref for $kind {
            type Target = Token;

            fn deref(&self) -> &Token {
                &self.0
            }
        }
    };
}

kind_of_token!(Reference, references);
kind_of_token!(Definition, definitions);

impl Reference {
    pub fn role(&self) -> Role {
        Role::ALL.get(self.entry().mode as usize).copied().unwrap_or_default()
    }

    pub fn is_call(&self) -> bool {
        self.has(flag::CALL)
    }

    /// Whether the token means something else first, so that `def` passes this reference over.
    pub fn is_secondary(&self) -> bool {
        self.has(flag::SECONDARY)
    }

    /// The specifier of an import, as the rules pushed it.
    pub fn import(&self) -> Option<&str> {
        let path = self.has(flag::IMPORT).then(|| self.graph.paths(self.node).first())??;
        match self.graph.ops(path).next()? {
            Op::Push(specifier) => Some(self.graph.text(specifier)),
            _ => None,
        }
    }

    /// The definition that implements or overrides what this resolves to.
    pub fn implementor(&self) -> Option<Definition> {
        self.graph.implementor(self.node).map(|node| self.definition(node))
    }

    /// The definitions that stand for this reference.
    pub fn aliases(&self) -> impl Iterator<Item = Definition> + '_ {
        self.graph.aliases_of(self.node).map(|node| self.definition(node))
    }
}

impl Definition {
    pub fn kind(&self) -> &str {
        self.graph.text(self.graph.definition(self.node).kind)
    }

    /// The rules' `label`, or else the name.
    pub fn label(&self) -> &str {
        Some(self.graph.text(self.graph.definition(self.node).label))
            .filter(|label| !label.is_empty())
            .unwrap_or(self.name())
    }

    /// The whole of what is defined, body included.
    pub fn extent(&self) -> Span {
        self.graph.extent(self.node)
    }

    pub fn reach(&self) -> Reach {
        Reach::ALL.get(self.entry().mode as usize).copied().unwrap_or_default()
    }

    /// Whether resolution goes on through this definition, as through an import.
    pub fn is_alias(&self) -> bool {
        self.has(flag::ALIAS)
    }

    /// The references that this definition stands for.
    pub fn aliased(&self) -> impl Iterator<Item = Reference> + '_ {
        self.graph.aliased_by(self.node).map(|node| self.reference(node))
    }

    /// The references to what this definition implements or overrides.
    pub fn implemented(&self) -> impl Iterator<Item = Reference> + '_ {
        self.graph.implemented_at(self.span()).into_iter().map(|node| self.reference(node))
    }
}

/// The references on the token at `offset` of `token`'s graph.
pub(crate) fn references_at(token: &Token, offset: u32) -> impl Iterator<Item = Reference> + '_ {
    token.graph.at(token.graph.references(), offset).map(|node| token.reference(node))
}

/// The references inside `definition`, in order.
pub(crate) fn references_inside(definition: &Definition) -> impl Iterator<Item = Reference> + '_ {
    let extent = definition.extent();
    references_from(definition, extent.start).take_while(move |reference| reference.span().start < extent.end)
}

/// The references of `token`'s graph that start at `offset` or later, in order.
pub(crate) fn references_from(token: &Token, offset: u32) -> impl Iterator<Item = Reference> + '_ {
    (token.graph.starting_at(true, offset).start..token.graph.references().end)
        .map(|node| token.reference(NodeId(node)))
}
