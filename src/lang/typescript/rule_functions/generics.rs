//! Where type parameters stand, and so how they can be inferred.

use std::borrow::Cow;

use super::scopes::Scopes;
use super::syntax::{self, bare, call_kind, is_constructor, is_function, key, operand, operands, position};
use crate::graph::Node;

/// The rules unroll this many steps of an inference.
const MAX_STEPS: usize = 5;

/// A type with more nodes than this is assumed to mention a type parameter.
const MAX_SEARCHED: usize = 400;

/// How `library.tsg` treats a built-in generic.
pub(crate) fn library_family(name: &str) -> Option<&'static str> {
    Some(match name {
        "Array"
        | "ReadonlyArray"
        | "ArrayLike"
        | "Set"
        | "ReadonlySet"
        | "Iterable"
        | "IterableIterator"
        | "AsyncIterable"
        | "AsyncIterableIterator"
        | "Generator"
        | "AsyncGenerator" => "list",
        "Partial" | "Required" | "Readonly" | "NonNullable" | "NoInfer" | "Pick" | "Omit" | "Exclude" => "same",
        "Promise" | "PromiseLike" => "promise",
        "Map" | "ReadonlyMap" | "WeakMap" => "map",
        "Record" => "record",
        "ThisType" => "<this type>",
        "Parameters" => "parameters",
        "ReturnType" => "<call>",
        "InstanceType" => "<new>",
        "Awaited" => "<await>",
        _ => return None,
    })
}

/// The type parameters that a call of `function` decides: its own, or its class's for a constructor.
fn parameters_of(function: Node<'_>) -> Option<Node<'_>> {
    if is_constructor(function) { function.parent()?.parent()? } else { function }.field("type_parameters")
}

fn parameter_named<'a>(list: Node<'a>, name: &str) -> Option<Node<'a>> {
    operands(list).find(|parameter| parameter.field("name").is_some_and(|own| own.text() == name))
}

/// Whether the meaning of `written`, a type in the signature of `function`, varies with the call.
pub(crate) fn depends_on_call(function: Node<'_>, written: Option<Node<'_>>) -> Option<bool> {
    let list = parameters_of(function)?;
    let Some(written) = written else { return Some(true) };
    // What matters of a callback is the types that it is given.
    let callback = operand(written).filter(|inner| inner.kind() == "function_type" && written.field_name() == "type");
    let written = callback.and_then(|callback| callback.field("parameters")).unwrap_or(written);
    let gives_this =
        |node: Node<'_>| node.kind() == "this_type" && matches!(node.field_name(), "consequence" | "alternative");
    let is_own = |node: Node<'_>| node.kind() == "type_identifier" && parameter_named(list, node.text()).is_some();
    let nodes = || written.descendants().take(MAX_SEARCHED);
    Some(nodes().any(is_own) && !nodes().any(gives_this))
}

/// Whether `method` belongs to a class or an interface with type parameters.
pub(crate) fn is_in_generic_type(method: Node<'_>) -> Option<bool> {
    Some(!is_constructor(method) && method.parent()?.parent()?.field("type_parameters").is_some())
}

/// Whether the arguments of a generic type may mention a type parameter or `this`.
pub(crate) fn is_open(scopes: &Scopes, generic: Node<'_>) -> bool {
    generic.descendants().enumerate().any(|(count, node)| match node.kind() {
        "type_identifier" => scopes.is_type_parameter(node.text()),
        kind => count > MAX_SEARCHED || matches!(kind, "this_type" | "type_query"),
    })
}

/// The way from a type parameter's mention out to what it is matched against.
pub(crate) struct Inference<'a> {
    /// A parameter, a return type's annotation, or for `infer` the conditional type.
    pub root: Node<'a>,
    /// The type parameter that is inferred.
    pub parameter: Node<'a>,
    /// The symbols to push, innermost first.
    pub steps: Vec<Cow<'a, str>>,
}

