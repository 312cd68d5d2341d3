//! Lints from settings, and the built-in ones.

use xstitch::search::{Scope, Severity, built_in_lints};

use super::module;

#[test]
fn a_dumped_search_runs_as_a_lint_from_either_file() {
    for file in [".elp_lint.toml", "xstitch.toml"] {
        let project = module("t() -> ?M((\"a\")), ?M(\"a\").");
        let dump = project
            .run(&["search", "--dump-config", "--macros", "no-expand", "--parens", "mine:ssr: ?M((\"a\"))."])
            .stdout;
        let table: toml::Table = dump.parse().unwrap();
        let expected = toml::toml! {
            [[ad_hoc_lints.lints]]
            type = "LintMatchSsr"
            ssr_pattern = "ssr: ?M((\"a\"))."
            severity = "info"
            pattern_label = "mine"
            macro_strategy = "no-expand"
            paren_strategy = "visible"
        };
        assert_eq!(table, expected);
        project.write(file, dump);
        let run = project.run(&["lint"]);
        assert_eq!((run.status, &*run.stdout), (1, "m.erl:2:8: info: matches ssr: ?M((\"a\")). [mine]\n"));
    }
}

#[test]
fn elp_s_other_keys_are_ignored_and_ours_are_checked() {
    let project = module("t() -> g(1), h(2).");
    let lint = "[[ad_hoc_lints.lints]]\ntype = 'LintMatchSsr'\nssr_pattern = 'ssr: g(_@X) ==>> k(_@X).'\nmessage = 'No g'\nseverity = 'error'\ndoc = 'x'\n";
    let others = "[[ad_hoc_lints.lints]]\ntype = 'ReplaceCall'\n[[ad_hoc_lints.lints]]\nname = 'n'\nseverity = 'weak'\npatterns = [{ ssr = 'h(_@_)' }]\n";
    project.write(
        ".elp_lint.toml",
        format!("enabled_lints = ['W0011']\n[linters.W0010]\nenabled = false\n{lint}{others}"),
    );
    let found = project.run(&["lint", "--format", "json"]).json();
    let fields =
        |index: usize| ["code", "severity", "message", "fix"].map(|key| found[index][key].as_str().unwrap_or(""));
    assert_eq!(
        [fields(0), fields(1)],
        [["ssr-match", "error", "No g", "k(1)"], ["n", "hint", "matches ssr: h(_@_).", ""]]
    );
    for (settings, words) in
        [(lint, "doc"), ("[lint]\nenable = ['nope']", "nope"), ("[[ad_hoc_lints.lints]]\nssr_pattern = 'g('", "^")]
    {
        project.write("xstitch.toml", settings);
        let run = project.run(&["lint"]);
        assert!(run.status == 2 && run.stderr.contains(words), "{}", run.stderr);
    }
}

#[test]
fn built_in_lints_are_opt_in_and_have_fixes() {
    let project = module(
        "t(F, L, Item) -> lists:map(fun(X) -> X + 1 end, L), lists:map(F, L), lists:map(fun g/1, L), lists:map(fun n:g/1, L),
            lists:map(fun({X}) -> X end, L), lists:reverse(lists:reverse(L)), lists:reverse(L) ++ [1], length(L) == 0,
            case F of true -> a; false -> a end.",
    );
    let run = project.run(&["lint"]);
    assert!(run.status == 0 && run.stdout.is_empty() && run.stderr.contains("nothing was checked"));
    assert_eq!(project.run(&["lint", "--enable", "double_reverse"]).places(), ["m.erl:3:46"]);
    project.write("xstitch.toml", "[lint]\nenable = ['all']");
    let found = project.fresh_engine().lint(&Scope::new(), &[]).unwrap().items;
    let fixes: Vec<&str> = found.iter().map(|found| found.fix.as_deref().unwrap_or("")).collect();
    let maps =
        ["[X + 1 || X <- L]", "[F(Item1) || Item1 <- L]", "[g(Item1) || Item1 <- L]", "[n:g(Item1) || Item1 <- L]", ""];
    assert_eq!(fixes, [&maps[..], &["L", "lists:reverse(L, [1])", "L == []", ""]].concat());
    let mut codes: Vec<&str> = found.iter().map(|found| &*found.code).collect();
    codes.dedup();
    assert_eq!(codes, built_in_lints().iter().map(|(name, _)| name).collect::<Vec<_>>());
}

#[test]
fn one_file_is_linted_from_its_overlay() {
    let project = module("t() -> ok.");
    project.write("xstitch.toml", "[lint]\nenable = ['double_reverse']");
    project.write("a.ts", "lists");
    let mut engine = project.fresh_engine();
    assert!(engine.lint_file("m.erl").unwrap().items.is_empty() && engine.lint_file("a.ts").unwrap().items.is_empty());
    engine.set_overlay("m.erl", "t(L) -> lists:reverse(lists:reverse(L)).").unwrap();
    let found = engine.lint_file("m.erl").unwrap().items;
    assert_eq!((found[0].place.col, found[0].severity, found[0].fix.as_deref()), (9, Severity::Warning, Some("L")));
}
