//! TypeScript's type operators, and the state of their evaluation.

use crate::graph::{Identity, Node};
use crate::lang::typescript::parse;
use crate::source::FileId;
use crate::traits::Bindings;
use crate::traits::Gap;
use crate::types::{Entity, Evaluator, Id, Inference, Mapper, Memo, Name, Operator, Store, Table, Term, Terms, Ty};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    String,
    Number,
    Boolean,
    BigInt,
    Symbol,
}

/// An operator with a term takes as operands what the type parameters around that term stand for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Op {
    /// A foreign one has as its operands the types that it was lent.
    Any(Gap),
    /// A type argument that has not been inferred yet.
    Hole,
    /// `unknown`
    Top,
    Void,
    Undefined,
    Null,
    /// `object`
    NonPrimitive,
    Primitive(Kind),
    /// Its value, and whether it widens. As its operand, an enum's member has the enum, and a key
    /// that came from `keyof` has the type that owns it.
    Literal(Kind, Name, bool),
    /// A type parameter, or for a class or an interface its `this`.
    Parameter(Term),
    /// A class or an interface.
    Named(Entity),
    Alias(Entity),
    /// A global type that the built-in library leaves out.
    Opaque(Name),
    /// Of no operands, it is `never`.
    Union,
    Intersection,
    /// Whether it is read-only.
    Array(bool),
    /// A letter for each item: `r`equired, `o`ptional or `v`ariadic. And whether it is an array literal.
    Tuple(Name, bool),
    /// A type literal, an object literal, or the attributes of a tag.
    Object(Term),
    /// `{}`, where none is written.
    Empty,
    /// `typeof globalThis`
    GlobalScope,
    Function(Term),
    Overloads,
    /// A generic function, and its type arguments.
    Applied,
    /// A class, function, enum, namespace or module, as a value.
    Statics(Entity),
    Mapped(Term),
    Conditional(Term),
    Keyof,
    Index,
    /// Its operands joined.
    Template,
    /// `Uppercase` and its kin, and `NoInfer`.
    Intrinsic(Name),
    Awaited,
    /// The members of the second operand over those of the first.
    Spread,
    /// The first operand without the keys that the second lists.
    Without,
    /// The type that a mapped type, the second operand, would turn into the first. The third is the parameter sought.
    Unmapped,
    // The types of members, which are worked out only when forced.
    Declared(Term, Mapper),
    /// Its first operand is the key.
    MappedValue(Term),
    UnmappedValue,
    EitherValue,
    BothValues,
    MergedValues,
    DefinedValue,
}

impl Operator for Op {
    fn parameter(self) -> Option<Term> {
        if let Op::Parameter(term) = self { Some(term) } else { None }
    }

    fn nominal(self) -> Option<Entity> {
        if let Op::Named(entity) = self { Some(entity) } else { None }
    }

    fn is_hole(self) -> bool {
        self == Op::Hole
    }
}

macro_rules! constants {
    ($($index:literal $name:ident = $op:expr,)*) => {
        $(pub(super) const $name: Ty = Ty::nth($index);)*
        const CONSTANTS: &[Op] = &[$($op),*];
    };
}

constants! {
    0 UNKNOWN = Op::Any(Gap::Unknown),
    1 ANY = Op::Any(Gap::Untyped),
    2 FOREIGN = Op::Any(Gap::Foreign),
    3 HOLE = Op::Hole,
    4 TOP = Op::Top,
    5 NEVER = Op::Union,
    6 VOID = Op::Void,
    7 UNDEFINED = Op::Undefined,
    8 NULL = Op::Null,
    9 OBJECT = Op::NonPrimitive,
    10 STRING = Op::Primitive(Kind::String),
    11 NUMBER = Op::Primitive(Kind::Number),
    12 BIGINT = Op::Primitive(Kind::BigInt),
    13 SYMBOL = Op::Primitive(Kind::Symbol),
    14 TRUE = Op::Literal(Kind::Boolean, Name::nth(0), false),
    15 FALSE = Op::Literal(Kind::Boolean, Name::nth(1), false),
}

pub(super) const BOOLEAN: Ty = Ty::nth(CONSTANTS.len() as u32);

/// The mapper that changes nothing.
pub(super) const IDENTITY: Mapper = Mapper::nth(0);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Member {
    pub declarations: Vec<Identity>,
    pub value: Ty,
    pub is_optional: bool,
    /// Why it may have other declarations too.
    pub gap: Option<Gap>,
}

