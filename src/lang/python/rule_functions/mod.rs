//! The functions that `tsg/python/` calls.

use super::layout;
use super::syntax::notes::Usage;
use super::syntax::scopes::Scopes;
use super::syntax::{definitions, imports, nodes, references, strings};
use crate::graph::Function::{self, Test, Value};
use crate::graph::{Args, Node};
use crate::toolkit::paths::split_path;
use crate::toolkit::words::is_among;

pub(super) const FUNCTIONS: &[(&str, Function)] = &[
    ("file", Value(|args| Some(args.node(0)?.tree().root().into()))),
    //
    // Scopes
    ("scope", Value(|args| Some(scopes(args)?.scope(args.node(0)?).into()))),
    ("start", Value(|args| Some(scopes(args)?.start(args.node(0)?).into()))),
    ("home", Value(|args| Some(scopes(args)?.home(args.node(0)?)?.into()))),
    ("is-early", Test(|args| Some(scopes(args)?.is_early(args.node(0)?)))),
    ("lists-all", Test(|args| Some(scopes(args)?.lists_all))),
    //
    // Definitions
    ("defines", Test(|args| Some(scopes(args)?.defines(args.node(0)?)))),
    ("kind", Value(|args| Some(definitions::kind(args.node(0)?).into()))),
    ("extent", Value(|args| Some(definitions::extent(args.node(0)?).into()))),
    ("label", Value(|args| Some(definitions::label(args.node(0)?).into()))),
    ("reach", Value(|args| Some(definitions::reach(args.node(0)?).into()))),
    ("declared", Value(|args| Some(definitions::home(args.node(0)?).to_string().into()))),
    ("is-public", Test(|args| Some(definitions::is_public(args.node(0)?)))),
    (
        "called-value",
        Value(|args| {
            Some(definitions::called_value(args.node(0)?).filter(|&it| references::usage(it).is_some())?.into())
        }),
    ),
    ("may-override", Test(|args| Some(definitions::may_override(args.node(0)?)))),
    (
        "base-name",
        Value(|args| Some(nodes::base_name(args.node(0)?).filter(|&it| references::usage(it).is_some())?.into())),
    ),
    //
    // References
    ("usage", Value(|args| Some(usage(references::usage(args.node(0)?)?).into()))),
    (
        "note",
        Value(|args| {
            Some(
                references::note(args.node(0)?, args.text(1).and_then(|it| it.strip_prefix('@')).unwrap_or_default())?
                    .into(),
            )
        }),
    ),
    ("role", Value(|args| Some(references::role(args.node(0)?).into()))),
    ("is-called", Test(|args| Some(references::is_called(args.node(0)?)))),
    //
    // Modules
    ("module-name", Value(|args| Some(layout::module_name(args.text(0)?).to_owned().into()))),
    ("imported", Value(|args| Some(imports::imported(args.node(0)?)?.into()))),
    ("qualifier", Value(|args| Some(imports::qualifier(args.node(0)?)?.into()))),
    ("dots", Value(|args| Some(imports::dots(args.node(0)?).into()))),
    ("specifier", Value(|args| Some(specifier(args.node(0)?)?.into()))),
    ("names-file", Test(|args| Some(names_file(args.node(0)?)))),
    ("is-from-own-package", Test(|args| is_from_own_package(args.node(0)?, args.text(1)?))),
];

fn scopes<'a>(args: Args<'a, '_>) -> Option<&'a Scopes> {
    Some(Scopes::of(args.node(0)?))
}

/// A package on the way to a module may have no file, a string may be no path, and some modules are written in C.
fn names_file(token: Node<'_>) -> bool {
    const COMPILED: &str = "array atexit binascii builtins cmath errno faulthandler fcntl gc grp itertools marshal math mmap \
        msvcrt posix pwd readline resource select sys syslog termios time unicodedata winreg zlib";
    let is_compiled = imports::module_path(token).is_some_and(|path| is_among(&path, COMPILED));
    token.next_sibling().is_none() && strings::around(token).is_none() && !is_compiled
}

fn specifier(token: Node<'_>) -> Option<String> {
    let usage = references::usage(token)?;
    let unspelled = || matches!(usage, Usage::Module(_)).then(String::new);
    Some(format!("@{}", references::module_path(token, usage).or_else(unspelled)?))
}

fn usage(usage: Usage<'_>) -> &'static str {
    match usage {
        Usage::Name => "name",
        Usage::Module(_) => "module",
        Usage::Listed => "listed",
        _ => "member",
    }
}

/// Whether a package's `__init__.py` takes `token` from that very package, where it would find only this import.
fn is_from_own_package(token: Node<'_>, path: &str) -> Option<bool> {
    let module = imports::qualifier(token).filter(|_| imports::is_taken(token))?;
    Some(split_path(path).1.starts_with("__init__.") && [".", layout::module_name(path)].contains(&module.text()))
}
