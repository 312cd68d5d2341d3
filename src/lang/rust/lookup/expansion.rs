//! Which rule of which macro an invocation takes.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::{Arc, Weak};

use crate::graph::{Definition, FileGraph, Reference, Token};
use crate::lang::rust::syntax::notes::Declared;
use crate::lang::rust::tokens::matcher::{Capture, Match, Uses, first_match};
use crate::lang::rust::tokens::{Tokens, is_capitalised};
use crate::source::{FileId, Span};
use crate::traits::Bindings;

/// Through how many macros an argument is followed, and how many arguments of the first. Each further one gets a quarter.
const MAX_HANDOVERS: usize = 3;
const MAX_WIDTH: usize = 128;

/// A call and the definition that it was matched against, each by its graph and its offset.
type Pair = [(Weak<FileGraph>, u32); 2];

thread_local! {
    /// The words of one call are asked about one after another, and a call may have thousands.
    static LAST: RefCell<Option<(Pair, Option<Rc<Match>>)>> = const { RefCell::new(None) };
}

/// The rule that each definition of the macro takes, with the file that it is in. `call` runs from the last name of the
/// macro to the end of its arguments. `None` if the macro is no `macro_rules!` that can be read, or no rule fits.
pub(crate) fn matches(bindings: &mut dyn Bindings, file: FileId, call: Span) -> Option<Vec<(FileId, Rc<Match>)>> {
    matches_within(bindings, file, call, 0)
}

/// `depth` macros have handed their arguments on so far.
fn matches_within(
    bindings: &mut dyn Bindings,
    file: FileId,
    call: Span,
    depth: usize,
) -> Option<Vec<(FileId, Rc<Match>)>> {
    let graph = bindings.graph(file)?;
    let name = Reference::new(file, &graph, graph.at(graph.references(), call.start).next()?);
    let mut definitions = bindings.resolve(&name).definitions;
    definitions.retain(|definition| Declared::of(definition).has_rules);
    let found: Vec<_> =
        definitions.iter().filter_map(|it| Some((it.file(), matched(bindings, &name, call, it, depth)?))).collect();
    Some(found).filter(|found| !found.is_empty())
}

fn matched(
    bindings: &mut dyn Bindings,
    name: &Reference,
    call: Span,
    definition: &Definition,
    depth: usize,
) -> Option<Rc<Match>> {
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
    let mut found = first_match(&Tokens::new(home.slice(definition.extent()), definition.extent().start), &arguments);
    if let Some(Match { captures, handovers, .. }) = &mut found {
        for handover in handovers.iter() {
            let is_followed = depth < MAX_HANDOVERS && handovers.len() <= MAX_WIDTH >> (2 * depth);
            let inner =
                is_followed.then(|| matches_within(bindings, definition.file(), handover.call, depth + 1)).flatten();
            let taken = inner.iter().flat_map(|it| captures_at(it, handover.argument.start));
            let uses = taken
                .map(|it| Uses { is_code: it.uses.is_code || it.argument != handover.argument, ..it.uses })
                .reduce(Uses::or);
            let uses = uses.unwrap_or(Uses { is_unclear: true, ..Uses::default() });
            captures.iter_mut().filter(|it| it.variable == handover.variable).for_each(|it| it.uses = it.uses.or(uses));
        }
    }
    let found = found.map(Rc::new);
    if depth == 0 {
        LAST.set(Some((pair, found.clone())));
    }
    found
}

/// What takes the argument that `word` is in. Empty if it is a literal word of the macro's syntax.
pub(crate) fn captures<'a>(matches: &'a [(FileId, Rc<Match>)], word: &Token) -> impl Iterator<Item = &'a Capture> {
    captures_at(matches, word.span().start)
}

fn captures_at(matches: &[(FileId, Rc<Match>)], offset: u32) -> impl Iterator<Item = &Capture> {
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
