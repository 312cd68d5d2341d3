//! Takes files through a search: reads them with their headers, filters, and matches on all threads.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{self, Hit, Outcome, Unexpanded};
use super::filter::Filter;
use super::pattern::Pattern;
use super::preprocess::Outline;
use super::scope::Selection;
use crate::Warning;
use crate::source::FileId;
use crate::stats::milliseconds_since;
use crate::workspace::Workspace;

/// Matches are handed on after about this much source, which bounds the memory that they take.
const BATCH_BYTES: u64 = 4 << 20;
/// A generated file says so within this many bytes.
const GENERATED_WITHIN: usize = 2000;

pub(super) struct Job<'a> {
    pub patterns: &'a [Pattern],
    pub filters: Vec<Filter>,
    pub wants_plans: bool,
}

/// A file that is searched or included.
pub(super) struct Unit {
    pub path: Arc<str>,
    pub outline: Outline,
    /// By pattern: [`Filter::lacking`].
    pub lacking: Vec<u64>,
    headers: Vec<(String, Option<FileId>)>,
}

/// `None` for a file that could not be read.
#[derive(Default)]
pub(super) struct Units(FxHashMap<FileId, Option<Unit>>);

impl<'a> Job<'a> {
    pub fn new(patterns: &'a [Pattern], wants_plans: bool) -> Job<'a> {
        Job { patterns, filters: patterns.iter().map(Filter::new).collect(), wants_plans }
    }

    /// Gives `sink` the hits of each file that has any, in the order of the selection.
    pub fn run(
        &self,
        workspace: &mut Workspace,
        selection: &Selection,
        sink: &mut dyn FnMut(FileId, Vec<Hit>) -> ControlFlow<()>,
    ) {
        let (mut units, mut rest, mut generated) = (Units::default(), &selection.files[..], Vec::new());
        workspace.stats.files_in_scope += rest.len() as u64;
        let mut unexpanded = Vec::new();
        'batches: while !rest.is_empty() && !workspace.is_cancelled() {
            let (start, mut bytes) = (Instant::now(), 0);
            let fitting = rest.iter().take_while(|&&file| {
                bytes += workspace.size(file);
                bytes <= BATCH_BYTES
            });
            let batch;
            (batch, rest) = rest.split_at(fitting.count().max(1));
            units.load(workspace, self, selection, batch);
            let is_left_out =
                |file: &FileId| !selection.has_generated && units.get(*file).is_some_and(Unit::is_generated);
            let (left_out, mut files): (Vec<FileId>, Vec<FileId>) = batch.iter().copied().partition(is_left_out);
            generated
                .extend(left_out.into_iter().filter(|&file| !file::possible_patterns(self, &units, file).0.is_empty()));
            files.sort_by_key(|&file| Reverse(workspace.size(file)));
            let search = |&file: &FileId| {
                if workspace.is_cancelled() { Outcome::default() } else { file::search(self, &units, file) }
            };
            let mut outcomes: FxHashMap<FileId, Outcome> =
                files.iter().copied().zip(workspace.parallel(&files, search)).collect();
            workspace.stats.build_ms += milliseconds_since(start);
            for (file, outcome) in batch.iter().filter_map(|file| outcomes.remove_entry(file)) {
                workspace.stats.files_with_text_hit += u64::from(outcome.passed_filter);
                workspace.stats.files_parsed += u64::from(outcome.forms_parsed > 0);
                workspace.stats.forms_parsed += outcome.forms_parsed;
                workspace.stats.confirmed += outcome.hits.len() as u64;
                outcome.warnings.into_iter().for_each(|warning| workspace.warn(warning));
                unexpanded.extend(outcome.unexpanded.map(|unexpanded| (file, unexpanded)));
                if !outcome.hits.is_empty() && sink(file, outcome.hits).is_break() {
                    break 'batches;
                }
            }
            units.0.retain(|_, unit| unit.as_ref().is_some_and(|unit| !unit.path.ends_with(".erl")));
        }
        warn_of_missing_headers(workspace, &unexpanded);
        if let [first, others @ ..] = &generated[..] {
            let others = if others.is_empty() { String::new() } else { format!(", nor were {} more", others.len()) };
            let message = format!("is generated and was not searched{others}; see --include-generated");
            workspace.warn(Warning::note(workspace.path(*first), message));
        }
    }
}

/// Once for the whole search, since one dependency that is not fetched may cost every file a header.
fn warn_of_missing_headers(workspace: &mut Workspace, files: &[(FileId, Unexpanded)]) {
    let [(file, Unexpanded { header, name, line }), others @ ..] = files else { return };
    let mut message = format!("the header \"{header}\" was not found, and ?{name} has no definition to expand");
    if !others.is_empty() {
        let more: BTreeSet<&str> =
            others.iter().map(|(_, other)| &*other.header).filter(|other| other != header).collect();
        message += &format!("; so it is in {} more of the files", others.len());
        if !more.is_empty() {
            message += &format!(", which also lack {}", Vec::from_iter(more).join(", "));
        }
    }
    workspace.warn(Warning::gap(workspace.path(*file), message).on_line(Some(*line)));
}

impl Unit {
    pub fn header(&self, path: &str) -> Option<FileId> {
        self.headers.iter().find(|(written, _)| written == path)?.1
    }

    pub fn missing_header(&self) -> Option<&str> {
        self.headers.iter().find(|(_, header)| header.is_none()).map(|(written, _)| written.as_str())
    }

    fn is_generated(&self) -> bool {
        let text = self.outline.source.text();
        text[..text.floor_char_boundary(GENERATED_WITHIN)].contains("@generated")
    }
}

impl Units {
    pub fn get(&self, file: FileId) -> Option<&Unit> {
        self.0.get(&file)?.as_ref()
    }

    /// `file` and all that it includes, at any remove.
    pub fn with_headers(&self, file: FileId) -> Vec<&Unit> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![file], FxHashSet::from_iter([file]));
        while let Some(file) = pending.pop() {
            let Some(unit) = self.get(file) else { continue };
            pending.extend(unit.headers.iter().filter_map(|(_, header)| *header).filter(|&header| seen.insert(header)));
            found.push(unit);
        }
        found
    }

    fn load(&mut self, workspace: &mut Workspace, job: &Job<'_>, selection: &Selection, files: &[FileId]) {
        let (mut wanted, mut seen) = (files.to_vec(), FxHashSet::default());
        while !wanted.is_empty() {
            wanted.retain(|&file| seen.insert(file));
            let new: Vec<FileId> = wanted.iter().copied().filter(|file| !self.0.contains_key(file)).collect();
            let sources = workspace.sources(&new);
            let read = workspace.parallel(&sources, |source| {
                let source = source.clone()?;
                Some((job.filters.iter().map(|filter| filter.lacking(source.text())).collect(), Outline::new(source)))
            });
            for (file, read) in new.into_iter().zip(read) {
                let unit = read.map(|(lacking, outline): (_, Outline)| {
                    let headers =
                        outline.includes().map(|path| (path.into(), selection.header(workspace, file, path))).collect();
                    Unit { path: workspace.path(file).clone(), outline, lacking, headers }
                });
                self.0.insert(file, unit);
            }
            let headers = wanted.iter().filter_map(|&file| self.get(file)).flat_map(|unit| &unit.headers);
            wanted = headers.filter_map(|(_, header)| *header).collect();
        }
    }
}
