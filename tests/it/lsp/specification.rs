//! What the protocol asks of a server, and changes that no source file shows.

use std::process::Stdio;

use serde_json::{Value, json};

use super::client::{Client, start, uri};
use crate::support::Project;

fn rename(client: &mut Client, place: &str) -> Value {
    let mut params = client.cursor(place);
    params["newName"] = json!("other");
    client.request("textDocument/rename", params)["changes"].clone()
}

#[test]
fn a_lone_carriage_return_ends_a_line() {
    let text = "/* a\rb */ export const tide = 1;\rtide;\r\ntide;\n";
    let project = Project::new(&[("a.ts", text)]);
    let mut client = Client::start(&project);
    client.open("a.ts", text);
    client.edit("a.ts", "3:1", "3:1", "  ");
    let edits = rename(&mut client, "a.ts:3:3")[client.uri("a.ts")].clone();
    let starts: Vec<String> = edits.as_array().unwrap().iter().map(|edit| start(&edit["range"])).collect();
    assert_eq!(starts, ["2:19", "3:3", "4:1"]);
}

#[test]
fn a_refused_progress_token_is_not_used() {
    let project = Project::new(&[("a.erl", "-module(a).\n")]);
    let mut client = Client::with_capabilities(&project, json!({"window": {"workDoneProgress": true}}));
    client.refuses = true;
    client.wait_for(|message| message["method"] == "window/workDoneProgress/create");
    // A shutdown waits for the indexer.
    client.request("shutdown", Value::Null);
    assert!(client.unread.iter().all(|message| message["method"] != "$/progress"));
}

#[test]
fn file_events_are_registered_for() {
    let watches = json!({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}}});
    let mut client = Client::with_capabilities(&Project::new(&[]), watches);
    let request = client.wait_for(|message| message["method"] == "client/registerCapability");
    assert_eq!(request["params"]["registrations"][0]["method"], "workspace/didChangeWatchedFiles");
}

#[test]
fn the_server_ends_with_its_editor() {
    let project = Project::new(&[]);
    // Any program will do that waits for its input.
    let mut editor = project.command(&["lsp"]).stdin(Stdio::piped()).spawn().unwrap();
    let mut client = Client::spawn(&project);
    client.initialize(json!({"processId": editor.id(), "rootUri": uri(&project.root()), "capabilities": {}}));
    editor.kill().and_then(|()| editor.wait()).unwrap();
    assert_eq!(client.status(), Some(1));
}

#[test]
fn an_open_file_that_git_ignores_is_not_edited() {
    let made = "import { tide } from '../a';\n";
    let project = Project::new(&[
        (".git/HEAD", ""),
        (".gitignore", "out\n"),
        ("a.ts", "export const tide = 1;\n"),
        ("out/b.ts", made),
    ]);
    let mut client = Client::start(&project);
    client.open("out/b.ts", made);
    client.open("out/unsaved.ts", made);
    client.open("unsaved.ts", "import { tide } from './a';\n");
    let edited: Vec<String> = rename(&mut client, "a.ts:1:14").as_object().unwrap().keys().cloned().collect();
    assert_eq!(edited, [client.uri("a.ts"), client.uri("unsaved.ts")]);
}

#[cfg(unix)]
#[test]
fn a_base_config_and_a_link_are_watched() {
    use std::os::unix::fs::symlink;

    let base = |file: &str| format!(r#"{{"compilerOptions": {{"paths": {{"own": ["../{file}"]}}}}}}"#);
    let declared = "export const a = 1, b = 1;\n";
    let project = Project::new(&[
        ("tsconfig.json", r#"{"extends": "./shared/base"}"#),
        ("shared/base.json", &base("old")),
        ("main.ts", "import { a } from 'own';\nimport { b } from '@kit/core';\n"),
        ("old.ts", declared),
        ("new.ts", declared),
        ("v1/index.ts", declared),
        ("v2/index.ts", declared),
        ("node_modules/@kit/README", ""),
    ]);
    let link = project.path("node_modules/@kit/core");
    symlink("../../v1", &link).unwrap();
    let mut client = Client::start(&project);
    assert_eq!(
        [client.definition("main.ts:1:10"), client.definition("main.ts:2:10")],
        [["old.ts:1:14"], ["v1/index.ts:1:21"]]
    );
    project.write("shared/base.json", base("new"));
    assert_eq!(client.definition("main.ts:1:10"), ["new.ts:1:14"]);
    assert_eq!(client.definition("main.ts:2:10"), ["v1/index.ts:1:21"]);
    std::fs::remove_file(&link).and_then(|()| symlink("../../v2", &link)).unwrap();
    assert_eq!(client.definition("main.ts:2:10"), ["v2/index.ts:1:21"]);
}

#[test]
fn undecided_places_are_shown_once_and_logged_each_time() {
    let project = Project::new(&[("a.erl", "-module(a).\n-export([f/0]).\nf() -> ok.\ng(M) -> M:f().\n")]);
    let mut client = Client::start(&project);
    (0..3).for_each(|_| assert_eq!(client.references("a.erl:3:1", false), ["a.erl:2:10"]));
    let told = |method: &str| {
        let says_so =
            |message: &&Value| message["params"]["message"].as_str().is_some_and(|it| it.contains("1 more place"));
        client.unread.iter().filter(says_so).filter(|message| message["method"] == method).count()
    };
    assert_eq!((told("window/showMessage"), told("window/logMessage")), (1, 3));
}

#[cfg(target_os = "linux")]
#[test]
fn a_second_engine_leaves_the_first_its_lock_on_the_index() {
    use std::os::unix::fs::MetadataExt;
    let project = Project::new(&[("a.erl", "-module(a).\n")]);
    let _first = project.engine();
    drop(project.engine());
    let inode = format!(":{} ", project.outside("index.db").metadata().unwrap().ino());
    assert!(std::fs::read_to_string("/proc/locks").unwrap().contains(&inode));
}

/// Windows lets no one delete an index that is open.
#[cfg(unix)]
#[test]
fn an_engine_goes_over_to_the_index_that_replaced_its_own() {
    let project = Project::new(&[("a.erl", "-module(a).\n")]);
    let mut engine = project.engine();
    assert_eq!(engine.status().unwrap().items.indexed, 0);
    let index = project.outside("index.db");
    ["clean", "index"]
        .iter()
        .for_each(|command| assert_eq!(project.run(&[command, "--db", index.to_str().unwrap()]).status, 0));
    assert_eq!(engine.status().unwrap().items.indexed, 1);
}

#[test]
fn an_edit_is_seen_when_it_is_reported_with_a_new_file() {
    let project = Project::new(&[("a.erl", "-module(a).\n-export([f/0]).\nf() -> ok.\n"), ("b.erl", "-module(b).\n")]);
    let mut engine =
        xstitch::Engine::open(project.root(), xstitch::Options::new().in_memory().manual_refresh()).unwrap();
    engine.definitions(&"b".parse().unwrap()).unwrap();
    for module in ["b", "c"] {
        project.write(&format!("{module}.erl"), format!("-module({module}).\ng() -> a:f().\n"));
    }
    // Until its stamp is old enough to be trusted, a file is read again anyway.
    std::thread::sleep(std::time::Duration::from_millis(60));
    engine.refresh_paths(&[project.path("b.erl"), project.path("c.erl")]).unwrap();
    let found = engine.references(&"a:f/0".parse().unwrap(), &Default::default()).unwrap();
    assert_eq!(crate::support::places(&found.items), ["a.erl:2:10", "b.erl:2:10", "c.erl:2:10"]);
}
