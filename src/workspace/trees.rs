//! Syntax trees, which are never stored. Those that a query has just parsed are kept for its evaluator.

use std::sync::Arc;

use super::Workspace;
use crate::graph::Tree;
use crate::source::FileId;

impl Workspace {
    /// The file's whole tree, parsed anew unless it was among the last few asked for.
    pub fn tree(&mut self, file: FileId) -> Option<Arc<Tree>> {
        if let Some((_, tree)) = self.cache.trees.iter().find(|(owner, _)| *owner == file) {
            return Some(tree.clone());
        }
        let (source, spare) = (self.source(file)?, self.cache.take_spare(file));
        let parse = || self.language_of(file).tree(&source, self.path(file)).ok();
        let tree = Arc::new(spare.filter(|tree| tree.cut().omitted.is_empty()).or_else(parse)?);
        self.cache.keep_tree(file, tree.clone());
        Some(tree)
    }

    /// A tree that holds no more than the graph that [`Workspace::view`] gives from now on.
    pub fn own_tree(&mut self, file: FileId, must_be_whole: bool) -> Option<Tree> {
        if must_be_whole {
            self.outgrow(file);
        }
        // Building the graph, which the evaluator will need too, leaves the tree.
        let (_, graph) = self.view(file)?;
        let fits = |tree: &Tree| match tree.cut().omitted.is_empty() {
            true => !graph.is_excerpt(),
            false => !must_be_whole,
        };
        if let Some(tree) = self.cache.take_spare(file).or_else(|| self.cache.take_tree(file)).filter(fits) {
            return Some(tree);
        }
        let source = self.source(file)?;
        self.excerpt_tree(file, &source).or_else(|| {
            self.outgrow(file);
            self.language_of(file).tree(&source, self.path(file)).ok()
        })
    }

    /// Parses on all threads what an evaluator is about to ask for, as far as there is room.
    pub fn prepare_trees(&mut self, files: &[FileId]) {
        for &file in files.iter().filter(|file| self.files[file.index()].is_outgrown) {
            let spare = self.cache.take_spare(file).filter(|tree| tree.cut().omitted.is_empty());
            self.cache.keep_spare(file, spare);
        }
        let mut room = self.room_for_text();
        let fits = |&file: &FileId| room.checked_sub(self.size(file) as usize).map(|left| room = left).is_some();
        let files: Vec<FileId> = files.iter().copied().filter(|&it| !self.cache.has_spare(it)).filter(fits).collect();
        if files.len() < 2 || self.threads < 2 {
            return;
        }
        let files = self.largest_first(&files);
        let read: Vec<_> = files.iter().zip(self.sources(&files)).filter_map(|(&file, it)| Some((file, it?))).collect();
        let trees = self.parallel(&read, |(file, source)| {
            let whole = || self.language_of(*file).tree(source, self.path(*file)).ok();
            (!self.is_cancelled()).then(|| self.excerpt_tree(*file, source).or_else(whole))?
        });
        read.iter().zip(trees).for_each(|((file, _), tree)| self.cache.keep_spare(*file, tree));
    }
}
