//! Roots, and how their files are spelled.

use serde_json::{Value, json};

use super::client::{Client, position, uri};
use super::navigation::{PILOT, TIDE, harbour};
use crate::support::Project;

fn folder(client: &Client, name: &str) -> Value {
    json!({"uri": client.uri(name), "name": name})
}

#[test]
fn uris_are_decoded_and_go_back_as_the_client_spelled_them() {
    let project = Project::new(&[("a b/é#[1]%/tide.erl", TIDE), ("a b/pilot.erl", PILOT)]);
    let mut client = Client::spawn(&project);
    let root = format!("{}/%61%20b/", uri(&project.root()));
    client.initialize(json!({"rootUri": root, "capabilities": {}}));
    let found = client.ask("definition", "a b/pilot.erl:4:27");
    assert_eq!(found[0]["uri"], format!("{root}%C3%A9%23%5B1%5D%25/tide.erl"));
    let loose = format!("{}/a b/%c3%a9%23[1]%25/tide.erl", uri(&project.root()));
    client.notify("textDocument/didOpen", json!({"textDocument": {"uri": loose, "version": 1, "text": TIDE}}));
    assert_eq!(client.ask("definition", "a b/pilot.erl:4:27")[0]["uri"], loose);
    let unsaved = json!({"textDocument": {"uri": "untitled:1"}, "position": position("1:1")});
    assert_eq!(client.request("textDocument/definition", unsaved), Value::Null);
}

/// VS Code writes `file:///c%3A/`, and other editors `file:///C:/`.
#[cfg(windows)]
#[test]
fn a_drive_is_the_same_in_either_case() {
    let project = Project::new(&[("tide.erl", TIDE), ("pilot.erl", PILOT)]);
    let mut client = Client::spawn(&project);
    let usual = uri(&project.root());
    let root = format!("file:///{}%3A{}", usual[8..9].to_lowercase(), &usual[10..]);
    client.initialize(json!({"rootUri": root, "capabilities": {}}));
    let found = client.ask("definition", "pilot.erl:4:27");
    assert_eq!(found[0]["uri"], format!("{root}/tide.erl"));
    let moved = json!({"uri": format!("{root}/tide.erl"), "version": 1, "text": format!("\n{TIDE}")});
    client.notify("textDocument/didOpen", json!({"textDocument": moved}));
    let line = |found: &Value| found[0]["range"]["start"]["line"].as_u64().unwrap();
    assert_eq!(line(&client.ask("definition", "pilot.erl:4:27")), line(&found) + 1);
}

#[cfg(unix)]
#[test]
fn a_linked_root_is_answered_through_the_link() {
    let project = harbour();
    std::os::unix::fs::symlink(project.root(), project.outside("link")).unwrap();
    project.write("rebar.config", "");
    for names_root in [true, false] {
        let mut client = Client::spawn(&project);
        client.root = project.outside("link");
        client.initialize(json!({"rootUri": names_root.then(|| client.uri("")), "capabilities": {}}));
        client.open("src/pilot.erl", &format!("\n{PILOT}"));
        assert_eq!(client.definition("src/pilot.erl:5:27"), ["src/tide.erl:4:1"]);
        assert_eq!(client.references("src/tide.erl:4:1", false)[..2], ["src/pilot.erl:5:14", "src/pilot.erl:5:27"]);
    }
}

#[cfg(unix)]
#[test]
fn a_change_behind_a_linked_file_is_seen() {
    let project = Project::new(&[("pilot.erl", PILOT), ("../elsewhere/tide.erl", TIDE)]);
    std::os::unix::fs::symlink(project.outside("elsewhere/tide.erl"), project.path("tide.erl")).unwrap();
    let mut client = Client::start(&project);
    assert_eq!(client.definition("pilot.erl:4:27"), ["tide.erl:4:1"]);
    project.write("../elsewhere/tide.erl", format!("\n{TIDE}"));
    assert_eq!(client.definition("pilot.erl:4:27"), ["tide.erl:5:1"]);
}

