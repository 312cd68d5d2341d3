//! What implements or overrides what.

use rustc_hash::FxHashSet;

use super::{Resolver, Search, Usage};
use crate::Class;
use crate::graph::{Definition, Identity};
use crate::traits::Bindings;

impl Resolver {
    /// What implements or overrides `targets`, at any remove, and what only may.
    pub fn implementations(
        &mut self,
        targets: &[Definition],
        dependencies: bool,
    ) -> (Vec<Definition>, Vec<Definition>) {
        let search = Search { implementors: true, fuzzy: true, dependencies, ..Search::default() };
        let implementors = |usages: Vec<Usage>| usages.into_iter().filter_map(|usage| usage.reference?.implementor());
        let mut undecided = Vec::new();
        let found = self.closure(targets, |this, frontier| {
            let (fuzzy, certain) =
                this.all_usages(frontier, search).into_iter().partition(|it| it.class == Class::Fuzzy);
            undecided.extend(implementors(fuzzy));
            implementors(certain).collect()
        });
        let known: FxHashSet<Identity> = found.iter().chain(targets).map(|it| it.identity()).collect();
        undecided.retain(|one| !known.contains(&one.identity()));
        (found, undecided)
    }

    /// What has the shape of one of `targets`, and is not among `known`.
    pub fn lookalikes(&mut self, targets: &[Definition], known: &[&[Definition]]) -> Vec<Definition> {
        let mut seen: FxHashSet<Identity> =
            known.iter().copied().flatten().chain(targets).map(|it| it.identity()).collect();
        let found =
            targets.iter().filter_map(|it| self.with_typing(it.file(), |typing, this| typing.lookalikes(this, it)));
        let mut found: Vec<Definition> = found.flatten().collect();
        found.retain(|it| self.workspace.in_project(it.file()) && seen.insert(it.identity()));
        found
    }

    /// What `targets` implement or override, at any remove.
    pub fn implemented(&mut self, targets: &[Definition]) -> Vec<Definition> {
        self.closure(targets, |this, frontier| {
            let references = frontier.iter().flat_map(Definition::implemented);
            references.flat_map(|reference| this.resolve(&reference).definitions).collect()
        })
    }

    fn closure(
        &mut self,
        start: &[Definition],
        mut next: impl FnMut(&mut Self, &[Definition]) -> Vec<Definition>,
    ) -> Vec<Definition> {
        let mut seen: FxHashSet<Identity> = start.iter().map(|definition| definition.identity()).collect();
        let (mut found, mut frontier) = (Vec::new(), start.to_vec());
        while !frontier.is_empty() {
            frontier = next(self, &frontier);
            frontier.retain(|definition| seen.insert(definition.identity()));
            found.extend_from_slice(&frontier);
        }
        found
    }
}
