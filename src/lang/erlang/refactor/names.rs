//! Which new names are allowed, and how they are written.

use crate::graph::{Definition, Token};
use crate::lang::erlang::parse::atoms::{is_name_char, quote, unquote};
use crate::lang::erlang::parse::builtins::{is_built_in_type, is_predefined_macro};
use crate::lang::erlang::rule_functions::cases;
use crate::traits::{Edit, Inspect, Renaming};

const MAX_ATOM_CHARS: usize = 255;

pub(super) fn new_name(definition: &Definition, text: &str) -> Result<String, String> {
    let (kind, arity) = (definition.kind(), definition.info().parse::<usize>().unwrap_or_default());
    let text = match kind {
        "macro" => text.strip_prefix('?').unwrap_or(text),
        "record" => text.strip_prefix('#').unwrap_or(text),
        _ => text,
    };
    let name = if text.starts_with('\'') && kind != "variable" { unquote(text) } else { text.into() };
    let is_function = matches!(kind, "function" | "callback");
    let problem = match &*name {
        _ if name.trim().is_empty() => "it is empty",
        _ if name.chars().count() > MAX_ATOM_CHARS => "it is longer than 255 characters",
        _ if name.contains(char::is_control) => "it holds a control character",
        _ if name == text && text.starts_with('\'') => "it has a stray quote",
        _ if kind == "variable" && !is_variable(&name) => {
            "a variable starts with a capital or `_`, and goes on with letters, digits, `_` and `@`"
        }
        "_" if matches!(kind, "variable" | "macro") => "`_` binds nothing",
        _ if matches!(kind, "module" | "header") && (name.contains(['/', '\\', '"']) || name.starts_with('.')) => {
            "it must also do as the name of a file in the same folder"
        }
        _ if kind == "module" && name.chars().any(|c| c > 'ÿ') => "a module's name must be Latin-1",
        _ if kind == "header" && !definition.name().ends_with(".hrl") => "the file is not a header; rename its module",
        _ if kind == "header" && !name.ends_with(".hrl") => return Ok(format!("{name}.hrl")),
        _ if is_function && matches!((&*name, arity), ("module_info", 0 | 1) | ("record_info", 2)) => {
            "it is reserved for the compiler"
        }
        _ if kind == "type" && is_built_in_type(&name) && (arity == 0 || name.contains("list")) => {
            "it is reserved for a built-in type"
        }
        _ if kind == "macro" && is_predefined_macro(&name) => "it is reserved for a predefined macro",
        _ if is_function
            && name == text
            && name.rsplit_once('/').is_some_and(|(_, arity)| arity.parse::<u8>().is_ok()) =>
        {
            "give the name without its arity, or in quotes"
        }
        _ => return Ok(name.into()),
    };
    Err(problem.into())
}

pub(super) fn edits(project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Edit> {
    let (kind, Renaming { old, new, .. }) = (renaming.definitions[0].kind(), renaming);
    let mut tokens: Vec<&Token> = renaming.tokens.iter().collect();
    // These are only compared or listed, so they are no certain references. But they must follow all the same.
    let follows = |token: &&Token| {
        token.info() == cases::COMPARED || kind == "module" && is_in_module_list(project, token) == Some(true)
    };
    tokens.extend(renaming.fuzzy.iter().filter(follows));
    let edit = |token: &Token| {
        let source = project.source(token.file())?;
        let (before, written) = (source.text().get(..token.span().start as usize)?, source.slice(token.span()));
        let text = match kind {
            "header" => {
                written.rfind(old).map(|at| format!("{}{new}{}", &written[..at], &written[at + old.len()..]))?
            }
            "variable" => new.clone(),
            "macro" if is_variable(new) && !(written.starts_with('\'') && is_variable(old)) => new.clone(),
            // In `-define(tide, tide)`, the macro keeps its name.
            _ if kind != "macro" && before.ends_with('?') && !before.ends_with("$?") => return None,
            // Quotes that were not needed are the author's style.
            _ if written.starts_with('\'') && quote(old) == **old && quote(new) == **new => format!("'{new}'"),
            _ => quote(new).into(),
        };
        Some((token.file(), token.span(), text))
    };
    tokens.into_iter().filter_map(edit).collect()
}

fn is_variable(name: &str) -> bool {
    name.starts_with(|c: char| c.is_uppercase() || c == '_') && name.chars().all(is_name_char)
}

/// Whether the atom is in the `{modules, [...]}` of an application resource.
fn is_in_module_list(project: &mut dyn Inspect, token: &Token) -> Option<bool> {
    let tree = project.path(token.file()).ends_with(".app.src").then(|| project.tree(token.file()))??;
    let list = tree.node_at(token.span().start).parent().filter(|list| list.kind() == "list")?;
    Some(list.parent()?.field("expr")?.text() == "modules")
}
