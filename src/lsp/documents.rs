//! The client's open buffers.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{Position, TextDocumentContentChangeEvent};
use serde::Deserialize;

use super::positions::Columns;
use super::uri;
use crate::source::Source;

/// A `textDocument` parameter. `lsp-types` rejects the URIs that some clients leave partly unescaped.
#[derive(Deserialize)]
pub(super) struct Identifier {
    pub uri: String,
    pub version: Option<i32>,
    pub text: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct DocumentParams {
    pub text_document: Identifier,
    #[serde(default)]
    pub content_changes: Vec<TextDocumentContentChangeEvent>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct PositionParams {
    pub text_document: Identifier,
    pub position: Position,
}

#[derive(Clone)]
pub(super) struct Document {
    pub uri: Arc<str>,
    pub path: PathBuf,
    pub version: Option<i32>,
    pub source: Arc<Source>,
}

/// The one edited last comes last.
#[derive(Default)]
pub(super) struct Documents(Vec<Document>);

impl Documents {
    pub fn all(&self) -> &[Document] {
        &self.0
    }

    pub fn get(&self, path: &Path) -> Option<&Document> {
        self.0.iter().find(|document| document.path == path)
    }

    pub fn open(&mut self, Identifier { uri, version, text }: Identifier) {
        self.close(&uri);
        if let (Some(path), Some(text)) = (uri::to_path(&uri), text) {
            self.0.push(Document { uri: uri.into(), path, version, source: Arc::new(Source::new(text)) });
        }
    }

    pub fn change(&mut self, params: DocumentParams, columns: Columns) {
        let Some(mut document) = self.close(&params.text_document.uri) else { return };
        for change in params.content_changes {
            let old = &document.source;
            document.source = Arc::new(Source::new(match change.range.map(|range| columns.span(old, range).range()) {
                Some(range) => [&old.text()[..range.start], &change.text, &old.text()[range.end..]].concat(),
                None => change.text,
            }));
        }
        self.0.push(Document { version: params.text_document.version, ..document });
    }

    pub fn close(&mut self, uri: &str) -> Option<Document> {
        let path = uri::to_path(uri)?;
        Some(self.0.remove(self.0.iter().position(|document| document.path == path)?))
    }
}
