use std::fs;

use xstitch::{Error, Target};

use crate::support::{Project, files_under};

const TIDE: &str = "-module(tide).\n-export([ebb/0]).\nebb() -> ok.";
const PILOT: &str = "-module(pilot).\r\n-include(\"inc/h.hrl\").\r\nf() -> tide:ebb().\r\n";

fn harbour() -> Project {
    Project::new(&[("tide.erl", TIDE), ("pilot.erl", PILOT), ("inc/h.hrl", "")])
}

fn snapshot(project: &Project) -> Vec<(std::path::PathBuf, Vec<u8>)> {
    files_under(&project.root()).into_iter().map(|path| (path.clone(), fs::read(path).unwrap())).collect()
}

#[test]
fn without_write_it_prints_a_diff_and_changes_nothing() {
    let project = harbour();
    let before = snapshot(&project);
    let expected = "diff --git a/pilot.erl b/pilot.erl\n--- a/pilot.erl\n+++ b/pilot.erl\n@@ -1,3 +1,3 @@\n \
        -module(pilot).\r\n -include(\"inc/h.hrl\").\r\n-f() -> tide:ebb().\r\n+f() -> sea:ebb().\r\n\
        diff --git a/tide.erl b/sea.erl\nrename from tide.erl\nrename to sea.erl\n--- a/tide.erl\n+++ b/sea.erl\n\
        @@ -1,3 +1,3 @@\n--module(tide).\n+-module(sea).\n -export([ebb/0]).\n ebb() -> ok.\n\\ No newline at end of file\n";
    assert_eq!(project.run(&["rename", "tide", "sea"]).stdout, expected);
    assert_eq!(snapshot(&project), before);
}

#[test]
fn modules_and_headers_move_and_move_back() {
    let project = harbour();
    let before = snapshot(&project);
    for (old, new, path) in [("tide", "sea", "sea.erl"), ("h.hrl", "g.hrl", "inc/g.hrl")] {
        assert_eq!(project.run(&["rename", old, new, "--write"]).status, 0);
        assert!(project.path(path).exists() && project.read("pilot.erl").contains(new));
        assert_eq!(project.run(&["rename", new, old, "--write"]).status, 0);
        assert_eq!(snapshot(&project), before);
    }
}

#[test]
fn encodings_are_kept() {
    let utf16 = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let files = |name: &str| {
        let call = format!("f() -> tide:{name}().\n");
        [[b"% caf\xe9\n", call.as_bytes()].concat(), format!("\u{feff}{call}").into(), utf16(&call)]
    };
    let (project, names) = (harbour(), ["a.erl", "b.erl", "c.erl"]);
    names.iter().zip(files("ebb")).for_each(|(path, bytes)| project.write(path, bytes));
    assert!(project.run(&["rename", "tide:ebb/0", "潮", "--write"]).stderr.contains("a.erl:2:13: the file's encoding"));
    assert_eq!(project.run(&["rename", "tide:ebb/0", "flow", "--write"]).status, 0);
    assert_eq!(names.map(|path| fs::read(project.path(path)).unwrap()), files("flow"));
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let project = harbour();
    fs::rename(project.path("pilot.erl"), project.path("inc/pilot.source")).unwrap();
    symlink("inc/pilot.source", project.path("pilot.erl")).unwrap();
    let set_mode = |mode| fs::set_permissions(project.path("tide.erl"), fs::Permissions::from_mode(mode)).unwrap();
    set_mode(0o444);
    assert!(project.run(&["rename", "tide:ebb/0", "flow", "--write"]).stderr.contains("tide.erl is read-only"));
    assert_eq!(project.read("pilot.erl"), PILOT);
    set_mode(0o750);
    assert_eq!(project.run(&["rename", "tide:ebb/0", "flow", "--write"]).status, 0);
    assert!(project.path("pilot.erl").is_symlink() && project.read("pilot.erl").contains("flow"));
    assert_eq!(fs::metadata(project.path("tide.erl")).unwrap().permissions().mode() & 0o777, 0o750);
}

#[test]
fn a_file_that_changed_meanwhile_stops_the_write() {
    let project = harbour();
    let mut engine = project.engine();
    let change = engine.rename(&"tide:ebb/0".parse().unwrap(), "flow").unwrap().items;
    project.write("tide.erl", format!("{TIDE}\n"));
    assert!(matches!(engine.write(&change), Err(Error::Refused(reason)) if reason.contains("tide.erl has changed")));
    assert_eq!(project.read("pilot.erl"), PILOT);
}

/// A limit on the size of files kills the process, or with the signal ignored fails the write like a full disk.
#[cfg(unix)]
#[test]
fn a_write_that_is_cut_short_is_undone() {
    use std::process::{Command, Stdio};

    use crate::support::{BINARY, Run};

    for (trap, status) in [("", -1), ("trap '' XFSZ;", 2)] {
        let project = harbour();
        project.write("tide.erl", format!("{TIDE}\n{}", "% padding\n".repeat(400_000)));
        let before = snapshot(&project);
        let script = format!("{trap} ulimit -c 0; ulimit -f 2000; exec \"$0\" rename tide:ebb/0 flow --write");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, BINARY]).current_dir(project.root()).stdin(Stdio::null());
        assert_eq!(Run::of(shell.env("XSTITCH_DB", project.outside("limited.db"))).status, status);
        let next = project.run(&["refs", "tide:ebb/0"]);
        assert_eq!((next.status, next.stderr.contains("has been undone")), (0, status == -1));
        assert!(snapshot(&project) == before);
    }
}

#[test]
fn overlays_are_edited_and_left_in_force() {
    let project = harbour();
    let mut engine = project.engine();
    engine.set_overlay("pilot.erl", "\n\ng() -> tide:ebb().").unwrap();
    let target = Target::at("pilot.erl", 3, 9);
    assert_eq!(engine.prepare_rename(&target).unwrap().items.name, "tide");
    for _ in 0..2 {
        let files = engine.rename(&target, "sea").unwrap().items.files;
        assert_eq!(files[0].new_text(), "\n\ng() -> sea:ebb().");
        assert_eq!(files[1].new_file.as_deref(), Some("sea.erl"));
    }
}
