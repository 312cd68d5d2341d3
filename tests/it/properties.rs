//! Properties of the funnel and of freshness, on small random Erlang projects.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use xstitch::{Engine, Options, ReferenceOptions, Target};

use crate::support::{Project, certain, places};

const FILES: [&str; 6] = ["a.erl", "b.erl", "sub/c.erl", "x.hrl", "y.hrl", "sub/x.hrl"];

/// Few names, so that they collide. `$m`, `$f` and `$h` are a module, a name and a header.
const FORMS: [&str; 22] = [
    "-export([$f/0, $f/1]).",
    "-export([$f/0]).",
    "-compile(export_all).",
    "-import($m, [$f/1]).",
    "-include(\"$h.hrl\").",
    "-include(\"$h.hrl\").",
    "-record($f, {$f}).",
    "-type $f() :: $m:$f() | #$f{}.",
    "-define(M, [$f(), #$f.$f, ?N(1)]).",
    "-define(N(X), {X, $m:$f(X)}).",
    "-define(R(X), #X{}).",
    "-undef(M).",
    "-ifdef(M).",
    "-else.",
    "-endif.",
    "-spec $f() -> $f().",
    "$f() -> $f(), $m:$f(), $f(?M).",
    "$f() -> apply($m, $f, []), ?MODULE:$f(1), ?R($f).",
    "$f(X) -> fun $m:$f/1, X#$f.$f, ?N(X), fun(X) -> X end.",
    "$f(0) -> $f();\n$f(X) -> case X of Y -> Y; _ -> Y = X end, Y.",
    "% $m:$f()",
    "$f(X) -> $m:$f(X",
];

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

fn forms() -> impl Strategy<Value = String> {
    let form = (select(&FORMS[..]), any::<u64>()).prop_map(|(template, seed)| {
        let (mut random, mut text) = (fastrand::Rng::with_seed(seed), template.to_owned());
        for (hole, names) in [("$m", &["a", "b", "c"][..]), ("$f", &["f", "g"]), ("$h", &["x", "y"])] {
            while text.contains(hole) {
                text = text.replacen(hole, names[random.usize(..names.len())], 1);
            }
        }
        text + "\n"
    });
    prop::collection::vec(form, 0..10).prop_map(|forms| forms.concat())
}

fn text(file: &str, forms: &str) -> String {
    let module = file.trim_start_matches("sub/").strip_suffix(".erl").map(|name| format!("-module({name}).\n"));
    module.unwrap_or_default() + forms
}

