//! The type of an expression, from its own parts.

use super::calls::{Argument, Hint};
use super::declarations::generic_owner;
use super::model::{Candidate, Checker, HOLE, INTEGER, Lookup, NEVER, Op, Question, UNIT, UNKNOWN};
use crate::graph::Node;
use crate::lang::rust::syntax::macros::macro_name;
use crate::lang::rust::syntax::nodes::{self, has_child, parts};
use crate::lang::rust::syntax::{items, paths};
use crate::lang::rust::tokens::is_primitive;
use crate::types::{Evaluator, Inference, Ty};

impl<'a> Checker<'a> {
    /// It has holes for what only the expression's place can tell.
    pub fn type_of(&mut self, node: Node<'a>) -> Ty {
        self.remember(Question::Type(self.term(node), self.expansion), UNKNOWN, |this| {
            this.evaluate(node).unwrap_or(UNKNOWN)
        })
    }

    fn evaluate(&mut self, node: Node<'a>) -> Option<Ty> {
        let first = || parts(node).next();
        Some(match node.kind() {
            "identifier" | "scoped_identifier" | "self" | "metavariable" => self.path_type(nodes::last_name(node)?),
            "generic_function" => self.type_of(node.field("function")?),
            "call_expression" => self.call_type(node, Hint::None),
            "field_expression" => {
                let (receiver, key) =
                    (self.type_of(node.field("value")?), self.spelled(node.field("field")?, self.expansion));
                self.field(receiver, nodes::name(key), node).1
            }
            "reference_expression" => {
                let (inner, is_mutable) = (self.type_of(node.field("value")?), has_child(node, "mutable_specifier"));
                self.make(
                    if has_child(node, "raw") { Op::Pointer(is_mutable) } else { Op::Reference(is_mutable) },
                    &[inner],
                )
            }
            "struct_expression" => self.literal_type(node),
            "closure_expression" => self.make(Op::Closure(self.term(node), self.expansion), &[]),
            "macro_invocation" => self.invocation_type(node),
            "type_cast_expression" => self.written(node.field("type")?),
            "tuple_expression" => {
                let elements: Vec<Ty> = parts(node).map(|it| self.type_of(it)).collect();
                self.make(Op::Tuple, &elements)
            }
            "array_expression" => {
                let element = self.join(parts(node).filter(|it| it.field_name() != "length"));
                self.make(Op::Array, &[if element == NEVER { HOLE } else { element }])
            }
            "parenthesized_expression" | "unsafe_block" | "else_clause" | "const_block" | "expression_statement" => {
                self.type_of(first()?)
            }
            "async_block" => {
                let output = self.body_type(first()?);
                self.future_of(output)
            }
            "block" | "token_tree" => match nodes::tail(node) {
                Some(tail) if has_child(node, "label") => self.join(std::iter::once(tail).chain(exits(node))),
                Some(tail) => self.type_of(tail),
                None => self.statement_type(node),
            },
            "if_expression" => self.join(node.field("consequence").into_iter().chain(node.field("alternative"))),
            "match_expression" => self.join(parts(node.field("body")?).filter_map(|arm| arm.field("value"))),
            "loop_expression" => self.join(exits(node)),
            "return_expression" | "break_expression" | "continue_expression" => NEVER,
            "unit_expression"
            | "while_expression"
            | "for_expression"
            | "assignment_expression"
            | "compound_assignment_expr" => UNIT,
            "boolean_literal" | "let_condition" | "let_chain" => self.primitive("bool"),
            "char_literal" => self.primitive(if node.text().starts_with('b') { "u8" } else { "char" }),
            "integer_literal" | "float_literal" => self.number_type(node),
            "string_literal" | "raw_string_literal" => {
                let inner = match node.text().as_bytes().first()? {
                    b'b' => self.make(Op::Array, &[self.primitive("u8")]),
                    b'c' => self.standard("ffi::CStr"),
                    _ => self.primitive("str"),
                };
                self.reference(inner, false)
            }
            _ => return self.operation_type(node),
        })
    }

    fn number_type(&self, literal: Node<'_>) -> Ty {
        let text = literal.text();
        let suffix = text.find(|c| c == 'i' || c == 'u' || c == 'f' && !text.starts_with("0x")).map(|at| &text[at..]);
        match suffix.filter(|it| is_primitive(it)) {
            Some(name) => self.primitive(name),
            None if literal.kind() == "float_literal" => self.primitive("f64"),
            None => INTEGER,
        }
    }

