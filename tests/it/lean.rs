//! A lean search reads little of an indexed project, and gives the same uses.

use std::time::Duration;

use rusqlite::Connection;
use serde_json::json;
use xstitch::{Answer, Occurrence, ReferenceOptions};

use crate::support::{Project, places};

const TIDE: &str = "-module(tide).\n-export([ebb/0, ebb/1]).\nebb() -> ok.\nebb(X) -> X.\n";

fn indexed(callers: &[(&str, &str)]) -> Project {
    let project = Project::new(&[&[("tide.erl", TIDE)], callers].concat());
    // A file that was written just now is read whole, since its stamp is not trusted.
    std::thread::sleep(Duration::from_millis(50));
    index(&project);
    project
}

fn index(project: &Project) {
    assert_eq!(project.run(&["index", "--db", project.outside("index.db").to_str().unwrap()]).status, 0);
}

fn uses(project: &Project, lean: bool) -> Answer<Vec<Occurrence>> {
    let mut options = ReferenceOptions::new();
    options.lean = lean;
    project.engine().references(&"tide:ebb/0".parse().unwrap(), &options).unwrap()
}

fn execute(project: &Project, statement: &str) {
    Connection::open(project.outside("index.db")).unwrap().execute_batch(statement).unwrap();
}

#[test]
fn each_use_keeps_only_its_own_line() {
    let project = indexed(&[]);
    for nth in 0..100 {
        project.write(&format!("p{nth}.erl"), format!("-module(p{nth}).\r\nf() ->\r\n  {{\"é\", tide:ebb()}}.\r\n"));
    }
    index(&project);
    let [lean, whole] = [true, false].map(|lean| uses(&project, lean).items);
    assert_eq!((lean.len(), json!(lean)), (101, json!(whole)));
    assert_eq!([&lean, &whole].map(|uses| uses[0].line_of_file(3)), [Some("  {\"é\", tide:ebb()}."); 2]);
    assert_eq!([&lean, &whole].map(|uses| uses[0].line_of_file(2)), [None, Some("f() ->")]);
}

#[test]
fn remote_calls_are_told_without_their_graphs() {
    let project = indexed(&[("a.erl", "-module(a).\nf() -> {tide:ebb(), tide:ebb(1),\n fun tide:'ebb'/0}.\n")]);
    execute(&project, "DELETE FROM graphs WHERE file IN (SELECT id FROM files WHERE path = 'a.erl')");
    let answer = uses(&project, true);
    assert_eq!(places(&answer.items), ["a.erl:2:14", "a.erl:3:11", "tide.erl:2:10"]);
    assert_eq!(answer.stats.files_parsed, 0);
    assert_eq!(uses(&project, false).stats.files_parsed, 1);
}

#[test]
fn any_other_token_of_the_name_takes_the_graph() {
    let project = indexed(&[
        ("imports.erl", "-module(imports).\n-import(tide, [ebb/0]).\nf() -> {tide:ebb(), ebb()}.\n"),
        ("dynamic.erl", "-module(dynamic).\nf(M) -> {tide:ebb(), M:ebb()}.\n"),
        ("macro.erl", "-module(macro).\n-define(T, tide).\nf() -> {tide:ebb(), ?T:ebb()}.\n"),
        ("missing.erl", "-module(missing).\nf() -> {tide:ebb(), nowhere:ebb()}.\n"),
        ("broken.erl", "-module(broken).\nf() -> tide:ebb().\ng() -> ) ebb ( ].\n"),
    ]);
    let [lean, whole] = [true, false].map(|lean| uses(&project, lean));
    assert_eq!(places(&lean.undecided), ["dynamic.erl:2:24"]);
    assert!(["imports.erl:3:21", "macro.erl:3:24"].iter().all(|&it| places(&lean.items).contains(&it.into())));
    assert_eq!((json!(lean.items), lean.warnings), (json!(whole.items), whole.warnings));
}

#[test]
fn what_is_damaged_is_done_without() {
    for statement in [
        "DELETE FROM outward",
        "UPDATE outward SET data = (SELECT data FROM outward ORDER BY length(data) LIMIT 1)",
        "UPDATE outward SET data = 'text'",
        "UPDATE files SET lines = zeroblob(length(lines))",
        "DROP TABLE outward",
    ] {
        let project = indexed(&[("a.erl", "f() -> tide:ebb().\n"), ("b.erl", "\nf() -> tide:ebb(), tide:ebb().\n")]);
        execute(&project, statement);
        let expected = ["a.erl:1:13", "b.erl:2:13", "b.erl:2:25", "tide.erl:2:10"];
        assert_eq!(places(&uses(&project, true).items), expected, "{statement}");
    }
}

#[test]
fn a_file_that_is_saved_in_another_encoding_keeps_its_row_and_its_lines() {
    let project = indexed(&[("a.erl", "% é\nf() -> {\"é\", tide:ebb()}.\n")]);
    project.write("a.erl", b"% \xE9\nf() -> {\"\xE9\", tide:ebb()}.\n");
    std::thread::sleep(Duration::from_millis(50));
    let Answer { items, stats, .. } = uses(&project, true);
    assert_eq!((items[0].col, items[0].source_line(), stats.files_parsed), (19, "f() -> {\"é\", tide:ebb()}.", 0));
}
