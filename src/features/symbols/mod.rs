//! Finding definitions by name.

mod cursor;
mod outline;

use std::cmp::Reverse;
use std::sync::Arc;

use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};
use rustc_hash::FxHashMap;

pub(crate) use cursor::Description;

use crate::graph::{Definition, FileGraph, Identity};
use crate::resolve::Resolver;
use crate::source::FileId;
use crate::traits::Bindings;
use crate::workspace::Filter;
use crate::{Answer, Engine, Occurrence, Result};

/// Graphs are held this many at a time.
const BATCH: usize = 128;

/// What [`Engine::symbols`] reports. The default is every match.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SymbolOptions {
    /// Keep only this many of the best matches.
    pub limit: Option<usize>,
}

impl SymbolOptions {
    /// The default options.
    pub fn new() -> SymbolOptions {
        SymbolOptions::default()
    }
}

impl Engine {
    /// The project's definitions that match `query`, best first. Local names and imports are left out.
    ///
    /// A name matches if it has the query's characters in order, whatever their case. A query with
    /// spaces or punctuation, such as `lists:rev`, is matched against qualified names.
    pub fn symbols(&mut self, query: &str, options: &SymbolOptions) -> Result<Answer<Vec<Occurrence>>> {
        self.search_request(|resolver| {
            let (mut query, mut found, mut is_truncated) = (Query::new(query), Vec::new(), false);
            for batch in resolver.workspace.all_own_files().chunks(BATCH) {
                if resolver.workspace.is_cancelled() {
                    break;
                }
                for (file, graph) in resolver.workspace.graphs(batch, Filter::All) {
                    let listed = resolver.listed(file, &graph);
                    found.extend(listed.into_iter().filter_map(|each| Some((query.rank(resolver, &each)?, each))));
                }
                if let Some(limit) = options.limit.filter(|&limit| limit < found.len()) {
                    found.sort_by_key(|(rank, _)| *rank);
                    found.truncate(limit);
                    is_truncated = true;
                }
            }
            found.sort_by_key(|(rank, _)| *rank);
            let items = resolver.in_order(found.into_iter().map(|(_, definition)| definition).collect());
            Ok(crate::answer::Found { items, undecided: Vec::new(), is_truncated })
        })
    }
}

/// The lower the better: exactness, the matcher's score, then the name's length.
type Rank = (u8, Reverse<u32>, usize);

struct Query<'a> {
    text: &'a str,
    whole: Pattern,
    /// For a qualified query, what a name must match before its label is worked out.
    name: Option<Pattern>,
    matcher: Matcher,
    buffer: Vec<char>,
}

impl<'a> Query<'a> {
    fn new(text: &'a str) -> Query<'a> {
        let text = text.trim();
        let pattern = |text| Pattern::new(text, CaseMatching::Ignore, Normalization::Smart, AtomKind::Fuzzy);
        let is_separator = |c: char| !c.is_alphanumeric() && !"_$@".contains(c);
        let is_arity = |word: &&str| word.bytes().all(|byte| byte.is_ascii_digit());
        // `lists:` asks for all that is in `lists`, and `lists rev` may come in either order.
        let is_open = text.ends_with([':', '.']) || text.contains(' ');
        let last_word = text.rsplit(is_separator).find(|word| !is_arity(word)).filter(|_| !is_open);
        let name = text.contains(is_separator).then(|| pattern(last_word.unwrap_or_default()));
        Query { text, whole: pattern(text), name, matcher: Matcher::new(Config::DEFAULT), buffer: Vec::new() }
    }

    fn rank(&mut self, resolver: &Resolver, definition: &Definition) -> Option<Rank> {
        let mut score =
            |pattern: &Pattern, text: &str| pattern.score(Utf32Str::new(text, &mut self.buffer), &mut self.matcher);
        let label = match &self.name {
            Some(name) => Some(score(name, definition.name()).map(|_| resolver.label(definition))?),
            None => None,
        };
        let text = label.as_deref().unwrap_or(definition.name());
        let score = score(&self.whole, text)?;
        let inexactness = u8::from(text != self.text) + u8::from(!text.eq_ignore_ascii_case(self.text));
        Some((inexactness, Reverse(score), text.len()))
    }
}

impl Resolver {
    /// The definitions that count as the file's symbols, one for each token. The file itself is none.
    fn listed(&mut self, file: FileId, graph: &Arc<FileGraph>) -> Vec<Definition> {
        let language = self.workspace.language_of(file).clone();
        let is_listed = |it: &Definition| !it.span().is_empty() && language.is_listed(it) && self.stands(it);
        let mut listed: Vec<Definition> = Definition::all(file, graph).filter(is_listed).collect();
        listed.dedup_by_key(|definition| definition.span());
        listed
    }

    /// As [`Resolver::occurrences`], keeping the order of `definitions`.
    fn in_order(&mut self, definitions: Vec<Definition>) -> Vec<Occurrence> {
        let order: FxHashMap<Identity, usize> = definitions.iter().map(|each| each.identity()).zip(0..).collect();
        let files: FxHashMap<_, _> = order.keys().map(|&(file, _)| (self.workspace.path(file).clone(), file)).collect();
        let mut places = self.occurrences(&definitions);
        places.sort_by_cached_key(|place| order.get(&(*files.get(place.file.as_str())?, place.span)));
        places
    }
}
