//! Which `cfg`s cannot hold on this machine. In a project every one counts, but a crate such as `libc` would
//! have each of its hundreds of systems read for one name.

use std::env::consts::{ARCH, FAMILY, OS};
use std::ops::Range;

use super::macros::Shape;
use super::nodes::attributes;
use crate::graph::Node;
use crate::lang::rust::tokens::Tokens;

const MAX_DEPTH: usize = 16;

/// Whether `item` is only for other systems, by its own `cfg` or by the branch of a `cfg_if!` that it is in.
pub(crate) fn is_for_other_systems(item: Node<'_>) -> bool {
    let is_branch = |it: &Node<'_>| {
        it.kind() == "token_tree"
            && it
                .ancestors()
                .nth(1)
                .is_some_and(|above| above.kind() == "macro_invocation" && Shape::at(above) == Shape::Branches)
    };
    let is_passed =
        |branch: Node<'_>| branch.preceding().any(|earlier| is_branch(&earlier) && condition(earlier) == Some(true));
    condition(item) == Some(false)
        || item.ancestors().filter(is_branch).any(|it| condition(it) == Some(false) || is_passed(it))
}

/// `None` if it has no `cfg`, or one that depends on more than the system.
fn condition(item: Node<'_>) -> Option<bool> {
    let own = attributes(item, "cfg").find(|it| it.name == "cfg" && !it.is_conditional)?;
    let tokens = Tokens::new(own.rest, 0);
    evaluate(&tokens, tokens.all(), 0)
}

fn evaluate(tokens: &Tokens<'_>, range: Range<usize>, depth: usize) -> Option<bool> {
    let parts = || {
        let lists = tokens.split(tokens.inside(range.start + 1), &[","]).into_iter();
        lists.map(|part| (depth < MAX_DEPTH).then(|| evaluate(tokens, part, depth + 1)).flatten()).collect::<Vec<_>>()
    };
    let decided_by = |value: bool, all: Vec<Option<bool>>| {
        if all.contains(&Some(value)) { Some(value) } else { all.iter().all(Option::is_some).then_some(!value) }
    };
    let value = tokens.string_in(&(range.end.min(range.start + 2)..range.end));
    match tokens.at(range.start) {
        "any" => decided_by(true, parts()),
        "all" => decided_by(false, parts()),
        "not" => parts().first()?.map(|holds| !holds),
        family @ ("unix" | "windows") => Some(family == FAMILY),
        "target_family" => Some(value? == FAMILY),
        "target_os" => Some(value? == OS),
        "target_arch" => Some(value? == ARCH),
        "target_vendor" if value? == "apple" => Some(cfg!(target_vendor = "apple")),
        "target_pointer_width" => Some(value? == usize::BITS.to_string()),
        "target_env" => Some(match value? {
            "gnu" => cfg!(target_env = "gnu"),
            "musl" => cfg!(target_env = "musl"),
            "msvc" => cfg!(target_env = "msvc"),
            "" => return None,
            _ => false,
        }),
        _ => None,
    }
}
