//! What stands in the way of a rename, or may, although every reference would bind as before.

use super::{attributes, behaviours, is_exported, is_native, module_of, unit, words};
use crate::graph::Definition;
use crate::lang::erlang::parse::builtins::is_auto_imported;
use crate::source::FileId;
use crate::toolkit::paths::split_path;
use crate::traits::{Doubt, Inspect, Remark, Renaming};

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

/// Native code, which is bound to its functions by name.
pub(super) fn doubts(project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Doubt> {
    let natives = renaming.definitions.iter().filter(|definition| is_native(project, definition));
    let message = format!("the native code behind `{}` needs the new name too", renaming.old);
    natives.map(|native| Doubt { remark: Remark::at(native, &message), is_checked: false }).collect()
}
