//! The type of an expression.

use super::model::{Checker, NEVER, NONE, Op, Question, UNKNOWN};
use crate::graph::Node;
use crate::lang::python::syntax::nodes::{self, bare, last_name, parts};
use crate::lang::python::syntax::notes::Usage;
use crate::lang::python::syntax::references;
use crate::types::{Evaluator, Ty};

/// How many elements of a display are looked at.
const MAX_ELEMENTS: usize = 32;

const OPERATORS: [(&str, &str); 11] = [
    ("+", "add"),
    ("-", "sub"),
    ("*", "mul"),
    ("/", "truediv"),
    ("//", "floordiv"),
    ("%", "mod"),
    ("|", "or"),
    ("&", "and"),
    ("^", "xor"),
    ("@", "matmul"),
    ("**", "pow"),
];

impl<'a> Checker<'a> {
    pub fn type_of(&mut self, node: Node<'a>) -> Ty {
        let node = bare(node);
        self.remember(Question::Type(self.term(node)), NEVER, |this| this.evaluate(node).unwrap_or(UNKNOWN))
    }

    fn evaluate(&mut self, node: Node<'a>) -> Option<Ty> {
        Some(match node.kind() {
            "identifier" | "attribute" | "dotted_name" | "member_type" => self.named_value(last_name(node)?)?,
            "call" => self.call_type(node)?,
            "none" => NONE,
            "string" | "concatenated_string" => self.standard("str", &[]),
            "integer" | "float" => self.standard("int", &[]),
            "true" | "false" | "comparison_operator" | "not_operator" => self.standard("bool", &[]),
            "lambda" => self.make(Op::Function(self.term(node), false), &[]),
            "named_expression" => self.type_of(node.field("value")?),
            "await" => {
                let inner = self.type_of(parts(node).next()?);
                self.awaited(inner)
            }
            "conditional_expression" => self.union_over([parts(node).next()?, parts(node).last()?], Self::type_of),
            "boolean_operator" => self.union_over(parts(node), Self::type_of),
            "unary_operator" => {
                let operand = self.type_of(node.field("argument")?);
                self.call_method(operand, if node.text().starts_with('~') { "__invert__" } else { "__neg__" }, &[])
            }
            "binary_operator" => {
                let (left, operator) = (self.type_of(node.field("left")?), node.field("operator")?.text());
                let (_, name) = OPERATORS.iter().find(|(own, _)| *own == operator)?;
                let right = self.type_of(node.field("right")?);
                match self.model_name(left) {
                    "int" if right == left => left,
                    "list" | "set" if operator != "*" => self.union([left, right]),
                    _ => self.call_method(left, &format!("__{name}__"), &[right]),
                }
            }
            "subscript" => self.indexed(node)?,
            "tuple" | "expression_list"
                if parts(node).nth(MAX_ELEMENTS).is_none() && parts(node).all(|it| it.kind() != "list_splat") =>
            {
                let elements: Vec<Ty> = parts(node).map(|it| self.type_of(it)).collect();
                self.make(Op::Tuple, &elements)
            }
            kind @ ("list" | "set" | "tuple" | "expression_list") => {
                let element = self.joined(parts(node).collect());
                self.standard(if kind == "expression_list" { "tuple" } else { kind }, &[element])
            }
            kind @ ("list_comprehension" | "set_comprehension" | "generator_expression") => {
                let element = self.type_of(node.field("body")?);
                self.standard(kind.strip_suffix("_comprehension").unwrap_or("Iterator"), &[element])
            }
            "dictionary" | "dictionary_comprehension" => {
                let entries = || parts(node).filter(|it| matches!(it.kind(), "pair" | "dictionary_splat"));
                let sides = ["key", "value"]
                    .map(|side| self.joined(entries().map(|it| it.field(side).unwrap_or(it)).collect()));
                self.standard("dict", &sides)
            }
            "list_splat" => {
                let whole = self.type_of(parts(node).next()?);
                self.element(whole)
            }
            _ => return None,
        })
    }

