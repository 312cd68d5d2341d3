//! However a file is saved, the answers are the clean file's. What is no source costs a warning at most.

use std::fs;
use std::ops::ControlFlow;

use xstitch::{Engine, Options, ReferenceOptions};

use crate::support::{Project, places};

/// A project in each language that resolves only if its config is read. `needle` follows non-ASCII text.
pub const FILES: &[(&str, &str)] = &[
    ("xstitch.toml", "# café\nexclude = [\"old\"]\n"),
    ("old/stale.erl", "-module(stale).\ng() -> lib:needle().\n"),
    ("rebar.config", "%% café\n{erl_opts, [{i, \"en tête\"}]}.\n"),
    ("en tête/names.hrl", "-define(LIB, lib).\n"),
    ("elsewhere/names.hrl", "-define(LIB, other).\n"),
    ("src/lib.erl", "%% café\n-module(lib).\n-export([needle/0]).\nneedle() -> ok.\n"),
    ("src/é è/user.erl", "-module(user).\n-include(\"names.hrl\").\ng() ->\n    \"é\", ?LIB:needle().\n"),
    ("src/empty.erl", ""),
    ("tsconfig.json", "// café\n{\n    \"compilerOptions\": { \"paths\": { \"@/*\": [\"./côté web/*\"] } }\n}\n"),
    ("package.json", "{\n    \"name\": \"café\",\n    \"imports\": { \"#lib\": \"./côté web/lib.ts\" }\n}\n"),
    ("côté web/lib.ts", "// café\nexport function needle() {}\n"),
    ("src/user.ts", "import * as a from '@/lib';\nimport * as b from '#lib';\n    \"é\", a.needle(), b.needle();\n"),
    ("src/empty.ts", ""),
    ("foundry.toml", "# café\n[profile.default]\nremappings = [\"same/=chaîne/\"]\n"),
    ("remappings.txt", "@chain/=chaîne/\nother/=elsewhere/\n"),
    ("chaîne/Vault.sol", "// café\nlibrary Vault { function needle() internal {} }\n"),
    (
        "src/User.sol",
        "import \"@chain/Vault.sol\" as A;\nimport \"same/Vault.sol\" as B;\nfunction f() {\n    \
         /*\"é\"*/ A.Vault.needle(); B.Vault.needle();\n}\n",
    ),
    ("src/Empty.sol", ""),
];

/// Each target, with its uses.
const QUERIES: &[(&str, &[&str])] = &[
    ("src/lib.erl:4:1", &["src/lib.erl:3:10", "src/é è/user.erl:4:15"]),
    ("côté web/lib.ts:2:17", &["src/user.ts:3:12", "src/user.ts:3:24"]),
    ("chaîne/Vault.sol:2:26", &["src/User.sol:4:21", "src/User.sol:4:39"]),
];

type Save = fn(&str) -> Vec<u8>;

/// None of them moves a name to another line or column.
const WAYS_TO_SAVE: &[(&str, Save)] = &[
    ("UTF-8", |text| text.into()),
    ("UTF-8 with a mark", |text| format!("\u{FEFF}{text}").into()),
    ("Latin-1", latin1),
    ("Latin-1 with a comment", |text| latin1(&text.replace("%% café", "%% -*- coding: latin-1 -*- café"))),
    ("UTF-16LE with CRLF", |text| utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes)),
    ("UTF-16BE, astral", |text| utf16(&text.replace("\"é\"", "\"🌊\""), u16::to_be_bytes)),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("tabs", |text| text.replace("    ", "\t\t\t\t").into()),
    ("astral", |text| text.replace("\"é\"", "\"🌊\"").into()),
    ("no last newline", |text| text.trim_end().into()),
];

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect()
}

fn saved(save: Save) -> Project {
    let project = Project::new(&[]);
    FILES.iter().for_each(|(path, text)| project.write(path, save(text)));
    project
}

#[test]
fn every_way_of_saving_gives_the_same_answers() {
    for (way, save) in WAYS_TO_SAVE {
        let project = saved(*save);
        for (target, uses) in QUERIES {
            let run = project.run(&["refs", target]);
            assert_eq!((&run.places()[..], &*run.stderr), (*uses, ""), "{way}");
            assert_eq!(project.run(&["def", uses[uses.len() - 1]]).places(), [*target], "{way}");
        }
    }
}

#[test]
fn an_edit_keeps_every_other_byte() {
    for (way, save) in WAYS_TO_SAVE {
        let project = saved(*save);
        for (target, _) in QUERIES {
            let run = project.run(&["rename", target, "thread", "--write"]);
            assert_eq!(run.status, 0, "{way}: {}", run.stderr);
        }
        assert_eq!(project.run(&["search", "ok ==>> done", "--write"]).status, 0, "{way}");
        for (path, text) in FILES {
            let edited = text.replace("needle", "thread").replace("-> ok", "-> done");
            let expected = save(if path.starts_with("old/") { text } else { &edited });
            assert_eq!(fs::read(project.path(path)).unwrap(), expected, "{way}: {path}");
        }
    }
}

#[test]
fn a_broken_config_is_reported_with_its_line() {
    for (file, text, status) in [
        ("rebar.config", "{a, 1}.\n\n{erl_opts, [}.\n", 0),
        ("tsconfig.json", "{\n\n  \"compilerOptions\": ]\n}\n", 0),
        ("package.json", "{\n\n  \"imports\": ]\n}\n", 0),
        ("remappings.txt", "a/=b/\n\nno equals sign\n", 0),
        ("foundry.toml", "[profile.default]\n\nremappings = ]\n", 0),
        ("xstitch.toml", "\n\nexclude = 3\n", 2),
        ("xstitch.toml", "\n\nexclud = []\n", 2),
    ] {
        let project = saved(|text| text.into());
        project.write(file, text);
        let run = project.run(&["export", "-o", "../index.scip"]);
        assert!(run.status == status && run.stderr.contains(&format!("{file}:3: ")), "{file}: {}", run.stderr);
    }
}

