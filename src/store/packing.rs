//! A graph as it is stored. One that is large for its source is compressed: the first bytes of all its words, then
//! the second and so on, with LZ4. Most words are small numbers, so that order leaves long runs of zeros.
//! The others are stored as they are, since unpacking takes longer than reading. A last byte says which it is.

use std::borrow::Cow;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::graph::{AliasPath, FileGraph};

const PLAIN: u8 = 0;
const COMPRESSED: u8 = 1;

/// A graph up to this many times the size of its source is not compressed.
const PLAIN_RATIO: f32 = 1.75;

/// No LZ4 block grows by more.
const MAX_RATIO: usize = 255;

pub(crate) struct Packed {
    /// The bytes, in words, so that a plain graph is used where it was read to.
    words: Vec<u32>,
    length: usize,
    pub(super) aliases: Vec<AliasPath>,
    pub(super) checksum: i64,
}

impl Packed {
    /// `content` is the hash of the graph's source, which has `source_bytes`.
    pub fn new(graph: &FileGraph, content: u64, source_bytes: usize) -> Packed {
        let (bytes, form) = match graph.bytes() {
            bytes if bytes.len() as f32 <= source_bytes as f32 * PLAIN_RATIO => (Cow::Borrowed(bytes), PLAIN),
            bytes => (compress(bytes).into(), COMPRESSED),
        };
        let mut packed = Packed::blank(bytes.len() + 1, graph.aliases().to_vec(), 0);
        packed.data_mut()[..bytes.len()].copy_from_slice(&bytes);
        packed.data_mut()[bytes.len()] = form;
        Packed { checksum: checksum(packed.data(), graph.aliases(), content), ..packed }
    }

    /// With room for `length` bytes of data.
    pub(super) fn blank(length: usize, aliases: Vec<AliasPath>, checksum: i64) -> Packed {
        Packed { words: vec![0; length.div_ceil(4)], length, aliases, checksum }
    }

    pub(super) fn data(&self) -> &[u8] {
        &bytemuck::cast_slice(&self.words)[..self.length]
    }

    pub(super) fn data_mut(&mut self) -> &mut [u8] {
        &mut bytemuck::cast_slice_mut(&mut self.words)[..self.length]
    }

    /// `None` if it is damaged, or of another content.
    pub fn unpack(mut self, content: u64) -> Option<FileGraph> {
        let is_sound = self.checksum == checksum(self.data(), &self.aliases, content);
        match self.data().split_last().filter(|_| is_sound)? {
            (&PLAIN, bytes) => self.words.truncate(bytes.len() / 4),
            (_, block) => self.words = decompress(block)?,
        }
        Some(FileGraph::new(self.words, self.aliases))
    }
}

fn compress(bytes: &[u8]) -> Vec<u8> {
    let mut planes = Vec::with_capacity(bytes.len());
    (0..4).for_each(|nth| planes.extend(bytes.as_chunks::<4>().0.iter().map(|word| word[nth])));
    lz4_flex::block::compress_prepend_size(&planes)
}

fn decompress(data: &[u8]) -> Option<Vec<u32>> {
    let (size, block) = lz4_flex::block::uncompressed_size(data).ok()?;
    let planes = (size <= block.len() * MAX_RATIO).then(|| lz4_flex::block::decompress(block, size))?.ok()?;
    let [a, b, c, d] = std::array::from_fn(|nth| &planes[nth * (planes.len() / 4)..][..planes.len() / 4]);
    Some(a.iter().zip(b).zip(c).zip(d).map(|(((&a, &b), &c), &d)| u32::from_ne_bytes([a, b, c, d])).collect())
}

fn checksum(data: &[u8], aliases: &[AliasPath], content: u64) -> i64 {
    let aliases: Vec<u32> = aliases.iter().flat_map(|alias| [alias.reference.0, alias.definition.0]).collect();
    xxh3_64_with_seed(bytemuck::cast_slice(&aliases), xxh3_64_with_seed(data, 0) ^ content) as i64
}