#[test]
fn each_folder_is_a_project_of_its_own() {
    let project =
        Project::new(&[("x/tide.erl", TIDE), ("x/pilot.erl", PILOT), ("y/tide.erl", TIDE), ("y/pilot.erl", PILOT)]);
    let mut client = Client::spawn(&project);
    client.initialize(json!({"workspaceFolders": [folder(&client, "x")], "capabilities": {}}));
    let change = |client: &mut Client, side: &str, name: &str| {
        client.notify("workspace/didChangeWorkspaceFolders", json!({"event": {side: [folder(client, name)]}}));
        let found = client.request("workspace/symbol", json!({"query": "ebb"}));
        found.as_array().unwrap().iter().map(|symbol| client.file(&symbol["location"]["uri"])).collect::<Vec<_>>()
    };
    assert_eq!(change(&mut client, "added", "y"), ["x/tide.erl", "y/tide.erl"]);
    for side in ["x", "y"] {
        let found = client.references(&format!("{side}/pilot.erl:4:27"), false);
        assert!(found.len() == 4 && found.iter().all(|place| place.starts_with(side)), "{found:?}");
    }
    assert_eq!(change(&mut client, "removed", "x"), ["y/tide.erl"]);
}

#[test]
fn uses_in_another_folder_are_found_and_stop_a_rename() {
    let project = Project::new(&[
        ("x/sea.hrl", "-define(DEPTH, 1).\n"),
        ("x/a.erl", "-module(a).\n-include(\"sea.hrl\").\nf() -> ?DEPTH.\n"),
        ("y/b.erl", "-module(b).\n-include(\"../x/sea.hrl\").\nf() -> ?DEPTH.\n"),
    ]);
    let mut client = Client::spawn(&project);
    client.initialize(json!({"workspaceFolders": [folder(&client, "x"), folder(&client, "y")], "capabilities": {}}));
    assert_eq!(client.references("x/a.erl:3:9", false), ["x/a.erl:3:9", "y/b.erl:3:9"]);
    assert_eq!(client.references("y/b.erl:3:9", true), ["x/sea.hrl:1:9", "y/b.erl:3:9", "x/a.erl:3:9"]);
    let mut params = client.cursor("x/a.erl:3:9");
    params["newName"] = json!("FATHOMS");
    let error = client.error("textDocument/rename", params);
    assert!(error["message"].as_str().unwrap().contains("b.erl:3:9"), "{error}");
}

#[test]
fn a_folder_inside_another_lists_each_use_once() {
    let project = harbour();
    project.write("tug.erl", "-module(tug).\npull() -> tide:ebb(1).\n");
    let mut client = Client::spawn(&project);
    client.initialize(json!({"workspaceFolders": [folder(&client, "src"), folder(&client, "")], "capabilities": {}}));
    assert_eq!(client.references("src/tide.erl:4:1", false), project.run(&["refs", "tide:ebb/1"]).places());
}

#[test]
fn a_lone_file_needs_no_root() {
    let project = Project::new(&[("loose/tide.erl", TIDE)]);
    let mut client = Client::spawn(&project);
    client.initialize(json!({"rootUri": null, "capabilities": {}}));
    client.open("loose/pilot.erl", PILOT);
    assert_eq!(client.request("workspace/symbol", json!({"query": "ebb"}))[0]["name"], "tide:ebb/1");
    assert_eq!(client.definition("loose/pilot.erl:4:27"), ["loose/tide.erl:4:1"]);
}

#[test]
fn a_dependency_outside_the_root_stays_with_the_project_that_led_to_it() {
    let header = "-define(DEPTH, 1).\n";
    let project = Project::new(&[
        ("a.erl", "-module(a).\n-include(\"../far/sea.hrl\").\nf() -> ?DEPTH.\n"),
        ("../far/sea.hrl", header),
    ]);
    let (mut client, far) =
        (Client::start(&project), project.outside("far/sea.hrl").display().to_string().replace('\\', "/"));
    assert_eq!(client.definition("a.erl:3:9"), [format!("{far}:1:9")]);
    client.open(&far, &format!("\n{header}"));
    assert_eq!(client.references(&format!("{far}:2:9"), false), ["a.erl:3:9"]);
}