    /// What an empty display will hold is not known.
    fn joined(&mut self, elements: Vec<Node<'a>>) -> Ty {
        let seen = self.union_over(elements.iter().copied().take(MAX_ELEMENTS), Self::type_of);
        if elements.is_empty() || elements.len() > MAX_ELEMENTS { self.union([seen, UNKNOWN]) } else { seen }
    }

    fn named_value(&mut self, token: Node<'a>) -> Option<Ty> {
        if let Some(name) = self.standard_name(token) {
            return self.modelled(name).or_else(|| Some(self.definitions(token)).map(|it| self.value_of(&it)));
        }
        let Some(receiver) =
            nodes::receiver(token).filter(|_| !matches!(references::usage(token), Some(Usage::Module(_))))
        else {
            return Some(self.variable(token));
        };
        let definitions = references::usage(token)
            .and_then(|it| references::module_path(token, it))
            .map(|_| self.definitions(token))
            .unwrap_or_default();
        if !definitions.is_empty() {
            return Some(self.value_of(&definitions));
        }
        let owner = self.type_of(receiver);
        let ty = self.member_type(owner, token.text());
        Some(self.narrowed(nodes::expression_of(token), ty, 0))
    }

    fn indexed(&mut self, node: Node<'a>) -> Option<Ty> {
        let (whole, index) = (self.type_of(node.field("value")?), node.field("subscript")?);
        Some(self.distribute(whole, |this, one| {
            let elements = this.elements(one);
            let place =
                index.text().parse::<isize>().ok().map(|at| if at < 0 { at + elements.len() as isize } else { at });
            match this.peek(one).0 {
                Op::None if one != whole => NEVER,
                Op::Class if this.inherits(this.operand(one, 0), "Enum") => this.operand(one, 0),
                Op::Class => {
                    let instance = this.lower(node);
                    this.class_of(instance)
                }
                _ if let Some(&element) = place.and_then(|at| elements.get(usize::try_from(at).ok()?)) => element,
                _ if index.kind() == "slice" && (this.peek(one).0 == Op::Tuple || !this.model_name(one).is_empty()) => {
                    this.as_instance(one)
                }
                _ if index.kind() == "string" && this.inherits(one, "TypedDict") => {
                    this.member_type(one, index.text().trim_matches(['"', '\'']))
                }
                _ => {
                    let key = if index.kind() == "slice" { this.standard("slice", &[]) } else { this.type_of(index) };
                    this.call_method(one, "__getitem__", &[key])
                }
            }
        }))
    }

    /// Those of a tuple of known length, named or not.
    pub fn elements(&mut self, ty: Ty) -> Vec<Ty> {
        let instance = if matches!(self.peek(ty).0, Op::Parameter(_)) { self.as_instance(ty) } else { ty };
        match (self.peek(instance), self.declaration(instance)) {
            ((Op::Tuple, all), _) => all.to_vec(),
            (_, Some(class)) if self.inherits(instance, "NamedTuple") => {
                Self::fields(class).into_iter().map(|it| self.member_type(ty, it.text())).collect()
            }
            _ => Vec::new(),
        }
    }

    /// What a `for` gets from it.
    pub fn element(&mut self, whole: Ty) -> Ty {
        self.distribute(whole, |this, one| match this.peek(one) {
            (Op::None, _) if one != whole => NEVER,
            (Op::Class, &[instance]) if this.inherits(instance, "Enum") => instance,
            _ => {
                let iterator = this.call_method(one, "__iter__", &[]);
                this.call_method(iterator, "__next__", &[])
            }
        })
    }

    pub fn awaited(&mut self, ty: Ty) -> Ty {
        self.distribute(ty, |this, one| {
            let awaitable = this.searched(one).into_iter().find(|&it| this.model_name(it) == "Awaitable");
            awaitable.map_or(UNKNOWN, |it| this.operand(it, 0))
        })
    }
}
