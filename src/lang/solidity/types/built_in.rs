//! The types of what the language itself declares.

use super::{Type, declared};

const OBJECTS: [&str; 4] = ["msg", "block", "tx", "abi"];

const MEMBERS: &str = "length push pop balance code codehash transfer send call delegatecall staticcall selector \
    address wrap unwrap concat name min max interfaceId creationCode runtimeCode sender value data sig gas origin \
    timestamp number chainid encode encodePacked encodeCall encodeWithSelector encodeWithSignature decode";

/// Whether some built-in type has a member of this name.
pub(crate) fn is_built_in_member(name: &str) -> bool {
    MEMBERS.split(' ').any(|member| member == name)
}

fn function(result: &str) -> Type {
    Type::returning(Type::elementary(result))
}

pub(super) fn global(name: &str) -> Option<Type> {
    Some(match name {
        "now" => Type::elementary("uint256"),
        "keccak256" | "sha256" | "sha3" | "blockhash" | "blobhash" => function("bytes32"),
        "ripemd160" => function("bytes20"),
        "ecrecover" => function("address"),
        "addmod" | "mulmod" | "gasleft" | "erc7201" => function("uint256"),
        _ => Type::Global(OBJECTS.into_iter().find(|&object| object == name)?),
    })
}

pub(crate) fn member(receiver: &Type, name: &str) -> Option<Type> {
    let value = Type::elementary;
    Some(match (receiver, name) {
        (Type::Global("msg"), "sender") | (Type::Global("tx"), "origin") => value("address"),
        (Type::Global("msg"), "data") => value("bytes"),
        (Type::Global("msg"), "sig") => value("bytes4"),
        (Type::Global("block"), "coinbase") => value("payable"),
        (Type::Global("block"), "blockhash") => function("bytes32"),
        (Type::Global("abi"), "decode") => function(""),
        (Type::Global("abi"), _) => function("bytes"),
        (Type::Global(_), _) | (Type::Array(..), "length") => value("uint256"),
        (Type::Array(element, length), "push") if length.is_empty() => Type::returning(Type::clone(element)),
        (Type::Array(_, length), "pop") if length.is_empty() => function(""),
        (Type::Meta(inner), "min" | "max") => Type::clone(inner),
        (Type::Meta(_), "name") => value("string"),
        (Type::Meta(_), "interfaceId") => value("bytes4"),
        (Type::Meta(_), "creationCode" | "runtimeCode") => value("bytes"),
        // That of an event is a `bytes32`, and that of a function or an error a `bytes4`.
        (Type::Function(signature), "selector") => value(if signature.is_event { "bytes32" } else { "bytes4" }),
        (Type::Function(_), "address") => value("address"),
        // Before 0.7: f.value(1)(x)
        (Type::Function(_), "value" | "gas") => Type::returning(receiver.clone()),
        // bytes.concat and string.concat
        (Type::Function(_), "concat") => receiver.clone(),
        (Type::Static(named), "wrap") if named.kind() == "type" => Type::returning(Type::Named(named.clone())),
        (Type::Static(named), "unwrap") if named.kind() == "type" => function(declared(named).head()),
        (Type::Elementary(kind), _) => match (&**kind, name) {
            ("address" | "payable", "balance") | ("bytes", "length") => value("uint256"),
            ("address" | "payable", "code") => value("bytes"),
            ("address" | "payable", "codehash") => value("bytes32"),
            ("address" | "payable", "send") => function("bool"),
            ("address" | "payable", "transfer" | "call" | "delegatecall" | "staticcall") => function(""),
            ("bytes", "push" | "pop") => function("bytes1"),
            (_, "length") if kind.starts_with("bytes") => value("uint8"),
            _ => return None,
        },
        _ => return None,
    })
}