#[cfg(unix)]
#[test]
fn what_is_no_source_costs_a_warning() {
    use std::os::unix::fs::symlink;
    use std::process::Command;
    let project = saved(|text| text.into());
    for (target, link) in
        [("loop.erl", "src/loop.erl"), ("nowhere", "src/dangling.erl"), ("..", "src/up"), (".", "self")]
    {
        symlink(target, project.path(link)).unwrap();
    }
    symlink("lib.erl", project.path("src/twin.erl")).unwrap();
    fs::create_dir(project.path("src/folder.erl")).unwrap();
    for fifo in ["src/pipe.erl", "src/rebar.config", "src/script"] {
        assert!(Command::new("mkfifo").arg(project.path(fifo)).status().unwrap().success());
    }
    project.write("src/binary.erl", [b"-module(binary).\n".to_vec(), [0, 159, 146, 150].repeat(100)].concat());
    project.write("src/unmarked.erl", &utf16("needle", u16::to_le_bytes)[2..]);
    project
        .write("src/wide.erl", "\u{FEFF}needle".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect::<Vec<_>>());
    project.write("src/returns.erl", "% old\rg() -> lib:needle().\r");
    project.write("src/cut.erl", &utf16("needle", u16::to_le_bytes)[..7]);

    let (target, uses) = QUERIES[0];
    for _ in 0..2 {
        let run = project.run(&["refs", target]);
        assert_eq!((run.status, &run.places()[..]), (0, uses));
        for (file, cause, hides_code) in [
            ("loop", "broken link", false),
            ("dangling", "broken link", false),
            ("pipe", "not a regular file", false),
            ("binary", "binary", true),
            ("unmarked", "UTF-16", true),
            ("wide", "UTF-32", true),
            ("returns", "CR alone", true),
            ("cut", "not valid UTF-16", true),
        ] {
            let line = run.stderr.lines().find(|line| line.contains(&format!("src/{file}.erl: "))).unwrap_or_default();
            assert!(line.contains(cause) && line.contains("incomplete") == hides_code, "{file}: {}", run.stderr);
        }
        assert_eq!(project.run(&["index"]).status, 0);
    }
    assert_eq!(project.run(&["def", "src/pipe.erl:1:1"]).status, 2);
}

#[test]
fn a_binary_that_was_never_source_is_skipped_without_a_word() {
    let project = saved(|text| text.into());
    let archive = b"#!/usr/bin/env escript\n%%\n%%! -escript main tool\nPK\x03\x04\x14\0\0\0\x08\0\xff\x01needle\0\0";
    project.write("tool", archive);
    project.write("src/tool.escript", archive);
    project.write("src/clip.ts", [0x47, 0x40, 0x11, 0x10, 0, 0x42, 0xF0, 0x25, 0, 1].repeat(2 << 20));
    for (target, uses) in QUERIES {
        let run = project.run(&["refs", target]);
        assert_eq!((&run.places()[..], &*run.stderr), (*uses, ""));
    }
    assert!(project.run(&["def", "src/clip.ts:1:1"]).stderr.contains("is a binary file"));
}

#[cfg(unix)]
#[test]
fn an_unreadable_file_or_folder_makes_the_answer_incomplete() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::CommandExt;
    use std::process::Command;

    use crate::support::Run;

    let project = saved(|text| text.into());
    project.write("src/secret.erl", "-module(secret).\ng() -> lib:needle().\n");
    project.write("vault/hidden.erl", "");
    let set_mode = |path, mode| fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
    let (target, uses) = QUERIES[0];
    let mut command = project.command(&["refs", target]);
    // Root reads everything, so it runs a copy of the binary as a user who owns nothing.
    if project.root().metadata().unwrap().uid() == 0 {
        let copy = project.outside("xstitch");
        assert!(Command::new("cp").arg(crate::support::BINARY).arg(&copy).status().unwrap().success());
        set_mode(project.outside(""), 0o777);
        command = Command::new(copy);
        command.args(["refs", target, "--db", "../index.db"]).current_dir(project.root()).uid(65534).gid(65534);
    }
    ["src/secret.erl", "vault"].into_iter().for_each(|path| set_mode(project.path(path), 0o000));
    let run = Run::of(&mut command);
    set_mode(project.path("vault"), 0o700);
    assert_eq!(run.places(), uses);
    for path in ["src/secret.erl: cannot be read", "vault: cannot be read"] {
        assert!(run.stderr.lines().any(|line| line.contains(path) && line.contains("incomplete")), "{}", run.stderr);
    }
}

#[test]
fn files_that_vanish_in_the_middle_of_indexing() {
    let project = saved(|text| text.into());
    let doomed = ["src/a.erl", "src/b.erl"];
    doomed.iter().for_each(|path| project.write(path, "g() -> lib:needle().\n"));
    let mut engine = Engine::open(project.root(), Options::new().in_memory().threads(1.try_into().unwrap())).unwrap();
    let indexed = engine.index(|_, _| {
        doomed.iter().for_each(|path| _ = fs::remove_file(project.path(path)));
        ControlFlow::Continue(())
    });
    let warnings = indexed.unwrap().warnings;
    assert_eq!(
        Vec::from_iter(warnings.iter().map(|warning| (&*warning.file, warning.incomplete))),
        doomed.map(|path| (path, false))
    );
    let (target, uses) = QUERIES[0];
    assert_eq!(places(&engine.references(&target.parse().unwrap(), &ReferenceOptions::new()).unwrap().items), uses);
}
