//! Symbols, and the strings of one graph while it is built.

use rustc_hash::FxHashMap;

/// A symbol's identity across files: a 64-bit hash of its text, so that stored
/// graphs are used as they are, with no interning on load.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(pub u64);

impl Symbol {
    pub fn of(text: &str) -> Symbol {
        Symbol(xxhash_rust::xxh3::xxh3_64(text.as_bytes()))
    }
}

/// An index into [`Strings`]. The default is the empty string.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct StrId(pub u32);

#[derive(Clone, Default)]
pub(crate) struct Strings {
    text: String,
    entries: Vec<(Symbol, u32, u32)>,
    ids: FxHashMap<Symbol, StrId>,
}

impl Strings {
    pub fn intern(&mut self, text: &str) -> StrId {
        let symbol = Symbol::of(text);
        *self.ids.entry(symbol).or_insert_with(|| {
            let start = self.text.len() as u32;
            self.text.push_str(text);
            self.entries.push((symbol, start, self.text.len() as u32));
            StrId(self.entries.len() as u32 - 1)
        })
    }

    pub fn find(&self, text: &str) -> Option<StrId> {
        self.ids.get(&Symbol::of(text)).copied()
    }

    pub fn text(&self, id: StrId) -> &str {
        let (_, start, end) = self.entries[id.0 as usize];
        &self.text[start as usize..end as usize]
    }

    pub fn symbol(&self, id: StrId) -> Symbol {
        self.entries[id.0 as usize].0
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }
}
