//! Parses an editor's buffer again, reusing the forms that the edit left alone.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::forms;
use crate::graph::{Grammar, Tree, TreeBuilder};
use crate::lang::erlang::parse;
use crate::source::{Source, Span};

/// The average number of forms in a chunk.
const CHUNK_FORMS: u64 = 8;

/// The chunks of the buffer last parsed, by the hash of their text.
#[derive(Default)]
pub(crate) struct LastBuffer(Mutex<FxHashMap<u64, Arc<Tree>>>);

impl LastBuffer {
    pub fn parse(&self, grammar: &Arc<Grammar>, source: &Arc<Source>) -> Tree {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (text, mut used, mut start) = (source.text(), FxHashMap::default(), 0);
        let mut builder = TreeBuilder::new(grammar, source);
        // A form's own text decides whether a chunk ends there, so an edit moves no other boundary.
        for form in
            forms::split(text).filter(|form| xxh3_64(source.slice(*form).as_bytes()).is_multiple_of(CHUNK_FORMS))
        {
            let chunk = source.slice(Span { start, end: form.end });
            let hash = xxh3_64(chunk.as_bytes());
            let parse = || Arc::new(parse::parse(grammar, &Arc::new(Source::new(chunk)), Span::from(0..chunk.len())));
            let tree = known.get(&hash).cloned().unwrap_or_else(parse);
            // After a syntax error the forms' ends cannot be trusted.
            if tree.has_error() {
                break;
            }
            builder.append_tree(&tree, start);
            used.insert(hash, tree);
            start = form.end;
        }
        *known = used;
        builder.append_tree(&parse::parse(grammar, source, Span { start, end: text.len() as u32 }), 0);
        builder.finish()
    }
}
