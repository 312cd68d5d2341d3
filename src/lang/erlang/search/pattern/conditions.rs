//! The `where` clause.

use std::sync::Arc;

use super::{Fault, Hole, Holes};
use crate::lang::erlang::search::syntax::{CONS, Digests, Names, REMOTE_CALL, SIGIL, Term, Terms};

/// Each predicate, with the kinds of term that it holds for.
const PREDICATES: [(&str, &[&str]); 9] = [
    ("is_atom", &["atom"]),
    ("is_integer", &["integer"]),
    ("is_function", &["anonymous_fun", "internal_fun", "external_fun"]),
    ("is_list", &["list", CONS, "list_comprehension"]),
    ("is_tuple", &["tuple"]),
    ("is_map", &["map_expr", "map_expr_update", "map_comprehension"]),
    ("is_binary", &["binary", "binary_comprehension", SIGIL]),
    ("is_var", &["var"]),
    ("is_call", &["call", REMOTE_CALL]),
];

/// Alternatives, each a list of tests that must all hold. None at all always holds.
#[derive(Default)]
pub(crate) struct Conditions(Vec<Vec<Test>>);

struct Test {
    subject: Arc<str>,
    check: Check,
    expected: bool,
}

enum Check {
    Kind(&'static [&'static str]),
    Equals { other: Operand, is_exact: bool },
}

enum Operand {
    Placeholder(Arc<str>),
    Literal { digest: u128, number: Option<f64>, atom: Option<String> },
}

impl Conditions {
    pub(super) fn new(guard: Terms, holes: &Holes) -> Result<Conditions, Fault> {
        if let Some(glob) = guard.iter().find(|&term| Hole::of(term).is_some_and(|hole| hole.is_glob())) {
            return Err(Fault::at(glob, "a glob is not allowed in a `where` clause"));
        }
        let names = Names::default();
        let reader = Reader { holes, digests: Digests::new(&guard, &names) };
        let alternatives = guard.iter().take(1).flat_map(Term::children);
        alternatives
            .map(|tests| tests.children().map(|test| reader.test(test)).collect())
            .collect::<Result<_, _>>()
            .map(Conditions)
    }

    pub fn hold<'a>(&self, bound: impl Fn(&str) -> Option<Term<'a>>, digests: &Digests<'_>) -> bool {
        let outcome = |test: &Test| {
            let subject = bound(&test.subject)?;
            Some(match &test.check {
                Check::Kind(kinds) => kinds.contains(&unsigned(subject).kind()),
                Check::Equals { other, is_exact } => {
                    let (digest, value) = match other {
                        Operand::Placeholder(name) => bound(name).map(|other| (digests.of(other), number(other)))?,
                        Operand::Literal { digest, number, .. } => (*digest, *number),
                    };
                    digests.of(subject) == digest || !is_exact && value.is_some() && number(subject) == value
                }
            })
        };
        self.0.is_empty() || self.0.iter().any(|tests| tests.iter().all(|test| outcome(test) == Some(test.expected)))
    }

    /// The atoms that every match must hold.
    pub fn required_atoms(&self) -> impl Iterator<Item = &str> {
        let tests = self.0.iter().filter(|_| self.0.len() == 1).flatten().filter(|test| test.expected);
        tests.filter_map(|test| match &test.check {
            Check::Equals { other: Operand::Literal { atom, .. }, .. } => atom.as_deref(),
            _ => None,
        })
    }
}

struct Reader<'a> {
    holes: &'a Holes,
    digests: Digests<'a>,
}

impl Reader<'_> {
    fn test(&self, mut term: Term<'_>) -> Result<Test, Fault> {
        let mut expected = true;
        while let ("unary_op_expr", "not", Some(operand)) = (term.kind(), term.value(), term.child(0)) {
            (term, expected) = (operand, !expected);
        }
        match (term.kind(), term.value(), term.child(0).zip(term.child(1))) {
            ("binary_op_expr", operator @ ("==" | "=:=" | "/=" | "=/="), Some((left, right))) => {
                let (left, right) =
                    if Hole::of(left).is_none() && Hole::of(right).is_some() { (right, left) } else { (left, right) };
                let subject = self.placeholder(left)?;
                let check = Check::Equals { other: self.operand(right)?, is_exact: operator.len() == 3 };
                Ok(Test { subject, check, expected: expected != operator.contains('/') })
            }
            ("call", _, Some((name, arguments))) => {
                let Some((_, kinds)) = PREDICATES.iter().find(|(known, _)| *known == name.value()) else {
                    let known = PREDICATES.map(|(name, _)| name).join(", ");
                    return Err(Fault::at(name, format!("there is no such predicate; there are {known}")));
                };
                let subject =
                    arguments.only_child().ok_or_else(|| Fault::at(arguments, "a predicate takes one placeholder"))?;
                Ok(Test { subject: self.placeholder(subject)?, check: Check::Kind(kinds), expected })
            }
            (REMOTE_CALL, ..) => Err(Fault::at(term, "a predicate must not be qualified; write it without a module")),
            (_, "and" | "andalso" | "or" | "orelse", _) => {
                Err(Fault::at(term, "join conditions with `,` for and, or with `;` for or"))
            }
            _ => Err(Fault::at(term, "a condition is a predicate, or a comparison by ==, =:=, /= or =/=")),
        }
    }

    fn placeholder(&self, term: Term<'_>) -> Result<Arc<str>, Fault> {
        if (term.kind(), term.value()) == ("unary_op_expr", "not") {
            return Err(Fault::at(term, "put the comparison after `not` in parentheses"));
        }
        let name = Hole::of(term).ok_or_else(|| Fault::at(term, "a placeholder is needed here"))?.name;
        match self.holes.binds_glob(name.as_ref(), term)? {
            true => Err(Fault::at(term, "this names a glob, which is not allowed in a `where` clause")),
            false => Ok(name.unwrap_or_default()),
        }
    }

    fn operand(&self, term: Term<'_>) -> Result<Operand, Fault> {
        if Hole::of(term).is_some() {
            return self.placeholder(term).map(Operand::Placeholder);
        }
        let literals = ["atom", "integer", "float", "char", "string", SIGIL, "tuple", "list", "binary", "map_expr"];
        match term.descendants().find(|&part| part.is_expression() && !literals.contains(&unsigned(part).kind())) {
            Some(part) => Err(Fault::at(part, "a comparison takes a literal or another placeholder")),
            None => Ok(Operand::Literal {
                digest: self.digests.of(term),
                number: number(term),
                atom: (term.kind() == "atom").then(|| term.value().into()),
            }),
        }
    }
}

/// The number of a signed one, and any other term as it is.
fn unsigned(term: Term<'_>) -> Term<'_> {
    let operand = term.child(0).filter(|_| term.kind() == "unary_op_expr" && matches!(term.value(), "-" | "+"));
    operand.filter(|operand| matches!(operand.kind(), "integer" | "float")).unwrap_or(term)
}

/// Its value, if a float holds that exactly.
fn number(term: Term<'_>) -> Option<f64> {
    let digits = unsigned(term);
    let value: f64 = match digits.kind() {
        "float" => digits.value().parse().ok()?,
        "integer" => digits.value().parse::<u64>().ok().filter(|&value| value <= 1 << 53)? as f64,
        _ => return None,
    };
    Some(if term.value() == "-" { -value } else { value })
}
