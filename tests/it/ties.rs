//! Renaming a TypeScript member that only some of the code can tie to another by its shape.

use crate::support::Project;

const LAMP: &str = "export interface Lamp { glow: number }\nexport declare const lamp: Lamp;\n";

/// So many files that a rename first asks whether the name is unique.
fn add_users(project: &Project, folder: &str) {
    for nth in 0..10 {
        project.write(&format!("{folder}user{nth}.ts"), "import { lamp } from './lamp';\nlamp.glow;\n");
    }
}

#[test]
fn a_rename_finds_a_tie_that_is_made_several_files_away() {
    let project = Project::new(&[
        ("lamp.ts", LAMP),
        ("a.ts", "import { lamp } from './lamp';\nexport function a() { return [lamp]; }\n"),
        ("b.ts", "export * as inner from './a';\n"),
        ("c.ts", "import { inner } from './b';\nexport const c = { get: () => inner.a()[0] };\n"),
        (
            "d.ts",
            "import { c } from './c';\nimport { show } from 'shows';\nexport function d(): void { show(c.get()); }\n",
        ),
        (
            "node_modules/shows/index.d.ts",
            "import type { Shown } from './shown';\nexport function show(it: Shown): void;\n",
        ),
        ("node_modules/shows/shown.d.ts", "export interface Shown { glow: number }\n"),
    ]);
    add_users(&project, "");
    let run = project.run(&["rename", "Lamp.glow", "shine"]);
    assert!(run.status == 2 && run.stderr.contains("in a dependency"), "{}", run.stderr);
    project.write("node_modules/shows/shown.d.ts", "export interface Shown {\n/** Its glow. */ glow: number }\n");
    assert_eq!(project.run(&["rename", "Lamp.glow", "shine"]).status, 2);
    project.write("node_modules/shows/shown.d.ts", "/**\n * It has no glow.\n */\nexport interface Shown {}\n");
    assert_eq!(project.run(&["rename", "Lamp.glow", "shine"]).status, 0);
}

#[test]
fn a_tie_is_found_behind_a_chain_of_members() {
    let lamp = "export interface Lamp { glow: number }\n";
    let sign = "export interface Sign { glow: number }\nexport function show(_: Sign) {}\n";
    // Each declares `kit`, from which the use takes a `Lamp` in its own way.
    for (kit, taken) in [
        ("export const kit = { size: 1, inner: { lamp: {} as Lamp } };", "kit.inner.lamp"),
        ("export const kit = new (class { lamp!: Lamp; get() { return this.lamp; } })();", "kit.get()"),
        ("class Kit { lamp!: Lamp; get() { return this.lamp; } }\nexport const kit = new Kit();", "kit.get()"),
        ("class Kit { lamp!: Lamp; me(): this { return this; } }\nexport const kit = new Kit();", "kit.me().lamp"),
        ("class Box<T> { get(): T { throw 1; } }\nexport const kit = new Box<Lamp>();", "kit.get()"),
        ("export const kit = { lamp: {} as Lamp, get() { return this.lamp; } };", "kit.get()"),
        ("function make() { const l = {} as Lamp; return { get: () => l }; }\nexport const kit = make();", "kit.get()"),
        ("const a = { l: {} as Lamp };\nconst b = { get: () => a.l };\nexport const kit = { b, a };", "kit.b.get()"),
    ] {
        let project = Project::new(&[
            ("lamp.ts", lamp),
            ("sign.ts", sign),
            ("kit.ts", &format!("import {{ Lamp }} from './lamp';\n{kit}\n")),
            ("all.ts", "export * from './kit';\n"),
            ("use.ts", &format!("import {{ kit }} from './all';\nimport {{ show }} from './sign';\nshow({taken});\n")),
        ]);
        let run = project.run(&["rename", "Lamp.glow", "shine"]);
        assert!(run.stdout.contains("+export interface Sign { shine"), "{kit}\n{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn a_unique_name_is_still_held_by_a_string_or_an_untyped_pattern() {
    for (code, is_held) in [
        ("export const all = [lamp];", false),
        ("export const value = lamp['glow'];", false),
        ("const key = 'glow';\nexport const value = lamp[key];", true),
        ("function show({ glow }) {}\n[lamp].forEach(show);", true),
    ] {
        let project =
            Project::new(&[("lamp.ts", LAMP), ("a.ts", &format!("import {{ lamp }} from './lamp';\n{code}\n"))]);
        add_users(&project, "");
        let run = project.run(&["rename", "Lamp.glow", "shine"]);
        assert_eq!(run.stderr.contains("a.ts:3:") && run.status == 2, is_held, "{code}\n{}", run.stderr);
        assert_eq!(run.stdout.matches("+lamp.shine;").count(), if is_held { 0 } else { 10 }, "{code}");
    }
}

#[test]
fn a_package_above_the_root_can_hold_a_name() {
    let project = Project::new(&[
        ("src/tsconfig.json", r#"{"compilerOptions": {"paths": {"*": ["../node_modules/*"]}}}"#),
        ("src/lamp.ts", LAMP),
        ("src/a.ts", "import { lamp } from './lamp';\nimport { show } from 'shows';\nshow(lamp);\n"),
        ("node_modules/shows/index.d.ts", "export function show(it: { glow: number }): void;\n"),
    ]);
    add_users(&project, "src/");
    let run = project.run(&["rename", "src/lamp.ts:1:25", "shine"]);
    assert!(run.status == 2 && run.stderr.contains("in a dependency"), "{}", run.stderr);
}