/// The start of every word and string, whatever it is.
fn positions(files: &BTreeMap<&str, String>) -> Vec<Target> {
    let token = regex::Regex::new(r#""[^"]*"|\w+"#).unwrap();
    let lines =
        files.iter().flat_map(|(file, text)| text.lines().zip(1..).map(move |(line, number)| (file, line, number)));
    lines
        .flat_map(|(file, line, number)| {
            token.find_iter(line).map(move |found| Target::at(file, number, found.start() as u32 + 1))
        })
        .collect()
}

fn definitions(engine: &mut Engine, target: &Target) -> Vec<String> {
    engine.definitions(target).map(|answer| places(&certain(answer.items))).unwrap_or_default()
}

fn references(engine: &mut Engine, target: &Target) -> Vec<String> {
    let mut options = ReferenceOptions::new();
    (options.include_declaration, options.fuzzy) = (true, true);
    engine.references(target, &options).map(|answer| places(&answer.items)).unwrap_or_default()
}

/// Without whatever OTP is installed.
fn empty_project() -> Project {
    Project::new(&[("xstitch.toml", "[erlang]\notp_root = \".otp\"\n"), (".otp/lib/README", "")])
}

fn frozen(project: &Project) -> Engine {
    Engine::open(project.root(), Options::new().in_memory().manual_refresh()).unwrap()
}

#[derive(Clone, Debug)]
enum Edit {
    Write(&'static str, String),
    Delete(&'static str),
    /// An unsaved buffer, which is then saved and closed.
    Type(&'static str, String),
    Index,
    Restart,
}

fn edit() -> impl Strategy<Value = Edit> {
    let file = || select(&FILES[..]);
    prop_oneof![
        5 => (file(), forms()).prop_map(|(file, forms)| Edit::Write(file, text(file, &forms))),
        2 => (file(), forms()).prop_map(|(file, forms)| Edit::Type(file, text(file, &forms))),
        1 => file().prop_map(Edit::Delete),
        1 => Just(Edit::Index),
        1 => Just(Edit::Restart),
    ]
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn references_are_the_tokens_that_resolve_to_the_definition(bodies in prop::collection::vec(forms(), FILES.len())) {
        let files: BTreeMap<_, _> = FILES.into_iter().zip(&bodies).map(|(file, forms)| (file, text(file, forms))).collect();
        let project = empty_project();
        files.iter().for_each(|(file, text)| project.write(file, text));
        let (mut forward, mut uses) = (frozen(&project), BTreeMap::<String, BTreeSet<String>>::new());
        for position in positions(&files) {
            for definition in definitions(&mut forward, &position) {
                uses.entry(definition.clone()).or_insert_with(|| [definition].into()).insert(position.to_string());
            }
        }
        let mut lazy = frozen(&project);
        for (definition, expected) in uses {
            let target = definition.parse().unwrap();
            // A header that starts with a name has no position of its own, and a branch's variable lists its rivals.
            if definitions(&mut forward, &target) == [definition.clone()] && !definition.ends_with(".hrl:1:1") {
                let mut found = BTreeSet::from_iter(references(&mut lazy, &target));
                found.retain(|place| expected.contains(place) || definitions(&mut forward, &place.parse().unwrap()) != [place.clone()]);
                // An atom that only may name a function is listed, though `def` does not follow it.
                let undecided = places(&lazy.references(&target, &ReferenceOptions::new()).unwrap().undecided);
                found.retain(|place| expected.contains(place) || !undecided.contains(place));
                prop_assert_eq!(found, expected, "references of {}", definition);
            }
        }
    }
}

#[test]
fn a_long_buffer_answers_as_the_saved_file_does() {
    let (project, mut random) = (empty_project(), fastrand::Rng::with_seed(1));
    let mut forms: Vec<String> = (0..150).map(|n| format!("f{n}(0) -> f0(1);\nf{n}(X) -> f0(X).\n")).collect();
    let mut editor = frozen(&project);
    let edits = ["% f0(1)\n", "g() -> f0(2).\n", "-ifdef(A).\n", "h() -> f0(\n", "i() -> \"f0(3).\n", "-endif.\n"];
    for edit in edits {
        forms.insert(random.usize(1..forms.len()), edit.into());
        let text = text("a.erl", &forms.concat());
        editor.set_overlay("a.erl", &text).unwrap();
        project.write("a.erl", &text);
        for target in ["a:f0/1", "a:f149/1"].map(|name| name.parse().unwrap()) {
            let expected = references(&mut frozen(&project), &target);
            assert!(expected.len() >= 2);
            assert_eq!(references(&mut editor, &target), expected, "{target} after {edit}");
        }
    }
}

proptest! {
    #![proptest_config(config(16))]

    #[test]
    fn any_edits_give_the_answers_of_a_fresh_index(edits in prop::collection::vec(edit(), 8..20)) {
        let project = empty_project();
        let open = || Engine::open(project.root(), Options::new().index_file(project.outside("index.db")).manual_refresh()).unwrap();
        let (mut engine, mut files) = (open(), BTreeMap::new());
        for (step, edit) in edits.into_iter().enumerate() {
            let mut fresh = frozen(&project);
            match &edit {
                Edit::Write(file, text) => project.write(file, text),
                Edit::Delete(file) => drop(std::fs::remove_file(project.path(file))),
                Edit::Type(file, text) => [&mut engine, &mut fresh].into_iter().for_each(|engine| engine.set_overlay(file, text).unwrap()),
                Edit::Index => drop(engine.index(|_, _| ControlFlow::Continue(())).unwrap()),
                Edit::Restart => engine = open(),
            }
            match &edit {
                Edit::Write(file, text) | Edit::Type(file, text) => drop(files.insert(*file, text.clone())),
                Edit::Delete(file) => drop(files.remove(file)),
                Edit::Index | Edit::Restart => {}
            }
            match &edit {
                Edit::Write(file, _) | Edit::Delete(file) if step % 2 == 0 => engine.refresh_paths(&[project.path(file)]).unwrap(),
                _ => engine.refresh().unwrap(),
            }
            for position in positions(&files).into_iter().skip(step % 3).step_by(3) {
                prop_assert_eq!(references(&mut engine, &position), references(&mut fresh, &position), "{} after {:?}", position, edit);
            }
            if let Edit::Type(file, text) = &edit {
                project.write(file, text);
                engine.clear_overlay(file);
            }
        }
    }
}
