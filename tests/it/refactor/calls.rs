use crate::support::Project;

fn lines(project: &Project, arguments: &[&str]) -> Vec<String> {
    project.run(arguments).stdout.lines().map(String::from).collect()
}

fn erlang() -> Project {
    let a = "-module(a).\n-export([f/0]).\n-spec f() -> ok.\nf() -> g(), g().\ng() -> fun f/0.\n";
    let b = "-module(b).\n-define(GO, a:f()).\n-define(SEA, a).\nh() -> ?GO, i().\ni() -> spawn(?SEA, f, []).\nj() -> {a, f, []}.\n";
    Project::new(&[("a.erl", a), ("b.erl", b)])
}

#[test]
fn callers_form_a_tree_with_recursion_marked() {
    let expected = [
        "a.erl:5:12: a:g/0",
        "a.erl:4:8:   a:f/0 (also at 4:13) (recursive)",
        "b.erl:2:15: ?GO",
        "b.erl:4:9:   b:h/0",
        "b.erl:5:20: b:i/0",
        "b.erl:4:13:   b:h/0 (expanded elsewhere)",
    ];
    assert_eq!(lines(&erlang(), &["callers", "a:f/0", "--depth", "9"]), expected);
    assert_eq!(erlang().run(&["callers", "b:h/0"]).status, 1);
}

#[test]
fn json_and_dot() {
    let callees = erlang().run(&["callees", "a:f/0", "--format", "json"]).json();
    let [callee] = &callees[..] else { panic!("{callees:?}") };
    assert_eq!(
        (&callee["symbol"], &callee["line"], &callee["calls"][1]["col"]),
        (&"a:g/0".into(), &5.into(), &13.into())
    );
    let dot = erlang().run(&["callees", "a:f/0", "--depth", "2", "--format", "dot"]).stdout;
    assert!(
        dot.contains("\"a.erl:4:1\" -> \"a.erl:5:1\";\n  \"a.erl:5:1\" -> \"a.erl:4:1\" [style=dashed];\n}"),
        "{dot}"
    );
}

#[test]
fn rust_calls_are_seen_in_the_arguments_of_a_macro() {
    let text = "struct S;\nimpl S { fn go(&self) { shout!(stop()); } }\n\nfn stop() {}\nfn main() { S.go() }\n";
    let project = Project::new(&[("main.rs", text)]);
    assert_eq!(lines(&project, &["callers", "stop", "--depth", "2"]), ["main.rs:2:32: S::go", "main.rs:5:15:   main"]);
    assert_eq!(lines(&project, &["callees", "S::go"]), ["main.rs:2:32: stop"]);
}

#[test]
fn modifiers_are_called_and_conversions_are_not() {
    let text =
        "contract A {\nmodifier m() { g(); _; }\nfunction f() public m { A(address(0)); }\nfunction g() internal {} }";
    let project = Project::new(&[("a.sol", text)]);
    assert_eq!(lines(&project, &["callees", "A.f", "--depth", "2"]), ["a.sol:3:21: A.m", "a.sol:2:16:   A.g"]);
    assert_eq!(lines(&project, &["callers", "A.g", "--depth", "2"]), ["a.sol:2:16: A.m", "a.sol:3:21:   A.f"]);
}

#[test]
fn typescript_calls_cross_aliases_and_belong_to_the_nearest_named_function() {
    let user = "import { f as g } from './a';\nfunction outer() {\nconst inner = () => g();\n[1].map(() => inner());\n}\ng();\n";
    let project = Project::new(&[("a.ts", "export function f(): void;\nexport function f() {}\n"), ("b.ts", user)]);
    assert_eq!(lines(&project, &["callers", "a.ts:1:17"]), ["b.ts:6:1: b.ts", "b.ts:3:21: inner"]);
    assert_eq!(lines(&project, &["callees", "outer", "--depth", "2"]), ["b.ts:4:15: inner", "b.ts:3:21:   f"]);
}
