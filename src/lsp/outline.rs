//! Requests that describe definitions: hover, a file's outline, and the search for symbols.

use lsp_types::SymbolKind;
use rustc_hash::FxHashSet;
use serde::Deserialize;
use serde_json::{Value, json};

use super::abilities::Abilities;
use super::client::{Reply, reply};
use super::documents::{DocumentParams, PositionParams};
use super::navigate::{File, Location, locations};
use super::state::Server;
use crate::symbols::{Description, SymbolOptions};

/// Clients ask again at each key, and show far fewer.
const MAX_SYMBOLS: usize = 256;

/// JSON readers refuse deep nesting, so deeper symbols are listed at this depth.
const MAX_NESTING: usize = 32;

#[derive(Deserialize)]
pub(super) struct SymbolParams {
    query: String,
}

impl Server {
    pub(super) fn hover(&mut self, params: PositionParams) -> Reply {
        let Abilities { columns, markdown, .. } = self.abilities;
        let Some((project, target)) = self.cursor(&params)? else { return reply(()) };
        let Some(hover) = project.engine.hover(&target)?.items else { return reply(()) };
        let (kind, separator) = if markdown { ("markdown", "\n\n---\n\n") } else { ("plaintext", "\n\n") };
        let sections: Vec<String> = hover.descriptions.iter().map(|each| section(each, markdown)).collect();
        reply(json!({
            "contents": {"kind": kind, "value": sections.join(separator)},
            "range": columns.range(&hover.source, hover.span),
        }))
    }

    pub(super) fn document_symbols(&mut self, params: DocumentParams) -> Reply {
        let (abilities, uri) = (self.abilities, params.text_document.uri);
        let Some(File { project, path, source }) = self.file(&uri)? else { return reply(()) };
        let outline = project.engine.outline(&path)?.items;
        let range = |span| abilities.columns.range(&source, span);
        if !abilities.nested_symbols {
            let flat = outline.iter().map(|entry| {
                let location = Location { uri: uri.as_str().into(), range: range(entry.extent) };
                let container = entry.parent.map(|parent| outline[parent].title.as_str());
                information(&entry.title, abilities.kind(&entry.kind), &location, container)
            });
            return reply(flat.collect::<Vec<_>>());
        }
        // Backwards, so that each symbol's children are done before it.
        let mut levels: Vec<Vec<Value>> = vec![Vec::new(); MAX_NESTING + 2];
        for entry in outline.iter().rev() {
            let depth = entry.depth.min(MAX_NESTING);
            let mut symbol = json!({
                "name": entry.title,
                "detail": entry.kind,
                "kind": abilities.kind(&entry.kind),
                "range": range(entry.extent),
                "selectionRange": range(entry.span),
            });
            symbol["children"] = levels[depth + 1].drain(..).rev().collect();
            levels[depth].push(symbol);
        }
        reply(levels[0].iter().rev().collect::<Vec<_>>())
    }

    pub(super) fn workspace_symbols(&mut self, SymbolParams { query }: SymbolParams) -> Reply {
        let (mut found, options) = (Vec::new(), SymbolOptions { limit: Some(MAX_SYMBOLS) });
        let mut roots = self.projects.roots();
        if let Some(document) = self.documents.all().last().filter(|_| roots.is_empty()) {
            roots.push(self.projects.of(&document.path, &self.documents)?.engine.root().into());
        }
        for root in roots {
            let project = self.projects.at(&root, &self.documents)?;
            let places = self.client.unpack(project.engine.symbols(&query, &options)?);
            found.extend(locations(project, &places, self.abilities.columns).into_iter().zip(places).enumerate());
        }
        // The best of each folder first.
        found.sort_by_key(|(rank, _)| *rank);
        let mut seen = FxHashSet::default();
        found.retain(|(_, (location, _))| seen.insert(location.clone()));
        let symbols = found
            .iter()
            .take(MAX_SYMBOLS)
            .map(|(_, (location, place))| information(&place.symbol, self.abilities.kind(&place.kind), location, None));
        reply(symbols.collect::<Vec<_>>())
    }
}

impl Abilities {
    pub fn kind(&self, kind: &str) -> SymbolKind {
        let later = |kind, fallback| if self.later_kinds { kind } else { fallback };
        match kind {
            "header" | "file" => SymbolKind::FILE,
            "module" | "library" => SymbolKind::MODULE,
            "namespace" => SymbolKind::NAMESPACE,
            "class" | "contract" => SymbolKind::CLASS,
            "impl" => later(SymbolKind::OBJECT, SymbolKind::CLASS),
            "method" | "modifier" | "callback" => SymbolKind::METHOD,
            "property" => SymbolKind::PROPERTY,
            "field" | "state_variable" => SymbolKind::FIELD,
            "constructor" => SymbolKind::CONSTRUCTOR,
            "enum" => SymbolKind::ENUM,
            "interface" | "trait" | "type" => SymbolKind::INTERFACE,
            "function" => SymbolKind::FUNCTION,
            "constant" | "macro" | "static" => SymbolKind::CONSTANT,
            "record" | "struct" | "union" => later(SymbolKind::STRUCT, SymbolKind::CLASS),
            "event" | "error" => later(SymbolKind::EVENT, SymbolKind::FUNCTION),
            "enum_member" => later(SymbolKind::ENUM_MEMBER, SymbolKind::CONSTANT),
            _ => SymbolKind::VARIABLE,
        }
    }
}

fn information(name: &str, kind: SymbolKind, location: &Location, container: Option<&str>) -> Value {
    let mut symbol = json!({"name": name, "kind": kind, "location": location});
    if let Some(container) = container {
        symbol["containerName"] = container.into();
    }
    symbol
}

fn section(Description { language, symbol, head, comment }: &Description, is_markdown: bool) -> String {
    let parts = match is_markdown {
        true => {
            let longest_run = head.split(|c| c != '`').map(str::len).max().unwrap_or(0);
            let fence = "`".repeat(longest_run.max(2) + 1);
            let code = if head.is_empty() { String::new() } else { format!("{fence}{language}\n{head}\n{fence}") };
            [format!("`{symbol}`"), code, comment.clone()]
        }
        false => [symbol.clone(), head.clone(), comment.clone()],
    };
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
}
