//! Doors: the beginnings of the symbol stacks with which a path from the root can get somewhere in a file.
//!
//! Rules written for stack-graphs may start every file's paths with the same few symbols, so the first
//! symbol alone would not tell the files apart. A door is a hash of several.

use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::xxh3_64;

use super::Symbol;
use super::raw::{JUMP_TO_SCOPE, ROOT, RawGraph, flag};

const MAX_SYMBOLS: usize = 16;

/// Doors are made longer as long as a file has no more than this many, or than it has of one symbol.
const FEW: usize = 8;

/// The stacks that start with some symbols. That of one symbol is the symbol itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Door(pub Symbol);

impl Door {
    /// Every stack.
    pub const ANY: Door = Door(Symbol(1));

    pub fn then(self, symbol: Symbol) -> Door {
        if self == Door::ANY {
            Door(symbol)
        } else {
            Door(Symbol(xxh3_64(bytemuck::cast_slice(&[self.0.0, symbol.0]))))
        }
    }

    /// The one stack that has nothing more.
    fn alone(self) -> Door {
        self.then(Symbol(3))
    }

    /// All that fit a stack, which is given top first.
    pub fn fitting(stack: impl Iterator<Item = Symbol>) -> Vec<Door> {
        let mut doors = vec![Door::ANY];
        stack.take(MAX_SYMBOLS + 1).for_each(|symbol| doors.push(doors[doors.len() - 1].then(symbol)));
        doors.push(doors[doors.len() - 1].alone());
        doors
    }
}

impl RawGraph {
    pub fn doors(&self) -> Vec<Door> {
        let mut doors = self.doors_of(1, &mut |_, _, _| true);
        let most = doors.len().max(FEW);
        for length in 2..=MAX_SYMBOLS {
            match self.doors_of(length, &mut |_, _, _| true) {
                longer if longer.len() > most || longer == doors => break,
                longer => doors = longer,
            }
        }
        doors
    }

    /// For a graph that is only part of a file's. `enter` adds the doors that the rest may have
    /// behind a node, and says whether to go on through it.
    pub fn doors_with(&self, mut enter: impl FnMut(u32, Door, &mut Vec<Door>) -> bool) -> Vec<Door> {
        self.doors_of(MAX_SYMBOLS, &mut enter)
    }

    fn doors_of(&self, length: usize, enter: &mut dyn FnMut(u32, Door, &mut Vec<Door>) -> bool) -> Vec<Door> {
        let (mut doors, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<_> = self.edges_from(ROOT).iter().map(|edge| (edge.to, Door::ANY, 0)).collect();
        while let Some((index, mut door, mut popped)) = pending.pop() {
            let node = &self.nodes[index as usize];
            if !seen.insert((index, door)) || index > JUMP_TO_SCOPE && !enter(index, door, &mut doors) {
                continue;
            }
            if node.node_type.pops() {
                (door, popped) = (door.then(self.strings.symbol(node.symbol)), popped + 1);
            }
            let leaves = index <= JUMP_TO_SCOPE || node.node_type.pushes();
            // A loop of pops could otherwise make doors without end.
            if leaves || popped == length || seen.len() > 64 * self.nodes.len() {
                doors.push(door);
                continue;
            }
            doors.extend(node.has(flag::DEFINITION).then(|| door.alone()));
            pending.extend(self.edges_from(index).iter().map(|edge| (edge.to, door, popped)));
        }
        doors.sort_unstable();
        doors.dedup();
        doors
    }
}
