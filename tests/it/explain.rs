//! `explain`, in each format; and the completions and man page.

use xstitch::explain::HopKind;

use crate::support::{Project, places};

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

#[test]
fn agrees_with_def_at_every_position() {
    let (project, mut resolved) = (Project::new(FILES), 0);
    let mut engine = project.fresh_engine();
    for (file, text) in FILES {
        for (line, col) in
            (1..).zip(text.lines()).flat_map(|(line, text)| (1..=text.len() as u32).map(move |col| (line, col)))
        {
            let target = xstitch::Target::at(file, line, col);
            let Ok(definitions) = engine.definitions(&target) else { continue };
            let hops = engine.explain(&target).unwrap().items;
            let results = hops.iter().filter(|hop| hop.result).map(|hop| (&hop.file, hop.token.as_ref().unwrap()));
            let mut results: Vec<_> =
                results.map(|(file, token)| format!("{file}:{}:{}", token.line, token.col)).collect();
            results.sort();
            let mut expected = places(&definitions.items);
            expected.sort();
            assert_eq!(results, expected, "{target}");
            resolved += usize::from(!results.is_empty());
            let is_dead_end = |kind| matches!(kind, HopKind::DeadEnd | HopKind::NoFile);
            assert!(!results.is_empty() || hops.iter().any(|hop| is_dead_end(hop.kind)), "{target}");
            // A path changes file only by leaving one and entering the next.
            for hop in &hops {
                let before = hop.parent.map(|parent| &hops[parent - 1]).filter(|before| before.file != hop.file);
                assert!(
                    before.is_none_or(|before| before.kind == HopKind::Exit || hop.kind == HopKind::Scope),
                    "{target}: {hop:?}"
                );
            }
        }
    }
    assert!(resolved > 50);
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
    assert_eq!(Vec::from_iter(hops.iter().filter(|hop| hop["result"] == true).map(|hop| &hop["col"])).len(), 2);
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
