//! `test` and `graph`.

use super::{BASICS, example, kitchen, says};
use crate::support::Project;

#[test]
fn tests_run_in_either_dialect_and_in_a_built_in_language() {
    let project = Project::new(&[("a.erl", "f() -> g().\n%      ^ defined: 3\ng() -> ok.\n"), ("b.erl.skip", "%^ x:")]);
    let test = example("test/a-parameter-hides-a-recipe.recipe");
    for language in ["language.toml", "own-dialect/language.toml"] {
        let run = project.run(&["test", "--language", example(language).to_str().unwrap(), test.to_str().unwrap()]);
        assert_eq!((run.status, &*run.stdout), (0, "2 passed, 0 failed\n"));
    }
    assert_eq!(project.run(&["test", "."]).stdout, "1 passed, 0 failed\n");
    says(&project.run(&["test", test.to_str().unwrap()]), 2, &["load one with --language"]);
    let fixtures = example("../../tests/fixtures/erlang/tests");
    says(&project.run(&["test", fixtures.to_str().unwrap()]), 0, &["passed, 0 failed"]);
}

#[test]
fn each_kind_of_failure_is_shown() {
    let project = kitchen(&[], "");
    let fails = |text: &str, words: &[&str]| {
        project.write("a.recipe", text);
        says(&project.run(&["test", "a.recipe"]), 1, &[words, &["1 failed"]].concat());
    };
    fails("recipe a = b\n#      ^ defines: c\n", &["a.recipe:1:8: expected definitions named c, found a"]);
    fails("recipe a = b\n#          ^ refers:\n", &["a.recipe:1:12: expected references named (none), found b"]);
    fails("recipe a = b\n#        ^ defined: 1\n", &["found no reference here"]);
    fails("recipe a = b\n#                ^ defined: 1\n", &["a.recipe:2: line 1 ends before"]);
    fails("recipe a = b\n#      ^ defind: 1\n", &["a.recipe:2: an assertion is"]);
    fails("recipe a = b\n#      ^ defined: 99999999999\n", &["a.recipe:2: an assertion is"]);
    fails("# --- path: b.recipe ---\n# --- path: b.recipe ---\n", &["a.recipe:2: there is a fragment b.recipe"]);
    fails("recipe a = b\n#      ^ defines: a\nrecipe (\n", &["syntax error"]);
}

#[test]
fn a_fragment_has_its_own_globals_and_stays_in_the_tests_folder() {
    let project = kitchen(&[], "");
    let escape = project.outside("escaped.recipe");
    let text = format!(
        "# --- path: ../../../../..{} ---\n# --- global: FILE_PATH=basics.recipe ---\nrecipe dough = flour\n\
         # --- path: b.recipe ---\nfrom basics take dough\n#                ^ defined: 3\n",
        escape.display()
    );
    project.write("a.recipe", text);
    says(&project.run(&["test", "a.recipe"]), 0, &["1 passed, 0 failed"]);
    assert!(!escape.exists());
}

#[test]
fn a_graph_has_every_format_and_keeps_text_as_text() {
    // Windows allows no markup in a name.
    let (name, label) =
        if cfg!(windows) { ("x.recipe", r#"label="x.recipe""#) } else { ("<b>\"x.recipe", r#"label="<b>\"x.recipe""#) };
    let project = kitchen(&[BASICS, (name, "recipe a = b # </pre><script>\n"), ("a.erl", "f() -> f().\n")], "");
    let graph = &project.run(&["graph", BASICS.0, "--format", "json"]).json()[0];
    let dough = graph["nodes"].as_array().unwrap().iter().find(|node| node["symbol"] == "dough").unwrap();
    assert_eq!((&dough["type"], &dough["is_definition"]), (&"pop_symbol".into(), &true.into()));
    assert_eq!(dough["position"], serde_json::json!([1, 8]));
    assert!(dough["rule"].as_str().unwrap().starts_with("line "));
    assert!(graph["edges"].as_array().unwrap().iter().any(|edge| edge["sink"] == dough["id"]));
    let page = project.run(&["graph", name, "--format", "html"]).stdout;
    assert!(
        page.contains("&lt;script&gt;") && page.contains("<svg") && !page.contains("<script") && !page.contains("<b>")
    );
    says(&project.run(&["graph", name, "--format", "dot"]), 0, &["digraph", label]);
    says(&project.run(&["graph", "a.erl"]), 0, &["definition", "reference"]);
}
