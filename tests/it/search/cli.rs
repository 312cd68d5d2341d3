//! `xstitch search` as a command.

use serde_json::json;

use super::module;
use crate::support::Project;

fn umbrella() -> Project {
    Project::new(&[
        ("rebar.config", ""),
        ("apps/one/src/one.app.src", "{application, one, [g(0)]}."),
        ("apps/one/src/a.erl", "-module(a).\nt() -> g(1).\n"),
        ("apps/one/src/made.erl", concat!("%% @", "generated\n-module(made).\nt() -> g(2).\n")),
        ("apps/two/include/b.hrl", "-define(B, g(3)).\n"),
        ("apps/two/src/b.erl", "-module(b).\nt() -> g(4).\n"),
        ("bin/run", "#!/usr/bin/env escript\nmain(_) -> g(5).\n"),
    ])
}

/// The argument of each call of `g` that is found.
fn found(project: &Project, flags: &[&str]) -> String {
    let run = project.run(&[&["search", "--format", "json", "g(_@X)"], flags].concat());
    run.json().iter().map(|found| found["placeholders"]["X"].as_str().unwrap()).collect()
}

#[test]
fn matches_are_grouped_by_module_with_counts() {
    let project = module("t() -> g(1), g(2).");
    project.write("n.erl", "t() ->\n    g(3).");
    let expected = "m: 2\nm.erl:2:8: t() -> g(1), g(2).\nm.erl:2:14: t() -> g(1), g(2).\n\n\
        n: 1\nn.erl:2:5:     g(3).\n\nMatches found in 2 modules: 3\n";
    for command in ["search", "ssr"] {
        let run = project.run(&[command, "g(_@X)"]);
        assert_eq!((run.status, &*run.stdout), (0, expected));
    }
    let run = project.run(&["search", "h()"]);
    assert_eq!((run.status, &*run.stdout), (1, "No matches found\n"));
    assert_eq!(project.run(&["search", "--format", "json", "h()"]).stdout, "");
    let run = project.run(&["search", "g("]);
    assert!(run.status == 2 && run.stderr.ends_with("\n  g(\n   ^\n"), "{}", run.stderr);
    assert!(project.run(&["search", "--help"]).stdout.contains("_@@Name"));
}

