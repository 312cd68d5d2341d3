//! Rename, the call hierarchy, diagnostics and quick fixes.

use serde_json::{Value, json};

use super::client::{Client, position, start};
use super::navigation::{PILOT, TIDE, harbour};
use crate::support::Project;

fn rename(client: &Client, place: &str, name: &str) -> Value {
    let mut params = client.cursor(place);
    params["newName"] = json!(name);
    params
}

fn each(list: &Value, show: impl Fn(&Value) -> String) -> Vec<String> {
    list.as_array().unwrap().iter().map(show).collect()
}

fn edits(list: &Value) -> Vec<String> {
    each(list, |edit| format!("{} {}", start(&edit["range"]), edit["newText"].as_str().unwrap()))
}

/// Waits until the diagnostics of `file` number `count`.
fn diagnostics(client: &mut Client, file: &str, count: usize) -> Value {
    let uri = client.uri(file);
    let is_it =
        |params: &Value| params["uri"] == uri && params["diagnostics"].as_array().is_some_and(|all| all.len() == count);
    let found = client.wait_for(|message| is_it(&message["params"]))["params"]["diagnostics"].clone();
    client.unread.clear();
    found
}

#[test]
fn rename_edits_buffers_and_closed_files_and_writes_nothing() {
    let project = harbour();
    let mut client = Client::start(&project);
    client.open("src/pilot.erl", &format!("\n{PILOT}"));
    let token = client.ask("prepareRename", "src/pilot.erl:5:15");
    assert_eq!((start(&token["range"]), &token["placeholder"]), ("5:14".into(), &json!("ebb")));
    assert_eq!(client.ask("prepareRename", "src/pilot.erl:5:7"), Value::Null);
    let edit = client.request("textDocument/rename", rename(&client, "src/pilot.erl:5:15", "fall"));
    assert_eq!(edits(&edit["changes"][client.uri("src/pilot.erl")]), ["5:14 fall", "5:27 fall"]);
    assert_eq!(edits(&edit["changes"][client.uri("src/tide.erl")]).len(), 5);
    assert_eq!(project.read("src/tide.erl"), TIDE);
    assert_eq!(client.definition("src/pilot.erl:5:15"), ["src/tide.erl:4:1"]);
}

#[test]
fn a_module_is_renamed_with_its_file_or_not_at_all() {
    let project = harbour();
    let edit = json!({"workspaceEdit": {"documentChanges": true, "resourceOperations": ["rename"]}});
    let mut client = Client::with_capabilities(&project, json!({"workspace": edit}));
    client.open("src/tide.erl", TIDE);
    let params = rename(&client, "src/tide.erl:1:9", "surf");
    let result = client.request("textDocument/rename", params.clone());
    let steps = each(&result["documentChanges"], |step| match &step["textDocument"] {
        Value::Null => format!("{} to {}", client.file(&step["oldUri"]), client.file(&step["newUri"])),
        document => {
            format!("{} {} {}", client.file(&document["uri"]), document["version"], edits(&step["edits"]).concat())
        }
    });
    let expected = [
        "include/sea.hrl null 1:14 surf",
        "src/pilot.erl null 4:22 surf",
        "src/tide.erl 1 1:9 surf",
        "src/tide.erl to src/surf.erl",
    ];
    assert_eq!(steps, expected);
    let error = Client::start(&project).error("textDocument/rename", params);
    assert!(error["message"].as_str().unwrap().contains("would have to move"), "{error}");
}

#[test]
fn a_refused_rename_gives_the_reason() {
    let project = Project::new(&[("a.erl", "-module(a).\nf() -> g().\ng() -> ok.\n")]);
    let mut client = Client::start(&project);
    let error = client.error("textDocument/rename", rename(&client, "a.erl:2:1", "g"));
    assert_eq!(error["code"], -32803);
    assert!(error["message"].as_str().unwrap().contains("nothing is renamed"), "{error}");
}

#[test]
fn the_call_hierarchy_goes_both_ways() {
    let project = harbour();
    let mut client = Client::start(&project);
    let show = |side: &'static str| {
        move |call: &Value| {
            format!("{} {}", call[side]["name"].as_str().unwrap(), each(&call["fromRanges"], start).join(" "))
        }
    };
    let item = client.ask("prepareCallHierarchy", "src/pilot.erl:4:27")[0].clone();
    assert_eq!((&item["name"], item["range"]["end"]["line"].as_u64()), (&json!("tide:ebb/1"), Some(4)));
    let callers = client.request("callHierarchy/incomingCalls", json!({"item": item}));
    assert_eq!(each(&callers, show("from")), ["pilot:go/0 4:14 4:27", "tide:ebb/1 5:11"]);
    let callees = client.request("callHierarchy/outgoingCalls", json!({"item": callers[0]["from"]}));
    assert_eq!(each(&callees, show("to")), ["tide:ebb/1 4:14 4:27"]);
}

