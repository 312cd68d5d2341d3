//! Python's types as operators, and what the evaluator remembers.

use crate::graph::{Identity, Node};
use crate::lang::python::syntax::nodes::name_of;
use crate::source::FileId;
use crate::traits::Bindings;
use crate::types::{Entity, Evaluator, Id, Inference, Mapper, Memo, Name, Operator, Store, Table, Term, Terms, Ty};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Op {
    Unknown,
    Never,
    None,
    /// A module that cannot be read, or a name in one.
    Absent,
    /// An instance of a class that cannot be read.
    Foreign,
    /// Of the `class_definition`, with its type arguments.
    Instance(Entity, Term),
    /// The class of its operand.
    Class,
    Module(FileId),
    /// A `def` or a `lambda`, and whether its first parameter is given. The operand of a method is what it is taken from.
    Function(Term, bool),
    /// The result, then the parameters.
    Callable,
    Tuple,
    Union,
    /// The token that declares a type variable, or the `class_definition` whose `Self` it is.
    Parameter(Term),
    /// `super()` in this class, for its operand.
    Super(Term),
}

impl Operator for Op {
    fn parameter(self) -> Option<Term> {
        if let Op::Parameter(term) = self { Some(term) } else { None }
    }

    fn nominal(self) -> Option<Entity> {
        if let Op::Instance(entity, _) = self { Some(entity) } else { None }
    }

    fn is_hole(self) -> bool {
        false
    }
}

const CONSTANTS: [Op; 5] = [Op::Unknown, Op::Never, Op::None, Op::Absent, Op::Foreign];
pub(super) const UNKNOWN: Ty = Ty::nth(0);
pub(super) const NEVER: Ty = Ty::nth(1);
pub(super) const NONE: Ty = Ty::nth(2);
pub(super) const ABSENT: Ty = Ty::nth(3);
pub(super) const FOREIGN: Ty = Ty::nth(4);

/// A union of more than this is cut short.
const MAX_ALTERNATIVES: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Question {
    Substitute(Ty, Mapper),
    Type(Term),
    /// Of the value that a token or a target is given.
    Bound(Term),
    Lower(Term),
    Result(Term),
    Member(Ty, Name),
    Bases(Ty),
    Parameters(Term),
    Order(Ty),
    Modelled(Name),
}

impl From<(Ty, Mapper)> for Question {
    fn from((ty, mapper): (Ty, Mapper)) -> Self {
        Question::Substitute(ty, mapper)
    }
}

pub(super) struct Tables {
    pub store: Store<Op>,
    lists: Table<[Ty]>,
}

impl Tables {
    pub fn new() -> Tables {
        let store = Store::new(Terms::new(|_, _| Vec::new(), |_, _, _| None));
        CONSTANTS.iter().for_each(|&op| _ = store.make(op, &[]));
        Tables { store, lists: Table::default() }
    }
}

