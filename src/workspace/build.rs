//! Reading, filtering and building files, on all threads.

use std::cmp::Reverse;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use super::builder::Text;
use super::freshness::{UNTRUSTED, content_hash, stamp};
use super::index::BATCH_BYTES;
use super::{Filter, Workspace};
use crate::Warning;
use crate::answer::milliseconds_since;
use crate::graph::{FileGraph, Tree};
use crate::source::{FileId, ReadError, Source};
use crate::store::Record;
use crate::traits::Notes;

/// Text this short is kept even when the filter rejects it, since reading costs more than holding it.
const SMALL_TEXT: usize = 8 << 10;

/// To ask for more files than this with no filter is to go over the project.
const SWEEP_FILES: usize = 32;

/// A graph, with its tree if there was room for that.
pub(super) type Built = Result<(Record, Option<Tree>), Warning>;

/// For how much more text trees are kept.
pub(super) struct Room(AtomicUsize);

impl Room {
    pub fn new(bytes: usize) -> Room {
        Room(AtomicUsize::new(bytes))
    }

    pub fn admit(&self, tree: Tree) -> Option<Tree> {
        let size = tree.source().text().len() - tree.cut().omitted.iter().map(|it| it.range().len()).sum::<usize>();
        self.0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |it| it.checked_sub(size)).ok().map(|_| tree)
    }
}

impl Workspace {
    /// The text that the file's graph and offsets refer to.
    pub fn source(&mut self, file: FileId) -> Option<Arc<Source>> {
        self.sources(&[file]).pop().flatten()
    }

    pub fn sources(&mut self, files: &[FileId]) -> Vec<Option<Arc<Source>>> {
        self.sources_after(files, |_| {})
    }

    /// The same, with `work` done on each that is read, on the thread that has just read it.
    pub fn sources_after(&mut self, files: &[FileId], work: impl Fn(&Source) + Sync) -> Vec<Option<Arc<Source>>> {
        let held = |file: FileId| self.overlay(file).or(self.files[file.index()].source.as_ref()).cloned();
        let mut sources: Vec<_> = files.iter().map(|&file| held(file)).collect();
        let missing: Vec<usize> = (0..files.len()).filter(|&index| sources[index].is_none()).collect();
        for (&index, read) in missing
            .iter()
            .zip(self.parallel(&missing, |&index| self.read(files[index]).inspect(|text| work(&text.source))))
        {
            sources[index] = self.accept(files[index], read).map(|text| text.source);
            self.keep(files[index], sources[index].clone(), None);
        }
        sources
    }

    /// What `work` makes of each file's index and text. A text that has to be read is dropped at once.
    pub fn glance<T: Send>(&mut self, files: &[FileId], work: impl Fn(usize, &Source) -> T + Sync) -> Vec<Option<T>> {
        let files: Vec<(usize, FileId)> = files.iter().copied().enumerate().collect();
        let results = self.parallel(&files, |&(nth, file)| {
            self.read(file).map(|Text { source, content, stamp }| Text { source: work(nth, &source), content, stamp })
        });
        files.iter().zip(results).map(|(&(_, file), read)| Some(self.accept(file, read)?.source)).collect()
    }

    /// What `take` makes of each file's path and text. A cancelled query may lack some.
    pub fn notes(&mut self, files: &[FileId], take: fn(&str, &Source) -> Notes) -> Vec<(FileId, Arc<Notes>)> {
        let new: Vec<FileId> = files.iter().copied().filter(|file| self.files[file.index()].notes.is_none()).collect();
        for batch in new.chunks(SWEEP_FILES) {
            if self.is_cancelled() {
                break;
            }
            let paths: Vec<Arc<str>> = batch.iter().map(|&file| self.path(file).clone()).collect();
            for (file, notes) in batch.iter().zip(self.glance(batch, |nth, source| take(&paths[nth], source))) {
                self.files[file.index()].notes = notes.map(Arc::new);
            }
        }
        files.iter().filter_map(|&file| Some((file, self.files[file.index()].notes.clone()?))).collect()
    }

    /// Those of `files` whose text passes `filter`.
    pub(super) fn passing(&mut self, files: &[FileId], filter: Filter<'_>) -> Vec<FileId> {
        match filter {
            Filter::All => files.to_vec(),
            _ => self.with_passing(files, filter, |_, _, _| ()).into_iter().map(|(file, ())| file).collect(),
        }
    }

