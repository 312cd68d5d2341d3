//! The whole project as a [SCIP](https://github.com/sourcegraph/scip) index.

mod document;
mod mentions;
mod symbols;

use std::io::Write;
use std::ops::ControlFlow;

use protobuf::Message;
use scip::types::{Index, Metadata, TextEncoding, ToolInfo};

use crate::resolve::place;
use crate::{Answer, Engine, Error, Result};
use mentions::{Doubts, Mentions};
use symbols::Symbols;

/// The number of the field `Index.documents`.
const DOCUMENTS: u32 = 2;

/// Settings for [`Engine::export_scip`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The package name that keeps this project's symbols apart from other projects'. Default: the root folder's name.
    pub package: Option<String>,
}

/// What [`Engine::export_scip`] wrote.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportReport {
    /// The project's source files.
    pub documents: usize,
    /// The definitions and references in them.
    pub occurrences: usize,
}

impl Engine {
    /// Writes every definition, reference and implementation of the project to `out`, as a SCIP index.
    /// The same sources in the same place give the same bytes.
    pub fn export_scip(&mut self, mut out: impl Write, options: &ExportOptions) -> Result<Answer<ExportReport>> {
        // Protobuf messages merge when joined, so only one document is held at a time.
        let mut write = |index: Index| {
            let written = index.write_to_bytes().map_err(std::io::Error::from).and_then(|bytes| out.write_all(&bytes));
            written.and_then(|()| out.flush()).map_err(Error::io("the SCIP index"))
        };
        let package = options.package.clone().or_else(|| Some(self.root().file_name()?.to_string_lossy().into()));
        self.request(|resolver, _| {
            let mut files = resolver.workspace.all_own_files();
            // The schema wants each document's path to lead to a regular file through no link.
            files.retain(|&file| !resolver.workspace.is_behind_link(file));
            let documents = files.iter().copied().collect();
            files.sort_by_key(|&file| resolver.workspace.path(file));
            resolver.workspace.index_files(&files, &|_, _| ControlFlow::Continue(()));
            write(Index { metadata: Some(metadata(resolver.workspace.root())).into(), ..Index::default() })?;

            // Whether a symbol is local to its document is known only once all are resolved.
            let (mut doubts, mut symbols) = (Doubts::default(), Symbols::new(&package.unwrap_or_default()));
            let mut resolved = Vec::new();
            resolver.workspace.shrink_cache();
            for &file in &files {
                let mentions = Mentions::of_file(resolver, &mut doubts, file);
                symbols.note_shared(file, &mentions);
                // Definitions would keep every graph in memory.
                resolved.push(mentions.convert(|it| Some(place(it))));
                resolver.forget_choices();
            }
            resolver.drop_evaluators(None);
            let mut report = ExportReport::default();
            for (file, places) in files.into_iter().zip(resolved) {
                let mut mentions = places.convert(|&it| resolver.definition_at(it));
                mentions.add_fragments(resolver, &mut doubts, file);
                let Some((document, count)) = document::build(resolver, &mut symbols, file, mentions) else { continue };
                report.documents += 1;
                report.occurrences += count;
                let mut index = Index::default();
                index.mut_unknown_fields().add_length_delimited(DOCUMENTS, document);
                write(index)?;
            }
            for place in symbols.external(resolver, &documents) {
                let information = resolver.definition_at(place).map(|it| symbols.information(resolver, &it));
                write(Index { external_symbols: information.into_iter().collect(), ..Index::default() })?;
            }
            Ok(report)
        })
    }
}

fn metadata(root: &std::path::Path) -> Metadata {
    let tool = ToolInfo { name: "xstitch".into(), version: env!("CARGO_PKG_VERSION").into(), ..ToolInfo::default() };
    Metadata {
        tool_info: Some(tool).into(),
        project_root: url::Url::from_file_path(root).map(String::from).unwrap_or_default(),
        text_document_encoding: TextEncoding::UTF8.into(),
        ..Metadata::default()
    }
}
