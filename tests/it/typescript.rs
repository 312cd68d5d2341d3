//! TypeScript at sizes, and on disks, that fixtures cannot have.

use std::fmt::Write;

use crate::support::{Project, Run};

/// Each file re-exports the name of the one before it under a new one.
fn search_chain(links: usize) -> Run {
    let project = Project::new(&[("m0.ts", "export function n0() {}\n")]);
    for link in 1..=links {
        let before = link - 1;
        project.write(&format!("m{link}.ts"), format!("export {{ n{before} as n{link} }} from './m{before}';\n"));
    }
    project.write("use.ts", format!("import {{ n{links} }} from './m{links}';\nn{links}();\n"));
    let run = project.run(&["refs", "m0.ts:1:17", "--stats", "--format", "json"]);
    let found = run.json();
    assert_eq!(found.len(), 2 * links + 2, "{}", run.stderr);
    assert_eq!(found.last().unwrap()["via"].as_array().unwrap().len(), links);
    run
}

#[test]
fn stitching_grows_in_step_with_a_chain_of_renames() {
    let [short, long] = [100, 1000].map(search_chain);
    for counter in ["paths_stitched", "candidates"] {
        let (short, long) = (short.stat(counter), long.stat(counter));
        assert!(short > 0 && long <= 12 * short, "{counter}: {short} for 100 links, {long} for 1,000");
    }
}

fn bundle(functions: usize) -> String {
    (0..functions).fold(String::new(), |mut text, n| {
        write!(text, "function f{n}(e,t){{var r=e.next||t;if(r.k===1)return r=r.next,f{}(r,e).next}}", n / 2).unwrap();
        text
    })
}

#[test]
fn a_minified_bundle_is_not_parsed_to_look_for_a_global() {
    let project = Project::new(&[("main.ts", "export const a = f1;\n"), ("vendor.js", &bundle(500))]);
    let run = project.run(&["def", "main.ts:1:18", "--stats"]);
    assert_eq!((run.status, run.stat("files_parsed")), (1, 1));
}

#[test]
fn a_search_through_a_minified_bundle_grows_in_step_with_it() {
    let [small, large] = [400, 4000].map(|functions| {
        let source = "export class A { next = 1 }\nnew A().next;\n";
        let project = Project::new(&[("main.ts", source), ("vendor.js", &bundle(functions))]);
        let run = project.run(&["refs", "main.ts:1:18", "--stats"]);
        assert_eq!(run.places(), ["main.ts:2:9"]);
        run.stat("paths_stitched")
    });
    assert!(large <= 12 * small, "{small} paths, then {large}");
}

#[test]
fn a_broken_config_is_named_and_the_rest_resolves() {
    let project = Project::new(&[
        ("tsconfig.json", "{ \"extends\": [\"./tsconfig.json\", \"./gone\"] }"),
        ("sub/tsconfig.json", "{\n\"compilerOptions\": {"),
        ("a.ts", "export const a = 1;\n"),
        ("b.ts", "import { a } from './a';\n"),
    ]);
    let run = project.run(&["def", "b.ts:1:10"]);
    assert_eq!(run.places(), ["a.ts:1:14"]);
    assert!(run.stderr.contains("extends `./gone`, which was not found"), "{}", run.stderr);
    assert!(run.stderr.contains("sub/tsconfig.json:2") && run.stderr.contains("is not valid JSON"), "{}", run.stderr);
}

#[test]
fn editing_tsconfig_moves_an_import() {
    let project = Project::new(&[
        ("one/a.ts", "export const a = 1;\n"),
        ("other/a.ts", "export const a = 2;\n"),
        ("main.ts", "import { a } from 'a';\n"),
    ]);
    for folder in ["one", "other"] {
        project.write("tsconfig.json", format!("{{ \"compilerOptions\": {{ \"baseUrl\": \"{folder}\" }} }}"));
        assert_eq!(project.run(&["def", "main.ts:1:10"]).places(), [format!("{folder}/a.ts:1:14")]);
    }
}

#[cfg(unix)]
#[test]
fn a_linked_package_finds_its_own_dependencies() {
    let store = "node_modules/.pnpm/outer@1/node_modules";
    let project = Project::new(&[
        (&format!("{store}/outer/index.d.ts"), "export * from 'inner';\n"),
        (&format!("{store}/inner/index.d.ts"), "export const deep: 1;\n"),
        ("main.ts", "import { deep } from 'outer';\n"),
    ]);
    std::os::unix::fs::symlink(project.path(&format!("{store}/outer")), project.path("node_modules/outer")).unwrap();
    assert_eq!(project.run(&["def", "main.ts:1:10"]).places(), [format!("{store}/inner/index.d.ts:1:14")]);
}

#[test]
fn every_prefix_of_a_file_keeps_its_first_declaration() {
    let head = "export const first = 1;\n";
    let rest =
        "export class A<T> extends B {\n  m({ a, b: [c] }: T) {\n    return `${a.x(c, () => { first; })}`;\n  }\n}\n";
    let project = Project::new(&[("use.ts", "import { first } from './a';\n")]);
    for end in 0..rest.len() {
        project.write("a.ts", format!("{head}{}", &rest[..end]));
        let found = project.fresh_engine().definitions(&xstitch::Target::at("use.ts", 1, 10)).unwrap();
        assert_eq!(crate::support::places(&found.items), ["a.ts:1:14"], "{}", &rest[..end]);
    }
}
