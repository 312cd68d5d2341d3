//! The types of expressions.

use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::nodes::{self, operand, operands};
use crate::lang::typescript::syntax::{jsdoc, members, modules};
use crate::types::{Evaluator, Name, Ty};

/// An array literal with more items than this is typed by its first ones.
const MAX_ITEMS: usize = 128;

impl<'a> Checker<'a> {
    pub fn type_of(&mut self, node: Node<'a>) -> Ty {
        self.remember(Question::Expression(self.term(node)), UNKNOWN, |this| match node.kind() {
            "identifier" | "shorthand_property_identifier" | "this" | "member_expression" | "subscript_expression" => {
                let declared = this.unnarrowed(node).unwrap_or(UNKNOWN);
                this.narrowed(node, declared)
            }
            _ => this.evaluate(node).unwrap_or(UNKNOWN),
        })
    }

    /// The type of a name or an access, whatever the code before it has tested.
    pub fn unnarrowed(&mut self, node: Node<'a>) -> Option<Ty> {
        Some(match node.kind() {
            "this" => self.this(node)?,
            "member_expression" | "nested_identifier" => {
                let (receiver, name) = (node.field("object")?, node.field("property")?);
                if matches!(receiver.text(), "import" | "import.meta") {
                    let meta = self.library_type("ImportMeta", &[]);
                    return Some(if receiver.text() == "import" {
                        meta
                    } else {
                        self.access(meta, self.name(name.text()), name).1
                    });
                }
                if node.text() == "Astro.props" && self.dialect(node).is_some() {
                    return self.own_props(self.identity(node).0).or(Some(ANY));
                }
                let is_of_this = receiver.kind() == "this" && nodes::enclosing_type(node).is_none();
                if let Some((_, value)) =
                    is_of_this.then(|| self.instance_member(node, self.name(name.text()))).flatten()
                {
                    return Some(value);
                }
                if modules::is_exports(node) && self.is_javascript(node) {
                    return self.own_exports(node);
                }
                let receiver = self.type_of(receiver);
                let value = self.access(receiver, self.name(name.text()), name).1;
                self.chained(node, receiver, value)
            }
            "subscript_expression" => {
                let (receiver, key) = (self.type_of(node.field("object")?), self.type_of(node.field("index")?));
                let (defined, key) = (self.non_nullable(receiver), self.non_nullable(key));
                let value = match self.key_name(key) {
                    Some(name) if self.member(defined, name).is_some() => self.access(defined, name, node).1,
                    _ if self.is_generic(key) => self.index(defined, key),
                    _ => self.map(key, |this, key| this.lookup(defined, key)),
                };
                let value = if value == TOP && !self.has_index(defined) { ANY } else { value };
                self.chained(node, receiver, value)
            }
            "identifier" | "shorthand_property_identifier" => {
                // The compiler does not read a package's JavaScript for the sake of TypeScript.
                let is_unread = |this: &Self, entity| {
                    this.is_installed(entity)
                        && !this.is_javascript(node)
                        && this
                            .identities(entity)
                            .iter()
                            .all(|&(file, _)| nodes::is_javascript(&this.bindings.path(file)))
                };
                let declared =
                    self.meaning(node).map(|entity| if is_unread(self, entity) { FOREIGN } else { self.value(entity) });
                match (self.in_component(node, declared).or(declared), node.text()) {
                    (Some(declared), _) => declared,
                    (None, "undefined") => UNDEFINED,
                    (None, "NaN" | "Infinity") => NUMBER,
                    (None, "arguments") => ANY,
                    (None, "exports") => self.own_exports(node)?,
                    (None, "globalThis") => self.make(Op::GlobalScope, &[]),
                    (None, _) => FOREIGN,
                }
            }
            _ => self.type_of(node),
        })
    }

    fn has_index(&mut self, ty: Ty) -> bool {
        self.parts(ty).into_iter().any(|part| !self.indexes(part).is_empty())
    }

    fn own_exports(&mut self, node: Node<'a>) -> Option<Ty> {
        let module = self.store().entities.intern(vec![(self.identity(node).0, Default::default())]);
        Some(self.make(Op::Statics(module), &[]))
    }

    /// An optional chain that may end early gives `undefined` too.
    fn chained(&mut self, link: Node<'a>, receiver: Ty, value: Ty) -> Ty {
        let may_end =
            nodes::is_in_optional_chain(link) && self.parts(receiver).iter().any(|it| matches!(*it, UNDEFINED | NULL));
        if may_end { self.union(&[value, UNDEFINED]) } else { value }
    }

