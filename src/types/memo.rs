//! What has been worked out, with a guard against cycles and a budget for each token.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::table::Id;

/// The questions that one token may ask. A type that explodes costs that token alone.
const BUDGET: u32 = 300_000;

/// How many questions may wait on each other.
const MAX_DEPTH: usize = 1500;

const SETTLED: usize = usize::MAX;

/// An answer that fits the memo.
pub(crate) trait Packed: Copy {
    fn pack(self) -> u32;

    fn unpack(packed: u32) -> Self;
}

impl<T: ?Sized> Packed for Id<T> {
    fn pack(self) -> u32 {
        self.0
    }

    fn unpack(packed: u32) -> Self {
        Id::nth(packed)
    }
}

impl Packed for bool {
    fn pack(self) -> u32 {
        self.into()
    }

    fn unpack(packed: u32) -> Self {
        packed != 0
    }
}

impl<T: Packed> Packed for Option<T> {
    fn pack(self) -> u32 {
        self.map_or(u32::MAX, T::pack)
    }

    fn unpack(packed: u32) -> Self {
        (packed != u32::MAX).then(|| T::unpack(packed))
    }
}

#[derive(Clone, Copy)]
enum Entry {
    /// Being worked out, at this depth.
    Running(u32),
    /// It rests on a guess for the question at this depth, and is dropped when that has its answer.
    Provisional(u32, u32),
    Done(u32),
}

pub(super) enum Start {
    Known(u32),
    /// It waits on itself, or the budget is spent.
    Cut,
    Run,
}

pub(crate) struct Memo<K> {
    entries: FxHashMap<K, Entry>,
    /// For each running question: the outermost one that it has guessed at, and where its provisional answers begin.
    running: Vec<(usize, usize)>,
    provisional: Vec<K>,
    spent: u32,
}

impl<K> Default for Memo<K> {
    fn default() -> Self {
        Memo { entries: FxHashMap::default(), running: Vec::new(), provisional: Vec::new(), spent: 0 }
    }
}

impl<K: Copy + Eq + Hash> Memo<K> {
    /// Gives the next token a budget of its own.
    pub fn renew(&mut self) {
        self.spent = 0;
    }

    /// Ends the token's evaluation, and keeps none of the answers that are under way.
    pub fn exhaust(&mut self) {
        self.spent = BUDGET + 1;
    }

    pub fn is_exhausted(&self) -> bool {
        self.spent > BUDGET
    }

    /// Takes one step from the budget; false if there is none left.
    pub fn spend(&mut self) -> bool {
        self.spent = if self.running.len() >= MAX_DEPTH { BUDGET + 1 } else { self.spent.saturating_add(1) };
        !self.is_exhausted()
    }

    /// Roughly the memory that it takes.
    pub fn bytes(&self) -> usize {
        self.entries.capacity() * size_of::<(K, Entry)>()
    }

    pub(super) fn start(&mut self, key: K) -> Start {
        let (start, guessed) = match self.entries.get(&key).copied() {
            Some(Entry::Done(answer)) => return Start::Known(answer),
            Some(Entry::Provisional(answer, depth)) => (Start::Known(answer), depth),
            Some(Entry::Running(depth)) => (Start::Cut, depth),
            None if !self.spend() => return Start::Cut,
            None => {
                self.entries.insert(key, Entry::Running(self.running.len() as u32));
                self.running.push((SETTLED, self.provisional.len()));
                return Start::Run;
            }
        };
        self.rest_on(guessed as usize);
        start
    }

    /// Only what no guess and no cut has shaped is kept, so an answer does not depend on those before it.
    pub(super) fn finish(&mut self, key: K, answer: u32) {
        let Some((guessed, first)) = self.running.pop() else { return };
        if guessed < self.running.len() && !self.is_exhausted() {
            for inner in &self.provisional[first..] {
                if let Some(Entry::Provisional(_, depth)) = self.entries.get_mut(inner) {
                    *depth = guessed as u32;
                }
            }
            self.entries.insert(key, Entry::Provisional(answer, guessed as u32));
            self.provisional.push(key);
            return self.rest_on(guessed);
        }
        self.provisional.drain(first..).for_each(|inner| _ = self.entries.remove(&inner));
        match self.is_exhausted() {
            true => self.entries.remove(&key),
            false => self.entries.insert(key, Entry::Done(answer)),
        };
    }

    fn rest_on(&mut self, depth: usize) {
        if let Some((guessed, _)) = self.running.last_mut() {
            *guessed = depth.min(*guessed);
        }
    }
}
