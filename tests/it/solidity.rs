//! Solidity through the language server, and what fixtures cannot show.

use xstitch::{ReferenceOptions, Target};

use crate::fixtures;
use crate::lsp::client::Client;
use crate::support::{Project, places};
use xstitch::testing::TestFile;

const BASE: &str = "\
contract Base {
    uint256 total;
    function add() internal { total += 1; }
}
";

const LEFT: &str = "\
import './Base.sol';
contract Left is Base { function left() public { total = 2; } }
";

const BOTH: &str = "\
import './Base.sol';
import './Left.sol';
contract Both is Base, Left { function both() public { total = total + 3; } }
";

const STRANGER: &str = "contract Base { uint256 total; function f() public { total = 4; } }\n";

const USES: [&str; 4] = ["Base.sol:3:31", "Both.sol:3:56", "Both.sol:3:64", "Left.sol:2:50"];

fn diamond() -> Project {
    Project::new(&[("Base.sol", BASE), ("Left.sol", LEFT), ("Both.sol", BOTH), ("Stranger.sol", STRANGER)])
}

#[test]
fn references_merge_across_files_without_duplicates_whichever_are_open() {
    let project = diamond();
    let mut client = Client::start(&project);
    let all = [&["Base.sol:2:13"], &USES[..]].concat();
    assert_eq!(client.references("Left.sol:2:50", true), all);
    for (file, text) in [("Both.sol", BOTH), ("Stranger.sol", STRANGER), ("Base.sol", BASE), ("Left.sol", LEFT)] {
        client.open(file, text);
        for cursor in &all {
            assert_eq!(client.references(cursor, true), all, "from {cursor}, after opening {file}");
        }
    }
}

#[test]
fn the_declaration_is_left_out_on_request() {
    let project = diamond();
    let mut client = Client::start(&project);
    for cursor in ["Base.sol:2:13", "Base.sol:3:31", "Both.sol:3:64"] {
        assert_eq!(client.references(cursor, false), USES);
    }
}

#[test]
fn references_mix_solidity_and_yul() {
    let vault = "\
import {LIMIT as CAP} from './Limits.sol';
contract Vault {
    uint256 stored;
    function f() public {
        stored = CAP;
        assembly { sstore(stored.slot, add(CAP, stored.offset)) }
    }
}
";
    let project = Project::new(&[("Limits.sol", "uint256 constant LIMIT = 1;\n"), ("Vault.sol", vault)]);
    let mut client = Client::start(&project);
    client.open("Vault.sol", vault);
    let stored = ["Vault.sol:3:13", "Vault.sol:5:9", "Vault.sol:6:27", "Vault.sol:6:49"];
    for cursor in stored {
        assert_eq!(client.references(cursor, true), stored);
    }
    assert_eq!(client.definition("Vault.sol:6:27"), ["Vault.sol:3:13"]);
    assert_eq!(client.definition("Vault.sol:6:44"), ["Limits.sol:1:18"]);
    let limit = ["Vault.sol:1:9", "Vault.sol:1:18", "Vault.sol:5:18", "Vault.sol:6:44"];
    assert_eq!(client.references("Limits.sol:1:18", false), limit);
}

#[test]
fn a_changed_remapping_takes_effect_and_rebuilds_nothing() {
    let project = Project::new(&[
        ("remappings.txt", "token/=one/\n"),
        ("one/T.sol", "contract T {}\n"),
        ("two/T.sol", "contract T {}\n"),
        ("A.sol", "import 'token/T.sol';\ncontract A is T {}\n"),
    ]);
    project.run(&["index"]);
    assert_eq!(project.run(&["def", "A.sol:2:15"]).places(), ["one/T.sol:1:10"]);
    project.write("remappings.txt", "token/=two/\n");
    let run = project.run(&["def", "A.sol:2:15", "--stats"]);
    assert_eq!((run.places(), run.stat("files_parsed")), (vec!["two/T.sol:1:10"], 0));
}

#[test]
fn a_bad_config_is_reported_with_its_line_and_the_rest_still_works() {
    let project = Project::new(&[
        ("foundry.toml", "[profile.default]\nremappings = 3\n"),
        ("remappings.txt", "token/=one/\nnonsense\n"),
        ("one/T.sol", "contract T {}\n"),
        ("A.sol", "import 'token/T.sol';\ncontract A is T {}\n"),
    ]);
    let run = project.run(&["def", "A.sol:2:15"]);
    assert_eq!(run.places(), ["one/T.sol:1:10"]);
    assert!(run.stderr.contains("foundry.toml:2") && run.stderr.contains("remappings.txt:2"), "{}", run.stderr);
}

