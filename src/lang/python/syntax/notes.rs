//! What the rules note in the `info` of a token, so that the hooks need no tree.

use std::fmt;

use crate::graph::{Definition, Reference};

/// How a reference is used. A path is that of the module which it may mean.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Usage<'a> {
    Name,
    Module(&'a str),
    /// Taken from a module by an import.
    Imported(&'a str),
    /// After a dot. The path is empty unless the dotted name starts at an import.
    Member(&'a str),
    /// An entry of `__all__`.
    Listed,
    /// A string that names an attribute.
    Quoted,
    /// With the last name of what is called, after a dot if it is a member.
    Keyword(&'a str),
    /// What a member, or a parameter of one, overrides.
    Overrides,
}

impl Usage<'_> {
    pub fn of(reference: &Reference) -> Usage<'_> {
        let (mark, rest) = reference.info().split_at_checked(1).unwrap_or_default();
        match mark {
            "m" => Usage::Module(rest),
            "i" => Usage::Imported(rest),
            "." => Usage::Member(rest),
            "l" => Usage::Listed,
            "q" => Usage::Quoted,
            "=" => Usage::Keyword(rest),
            "^" => Usage::Overrides,
            _ => Usage::Name,
        }
    }
}

impl fmt::Display for Usage<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Usage::Name => Ok(()),
            Usage::Module(path) => write!(f, "m{path}"),
            Usage::Imported(path) => write!(f, "i{path}"),
            Usage::Member(path) => write!(f, ".{path}"),
            Usage::Listed => f.write_str("l"),
            Usage::Quoted => f.write_str("q"),
            Usage::Keyword(callee) => write!(f, "={callee}"),
            Usage::Overrides => f.write_str("^"),
        }
    }
}

/// Where a definition belongs.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Home<'a> {
    Module,
    /// With an offset that tells its class, or its scope, from the others of the file.
    Class(u32),
    Local(u32),
    /// A parameter that a keyword can name, with the name of its function too.
    Keyword(u32, &'a str),
}

impl Home<'_> {
    pub fn of(definition: &Definition) -> Home<'_> {
        let (mark, rest) = definition.info().split_at_checked(1).unwrap_or_default();
        let (offset, function) = rest.split_once(' ').unwrap_or((rest, ""));
        match (mark, offset.parse().unwrap_or(0)) {
            ("c", offset) => Home::Class(offset),
            ("l", offset) => Home::Local(offset),
            ("k", offset) => Home::Keyword(offset, function),
            _ => Home::Module,
        }
    }

    pub fn is_class(self) -> bool {
        matches!(self, Home::Class(_))
    }

    /// Whether both are in one scope of a file.
    pub fn is_shared_with(self, other: Home<'_>) -> bool {
        match (self, other) {
            (Home::Local(a) | Home::Keyword(a, _), Home::Local(b) | Home::Keyword(b, _)) => a == b,
            _ => self == other,
        }
    }
}

impl fmt::Display for Home<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Home::Module => Ok(()),
            Home::Class(offset) => write!(f, "c{offset}"),
            Home::Local(offset) => write!(f, "l{offset}"),
            Home::Keyword(offset, function) => write!(f, "k{offset} {function}"),
        }
    }
}
