//! Writes the [terms](crate::lang::solidity::types::term) that describe declarations, uses and expressions.

use super::declarations::{inferred_from, labelled_by};
use super::expressions::{
    after, arguments, before, call_of, callee, code, contract, created_type, decoded_type, last_operand, place,
    qualifier,
};
use super::operators::{Item, Operation, flatten, outermost, overloadable_operand};
use super::using;
use crate::graph::Node;
use crate::lang::solidity::types::term::{self, LIST, Term, write};

/// What is nested deeper than this is unknown, which bounds both writing and reading.
const MAX_DEPTH: usize = 24;

pub(crate) fn declaration(name: Node<'_>) -> Option<String> {
    let node = name.parent()?;
    let owner = match node.kind() {
        "struct_member" => node.parent()?.parent()?.field("name"),
        "enum_body" => node.parent()?.field("name"),
        "parameter" | "event_parameter" | "error_parameter" | "type_name" => labelled_by(name),
        "variable_declaration" | "variable_declaration_tuple" => None,
        _ => contract(node).and_then(|contract| contract.field("name")),
    };
    let (owner, mut labels) = (owner.map(at).unwrap_or_default(), String::new());
    let declared = match node.kind() {
        "contract_declaration" | "interface_declaration" => {
            write(LIST, node.children().filter_map(|base| Some(at(last_operand(base.field("ancestor")?)))))
        }
        "function_definition" | "modifier_definition" | "event_definition" | "error_declaration" => {
            labels = write(LIST, parameters(node).map(|parameter| parameter.field("name").map_or("", Node::text)));
            let returns = node.field("return_type").into_iter().flat_map(parameters);
            let mut parts = vec![type_list(parameters(node), 0), type_list(returns, 0)];
            parts.extend(node.field("body").is_none().then(|| "abstract".into()));
            write(term::FUNCTION, parts)
        }
        "user_defined_type_definition" => type_of(code(node).last()?, 0),
        "enum_body" => owner.clone(),
        "variable_declaration_tuple" => {
            let index = name.preceding().filter(|sibling| sibling.kind() == ",").count();
            let tuple = node.parent().and_then(|statement| statement.field("value"));
            let tuple = tuple.map(|tuple| value(tuple, 0)).unwrap_or_default();
            write(term::INFERRED, [write(term::COMPONENT, [tuple, index.to_string()])])
        }
        _ if let Some(initial) = inferred_from(name) => write(term::INFERRED, [value(initial, 0)]),
        _ => node.field("type").map(|declared| type_of(declared, 0)).unwrap_or_default(),
    };
    Some(write(term::DECLARATION, [owner, declared, labels]))
}

pub(crate) fn usage(name: Node<'_>) -> String {
    if let Some(directive) = name.parent().filter(|_| after(name).is_none()).and_then(attaching_directive) {
        let target = using::target(directive).map(|target| type_of(target, 0));
        let contract = contract(directive).and_then(|contract| contract.field("name")).map(at);
        return write(term::USING, [target.unwrap_or_default(), contract.unwrap_or_default()]);
    }
    match (qualifier(name), call_of(name).map(argument_list)) {
        (Some(receiver), arguments) => write(term::MEMBER, [operand(receiver, 0), arguments.unwrap_or_default()]),
        (None, Some(arguments)) => write(term::NAME, ["", &arguments]),
        (None, None) => String::new(),
    }
}

fn attaching_directive(path: Node<'_>) -> Option<Node<'_>> {
    using::attachment(path).and_then(|_| using::directive(path))
}

pub(crate) fn label(name: Node<'_>) -> String {
    write(term::LABEL, callee(name).map(at))
}

pub(crate) fn operator(operator: Node<'_>) -> Option<String> {
    let others = write(LIST, before(operator).map(|_| ""));
    Some(write(term::OPERATOR, [operand(overloadable_operand(operator)?, 0), others]))
}

fn at(name: Node<'_>) -> String {
    format!("@{}", name.span().start)
}

fn parameters(list: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    list.children().filter(|child| matches!(child.kind(), "parameter" | "event_parameter" | "error_parameter"))
}

fn type_list<'a>(parameters: impl Iterator<Item = Node<'a>>, depth: usize) -> String {
    let describe = |parameter: Node<'_>| {
        let declared = parameter.field("type").map(|declared| type_of(declared, depth)).unwrap_or_default();
        match parameter.field("location").is_some_and(|location| location.text() == "storage") {
            true => write(term::STORAGE, [declared]),
            false => declared,
        }
    };
    write(LIST, parameters.map(describe))
}

