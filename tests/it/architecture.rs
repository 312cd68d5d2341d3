//! The rules of ARCHITECTURE.md that the compiler does not check.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use regex::Regex;

use crate::support::files_under;

type ModulePath = Vec<String>;

/// The code of each module of `src`, without comments and tests.
fn modules() -> BTreeMap<ModulePath, String> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let is_code = |path: &&std::path::PathBuf| {
        path.extension().is_some_and(|it| it == "rs")
            && !["main.rs", "differential.rs", "damage.rs"].iter().any(|it| path.ends_with(it))
    };
    let read = |path: &std::path::PathBuf| {
        let name = path.strip_prefix(&source).unwrap().with_extension("");
        let name = name.iter().map(|part| part.to_str().unwrap().into()).filter(|part| part != "mod" && part != "lib");
        let text = std::fs::read_to_string(path).unwrap();
        let code =
            text.split("#[cfg(test)]\nmod tests").next().unwrap().lines().filter(|line| !line.trim().starts_with("//"));
        (name.collect(), code.collect::<Vec<_>>().join("\n"))
    };
    files_under(&source).iter().filter(is_code).map(read).collect()
}

/// What `module` imports or names by a path, from the crate's root.
fn paths(module: &[String], code: &str) -> Vec<ModulePath> {
    let written = Regex::new(r"(?:\buse (\w+(?:::\w+)*)|\b((?:crate|super)(?:::\w+)+))(?:::\{([^}]*)\})?").unwrap();
    let mut found = Vec::new();
    for captures in written.captures_iter(code) {
        let mut base = module.to_vec();
        for part in captures.get(1).or(captures.get(2)).unwrap().as_str().split("::") {
            match part {
                "crate" => base.clear(),
                "super" => _ = base.pop(),
                _ => base.push(part.into()),
            }
        }
        let leaves: Vec<&str> = captures.get(3).map_or(vec!["self"], |list| list.as_str().split(',').collect());
        let leaves = leaves.into_iter().filter_map(|leaf| leaf.split_whitespace().next());
        found.extend(leaves.map(|leaf| base.iter().cloned().chain((leaf != "self").then(|| leaf.into())).collect()));
    }
    found
}

/// A module and its children count as one, so the circles looked for are among the children of one module.
#[test]
fn no_import_runs_in_a_circle() {
    let modules = modules();
    let named: BTreeMap<_, _> = modules.iter().map(|(module, code)| (module.clone(), paths(module, code))).collect();
    let home = |mut path: ModulePath| {
        let mut seen = BTreeSet::new();
        loop {
            let length = (0..=path.len()).rfind(|&length| modules.contains_key(&path[..length])).unwrap();
            let mut passed_on = named[&path[..length]].iter().filter(|_| length < path.len());
            match passed_on.find(|other| other.last() == path.get(length) && **other != path[..=length]) {
                Some(other) if seen.insert(other) => path = other.clone(),
                _ => break path[..length].to_vec(),
            }
        }
    };
    let mut edges = BTreeSet::new();
    for (from, to) in named.iter().flat_map(|(from, paths)| paths.iter().map(move |path| (from, path))) {
        let to = home(to.clone());
        let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
        edges.extend(from.get(..=shared).zip(to.get(..=shared)).map(|(from, to)| (from.join("::"), to.join("::"))));
    }
    assert!(edges.contains(&("resolve".into(), "workspace".into())));
    // What is left once every dead end is gone lies on a circle, or between two.
    while let Some(end) =
        edges.iter().find(|(from, to)| edges.iter().all(|it| it.0 != *to) || edges.iter().all(|it| it.1 != *from))
    {
        edges.remove(&end.clone());
    }
    assert!(edges.is_empty(), "{edges:#?}");
}

#[test]
fn only_the_list_of_languages_names_one() {
    let language = Regex::new(
        r"\b(erlang|python|rust|solidity|typescript)::|tree_sitter_(erlang|python|rust|solidity|typescript)",
    )
    .unwrap();
    for (module, code) in modules().iter().filter(|(module, _)| *module != &["lang"]) {
        let own = module.get(1).filter(|_| module[0] == "lang");
        let foreign = language.find_iter(code).find(|found| own.is_none_or(|own| !found.as_str().contains(own)));
        assert_eq!(foreign, None, "{}", module.join("::"));
    }
}
