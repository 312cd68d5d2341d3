//! The SCIP export, read back.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use protobuf::Message;
use scip::types::{Index, Occurrence, PositionEncoding, SymbolRole};
use xstitch::{Engine, Options, Target};

use crate::fixtures;
use crate::support::{Project, places};
use xstitch::testing::TestFile;

const FILES: &[(&str, &str)] = &[
    ("sea.hrl", "-define(SEA, tide).\n-define(UNUSED, tide).\n-record(ship, {name}).\n"),
    ("gauge.erl", "-module(gauge).\n-callback ebb(term()) -> term().\n"),
    ("tide.erl", "-module(tide).\n-behaviour(gauge).\n-export([ebb/1]).\nebb(0) -> 0;\nebb(Hours) -> Hours.\n"),
    (
        "test/pilot.erl",
        "-module(pilot).\n-include(\"../sea.hrl\").\n-import(tide, [ebb/1]).\n\
         a(#ship{name = N}) -> \"é🌊\", ?SEA:ebb(N), ebb(N), dep:'odd `one'(), gone:f().\n\
         b(X) -> case X of 1 -> Y = 1; _ -> Y = 2 end, Y.\n\
         -ifdef(D).\nc() -> 1.\n-else.\nc() -> 2.\n-endif.\nd() -> c().\n",
    ),
    ("rebar.config", ""),
    ("deps/dep/src/dep.erl", "-module(dep).\n-export(['odd `one'/0]).\n'odd `one'() -> ok.\n"),
];

fn export(engine: &mut Engine) -> Index {
    let mut bytes = Vec::new();
    engine.export_scip(&mut bytes, &Default::default()).unwrap();
    Index::parse_from_bytes(&bytes).unwrap()
}

fn has(occurrence: &Occurrence, role: SymbolRole) -> bool {
    occurrence.symbol_roles & role as i32 != 0
}

/// Each occurrence with its position as a target, and its symbol made unique across documents.
fn occurrences<'a>(root: &Path, index: &'a Index) -> Vec<(String, String, &'a Occurrence)> {
    let mut all = Vec::new();
    for document in &index.documents {
        assert_eq!(document.position_encoding, PositionEncoding::UTF16CodeUnitOffsetFromLineStart.into());
        let file = &document.relative_path;
        let on_disk = || std::fs::read_to_string(root.join(file)).unwrap();
        let text = if document.text.is_empty() { on_disk() } else { document.text.clone() };
        let lines: Vec<&str> = text.split('\n').collect();
        for occurrence in &document.occurrences {
            let (line, units) = (occurrence.range[0] as usize, occurrence.range[1] as usize);
            let col = char::decode_utf16(lines[line].encode_utf16().take(units)).count();
            let scope = if scip::symbol::is_local_symbol(&occurrence.symbol) { file.as_str() } else { "" };
            all.push((format!("{file}:{}:{}", line + 1, col + 1), format!("{scope}{}", occurrence.symbol), occurrence));
        }
    }
    all
}

