//! Between the protocol's positions and offsets.

use lsp_types::{Position, Range};

use crate::source::{Source, Span};

/// What a column counts.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Columns {
    #[default]
    Utf16,
    Utf8,
}

impl Columns {
    /// Past the end of a line or of the text means that end; inside a character means its start.
    pub fn offset(self, source: &Source, position: Position) -> u32 {
        let (starts, length) = (source.editor_line_starts(), source.text().len() as u32);
        let Some(&start) = starts.get(position.line as usize) else { return length };
        let end = starts.get(position.line as usize + 1).copied().unwrap_or(length);
        let text = source.slice(Span { start, end }).trim_end_matches(['\r', '\n']);
        let mut column = 0;
        let is_past = |(_, character): &(usize, char)| {
            column += if self == Columns::Utf8 { character.len_utf8() } else { character.len_utf16() };
            column > position.character as usize
        };
        start + text.char_indices().find(is_past).map_or(text.len(), |(at, _)| at) as u32
    }

    pub fn span(self, source: &Source, range: Range) -> Span {
        let (start, end) = (self.offset(source, range.start), self.offset(source, range.end));
        Span { start: start.min(end), end: start.max(end) }
    }

    pub fn range(self, source: &Source, span: Span) -> Range {
        Range { start: self.position(source, span.start), end: self.position(source, span.end) }
    }

    fn position(self, source: &Source, offset: u32) -> Position {
        let starts = source.editor_line_starts();
        let line = starts.partition_point(|&start| start <= offset) - 1;
        let before = source.slice(Span { start: starts[line], end: offset });
        let is_bytes = self == Columns::Utf8 || before.is_ascii();
        let character = if is_bytes { before.len() } else { before.encode_utf16().count() };
        Position { line: line as u32, character: character as u32 }
    }
}

/// An editor's cursor lies between characters, so one that is just past a name is on it.
pub(super) fn onto_name(source: &Source, offset: u32) -> u32 {
    let is_in_name = |character: char| character.is_alphanumeric() || "_$@'\"".contains(character);
    let (before, after) = source.text().split_at_checked(offset as usize).unwrap_or_default();
    match before.chars().next_back() {
        Some(last) if is_in_name(last) && !after.starts_with(is_in_name) => offset - last.len_utf8() as u32,
        _ => offset,
    }
}
