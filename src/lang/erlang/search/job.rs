//! The patterns of one search, and the files that it has read with their headers.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::filter::Filter;
use super::pattern::Pattern;
use super::preprocess::Outline;
use super::scope::Selection;
use crate::source::FileId;
use crate::workspace::Workspace;

/// A generated file says so within this many bytes.
const GENERATED_WITHIN: usize = 2000;

pub(super) struct Job<'a> {
    pub patterns: &'a [Pattern],
    pub filters: Vec<Filter>,
    pub wants_plans: bool,
}

impl<'a> Job<'a> {
    pub fn new(patterns: &'a [Pattern], wants_plans: bool) -> Job<'a> {
        Job { patterns, filters: patterns.iter().map(Filter::new).collect(), wants_plans }
    }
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
pub(super) struct Units(pub FxHashMap<FileId, Option<Unit>>);

impl Unit {
    pub fn header(&self, path: &str) -> Option<FileId> {
        self.headers.iter().find(|(written, _)| written == path)?.1
    }

    pub fn missing_header(&self) -> Option<&str> {
        self.headers.iter().find(|(_, header)| header.is_none()).map(|(written, _)| written.as_str())
    }

    pub fn is_generated(&self) -> bool {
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

    pub fn load(&mut self, workspace: &mut Workspace, job: &Job<'_>, selection: &Selection, files: &[FileId]) {
        let (mut wanted, mut seen) = (files.to_vec(), FxHashSet::default());
        while !wanted.is_empty() {
            wanted.retain(|&file| seen.insert(file));
            let new: Vec<FileId> = wanted.iter().copied().filter(|file| !self.0.contains_key(file)).collect();
            let paths: Vec<_> = new.iter().map(|&file| workspace.path(file).clone()).collect();
            let sources: Vec<_> = workspace.sources(&new).into_iter().zip(paths).collect();
            let read = workspace.parallel(&sources, |(source, path)| {
                let source = source.clone()?;
                Some((
                    job.filters.iter().map(|filter| filter.lacking(source.text())).collect(),
                    Outline::new(source, path),
                ))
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
