//! Indexes over a large graph's tokens. They are made only once it has been asked often, so that
//! asking about each of its tokens in turn is not quadratic.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};

use smallvec::SmallVec;

use super::{FileGraph, NodeId, Symbol};
use crate::source::Span;

/// A plain scan is as quick for fewer tokens, or fewer questions, than these.
const MANY_TOKENS: usize = 512;
const MANY_QUESTIONS: u32 = 16;

#[derive(Default)]
pub(super) struct Lookups {
    questions: AtomicU32,
    /// The tokens, by name and then by number.
    by_name: OnceLock<Vec<u32>>,
    /// The references that have an implementor, by its span.
    by_implementor: OnceLock<Vec<(Span, NodeId)>>,
    /// The definitions by the start of their extents, each with the place of the last before it that is still open there.
    by_extent: OnceLock<Vec<(Span, NodeId, Option<u32>)>>,
}

impl FileGraph {
    /// Those of `nodes`, the references or the definitions, that bear `name`.
    pub fn named(&self, nodes: Range<u32>, name: Symbol) -> impl Iterator<Item = NodeId> + '_ {
        let name = self.string(name);
        let key = |node: u32| (Some(self.token(NodeId(node)).name), node);
        let (scanned, indexed) = match name {
            None => (&[][..], &[][..]),
            Some(_) if !self.is_worth_an_index(&nodes) => (self.token_range(&nodes), &[][..]),
            Some(_) => {
                let all = self.lookups.by_name.get_or_init(|| {
                    let mut all: Vec<u32> = (self.references().start..self.definitions().end).collect();
                    all.sort_by_cached_key(|&node| key(node));
                    all
                });
                let [from, to] = [nodes.start, nodes.end].map(|end| all.partition_point(|&it| key(it) < (name, end)));
                (&[][..], &all[from..to])
            }
        };
        let found = scanned.iter().zip(nodes).filter(move |(token, _)| Some(token.name) == name).map(|(_, node)| node);
        found.chain(indexed.iter().copied()).map(NodeId)
    }

    /// The definitions whose extents hold `offset`, in order.
    pub fn around(&self, offset: u32) -> SmallVec<[NodeId; 4]> {
        let extents = || self.definitions().map(|node| (self.extent(NodeId(node)), NodeId(node)));
        if !self.is_worth_an_index(&self.definitions()) {
            return extents().filter(|(extent, _)| extent.contains(offset)).map(|(_, node)| node).collect();
        }
        let all = self.lookups.by_extent.get_or_init(|| {
            let (mut all, mut open) =
                (Vec::from_iter(extents().map(|(extent, node)| (extent, node, None))), Vec::new());
            all.sort_by_key(|(extent, ..)| (extent.start, std::cmp::Reverse(extent.end)));
            for (at, (extent, _, outer)) in (0..).zip(&mut all) {
                while open.pop_if(|&mut (end, _)| end <= extent.start).is_some() {}
                *outer = open.last().map(|&(_, at)| at);
                open.push((extent.end, at));
            }
            all
        });
        let last = all[..all.partition_point(|(extent, ..)| extent.start <= offset)].last();
        let outward = std::iter::successors(last, |(.., outer)| all.get((*outer)? as usize));
        let mut found: SmallVec<_> = outward.filter(|(extent, ..)| extent.contains(offset)).map(|it| it.1).collect();
        found.sort_unstable();
        found
    }

    /// The references to what the definitions at `span` implement.
    pub fn implemented_at(&self, span: Span) -> SmallVec<[NodeId; 2]> {
        let pairs = || self.implementors().map(|(reference, own)| (self.token(own).span(), reference));
        if !self.is_worth_an_index(&self.definitions()) {
            return pairs().filter(|(own, _)| *own == span).map(|(_, reference)| reference).collect();
        }
        let all = self.lookups.by_implementor.get_or_init(|| {
            let mut all: Vec<_> = pairs().collect();
            all.sort_unstable();
            all
        });
        let from_there = &all[all.partition_point(|(own, _)| *own < span)..];
        from_there.iter().take_while(|(own, _)| *own == span).map(|(_, reference)| *reference).collect()
    }

    fn is_worth_an_index(&self, nodes: &Range<u32>) -> bool {
        nodes.len() >= MANY_TOKENS && self.lookups.questions.fetch_add(1, Ordering::Relaxed) >= MANY_QUESTIONS
    }
}