impl<'a> Inference<'a> {
    pub fn of(scopes: &Scopes, mention: Node<'a>) -> Option<Inference<'a>> {
        let is_infer = mention.kind() == "infer_type";
        if !is_infer && (mention.kind() != "type_identifier" || !scopes.is_type_parameter(mention.text())) {
            return None;
        }
        let own = |function: Node<'a>| parameter_named(parameters_of(function)?, mention.text()).filter(|_| !is_infer);
        let (mut node, mut steps) = (mention, Vec::<Cow<'a, str>>::new());
        for parent in mention.ancestors().take(24) {
            let is_result = is_function(parent) && syntax::return_type(parent) == Some(node);
            match parent.kind() {
                _ if steps.len() >= MAX_STEPS => return None,
                _ if is_result && let Some(parameter) = own(parent) => {
                    steps.push("<expected>".into());
                    return (node.kind() == "type_annotation").then_some(Inference { root: node, parameter, steps });
                }
                _ if is_result => steps.push(format!("<{}>", call_kind(parent)).into()),
                "conditional_type" if is_infer && node.field_name() == "right" => {
                    return Some(Inference { root: parent, parameter: mention, steps });
                }
                "required_parameter" | "optional_parameter" if node.field_name() == "type" => {
                    let function = parent.parent()?.parent()?;
                    match parent.field("pattern")?.kind() {
                        "this" => return None,
                        "rest_pattern" if steps.pop()? != "<element>" => return None,
                        _ => steps.push(format!("<{} argument {}>", call_kind(function), position(parent)).into()),
                    }
                    return Some(Inference { root: parent, parameter: own(function)?, steps });
                }
                "array_type" => steps.push("<element>".into()),
                "tuple_type" => steps.push(format!("<item {}>", position(node)).into()),
                "property_signature" | "method_signature" => steps.push(key(parent.field("name")?)?.into()),
                "type_arguments" => {
                    let name =
                        syntax::type_name(parent.parent().filter(|owner| owner.kind() == "generic_type")?)?.text();
                    match (library_family(name), position(node)) {
                        (Some("list"), 0) | (Some("record"), 1) => steps.push("<element>".into()),
                        (Some("promise"), 0) => steps.push("<await>".into()),
                        (Some("same"), 0) if name != "NoInfer" => {}
                        (Some(_), _) => return None,
                        (None, index) => steps.push(format!("{name}<{index}>").into()),
                    }
                }
                "type_annotation" | "parenthesized_type" | "readonly_type" | "union_type" | "intersection_type"
                | "generic_type" => {}
                "object_type" if node.kind() == "property_signature" => {}
                _ => return None,
            }
            node = parent;
        }
        None
    }
}

/// The `T` of a mapped type that keeps its members as they are: `{ [K in keyof T]: T[K] }`.
pub(crate) fn copied_type(signature: Node<'_>) -> Option<Node<'_>> {
    let clause = operands(signature).find(|child| child.kind() == "mapped_type_clause")?;
    let lookup = bare(operand(signature.field("type")?)?);
    let keeps_names = clause.field("alias").is_none_or(|alias| alias.kind() == "conditional_type");
    let is_copy = lookup.kind() == "lookup_type" && operands(lookup).last()?.text() == clause.field("name")?.text();
    operand(lookup).filter(|_| is_copy && keeps_names)
}

/// The `Pick<T, ...>` or `Omit<T, ...>` that lists `literal` among its keys.
pub(crate) fn selection(literal: Node<'_>) -> Option<Node<'_>> {
    let keys = literal.ancestors().take(64).take_while(|node| node.kind() == "union_type").last().unwrap_or(literal);
    let list = keys.parent().filter(|list| list.kind() == "type_arguments" && position(keys) == 1)?;
    list.parent().filter(|generic| generic.field("name").is_some_and(|name| matches!(name.text(), "Pick" | "Omit")))
}
