//! How many lines end in each block of a text, with which a few lines of its file are read without the rest.

use std::io::{Read, Seek, SeekFrom};

use super::quotation::quote;
use super::{Quotation, Span};

/// So that a count fits a byte.
const BLOCK_BYTES: usize = 255;
/// Passages this many blocks apart are read at once.
const NEAR: usize = 8;

/// The text's length in four bytes, and then the counts.
#[derive(Clone)]
pub(crate) struct LineCounts(pub Box<[u8]>);

impl LineCounts {
    pub fn of(text: &str) -> LineCounts {
        let counts = text.as_bytes().chunks(BLOCK_BYTES).map(|block| line_ends(block) as u8);
        LineCounts((text.len() as u32).to_le_bytes().into_iter().chain(counts).collect())
    }

    /// As [`super::Source::quote`], from a file of `length` bytes. `None` unless that holds the text as plain UTF-8.
    pub fn quote(&self, file: &mut (impl Read + Seek), length: u64, mut spans: &[Span]) -> Option<Vec<Quotation>> {
        let (_, counts) =
            self.0.split_first_chunk().filter(|(own, _)| u64::from(u32::from_le_bytes(**own)) == length)?;
        let block = |offset: u32| counts.len().min(offset as usize / BLOCK_BYTES);
        let sum = |counts: &[u8]| counts.iter().map(|&count| u32::from(count)).sum::<u32>();
        let (mut quotations, mut bytes, mut counted, mut lines_before) = (Vec::new(), Vec::new(), 0, 0);
        while let Some(span) = spans.first() {
            // A line ends in the first block and in the last, unless the text does.
            let first = counts[..block(span.start)].iter().rposition(|&count| count > 0).unwrap_or(0);
            let (mut end, mut taken) = (block(span.start), 0);
            while let Some(span) = spans.get(taken).filter(|span| block(span.start) <= end + NEAR) {
                let after = block(span.end) + 1;
                if after >= end {
                    end = (after..counts.len()).find(|&at| counts[at] > 0).map_or(counts.len(), |at| at + 1);
                }
                taken += 1;
            }
            let start = first * BLOCK_BYTES;
            bytes.resize((length as usize).min(end * BLOCK_BYTES).checked_sub(start)?, 0);
            file.seek(SeekFrom::Start(start as u64)).and_then(|_| file.read_exact(&mut bytes)).ok()?;
            if line_ends(&bytes) as u32 != sum(&counts[first..end]) {
                return None;
            }
            lines_before += sum(counts.get(counted..first)?);
            let from = if first == 0 { 0 } else { memchr::memchr(b'\n', &bytes)? + 1 };
            let to = if end == counts.len() { bytes.len() } else { memchr::memrchr(b'\n', &bytes)? };
            let text = std::str::from_utf8(bytes.get(from..to)?).ok()?;
            quotations.extend(quote(text, (start + from) as u32, lines_before + u32::from(first > 0), &spans[..taken]));
            (counted, spans) = (first, &spans[taken..]);
        }
        Some(quotations)
    }
}

fn line_ends(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', bytes).count()
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;
    use crate::source::{Encoding, Source};

    fn shown(quotations: &[Quotation]) -> Vec<(u32, u32, &str)> {
        quotations.iter().map(|it| (it.start, it.lines_before, it.lines.text())).collect()
    }

    #[test]
    fn the_file_gives_the_lines_that_its_text_does() {
        let (mut random, long) = (fastrand::Rng::with_seed(1), "é".repeat(900));
        let pieces = ["a", "é", "\n", "\r\n", "\n\n", &long[..100], &long[..254], &long];
        for _ in 0..1_000 {
            let text: String = (0..random.usize(..60)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let mut span = || {
                let start = text.floor_char_boundary(random.usize(..=text.len()));
                Span::from(start..text.floor_char_boundary(start + random.usize(..5).pow(4)))
            };
            let mut spans: Vec<Span> = (0..5).map(|_| span()).collect();
            spans.sort();
            let read = LineCounts::of(&text).quote(&mut Cursor::new(&text), text.len() as u64, &spans).unwrap();
            assert_eq!(shown(&read), shown(&Source::new(text).quote(&spans)));
        }
    }

    #[test]
    fn a_file_in_another_encoding_gives_none() {
        let text = "% é\nf() -> a:b().\n";
        for encoding in [Encoding::Utf8Bom, Encoding::Latin1, Encoding::Utf16Le] {
            let bytes = encoding.encode(text).unwrap();
            let read = LineCounts::of(text).quote(&mut Cursor::new(&bytes), bytes.len() as u64, &[(14..15).into()]);
            assert!(read.is_none(), "{encoding:?}");
        }
    }
}