    /// A block with no value gives `()`, unless its last statement never ends.
    fn statement_type(&mut self, block: Node<'a>) -> Ty {
        let last = parts(block)
            .last()
            .and_then(|statement| parts(statement).next().filter(|_| statement.kind() == "expression_statement"));
        let ends = last.is_some_and(|it| match it.kind() {
            "macro_invocation"
            | "return_expression"
            | "break_expression"
            | "continue_expression"
            | "call_expression" => self.type_of(it) == NEVER,
            _ => false,
        });
        if ends { NEVER } else { UNIT }
    }

    /// The one type of `branches`, of which no more are looked at than it takes.
    pub fn join(&mut self, branches: impl Iterator<Item = Node<'a>>) -> Ty {
        const MAX_BRANCHES: usize = 32;
        let (mut known, mut is_unit) = (NEVER, false);
        for branch in branches.take(MAX_BRANCHES) {
            match self.type_of(branch) {
                // It may be a branch that never ends, in a way that was not seen.
                UNIT => is_unit = true,
                NEVER => {}
                ty => known = if known == NEVER { ty } else { self.merge(known, ty) },
            }
            if !self.is_partial(known) && known != INTEGER {
                break;
            }
        }
        if is_unit && known == NEVER { UNIT } else { known }
    }

    /// The type of the value that the path ending in `token` names.
    fn path_type(&mut self, token: Node<'a>) -> Ty {
        if token.kind() == "metavariable" && paths::qualifier(token).is_none() {
            return self.argument_value(token);
        }
        let lookup = self.member(token);
        let mut types: Vec<Ty> = lookup.found.iter().map(|&found| self.value_type(found)).collect();
        match lookup.open {
            Some(open) if self.is_unknown(open) => types.push(UNKNOWN),
            Some(open) if types.is_empty() => types.push(if self.is_lent(open) { UNKNOWN } else { open }),
            _ => {}
        }
        if types.is_empty() { UNKNOWN } else { self.either(types) }
    }

    pub fn value_type(&mut self, found: Candidate) -> Ty {
        let item = self.node(found.item);
        let has_fields = item.field("body").is_some();
        match item.kind() {
            "identifier" | "shorthand_field_identifier" | "self" => self.variable(item),
            "function_item" | "function_signature_item" => self.make(Op::Item(found.item, found.mapper), &[]),
            "struct_item" | "enum_variant" if has_fields => self.make(Op::Item(found.item, found.mapper), &[]),
            "const_parameter" => item.field("type").map_or(UNKNOWN, |it| self.written(it)),
            "static_item" => {
                let ty = self.result(found, &[]);
                let wrapper =
                    item.ancestors().nth(1).filter(|it| it.kind() == "macro_invocation").map_or("", macro_name);
                match wrapper {
                    _ if has_child(item, "ref") => self.reference(ty, false),
                    // That of tasks has the same ways to reach its value.
                    _ if wrapper.ends_with("thread_local") || wrapper == "task_local" => {
                        self.standard_of("thread::LocalKey", &[ty])
                    }
                    _ => ty,
                }
            }
            "const_item" | "struct_item" | "enum_variant" => self.result(found, &[]),
            _ => UNKNOWN,
        }
    }

    /// The declarations that the path ending in `token` names as a value. A variable is given as its token.
    pub fn value(&mut self, token: Node<'a>) -> Lookup {
        if token.text() == "Self" {
            let own = self.written(token);
            return self.constructor(own);
        }
        let name = nodes::name(self.spelled(token, self.expansion));
        let definitions = if token.kind() == "metavariable" { Vec::new() } else { self.definitions(token) };
        let mut found = Vec::new();
        for definition in definitions.iter().filter(|it| it.kind() != "module") {
            let declaration = match definition.kind() {
                "variable" | "parameter" => self
                    .node_of(definition.identity())
                    .map(|it| (it.parent().filter(|it| it.kind() == "const_parameter").unwrap_or(it), self.expansion)),
                _ => self.declaration_at(definition.identity()),
            };
            let Some((item, mut mapper)) = declaration else { continue };
            // `Trait::<A>::function` and `Enum::<T>::Variant` may give their owner's arguments.
            let qualifier = paths::qualifier(token)
                .filter(|it| generic_owner(item).is_some() && it.field("type_arguments").is_some());
            if let Some(owner) = qualifier.map(|it| self.written(it)) {
                mapper = self.declaration(self.with_subject(owner, HOLE)).map_or(mapper, |(_, mapper)| mapper);
            }
            found.push(self.candidate(item, mapper));
        }
        if !found.is_empty() {
            return Lookup::of(found);
        }
        let qualified =
            paths::qualifier(token).and_then(|it| parts(it).next()).filter(|it| it.kind() == "qualified_type");
        match (qualified.and_then(|it| it.field("alias")), self.qualifier_type(token)) {
            (Some(named), Some(subject)) => {
                let named = self.written(named);
                let declared = self.find_bound(&[self.with_subject(named, subject)], |this, bound| {
                    let (item, mapper) = this.declaration(bound)?;
                    Some(this.members_named(item, name, mapper)).filter(|it| !it.is_empty())
                });
                declared.map_or_else(|| self.associated(subject, name, token), Lookup::of)
            }
            (_, Some(owner)) => self.associated(owner, name, token),
            _ => Lookup::open(self.unresolved(token, &[])),
        }
    }

