//! Bytes to text, and offsets to positions. Knows no language.

mod disk;
mod encoding;
mod line_counts;
mod quotation;
mod words;

use std::ops::Range;
use std::sync::OnceLock;

pub(crate) use disk::ReadError;
pub(crate) use encoding::{DecodeError, Encoding, never_was_text};
pub(crate) use line_counts::LineCounts;
pub(crate) use quotation::Quotation;
pub(crate) use words::{is_word_char, word_at, word_offsets};

const BLOCK_BYTES: usize = 512;

/// A file known to one workspace. Ids are never reused while it lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FileId(pub u32);

impl FileId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Holds any text.
    pub const ALL: Span = Span { start: 0, end: u32::MAX };
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn contains(self, offset: u32) -> bool {
        self.start <= offset && offset < self.end
    }

    pub fn is_empty(self) -> bool {
        self.start >= self.end
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Span { start: range.start as u32, end: range.end as u32 }
    }
}

/// A line and a column in code points, both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub line: u32,
    pub col: u32,
}

/// The decoded text of a file or an editor buffer. Only `\n` ends a line.
pub(crate) struct Source {
    text: String,
    encoding: Encoding,
    is_buffer: bool,
    line_starts: OnceLock<Vec<u32>>,
    /// `None` if they are the same as `line_starts`.
    editor_line_starts: OnceLock<Option<Vec<u32>>>,
    /// The characters before each block, so that a column on a very long line is quick.
    block_chars: OnceLock<Vec<u32>>,
}

impl Source {
    pub fn new(text: impl Into<String>) -> Self {
        Source {
            text: text.into(),
            encoding: Encoding::Utf8,
            is_buffer: true,
            line_starts: OnceLock::new(),
            editor_line_starts: OnceLock::new(),
            block_chars: OnceLock::new(),
        }
    }

    /// A text that is made up to be parsed once.
    pub fn passing(text: String) -> Self {
        Source { is_buffer: false, ..Source::new(text) }
    }

    pub fn decode(bytes: Vec<u8>) -> Result<Self, DecodeError> {
        let (text, encoding) = encoding::decode(bytes)?;
        Ok(Source { encoding, is_buffer: false, ..Source::new(text) })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// Whether the text did not come from a file, and so is likely to be seen again with small changes.
    pub fn is_buffer(&self) -> bool {
        self.is_buffer
    }

    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    pub fn line_count(&self) -> u32 {
        let ends_with_newline = self.text.ends_with('\n');
        self.line_starts().len() as u32 - u32::from(ends_with_newline)
    }

    /// The span of a line, counted from 1, without its line ending.
    pub fn line_span(&self, line: u32) -> Option<Span> {
        let starts = self.line_starts();
        let start = *starts.get((line as usize).checked_sub(1)?)?;
        let end = starts.get(line as usize).map_or(self.text.len() as u32, |next| next - 1);
        let has_return = self.slice(Span { start, end }).ends_with('\r');
        Some(Span { start, end: end - u32::from(has_return) })
    }

    pub fn line(&self, line: u32) -> &str {
        self.line_span(line).map_or("", |span| self.slice(span))
    }

    /// The line that `span` starts on, in three parts: before it, in it and after it.
    pub fn split_line(&self, span: Span) -> [&str; 3] {
        let line = self.line_span(self.position(span.start).line).unwrap_or(span);
        let (start, end) = (span.start.min(line.end), span.end.min(line.end));
        [(line.start, start), (start, end), (end, line.end)].map(|(start, end)| self.slice(Span { start, end }))
    }

    pub fn position(&self, offset: u32) -> Position {
        let starts = self.line_starts();
        let line = starts.partition_point(|&start| start <= offset);
        let (start, end) = (starts[line - 1] as usize, self.text.len().min(offset as usize));
        let before = match end - start {
            ..BLOCK_BYTES => count_chars(&self.text.as_bytes()[start..end]),
            _ => self.chars_before(end) - self.chars_before(start),
        };
        Position { line: line as u32, col: before + 1 }
    }

    /// `None` past the last line, or more than one column past the end of a line.
    pub fn offset(&self, position: Position) -> Option<u32> {
        let span = self.line_span(position.line)?;
        let starts = self.slice(span).char_indices().map(|(at, _)| span.start + at as u32);
        starts.chain([span.end]).nth((position.col as usize).checked_sub(1)?)
    }

    pub fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let breaks = memchr::memchr_iter(b'\n', self.text.as_bytes());
            std::iter::once(0).chain(breaks.map(|at| at as u32 + 1)).collect()
        })
    }

    /// As an editor counts them, for which a lone `\r` ends a line too.
    pub fn editor_line_starts(&self) -> &[u32] {
        let own = self.editor_line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let lone = memchr::memchr_iter(b'\r', bytes).filter(|&at| bytes.get(at + 1) != Some(&b'\n'));
            let mut starts: Vec<u32> = lone.map(|at| at as u32 + 1).collect();
            (!starts.is_empty()).then(|| {
                starts.extend(self.line_starts());
                starts.sort_unstable();
                starts
            })
        });
        own.as_deref().unwrap_or_else(|| self.line_starts())
    }

    fn chars_before(&self, offset: usize) -> u32 {
        let bytes = self.text.as_bytes();
        let blocks = self.block_chars.get_or_init(|| {
            let totals = bytes.chunks(BLOCK_BYTES).scan(0, |total, block| {
                *total += count_chars(block);
                Some(*total)
            });
            std::iter::once(0).chain(totals).collect()
        });
        blocks[offset / BLOCK_BYTES] + count_chars(&bytes[offset - offset % BLOCK_BYTES..offset])
    }
}

fn count_chars(utf8: &[u8]) -> u32 {
    utf8.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u32
}

impl std::fmt::Debug for Source {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Source({} bytes)", self.text.len())
    }
}
