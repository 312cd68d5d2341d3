//! The parts of calls, dotted names, functions and classes.

use crate::graph::Node;

/// The named children, without comments.
pub(crate) fn parts(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.named_children().filter(|it| !matches!(it.kind(), "comment" | "line_continuation"))
}

pub(crate) fn holds(outer: Node<'_>, inner: Node<'_>) -> bool {
    outer.span().start <= inner.span().start && inner.span().end <= outer.span().end
}

/// Without the parentheses and the wrappers around it.
pub(crate) fn bare(mut node: Node<'_>) -> Node<'_> {
    while let ("parenthesized_expression" | "type" | "expression_statement", Some(inner)) =
        (node.kind(), parts(node).next())
    {
        node = inner;
    }
    node
}

/// The token that ends a dotted name.
pub(crate) fn last_name(node: Node<'_>) -> Option<Node<'_>> {
    let node = bare(node);
    match node.kind() {
        "identifier" => Some(node),
        "attribute" => node.field("attribute"),
        "dotted_name" | "member_type" => parts(node).last(),
        _ => None,
    }
}

pub(crate) fn last_word(node: Option<Node<'_>>) -> &str {
    node.and_then(last_name).map_or("", Node::text)
}

/// What stands before the dot before `token`.
pub(crate) fn receiver(token: Node<'_>) -> Option<Node<'_>> {
    match (token.parent_kind(), token.field_name()) {
        ("attribute", "attribute") => token.parent()?.field("object"),
        ("dotted_name" | "member_type", _) => token.preceding().find(|it| matches!(it.kind(), "identifier" | "type")),
        _ => None,
    }
}

/// The expression that `token` ends.
pub(crate) fn expression_of(token: Node<'_>) -> Node<'_> {
    token.parent().filter(|_| token.field_name() == "attribute").unwrap_or(token)
}

/// What a subscript is applied to, and what is in its brackets.
pub(crate) fn subscripted(node: Node<'_>) -> Option<(Node<'_>, Vec<Node<'_>>)> {
    match node.kind() {
        "subscript" => Some((node.field("value")?, node.fields("subscript").collect())),
        "generic_type" => Some((parts(node).next()?, parts(parts(node).last()?).collect())),
        _ => None,
    }
}

pub(crate) fn arguments(call: Node<'_>) -> Vec<Node<'_>> {
    match call.field("arguments").or(call.field("superclasses")) {
        Some(list) if list.kind() == "argument_list" => parts(list).collect(),
        other => other.into_iter().collect(),
    }
}

pub(crate) fn keyword_value<'a>(call: Node<'a>, name: &str) -> Option<Node<'a>> {
    arguments(call).into_iter().find(|it| it.kind() == "keyword_argument" && name_of(*it) == name)?.field("value")
}

pub(crate) fn name_of(node: Node<'_>) -> &str {
    node.field("name").map_or("", Node::text)
}

/// The name of each decorator of a `def` or a `class`, whether or not that is called.
pub(crate) fn decorators(definition: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let all = definition.parent().filter(|it| it.kind() == "decorated_definition").into_iter().flat_map(Node::children);
    let expressions = all.filter(|it| it.kind() == "decorator").filter_map(|it| parts(it).next());
    expressions.filter_map(|it| last_name(it.field("function").unwrap_or(it)))
}

pub(crate) fn is_decorated(definition: Node<'_>, name: &str) -> bool {
    decorators(definition).any(|it| it.text() == name)
}

pub(crate) fn bases(class: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    arguments(class).into_iter().filter(|it| !matches!(it.kind(), "keyword_argument" | "dictionary_splat"))
}

pub(crate) fn base_name(base: Node<'_>) -> Option<Node<'_>> {
    last_name(subscripted(base).map_or(base, |(head, _)| head))
}

/// The class whose body `function` stands in.
pub(crate) fn class_of(function: Node<'_>) -> Option<Node<'_>> {
    let above =
        function.ancestors().find(|it| matches!(it.kind(), "class_definition" | "function_definition" | "lambda"));
    above.filter(|it| it.kind() == "class_definition")
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Passing {
    Position,
    Either,
    Keyword,
    Rest,
    KeywordRest,
}

#[derive(Clone, Copy)]
pub(crate) struct Parameter<'a> {
    pub name: Node<'a>,
    pub node: Node<'a>,
    pub passing: Passing,
}

impl<'a> Parameter<'a> {
    pub fn annotation(self) -> Option<Node<'a>> {
        self.node.field("type")
    }

    pub fn default(self) -> Option<Node<'a>> {
        self.node.field("value")
    }

    pub fn takes_keyword(self) -> bool {
        matches!(self.passing, Passing::Either | Passing::Keyword)
    }
}

pub(crate) fn parameters(function: Node<'_>) -> Vec<Parameter<'_>> {
    let (mut found, mut passing) = (Vec::<Parameter<'_>>::new(), Passing::Either);
    for node in function.field("parameters").into_iter().flat_map(parts) {
        let inner =
            if node.kind() == "typed_parameter" { parts(node).next() } else { node.field("name") }.unwrap_or(node);
        match inner.kind() {
            "positional_separator" => found.iter_mut().for_each(|it| it.passing = Passing::Position),
            "keyword_separator" => passing = Passing::Keyword,
            "identifier" => found.push(Parameter { name: inner, node, passing }),
            kind => {
                let rest = if kind == "dictionary_splat_pattern" { Passing::KeywordRest } else { Passing::Rest };
                found.extend(parts(inner).next().map(|name| Parameter { name, node, passing: rest }));
                passing = Passing::Keyword;
            }
        }
    }
    found
}

/// The parameter that gets the instance or the class, if `function` is a method that has one.
pub(crate) fn own_parameter(function: Node<'_>) -> Option<Node<'_>> {
    class_of(function)
        .filter(|_| function.kind() == "function_definition" && !is_decorated(function, "staticmethod"))?;
    parameters(function)
        .first()
        .filter(|it| matches!(it.passing, Passing::Position | Passing::Either))
        .map(|it| it.name)
}

pub(crate) fn is_special(name: &str) -> bool {
    name.len() > 4 && name.starts_with("__") && name.ends_with("__")
}

pub(crate) fn is_protocol(class: Node<'_>) -> bool {
    bases(class).any(|base| last_word(base_name(base)) == "Protocol")
}
