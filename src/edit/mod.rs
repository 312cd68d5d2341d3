//! Changes to source files: as data, as a diff, and written to disk.

mod diff;
mod journal;
mod write;

use std::sync::Arc;

use serde::Serialize;

pub(crate) use diff::unified;
pub(crate) use write::Bounds;

use crate::source::{Source, Span};
use crate::{Error, Result};

/// Edits to several files, which belong together.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Change {
    /// Sorted by file.
    pub files: Vec<FileChange>,
}

/// What happens to one file: first its edits, then its move.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FileChange {
    /// Relative to the root with `/`; absolute in another folder of the repository.
    pub file: String,
    /// Its new path, if it moves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub new_file: Option<String>,
    /// In order and without overlap. All positions are in the old text.
    pub edits: Vec<TextEdit>,
    #[serde(skip)]
    pub(crate) source: Arc<Source>,
}

/// The replacement of one range of text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TextEdit {
    /// From 1.
    pub line: u32,
    /// From 1, in Unicode code points.
    pub col: u32,
    /// The line that the range ends on.
    pub end_line: u32,
    /// Exclusive.
    pub end_col: u32,
    /// What takes its place.
    pub new_text: String,
    #[serde(skip)]
    pub(crate) span: Span,
}

impl Change {
    /// Leaves out the files that nothing happens to.
    pub(crate) fn new(mut files: Vec<FileChange>) -> Change {
        files.retain(|file| !file.edits.is_empty() || file.new_file.is_some());
        files.sort_by(|a, b| a.file.cmp(&b.file));
        Change { files }
    }

    /// Whether it changes nothing.
    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
    }
}

impl FileChange {
    /// Drops repeats and edits that change nothing. Refuses overlaps, and text that the file's encoding lacks.
    pub(crate) fn new(file: &str, source: Arc<Source>, mut edits: Vec<(Span, String)>) -> Result<FileChange> {
        edits.retain(|(span, text)| source.slice(*span) != text);
        edits.sort();
        edits.dedup();
        let refuse = |span: Span, reason: &str| {
            let at = source.position(span.start);
            Error::Refused(format!("{file}:{}:{}: {reason}", at.line, at.col))
        };
        let mut done = 0;
        for (span, text) in &edits {
            if span.start < done || source.text().get(span.range()).is_none() {
                return Err(refuse(*span, "two different edits are needed at this place"));
            }
            if let Err(character) = source.encoding().encode(text) {
                return Err(refuse(*span, &format!("the file's encoding, Latin-1, has no `{character}`")));
            }
            done = span.end;
        }
        let located = edits.into_iter().map(|(span, new_text)| {
            let (start, end) = (source.position(span.start), source.position(span.end));
            TextEdit { line: start.line, col: start.col, end_line: end.line, end_col: end.col, new_text, span }
        });
        Ok(FileChange { file: file.into(), new_file: None, edits: located.collect(), source })
    }

    /// The text that the edits were made for: the overlay's, if the file has one.
    pub fn old_text(&self) -> &str {
        self.source.text()
    }

    /// The text with the edits applied.
    pub fn new_text(&self) -> String {
        let (mut text, mut done) = (String::with_capacity(self.old_text().len()), 0);
        for edit in &self.edits {
            text.push_str(self.source.slice(Span { start: done, end: edit.span.start }));
            text.push_str(&edit.new_text);
            done = edit.span.end;
        }
        text + &self.old_text()[done as usize..]
    }

    /// `text` as the bytes of a file encoded like `like`.
    fn encode(&self, text: &str, like: &Source) -> Result<Vec<u8>> {
        let lacks = |character| Error::Refused(format!("{}: its encoding, Latin-1, has no `{character}`", self.file));
        like.encoding().encode(text).map_err(lacks)
    }
}
