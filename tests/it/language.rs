//! A language registered from outside the crate: wiring diagrams, written as Erlang terms.

use xstitch::language::Language;
use xstitch::{Engine, Options, ReferenceOptions};

use crate::support::{Project, places};

/// `{part, P}` defines, `{shared, P}` defines for every file, `{wire, P}` uses, and `{use, file}` imports.
const RULES: &str = r#"
inherit .scope

(source_file) @file {
  node @file.scope
  node entry
  attr (entry) pop = "<file>"
  edge ROOT_NODE -> entry
  edge entry -> @file.scope
}

(tuple . (atom) @key . (atom) @name) {
  let word = (source-text @key)
  node name
  if (eq word "part") {
    attr (name) pop = (source-text @name), definition = @name, syntax_type = "part", reach = "project"
    edge @name.scope -> name
    attr (@name.scope -> name) precedence = 1
  } elif (eq word "shared") {
    attr (name) pop = (source-text @name), definition = @name, syntax_type = "part", reach = "project"
    edge ROOT_NODE -> name
  } elif (eq word "wire") {
    attr (name) push = (source-text @name), reference = @name
    edge name -> @name.scope
    attr (name -> @name.scope) precedence = 1
    edge name -> ROOT_NODE
  } elif (eq word "use") {
    attr (name) push = (format "use:{}" (source-text @name))
    edge @name.scope -> name
    edge name -> ROOT_NODE
  }
}
"#;

fn wiring(rules: &str) -> Language {
    Language::new("wiring", tree_sitter_erlang::LANGUAGE)
        .extension("wiring")
        .rules("wiring.tsg", rules)
        .imports(|from, symbol| Some(vec![format!("{from}/../{}.wiring", symbol.strip_prefix("use:")?)]))
}

fn open(project: &Project, rules: &str) -> Engine {
    let options = Options::new().index_file(project.outside("index.db")).language(wiring(rules)).unwrap();
    Engine::open(project.root(), options).unwrap()
}

fn project() -> Project {
    Project::new(&[
        ("deck/pumps.wiring", "{part, pump}.\n{wire, pump}.\n"),
        ("deck/main.wiring", "{use, pumps}.\n{wire, pump}.\n{wire, earth}.\n"),
        ("deck/spare.wiring", "{use, pumps}.\n{part, pump}.\n{wire, pump}.\n"),
        ("alone.wiring", "{wire, pump}.\n{shared, earth}.\n"),
        ("a.erl", "-module(a).\nf() -> f().\n"),
    ])
}

fn definitions(engine: &mut Engine, target: &str) -> Vec<String> {
    places(&engine.definitions(&target.parse().unwrap()).unwrap().items)
}

#[test]
fn resolves_imports_shadowing_and_globals_cold_and_warm() {
    let project = project();
    for is_warm in [false, true] {
        let mut engine = open(&project, RULES);
        let answer = engine.references(&"deck/pumps.wiring:1:8".parse().unwrap(), &ReferenceOptions::new()).unwrap();
        assert_eq!(places(&answer.items), ["deck/main.wiring:2:8", "deck/pumps.wiring:2:8"]);
        assert_eq!((answer.is_complete(), answer.stats.files_parsed == 0), (true, is_warm));
        assert_eq!(definitions(&mut engine, "deck/spare.wiring:3:8"), ["deck/spare.wiring:2:8"]);
        assert_eq!(definitions(&mut engine, "deck/main.wiring:3:8"), ["alone.wiring:2:10"]);
        assert_eq!(definitions(&mut engine, "earth"), ["alone.wiring:2:10"]);
        assert_eq!(definitions(&mut engine, "alone.wiring:1:8"), [""; 0]);
        assert_eq!(definitions(&mut engine, "a.erl:2:8"), ["a.erl:2:1"]);
    }
}

#[test]
fn an_index_from_other_rules_is_not_used() {
    let project = project();
    assert_eq!(definitions(&mut open(&project, RULES), "deck/main.wiring:2:8"), ["deck/pumps.wiring:1:8"]);
    let without_imports = RULES.replace("\"use\"", "\"import\"");
    assert_eq!(definitions(&mut open(&project, &without_imports), "deck/main.wiring:2:8"), [""; 0]);
}

#[test]
fn faulty_rules_are_refused_with_their_line() {
    let error = |language| Options::new().language(language).err().unwrap().to_string();
    assert!(error(wiring("\n\n(no_such_node) @x { node @x.n }")).contains("`wiring`: wiring.tsg:3"));
    assert!(error(wiring("(atom) @x { let _y = (nonesuch @x) }")).contains("unknown function `nonesuch`"));
    assert!(error(Language::new("bare", tree_sitter_erlang::LANGUAGE)).contains("no extension"));
}
