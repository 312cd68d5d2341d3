//! Replacement.

use xstitch::Error;
use xstitch::search::{Macros, Parens, Pattern, Scope};

use super::{module, pattern};

/// The forms afterwards, and the warnings.
fn rewrite(patterns: &[Pattern], forms: &str) -> (String, String) {
    let (project, scope) = (module(forms), Scope::new());
    let mut engine = project.fresh_engine();
    let answer = engine.rewrite(patterns, &scope).unwrap();
    engine.write(&answer.items.change).unwrap();
    let after = project.read("m.erl")["-module(m).\n".len()..].trim_end().to_owned();
    (after, answer.warnings.iter().map(ToString::to_string).collect())
}

#[track_caller]
fn check(rule: &str, before: &str, after: &str) {
    assert_eq!(rewrite(&[pattern(rule)], before), (after.into(), String::new()));
}

#[track_caller]
fn check_body(rule: &str, before: &str, after: &str) {
    check(rule, &format!("t() -> {before}."), &format!("t() -> {after}."));
}

#[track_caller]
fn check_left(rule: &str, forms: &str, reason: &str) {
    let (after, warnings) = rewrite(&[pattern(rule)], forms);
    assert!(after == forms && warnings.contains(reason), "{after}\n{warnings}");
}

#[test]
fn captures_and_comments_stay_as_written() {
    check_body("g(_@A, _@B) ==>> h(_@B, _@A)", "g([ 16#F, % one\n 'a' ], \"%\")", "h(\"%\", [ 16#F, % one\n 'a' ])");
    check_body("g(_@A) ==>> h(_@A)", "g($\\x{E9})", "h($\\x{E9})");
    check_body("g(_@@A) ==>> h(_@@A)", "g(a, % one\n  b)", "h(a, % one\n  b)");
    check_body("g(_@A, _@B) ==>> h(_@B)", "g(a, % one\n b)", "% one\n       h(b)");
    check("g(_@A) ==>> h(_@A)", "-define(NONE, ).\nt() -> g([?NONE]).", "-define(NONE, ).\nt() -> h([?NONE]).");
    check("g(_@A) ==>> h(_@A)", "-define(N, 1).\nt() -> g(?N).", "-define(N, 1).\nt() -> h(?N).");
    check("g(_@A) ==>> begin\n    _@A\nend", "t() ->\n  g(a).", "t() ->\n  begin\n      a\n  end.");
}

#[test]
fn parentheses_are_added_where_needed() {
    let rule = "sub(_@A, _@B) ==>> _@A - _@B";
    check_body(
        rule,
        "sub(a - b, c - d), sub(a * b, (c)), sub(X = 1, catch y)",
        "a - b - (c - d), a * b - c, (X = 1) - (catch y)",
    );
    check_body(
        rule,
        "2 * sub(a, b), sub(a, b) + 1, (sub(a, b)) * 2, -sub(a, b)",
        "2 * (a - b), a - b + 1, (a - b) * 2, -(a - b)",
    );
    check_body("id(_@A) ==>> _@A", "id(a + b) * 2, id(a) * 2, [id(a + b)]", "(a + b) * 2, a * 2, [a + b]");
    check_body("g(_@A) ==>> <<_@A:8>>", "X=g(h(1))", "X= <<(h(1)):8>>");
    check_body("g(_@A) ==>> _@A#r.f", "g(h()), g(R#s.r)", "(h())#r.f, R#s.r#r.f");
    check_body("g(@A) ==>> #@A{}", "g(r)", "#r{}");
    check_body("g(_@F) ==>> _@F(1)", "g(h()), g(F)", "(h())(1), F(1)");
    check_body("g(_@A) ==>> 1-_@A", "g(-1)", "1- -1");
    check_body("eq(_@A, _@B) ==>> _@A == _@B", "eq(a < b, c) == d", "((a < b) == c) == d");
}

#[test]
fn parentheses_allow_for_what_macros_paste() {
    let rule = "inc(_@A) ==>> _@A + 1";
    check(rule, "-define(D(X), X * 2).\nt() -> ?D(inc(a)).", "-define(D(X), X * 2).\nt() -> ?D((a + 1)).");
    check(rule, "-define(L, a ++ b).\nt() -> inc(?L).", "-define(L, a ++ b).\nt() -> (?L) + 1.");
    check(rule, "-define(I(X), inc(X)).", "-define(I(X), ((X) + 1)).");
    let as_written = Pattern::new("?OLD(_@@A) ==>> ?NEW(_@@A, x)", Macros::NoExpand, Parens::Invisible).unwrap();
    assert_eq!(rewrite(&[as_written], "t() -> ?OLD(a + b, ?N).").0, "t() -> ?NEW(a + b, ?N, x).");
}