impl Member {
    /// One that nothing declares.
    pub fn of(value: Ty) -> Member {
        Member { declarations: Vec::new(), value, is_optional: false, gap: None }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Signature {
    /// `None` for the constructor of a class that declares none.
    pub function: Option<Term>,
    pub mapper: Mapper,
    /// The declaration whose type parameters a call infers.
    pub generics: Option<Term>,
    /// What a class's constructor gives.
    pub instance: Option<Ty>,
}

/// Why the type that is expected of an expression is asked for, which decides what is taken as inferred so far.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Purpose {
    /// For a callback's parameters: what the arguments before it tell, else the constraints.
    Parameters,
    /// For the result of an inner call: the same, else holes.
    Result,
    /// For the keys of a literal: what all other arguments tell, else the constraints.
    Keys,
    /// For a string: the same, but a parameter for keys stays at its constraint, which knows whose keys they are.
    Strings,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Question {
    Substitute(Ty, Mapper),
    Force(Ty),
    Flow(Term, crate::types::Id<Progress>),
    Statements(Term),
    Tags(Ty, Name),
    Written(Term),
    Expression(Term),
    Declared(Term),
    Value(Entity),
    Meaning(Term),
    Global(Name),
    Jsx(FileId, Name),
    Augmented(Entity),
    Whole(Term),
    Outer(Term),
    Table(Term),
    Supertypes(Ty),
    Member(Ty, Name, Ty),
    Names(Ty),
    MayHide(Ty),
    Indexes(Ty),
    Keyof(Ty),
    Renamed(Ty),
    Conditional(Term, Id<[Ty]>),
    Constraint(Ty),
    Reduced(Ty),
    Awaited(Ty),
    Signatures(Ty, bool),
    Parameters(Term),
    Result(Term),
    Predicate(Term),
    Context(Term),
    Related(Ty, Ty, bool),
    /// A call and its callee. Unless all arguments count: up to where they do, and why.
    Choice(Term, Ty, Option<(u32, Purpose)>),
}

impl From<(Ty, Mapper)> for Question {
    fn from((ty, mapper): (Ty, Mapper)) -> Self {
        Question::Substitute(ty, mapper)
    }
}

/// All that a walk from a declaration to a use has at one place.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Progress {
    /// The text of what is narrowed, its declared type, and whether that evolves.
    pub walk: (Option<Name>, Ty, bool),
    pub ty: Ty,
    pub keys: Vec<(Name, Name)>,
    pub tests: Vec<(Name, Term)>,
}

/// All that is interned, besides what every language has.
pub(super) struct Tables {
    pub store: Store<Op>,
    pub lists: Table<[Ty]>,
    pub parameters: Table<[Term]>,
    pub bodies: Table<[(Name, Term)]>,
    pub names: Table<[Name]>,
    pub members: Table<Member>,
    pub signatures: Table<[Signature]>,
    pub flows: Table<Progress>,
    /// An overload, with its type arguments.
    pub choices: Table<(Signature, Mapper)>,
}

impl Tables {
    pub fn new() -> Tables {
        let store = Store::new(Terms::new(parse::pieces::split, parse::pieces::parse));
        ["true", "false"].into_iter().for_each(|name| _ = store.names.intern(name));
        CONSTANTS.iter().for_each(|&op| _ = store.make(op, &[]));
        store.make(Op::Union, &[TRUE, FALSE]);
        store.mappers.intern(Vec::new());
        let (lists, parameters, bodies, names, members, signatures, flows, choices) = Default::default();
        Tables { store, lists, parameters, bodies, names, members, signatures, flows, choices }
    }
}

/// Evaluates types for the span of one question. Its methods are spread over this folder, by subject.
pub(super) struct Checker<'a> {
    pub tables: &'a Tables,
    pub memo: &'a mut Memo<Question>,
    pub bindings: &'a mut dyn Bindings,
    /// The file that the question is about.
    pub file: FileId,
    /// The pairs of types being compared by their members, outermost first.
    pub compared: Vec<(Ty, Ty)>,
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

    fn apply(&mut self, op: Op, operands: &[Ty]) -> Ty {
        match (op, operands) {
            (Op::Union, _) => self.union(operands),
            (Op::Intersection, _) => self.intersection(operands),
            (Op::Tuple(shape, is_literal), _) => {
                self.tuple(self.text(shape).bytes().zip(operands.iter().copied()).collect(), is_literal)
            }
            (Op::Mapped(term), _) => self.mapped(term, operands),
            (Op::Conditional(term), _) => self.conditional(term, operands),
            (Op::Keyof, &[owner]) => self.keyof(owner),
            (Op::Index, &[owner, key]) => self.index(owner, key),
            (Op::Template, _) => self.template(operands),
            (Op::Intrinsic(name), &[operand]) => self.intrinsic(name, operand),
            (Op::Awaited, &[promise]) => self.awaited(promise),
            (Op::Spread, &[under, over]) => self.spread(under, over),
            (Op::Without, &[owner, keys]) => self.without(owner, keys),
            _ => self.make(op, operands),
        }
    }

