//! The record of a write in progress, and the way back from any point in it.
//!
//! Beside each file stand its new text and a backup. Files are replaced by renaming, so none
//! is ever half written, and undoing needs no free space.
//!
//! A journal can also arrive with a checkout. So ours bear a seal that no copy can have, and
//! whatever a journal says, nothing is touched outside its folder.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::platform::{RealPath, is_miscased, replace, seal};
use crate::{Error, Result, Warning};

/// The journal's name while the write can still be undone.
pub(super) const PENDING: &str = ".xstitch-write";
/// Its name once every file is in place, and only backups are left to delete.
pub(super) const DONE: &str = ".xstitch-written";

const MAX_JOURNAL_BYTES: u64 = 64 << 20;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Entry {
    /// Relative to the journal's folder.
    pub file: String,
    pub new_file: Option<String>,
    pub old_hash: u64,
    pub new_hash: u64,
    /// The journal's [`seal`]. Version 0.1 wrote none.
    #[serde(default)]
    pub seal: Option<u64>,
}

pub(super) struct Journal {
    folder: PathBuf,
    name: &'static str,
    /// None if it was cut short: nothing is touched before a journal is whole.
    entries: Vec<Entry>,
    /// This user's xstitch wrote this very file.
    pub is_ours: bool,
}

impl Journal {
    pub fn create(folder: &Path, mut entries: Vec<Entry>) -> io::Result<()> {
        let mut file = File::create_new(folder.join(PENDING))?;
        let seal = seal(&file);
        entries.iter_mut().for_each(|entry| entry.seal = seal);
        file.write_all(&serde_json::to_vec(&entries)?)?;
        file.sync_all()
    }

    /// The journals in `folder`, in the order in which they are to be replayed.
    pub fn all_in(folder: &Path) -> Result<Vec<Journal>> {
        let read = |name| Journal::read(folder, name).map_err(Error::io(folder.join(name))).transpose();
        [DONE, PENDING].into_iter().filter_map(read).collect()
    }

    fn read(folder: &Path, name: &'static str) -> io::Result<Option<Journal>> {
        let (path, mut bytes) = (folder.join(name), Vec::new());
        let Ok(metadata) = path.symlink_metadata() else { return Ok(None) };
        let file = metadata.is_file().then(|| File::open(path)).transpose()?;
        if let Some(file) = &file {
            file.take(MAX_JOURNAL_BYTES).read_to_end(&mut bytes)?;
        }
        let (entries, seal): (Vec<Entry>, _) =
            (serde_json::from_slice(&bytes).unwrap_or_default(), file.as_ref().and_then(seal));
        let is_ours = seal.is_some() && !entries.is_empty() && entries.iter().all(|entry| entry.seal == seal);
        Ok(Some(Journal { folder: folder.into(), name, entries, is_ours }))
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// What a user must know of a journal that is not replayed unasked.
    pub fn advice(&self) -> Warning {
        let cure = match self.name {
            PENDING => "put back the files that it had changed, from the `.xstitch-*.old` backups beside them",
            _ => "delete the backups that it left",
        };
        let message = format!(
            "is the journal of an unfinished write that xstitch cannot tell for its own, so nothing was touched. \
             If a `--write` of yours was cut short, run `xstitch recover` to {cure}; if not, delete {}",
            self.folder.join(self.name).display()
        );
        Warning::note(self.name, message)
    }

    /// Undoes the write, or deletes its backups if it was complete. Returns what the user must be told.
    pub fn replay(self) -> Result<Vec<Warning>> {
        let (mut told, mut is_finished) = (Vec::new(), true);
        for entry in &self.entries {
            if let Err(reason) = entry.check_inside(&self.folder) {
                let message = format!(
                    "{reason}, so it was left as it is; if it was changed, its earlier text is in {} beside it. \
                     Delete {} when you are done",
                    entry.companion_name("old"),
                    self.name
                );
                told.push(Warning::note(&entry.file, message));
                is_finished = false;
            } else if self.name == DONE {
                let places = entry.places(&self.folder);
                places.and_then(|places| remove(&places.backup)).map_err(Error::io(&entry.file))?;
                entry.remove_emptied_folders(&self.folder, true);
            } else if let Some(backup) = entry.undo(&self.folder).map_err(Error::io(&entry.file))? {
                let message = format!("was edited since, so it stays; its earlier text is in {}", backup.display());
                told.push(Warning::note(&entry.file, message));
            }
        }
        if is_finished {
            let path = self.folder.join(self.name);
            remove(&path).map_err(Error::io(&path))?;
            if self.name == PENDING && !self.is_empty() {
                told.push(Warning::note(PENDING, "a write was cut short, and has been undone"));
            }
        }
        Ok(told)
    }
}

/// A file without symbolic links, and its companions.
pub(super) struct Places {
    pub real: PathBuf,
    pub staged: PathBuf,
    pub backup: PathBuf,
    /// Where it is for a moment while the case of its name changes.
    pub between: PathBuf,
}

impl Places {
    /// Some file systems do nothing when asked to change only the case of a name.
    pub fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        match is_miscased(to) {
            true => replace(from, &self.between).and_then(|()| replace(&self.between, to)),
            false => replace(from, to),
        }
    }
}

