//! From the grammar's tree to terms.

use smallvec::SmallVec;

use super::{CONS, Entry, Id, REMOTE_CALL, SEQUENCE, SET, Terms, literal};
use crate::graph::{Node, Tree};
use crate::lang::erlang::parse::atoms::unquote;
use crate::source::Span;

type Ids = SmallVec<[Id; 6]>;

/// The code in `tree`: functions, macro bodies, record defaults and attribute values, but no types.
pub(crate) fn lower_forms(tree: &Tree, keep_parentheses: bool) -> Terms {
    let mut roots = Vec::new();
    for form in tree.root().named_children() {
        match form.kind() {
            "pp_define" => roots.extend(form.field("replacement")),
            "compile_options_attribute" => roots.extend(form.field("options")),
            "record_decl" => roots.extend(form.fields("fields").filter_map(|field| field.field("expr"))),
            "wild_attribute" => roots.extend(form.field("value").and_then(|value| match value.kind() {
                "paren_expr" => value.field("expr"),
                _ => Some(value),
            })),
            "spec" | "callback" | "type_alias" | "opaque" | "nominal" | "comment" => {}
            kind if kind.starts_with("pp_") || kind.ends_with("_attribute") => {}
            _ => roots.push(form),
        }
    }
    lower(&roots, keep_parentheses)
}

pub(crate) fn lower(roots: &[Node<'_>], keep_parentheses: bool) -> Terms {
    let mut builder = Builder { terms: Terms::default(), keep_parentheses };
    let (mut made, mut pending): (Vec<Id>, Vec<Id>) = (Vec::new(), Vec::new());
    for root in roots.iter().rev() {
        // In reverse preorder a node's children are the last terms made.
        for node in root.descendants().rev().filter(|node| is_code(*node)) {
            let count = node.children().filter(|child| is_code(*child)).count();
            let children: Ids = made.drain(made.len().saturating_sub(count)..).rev().collect();
            let id = builder.node(node, children);
            builder.entry(id).slot = node.field_name();
            made.push(id);
        }
        pending.append(&mut made);
    }
    let mut terms = builder.terms;
    while let Some(id) = pending.pop() {
        terms.preorder.push(id);
        for &child in terms.children[terms.entries[id as usize].children.range()].iter().rev() {
            terms.entries[child as usize].parent = Some(id);
            pending.push(child);
        }
    }
    terms
}

fn is_code(node: Node<'_>) -> bool {
    node.is_named() && node.kind() != "comment"
}

/// The fields that repeat in a node that has other parts too, and whether their order matters.
fn groups(kind: &str) -> &'static [(&'static str, &'static str)] {
    match kind {
        "case_expr" | "receive_expr" => &[("clauses", SEQUENCE)],
        "maybe_expr" => &[("exprs", SEQUENCE), ("clauses", SEQUENCE)],
        "try_expr" => &[("exprs", SEQUENCE), ("clauses", SEQUENCE), ("catch", SEQUENCE)],
        "list_comprehension" | "map_comprehension" => &[("exprs", SEQUENCE)],
        "bit_type_list" => &[("types", SET)],
        "map_expr" | "map_expr_update" => &[("fields", SET)],
        _ if kind.ends_with("record_expr") || kind.ends_with("record_update_expr") => &[("fields", SET)],
        _ => &[],
    }
}

struct Builder {
    terms: Terms,
    keep_parentheses: bool,
}