    /// The member `name` of a value of type `receiver`, and its type. `place` is where it is read.
    pub fn access(&mut self, receiver: Ty, name: Name, place: Node<'a>) -> (Member, Ty) {
        if let Some(member) = self.member(receiver, name) {
            let is_open = member.declarations.is_empty() && member.gap.is_some();
            if !is_open || self.gap(receiver).is_some() || self.indexes(receiver).first() != Some(&STRING) {
                return (member.clone(), self.member_type(member));
            }
        }
        let receiver = self.constraint(receiver);
        if let Some(value) = self.indexed(receiver, self.literal(Kind::String, self.text(name))) {
            let gap = self.gap(value).filter(|_| self.indexes(receiver).contains(&UNKNOWN));
            return (Member { gap, ..Member::of(value) }, self.force(value));
        }
        let value = match self.library_arguments(receiver) {
            Some(arguments) => self.opaque_content(&arguments),
            None if self.is_javascript(place) || self.is_refused(receiver) => ANY,
            None => UNKNOWN,
        };
        let is_foreign = value == UNKNOWN && self.library_arguments(receiver).is_some();
        let member = self.open(if is_foreign { FOREIGN } else { value });
        // A package may leave an internal member out of its declarations, and then the compiler has no type for it.
        let is_left_out = value == UNKNOWN
            && !is_foreign
            && matches!(self.op(receiver), Op::Named(entity) if self.is_installed(entity));
        let value = if is_left_out { ANY } else { value };
        (Member { value, ..member }, value)
    }

    /// Whether the compiler has no member to give either: `ty` has all its own, and they are written out.
    fn is_refused(&mut self, ty: Ty) -> bool {
        self.parts(ty).into_iter().all(|part| self.domain(part).is_some() || self.is_literal(part))
    }

    /// The type arguments of `ty`, if it is global and so may have members that the built-in model lacks.
    fn library_arguments(&mut self, ty: Ty) -> Option<Vec<Ty>> {
        let (ty, mut all) = (self.non_nullable(ty), Vec::new());
        for part in Some(self.parts(ty)).filter(|parts| !parts.is_empty() && self.lacks_library())? {
            let part = self.apparent(part).unwrap_or(part);
            all.extend(self.find_inherited(part, |this, ty| match this.view(ty) {
                (Op::Named(entity), arguments) => {
                    let global = this.name_of(entity).and_then(|name| this.global(&format!(":{name}")))?;
                    this.identities(global).contains(this.identities(entity).first()?).then_some(arguments)
                }
                _ => None,
            })?);
        }
        Some(all)
    }

    fn evaluate(&mut self, node: Node<'a>) -> Option<Ty> {
        let fresh = |this: &Self, kind, value: &str| this.make(Op::Literal(kind, this.name(value), true), &[]);
        Some(match node.kind() {
            "string" => fresh(self, Kind::String, node.text().get(1..node.text().len().checked_sub(1)?)?),
            "template_string" if node.children().any(|it| it.kind() == "template_substitution") => STRING,
            "template_string" => fresh(self, Kind::String, node.text().trim_matches('`')),
            "number" if node.text().ends_with('n') => BIGINT,
            "number" => fresh(self, Kind::Number, node.text()),
            "true" | "false" => fresh(self, Kind::Boolean, node.kind()),
            "null" => NULL,
            "undefined" => UNDEFINED,
            "regex" => self.library_type("RegExp", &[]),
            "jsx_text" => STRING,
            "jsx_element" | "jsx_self_closing_element" => self.jsx_type(node, ":Element"),
            "meta_property" if node.text().starts_with("import") => self.library_type("ImportMeta", &[]),
            "meta_property" | "yield_expression" => ANY,
            "super" => self.this(node)?,
            "nested_identifier" => self.unnarrowed(node)?,
            "object" => self.object_literal(node),
            "array" => self.array_literal(node),
            "class" => self.statics(node),
            // Parsing has put the brackets into ``tag<T>()`…` ``.
            "call_expression"
                if node.field("type_arguments").and(node.field("arguments")).is_some_and(|it| it.span().is_empty()) =>
            {
                self.applied(node)?
            }
            "call_expression" | "new_expression" => {
                let result = self.call_result(node);
                let callee =
                    node.field("function").filter(|_| nodes::is_in_optional_chain(node)).map(|it| self.type_of(it));
                match node.field("function") {
                    // The grammar reads `await f<T>()` as a call of `await f`.
                    Some(callee) if callee.kind() == "await_expression" => self.awaited(result),
                    _ => self.chained(node, callee.unwrap_or(NEVER), result),
                }
            }
            "instantiation_expression" => self.applied(node)?,
            "await_expression" => {
                let promise = self.type_of(operand(node)?);
                self.awaited(promise)
            }
            "non_null_expression" => {
                let ty = self.type_of(nodes::asserted(node)?);
                self.non_nullable(ty)
            }
            "as_expression" | "type_assertion" => match nodes::written_type(node) {
                Some(written) => self.written(written),
                None => {
                    let ty = self.type_of(if node.kind() == "as_expression" {
                        operand(node)?
                    } else {
                        operands(node).last()?
                    });
                    self.pin(ty)
                }
            },
            "parenthesized_expression" if let Some(cast) = jsdoc::cast(node).filter(|_| self.is_javascript(node)) => {
                self.written(cast)
            }
            "parenthesized_expression" | "satisfies_expression" | "jsx_expression" => self.type_of(operand(node)?),
            "sequence_expression" => self.type_of(operands(node).last()?),
            "assignment_expression" => self.type_of(node.field("right")?),
            "ternary_expression" => {
                let both = [self.type_of(node.field("consequence")?), self.type_of(node.field("alternative")?)];
                self.best_union(&both)
            }
            "binary_expression" | "augmented_assignment_expression" => self.binary(node)?,
            "update_expression" => NUMBER,
            "unary_expression" => match node.field("operator")?.kind() {
                "-" if node.field("argument")?.kind() == "number" => fresh(self, Kind::Number, node.text()),
                "!" | "delete" => BOOLEAN,
                "typeof" => STRING,
                "void" => UNDEFINED,
                _ => NUMBER,
            },
            _ if nodes::is_function(node) => self.closure(Op::Function, node),
            _ => return None,
        })
    }