/// A type, be it written as one or, as in `abi.decode`, as an expression.
fn type_of(node: Node<'_>, depth: usize) -> String {
    let node = last_operand(node);
    let inner = |node: Option<Node<'_>>| node.map(|node| type_of(node, depth + 1)).unwrap_or_default();
    match (node.kind(), node.first_child().map_or("", Node::kind)) {
        _ if depth > MAX_DEPTH => String::new(),
        ("identifier", _) => at(node),
        ("primitive_type", word) => elementary(word, node),
        ("new_expression", _) => inner(node.field("name")),
        ("type_name", "primitive_type") => inner(node.first_child()),
        ("type_name", "mapping") => {
            write(term::MAPPING, [inner(node.field("key_type")), inner(node.field("value_type"))])
        }
        ("type_name", "function") => {
            let returns = node.children().filter(|child| child.kind() == "return_parameter");
            write(term::FUNCTION, [type_list(parameters(node), depth + 1), type_list(returns, depth + 1)])
        }
        ("type_name", "type_name") | ("array_access", _) => {
            let length = code(node).nth(1).map(|length| match number(&value(length, depth + 1)) {
                Some(length) => length.to_string(),
                None => "?".into(),
            });
            write(term::ARRAY, [inner(node.first_child()), length.unwrap_or_default()])
        }
        _ => String::new(),
    }
}

fn elementary(word: &str, node: Node<'_>) -> String {
    match word {
        "uint" => "uint256",
        "int" => "int256",
        "byte" => "bytes1",
        "var" => "",
        "address" if node.children().nth(1).is_some() => "payable",
        "" => node.text(),
        word => word,
    }
    .into()
}

fn argument_list(call: Node<'_>) -> String {
    let value_of = |node: Option<Node<'_>>| node.map(|node| value(node, 0)).unwrap_or_default();
    let is_named = |argument: &Node<'_>| argument.first_child().is_some_and(|first| first.kind() == "{");
    match arguments(call).next().filter(is_named) {
        Some(named) => write(
            term::NAMED,
            code(named).map(|pair| write(pair.field("name").map_or("", Node::text), [value_of(pair.field("value"))])),
        ),
        None => write(LIST, arguments(call).map(|argument| value_of(code(argument).next()))),
    }
}

fn value(expression: Node<'_>, depth: usize) -> String {
    operation(&flatten(expression), depth)
}

