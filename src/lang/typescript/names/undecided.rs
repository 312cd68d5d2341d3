//! Which tokens that do not resolve to a definition may mean it all the same.

use crate::graph::{Definition, Node, Reach, Reference, Role, Token, references_at};
use crate::lang::typescript::rule_functions::discriminants::{KEY, MEMBER};
use crate::lang::typescript::rule_functions::{declarations, syntax};
use crate::toolkit::words::is_among;
use crate::traits::Bindings;

/// The `info` of the reference from a member to the one that it overrides.
const OVERRIDE: &str = "^";

/// Globals that a project adds its own members to.
const OPEN_GLOBALS: &str = "window globalThis self global top parent";

/// What the text says of a receiver whose type was not found.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Receiver {
    /// It belongs to the platform or to a package, and holds nothing of the project's.
    Foreign,
    /// The compiler does not know its type either.
    Untyped,
    Unknown,
}

pub(crate) fn could_mean(
    bindings: &mut dyn Bindings,
    reference: &Reference,
    resolved: &[Definition],
    definition: &Definition,
) -> bool {
    let (info, file) = (reference.info(), reference.file());
    let mut imports = resolved.iter().cloned().chain(reference.aliases().filter(|_| resolved.is_empty()));
    if let Some(import) = imports.find(Definition::is_alias) {
        return may_import(bindings, &import, definition);
    }
    if !resolved.is_empty() {
        return info.starts_with(MEMBER) && resolved.iter().any(|other| stand_in(bindings, other, definition));
    }
    let is_member = is_among(definition.kind(), "property method enum_member");
    let is_export = definition.reach() == Reach::Project && !is_member && definition.kind() != "import";
    match info {
        _ if definition.name().starts_with('#') => info.starts_with(MEMBER) && file == definition.file(),
        OVERRIDE => is_member && has_unknown_base(bindings, reference) && bindings.sees(file, definition.file()),
        _ if info.starts_with(KEY) => {
            is_member && !is_in_literal(bindings, definition) && bindings.sees(file, definition.file())
        }
        _ if info.starts_with(MEMBER) && (is_member || is_export) => {
            let sees = bindings.sees(file, definition.file());
            let is_served = |bindings: &mut dyn Bindings| {
                bindings.written_importers(file).into_iter().any(|importer| bindings.sees(importer, definition.file()))
            };
            (sees || is_member && is_served(bindings))
                && match receiver(bindings, reference) {
                    Receiver::Foreign => is_global_member(bindings, definition),
                    // A file that cannot name the type can still be handed a value of it.
                    Receiver::Untyped => is_member,
                    Receiver::Unknown => sees && (is_member || loads_whole(bindings, reference, definition)),
                }
        }
        _ => false,
    }
}

/// Whether `import`, whose module was not found, may bring in `export` under an alias that only a bundler knows.
fn may_import(bindings: &mut dyn Bindings, import: &Definition, export: &Definition) -> bool {
    let is_after = |it: &Reference| it.import().is_some() && it.span().start > import.span().start;
    let specifier = Reference::all(import.graph_id, &import.graph).find(is_after);
    let Some(specifier) =
        specifier.filter(|it| export.reach() == Reach::Project && bindings.resolve(it).definitions.is_empty())
    else {
        return false;
    };
    let likely = specifier.import().and_then(|text| bindings.likely_import(import.file(), text));
    let is_reached = |file| file == export.file() || export.name() != "default" && bindings.sees(file, export.file());
    !is_among(export.kind(), "property method enum_member") && likely.is_some_and(is_reached)
}

/// Whether one is the key of an object literal that is written for the other. Inference often passes
/// such a literal through where the compiler takes the declared type, or the reverse.
fn stand_in(bindings: &mut dyn Bindings, a: &Definition, b: &Definition) -> bool {
    let mut keys = references_at(a, a.span().start).filter(|key| key.info().starts_with(KEY));
    keys.any(|key| bindings.resolve(&key).definitions.iter().any(|meant| meant.identity() == b.identity()))
}

fn is_in_literal(bindings: &mut dyn Bindings, member: &Definition) -> bool {
    let is_literal = |name: Node<'_>| name.ancestors().take(3).any(|above| above.kind() == "object");
    bindings.tree(member.file()).is_some_and(|tree| is_literal(tree.node_at(member.span().start)))
}

/// Whether it may be a member that the project adds to a type of the platform.
fn is_global_member(bindings: &mut dyn Bindings, member: &Definition) -> bool {
    let is_ambient = |name: Node<'_>| name.ancestors().any(|above| above.kind() == "ambient_declaration");
    bindings.path(member.file()).ends_with(".d.ts")
        || bindings.tree(member.file()).is_some_and(|tree| is_ambient(tree.node_at(member.span().start)))
}

/// Whether the file of `reference` holds a module as a value, through which it could reach an export.
fn loads_whole(bindings: &mut dyn Bindings, reference: &Reference, export: &Definition) -> bool {
    let Some(tree) = bindings.tree(reference.file()) else { return true };
    let text = tree.source().text();
    ["import(", "importActual", "requireActual", "import * as", "require("].iter().any(|mark| text.contains(mark))
        && bindings.written_importers(export.file()).contains(&reference.file())
}

