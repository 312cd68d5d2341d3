//! Writing all files or none.

use std::collections::BTreeSet;
use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use super::journal::{self, DONE, Entry, PENDING, Places, exists};
use super::{Change, FileChange};
use crate::source::Source;
use crate::{Error, Result, Warning};

struct Job {
    entry: Entry,
    places: Places,
    metadata: Metadata,
    bytes: Vec<u8>,
}

pub(super) fn write(root: &Path, change: &Change) -> Result<()> {
    let _lock = lock(root);
    recover_locked(root)?;
    let jobs = change.files.iter().map(|file| Job::new(root, file)).collect::<Result<Vec<_>>>()?;
    if jobs.is_empty() {
        return Ok(());
    }
    if let Err(error) = run(root, &jobs, &mut || Ok(())) {
        return Err(Error::Refused(match journal::undo(root) {
            Ok(_) => format!("{error}; no file was changed"),
            Err(second) => format!("{error}; undoing failed too ({second}), and the next run will try again"),
        }));
    }
    // The change is made. Backups that cannot be deleted now are left to the next run.
    let _ = journal::tidy(root);
    Ok(())
}

/// Undoes or finishes a write that was cut short, and says so. Waits for one that is still running.
pub(crate) fn recover(root: &Path) -> Vec<Warning> {
    if !exists(&root.join(PENDING)) && !exists(&root.join(DONE)) {
        return Vec::new();
    }
    let _lock = lock(root);
    recover_locked(root).unwrap_or_else(|error| {
        vec![Warning::gap(PENDING, format!("a write was cut short and cannot be undone ({error})"))]
    })
}

fn recover_locked(root: &Path) -> Result<Vec<Warning>> {
    journal::tidy(root)?;
    if !exists(&root.join(PENDING)) {
        return Ok(Vec::new());
    }
    let kept = journal::undo(root)?.into_iter().map(|(file, backup)| {
        Warning::note(&file, format!("was edited since, so it stays; its earlier text is in {}", backup.display()))
    });
    Ok(kept.chain([Warning::note(PENDING, "a write was cut short, and has been undone")]).collect())
}

/// Keeps other processes out, where the system can lock a folder.
fn lock(root: &Path) -> Option<File> {
    File::open(root).ok().filter(|folder| folder.lock().is_ok())
}

/// `checkpoint` is called wherever the process could die with something new on disk.
fn run(root: &Path, jobs: &[Job], checkpoint: &mut dyn FnMut() -> Result<()>) -> Result<()> {
    let entries: Vec<&Entry> = jobs.iter().map(|job| &job.entry).collect();
    let pending = root.join(PENDING);
    let record = serde_json::to_vec(&entries).map_err(io::Error::from);
    record.and_then(|record| create(&pending, &record, None)).map_err(Error::io(&pending))?;
    sync_folders([pending.as_path()]);
    for job in jobs {
        checkpoint()?;
        job.stage().map_err(Error::io(&job.entry.file))?;
    }
    sync_folders(jobs.iter().map(|job| &*job.places.real));
    jobs.iter().try_for_each(|job| job.check_unchanged(root))?;
    for Job { entry, places, .. } in jobs {
        checkpoint()?;
        fs::rename(&places.staged, &places.real).map_err(Error::io(&entry.file))?;
        if let Some(new_file) = &entry.new_file {
            checkpoint()?;
            fs::rename(root.join(&entry.file), root.join(new_file)).map_err(Error::io(new_file))?;
        }
    }
    sync_folders(jobs.iter().map(|job| &*job.places.real));
    checkpoint()?;
    fs::rename(&pending, root.join(DONE)).map_err(Error::io(&pending))?;
    sync_folders([pending.as_path()]);
    Ok(())
}

impl Job {
    fn new(root: &Path, change: &FileChange) -> Result<Job> {
        let file = &change.file;
        if !journal::is_inside(file) || !change.new_file.as_deref().is_none_or(journal::is_inside) {
            return Err(refusal(file, "is outside the project"));
        }
        let (source, metadata) = Source::read(&root.join(file)).map_err(|error| refusal(file, &error.to_string()))?;
        if source.text() != change.old_text() {
            return Err(refusal(file, CHANGED));
        }
        if metadata.permissions().readonly() {
            return Err(refusal(file, "is read-only"));
        }
        let bytes = change.encode(&change.new_text(), &source)?;
        let entry = Entry {
            file: file.clone(),
            new_file: change.new_file.clone(),
            old_hash: xxh3_64(&change.encode(source.text(), &source)?),
            new_hash: xxh3_64(&bytes),
        };
        Ok(Job { places: entry.places(root).map_err(Error::io(file))?, entry, metadata, bytes })
    }

