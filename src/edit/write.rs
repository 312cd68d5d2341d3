//! Writing all files or none.

use std::collections::BTreeSet;
use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use super::journal::{DONE, Entry, Journal, PENDING, Places, exists};
use super::{Change, FileChange};
use crate::platform::{RealPath, is_miscased, keep_owner, lock_folder, replace, spelled};
use crate::source::Source;
use crate::{Error, Result, Warning};

struct Job {
    entry: Entry,
    places: Places,
    metadata: Metadata,
    bytes: Vec<u8>,
}

/// The folders that a project's writes stay in.
#[derive(Clone, Copy)]
pub(crate) struct Bounds<'a> {
    pub root: &'a Path,
    /// The repository, if its other folders are part of the project; else the root.
    pub top: &'a Path,
}

impl<'a> Bounds<'a> {
    /// Fails, naming the file, if `change` would reach outside.
    pub fn check(self, change: &Change) -> Result<()> {
        change.files.iter().try_for_each(|file| self.entry(self.top, file).map(drop))
    }

    pub(crate) fn write(self, change: &Change) -> Result<()> {
        let _lock = lock_folder(self.top);
        let left = self.replay(|journal| journal.is_ours || journal.is_empty())?;
        if let Some(advice) = left.last().filter(|_| self.has_journal()) {
            return Err(Error::Refused(format!("{advice}; no file was changed")));
        }
        let is_in_root = change.files.iter().all(|file| self.entry(self.root, file).is_ok());
        let folder = if is_in_root { self.root } else { self.top };
        let job = |file| Job::new(folder, self.entry(folder, file)?, file);
        let jobs = change.files.iter().map(job).collect::<Result<Vec<_>>>()?;
        if jobs.is_empty() {
            return Ok(());
        }
        let outcome = run(folder, &jobs, &mut || Ok(()));
        match (outcome, self.replay(|_| true)) {
            // Backups that cannot be deleted now are left to the next run.
            (Ok(()), _) => Ok(()),
            (Err(error), Ok(_)) => Err(Error::Refused(format!("{error}; no file was changed"))),
            (Err(error), Err(second)) => {
                Err(Error::Refused(format!("{error}; undoing failed too ({second}), and the next run will try again")))
            }
        }
    }

    /// Undoes or finishes a write of ours that was cut short, and says so. Waits for one that is still running.
    pub fn recover_own(self) -> Vec<Warning> {
        if !self.has_journal() {
            return Vec::new();
        }
        let _lock = lock_folder(self.top);
        self.replay(|journal| journal.is_ours).unwrap_or_else(|error| {
            vec![Warning::gap(PENDING, format!("a write was cut short and cannot be undone ({error})"))]
        })
    }

    /// The same for any journal, at the user's word.
    pub(crate) fn recover_any(self) -> Result<Vec<Warning>> {
        let _lock = lock_folder(self.top);
        self.replay(|_| true)
    }

    fn folders(self) -> impl Iterator<Item = &'a Path> {
        std::iter::once(self.root).chain((self.top != self.root).then_some(self.top))
    }

    fn has_journal(self) -> bool {
        self.folders().any(|folder| exists(&folder.join(PENDING)) || exists(&folder.join(DONE)))
    }

    fn replay(self, is_trusted: impl Fn(&Journal) -> bool) -> Result<Vec<Warning>> {
        let mut told = Vec::new();
        for folder in self.folders() {
            for journal in Journal::all_in(folder)? {
                if is_trusted(&journal) {
                    told.extend(journal.replay()?);
                } else if !journal.is_empty() {
                    told.push(journal.advice());
                }
            }
        }
        Ok(told)
    }

    /// What a journal in `folder` would say of `change`, but for the hashes.
    fn entry(self, folder: &Path, change: &FileChange) -> Result<Entry> {
        let from_folder = |path: &String| {
            let whole = self.root.join(path);
            spelled(whole.strip_prefix(folder).unwrap_or(&whole))
        };
        let (file, new_file) = (from_folder(&change.file), change.new_file.as_ref().map(from_folder));
        let entry = Entry { file, new_file, old_hash: 0, new_hash: 0, seal: None };
        entry.check_inside(folder).map_err(|reason| refusal(&change.file, reason))?;
        Ok(entry)
    }
}

