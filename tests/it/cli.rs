//! The command-line contract, through the real binary.

use std::fs;
use std::process::Stdio;

use serde_json::json;

use crate::support::{Project, Run, files_under};

const TIDE: &str = "-module(tide).\n-export([ebb/1]).\nebb(N) -> N.\n";

fn harbour() -> Project {
    Project::new(&[
        ("rebar.config", ""),
        ("src/tide.erl", TIDE),
        ("src/pilot.erl", "-module(pilot).\n-define(SEA, tide).\nf() ->\t{'é', ?SEA:'ebb'(1)}. % ebb\n"),
        ("src/idle.erl", "-module(idle).\nebbing() -> ok.\n"),
        ("test/tide_tests.erl", "-module(tide_tests).\nf() -> tide:ebb(2).\n"),
    ])
}

/// `count` modules that each call `tide:ebb/1`.
fn callers(count: usize) -> Project {
    let project = Project::new(&[("tide.erl", TIDE)]);
    (0..count)
        .for_each(|n| project.write(&format!("m{n:03}.erl"), format!("-module(m{n:03}).\nf() -> tide:ebb(1).\n")));
    project
}

#[test]
fn piped_text_is_a_quickfix_list() {
    let run = harbour().run(&["refs", "tide:ebb/1", "--in", "src/tide.erl"]);
    assert_eq!((run.status, &*run.stdout, &*run.stderr), (0, "src/tide.erl:2:10: -export([ebb/1]).\n", ""));
}

#[test]
fn json_counts_code_points_and_unquotes() {
    let project = harbour();
    let expected = json!({"file": "src/pilot.erl", "line": 3, "col": 19, "end_line": 3, "end_col": 24, "name": "ebb",
        "symbol": "tide:ebb/1", "kind": "function", "class": "direct", "via": []});
    assert_eq!(project.run(&["refs", "src/tide.erl:3:3", "--format", "json"]).json()[0], expected);
    assert_eq!(project.run(&["refs", "tide", "--format", "json"]).json()[1]["via"], json!(["SEA"]));
}

#[test]
fn a_very_long_line_keeps_its_columns_and_is_cut_around_the_name() {
    let padding = "é".repeat(2000);
    let project = Project::new(&[("a.erl", &format!("-module(a).\nf() -> {{\"{padding}\", f(), \"{padding}\"}}.\n"))]);
    let run = project.run(&["refs", "a:f/0"]);
    assert_eq!(run.places(), ["a.erl:2:2013"]);
    assert!(run.stdout.len() < 600 && run.stdout.contains("é\", f(), \"é"), "{}", run.stdout);
}

#[test]
fn filters_narrow_the_answer() {
    let project = harbour();
    let refs = |flags: &[&str]| project.run(&[&["refs", "tide:ebb/1"], flags].concat()).places().join(" ");
    assert_eq!(refs(&[]), "src/pilot.erl:3:19 src/tide.erl:2:10 test/tide_tests.erl:2:13");
    assert_eq!(refs(&["--exclude-tests"]), "src/pilot.erl:3:19 src/tide.erl:2:10");
    assert_eq!(refs(&["--in", "test"]), "test/tide_tests.erl:2:13");
    assert_eq!(
        refs(&["--in", "src/**", "--exclude", "p*.erl", "--include-declaration"]),
        "src/tide.erl:2:10 src/tide.erl:3:1"
    );
}

#[test]
fn an_alias_outside_the_filter_is_still_followed() {
    let project = Project::new(&[
        ("tide.erl", TIDE),
        ("sea.hrl", "-define(SEA, tide).\n"),
        ("a.erl", "-module(a).\n-include(\"sea.hrl\").\nf() -> ?SEA:ebb(1).\n"),
    ]);
    assert_eq!(project.run(&["refs", "tide", "--in", "a.erl"]).places(), ["a.erl:3:9"]);
    assert_eq!(project.run(&["refs", "tide", "--in", "sea.hrl"]).places(), ["sea.hrl:1:14"]);
}

#[test]
fn the_root_is_found_upward_and_paths_open_from_here() {
    let project = Project::new(&[
        ("rebar.config", ""),
        ("apps/sea/rebar.config", ""),
        ("apps/sea/src/tide.erl", TIDE),
        ("apps/port/src/pilot.erl", "-module(pilot).\nf() -> tide:ebb(1).\n"),
    ]);
    let run = Run::of(project.command(&["refs", "tide.erl:3:1"]).current_dir(project.path("apps/sea/src")));
    assert_eq!(run.places(), ["../../port/src/pilot.erl:2:13", "tide.erl:2:10"]);
}

