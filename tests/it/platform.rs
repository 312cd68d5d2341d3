//! What holds on every system, though each needs something else done for it.

use std::path::MAIN_SEPARATOR_STR;

use crate::support::{Project, files_under};

fn names(project: &Project) -> Vec<String> {
    files_under(&project.root()).iter().map(|path| path.file_name().unwrap().to_str().unwrap().into()).collect()
}

fn harbour() -> Project {
    Project::new(&[
        ("src/sea/tide.ts", "export const ebb = 1;\n"),
        ("src/pilot.ts", "import { ebb } from './sea/tide';\n"),
        ("test/pilot.ts", "import { ebb } from '../src/sea/tide';\n"),
    ])
}

#[test]
fn targets_paths_and_globs_are_taken_as_the_system_writes_them() {
    let (project, native) = (harbour(), |path: &str| path.replace('/', MAIN_SEPARATOR_STR));
    let absolute = format!("{}:1:14", project.path(&native("src/sea/tide.ts")).display());
    for target in [native("src/sea/tide.ts:1:14"), native("./src/sea/tide.ts:1:ebb"), absolute] {
        assert_eq!(project.run(&["refs", &target]).places(), ["src/pilot.ts:1:10", "test/pilot.ts:1:10"]);
    }
    assert_eq!(project.run(&["refs", "ebb", &native("./test/")]).places(), ["test/pilot.ts:1:10"]);
    assert_eq!(project.run(&["refs", "ebb", "--exclude", &native("src/*.ts")]).places(), ["test/pilot.ts:1:10"]);
}

#[test]
fn a_file_outside_the_root_is_named_as_a_user_would() {
    let project = Project::new(&[
        ("a.ts", "import { ebb } from 'sea';\n"),
        ("../node_modules/sea/index.d.ts", "export { ebb } from './deep/tide';\n"),
        ("../node_modules/sea/deep/tide.d.ts", "export const ebb: 1;\n"),
    ]);
    let expected = project.outside("node_modules/sea/deep/tide.d.ts").to_str().unwrap().replace('\\', "/");
    assert!(!expected.contains('?'));
    assert_eq!(project.run(&["def", "a.ts:1:10", "--json"]).json()[0]["file"], expected);
}

#[test]
fn a_rename_may_change_only_the_case_of_a_file() {
    let project = Project::new(&[("tide.py", "ebb = 1\n"), ("pilot.py", "import tide\ntide.ebb\n")]);
    let mut engine = project.engine();
    let change = engine.rename(&"pilot.py:1:8".parse().unwrap(), "Tide").unwrap().items;
    engine.write(&change).unwrap();
    assert_eq!(names(&project), ["Tide.py", "pilot.py"]);
    assert_eq!(project.read("pilot.py"), "import Tide\nTide.ebb\n");
    assert_eq!(engine.definitions(&"pilot.py:2:6".parse().unwrap()).unwrap().items[0].file, "Tide.py");
}

#[test]
fn the_case_of_a_folder_is_changed_or_left_with_a_reason() {
    let project = Project::new(&[("sea/__init__.py", ""), ("pilot.py", "import sea\n")]);
    let ignores_case = project.path("SEA").exists();
    let run = project.run(&["rename", "pilot.py:1:8", "Sea", "--write"]);
    assert_eq!(run.stderr.contains("only the case of a folder"), ignores_case, "{}", run.stderr);
    assert_eq!(project.read("pilot.py"), if ignores_case { "import sea\n" } else { "import Sea\n" });
}

#[test]
fn a_python_import_minds_case() {
    let project = Project::new(&[("tide.py", "ebb = 1\n"), ("pilot.py", "from Tide import ebb\n")]);
    assert_eq!(project.run(&["refs", "tide.py:1:2"]).stdout, "");
}

#[test]
fn a_file_that_is_open_elsewhere_is_replaced_or_nothing_is() {
    let project = harbour();
    let mut options = std::fs::File::options();
    // Readers and writers only, as most programs there open a file.
    #[cfg(windows)]
    std::os::windows::fs::OpenOptionsExt::share_mode(&mut options, 3);
    let held = options.read(true).open(project.path("test/pilot.ts")).unwrap();
    let run = project.run(&["rename", "ebb", "flow", "--write"]);
    drop(held);
    if cfg!(windows) {
        assert!(run.stderr.contains("another program may have it open"), "{}", run.stderr);
        assert!(project.read("src/pilot.ts").contains("ebb"));
        assert_eq!(project.run(&["rename", "ebb", "flow", "--write"]).status, 0);
    }
    assert_eq!(names(&project), ["pilot.ts", "tide.ts", "pilot.ts"]);
    assert!(project.read("src/pilot.ts").contains("flow") && project.read("test/pilot.ts").contains("flow"));
}
