//! Definitions, references and highlights.

use serde_json::{Value, json};

use super::client::{Client, start};
use crate::support::Project;

pub const TIDE: &str =
    "-module(tide).\n-export([ebb/1]).\n-spec ebb(integer()) -> integer().\nebb(0) -> 9;\nebb(H) -> ebb(H - 1).\n";
pub const PILOT: &str =
    "-module(pilot).\n-export([go/0]).\n-include(\"sea.hrl\").\ngo() -> ?SEA:ebb(1), tide:ebb(2).\n";

pub fn harbour() -> Project {
    Project::new(&[("src/tide.erl", TIDE), ("src/pilot.erl", PILOT), ("include/sea.hrl", "-define(SEA, tide).\n")])
}

#[test]
fn definition_goes_to_names_and_to_included_files() {
    let project = harbour();
    let mut client = Client::start(&project);
    assert_eq!(client.definition("src/pilot.erl:4:14"), ["src/tide.erl:4:1"]);
    assert_eq!(client.definition("src/pilot.erl:3:13"), ["include/sea.hrl:1:1"]);
    assert_eq!(client.definition("src/tide.erl:5:15"), ["src/tide.erl:5:5"]);
}

#[test]
fn a_cursor_just_past_a_name_is_on_it_and_one_elsewhere_finds_nothing() {
    let project = harbour();
    let mut client = Client::start(&project);
    assert_eq!(client.definition("src/pilot.erl:4:17"), ["src/tide.erl:4:1"]);
    for method in ["definition", "declaration", "implementation", "references", "hover"] {
        for place in ["src/pilot.erl:4:7", "src/pilot.erl:4:900", "src/pilot.erl:900:1", "notes.txt:1:1"] {
            project.write("notes.txt", "ebb");
            assert_eq!(client.ask(method, place), Value::Null, "{method} {place}");
        }
    }
}

#[test]
fn the_first_references_are_complete_and_honour_include_declaration() {
    let project = harbour();
    let uses =
        ["src/pilot.erl:4:14", "src/pilot.erl:4:27", "src/tide.erl:2:10", "src/tide.erl:3:7", "src/tide.erl:5:11"];
    for place in ["src/pilot.erl:4:14", "src/tide.erl:4:1"] {
        let mut client = Client::start(&project);
        assert_eq!(client.references(place, false), uses);
        let mut all = [&uses[..], &["src/tide.erl:4:1", "src/tide.erl:5:1"]].concat();
        all.sort_by_key(|place| place.rsplit_once(':').map(|(line, col)| (line, col.parse::<u32>().unwrap())));
        assert_eq!(client.references(place, true), all);
    }
    assert_eq!(project.run(&["refs", "tide:ebb/1"]).places(), uses);
}

#[test]
fn highlights_keep_to_the_file() {
    let project = harbour();
    let mut client = Client::start(&project);
    let mut marks = |place| -> Vec<String> {
        let found = client.ask("documentHighlight", place);
        found.as_array().unwrap().iter().map(|mark| format!("{} {}", start(&mark["range"]), mark["kind"])).collect()
    };
    assert_eq!(marks("src/pilot.erl:4:27"), ["4:14 2", "4:27 2"]);
    assert_eq!(marks("src/tide.erl:5:15"), ["5:5 3", "5:15 2"]);
    assert_eq!(marks("src/tide.erl:4:1"), ["2:10 1", "3:7 1", "4:1 3", "5:1 3", "5:11 2"]);
}

#[test]
fn declaration_and_implementation_link_imports_and_callbacks() {
    let project = Project::new(&[
        ("buoy.erl", "-module(buoy).\n-export([float/0]).\n-callback flash() -> ok.\nfloat() -> ok.\n"),
        (
            "red.erl",
            "-module(red).\n-behaviour(buoy).\n-import(buoy, [float/0]).\n-export([flash/0]).\nflash() -> float().\n",
        ),
    ]);
    let mut client = Client::start(&project);
    assert_eq!(client.jump("implementation", "buoy.erl:3:11"), ["red.erl:5:1"]);
    assert_eq!(client.jump("declaration", "red.erl:5:1"), ["buoy.erl:3:11"]);
    assert_eq!(client.jump("declaration", "red.erl:5:12"), ["red.erl:3:16"]);
    assert_eq!(client.jump("declaration", "red.erl:3:16"), ["buoy.erl:4:1"]);
    assert_eq!(client.definition("red.erl:5:12"), ["buoy.erl:4:1"]);
}

#[test]
fn columns_count_utf16_units_unless_utf8_is_agreed() {
    let text = "-module(a).\nf() -> {\"é🌊\", g()}.\ng() -> ok.\n";
    let project = Project::new(&[("a.erl", text)]);
    for (offered, agreed, column) in [(json!(["utf-16"]), "utf-16", 16), (json!(["utf-16", "utf-8"]), "utf-8", 19)] {
        let mut client = Client::spawn(&project);
        let capabilities = json!({"general": {"positionEncodings": offered}});
        let result = client.initialize(json!({"rootUri": client.uri(""), "capabilities": capabilities}));
        assert_eq!(result["capabilities"]["positionEncoding"], agreed);
        assert_eq!(client.references("a.erl:3:1", false), [format!("a.erl:2:{column}")]);
        assert_eq!(client.definition(&format!("a.erl:2:{column}")), ["a.erl:3:1"]);
        client.open("a.erl", text);
        client.edit("a.erl", &format!("2:{column}"), &format!("2:{}", column + 1), " f");
        assert_eq!(client.references("a.erl:2:1", false), [format!("a.erl:2:{}", column + 1)]);
    }
}

#[test]
fn an_answer_that_may_be_incomplete_says_so() {
    let project = harbour();
    project.write("src/broken.erl", b"\xEF\xBB\xBF ebb \xFF");
    let mut client = Client::start(&project);
    assert_eq!(client.references("src/tide.erl:4:1", false).len(), 5);
    let shown = client.wait_for(|message| message["method"] == "window/showMessage");
    let text = shown["params"]["message"].as_str().unwrap();
    assert!(text.contains("src/broken.erl") && text.contains("may be incomplete"), "{text}");
}

#[test]
fn a_client_that_shows_undecided_places_is_sent_them() {
    let text = "export class A { run() {} }\nexport function f(a: A, b: any) {\n  a.run();\n  b.run();\n}\n";
    let project = Project::new(&[("a.ts", text)]);
    let mut client = Client::with_capabilities(&project, json!({"experimental": {"xstitchUndecided": true}}));
    let cursor = json!({"textDocument": {"uri": client.uri("a.ts")}, "position": {"line": 0, "character": 17}});
    let listed = client.request("xstitch/undecidedReferences", cursor.clone());
    assert_eq!((listed.as_array().unwrap().len(), &listed[0]["range"]["start"]["line"]), (1, &json!(3)));
    assert_eq!(client.request("textDocument/references", cursor).as_array().unwrap().len(), 1);
    let told = client.wait_for(|message| message["method"] == "xstitch/undecided");
    assert_eq!(told["params"], json!({"symbol": "A.run", "locations": listed}));
}
