//! Holds the answers from excerpts and from outward references equal to those from whole graphs, on the fixtures.

use std::ops::ControlFlow;
use std::path::Path;

use super::{TestFile, find};
use crate::{Engine, Options, ReferenceOptions, Target};

/// Each fixture has this many of its targets asked of an engine that has built nothing, unless it is about excerpts.
const COLD_TARGETS: usize = 2;

fn answers(engine: &mut Engine, target: &Target, lean: bool) -> String {
    let options = ReferenceOptions { include_declaration: true, lean, ..ReferenceOptions::new() };
    let answers = [engine.references(target, &options), engine.definitions(target)];
    let shown = answers.map(|answer| match answer {
        Ok(answer) => serde_json::json!([answer.is_complete(), answer.items, answer.undecided]).to_string(),
        Err(error) => error.to_string(),
    });
    let hover = engine.hover(target).ok().and_then(|answer| answer.items).into_iter().flat_map(|it| it.descriptions);
    shown.into_iter().chain(hover.flat_map(|it| [it.symbol, it.head, it.comment])).collect::<Vec<_>>().join("\n")
}

/// Returns how many excerpts were at hand, summed over the questions.
fn compare(language: &str) -> usize {
    let (folder, mut excerpts) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(language), 0);
    for path in find(folder, &Options::new()).unwrap() {
        let (fixture, scratch) = (TestFile::read(&path).unwrap(), tempfile::tempdir().unwrap());
        for (name, text) in fixture.files() {
            std::fs::create_dir_all(scratch.path().join(name).parent().unwrap()).unwrap();
            std::fs::write(scratch.path().join(name), text).unwrap();
        }
        let open = |cuts: bool| {
            let mut engine = Engine::open(scratch.path(), Options::new().in_memory().manual_refresh()).unwrap();
            engine.resolver.workspace.force_excerpts(cuts);
            engine
        };
        let (mut whole, mut used) = (open(false), open(true));
        let mut stored = (language == "erlang").then(|| open(false));
        stored.iter_mut().for_each(|engine| drop(engine.index(|_, _| ControlFlow::Continue(())).unwrap()));
        let cold = if path.iter().any(|part| part == "excerpts") { usize::MAX } else { COLD_TARGETS };
        for (nth, target) in fixture.targets().enumerate() {
            let expected = answers(&mut whole, target, false);
            for engine in [&mut used].into_iter().chain((1..=cold).contains(&nth).then(|| open(true)).as_mut()) {
                assert_eq!(answers(engine, target, nth % 2 == 1), expected, "{} at {target}", path.display());
                excerpts += engine.resolver.workspace.excerpt_count();
            }
            if let Some(engine) = &mut stored {
                let workspace = &mut engine.resolver.workspace;
                workspace.all_project_files().into_iter().for_each(|file| workspace.shelve(file));
                assert_eq!(answers(engine, target, true), expected, "{} at {target}, lean", path.display());
            }
        }
        // What takes whole graphs must not meet what was worked out from excerpts.
        let unused = |engine: &mut Engine| serde_json::json!(engine.unused(&Default::default()).unwrap().items);
        assert_eq!(unused(&mut used), unused(&mut whole), "{}", path.display());
    }
    excerpts
}

#[test]
fn erlang_excerpts() {
    assert!(compare("erlang") > 50);
}

#[test]
fn python_excerpts() {
    assert!(compare("python") > 10);
}

#[test]
fn typescript_excerpts() {
    assert!(compare("typescript") > 5);
}
