//! What an attribute says, with `cfg_attr` taken as if its condition held.

use std::ops::Range;

use super::{Kind, Tokens, string_content};

/// How deep one `cfg_attr` is followed into another.
const MAX_NESTING: usize = 8;

/// One attribute: `path`, `path(arguments)` or `path = value`.
pub(crate) struct Meta {
    pub path: Range<usize>,
    /// What the brackets hold, or what follows the `=`.
    pub rest: Range<usize>,
    /// It stands in a `cfg_attr`.
    pub is_conditional: bool,
}

impl<'a> Tokens<'a> {
    /// The attributes in the brackets at `open`.
    pub fn metas(&self, open: usize) -> Vec<Meta> {
        let (mut found, mut pending) = (Vec::new(), vec![(self.inside(open), 0)]);
        while let Some((range, depth)) = pending.pop() {
            let path = range.start..self.after_path(range.start).min(range.end);
            let rest = match self.is(path.end, Kind::Open) {
                true => self.inside(path.end),
                false => range.end.min(path.end + 1)..range.end,
            };
            match self.at(path.start) {
                _ if path.is_empty() => {}
                "cfg_attr" | "unsafe" if depth >= MAX_NESTING => {}
                "cfg_attr" => {
                    pending.extend(self.split(rest, &[","]).into_iter().skip(1).rev().map(|it| (it, depth + 1)))
                }
                "unsafe" if !rest.is_empty() => pending.push((rest, depth)),
                _ => found.push(Meta { path, rest, is_conditional: depth > 0 }),
            }
        }
        found
    }

    /// The last name of its path.
    pub fn name_of(&self, meta: &Meta) -> &'a str {
        self.before(meta.path.end)
    }

    /// The string that `range` consists of.
    pub fn string_in(&self, range: &Range<usize>) -> Option<&'a str> {
        let is_string = range.len() == 1 && self.is(range.start, Kind::String);
        Some(string_content(self.at(range.start)).filter(|_| is_string)?.1)
    }
}

/// Whether the compiler or one of its tools gives the attribute its meaning, so that it names nothing.
pub(crate) fn is_built_in(name: &str) -> bool {
    name.starts_with("rustc_")
        || matches!(
            name,
            "cfg"
                | "test"
                | "bench"
                | "ignore"
                | "should_panic"
                | "automatically_derived"
                | "macro_export"
                | "macro_use"
                | "proc_macro"
                | "proc_macro_derive"
                | "proc_macro_attribute"
                | "allow"
                | "expect"
                | "warn"
                | "deny"
                | "forbid"
                | "deprecated"
                | "must_use"
                | "link"
                | "link_name"
                | "link_ordinal"
                | "no_link"
                | "repr"
                | "crate_type"
                | "no_main"
                | "export_name"
                | "link_section"
                | "no_mangle"
                | "used"
                | "crate_name"
                | "inline"
                | "cold"
                | "naked"
                | "no_builtins"
                | "target_feature"
                | "track_caller"
                | "instruction_set"
                | "doc"
                | "no_std"
                | "no_implicit_prelude"
                | "path"
                | "recursion_limit"
                | "type_length_limit"
                | "panic_handler"
                | "global_allocator"
                | "windows_subsystem"
                | "feature"
                | "non_exhaustive"
                | "debugger_visualizer"
                | "collapse_debuginfo"
                | "default"
                | "stable"
                | "unstable"
                | "lang"
                | "coverage"
                | "rustfmt"
                | "clippy"
                | "diagnostic"
                | "miri"
                | "rust_analyzer"
        )
}

/// Whether the standard library derives the trait, which adds its implementation and nothing else.
pub(crate) fn is_standard_derive(name: &str) -> bool {
    matches!(name, "Clone" | "Copy" | "Debug" | "Default" | "Eq" | "Hash" | "Ord" | "PartialEq" | "PartialOrd")
}
