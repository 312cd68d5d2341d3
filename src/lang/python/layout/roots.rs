//! The folders that a project's own files put on the import path.

use std::path::Path;

use toml::{Table, Value};

use crate::source::Source;
use crate::toolkit::paths::{join_path, parent_path, split_path};
use crate::traits::{Marker, Project};

pub(crate) const MANIFESTS: [&str; 3] = ["pyproject.toml", "setup.cfg", "setup.py"];

/// The settings under `tool` whose values are such folders.
const SETTINGS: [&str; 8] = [
    "setuptools/packages/find/where",
    "setuptools/package-dir/",
    "poetry/packages/from",
    "pdm/build/package-dir",
    "maturin/python-source",
    "pytest/ini_options/pythonpath",
    "pyright/extraPaths",
    "mypy/mypy_path",
];

pub(crate) fn marker(dir: &Path) -> Option<Marker> {
    let table = Source::read(&dir.join(MANIFESTS[0])).ok().and_then(|(source, _)| source.text().parse::<Table>().ok());
    let is_workspace =
        table.is_some_and(|it| it.get("tool").and_then(|tool| tool.get("uv")?.get("workspace")).is_some());
    MANIFESTS.iter().any(|name| dir.join(name).is_file()).then_some(if is_workspace {
        Marker::Workspace
    } else {
        Marker::Project
    })
}

pub(super) fn all(project: &Project<'_>) -> Vec<String> {
    let mut roots = vec![String::new(), "src".into()];
    for path in project.configs {
        let mut named = vec![String::new(), "src".into()];
        match project.read(path) {
            Some(source) if split_path(path).1 == MANIFESTS[0] => {
                let table = project.toml(path, &source).unwrap_or_default();
                for keys in SETTINGS {
                    collect(table.get("tool"), &keys.split('/').collect::<Vec<_>>(), &mut named);
                }
            }
            Some(source) => named.extend(package_folder(source.text())),
            None => {}
        }
        roots.extend(named.iter().map(|it| join_path(parent_path(path), it)));
    }
    roots.push("typings".into());
    let mut seen = rustc_hash::FxHashSet::default();
    roots.retain(|it| seen.insert(it.clone()) && project.root.join(it).is_dir());
    roots
}

fn collect(value: Option<&Value>, keys: &[&str], found: &mut Vec<String>) {
    match (value, keys) {
        (Some(Value::Array(all)), _) => all.iter().for_each(|it| collect(Some(it), keys, found)),
        (Some(Value::String(text)), []) => found.push(text.clone()),
        (Some(value), [key, rest @ ..]) => collect(value.get(key), rest, found),
        _ => {}
    }
}

/// The `lib` of `package_dir={"": "lib"}` in a `setup.py`, or of `package_dir = =lib` in a `setup.cfg`.
fn package_folder(text: &str) -> Option<String> {
    let (_, rest) = text.split_once("package_dir")?;
    let rest = rest.trim_start_matches(|c: char| c.is_whitespace() || "={:\"'".contains(c));
    rest.split(|c: char| !c.is_alphanumeric() && !"_-/".contains(c)).next().map(String::from)
}
