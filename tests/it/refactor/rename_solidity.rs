use super::{refuses, renames};

#[test]
fn a_function_changes_with_its_family_but_not_its_overloads() {
    let text = "interface I { function «f»(uint a) external; }\n\
        contract A is I { function «f»(uint a) public virtual {} function f(bool b) public {} }\n\
        contract B is A { function «f»(uint a) public override { super.«f»(a); f(true); } }\n\
        contract C is I { function «f»(uint) external {} function g(I i) public { i.«f»(1); } }\n";
    renames("h", &[("a.sol", text)]);
}

#[test]
fn a_parameter_changes_in_yul_named_arguments_and_documentation() {
    let text = "contract A {\n/// @param «a→b» is a number\n/// @return r too\n\
        function f(uint «a») public returns (uint r) { assembly { r := add(«a», 1) } }\n\
        /// @param a another\nfunction g(uint a) public { f({«a»: a}); } }\n";
    renames("b", &[("a.sol", text)]);
    renames("t", &[("a.sol", "contract A { uint «s»; function f() public { assembly { sstore(«s».slot, 1) } } }")]);
}

#[test]
fn a_rename_stops_at_an_alias() {
    let user = "import {«A» as B} from \"./a.sol\";\ncontract C is B {}\n";
    let plain =
        "import {«A»} from \"./a.sol\";\ncontract D is «A» {\n/// @inheritdoc «A»\nfunction f() public override {} }\n";
    renames("Z", &[("a.sol", "contract «A» { function f() public virtual {} }"), ("b.sol", user), ("c.sol", plain)]);
    renames(
        "Z",
        &[("a.sol", "contract A {}"), ("b.sol", "import {A as «B»} from \"./a.sol\";\ncontract C is «B» {}\n")],
    );
}

#[test]
fn collisions_shadowing_and_reserved_names_are_refused() {
    let check = |new, reason, text| refuses(new, reason, &[("a.sol", text)]);
    check("b", "collide", "contract A { uint ¦a; uint b; }");
    check("b", "collide", "contract A { uint ¦a; } contract B { uint b; } contract C is A, B {}");
    check("s", "collide", "contract A { uint s; function f(uint ¦a) public {} }");
    check("g", "collide", "contract A { function ¦f(uint) public {} function g(uint) public {} }");
    check("uint8", "reserved", "contract A { uint ¦a; }");
    check("msg", "reserved", "contract A { uint ¦a; }");
    check("gas", "reserved in assembly", "contract A { function f(uint ¦a) public { assembly { pop(a) } } }");
    refuses("B", "collide", &[("a.sol", "contract ¦A {}"), ("b.sol", "import \"./a.sol\"; contract B {}")]);
    renames("g", &[("a.sol", "contract A { function «f»(uint) public {} function g(bool) public { «f»(1); } }")]);
}

#[test]
fn a_signature_in_a_string_is_a_warning() {
    let text = "contract A { function «f»() public { abi.encodeWithSignature(\"f()\"); } }";
    assert_eq!(
        renames("g", &[("a.sol", text)]),
        ["a.sol:1: this string may be the signature of `f`, and is not renamed"]
    );
}
