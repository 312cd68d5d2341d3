//! What a lean search reads of a file in place of its graph and its text.

use std::time::Instant;

use super::Workspace;
use super::freshness::{UNTRUSTED, stamp};
use crate::answer::milliseconds_since;
use crate::graph::{Outward, Symbol};
use crate::source::{FileId, Quotation, Span};

impl Workspace {
    /// Those of `files` whose graphs are shelved and in which all tokens of `name` are outward references, with these.
    pub fn outward(&mut self, files: &[FileId], name: &str) -> Vec<(FileId, Vec<Outward>)> {
        let (start, symbol) = (Instant::now(), Symbol::of(name));
        let found = self.lend_store(|this, store| {
            let row = |&file: &FileId| {
                let row = this.files[file.index()].fresh_row().filter(|row| row.names.may_hold(symbol))?;
                (this.is_shelved(file) && this.language_of(file).has_outward_references()).then_some((file, row))
            };
            let (files, rows): (Vec<_>, Vec<_>) = files.iter().filter_map(row).unzip();
            let found = if rows.is_empty() { Vec::new() } else { store.outward(&rows, name)? };
            Ok(files.into_iter().zip(found).filter_map(|(file, found)| Some((file, found?))).collect())
        });
        self.stats.store_ms += milliseconds_since(start);
        found.unwrap_or_default()
    }

    /// For each file, the lines that its spans touch, which are in order.
    pub fn quote(&mut self, files: &[(FileId, Vec<Span>)]) -> Vec<Option<Vec<Quotation>>> {
        let mut quotations = self.parallel(files, |(file, spans)| self.quote_from_disk(*file, spans));
        let rest: Vec<usize> = (0..files.len()).filter(|&nth| quotations[nth].is_none()).collect();
        let unread: Vec<FileId> = rest.iter().map(|&nth| files[nth].0).collect();
        let read = self.glance(&unread, |nth, source| source.quote(&files[rest[nth]].1));
        rest.iter().zip(read).for_each(|(&nth, read)| quotations[nth] = read);
        quotations
    }

    /// `None` if its text is in memory, or if only all of that can tell that the file has not changed.
    fn quote_from_disk(&self, file: FileId, spans: &[Span]) -> Option<Vec<Quotation>> {
        let entry = &self.files[file.index()];
        let row = entry.current_row().filter(|_| entry.overlay.is_none() && entry.source.is_none())?;
        let (seen, path) = (entry.stamp.filter(|&seen| seen != UNTRUSTED)?, self.root.join(&*entry.path));
        // Looking before opening also keeps a FIFO from blocking.
        let metadata = path.metadata().ok().filter(|it| stamp(it, self.languages[entry.language].1) == seen)?;
        row.lines.quote(&mut std::fs::File::open(path).ok()?, metadata.len(), spans)
    }
}
