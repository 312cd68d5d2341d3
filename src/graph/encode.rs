//! Writes reduced paths in the form that [`FileGraph`] reads.

use bytemuck::Pod;
use rustc_hash::{FxHashMap, FxHashSet};

use super::file_graph::{DefinitionEntry, OP_SHIFT, SECTIONS, STOCK, SYNTAX_ERROR, TOO_DEEP, TokenEntry};
use super::paths::{Path, Reduced, Step};
use super::raw::{JUMP_TO_SCOPE, ROOT, RawGraph, RawNode, flag};
use super::strings::{StrId, Strings};
use super::{AliasPath, FileGraph, NodeId, PartialPath, Symbol, Tree};
use crate::source::is_word_char;

pub(super) fn encode(mut raw: RawGraph, mut reduced: Reduced, tree: &Tree) -> FileGraph {
    let unparsed = unparsed(&mut raw, tree);
    let failure = raw.failures.first().filter(|_| raw.stock.is_some() || !tree.has_error() && !tree.is_too_deep());
    let failure = failure.map_or(StrId::default(), |failure| raw.strings.intern(failure));
    let node = |index: u32| &raw.nodes[index as usize];

    reduced.junctions.sort_unstable_by_key(|&index| match node(index) {
        _ if index <= JUMP_TO_SCOPE => (0, 0, index),
        node if node.has(flag::REFERENCE) => (1, node.span.start, index),
        node if node.has(flag::DEFINITION) => (2, node.span.start, index),
        _ => (3, 0, index),
    });
    let mut ids = vec![0; raw.nodes.len()];
    reduced.junctions.iter().zip(0..).for_each(|(&index, id)| ids[index as usize] = id);
    let tokens = || {
        reduced.junctions.iter().map(|&index| node(index)).filter(|node| node.has(flag::REFERENCE | flag::DEFINITION))
    };

    let of_tokens = tokens().flat_map(|node| [node.name, node.info, node.kind, node.label]);
    let of_steps = reduced.steps.iter().filter_map(|step| step.symbol());
    let table = StringTable::new(
        &raw.strings,
        of_tokens.chain(of_steps).chain(unparsed.iter().map(|word| word.0)).chain([failure]),
    );

    let first_pop = |path: &Path| match reduced.steps[path.steps.range()].first() {
        Some(Step::Pop(symbol) | Step::PopScoped(symbol)) => Some(table.index(*symbol)),
        _ => None,
    };
    reduced.paths.sort_by_cached_key(|path| (ids[path.from as usize], first_pop(path), ids[path.to as usize]));
    let mut first_paths = vec![0_u32; reduced.junctions.len() + 1];
    let (mut ops, mut known_ops, mut paths, mut aliases) = (Vec::new(), FxHashMap::default(), Vec::new(), Vec::new());
    paths.reserve_exact(reduced.paths.len());
    // Each list is dropped as soon as it can be, since those of a generated file are tens of megabytes.
    for path in std::mem::take(&mut reduced.paths) {
        let (from, to, steps) = (ids[path.from as usize], ids[path.to as usize], &reduced.steps[path.steps.range()]);
        let (first_op, op_words) = *known_ops.entry(steps).or_insert_with(|| write_ops(steps, &table, &ids, &mut ops));
        let binds = node(path.to).has(flag::DEFINITION | flag::SHADOWS).into();
        paths.push(PartialPath { to, first_op, op_words, precedence: path.precedence, binds });
        first_paths[from as usize + 1] += 1;
        if steps.is_empty() && node(path.from).has(flag::DEFINITION) && node(path.to).has(flag::REFERENCE) {
            aliases.push(AliasPath { reference: NodeId(to), definition: NodeId(from) });
        }
    }
    drop(known_ops);
    (1..first_paths.len()).for_each(|id| first_paths[id] += first_paths[id - 1]);
    if let Some(stock) = &raw.stock {
        let id = |index: u32| NodeId(ids[index as usize]);
        aliases =
            stock.aliases.iter().map(|&(from, to)| AliasPath { reference: id(to), definition: id(from) }).collect();
    }
    aliases.sort_unstable();
    aliases.dedup();

    let marks = [(SYNTAX_ERROR, tree.has_error()), (TOO_DEEP, tree.is_too_deep()), (STOCK, raw.stock.is_some())];
    let marks = marks.into_iter().map(|(mark, holds)| mark * u32::from(holds)).sum();
    let mut out = Sections { words: vec![0; SECTIONS], written: 0 };
    out.add([marks, table.index(failure)]);
    table.write(&raw.strings, &mut out);
    out.add(tokens().map(|node| token_entry(node, &table)));
    out.add(tokens().filter(|node| !node.has(flag::REFERENCE)).map(|node| {
        let extent = if node.extent.is_empty() { node.span } else { node.extent };
        DefinitionEntry {
            kind: table.index(node.kind),
            label: table.index(node.label),
            extent: [extent.start, extent.end],
        }
    }));
    out.add(first_paths);
    out.add(paths);
    out.add(ops);
    let is_related = |token: &RawNode| token.implementor != ROOT && node(token.implementor).has(flag::DEFINITION);
    let related = tokens().zip(NodeId::FIRST_REFERENCE..).filter(|(token, _)| is_related(token));
    out.add(related.map(|(token, id)| [id, ids[token.implementor as usize]]));
    out.add(unparsed.iter().map(|&(name, offset)| [table.index(name), offset]));
    let landmarks = raw.landmarks.iter();
    out.add(raw.stock.iter().flat_map(|stock| &stock.doors).chain(landmarks).map(halves));
    out.add(tree.cut().omitted.iter().copied());
    let mut withheld = tree.cut().withheld.clone();
    withheld.sort_unstable();
    withheld.dedup();
    out.add(withheld.iter().map(halves));
    out.words.shrink_to_fit();
    FileGraph::new(out.words, aliases)
}

