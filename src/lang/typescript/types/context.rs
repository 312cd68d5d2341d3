//! The type that its place expects of an expression.

use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::nodes::{self, has_token, operands};
use crate::lang::typescript::syntax::{calls, components, functions, members};
use crate::types::{Evaluator, Name, Ty};

impl<'a> Checker<'a> {
    /// `point` is `node` or lies inside it, and is what the question is about in the end.
    pub fn expected(&mut self, node: Node<'a>, point: Node<'a>, purpose: Purpose) -> Option<Ty> {
        if !self.memo.spend() {
            return Some(UNKNOWN);
        }
        self.with_stack(|this| this.expected_by_parent(node, point, purpose))
    }

    fn expected_by_parent(&mut self, node: Node<'a>, point: Node<'a>, purpose: Purpose) -> Option<Ty> {
        if calls::is_tag(node) {
            return self.expected_argument(node, 0, point, purpose);
        }
        let (parent, field) = (node.parent()?, node.field_name());
        if let Some(written) = self.annotation(parent).filter(|_| field == "value" || field == "right") {
            return Some(written);
        }
        match parent.kind() {
            _ if nodes::passes_context(parent, node) => match self.expected(parent, point, purpose) {
                None if field == "right" && parent.kind() == "binary_expression" && !has_token(parent, "&&") => {
                    Some(self.type_of(parent.field("left")?))
                }
                expected => expected,
            },
            "as_expression" | "satisfies_expression" | "type_assertion" => {
                Some(self.written(nodes::written_type(parent).filter(|&written| written != node)?))
            }
            "arguments" if components::is_directive(parent.parent()?) => {
                self.expected_by_directive(parent.parent()?, node)
            }
            "arguments" => {
                self.expected_argument(parent.parent()?, operands(parent).position(|it| it == node)?, point, purpose)
            }
            "template_substitution" => {
                let call = parent.parent().filter(|it| it.field_name() == "arguments")?.parent()?;
                self.expected_argument(call, calls::arguments(call).iter().position(|&it| it == node)?, point, purpose)
            }
            "assignment_expression" | "augmented_assignment_expression" if field == "right" => {
                self.assigned_place(parent)
            }
            "assignment_pattern" | "object_assignment_pattern" if field == "right" => Some(self.pattern_input(parent)),
            "required_parameter" | "optional_parameter" if field == "value" => self.contextual_parameter(parent),
            "return_statement" => self.expected_result(nodes::enclosing_function(parent)?, point, purpose),
            "arrow_function" if field == "body" => self.expected_result(parent, point, purpose),
            "yield_expression" => {
                let result = self.written_result(nodes::enclosing_function(parent)?)?;
                Some(if has_token(parent, "*") { result } else { self.iterated(result, "@asyncIterator") })
            }
            "await_expression" => {
                let value = self.expected(parent, point, purpose)?;
                let promise = self.library_type("PromiseLike", &[value]);
                Some(if self.gap(value).is_some() { value } else { self.union(&[value, promise]) })
            }
            _ => {
                let holder = calls::holder(node)?;
                let whole = self.expected(holder, point, purpose)?;
                self.expected_part(whole, holder, node)
            }
        }
    }

    fn expected_argument(&mut self, call: Node<'a>, position: usize, point: Node<'a>, purpose: Purpose) -> Option<Ty> {
        if let Some(props) = self.intrinsic_props(call) {
            return Some(props);
        }
        let (callee, mut expected) = (self.callee(call), Vec::new());
        if calls::is_tag(call)
            && matches!(self.op(callee), Op::Statics(entity) if self.is_module(entity))
            && let Some(props) = self.props_of(callee)
        {
            return Some(props);
        }
        for callee in self.parts(callee) {
            let wanted = |this: &mut Self, point| match this.choose(call, callee, point) {
                Ok(signature) => {
                    let parameters = this.call_parameters(call, signature);
                    this.parameter_at(parameters, position)
                }
                Err(missing) => Some(missing),
            };
            expected.extend(match wanted(self, Some((point, purpose))) {
                // A constraint may allow anything where the type arguments of this call do not.
                Some(ty) if purpose == Purpose::Keys && self.force(ty) == ANY => wanted(self, None),
                found => found,
            });
        }
        (!expected.is_empty()).then(|| self.union(&expected))
    }

    /// The attributes of a tag such as `div`.
    fn intrinsic_props(&mut self, tag: Node<'a>) -> Option<Ty> {
        let name = tag.field("name").filter(|&name| calls::is_tag(tag) && nodes::is_intrinsic_tag(name))?;
        let elements = self.jsx_type(tag, ":IntrinsicElements");
        Some(self.declared_member(elements, self.name(name.text())).map_or(FOREIGN, |props| self.member_type(props)))
    }

