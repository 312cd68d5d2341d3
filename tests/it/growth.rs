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
fn a_rename_finds_a_tie_that_is_made_several_files_away() {
    let project = Project::new(&[
        ("lamp.ts", "export interface Lamp { glow: number }\nexport declare const lamp: Lamp;\n"),
        ("a.ts", "import { lamp } from './lamp';\nexport function a() { return [lamp]; }\n"),
        ("b.ts", "export * as inner from './a';\n"),
        ("c.ts", "import { inner } from './b';\nexport const c = { get: () => inner.a()[0] };\n"),
        (
            "d.ts",
            "import { c } from './c';\nimport { show } from 'shows';\nexport function d(): void { show(c.get()); }\n",
        ),
        (
            "node_modules/shows/index.d.ts",
            "import type { Shown } from './shown';\nexport function show(it: Shown): void;\n",
        ),
        ("node_modules/shows/shown.d.ts", "export interface Shown { glow: number }\n"),
    ]);
    let run = project.run(&["rename", "Lamp.glow", "shine"]);
    assert!(run.status == 2 && run.stderr.contains("in a dependency"), "{}", run.stderr);
    project.write("node_modules/shows/shown.d.ts", "export interface Shown {}\n");
    assert_eq!(project.run(&["rename", "Lamp.glow", "shine"]).status, 0);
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
