use xstitch::Target;

use super::{refuses, renames};
use crate::support::Project;

const MANIFEST: (&str, &str) = ("Cargo.toml", "[package]\nname = \"tide\"\nedition = \"2021\"\n");

fn in_library(new: &str, text: &str) -> Vec<String> {
    renames(new, &[MANIFEST, ("src/lib.rs", text)])
}

#[test]
fn a_method_changes_with_its_trait_and_every_implementation() {
    in_library(
        "raise",
        "trait Sail { fn «hoist»(&self); }\nstruct A; struct B; struct Flag;\n\
        impl Sail for A { fn «hoist»(&self) {} }\nimpl Sail for B { fn «hoist»(&self) { A.«hoist»() } }\n\
        impl Flag { fn hoist(&self) {} }\n\
        fn f(any: &dyn Sail) { any.«hoist»(); Sail::«hoist»(&B); Flag.hoist(); }\n",
    );
}

#[test]
fn a_rename_stops_at_an_alias() {
    in_library("z", "mod m { pub fn «a»() {} }\nuse m::«a» as b;\nfn f() { b(); m::«a»(); }\n");
    in_library("z", "mod m { pub fn a() {} }\nuse m::a as «b»;\nfn f() { «b»(); m::a(); }\n");
}

#[test]
fn a_shorthand_is_spelled_out() {
    in_library("y", "struct P { «x»: u8 }\nfn f(x: u8) { let P { «ref x→y: ref x» } = P { «x→y: x» }; x; }\n");
    in_library("y", "struct P { x: u8 }\nfn f(«x»: u8) -> P { P { «x→x: y» } }\n");
    in_library("y", "struct P { x: u8 }\nfn f(p: P) { let P { «mut x→x: mut y» } = p; «x» += 1; }\n");
}

#[test]
fn two_halves_that_come_to_agree_become_a_shorthand() {
    in_library(
        "y",
        "struct P { «x»: u8 }\nfn f(y: u8) { let P { «x: ref y→ref y» } = P { «x: y→y» }; P { «x»: 1 + y }; }\n",
    );
    in_library("x", "struct P { x: u8 }\nfn f(«y»: u8) { P { «x: y→x» }; P { x: 1 + «y» }; P { x: *«y» }; }\n");
}

#[test]
fn every_configuration_is_renamed() {
    in_library("rest", "#[cfg(unix)]\nfn «pause»() {}\n#[cfg(windows)]\nfn «pause»() {}\n");
    let root =
        "#[cfg_attr(unix, path = \"u.rs\")]\n#[cfg_attr(windows, path = \"w.rs\")]\nmod os;\nfn f() { os::«open»() }\n";
    let system = "pub fn «open»() {}\n";
    renames("start", &[MANIFEST, ("src/lib.rs", root), ("src/u.rs", system), ("src/w.rs", system)]);
}

#[test]
fn format_strings_links_and_examples_follow() {
    in_library("n", "fn f(«count»: usize) { println!(\"count {«count»} {0:«count»$}\", 1); }\n");
    in_library(
        "Boat",
        "/// See [`«Ship»`] and [`«Ship→Boat»`](crate::«Ship»), for a Ship.\n///\n/// ```\n/// tide::«Ship»;\n/// ```\n\
        pub struct «Ship»;\n",
    );
}

#[test]
fn sigils_and_raw_names_are_kept_right() {
    in_library("'b", "fn f<«'a»>(x: &«'a» u8) { 'a: loop { break 'a; } }\n");
    in_library("$b", "macro_rules! m { («$a»:expr) => { «$a» + 1 } }\n");
    in_library("r#type", "fn f(«kind»: u8) { println!(\"{«kind→type»}\"); «kind»; }\n");
}

#[test]
fn all_the_alternatives_of_a_pattern_change() {
    in_library("m", "fn f(it: Result<u8, u8>) -> u8 { match it { Ok(«n») | Err(«n») => «n» } }\n");
}

#[test]
fn a_module_takes_its_file_and_its_folder_along() {
    let project = Project::new(&[
        MANIFEST,
        ("src/lib.rs", "mod hull;\nuse hull::deck::scrub;\n"),
        ("src/hull.rs", "pub mod deck;\n"),
        ("src/hull/deck.rs", "pub fn scrub() {}\n"),
    ]);
    let change = project.engine().rename(&Target::at("src/lib.rs", 1, 5), "body").unwrap().items;
    let moves: Vec<_> = change.files.iter().map(|it| (it.file.as_str(), it.new_file.as_deref())).collect();
    let expected =
        [("src/hull.rs", Some("src/body.rs")), ("src/hull/deck.rs", Some("src/body/deck.rs")), ("src/lib.rs", None)];
    assert_eq!(moves, expected);
    assert_eq!(change.files[2].new_text(), "mod body;\nuse body::deck::scrub;\n");
}

#[test]
fn a_folder_that_holds_other_files_is_not_moved() {
    let files = [MANIFEST, ("src/lib.rs", "mod ¦hull;\n"), ("src/hull/mod.rs", ""), ("src/hull/plan.txt", "")];
    refuses("body", "src/hull/plan.txt", &files);
}

#[test]
fn a_name_that_a_macro_puts_to_a_second_use_is_refused() {
    let getter = "macro_rules! get { ($n:ident) => { fn $n(&self) -> u8 { self.$n } } }\n\
        struct S { ¦a: u8 }\nimpl S { get!(a); }\nfn f(s: S) { s.a(); }\n";
    refuses("b", "", &[MANIFEST, ("src/lib.rs", getter)]);
    let modules = "macro_rules! mods { ($n:ident) => { mod $n; } }\nmods!(¦hull);\n";
    refuses("body", "src/hull.rs", &[MANIFEST, ("src/lib.rs", modules), ("src/hull.rs", "")]);
}

#[test]
fn what_would_not_compile_or_would_change_meaning_is_refused() {
    let check = |new, reason, text| refuses(new, reason, &[MANIFEST, ("src/lib.rs", text)]);
    check("b", "collide", "fn ¦a() {}\nfn b() {}\n");
    check("b", "collide", "struct S { ¦a: u8, b: u8 }\n");
    check("b", "collide", "struct S;\nimpl S { fn ¦a() {} }\nimpl S { fn b() {} }\n");
    check("b", "collide", "mod m { pub fn ¦a() {} }\nuse m::a;\nfn b() {}\n");
    check("b", "`b`", "fn f(¦a: u8) -> u8 { let b = 1; a + b }\n");
    check("b", "`b`", "fn b() {}\nfn f(¦a: u8) { b() }\n");
    check("n", "constant", "const ¦N: u8 = 1;\nfn f() { let n = 2; }\n");
    check("fn", "reserved", "fn ¦a() {}\n");
    check("u8", "primitive", "struct ¦A;\n");
    check("copy", "", "struct S;\nimpl Clone for S { fn ¦clone(&self) -> S { S } }\n");
    check("b", "", "struct S;\nimpl S { fn ¦a(&self) {} }\nfn f() { unknown().a(); }\n");
    check("b", "linked", "#[no_mangle]\npub extern \"C\" fn ¦a() {}\n");
    refuses("start", "main", &[MANIFEST, ("src/main.rs", "fn ¦main() {}\n")]);
}

#[test]
fn a_derive_that_may_store_a_name_gets_a_warning() {
    let warnings = in_library("depth", "#[derive(Serialize)]\nstruct S { «draught»: u8 }\n");
    assert!(warnings.iter().any(|it| it.contains("derive(Serialize)")), "{warnings:?}");
}