    fn stage(&self) -> io::Result<()> {
        let Places { real, staged, backup } = &self.places;
        create(staged, &self.bytes, Some(&self.metadata))?;
        fs::hard_link(real, backup).or_else(|_| create(backup, &fs::read(real)?, Some(&self.metadata)))
    }

    fn check_unchanged(&self, root: &Path) -> Result<()> {
        let Entry { file, new_file, old_hash, .. } = &self.entry;
        if xxh3_64(&fs::read(&self.places.real).map_err(Error::io(file))?) != *old_hash {
            return Err(Error::Refused(format!("{file} {CHANGED}")));
        }
        match new_file.as_ref().filter(|path| exists(&root.join(path))) {
            Some(path) => Err(Error::Refused(format!("{path} exists already"))),
            None => Ok(()),
        }
    }
}

const CHANGED: &str = "has changed since the edit was worked out";

fn refusal(file: &str, reason: &str) -> Error {
    Error::Refused(format!("{file} {reason}; no file was changed"))
}

/// A new file, safely on disk, with the owner and permissions of `like`.
fn create(path: &Path, bytes: &[u8], like: Option<&Metadata>) -> io::Result<()> {
    let mut file = File::create_new(path)?;
    if let Some(like) = like {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away; anyone else keeps at least its group if they can.
            let _ =
                fchown(&file, Some(like.uid()), Some(like.gid())).or_else(|_| fchown(&file, None, Some(like.gid())));
        }
        file.set_permissions(like.permissions())?;
    }
    file.write_all(bytes)?;
    file.sync_all()
}

/// Makes the names of `files` outlast a power cut, on systems that can.
fn sync_folders<'a>(files: impl IntoIterator<Item = &'a Path>) {
    for folder in files.into_iter().filter_map(Path::parent).collect::<BTreeSet<_>>() {
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::source::Span;

    const BEFORE: [&str; 3] = ["a: old a", "b: old b", "c: old c"];

    /// Starts a write of three files, one of which moves, and dies at checkpoint `last`.
    fn die_at(last: usize) -> (tempfile::TempDir, bool) {
        let folder = tempfile::tempdir().unwrap();
        let jobs = ["a", "b", "c"].map(|name| {
            let text = format!("old {name}");
            fs::write(folder.path().join(name), &text).unwrap();
            let edits = vec![(Span::from(0..3), "new".into())];
            let change = FileChange::new(name, Arc::new(Source::new(text)), edits).unwrap();
            Job::new(folder.path(), &FileChange { new_file: (name == "b").then(|| "d".into()), ..change }).unwrap()
        });
        let mut passed = 0..last;
        let is_done = run(folder.path(), &jobs, &mut || passed.next().map(drop).ok_or(Error::Cancelled)).is_ok();
        (folder, is_done)
    }

    fn listing(folder: &Path) -> Vec<String> {
        let names: BTreeSet<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name()).collect();
        let show = |name| format!("{}: {}", Path::new(name).display(), fs::read_to_string(folder.join(name)).unwrap());
        names.iter().map(show).collect()
    }

    #[test]
    fn a_write_that_dies_anywhere_is_undone_or_finished() {
        for last in 0..=8 {
            let (folder, is_done) = die_at(last);
            assert_eq!(is_done, last == 8);
            assert_eq!(recover(folder.path()).len(), usize::from(!is_done));
            assert_eq!(listing(folder.path()), if is_done { ["a: new a", "c: new c", "d: new b"] } else { BEFORE });
        }
    }

    #[test]
    fn recovery_keeps_what_was_typed_since() {
        let (folder, _) = die_at(4);
        fs::write(folder.path().join("a"), "typed").unwrap();
        fs::write(folder.path().join("c"), "typed too").unwrap();
        assert_eq!(recover(folder.path())[0].file, "a");
        let files = listing(folder.path());
        assert!(files[0].ends_with(".kept: old a"));
        assert_eq!(files[1..], ["a: typed", "b: old b", "c: typed too"]);
    }

    #[test]
    fn a_torn_journal_is_dropped() {
        let (folder, _) = die_at(0);
        fs::write(folder.path().join(PENDING), "[{\"file\":").unwrap();
        recover(folder.path());
        assert_eq!(listing(folder.path()), BEFORE);
    }
}
