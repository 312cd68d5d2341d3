//! The names in an attribute: the macros that it applies, and the code that it hands to them.

use std::ops::Range;

use super::Assembler;
use crate::lang::rust::syntax::macros::Shape;
use crate::lang::rust::tokens::attributes::{Meta, is_built_in};
use crate::lang::rust::tokens::{Kind, is_capitalised};
use crate::toolkit::words::is_among;

/// The keys whose string is a path, in serde and the crates that follow it.
const PATH_KEYS: &str = "default with serialize_with deserialize_with skip_serializing_if getter from try_from into \
    remote schema_with function custom format_with compare_with hash_with clone_with";

/// The attributes of test libraries whose arguments are expressions.
const CODE_ATTRIBUTES: &str = "case test_case test_matrix values with proptest_config strategy filter";

/// Whether `pin_project` declares a type under the name that this key is given.
fn is_projection(key: &str) -> bool {
    matches!(key, "project" | "project_ref" | "project_replace")
}

impl Assembler<'_, '_> {
    /// `start` is its `#`, and `open` its `[`.
    pub(super) fn attribute(&mut self, start: usize, open: usize) {
        let (tokens, end) = (self.tokens, self.tokens.after(open));
        let kind = if open > start + 1 { "inner_attribute_item" } else { "attribute_item" };
        let was_guest = std::mem::replace(&mut self.is_guest, true);
        self.bare_node(kind, "", tokens.span_of(&(start..end)), |this| {
            tokens.metas(open).into_iter().for_each(|meta| this.meta(meta));
            this.catch_up(tokens.span(end - 1).end);
        });
        self.is_guest = was_guest;
    }

    fn meta(&mut self, Meta { path, rest, .. }: Meta) {
        let tokens = self.tokens;
        match tokens.at(path.start) {
            "derive" => tokens.split(rest, &[","]).into_iter().for_each(|derive| self.applied_macro(derive)),
            "proc_macro_derive" if tokens.is(rest.start, Kind::Word) => {
                self.token("identifier", "name", rest.start..rest.start + 1)
            }
            key if is_projection(key) && rest.len() == 1 => self.token("type_identifier", "name", rest),
            name if is_built_in(name) && (name != "diagnostic" || path.len() > 1) => {}
            name => {
                let read = if is_among(name, CODE_ATTRIBUTES) { Self::code } else { Self::settings };
                self.applied_macro(path);
                if !rest.is_empty() {
                    self.node("token_tree", "", rest.clone(), |this| this.nested(rest, read));
                }
            }
        }
    }

    fn applied_macro(&mut self, path: Range<usize>) {
        let tokens = self.tokens;
        if tokens.after_path(path.start) == path.end && tokens.find(path.clone(), "$").is_none() {
            let names = path.clone().filter(|&at| tokens.is(at, Kind::Word)).filter_map(|at| tokens.get(at));
            let names: Vec<_> = names.map(|name| name.start as usize..name.end as usize).collect();
            self.node("attribute", "", path, |this| this.path(tokens.text, tokens.base, &names));
        }
    }

    /// A list of `flag`, `key = value`, `key(list)` and code. A flag or a key means something to the macro alone,
    /// but `key()` is a call, and the one word of `key(word)` may be a function or a field.
    fn settings(&mut self, range: Range<usize>) {
        let tokens = self.tokens;
        for part in tokens.split(range.clone(), &[",", ";"]) {
            let (key, value) = (tokens.at(part.start), part.end.min(part.start + 2)..part.end);
            let is_key = tokens.is(part.start, Kind::Word) && !is_capitalised(key);
            match tokens.at(part.start + 1) {
                _ if tokens.string_in(&part).is_some() => {
                    return self.formatted(part.start..range.end, Shape::Format(0));
                }
                _ if is_key && part.len() == 1 => {}
                "=" if tokens.string_in(&value).is_some() && is_among(key, PATH_KEYS) => self.quoted_path(value.start),
                "=" if is_projection(key) && value.len() == 1 => self.token("type_identifier", "name", value),
                "=" if is_key => self.code(value),
                "(" if is_key && part.len() > 3 && tokens.after(part.start + 1) == part.end => {
                    self.nested(tokens.inside(part.start + 1), |this, inside| match key {
                        "skip" | "fields" => this.formatted(inside, Shape::Log),
                        _ if inside.len() == 1 => this.code(inside),
                        _ => this.settings(inside),
                    })
                }
                _ => self.code(part),
            }
        }
    }
}
