//! Macros, headers and conditionals.

use xstitch::search::{Macros, Parens, Pattern};

use super::{check, check_with, module, pattern, placeholders, search, texts};
use crate::support::Project;

#[test]
fn the_three_strategies() {
    let with = |text, macros| Pattern::new(text, macros, Parens::Invisible).unwrap();
    let defines = "-define(G(X), «g(X)»).\n-define(DROP(X), ok).\n";
    check_with(with("g(_@X)", Macros::Expand), &format!("{defines}t() -> «?G(«g(1)»)», ?DROP(g(2))."));
    check_with(with("g(_@X)", Macros::NoExpand), &format!("{defines}t() -> ?G(«g(1)»), ?DROP(«g(2)»)."));
    check_with(with("g(_@X)", Macros::VisibleExpand), &format!("{defines}t() -> «?G(«g(1)»)», ?DROP(«g(2)»)."));
    for macros in [Macros::Expand, Macros::NoExpand, Macros::VisibleExpand] {
        check_with(with("?G(_@X)", macros), "-define(G(X), g(X)).\nt() -> «?G(1)», ?G(1, 2), g(1).");
    }
}

#[test]
fn expansion_pastes_tokens_as_the_compiler_does() {
    check("_@A * 2", "-define(SUM, a + b).\nt() -> «?SUM * 2».");
    check("(_@A + _@B) * 2", "-define(SUM, a + b).\nt() -> ?SUM * 2.");
    check("n:g(1)", "-define(F, n:g).\n-define(N, n).\nt() -> «?F(1)», «?N:g(1)».");
    check("g(1)", "-define(M, a).\n-define(M(X), g(X)).\n-define(M(X, Y), h(X)).\nt() -> «?M(1)», ?M(1, 2), ?M.");
    check("g(1)", "-define(APPLY(F, A), F A).\nt() -> «?APPLY(g, (1))».");
    check("g(\"a + b\")", "-define(S(X), g(??X)).\nt() -> «?S(a+b)».");
    check("g(255)", "-define(M(FF), «g(16#FF)»).\nt() -> «?M(1)».");
    check("_@R#r.f", "-define(R, r).\n-define(F, f).\nt(R) -> «R#?R.?F».");
    check("_@A =< 1", "-define(SMALL(X), «X =< 1»).\nt() -> «?SMALL(a)».");
    check("1 - -1", "-define(N, -1).\nt() -> «1-?N».");
    check("g(_@F, 2)", "-define(M(A, B), g(A, B)).\nt() -> «?M(fun(X, Y) -> X, Y end, 2)».");
    check("{m, t, 1, 2, \"m\"}", "t(_) -> «{?MODULE, ?FUNCTION_NAME, ?FUNCTION_ARITY, ?LINE, ?MODULE_STRING}».");
}