fn halves(symbol: &Symbol) -> [u32; 2] {
    [(symbol.0 >> 32) as u32, symbol.0 as u32]
}

fn token_entry(node: &RawNode, table: &StringTable) -> TokenEntry {
    TokenEntry {
        start: node.span.start,
        length: u16::try_from(node.span.range().len()).unwrap_or(u16::MAX),
        flags: node.flags,
        mode: if node.has(flag::REFERENCE) { node.role as u8 } else { node.reach as u8 },
        name: table.index(node.name),
        info: table.index(node.info),
    }
}

fn write_ops(steps: &[Step], table: &StringTable, ids: &[u32], ops: &mut Vec<u32>) -> (u32, u16) {
    let first = ops.len();
    for step in steps {
        let op = |code: u32| code << OP_SHIFT | step.symbol().map_or(0, |symbol| table.index(symbol));
        match step {
            Step::Pop(_) => ops.push(op(0)),
            Step::PopScoped(_) => ops.push(op(1)),
            Step::Push(_) => ops.push(op(2)),
            Step::PushScoped(_, scope) => ops.extend([op(3), ids[*scope as usize]]),
            Step::DropScopes => ops.push(op(4)),
        }
    }
    (first as u32, (ops.len() - first) as u16)
}

/// The identifiers in a syntax error that no rule made a token of.
fn unparsed(raw: &mut RawGraph, tree: &Tree) -> Vec<(StrId, u32)> {
    if !tree.has_error() {
        return Vec::new();
    }
    let tokens = raw.nodes.iter().filter(|node| node.has(flag::REFERENCE | flag::DEFINITION));
    let read: FxHashSet<u32> = tokens.map(|node| node.span.start).collect();
    let (mut unparsed, mut broken_until) = (Vec::new(), 0);
    for node in tree.root().descendants() {
        let span = node.span();
        if node.is_error() {
            broken_until = span.end.max(broken_until);
        }
        let is_word = || {
            node.first_child().is_none()
                && node.text().bytes().all(|byte| is_word_char(byte) || byte > 127 || b"$@".contains(&byte))
        };
        if span.start < broken_until && node.is_named() && !span.is_empty() && !read.contains(&span.start) && is_word()
        {
            unparsed.push((raw.strings.intern(node.text()), span.start));
        }
    }
    unparsed.extend(tree.hidden().iter().map(|&span| (raw.strings.intern(tree.source().slice(span)), span.start)));
    unparsed
}

/// The strings in use, in the order of their symbols.
struct StringTable {
    sorted: Vec<StrId>,
    indices: Vec<u32>,
}

impl StringTable {
    fn new(strings: &Strings, used: impl Iterator<Item = StrId>) -> Self {
        let mut indices = vec![0; strings.len()];
        let mut sorted: Vec<StrId> = used.filter(|id| std::mem::replace(&mut indices[id.0 as usize], 1) == 0).collect();
        sorted.sort_unstable_by_key(|&id| strings.symbol(id));
        sorted.iter().zip(0..).for_each(|(id, index)| indices[id.0 as usize] = index);
        StringTable { sorted, indices }
    }

    fn index(&self, id: StrId) -> u32 {
        self.indices[id.0 as usize]
    }

    fn write(&self, strings: &Strings, out: &mut Sections) {
        out.add(self.sorted.iter().map(|&id| halves(&strings.symbol(id))));
        let mut text = Vec::new();
        out.add(self.sorted.iter().map(|&id| {
            text.extend_from_slice(strings.text(id).as_bytes());
            text.len() as u32
        }));
        text.resize(text.len().next_multiple_of(4), 0);
        out.add(text.as_chunks::<4>().0.iter().map(|&bytes| u32::from_ne_bytes(bytes)));
    }
}

/// Sections must be added in the order of [`super::file_graph::Section`].
struct Sections {
    words: Vec<u32>,
    written: usize,
}

impl Sections {
    fn add<T: Pod>(&mut self, entries: impl IntoIterator<Item = T>) {
        let entries = entries.into_iter();
        self.words.reserve(entries.size_hint().0 * size_of::<T>() / 4);
        for entry in entries {
            self.words.extend_from_slice(bytemuck::cast_slice(&[entry]));
        }
        self.words[self.written] = self.words.len() as u32;
        self.written += 1;
    }
}
