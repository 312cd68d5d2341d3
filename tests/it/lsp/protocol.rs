//! The life cycle, bad messages, cancellation and progress.

use serde_json::{Value, json};

use super::client::{Client, frame};
use super::navigation::harbour;
use crate::support::Project;

#[test]
fn requests_are_refused_before_initialize_and_after_shutdown() {
    let project = harbour();
    let mut client = Client::spawn(&project);
    let cursor = client.cursor("src/pilot.erl:4:14");
    client.open("src/pilot.erl", "dropped, since it comes too early");
    assert_eq!(client.error("textDocument/definition", cursor.clone())["code"], -32002);
    client.initialize(json!({"rootPath": project.root(), "capabilities": {}}));
    assert_eq!(client.error("initialize", json!({}))["code"], -32600);
    assert_eq!(client.definition("src/pilot.erl:4:14"), ["src/tide.erl:4:1"]);
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    assert_eq!(client.error("textDocument/definition", cursor)["code"], -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.status(), Some(0));
}

#[test]
fn an_end_without_shutdown_is_status_one() {
    let project = harbour();
    let (mut exiting, mut vanishing) = (Client::start(&project), Client::start(&project));
    exiting.notify("exit", Value::Null);
    vanishing.write("Content-Length: 99999999999999\r\n\r\n{");
    vanishing.hang_up();
    assert_eq!([exiting.status(), vanishing.status()], [Some(1), Some(1)]);
}

#[test]
fn a_malformed_message_fails_alone() {
    let project = harbour();
    let mut client = Client::start(&project);
    for (body, id, code) in [
        ("{\"id\": 1, \"method\"", Value::Null, -32700),
        ("[1, 2]", Value::Null, -32600),
        (r#"{"id": "a"}"#, json!("a"), -32600),
        (r#"{"id": "b", "method": "no/such"}"#, json!("b"), -32601),
        (r#"{"id": "c", "method": "textDocument/hover", "params": {"position": 1}}"#, json!("c"), -32602),
    ] {
        client.write(frame(body));
        assert_eq!(client.response(id)["error"]["code"], code, "{body}");
    }
    client.write(b"Content-Length: 2\r\n\r\n\xFF\xFE");
    assert_eq!(client.response(Value::Null)["error"]["code"], -32700);
    client.write("not a header\r\n\r\nContent-Length: many\r\n\r\n{}");
    client.notify("textDocument/didChange", json!({"textDocument": 3}));
    client.notify("$/cancelRequest", json!([]));
    client.notify("no/such", Value::Null);
    client.edit("src/never_opened.erl", "1:1", "1:2", "x");
    assert_eq!(client.definition("src/pilot.erl:4:14"), ["src/tide.erl:4:1"]);
}

/// `count` modules that each call `hub:spoke/0` a hundred times.
fn wheel(count: usize) -> Project {
    let project = Project::new(&[("hub.erl", "-module(hub).\n-export([spoke/0]).\nspoke() -> ok.\n")]);
    let calls: String = (0..100).map(|n| format!("f{n}() -> hub:spoke().\n")).collect();
    (0..count).for_each(|n| project.write(&format!("m{n}.erl"), format!("-module(m{n}).\n{calls}")));
    project
}

#[test]
fn a_cancelled_request_ends_with_an_error_and_spoils_no_other() {
    let project = wheel(200);
    let mut client = Client::start(&project);
    let request =
        |id| frame(json!({"id": id, "method": "textDocument/references", "params": client.cursor("hub.erl:3:1")}));
    let cancel = |id| frame(json!({"method": "$/cancelRequest", "params": {"id": id}}));
    let messages = [request("running"), request("queued"), cancel("queued"), cancel("running"), cancel("unknown")];
    client.write(messages.concat());
    for id in ["running", "queued"] {
        assert_eq!(client.response(id)["error"]["code"], -32800);
    }
    assert_eq!(client.references("hub.erl:3:1", false).len(), 200 * 100 + 1);
}

#[test]
fn indexing_reports_progress_and_shares_its_index_with_the_command_line() {
    let project = wheel(40);
    let mut client = Client::with_capabilities(&project, json!({"window": {"workDoneProgress": true}}));
    let token =
        client.wait_for(|message| message["method"] == "window/workDoneProgress/create")["params"]["token"].clone();
    assert_eq!(project.run(&["refs", "hub:spoke/0"]).places(), client.references("hub.erl:3:1", false));
    for kind in ["begin", "end"] {
        client.wait_for(|message| message["params"]["token"] == token && message["params"]["value"]["kind"] == kind);
    }
    assert_eq!(project.run(&["index", "--stats"]).stat("files_parsed"), 0);
    let clean = project.run(&["clean"]);
    assert_eq!(clean.status == 0, !cfg!(windows), "{}", clean.stderr);
    assert_eq!(clean.stderr.contains("another program may have it open"), cfg!(windows), "{}", clean.stderr);
    assert_eq!(client.references("hub.erl:3:1", false).len(), 40 * 100 + 1);
}

#[test]
fn the_index_is_built_without_any_request() {
    let project = wheel(5);
    let mut client = Client::with_capabilities(&project, json!({"window": {"workDoneProgress": true}}));
    client.wait_for(|message| message["params"]["value"]["percentage"] == 100);
    client.wait_for(|message| message["params"]["value"]["kind"] == "end");
    assert_eq!(project.run(&["index", "--stats"]).stat("files_parsed"), 0);
}

#[test]
fn bad_settings_are_named_and_can_be_mended_while_it_runs() {
    let project = harbour();
    let mut client = Client::start(&project);
    for _ in 0..2 {
        project.write("xstitch.toml", "\nno_such_key = 1\n");
        for _ in 0..2 {
            let error = client.error("textDocument/definition", client.cursor("src/pilot.erl:4:14"));
            assert!(error["message"].as_str().unwrap().contains("xstitch.toml:2"), "{error}");
        }
        project.write("xstitch.toml", "exclude = [\"pilot.erl\"]\n");
        assert_eq!(client.references("src/tide.erl:4:1", false).len(), 3);
    }
}
