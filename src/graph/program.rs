//! `.tsg` rules in executable form: variables are slots, and shorthands are expanded.
//! The build script shares this file.

use serde::{Deserialize, Serialize};

/// Strings with a meaning to the executor. They open every string table, in this order.
pub const KNOWN_STRINGS: [&str; 15] = [
    "",
    "scope",
    "push_symbol",
    "pop_symbol",
    "push_scoped_symbol",
    "pop_scoped_symbol",
    "drop_scopes",
    "direct",
    "other",
    "fuzzy",
    "declaration",
    "hidden",
    "local",
    "file",
    "project",
];

#[derive(Default, Serialize, Deserialize)]
pub struct Program {
    pub strings: Vec<String>,
    pub functions: Vec<String>,
    pub scoped: Vec<ScopedVariable>,
    pub stanzas: Vec<Stanza>,
}

#[derive(Serialize, Deserialize)]
pub struct ScopedVariable {
    pub name: String,
    pub inherited: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Stanza {
    /// `file:line`, for error messages.
    pub origin: String,
    pub query: Query,
    pub slots: u16,
    pub body: Vec<Statement>,
}

#[derive(Serialize, Deserialize)]
pub struct Query {
    pub pattern: Pattern,
    pub captures: Vec<String>,
    pub predicates: Vec<Predicate>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Pattern {
    pub test: Test,
    /// The field id that the node must fill, or 0.
    pub field: u16,
    pub captures: Vec<u16>,
    pub optional: bool,
    /// No named node may stand between this one and the one matched before it.
    pub anchored: bool,
    pub children: Vec<Pattern>,
    /// No named node may follow the last child matched.
    pub anchored_end: bool,
    pub absent_fields: Vec<u16>,
}

#[derive(Default, Serialize, Deserialize)]
pub enum Test {
    #[default]
    Any,
    Named,
    Kind(u16),
    OneOf(Vec<Pattern>),
}

/// The text of a capture is, or is not, one of some strings.
#[derive(Serialize, Deserialize)]
pub struct Predicate {
    pub capture: u16,
    pub any_of: Vec<String>,
    pub negated: bool,
}

#[derive(Serialize, Deserialize)]
pub enum Statement {
    Let(u16, Expr),
    LetScoped(Expr, u16, Expr),
    Attributes(Expr, Vec<(Attribute, Expr)>),
    Edge { from: Expr, to: Expr, precedence: u8 },
    If(Vec<(Vec<Expr>, Vec<Statement>)>),
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Expr {
    Null,
    Bool(bool),
    Int(u32),
    Str(u32),
    Capture(u16),
    Slot(u16),
    Scoped(Box<Expr>, u16),
    NewNode,
    Root,
    JumpToScope,
    FilePath,
    Call(Callee, Vec<Expr>),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Callee {
    Eq,
    IsNull,
    Not,
    And,
    Or,
    Format,
    SourceText,
    /// An index into [`Program::functions`].
    Function(u16),
}

/// The node attributes, which `tsg/common.tsg` explains.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Attribute {
    Type,
    Symbol,
    Scope,
    SourceNode,
    SourceStart,
    SourceEnd,
    EmptySourceSpan,
    SyntaxType,
    DefiniensNode,
    DefiniensEnd,
    Name,
    Label,
    Info,
    Role,
    Reach,
    Implementor,
    IsDefinition,
    IsReference,
    IsExported,
    IsAlias,
    IsSecondary,
    IsCall,
    IsImport,
    IsProvisional,
    Shadows,
}

impl Attribute {
    pub fn named(name: &str) -> Option<Attribute> {
        Some(match name {
            "type" => Attribute::Type,
            "symbol" => Attribute::Symbol,
            "scope" => Attribute::Scope,
            "source_node" => Attribute::SourceNode,
            "source_start" => Attribute::SourceStart,
            "source_end" => Attribute::SourceEnd,
            "empty_source_span" => Attribute::EmptySourceSpan,
            "syntax_type" => Attribute::SyntaxType,
            "definiens_node" => Attribute::DefiniensNode,
            "definiens_end" => Attribute::DefiniensEnd,
            "name" => Attribute::Name,
            "label" => Attribute::Label,
            "info" => Attribute::Info,
            "role" => Attribute::Role,
            "reach" => Attribute::Reach,
            "implementor" => Attribute::Implementor,
            "is_definition" => Attribute::IsDefinition,
            "is_reference" => Attribute::IsReference,
            "is_exported" => Attribute::IsExported,
            "is_alias" => Attribute::IsAlias,
            "is_secondary" => Attribute::IsSecondary,
            "is_call" => Attribute::IsCall,
            "is_import" => Attribute::IsImport,
            "is_provisional" => Attribute::IsProvisional,
            "shadows" => Attribute::Shadows,
            _ => return None,
        })
    }
}
