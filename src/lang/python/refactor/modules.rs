//! The files that are named after a module.

use crate::graph::Definition;
use crate::lang::python::layout::module_key;
use crate::source::FileId;
use crate::toolkit::paths::{join_path, parent_path};
use crate::traits::{Inspect, Remark, Renaming};

pub(super) fn moves(project: &mut dyn Inspect, module: &Definition, new: &str) -> Vec<(FileId, String)> {
    let own = project.path(module.file());
    let (key, files) = (
        module_key(&own),
        if module.kind() == "module" { project.files_like(module.file()) } else { Default::default() },
    );
    let moved = |&file: &FileId| {
        let path = project.path(file);
        let rest = path.strip_prefix(key).filter(|it| it.starts_with('/') || module_key(&path) == key)?;
        Some((file, format!("{}{rest}", join_path(parent_path(key), new))))
    };
    files.iter().filter_map(moved).collect()
}

/// What would stay behind in the folder of a package.
pub(super) fn obstacle(project: &mut dyn Inspect, renaming: &Renaming) -> Option<Remark> {
    let module = renaming.definitions.iter().find(|it| it.kind() == "module")?;
    let key = module_key(&project.path(module.file())).to_owned();
    if key.is_empty() {
        return Some(Remark::at(module, "this package is the project's root, which xstitch does not move"));
    }
    let moved: Vec<_> = moves(project, module, &renaming.new)
        .into_iter()
        .map(|(file, _)| project.root().join(&*project.path(file)))
        .collect();
    let walk = ignore::WalkBuilder::new(project.root().join(key))
        .standard_filters(false)
        .filter_entry(|it| it.file_name() != "__pycache__")
        .build();
    let left = walk
        .flatten()
        .find(|it| it.file_type().is_some_and(|kind| !kind.is_dir()) && !moved.iter().any(|path| path == it.path()))?;
    let name = left.path().strip_prefix(project.root()).unwrap_or(left.path()).display();
    Some(Remark::at(module, format!("its folder holds {name}, which xstitch does not move")))
}
