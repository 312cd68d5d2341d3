//! Erlang code reduced to what it means, so that two spellings of one thing compare equal.

mod literal;
mod lower;
mod names;
pub(super) mod precedence;

use std::cell::OnceCell;

use xxhash_rust::xxh3::xxh3_128;

pub(super) use lower::{lower, lower_forms};
pub(super) use names::Names;

use crate::source::Span;

/// Siblings whose order matters.
pub(super) const SEQUENCE: &str = "sequence";
/// Siblings whose order does not.
pub(super) const SET: &str = "set";
/// `module:name(arguments)`, which the grammar has as two nodes.
pub(super) const REMOTE_CALL: &str = "remote_call";
/// `[heads | tail]`.
pub(super) const CONS: &str = "cons";
/// A string sigil that makes a binary.
pub(super) const SIGIL: &str = "sigil";

type Id = u32;

struct Entry {
    kind: &'static str,
    slot: &'static str,
    value: Span,
    children: Span,
    span: Span,
    outer: Span,
    parent: Option<Id>,
}

/// Terms in one array, each after its children, so that no walk needs recursion.
#[derive(Default)]
pub(super) struct Terms {
    entries: Vec<Entry>,
    children: Vec<Id>,
    values: String,
    preorder: Vec<Id>,
}

impl Terms {
    /// Every term, parents first.
    pub fn iter(&self) -> impl Iterator<Item = Term<'_>> {
        self.preorder.iter().map(|&id| self.get(id))
    }

    pub fn get(&self, id: u32) -> Term<'_> {
        Term { terms: self, id }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Term<'a> {
    terms: &'a Terms,
    pub id: u32,
}

impl<'a> Term<'a> {
    /// The grammar's name for it, or one of this module's constants.
    pub fn kind(self) -> &'static str {
        self.entry().kind
    }

    /// The field that it fills in its parent.
    pub fn slot(self) -> &'static str {
        self.entry().slot
    }

    /// A literal's value, a name, or an operator.
    pub fn value(self) -> &'a str {
        &self.terms.values[self.entry().value.range()]
    }

    pub fn span(self) -> Span {
        self.entry().span
    }

    /// The span with the ignored parentheses around it.
    pub fn outer(self) -> Span {
        self.entry().outer
    }

    pub fn parent(self) -> Option<Term<'a>> {
        self.entry().parent.map(|id| self.terms.get(id))
    }

    pub fn parent_kind(self) -> &'static str {
        self.parent().map_or("", Term::kind)
    }

    /// This term and those above it.
    pub fn upward(self) -> impl Iterator<Item = Term<'a>> {
        std::iter::successors(Some(self), |term| term.parent())
    }

    /// This term and those in it, parents first.
    pub fn descendants(self) -> impl Iterator<Item = Term<'a>> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|term| pending.extend(term.children().rev())))
    }

    pub fn children(self) -> impl DoubleEndedIterator<Item = Term<'a>> + ExactSizeIterator {
        self.terms.children[self.entry().children.range()].iter().map(move |&id| self.terms.get(id))
    }

    pub fn child(self, index: usize) -> Option<Term<'a>> {
        self.terms.children[self.entry().children.range()].get(index).map(|&id| self.terms.get(id))
    }

    pub fn only_child(self) -> Option<Term<'a>> {
        self.child(0).filter(|_| self.children().len() == 1)
    }

    /// Whether it names a record, field, macro or the like, and so is no expression.
    pub fn is_name(self) -> bool {
        matches!(self.slot(), "name" | "fun" | "arity" | "field" | "types" | "elems")
            || matches!(self.parent_kind(), "external_fun" | "bit_type_unit" | "qualified_record_name")
    }

    /// Whether it is an expression or a pattern.
    pub fn is_expression(self) -> bool {
        let is_one = match self.kind() {
            "atom" | "var" | "integer" | "float" | "char" | "string" | "concatables" | "macro_string" | "tuple"
            | "list" | "binary" | "call" | "internal_fun" | "external_fun" | "anonymous_fun" | "map_expr_update"
            | REMOTE_CALL | CONS | SIGIL => true,
            "bit_size_expr" | "macro_expr" | "lc_or_zc_expr" => false,
            // In an attribute, `name/1` is no division.
            "binary_op_expr" if self.value() == "/" && self.child(0).is_some_and(|left| left.kind() == "atom") => {
                self.upward().last().is_none_or(|root| !matches!(root.slot(), "value" | "options" | "expr"))
            }
            kind => kind.ends_with("_expr") || kind.ends_with("_comprehension"),
        };
        is_one && !self.is_name()
    }

    /// The module if written, the name, and the arguments or arity of a call or a `fun` reference.
    pub fn callee(self) -> Option<(Option<Term<'a>>, Term<'a>, Term<'a>)> {
        match self.kind() {
            "call" | "internal_fun" => Some((None, self.child(0)?, self.child(1)?)),
            REMOTE_CALL | "external_fun" => Some((self.child(0), self.child(1)?, self.child(2)?)),
            _ => None,
        }
    }

    /// The name and arity of a call or a `fun` reference, if both are literal.
    pub fn function(self) -> Option<(&'a str, usize)> {
        let (_, name, last) = self.callee().filter(|(_, name, _)| name.kind() == "atom")?;
        Some((
            name.value(),
            if last.kind() == "expr_args" { last.children().len() } else { last.value().parse().ok()? },
        ))
    }

    fn entry(self) -> &'a Entry {
        &self.terms.entries[self.id as usize]
    }
}

/// For each term a 128-bit digest, equal where the code means the same. Computed when first asked for.
pub(super) struct Digests<'a> {
    terms: &'a Terms,
    names: &'a Names,
    all: OnceCell<Vec<u128>>,
}

impl<'a> Digests<'a> {
    pub fn new(terms: &'a Terms, names: &'a Names) -> Digests<'a> {
        Digests { terms, names, all: OnceCell::new() }
    }

    pub fn of(&self, term: Term<'_>) -> u128 {
        self.all.get_or_init(|| self.compute())[term.id as usize]
    }

    fn compute(&self) -> Vec<u128> {
        let mut bytes = Vec::new();
        let mut digest = |kind: &str, value: &str, children: &[u128]| {
            bytes.clear();
            bytes.extend([kind.as_bytes(), b" ", value.as_bytes(), b"\xFF"].into_iter().flatten());
            bytes.extend(children.iter().flat_map(|child| child.to_le_bytes()));
            xxh3_128(&bytes)
        };
        let (mut all, mut children) = (Vec::with_capacity(self.terms.entries.len()), Vec::new());
        for term in (0..self.terms.entries.len() as u32).map(|id| self.terms.get(id)) {
            children.clear();
            children.extend(term.children().map(|child| all[child.id as usize]));
            let mut kind = term.kind();
            if kind == SET {
                children.sort_unstable();
            } else if let ("call" | "internal_fun", Some((name, arity))) = (kind, term.function())
                && let Some(module) = self.names.module_of(name, arity)
            {
                kind = if kind == "call" { REMOTE_CALL } else { "external_fun" };
                children.insert(0, digest("atom", module, &[]));
            }
            all.push(digest(kind, term.value(), &children));
        }
        all
    }
}
