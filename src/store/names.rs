//! The name index: for each file, a Bloom filter of the names in its graph.
//!
//! It belongs to the file's row, so an edit touches nothing else, and a reader's
//! snapshot stays right whatever other processes write.

use crate::graph::Symbol;

/// With six bits a name, about one file in 1,500 passes the filter in vain.
const NAMES_PER_WORD: f32 = 2.25;

#[derive(Clone)]
pub(crate) struct NameFilter(Box<[u64]>);

impl NameFilter {
    pub fn new(names: &[Symbol]) -> NameFilter {
        let mut words = vec![0; (names.len() as f32 / NAMES_PER_WORD) as usize + 1];
        for &name in names {
            let (index, bits) = place(name, words.len());
            words[index] |= bits;
        }
        NameFilter(words.into())
    }

    /// For a graph that may lack some of its file's names.
    pub fn any() -> NameFilter {
        NameFilter([u64::MAX].into())
    }

    /// An excerpt's row has no filter, and so says nothing of its file's names.
    pub fn of_excerpt() -> NameFilter {
        NameFilter([].into())
    }

    pub fn is_of_excerpt(&self) -> bool {
        self.0.is_empty()
    }

    pub fn may_hold(&self, name: Symbol) -> bool {
        let (index, bits) = place(name, self.0.len());
        self.0.get(index).is_none_or(|word| word & bits == bits)
    }

    pub(super) fn from_bytes(bytes: &[u8]) -> NameFilter {
        NameFilter(bytemuck::pod_collect_to_vec(bytes).into())
    }

    pub(super) fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.0)
    }
}

/// All of a name's bits are in one word, so a test is one memory access.
fn place(name: Symbol, words: usize) -> (usize, u64) {
    let bits = (0..6).fold(0, |bits, nth| bits | 1 << (name.0 >> (6 * nth) & 63));
    ((((name.0 >> 36) * words as u64) >> 28) as usize, bits)
}
