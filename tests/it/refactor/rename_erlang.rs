use super::{refuses, renames};

#[test]
fn a_function_changes_everywhere_but_its_other_arities_do_not() {
    let a = "-module(a).\n-export([«f»/1, f/0]).\n-compile({inline, [«f»/1]}).\n-dialyzer({no_return, «f»/1}).\n\
        -spec «f»(_) -> _.\n«f»(0) -> f();\n«f»(N) -> «f»(N - 1).\nf() -> {fun «f»/1, f, spawn(?MODULE, «f», [1])}.\n";
    let b =
        "-module(b).\n-import(a, [«f»/1]).\n-define(SEA, a).\ng() -> «f»(1), ?SEA:«f»(2), apply(a, «f», [3]), a:f().\n";
    renames("ebb", &[("a.erl", a), ("b.erl", b)]);
}

#[test]
fn atoms_are_quoted_as_needed() {
    renames("High tide", &[("a.erl", "-module(a).\n¦«f→'High tide'»() -> «f→'High tide'»().\n")]);
    renames("end", &[("a.erl", "-module(a).\n¦«f→'end'»() -> ok.\n")]);
    renames("g", &[("a.erl", "-module(a).\n«'F'»() -> «'F'»().\n")]);
    renames("g", &[("a.erl", "-module(a).\n«f»() -> «'f'→'g'»().\n")]);
}

#[test]
fn a_module_changes_only_in_the_macro_that_stands_for_it() {
    let user = "-module(u).\n-define(SEA, «tide»).\n-define(tide, «tide»).\nf() -> ?SEA:ebb(), ?tide:ebb(), «tide»:ebb(), tide.\n";
    let files = [
        ("src/tide.erl", "-module(¦«tide»).\n-export([ebb/0]).\nebb() -> ok.\n"),
        ("src/u.erl", user),
        ("src/x.app.src", "{application, x, [{modules, [«tide», u]}]}.\n"),
    ];
    assert_eq!(renames("wave", &files), ["src/u.erl:4: `tide` may mean it here, and is not renamed"]);
}

#[test]
fn records_fields_types_and_macros() {
    let module = |body: &str| format!("-module(a).\n-include(\"h.hrl\").\n{body}\n");
    let check = |new, header, body| renames(new, &[("h.hrl", header), ("a.erl", &module(body))]);
    check("s", "-record(«r», {r}).\n", "f(#«r»{r = r}) -> record_info(fields, «r»).");
    check("y", "-record(r, {«x»}).\n-record(q, {x}).\n", "f(R) -> {R#r.«x», #r{«x» = x}, #q.x}.");
    check("u", "-type «t»() :: t.\n", "-export_type([«t»/0]).\n-spec t() -> «t»().\nt() -> t().");
    check("N", "-ifdef(X).\n-define(«M», 1).\n-else.\n-define(«M», 2).\n-endif.\n", "f(M) -> ?«M» + M.\n-undef(«M»).");
    check("y", "-record(r, {¦«x»}).\n-define(X, «x»).\n", "f(R) -> R#r.?X.");
    check("g", "-define(CALL(F), F()).\n-define(F, «f»).\n", "¦«f»() -> ?CALL(«f»), ?F().");
}

#[test]
fn a_variable_takes_in_every_branch_that_binds_it() {
    renames("Z", &[("a.erl", "f(A) -> case A of 1 -> «X» = 1, «X»; _ -> «X» = 2 end, «X»;\nf(X) -> X.\n")]);
    renames("Y", &[("a.erl", "f() -> F = fun(«X») -> «X» end, Y = 1, F(Y).\n")]);
    renames("Y", &[("a.erl", "-define(M(«X»), {«X», ??«X»}).\nf(X) -> ?M(X).\n")]);
}

#[test]
fn variables_must_stay_apart() {
    refuses("Y", "a.erl:1:6: `Y` would collide", &[("a.erl", "f(¦X, Y) -> ok.\n")]);
    refuses("Y", "collide", &[("a.erl", "f(Y) -> fun(¦X) -> X end.\n")]);
    refuses("Y", "collide", &[("a.erl", "f() -> {¦X = 1, Y = 2}.\n")]);
    refuses("Y", "shares", &[("a.erl", "-define(M, X + 1).\nf(¦X) -> ?M.\n")]);
    refuses("Y", "shares", &[("a.erl", "-define(M, ¦X = 1).\nf() -> ?M, X.\n")]);
    refuses("y", "starts with a capital", &[("a.erl", "f(¦X) -> X.\n")]);
}

#[test]
fn a_callback_changes_with_its_implementations() {
    let behaviour =
        "-module(b).\n-callback «go»(_) -> _.\n-optional_callbacks([«go»/1]).\nrun(M) -> M:go(1), M:go(1, 2).\n";
    let implementation = |name| format!("-module({name}).\n-behaviour(b).\n-export([«go»/1]).\n«go»(_) -> ok.\n");
    let other = "-module(z).\n-export([go/1]).\ngo(_) -> ok.\n";
    let files =
        [("b.erl", behaviour), ("x.erl", &implementation("x")), ("y.erl", &implementation("y")), ("z.erl", other)];
    let warnings = renames("walk", &files);
    assert!(matches!(&warnings[..], [only] if only.starts_with("b.erl:4:")), "{warnings:?}");
}