/// Whether the class or interface around `member` extends something that does not resolve to a declaration.
fn has_unknown_base(bindings: &mut dyn Bindings, member: &Reference) -> bool {
    let Some(tree) = bindings.tree(member.file()) else { return true };
    let owner = tree.node_at(member.span().start).ancestors().find_map(syntax::heritage);
    let bases = owner.into_iter().flat_map(Node::descendants).filter(|node| {
        node.parent()
            .is_some_and(|clause| is_among(clause.kind(), "extends_clause extends_type_clause implements_clause"))
            && node.is_named()
            && !is_among(node.kind(), "type_arguments comment")
    });
    bases.collect::<Vec<_>>().into_iter().any(|base| {
        let name = syntax::type_name(base).map(|name| name.field("property").unwrap_or(name));
        let meant = name.filter(|name| name.kind().ends_with("identifier")).map(|name| meaning(bindings, member, name));
        meant.is_none_or(|meant| meant.iter().any(|one| is_among(one.kind(), "variable parameter type")))
    })
}

/// Follows the receiver of the member at `token` back through a few variables.
pub(crate) fn receiver(bindings: &mut dyn Bindings, token: &Token) -> Receiver {
    let unknown =
        if syntax::is_javascript(&bindings.path(token.file())) { Receiver::Untyped } else { Receiver::Unknown };
    let Some(tree) = bindings.tree(token.file()) else { return unknown };
    let holder = |above: Node<'_>| {
        above
            .field("object")
            .or(above.field("value").filter(|_| above.kind() == "variable_declarator"))
            .map(Node::index)
    };
    let name = tree.node_at(token.span().start);
    let start =
        name.ancestors().take(4).find_map(holder).filter(|_| name.ancestors().take(4).all(|it| it.kind() != "pair"));
    start.and_then(|start| origin(bindings, token, tree.node(start), 0)).unwrap_or(unknown)
}

fn origin(bindings: &mut dyn Bindings, near: &Token, node: Node<'_>, depth: usize) -> Option<Receiver> {
    let inner = |bindings: &mut dyn Bindings, node: Option<Node<'_>>| {
        origin(bindings, near, node.filter(|_| depth < 24)?, depth + 1)
    };
    match node.kind() {
        "string" | "template_string" | "regex" | "number" | "true" | "false" | "null" | "undefined" => {
            Some(Receiver::Foreign)
        }
        "parenthesized_expression" | "non_null_expression" | "await_expression" => {
            inner(bindings, syntax::operand(node))
        }
        "as_expression" => written(bindings, near, syntax::operands(node).nth(1)?),
        "subscript_expression" => inner(bindings, node.field("object")),
        "member_expression" => match meaning(bindings, near, node.field("property")?).first() {
            Some(member) => declared(bindings, member, depth),
            None => inner(bindings, node.field("object")),
        },
        "call_expression" if node.field("function")?.text() == "JSON.parse" => Some(Receiver::Untyped),
        "call_expression" | "new_expression" => {
            let callee = inner(bindings, node.field("function").or(node.field("constructor")))?;
            // A generic function can give back whatever it is given.
            let given = ["arguments", "type_arguments"]
                .into_iter()
                .filter_map(|field| node.field(field))
                .flat_map(syntax::operands);
            let is_plain = |part: Node<'_>| {
                part.kind() == "predefined_type" || inner(bindings, Some(part)) == Some(Receiver::Foreign)
            };
            (callee == Receiver::Untyped || given.collect::<Vec<_>>().into_iter().all(is_plain)).then_some(callee)
        }
        "identifier" | "type_identifier" => match meaning(bindings, near, node).first() {
            Some(variable) => declared(bindings, variable, depth),
            None => (!is_among(node.text(), OPEN_GLOBALS)).then_some(Receiver::Foreign),
        },
        _ => None,
    }
}

fn declared(bindings: &mut dyn Bindings, holder: &Definition, depth: usize) -> Option<Receiver> {
    let tree = bindings.tree(holder.file()).filter(|_| !holder.is_alias() && depth < 24)?;
    let name = tree.node_at(holder.span().start);
    let declaration = name.parent().filter(|_| is_among(holder.kind(), "variable parameter property"))?;
    match (declaration.field("type"), declaration.field("value")) {
        (Some(annotation), _) => written(bindings, holder, syntax::operand(annotation)?),
        (None, Some(value)) if declaration.kind() == "variable_declarator" && !declarations::is_var(declaration) => {
            origin(bindings, holder, value, depth + 1).filter(|_| !is_among(value.kind(), "null undefined"))
        }
        (None, None) if holder.kind() == "parameter" && declarations::binder(name) == Some(declaration) => {
            syntax::enclosing_function(name).filter(|it| !syntax::takes_context(*it)).map(|_| Receiver::Untyped)
        }
        _ => None,
    }
}

/// What an annotation tells: that it is `any`, or that it names nothing of the project's.
fn written(bindings: &mut dyn Bindings, near: &Token, annotation: Node<'_>) -> Option<Receiver> {
    if annotation.text() == "any" {
        return Some(Receiver::Untyped);
    }
    let is_own = |part: Node<'_>| match part.kind() {
        "predefined_type" => is_among(part.text(), "any unknown object"),
        "object_type" | "this_type" => true,
        kind => {
            kind.ends_with("identifier")
                && (is_among(part.text(), "Window") || !meaning(bindings, near, part).is_empty())
        }
    };
    let parts: Vec<Node<'_>> = std::iter::once(annotation).chain(annotation.descendants()).collect();
    (!parts.into_iter().any(is_own)).then_some(Receiver::Foreign)
}

/// What `name`, in the file of `near`, resolves to.
fn meaning(bindings: &mut dyn Bindings, near: &Token, name: Node<'_>) -> Vec<Definition> {
    let uses = references_at(near, name.span().start).filter(|it| it.role() == Role::Direct && !it.is_secondary());
    uses.flat_map(|reference| bindings.resolve(&reference).definitions).collect()
}
