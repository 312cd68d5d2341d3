//! Rust's types as operators, and what the evaluator remembers.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::graph::{Door, Identity, Node};
use crate::lang::rust::parse::pieces;
use crate::source::FileId;
use crate::traits::Bindings;
use crate::types::{Entity, Evaluator, Id, Inference, Mapper, Memo, Name, Operator, Store, Table, Term, Terms, Ty};

/// Lifetimes are left out, and every constant argument is `()`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Op {
    Unknown,
    /// Not inferred yet.
    Hole,
    Never,
    /// A type of a crate that cannot be read, with its arguments.
    Foreign,
    /// That of an integer literal, which may be any.
    Integer,
    Primitive(Name),
    /// A struct, an enum or a union. Arguments that have a default may be missing.
    Adt(Entity, Name),
    /// Whether it is mutable.
    Reference(bool),
    Pointer(bool),
    Tuple,
    Slice,
    Array,
    /// A `type_parameter`, the `Self` of a `trait_item` or of a `macro_rule`, a metavariable's
    /// `token_binding_pattern`, or any other node that stands for what is being inferred.
    Parameter(Term),
    /// The type that implements it, its arguments, and then any bindings.
    Trait(Entity, Name),
    /// The `Item = T` of a trait.
    Binding(Name),
    /// `dyn` or `impl` of these traits, whose own first operand is not set.
    Bounded,
    /// The associated type of this name in its one operand, a trait.
    Projection(Name),
    /// The result, then the parameters. It is also the bound `Fn(..)`.
    Function,
    /// A function or a constructor, with what is known of its type parameters.
    Item(Term, Mapper),
    /// With the arguments of the macro that it is in.
    Closure(Term, Mapper),
    /// A metavariable, and then the arguments that are written after it.
    Applied,
    /// One type for each of several configurations.
    Either,
    /// What `pin_project` makes of its operand: the same fields, each behind a pin or a reference.
    Projected,
    /// No type, but the token that a metavariable stands for, or the call that a macro's body is read for.
    Word(Term),
}

impl Operator for Op {
    fn parameter(self) -> Option<Term> {
        if let Op::Parameter(term) = self { Some(term) } else { None }
    }

    /// No type has a supertype.
    fn nominal(self) -> Option<Entity> {
        None
    }

    fn is_hole(self) -> bool {
        self == Op::Hole
    }
}

const CONSTANTS: [Op; 6] = [Op::Unknown, Op::Hole, Op::Never, Op::Foreign, Op::Integer, Op::Tuple];
pub(super) const UNKNOWN: Ty = Ty::nth(0);
pub(super) const HOLE: Ty = Ty::nth(1);
pub(super) const NEVER: Ty = Ty::nth(2);
/// One that was given nothing of the project's.
pub(super) const FOREIGN: Ty = Ty::nth(3);
pub(super) const INTEGER: Ty = Ty::nth(4);
pub(super) const UNIT: Ty = Ty::nth(5);
pub(super) const EMPTY: Mapper = Mapper::nth(0);

/// A declaration, with what is known of the type parameters and metavariables around it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Candidate {
    pub item: Term,
    pub mapper: Mapper,
}

/// What a member's name leads to.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Lookup {
    pub found: Vec<Candidate>,
    /// The type in which it may mean something else.
    pub open: Option<Ty>,
}

impl Lookup {
    pub fn of(found: Vec<Candidate>) -> Lookup {
        Lookup { found, open: None }
    }

    pub fn open(ty: Ty) -> Lookup {
        Lookup { found: Vec::new(), open: Some(ty) }
    }

