//! The atoms by which a Common Test suite names its test cases.

use rustc_hash::{FxHashMap, FxHashSet};

use super::places::{define_of, is_matched, qualifier};
use crate::graph::{Node, Tree};

/// The `info` of an atom that lists a case.
pub(crate) const LISTED: &str = "case";
/// The `info` of one that a case's name is compared with.
pub(crate) const COMPARED: &str = "case?";

#[derive(Default)]
pub(crate) struct Suite {
    /// Empty unless the file is a suite.
    listing_forms: FxHashSet<u32>,
    /// It is a header among tests, whose macros may list cases.
    pub is_header: bool,
}

impl Suite {
    pub fn new(tree: &Tree, path: &str, module: &str) -> Suite {
        Suite {
            listing_forms: if module.ends_with("_SUITE") { listing_forms(tree) } else { FxHashSet::default() },
            is_header: path.ends_with(".hrl") && (path.contains("test") || path.contains("SUITE")),
        }
    }

    pub fn has_cases(&self) -> bool {
        !self.listing_forms.is_empty()
    }

    /// Whether the value of `node` can be among the cases that the suite lists.
    pub fn lists(&self, node: Node<'_>) -> bool {
        self.has_cases()
            && node.top_level().is_some_and(|form| self.listing_forms.contains(&form.index()))
            && may_give_cases(node)
    }

    /// [`LISTED`] or [`COMPARED`], if `atom` names a case. In a header's macro that depends on where it is used.
    pub fn info(&self, atom: Node<'_>) -> Option<&'static str> {
        let holder = atom.parent().filter(|_| self.is_header || self.has_cases())?;
        let is_element = matches!(holder.kind(), "list" | "pipe" | "replacement_guard_and")
            || holder.kind() == "tuple"
                && holder.field("expr").is_some_and(|tag| tag != atom && tag.text() == "testcase");
        match self.is_header {
            true => (is_element && define_of(atom).is_some() && may_give_cases(atom)).then_some(LISTED),
            false if is_element && self.lists(atom) => Some(LISTED),
            false => is_compared(atom)?.then_some(COMPARED),
        }
    }
}

/// The forms that make the lists: `all/0`, `groups/0`, and the functions and macros that these use.
fn listing_forms(tree: &Tree) -> FxHashSet<u32> {
    let mut by_name: FxHashMap<(&str, usize), Vec<Node<'_>>> = FxHashMap::default();
    for form in tree.root().children() {
        let head = form.field("clause").or(form.field("lhs"));
        head.and_then(name_and_arity).into_iter().for_each(|key| by_name.entry(key).or_default().push(form));
    }
    let (mut found, mut pending) = (FxHashSet::default(), vec![("all", 0), ("groups", 0)]);
    while let Some(key) = pending.pop() {
        for form in by_name.remove(&key).unwrap_or_default() {
            let is_use =
                |it: &Node<'_>| it.kind() == "macro_call_expr" || it.kind() == "call" && qualifier(*it).is_none();
            pending
                .extend(form.descendants().filter(is_use).filter(|&it| may_give_cases(it)).filter_map(name_and_arity));
            found.insert(form.index());
        }
    }
    found
}

fn name_and_arity(node: Node<'_>) -> Option<(&str, usize)> {
    let name = node.field("name").or(node.field("expr"))?;
    Some((name.text(), node.field("args").map_or(0, |args| args.fields("args").count())))
}

/// False for a condition, a pattern, a group's properties, and whatever `{group, …}` or `{skip, …}` holds.
fn may_give_cases(node: Node<'_>) -> bool {
    let is_aside = |part: Node<'_>| match part.parent() {
        Some(tuple) if tuple.kind() == "tuple" => match tuple.fields("expr").take(3).collect::<Vec<_>>()[..] {
            [tag, name, ..] if tag.text() == "testcase" => part != name,
            [tag, _, ..] if matches!(tag.text(), "group" | "skip") => true,
            [_, properties, _] => part == properties,
            _ => false,
        },
        holder => holder.is_some_and(|it| it.kind() == "case_expr" && part.field_name() == "expr"),
    };
    !std::iter::once(node).chain(node.ancestors()).any(is_aside) && !is_matched(node)
}

/// Whether `init_per_testcase/2` or `end_per_testcase/2` tells a case by this atom.
fn is_compared(atom: Node<'_>) -> Option<bool> {
    let clause = atom.top_level()?.field("clause")?;
    let (name, arity) = name_and_arity(clause)?;
    let case = clause.field("args")?.field("args").filter(|_| arity == 2 && name.ends_with("_per_testcase"))?;
    let is_case = |it: Node<'_>| it.kind() == "var" && case.descendants().any(|own| own.text() == it.text());
    let holder = atom.parent()?;
    Some(match holder.kind() {
        _ if case.span().contains(atom.span().start) => atom == case || holder == case && case.kind() == "match_expr",
        "binary_op_expr" => holder.children().any(is_case),
        "cr_clause" => holder.parent()?.field("expr").is_some_and(is_case),
        "list" => {
            holder.parent()?.field("args").is_some_and(is_case)
                && holder.ancestors().nth(1)?.text().starts_with("member")
        }
        _ => false,
    })
}