/// `checkpoint` is called wherever the process could die with something new on disk.
fn run(root: &Path, jobs: &[Job], checkpoint: &mut dyn FnMut() -> Result<()>) -> Result<()> {
    let pending = root.join(PENDING);
    Journal::create(root, jobs.iter().map(|job| job.entry.clone()).collect()).map_err(Error::io(&pending))?;
    sync_folders([pending.as_path()]);
    for job in jobs {
        checkpoint()?;
        job.stage().map_err(Error::io(&job.entry.file))?;
    }
    sync_folders(jobs.iter().map(|job| &*job.places.real));
    jobs.iter().try_for_each(|job| job.check_unchanged(root))?;
    for Job { entry, places, .. } in jobs {
        checkpoint()?;
        replace(&places.staged, &places.real).map_err(Error::io(&entry.file))?;
        if let Some(new_file) = &entry.new_file {
            checkpoint()?;
            let moved = root.join(new_file);
            moved.parent().map_or(Ok(()), fs::create_dir_all).map_err(Error::io(new_file))?;
            places.rename(&root.join(&entry.file), &moved).map_err(Error::io(new_file))?;
            sync_folders(moved.ancestors().take_while(|it| !places.real.starts_with(it)));
        }
    }
    sync_folders(jobs.iter().map(|job| &*job.places.real));
    checkpoint()?;
    replace(&pending, &root.join(DONE)).map_err(Error::io(&pending))?;
    sync_folders([pending.as_path()]);
    Ok(())
}

impl Job {
    fn new(root: &Path, entry: Entry, change: &FileChange) -> Result<Job> {
        let file = &change.file;
        let (source, metadata) =
            Source::read(&root.join(&entry.file)).map_err(|error| refusal(file, &error.to_string()))?;
        if source.text() != change.old_text() {
            return Err(refusal(file, CHANGED));
        }
        if metadata.permissions().readonly() {
            return Err(refusal(file, "is read-only"));
        }
        let bytes = change.encode(&change.new_text(), &source)?;
        let old_hash = xxh3_64(&change.encode(source.text(), &source)?);
        let entry = Entry { old_hash, new_hash: xxh3_64(&bytes), ..entry };
        Ok(Job { places: entry.places(root).map_err(Error::io(file))?, entry, metadata, bytes })
    }

    fn stage(&self) -> io::Result<()> {
        let Places { real, staged, backup, .. } = &self.places;
        create(staged, &self.bytes, &self.metadata)?;
        fs::hard_link(real, backup).or_else(|_| create(backup, &fs::read(real)?, &self.metadata))
    }