    /// `work` on each of `files` whose text passes `filter`. Those texts are kept.
    pub(super) fn with_passing<T: Send>(
        &mut self,
        files: &[FileId],
        filter: Filter<'_>,
        work: impl Fn(&Workspace, FileId, &Text) -> T + Sync,
    ) -> Vec<(FileId, T)> {
        let (start, files) = (Instant::now(), self.largest_first(files));
        let results = self.parallel(&files, |&file| {
            if self.is_cancelled() {
                return Ok(None);
            }
            let text = self.read(file)?;
            let result = self.passes(file, &text.source, filter).then(|| work(self, file, &text));
            Ok((result.is_some() || text.source.text().len() <= SMALL_TEXT).then_some((text, result)))
        });
        self.stats.build_ms += milliseconds_since(start);
        let mut passed = Vec::new();
        for (file, result) in files.into_iter().zip(results) {
            let (text, result) = match result {
                Ok(None) => continue,
                Ok(Some((text, result))) => (Ok(text), result),
                Err(error) => (Err(error), None),
            };
            if let Some(text) = self.accept(file, text) {
                self.keep(file, Some(text.source), None);
                passed.extend(Some(file).zip(result));
            }
        }
        passed
    }

    /// Builds the graph of each of `files` whose text passes `filter`, or only its excerpt if it `may_cut`.
    pub(super) fn build(
        &mut self,
        files: &[FileId],
        filter: Filter<'_>,
        may_cut: bool,
    ) -> Vec<(FileId, Arc<FileGraph>)> {
        // All that one round builds is in memory twice until it is stored.
        let is_sweep = matches!(filter, Filter::All) && files.len() > SWEEP_FILES;
        if is_sweep && files.iter().map(|&file| self.size(file)).sum::<u64>() > BATCH_BYTES as u64 {
            let (first, second) = files.split_at(files.len() / 2);
            return [self.build(first, filter, may_cut), self.build(second, filter, may_cut)].concat();
        }
        // An evaluator will not come to most files of a sweep before their trees would have to go.
        let (room, mut built) = (Room::new(if is_sweep { 0 } else { self.room_for_text() }), Vec::new());
        let results = self.with_passing(files, filter, |this, file, text| {
            let now = || this.builder(file).record(text, may_cut).map(|(record, tree)| (record, Some(tree)));
            let (record, tree) = this.take_built(file, text, may_cut).unwrap_or_else(now)?;
            Ok((record, tree.filter(|_| this.language_of(file).is_typed()).and_then(|tree| room.admit(tree))))
        });
        for (file, result) in results {
            let Ok((record, tree)) = result.map_err(|warning| self.warn(warning)) else { continue };
            self.stats.files_parsed += u64::from(!self.is_built_in(file));
            self.cache.keep_spare(file, tree);
            let graph = record.graph.clone();
            self.index.pending.extend(self.overlay(file).is_none().then_some(record));
            self.keep(file, None, Some(graph.clone()));
            built.push((file, graph));
        }
        if self.index.pending.iter().map(|record| record.graph.bytes().len()).sum::<usize>() > BATCH_BYTES {
            self.flush();
        }
        built
    }

