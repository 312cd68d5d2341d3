//! Where languages come from, and what a user is told when one cannot be loaded.

use super::{BASICS, DINNER, example, example_rules, install, kitchen, says};
use crate::support::{Project, Run, files_under};

const DEF: &[&str] = &["def", "dinner.recipe:2:16"];

#[test]
fn a_project_cannot_ask_for_a_language() {
    let settings = std::fs::read_to_string(example("language.toml")).unwrap();
    let project =
        Project::new(&[BASICS, DINNER, ("language.toml", &settings), ("xstitch/languages/a.toml", &settings)]);
    says(
        &Run::of(project.command(DEF).env("XDG_CONFIG_HOME", ".").env("HOME", project.outside("home"))),
        2,
        &["not a source file"],
    );
    says(&Run::of(project.command(DEF).env("XSTITCH_LANGUAGES", "language.toml")), 2, &["takes absolute paths"]);
    says(&Run::of(project.command(DEF).env("XSTITCH_LANGUAGES", example("language.toml"))), 0, &["basics.recipe:1:8"]);
    project.write("xstitch.toml", "languages = ['language.toml']\n");
    says(&project.run(DEF), 2, &["languages"]);
}

#[test]
fn a_loaded_language_wins_over_a_built_in_one() {
    let project = kitchen(&[("basics.erl", BASICS.1), ("dinner.erl", DINNER.1)], "");
    let settings = project.read("../config/xstitch/languages/recipes.toml").replace("['recipe']", "['erl']");
    project.write("../config/xstitch/languages/recipes.toml", settings);
    assert_eq!(project.run(&["refs", "dough"]).places(), ["dinner.erl:1:18", "dinner.erl:2:16"]);
}

#[test]
fn a_grammar_is_compiled_once_and_its_library_can_be_named() {
    let project = kitchen(&[BASICS, DINNER], "");
    let without_compiler = || Run::of(project.command(DEF).env("CC", "no-such-compiler"));
    says(&without_compiler(), 2, &["needs a C compiler", "no-such-compiler", "install one"]);
    says(&project.run(DEF), 0, &["basics.recipe:1:8"]);
    says(&without_compiler(), 0, &["basics.recipe:1:8"]);

    let compiled = files_under(&project.outside("cache/xstitch/compiled"));
    let library = compiled.iter().find(|path| path.extension().unwrap() != "rules").unwrap();
    std::fs::copy(library, project.outside("kept.so")).unwrap();
    compiled.iter().for_each(|path| std::fs::write(path, "damaged").unwrap());
    says(&project.run(DEF), 0, &["basics.recipe:1:8"]);
    project.run(&["clean", "--all"]);
    assert!(!project.outside("cache/xstitch/compiled").exists());
    install(&project, &example_rules(), &format!("grammar = {:?}", project.outside("kept.so")));
    says(&without_compiler(), 0, &["basics.recipe:1:8"]);
}

#[test]
fn a_grammar_that_cannot_be_used_gets_a_cure() {
    let project = Project::new(&[BASICS, DINNER]);
    let with = |grammar: &std::path::Path| {
        install(&project, &example_rules(), &format!("grammar = {grammar:?}"));
        project.run(DEF)
    };
    says(&with(&project.root()), 2, &["has no src/parser.c", "tree-sitter generate"]);
    says(&with(&project.path(BASICS.0)), 2, &["is not the shared library of a tree-sitter grammar"]);
    project.write("../broken.so", "tree_sitter_recipes\0");
    says(&with(&project.outside("broken.so")), 2, &["cannot be loaded", "`grammar` takes a grammar's folder"]);
    says(&with(&project.outside("nowhere")), 2, &["nowhere"]);
    let parser = std::fs::read_to_string(example("grammar/src/parser.c")).unwrap();
    project.write(
        "../newer/src/tree_sitter/parser.h",
        std::fs::read(example("grammar/src/tree_sitter/parser.h")).unwrap(),
    );
    project.write("../newer/src/parser.c", parser.replace("LANGUAGE_VERSION 14", "LANGUAGE_VERSION 15"));
    says(&with(&project.outside("newer")), 2, &["ABI version 15", "--abi 14"]);
    project.write("../newer/src/parser.c", "not C");
    says(&with(&project.outside("newer")), 2, &["failed on the grammar", "parser.c"]);
}

#[test]
fn a_mistake_in_the_rules_has_its_file_line_and_column() {
    let project = Project::new(&[BASICS, DINNER]);
    let with = |rules: &str, dialect: &str| {
        install(&project, "; the first file\n\n", "");
        let path = "../config/xstitch/languages/recipes.toml";
        project.write(
            path,
            project.read(path).replace("'rules.tsg'", "'rules.tsg', 'more.tsg'").replace("stack-graphs", dialect),
        );
        project.write("../config/xstitch/languages/more.tsg", rules);
        project.run(DEF)
    };
    for dialect in ["stack-graphs", "xstitch"] {
        says(&with("\n(book (dish) @_d) {}", dialect), 2, &["more.tsg:2:8: ", "dish"]);
        says(&with("(book) {\n  edge a -> b\n}", dialect), 2, &["more.tsg:2:8: ", "Undefined variable a"]);
        says(&with("(book) {\n  node 1\n}", dialect), 2, &["more.tsg:2:8: "]);
    }
    says(&with("(book) {\n  scan \"a\" {}\n}", "xstitch"), 2, &["more.tsg:2:3: ", "scan"]);
    says(&with("(book) {\n  let _a = (stir)\n}", "xstitch"), 2, &["more.tsg:2:12: ", "unknown function `stir`"]);
    install(&project, "", "dialects = 1");
    says(&project.run(DEF), 2, &["recipes.toml", "line 6", "dialects"]);
}
