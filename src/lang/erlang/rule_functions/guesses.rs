//! Atoms that may name a function, though nothing says so for certain.

use super::attributes::Attributes;
use super::mentions::{self, Namespace, list_length};
use super::places::{Context, context, is_matched, is_name};
use crate::graph::Node;
use crate::lang::erlang::parse::atoms::unquote;
use crate::toolkit::words::is_among;

/// Begins the `info` of a call whose module is not known. The arity follows, and `@` with the offset of a macro.
pub(crate) const UNKNOWN_MODULE: &str = "?/";

/// Tags and values, which are no module's name.
const NOT_MODULES: &str = "ok error true false undefined none reply noreply stop";

pub(crate) enum Guess<'a> {
    /// A call of this arity, if that is known, on a module that is not.
    AnyModule(Option<usize>),
    /// The atom stands beside this one, as in `{Module, Function}`.
    Beside(Node<'a>),
    OwnModule,
}

pub(crate) fn guess(atom: Node<'_>) -> Option<Guess<'_>> {
    if let Some(call) = mentions::on_unknown_module(atom) {
        return (call.namespace == Namespace::Function).then_some(Guess::AnyModule(call.arity));
    }
    let (site, attributes) = (atom.parent()?, Attributes::of(atom)?);
    let partner = match (site.kind(), atom.field_name()) {
        ("expr_args" | "tuple", _) => atom.preceding().find(|before| before.is_named() && before.kind() != "comment"),
        ("macro_expr", "expr") => site.preceding().find_map(|before| before.field("expr")),
        ("map_field", "value") => module_field(site),
        ("field_expr", _) => module_field(site.parent()?),
        ("list" | "clause_body" | "macro_expr" | "paren_expr" | "pipe", _) | ("match_expr", "rhs") => None,
        _ => return None,
    };
    let arguments = || match site.kind() {
        "macro_expr" => site.following().find_map(|after| after.field("expr")).and_then(list_length),
        _ => atom.following().find(|after| after.is_named()).and_then(list_length),
    };
    let guess = match partner {
        Some(module) if module.text() == "?MODULE" => Guess::OwnModule,
        Some(module) if module.kind() == "atom" && !is_among(module.text(), NOT_MODULES) => Guess::Beside(module),
        Some(module) if is_module_variable(module) || site.kind() == "tuple" && is_applied(atom, module) => {
            Guess::AnyModule(arguments())
        }
        // A wrapper that finds the module itself, as in `backend_call(Host, f, [A, B])`.
        _ if site.kind() == "expr_args" && is_wrapper(site) && arguments().is_some() => Guess::AnyModule(arguments()),
        _ if attributes.exports_name(&unquote(atom.text())) => Guess::OwnModule,
        _ => return None,
    };
    let is_data = context(atom) == Context::Code
        && mentions::mention(atom).is_none()
        && !is_matched(atom)
        && attributes.suite.info(atom).is_none();
    is_data.then_some(guess)
}

/// The `info` of a function's use whose module is a variable or a macro.
pub(crate) fn info(token: Node<'_>) -> Option<String> {
    let arity = |arity: Option<usize>| arity.map_or("*".into(), |arity| arity.to_string());
    let Some(found) = mentions::mention(token) else {
        let Guess::AnyModule(count) = guess(token)? else { return None };
        return Some(format!("{UNKNOWN_MODULE}{}", arity(count)));
    };
    let name = token.tree().node(found.qualifier?).field("name").filter(|name| name.text() != "MODULE")?;
    (found.namespace == Namespace::Function)
        .then(|| format!("{UNKNOWN_MODULE}{}@{}", arity(found.arity), name.span().start))
}

/// The value of the `module` field beside a field that is named like a function.
fn module_field(field: Node<'_>) -> Option<Node<'_>> {
    let key = |field: Node<'_>, names| {
        field.field("key").or(field.field("name")).is_some_and(|key| is_among(key.text(), names))
    };
    let mut fields = field.parent().filter(|_| key(field, "function func fun f callback handler"))?.named_children();
    let module = fields.find(|&other| key(other, "module mod m"))?;
    module.field("value").or_else(|| module.field("expr")?.field("expr"))
}

/// Whether the function that takes `arguments` is named as one that calls on.
fn is_wrapper(arguments: Node<'_>) -> bool {
    let name = arguments.parent().and_then(|call| call.field("expr")).map_or("", Node::text);
    name.split('_').any(|word| is_among(word, "call apply rpc invoke dispatch run exec execute cast spawn"))
}

fn is_module_variable(node: Node<'_>) -> bool {
    let name = node.text().trim_end_matches(|c: char| c.is_ascii_digit());
    node.kind() == "var" && (name.ends_with("Mod") || name.ends_with("Module"))
        || node.kind() == "macro_call_expr" && is_name(node) && name.contains("MOD")
}

/// Whether `atom` is the `f` of `{M, f, [...]}`.
fn is_applied(atom: Node<'_>, module: Node<'_>) -> bool {
    let mut elements = atom.parent().into_iter().flat_map(|tuple| tuple.fields("expr"));
    elements.next() == Some(module)
        && matches!(module.kind(), "var" | "macro_call_expr")
        && elements.nth(1).is_some_and(|arguments| arguments.kind() == "list")
        && elements.next().is_none()
}
