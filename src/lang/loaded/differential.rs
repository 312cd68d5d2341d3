//! Random stock rules, resolved from the store with nothing built beforehand, and by `stack-graphs` on all files.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::sync::Arc;

use stack_graphs::graph::StackGraph;
use stack_graphs::partial::PartialPaths;
use stack_graphs::stitching::{ForwardPartialPathStitcher, GraphEdgeCandidates, StitcherConfig};
use tree_sitter_stack_graphs::{NoCancellation, StackGraphLanguage, Variables};

use super::{Description, Dialect, Loaded};
use crate::{Engine, Options, Target};

const NODES: usize = 9;
const FILES: [&str; 3] = ["user.x", "one.x", "two.x"];

/// Each node has the atom of its number, a line each. The graph has no cycle, where the two may differ in when they give up.
fn rules(random: &mut fastrand::Rng) -> String {
    let captures: String = (0..NODES).map(|node| format!(" . (atom) @a{node}")).collect();
    let mut text = String::from("global FILE_PATH\nglobal ROOT_NODE\nglobal JUMP_TO_SCOPE_NODE\n");
    for file in FILES {
        writeln!(text, "(tuple{captures}) {{ if (eq FILE_PATH \"{file}\") {{\nnode back\nattr (back) is_exported")
            .unwrap();
        (0..NODES).for_each(|node| writeln!(text, "node n{node}\nattr (n{node}) source_node = @a{node}").unwrap());
        let is_user = file == FILES[0];
        for node in 0..NODES {
            let symbol = [format!("(source-text @a{node})"), "\"p\"".into(), "\"q\"".into()][random.usize(..3)].clone();
            let attributes = match if is_user && node < 2 { 0 } else { random.u8(..10) } {
                0 => format!("type = \"push_symbol\", symbol = {symbol}, is_reference"),
                1 if !is_user => format!("type = \"pop_scoped_symbol\", symbol = {symbol}, is_definition"),
                1 if node < NODES - 2 => format!("type = \"push_scoped_symbol\", symbol = {symbol}, scope = back"),
                2 => format!("type = \"pop_symbol\", symbol = {symbol}"),
                3..=6 => format!("type = \"pop_symbol\", symbol = {symbol}, is_definition"),
                _ => "type = \"scope\"".into(),
            };
            writeln!(text, "attr (n{node}) {attributes}").unwrap();
            let last = if is_user { "ROOT_NODE" } else { "JUMP_TO_SCOPE_NODE" };
            let sinks = (node + 1..NODES).map(|to| format!("n{to}")).chain((node < NODES - 1).then(|| last.into()));
            let entry = (!is_user && node < 4).then(|| format!("ROOT_NODE -> n{node}"));
            for edge in sinks.map(|sink| format!("n{node} -> {sink}")).chain(entry) {
                if random.u8(..5) < 2 {
                    writeln!(text, "edge {edge}\nattr ({edge}) precedence = {}", [0, 0, 1, 200][random.usize(..4)])
                        .unwrap();
                }
            }
        }
        writeln!(text, "edge back -> n{}\n}} }}", NODES - 1).unwrap();
    }
    text
}

/// Pairs of a line of the first file, and a definition's file and line.
type Bindings = BTreeSet<(usize, String, usize)>;

fn upstream(rules: &str, sources: &[String]) -> Bindings {
    let (language, mut graph) =
        (StackGraphLanguage::from_str(tree_sitter_erlang::LANGUAGE.into(), rules).unwrap(), StackGraph::new());
    for (name, source) in FILES.iter().zip(sources) {
        let file = graph.get_or_create_file(name);
        language.build_stack_graph_into(&mut graph, file, source, &Variables::new(), &NoCancellation).unwrap();
    }
    let (mut partials, mut paths, user) = (PartialPaths::new(), Vec::new(), graph.get_file(FILES[0]).unwrap());
    ForwardPartialPathStitcher::find_all_complete_partial_paths(
        &mut GraphEdgeCandidates::new(&graph, &mut partials, None),
        graph.nodes_for_file(user),
        StitcherConfig::default().with_detect_similar_paths(false),
        &stack_graphs::NoCancellation,
        |_, _, path| paths.push(path.clone()),
    )
    .unwrap();
    let line = |node| graph.source_info(node).unwrap().span.start.line + 1;
    let visible = paths.iter().filter(|path| paths.iter().all(|other| !other.shadows(&mut partials, path)));
    visible
        .map(|it| (line(it.start_node), graph[graph[it.end_node].file().unwrap()].name().into(), line(it.end_node)))
        .collect()
}

fn ours(rules: &str, sources: &[String]) -> Bindings {
    let about = Description {
        extensions: vec!["x".into()],
        rules: vec![("random.tsg".into(), rules.into())],
        dialect: Dialect::StackGraphs,
        ..Description::new("random".into(), tree_sitter_erlang::LANGUAGE.into())
    };
    let (folder, mut options) = (tempfile::tempdir().unwrap(), Options::new().in_memory());
    options.languages.push(Arc::new(Loaded::new(about).unwrap()));
    FILES.iter().zip(sources).for_each(|(name, source)| std::fs::write(folder.path().join(name), source).unwrap());
    let (mut engine, mut bindings) = (Engine::open(folder.path(), options).unwrap(), Bindings::new());
    for line in 1..=NODES {
        let Ok(answer) = engine.definitions(&Target::at(FILES[0], line as u32, 2)) else { continue };
        assert!(answer.is_complete(), "{:?}", answer.warnings);
        let others = answer.items.into_iter().filter(|it| (&*it.file, it.line as usize) != (FILES[0], line));
        bindings.extend(others.map(|it| (line, it.file, it.line as usize)));
    }
    bindings
}

#[test]
fn stock_rules_resolve_as_in_stack_graphs() {
    let mut across_files = 0;
    for seed in 0..std::env::var("FUZZ_ROUNDS").map_or(60, |rounds| rounds.parse().unwrap()) {
        let random = &mut fastrand::Rng::with_seed(seed);
        let sources =
            FILES.map(|_| format!("{{{}}}.\n", [(); NODES].map(|()| ["p", "q"][random.usize(..2)]).join(",\n ")));
        let rules = rules(random);
        let expected = upstream(&rules, &sources);
        across_files += expected.iter().filter(|(_, file, _)| file != FILES[0]).count();
        assert_eq!(ours(&rules, &sources), expected, "seed {seed}\n{rules}");
    }
    assert!(across_files > 30, "{across_files}");
}