    /// Adds what the same name leads to in another configuration.
    pub fn join(mut self, other: Lookup) -> Lookup {
        let new: Vec<Candidate> = other.found.into_iter().filter(|it| !self.found.contains(it)).collect();
        self.found.extend(new);
        self.open = if other.open == Some(UNKNOWN) { other.open } else { self.open.or(other.open) };
        self
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Question {
    Substitute(Ty, Mapper),
    /// With the call that its macro is read for.
    Lower(Term, Option<Term>),
    /// This and the next four have the arguments of the macro that they are in.
    Type(Term, Mapper),
    Expected(Term, Mapper),
    Matched(Term, Mapper),
    Member(Term, Mapper),
    Expansions(Term, Mapper),
    Invocations(Term),
    Standard(Name),
    Bounds(Ty),
    Supertraits(Ty),
    Select(Ty),
    Holds(Ty),
    Project(Ty, Name),
    Inherent(Ty, Name),
    /// By the holder that they are seen from.
    Visible(Term, Name, u8),
    Imported(Term, bool),
}

impl From<(Ty, Mapper)> for Question {
    fn from((ty, mapper): (Ty, Mapper)) -> Self {
        Question::Substitute(ty, mapper)
    }
}

type Landmarks = Arc<[(Door, u32)]>;

pub(super) struct Tables {
    pub store: Store<Op>,
    lists: Table<[Ty]>,
    candidates: Table<[Candidate]>,
    lookups: Table<Lookup>,
    pub landmarks: RefCell<FxHashMap<FileId, Landmarks>>,
}

impl Tables {
    pub fn new() -> Tables {
        let store = Store::new(Terms::new(pieces::split, pieces::parse));
        CONSTANTS.iter().for_each(|&op| _ = store.make(op, &[]));
        store.mappers.intern(Vec::new());
        let (lists, candidates, lookups, landmarks) = Default::default();
        Tables { store, lists, candidates, lookups, landmarks }
    }
}

pub(super) struct Checker<'a> {
    pub tables: &'a Tables,
    pub memo: &'a mut Memo<Question>,
    pub bindings: &'a mut dyn Bindings,
    /// The file of the token asked about.
    pub file: FileId,
    /// While the body of a macro is read for one call: what its metavariables stand for, and that call.
    pub expansion: Mapper,
    pub call_site: Option<Term>,
}

impl<'a> Checker<'a> {
    pub fn make(&self, op: Op, operands: &[Ty]) -> Ty {
        self.tables.store.make(op, operands)
    }

    pub fn peek(&self, ty: Ty) -> (Op, &'a [Ty]) {
        self.tables.store.peek(ty)
    }

    pub fn operand(&self, ty: Ty, index: usize) -> Ty {
        self.peek(ty).1.get(index).copied().unwrap_or(UNKNOWN)
    }

    pub fn name(&self, text: &str) -> Name {
        self.tables.store.names.intern(text)
    }

    pub fn text(&self, name: Name) -> &'a str {
        self.tables.store.names.get(name)
    }

    pub fn term(&self, node: Node<'_>) -> Term {
        self.tables.store.terms.term(node)
    }

