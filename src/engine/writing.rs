//! Showing and making changes.

use super::Engine;
use crate::edit::{self, Bounds, Change};
use crate::{Result, Warning};

impl Engine {
    /// `change` as a unified diff that `git apply` takes, each file in its own encoding.
    /// As in `git diff`, paths start at the top of the git repository, if the project is in one.
    pub fn diff(&self, change: &Change) -> Result<Vec<u8>> {
        edit::unified(self.root(), change)
    }

    /// Changes all the files on disk, or none. Refuses if one no longer holds the text that was edited.
    ///
    /// Encodings, permissions and symbolic links are kept. If the process dies part-way,
    /// no file is half written, and the next request on the project puts all of them back.
    /// It refuses to write outside the project, through a symbolic link too.
    pub fn write(&mut self, change: &Change) -> Result<()> {
        self.bounds().write(change)?;
        let paths = change.files.iter().flat_map(|file| [Some(&file.file), file.new_file.as_ref()]).flatten();
        let paths: Vec<_> = paths.map(|path| self.root().join(path)).collect();
        self.refresh_paths(&paths)
    }

    /// Undoes a write that was cut short, though its journal cannot be told from one that came with
    /// a checkout. Nothing outside the project is touched. Returns what was done, and what could not be.
    pub fn recover(&mut self) -> Result<Vec<Warning>> {
        let told = self.bounds().recover_any()?;
        self.refresh().map(|()| told)
    }

    pub(crate) fn bounds(&self) -> Bounds<'_> {
        Bounds { root: self.root(), top: self.resolver.workspace.top() }
    }
}
