//! The strings that hold names.

use super::nodes::{self, arguments, last_word, parts, subscripted};
use crate::graph::Node;
use crate::toolkit::words::is_among;

/// What takes types in its brackets even outside an annotation.
const GENERICS: &str = "Optional Union List Dict Set FrozenSet Tuple Type Callable Iterable Iterator Sequence Mapping \
    MutableMapping Awaitable Generator Deque DefaultDict ClassVar Final Annotated list dict set frozenset tuple type";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Quoted {
    Type,
    /// An entry of `__all__`.
    Listed,
    /// An entry of `__slots__` or `__match_args__`.
    Slot,
    /// The second argument of `getattr` or its like.
    Attribute,
    /// `package.module.name` or `package.module:name`.
    Path,
}

pub(crate) fn quoted(string: Node<'_>) -> Option<Quoted> {
    let [start, content, _] = *string.children().take(4).collect::<smallvec::SmallVec<[_; 4]>>() else { return None };
    if content.kind() != "string_content"
        || start.text().contains(['f', 'F', 'b', 'B'])
        || string.parent_kind() == "expression_statement"
    {
        return None;
    }
    let is_name = |word: &str| {
        word.starts_with(|c: char| !c.is_numeric()) && word.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    match content.text() {
        _ if is_type(string) => Some(Quoted::Type),
        text if is_name(text) => match list_name(string) {
            "__all__" => Some(Quoted::Listed),
            "__slots__" | "__match_args__" => Some(Quoted::Slot),
            _ => accessed(string).map(|_| Quoted::Attribute).or_else(|| is_imported(string).then_some(Quoted::Path)),
        },
        text => text.split(['.', ':']).all(is_name).then_some(Quoted::Path),
    }
}

/// The string that `token` was found in, and what it holds.
pub(crate) fn around(token: Node<'_>) -> Option<(Node<'_>, Quoted)> {
    if !token.is_adopted() {
        return None;
    }
    let statement = token.ancestors().find(|it| it.kind().ends_with("statement") || it.kind() == "block")?;
    let string = statement.parent().filter(|it| it.kind() == "string_content")?.parent()?;
    Some((string, quoted(string)?))
}

/// The expression that was found in `string`.
pub(crate) fn inside(string: Node<'_>) -> Option<Node<'_>> {
    let content = string.children().find(|it| it.kind() == "string_content")?;
    content.first_child().filter(|it| it.kind() == "expression_statement").map(nodes::bare)
}

/// The object whose attribute `string` names.
pub(crate) fn accessed(string: Node<'_>) -> Option<Node<'_>> {
    let call = call_of(string)?;
    let is_accessor = is_among(last_word(call.field("function")), "getattr hasattr setattr delattr object __setattr__");
    let [object, name, ..] = *is_accessor.then(|| arguments(call))? else { return None };
    (name == string).then_some(object)
}

fn is_imported(string: Node<'_>) -> bool {
    call_of(string).is_some_and(|call| matches!(last_word(call.field("function")), "import_module" | "__import__"))
}

fn call_of(argument: Node<'_>) -> Option<Node<'_>> {
    argument.parent().filter(|it| it.kind() == "argument_list")?.parent()
}

/// The variable that `node` is a part of the value of, or is added to.
pub(crate) fn list_name(node: Node<'_>) -> &str {
    let is_list = |it: &Node<'_>| {
        matches!(
            it.kind(),
            "list"
                | "tuple"
                | "set"
                | "expression_list"
                | "binary_operator"
                | "parenthesized_expression"
                | "argument_list"
        )
    };
    let Some(above) = node.ancestors().find(|it| !is_list(it)) else { return "" };
    match above.kind() {
        "assignment" | "augmented_assignment" => last_word(above.field("left")),
        "call" if matches!(last_word(above.field("function")), "append" | "extend") => {
            last_word(above.field("function").and_then(|it| it.field("object")))
        }
        _ => "",
    }
}

fn is_type(string: Node<'_>) -> bool {
    let mut node = string;
    while let Some(parent) = node.parent() {
        let whole = if parent.kind() == "type_parameter" { parent.parent().unwrap_or(parent) } else { parent };
        if let Some((head, inside)) = subscripted(whole) {
            let name = last_word(Some(head));
            if name == "Literal" || name == "Annotated" && inside.first() != Some(&node) {
                return false;
            }
            let is_base = whole.ancestors().take(1).any(|it| it.field_name() == "superclasses");
            if whole.kind() == "generic_type" || is_base || is_among(name, GENERICS) {
                return true;
            }
        } else {
            match parent.kind() {
                "type" if parent.parent_kind() != "type_parameter" => return true,
                "type" | "list" | "tuple" | "binary_operator" | "union_type" | "parenthesized_expression" => {}
                "assignment" => return last_word(parent.field("type")) == "TypeAlias",
                "keyword_argument" => return nodes::name_of(parent) == "bound" && callee(parent) == "TypeVar",
                "argument_list" => {
                    let is_first = parts(parent).next() == Some(node);
                    return matches!(
                        (callee(node), is_first),
                        ("cast" | "ForwardRef", true) | ("TypeVar" | "NewType", false)
                    );
                }
                _ => return false,
            }
        }
        node = whole;
    }
    false
}

fn callee(argument: Node<'_>) -> &str {
    last_word(call_of(argument).and_then(|call| call.field("function")))
}
