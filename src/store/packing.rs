//! A graph as it is stored: the first bytes of all its words, then the second and so on, compressed with LZ4.
//! Most words are small numbers, so that order leaves long runs of zeros.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::graph::{AliasPath, FileGraph};

/// No LZ4 block grows by more.
const MAX_RATIO: usize = 255;

pub(crate) struct Packed {
    pub(super) data: Vec<u8>,
    pub(super) aliases: Vec<AliasPath>,
    pub(super) checksum: i64,
}

impl Packed {
    /// `content` is the hash of the graph's file.
    pub fn new(graph: &FileGraph, content: u64) -> Packed {
        let words = graph.bytes().as_chunks::<4>().0;
        let mut planes = Vec::with_capacity(graph.bytes().len());
        (0..4).for_each(|nth| planes.extend(words.iter().map(|word| word[nth])));
        let (data, aliases) = (lz4_flex::block::compress_prepend_size(&planes), graph.aliases().to_vec());
        Packed { checksum: checksum(&data, &aliases, content), data, aliases }
    }

    /// `None` if it is damaged, or of another content.
    pub fn unpack(self, content: u64) -> Option<FileGraph> {
        let (size, block) = lz4_flex::block::uncompressed_size(&self.data).ok()?;
        let is_sound = self.checksum == checksum(&self.data, &self.aliases, content) && size <= block.len() * MAX_RATIO;
        let planes = is_sound.then(|| lz4_flex::block::decompress(block, size))?.ok()?;
        let [a, b, c, d] = std::array::from_fn(|nth| &planes[nth * (planes.len() / 4)..][..planes.len() / 4]);
        let words = a.iter().zip(b).zip(c).zip(d).map(|(((&a, &b), &c), &d)| u32::from_ne_bytes([a, b, c, d]));
        Some(FileGraph::new(words.collect(), self.aliases))
    }
}

fn checksum(data: &[u8], aliases: &[AliasPath], content: u64) -> i64 {
    let aliases: Vec<u32> = aliases.iter().flat_map(|alias| [alias.reference.0, alias.definition.0]).collect();
    xxh3_64_with_seed(bytemuck::cast_slice(&aliases), xxh3_64_with_seed(data, 0) ^ content) as i64
}