#[test]
fn each_mistake_gets_a_one_line_cause() {
    let project = harbour();
    project.write("notes.txt", "tide\n");
    for (target, status, cause) in [
        ("src/gone.erl:1:1", 2, "(os error 2)"),
        ("src/tide.erl:9:1", 2, "past the end of the file, which has 3 lines"),
        ("src/tide.erl:3:40", 2, "past the end of the line"),
        ("src/tide.erl:0:1", 2, "run from 1"),
        ("src/tide.erl:999", 2, "past the end of the file"),
        ("notes.txt:1:1", 2, "not a source file"),
        ("src/tide.erl:3:8", 1, "no name here"),
        ("tide:eb/1", 2, "did you mean tide:ebb/1"),
        ("tdie:ebb/1", 2, "did you mean tide:ebb/1"),
    ] {
        let run = project.run(&["def", target]);
        assert_eq!((run.status, &*run.stdout, run.stderr.lines().count()), (status, "", 1), "{target}");
        assert!(run.stderr.contains(cause), "{target}: {}", run.stderr);
    }
}

#[test]
fn no_results_is_status_one() {
    let run = harbour().run(&["refs", "idle:ebbing/0"]);
    assert_eq!((run.status, &*run.stdout, &*run.stderr), (1, "", ""));
}

#[test]
fn a_name_with_several_definitions_needs_a_position() {
    let project = harbour();
    assert_eq!(project.run(&["def", "f/0"]).places(), ["src/pilot.erl:3:1", "test/tide_tests.erl:2:1"]);
    let run = project.run(&["refs", "f/0"]);
    assert_eq!((run.status, &*run.stdout), (2, ""));
    assert!(
        run.stderr.contains("src/pilot.erl:3:1") && run.stderr.contains("test/tide_tests.erl:2:1"),
        "{}",
        run.stderr
    );
}

#[test]
fn an_unknown_setting_names_its_line() {
    let project = harbour();
    project.write("xstitch.toml", "[erlang]\n\ninclude_dir = []\n");
    let run = project.run(&["def", "tide"]);
    assert_eq!(run.status, 2);
    assert!(run.stderr.contains("xstitch.toml:3: unknown field `include_dir`"), "{}", run.stderr);
}

#[test]
fn excluded_and_ignored_files_are_not_searched() {
    let project = harbour();
    project.write("xstitch.toml", "exclude = [\"test\"]\n");
    project.write(".git/HEAD", "");
    project.write(".gitignore", "pilot.erl\n");
    assert_eq!(project.run(&["refs", "tide:ebb/1"]).places(), ["src/tide.erl:2:10"]);
}

#[test]
fn a_query_parses_only_what_it_needs_and_only_once() {
    let project = harbour();
    let parsed = || project.run(&["refs", "tide:ebb/1", "--stats"]).stat("files_parsed");
    assert_eq!([parsed(), parsed()], [3, 0]);
    project.write("test/tide_tests.erl", "-module(tide_tests).\nf() -> tide:ebb(3).\n");
    assert_eq!([parsed(), parsed()], [1, 0]);
}

#[test]
fn a_private_name_is_searched_in_its_module_alone() {
    let project = Project::new(&[]);
    (0..20).for_each(|n| {
        project
            .write(&format!("m{n}.erl"), format!("-module(m{n}).\n-record(state, {{}}).\nf(X) -> {{X, #state{{}}}}.\n"))
    });
    for target in ["m1.erl:2:9", "m2.erl:3:1", "m3.erl:3:3"] {
        let run = project.run(&["refs", target, "--stats"]);
        assert_eq!([run.stat("files_in_scope"), run.stat("files_parsed")], [1, 1], "{target}");
    }
}

#[test]
fn an_edit_of_equal_size_and_time_is_noticed() {
    let project = harbour();
    let path = project.path("test/tide_tests.erl");
    let modified = fs::metadata(&path).unwrap().modified().unwrap();
    for (function, count) in [("ebc", 2), ("ebb", 3), ("ebd", 2), ("ebb", 3)] {
        project.write("test/tide_tests.erl", format!("-module(tide_tests).\nf() -> tide:{function}(2).\n"));
        fs::File::options().write(true).open(&path).unwrap().set_modified(modified).unwrap();
        assert_eq!(project.run(&["refs", "tide:ebb/1"]).places().len(), count);
    }
}

#[test]
fn a_moved_checkout_keeps_its_index() {
    let (first, second) = (harbour(), harbour());
    let index = first.outside("shared.db");
    let built =
        |project: &Project| project.run(&["index", "--stats", "--db", index.to_str().unwrap()]).stat("files_parsed");
    assert_eq!([built(&first), built(&second)], [5, 0]);
}

