use super::{refuses, renames};

#[test]
fn a_rename_passes_through_imports_and_stops_at_an_alias() {
    let files = [
        ("a.ts", "export function «foo»() {}\n"),
        ("b.ts", "import { «foo» as baz } from './a';\nbaz();\n"),
        ("c.ts", "export { «foo» } from './a';\nexport { «foo» as bar } from './a';\n"),
        ("d.ts", "import { «foo», bar } from './c';\nimport * as a from './a';\n«foo»(); bar(); a.«foo»();\n"),
    ];
    renames("qux", &files);
}

#[test]
fn an_alias_changes_alone() {
    let origin = ("a.ts", "export function foo() {}\nexport default foo;\n");
    renames(
        "qux",
        &[
            origin,
            ("b.ts", "import { foo as «baz» } from './a';\n«baz»();\nexport { «baz» };\n"),
            ("c.ts", "import { «baz» } from './b';\n«baz»();\n"),
        ],
    );
    renames("qux", &[origin, ("b.ts", "import «foo» from './a';\n«foo»();\n")]);
    renames("qux", &[origin, ("b.ts", "import * as «a» from './a';\n«a».foo();\n")]);
    renames("qux", &[("b.ts", "import { foo as «baz» } from 'absent';\n«baz»();\n")]);
}

#[test]
fn a_shorthand_keeps_its_other_half() {
    let check = |text| renames("b", &[("a.ts", text)]);
    check("const «a» = 1;\nexport const o = { «a→a: b» };\no.a;\n");
    check(
        "export interface I { «a»: number }\nconst a = 1, i: I = { «a→b: a» }, j: I = { «a»: 2 };\nfunction f({ «a→b: a» = 1 }: I) { return a + i.«a»; }\n",
    );
    check("export function f({ «a→a: b» }: { a: number }) { return «a»; }\n");
    check("const «a» = 1;\nexport const o = { «b: a→b» };\n");
    check("export class C { constructor(private «a»: number) { «a»; } f() { return this.«a»; } }\n");
}

#[test]
fn commonjs_passes_the_name_on() {
    let exporter = ("a.js", "function «foo»() {}\nmodule.exports = { «foo» };\n");
    renames("bar", &[exporter, ("b.js", "const { «foo» } = require('./a');\n«foo»();\nrequire('./a').«foo»();\n")]);
}

#[test]
fn a_member_changes_with_its_family() {
    let text = "export interface I { «run»(): void }\nclass A implements I { «run»() {} }\nclass B extends A { «run»() { super.«run»(); } }\n\
        class Other { run() {} stop() {} }\nconst i: I = { «run»() {} };\ni['«run»']();\nnew Other().run();\n";
    renames("go", &[("a.ts", text)]);
    renames(
        "Z",
        &[
            ("a.ts", "export type «A» = 1;\nexport const «A» = 1;\n"),
            ("b.ts", "import { «A» } from './a';\nconst x: «A» = «A»;\n"),
        ],
    );
}

#[test]
fn a_member_of_the_same_shape_joins_the_family_only_if_it_is_passed_for_it() {
    let text = "export interface I { «go»(): void; n: 1 }\nfunction take(i: I, make?: () => I) { i.«go»(); }\n\
        class Passed { «go»() {} n = 1 }\nclass Made { «go»() {} n = 1 }\nclass Apart { go() {} n = 1 }\n\
        const literal = { «go»() {}, n: 1 }, apart = { go() {}, n: 1 };\n\
        take(new Passed(), () => new Made());\ntake(literal);\nnew Apart().go();\n";
    assert_eq!(
        renames("walk", &[("a.ts", text)]),
        [5, 6].map(|line| format!("a.ts:{line}: this `go` may stand in for it by its shape, and is not renamed"))
    );
}

#[test]
fn a_shape_can_be_spread_or_be_the_receiver() {
    renames("b", &[("a.ts", "export interface I { «a»: 1 }\nconst base = { «a»: 1 }, i: I = { ...base };")]);
    renames(
        "b",
        &[("a.ts", "export interface I { «a»: 1 }\nclass C { «a» = 1; f: (this: I) => void; g() { this.f(); } }")],
    );
}

#[test]
fn a_member_is_refused_where_the_compiler_may_know_more() {
    let check = |reason, rest| refuses("b", reason, &[("a.ts", &format!("export interface I {{ ¦spin: 1 }}\n{rest}"))]);
    check("incomplete", "function f(x: Unwrap<I>) { x.spin; }");
    check("global `Date`", "function f(i: I) { (i || Date).spin; }");
    renames("b", &[("a.ts", "export interface I { «spin»: 1 }\nfunction f(x: Element) { x.spin; new Image().spin; }")]);
}

#[test]
fn a_member_of_an_untyped_value_is_a_warning() {
    let text = "export class A { «spin»() {} }\nfunction f(x: any, y) { x.spin(); y.spin(); }\n";
    assert_eq!(renames("turn", &[("a.ts", text)]), ["a.ts:2: `spin` may mean it here, and is not renamed"]);
}

