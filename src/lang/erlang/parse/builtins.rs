//! The names that every module has without importing them.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

/// Whether `name/arity` means `erlang:name/arity` unless the module says otherwise.
pub(crate) fn is_auto_imported(name: &str, arity: usize) -> bool {
    static FUNCTIONS: LazyLock<FxHashSet<(&str, usize)>> = LazyLock::new(|| {
        let entries = include_str!("auto_imported.txt").split_whitespace().filter_map(|entry| entry.split_once('/'));
        entries.filter_map(|(name, arity)| Some((name, arity.parse().ok()?))).collect()
    });
    FUNCTIONS.contains(&(name, arity))
}

pub(crate) fn is_built_in_type(name: &str) -> bool {
    static TYPES: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        "any arity atom binary bitstring bool boolean byte char dynamic float function identifier integer iodata \
         iolist list map maybe_improper_list mfa module neg_integer nil no_return node non_neg_integer none \
         nonempty_binary nonempty_bitstring nonempty_improper_list nonempty_list nonempty_maybe_improper_list \
         nonempty_string number pid port pos_integer reference string term timeout tuple"
            .split_whitespace()
            .collect()
    });
    TYPES.contains(name)
}

pub(crate) fn is_predefined_macro(name: &str) -> bool {
    matches!(
        name,
        "MODULE"
            | "MODULE_STRING"
            | "BASE_MODULE"
            | "BASE_MODULE_STRING"
            | "FILE"
            | "LINE"
            | "FUNCTION_NAME"
            | "FUNCTION_ARITY"
            | "MACHINE"
            | "BEAM"
            | "OTP_RELEASE"
            | "FEATURE_AVAILABLE"
            | "FEATURE_ENABLED"
    )
}
