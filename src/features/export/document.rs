//! One file as a SCIP document.

use std::collections::BTreeMap;

use scip::types::{Document, Occurrence, PositionEncoding, Relationship, SymbolRole};

use super::mentions::{Mention, Mentions};
use super::symbols::{Symbols, is_member};
use crate::resolve::Resolver;
use crate::source::{Encoding, FileId, Source, Span};

/// `None` if the file cannot be read.
pub(super) fn build(
    resolver: &mut Resolver,
    symbols: &mut Symbols,
    file: FileId,
    mentions: Mentions,
) -> Option<Document> {
    let source = resolver.workspace.source(file).filter(|_| !resolver.workspace.is_cancelled())?;
    let (ranges, is_test) =
        (Ranges { source: &source, is_ascii: source.text().is_ascii() }, resolver.workspace.is_test(file));

    // Whatever is mentioned gets a defining occurrence, even where the token means something else first.
    let shared = symbols.start_document(file);
    let own = mentions.targets().chain(&shared).filter(|target| target.file() == file);
    let defined: BTreeMap<Span, _> = own.map(|target| (target.span(), target.clone())).collect();
    let Mentions { mut names, implementations } = mentions;
    names.extend(defined.iter().map(|(&span, target)| Mention { span, target: target.clone(), is_import: false }));
    names.sort_by_key(|name| (name.span, resolver.workspace.path(name.target.file()), name.target.span()));
    names.dedup_by_key(|name| (name.span, name.target.identity()));

    let mut document = Document {
        language: resolver.workspace.language_of(file).name().into(),
        relative_path: resolver.workspace.path(file).to_string(),
        position_encoding: PositionEncoding::UTF16CodeUnitOffsetFromLineStart.into(),
        // A consumer would read the file itself as UTF-8.
        text: if source.encoding() == Encoding::Utf8 { String::new() } else { source.text().into() },
        ..Document::default()
    };
    for Mention { span, target, is_import } in &names {
        let is_definition = target.identity() == (file, *span);
        let roles =
            [(is_definition, SymbolRole::Definition), (*is_import, SymbolRole::Import), (is_test, SymbolRole::Test)];
        let extent =
            Some(target.extent()).filter(|extent| is_definition && extent != span && extent.contains(span.start));
        document.occurrences.push(Occurrence {
            range: ranges.of(*span),
            symbol: symbols.name(resolver, target),
            symbol_roles: roles.iter().filter(|(holds, _)| *holds).map(|(_, role)| *role as i32).sum(),
            enclosing_range: extent.map(|extent| ranges.of(extent)).unwrap_or_default(),
            ..Occurrence::default()
        });
    }
    let mut described: BTreeMap<Span, _> =
        defined.iter().map(|(&span, definition)| (span, symbols.information(resolver, definition))).collect();
    for (implementor, base) in &implementations {
        let Some(information) = described.get_mut(&implementor.span()) else { continue };
        information.relationships.push(Relationship {
            symbol: symbols.name(resolver, base),
            is_implementation: true,
            is_reference: is_member(implementor),
            ..Relationship::default()
        });
        information.relationships.sort_by(|a, b| a.symbol.cmp(&b.symbol));
    }
    document.symbols = described.into_values().collect();
    Some(document)
}

struct Ranges<'a> {
    source: &'a Source,
    is_ascii: bool,
}

impl Ranges<'_> {
    /// Lines from 0 and columns in UTF-16 units; the end's line is left out if it is the start's.
    fn of(&self, span: Span) -> Vec<i32> {
        match (self.position(span.start), self.position(span.end)) {
            ((line, start), (end_line, end)) if line == end_line => vec![line, start, end],
            ((line, start), (end_line, end)) => vec![line, start, end_line, end],
        }
    }

    fn position(&self, offset: u32) -> (i32, i32) {
        let starts = self.source.line_starts();
        let line = starts.partition_point(|&start| start <= offset) - 1;
        let before = self.source.slice(Span { start: starts[line], end: offset });
        (line as i32, if self.is_ascii { before.len() } else { before.encode_utf16().count() } as i32)
    }
}
