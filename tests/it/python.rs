//! What Python's fixtures cannot hold: environments, and files that are not UTF-8.

use crate::support::{Project, Run};

fn definition(project: &Project, target: &str) -> String {
    let run = Run::of(project.command(&["def", target]).env_remove("VIRTUAL_ENV").env_remove("CONDA_PREFIX"));
    run.stdout.split(": ").next().unwrap().into()
}

#[test]
fn an_environment_has_packages_stubs_path_files_and_editable_installs() {
    let site = ".venv/lib/python3.12/site-packages";
    let project = Project::new(&[
        ("pyproject.toml", ""),
        (".venv/pyvenv.cfg", "include-system-site-packages = false\n"),
        ("main.py", "from knots import tie\nfrom added import one\nfrom edited import two\ntie().pull()\n"),
        ("far/added.py", "one = 1\n"),
        ("away/code/__init__.py", "two = 2\n"),
    ]);
    project.write(&format!("{site}/knots/__init__.py"), "def tie(): ...\n");
    project.write(
        &format!("{site}/knots-stubs/__init__.pyi"),
        "class Rope:\n    def pull(self): ...\ndef tie() -> Rope: ...\n",
    );
    project.write(&format!("{site}/far.pth"), "# A comment\n../../../../far\n");
    let mapping = format!("MAPPING: dict[str, str] = {{'edited': '{}'}}\n", project.path("away/code").display());
    project.write(&format!("{site}/__editable___edited_finder.py"), mapping);
    assert_eq!(definition(&project, "main.py:4:7"), format!("{site}/knots-stubs/__init__.pyi:2:9"));
    assert_eq!(definition(&project, "main.py:2:19"), "far/added.py:1:1");
    assert_eq!(definition(&project, "main.py:3:20"), "away/code/__init__.py:1:1");
    assert_eq!(project.run(&["rename", "main.py:4:1", "bind"]).status, 2);
}

#[test]
fn a_declared_code_page_is_read_and_kept() {
    // The second byte of this character is a backslash.
    let text =
        |name: &str| [b"# coding: shift_jis\n", name.as_bytes(), b" = '\x95\x5c'; ", name.as_bytes(), b"\n"].concat();
    let project = Project::new(&[]);
    project.write("a.py", text("a"));
    assert_eq!(definition(&project, "a.py:2:10"), "a.py:2:1");
    assert_eq!(project.run(&["rename", "a.py:2:1", "b", "--write"]).status, 0);
    assert_eq!(std::fs::read(project.path("a.py")).unwrap(), text("b"));
}

#[test]
fn tabs_form_feeds_and_continuation_lines_are_ordinary() {
    let text =
        "\x0cclass A:\n\tdef f(self):\n\t\treturn self. \\\n  f\n\x0c\nfrom a \\\n  import \\\n  A as B\nB().f\n";
    let project = Project::new(&[("a.py", text)]);
    let run = project.run(&["refs", "A.f"]);
    assert_eq!((run.places(), &*run.stderr), (vec!["a.py:4:3", "a.py:9:5"], ""));
}

#[test]
fn a_file_with_the_name_only_in_prose_is_not_parsed() {
    let project = Project::new(&[
        ("a.py", "def tide(): ...\n"),
        ("b.py", "\"\"\"Of the tide.\"\"\"\ndef f():\n    \"\"\"\n    tide\n    \"\"\"\n    # tide\n"),
        ("c.py", "from a import *\nf\"\"\"\n# {tide}\n\"\"\"\n"),
    ]);
    let run = project.run(&["refs", "a.py:1:5", "--stats"]);
    assert_eq!((run.places(), run.stat("files_parsed")), (vec!["c.py:3:4"], 2));
}

#[test]
fn a_class_with_the_members_of_a_protocol_may_implement_it() {
    let protocol = "from typing import Protocol\nclass Afloat(Protocol):\n    draught: int\n\
        class Sailing(Afloat, Protocol):\n    def sail(self): ...\nclass Named(Sailing): ...\n";
    let ships = "class Hull:\n    def __init__(self): self.draught = 1\n\
        class Ship(Hull):\n    def sail(self): ...\nclass Kite:\n    def sail(self): ...\n";
    let project = Project::new(&[("kinds.py", protocol), ("ships.py", ships)]);
    let run = project.run(&["impls", "Sailing"]);
    assert!(run.places() == ["kinds.py:6:7"] && run.stderr.contains("--fuzzy"), "{}", run.stderr);
    assert_eq!(project.run(&["impls", "Sailing", "--fuzzy"]).places(), ["kinds.py:6:7", "ships.py:3:7"]);
    assert_eq!(project.run(&["impls", "Sailing.sail", "--fuzzy"]).places(), ["ships.py:4:9"]);
    assert_eq!(project.run(&["impls", "Ship", "--fuzzy"]).stdout, "");
}

#[test]
fn sphinx_calls_setup() {
    let project = Project::new(&[("docs/conf.py", "def setup(app): ...\ndef idle(app): ...\n")]);
    assert_eq!(project.run(&["unused"]).places(), ["docs/conf.py:2:5"]);
}