    fn applied(&mut self, node: Node<'a>) -> Option<Ty> {
        let (function, arguments) = (self.type_of(operand(node)?), self.type_arguments(node));
        Some(match self.gap(function) {
            Some(_) => self.given(function, &arguments),
            None => self.make(Op::Applied, &[vec![function], arguments].concat()),
        })
    }

    fn binary(&mut self, node: Node<'a>) -> Option<Ty> {
        let (operator, left, right) = (node.field("operator")?.kind(), node.field("left")?, node.field("right")?);
        Some(match operator {
            "&&" | "&&=" => {
                let left = self.type_of(left);
                let falsy = self.truthiness(left, false);
                // Of an unknown condition nothing is left that has a member.
                let both =
                    [self.filter(falsy, |this, part| this.gap(part).is_none() || part == ANY), self.type_of(right)];
                self.union(&both)
            }
            "||" | "||=" | "??" | "??=" => {
                let left = self.type_of(left);
                let both = [
                    if operator.starts_with('|') { self.truthiness(left, true) } else { self.non_nullable(left) },
                    self.type_of(right),
                ];
                // An empty literal is a default, and tells nothing.
                if matches!(right.text(), "{}" | "[]") && both[0] != NEVER { both[0] } else { self.best_union(&both) }
            }
            "==" | "===" | "!=" | "!==" | "<" | "<=" | ">" | ">=" | "in" | "instanceof" => BOOLEAN,
            "+" | "+=" => {
                let is_number = |this: &mut Self, side| {
                    let side = this.type_of(side);
                    this.gap(side).is_none() && this.is_assignable(side, NUMBER)
                };
                if is_number(self, right) && is_number(self, left) { NUMBER } else { STRING }
            }
            _ => NUMBER,
        })
    }

    /// Of an object literal, or of the attributes of a tag.
    pub fn object_literal(&mut self, node: Node<'a>) -> Ty {
        let own = self.closure(Op::Object, node);
        let spreads = members::spreads(node);
        // The literal's own keys win, so those that a later spread overwrites are laid under it.
        let (mut whole, mut is_own_laid) = (None, false);
        let last_key = members::last_key(node);
        for spread in spreads {
            if !is_own_laid && last_key.is_none_or(|key| key.span().start < spread.span().start) {
                (whole, is_own_laid) = (Some(whole.map_or(own, |under| self.spread(under, own))), true);
            }
            let over = operand(spread).map_or(UNKNOWN, |it| self.type_of(it));
            let empty = self.make(Op::Empty, &[]);
            whole = Some(self.spread(whole.unwrap_or(empty), over));
        }
        match whole {
            Some(whole) if !is_own_laid => self.spread(whole, own),
            whole => whole.unwrap_or(own),
        }
    }

    fn array_literal(&mut self, node: Node<'a>) -> Ty {
        let is_constant = nodes::is_constant(node);
        let mut items = Vec::new();
        for item in operands(node).take(MAX_ITEMS) {
            let ty = self.type_of(operand(item).filter(|_| item.kind() == "spread_element").unwrap_or(item));
            let ty = if is_constant { self.pin(ty) } else { ty };
            let is_spread = item.kind() == "spread_element";
            // What is spread into a plain array loses its places.
            let ty = if is_spread && !is_constant && !self.is_generic(ty) {
                let element = self.element(ty);
                self.array(element)
            } else {
                ty
            };
            items.push((if is_spread { b'v' } else { b'r' }, ty));
        }
        self.tuple(items, !is_constant)
    }
}
