//! Seeded mutations of all that xstitch parses. `FUZZ_ROUNDS` makes each test run longer.

use fastrand::Rng;
use xstitch::search::{Macros, Parens, Pattern, Scope};
use xstitch::{Engine, Options, ReferenceOptions, Target};

use super::files::FILES;
use crate::fixtures;
use crate::support::Project;
use xstitch::testing::TestFile;

const PIECES: &[&str] = &[
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "<<",
    ">>",
    "<",
    ">",
    "'",
    "\"",
    "\"\"\"",
    "`",
    "\\",
    "$",
    "%",
    "#",
    "?",
    "??",
    ":",
    ".",
    ",",
    ";",
    "/",
    "*",
    "=",
    "->",
    "=>",
    "..",
    "@",
    "_",
    "~",
    "-",
    "0",
    "4294967296",
    " ",
    "\n",
    "\r",
    "\0",
    "é",
    "🌊",
    "end",
    "fun",
    "when",
    "_@",
    "_@@",
    "==>>",
    "\\x{",
    "/*",
    "//",
];

/// Runs `check` with a generator for each round, and names the round if it panics.
fn rounds(usual: u64, mut check: impl FnMut(&mut Rng)) {
    for seed in 0..std::env::var("FUZZ_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap()) {
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(&mut Rng::with_seed(seed))));
        assert!(result.is_ok(), "round {seed}");
    }
}

fn mutate(random: &mut Rng, text: &str) -> String {
    let mut text = text.to_owned();
    for _ in 0..random.usize(1..5) {
        let start = text.floor_char_boundary(random.usize(..=text.len()));
        let end = text.floor_char_boundary(start + random.usize(..8));
        match random.u8(..8) {
            0 => text.truncate(start),
            1 | 2 => text.replace_range(start..end, ""),
            3 => text.insert_str(start, &text[start..end].repeat(random.usize(1..20))),
            _ => text.insert_str(start, pick(random, PIECES).as_ref()),
        }
    }
    text
}

fn pick<'a, T>(random: &mut Rng, items: &'a [T]) -> &'a T {
    &items[random.usize(..items.len())]
}

fn frozen(project: &Project) -> Engine {
    Engine::open(project.root(), Options::new().in_memory().manual_refresh().threads(1.try_into().unwrap())).unwrap()
}

#[test]
fn targets() {
    let seeds = [
        "src/lib.erl:4:1",
        "lib:needle/0",
        "'lib':'needle'",
        "#r.f",
        "lib:?LIB/1",
        "names.hrl",
        "Vault.needle",
        "lib:t()",
    ];
    let project = Project::new(FILES);
    let mut engine = frozen(&project);
    rounds(2000, |random| {
        let seed = *pick(random, &seeds);
        let Ok(target) = mutate(random, seed).parse::<Target>() else { return };
        if matches!(target, Target::Position { .. }) {
            assert_eq!(target.to_string().parse::<Target>().ok().as_ref(), Some(&target));
        }
        assert!(
            engine.definitions(&target).is_ok_and(|answer| answer.is_complete()) || engine.explain(&target).is_err()
        );
    });
}

#[test]
fn patterns() {
    let seeds = [
        "lib:needle(_@@Args) ==>> lib:pin(_@@Args)",
        "ssr: _@M:_@F() when _@F == needle.",
        "case _@X of _@@Clauses end",
        "#{_@K => _@V} ==>> [{_@K, _@V}]",
        "LABEL:text \"é\" ==>> <<\"e\">>",
        "[_@X || _@X <- ?LIB:needle()]",
    ];
    let project = Project::new(FILES);
    let mut engine = frozen(&project);
    rounds(1000, |random| {
        let seed = *pick(random, &seeds);
        let Ok(pattern) = Pattern::new(&mutate(random, seed), Macros::Expand, Parens::Invisible) else { return };
        let patterns = [pattern];
        let found = engine.search(&patterns, &Scope::new()).unwrap().items.len();
        assert!(engine.rewrite(&patterns, &Scope::new()).map_or(true, |rewrite| rewrite.items.matches == found));
    });
}

/// No state of a config file costs an answer that does not depend on it.
#[test]
fn config_files() {
    let project = Project::new(FILES);
    let configs: Vec<_> = FILES.iter().filter(|(path, _)| !path.contains('/') && *path != "xstitch.toml").collect();
    rounds(150, |random| {
        let (path, text) = pick(random, &configs);
        project.write(path, mutate(random, text));
        let mut engine = frozen(&project);
        engine.export_scip(std::io::sink(), &Default::default()).unwrap();
        assert_eq!(engine.definitions(&"src/lib.erl:3:10".parse().unwrap()).unwrap().items.len(), 1);
        project.write(path, text);
    });
}

/// Half-typed code may resolve to anything, but every result is a place in it.
#[test]
fn source_files() {
    let paths = ["erlang", "python", "rust", "solidity", "typescript"].map(crate::fixtures::paths);
    rounds(150, |random| {
        let language = pick(random, &paths);
        let fixture = TestFile::read(pick(random, language).as_path()).unwrap();
        let (project, (path, text)) = (fixtures::project_of(&fixture), pick(random, fixture.files()));
        project.write(path, mutate(random, text));
        let Ok(mut engine) = Engine::open(project.root(), Options::new().in_memory().manual_refresh()) else { return };
        engine.export_scip(std::io::sink(), &Default::default()).unwrap();
        for target in fixture.targets().take(4) {
            let Ok(uses) = engine.references(target, &ReferenceOptions::new()) else { continue };
            assert!(uses.items.iter().all(|place| place.source_line().chars().count() >= place.col as usize));
            engine.explain(target).unwrap();
        }
    });
}
