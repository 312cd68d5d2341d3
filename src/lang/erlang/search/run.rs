//! Takes files through a search: reads them with their headers, filters, and matches on all threads.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::file::{self, Outcome, Unexpanded};
use super::rewrite::Hit;
use super::scope::Selection;
use crate::Warning;
use crate::answer::milliseconds_since;
use crate::search::Job;
use crate::search::job::{Unit, Units};
use crate::source::FileId;
use crate::workspace::Workspace;

/// Matches are handed on after about this much source, which bounds the memory that they take.
const BATCH_BYTES: u64 = 4 << 20;
impl Job<'_> {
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
