//! Languages that are loaded from a file, by the example in `examples/recipes`.

mod loading;
mod stock;
mod tools;

use std::path::{Path, PathBuf};

use crate::support::{Project, Run};

const BASICS: (&str, &str) = ("basics.recipe", "recipe dough = flour, water\nrecipe sauce = tomato\n");
const DINNER: (&str, &str) = ("dinner.recipe", "from basics take dough as base\nrecipe pizza = base\n");

fn example(path: &str) -> PathBuf {
    std::path::absolute(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/recipes").join(path)).unwrap()
}

fn example_rules() -> String {
    std::fs::read_to_string(example("rules.tsg")).unwrap()
}

/// Installs stock `rules` for the example's grammar in the user's config folder. `more` is added to the language file.
fn install(project: &Project, rules: &str, more: &str) {
    let grammar =
        if more.contains("grammar =") { String::new() } else { format!("grammar = {:?}\n", example("grammar")) };
    let settings = "name = 'recipes'\nextensions = ['recipe']\nrules = ['rules.tsg']\ndialect = 'stack-graphs'\n";
    project.write("../config/xstitch/languages/recipes.toml", format!("{settings}{grammar}{more}"));
    project.write("../config/xstitch/languages/rules.tsg", rules);
}

/// A project with the example's rules, and `more_rules` after them.
fn kitchen(files: &[(&str, &str)], more_rules: &str) -> Project {
    let project = Project::new(files);
    install(&project, &(example_rules() + more_rules), "");
    project
}

#[track_caller]
fn says(run: &Run, status: i32, words: &[&str]) {
    let printed = format!("{}{}", run.stdout, run.stderr);
    assert!(run.status == status && words.iter().all(|word| printed.contains(word)), "{}: {printed}", run.status);
}