    /// Builds and stores each of `files` that the index lacks, keeping none in memory.
    /// `progress` is told how many are done, of how many.
    pub fn index_files(&mut self, files: &[FileId], progress: &(dyn Fn(usize, usize) -> ControlFlow<()> + Sync)) {
        let start = Instant::now();
        self.flush();
        // The second round fills the store that replaced a failed one.
        for _ in 0..2 {
            let missing: Vec<_> =
                files.iter().copied().filter(|&file| !self.is_indexed(file) && self.overlay(file).is_none()).collect();
            let (missing, done, stop) = (self.largest_first(&missing), AtomicUsize::new(0), AtomicBool::new(false));
            let written = self.lend_store(|this, store| {
                let (batch, output) = (Mutex::new((Vec::new(), 0)), Mutex::new((store, Ok(Vec::new()))));
                let write = |records: Vec<Record>| {
                    let (store, rows) = &mut *output.lock().unwrap_or_else(PoisonError::into_inner);
                    match (store.write(&records), rows) {
                        (Ok(new), Ok(rows)) => rows.extend(records.into_iter().map(|record| record.path).zip(new)),
                        (Ok(_), Err(_)) => {}
                        (Err(error), rows) => {
                            *rows = Err(error);
                            stop.store(true, Ordering::Relaxed);
                        }
                    }
                };
                let warnings = this.parallel(&missing, |&file| {
                    if stop.load(Ordering::Relaxed) || this.is_cancelled() {
                        return None;
                    }
                    let record = this
                        .read(file)
                        .map_err(|error| this.unreadable(file, &error))
                        .and_then(|text| Ok(this.builder(file).record(&text, false)?.0));
                    stop.fetch_or(
                        progress(done.fetch_add(1, Ordering::Relaxed) + 1, missing.len()).is_break(),
                        Ordering::Relaxed,
                    );
                    let record = match record {
                        Ok(record) => record,
                        Err(warning) => return Some(warning),
                    };
                    let defect = this.defect(file, &record.graph);
                    let mut batch = batch.lock().unwrap_or_else(PoisonError::into_inner);
                    batch.1 += record.graph.bytes().len();
                    batch.0.push(record);
                    let full = (batch.1 > BATCH_BYTES).then(|| std::mem::take(&mut *batch).0);
                    drop(batch);
                    full.into_iter().for_each(write);
                    defect
                });
                let rest = batch.into_inner().unwrap_or_else(PoisonError::into_inner).0;
                if !rest.is_empty() {
                    write(rest);
                }
                Ok((output.into_inner().unwrap_or_else(PoisonError::into_inner).1?, warnings))
            });
            let Some((rows, warnings)) = written else { continue };
            self.stats.files_parsed += rows.len() as u64;
            self.warnings.extend(warnings.into_iter().flatten());
            for (path, row) in rows {
                if let Some(&file) = self.ids.get(&path) {
                    self.set_content(file, Some(row.content));
                }
                self.set_row(&path, row);
            }
            break;
        }
        self.stats.build_ms += milliseconds_since(start);
    }

    fn read(&self, file: FileId) -> Result<Text, ReadError> {
        let entry = &self.files[file.index()];
        if let (Some(source), Some(content)) = (entry.overlay.as_ref().or(entry.source.as_ref()), entry.content) {
            return Ok(Text { source: source.clone(), content, stamp: entry.stamp.unwrap_or(UNTRUSTED) });
        }
        let fingerprint = self.languages[entry.language].1;
        let (source, metadata) = self.read_from_disk(file)?;
        // Whether a stamp can be trusted was decided before the read, by the walk.
        let stamp = entry.stamp.filter(|&seen| seen == stamp(&metadata, fingerprint)).unwrap_or(UNTRUSTED);
        Ok(Text { content: content_hash(&source, fingerprint), stamp, source: Arc::new(source) })
    }

    /// A binary or an asset counts as empty, so that an import can lead to it and nothing is read twice.
    pub(super) fn read_from_disk(&self, file: FileId) -> Result<(Source, std::fs::Metadata), ReadError> {
        let path = self.root.join(&**self.path(file));
        match (!self.language_of(file).is_asset(self.path(file))).then(|| Source::read(&path)) {
            None | Some(Err(ReadError::Binary)) => Ok((Source::decode(Vec::new())?, std::fs::metadata(path)?)),
            Some(read) => read,
        }
    }

    /// Checks a text against what is known of its file.
    fn accept<T>(&mut self, file: FileId, read: Result<Text<T>, ReadError>) -> Option<Text<T>> {
        let text = read.map_err(|error| self.warn(self.unreadable(file, &error))).ok()?;
        let entry = &mut self.files[file.index()];
        if *entry.content.get_or_insert(text.content) == text.content {
            return Some(text);
        }
        self.set_content(file, Some(text.content));
        self.warn(Warning::gap(self.path(file), "changed during the query"));
        None
    }

    pub(super) fn passes(&self, file: FileId, source: &Source, filter: Filter<'_>) -> bool {
        let (language, text) = (self.language_of(file), source.text());
        let may_mention = |name: &&str| language.may_mention(self.whereabouts(file), text, name);
        match filter {
            Filter::All => true,
            Filter::Names(names) => names.iter().any(may_mention),
            Filter::Aliases(names) => names.iter().any(|name| may_mention(name) && language.may_alias(text, name)),
            Filter::Globals => language.may_define_globals(self.path(file), text),
        }
    }

    fn unreadable(&self, file: FileId, error: &ReadError) -> Warning {
        Warning { incomplete: error.hides_code(), ..Warning::note(self.path(file), error) }
    }

    /// So that no thread is left with a large file at the end.
    pub(super) fn largest_first(&self, files: &[FileId]) -> Vec<FileId> {
        let mut files = files.to_vec();
        files.sort_by_key(|&file| Reverse(self.size(file)));
        files
    }
}
