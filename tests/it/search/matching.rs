//! What a pattern matches.

use xstitch::search::{Macros, Parens, Pattern};

use super::{check, check_body, check_with, module, pattern, placeholders, search, texts};

#[test]
fn every_form_matches_itself_and_no_other() {
    let forms = r#"a¦V¦1¦1.5¦$a¦"s"¦~"s"¦[]¦[x]¦[x | y]¦[x, y]¦{}¦{x}¦<<>>¦<<X:8/big>>¦<<X:8>>¦<<X/binary>>¦-X¦not X¦X + Y¦X - Y
        ¦X = Y¦X ! Y¦X andalso Y¦catch X¦g(x)¦n:g(x)¦F(x)¦n:g(x)(y)¦fun g/1¦fun n:g/1¦fun(X) -> X end¦fun F(X) -> X end
        ¦fun(X) when X -> X end¦#{}¦#{k => v}¦M#{k => v}¦M#{k := v}¦#r{}¦#r{k = v}¦#r{_ = v}¦R#r{k = v}¦R#r.k¦#r.k
        ¦[X || X <- L]¦[X || X <:- L]¦[X || X <- L, X]¦[X || X <- L && Y <- L]¦[X || <<X>> <= B]¦<< <<X>> || X <- L>>
        ¦#{K => X || K := X <- M}¦begin x end¦if x -> y end¦case x of y -> z end¦case x of y when w -> z end
        ¦receive x -> y end¦receive after 0 -> y end¦try x catch y -> z end¦try x catch c:y -> z end
        ¦try x catch c:y:S -> z end¦try x of y -> z after w end¦try x after w end¦maybe x ?= y end¦maybe x else y -> z end"#;
    let forms: Vec<&str> = forms.split('¦').map(str::trim).collect();
    let project = module(&forms.iter().map(|form| format!("t() -> w({form}).\n")).collect::<String>());
    for form in forms {
        let answer = search(&project, pattern(&format!("w({form})")));
        assert_eq!((texts(&answer.items), &answer.warnings[..]), (vec![&*format!("w({form})")], &[][..]));
        assert!(texts(&search(&project, pattern(form)).items).contains(&form), "{form}");
    }
}

#[test]
fn nested_matches_and_patterns_are_found() {
    check_body("g(_@X)", "«g(«g(1)»)», g(1, «g(2)»)");
    check(
        "{ok, _@X}",
        "t(«{ok, A}») when A == «{ok, 1}» -> «{ok, B}» = A, [B || «{ok, _}» <- A], try a catch «{ok, _}» -> b end.",
    );
    check_body("_@A ! _@B", "«P ! X = Y», «P ! «Q ! X = Y»»");
    check_body("_@A = _@B", "P ! «X = Y»");
    check_body("n:g(_@X)", "«n:g(1)»(2), -«n:g(1)», «n:g(1)» + 2");
}

#[test]
fn code_is_searched_and_types_and_names_are_not() {
    check(
        "{a, _@X}",
        "-type t() :: {a, b}.\n-spec t({a, b}) -> ok.\n-record(r, {f = «{a, 1}» :: {a, b}}).\n-compile(«{a, 2}»).\n-x([«{a, 3}»]).",
    );
    check("r", "-record(r, {r}).\nr(R) -> R#r.r, #r{r = «r»}, fun r/1.");
    check("_@A / _@B", "-compile({inline, [t/1]}).\n-dialyzer({nowarn_function, t/1}).\nt(A) -> «A / 2», «a / 2».");
}

#[test]
fn a_placeholder_used_twice_needs_equal_code() {
    check_body(
        "{_@X, _@X}",
        "«{g(1), (g( 16#1 ))}», {g(1), g(2)}, «{length(L), erlang:length(L)}», «{#{a => 1, b => 2}, #{b => 2, a => 1}}»",
    );
    check_body("{_@_, _@_}", "«{a, b}»");
    check_body("{_, _@X}", "«{_, b}» = {a, b}");
    check_body("{@A, @A}", "«{a, 'a'}», {a, b}, {1, 1}, {X, X}");
    check_body("_@R#@Name.@Field", "«R#r.f»");
    check_body("#_@Name{}", "«#r{}»");
    check_body("#'@Name'{'@Field' = _@_}", "«#r{f = 1}», #r{}");
    check_body("'@M':'@F'('@A')", "«m:f(a)», m:f(1), M:f(a)");
    check_body("@M:g()", "«n:g()», M:g()");
}