    /// A type of the `JSX` namespace.
    pub fn jsx_type(&mut self, tag: Node<'a>, symbol: &str) -> Ty {
        let file = self.identity(tag).0;
        self.remember(Question::Jsx(file, self.name(symbol)), FOREIGN, |this| {
            let homes: [&[&str]; 4] = [&["module:react"], &[], &["module:preact"], &["module:solid-js"]];
            let mut found = homes
                .into_iter()
                .map(|home| this.bindings.probe_global(file, true, &[home, &["::JSX", symbol]].concat()));
            let found = found.find(|found| !found.is_empty()).and_then(|it| this.entity(&it));
            found.and_then(|it| this.named(it, Vec::new())).unwrap_or(FOREIGN)
        })
    }

    fn expected_result(&mut self, function: Node<'a>, point: Node<'a>, purpose: Purpose) -> Option<Ty> {
        let result = match self.written_result(function) {
            Some(written) => written,
            None if has_token(function, "get") => self.expected(function, point, purpose)?,
            None => {
                let expected = nodes::takes_context(function).then(|| self.expected(function, point, purpose))??;
                let results: Vec<Ty> = match self.callbacks(expected, function) {
                    Ok(signatures) => signatures.into_iter().map(|it| self.result(it)).collect(),
                    Err(missing) => return missing,
                };
                self.union(&results)
            }
        };
        if !has_token(function, "async") || self.gap(result).is_some() {
            return Some(result);
        }
        let value = self.awaited(result);
        let promise = self.library_type("PromiseLike", &[value]);
        Some(self.union(&[value, promise]))
    }

    /// For each alternative of `expected`, the signature that `function` is written for.
    pub fn callbacks(&mut self, expected: Ty, function: Node<'a>) -> Result<Vec<Signature>, Option<Ty>> {
        let count = functions::parameters(function)
            .filter(|it| it.kind() != "optional_parameter" && !functions::is_rest(*it) && it.field("value").is_none())
            .count();
        let (mut found, mut missing) = (Vec::new(), None);
        for part in self.parts(expected) {
            let signatures = self.signatures(part, false);
            let fitting = signatures.iter().find(|&&signature| {
                let parameters = self.parameters(signature);
                count == 0 || self.parameter_at(parameters, count - 1).is_some()
            });
            found.extend(fitting.or(signatures.first()).copied());
            missing = missing.or(match self.view(part) {
                (Op::Any(_), _) => Some(part),
                (Op::Opaque(_), arguments) => Some(self.opaque_content(arguments)),
                _ => None,
            });
        }
        if found.is_empty() { Err(missing) } else { Ok(found) }
    }

    /// The type that a callback's context gives a parameter.
    pub fn contextual_parameter(&mut self, parameter: Node<'a>) -> Option<Ty> {
        let function = nodes::enclosing_function(parameter).filter(|&it| nodes::takes_context(it))?;
        let position = functions::parameters(function).position(|it| it == parameter)?;
        let passed =
            self.remember(Question::Context(self.term(function)), Some(UNKNOWN), |this| this.passed(function))?;
        if self.gap(passed).is_some() {
            return Some(passed);
        }
        let mut types = Vec::new();
        for passed in self.parts(passed) {
            let items = self.items(passed)?;
            types.extend(match functions::is_rest(parameter) {
                true => {
                    Some(self.tuple(
                        items[position.min(items.iter().take_while(|it| it.0 != b'v').count())..].to_vec(),
                        false,
                    ))
                }
                false => self.item_at(&items, position),
            });
        }
        (!types.is_empty()).then(|| self.union(&types))
    }

    /// The arguments that `function` will be called with, as a tuple.
    fn passed(&mut self, function: Node<'a>) -> Option<Ty> {
        if let Some(arguments) = self.loop_arguments(function) {
            return Some(arguments);
        }
        let whole = function.ancestors().take_while(|it| it.kind() == "parenthesized_expression").last();
        if let Some(call) = whole.filter(|it| it.field_name() == "function").and_then(Node::parent) {
            let items = calls::arguments(call).into_iter().map(|it| (b'r', self.argument(it))).collect();
            return Some(self.tuple(items, false));
        }
        let expected = self.expected(function, function, Purpose::Parameters)?;
        let passed: Vec<Ty> = match self.callbacks(expected, function) {
            Ok(signatures) => signatures.into_iter().map(|it| self.parameters(it)).collect(),
            Err(missing) => return missing,
        };
        Some(self.union(&passed))
    }

