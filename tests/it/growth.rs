//! Shapes that are large enough for the shortcuts that keep work linear. `benches/speed` times them.

use xstitch::unused::UnusedOptions;

use crate::support::Project;

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|nth| line(nth) + "\n").collect()
}

fn unused(project: &Project) -> Vec<String> {
    let mut options = UnusedOptions::new();
    options.doubtful = true;
    project.engine().unused(&options).unwrap().items.into_iter().map(|place| place.name).collect()
}

#[test]
fn a_wide_barrel_passes_on_every_name() {
    let (count, used) = (60, |line: &dyn Fn(usize) -> String| lines(59, line));
    let project = Project::new(&[]);
    (0..count).for_each(|n| project.write(&format!("m{n}.ts"), format!("export function f{n}() {{}}\n")));
    project.write("all.ts", lines(count, |n| format!("export * from './m{n}';")) + "export * from './all';\n");
    project.write("use.ts", used(&|n| format!("import {{ f{n} }} from './all'; f{n}();")));
    assert_eq!(unused(&project), ["f59"]);

    let project = Project::new(&[]);
    (0..count).for_each(|n| project.write(&format!("p/m{n}.py"), format!("def f{n}(): pass\n")));
    project.write("p/__init__.py", lines(count, |n| format!("from .m{n} import *")));
    project.write("use.py", used(&|n| format!("from p import f{n}\nf{n}()")));
    assert_eq!(unused(&project), ["f59"]);

    let project = Project::new(&[("Cargo.toml", "[package]\nname = \"a\"\nedition = \"2021\"\n")]);
    let modules = lines(count, |n| format!("mod m{n} {{ pub fn f{n}() {{}} }} pub use m{n}::*;"));
    project.write("src/main.rs", format!("{modules}fn main() {{\n{}}}\n", used(&|n| format!("f{n}();"))));
    assert_eq!(unused(&project), ["f59"]);
}

#[test]
fn narrowing_holds_to_the_end_of_a_long_block() {
    let head = "interface A { k: 'a'; v: 1 }\ninterface B { k: 'b'; v: 2 }\nfunction f(u: A | B) {\nconst isA = u.k === 'a';\n";
    let body = lines(300, |n| format!("console.log({n}, u.k);{}", if n == 100 { " if (!isA) return;" } else { "" }));
    let project = Project::new(&[("a.ts", &format!("{head}{body}u.v;\n}}\n"))]);
    assert_eq!(project.run(&["def", "a.ts:305:3"]).places(), ["a.ts:1:23"]);
    assert_eq!(project.run(&["refs", "a.ts:2:15"]).places().len(), 1 + 101);
}

#[test]
fn a_switch_picks_from_a_wide_union() {
    let parts = lines(40, |n| format!("| {{ k: 'k{}'; v: number }}", n / 2 + 10));
    let project =
        Project::new(&[("a.ts", &format!("function f(u:\n{parts}) {{ switch (u.k) {{\ncase 'k11': u.v;\n}} }}\n"))]);
    assert_eq!(project.run(&["def", "a.ts:43:15"]).places(), ["a.ts:4:15", "a.ts:5:15"]);
}

#[test]
fn a_literal_picks_from_a_wide_union() {
    let parts = lines(40, |n| format!("| {{ k: 'k{}'; v: number }}", n / 2 + 10));
    let text = format!(
        "function f(u:\n{parts}) {{}}\nf({{ k: 'k11', v: 1 }});\nconst a = {{ k: 'k12' as const, v: 1 }};\nf(a);\n"
    );
    let project = Project::new(&[("a.ts", &text)]);
    assert_eq!(project.run(&["def", "a.ts:43:15"]).places(), ["a.ts:4:15", "a.ts:5:15"]);
    let change = project.engine().rename(&"a.ts:44:32".parse().unwrap(), "w").unwrap().items;
    assert_eq!(change.files[0].new_text(), text.replace("'k12'; v", "'k12'; w").replace("const, v", "const, w"));
}

#[test]
fn every_link_of_a_long_dotted_chain_resolves() {
    let text = format!("interface B {{ next: B }}\ndeclare const b: B;\nb{};\n", ".next".repeat(200));
    assert_eq!(Project::new(&[("a.ts", &text)]).run(&["refs", "a.ts:1:15"]).places().len(), 200);
}

#[test]
fn a_member_beyond_the_limit_of_supertypes_is_undecided() {
    let classes = lines(300, |n| format!("class C{} extends C{n} {{}}", n + 1));
    let project =
        Project::new(&[("a.ts", &format!("class C0 {{ m() {{}} }}\n{classes}new C9().m();\nnew C300().m();\n"))]);
    assert_eq!(project.run(&["refs", "a.ts:1:12"]).places(), ["a.ts:302:10"]);
    assert_eq!(project.run(&["refs", "a.ts:1:12", "--fuzzy"]).places(), ["a.ts:302:10", "a.ts:303:12"]);
}

#[test]
fn a_rename_runs_through_a_long_chain_of_imports() {
    // The last link sorts first, and each file uses the name.
    let project =
        Project::new(&[("m99.ts", "export function f() {}\n"), ("other.ts", "function f() {}\nexport {};\n")]);
    for n in 10..99 {
        project.write(&format!("m{n}.ts"), format!("import {{ f }} from './m{}';\nf();\nexport {{ f }};\n", n + 1));
    }
    let change = project.engine().rename(&"m10.ts:2:1".parse().unwrap(), "g").unwrap().items;
    assert_eq!(change.files.iter().map(|it| it.edits.len()).collect::<Vec<_>>(), [vec![3; 89], vec![1]].concat());
}

