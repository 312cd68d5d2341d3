use xstitch::Target;

use super::{refuses, renames};
use crate::support::Project;

#[test]
fn a_rename_takes_all_and_stops_at_an_alias() {
    let home = "__all__ = [\"«plant»\"]\ndef «plant»(): ...\n";
    let user = "from a import «plant» as sow, «plant»\nimport a\nsow(), «plant»(), a.«plant»()\n";
    renames("grow", &[("a.py", home), ("b.py", user), ("c.py", "from b import *\n«plant»()\n")]);
    renames("cast", &[("a.py", "def plant(): ...\n"), ("b.py", "from a import plant as «sow»\n«sow»()\n")]);
}

#[test]
fn every_binding_in_a_scope_changes() {
    renames("m", &[("a.py", "def f(«n»):\n    «n» = «n» + 1\n    for «n» in (): f'{«n»}'\nf(«n»=1)\nn = 1\n")]);
    let property = "class A:\n    __slots__ = ('x',)\n    @property\n    def «size»(self): ...\n    @«size».setter\n    def «size»(self, v): ...\n";
    renames("length", &[("a.py", property)]);
}

#[test]
fn a_member_changes_with_what_it_overrides_and_what_is_inherited_beside_it() {
    let text = "class A:\n    def «go»(self): self.«go»()\nclass B(A):\n    def «go»(self): ...\n\
        class Mixin:\n    def «go»(self): ...\nclass C(Mixin, A): ...\nclass Apart:\n    def go(self): ...\n";
    renames("run", &[("a.py", text)]);
    let keywords =
        "class A:\n    def go(self, «far»): ...\nclass B(A):\n    def go(self, «far»): super().go(«far»=«far»)\n";
    renames("distance", &[("a.py", keywords)]);
}

#[test]
fn an_attribute_changes_in_its_slots_and_its_stub() {
    let source = "class A:\n    __slots__ = ('«x»',)\n    def __init__(self): self.«x» = 1\n    def f(self): self.«x» = self.«x»\n";
    renames("y", &[("a.py", source), ("a.pyi", "class A:\n    «x»: int\n")]);
}

#[test]
fn a_package_takes_its_folder_along() {
    let user = "import hull.deck\nhull.deck.scrub()\n";
    let project = Project::new(&[("hull/__init__.py", ""), ("hull/deck.py", "def scrub(): ...\n"), ("main.py", user)]);
    let change = project.engine().rename(&Target::at("main.py", 1, 8), "body").unwrap().items;
    let moves: Vec<_> = change.files.iter().map(|it| it.new_file.as_deref()).collect();
    assert_eq!(moves, [Some("body/__init__.py"), Some("body/deck.py"), None]);
    assert_eq!(change.files[2].new_text(), "import body.deck\nbody.deck.scrub()\n");
}

#[test]
fn a_likely_use_that_cannot_be_confirmed_refuses() {
    let check = |reason, text| refuses("b", reason, &[("m.py", text)]);
    check("m.py:3:15", "class A:\n    def ¦a(self): ...\ndef f(it): it.a()\n");
    check("m.py:3:15", "class A:\n    def ¦a(self): ...\ngetattr(A(), 'a')\n");
    check("m.py:2:10", "def ¦a(): ...\npatch('m.a')\n");
    check("m.py:3:3", "def f(¦a): ...\ndef g(**all): f(**all)\ng(a=1)\n");
    check("pytest", "import pytest\n@pytest.fixture\ndef ¦a(): ...\n");
    check(
        "protocol",
        "from typing import Protocol\nclass P(Protocol):\n    def a(self): ...\nclass A:\n    def ¦a(self): ...\n",
    );
    check("collide", "def ¦a(): ...\nb = 1\n");
    check("captured", "b = 1\ndef f(¦a): return b\n");
}

#[test]
fn any_other_string_with_the_name_gets_a_warning() {
    let warnings = renames("b", &[("m.py", "class A:\n    «a» = 1\nfields = ['a']\n")]);
    assert!(warnings.iter().any(|it| it.contains("m.py:3")), "{warnings:?}");
}
