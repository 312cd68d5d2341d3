//! One file's partial paths, in a form that is stored and searched without decoding.
//!
//! The data is an array of 32-bit words: a header of section ends, then the sections.
//! Nodes are numbered root, jump, references by offset, definitions by offset, and the rest.

mod lookups;

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use self::lookups::Lookups;
use super::raw::flag;
use super::{Role, Symbol};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub u32);

impl NodeId {
    pub const ROOT: NodeId = NodeId(0);
    pub const JUMP_TO_SCOPE: NodeId = NodeId(1);
    pub(super) const FIRST_REFERENCE: u32 = 2;
}

/// A path from a definition to a reference that leaves the stacks as they were.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct AliasPath {
    pub reference: NodeId,
    pub definition: NodeId,
}

/// What a path does to the stacks. The number is an index into the file's strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    Pop(u32),
    Push(u32),
    PopScoped(u32),
    PushScoped(u32, NodeId),
    DropScopes,
}

pub(super) const OP_SHIFT: u32 = 29;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PartialPath {
    pub(super) to: u32,
    pub(super) first_op: u32,
    pub(super) op_words: u16,
    pub precedence: u8,
    /// Whether the last pop binds its symbol: the path ends at a definition, or shadows.
    pub(super) binds: u8,
}

impl PartialPath {
    pub fn to(&self) -> NodeId {
        NodeId(self.to)
    }

    pub fn binds(&self) -> bool {
        self.binds != 0
    }
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct TokenEntry {
    pub start: u32,
    pub length: u16,
    pub flags: u8,
    /// A reference's role, or a definition's reach.
    pub mode: u8,
    pub name: u32,
    pub info: u32,
}

impl TokenEntry {
    pub fn span(&self) -> Span {
        Span { start: self.start, end: self.start.saturating_add(u32::from(self.length)) }
    }
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct DefinitionEntry {
    pub kind: u32,
    pub label: u32,
    pub extent: [u32; 2],
}

#[derive(Clone, Copy)]
pub(super) enum Section {
    /// The marks, then the string that describes a failed rule.
    Summary,
    /// Each string's symbol as two words, in ascending order.
    Symbols,
    TextEnds,
    Text,
    /// References, then definitions.
    Tokens,
    Definitions,
    FirstPaths,
    /// By node; within one, those that start with no pop first, then by the symbol popped.
    Paths,
    Ops,
    /// Pairs of a reference and its implementor.
    Implementors,
    /// Pairs of a name and its offset, for the words that a syntax error left unread.
    Unparsed,
    /// Those of a stock graph, or another's landmarks, each as two words.
    Doors,
    /// The spans that an excerpt leaves out.
    Omitted,
    /// The symbols that those define, each as two words, in ascending order.
    Withheld,
}

pub(super) const SECTIONS: usize = Section::Withheld as usize + 1;
pub(super) const SYNTAX_ERROR: u32 = 1;
pub(super) const TOO_DEEP: u32 = 2;
pub(super) const STOCK: u32 = 4;

/// Every access is checked, so damaged data gives empty answers and never a panic.
pub(crate) struct FileGraph {
    words: Vec<u32>,
    /// Sorted by reference.
    aliases: Vec<AliasPath>,
    lookups: Lookups,
}

impl FileGraph {
    pub fn new(words: Vec<u32>, aliases: Vec<AliasPath>) -> FileGraph {
        FileGraph { words, aliases, lookups: Lookups::default() }
    }

    pub fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.words)
    }

    pub fn aliases(&self) -> &[AliasPath] {
        &self.aliases
    }

    /// The definitions that stand for `reference`.
    pub fn aliases_of(&self, reference: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        let first = self.aliases.partition_point(|alias| alias.reference < reference);
        self.aliases[first..].iter().take_while(move |alias| alias.reference == reference).map(|alias| alias.definition)
    }

    /// The references that `definition` stands for.
    pub fn aliased_by(&self, definition: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        // A stock graph's alias may run over several paths.
        let (paths, listed) =
            if self.is_stock() { (&[][..], &*self.aliases) } else { (self.paths(definition), &[][..]) };
        let plain = paths.iter().take_while(|path| self.first_pop(path).is_none());
        let direct =
            plain.filter(|path| path.op_words == 0 && self.references().contains(&path.to)).map(PartialPath::to);
        direct.chain(listed.iter().filter(move |alias| alias.definition == definition).map(|alias| alias.reference))
    }

    /// Whether it is stitched as `stack-graphs` would.
    pub fn is_stock(&self) -> bool {
        self.word(Section::Summary, 0) & STOCK != 0
    }

    pub fn has_syntax_error(&self) -> bool {
        self.word(Section::Summary, 0) & SYNTAX_ERROR != 0
    }

    pub fn is_too_deep(&self) -> bool {
        self.word(Section::Summary, 0) & TOO_DEEP != 0
    }

    /// What it leaves out of its file, which is nothing unless it is an excerpt's.
    pub fn omitted(&self) -> &[Span] {
        self.section(Section::Omitted)
    }

    pub fn is_excerpt(&self) -> bool {
        !self.omitted().is_empty()
    }

