//! Children, names and attributes.

use crate::graph::Node;
use crate::lang::rust::tokens::Tokens;

/// Whether it only describes the node that follows it.
pub(crate) fn is_annotation(node: Node<'_>) -> bool {
    matches!(node.kind(), "attribute_item" | "inner_attribute_item" | "doc_comment" | "line_comment" | "block_comment")
}

/// The children that are code. A `_` counts, since it takes a place in a list.
pub(crate) fn parts(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.children().filter(|&child| child.is_named() && !is_annotation(child) || child.kind() == "_")
}

pub(crate) fn has_child(node: Node<'_>, kind: &str) -> bool {
    node.children().any(|child| child.kind() == kind)
}

/// Without the `'` of a lifetime, the `$` of a metavariable or the `r#` of a raw identifier.
pub(crate) fn bare_name(text: &str) -> &str {
    text.trim_start_matches(['\'', '$']).trim_start_matches("r#")
}

pub(crate) fn name(token: Node<'_>) -> &str {
    bare_name(token.text())
}

pub(crate) fn name_of(item: Node<'_>) -> &str {
    item.field("name").map_or("", name)
}

/// The attributes before `item`, and those that open its body.
fn attribute_nodes(item: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let statement = item.parent().filter(|parent| parent.kind() == "expression_statement").unwrap_or(item);
    let before = statement.preceding().take_while(|&it| is_annotation(it) || it.kind() == "metavariable");
    let body = item.field("body").filter(|_| item.kind() == "mod_item");
    let inner = body.into_iter().flat_map(Node::named_children).take_while(|&it| is_annotation(it));
    before.filter(|it| it.kind() == "attribute_item").chain(inner.filter(|it| it.kind() == "inner_attribute_item"))
}

/// One attribute of an item.
pub(crate) struct Attribute<'a> {
    /// The last name of its path.
    pub name: &'a str,
    /// What its brackets hold, or what follows its `=`.
    pub rest: &'a str,
    /// It stands in a `cfg_attr`.
    pub is_conditional: bool,
}

/// Those of the attributes of `item` whose text holds `clue`.
pub(crate) fn attributes<'a>(item: Node<'a>, clue: &'a str) -> impl Iterator<Item = Attribute<'a>> {
    attribute_nodes(item).filter(move |it| it.text().contains(clue)).flat_map(|node| {
        let tokens = Tokens::new(node.text(), 0);
        let metas = tokens.attribute(0).map(|open| tokens.metas(open)).unwrap_or_default();
        let read = metas.iter().map(|meta| Attribute {
            name: tokens.name_of(meta),
            rest: &node.text()[tokens.span_of(&meta.rest).range()],
            is_conditional: meta.is_conditional,
        });
        read.collect::<Vec<_>>()
    })
}

pub(crate) fn has_attribute(item: Node<'_>, name: &str) -> bool {
    attributes(item, name).any(|attribute| attribute.name == name)
}

/// The last name of each macro that is derived for `item`.
pub(crate) fn derives(item: Node<'_>) -> impl Iterator<Item = &str> {
    let lists = attributes(item, "derive").filter(|attribute| attribute.name.starts_with("derive"));
    lists
        .flat_map(|list| list.rest.split(','))
        .filter_map(|path| path.trim().rsplit([':', ' ', '\n']).next())
        .filter(|it| !it.is_empty())
}

/// What the attribute or the doc comment around `node` describes.
pub(crate) fn annotated(node: Node<'_>) -> Option<Node<'_>> {
    let annotation = node.ancestors().find(|&above| is_annotation(above))?;
    annotation.following().find(|&next| next.is_named() && !is_annotation(next) && next.kind() != "metavariable")
}

pub(crate) fn is_in_documentation(node: Node<'_>) -> bool {
    node.ancestors().any(|above| above.kind() == "doc_comment")
}

/// The call of which `callee` is the function.
pub(crate) fn call_of(callee: Node<'_>) -> Option<Node<'_>> {
    let callee = callee
        .parent()
        .filter(|it| it.kind() == "generic_function" && callee.field_name() == "function")
        .unwrap_or(callee);
    callee.parent().filter(|it| it.kind() == "call_expression" && callee.field_name() == "function")
}

pub(crate) fn arguments(call: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    call.field("arguments").into_iter().flat_map(parts)
}

/// With `self` first, if it has one.
pub(crate) fn parameters(function: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    function.field("parameters").into_iter().flat_map(parts)
}

pub(crate) fn is_receiver(parameter: Node<'_>) -> bool {
    parameter.kind() == "self_parameter" || parameter.field("pattern").is_some_and(|pattern| pattern.kind() == "self")
}

/// The expression whose value a block or a macro's body has.
pub(crate) fn tail(block: Node<'_>) -> Option<Node<'_>> {
    match parts(block).last()? {
        last if last.kind() == "expression_statement" => parts(last).next().filter(|_| !last.text().ends_with(';')),
        last if last.kind().ends_with("_item") || last.kind().ends_with("_declaration") => None,
        last => Some(last).filter(|it| !matches!(it.kind(), "label" | "empty_statement" | "macro_definition")),
    }
}

/// The token that ends a path, before any type arguments.
pub(crate) fn last_name(mut path: Node<'_>) -> Option<Node<'_>> {
    loop {
        path = match path.kind() {
            "identifier" | "type_identifier" | "self" | "super" | "crate" | "metavariable" | "primitive_type" => {
                return Some(path);
            }
            "scoped_identifier" | "scoped_type_identifier" => path.field("name")?,
            "generic_type" | "generic_type_with_turbofish" => path.field("type")?,
            "generic_function" => path.field("function")?,
            "generic_pattern" => parts(path).next()?,
            _ => return None,
        };
    }
}

pub(crate) fn is_item(node: Node<'_>) -> bool {
    let kind = node.kind();
    kind.ends_with("_item") && !is_annotation(node)
        || matches!(kind, "use_declaration" | "extern_crate_declaration" | "macro_definition" | "associated_type")
}
