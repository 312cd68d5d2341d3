//! The files that are named after a module.

use crate::graph::Definition;
use crate::lang::python::layout::module_key;
use crate::source::FileId;
use crate::toolkit::folders::left_behind;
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
    let moved: Vec<_> = moves(project, module, &renaming.new).into_iter().map(|(file, _)| project.path(file)).collect();
    let left = left_behind(project.root(), &key, &moved)?;
    Some(Remark::at(module, format!("its folder holds {}, which xstitch does not move", left.display())))
}
