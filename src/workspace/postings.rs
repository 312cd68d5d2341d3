//! The files that hold each name, for a query that would else filter the whole project again and again.
//!
//! A chain of renaming imports takes one pass for each link. Once the passes have cost as much as reading every
//! graph would, every graph is read, so such a query stays linear and no other pays for it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Filter, LanguageId, Workspace};
use crate::graph::Symbol;
use crate::source::FileId;

/// What reading every graph costs, in passes over the stored name filters.
const BREAK_EVEN: usize = 2048;
/// What a pass over the texts counts as, since it is set against building the graphs.
const TEXT_PASS: usize = 32;

#[derive(Default)]
pub(super) struct Postings {
    spent: usize,
    tables: FxHashMap<LanguageId, Table>,
}

/// Files go by their places in the listing.
#[derive(Default)]
struct Table {
    holders: FxHashMap<Symbol, Vec<usize>>,
    /// Those whose graphs may lack a name.
    unsure: Vec<usize>,
}

impl Workspace {
    /// `files`, or only those that may hold one of `names` if that is quick to tell.
    pub fn shortlist(&mut self, files: &Arc<[FileId]>, names: &[&str]) -> Arc<[FileId]> {
        let Some(language) = files.first().map(|&first| self.language_id(first)) else { return files.clone() };
        if self.language(language).is_stock() || !Arc::ptr_eq(files, &self.project_files(language)) {
            return files.clone();
        }
        if self.links.postings.spent < BREAK_EVEN {
            self.links.postings.spent += if files.iter().all(|&file| self.is_built(file)) { 1 } else { TEXT_PASS };
            return files.clone();
        }
        let table = self.links.postings.tables.remove(&language).unwrap_or_else(|| self.invert(files));
        let holders = names.iter().filter_map(|name| table.holders.get(&Symbol::of(name))).flatten();
        let mut places: Vec<usize> = holders.chain(&table.unsure).copied().collect();
        places.sort_unstable();
        places.dedup();
        self.links.postings.tables.insert(language, table);
        places.into_iter().filter_map(|place| files.get(place).copied()).collect()
    }

    fn invert(&mut self, files: &[FileId]) -> Table {
        // The defects of files that no search comes to are no gap in its answer.
        let (mut table, warnings) = (Table::default(), std::mem::take(&mut self.warnings));
        for (batch, first) in files.chunks(512).zip((0..).step_by(512)) {
            let graphs: FxHashMap<_, _> = self.graphs(batch, Filter::All).into_iter().collect();
            for (&file, place) in batch.iter().zip(first..) {
                match graphs.get(&file).filter(|graph| self.defect(file, graph).is_none()) {
                    Some(graph) => {
                        graph.names().into_iter().for_each(|it| table.holders.entry(it).or_default().push(place))
                    }
                    None => table.unsure.push(place),
                }
            }
        }
        self.warnings = warnings;
        table
    }
}