    /// Whether a path that seeks one of `names` could end in what it leaves out.
    pub fn withholds(&self, mut names: impl Iterator<Item = Symbol>) -> bool {
        let withheld = self.section::<[u32; 2]>(Section::Withheld);
        !withheld.is_empty() && names.any(|name| withheld.binary_search_by_key(&name.0, join).is_ok())
    }

    pub fn withholds_any(&self) -> bool {
        !self.section::<u32>(Section::Withheld).is_empty()
    }

    /// The symbol of the name of `node`, if it is a reference.
    pub fn sought_by(&self, node: NodeId) -> Option<Symbol> {
        self.references().contains(&node.0).then(|| self.symbol(self.token(node).name))
    }

    /// The definitions whose names start in `span`.
    pub fn starting_in(&self, span: Span) -> impl Iterator<Item = NodeId> + use<> {
        (self.starting_at(false, span.start).start..self.starting_at(false, span.end).start).map(NodeId)
    }

    /// The references, or the definitions, that start at `offset`.
    pub(super) fn starting_at(&self, is_reference: bool, offset: u32) -> Range<u32> {
        let nodes = if is_reference { self.references() } else { self.definitions() };
        let first = |after: u32| nodes.start + self.token_range(&nodes).partition_point(|it| it.start < after) as u32;
        first(offset)..first(offset.saturating_add(1))
    }

    /// How a rule failed on source that has no syntax error.
    pub fn rule_failure(&self) -> Option<&str> {
        Some(self.text(self.word(Section::Summary, 1))).filter(|text| !text.is_empty())
    }

    pub fn symbol(&self, string: u32) -> Symbol {
        Symbol(self.section::<[u32; 2]>(Section::Symbols).get(string as usize).map_or(0, join))
    }

    pub(super) fn string_count(&self) -> usize {
        self.section::<u32>(Section::TextEnds).len()
    }

    pub fn string(&self, symbol: Symbol) -> Option<u32> {
        self.section::<[u32; 2]>(Section::Symbols).binary_search_by_key(&symbol.0, join).ok().map(|index| index as u32)
    }

    pub fn text(&self, string: u32) -> &str {
        let start = string.checked_sub(1).map_or(0, |before| self.word(Section::TextEnds, before));
        let bytes =
            self.section::<u8>(Section::Text).get(start as usize..self.word(Section::TextEnds, string) as usize);
        bytes.and_then(|bytes| std::str::from_utf8(bytes).ok()).unwrap_or_default()
    }

    /// Every name that a search for candidates should find this file under.
    pub fn names(&self) -> Vec<Symbol> {
        let unparsed = self.section::<[u32; 2]>(Section::Unparsed).iter().map(|word| word[0]);
        let mut names: Vec<u32> = self.tokens().iter().map(|token| token.name).chain(unparsed).collect();
        names.sort_unstable();
        names.dedup();
        names.into_iter().map(|name| self.symbol(name)).collect()
    }

