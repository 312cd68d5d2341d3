//! Which of the project's code a type is made from. It can have a member of the project only by way of that code.

use rustc_hash::FxHashSet;

use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::{functions, generics, nodes};
use crate::source::{FileId, Span, word_offsets};
use crate::toolkit::words::is_among;
use crate::traits::Gap;
use crate::types::{Evaluator, Term, Ty};

/// What can hold a declaration and lend it no type.
const PLAIN_HOLDERS: &str = "program export_statement lexical_declaration variable_declarator object pair \
    class_declaration abstract_class_declaration class_body public_field_definition interface_declaration interface_body \
    type_alias_declaration object_type property_signature type_annotation";

#[derive(Clone, Copy)]
pub(super) enum Origin {
    /// This code, and whatever it names.
    Within(FileId, Span),
    /// The same for the top-level statement at this offset.
    Around(FileId, u32),
    Anywhere,
}

impl<'a> Checker<'a> {
    /// Those of the type of `name.a.b`. `None` if nothing is taken from `name`.
    pub fn origins_of_chain(&mut self, name: Node<'a>) -> Option<Vec<Origin>> {
        let access = |node: &Node<'a>| {
            let whole = node.parent().filter(|it| it.kind() == "member_expression" && node.field_name() == "object");
            whole.filter(|it| it.field_name() != "left" || it.parent_kind() == "binary_expression")
        };
        let chain = std::iter::successors(access(&name), access).last()?;
        let ty = self.type_of(chain);
        let ty = self.force(ty);
        let origins = self.origins(ty);
        (!self.memo.is_exhausted()).then_some(origins)
    }

    /// It evaluates nothing.
    pub fn origins(&mut self, ty: Ty) -> Vec<Origin> {
        let (mut pending, mut seen, mut found) = (vec![ty], FxHashSet::default(), Vec::new());
        while let Some(ty) = pending.pop() {
            if !seen.insert(ty) {
                continue;
            }
            let (op, operands) = self.store().peek(ty);
            match op {
                Op::Any(Gap::Unknown) | Op::GlobalScope => found.push(Origin::Anywhere),
                Op::Named(entity) | Op::Alias(entity) | Op::Statics(entity) => {
                    let own = self.identities(entity).iter().filter(|(file, _)| self.bindings.in_project(*file));
                    // A module can have its members from others.
                    found.extend(own.map(|&(file, it)| {
                        if it.is_empty() { Origin::Anywhere } else { Origin::Around(file, it.start) }
                    }));
                }
                Op::Function(term) | Op::Object(term) => {
                    found.extend(self.origin_of_closure(term));
                    let (node, parameters) = (self.node(term), self.outer_parameters(self.node(term)));
                    let is_used = |at: usize| {
                        parameters.get(at).is_none_or(|&it| generics::name(self.node(it)) != "this") || shows_this(node)
                    };
                    pending.extend((0..operands.len()).filter(|&at| is_used(at)).map(|at| operands[at]));
                    continue;
                }
                Op::Declared(term, mapper) => {
                    found.extend(self.statement_of(term));
                    pending.extend(self.store().mappers.get(mapper).iter().map(|(_, argument)| argument));
                }
                Op::Parameter(term) | Op::Mapped(term) | Op::Conditional(term) | Op::MappedValue(term) => {
                    found.extend(self.statement_of(term));
                }
                _ => {}
            }
            pending.extend(operands);
        }
        found
    }

    fn origin_of_closure(&self, term: Term) -> Option<Origin> {
        let node = self.node(term);
        // The receiver goes to such a parameter.
        if functions::this_parameter(node).is_some() {
            return Some(Origin::Anywhere);
        }
        let statement = self.statement_of(term)?;
        let is_plain = node.ancestors().all(|it| is_among(it.kind(), PLAIN_HOLDERS)) && !shows_this(node);
        Some(if is_plain { Origin::Within(self.identity(node).0, node.span()) } else { statement })
    }

    /// `None` in a dependency.
    fn statement_of(&self, term: Term) -> Option<Origin> {
        let (file, span) = self.identity(self.node(term));
        self.bindings.in_project(file).then_some(Origin::Around(file, span.start))
    }
}

/// Whether `this` or `super` can have a say in the type of `node`.
fn shows_this(node: Node<'_>) -> bool {
    let body = node.field("body").filter(|_| nodes::return_type(node).is_some());
    let told = Span { end: body.map_or(node.span().end, |it| it.span().start), ..node.span() };
    ["this", "super"].iter().any(|word| word_offsets(node.tree().source().slice(told), word).next().is_some())
}