    fn force(&mut self, ty: Ty) -> Ty {
        let (op, operands) = self.store().peek(ty);
        let is_lazy = matches!(
            op,
            Op::Alias(_)
                | Op::Declared(..)
                | Op::MappedValue(_)
                | Op::UnmappedValue
                | Op::EitherValue
                | Op::BothValues
                | Op::MergedValues
                | Op::DefinedValue
        );
        if !is_lazy {
            return ty;
        }
        self.remember(Question::Force(ty), UNKNOWN, |this| {
            let next = match (op, operands) {
                (Op::Alias(entity), _) => this.expand_alias(entity, operands).unwrap_or(UNKNOWN),
                (Op::Declared(name, mapper), _) => {
                    let declared = this.declared(this.node(name));
                    this.substitute(declared, mapper)
                }
                (Op::MappedValue(term), [key, arguments @ ..]) => {
                    this.mapped_value(this.make(Op::Mapped(term), arguments), *key).unwrap_or(UNKNOWN)
                }
                (Op::UnmappedValue, &[unmapped, value]) => this.unmapped_value(unmapped, value).unwrap_or(UNKNOWN),
                (Op::EitherValue, _) => this.union(operands),
                (Op::BothValues, _) => this.intersection(operands),
                (Op::DefinedValue, &[value]) => this.filter(value, |_, part| part != UNDEFINED),
                _ => this.merge_values(operands),
            };
            this.force(next)
        })
    }

    fn supertypes(&mut self, ty: Ty) -> &'a [Ty] {
        match self.store().peek(ty) {
            (Op::Named(_), _) => self.bases(ty),
            (Op::Intersection, parts) => parts,
            _ => &[],
        }
    }

    fn unify_unlike(&mut self, inference: &mut Inference, source: Ty, target: Ty) {
        self.unify_shapes(inference, source, target);
    }

    fn is_congruent(op: Op) -> bool {
        !matches!(
            op,
            Op::Any(_)
                | Op::Union
                | Op::Intersection
                | Op::Function(_)
                | Op::Literal(..)
                | Op::Tuple(..)
                | Op::Overloads
        )
    }
}

impl<'a> Checker<'a> {
    pub fn make(&self, op: Op, operands: &[Ty]) -> Ty {
        self.store().make(op, operands)
    }

    pub fn op(&mut self, ty: Ty) -> Op {
        self.view(ty).0
    }

    /// A member of `unknown`, which is a type that is not known.
    pub fn open(&mut self, unknown: Ty) -> Member {
        Member { gap: self.gap(unknown), ..Member::of(self.force(unknown)) }
    }

    pub fn name(&self, text: &str) -> Name {
        self.store().names.intern(text)
    }

    pub fn text(&self, name: Name) -> &'a str {
        self.store().names.get(name)
    }

    pub fn term(&self, node: Node<'_>) -> Term {
        self.store().terms.term(node)
    }

    pub fn node(&self, term: Term) -> Node<'a> {
        self.store().terms.node(term)
    }

    pub fn identity(&self, node: Node<'_>) -> Identity {
        self.store().terms.identity(node)
    }

    pub fn node_of(&mut self, (file, span): Identity) -> Option<Node<'a>> {
        self.store().terms.node_at(self.bindings, file, span.start)
    }

    pub fn mapper(&self, pairs: impl IntoIterator<Item = (Term, Ty)>) -> Mapper {
        self.store().mappers.intern(pairs.into_iter().collect::<Vec<_>>())
    }

    /// `mapper` with `pairs` before its own.
    pub fn extend(&self, mapper: Mapper, pairs: impl IntoIterator<Item = (Term, Ty)>) -> Mapper {
        self.mapper(pairs.into_iter().chain(self.store().mappers.get(mapper).iter().copied()))
    }

    /// As [`Evaluator::remember`], for a list, which is empty in a cycle.
    pub fn remember_list<T: std::hash::Hash + Eq>(
        &mut self,
        table: &'a Table<[T]>,
        question: Question,
        work: impl FnOnce(&mut Self) -> Vec<T>,
    ) -> &'a [T] {
        self.remember(question, None, |this| Some(table.intern(work(this)))).map_or(&[], |list| table.get(list))
    }
}
