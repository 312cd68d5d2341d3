//! Which member a token names, by the type of its receiver or of its place.
//!
//! `model.rs` has the operators. Each other file adds one subject to its `Checker`.

mod annotations;
mod arguments;
mod bearers;
mod bodies;
mod bounds;
mod calls;
mod components;
mod construct;
mod context;
mod display;
mod elements;
mod entities;
mod expressions;
mod flow;
mod mapped;
mod members;
mod model;
mod narrowing;
mod operators;
mod origins;
mod relation;
mod signatures;
mod this;
mod ties;
mod tokens;
mod unification;
mod values;

use super::syntax::members::{ACCESS, IMPORT, KEY, MARKUP, OVERRIDE, QUOTED};
use crate::graph::{Definition, Identity, Node, Reference, references_from};
use crate::source::{FileId, Span};
use crate::traits::{Bearers, Bindings, Inspect, Part, Tie, Trees, Typed, Typing};
use crate::types::{Evaluator, Memo};
use model::{Checker, Member, Question, Tables};
use ties::Ties;

/// Past this much memory, all that was worked out is dropped before the next token.
const MAX_BYTES: usize = 50 << 20;

pub(super) struct Types {
    tables: Tables,
    memo: Memo<Question>,
}

impl Types {
    pub fn new() -> Types {
        Types { tables: Tables::new(), memo: Memo::default() }
    }

    fn checker<'a>(&'a mut self, bindings: &'a mut dyn Bindings, file: FileId) -> Checker<'a> {
        if self.tables.store.bytes() + self.memo.bytes() > MAX_BYTES {
            *self = Types::new();
        }
        self.memo.renew();
        Checker { tables: &self.tables, memo: &mut self.memo, bindings, file, compared: Vec::new() }
    }
}

/// Whether the graph, which bound `reference` to `bound`, leaves it to the types.
pub(super) fn needs_types(reference: &Reference, bound: &[Definition]) -> bool {
    let is_member = |it: &Definition| matches!(it.kind(), "property" | "method") && !it.is_alias();
    match reference.info() {
        ACCESS => bound.iter().all(is_member),
        IMPORT => bound.is_empty(),
        MARKUP => bound.iter().all(|definition| definition.file() != reference.file()),
        info => matches!(info, KEY | OVERRIDE | QUOTED),
    }
}

impl Typing for Types {
    fn trees(&mut self) -> &mut dyn Trees {
        &mut self.tables.store.terms
    }

    fn members(&mut self, bindings: &mut dyn Bindings, reference: &Reference) -> Typed {
        // Most imports that lead nowhere are types or missing packages, which takes no parsing to tell.
        if reference.info() == IMPORT && !assigns_exports(bindings, reference) {
            return Typed::default();
        }
        let mut checker = self.checker(bindings, reference.file());
        let member = member_at(&mut checker, reference);
        let member = member.filter(|_| !checker.memo.is_exhausted()).unwrap_or_else(|| checker.open(model::UNKNOWN));
        Typed { definitions: definitions(&mut checker, &member.declarations, reference.name()), gap: member.gap }
    }

    fn suspects(&mut self, bindings: &mut dyn Bindings, reference: &Reference) -> Vec<Identity> {
        let mut checker = self.checker(bindings, reference.file());
        let member = member_at(&mut checker, reference);
        member.map_or(Vec::new(), |member| checker.lent_members(member.value, checker.name(reference.name())))
    }

    fn receiver(&mut self, bindings: &mut dyn Bindings, reference: &Reference) -> Option<String> {
        let mut checker = self.checker(bindings, reference.file());
        let token = checker.node_of(reference.identity())?;
        let receiver = match reference.info() {
            ACCESS => checker.receiver(token),
            KEY => checker.expected_owner(token),
            _ => None,
        };
        receiver.map(|receiver| checker.display(receiver, 4))
    }

    fn bearers(&mut self, project: &mut dyn Inspect, members: &[Definition], max_files: usize) -> Option<Bearers> {
        bearers::of(self, project, members, max_files)
    }

    fn ties(&mut self, bindings: &mut dyn Bindings, (file, span): Part, name: &str, bearers: &Bearers) -> Vec<Tie> {
        each_tie(&mut self.checker(bindings, file), span, name, bearers, Checker::tie)
    }

    fn computed_keys(
        &mut self,
        bindings: &mut dyn Bindings,
        (file, span): Part,
        name: &str,
        bearers: &Bearers,
    ) -> Vec<Tie> {
        each_tie(&mut self.checker(bindings, file), span, name, bearers, Checker::pin_key)
    }
}

/// What `note` finds at each node of the statements in `span` of the checker's file.
fn each_tie<'a>(
    checker: &mut Checker<'a>,
    span: Span,
    name: &str,
    bearers: &Bearers,
    note: fn(&mut Checker<'a>, &mut Ties, Node<'a>) -> Option<()>,
) -> Vec<Tie> {
    let (groups, seen, bearing, mut found): (_, _, _, Vec<Tie>) = Default::default();
    let mut ties = Ties { name: checker.name(name), groups, seen, bearers, bearing };
    let first = checker.store().terms.node_at(checker.bindings, checker.file, span.start);
    let first = first.and_then(|it| it.top_level().or(it.first_child()));
    let statements = std::iter::successors(first, |it| it.next_sibling()).take_while(|it| it.span().start < span.end);
    for node in statements.flat_map(Node::descendants).filter(|node| node.is_named()) {
        checker.memo.renew();
        note(checker, &mut ties, node);
        for (tokens, is_pinned) in ties.groups.drain(..) {
            // A computed name declares a member, and is no definition.
            let is_computed = |&token: &Identity| checker.node_of(token).is_some_and(|it| it.kind() == "[");
            let pinned_at = (is_pinned || tokens.iter().any(is_computed)).then_some(node.span().start);
            found.push(Tie { members: definitions(checker, &tokens, name), pinned_at });
        }
    }
    found
}

fn member_at(checker: &mut Checker<'_>, reference: &Reference) -> Option<Member> {
    let token = checker.node_of(reference.identity())?;
    match reference.info() {
        KEY => checker.keyed(token, checker.name(reference.name())),
        OVERRIDE => checker.overridden(token),
        QUOTED => checker.quoted(token),
        MARKUP => Some(
            checker.instance_member(token, checker.name(reference.name())).map_or(Member::of(model::NEVER), |it| it.0),
        ),
        IMPORT => checker.imported_member(token.parent()?).ok().cloned(),
        _ => checker.accessed(token),
    }
}

fn assigns_exports(bindings: &mut dyn Bindings, import: &Reference) -> bool {
    let mut later = references_from(import, import.span().start + 1);
    let modules =
        later.find(|it| it.import().is_some()).map(|it| bindings.resolve(&it).definitions).unwrap_or_default();
    modules.iter().any(|module| {
        !bindings.bind_from(module, &["="]).is_empty()
            || super::syntax::nodes::is_javascript(&bindings.path(module.file()))
    })
}

/// The definitions called `name` on these tokens.
fn definitions(checker: &mut Checker<'_>, tokens: &[Identity], name: &str) -> Vec<Definition> {
    let mut found = Vec::new();
    for &token in tokens {
        found.extend(checker.definitions(token).into_iter().find(|definition| definition.name() == name));
    }
    found
}
