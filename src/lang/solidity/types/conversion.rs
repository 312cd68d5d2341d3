//! Which types are the same, and which convert implicitly.

use super::{Type, Typer};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    No,
    /// A type is not known, or the answer depends on the compiler's version.
    Maybe,
    Yes,
}

impl From<bool> for Fit {
    fn from(fits: bool) -> Fit {
        if fits { Fit::Yes } else { Fit::No }
    }
}

/// Whether an integer type is signed, and its bits.
fn integer(name: &str) -> Option<(bool, i32)> {
    let unsigned = name.strip_prefix('u');
    Some((unsigned.is_none(), unsigned.unwrap_or(name).strip_prefix("int")?.parse().ok()?))
}

fn fixed_bytes(name: &str) -> Option<usize> {
    name.strip_prefix("bytes")?.parse().ok()
}

fn holds((is_signed, bits): (bool, i32), value: f64) -> Fit {
    let limit = 2_f64.powi(bits - i32::from(is_signed));
    // A float cannot tell 2**128 from 2**128 - 1.
    if value == limit && bits > 53 {
        return Fit::Maybe;
    }
    (value < limit && value >= if is_signed { -limit } else { 0.0 }).into()
}

pub(crate) fn all_same(ones: &[Type], others: &[Type]) -> Fit {
    let each = ones.iter().zip(others).map(|(one, other)| one.same(other));
    each.fold((ones.len() == others.len()).into(), Fit::min)
}

impl Type {
    pub fn same(&self, other: &Type) -> Fit {
        match (self, other) {
            (Type::Unknown, _) | (_, Type::Unknown) => Fit::Maybe,
            (Type::Elementary(one), Type::Elementary(other)) | (Type::Missing(one), Type::Missing(other)) => {
                (one == other).into()
            }
            (Type::Named(one), Type::Named(other)) => (one.identity() == other.identity()).into(),
            (Type::Named(one), Type::Missing(other)) | (Type::Missing(other), Type::Named(one)) => {
                Fit::Maybe.min((one.name() == &**other).into())
            }
            (Type::Array(one, length), Type::Array(other, other_length)) => {
                let lengths = match (&**length, &**other_length) {
                    ("?", fixed) | (fixed, "?") if !fixed.is_empty() => Fit::Maybe,
                    (length, other_length) => (length == other_length).into(),
                };
                one.same(other).min(lengths)
            }
            (Type::Mapping(key, value), Type::Mapping(other_key, other_value)) => {
                key.same(other_key).min(value.same(other_value))
            }
            (Type::Function(one), Type::Function(other)) => match (&one.parameters, &other.parameters) {
                (Some(ones), Some(others)) => all_same(ones, others).min(all_same(&one.returns, &other.returns)),
                _ => Fit::Maybe,
            },
            _ => Fit::No,
        }
    }

    /// A literal as the smallest type that holds it.
    pub fn mobile(self) -> Type {
        match self {
            Type::Number(_, 40) => Type::elementary("address"),
            Type::Number(value, _) => {
                let bits = (8..=256).step_by(8).find(|&bits| holds((value < 0.0, bits), value) != Fit::No);
                let sign = if value < 0.0 { "" } else { "u" };
                bits.map_or(Type::Unknown, |bits| Type::elementary(&format!("{sign}int{bits}")))
            }
            Type::Text(_) => Type::elementary("string"),
            other => other,
        }
    }
}

impl Typer<'_> {
    /// Whether a value of type `from` can be passed as a `to`.
    pub fn converts(&mut self, from: &Type, to: &Type) -> Fit {
        match (from, to) {
            (Type::Number(_, 40), Type::Elementary(to)) => matches!(&**to, "address" | "payable").into(),
            (&Type::Number(value, digits), Type::Elementary(to)) => match (integer(to), fixed_bytes(to)) {
                (Some(integer), _) => holds(integer, value),
                (_, Some(bytes)) => (value == 0.0 || digits == 2 * bytes).into(),
                _ => to.contains("fixed").into(),
            },
            (&Type::Text(length), Type::Elementary(to)) => {
                (matches!(&**to, "string" | "bytes") || fixed_bytes(to).is_some_and(|bytes| length <= bytes)).into()
            }
            (Type::Elementary(from), Type::Elementary(to)) => match (&**from, &**to) {
                ("payable", "address") => Fit::Yes,
                // `msg.sender` and `address(x)` were payable before 0.8.
                ("address", "payable") => Fit::Maybe,
                _ if let (Some(from), Some(to)) = (integer(from), integer(to)) => match (from.0, to.0) {
                    // So was `uint8` to `int16` allowed.
                    (false, true) => Fit::Maybe.min((from.1 < to.1).into()),
                    _ => (from.0 == to.0 && from.1 <= to.1).into(),
                },
                _ if let (Some(from), Some(to)) = (fixed_bytes(from), fixed_bytes(to)) => (from <= to).into(),
                _ => (from == to).into(),
            },
            (Type::Named(from), Type::Named(to)) => {
                self.linearization(from).iter().any(|base| base.identity() == to.identity()).into()
            }
            // Before 0.5 a contract converted to its address.
            (Type::Named(from), Type::Elementary(to)) if matches!(from.kind(), "contract" | "interface") => {
                Fit::Maybe.min((&**to == "address").into())
            }
            // What a type that is not at hand inherits is not known.
            (Type::Missing(_) | Type::Named(_), Type::Missing(_)) | (Type::Missing(_), Type::Named(_)) => {
                let is_contract = |named: &Type| match named {
                    Type::Named(definition) => matches!(definition.kind(), "contract" | "interface"),
                    _ => true,
                };
                from.same(to).max(Fit::Maybe.min((is_contract(from) && is_contract(to)).into()))
            }
            _ => from.same(to),
        }
    }

    /// The type of an arithmetic operation or a conditional.
    pub(super) fn common(&mut self, left: Type, right: Type) -> Type {
        match (&left, &right) {
            // No other type is wider than these, so the other operand need not be known.
            (Type::Unknown, known) | (known, Type::Unknown) => match known {
                Type::Elementary(name) if matches!(&**name, "uint256" | "int256" | "bytes32" | "bool" | "string") => {
                    known.clone()
                }
                Type::Named(definition) if !matches!(definition.kind(), "contract" | "interface") => known.clone(),
                _ => Type::Unknown,
            },
            _ if self.converts(&right, &left) == Fit::Yes => left,
            _ if self.converts(&left, &right) == Fit::Yes => right,
            (Type::Number(..), _) => left.mobile(),
            (_, Type::Number(..)) => right.mobile(),
            _ => Type::Unknown,
        }
    }
}
