//! Past a limit, the refusal names the file and the limit, and the rest of the project is answered.

use std::fs::File;

use crate::support::{Project, Run};

const HUB: (&str, &str) = ("hub.erl", "-module(hub).\n-export([f/0]).\nf() -> ok.\n");
const USER: (&str, &str) = ("user.erl", "-module(user).\ng() -> hub:f().\n");

fn assert_gap(run: &Run, file: &str, limit: &str) {
    let names_it = |line: &str| line.contains(file) && line.contains(limit) && line.contains("may be incomplete");
    assert!(run.stderr.lines().any(names_it), "{}", run.stderr);
}

#[test]
fn file_size() {
    let project = Project::new(&[HUB, USER]);
    File::create(project.path("huge.erl")).unwrap().set_len((16 << 20) + 1).unwrap();
    let run = project.run(&["refs", "hub:f/0"]);
    assert_eq!(run.places(), ["hub.erl:2:10", "user.erl:2:12"]);
    assert_gap(&run, "huge.erl", "16 MiB");
    let run = project.run(&["def", "huge.erl:1:1"]);
    assert!(run.status == 2 && run.stderr.contains("16 MiB"), "{}", run.stderr);
}

#[test]
fn two_hundred_thousand_nested_brackets() {
    let nest = |inner: &str| format!("{}{inner}{}", "(".repeat(200_000), ")".repeat(200_000));
    let project = Project::new(&[HUB, USER, ("deep.erl", &format!("-module(deep).\ng() -> {}.\n", nest("hub:f()")))]);
    // Cold, then from the index.
    for _ in 0..2 {
        let run = project.run(&["refs", "hub:f/0"]);
        assert_eq!(run.places(), ["hub.erl:2:10", "user.erl:2:12"]);
        assert_gap(&run, "deep.erl", "4000 levels");
    }
    project.write("deep.ts", format!("const a = {};\n", nest("1")));
    project.write("deep.sol", format!("uint constant A = {};\n", nest("1")));
    let run = project.run(&["index"]);
    assert_eq!(run.status, 0);
    ["deep.ts", "deep.sol"].into_iter().for_each(|file| assert_gap(&run, file, "4000 levels"));
}

#[test]
fn nesting_just_within_the_limit_is_answered() {
    let text = format!("-module(deep).\ng(X) -> {}hub:f(), X{}.\n", "[".repeat(3900), "]".repeat(3900));
    let project = Project::new(&[HUB, ("deep.erl", &text)]);
    let run = project.run(&["refs", "hub:f/0"]);
    assert_eq!((run.places(), &*run.stderr), (vec!["deep.erl:2:3913", "hub.erl:2:10"], ""));
    assert_eq!(project.run(&["refs", "deep.erl:2:3"]).places(), ["deep.erl:2:3918"]);
}

/// Macros are followed as aliases and never expanded, so doubling and circular ones cost nothing.
#[test]
fn macros_that_would_expand_for_ever() {
    let doubling: String = (1..64).map(|at| format!("-define(M{at}, {{?M{0}, ?M{0}}}).\n", at - 1)).collect();
    let text = format!(
        "-module(m).\n-define(M0, hub:f()).\n{doubling}-define(A, ?B).\n-define(B, ?A).\ng() -> ?M63, ?A:f().\n"
    );
    let run = Project::new(&[HUB, ("m.erl", &text)]).run(&["refs", "hub:f/0"]);
    assert_eq!((run.places(), &*run.stderr), (vec!["hub.erl:2:10", "m.erl:2:17"], ""));
}

/// Each level leaves one of two symbols on the stack, so no two paths share a state.
#[test]
fn stitching_work() {
    let rules = r#"
        (source_file) @file { node @file.scope }
        (atom) @atom {
          node @atom.level
          node @atom.next
          for symbol in ["left", "right"] {
            node choice
            attr (choice) push = symbol
            edge @atom.level -> choice
            edge choice -> @atom.next
          }
          let before = (previous @atom)
          if (is-null before) {
            node name
            attr (name) push = "name", reference = @atom
            edge name -> @atom.level
          } else {
            edge before.next -> @atom.level
          }
          edge @atom.next -> JUMP_TO_SCOPE_NODE
        }"#;
    let language = xstitch::language::Language::new("maze", tree_sitter_erlang::LANGUAGE).extension("maze");
    let options = xstitch::Options::new().in_memory().language(language.rules("maze.tsg", rules)).unwrap();
    let project = Project::new(&[HUB, USER, ("a.maze", &format!("{{{}a}}.\n", "a, ".repeat(40)))]);
    let mut engine = xstitch::Engine::open(project.root(), options).unwrap();
    let target = "a.maze:1:2".parse().unwrap();
    for warnings in [engine.definitions(&target).unwrap().warnings, engine.explain(&target).unwrap().warnings] {
        let gap = warnings.iter().find(|warning| warning.incomplete).unwrap().to_string();
        assert!(gap.starts_with("a.maze:1:") && gap.contains("500000 steps"), "{gap}");
    }
    let answer = engine.definitions(&"user.erl:2:12".parse().unwrap()).unwrap();
    assert_eq!((answer.items.len(), answer.is_complete()), (1, true));
}