    pub fn node(&self, term: Term) -> Node<'a> {
        self.tables.store.terms.node(term)
    }

    pub fn file_of(&self, node: Node<'_>) -> FileId {
        self.tables.store.terms.identity(node).0
    }

    pub fn node_of(&mut self, (file, span): Identity) -> Option<Node<'a>> {
        self.tables.store.terms.node_at(self.bindings, file, span.start)
    }

    pub fn mapper(&self, pairs: Vec<(Term, Ty)>) -> Mapper {
        self.tables.store.mappers.intern(pairs)
    }

    pub fn pairs(&self, mapper: Mapper) -> &'a [(Term, Ty)] {
        self.tables.store.mappers.get(mapper)
    }

    /// Where both have a parameter, `first` counts.
    pub fn chain(&self, first: Mapper, second: Mapper) -> Mapper {
        if second == EMPTY { first } else { self.mapper([self.pairs(first), self.pairs(second)].concat()) }
    }

    pub fn candidate(&self, item: Node<'_>, mapper: Mapper) -> Candidate {
        Candidate { item: self.term(item), mapper }
    }

    pub fn primitive(&self, name: &str) -> Ty {
        self.make(Op::Primitive(self.name(name)), &[])
    }

    pub fn reference(&self, ty: Ty, is_mutable: bool) -> Ty {
        self.make(Op::Reference(is_mutable), &[ty])
    }

    /// Without the references around it.
    pub fn peeled(&self, mut ty: Ty) -> Ty {
        while let (Op::Reference(_), &[inner]) = self.peek(ty) {
            ty = inner;
        }
        ty
    }

    /// The type in each configuration.
    pub fn alternatives(&self, ty: Ty) -> Vec<Ty> {
        match self.peek(ty) {
            (Op::Either, all) => all.to_vec(),
            _ => vec![ty],
        }
    }

    pub fn either(&self, types: impl IntoIterator<Item = Ty>) -> Ty {
        /// Products of configurations could grow without end.
        const MAX_ALTERNATIVES: usize = 12;
        let mut all = Vec::new();
        for ty in types.into_iter().flat_map(|ty| self.alternatives(ty)).filter(|&ty| ty != NEVER) {
            all.extend(Some(ty).filter(|ty| !all.contains(ty)));
        }
        match all[..] {
            [] => NEVER,
            [only] => only,
            _ if all.len() > MAX_ALTERNATIVES => UNKNOWN,
            _ => self.make(Op::Either, &all),
        }
    }

    /// `work` on each alternative of `ty`, also through the references around it.
    pub fn distribute(&mut self, ty: Ty, mut work: impl FnMut(&mut Self, Ty) -> Ty) -> Ty {
        let results: Vec<Ty> = self.spread(ty).into_iter().map(|one| work(self, one)).collect();
        self.either(results)
    }

    pub fn spread(&self, ty: Ty) -> Vec<Ty> {
        match self.peek(ty) {
            (Op::Reference(is_mutable), &[inner]) if self.peek(self.peeled(inner)).0 == Op::Either => {
                self.spread(inner).into_iter().map(|one| self.reference(one, is_mutable)).collect()
            }
            _ => self.alternatives(ty),
        }
    }

    /// Whether nothing is known of it, so that it may be any type.
    pub fn is_unknown(&self, ty: Ty) -> bool {
        match self.peek(ty).0 {
            Op::Unknown | Op::Hole | Op::Applied | Op::Word(_) => true,
            Op::Parameter(term) => !matches!(self.node(term).kind(), "type_parameter" | "trait_item"),
            _ => false,
        }
    }

    pub fn remember_list(&mut self, question: Question, work: impl FnOnce(&mut Self) -> Vec<Ty>) -> &'a [Ty] {
        let lists = &self.tables.lists;
        let found: Option<Id<[Ty]>> = self.remember(question, None, |this| Some(lists.intern(work(this))));
        found.map_or(&[], |id| lists.get(id))
    }

    pub fn remember_candidates(
        &mut self,
        question: Question,
        work: impl FnOnce(&mut Self) -> Vec<Candidate>,
    ) -> &'a [Candidate] {
        let table = &self.tables.candidates;
        let found: Option<Id<[Candidate]>> = self.remember(question, None, |this| Some(table.intern(work(this))));
        found.map_or(&[], |id| table.get(id))
    }

    pub fn remember_lookup(&mut self, question: Question, work: impl FnOnce(&mut Self) -> Lookup) -> Lookup {
        let table = &self.tables.lookups;
        let found: Option<Id<Lookup>> = self.remember(question, None, |this| Some(table.intern(work(this))));
        found.map_or(Lookup::open(UNKNOWN), |id| table.get(id).clone())
    }
}

impl<'a> Evaluator<'a> for Checker<'a> {
    type Operator = Op;
    type Question = Question;

    const UNKNOWN: Ty = UNKNOWN;
    const INFERS_FROM_HOLES: bool = true;

    fn store(&self) -> &'a Store<Op> {
        &self.tables.store
    }

    fn memo(&mut self) -> &mut Memo<Question> {
        self.memo
    }

    fn apply(&mut self, operator: Op, operands: &[Ty]) -> Ty {
        match (operator, operands) {
            (Op::Projection(name), &[implemented]) => self.project(implemented, name),
            (Op::Applied, [head, arguments @ ..]) => match self.peek(*head) {
                (op @ Op::Adt(..), _) => self.make(op, arguments),
                (op @ Op::Trait(..), _) => self.make(op, &[&[NEVER], arguments].concat()),
                (Op::Parameter(_), _) => self.make(operator, operands),
                _ => *head,
            },
            (Op::Either, _) => self.either(operands.iter().copied()),
            _ => self.make(operator, operands),
        }
    }

    /// An alias is replaced as it is lowered.
    fn force(&mut self, ty: Ty) -> Ty {
        ty
    }

    fn supertypes(&mut self, ty: Ty) -> &'a [Ty] {
        self.supertraits(ty)
    }

    fn unify_unlike(&mut self, inference: &mut Inference, source: Ty, target: Ty) {
        self.unify_coerced(inference, source, target);
    }

    fn is_congruent(operator: Op) -> bool {
        !matches!(operator, Op::Bounded | Op::Either | Op::Projection(_) | Op::Foreign)
    }
}