#[test]
fn a_capture_is_as_written_if_it_can_be() {
    let forms = "-define(T, 5).\n-define(C(X), g(X, {?T})).\nt() -> g(?T, a), ?C(h( 1 )).";
    assert_eq!(placeholders("g(_@A, _@B)", forms), r#"{"A":"X","B":"{?T}"}{"A":"?T","B":"a"}{"A":"h( 1 )","B":"{5}"}"#);
}

#[test]
fn an_argument_used_twice_matches_once() {
    check("g(_@X)", "-define(TWICE(X), {X, X}).\nt() -> ?TWICE(?TWICE(«g(1)»)), ?UNKNOWN(«g(2)»).");
}

#[test]
fn every_conditional_branch_counts() {
    let defines = "-ifdef(D).\n-define(A, 1).\n-define(B, a).\n-else.\n-define(A, 2).\n-define(B, b).\n-endif.\n";
    check("{1, a}", &format!("{defines}t() -> «{{?A, ?B}}»."));
    check("{2, b}", &format!("{defines}t() -> «{{?A, ?B}}»."));
    check("{1, b}", &format!("{defines}t() -> {{?A, ?B}}."));
    check("{1}", &format!("{defines}-ifdef(D).\nt() -> «{{?A}}».\n-else.\nt() -> {{?A}}, «{{1}}».\n-endif."));
    check("{3}", "-if(a).\n-define(A, 1).\n-elif(b).\n-define(A, 2).\n-else.\n-define(A, 3).\n-endif.\nt() -> «{?A}».");
    check("{1}", "-define(A, 1).\nt() -> «{?A}».\n-undef(A).\n-define(A, 2).\nu() -> {?A}.");
}

#[test]
fn a_fallback_definition_counts_only_if_it_can_be_reached() {
    let fallback = "-ifndef(A).\n-define(A, 2).\n-endif.\n";
    check("{2}", &format!("-define(A, 1).\n{fallback}t() -> {{?A}}."));
    check("{2}", &format!("-ifdef(D).\n-define(A, 1).\n-endif.\n{fallback}t() -> «{{?A}}»."));
}

#[test]
fn a_macro_can_give_whole_clauses() {
    check(
        "g(1)",
        "-define(CLAUSES(N), N(a) -> «g(1)»; N(b) -> 2).\n«?CLAUSES(t)».\nu() -> «g(1)».\n«?CLAUSES(v)»; v(c) -> 3.",
    );
    check("case _@X of a -> 1; b -> 2 end", "-define(A, a -> 1).\nt(X) -> «case X of ?A; b -> 2 end».");
}

#[test]
fn headers_supply_macros_and_imports() {
    let project = Project::new(&[
        ("include/a.hrl", "-include(\"b.hrl\").\n-define(REV(L), ?LISTS:reverse(L)).\n"),
        ("include/b.hrl", "-include(\"a.hrl\").\n-define(LISTS, lists).\n-import(lists, [reverse/1]).\n"),
        ("src/m.erl", "-module(m).\n-include(\"a.hrl\").\nt(L) -> ?REV(L).\n"),
        ("src/n.erl", "-module(n).\n-include(\"b.hrl\").\nt(L) -> reverse(L).\n"),
        ("src/o.erl", "-module(o).\nt(L) -> ?REV(L).\n"),
    ]);
    let answer = search(&project, pattern("lists:reverse(_@L)"));
    let found: Vec<_> = answer.items.iter().map(|found| (&*found.file, found.text(), found.in_macro)).collect();
    assert_eq!(
        found,
        [
            ("include/a.hrl", "?LISTS:reverse(L)", false),
            ("src/m.erl", "?REV(L)", true),
            ("src/n.erl", "reverse(L)", false)
        ]
    );
    assert_eq!((answer.stats.files_in_scope, answer.stats.files_with_text_hit, answer.stats.forms_parsed), (5, 4, 3));
}

#[test]
fn a_macro_from_a_missing_header_is_reported() {
    let answer = search(&module("-include(\"gone.hrl\").\nt() -> ?M(1)."), pattern("g(_@X)"));
    assert!(!answer.is_complete() && answer.warnings[0].message.contains("gone.hrl"));
    check("g(_@X)", "-include(\"gone.hrl\").\nt() -> ?MODULE.");
}

#[test]
fn runaway_macros_stop_with_a_warning() {
    let doubling: String = (0..40).map(|n| format!("-define(B{n}, {{?B{0}, ?B{0}}}).\n", n + 1)).collect();
    let cases = [
        ("-define(B0, [?C]).\n-define(C, {?B0, ?B0}).\n", "recursive"),
        ("-define(W(X), X(X)).\n-define(B0, ?W(?W)).\n", "limit"),
        (&format!("{doubling}-define(B40, a).\n"), "200000 tokens"),
    ];
    for (defines, words) in cases {
        let answer = search(&module(&format!("{defines}-define(G, g).\nt() -> ?G(?B0), g(2).")), pattern("g(_@X)"));
        assert_eq!(texts(&answer.items), ["?G(?B0)", "g(2)"]);
        assert!(
            answer.warnings.iter().any(|warning| warning.incomplete && warning.message.contains(words)),
            "{:?}",
            answer.warnings
        );
    }
}
