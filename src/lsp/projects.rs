//! Which project a file belongs to.

use std::path::{Path, PathBuf};

use super::documents::Documents;
use super::events::Shared;
use super::project::Project;
use super::uri;
use crate::platform::{RealPath, real_as_far_as_it_exists};
use crate::{Engine, Options, Result};

/// So many projects outside the client's folders stay open.
const MAX_OTHERS: usize = 4;

/// A workspace folder.
struct Folder {
    uri: String,
    spelled: PathBuf,
    real: PathBuf,
}

pub(super) struct Projects {
    /// The outermost first.
    folders: Vec<Folder>,
    /// By root, the one used last coming last.
    open: Vec<(PathBuf, Project)>,
    options: Options,
    shared: Shared,
}

impl Projects {
    pub fn new(options: Options, shared: Shared) -> Projects {
        Projects { folders: Vec::new(), open: Vec::new(), options, shared }
    }

    pub fn add_folder(&mut self, uri: String) {
        let Some(spelled) = uri::to_path(&uri) else { return };
        let real = real_as_far_as_it_exists(&spelled);
        if real.is_dir() && self.folders.iter().all(|folder| folder.real != real) {
            self.open.retain(|(root, _)| *root != real);
            self.folders.push(Folder { uri, spelled, real });
            self.folders.sort_by_key(|folder| folder.real.components().count());
        }
    }

    pub fn remove_folder(&mut self, uri: &str) {
        let spelled = uri::to_path(uri);
        for folder in self.folders.extract_if(.., |folder| Some(&folder.spelled) == spelled.as_ref()) {
            self.open.retain(|(root, _)| *root != folder.real);
        }
    }

    /// The roots of the client's folders, and of the other projects that are open.
    pub fn roots(&self) -> Vec<PathBuf> {
        let others = self.open.iter().map(|(root, _)| root).filter(|root| self.folder(root).is_none());
        self.folders.iter().map(|folder| &folder.real).chain(others).cloned().collect()
    }

    /// The roots of the client's folders besides `root`.
    pub fn other_folders(&self, root: &Path) -> Vec<PathBuf> {
        self.folders.iter().map(|folder| folder.real.clone()).filter(|other| other != root).collect()
    }

    pub fn report_change(&mut self, path: &Path) {
        self.open.iter_mut().for_each(|(_, project)| project.report_change(path));
    }

    /// Stores what the engines have built, which they leave until the client has its answer.
    pub fn flush(&mut self) {
        self.open.iter_mut().for_each(|(_, project)| project.engine.resolver.workspace.flush());
    }

    /// Drops every engine. Each is opened again when it is next needed.
    pub fn close_all(&mut self) {
        self.open.clear();
    }

    /// The project at one of [`Projects::roots`], up to date.
    pub fn at(&mut self, root: &Path, documents: &Documents) -> Result<&mut Project> {
        self.enter(root, root, self.options.clone(), documents)
    }

    /// The project that answers for the file at `path`, up to date.
    pub fn of(&mut self, path: &Path, documents: &Documents) -> Result<&mut Project> {
        let real = real_as_far_as_it_exists(path);
        let holds = |folder: &&Folder| path.starts_with(&folder.spelled) || real.starts_with(&folder.real);
        let holders: Vec<PathBuf> = self.folders.iter().filter(holds).map(|folder| folder.real.clone()).collect();
        if let Some((innermost, outer)) = holders.split_last() {
            // An outer folder sees more uses, unless it leaves the file out.
            let owner = outer.iter().find(|root| self.at(root, documents).is_ok_and(|project| project.owns(path)));
            return self.at(owner.unwrap_or(innermost), documents);
        }
        let parent = real.parent().unwrap_or(&real);
        let (root, options) = match Engine::find_root(&real).or_else(|| Engine::find_root(parent)) {
            Some(root) => (root, self.options.clone()),
            None => {
                let mut options = self.options.clone().in_memory();
                options.shallow = is_shared_folder(parent);
                (parent.into(), options)
            }
        };
        let own = self.open.iter().find(|(open, _)| *open == root);
        let known = own.or_else(|| self.open.iter().rfind(|(_, project)| project.has_reached(path)));
        let root = known.map_or(root, |(root, _)| root.clone());
        let spelled = path.ancestors().find(|above| above.real_path().is_ok_and(|above| above == root));
        self.enter(&root, spelled.unwrap_or(&root), options, documents)
    }

    fn enter(&mut self, root: &Path, spelled: &Path, options: Options, documents: &Documents) -> Result<&mut Project> {
        let entry = match self.open.iter().position(|(open, _)| open == root) {
            Some(index) => self.open.remove(index),
            None => {
                let uri = self.folder(root).map_or_else(|| uri::from_path(spelled), |folder| folder.uri.clone());
                (root.into(), Project::open(root, uri, options, self.shared.clone())?)
            }
        };
        let others: Vec<usize> =
            (0..self.open.len()).filter(|&index| self.folder(&self.open[index].0).is_none()).collect();
        if others.len() >= MAX_OTHERS && self.folder(root).is_none() {
            self.open.remove(others[0]);
        }
        let (_, project) = self.open.push_mut(entry);
        project.sync(documents)?;
        Ok(project)
    }

    fn folder(&self, root: &Path) -> Option<&Folder> {
        self.folders.iter().find(|folder| folder.real == root)
    }
}

/// Whether the folders inside `folder` have nothing to do with a file that lies in it.
fn is_shared_folder(folder: &Path) -> bool {
    let shared = [dirs::home_dir(), Some(std::env::temp_dir())];
    folder.parent().is_none() || shared.iter().flatten().any(|shared| real_as_far_as_it_exists(shared) == folder)
}
