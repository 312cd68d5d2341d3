//! Holds our partial paths and stitcher equal to `stack-graphs`, on every Erlang fixture.
//!
//! Each file stands alone, and precedences are taken out, since our shadowing is stricter.

use std::collections::BTreeSet;
use std::sync::Arc;

use stack_graphs::NoCancellation;
use stack_graphs::graph::StackGraph;
use stack_graphs::partial::PartialPaths;
use stack_graphs::stitching::{ForwardPartialPathStitcher, GraphEdgeCandidates, StitcherConfig};

use super::{Resolver, place};
use crate::graph::rules::differential::{Oracle, is_parsed_plainly, sources};
use crate::graph::{Reference, Rules, Tree};
use crate::source::Source;
use crate::traits::{Calls, Documentation, Files, Graphs, Language, Layout, Link, Names, Project, Renames, Unused};
use crate::{Engine, Options, lang};

const PATH: &str = "file.alone";

/// Pairs of a reference's offset and a definition's.
type Bindings = BTreeSet<(u32, u32)>;

struct Alone {
    erlang: Arc<dyn Language>,
    rules: Rules,
}

struct SameFile;

impl Renames for Alone {}

impl Documentation for Alone {}

impl Language for Alone {}
impl crate::traits::Choices for Alone {}
impl crate::traits::ForeignUses for Alone {}

impl Files for Alone {
    fn name(&self) -> &str {
        "alone"
    }
    fn owns(&self, file_name: &str) -> bool {
        file_name == PATH
    }

    fn layout(&self, _: &Project<'_>) -> Box<dyn Layout> {
        Box::new(SameFile)
    }
}

impl Graphs for Alone {
    fn rules(&self, _: &str) -> Result<&Rules, String> {
        Ok(&self.rules)
    }

    fn parse(&self, rules: &Rules, source: &Arc<Source>, _path: &str) -> Tree {
        self.erlang.parse(rules, source, PATH)
    }
}

impl Names for Alone {}

impl Calls for Alone {}

impl Unused for Alone {}

impl Layout for SameFile {
    fn link(&self, from: &str, _: &str) -> Link {
        Link::Among(vec![from.into()])
    }
}

/// The stock stitcher goes on past a definition, so ours is started again from each.
fn ours(resolver: &mut Resolver) -> Bindings {
    let file = resolver.workspace.find(PATH.as_ref()).unwrap();
    let (graph, mut bindings) = (resolver.workspace.graph(file).unwrap(), Bindings::new());
    for reference in Reference::all(file, &graph) {
        let (mut pending, mut seen) = (resolver.bind(&reference), BTreeSet::new());
        while let Some(definition) = pending.pop() {
            if seen.insert(definition.node) {
                bindings.insert((reference.span().start, definition.span().start));
                pending.extend(resolver.stitch(place(&definition), &[], 0));
            }
        }
    }
    bindings
}

fn stock(graph: &StackGraph) -> Bindings {
    let offset = |node| {
        let start = &graph.source_info(node).unwrap().span.start;
        (start.containing_line.start + start.column.utf8_offset) as u32
    };
    let (mut partials, mut bindings) = (PartialPaths::new(), Bindings::new());
    ForwardPartialPathStitcher::find_all_complete_partial_paths(
        &mut GraphEdgeCandidates::new(graph, &mut partials, None),
        graph.iter_nodes().filter(|&node| graph[node].is_reference()),
        StitcherConfig::default(),
        &NoCancellation,
        |_, _, path| _ = bindings.insert((offset(path.start_node), offset(path.end_node))),
    )
    .unwrap();
    bindings
}

#[test]
fn stitching() {
    let erlang =
        lang::built_in(&Default::default()).unwrap().into_iter().find(|language| language.name() == "erlang").unwrap();
    let (folder, mut compared) = (tempfile::tempdir().unwrap(), 0);
    let precedence = regex::Regex::new(r"precedence = \d").unwrap();
    for rules in [erlang.rules("").unwrap(), erlang.fragments().and_then(|it| it.rules()).unwrap()] {
        let mut text = rules.text();
        text.text = precedence.replace_all(&text.text, "precedence = 0").into();
        let (oracle, alone) =
            (Oracle::new(rules, &text.text), Arc::new(Alone { erlang: erlang.clone(), rules: rules.with_text(&text) }));
        let mut options = Options::new().in_memory();
        options.languages.push(alone.clone());
        let mut engine = Engine::open(folder.path(), options).unwrap();
        for (origin, path, text) in sources().into_iter().filter(|(_, path, _)| erlang.owns(path)) {
            let source = Arc::new(Source::new(&text));
            if is_parsed_plainly(rules, &alone.parse(rules, &source, PATH)) {
                engine.set_overlay(PATH, text).unwrap();
                let (ours, stock) = (
                    ours(&mut engine.resolver),
                    stock(&oracle.build(&Arc::new(alone.parse(rules, &source, PATH)), PATH)),
                );
                assert_eq!(ours, stock, "{} ({path})", origin.display());
                compared += stock.len();
            }
        }
    }
    assert!(compared > 300);
}