/// Every symbol is well formed, described, and defined once, and every occurrence leads where `def` does.
fn check_against_def(engine: &mut Engine) -> usize {
    let index = export(engine);
    let all = occurrences(engine.root(), &index);
    let external: BTreeSet<_> = index.external_symbols.iter().map(|information| &information.symbol).collect();
    let described: BTreeSet<_> = index.documents.iter().flat_map(|file| &file.symbols).map(|own| &own.symbol).collect();
    let (mut defined, mut by_place) = (BTreeMap::new(), BTreeMap::<_, Vec<_>>::new());
    for (place, symbol, occurrence) in &all {
        let parsed = scip::symbol::parse_symbol(&occurrence.symbol).unwrap_or_else(|_| panic!("{symbol}"));
        assert_eq!(scip::symbol::format_symbol(parsed), occurrence.symbol);
        assert!(described.contains(&occurrence.symbol) || external.contains(symbol), "{symbol}");
        if has(occurrence, SymbolRole::Definition) {
            assert_eq!(defined.insert(symbol, place), None, "{symbol}");
        }
        // A file is an empty range at its start, where `def` may find a name.
        if occurrence.range != [0, 0, 0] {
            by_place.entry(place).or_default().push(symbol);
        }
    }
    let documents: BTreeSet<_> = index.documents.iter().map(|document| &document.relative_path).collect();
    let mut uses = BTreeMap::new();
    for (place, symbols) in &by_place {
        let meant = engine.definitions(&place.parse().unwrap()).unwrap().items;
        let is_macro = meant.iter().any(|found| found.kind == "macro");
        let (inside, outside): (Vec<_>, Vec<_>) = meant.into_iter().partition(|found| documents.contains(&found.file));
        let (inside, found) = (places(&inside), symbols.iter().filter_map(|symbol| defined.get(symbol).copied()));
        let found: BTreeSet<_> = found.collect();
        assert!(inside.iter().all(|expected| found.contains(expected)), "{place}: {found:?} lacks {inside:?}");
        assert!(symbols.iter().filter(|symbol| external.contains(**symbol)).count() >= outside.len(), "{place}");
        // A token can mean more than `def` says: what it also defines, stands for as a macro, or is listed for.
        for other in found.into_iter().filter(|found| !is_macro && found != place && !inside.contains(found)) {
            let uses = uses.entry(other).or_insert_with(|| {
                places(&engine.references(&other.parse().unwrap(), &Default::default()).unwrap().items)
            });
            assert!(uses.contains(place), "{place} is no use of {other}");
        }
    }
    by_place.len()
}

/// `CORPUS=dir` checks a real project instead.
#[test]
fn every_occurrence_agrees_with_def() {
    let project = Project::new(FILES);
    let root = std::env::var_os("CORPUS").map_or(project.root(), Into::into);
    let checked = check_against_def(&mut Engine::open(root, Options::new().in_memory().manual_refresh()).unwrap());
    println!("{checked} places");
    assert!(checked >= 39);
}

#[test]
fn every_occurrence_of_every_fixture_agrees_with_def() {
    for path in ["erlang", "python", "rust", "solidity", "typescript"].map(fixtures::paths).concat() {
        println!("{}", path.display());
        let project = fixtures::project_of(&TestFile::read(&path).unwrap());
        check_against_def(&mut Engine::open(project.root(), Options::new().in_memory().manual_refresh()).unwrap());
    }
}

#[test]
fn every_use_that_refs_lists_is_there() {
    let project = Project::new(FILES);
    let mut engine = project.fresh_engine();
    let index = export(&mut engine);
    let all = occurrences(engine.root(), &index);
    let exported: BTreeSet<_> = all.iter().map(|(place, ..)| place).collect();
    for (place, ..) in all.iter().filter(|(.., occurrence)| has(occurrence, SymbolRole::Definition)) {
        let target: Target = place.parse().unwrap();
        let uses = engine.references(&target, &Default::default()).map(|answer| places(&answer.items));
        assert_eq!(uses.iter().flatten().find(|place| !exported.contains(place)), None, "{place}");
    }
    assert!(exported.contains(&"sea.hrl:1:14".to_owned()) && !exported.contains(&"sea.hrl:2:17".to_owned()));
}

