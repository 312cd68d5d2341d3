//! What stands in the way of a rename, or may, although every reference would bind as before.

use super::{attributes, behaviours, homes, is_exported, is_native, module_of, unit, words};
use crate::graph::Definition;
use crate::lang::erlang::atoms::unquote;
use crate::lang::erlang::builtins::is_auto_imported;
use crate::lang::erlang::forms;
use crate::lang::refactor::{Inspect, Remark, Renaming};
use crate::lang::split_path;
use crate::source::FileId;

pub(super) fn find(project: &mut dyn Inspect, renaming: &Renaming, definition: &Definition) -> Option<Remark> {
    let (file, new) = (definition.file(), &renaming.new);
    match definition.kind() {
        "function"
            if is_auto_imported(new, definition.info().parse().ok()?)
                && !may_hide_built_in(project, renaming, file) =>
        {
            return Some(Remark::at(definition, format!("`{new}` is reserved for a built-in function")));
        }
        "header" => return None,
        "module" => {
            let files = [project.link(file, &format!("module:{new}")), project.files_like(file)].concat();
            let other = project.definitions_in(&files, new).into_iter().find(|other| other.kind() == "module");
            let file_name = split_path(&project.path(file)).1.to_owned();
            let includers = project.importers(file);
            let include = project.references_in(&includers, &file_name).pop();
            return other
                .map(|other| renaming.collision(&other))
                .or_else(|| Some(Remark::at(&*include?, "the module's file is included here by its name")));
        }
        "function" if is_exported(project, definition) => {
            let signature = |name: &str| format!("{name}/{}", definition.info());
            for behaviour in behaviours::opaque(project, file) {
                let problem = match behaviour.name() {
                    name if behaviours::is_known_callback(name, &signature(&renaming.old)) => {
                        format!("`{}` is a callback of {name}, a dependency, which would have to change", renaming.old)
                    }
                    name if behaviours::is_known_callback(name, &signature(new)) => {
                        format!("`{new}` would become a callback of {name}")
                    }
                    _ => continue,
                };
                return Some(Remark::at(definition, problem));
            }
        }
        _ => {}
    }
    let is_rival = |other: &Definition| {
        (other.kind() == definition.kind() || other.kind() == "import" && definition.kind() == "function")
            && other.info() == definition.info()
    };
    let files = unit(project, file);
    project.definitions_in(&files, new).into_iter().find(is_rival).map(|other| renaming.collision(&other))
}

/// Whether `file` is where built-in functions are defined, or has a `no_auto_import` of either name.
fn may_hide_built_in(project: &mut dyn Inspect, renaming: &Renaming, file: FileId) -> bool {
    let names_it = |word: &str| word == renaming.old || word == renaming.new;
    module_of(project, file).is_some_and(|module| module.name() == "erlang")
        || project.source(file).is_some_and(|source| {
            attributes(source.text()).any(|(name, _, rest)| {
                name == "compile" && rest.contains("no_auto_import") && words(rest).any(names_it)
            })
        })
}

/// Native code, and calls whose module is a variable. The latter matter most for a callback.
pub(super) fn doubts(project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Remark> {
    let (old, first) = (&renaming.old, &renaming.definitions[0]);
    let natives = renaming.definitions.iter().filter(|definition| is_native(project, definition));
    let mut doubts: Vec<Remark> = natives
        .map(|native| Remark::at(native, format!("the native code behind `{old}` needs the new name too")))
        .collect();
    let is_public = |definition: &Definition| {
        definition.kind() == "callback"
            || homes(project, definition.file()).len() > 1 && definition.kind() == "function"
            || is_exported(project, definition)
    };
    if !renaming.definitions.iter().any(is_public) {
        return doubts;
    }
    for &file in project.files_like(first.file()).iter() {
        let Some(source) = project.source(file).filter(|source| source.text().contains(old.as_str())) else { continue };
        let tokens: Vec<_> = forms::tokens(source.text()).collect();
        for (index, window) in tokens.windows(5).enumerate() {
            let [(_, before), (_, module), (_, b":"), (at, name), (_, after @ (b"(" | b"/"))] = *window else {
                continue;
            };
            let is_dynamic = module == b")" || module[0].is_ascii_uppercase() && before != b"?";
            if is_dynamic && unquote(&String::from_utf8_lossy(name)) == **old {
                let arity = arity(after, tokens[index + 5..].iter().map(|(_, token)| *token));
                if arity.is_none_or(|arity| renaming.definitions.iter().any(|one| one.info().parse() == Ok(arity))) {
                    let message =
                        format!("`{old}` may mean it here, where the module is not known, and is not renamed");
                    doubts.push(Remark { file, offset: at as u32, message });
                }
            }
        }
    }
    doubts
}

/// The arity in the `tokens` after `opener`, a `(` or a `/`. `None` if it takes a parser to tell.
fn arity<'a>(opener: &[u8], mut tokens: impl Iterator<Item = &'a [u8]>) -> Option<usize> {
    if opener == b"/" {
        return std::str::from_utf8(tokens.next()?).ok()?.parse().ok();
    }
    let (mut depth, mut count) = (0_usize, 0);
    for token in tokens {
        match token {
            b")" if depth == 0 => return Some(count),
            b"fun" | b"case" | b"begin" | b"if" | b"try" | b"receive" | b"maybe" if depth == 0 => return None,
            b"(" | b"[" | b"{" | b"<<" => depth += 1,
            b")" | b"]" | b"}" | b">>" => depth = depth.checked_sub(1)?,
            b"," if depth == 0 => count += 1,
            _ => {}
        }
        count = count.max(1);
    }
    None
}