    fn check_unchanged(&self, root: &Path) -> Result<()> {
        let Entry { file, new_file, old_hash, .. } = &self.entry;
        if xxh3_64(&fs::read(&self.places.real).map_err(Error::io(file))?) != *old_hash {
            return Err(Error::Refused(format!("{file} {CHANGED}")));
        }
        let is_itself = |path: &Path| is_miscased(path) && path.real_path().is_ok_and(|it| it == self.places.real);
        match new_file.as_ref().filter(|path| exists(&root.join(path)) && !is_itself(&root.join(path))) {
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
fn create(path: &Path, bytes: &[u8], like: &Metadata) -> io::Result<()> {
    let mut file = File::create_new(path)?;
    keep_owner(&file, like);
    file.set_permissions(like.permissions())?;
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

    fn bounds(folder: &Path) -> Bounds<'_> {
        Bounds { root: folder, top: folder }
    }

    fn recover(folder: &Path) -> Vec<Warning> {
        let mut told = bounds(folder).recover_own();
        // Where the file system keeps no time of birth, the user has to ask.
        if folder.metadata().unwrap().created().is_err() {
            told = bounds(folder).recover_any().unwrap();
        }
        told
    }

    /// Starts a write of three files, one of which moves, and dies at checkpoint `last`.
    fn die_at(last: usize) -> (tempfile::TempDir, bool) {
        let folder = tempfile::tempdir_in(std::env::temp_dir().real_path().unwrap()).unwrap();
        let jobs = ["a", "b", "c"].map(|name| {
            let text = format!("old {name}");
            fs::write(folder.path().join(name), &text).unwrap();
            let edits = vec![(Span::from(0..3), "new".into())];
            let change = FileChange::new(name, Arc::new(Source::new(text)), edits).unwrap();
            let change = FileChange { new_file: (name == "b").then(|| "d".into()), ..change };
            Job::new(folder.path(), bounds(folder.path()).entry(folder.path(), &change).unwrap(), &change).unwrap()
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
    fn a_move_to_a_new_folder_that_dies_anywhere_leaves_one_folder() {
        for last in 0..=7 {
            let folder = tempfile::tempdir_in(std::env::temp_dir().real_path().unwrap()).unwrap();
            let root = folder.path();
            fs::create_dir_all(root.join("old/deep")).unwrap();
            let jobs = ["a", "deep/b"].map(|name| {
                fs::write(root.join("old").join(name), name).unwrap();
                let change = FileChange::new(&format!("old/{name}"), Arc::new(Source::new(name)), Vec::new()).unwrap();
                let change = FileChange { new_file: Some(format!("new/{name}")), ..change };
                Job::new(root, bounds(root).entry(root, &change).unwrap(), &change).unwrap()
            });
            let mut passed = 0..last;
            let is_done = run(root, &jobs, &mut || passed.next().map(drop).ok_or(Error::Cancelled)).is_ok();
            assert_eq!(is_done, last == 7);
            recover(root);
            let walk = ignore::WalkBuilder::new(root).standard_filters(false).sort_by_file_name(Ord::cmp).build();
            let left: Vec<_> =
                walk.skip(1).map(|it| it.unwrap().path().strip_prefix(root).unwrap().to_owned()).collect();
            let top = Path::new(if is_done { "new" } else { "old" });
            assert_eq!(left, ["", "a", "deep", "deep/b"].map(|rest| top.join(rest)), "{last}");
        }
    }

    #[test]
    fn a_file_that_was_between_two_names_gets_its_old_one() {
        let (folder, _) = die_at(5);
        let entry = Entry { file: "b".into(), new_file: None, old_hash: 0, new_hash: 0, seal: None };
        fs::rename(folder.path().join("b"), entry.places(folder.path()).unwrap().between).unwrap();
        recover(folder.path());
        assert_eq!(listing(folder.path()), BEFORE);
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
    fn a_copy_of_a_journal_is_replayed_only_on_request() {
        let (folder, _) = die_at(4);
        let (journal, copy) = (folder.path().join(PENDING), folder.path().join("copy"));
        fs::copy(&journal, &copy).and_then(|_| fs::rename(&copy, &journal)).unwrap();
        let halfway = listing(folder.path());
        assert!(bounds(folder.path()).recover_own()[0].message.contains("xstitch recover"));
        assert_eq!(listing(folder.path()), halfway);
        bounds(folder.path()).recover_any().unwrap();
        assert_eq!(listing(folder.path()), BEFORE);
    }

    #[test]
    fn a_torn_journal_is_dropped_by_the_next_write() {
        let (folder, _) = die_at(0);
        fs::write(folder.path().join(PENDING), "[{\"file\":").unwrap();
        assert_eq!(bounds(folder.path()).recover_own(), []);
        bounds(folder.path()).write(&Change::default()).unwrap();
        assert_eq!(listing(folder.path()), BEFORE);
    }
}
