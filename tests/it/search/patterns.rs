//! How patterns are spelled, and what is said of a bad one.

use xstitch::search::{Macros, Parens, Pattern};

use super::pattern;

#[test]
fn the_three_spellings_give_one_rule() {
    for (text, label) in
        [("n:g(_@X)", None), ("ssr: n:g(_@X).", None), ("l_1:ssr: n:g(_@X).", Some("l_1")), (" n:g(_@X). % c", None)]
    {
        assert_eq!((pattern(text).rule(), pattern(text).label()), ("ssr: n:g(_@X).", label));
    }
    assert_eq!(pattern("g(\"a:ssr: b\")").label(), None);
    assert_eq!(pattern("ssr:run(_@X)").rule(), "ssr: ssr:run(_@X).");
}

#[test]
fn a_bad_pattern_has_a_caret_at_the_fault() {
    let cases = [
        ("^", "empty"),
        ("g^(_@X", "never closed"),
        ("g(_@X^]", "does not close"),
        ("g(^\"a)", "quote"),
        ("g(a, ^, b)", "not valid"),
        ("l:ssr: {@A, é ^b}.", "not valid"),
        ("case _@X of a ^end", "not valid"),
        ("a +^", "not valid"),
        ("a^, b", "not valid"),
        ("a^. b", "one expression"),
        ("g(^_@)", "a placeholder is"),
        ("^lists:reverse", "arguments"),
        ("g(^...)", "_@@_"),
        ("{_@@A, ^_@@B}", "between"),
        ("{_@@A, a, _@@B, b, ^_@@C}", "two globs at most"),
        ("#{_@@A => _, ^_@@B => _}", "one glob entry"),
        ("#{_@@A => ^1}", "a glob or `_`"),
        ("#r{^_@@A}", "record"),
        ("#r{a = ^_@@A}", "record"),
        ("fun() when g(^_@@A) -> a end", "guard"),
        ("g(_@@A) where is_atom(^_@@A)", "`where`"),
        ("g(_@@A) where is_atom(^_@A)", "`where`"),
        ("^_@@A", "siblings"),
        ("1 + ^_@@A", "siblings"),
        ("{_@A, [^_@@A]}", "both"),
        ("g(_@A) where ^erlang:is_atom(_@A)", "qualified"),
        ("g(_@A) where ^is_pid(_@A)", "no such predicate"),
        ("g(_@A) where is_atom^(_@A, 1)", "one placeholder"),
        ("g(_@A) where ^_@A > 1", "comparison"),
        ("g(_@A) where _@A == ^h()", "literal"),
        ("g(_@A) where ^_@B == 1", "no placeholder `B`"),
        ("g(_@A) ==>> h(^_@B)", "no placeholder `B`"),
        ("g(_@_) ==>> h(^_@_)", "wildcard"),
        ("g(_@A) where is_atom(_@A) ^==>> a", "before `where`"),
        ("g(_@A) where ^not _@A == a", "parentheses"),
        ("^$", "character"),
        ("g(_@@A) ==>> h(^_@A)", "is a glob"),
    ];
    for (marked, words) in cases {
        let text = marked.replace('^', "");
        let error = Pattern::new(&text, Macros::Expand, Parens::Invisible).expect_err(marked).to_string();
        let caret = format!("\n  {text}\n  {}^", " ".repeat(marked.chars().position(|c| c == '^').unwrap()));
        assert!(error.contains(words) && error.ends_with(&caret), "{marked}\n{error}");
    }
}

#[test]
fn no_run_of_tokens_makes_the_reader_panic() {
    let words: Vec<&str> =
        "_@A _@@B @C a ( ) { } [ ] # => -> , ; . : | case of end fun if where ==>> ssr: \" ' $ é ? 1 % \n"
            .split(' ')
            .collect();
    let mut random = fastrand::Rng::with_seed(8);
    for _ in 0..3000 {
        let gap = if random.bool() { " " } else { "" };
        let text = (0..random.usize(..9)).map(|_| words[random.usize(..words.len())]).collect::<Vec<_>>().join(gap);
        if let Err(error) = Pattern::new(&text, Macros::Expand, Parens::Invisible) {
            assert!(error.to_string().ends_with('^'), "{text}");
        }
    }
}
