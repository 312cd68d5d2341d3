//! One file as a SCIP document.

use std::collections::BTreeMap;

use protobuf::Message;
use scip::types::{Document, Occurrence, PositionEncoding, Relationship, SymbolRole};

use super::mentions::{Mention, Mentions};
use super::symbols::{Symbols, is_member, language_name};
use crate::graph::{Node, Tree};
use crate::resolve::Resolver;
use crate::source::{Encoding, FileId, Source, Span};

/// An encoded document, and how many occurrences it has. `None` if the file cannot be read.
///
/// Messages merge when joined, so each part is encoded at once, which takes a fraction of the memory.
pub(super) fn build(
    resolver: &mut Resolver,
    symbols: &mut Symbols,
    file: FileId,
    mentions: Mentions,
) -> Option<(Vec<u8>, usize)> {
    let source = resolver.workspace.source(file).filter(|_| !resolver.workspace.is_cancelled())?;
    let (ranges, is_test) =
        (Ranges { source: &source, is_ascii: source.text().is_ascii() }, resolver.workspace.is_test(file));

    // Whatever is mentioned gets a defining occurrence, even where the token means something else first.
    let shared = symbols.start_document(resolver, file);
    let own = mentions.targets().chain(&shared).filter(|target| target.file() == file);
    let defined: BTreeMap<Span, _> = own.map(|target| (target.span(), target.clone())).collect();
    let Mentions { mut names, implementations } = mentions;
    names.extend(defined.iter().map(|(&span, target)| Mention { span, target: target.clone(), is_import: false }));
    names.sort_by_key(|name| (name.span, resolver.workspace.path(name.target.file()), name.target.span()));
    names.dedup_by_key(|name| (name.span, name.target.identity()));

    let mut bytes = Vec::new();
    let mut add = |part: Document| part.write_to_vec(&mut bytes).ok();
    let relative_path = resolver.workspace.path(file).to_string();
    add(Document { language: language_name(resolver, file), relative_path, ..Document::default() })?;
    let (language, tree) = (resolver.workspace.language_of(file).clone(), resolver.workspace.tree(file)?);
    for Mention { span, target, is_import } in &names {
        let is_definition = target.identity() == (file, *span);
        let roles =
            [(is_definition, SymbolRole::Definition), (*is_import, SymbolRole::Import), (is_test, SymbolRole::Test)];
        let extent = match is_definition {
            true if span.is_empty() => Some(Span::from(0..source.text().len())),
            true => Some(language.whole(&tree, target)),
            false => parent_expression(&tree, *span),
        };
        let extent = extent.filter(|extent| extent != span && extent.start <= span.start && span.end <= extent.end);
        let occurrence = Occurrence {
            range: ranges.of(*span),
            symbol: symbols.name(resolver, target),
            symbol_roles: roles.iter().filter(|(holds, _)| *holds).map(|(_, role)| *role as i32).sum(),
            enclosing_range: extent.map(|extent| ranges.of(extent)).unwrap_or_default(),
            ..Occurrence::default()
        };
        add(Document { occurrences: vec![occurrence], ..Document::default() })?;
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
    add(Document {
        symbols: described.into_values().collect(),
        position_encoding: PositionEncoding::UTF16CodeUnitOffsetFromLineStart.into(),
        // A consumer would read the file itself as UTF-8.
        text: if source.encoding() == Encoding::Utf8 { String::new() } else { source.text().into() },
        ..Document::default()
    })?;
    Some((bytes, names.len()))
}

/// The smallest node around the name at `span`, with its arguments if it is called.
fn parent_expression(tree: &Tree, span: Span) -> Option<Span> {
    let parent = tree.node_at(span.start).ancestors().find(|above| above.span() != span)?;
    let mut outer = parent.ancestors().skip_while(|above| above.span() == parent.span());
    let is_call_of_it = |above: &Node<'_>| {
        let ends_in_name = above.span().start == parent.span().start && parent.span().end == span.end;
        ends_in_name && above.kind().contains("call") || above.kind() == "remote"
    };
    Some(outer.next().filter(is_call_of_it).unwrap_or(parent)).filter(|it| it.parent().is_some()).map(Node::span)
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