/// Every prefix of a line is what an editor sends while that line is typed.
#[test]
fn typing_a_line_never_costs_the_code_around_it() {
    let statements = [
        "uint256[] memory list = new uint256[](count + 1);",
        "if (count > 1 && !flags[msg.sender]) { emit Done({at: count}); } else { revert Bad(\"no\"); }",
        "for (uint256 i = 0; i < count; i++) { token.send{value: 1}(i); }",
        "try token.get() returns (uint256 got) { count = got; } catch Error(string memory why) { }",
        "assembly { let a, b := f(count.slot) switch a case 0 { sstore(a, b) } default { } }",
    ];
    let members = [
        "function other(uint256 a, bytes memory b) public view returns (bool ok) { return a > 1; }",
        "mapping(address => uint256) public balances;",
        "struct Pair { uint256 a; } enum Side { Left, Right } using {f} for Pair;",
    ];
    let lines = statements.map(|line| (line, true)).into_iter().chain(members.map(|line| (line, false)));
    let typed = lines.flat_map(|(line, is_statement)| (1..=line.len()).map(move |end| (&line[..end], is_statement)));
    let file = |(line, is_statement): (&str, bool)| {
        let (statement, member) = if is_statement { (line, "") } else { ("", line) };
        format!(
            "contract C {{\n    uint256 kept;\n    function f() public {{\n        kept = 1;\n        {statement}\n        \
             require(kept > 2);\n    }}\n    {member}\n    function g() public {{ kept = 3; }}\n}}\n"
        )
    };
    let project = Project::new(&[]);
    let fails = |&typed: &(&str, bool)| {
        project.write("a.sol", file(typed));
        let uses = project.fresh_engine().references(&Target::at("a.sol", 2, 13), &ReferenceOptions::new());
        !uses.is_ok_and(|uses| places(&uses.items) == ["a.sol:4:9", "a.sol:6:17", "a.sol:9:27"])
    };
    let failures: Vec<_> = typed.filter(fails).collect();
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn damaged_sources_are_indexed_without_a_panic() {
    let sources: Vec<String> = (fixtures::paths("solidity").iter())
        .flat_map(|path| TestFile::read(path).unwrap().files().to_vec())
        .filter_map(|(path, text)| path.ends_with(".sol").then_some(text))
        .collect();
    let pieces = ["{", "}", "(", ")", ";", "\"", "/*", ".", "é", "\n", " using ", " assembly {", " function ", " let "];
    let (project, mut random) = (Project::new(&[]), fastrand::Rng::with_seed(6));
    for index in 0..200 {
        let mut text: Vec<char> = sources[random.usize(..sources.len())].chars().collect();
        for _ in 0..random.usize(1..5) {
            let start = random.usize(..=text.len());
            let end = text.len().min(start + random.usize(..12));
            text.splice(start..end, pieces[random.usize(..pieces.len())].chars());
        }
        project.write(&format!("{index}.sol"), String::from_iter(text));
    }
    let run = project.run(&["index"]);
    assert!(run.status == 0 && run.stdout.contains("200 built"), "{}{}", run.stdout, run.stderr);
}

#[test]
fn long_chains_and_deep_nesting_resolve() {
    let bases: String = (1..300).map(|level| format!("contract C{level} is C{} {{}}\n", level - 1)).collect();
    let (calls, nested) = (".next()".repeat(60), format!("{}x{}", "(".repeat(1000), ")".repeat(1000)));
    let text = format!(
        "contract C0 {{ uint x; function next() public returns (C0) {{}} }}\n{bases}\
         contract D is C299 {{ function f() public {{ this{calls}; f({nested}); }} }}\n"
    );
    let project = Project::new(&[("a.sol", &text)]);
    let mut engine = project.fresh_engine();
    let mut count =
        |name: &str| engine.references(&Target::Symbol(name.into()), &ReferenceOptions::new()).unwrap().items.len();
    assert_eq!((count("C0.next"), count("C0.x")), (60, 1));
}