#[test]
fn a_shared_suffix_is_stitched_once() {
    let [few, many] = [10, 110].map(|count| callers(count).run(&["refs", "tide:ebb/1", "--stats"]));
    assert_eq!(many.stat("confirmed") - few.stat("confirmed"), 100);
    assert_eq!(many.stat("cache_hits") - few.stat("cache_hits"), 100);
    // To the module's name, to the root, and into the module's file.
    assert_eq!(many.stat("paths_stitched") - few.stat("paths_stitched"), 3 * 100);
}

#[test]
fn a_limit_stops_the_search() {
    let run = callers(100).run(&["refs", "tide:ebb/1", "--limit", "3", "--threads", "2", "--stats"]);
    assert_eq!(run.places().len(), 3);
    assert!(run.stat("files_parsed") < 10, "{}", run.stderr);
}

#[test]
fn at_least_one_and_at_least_n_stop_early() {
    let (project, target, options) = (callers(100), "tide:ebb/1".parse().unwrap(), xstitch::ReferenceOptions::new());
    let mut engine = project.engine();
    let one = engine.has_reference(&target, &options).unwrap();
    assert_eq!((one.items, one.stats.candidates), (true, 1));
    let five = engine.has_references(&target, &options, 5).unwrap();
    assert_eq!((five.items, five.stats.candidates), (true, 5));
    assert!(!engine.has_references(&target, &options, 102).unwrap().items);
}

#[test]
fn status_index_and_clean() {
    let project = harbour();
    project.write("src/bad.erl", "-module(bad).\n-include(\"gone.hrl\").\nf( ->\n");
    let before = files_under(&project.root());
    assert_eq!(project.run(&["index"]).stdout, "6 files: 6 built, 0 removed\n");
    project.write("src/idle.erl", "-module(idle).\n");
    let status = &project.run(&["status", "--format", "json"]).json()[0];
    assert_eq!([&status["files"], &status["indexed"], &status["stale"]], [6, 5, 1]);
    assert_eq!(status["syntax_errors"], json!(["src/bad.erl"]));
    assert_eq!(status["unresolved_imports"][0]["name"], "gone.hrl");
    assert!(status["index_bytes"].as_u64().unwrap() > 0);
    assert_eq!(files_under(&project.root()), before);

    fs::remove_file(project.path("src/bad.erl")).unwrap();
    assert_eq!(project.run(&["index"]).stdout, "5 files: 1 built, 1 removed\n");
    assert!(project.run(&["clean"]).stdout.starts_with("removed "));
    assert!(files_under(&project.outside("cache")).is_empty());
}

#[test]
fn colour_is_asked_for_and_control_characters_are_held_back() {
    let project = Project::new(&[("a.erl", "-module(a).\nf() -> ok. % \x1b[2J\n")]);
    assert!(!project.run(&["def", "a:f/0"]).stdout.contains('\x1b'));
    let coloured = project.run(&["def", "a:f/0", "--color", "always"]).stdout;
    assert!(coloured.contains("\x1b[31m") && !coloured.contains("\x1b[2J"), "{coloured:?}");
}

#[test]
fn a_closed_pipe_is_a_quiet_success() {
    let project = harbour();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let run = Run::of(project.command(&["refs", "tide:ebb/1"]).stdout(Stdio::from(writer)));
    assert_eq!((run.status, &*run.stderr), (0, ""));
}

#[cfg(unix)]
#[test]
fn links_from_a_build_folder_double_nothing() {
    let project = harbour();
    project.write("include/sea.hrl", "-define(DEPTH, 9).\n");
    project.write("src/harbour.app.src", "{application, harbour, []}.\n");
    project.write("src/gauge.erl", "-module(gauge).\n-include_lib(\"harbour/include/sea.hrl\").\nf() -> ?DEPTH.\n");
    fs::create_dir_all(project.path("_build/default/lib/harbour")).unwrap();
    for (link, target) in
        [("_build/default/lib/harbour/src", "src"), ("_build/default/lib/harbour/include", "include"), ("again", "src")]
    {
        std::os::unix::fs::symlink(project.path(target), project.path(link)).unwrap();
    }
    project.write("xstitch.toml", "[erlang]\notp_root = \"_build/default\"\n");
    assert_eq!(project.run(&["refs", "?DEPTH", "--deps"]).places(), ["src/gauge.erl:3:9"]);
    assert_eq!(project.run(&["refs", "_build/default/lib/harbour/src/tide.erl:3:1", "--deps"]).places().len(), 3);
}