fn operation(items: &[Item<'_>], depth: usize) -> String {
    let inner = |items| operation(items, depth + 1);
    match outermost(items).filter(|_| depth <= MAX_DEPTH) {
        None => String::new(),
        Some(Operation::Operand(node)) => operand(node, depth),
        Some(Operation::Assignment(target)) => inner(target),
        Some(Operation::Conditional(first, second)) => {
            write(term::COMMON, [value(first, depth + 1), inner(second)].map(|branch| write(term::MOBILE, [branch])))
        }
        Some(
            Operation::Prefix("!", _) | Operation::Infix(_, "||" | "&&" | "==" | "!=" | "<" | ">" | "<=" | ">=", _),
        ) => "bool".into(),
        Some(Operation::Prefix(operator, argument)) => {
            let argument = inner(argument);
            number(&argument).map_or(argument, |value| literal(-value - f64::from(operator == "~")))
        }
        Some(Operation::Infix(left, operator, right)) => {
            let (left, right) = (inner(left), inner(right));
            match (number(&left), number(&right), operator) {
                (Some(left), Some(right), _) => literal(fold(left, operator, right)),
                (Some(left), None, "**" | "<<" | ">>") => if left < 0.0 { "int256" } else { "uint256" }.into(),
                (_, _, "**" | "<<" | ">>") => left,
                _ => write(term::COMMON, [left, right]),
            }
        }
    }
}

fn operand(node: Node<'_>, depth: usize) -> String {
    let inner = |field| node.field(field).map(|base| operand(last_operand(base), depth + 1)).unwrap_or_default();
    let own_contract = || contract(node).and_then(|contract| contract.field("name")).map(at);
    let first_type = || code(node).next().map(|written| type_of(written, depth + 1));
    match node.kind() {
        _ if depth > MAX_DEPTH => String::new(),
        "identifier" => match place(node) {
            Some("this") => write(term::INSTANCE, own_contract()),
            Some("super") => write(term::SUPER, own_contract()),
            _ => at(node),
        },
        "call_expression" if let Some(decoded) = decoded_type(node) => {
            write(term::INSTANCE, [type_of(decoded, depth + 1)])
        }
        "call_expression" => write(term::CALL, [inner("function")]),
        // The grammar can read `new T[]` as `(new T)[]`.
        "array_access" if is_creation(node) => write(term::NEW, [type_of(node, depth + 1)]),
        "array_access" => write(term::INDEX, [inner("base")]),
        "new_expression" if created_type(node).is_some() => write(term::NEW, first_type()),
        "new_expression" => write(term::INSTANCE, first_type()),
        "primitive_type" => write(term::NEW, [type_of(node, depth + 1)]),
        "type_cast_expression" => first_type().unwrap_or_default(),
        "meta_type_expression" => write(term::META, first_type()),
        "payable_conversion_expression" => "payable".into(),
        "parenthesized_expression" => code(node).next().map(|inner| value(inner, depth + 1)).unwrap_or_default(),
        "inline_array_expression" => {
            let first = code(node).next().map(|first| value(first, depth + 1));
            write(term::INLINE_ARRAY, [first.unwrap_or_default(), code(node).count().to_string()])
        }
        "boolean_literal" => "bool".into(),
        "number_literal" => number_literal(node).unwrap_or_default(),
        "string_literal" | "unicode_string_literal" | "hex_string_literal" => {
            write(term::TEXT, [text_length(node).to_string()])
        }
        _ => String::new(),
    }
}

fn is_creation(access: Node<'_>) -> bool {
    let mut bases = std::iter::successors(Some(access), |node| Some(last_operand(node.field("base")?)));
    access.field("index").is_none() || bases.any(|base| created_type(base).is_some())
}

fn number_literal(node: Node<'_>) -> Option<String> {
    let mut words = node.text().split_whitespace();
    let digits = words.next()?.replace('_', "");
    if let Some(hex) = digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
        let value = hex.chars().try_fold(0.0, |value, digit| Some(value * 16.0 + f64::from(digit.to_digit(16)?)))?;
        return Some(write(term::NUMBER, [format!("{value:e}"), hex.len().to_string()]));
    }
    let unit = match words.next().unwrap_or_default() {
        "gwei" => 1e9,
        "szabo" => 1e12,
        "finney" => 1e15,
        "ether" => 1e18,
        "minutes" => 60.0,
        "hours" => 3600.0,
        "days" => 86_400.0,
        "weeks" => 604_800.0,
        "years" => 31_536_000.0,
        _ => 1.0,
    };
    Some(literal(digits.parse::<f64>().ok()? * unit))
}

/// A float is exact enough to tell which integer types hold a constant.
fn literal(value: f64) -> String {
    write(term::NUMBER, [format!("{value:e}")])
}

fn number(described: &str) -> Option<f64> {
    Some(Term::new(described)).filter(|term| term.head() == term::NUMBER)?.part(0).head().parse().ok()
}

fn fold(left: f64, operator: &str, right: f64) -> f64 {
    match operator {
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        "/" => left / right,
        "%" => left % right,
        "**" => left.powf(right),
        "<<" => left * right.exp2(),
        ">>" => (left / right.exp2()).floor(),
        "&" => left.min(right),
        _ => left.max(right),
    }
}

/// In bytes, counting an escape as one.
fn text_length(literal: Node<'_>) -> usize {
    let quoted = crate::toolkit::lexer::c_like(literal.text()).filter(|token| token.is_string());
    let length = |text: &str| match literal.kind() {
        "hex_string_literal" => text.bytes().filter(u8::is_ascii_hexdigit).count() / 2,
        _ => text.len().saturating_sub(2 + text.matches('\\').count() + 2 * text.matches("\\x").count()),
    };
    quoted.map(|token| length(token.text)).sum()
}
