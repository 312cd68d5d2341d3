//! The functions that `tsg/erlang/` calls.

pub(super) mod attributes;
pub(super) mod cases;
pub(super) mod dispatch;
pub(super) mod guesses;
pub(super) mod mentions;
mod pieces;
pub(super) mod places;
pub(super) mod variables;

use std::borrow::Cow;

use super::parse::atoms::unquote;
use super::parse::builtins::{is_auto_imported, is_built_in_type, is_predefined_macro};
use super::parse::grammars;
use crate::graph::{Args, Function, Node};
use crate::toolkit::paths::split_path;
use attributes::Attributes;
use guesses::Guess;
use mentions::mention;
use places::{define_of, is_name, macro_parameter};

pub(super) const FUNCTIONS: &[(&str, Function)] = &[
    // The value of an atom or variable, or a macro's name
    ("name", Function::Value(|args| Some(name(args.node(0)?)?.into()))),
    // What a name pushes: an atom's value, or `=M` for a macro that stands in for one
    ("symbol", Function::Value(|args| Some(symbol(args.node(0)?)?.into()))),
    ("atom", Function::Value(|args| Some(mentions::atom(args.node(0)?)?.into()))),
    ("token", Function::Value(|args| Some(token(args.node(0)?)?.into()))),
    ("file-name", Function::Value(|args| Some(split_path(args.text(0)?).1.to_owned().into()))),
    (
        "included-path",
        Function::Value(|args| {
            Some(args.node(0)?.fields("file").map(|part| unquote(part.text())).collect::<String>().into())
        }),
    ),
    //
    ("run", Function::Value(|args| Some(attributes(args)?.run(args.node(0)?).into()))),
    ("last-run", Function::Value(|args| Some(attributes(args)?.last_run(args.node(0)?.tree()).into()))),
    ("previous-run", Function::Value(|args| Some(attributes(args)?.previous_run(args.node(0)?).into()))),
    ("opening", Function::Value(|args| Some(attributes(args)?.conditional(args.node(0)?)?[0].into()))),
    ("closing", Function::Value(|args| Some(attributes(args)?.conditional(args.node(0)?)?[1].into()))),
    ("has-else", Function::Test(|args| Some(attributes(args)?.has_else(args.node(0)?)))),
    ("file", Function::Value(|args| Some(args.node(0)?.tree().root().into()))),
    (
        "module-attribute",
        Function::Value(|args| {
            let mut forms = args.node(0)?.tree().root().children();
            Some(
                forms
                    .find(|form| {
                        form.kind() == "module_attribute"
                            && form.field("name").is_some_and(|name| name.kind() == "atom")
                    })?
                    .into(),
            )
        }),
    ),
    ("macro-parameter", Function::Value(|args| Some(macro_parameter(args.node(0)?)?.into()))),
    // The place of a macro's parameter or argument among its siblings
    (
        "position",
        Function::Value(|args| {
            Some(args.node(0)?.preceding().filter(|other| other.field_name() == "args").count().into())
        }),
    ),
    ("module-name", Function::Value(|args| Some(attributes(args)?.module.as_deref()?.into()))),
    ("in-module", Function::Test(|args| attributes(args).map(|it| it.has_module_attribute || it.is_grammar))),
    // (generated-start FILE PATH SIGNATURE) and (generated-end FILE ARITY): the span of a function that a grammar generates.
    // Arity 2 takes in one more byte, so that each arity of a name has a span of its own.
    (
        "generated-start",
        Function::Value(|args| {
            let keyword = attributes(args)?.grammar_keyword?;
            grammars::generates(args.text(1)?, args.text(2)?).then(|| (keyword.start as usize).into())
        }),
    ),
    (
        "generated-end",
        Function::Value(|args| {
            let (end, source) = (attributes(args)?.grammar_keyword?.end as usize, args.node(0)?.tree().source());
            Some(source.text().ceil_char_boundary(end + usize::from(args.text(1)? == "2")).into())
        }),
    ),
    ("is-grammar", Function::Test(|args| Some(attributes(args)?.is_grammar))),
    ("is-native", Function::Test(|args| Some(args.node(0)?.children().any(|token| token.kind() == "#")))),
    //
    (
        "site",
        Function::Value(|args| {
            let call = args.node(0)?;
            Some(pieces::site(call).or_else(|| attributes(args)?.suite.lists(call).then_some("<case>"))?.into())
        }),
    ),
    ("record-of", Function::Value(|args| Some(pieces::record_of(args.node(0)?)?.into()))),
    ("define-of", Function::Value(|args| Some(define_of(args.node(0)?)?.into()))),
    ("part-of", Function::Value(|args| Some(pieces::part_of(args.node(0)?)?.into()))),
    ("body-field", Function::Value(|args| Some(pieces::body_field(args.node(0)?)?.into()))),
    ("field-owner", Function::Value(|args| Some(attributes(args)?.field_owner(args.node(0)?)?.into()))),
    ("is-form", Function::Test(|args| Some(pieces::is_form(args.node(0)?)))),
    ("in-macro-form", Function::Test(|args| Some(pieces::is_in_form(args.node(0)?)))),
    ("case-info", Function::Value(|args| Some(attributes(args)?.suite.info(args.node(0)?)?.into()))),
    ("in-test-header", Function::Test(|args| Some(attributes(args)?.suite.is_header))),
    ("list-length", Function::Value(|args| Some(mentions::list_length(args.node(0)?)?.into()))),
    ("arguments-parameter", Function::Value(|args| Some(mentions::arguments_parameter(args.node(0)?)?.into()))),
    ("record-qualifier", Function::Value(|args| Some(mentions::record_qualifier(args.node(0)?)?.into()))),
    // Whether a macro's argument can tell the macro something about another one that is an atom
    (
        "informs-sibling",
        Function::Test(|args| {
            let (argument, is_atom) =
                (args.node(0)?, |it: Node<'_>| it.field("expr").is_some_and(|it| it.kind() == "atom"));
            let value = argument.field("expr")?;
            let may_inform = is_name(value) || value.kind() == "list";
            Some(
                define_of(argument).is_some()
                    || may_inform && argument.preceding().chain(argument.following()).any(is_atom),
            )
        }),
    ),
    //
    // The symbol under a function's, type's or callback's name: `/2`, `type/0`, `/*`
    ("signature", Function::Value(|args| Some(signature(args.node(0)?)?.into()))),
    // What a macro makes of the argument for this parameter: a signature, a record, a type's head or a field
    (
        "made-of",
        Function::Value(|args| {
            let parameter = args.node(0)?;
            let other = || match parameter.parent()?.kind() {
                "record_decl" => Some("#"),
                "type_name" => Some("head"),
                _ => pieces::body_field(parameter).map(|_| "field"),
            };
            Some(signature(parameter).or_else(|| other().map(String::from))?.into())
        }),
    ),
    ("qualifier", Function::Value(|args| Some(args.node(0)?.tree().node(mention(args.node(0)?)?.qualifier?).into()))),
    ("role", Function::Value(|args| Some(mention(args.node(0)?)?.role.into()))),
    ("is-call", Function::Test(|args| Some(mention(args.node(0)?)?.is_call))),
    ("is-function", Function::Test(|args| Some(mention(args.node(0)?)?.namespace == Namespace::Function))),
    (
        "is-built-in",
        Function::Test(|args| {
            let token = args.node(0).filter(|token| token.kind() == "atom")?;
            let (found, name) = (mention(token)?, name(token)?);
            Some(match found.namespace {
                Namespace::Function => is_auto_imported(&name, found.arity?),
                Namespace::Type => is_built_in_type(&name),
                Namespace::Callback => false,
            })
        }),
    ),
    // For an atom that may name a function: its module's atom, or itself if that is this module or is not known
    (
        "guessed-module",
        Function::Value(|args| {
            Some(match guesses::guess(args.node(0)?)? {
                Guess::Beside(module) => module.into(),
                Guess::OwnModule | Guess::AnyModule(_) => args.node(0)?.into(),
            })
        }),
    ),
    ("call-info", Function::Value(|args| Some(guesses::info(args.node(0)?).unwrap_or_default().into()))),
    ("module-role", Function::Value(|args| Some(mentions::module_role(args.node(0)?)?.into()))),
    (
        "is-own-module",
        Function::Test(|args| {
            let token = args.node(0)?;
            Some(token.kind() == "atom" && attributes(args)?.module.as_deref()? == name(token)?)
        }),
    ),
    ("names-record", Function::Test(|args| mentions::names_record(args.node(0)?))),
    ("is-matched", Function::Test(|args| Some(places::is_matched(args.node(0)?)))),
    ("in-guard", Function::Test(|args| Some(args.node(0)?.ancestors().any(|above| above.kind() == "guard")))),
    ("in-macro-body", Function::Test(|args| Some(define_of(args.node(0)?).is_some()))),
    (
        "is-defined-test",
        Function::Test(|args| {
            let call = args.node(0)?;
            Some(
                call.field("expr")?.text() == "defined"
                    && call.ancestors().any(|above| matches!(above.kind(), "pp_if" | "pp_elif")),
            )
        }),
    ),
    // False for `?MODULE` and its like, and for `?Parameter` in a macro's body
    (
        "is-user-macro",
        Function::Test(|args| {
            let token = token(args.node(0)?)?;
            Some(!is_predefined_macro(token.text()) && macro_parameter(token).is_none())
        }),
    ),
    (
        "is-default",
        Function::Test(|args| {
            let define = args.node(0)?;
            let guard = attributes(args)?.run(define);
            let guard = attributes(args)?
                .conditional(guard)
                .filter(|_| guard.kind() == "pp_else")
                .map_or(guard, |ends| ends[0]);
            Some(
                matches!(guard.kind(), "pp_ifndef" | "pp_ifdef")
                    && name(guard.field("name")?)? == name(define.field("lhs")?.field("name")?)?,
            )
        }),
    ),
    //
    ("continues-function", Function::Test(|args| Some(neighbour(args.node(0)?, Direction::Back).is_some()))),
    (
        "last-clause",
        Function::Value(|args| {
            Some(
                std::iter::successors(args.node(0), |&clause| neighbour(clause, Direction::Forward))
                    .last()?
                    .parent()?
                    .into(),
            )
        }),
    ),
    (
        "may-implement",
        Function::Test(|args| {
            let (attributes, (name, arity)) = (attributes(args)?, head(args.node(0)?)?);
            Some(attributes.has_behaviour && attributes.is_exported(&name, arity))
        }),
    ),
];

fn attributes<'a>(args: Args<'a, '_>) -> Option<&'a Attributes> {
    Attributes::of(args.node(0)?)
}

fn token(node: Node<'_>) -> Option<Node<'_>> {
    if node.kind() == "macro_call_expr" { node.field("name") } else { Some(node) }
}

fn name(node: Node<'_>) -> Option<Cow<'_, str>> {
    Some(unquote(token(node)?.text()))
}

fn symbol(node: Node<'_>) -> Option<Cow<'_, str>> {
    let name = name(node)?;
    Some(if node.kind() == "macro_call_expr" { format!("={name}").into() } else { name })
}

fn signature(name: Node<'_>) -> Option<String> {
    let found = mention(name)?;
    let prefix = if found.namespace == Namespace::Function { "" } else { found.namespace.kind() };
    Some(found.arity.map_or_else(|| format!("{prefix}/*"), |arity| format!("{prefix}/{arity}")))
}

fn head(clause: Node<'_>) -> Option<(Cow<'_, str>, usize)> {
    Some((symbol(clause.field("name")?)?, clause.field("args")?.fields("args").count()))
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Back,
    Forward,
}

/// The adjacent clause of the same function. Macros may stand for clauses in between.
fn neighbour(clause: Node<'_>, direction: Direction) -> Option<Node<'_>> {
    let holder = clause.parent()?;
    let start = if holder.kind() == "fun_decl" { holder } else { clause };
    let mut others = std::iter::successors(Some(start), |node| match direction {
        Direction::Back => node.preceding().next(),
        Direction::Forward => node.next_sibling(),
    });
    let other = others.by_ref().skip(1).find(|node| {
        node.is_named() && node.kind() != "comment" && node.field("clause").unwrap_or(*node).kind() != "macro_call_expr"
    })?;
    let earlier = if direction == Direction::Back { other } else { start };
    let is_ended =
        earlier.kind() == "fun_decl" && earlier.children().any(|token| token.kind() == "." && !token.span().is_empty());
    Some(other.field("clause").unwrap_or(other))
        .filter(|other| other.kind() == "function_clause" && !is_ended && head(*other) == head(clause))
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Namespace {
    Function,
    Type,
    Callback,
}

impl Namespace {
    /// The kind of its definitions.
    pub fn kind(self) -> &'static str {
        match self {
            Namespace::Function => "function",
            Namespace::Type => "type",
            Namespace::Callback => "callback",
        }
    }
}

/// A token that names a function, a type or a callback.
#[derive(Clone, Copy)]
pub(crate) struct Mention {
    pub namespace: Namespace,
    /// `None` where it cannot be told.
    pub arity: Option<usize>,
    /// The index of the module's token.
    pub qualifier: Option<u32>,
    pub role: &'static str,
    pub is_call: bool,
}
