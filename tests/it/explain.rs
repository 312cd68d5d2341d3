//! `explain`, in each format; and the completions and man page.

use std::collections::BTreeSet;

use xstitch::explain::HopKind;
use xstitch::{Engine, Target};

use crate::fixtures;
use crate::support::{Project, certain, places};
use xstitch::testing::TestFile;

const FILES: &[(&str, &str)] = &[
    ("sea.hrl", "-define(SEA, tide).\n"),
    ("tide.erl", "-module(tide).\n-export([ebb/1]).\nebb(Hours) -> Hours.\n"),
    (
        "pilot.erl",
        "-module(pilot).\n-include(\"sea.hrl\").\n-import(tide, [ebb/1]).\n\
         a() -> ?SEA:ebb(\"</samp><script>&amp;\\\\\u{1b}[2J\").\nb() -> ebb(1).\nc() -> tide:ebb(), gone:ebb().\n\
         -define(A, ?B).\n-define(B, ?A).\nd(X) -> case X of 1 -> Y = ?A:ebb(1); _ -> Y = 2 end, Y.\n",
    ),
];

#[test]
fn shows_each_hop_with_its_line_and_stack() {
    let run = Project::new(FILES).run(&["explain", "pilot.erl:4:13"]);
    let mut rest = &*run.stdout;
    for expected in [
        "pilot.erl:4:13: reference `ebb`",
        "| a() -> ?SEA:ebb(",
        "leaves by `include:sea.hrl`",
        "sea.hrl: enters the file",
        "| -define(SEA, tide).",
        "stack: module:tide  :  ebb  /1",
        "tide.erl:3:1: function `tide:ebb/1`",
        "resolves to `tide:ebb/1`",
    ] {
        rest = rest.split_once(expected).unwrap_or_else(|| panic!("no {expected:?} in order in\n{}", run.stdout)).1;
    }
    assert_eq!(run.status, 0);
}

#[test]
fn says_where_the_search_ran_out() {
    let project = Project::new(FILES);
    for (target, expected) in
        [("pilot.erl:6:13", "tide.erl: dead end: no `"), ("pilot.erl:6:25", "`module:gone` leads to no file")]
    {
        let run = project.run(&["explain", target]);
        assert!(run.stdout.contains(expected) && run.stdout.ends_with("no definition\n"), "{}", run.stdout);
        assert_eq!(run.status, 1);
    }
}

/// The results are `def`'s, each on an unbroken path; where there are none, there is a dead end.
fn check_against_def(engine: &mut Engine, target: &Target) -> bool {
    let Ok(definitions) = engine.definitions(target) else { return false };
    let hops = engine.explain(target).unwrap().items;
    let results = hops.iter().filter(|hop| hop.result).map(|hop| (&hop.file, hop.token.as_ref().unwrap()));
    let results: BTreeSet<_> = results.map(|(file, token)| format!("{file}:{}:{}", token.line, token.col)).collect();
    assert_eq!(results, BTreeSet::from_iter(places(&certain(definitions.items))), "{target}");
    let is_failure = |kind| matches!(kind, HopKind::DeadEnd | HopKind::NoFile | HopKind::Rejected);
    assert!(!results.is_empty() || hops.iter().any(|hop| is_failure(hop.kind)), "{target}: {hops:#?}");
    for hop in hops.iter().filter(|hop| hop.kind == HopKind::Entry) {
        assert_eq!(hop.parent.map(|parent| hops[parent - 1].kind), Some(HopKind::Exit), "{target}");
    }
    !results.is_empty()
}

#[test]
fn agrees_with_def_at_every_position() {
    let (project, mut resolved) = (Project::new(FILES), 0);
    let mut engine = project.fresh_engine();
    for (file, text) in FILES {
        for (line, text) in (1..).zip(text.lines()) {
            let columns = 1..=text.len() as u32;
            resolved += columns.filter(|&col| check_against_def(&mut engine, &Target::at(file, line, col))).count();
        }
    }
    assert!(resolved > 50);
}

#[test]
fn agrees_with_def_on_every_fixture() {
    for path in ["erlang", "python", "rust", "solidity", "typescript"].map(fixtures::paths).concat() {
        println!("{}", path.display());
        let fixture = TestFile::read(&path).unwrap();
        let project = fixtures::project_of(&fixture);
        let mut engine = project.fresh_engine();
        fixture.targets().for_each(|target| _ = check_against_def(&mut engine, target));
    }
}

#[test]
fn names_the_aliases_crossed() {
    let project = Project::new(&[
        ("a.ts", "export function first() {}\n"),
        ("b.ts", "export { first as second } from './a';\n"),
        ("c.ts", "import { second as third } from './b';\nthird();\n"),
    ]);
    let text = project.run(&["explain", "c.ts:2:1"]).stdout;
    assert!(text.contains("b.ts:1:19: alias `second`") && text.ends_with(" via `third`, `second`\n"), "{text}");
}

#[test]
fn shows_the_overload_that_was_ruled_out() {
    let source = "function f(uint a) {}\nfunction f(bool a) {}\nfunction g() { f(true); }\n";
    let hops = Project::new(&[("a.sol", source)]).run(&["explain", "a.sol:3:16", "--format", "json"]).json();
    let lines =
        |kind: &str| Vec::from_iter(hops.iter().filter(|hop| hop["hop"] == kind).map(|hop| hop["line"].as_u64()));
    assert_eq!((lines("definition"), lines("rejected")), (vec![Some(2)], vec![Some(1)]));
}

#[test]
fn source_text_is_escaped_in_every_format() {
    let project = Project::new(FILES);
    let [text, dot, html] =
        ["text", "dot", "html"].map(|format| project.run(&["explain", "pilot.erl:4:13", "--format", format]).stdout);
    assert!([&text, &dot, &html].iter().all(|output| !output.contains('\u{1b}')));
    assert!(dot.contains(r#"ebb(\"</samp><script>&amp;amp;\\\\"#) && dot.contains("hop1 -> hop2;"), "{dot}");
    assert!(html.contains("&quot;&lt;/samp&gt;&lt;script&gt;&amp;amp;") && html.contains("<svg"), "{html}");
    assert!(["<script", "src=", "href=", "url("].iter().all(|outside| !html.contains(outside)));
}

#[test]
fn json_is_a_tree_of_hops() {
    let hops = Project::new(FILES).run(&["explain", "pilot.erl:9:55", "--format", "json"]).json();
    let first = r#"{"id":1,"parent":null,"hop":"reference","file":"pilot.erl","line":9,"col":55,"name":"Y","stack":[],"result":false}"#;
    assert_eq!(hops[0].to_string(), first);
    assert_eq!(hops.iter().filter(|hop| hop["result"] == true).count(), 2);
}

#[test]
fn completions_and_man_pages_cover_the_commands() {
    let project = Project::new(&[]);
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(project.run(&["completions", shell]).stdout.contains("include-declaration"), "{shell}");
    }
    assert!(project.run(&["man"]).stdout.contains("xstitch\\-explain(1)"));
    assert_eq!(project.run(&["man", "--out-dir", "man1"]).status, 0);
    assert!(project.read("man1/xstitch-refs.1").contains("include\\-declaration"));
}
