//! The types of variables, from what their patterns match.

use super::fields::fields;
use super::model::{Checker, HOLE, Op, Question, UNKNOWN};
use crate::graph::Node;
use crate::lang::rust::syntax::nodes::{self, has_child, parts};
use crate::lang::rust::syntax::{macros, patterns};
use crate::types::{Evaluator, Inference, Ty};

/// The nodes from the whole pattern down to the variable `token`.
pub(super) fn pattern_path(token: Node<'_>) -> Vec<Node<'_>> {
    let mut path: Vec<_> =
        std::iter::once(token).chain(token.ancestors().take_while(|it| it.kind().ends_with("pattern"))).collect();
    path.reverse();
    path
}

impl<'a> Checker<'a> {
    pub fn variable(&mut self, token: Node<'a>) -> Ty {
        let Some(binder) = patterns::binder(token) else { return self.macro_variable(token).unwrap_or(UNKNOWN) };
        if token.parent_kind() == "self_parameter" {
            let declared = self.receiver_type(binder, self.expansion).unwrap_or(UNKNOWN);
            return self.substitute(declared, self.expansion);
        }
        if patterns::is_rebinding(token) {
            let before = self.type_of(token);
            return self.standard_of("pin::Pin", &[self.reference(before, true)]);
        }
        let path = pattern_path(token);
        let whole = self.matched(path[0], binder);
        let ty = self.descend(&path, whole);
        let wrapper = macros::invocation_of(binder).map_or("", macros::macro_name);
        if wrapper == "pin" { self.standard_of("pin::Pin", &[self.reference(ty, true)]) } else { ty }
    }

    /// The type of a variable that the argument of a macro binds.
    fn macro_variable(&mut self, token: Node<'a>) -> Option<Ty> {
        let (parent, invocation) = (token.parent()?, macros::binding_invocation(token)?);
        let mut types = Vec::new();
        for found in self.expansions(invocation, self.expansion) {
            let is_bound = |it: &Node<'a>| {
                it.kind() == "metavariable"
                    && self.spelled(*it, found.mapper) == token
                    && patterns::binder(*it).is_some()
            };
            for variable in self.node(found.item).descendants().filter(is_bound).collect::<Vec<_>>() {
                types.push(self.expanded(found.mapper, |this| this.variable(variable)));
            }
        }
        if !types.is_empty() {
            return Some(self.either(types));
        }
        // The pattern was parsed as an expression, whose place asks for the type of the field that it matches.
        matches!(parent.kind(), "arguments" | "field_initializer" | "shorthand_field_initializer")
            .then(|| self.expected(token))
    }

    /// The type of all that the `pattern` of `binder` matches.
    pub fn matched(&mut self, pattern: Node<'a>, binder: Node<'a>) -> Ty {
        let parameter = pattern.parent().filter(|it| it.kind() == "parameter");
        let annotation = parameter.unwrap_or(binder).field("type").map(|it| self.written(it));
        let own = match (annotation, binder.kind()) {
            (Some(ty), _) if !self.store().has_hole(ty) => return ty,
            (_, "closure_expression") => {
                let position = nodes::parameters(binder).position(|it| it == parameter.unwrap_or(pattern));
                self.closure_parameter(binder, position.unwrap_or(0))
            }
            (_, "match_arm") => {
                binder.ancestors().nth(1).and_then(|it| it.field("value")).map_or(UNKNOWN, |it| self.type_of(it))
            }
            (_, "for_expression") => {
                let iterable = binder.field("value").map_or(UNKNOWN, |it| self.type_of(it));
                self.distribute(iterable, Self::iterated)
            }
            (Some(written), "let_declaration") => {
                binder.field("value").map_or(HOLE, |it| self.hinted_type(it, written))
            }
            (_, "let_declaration") => binder.field("value").map_or(HOLE, |it| self.type_of(it)),
            _ => binder.field("value").map_or(UNKNOWN, |it| self.type_of(it)),
        };
        let ty = annotation.map_or(own, |written| self.merge(written, own));
        if binder.kind() != "let_declaration" || !self.is_partial(ty) {
            return ty;
        }
        self.remember(Question::Matched(self.term(binder), self.expansion), ty, |this| this.refine(binder, ty))
    }

    fn closure_parameter(&mut self, closure: Node<'a>, position: usize) -> Ty {
        let expected = self.expected(closure);
        self.distribute(expected, |this, one| match this.peek(one).0 {
            Op::Foreign => this.missing_member(one),
            _ => this.signature_of(one).map_or(UNKNOWN, |signature| this.operand(signature, position + 1)),
        })
    }

    /// The type at the end of `path`, which starts at a pattern that matches `ty`.
    pub fn descend(&mut self, path: &[Node<'a>], mut ty: Ty) -> Ty {
        for (&outer, &inner) in path.iter().zip(&path[1..]) {
            ty = match outer.kind() {
                "reference_pattern" => {
                    self.distribute(
                        ty,
                        |this, one| if let (Op::Reference(_), &[inner]) = this.peek(one) { inner } else { one },
                    )
                }
                "ref_pattern" => self.reference(self.peeled(ty), inner.kind() == "mut_pattern"),
                "field_pattern" if has_child(outer, "ref") => {
                    self.reference(self.peeled(ty), has_child(outer, "mutable_specifier"))
                }
                "tuple_pattern"
                    if parts(outer).count() == 1
                        && !outer.text().contains(',')
                        && inner.kind() != "remaining_field_pattern" =>
                {
                    ty
                }
                "tuple_pattern" | "slice_pattern" | "tuple_struct_pattern" | "struct_pattern" => {
                    self.distribute(ty, |this, one| {
                        let part = this.part(outer, inner, this.peeled(one));
                        // What is matched through a reference is bound by reference.
                        match this.peek(one).0 {
                            Op::Reference(is_mutable) if part != UNKNOWN => this.reference(part, is_mutable),
                            _ => part,
                        }
                    })
                }
                _ => ty,
            };
        }
        ty
    }

    /// The type that `inner` matches, where `outer` matches `ty`.
    fn part(&mut self, outer: Node<'a>, inner: Node<'a>, ty: Ty) -> Ty {
        let elements: Vec<Node<'a>> = parts(outer).filter(|it| it.field_name() != "type").collect();
        let own = elements.iter().position(|&it| it == inner).unwrap_or(0);
        let is_after_rest = elements[..own].iter().any(|it| it.kind() == "remaining_field_pattern");
        let position = |count: usize| if is_after_rest { (count + own).saturating_sub(elements.len()) } else { own };
        match (outer.kind(), self.peek(ty)) {
            ("tuple_pattern", (Op::Tuple, all)) => all.get(position(all.len())).copied().unwrap_or(UNKNOWN),
            ("slice_pattern", (Op::Slice | Op::Array, &[element])) => {
                if inner.text().ends_with("..") {
                    ty
                } else {
                    element
                }
            }
            ("tuple_pattern" | "slice_pattern", _) => {
                if ty == HOLE {
                    HOLE
                } else {
                    self.missing_member(ty)
                }
            }
            _ => {
                let (named, owners) = self.constructed(outer);
                let mut types = Vec::new();
                for owner in &owners.found {
                    let (item, own) = (self.node(owner.item), self.result_type(*owner));
                    let mut inference = Inference::new(self.store().parameters_in(own));
                    let bare =
                        |this: &Self, it: Ty| if let (Op::Projected, &[inner]) = this.peek(it) { inner } else { it };
                    let (matched, written) = (bare(self, ty), bare(self, named));
                    // One configuration's pattern does not match another's type.
                    if owners.found.len() > 1
                        && self.home(matched).is_some()
                        && self.peek(matched).0 != self.peek(own).0
                    {
                        continue;
                    }
                    [matched, written].into_iter().for_each(|source| self.unify(&mut inference, source, own));
                    let key = match inner.field("name").filter(|_| inner.kind() == "field_pattern") {
                        Some(token) => nodes::name(self.spelled(token, self.expansion)).to_owned(),
                        None => position(fields(item).count()).to_string(),
                    };
                    let found = self.own_fields(item, &key, self.chain(self.solution(&inference), owner.mapper));
                    types.push(self.field_type(named, &found));
                }
                match owners.open {
                    _ if !types.is_empty() => self.either(types),
                    Some(open) if !self.is_lent(open) => self.missing_member(ty),
                    _ => UNKNOWN,
                }
            }
        }
    }
}