#[test]
fn globs_bring_their_separators() {
    check_body("g(_@@A) ==>> h(x, _@@A)", "g(), g(a, b)", "h(x), h(x, a, b)");
    check_body("g(_@@A) ==>> h(_@@A, x)", "g(), g(a)", "h(x), h(a, x)");
    check_body("{_@@A, x, _@@B} ==>> [_@@A, _@@B]", "{x}, {a, x}, {x, b}", "[], [a], [b]");
    check_body(
        "#{a => _@X, _@@K => _@@V} ==>> #{_@@K => _@@V, z => _@X}",
        "#{b => 2, a => 1, c => 3}",
        "#{b => 2, c => 3, z => 1}",
    );
    check_body("#{_@@K => _@@V} ==>> {[_@@K], #{_@@V => _@@K}}", "#{a => 1, b => 2}", "{[a, b], #{1 => a, 2 => b}}");
    check_body(
        "case _@X of _@@A; old -> _@_; _@@B end ==>> case _@X of _@@A; _@@B end",
        "case x of old -> 0; a when b -> 1; c -> 2 end",
        "case x of a when b -> 1; c -> 2 end",
    );
}

#[test]
fn nested_matches_compose() {
    check_body("add(_@A, _@B) ==>> _@A + _@B", "add(add(a, b), add(c, [add(d, e)]))", "a + b + (c + [d + e])");
    check_body("g(_@A) ==>> {_@A, _@A}", "g(g(a))", "{{a, a}, {a, a}}");
    check_body("g(_@@A) ==>> h(_@@A)", "g(g(1), g(g()))", "h(h(1), h(h()))");
    let (after, warnings) = rewrite(&[pattern("r(r(_@A)) ==>> _@A")], "t() -> r(r(r(r(r(a))))).");
    assert!(after == "t() -> r(a)." && warnings.contains("overlaps"));
    let both = [pattern("g(_@A) ==>> _@A * 2"), pattern("h(_@A) ==>> _@A + 1")];
    assert_eq!(rewrite(&both, "t() -> g(h(g(a))).").0, "t() -> (a * 2 + 1) * 2.");
}

#[test]
fn a_template_s_own_variables_hide_none() {
    check_body("each(_@F, _@L) ==>> [_@F(X) || X <- _@L]", "each(X, X1)", "[X(X2) || X2 <- X1]");
    check_body("g(_@A) ==>> g(_@A, State)", "State = 1, g(a)", "State = 1, g(a, State)");
}

#[test]
fn what_cannot_be_rewritten_is_reported() {
    check_left(
        "g(1) ==>> h()",
        "-define(G(X), g(X)).\nt() -> ?G(1).",
        "m.erl:3: the match at column 8 was not rewritten: it is inside a macro",
    );
    check_left("g(1) ==>> h()", "-define(N, 1).\nt() -> g(?N).", "comes from a macro");
    check_left("{_@A, _@A} ==>> _@A", "-define(N, 1).\nt() -> {1, ?N}.", "comes from a macro");
    check_left("{ok, _@A} ==>> ok(_@A)", "t({ok, A}) -> A.", "in a pattern");
    check_left("_@A + _@B ==>> add(_@A, _@B)", "-define(N, 1 + 2).\nt(?N) -> ?MATCH(3 + 4).", "a macro may put it");
    check_left("hd(_@A) ==>> first(_@A)", "t(A) when hd(A) -> A.", "in a guard");
    check_left("g(_@A) ==>> fun(_@A) -> ok end", "t() -> g(h()).", "in a pattern");
    check_left("g(_@A) ==>> h(_@A)", "t() -> g(1), (.", "does not parse");
}

#[test]
fn a_result_that_would_not_parse_or_fit_is_refused() {
    let refusal = |rule, forms: &str| match module(forms).fresh_engine().rewrite(&[pattern(rule)], &Scope::new()) {
        Err(Error::Refused(message)) => message,
        other => panic!("{other:?}"),
    };
    assert!(
        refusal("g(_@A) ==>> #_@A{}", "t() -> g(r), g(1 + 2).").starts_with("m.erl:2:14: the code would not parse")
    );
    assert!(
        refusal("g(_@A) ==>> {_@A, _@A}", &format!("t() -> {}a{}.", "g(".repeat(60), ")".repeat(60)))
            .contains("16 MiB")
    );
}
