//! Where members are declared, and the tokens that name one.

use super::calls::is_tag;
use super::declarations::{self, constructor_name};
use super::nodes::{self, bare, is_class, is_function, operand, operands};
use super::scopes::Scopes;
use crate::graph::Node;

// The `info` of each kind of reference that types decide.
pub(crate) const ACCESS: &str = ".";
pub(crate) const KEY: &str = ":";
pub(crate) const OVERRIDE: &str = "^";
pub(crate) const IMPORT: &str = "<";
pub(crate) const MARKUP: &str = "~";
pub(crate) const QUOTED: &str = "'";

/// The names of the members that `body` declares, and its spreads.
pub(crate) fn names_in(body: Node<'_>, is_javascript: bool) -> Vec<Node<'_>> {
    let mut names = Vec::new();
    for member in operands(body).filter(|member| !is_tag(body) || member.field_name() == "attribute") {
        match member.kind() {
            "shorthand_property_identifier" | "spread_element" => names.push(member),
            "property_identifier" | "string" if body.kind() == "enum_body" => names.push(member),
            "jsx_attribute" => names.extend(operand(member)),
            "index_signature" => {}
            _ if nodes::is_constructor(member) => {
                let parameters = member.field("parameters").into_iter().flat_map(operands);
                names.extend(
                    parameters
                        .filter(|&it| declarations::is_parameter_property(it))
                        .filter_map(|it| it.field("pattern")),
                );
            }
            _ => names.extend(member.field("name").or(member.field("key"))),
        }
    }
    if let Some(scopes) = (is_javascript && body.kind() == "class_body").then(|| Scopes::of(body.tree())).flatten() {
        let inside = scopes.assigned_members(body).filter(|name| body.span().contains(name.span().start));
        names.extend(inside.filter(|&name| owner_of(scopes, name, ".js") == Some(body)));
    }
    names
}

fn owner_of<'a>(scopes: &Scopes, name: Node<'a>, path: &str) -> Option<Node<'a>> {
    assigned_owner(scopes, name.parent()?.field("object")?, path)
}

/// The tokens that give a member called `member` to what `owner` names, or to its instances, by assigning to it.
pub(crate) fn assigned_to<'a>(owner: Node<'a>, member: &str, of_instance: bool, path: &str) -> Vec<Node<'a>> {
    let Some(scopes) = (!path.ends_with(".d.ts")).then(|| Scopes::of(owner.tree())).flatten() else {
        return Vec::new();
    };
    let is_of_instance = |name: Node<'_>| {
        name.parent()
            .and_then(|it| it.field("object"))
            .is_some_and(|it| through_alias(scopes, it).kind() != "identifier")
    };
    let named =
        scopes.assigned_members(owner).filter(|&name| name.text() == member && is_of_instance(name) == of_instance);
    named.filter(|&name| owner_of(scopes, name, path) == Some(owner)).collect()
}

/// Whether it is the `a` of `this.a = …` anywhere but in a constructor.
pub(crate) fn is_assigned_in_method(name: Node<'_>) -> bool {
    name.field_name() == "property" && nodes::this_owner(name).is_some_and(|owner| !nodes::is_constructor(owner))
}

