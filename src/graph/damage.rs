//! The stored form of a graph is read without decoding, so any words at all must be safe to read.

use std::sync::Arc;

use super::{Definition, FileGraph, NodeId, Reference, Symbol};
use crate::lang;
use crate::source::{FileId, Source};

const SAMPLE: &str = "-module(a).\n-behaviour(b).\n-export([f/1]).\n-import(c, [g/0]).\n-include(\"h.hrl\").\n\
                      -define(M, c).\n-record(r, {x}).\nf(#r{x = X}) -> ?M:g(), g().\nbroken( -> stray.\n";

/// `FUZZ_ROUNDS` makes it run longer.
#[test]
fn damaged_words_never_panic() {
    let language =
        lang::built_in(&Default::default()).unwrap().into_iter().find(|language| language.owns("a.erl")).unwrap();
    let (raw, tree) =
        language.graph(&Arc::new(Source::new(SAMPLE)), crate::traits::Whereabouts::alone("a.erl")).unwrap();
    let whole = FileGraph::reduce(raw, &tree);
    let intact: Vec<u32> = bytemuck::pod_collect_to_vec(whole.bytes());
    let read = |words| read_all(&Arc::new(FileGraph::new(words, whole.aliases().to_vec())));
    let expected = read(intact.clone());
    let (mut random, mut noticed) = (fastrand::Rng::with_seed(1), 0);
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(2000, |rounds| rounds.parse().unwrap());
    for _ in 0..rounds {
        let mut words = intact.clone();
        for _ in 0..random.usize(1..8) {
            // The first words say where the sections end.
            let within = if random.u8(..4) == 0 { 16 } else { words.len() };
            let word = &mut words[random.usize(..within)];
            *word =
                [0, u32::MAX, *word ^ 1 << random.u32(..32), word.wrapping_add(2), random.u32(..)][random.usize(..5)];
        }
        words.truncate(random.usize(..8 * intact.len()));
        noticed += usize::from(read(words) != expected);
    }
    assert!(noticed > rounds / 4, "the damage must reach what is read");
}

/// Calls every accessor, and sums what they give.
fn read_all(graph: &Arc<FileGraph>) -> usize {
    let mut sum = graph.names().len() + graph.root_symbols().len() + graph.implementors().count();
    sum += graph.rule_failure().map_or(0, str::len) + graph.unparsed(Symbol::of("stray")).count();
    for reference in Reference::all(FileId(0), graph) {
        sum += reference.name().len() + reference.info().len() + reference.role() as usize;
        sum += reference.import().map_or(0, str::len) + reference.aliases().count();
        sum += reference.implementor().map_or(0, |definition| definition.label().len());
        sum += usize::from(graph.has_token_at(reference.span().start));
        sum += graph.named(graph.references(), Symbol::of(reference.name())).count();
    }
    for definition in Definition::all(FileId(0), graph) {
        sum += definition.kind().len() + definition.label().len() + definition.reach() as usize;
        sum += definition.extent().range().len() + definition.aliased().count() + definition.implemented().count();
    }
    for node in (0..80).chain([u32::MAX]).map(NodeId) {
        let tops = [None, Some(Symbol::of("f")), Some(graph.symbol(node.0))];
        sum += tops.into_iter().flat_map(|top| graph.paths_for(node, top)).flat_map(|path| graph.ops(path)).count();
    }
    sum
}
