//! The functions that rules may call, and those that every language has.

use std::borrow::Cow;

use crate::graph::Node;

#[derive(Clone, Debug)]
pub(crate) enum Value<'a> {
    Null,
    Bool(bool),
    Int(u32),
    Text(Cow<'a, str>),
    Node(Node<'a>),
}

/// A rule function. `None` means false or null, so that its body can use `?`.
#[derive(Clone, Copy)]
pub(crate) enum Function {
    Test(for<'a> fn(Args<'a, '_>) -> Option<bool>),
    Value(for<'a> fn(Args<'a, '_>) -> Option<Value<'a>>),
}

impl Function {
    pub fn call<'a>(self, values: &[Value<'a>]) -> Value<'a> {
        match self {
            Function::Test(test) => Value::Bool(test(Args(values)).unwrap_or(false)),
            Function::Value(function) => function(Args(values)).unwrap_or(Value::Null),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Args<'a, 'v>(&'v [Value<'a>]);

impl<'a, 'v> Args<'a, 'v> {
    pub fn node(self, index: usize) -> Option<Node<'a>> {
        match self.0.get(index)? {
            Value::Node(node) => Some(*node),
            _ => None,
        }
    }

    pub fn text(self, index: usize) -> Option<&'v str> {
        match self.0.get(index)? {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    pub fn number(self, index: usize) -> Option<usize> {
        match self.0.get(index)? {
            Value::Int(number) => Some(*number as usize),
            _ => None,
        }
    }

    /// The string arguments from `index` on.
    pub fn texts(self, index: usize) -> impl Iterator<Item = &'v str> {
        (index..).map_while(move |index| self.text(index))
    }
}

impl<'a> From<Node<'a>> for Value<'a> {
    fn from(node: Node<'a>) -> Self {
        Value::Node(node)
    }
}

impl<'a> From<Cow<'a, str>> for Value<'a> {
    fn from(text: Cow<'a, str>) -> Self {
        Value::Text(text)
    }
}

impl<'a> From<&'a str> for Value<'a> {
    fn from(text: &'a str) -> Self {
        Value::Text(text.into())
    }
}

impl From<String> for Value<'_> {
    fn from(text: String) -> Self {
        Value::Text(text.into())
    }
}

impl From<usize> for Value<'_> {
    fn from(number: usize) -> Self {
        Value::Int(number as u32)
    }
}

/// Navigation, which a query cannot express or only at a cost.
pub(super) const COMMON: &[(&str, Function)] = &[
    ("node-type", Function::Value(|args| Some(args.node(0)?.kind().into()))),
    // (is NODE KIND...)
    (
        "is",
        Function::Test(|args| {
            let kind = args.node(0)?.kind();
            Some(args.texts(1).any(|wanted| wanted == kind))
        }),
    ),
    // The first argument that is a node
    ("first-of", Function::Value(|args| args.0.iter().find(|value| matches!(value, Value::Node(_))).cloned())),
    ("parent", Function::Value(|args| Some(args.node(0)?.parent()?.into()))),
    // (ancestor NODE KIND...): the nearest one above NODE
    (
        "ancestor",
        Function::Value(|args| {
            let found = args.node(0)?.ancestors().find(|node| args.texts(1).any(|kind| kind == node.kind()));
            Some(found?.into())
        }),
    ),
    // (field NODE FIELD...): the first child in each field in turn
    ("field", Function::Value(|args| Some(args.texts(1).try_fold(args.node(0)?, Node::field)?.into()))),
    ("last-field", Function::Value(|args| Some(args.node(0)?.fields(args.text(1)?).last()?.into()))),
    // (count NODE FIELD)
    ("count", Function::Value(|args| Some(args.node(0)?.fields(args.text(1)?).count().into()))),
    // The nearest earlier sibling in the same field
    (
        "previous",
        Function::Value(|args| {
            let node = args.node(0)?;
            Some(node.preceding().find(|sibling| sibling.field_name() == node.field_name())?.into())
        }),
    ),
];
