//! The references that lead straight out of their file, as `lists:reverse` does.
//!
//! Such a reference is no more than a place and a symbol stack. Where all of a name's tokens in a file are such,
//! a search for that name can do without the file's graph.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::raw::{Role, flag};
use super::{FileGraph, NodeId, Op};
use crate::source::Span;

/// The most references that a path may run through, which ends a cycle.
const MAX_HOPS: usize = 4;

/// The references of one name that reach the root with one stack.
#[derive(Serialize, Deserialize)]
pub(crate) struct Outward {
    /// From the top down.
    pub symbols: Vec<String>,
    /// The start and the length of each.
    places: Vec<(u32, u32)>,
}

/// Each name with its encoded [`Outward`]s, so that only the one sought is decoded.
type Table<'a> = Vec<(&'a str, &'a [u8])>;

/// A graph's strings, from the bottom up.
type Stack = SmallVec<[u32; 4]>;

impl Outward {
    /// Those of `name` in what [`FileGraph::outward`] gave. `None` unless they are all of its tokens.
    pub fn named(data: &[u8], name: &str) -> Option<Vec<Outward>> {
        let table: Table<'_> = postcard::from_bytes(data).ok()?;
        postcard::from_bytes(table.iter().find(|(own, _)| *own == name)?.1).ok()
    }

    pub fn spans(&self) -> impl Iterator<Item = Span> + '_ {
        self.places.iter().map(|&(start, length)| Span { start, end: start.saturating_add(length) })
    }
}

impl FileGraph {
    /// Its outward references, encoded. `None` if there are none, or if a syntax error may hide some token.
    /// It must be a whole graph, with no defect.
    pub fn outward(&self) -> Option<Vec<u8>> {
        if self.has_syntax_error() {
            return None;
        }
        let (mut found, mut is_mixed) = (Vec::new(), vec![false; self.string_count()]);
        for node in (self.references().start..self.definitions().end).map(NodeId) {
            let token = self.token(node);
            match self.way_out(node) {
                Some(stack) => found.push((token.name, stack, token.span())),
                None => *is_mixed.get_mut(token.name as usize)? = true,
            }
        }
        found.retain(|(name, ..)| is_mixed.get(*name as usize) == Some(&false));
        found.sort_unstable();

        let mut names = Vec::new();
        for named in found.chunk_by(|a, b| a.0 == b.0) {
            let groups = named.chunk_by(|a, b| a.1 == b.1).map(|alike| Outward {
                symbols: alike[0].1.iter().rev().map(|&string| self.text(string).into()).collect(),
                places: alike.iter().map(|&(.., span)| (span.start, span.end - span.start)).collect(),
            });
            names.push((self.text(named[0].0), postcard::to_allocvec(&groups.collect::<Vec<_>>()).ok()?));
        }
        postcard::to_allocvec(&names).ok().filter(|_| !names.is_empty())
    }

    /// The stack with which `node` reaches the root, if it is a plain use of a member of something, and has no other way.
    fn way_out(&self, node: NodeId) -> Option<Stack> {
        let (token, mut stack, mut at) = (self.token(node), Stack::new(), node);
        if token.flags & !flag::CALL != flag::REFERENCE || token.mode != Role::Direct as u8 {
            return None;
        }
        for _ in 0..MAX_HOPS {
            let [path] = self.paths(at) else { return None };
            for op in self.ops(path) {
                let Op::Push(string) = op else { return None };
                stack.push(string);
            }
            at = path.to();
            if !self.references().contains(&at.0) {
                break;
            }
        }
        let is_plain =
            || self.text(token.info).is_empty() && self.aliases_of(node).chain(self.implementor(node)).next().is_none();
        (at == NodeId::ROOT && stack.len() > 1 && is_plain()).then_some(stack)
    }
}