#[test]
fn references_follow_a_long_chain_of_renaming_imports() {
    let project = Project::new(&[("m0.ts", "export function f0() {}\n")]);
    for n in 0..100 {
        project.write(&format!("m{}.ts", n + 1), format!("export {{ f{n} as f{} }} from './m{n}';\n", n + 1));
    }
    project.write("use.ts", "import { f100 } from './m100';\nf100();\n");
    project.write("other.ts", "export function f100() {}\nf100();\n");
    let run = project.run(&["refs", "m0.ts:1:17"]);
    assert_eq!((run.places().len(), run.places().last()), (202, Some(&"use.ts:2:1")));
}

#[test]
fn a_deep_hierarchy_is_one_family() {
    let classes = |name: &str| lines(60, |n| format!("class {name}{} extends {name}{n} {{ m() {{}} }}", n + 1));
    let text = format!("class C0 {{ m() {{}} }}\n{}class D0 {{ m() {{}} }}\n{}", classes("C"), classes("D"));
    let project = Project::new(&[("a.ts", &text)]);
    assert_eq!(["C0.m", "C0", "C20.m"].map(|it| project.run(&["impls", it]).places().len()), [60, 60, 40]);
    for target in ["C0.m", "C30.m", "C60.m"] {
        let change = project.engine().rename(&target.parse().unwrap(), "k").unwrap().items;
        let (own, other) = text.split_at(text.find("class D0").unwrap());
        assert_eq!(change.files[0].new_text(), own.replace("m()", "k()") + other);
    }
}

#[test]
fn every_link_of_a_long_solidity_chain_resolves() {
    let head =
        "contract A { function next() public returns (B) {} }\ncontract B { function next() public returns (A) {} }\n";
    let text = format!("{head}function g(A a) {{ a\n{}; }}\n", lines(101, |_| ".next()".into()));
    let project = Project::new(&[("a.sol", &text)]);
    let every_other = |first: usize| (first..105).step_by(2).map(|line| format!("a.sol:{line}:2")).collect::<Vec<_>>();
    assert_eq!(project.run(&["refs", "A.next"]).places(), every_other(4));
    assert_eq!(project.run(&["refs", "B.next"]).places(), every_other(5));
}

#[test]
fn an_excerpt_is_stored_and_index_completes_it() {
    let others = lines(200, |n| format!("other{n}() -> lib:rest()."));
    let lib = "-module(lib).\n-export([f/0, rest/0]).\nf() -> ok.\nrest() -> ok.\n";
    let project = Project::new(&[("lib.erl", lib), ("big.erl", &format!("-module(big).\n{others}g() -> lib:f().\n"))]);
    let ask = |target: &str| {
        let answer = project.engine().references(&target.parse().unwrap(), &Default::default()).unwrap();
        (answer.items.len(), answer.stats.files_parsed)
    };
    let indexed = || project.engine().status().map(|it| (it.items.indexed, it.items.stale)).unwrap();
    assert_eq!([ask("lib:f/0"), ask("lib:f/0")], [(2, 2), (2, 0)]);
    assert_eq!(indexed(), (1, 0));
    assert_eq!([ask("lib:rest/0"), ask("lib:rest/0")], [(201, 1), (201, 0)]);
    assert_eq!(indexed(), (2, 0));
}

#[cfg(unix)]
#[test]
fn a_terminal_shows_progress_while_a_search_lasts() {
    use std::io::Read;
    use std::os::fd::FromRawFd;

    let project = Project::new(&[("a.erl", "-module(a).\nf() -> f().\n")]);
    // A writer that holds the index keeps the command waiting for as long as the test needs.
    assert_eq!(project.run(&["index", "--db", "../index.db"]).status, 0);
    project.write("a.erl", "-module(a).\nf() -> f(), f().\n");
    let writer = rusqlite::Connection::open(project.outside("index.db")).unwrap();
    writer.execute_batch("BEGIN IMMEDIATE").unwrap();
    let (mut ours, mut theirs) = (0, 0);
    // SAFETY: `openpty` fills in two new descriptors, and each is owned by one file.
    let (mut screen, terminal) = unsafe {
        assert_eq!(
            libc::openpty(&mut ours, &mut theirs, std::ptr::null_mut(), std::ptr::null_mut(), std::ptr::null_mut()),
            0
        );
        (std::fs::File::from_raw_fd(ours), std::fs::File::from_raw_fd(theirs))
    };
    let mut command = std::process::Command::new(crate::support::BINARY);
    command.args(["refs", "a:f/0", "--db", "../index.db"]).current_dir(project.root()).env("TERM", "xterm");
    let child = command.stderr(terminal).stdout(std::process::Stdio::piped()).spawn().unwrap();
    drop(command);
    let (mut shown, mut buffer) = (String::new(), [0; 256]);
    while !shown.contains("names resolved") {
        let count = screen.read(&mut buffer).unwrap();
        shown += &String::from_utf8_lossy(&buffer[..count]);
    }
    drop(writer);
    assert_eq!(child.wait_with_output().unwrap().stdout.split(|&it| it == b'\n').count(), 3);
}