#[test]
fn source_and_context_are_shown_as_grep_does() {
    let project = module("t() ->\n g(\n 1),\n x,\n g(2).");
    let shown = |flags: &[&str]| {
        let output = project.run(&[&["search", "g(_@X)"], flags].concat()).stdout;
        let lines = output.lines().skip(1).take_while(|line| !line.is_empty());
        lines.map(|line| line.trim_start_matches("m.erl").split(' ').next().unwrap()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(shown(&[]), ":3:2: :6:2:");
    assert_eq!(shown(&["--show-source"]), ":3:2: -4- -- :6:2:");
    assert_eq!(shown(&["-A", "1", "--group-separator", "=="]), ":3:2: -4- -5- == :6:2:");
    assert_eq!(shown(&["-B", "1", "--no-group-separator"]), "-2- :3:2: -4- -5- :6:2:");
    assert_eq!(shown(&["-C", "9", "-A", "0"]), "-1- -2- :3:2: -4- -- -1- -2- -3- -4- -5- :6:2:");
}

#[test]
fn json_has_ranges_placeholders_and_labels() {
    let run =
        module("t() -> {'é', g(a,\n b)}.").run(&["search", "--format", "json", "calls:ssr: g(_@@A).", "{@Tag, _@_}"]);
    let range = json!({"file": "m.erl", "line": 2, "col": 14, "end_line": 3, "end_col": 4, "text": "g(a,\n b)",
        "placeholders": {"A": ["a", "b"]}, "patternLabel": "calls"});
    assert_eq!((&run.json()[0]["placeholders"], &run.json()[1]), (&json!({"Tag": "'é'"}), &range));
    assert!(run.json()[0].get("patternLabel").is_none());
}

#[test]
fn flags_narrow_the_scope() {
    let project = umbrella();
    assert_eq!(found(&project, &["--rebar", "--as", "test"]), "1345");
    assert!(project.run(&["search", "g(_@X)"]).stderr.contains("made.erl: is generated"));
    assert_eq!(found(&project, &["--include-generated"]), "12345");
    assert_eq!(found(&project, &["--module", "b"]), "4");
    assert_eq!(found(&project, &["--module", "made"]), "2");
    assert_eq!(found(&project, &["--app", "two"]), "34");
    assert_eq!(found(&project, &["--file", "bin/run", "--file", "apps/two/include/b.hrl"]), "35");
    assert_eq!(found(&project, &["--project", "apps/one"]), "1");
    assert_eq!(found(&project, &["--project", "rebar.config"]), "1345");
    let wrong: [&[&str]; 5] = [
        &["--module", "absent"],
        &["--app", "c"],
        &["--file", "c.erl"],
        &["--project", "bin", "--rebar"],
        &["--project", "bin/run"],
    ];
    for flags in wrong {
        assert_eq!(project.run(&[&["search", "g(_@X)"], flags].concat()).status, 2, "{flags:?}");
    }
}

#[test]
fn a_project_file_lists_the_applications() {
    let project = Project::new(&[
        ("x/code/a.erl", "-include(\"h.hrl\").\n-include_lib(\"dep/inc/d.hrl\").\nt() -> ?H, ?D."),
        ("x/src/unlisted.erl", "t() -> g(0)."),
        ("x/include/h.hrl", "-define(H, wrong)."),
        ("headers/h.hrl", "-define(H, g(1))."),
        ("third/inc/d.hrl", "-define(D, g(2))."),
        ("y/src/b.erl", "t() -> g(3)."),
    ]);
    let first =
        json!({"name": "first", "dir": "x", "src_dirs": ["code"], "include_dirs": ["../headers"], "macros": []});
    project.write(
        "build.json",
        json!({"apps": [first, {"name": "second", "dir": "y"}], "deps": [{"name": "dep", "dir": "third"}]}).to_string(),
    );
    assert_eq!(found(&project, &["--project", "build.json"]), "123");
    assert_eq!(found(&project, &["--project", "build.json", "--app", "second"]), "3");
}

#[test]
fn a_profile_chooses_among_built_dependencies() {
    let project = Project::new(&[
        ("rebar.config", ""),
        ("src/a.erl", "-include_lib(\"dep/include/d.hrl\").\nt() -> ?D."),
        ("_build/default/lib/dep/include/d.hrl", "-define(D, g(1))."),
        ("_build/test/lib/dep/include/d.hrl", "-define(D, g(2))."),
    ]);
    assert_eq!([found(&project, &[]), found(&project, &["--as", "test"])], ["1", "2"]);
    let run = project.run(&[
        "ssr",
        "--write",
        "--file",
        "_build/test/lib/dep/include/d.hrl",
        "--project",
        ".",
        "g(_@X) ==>> _@X",
    ]);
    assert!(run.status == 1 && run.stderr.contains("dependency"), "{}", run.stderr);
}

#[test]
fn a_template_prints_a_diff_and_writes_only_when_told() {
    let project = module("");
    let before = b"%% coding: latin-1\r\nt() -> g('\xE9').\r\n";
    project.write("m.erl", before);
    let run = project.run(&["ssr", "ssr: g(_@X) ==>> h(_@X)."]);
    assert!(run.status == 0 && run.stdout.contains("+t() -> h("), "{}", run.stdout);
    assert_eq!(project.run(&["ssr", "--write", "g(_@X)"]).status, 2);
    assert_eq!(project.run(&["ssr", "--write", "k(_@X) ==>> _@X"]).status, 1);
    assert_eq!(std::fs::read(project.path("m.erl")).unwrap(), before);
    assert_eq!(project.run(&["ssr", "--write", "g(_@X) ==>> h(_@X)"]).status, 0);
    assert_eq!(std::fs::read(project.path("m.erl")).unwrap(), b"%% coding: latin-1\r\nt() -> h('\xE9').\r\n");
}
