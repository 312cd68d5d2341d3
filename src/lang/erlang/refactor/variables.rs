//! Two variables of one name can be one variable, or shadow each other, without any use binding anew.
//! And macros are not hygienic: a variable in a macro's body is the caller's.

use rustc_hash::FxHashSet;

use super::words;
use crate::graph::{Definition, Node, references_inside};
use crate::lang::erlang::rule_functions::places::macro_parameter;
use crate::source::{FileId, Span};
use crate::traits::{Inspect, Remark, Renaming};

pub(super) fn obstacle(project: &mut dyn Inspect, renaming: &Renaming) -> Option<Remark> {
    let file = renaming.definitions[0].file();
    let tree = project.tree(file)?;
    let renamed: Vec<Node<'_>> = renaming.tokens.iter().map(|token| tree.node_at(token.span().start)).collect();
    let form = renamed.first()?.top_level()?;
    let remark = |node: Node<'_>, message| Remark { file, offset: node.span().start, message };
    let meets_renamed = |node: Node<'_>| renamed.iter().any(|&variable| meet(variable, node));

    let mut namesakes = form.descendants().filter(|node| is_variable(*node) && node.text() == renaming.new);
    if let Some(other) = namesakes.find(|&other| meets_renamed(other)) {
        return Some(remark(other, format!("`{}` would collide with this variable", renaming.new)));
    }
    if macro_parameter(renamed[0]).is_some() {
        return None;
    }
    let names = [renaming.old.as_str(), &renaming.new];
    for call in form.descendants().filter(|node| node.kind() == "macro_call_expr" && meets_renamed(*node)) {
        let macros = call.field("name").map(|name| project.meaning(file, name.span().start)).unwrap_or_default();
        if let Some(name) = free_variable(project, macros, names) {
            return Some(remark(
                call,
                format!("the body of this macro has a variable `{name}`, which it shares with its callers"),
            ));
        }
    }
    let name = form.field("lhs").filter(|_| form.kind() == "pp_define")?.field("name")?;
    let is_sealed = renamed.iter().all(|variable| variable.ancestors().any(is_closed));
    for call in project.meaning(file, name.span().start).iter().flat_map(|it| project.uses(it)).collect::<Vec<_>>() {
        // Even inside a fun, the variable meets the caller's in the arguments, and in any match.
        let shared = names
            .into_iter()
            .skip(usize::from(is_sealed))
            .find(|name| is_seen_at(project, call.file(), call.span(), name));
        if let Some(name) = shared {
            return Some(Remark::at(
                &call,
                format!("the macro shares its variables with this caller, which has a `{name}`"),
            ));
        }
    }
    None
}

fn is_variable(node: Node<'_>) -> bool {
    node.kind() == "var"
        && (node.field_name() != "name" || node.parent().is_some_and(|above| above.kind() == "fun_clause"))
}

fn is_seen_at(project: &mut dyn Inspect, file: FileId, place: Span, name: &str) -> bool {
    let Some(tree) = project.tree(file) else { return false };
    let place = tree.node_at(place.start);
    let mut nodes = place.top_level().into_iter().flat_map(Node::descendants);
    nodes.any(|node| is_variable(node) && node.text() == name && macro_parameter(node).is_none() && meet(node, place))
}

/// Which of `names` the bodies of `macros`, and of those that they call, use without binding it themselves.
fn free_variable<'a>(project: &mut dyn Inspect, mut macros: Vec<Definition>, names: [&'a str; 2]) -> Option<&'a str> {
    let mut seen = FxHashSet::default();
    while let Some(definition) = macros.pop() {
        if definition.kind() != "macro" || !seen.insert(definition.identity()) {
            continue;
        }
        let (file, source) = (definition.file(), project.source(definition.file())?);
        if words(source.slice(definition.extent())).any(|word| names.contains(&word)) {
            let tree = project.tree(file)?;
            for node in tree.node_at(definition.span().start).top_level()?.descendants() {
                let name = names
                    .into_iter()
                    .find(|name| is_variable(node) && node.text() == *name && macro_parameter(node).is_none());
                let is_own = |binding: &Definition| tree.node_at(binding.span().start).ancestors().any(is_closed);
                // A fun's own variable may hide the old name, but the new one would be hidden or matched.
                if name.is_some_and(|name| {
                    name == names[1] || !project.meaning(file, node.span().start).iter().any(is_own)
                }) {
                    return name;
                }
            }
        }
        references_inside(&definition).for_each(|inner| macros.extend(project.resolve(&inner).definitions));
    }
    None
}

/// Whether a variable at one place would be the same as, or shadow, one of the same name at the other.
fn meet(a: Node<'_>, b: Node<'_>) -> bool {
    let holds = |outer: &Node<'_>, inner: Node<'_>| {
        outer.span().start <= inner.span().start && inner.span().end <= outer.span().end
    };
    let Some(common) = a.ancestors().find(|above| holds(above, b)) else { return false };
    let (mut first, mut second) = if a.span() < b.span() { (a, b) } else { (b, a) };
    if common.kind() == "match_expr" {
        std::mem::swap(&mut first, &mut second);
    }
    let is_branch = |node: Node<'_>| {
        let child = common.children().find(|child| holds(child, node));
        child.is_some_and(|child| {
            matches!(
                child.kind(),
                "cr_clause" | "if_clause" | "fun_clause" | "catch_clause" | "receive_after" | "type_sig"
            )
        })
    };
    let has_ended = first.ancestors().take_while(|above| *above != common).any(is_closed);
    let are_branches = is_branch(first) && is_branch(second)
        || matches!(common.kind(), "source_file" | "replacement_function_clauses");
    !are_branches && !has_ended
}

/// Nothing that is bound inside is seen after it.
fn is_closed(node: Node<'_>) -> bool {
    matches!(
        node.kind(),
        "anonymous_fun"
            | "function_clause"
            | "list_comprehension"
            | "binary_comprehension"
            | "map_comprehension"
            | "field_type"
    )
}