    /// What the name of the struct `ty` is as a value.
    pub fn constructor(&mut self, ty: Ty) -> Lookup {
        let found = self.declaration(ty).filter(|(item, _)| items::kind(*item) == "struct");
        found.map_or(Lookup::open(UNKNOWN), |(item, mapper)| Lookup::of(vec![self.candidate(item, mapper)]))
    }

    /// The type that stands before `token` in an expression or a pattern.
    pub fn qualifier_type(&mut self, token: Node<'a>) -> Option<Ty> {
        let qualifier = paths::qualifier(token)?;
        let ty = self.qualifying_type(qualifier)?;
        let ty = self.substitute(ty, self.expansion);
        Some(self.open_arguments(ty, qualifier))
    }

    fn literal_type(&mut self, literal: Node<'a>) -> Ty {
        let (ty, owners) = self.constructed(literal);
        let Some((&owner, item)) = owners
            .found
            .first()
            .map(|it| (it, self.node(it.item)))
            .filter(|_| self.store().has_hole(ty) && owners.found.len() == 1)
        else {
            return ty;
        };
        let own = self.result_type(owner);
        let mut inference = Inference::new(self.store().parameters_in(own));
        self.unify(&mut inference, ty, own);
        for initializer in literal.field("body").into_iter().flat_map(parts) {
            let (key, value) = (initializer.field("field").or(parts(initializer).next()), parts(initializer).last());
            let declared = match key.filter(|_| initializer.kind() != "base_field_initializer") {
                Some(key) => self
                    .own_fields(item, nodes::name(key), owner.mapper)
                    .first()
                    .and_then(|it| self.node(it.item).field("type"))
                    .map(|it| self.lower_for(it, owner.mapper)),
                None => Some(own),
            };
            if let Some((declared, value)) =
                declared.zip(value).filter(|&(declared, _)| self.is_unsolved(&inference, declared))
            {
                let given = self.type_of(value);
                self.unify(&mut inference, given, declared);
            }
        }
        self.substitute(own, self.solution(&inference))
    }

    /// The arguments of the call whose function ends in `token`, and that call.
    pub fn call_at(&self, token: Node<'a>) -> (Vec<Argument<'a>>, Option<Node<'a>>) {
        let access = token.parent().filter(|it| it.kind() == "field_expression" && token.field_name() == "field");
        let call = nodes::call_of(access.unwrap_or(paths::path_of(token)));
        (call.map_or(Vec::new(), |call| self.call_arguments(call, access.is_some())), call)
    }
}

/// The values of the `break`s that may leave `node`.
fn exits(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let label = move |it: Node<'_>| {
        it.children()
            .find(|child| child.kind() == "label")
            .map(|it| it.span())
            .map(|span| node.tree().source().slice(span))
    };
    let is_loop = |it: &Node<'_>| matches!(it.kind(), "loop_expression" | "while_expression" | "for_expression");
    let leaves = move |exit: &Node<'_>| {
        label(*exit).map_or_else(
            || exit.ancestors().find(is_loop).is_some_and(|it| it.index() == node.index()),
            |own| Some(own) == label(node),
        )
    };
    node.descendants()
        .filter(move |it| it.kind() == "break_expression" && leaves(it))
        .filter_map(|exit| parts(exit).find(|it| it.kind() != "label"))
}