#[test]
fn unused_code_is_tagged_and_follows_changes_to_any_file() {
    let text = "-module(a).\n-export([f/0]).\nf() -> ok.\n";
    let project = Project::new(&[("a.erl", text)]);
    let mut client = Client::start(&project);
    client.open("a.erl", text);
    let found = &diagnostics(&mut client, "a.erl", 1)[0];
    assert_eq!(start(&found["range"]), "3:1");
    assert_eq!((&found["tags"], &found["message"]), (&json!([1]), &json!("function `a:f/0` is never used")));
    project.write("b.erl", "-module(b).\ng() -> a:f().\n");
    client.report_if_unwatched("b.erl");
    diagnostics(&mut client, "a.erl", 0);
    client.open("b.erl", "-module(b).\n");
    diagnostics(&mut client, "a.erl", 1);
    client.close("a.erl");
    diagnostics(&mut client, "a.erl", 0);
}

#[test]
fn lints_follow_their_settings_and_offer_their_fix() {
    let text = "-module(a).\n-export([start_link/0]).\nstart_link() -> {\"🌊\", old(1 + 2)}.\n";
    let project = Project::new(&[("a.erl", text)]);
    let literals = json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}});
    let mut client = Client::with_capabilities(&project, json!({"textDocument": {"codeAction": literals}}));
    client.open("a.erl", text);
    diagnostics(&mut client, "a.erl", 0);
    let lint = "type = \"LintMatchSsr\"\nssr_pattern = \"ssr: old(_@X) ==>> new(_@X).\"\nseverity = \"warning\"\n";
    project.write(".elp_lint.toml", format!("[[ad_hoc_lints.lints]]\n{lint}"));
    client.report_if_unwatched(".elp_lint.toml");
    let found = diagnostics(&mut client, "a.erl", 1)[0].clone();
    assert_eq!((start(&found["range"]), &found["severity"]), ("3:24".into(), &json!(2)));
    let mut actions = |at: &str, context: Value| {
        let mut params = client.document("a.erl");
        (params["range"], params["context"]) = (json!({"start": position(at), "end": position(at)}), context);
        client.request("textDocument/codeAction", params)
    };
    assert_eq!(actions("3:1", json!({})), json!([]));
    assert_eq!(actions("3:25", json!({"only": ["refactor"]})), Value::Null);
    let action = actions("3:25", json!({"only": ["quickfix"]}))[0].clone();
    assert_eq!(action["diagnostics"], json!([found]));
    assert_eq!(edits(&action["edit"]["changes"][client.uri("a.erl")]), ["3:24 new(1 + 2)"]);

    // A client that takes no literals gets a command, which asks it to make the edit.
    let mut client = Client::with_capabilities(&project, json!({"workspace": {"applyEdit": true}}));
    let mut params = client.document("a.erl");
    params["range"] = json!({"start": position("3:25"), "end": position("3:25")});
    let command = client.request("textDocument/codeAction", params)[0].clone();
    assert!(command["command"].is_string() && command["edit"].is_null(), "{command}");
    client.request("workspace/executeCommand", command);
    assert_eq!(client.wait_for(|message| message["method"] == "workspace/applyEdit")["params"]["edit"], action["edit"]);
}

#[test]
fn references_cross_an_alias_and_rename_stops_at_it() {
    let project = Project::new(&[
        ("a.ts", "export function ebb() {}\n"),
        ("b.ts", "import { ebb as out } from './a';\nout();\n"),
        ("A.sol", "function ebb() {}\n"),
        ("B.sol", "import { ebb as out } from './A.sol';\nfunction f() { out(); }\n"),
    ]);
    let mut client = Client::start(&project);
    for (definition, user, call) in [("a.ts:1:17", "b.ts", "b.ts:2:1"), ("A.sol:1:10", "B.sol", "B.sol:2:16")] {
        assert!(client.references(definition, false).contains(&call.into()));
        assert_eq!(client.definition(call), [definition]);
        assert_eq!(client.jump("declaration", call), [format!("{user}:1:17")]);
        let imported = definition.split(':').next().unwrap();
        assert_eq!(client.definition(&format!("{user}:1:31")), [format!("{imported}:1:1")]);
        let edit = client.request("textDocument/rename", rename(&client, definition, "fall"));
        assert_eq!(edits(&edit["changes"][client.uri(user)]), ["1:10 fall"]);
    }
}