#[test]
fn collisions_captures_and_reserved_names_are_refused() {
    let check = |new, reason, text| refuses(new, reason, &[("a.ts", text)]);
    check("b", "collide", "export const ¦a = 1, b = 2;");
    check("b", "collide", "export function f(¦a: 1) { let b; }");
    check("b", "collide", "export class C { ¦a = 1; b() {} }");
    check("b", "captured", "export const ¦a = 1;\nfunction f(b: 1) { return a; }");
    check("console", "captured", "export function f(¦a: 1) { console.log(); }");
    check("b", "captured", "export class A { b() {} }\nclass B extends A { ¦a() {} }");
    check("class", "reserved", "export const ¦a = 1;");
    check("1a", "not an identifier", "export const ¦a = 1;");
    check("b", "cannot be found", "import { ¦a } from 'absent';");
    let barrel = ("index.ts", "export * from './a';\nexport * from './b';");
    refuses("b", "index.ts exports", &[("a.ts", "export const ¦a = 1;"), ("b.ts", "export const b = 1;"), barrel]);
    refuses("b", "collide", &[("a.ts", "export const ¦a = 1;"), ("b.ts", "import { a } from './a';\nconst b = 1;")]);
    refuses(
        "b",
        "dependency",
        &[("a.ts", "import { ¦a } from 'd';"), ("node_modules/d/index.d.ts", "export const a: 1;")],
    );
}

#[test]
fn a_type_argument_keeps_the_members_of_its_constraint() {
    let text = "export interface Row { «id»: number }\ndeclare function load<T extends Row>(row?: T): T;\n\
        interface Post { «id»: number }\nload<Post>();\nconst tag = { «id»: 1 };\nload(tag);\n\
        type Draft<T extends Row = { «id»: 1 }> = T;\n";
    renames("key", &[("a.ts", text)]);
}

#[test]
fn literals_that_are_read_as_one_are_renamed_as_one() {
    let text = "const rows = [{ «id»: 1 }, { «id»: 2 }];\nexport const first = rows[0].«id»;\n";
    renames("key", &[("a.ts", text)]);
}

#[test]
fn a_member_that_a_dependency_supplies_is_refused() {
    let own =
        "import { timer } from 'clock';\nexport interface Timer { ¦flush(): void }\nexport const own: Timer = timer;";
    let package = ("node_modules/clock/index.d.ts", "export declare const timer: { flush(): void };");
    refuses("drain", "in a dependency", &[("a.ts", own), package]);
}

#[test]
fn children_between_tags_keep_their_name() {
    let text = "const Card = (props: { ¦children: unknown }) => null;\nexport const card = <Card>text</Card>;";
    refuses("content", "would no longer mean", &[("a.tsx", text)]);
}

#[test]
fn a_package_that_an_install_left_out_is_a_warning() {
    let text = "import { wrap } from 'absent';\nexport class Valve { «close»() {} }\nwrap(new Valve()).close();";
    let warnings = renames("shut", &[("a.ts", text), ("node_modules/other/index.js", "")]);
    assert_eq!(warnings, ["a.ts:3: `close` may mean it here, and is not renamed"]);
}

#[test]
fn two_enums_of_one_name_keep_the_same_members() {
    let other =
        "import { Kind as Theirs } from './a';\nenum Kind { «Local» }\nexport const kind: Theirs = Kind.«Local»;";
    renames("Near", &[("a.ts", "export enum Kind { «Local» }"), ("b.ts", other)]);
}

#[test]
fn a_key_that_is_the_value_of_a_type_refuses() {
    let check = |usage: &str| {
        let keys = "export enum Mark { Bold = 'bold' }\nexport type Key = 'bold';\nexport declare const key: Key;\n";
        let user =
            format!("import {{ Mark, Key, key }} from './keys';\nimport {{ text, Text }} from './text';\n{usage}\n");
        let text = "export interface Text { ¦bold?: true }\nexport declare const text: Text;\n";
        refuses("heavy", "user.ts:3:", &[("keys.ts", keys), ("text.ts", text), ("user.ts", &user)]);
    };
    check("const read = (mark: Mark) => text[mark];");
    check("const made: Text = { [Mark.Bold]: true };");
    check("const { [key]: value } = text;");
    check("const own: keyof Text = key;");
    check("type Value = Text[Key];");
    check("const all: Partial<Record<Key, true>> = text;");
    refuses("b", "value of a string type", &[("a.ts", "const all = { ¦a: 1 };\nconst copy: Record<'a', 1> = all;\n")]);
    refuses(
        "b",
        "value of a string type",
        &[("a.ts", "type T = { ¦a: 1 };\nconst f = (o: object) => 'a' in o && (o as T);\n")],
    );
    let own =
        "interface T { «a»: 1 }\nconst read = (t: T, key: keyof T, all: Record<string, 1>) => t[key] + all['a'];\n";
    renames("b", &[("a.ts", own)]);
}

#[test]
fn an_untyped_pattern_that_is_given_the_member_refuses() {
    let text =
        "const show = ({ size }) => size;\ndeclare function draw(f: (it: { ¦size: 1 }) => 1): void;\ndraw(show);\n";
    refuses("b", "key of an untyped parameter", &[("a.ts", text)]);
}

#[test]
fn a_value_whose_tag_is_a_union_meets_each_member_that_takes_one() {
    let text = "type A = { kind: 'a'; «size»: 1 };\ntype B = { kind: 'b'; «size»: 1 };\ndeclare const kind: 'a' | 'b';\n\
                const made = { kind, «size»: 1 as const };\nexport const either: A | B = made;\n";
    renames("width", &[("a.ts", text)]);
}

#[test]
fn a_dependencys_member_is_met_in_a_file_that_names_neither_owner() {
    let files = [
        ("node_modules/ui/index.d.ts", "export interface Press { stop(): void }\nexport declare const press: Press;\n"),
        ("keys.ts", "export interface Like { ¦stop(): void }\nexport const handle = (it: Like) => it.stop();\n"),
        ("use.ts", "import { press } from 'ui';\nimport { handle } from './keys';\nhandle(press);\n"),
    ];
    refuses("halt", "in a dependency", &files);
}
