//! The files that are named after a module.

use crate::graph::{Definition, references_at};
use crate::lang::rust::syntax::notes::generated;
use crate::lang::rust::tokens::landmarks::{Landmark, module_key};
use crate::source::FileId;
use crate::toolkit::folders::left_behind;
use crate::toolkit::paths::{join_path, split_path};
use crate::traits::{Inspect, Remark, Renaming};

/// What `name.rs` and the folder `name` of a module have in common. An inline module has a folder for its children.
fn keys(project: &mut dyn Inspect, module: &Definition) -> Vec<String> {
    let inside = crate::graph::references_inside(module).chain(references_at(module, module.span().start));
    let declarations: Vec<_> =
        inside.filter(|it| module.kind() == "module" && it.import().is_some_and(|it| it.starts_with("mod:"))).collect();
    let mut keys = Vec::new();
    for declaration in declarations {
        let specifier = declaration.import().unwrap_or_default();
        let parts: Vec<&str> = specifier["mod:".len()..].split(crate::lang::rust::syntax::imports::PART).collect();
        let is_own = declaration.span() == module.span();
        for &file in project.link(module.file(), specifier).iter() {
            let path = project.path(file);
            // One that a `#[path]` names stays where it is.
            let is_moved =
                is_own && parts.iter().skip(2).any(|written| path.ends_with(written.trim_start_matches(['.', '/'])));
            let is_named = if is_own { !is_moved } else { parts[0].split('/').any(|folder| folder == module.name()) };
            let mut folders = crate::toolkit::paths::upward(module_key(&path))
                .skip(usize::from(!is_own))
                .take(if is_own { 1 } else { usize::MAX });
            keys.extend(folders.find(|it| is_named && split_path(it).1 == module.name()).map(String::from));
        }
    }
    keys.sort();
    keys.dedup();
    keys
}

pub(super) fn moves(project: &mut dyn Inspect, module: &Definition, new: &str) -> Vec<(FileId, String)> {
    let (keys, mut moves) = (keys(project, module), Vec::new());
    for &file in project.files_like(module.file()).iter() {
        let path = project.path(file);
        let rest = keys.iter().find_map(|key| {
            Some((key, path.strip_prefix(key.as_str()).filter(|it| *it == ".rs" || it.starts_with('/'))?))
        });
        moves.extend(rest.map(|(key, rest)| (file, format!("{}{rest}", join_path(split_path(key).0, new)))));
    }
    moves
}

/// What would stay behind, or would still look for the module in its old place.
pub(super) fn obstacle(project: &mut dyn Inspect, renaming: &Renaming) -> Option<Remark> {
    if let Some(remark) = renaming.definitions.iter().find_map(|it| made_by_macro(project, it)) {
        return Some(remark);
    }
    for module in renaming.definitions.iter().filter(|it| it.kind() == "module") {
        let moved: Vec<FileId> = moves(project, module, &renaming.new).into_iter().map(|(file, _)| file).collect();
        let paths: Vec<_> = moved.iter().map(|&file| project.path(file)).collect();
        if let Some(left) = keys(project, module).iter().find_map(|key| left_behind(project.root(), key, &paths)) {
            return Some(Remark::at(
                module,
                format!("its folder holds {}, which xstitch does not move", crate::platform::spelled(&left)),
            ));
        }
        for &file in &moved {
            let door = Landmark::Includer(split_path(&project.path(file)).1).to_string();
            if let Some(&other) = project.link(file, &door).iter().find(|other| !moved.contains(other)) {
                let message =
                    format!("{} names {} by its path, which would change", project.path(other), project.path(file));
                return Some(Remark::at(module, message));
            }
            if crate::lang::rust::lookup::scope::is_root(project, file) {
                return Some(Remark::at(
                    module,
                    format!("{} is the root of a crate too, which would be renamed", project.path(file)),
                ));
            }
        }
    }
    None
}

/// The `mod $name;` of a macro is not linked to its file, so that would keep the old name.
fn made_by_macro(project: &mut dyn Inspect, item: &Definition) -> Option<Remark> {
    generated(item).filter(|(space, _)| *space == ":")?;
    let own = project.path(item.file());
    let places = [split_path(&own).0, module_key(&own)].map(|folder| join_path(folder, item.name()));
    let files = project.files_like(item.file());
    let path =
        files.iter().map(|&file| project.path(file)).find(|path| places.iter().any(|it| it == module_key(path)))?;
    Some(Remark::at(item, format!("a macro may make it the module in {path}, which xstitch does not move")))
}