impl Entry {
    /// The same before and after the move, which renames a link and not what it points to.
    pub fn places(&self, root: &Path) -> io::Result<Places> {
        let moved = self.new_file.as_ref().map(|path| root.join(path)).filter(|_| !exists(&root.join(&self.file)));
        let path = moved.unwrap_or_else(|| root.join(&self.file));
        let real = if exists(&path) { path.real_path()? } else { root.join(&self.file) };
        // They stay in the old folder when the file goes to another.
        let old_folder =
            root.join(&self.file).parent().filter(|_| !path.is_symlink()).and_then(|it| it.real_path().ok());
        let companion =
            |ending| old_folder.as_deref().or(real.parent()).unwrap_or(root).join(self.companion_name(ending));
        Ok(Places { staged: companion("new"), backup: companion("old"), between: companion("between"), real })
    }

    fn companion_name(&self, ending: &str) -> String {
        format!(".xstitch-{:016x}.{ending}", xxh3_64(self.file.as_bytes()))
    }

    /// Fails unless all that the entry can touch lies in `root`, which is canonical.
    pub fn check_inside(&self, root: &Path) -> Result<(), &'static str> {
        let file = Path::new(&self.file);
        // A rename changes one name: the file's, or that of one folder above it, which is then no tool's.
        let is_renamed = |new: &Path| {
            let mut changed = file.iter().zip(new).filter(|(old, new)| old != new);
            let is_plain = changed.next().is_none_or(|(_, new)| !new.as_encoded_bytes().starts_with(b"."));
            new.parent() == file.parent()
                || new.iter().count() == file.iter().count() && is_plain && changed.next().is_none()
        };
        if self.new_file.as_ref().is_some_and(|new| !is_renamed(Path::new(new))) {
            return Err("would move to another folder");
        }
        std::iter::once(&self.file).chain(&self.new_file).try_for_each(|path| check_inside(root, Path::new(path)))
    }

    /// Those that the file has left, or was to go to. One that holds anything stays.
    fn remove_emptied_folders(&self, root: &Path, is_done: bool) {
        let Some(new) = &self.new_file else { return };
        let (left, reached) = if is_done { (&self.file, new) } else { (new, &self.file) };
        for folder in Path::new(left).ancestors().skip(1).take_while(|it| !Path::new(reached).starts_with(it)) {
            let _ = fs::remove_dir(root.join(folder));
        }
    }

    /// Returns the backup if it had to be kept, because the file has been edited since it was replaced.
    fn undo(&self, root: &Path) -> io::Result<Option<PathBuf>> {
        let (file, places) = (root.join(&self.file), self.places(root)?);
        if hash_of(&places.between).is_some() && !exists(&file) {
            replace(&places.between, &file)?;
        }
        if let Some(moved) = self.new_file.as_ref().map(|path| root.join(path))
            && exists(&places.backup)
            && exists(&moved)
            && (!exists(&file) || is_miscased(&file) && file.real_path().ok() == moved.real_path().ok())
        {
            places.rename(&moved, &file)?;
        }
        self.remove_emptied_folders(root, false);
        let Places { real, staged, backup, .. } = self.places(root)?;
        if exists(&backup) && !exists(&staged) {
            match hash_of(&real) {
                Some(hash) if hash == self.new_hash && hash_of(&backup) == Some(self.old_hash) => {
                    replace(&backup, &real)?
                }
                Some(hash) if hash == self.old_hash => {}
                // Under another name, so that it is not in the way of the next write.
                _ => {
                    return fs::rename(&backup, backup.with_extension("kept"))
                        .map(|()| Some(backup.with_extension("kept")));
                }
            }
        }
        remove(&backup).and_then(|()| remove(&staged)).map(|()| None)
    }
}

/// Fails unless `path`, its folder and whatever they link to lie in `root`, and outside git's own folder.
pub(super) fn check_inside(root: &Path, path: &Path) -> Result<(), &'static str> {
    if path.file_name().is_none() || !path.components().all(|part| matches!(part, Component::Normal(_))) {
        return Err("is outside the project");
    }
    let spelled = root.join(path);
    // A folder that a move will make is as far inside as the nearest that is there.
    let folder = spelled.ancestors().skip(1).find(|place| exists(place));
    for place in Some(&*spelled).filter(|place| exists(place)).into_iter().chain(folder) {
        let real = place.real_path().map_err(|_| "is behind a broken link")?;
        let inside = real.strip_prefix(root).map_err(|_| "is outside the project, behind a symbolic link")?;
        if inside.iter().chain(path).any(|part| part.eq_ignore_ascii_case(".git")) {
            return Err("belongs to git");
        }
    }
    Ok(())
}

/// `None` unless it is a regular file.
fn hash_of(path: &Path) -> Option<u64> {
    path.symlink_metadata().ok().filter(Metadata::is_file)?;
    Some(xxh3_64(&fs::read(path).ok()?))
}

/// True of a dangling link too.
pub(super) fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn remove(path: &Path) -> io::Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound && exists(path) => Err(error),
        _ => Ok(()),
    }
}
