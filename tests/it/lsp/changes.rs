//! Unsaved buffers, and changes on disk.

use std::fs;

use serde_json::json;

use super::client::{Client, position};
use super::navigation::{PILOT, TIDE, harbour};
use crate::support::Project;

const CALL: &str = "src/pilot.erl:4:27";

#[test]
fn a_buffer_counts_until_it_is_closed_and_is_never_stored() {
    let project = harbour();
    let mut client = Client::start(&project);
    client.open("src/tide.erl", TIDE);
    client.edit("src/tide.erl", "3:1", "3:1", "\r\n\n");
    assert_eq!(client.definition(CALL), ["src/tide.erl:6:1"]);
    assert_eq!(project.run(&["def", CALL]).places(), ["src/tide.erl:4:1"]);
    let insert = |at, text| json!({"range": {"start": position(at), "end": position(at)}, "text": text});
    client.change(
        "src/tide.erl",
        json!([{"text": TIDE}, insert("4:1", "\n"), insert("5:1", "  "), insert("99:9", "% end")]),
    );
    assert_eq!(client.definition(CALL), ["src/tide.erl:5:3"]);
    project.write("src/tide.erl", format!("\n\n\n{TIDE}"));
    assert_eq!(client.definition(CALL), ["src/tide.erl:5:3"]);
    client.close("src/tide.erl");
    assert_eq!(client.definition(CALL), ["src/tide.erl:7:1"]);
}

#[test]
fn a_buffer_need_not_be_on_disk() {
    let project = harbour();
    let mut client = Client::start(&project);
    client.open("src/new/tug.erl", "-module(tug).\npull() -> tide:ebb(1).\n");
    assert_eq!(client.references(CALL, false)[0], "src/new/tug.erl:2:16");
    client.close("src/new/tug.erl");
    assert_eq!(client.references(CALL, false)[0], "src/pilot.erl:4:14");
}

#[test]
fn half_typed_code_costs_nothing_elsewhere_in_the_file() {
    let project = harbour();
    let mut client = Client::start(&project);
    client.open("src/pilot.erl", &PILOT.replace("go() ->", "\ngo() ->"));
    for (typed, column) in "stop(X) -> case tide:flood([X, {".chars().zip(1..) {
        let at = format!("4:{column}");
        client.edit("src/pilot.erl", &at, &at, &typed.to_string());
        assert_eq!(client.definition("src/pilot.erl:5:27"), ["src/tide.erl:4:1"], "after column {column}");
    }
}

#[test]
fn a_write_just_before_a_request_is_seen() {
    let project = harbour();
    let mut client = Client::start(&project);
    for blank in (0..100).map(|round| round % 7) {
        // The size stays the same.
        project.write("src/tide.erl", format!("{}{TIDE}{}", "\n".repeat(blank), " ".repeat(7 - blank)));
        assert_eq!(client.definition(CALL), [format!("src/tide.erl:{}:1", 4 + blank)]);
    }
}

#[test]
fn files_and_folders_may_come_move_and_go() {
    let project = harbour();
    let mut client = Client::start(&project);
    let mut others = || {
        let mut found = client.references("src/tide.erl:4:1", false);
        found.retain(|place| !place.starts_with("src/"));
        found
    };
    let tug = |line: usize| format!("-module(tug).{}pull() -> tide:ebb(1).\n", "\n".repeat(line - 1));
    assert!(others().is_empty());
    for _ in 0..3 {
        project.write("port/deep/tug.erl", tug(2));
        assert_eq!(others(), ["port/deep/tug.erl:2:16"]);
        fs::rename(project.path("port"), project.path("quay")).unwrap();
        project.write("port/deep/readme", "a new folder of the old name");
        assert_eq!(others(), ["quay/deep/tug.erl:2:16"]);
        project.write("quay/deep/tug.erl", tug(3));
        assert_eq!(others(), ["quay/deep/tug.erl:3:16"]);
        project.write("port/deep/tug.erl", tug(4));
        fs::remove_dir_all(project.path("quay")).unwrap();
        assert_eq!(others(), ["port/deep/tug.erl:4:16"]);
        fs::remove_dir_all(project.path("port")).unwrap();
        project.write("port/deep/tug.erl", tug(5));
        assert_eq!(others(), ["port/deep/tug.erl:5:16"]);
        project.write("port/.ignore", "tug.erl\n");
        assert!(others().is_empty());
        fs::remove_dir_all(project.path("port")).unwrap();
        assert!(others().is_empty());
    }
}

#[test]
fn a_change_to_a_dependency_is_seen() {
    let header = "_build/default/lib/chart/include/chart.hrl";
    let project = Project::new(&[
        ("rebar.config", "{deps, [chart]}.\n"),
        ("src/a.erl", "-module(a).\n-include_lib(\"chart/include/chart.hrl\").\nf() -> ?DEPTH.\n"),
        (header, "-define(DEPTH, 1).\n"),
    ]);
    let mut client = Client::start(&project);
    for blank in 0..4 {
        project.write(header, format!("{}-define(DEPTH, 1).\n", "\n".repeat(blank)));
        assert_eq!(client.definition("src/a.erl:3:9"), [format!("{header}:{}:9", blank + 1)]);
    }
}

#[test]
fn a_change_that_only_the_client_reports_is_seen() {
    let project = harbour();
    // A write through a hard link in another folder is reported to no watcher of this one.
    fs::hard_link(project.path("src/tide.erl"), project.outside("tide")).unwrap();
    let mut client = Client::start(&project);
    assert_eq!(client.definition(CALL), ["src/tide.erl:4:1"]);
    fs::write(project.outside("tide"), format!("\n{TIDE}")).unwrap();
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({"changes": [{"uri": client.uri("src/tide.erl"), "type": 2}]}),
    );
    assert_eq!(client.definition(CALL), ["src/tide.erl:5:1"]);
}

#[test]
fn after_any_edits_the_answers_are_those_of_the_saved_text() {
    let (project, saved, mut random) = (harbour(), harbour(), fastrand::Rng::with_seed(4));
    let (mut client, mut text) = (Client::start(&project), PILOT.to_string());
    client.open("src/pilot.erl", &text);
    for _ in 0..60 {
        let start = random.usize(PILOT.find("go() ->").unwrap()..=text.len());
        let end = text.len().min(start + random.usize(..3));
        let new = random.choice(["", "\n", " tide:ebb(3), ", ".\nf() -> ", "(", "% "]).unwrap();
        let at = |offset: usize| {
            let lines: Vec<&str> = text[..offset].split('\n').collect();
            format!("{}:{}", lines.len(), lines.last().unwrap().len() + 1)
        };
        client.edit("src/pilot.erl", &at(start), &at(end), new);
        text.replace_range(start..end, new);
        saved.write("src/pilot.erl", &text);
        let expected = saved.fresh_engine().references(&"tide:ebb/1".parse().unwrap(), &Default::default()).unwrap();
        assert_eq!(client.references("src/tide.erl:4:1", false), crate::support::places(&expected.items), "{text}");
    }
}