#[test]
fn spelling_does_not_matter() {
    check_body("g(a, 255)", "«g('a', 16#fF)», «g( % why\n(a), 2#1111_1111)», «'g'('\\141', 0255)», g(a, 255.0)");
    check_body("340282366920938463463374607431768211456", "«16#100000000000000000000000000000000»");
    check_body("1.5", "«15.0e-1», «2#1.1», 1.25");
    check_body("$\\s", "«$ », «$\\x20», 32");
    check_body("$é", "«$é», «$\\xE9», «$\\x{E9}»");
    check_body("\"ab\"", "«\"a\" \"b\"», «\"\\x61b\"», «~s[ab]», «\"\"\"\n  ab\n  \"\"\"», ~\"ab\", ab");
    check_body("#{a => 1, b => _@X}", "«#{b => 2, a => 1}», #{a => 1}, #{a => 1, b => 2, c => 3}");
    check_body("#r{a = 1, b = _@X}", "«#r{b = 2, a = 1}», #s{a = 1, b = 2}, #r{a = 1}");
    check_body("<<_@X/big-signed>>", "«<<X/signed-big>>»");
    check_body("_@A * (_@B + _@C)", "(«a * (b + c)»), a * b + c");
}

#[test]
fn parentheses_can_be_significant() {
    let visible = |text| Pattern::new(text, Macros::Expand, Parens::Visible).unwrap();
    check_with(visible("g(_@A + _@B)"), "t() -> «g(1 + 2)», g((1 + 2)).");
    check_with(visible("((_@X))"), "-x((a)).\nt() -> (a), «((b))».");
}

#[test]
fn calls_match_through_name_resolution() {
    let imports = "-import(lists, [reverse/1]).\n";
    check(
        "lists:reverse(_@@A)",
        &format!("{imports}t() -> «reverse(L)», reverse(L, T), «lists:reverse(L, T)», n:reverse(L)."),
    );
    check("reverse(_@L)", &format!("{imports}t() -> «reverse(L)», «lists:reverse(L)», n:reverse(L)."));
    check("lists:_@F(_@L)", &format!("{imports}t() -> «reverse(L)», sort(L)."));
    check_body("lists:reverse(_@L)", "reverse(L)");
    check_body("erlang:length(_@L)", "«length(L)», «erlang:length(L)»");
    check_body("length(_@L)", "«length(L)», «erlang:length(L)»");
    check_body("fun erlang:length/1", "«fun length/1», length(1)");
    check("erlang:size(_@L)", "t() -> size(L).\nsize({A, B}) -> 1.");
    check("erlang:size(_@L)", "-compile({no_auto_import, [size/1]}).\nt() -> size(L).");
    check_body("m:g()", "«g()», «?MODULE:g()»");
    check_body("g()", "«g()», m:g()");
}

