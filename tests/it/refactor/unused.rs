use xstitch::unused::UnusedOptions;

use super::Marked;
use crate::support::{Project, places};

/// Asserts that exactly the marks are reported, for the whole project and for each file alone.
#[track_caller]
fn check(files: &[(&str, &str)]) {
    let marked = Marked::new(files);
    let mut expected: Vec<String> = marked.targets().iter().map(ToString::to_string).collect();
    expected.sort();
    let report = |paths: Vec<std::path::PathBuf>| {
        let mut options = UnusedOptions::new();
        options.paths = paths;
        places(&marked.project.fresh_engine().unused(&options).unwrap().items)
    };
    let sources = files.iter().filter(|(path, _)| !path.ends_with(".json") && !path.ends_with(".toml"));
    for mut found in [report(Vec::new()), sources.flat_map(|(path, _)| report(vec![path.into()])).collect()] {
        found.sort();
        assert_eq!(found, expected);
    }
}

#[test]
fn exports_specs_and_recursion_are_no_use_but_a_fuzzy_reference_is() {
    let a = "-module(a).\n-export([dead/1, live/0, maybe_live/1]).\n-import(b, [«f»/0, g/0]).\n-export_type([t/0]).\n\
        -type «t»() :: [t()].\n-type u() :: ok.\n-record(r, {x, «y»}).\n-record(«s», {z}).\n-record(listed, {w}).\n\
        -define(«DEAD», 1).\n-define(LIVE, #r.x).\n-spec dead(_) -> u().\n«dead»(X) -> dead(X).\n\
        live() -> ?LIVE, g(), record_info(fields, listed).\nmaybe_live(_) -> ok.\n";
    let b = "-module(b).\n-export([f/0, g/0]).\n«f»() -> ok.\ng() -> a:live(), {a, maybe_live, [1]}.\n";
    check(&[("a.erl", a), ("b.erl", b)]);
}

#[test]
fn erlang_entry_points_are_left_out() {
    let server = "-module(s).\n-behaviour(gen_server).\n-behaviour(own).\n-export([start_link/0, init/1, go/0, other/0]).\n\
        -on_load(load/0).\n-nifs([native/0]).\nstart_link() -> ok.\ninit(_) -> ok.\ngo() -> ok.\n«other»() -> ok.\n\
        load() -> ok.\nnative() -> ok.\nstub() -> erlang:nif_error(x).\na_test() -> ok.\nb_test_() -> [].\nrpc_x() -> ok.\n";
    check(&[
        ("s.erl", server),
        ("own.erl", "-module(own).\n-callback go() -> ok.\n"),
        ("run.escript", "#!/usr/bin/env escript\nmain(_) -> ok.\n"),
        (
            "x_SUITE.erl",
            "-module(x_SUITE).\n-export([all/0, one/1]).\nall() -> [one].\none(_) -> ok.\n«helper»() -> ok.\n",
        ),
        ("xstitch.toml", "[unused]\nentry_points = [\"s:rpc_*\"]\n"),
    ]);
}

#[test]
fn an_include_is_used_if_an_expansion_or_another_header_needs_it() {
    let module = "-module(a).\n-include(\"r.hrl\").\n-include(\"m.hrl\").\n-include(«\"idle.hrl\"»).\n-include(\"outer.hrl\").\n\
        -include(\"effect.hrl\").\na_test() -> ?NEW, ?INNER.\n";
    check(&[
        ("a.erl", module),
        ("r.hrl", "-record(r, {}).\n"),
        ("m.hrl", "-define(NEW, #r{}).\n"),
        ("idle.hrl", "-ifndef(IDLE).\n-define(IDLE, 1).\n-endif.\n"),
        ("outer.hrl", "-include(\"inner.hrl\").\n"),
        ("inner.hrl", "-define(INNER, 1).\n"),
        ("effect.hrl", "-compile(export_all).\n"),
    ]);
}

#[test]
fn solidity_reports_only_what_cannot_be_called_from_outside() {
    let user = "import {A, L as «M»} from \"./a.sol\";\nimport «\"./c.sol\"»;\n\
        contract B is A { function hook() internal override {} function «dead»() private { dead(); } }";
    let base = "library L {}\ncontract A { uint public shown; uint slot; uint constant «HIDDEN» = 1; event «E»(); modifier «m»() { _; }\n\
        function f() external { g(); } function g() internal {} function hook() internal virtual {} }";
    check(&[("a.sol", base), ("b.sol", user), ("c.sol", "contract C {}")]);
}

#[test]
fn typescript_keeps_a_package_s_entry_exports() {
    check(&[
        ("package.json", r#"{"name": "p", "main": "dist/index.js"}"#),
        ("src/index.ts", "export * from './api';\nexport { named as other } from './lib';\nimport('./lazy');\n"),
        (
            "src/api.ts",
            "import go, { used as u, «spare» } from './lib';\nexport class A { private «p»() {} q() { u(); go(); } }\ntype «T» = 1;\n",
        ),
        (
            "src/lib.ts",
            "export const named = 1, «spare» = 2;\nexport function used() {}\nexport function «dead»() { dead(); }\nexport default function main() {}\n",
        ),
        ("src/lazy.ts", "export const loaded = 1;\n"),
    ]);
}

#[test]
fn python_keeps_tests_special_methods_decorated_functions_and_entry_points() {
    let module = "import «os», sys\n__all__ = ['listed']\ndef listed(): sys.exit(A())\ndef «dead»(): dead()\ndef main(): ...\n\
        @register\ndef hook(): ...\nclass A:\n    def __eq__(self, other): ...\n    def «_idle»(self): ...\n";
    check(&[
        ("pyproject.toml", "[project.scripts]\ntide = \"tide:main\"\n"),
        ("tide.py", module),
        ("test_tide.py", "import pytest\n@pytest.fixture\ndef sea(): ...\ndef test_it(sea): ...\n"),
    ]);
}

#[test]
fn rust_keeps_entry_points_implementations_and_a_library_s_public_items() {
    let library = "use std::{fmt::{self, Write}, io::«Seek», rc::«Rc»};\npub fn offered(out: &mut String) { write!(out, \"\"); used(); }\n\
        fn used() -> u8 { Ship { draught: 1 }.draught }\nfn «dead»() { dead() }\nfn _kept() {}\n#[allow(dead_code)]\nfn allowed() {}\n\
        struct Ship { draught: u8 }\nimpl fmt::Debug for Ship { fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result { Ok(()) } }\n\
        macro_rules! «idle» { () => {} }\n#[test]\nfn sails() {}\n#[cfg(windows)]\nfn «elsewhere»() {}\n";
    check(&[
        ("Cargo.toml", "[package]\nname = \"tide\"\nedition = \"2021\"\n"),
        ("src/lib.rs", library),
        ("src/main.rs", "fn main() {}\npub const «SPARE»: u8 = 0;\n"),
    ]);
}

#[test]
fn it_is_a_check_and_can_report_needless_exports() {
    let text =
        "-module(a).\n-export([start_link/0, f/0, g/0]).\nstart_link() -> f(), ?MODULE:g().\nf() -> ok.\ng() -> ok.\n";
    let project = Project::new(&[("a.erl", text)]);
    assert_eq!(project.run(&["unused"]).status, 0);
    let run = project.run(&["unused", "--exports", "."]);
    assert_eq!((run.status, &*run.stdout), (1, "a.erl:4:1: unused export a:f/0\n"));
    assert_eq!(project.run(&["unused", "absent.erl"]).status, 2);
}
