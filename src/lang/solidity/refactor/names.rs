//! Which new names are allowed.

use crate::graph::Definition;
use crate::toolkit::words::{identifier, is_among};
use crate::traits::{Inspect, Remark, Renaming};

const KEYWORDS: &str = "abstract address after alias anonymous apply as assembly auto bool break byte calldata case catch \
    constant constructor continue contract copyof days default define delete do else emit enum ether event external \
    fallback false final for function gwei hex hours if immutable implements import in indexed inline interface \
    internal is let library macro mapping match memory minutes modifier mutable new null of override partial payable \
    pragma private promise public pure receive reference relocatable return returns sealed seconds sizeof static \
    storage string struct supports switch throw true try type typedef typeof unchecked unicode using var view virtual \
    weeks wei while years _ this super";

/// Only a member of a struct or an enum can have one of these names without hiding the global.
const GLOBALS: &str = "abi addmod assert blobhash block blockhash ecrecover gasleft keccak256 msg mulmod now require revert \
    ripemd160 selfdestruct sha256 sha3 suicide tx";

const YUL: &str = "add addmod address and balance basefee blobbasefee blobhash blockhash byte call callcode calldatacopy \
    calldataload calldatasize caller callvalue chainid clz codecopy codesize coinbase create create2 delegatecall \
    difficulty div eq exp extcodecopy extcodehash extcodesize gas gaslimit gasprice gt invalid iszero keccak256 leave \
    log0 log1 log2 log3 log4 lt mcopy mload mod msize mstore mstore8 mul mulmod not number or origin pc pop prevrandao \
    returndatacopy returndatasize revert sar sdiv selfbalance selfdestruct sgt shl shr signextend sload slt smod sstore \
    staticcall stop sub timestamp tload tstore xor";

pub(super) fn new_name(definition: &Definition, text: &str) -> Result<String, String> {
    match definition.kind() {
        "file" => Err("Solidity files are not renamed".into()),
        kind if is_among(kind, "constructor operator")
            || is_among(definition.name(), "fallback receive function") && kind == "function" =>
        {
            Err("its name is fixed by the language".into())
        }
        _ if is_sized_type(text) => Err("it is reserved".into()),
        kind if is_among(text, GLOBALS) && !is_among(kind, "field enum_member") => {
            Err("it is reserved for a built-in".into())
        }
        _ => identifier(text, |c| c.is_ascii_alphabetic() || c == '_' || c == '$', |c| c.is_ascii_digit(), KEYWORDS),
    }
}

/// `uint`, `bytes32`, `fixed128x18` and their like.
fn is_sized_type(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == 'x');
    match (stem, name[stem.len()..].parse::<u32>()) {
        ("int" | "uint", Ok(bits)) => bits % 8 == 0 && (8..=256).contains(&bits),
        ("bytes", Ok(size)) => (1..=32).contains(&size),
        ("int" | "uint" | "bytes", _) => stem == name,
        ("fixed" | "ufixed", _) => true,
        _ => false,
    }
}

pub(super) fn reserved_in_assembly(project: &mut dyn Inspect, renaming: &Renaming) -> Option<Remark> {
    let token = renaming.tokens.iter().filter(|_| is_among(&renaming.new, YUL)).find(|token| {
        let tree = project.tree(token.file());
        tree.is_some_and(|tree| {
            tree.node_at(token.span().start).ancestors().any(|above| above.kind() == "assembly_statement")
        })
    })?;
    Some(Remark::at(token, format!("`{}` is reserved in assembly", renaming.new)))
}