#[test]
fn has_roles_relationships_and_stable_symbols() {
    let project = Project::new(FILES);
    let index = export(&mut project.fresh_engine());
    let all = occurrences(&project.root(), &index);
    let at = |place: &str| all.iter().find(|(found, ..)| found == place).unwrap().2;
    let ebb = "xstitch . project . `tide.erl`/`tide:ebb/1`().";
    assert_eq!((&*at("tide.erl:4:1").symbol, at("tide.erl:4:1").symbol_roles), (ebb, SymbolRole::Definition as i32));
    assert_eq!(at("tide.erl:4:1").enclosing_range[..3], [3, 0, 4]);
    assert_eq!((&*at("test/pilot.erl:4:34").symbol, &*at("test/pilot.erl:4:34").range), (ebb, &[3, 34, 37][..]));
    assert_eq!(at("test/pilot.erl:3:16").symbol_roles, SymbolRole::Import as i32 | SymbolRole::Test as i32);
    assert!(at("tide.erl:5:5").symbol.starts_with("local "));
    let information = index.documents.iter().flat_map(|file| &file.symbols).find(|own| own.symbol == ebb).unwrap();
    let [callback] = &information.relationships[..] else { panic!("{information:?}") };
    assert!(callback.is_implementation && callback.is_reference && callback.symbol == at("gauge.erl:2:11").symbol);

    let global = |index: &Index| -> BTreeSet<String> {
        let all = index.documents.iter().flat_map(|file| &file.symbols).chain(&index.external_symbols);
        all.map(|information| information.symbol.clone()).filter(|symbol| !symbol.starts_with("local ")).collect()
    };
    let moved = Project::new(&[]);
    FILES.iter().for_each(|(path, text)| moved.write(path, format!("\n\n{text}")));
    assert_eq!(global(&export(&mut moved.fresh_engine())), global(&index));
}

#[test]
fn a_file_that_is_not_plain_utf8_carries_its_text() {
    let project = Project::new(&[]);
    project.write("a.erl", b"f() -> \"\xE9\", f().\n");
    assert_eq!(export(&mut project.fresh_engine()).documents[0].text, "f() -> \"é\", f().\n");
    assert_eq!(check_against_def(&mut project.fresh_engine()), 2);
}

#[test]
fn the_command_writes_the_same_bytes_cold_and_warm() {
    let project = Project::new(FILES);
    assert_eq!(project.run(&["export", "--format", "scip", "-o", "cold.scip"]).status, 0);
    assert_eq!(
        project.command(&["export", "-o", "-"]).output().unwrap().stdout,
        std::fs::read(project.path("cold.scip")).unwrap()
    );
    let named = project.command(&["export", "-o", "-", "--package", "my fleet"]).output().unwrap().stdout;
    let symbol = &Index::parse_from_bytes(&named).unwrap().documents[0].symbols[0].symbol;
    assert_eq!(scip::symbol::parse_symbol(symbol).unwrap().package.name, "my fleet");
    for arguments in [["export", "-o", "no/such/folder"], ["export", "--format", "dot"]] {
        assert_eq!(project.run(&arguments).status, 2);
    }
}

#[test]
fn documents_follow_the_schema() {
    let script = "/** Adds. */\nexport function add(a: number) {\n  return tools.add(a);\n}\nconst tools = { add };\n";
    let module = "-module(m).\n\n%% @doc Halves.\n-spec f(_) -> _.\nf(X) -> X / 2.\n";
    let project = Project::new(&[
        ("a.ts", script),
        ("b.tsx", ""),
        ("c.js", ""),
        ("d.sol", ""),
        ("m.erl", module),
        ("../far.ts", ""),
    ]);
    #[cfg(unix)]
    std::os::unix::fs::symlink("../far.ts", project.path("linked.ts")).unwrap();
    let index = export(&mut project.engine());
    let languages: Vec<&str> = index.documents.iter().map(|document| &*document.language).collect();
    assert_eq!(languages, ["TypeScript", "TypeScriptReact", "JavaScript", "Solidity", "Erlang"]);
    let enclosing = |document: usize, at: [i32; 2]| {
        index.documents[document].occurrences.iter().find(|it| it.range[..2] == at).unwrap().enclosing_range.clone()
    };
    assert_eq!(
        [enclosing(0, [1, 16]), enclosing(0, [2, 15]), enclosing(4, [4, 0])],
        [vec![0, 0, 3, 1], vec![2, 9, 21], vec![2, 0, 4, 14]]
    );
    let about = |document: usize, name: &str| {
        index.documents[document].symbols.iter().find(|it| it.display_name == name).unwrap()
    };
    assert_eq!([&about(0, "add").documentation, &about(4, "f").documentation], [&["Adds."], &["Halves."]]);
    assert_eq!(about(0, "add").signature_documentation.text, "export function add(a: number)");
}
