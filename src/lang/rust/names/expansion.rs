//! Which rule of which macro an invocation takes.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::{Arc, Weak};

use crate::graph::{Definition, FileGraph, Reference, Token};
use crate::lang::rust::syntax::notes::Declared;
use crate::lang::rust::tokens::matcher::{Capture, Match, first_match};
use crate::lang::rust::tokens::{Tokens, is_capitalised};
use crate::source::{FileId, Span};
use crate::traits::Bindings;

/// A call and the definition that it was matched against, each by its graph and its offset.
type Pair = [(Weak<FileGraph>, u32); 2];

thread_local! {
    /// The words of one call are asked about one after another, and a call may have thousands.
    static LAST: RefCell<Option<(Pair, Option<Rc<Match>>)>> = const { RefCell::new(None) };
}

/// The rule that each definition of the macro takes, with the file that it is in. `call` runs from the last name of the
/// macro to the end of its arguments. `None` if the macro is no `macro_rules!` that can be read, or no rule fits.
pub(crate) fn matches(bindings: &mut dyn Bindings, file: FileId, call: Span) -> Option<Vec<(FileId, Rc<Match>)>> {
    let graph = bindings.graph(file)?;
    let name = Reference::new(file, &graph, graph.at(graph.references(), call.start).next()?);
    let mut definitions = bindings.resolve(&name).definitions;
    definitions.retain(|definition| Declared::of(definition).has_rules);
    let found: Vec<_> =
        definitions.iter().filter_map(|it| Some((it.file(), matched(bindings, &name, call, it)?))).collect();
    Some(found).filter(|found| !found.is_empty())
}

fn matched(bindings: &mut dyn Bindings, name: &Reference, call: Span, definition: &Definition) -> Option<Rc<Match>> {
    let pair: Pair = [&**name, &**definition].map(|token| (Arc::downgrade(&token.graph), token.span().start));
    let is_same = |known: &Pair| known.iter().zip(&pair).all(|(a, b)| a.0.ptr_eq(&b.0) && a.1 == b.1);
    if let Some(known) =
        LAST.with_borrow(|last| last.as_ref().filter(|(known, _)| is_same(known)).map(|(_, it)| it.clone()))
    {
        return known;
    }
    let (caller, home) = (bindings.source(name.file())?, bindings.source(definition.file())?);
    let start = call.start + caller.slice(call).find(['(', '[', '{'])? as u32;
    let arguments = Tokens::new(caller.slice(Span { start, end: call.end }), start);
    let found =
        first_match(&Tokens::new(home.slice(definition.extent()), definition.extent().start), &arguments).map(Rc::new);
    LAST.set(Some((pair, found.clone())));
    found
}

/// What takes the argument that `word` is in. Empty if it is a literal word of the macro's syntax.
pub(crate) fn captures<'a>(matches: &'a [(FileId, Rc<Match>)], word: &Token) -> impl Iterator<Item = &'a Capture> {
    let offset = word.span().start;
    matches.iter().filter_map(move |(_, found)| {
        let after = found.captures.partition_point(|capture| capture.argument.start <= offset);
        found.captures[..after].last().filter(|capture| capture.argument.contains(offset))
    })
}

/// Whether `word` is only a part of an argument of a macro that cannot be read, and so may be no name at all.
pub(crate) fn is_stray(bindings: &mut dyn Bindings, word: &Reference, call: Span) -> bool {
    let Some(source) = bindings.source(word.file()).filter(|_| !is_capitalised(word.name())) else { return false };
    let before = source.slice(Span { start: call.start, end: word.span().start }).trim_end();
    let after = source.slice(Span { start: word.span().end, end: call.end }).trim_start();
    let is_key = after.starts_with(['=', ':']) && !after.starts_with("=>");
    let is_tag = before.ends_with(['<', '/']) || after.starts_with(char::is_alphabetic);
    (is_key || is_tag) && matches(bindings, word.file(), call).is_none()
}