/// What the constructor assigns to a field that has neither a type nor a value.
pub(crate) fn constructor_values(field: Node<'_>) -> Vec<Node<'_>> {
    let constructor = field.parent().into_iter().flat_map(operands).filter(|&it| nodes::is_constructor(it));
    let name = field.field("name").map_or("", Node::text);
    let is_to_field =
        |it: &Node<'_>| it.field("left").is_some_and(|left| left.text().strip_prefix("this.") == Some(name));
    let assignments = constructor.flat_map(Node::descendants).filter(|it| it.kind() == "assignment_expression");
    assignments.filter(is_to_field).filter_map(|it| it.field("right")).collect()
}

/// Whether the member that `name` declares belongs to its class, and not to the instances.
pub(crate) fn is_static(name: Node<'_>) -> bool {
    let this = name.parent().filter(|it| it.kind() == "member_expression").and_then(|it| it.field("object"));
    this.and_then(nodes::this_owner).or(whole_name(name).parent()).is_some_and(nodes::is_static)
}

/// The name with its quotes and brackets.
pub(crate) fn whole_name(token: Node<'_>) -> Node<'_> {
    let is_part = |it: &Node<'_>| matches!(it.kind(), "string" | "template_string" | "computed_property_name");
    token.ancestors().take_while(is_part).last().unwrap_or(token)
}

/// What stands between a tag and its end.
pub(crate) fn jsx_children(tag: Node<'_>) -> Vec<Node<'_>> {
    let is_content = |it: &Node<'_>| match it.kind() {
        "jsx_text" => !it.text().trim().is_empty(),
        "jsx_expression" => operand(*it).is_some(),
        kind => kind != "jsx_closing_element",
    };
    if tag.kind() == "jsx_opening_element" { tag.following().filter(is_content).collect() } else { Vec::new() }
}

pub(crate) fn spreads(literal: Node<'_>) -> Vec<Node<'_>> {
    let parts = operands(literal).filter_map(|it| if it.kind() == "jsx_expression" { operand(it) } else { Some(it) });
    parts.filter(|part| part.kind() == "spread_element").collect()
}

pub(crate) fn last_key(literal: Node<'_>) -> Option<Node<'_>> {
    let is_key =
        |it: &Node<'_>| if is_tag(literal) { it.kind() == "jsx_attribute" } else { it.kind() != "spread_element" };
    jsx_children(literal).pop().or_else(|| operands(literal).filter(is_key).last())
}

/// The name under which `literal` holds `part`; `None` for a child of a tag.
pub(crate) fn key_of<'a>(literal: Node<'a>, part: Node<'a>) -> Option<Node<'a>> {
    let member = std::iter::once(part).chain(part.ancestors()).take(4).find(|it| it.parent() == Some(literal))?;
    match member.kind() {
        "jsx_attribute" => operand(member),
        _ => member.field("key").or(member.field("name")).or(Some(member)),
    }
}

/// The keys of a literal or a tag whose values may be constants, each with its value if it has one.
pub(crate) fn constants(literal: Node<'_>) -> Vec<(Node<'_>, Option<Node<'_>>)> {
    let is_simple = |value: &Node<'_>| {
        let value =
            if matches!(value.kind(), "jsx_expression" | "as_expression") { operand(*value) } else { Some(*value) };
        value.is_some_and(|it| {
            matches!(
                it.kind(),
                "string" | "number" | "true" | "false" | "null" | "undefined" | "identifier" | "member_expression"
            )
        })
    };
    let entry = |member| match Node::kind(member) {
        "pair" => Some((member.field("key")?, Some(member.field("value").filter(is_simple)?))),
        "shorthand_property_identifier" => Some((member, Some(member))),
        "jsx_attribute" => {
            Some((operand(member)?, operands(member).nth(1))).filter(|(_, value)| value.as_ref().is_none_or(is_simple))
        }
        _ => None,
    };
    operands(literal).take(32).filter_map(entry).collect()
}

/// Whether a string stands where a type could tie it to a member, and is no name already.
pub(crate) fn may_be_key(string: Node<'_>) -> Option<bool> {
    let (text, parent) = (nodes::key(string)?, string.parent()?);
    let is_word = !text.starts_with(|first: char| first.is_numeric())
        && text.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '$');
    let is_name = |it: Option<Node<'_>>| it.is_some_and(|it| bare(it).kind() == "identifier");
    Some(
        is_word
            && match (parent.kind(), parent.field("operator").map_or("", Node::kind)) {
                ("literal_type", _) => {
                    let holder =
                        parent.ancestors().find(|it| !matches!(it.kind(), "union_type" | "parenthesized_type"))?;
                    holder.kind() == "type_arguments" || holder.kind() == "lookup_type" && parent.parent()? != holder
                }
                ("binary_expression", "in") => string.field_name() == "left",
                ("binary_expression", "===" | "==" | "!==" | "!=") => {
                    is_name(parent.field("left")) || is_name(parent.field("right"))
                }
                ("switch_case", _) => is_name(parent.parent()?.parent()?.field("value")),
                ("jsx_attribute", _) => !nodes::is_intrinsic_tag(parent.parent()?.field("name")?),
                ("arguments", _) => super::modules::specifier(parent.parent()?).is_none(),
                _ => string.field_name() != "key" && nodes::is_in_context(string),
            },
    )
}

/// What `object.name = ...` adds a member to: a class's body, or the name of a function or variable.
pub(crate) fn assigned_owner<'a>(scopes: &Scopes, object: Node<'a>, path: &str) -> Option<Node<'a>> {
    let (is_javascript, access) = (nodes::is_javascript(path), object.parent()?);
    let member = access.field("property")?.text();
    let lacks_member = |class: Node<'_>| {
        member != "prototype"
            && is_class(class)
            && class.field("body").is_some_and(|body| !scopes.has_member(body, member))
    };
    let object = if is_javascript { through_alias(scopes, object) } else { object };
    match object.kind() {
        "this" if is_javascript => {
            let owner = nodes::this_owner(object)?;
            match owner.parent().filter(|body| body.kind() == "class_body") {
                Some(body) => (!scopes.has_member(body, member)).then_some(body),
                None => constructor_name(owner).or_else(|| {
                    let prototype = owner.parent()?.field("left")?.field("object")?;
                    scopes.declaration_in_scope(prototype_owner(prototype)?)
                }),
            }
        }
        "member_expression" if is_javascript => scopes.declaration_in_scope(prototype_owner(object)?).filter(|name| {
            let declared = name.parent().map(|declaration| declaration.field("value").map(bare).unwrap_or(declaration));
            declared.is_some_and(|value| is_function(value) || lacks_member(value))
        }),
        "identifier" if member != "prototype" || is_javascript => {
            let name =
                scopes.declaration_in_scope(object).filter(|&name| scopes.scope(name) == scopes.scope(object))?;
            let declaration = name.parent().filter(|declaration| declaration.field("type").is_none())?;
            let value = declaration.field("value").map(bare).unwrap_or(declaration);
            let is_open = value.kind() == "object" && operands(value).next().is_none() || lacks_member(value);
            (is_function(value) || is_javascript && is_open).then_some(name)
        }
        _ => None,
    }
}

/// The `this` of `const self = this` for a use of `self`, and otherwise `object` itself.
fn through_alias<'a>(scopes: &Scopes, object: Node<'a>) -> Node<'a> {
    let declarator = (object.kind() == "identifier").then(|| scopes.declaration_in_scope(object)?.parent()).flatten();
    let value = declarator.filter(|it| it.kind() == "variable_declarator").and_then(|it| it.field("value"));
    value.filter(|value| value.kind() == "this").unwrap_or(object)
}

/// The `F` of `F.prototype`.
fn prototype_owner(access: Node<'_>) -> Option<Node<'_>> {
    let owner = access.field("object").filter(|owner| owner.kind() == "identifier")?;
    (access.field("property")?.text() == "prototype").then_some(owner)
}
