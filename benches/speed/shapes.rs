//! Generated projects, each of a shape that a resolver could take quadratic time over.

pub type Files = Vec<(String, String)>;

/// What grows, its size in the large project, the command, and the project of a given size.
pub type Shape = (&'static str, usize, &'static [&'static str], fn(usize) -> Files);

pub const ALL: &[Shape] = &[
    ("lines in one module", 200_000, &["refs", "big:f0/1"], |size| {
        one("big.erl", "-module(big).\nf0(X) -> X.\n", size / 2, |n| format!("f{}(X) ->\n    f0(f{n}(X)).", n + 1), "")
    }),
    ("clauses in one function", 50_000, &["refs", "big:f/1"], |size| {
        one("big.erl", "-module(big).\n-export([f/1]).\n", size, |n| format!("f({{{n}, X}}) -> f(X);"), "f(X) -> X.")
    }),
    ("functions that call one", 20_000, &["callers", "big:f/0"], |size| {
        one("big.erl", "-module(big).\nf() -> ok.\n", size, |n| format!("g{n}() -> f()."), "")
    }),
    ("includers of one header", 10_000, &["refs", "?M"], |size| {
        let module = |n| (format!("m{n}.erl"), format!("-module(m{n}).\n-include(\"shared.hrl\").\nown() -> ?M.\n"));
        many(("shared.hrl", "-define(M, own()).\n".into()), size, module)
    }),
    ("files that import one function", 50_000, &["unused"], |size| {
        let text = |n| format!("import {{ shared }} from '../lib';\nexport function f{n}() {{ shared(); }}\n");
        many(("lib.ts", "export function shared() {}\n".into()), size, |n| (format!("d{}/m{n}.ts", n % 100), text(n)))
    }),
    ("Solidity files that import one function", 20_000, &["rename", "shared", "other"], |size| {
        let text = |n| {
            format!("import {{shared}} from './Lib.sol';\ncontract M{n} {{ function f() internal {{ shared(); }} }}\n")
        };
        many(("Lib.sol", "function shared() {}\n".into()), size, |n| (format!("M{n}.sol"), text(n)))
    }),
    ("`export *` in one barrel", 3000, &["unused"], |size| {
        let uses = lines(size, |n| format!("import {{ f{n} }} from './index'; f{n}();"));
        let barrel = ("index.ts", lines(size, |n| format!("export * from './m{n}';")));
        let module = |n| (format!("m{n}.ts"), format!("export function f{n}() {{}}\n"));
        [many(barrel, size, module), vec![("use.ts".into(), uses)]].concat()
    }),
    ("Rust modules with a glob import each", 2000, &["unused"], |size| {
        let (modules, calls) =
            (lines(size, |n| format!("mod m{n}; use m{n}::*;")), lines(size, |n| format!("f{n}();")));
        let module = |n| (format!("src/m{n}.rs"), format!("pub fn f{n}() {{}}\n"));
        let manifest = ("Cargo.toml".into(), "[package]\nname = \"a\"\nedition = \"2021\"\n".into());
        [many(("src/main.rs", format!("{modules}fn main() {{\n{calls}}}\n")), size, module), vec![manifest]].concat()
    }),
    ("links in a call chain", 1900, &["refs", "B.next"], |size| {
        one("a.ts", "class B { next(): B { return this; } }\nnew B()\n", size, |_| ".next()".into(), ";")
    }),
    ("links in a dotted chain", 1900, &["refs", "B.next"], |size| {
        one("a.ts", "interface B { next: B }\ndeclare const b: B;\nb\n", size, |_| ".next".into(), ";")
    }),
    ("links in a Solidity call chain", 900, &["refs", "B.next"], |size| {
        let head = "contract B { function next() public returns (B) {}\nfunction g(B b) public { b\n";
        one("a.sol", head, size, |_| ".next()".into(), "; } }")
    }),
    ("cases over one union", 2000, &["refs", "a.ts:1:10"], |size| {
        let union = lines(size, |n| format!("| {{ k: 'k{n}'; v: number }}"));
        let head = format!("type U={{ v: 0; k: 'k' }}\n{union}function f(u: U) {{ switch (u.k) {{\n");
        one("a.ts", &head, size, |n| format!("case 'k{n}': return u.v;"), "} }")
    }),
    ("literals that go to one union", 2000, &["rename", "a.ts:1:10", "w"], |size| {
        let union = lines(size, |n| format!("| {{ k: 'k{n}'; v: number }}"));
        let head = format!("type U={{ v: 0; k: 'k' }}\n{union}function f(u: U) {{}}\n");
        one("a.ts", &head, size, |n| format!("f({{ k: 'k{n}', v: 1 }});"), "")
    }),
    ("TypeScript statements in one block", 20_000, &["refs", "B.m"], |size| {
        one("a.ts", "export class B { m() {} }\nconst b = new B();\n", size, |n| format!("const v{n} = b.m();"), "")
    }),
    ("Python statements in one block", 20_000, &["refs", "B.m"], |size| {
        one("a.py", "class B:\n  def m(self): pass\nb = B()\n", size, |n| format!("v{n} = b.m()"), "")
    }),
    ("classes that extend each other", 2000, &["refs", "C0.m"], |size| {
        let class = |n| format!("class C{} extends C{n} {{ g() {{ this.m(); }} }}", n + 1);
        one("a.ts", "class C0 { m() {} }\n", size, class, "")
    }),
    ("classes that override one method in a line", 1000, &["rename", "C0.m", "k"], |size| {
        let class = |n| format!("class C{} extends C{n} {{ m() {{ super.m(); }} }}", n + 1);
        one("a.ts", "class C0 { m() {} }\n", size, class, "")
    }),
    ("files that implement one interface", 4000, &["rename", "I.m", "k"], |size| {
        let text = |n| format!("import {{ I }} from './i';\nexport class C{n} implements I {{ m() {{}} }}\n");
        many(("i.ts", "export interface I { m(): void }\n".into()), size, |n| (format!("c{n}.ts"), text(n)))
    }),
    ("files that pass one name on", 4000, &["rename", "m0.ts:1:17", "g"], |size| {
        let link = |n| (format!("m{}.ts", n + 1), format!("export {{ f }} from './m{n}';\n"));
        many(("m0.ts", "export function f() {}\n".into()), size, link)
    }),
    ("files that each give it a new name", 4000, &["rename", "m0.ts:1:17", "g"], |size| {
        let link = |n| (format!("m{}.ts", n + 1), format!("export {{ f{n} as f{} }} from './m{n}';\n", n + 1));
        many(("m0.ts", "export function f0() {}\n".into()), size, link)
    }),
    ("variables in one Erlang clause", 4000, &["export", "-o", "-"], |size| {
        one("a.erl", "-module(a).\nf(V0) ->\n", size, |n| format!("V{} = g(V{n}),", n + 1), "ok.")
    }),
];

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|nth| line(nth) + "\n").collect()
}

fn one(path: &str, head: &str, count: usize, line: impl Fn(usize) -> String, tail: &str) -> Files {
    vec![(path.into(), format!("{head}{}{tail}\n", lines(count, line)))]
}

fn many((path, text): (&str, String), count: usize, file: impl Fn(usize) -> (String, String)) -> Files {
    (0..count).map(file).chain([(path.into(), text)]).collect()
}
