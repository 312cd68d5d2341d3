//! The files that can use a definition, by its visibility.

use rustc_hash::FxHashSet;

use crate::graph::{Definition, Reach, Reference};
use crate::lang::rust::layout::{DEPENDENTS, IS_ROOT, LIKELY_ROOT};
use crate::lang::rust::syntax::notes::{Declared, Visibility};
use crate::lang::rust::tokens::landmarks::{Landmark, module_key};
use crate::source::FileId;
use crate::toolkit::paths::split_path;
use crate::traits::{Bindings, Scope};

pub(crate) fn of(bindings: &mut dyn Bindings, definition: &Definition) -> Scope {
    let (file, visibility) = (definition.file(), Declared::of(definition).visibility);
    if definition.reach() != Reach::Project || definition.kind() == "impl" || definition.name() == "_" {
        return Scope::Files(vec![file]);
    }
    if !bindings.in_project(file) {
        return Scope::Project;
    }
    let tops = match visibility {
        Visibility::Private => with_includers(bindings, file),
        Visibility::Super => [parents(bindings, file), vec![file]].concat(),
        Visibility::Crate | Visibility::Public => roots(bindings, file),
    };
    let mut files = below(bindings, &tops);
    if visibility == Visibility::Public {
        tops.iter().for_each(|&root| files.extend(bindings.link(root, DEPENDENTS).iter()));
    }
    // The body of a macro is looked at from wherever it is called.
    let with_macros = bindings.link(file, &Landmark::AnyMacro.to_string());
    if !with_macros.is_empty() {
        let crates = roots(bindings, file);
        let is_near = |&other: &FileId| crates.iter().any(|&root| is_beside(bindings, root, other));
        files.extend(with_macros.iter().copied().filter(is_near));
    }
    files.push(file);
    files.sort_unstable();
    files.dedup();
    Scope::Files(files)
}

pub(crate) fn is_root(bindings: &mut dyn Bindings, file: FileId) -> bool {
    !bindings.link(file, IS_ROOT).is_empty()
}

/// The files that declare `file` as a module, or include it.
pub(crate) fn parents(bindings: &mut dyn Bindings, file: FileId) -> Vec<FileId> {
    let path = bindings.path(file);
    let doors = [Landmark::Parent(module_key(&path)), Landmark::Includer(split_path(&path).1)];
    doors.iter().flat_map(|door| bindings.link(file, &door.to_string()).to_vec()).collect()
}

/// `file` with those that name it by its path, of which it may be a part.
fn with_includers(bindings: &mut dyn Bindings, file: FileId) -> Vec<FileId> {
    let door = Landmark::Includer(split_path(&bindings.path(file)).1).to_string();
    let includers = bindings.link(file, &door);
    let is_included = |other: &FileId| bindings.source(*other).is_some_and(|source| source.text().contains("include!"));
    includers.iter().copied().filter(is_included).chain([file]).collect()
}

/// The roots of the crates that `file` is in.
pub(crate) fn roots(bindings: &mut dyn Bindings, file: FileId) -> Vec<FileId> {
    let (mut roots, mut pending, mut seen) = (Vec::new(), vec![file], FxHashSet::from_iter([file]));
    while let Some(file) = pending.pop() {
        let mut above = parents(bindings, file);
        if above.is_empty() {
            above.extend(bindings.link(file, LIKELY_ROOT).iter());
        }
        roots.extend((above.is_empty() || is_root(bindings, file)).then_some(file));
        pending.extend(above.into_iter().filter(|&parent| seen.insert(parent)));
    }
    roots
}

fn is_beside(bindings: &dyn Bindings, root: FileId, other: FileId) -> bool {
    bindings.path(other).starts_with(split_path(&bindings.path(root)).0)
}

/// `tops` and all the modules within them. These lie in their folders, unless a path leads elsewhere.
pub(crate) fn below(bindings: &mut dyn Bindings, tops: &[FileId]) -> Vec<FileId> {
    let Some(&first) = tops.first() else { return Vec::new() };
    let (all, with_paths) = (bindings.files_like(first), bindings.link(first, &Landmark::Paths.to_string()));
    let (mut found, mut pending): (FxHashSet<FileId>, _) = (tops.iter().copied().collect(), tops.to_vec());
    while let Some(file) = pending.pop() {
        let path = bindings.path(file);
        let folder = if is_root(bindings, file) { split_path(&path).0 } else { module_key(&path) };
        let prefix = if folder.is_empty() { String::new() } else { format!("{folder}/") };
        let start = all.partition_point(|&other| *bindings.path(other) < *prefix);
        let inside: Vec<FileId> =
            all[start..].iter().copied().take_while(|&it| bindings.path(it).starts_with(&prefix)).collect();
        for other in inside {
            if !is_root(bindings, other) && found.insert(other) && with_paths.contains(&other) {
                pending.push(other);
            }
        }
        pending.extend(children(bindings, file).into_iter().filter(|&child| found.insert(child)));
    }
    found.into_iter().filter(|&file| bindings.in_project(file)).collect()
}

/// The files that `file` declares as modules, or includes.
pub(crate) fn children(bindings: &mut dyn Bindings, file: FileId) -> Vec<FileId> {
    let Some(graph) = bindings.graph(file) else { return Vec::new() };
    let imports = Reference::named(file, &graph, crate::lang::rust::FILE);
    imports.filter_map(|import| Some(bindings.link(file, import.import()?).to_vec())).flatten().collect()
}

/// Whether the file at `path` lies where the modules within the one at `module` usually do.
pub(crate) fn seems_within(path: &str, module: &str) -> bool {
    let (folder, name) = split_path(module);
    let below = if matches!(name, "lib.rs" | "main.rs") { folder } else { module_key(module) };
    path.strip_prefix(below).is_some_and(|rest| rest.starts_with('/') || below.is_empty())
}