pub(super) struct Checker<'a> {
    pub tables: &'a Tables,
    pub memo: &'a mut Memo<Question>,
    pub bindings: &'a mut dyn Bindings,
    /// The file of the token asked about.
    pub file: FileId,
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

    pub fn parameter(&self, node: Node<'_>) -> Ty {
        self.make(Op::Parameter(self.term(node)), &[])
    }

    pub fn instance(&self, class: Node<'_>, arguments: &[Ty]) -> Ty {
        let entity = self.tables.store.entities.intern(vec![self.tables.store.terms.identity(class)]);
        self.make(Op::Instance(entity, self.term(class)), arguments)
    }

    /// The class that `ty` is an instance of.
    pub fn declaration(&self, ty: Ty) -> Option<Node<'a>> {
        if let Op::Instance(_, class) = self.peek(ty).0 { Some(self.node(class)) } else { None }
    }

    pub fn class_of(&self, ty: Ty) -> Ty {
        self.union(self.alternatives(ty).into_iter().map(|it| match it {
            UNKNOWN => it,
            FOREIGN => ABSENT,
            _ => self.make(Op::Class, &[it]),
        }))
    }

    pub fn alternatives(&self, ty: Ty) -> Vec<Ty> {
        match self.peek(ty) {
            (Op::Union, all) => all.to_vec(),
            (Op::Never, _) => Vec::new(),
            _ => vec![ty],
        }
    }

    pub fn union(&self, types: impl IntoIterator<Item = Ty>) -> Ty {
        let mut all = Vec::new();
        for ty in types.into_iter().flat_map(|ty| self.alternatives(ty)) {
            let ty = if all.len() >= MAX_ALTERNATIVES && !all.contains(&ty) { UNKNOWN } else { ty };
            all.extend(Some(ty).filter(|ty| !all.contains(ty)));
        }
        match all[..] {
            [] => NEVER,
            [only] => only,
            _ => self.make(Op::Union, &all),
        }
    }

    /// `work` on each alternative of `ty`.
    pub fn distribute(&mut self, ty: Ty, mut work: impl FnMut(&mut Self, Ty) -> Ty) -> Ty {
        let results: Vec<Ty> = self.alternatives(ty).into_iter().map(|one| work(self, one)).collect();
        self.union(results)
    }

    pub fn union_over<T>(&mut self, all: impl IntoIterator<Item = T>, mut work: impl FnMut(&mut Self, T) -> Ty) -> Ty {
        let results: Vec<Ty> = all.into_iter().map(|one| work(self, one)).collect();
        self.union(results)
    }

    pub fn replace(&mut self, ty: Ty, pairs: Vec<(Term, Ty)>) -> Ty {
        self.substitute(ty, self.tables.store.mappers.intern(pairs))
    }

    pub fn remember_list(&mut self, question: Question, work: impl FnOnce(&mut Self) -> Vec<Ty>) -> &'a [Ty] {
        let lists = &self.tables.lists;
        let found: Option<Id<[Ty]>> = self.remember(question, None, |this| Some(lists.intern(work(this))));
        found.map_or(&[], |id| lists.get(id))
    }

    pub fn display(&self, ty: Ty, depth: usize) -> String {
        let (op, operands) = self.peek(ty);
        let shown: Vec<String> = operands
            .iter()
            .map(|&it| depth.checked_sub(1).map_or("...".into(), |depth| self.display(it, depth)))
            .collect();
        let head = match op {
            Op::Union => return shown.join(" | "),
            Op::Unknown | Op::Absent | Op::Foreign => "Any",
            Op::Never => "Never",
            Op::None => "None",
            Op::Instance(_, class) => name_of(self.node(class)),
            Op::Class => "type",
            Op::Module(_) => "module",
            Op::Function(..) | Op::Callable => return "Callable".into(),
            Op::Tuple => "tuple",
            Op::Parameter(term) => self.node(term).field("name").unwrap_or(self.node(term)).text(),
            Op::Super(_) => "super",
        };
        if shown.is_empty() { head.into() } else { format!("{head}[{}]", shown.join(", ")) }
    }
}

impl<'a> Evaluator<'a> for Checker<'a> {
    type Operator = Op;
    type Question = Question;

    const UNKNOWN: Ty = UNKNOWN;

    fn store(&self) -> &'a Store<Op> {
        &self.tables.store
    }

    fn memo(&mut self) -> &mut Memo<Question> {
        self.memo
    }

    fn apply(&mut self, operator: Op, operands: &[Ty]) -> Ty {
        match (operator, operands) {
            (Op::Union, _) => self.union(operands.iter().copied()),
            (Op::Class, &[inner]) => self.class_of(inner),
            _ => self.make(operator, operands),
        }
    }

    /// An alias is replaced as it is lowered.
    fn force(&mut self, ty: Ty) -> Ty {
        ty
    }

    fn supertypes(&mut self, ty: Ty) -> &'a [Ty] {
        self.bases(ty)
    }

    fn unify_unlike(&mut self, inference: &mut Inference, source: Ty, target: Ty) {
        self.unify_loosely(inference, source, target);
    }

    fn is_congruent(operator: Op) -> bool {
        operator != Op::Union
    }
}