    /// The declared type of what is assigned to, unless the assignment itself declares it.
    fn assigned_place(&mut self, assignment: Node<'a>) -> Option<Ty> {
        let place = nodes::bare(assignment.field("left")?);
        let name = place.field("property").unwrap_or(place);
        if !self.definitions(self.identity(name)).is_empty() || place.kind().ends_with("_pattern") {
            return None;
        }
        if place.kind() == "identifier" {
            let variable = self.meaning(place).and_then(|it| self.declarations(it).pop());
            if variable.is_some_and(|it| self.is_evolving(it)) {
                return None;
            }
        }
        self.unnarrowed(place)
    }

    /// What `whole`, which is expected of a literal or a tag, expects of its `part`.
    pub fn expected_part(&mut self, whole: Ty, holder: Node<'a>, part: Node<'a>) -> Option<Ty> {
        if self.gap(whole).is_some() || part.kind() == "spread_element" || part.parent()?.kind() == "spread_element" {
            return Some(whole);
        }
        if holder.kind() == "array" {
            let position = operands(holder).take_while(|&it| !calls::holds(it, part)).take(64).count();
            let each = |this: &mut Self, list: Ty| match this.items(list) {
                Some(items) if !matches!(this.op(list), Op::Tuple(_, true)) => this.item_at(&items, position),
                _ if this.domain(list).is_some() => None,
                _ if this.gap(list).is_some() || this.declared_member(list, this.name("@iterator")).is_some() => {
                    Some(this.element(list))
                }
                _ => this.indexed(list, NUMBER),
            };
            let items: Vec<Ty> = self.parts(whole).into_iter().filter_map(|list| each(self, list)).collect();
            return self.expected_of_any(items);
        }
        let name = match members::key_of(holder, part) {
            Some(key) => self.member_name(key),
            None => Some(self.name("children")),
        };
        let (whole, mut types) = (self.discriminate(whole, holder), Vec::new());
        for owner in self.parts(whole) {
            types.extend(self.expected_value(owner, name));
        }
        self.expected_of_any(types)
    }

    /// What alternatives expect together. One that takes `any` does not hide what the others say of a callback.
    fn expected_of_any(&mut self, mut types: Vec<Ty>) -> Option<Ty> {
        if types.iter().any(|&ty| ty != ANY) {
            types.retain(|&ty| ty != ANY);
        }
        (!types.is_empty()).then(|| self.union(&types))
    }

    fn expected_value(&mut self, owner: Ty, name: Option<Name>) -> Option<Ty> {
        if self.domain(owner).is_some() {
            return None;
        }
        match name.and_then(|name| self.declared_member(owner, name)) {
            Some(member) => Some(self.member_type(member)),
            None if name.is_none() && self.indexes(owner).is_empty() => {
                Some(self.any_value(owner)).filter(|&it| it != NEVER)
            }
            None => self.indexed(owner, name.map_or(STRING, |name| self.literal(Kind::String, self.text(name)))),
        }
    }

    /// The alternatives of `whole` that agree with the constants in `literal`.
    pub fn discriminate(&mut self, whole: Ty, literal: Node<'a>) -> Ty {
        let mut whole = self.reduced(whole);
        for (key, value) in members::constants(literal) {
            let parts = self.parts(whole);
            if parts.iter().filter(|&&part| self.domain(part).is_none()).count() < 2 {
                break;
            }
            let Some(name) = self.member_name(key) else { continue };
            let tag = value.filter(|it| it.kind() == "string").map(|it| self.type_of(it));
            if let Some(picked) = tag.and_then(|tag| self.tagged(whole, name, tag)).filter(|&it| it != NEVER) {
                whole = picked;
                continue;
            }
            let wanted: Vec<Option<Ty>> =
                parts.iter().map(|&it| self.declared_member(it, name).map(|it| self.member_type(it))).collect();
            if !wanted
                .iter()
                .flatten()
                .any(|&it| self.parts(it).into_iter().any(|it| self.unit(it).is_some() && it != UNDEFINED))
            {
                continue;
            }
            let given = value.map_or(TRUE, |value| self.type_of(value));
            let fitting =
                parts.iter().zip(wanted).filter(|(_, wanted)| wanted.is_some_and(|it| self.is_comparable(given, it)));
            let kept: Vec<Ty> = fitting.map(|(&part, _)| part).collect();
            whole = if kept.is_empty() { whole } else { self.union(&kept) };
        }
        whole
    }
}