#[test]
fn globs_take_any_number_of_siblings() {
    check_body("{a, _@@R}", "«{a}», «{a, b, c}», {b, a}, {}");
    check_body("[_@@A, x]", "«[x]», «[y, x]», [y | x]");
    check_body("[_@@A | _@T]", "«[a, b | c]», [a, b]");
    check_body("<<1, _@@R>>", "«<<1, X:8, Y/binary>>», <<2>>");
    check_body("fun() -> _@@A, ok end", "«fun() -> a, b, ok end», fun() -> ok, a end");
    check_body("{[_@@A], [_@@A]}", "«{[1, 2], [1, 2]}», {[1, 2], [2, 1]}, {[1], [1, 1]}");
    check_body("{_@@_, _@X, _@@_} where is_integer(_@X)", "«{a, b, 1, c}», {a, b}");
    assert_eq!(placeholders("{a, _@@A, b, _@@B, c}", "t() -> {a, 1, 2, b, b, c}."), r#"{"A":["1","2"],"B":["b"]}"#);
    assert_eq!(
        placeholders("{[_@@A, x, _@@B], [_@@B]}", "t() -> {[x, 1, x, 2], [2]}."),
        r#"{"A":["x","1"],"B":["2"]}"#
    );
}

#[test]
fn globs_take_clauses() {
    check_body("case _@X of _@@A; b -> _@B; _@@C end", "«case x of a -> 1; b -> 2 end», case x of a -> 1 end");
    check_body("if _@@A; true -> _@B end", "«if x -> 1; true -> 2 end», if x -> 1 end");
    check_body("fun _@@A end", "«fun(a) -> 1; (b) -> 2 end», fun g/1");
    check_body(
        "receive _@@A after 0 -> _@@B end",
        "«receive after 0 -> a end», «receive a -> b after 0 -> a end», receive a -> b end",
    );
    check_body("try _@@A of _@@B catch _@@C end", "«try a of b -> c catch d:e -> f end», «try a catch b -> c end»");
    let found = placeholders("case _@X of _@@P -> _@@B end", "t() -> case x of a -> 1; b when c -> 2 end.");
    assert_eq!(found, r#"{"B":["1","2"],"P":["a","b"],"X":"x"}"#);
}

#[test]
fn globs_take_the_other_entries_of_a_map() {
    let forms = "t() -> #{a => 1, tag => error, b => 2}, #{tag => ok}.";
    assert_eq!(placeholders("#{tag => error, _@@K => _@@V}", forms), r#"{"K":["a","b"],"V":["1","2"]}"#);
    assert_eq!(placeholders("#{tag => error, _@@K => _}", forms), r#"{"K":["a","b"]}"#);
    assert_eq!(placeholders("#{tag => error, _ => _@@V}", forms), r#"{"V":["1","2"]}"#);
    assert_eq!(placeholders("#{_@@_ => _}", forms), "{}{}");
    assert_eq!(placeholders("#{_@K => 2, _@@Rest}", forms), r#"{"K":"b","Rest":["a => 1","tag => error"]}"#);
    check_body("{#{_@@K => _}, #{_@@K => _}}", "«{#{a => 1, b => 2}, #{b => 3, a => 4}}», {#{a => 1}, #{b => 1}}");
}

#[test]
fn conditions_constrain_placeholders() {
    let arguments = ["a", "-1", "fun g/1", "[x | y]", "{}", "#{}", "<<>>", "X", "n:g()"];
    let project = module(&format!("t() -> w(1.5), w({}).", arguments.join("), w(")));
    for (predicate, argument) in "atom integer function list tuple map binary var call".split(' ').zip(arguments) {
        let found =
            |condition: &str| search(&project, pattern(&format!("w(_@A) where {condition}is_{predicate}(_@A)"))).items;
        assert_eq!(texts(&found("")), [format!("w({argument})")]);
        assert_eq!(found("not ").len(), arguments.len());
    }
    check_body("g(_@A) where is_atom(_@A), _@A =/= undefined", "«g(a)», g(undefined), g(1)");
    check_body("g(_@A) where is_integer(_@A); is_atom(_@A), _@A /= b", "«g(a)», g(b), «g(1)», g([])");
    check_body("g(_@A) where _@A == 1", "«g(1)», «g(1.0)», g(2)");
    check_body("g(_@A) where _@A =:= 1", "«g(1)», g(1.0)");
    check_body("g(_@A) where not ({a, \"b\"} == _@A)", "g({a, \"b\"}), «g(a)»");
    check_body("g(_@A, _@B) where _@A =/= _@B", "g(X, X), «g(X, Y)»");
    check_body("_@X where _@X == foo", "g(«foo», bar)");
}

#[test]
fn a_broken_form_costs_only_itself_and_is_reported() {
    let answer = search(&module("a() -> g(1), [.\n-spec b() -> ok\nb() -> g(2).\nc() -> g(3)."), pattern("g(_@X)"));
    assert!(texts(&answer.items).ends_with(&["g(2)", "g(3)"]), "{:?}", texts(&answer.items));
    assert!(!answer.is_complete());
}

#[test]
fn deep_code_and_hopeless_matches_end_cleanly() {
    let nested = format!("{}a{}", "[".repeat(3000), "]".repeat(3000));
    assert_eq!(search(&module(&format!("t() -> {{{nested}, {nested}}}.")), pattern("{_@X, _@X}")).items.len(), 1);
    assert!(
        !search(&module(&format!("t() -> {}a{}.", "[".repeat(5000), "]".repeat(5000))), pattern("a")).is_complete()
    );
    let fields = (0..12).map(|n| format!("K{n} => {n}")).collect::<Vec<_>>().join(", ");
    let wanted = (0..12).map(|n| format!("_@K{n} => _@_")).collect::<Vec<_>>().join(", ");
    let answer =
        search(&module(&format!("t() -> #{{{fields}}}.")), pattern(&format!("#{{{wanted}}} where is_atom(_@K0)")));
    assert!(answer.warnings[0].incomplete && answer.warnings[0].message.contains("steps"));
}
