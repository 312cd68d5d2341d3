//! Rules in the stack-graphs dialect.

use super::{BASICS, DINNER, example_rules, install, kitchen, says};
use crate::lsp::client::Client;
use crate::support::Project;

const LUNCH: (&str, &str) = ("lunch.recipe", "from dinner take base as crust\nrecipe pie = crust\n");
const DRINKS: (&str, &str) = ("drinks.recipe", "recipe tea = leaves\nrecipe iced = tea\n");

#[test]
fn references_follow_a_chain_of_aliases_and_build_only_what_they_need() {
    let project = kitchen(&[BASICS, DINNER, LUNCH, DRINKS], "");
    let run = project.run(&["def", "dinner.recipe:2:16", "--stats"]);
    assert_eq!((run.places(), run.stat("files_parsed")), (vec!["basics.recipe:1:8", "dinner.recipe:1:27"], 2));
    let run = project.run(&["refs", "dough", "--stats", "--format", "json"]);
    let found: Vec<String> = run.json().iter().map(|it| format!("{} {}", it["name"], it["via"])).collect();
    assert_eq!(found, [r#""dough" []"#, r#""base" ["base"]"#, r#""base" ["base"]"#, r#""crust" ["crust","base"]"#]);
    assert_eq!(run.stat("files_parsed"), 1);
    assert_eq!(project.run(&["refs", "lunch.recipe:2:14"]).stdout, project.run(&["refs", "dough"]).stdout);
}

#[test]
fn a_global_is_found_in_a_file_that_nothing_imports() {
    let rules = r#"
        global ROOT_NODE
        (recipe name: (_) @name) {
          node it
          attr (it) type = "pop_symbol", symbol = (source-text @name), source_node = @name, is_definition
          edge ROOT_NODE -> it
        }
        (ingredient name: (_) @name) {
          node it
          attr (it) type = "push_symbol", symbol = (source-text @name), source_node = @name, is_reference
          edge it -> ROOT_NODE
        }"#;
    let project = Project::new(&[BASICS, ("a.recipe", "recipe bun = dough\n"), ("b.recipe", "recipe roll = dough\n")]);
    install(&project, rules, "");
    let run = project.run(&["def", "a.recipe:1:14", "--stats"]);
    assert_eq!((run.places(), run.stat("files_parsed")), (vec!["basics.recipe:1:8"], 2));

    // Neither symbol is in any text, so no file may be passed over.
    install(&project, &rules.replace("(source-text @name)", "(format \"the{}\" (source-text @name))"), "");
    assert_eq!(project.run(&["def", "a.recipe:1:14"]).places(), ["basics.recipe:1:8"]);
    assert_eq!(project.run(&["refs", "basics.recipe:1:8"]).places(), ["a.recipe:1:14", "b.recipe:1:15"]);
}

#[test]
fn the_whole_rule_language_and_the_globals_are_there() {
    let rules = r#"
        global SHELF
        global ROOT_PATH
        ((recipe name: (_) @name (ingredient)+ @parts) (#match? @name "^mixed_")) {
          for part in @parts {
            scan (source-text part) {
              "^([a-z]+)_" {
                node it
                attr (it) type = "push_symbol", symbol = (format "{}{}{}" ROOT_PATH SHELF $1), source_node = @name, is_reference
                edge it -> @name.scope
              }
            }
          }
        }"#;
    let project = Project::new(&[("a.recipe", "recipe sea_salt = sea\nrecipe mixed_up = salt_fine, pepper\n")]);
    install(&project, &(example_rules() + rules), "[globals]\nSHELF = 'sea_'");
    assert_eq!(project.run(&["def", "a.recipe:2:8"]).places(), ["a.recipe:1:8"]);
}

#[test]
fn builtins_have_their_own_globals_and_are_not_edited() {
    let project = Project::new(&[BASICS]);
    let rules = example_rules().replace("(path-filestem FILE_PATH)", "BOOK").replace("\"<builtins>\"", "\"pantry\"");
    install(&project, &format!("global BOOK = \"other\"\n{rules}"), "builtins = 'pantry.recipe'");
    project.write("../config/xstitch/languages/pantry.recipe", "recipe water = tap\n");
    project.write("../config/xstitch/languages/pantry.cfg", "[globals]\nBOOK=pantry\n");
    says(&project.run(&["def", "basics.recipe:1:23"]), 0, &["languages/pantry.recipe:1:8"]);
    says(&project.run(&["rename", "basics.recipe:1:23", "ice"]), 2, &["in a dependency"]);
}

#[test]
fn a_failing_rule_costs_its_file_and_is_not_tried_again() {
    let failing = "\n((ingredient name: (_) @name) (#eq? @name \"tomato\")) {\n  edge @name.nowhere -> ROOT_NODE\n}\n";
    let project = kitchen(&[BASICS, DINNER, DRINKS], failing);
    let rule = format!("rules.tsg:{}:3 failed on line 2", example_rules().lines().count() + 3);
    for built in [2, 0] {
        let run = project.run(&["def", "dinner.recipe:2:16", "--stats"]);
        says(&run, 0, &["basics.recipe: the rule at", &rule, "nowhere", "may be incomplete"]);
        assert_eq!(run.stat("files_parsed"), built);
    }
    says(&project.run(&["rename", "dinner.recipe:1:27", "crust"]), 2, &[&rule, "nothing is renamed"]);
    let run = project.run(&["refs", "tea"]);
    assert_eq!((run.places(), &*run.stderr), (vec!["drinks.recipe:2:15"], ""));
    project.write(BASICS.0, "recipe dough = flour\n");
    assert_eq!(project.run(&["def", "dinner.recipe:2:16"]).stderr, "");
}

#[test]
fn a_syntax_error_costs_the_code_around_it() {
    let project = kitchen(&[("basics.recipe", "recipe dough = flour\n((( sauce\nrecipe rest = dough\n"), DINNER], "");
    project.write("other.recipe", "from basics take sauce\nrecipe pasta = sauce\n");
    let run = project.run(&["def", "dinner.recipe:2:16"]);
    assert_eq!((run.places(), &*run.stderr), (vec!["basics.recipe:1:8", "dinner.recipe:1:27"], ""));
    says(&project.run(&["def", "other.recipe:2:16"]), 0, &["basics.recipe:2: a syntax error hides what `sauce` means"]);
}

#[test]
fn a_name_that_no_rule_reads_is_undecided() {
    let project =
        kitchen(&[BASICS, ("a.recipe", "from dough take flour\n"), ("b.recipe", "from lost take dough\n")], "");
    says(&project.run(&["refs", "basics.recipe:1:8"]), 1, &["2 more places may refer to it"]);
}

#[test]
fn runaway_rules_stop_at_the_limit() {
    let list = format!("[{}]", ["1"; 200].join(", "));
    let spin = format!(
        "(import) {{ let all = {list} for _a in all {{ for _b in all {{ for _c in all {{ for _d in all {{ scan \"x\" {{ \"x\" {{}} }} }} }} }} }} }}"
    );
    let project = kitchen(&[BASICS, DINNER], &spin);
    says(&project.run(&["refs", "dough"]), 1, &["dinner.recipe: the rules took more than the limit of", "incomplete"]);
}

#[test]
fn the_server_answers_from_a_buffer() {
    let project = kitchen(&[BASICS, DINNER], "");
    let mut client = Client::start(&project);
    assert_eq!(client.references("basics.recipe:1:8", false), ["dinner.recipe:1:18", "dinner.recipe:2:16"]);
    client.open("basics.recipe", "\nrecipe dough = flour\n");
    assert_eq!(client.definition("dinner.recipe:1:18"), ["basics.recipe:2:8"]);
    client.open("new.recipe", "from basics take dough\n");
    assert_eq!(client.references("basics.recipe:2:8", false).len(), 3);
}

/// The book's own `sauce` is reached by a shorter path too, so its precedence does not hide the builtins.
#[test]
fn paths_are_merged_before_they_shadow() {
    let shortcut = "(book (recipe (ingredient name: (_) @name))) @book {\n  node it\n  \
        attr (it) type = \"push_symbol\", symbol = (source-text @name), source_node = @name, is_reference\n  \
        edge it -> @book.names\n  edge it -> @name.scope\n}";
    let project = Project::new(&[("a.recipe", "recipe sauce = salt\nrecipe pasta = sauce\n")]);
    project.write("../config/xstitch/languages/pantry.recipe", "recipe sauce = jar\n");
    for (more, count) in [("", 1), (shortcut, 2)] {
        install(&project, &(example_rules() + more), "builtins = 'pantry.recipe'");
        assert_eq!(project.run(&["def", "a.recipe:2:16"]).places().len(), count);
    }
}

#[test]
fn runaway_stitching_stops_at_the_limit() {
    let maze = r#"
        global JUMP_TO_SCOPE_NODE
        (ingredient) @it {
          node @it.before
          node @it.after
          edge @it.after -> JUMP_TO_SCOPE_NODE
          for symbol in ["left", "right"] {
            node choice
            attr (choice) type = "push_symbol", symbol = symbol, source_node = @it, is_reference
            edge @it.before -> choice
            edge choice -> @it.after
          }
        }
        (recipe (ingredient) @first . (ingredient) @second) { edge @first.after -> @second.before }"#;
    let project = Project::new(&[("a.recipe", &format!("recipe a = {}a\n", "a, ".repeat(40)))]);
    install(&project, maze, "");
    says(&project.run(&["def", "a.recipe:1:12"]), 1, &["a.recipe:1: ", "500000 steps", "incomplete"]);
}
