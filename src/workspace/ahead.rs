//! Building the files that a search will come to, while its evaluator, which has one thread, works on those before.
//!
//! A file that is built ahead gives what it would have given later, so no answer depends on which thread was first.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::build::{Built, Room};
use super::builder::{Builder, Cutting, Text};
use super::{Filter, STACK_BYTES, Workspace};
use crate::source::FileId;
use crate::traits::Whereabouts;

/// The search takes this many unbuilt files at a time, for each thread.
const FILES_PER_THREAD: usize = 12;

/// The work under way, which stops when this is dropped.
#[derive(Default)]
pub(super) struct Ahead {
    queue: Arc<Queue>,
    places: FxHashMap<FileId, usize>,
}

#[derive(Default)]
struct Queue {
    jobs: Vec<Job>,
    next: AtomicUsize,
    cutting: Cutting,
}

struct Job {
    file: FileId,
    path: Arc<str>,
    text: Text,
    may_cut: bool,
    is_claimed: AtomicBool,
    /// Locked while it is being built.
    built: Mutex<Option<Built>>,
}

impl Drop for Ahead {
    fn drop(&mut self) {
        self.queue.next.store(self.queue.jobs.len(), Ordering::Relaxed);
    }
}

impl Workspace {
    /// `files` in runs to be taken one after another, without some that fail `filter`. The later ones are built meanwhile.
    /// They must be of one language.
    pub fn build_ahead(&mut self, files: &[FileId], filter: Filter<'_>) -> Vec<Vec<FileId>> {
        let run = FILES_PER_THREAD * self.threads;
        let is_new = |this: &Self, file: FileId| {
            this.files[file.index()].exists() && !this.is_built(file) && !this.has_excerpt(file)
        };
        let new: Vec<FileId> = files.iter().copied().filter(|&file| is_new(self, file)).collect();
        if self.threads < 2 || new.len() <= run {
            return vec![files.to_vec()];
        }
        filter.names().iter().for_each(|name| self.seek(name));
        let mut texts: FxHashMap<_, _> =
            self.with_passing(&new, filter, |_, _, text| text.clone()).into_iter().collect();
        let (mut runs, mut jobs) = (Vec::<Vec<FileId>>::new(), Vec::new());
        for &file in files {
            let text = texts.remove(&file);
            if text.is_some() || !is_new(self, file) {
                runs.resize_with(jobs.len() / run + 1, Vec::new);
                runs[jobs.len() / run].push(file);
            }
            if let Some(text) = text {
                let (path, (is_claimed, built)) = (self.path(file).clone(), Default::default());
                jobs.push(Job { file, path, text, may_cut: self.may_cut(file), is_claimed, built });
            }
        }
        // The large files are those that an evaluator is likely to ask for out of turn, and to wait long for.
        jobs.sort_by_key(|job| Reverse(job.text.source.text().len()));
        let places = jobs.iter().map(|job| job.file).zip(0..).collect();
        let queue = Arc::new(Queue { jobs, next: AtomicUsize::new(0), cutting: self.excerpts.cutting.clone() });
        let room = Arc::new(Room::new(self.room_for_text() / 2));
        (1..self.threads).filter(|_| runs.len() > 1).for_each(|_| self.spawn_builder(new[0], &queue, &room));
        self.ahead = Ahead { queue, places };
        runs
    }

    /// What has been built ahead, if it is what would be built now. It waits for a build that is under way.
    pub(super) fn take_built(&self, file: FileId, text: &Text, may_cut: bool) -> Option<Built> {
        let queue = &self.ahead.queue;
        let job = &queue.jobs[*self.ahead.places.get(&file)?];
        let is_alike = job.may_cut == may_cut && (!may_cut || queue.cutting == self.excerpts.cutting);
        job.is_claimed.store(true, Ordering::Relaxed);
        (is_alike && job.text.content == text.content)
            .then(|| job.built.lock().unwrap_or_else(PoisonError::into_inner).take())?
    }

    /// For files in the language of `sample`. If there is no thread to be had, they are built when the search comes to them.
    fn spawn_builder(&self, sample: FileId, queue: &Arc<Queue>, room: &Arc<Room>) {
        let (queue, room, language) = (queue.clone(), room.clone(), self.language_of(sample).clone());
        let (root, top, progress) = (self.root.clone(), self.top.clone(), self.progress.clone());
        let _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            while let Some(job) = queue.jobs.get(queue.next.fetch_add(1, Ordering::Relaxed)) {
                let mut built = job.built.lock().unwrap_or_else(PoisonError::into_inner);
                if !job.is_claimed.load(Ordering::Relaxed) {
                    let file = Whereabouts { path: &job.path, root: &root, top: &top };
                    let builder = Builder { language: &*language, file, cutting: &queue.cutting, progress: &progress };
                    *built =
                        Some(builder.record(&job.text, job.may_cut).map(|(record, tree)| (record, room.admit(tree))));
                }
            }
        });
    }
}