    /// The offsets at which a syntax error hides `name`.
    pub fn unparsed(&self, name: Symbol) -> impl Iterator<Item = u32> + '_ {
        let unparsed = self.section::<[u32; 2]>(Section::Unparsed).iter();
        unparsed.filter(move |word| self.symbol(word[0]) == name).map(|word| word[1])
    }

    /// A stock graph's doors, or else its landmarks and the symbols that a path from the root pops first.
    pub fn root_symbols(&self) -> Vec<Symbol> {
        let mut symbols: Vec<Symbol> = self.section(Section::Doors).iter().map(|door| Symbol(join(door))).collect();
        if !self.is_stock() {
            let popped = self.paths(NodeId::ROOT).iter().filter_map(|path| self.first_pop(path));
            symbols.extend(popped.map(|string| self.symbol(string)));
            symbols.sort_unstable();
            symbols.dedup();
        }
        symbols
    }

    /// Whether `node` is a provisional definition.
    pub fn is_provisional_definition(&self, node: NodeId) -> bool {
        self.token(node).flags & flag::PROVISIONAL != 0 && self.definitions().contains(&node.0)
    }

    /// The paths from `node` that can apply with `top` on the symbol stack.
    pub fn paths_for(&self, node: NodeId, top: Option<Symbol>) -> impl Iterator<Item = &PartialPath> {
        let paths = self.paths(node);
        paths[..paths.partition_point(|path| self.first_pop(path).is_none())]
            .iter()
            .chain(self.paths_popping(node, top))
    }

    /// Those of them that start by popping it.
    pub fn paths_popping(&self, node: NodeId, top: Option<Symbol>) -> impl Iterator<Item = &PartialPath> {
        let (paths, popped) = (self.paths(node), |path: &PartialPath| self.first_pop(path).map(|it| self.symbol(it)));
        let from_there = &paths[paths.partition_point(|path| popped(path) < top)..];
        from_there.iter().take_while(move |path| top.is_some() && popped(path) == top)
    }

    pub fn ops(&self, path: &PartialPath) -> impl Iterator<Item = Op> + '_ {
        let all = self.section::<u32>(Section::Ops).get(path.first_op as usize..).unwrap_or_default();
        let mut words = all.iter().take(path.op_words as usize);
        std::iter::from_fn(move || {
            let word = *words.next()?;
            let string = word & ((1 << OP_SHIFT) - 1);
            Some(match word >> OP_SHIFT {
                0 => Op::Pop(string),
                1 => Op::PopScoped(string),
                2 => Op::Push(string),
                3 => Op::PushScoped(string, NodeId(*words.next()?)),
                _ => Op::DropScopes,
            })
        })
    }

    /// The node numbers of the references.
    pub fn references(&self) -> Range<u32> {
        NodeId::FIRST_REFERENCE..self.definitions().start
    }

    /// The node numbers of the definitions.
    pub fn definitions(&self) -> Range<u32> {
        let count = self.section::<DefinitionEntry>(Section::Definitions).len();
        let end = NodeId::FIRST_REFERENCE + self.tokens().len() as u32;
        end - count.min(self.tokens().len()) as u32..end
    }

    /// Those of `nodes`, the references or the definitions, whose token holds `offset`.
    pub fn at(&self, nodes: Range<u32>, offset: u32) -> impl Iterator<Item = NodeId> + '_ {
        let tokens = self.token_range(&nodes);
        let end = tokens.partition_point(|token| token.start <= offset);
        let last_start = tokens[..end].last().map_or(0, |token| token.start);
        let first = tokens.partition_point(|token| token.start < last_start);
        (first..end)
            .filter(move |&index| tokens[index].span().contains(offset))
            .map(move |index| NodeId(nodes.start + index as u32))
    }

    pub fn has_token_at(&self, offset: u32) -> bool {
        self.at(self.references(), offset).chain(self.at(self.definitions(), offset)).next().is_some()
    }

    /// As [`FileGraph::has_token_at`], leaving aside a mere guess at a second meaning.
    pub fn has_name_at(&self, offset: u32) -> bool {
        let is_guess = |token: TokenEntry| token.flags & flag::SECONDARY != 0 && token.mode == Role::Fuzzy as u8;
        self.at(self.references(), offset).any(|node| !is_guess(self.token(node)))
            || self.at(self.definitions(), offset).next().is_some()
    }

    /// Pairs of a reference and the definition that implements what it resolves to.
    pub fn implementors(&self) -> impl Iterator<Item = (NodeId, NodeId)> + '_ {
        self.section::<[u32; 2]>(Section::Implementors).iter().map(|pair| (NodeId(pair[0]), NodeId(pair[1])))
    }

    pub fn implementor(&self, reference: NodeId) -> Option<NodeId> {
        let pairs = self.section::<[u32; 2]>(Section::Implementors);
        pairs.binary_search_by_key(&reference.0, |pair| pair[0]).ok().map(|index| NodeId(pairs[index][1]))
    }

    pub(super) fn token(&self, node: NodeId) -> TokenEntry {
        self.tokens().get(node.0.wrapping_sub(NodeId::FIRST_REFERENCE) as usize).copied().unwrap_or_default()
    }

    pub(super) fn definition(&self, node: NodeId) -> DefinitionEntry {
        let index = node.0.wrapping_sub(self.definitions().start);
        self.section(Section::Definitions).get(index as usize).copied().unwrap_or_default()
    }

    pub(super) fn extent(&self, definition: NodeId) -> Span {
        let [start, end] = self.definition(definition).extent;
        Span { start, end }
    }

    pub fn paths(&self, node: NodeId) -> &[PartialPath] {
        let first = |node: u32| self.word(Section::FirstPaths, node) as usize;
        self.section(Section::Paths).get(first(node.0)..first(node.0.saturating_add(1))).unwrap_or_default()
    }

    /// The string that `path` pops before anything else.
    pub fn first_pop(&self, path: &PartialPath) -> Option<u32> {
        let word = self.word(Section::Ops, path.first_op);
        (path.op_words > 0 && word >> OP_SHIFT < 2).then_some(word & ((1 << OP_SHIFT) - 1))
    }

    fn tokens(&self) -> &[TokenEntry] {
        self.section(Section::Tokens)
    }

    fn token_range(&self, nodes: &Range<u32>) -> &[TokenEntry] {
        let index = |node: u32| node.saturating_sub(NodeId::FIRST_REFERENCE) as usize;
        self.tokens().get(index(nodes.start)..index(nodes.end)).unwrap_or_default()
    }

    fn word(&self, section: Section, index: u32) -> u32 {
        self.section::<u32>(section).get(index as usize).copied().unwrap_or(0)
    }

    fn section<T: Pod>(&self, section: Section) -> &[T] {
        let end = |index: usize| self.words.get(index).map_or(0, |&end| end as usize);
        let start = (section as usize).checked_sub(1).map_or(SECTIONS, end);
        let words = self.words.get(start..end(section as usize)).unwrap_or_default();
        bytemuck::try_cast_slice(words).unwrap_or_default()
    }
}

fn join(halves: &[u32; 2]) -> u64 {
    u64::from(halves[0]) << 32 | u64::from(halves[1])
}
