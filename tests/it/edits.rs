//! What an engine keeps of the files that an edit has left alone does not outdate its answers.

use xstitch::unused::UnusedOptions;
use xstitch::{Engine, Target};

use crate::support::{Project, places};

/// The token `at` is a member of what the second file makes. An edit there changes that from the one type of the
/// first file to the other. `meant` are the columns of their members.
fn follows_edits(files: &[(&str, &str)], at: &str, meant: [&str; 2]) {
    let [(shapes, declarations), (maker, made), ..] = *files else { panic!("too few files") };
    let (project, target) = (Project::new(files), at.parse::<Target>().unwrap());
    let mut engine = project.engine();
    let ask = |engine: &mut Engine| places(&engine.definitions(&target).unwrap().items);
    assert_eq!(ask(&mut engine), [format!("{shapes}:1:{}", meant[0])]);
    engine.set_overlay(maker, made.replace("Pot", "Pan")).unwrap();
    assert_eq!(ask(&mut engine), [format!("{shapes}:2:{}", meant[1])]);
    project.write(shapes, format!("\n\n{declarations}"));
    assert_eq!(ask(&mut engine), [format!("{shapes}:4:{}", meant[1])]);
    engine.clear_overlay(maker);
    assert_eq!(ask(&mut engine), [format!("{shapes}:3:{}", meant[0])]);
}

#[test]
fn typescript_members_follow_edits() {
    let files = [
        ("shapes.ts", "export class Pot { size = 1 }\nexport class Pan {  size = 2 }\n"),
        ("maker.ts", "import { Pot } from './shapes';\nexport function make() { return new Pot(); }\n"),
        ("user.ts", "import { make } from './maker';\nmake().size;\n"),
    ];
    follows_edits(&files, "user.ts:2:8", ["20", "21"]);
}

#[test]
fn python_members_follow_edits() {
    let files = [
        ("shapes.py", "class Pot: size = 1\nclass Pan:  size = 2\n"),
        ("maker.py", "from shapes import Pot\ndef make() -> Pot: ...\n"),
        ("user.py", "from maker import make\nmake().size\n"),
    ];
    follows_edits(&files, "user.py:2:8", ["12", "13"]);
}

#[test]
fn rust_members_follow_edits() {
    let files = [
        ("src/shapes.rs", "pub struct Pot { pub size: u8 }\npub struct Pan {  pub size: u8 }\n"),
        ("src/maker.rs", "pub fn make() -> crate::shapes::Pot { loop {} }\n"),
        ("src/lib.rs", "mod maker; mod shapes;\nfn f() { maker::make().size; }\n"),
        ("Cargo.toml", "[package]\nname = \"kitchen\"\nedition = \"2021\"\n"),
    ];
    follows_edits(&files, "src/lib.rs:2:24", ["22", "23"]);
}

#[test]
fn a_reason_to_keep_a_function_comes_and_goes_with_another_file() {
    let project = Project::new(&[
        ("tide.erl", "-module(tide).\n-export([ebb/0]).\nebb() -> ok.\n"),
        ("port.erl", "-module(port).\nf() -> tide:flow().\n"),
    ]);
    let (mut engine, mut options) = (project.engine(), UnusedOptions::new());
    (options.paths, options.doubtful) = (vec!["tide.erl".into()], true);
    let reason = |engine: &mut Engine| engine.unused(&options).unwrap().items.remove(0).reason;
    let open_call = |line| Some(format!("its module is called with a variable for the function at port.erl:{line}"));
    assert_eq!(reason(&mut engine), None);
    engine.set_overlay("port.erl", "-module(port).\nf(F) -> tide:F().\n").unwrap();
    assert_eq!(reason(&mut engine), open_call(2));
    engine.clear_overlay("port.erl");
    assert_eq!(reason(&mut engine), None);
    project.write("port.erl", "-module(port).\n\nf(F) -> tide:F().\n");
    assert_eq!(reason(&mut engine), open_call(3));
}
