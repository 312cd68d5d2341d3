//! What the rules note in the `info` of a token, for the hooks that have no tree.

use std::fmt;

use crate::graph::{Definition, Reference};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Space {
    Value,
    Type,
    Macro,
    /// A value if there is one, else a type, else a macro.
    Any,
}

impl Space {
    /// What its symbols start with.
    pub fn prefix(self) -> &'static str {
        match self {
            Space::Value => "",
            Space::Type => ":",
            Space::Macro => "!",
            Space::Any => "*",
        }
    }

    /// Whether a definition of `kind` can be found in it.
    pub fn holds(self, kind: &str) -> bool {
        match kind {
            "field" | "lifetime" | "label" | "metavariable" | "impl" | "gateway" => false,
            _ if self == Space::Any => true,
            "import" | "item" => true,
            "macro" => self == Space::Macro,
            "struct" | "enum_member" => self != Space::Macro,
            "enum" | "union" | "trait" | "type" | "module" | "type_parameter" => self == Space::Type,
            _ => self == Space::Value,
        }
    }
}

/// How a reference is used.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Usage {
    /// The first name of a path, or a name by itself.
    Lexical(Space),
    /// A later name of a path.
    Qualified(Space),
    /// The last name in a `use`, with the offset of the name before it unless that is a keyword.
    Import(Space, Option<u32>),
    /// A name in a pattern, which is a constant if there is one and else binds a variable.
    Pattern,
    /// A variable that is declared anew by its own name.
    Rebinding,
    /// An argument of a macro. It has the span from the macro's name to the end of its arguments.
    Word(Span),
    /// The name of an attribute or a derive.
    Attribute,
    /// A name in an attribute's arguments, which may be a field of what the attribute is on.
    Setting,
    /// A name in a doc link.
    Link,
    Field,
    /// With the number of its arguments, the receiver among them.
    Method(usize),
    /// The key of a struct's literal or pattern.
    Key,
    /// The `Item` of `Iterator<Item = T>`.
    Binding,
    /// The name of a member of an `impl`, as it refers to that of the trait.
    Implements,
    SelfType,
    /// A word after `.` or `::` in a macro's own syntax.
    Selected,
    /// A word of the code that a procedural macro writes.
    Quoted,
    /// What only the graph can bind: a label, a lifetime, a file.
    Other,
}

const SPACES: [Space; 4] = [Space::Value, Space::Type, Space::Macro, Space::Any];

/// Those that are written as one character.
const PLAIN: [(u8, Usage); 12] = [
    (b'r', Usage::Rebinding),
    (b'p', Usage::Pattern),
    (b'a', Usage::Attribute),
    (b's', Usage::Setting),
    (b'd', Usage::Link),
    (b'.', Usage::Field),
    (b':', Usage::Key),
    (b'=', Usage::Binding),
    (b'^', Usage::Implements),
    (b'S', Usage::SelfType),
    (b'?', Usage::Selected),
    (b'q', Usage::Quoted),
];

impl Usage {
    pub fn of(reference: &Reference) -> Usage {
        let (first, rest) = reference.info().split_at_checked(1).unwrap_or_default();
        match first.bytes().next().unwrap_or(0) {
            b'(' => Usage::Method(rest.parse().unwrap_or(0)),
            b'w' => Usage::Word(span(rest)),
            code if let Some(at) = b"iIj".iter().position(|&it| it == code) => {
                Usage::Import(SPACES[at], rest.parse().ok())
            }
            code if let Some(at) = b"vtmx".iter().position(|&it| it == code) => Usage::Lexical(SPACES[at]),
            code if let Some(at) = b"VTMX".iter().position(|&it| it == code) => Usage::Qualified(SPACES[at]),
            code => PLAIN.iter().find(|(own, _)| *own == code).map_or(Usage::Other, |(_, usage)| *usage),
        }
    }
}

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Usage::Method(count) => write!(f, "({count}"),
            Usage::Word(Span { start, end }) => write!(f, "w{start}-{end}"),
            Usage::Import(space, qualifier) => {
                write!(f, "{}{}", b"iIji"[space as usize] as char, qualifier.map_or(String::new(), |it| it.to_string()))
            }
            Usage::Lexical(space) => write!(f, "{}", b"vtmx"[space as usize] as char),
            Usage::Qualified(space) => write!(f, "{}", b"VTMX"[space as usize] as char),
            usage => {
                PLAIN.iter().filter(|(_, own)| *own == usage).try_for_each(|&(code, _)| write!(f, "{}", code as char))
            }
        }
    }
}

fn span(text: &str) -> Span {
    let (start, end) = text.split_once('-').unwrap_or_default();
    Span { start: start.parse().unwrap_or(0), end: end.parse().unwrap_or(0) }
}

/// For a definition that a macro may make of its argument: what an item would name, and the span of a [`Usage::Word`].
pub(crate) fn generated(definition: &Definition) -> Option<(&str, Span)> {
    let (space, place) = definition.info().split_once('w').filter(|_| definition.is_provisional())?;
    Some((space, span(place)))
}

/// For an import: the offset of the first name of its path.
pub(crate) fn path_start(import: &Definition) -> Option<u32> {
    import.info().split_once('@')?.1.parse().ok()
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Visibility {
    Private,
    Super,
    /// Also `pub(in path)`, which is no wider.
    Crate,
    #[default]
    Public,
}

/// What a definition is a member of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Owner {
    #[default]
    None,
    Type,
    Trait,
    /// The implementation of a trait.
    Implementation,
}

/// What is noted of a definition.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Declared {
    pub visibility: Visibility,
    pub owner: Owner,
    /// For a function that takes `self`, how many parameters it has.
    pub method_arity: Option<usize>,
    /// It is a `macro_rules!`, which no attribute can name.
    pub has_rules: bool,
    /// It is a field that a macro may make a method of.
    pub is_derived_from: bool,
}

impl Declared {
    pub fn of(definition: &Definition) -> Declared {
        let info = if matches!(definition.kind(), "item" | "variable" | "gateway") { "" } else { definition.info() };
        let digit = |at: usize| info.as_bytes().get(at).map(|byte| byte.wrapping_sub(b'0') as usize);
        let visibilities = [Visibility::Private, Visibility::Super, Visibility::Crate];
        let owners = [Owner::None, Owner::Type, Owner::Trait, Owner::Implementation];
        Declared {
            visibility: digit(0).and_then(|at| visibilities.get(at)).copied().unwrap_or_default(),
            owner: digit(1).and_then(|at| owners.get(at)).copied().unwrap_or_default(),
            method_arity: info.get(2..).and_then(|arity| arity.parse().ok()),
            has_rules: info.ends_with('!'),
            is_derived_from: info.ends_with('#'),
        }
    }
}

impl fmt::Display for Declared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.visibility as u8, self.owner as u8)?;
        self.method_arity.into_iter().try_for_each(|arity| write!(f, "{arity}"))?;
        [(self.has_rules, "!"), (self.is_derived_from, "#")]
            .iter()
            .filter(|(holds, _)| *holds)
            .try_for_each(|(_, mark)| f.write_str(mark))
    }
}