impl Builder {
    fn node(&mut self, node: Node<'_>, mut children: Ids) -> Id {
        let (kind, span) = (node.kind(), node.span());
        match (kind, &children[..]) {
            ("var", _) => self.add(kind, node.text(), &[], span),
            ("atom", _) => self.add(kind, &unquote(node.text()), &[], span),
            ("integer", _) => self.add(kind, &literal::integer(node.text()), &[], span),
            ("float", _) => self.add(kind, &literal::float(node.text()), &[], span),
            ("char", _) => self.add(kind, &literal::character(node.text()), &[], span),
            ("string", _) => {
                let (kind, value) = literal::string(node.text());
                self.add(kind, &value, &[], span)
            }
            ("concatables", parts) if parts.iter().all(|&part| self.terms.get(part).kind() == "string") => {
                let joined: String = parts.iter().map(|&part| self.terms.get(part).value()).collect();
                self.add("string", &joined, &[], span)
            }
            ("paren_expr", &[inner]) if !self.keep_parentheses => {
                self.entry(inner).outer = span;
                inner
            }
            (
                "module" | "remote_module" | "arity" | "macro_expr" | "lc_or_zc_expr" | "record_name"
                | "record_field_name" | "field_expr",
                &[inner],
            ) => inner,
            ("remote", &[module, call]) if self.is_bare(call, "call") => self.remote_call(module, call, span),
            ("match_expr", &[send, value]) if self.is_send(send) => self.send(send, value, span),
            ("list", [.., last]) if self.is_bare(*last, "pipe") => {
                let last = children.pop().map(|last| self.children(last)).unwrap_or_default();
                let (head, tail) = last.split_at(last.len().min(1));
                children.extend_from_slice(head);
                let heads = self.add(SEQUENCE, "", &children, span);
                last.iter().for_each(|&id| self.entry(id).slot = "exprs");
                self.add(CONS, "", &[&[heads], tail].concat(), span)
            }
            ("binary_op_expr" | "unary_op_expr" | "map_field" | "generator" | "b_generator" | "map_generator", _) => {
                let operator = node.children().find(|child| !child.is_named());
                self.add(kind, operator.map_or("", Node::kind), &children, span)
            }
            _ => {
                for &(field, group) in groups(kind) {
                    let members: Ids;
                    (members, children) = children.iter().copied().partition(|&id| self.terms.get(id).slot() == field);
                    children.push(self.add(group, "", &members, span));
                }
                self.add(kind, "", &children, span)
            }
        }
    }

    /// The grammar reads `m:f(A)(B)` as `m:(f(A)(B))`; the module belongs to the innermost call.
    fn remote_call(&mut self, module: Id, call: Id, span: Span) -> Id {
        let mut calls = vec![call];
        while let Some(inner) = calls.last().and_then(|&call| self.terms.get(call).child(0)).map(|inner| inner.id)
            && self.is_bare(inner, "call")
        {
            calls.push(inner);
        }
        let mut first = module;
        for &call in calls.iter().rev() {
            let (parts, span) = (self.children(call), Span { start: span.start, end: self.entry(call).span.end });
            first = match first == module {
                true => self.add(REMOTE_CALL, "", &[&[module], &parts[..]].concat(), span),
                false => self.add("call", "", &[&[first], &parts[1..]].concat(), span),
            };
        }
        first
    }

    /// The grammar reads `P ! X = Y` as `(P ! X) = Y`; Erlang groups it to the right.
    fn send(&mut self, mut send: Id, value: Id, span: Span) -> Id {
        let mut receivers = Vec::new();
        while let (true, &[receiver, message]) = (self.is_send(send), &self.children(send)[..]) {
            receivers.push(receiver);
            send = message;
        }
        self.entry(send).slot = "lhs";
        let from = |this: &mut Self, id| Span { start: this.entry(id).outer.start, end: span.end };
        let span = from(self, send);
        let mut message = self.add("match_expr", "", &[send, value], span);
        for receiver in receivers.into_iter().rev() {
            self.entry(message).slot = "rhs";
            let span = from(self, receiver);
            message = self.add("binary_op_expr", "!", &[receiver, message], span);
        }
        message
    }

    fn is_send(&self, id: Id) -> bool {
        self.is_bare(id, "binary_op_expr") && self.terms.get(id).value() == "!"
    }

    fn is_bare(&self, id: Id, kind: &str) -> bool {
        let term = self.terms.get(id);
        term.kind() == kind && term.span() == term.outer()
    }

    fn children(&self, id: Id) -> Ids {
        self.terms.get(id).children().map(|child| child.id).collect()
    }

    fn entry(&mut self, id: Id) -> &mut Entry {
        &mut self.terms.entries[id as usize]
    }

    fn add(&mut self, kind: &'static str, value: &str, children: &[Id], span: Span) -> Id {
        let terms = &mut self.terms;
        terms.entries.push(Entry {
            kind,
            slot: "",
            value: (terms.values.len()..terms.values.len() + value.len()).into(),
            children: (terms.children.len()..terms.children.len() + children.len()).into(),
            span,
            outer: span,
            parent: None,
        });
        terms.values.push_str(value);
        terms.children.extend(children);
        terms.entries.len() as Id - 1
    }
}