#[test]
fn collisions_and_reserved_names_are_refused() {
    refuses("g", "a.erl:2:1: `g` would collide with this function", &[("a.erl", "¦f() -> 1.\ng() -> 2.\n")]);
    refuses("g", "this import", &[("a.erl", "-module(a).\n-import(b, [g/0]).\n¦f() -> 1.\n")]);
    refuses("g", "captured", &[("a.erl", "¦f() -> g().\n")]);
    refuses("length", "built-in", &[("a.erl", "¦f(_) -> 1.\n")]);
    renames("length", &[("a.erl", "-compile({no_auto_import, [«f»/1]}).\n«f»(X) -> «f»(X).\n")]);
    renames("length", &[("erlang.erl", "-module(erlang).\n«f»(_) -> ok.\n")]);
    refuses("LINE", "predefined", &[("a.erl", "-define(¦M, 1).\n")]);
    refuses("b", "collide", &[("a.erl", "-module(¦a).\n"), ("lib/b.erl", "-module(b).\n")]);
    refuses("../b", "name of a file", &[("a.erl", "-module(¦a).\n")]);
    renames("g", &[("a.erl", "«f»() -> 1.\ng(_) -> «f»().\n")]);
}

#[test]
fn a_token_that_serves_two_modules_is_refused() {
    let module = |name, cursor| format!("-module({name}).\n-include(\"h.hrl\").\n{cursor}f() -> ?M.\n");
    let files = [("a.erl", &*module("a", "¦")), ("b.erl", &module("b", "")), ("h.hrl", "-define(M, f()).\n")];
    refuses("g", "h.hrl:1:12: this one `f` may mean both", &files);
}

#[test]
fn a_call_by_function_name_ties_two_functions() {
    let callee = ("b.erl", "-module(b).\n-export([f/0]).\nf() -> ok.\n");
    refuses("g", "no longer mean", &[("a.erl", "-module(a).\n¦f() -> b:?FUNCTION_NAME().\n"), callee]);
    renames("g", &[("a.erl", "-module(a).\n«f»() -> ?FUNCTION_NAME().\n")]);
}

#[test]
fn dependencies_and_hidden_uses_are_refused() {
    let dependency = ("_build/default/lib/d/src/d.erl", "-module(d).\n-export([f/0]).\nf() -> ok.\n");
    refuses("g", "dependency", &[("rebar.config", ""), ("src/a.erl", "-module(a).\nh() -> d:¦f().\n"), dependency]);
    let server = "-module(a).\n-behaviour(gen_server).\n-export([init/1]).\n¦init(_) -> ok.\n";
    refuses("start", "dependency", &[("a.erl", server)]);
    let exporter = ("a.erl", "-module(a).\n-export([f/0]).\n¦f() -> ok.\n");
    refuses("g", "b.erl", &[exporter, ("b.erl", "-module(b).\n\0\0\0\0\0\0\0\0 a:f()")]);
}

#[test]
fn a_rename_reaches_into_macros_that_are_pieces() {
    let check = |new, header, body: &str| {
        renames(new, &[("h.hrl", header), ("a.erl", &format!("-module(a).\n-include(\"h.hrl\").\n{body}\n"))])
    };
    check("g", "-define(API, [«f»/1, f/0]).\n", "-export(?API).\n«f»(_) -> f().\nf() -> ok.");
    check("y", "-define(XY, «x» = 0, z).\n", "-record(r, {?XY}).\n-record(q, {x}).\nf(R) -> {R#r.«x», #q.x}.");
    check("u", "-define(KEY, key => «t»()).\n", "-type «t»() :: t.\n-type m() :: #{?KEY}.\nt() -> t().");
    check("g", "-define(GET(F), F() -> 1).\n", "-export([«f»/0]).\n?GET(«f»).\nh() -> «f»(), f.");
    check("u", "-define(TYPE(N), type N() :: 1).\n", "-?TYPE(«t»).\n-spec t() -> «t»().\nt() -> t().");
    check("Name", "-define(TYPE(«N»), type «N»() :: 1).\n", "-?TYPE(t).");
    check("g", "-define(DO(M, F, A), apply(M, F, A)).\n", "-export([«f»/0]).\n«f»() -> ?DO(a, «f», []).");
}

#[test]
fn a_test_case_takes_its_description_and_its_set_up_along() {
    let suite = "-module(door_SUITE).\n-export([all/0, «opens»/0, «opens»/1, opens/2, init_per_testcase/2]).\n\
        all() -> [«opens», {group, opens}].\n«opens»() -> [{timetrap, 1}].\n«opens»(_) -> ok.\nopens(_, _) -> ok.\n\
        init_per_testcase(«opens→shuts», C) -> C;\n\
        init_per_testcase(Case, C) when Case =:= «opens→shuts» -> C;\n\
        init_per_testcase(Case, C) -> case Case of «opens→shuts» -> C; _ -> lists:member(Case, [«opens→shuts»]) end.\n";
    renames("shuts", &[("test/door_SUITE.erl", suite)]);
}

#[test]
fn a_grammar_changes_with_the_module_generated_from_it() {
    let grammar =
        "Rootsymbol leaf.\nleaf -> int : «leaf»('$1').\nErlang code.\n-export([«leaf»/1]).\n«leaf»(T) -> T.\n";
    let generated = "-module(calc).\n-export([«leaf»/1]).\n«leaf»(T) -> T.\n";
    let user = "-module(u).\n-doc \"Like `calc:«leaf»/1`.\".\nf() -> calc:«leaf»(1).\n";
    renames("twig", &[("calc.yrl", grammar), ("calc.erl", generated), ("u.erl", user)]);
    let caller = ("u.erl", "-module(u).\nf() -> calc:¦parse([]).\n");
    refuses("read", "not a name that was chosen here", &[("calc.yrl", "Rootsymbol leaf.\n"), caller]);
}
