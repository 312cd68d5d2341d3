//! The atoms by which a Common Test suite names its test cases.

use rustc_hash::{FxHashMap, FxHashSet};

use super::attributes::Attributes;
use super::guesses::is_matched;
use super::mentions::qualifier;
use crate::graph::{Node, Tree};

/// The `info` of an atom that lists a case.
pub(crate) const LISTED: &str = "case";
/// The `info` of one that a case's name is compared with.
pub(crate) const COMPARED: &str = "case?";

/// The forms that make the lists: `all/0`, `groups/0`, and the functions and macros that these use.
pub(super) fn listing_forms(tree: &Tree) -> FxHashSet<u32> {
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

/// Whether the value of `node` can be among the cases that the suite lists.
pub(super) fn is_listed(node: Node<'_>) -> bool {
    let forms = Attributes::of(node).map(|it| &it.listing_forms).filter(|forms| !forms.is_empty());
    forms.zip(node.top_level()).is_some_and(|(forms, form)| forms.contains(&form.index())) && may_give_cases(node)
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

/// [`LISTED`] or [`COMPARED`], if `atom` names a case. In a macro of a test's header that depends on where it is used.
pub(super) fn info(atom: Node<'_>) -> Option<&'static str> {
    let attributes = Attributes::of(atom).filter(|it| it.is_test_header || !it.listing_forms.is_empty())?;
    let holder = atom.parent()?;
    let is_element = matches!(holder.kind(), "list" | "pipe" | "replacement_guard_and")
        || holder.kind() == "tuple" && holder.field("expr").is_some_and(|tag| tag != atom && tag.text() == "testcase");
    let is_in_macro = || attributes.is_test_header && super::pieces::define_of(atom).is_some() && may_give_cases(atom);
    if is_element && (is_listed(atom) || is_in_macro()) { Some(LISTED) } else { is_compared(atom)?.then_some(COMPARED) }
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
