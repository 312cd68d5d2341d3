//! What implements or overrides what.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Resolver, Search, Usage};
use crate::Class;
use crate::graph::{Definition, Identity, Reference, Role};
use crate::traits::Bindings;
use crate::workspace::Filter;

/// A hierarchy that is deeper than this is worth resolving every base in the project for.
const MANY_LEVELS: usize = 24;

/// Speeds up a walk down a hierarchy, each level of which takes a search.
#[derive(Default)]
pub(crate) struct Descent {
    levels: usize,
    /// For each definition, the references by which something surely implements it.
    heirs: Option<FxHashMap<Identity, Vec<Reference>>>,
}

impl Descent {
    /// Adds to `level` what lies below it by references that `accepts` takes, once the walk has proved long.
    pub fn hasten(&mut self, resolver: &mut Resolver, level: &mut Vec<Definition>, accepts: fn(&Reference) -> bool) {
        self.levels += 1;
        let Some(first) = level.first().filter(|_| self.levels > MANY_LEVELS) else { return };
        let (heirs, mut next) = (self.heirs.get_or_insert_with(|| resolver.heirs_like(first)), 0);
        while let Some(base) = level.get(next) {
            let references = heirs.remove(&base.identity()).unwrap_or_default();
            level.extend(references.iter().filter(|it| accepts(it)).filter_map(Reference::implementor));
            next += 1;
        }
    }
}

impl Resolver {
    /// What implements or overrides `targets`, at any remove, and what only may.
    pub fn implementations(
        &mut self,
        targets: &[Definition],
        dependencies: bool,
    ) -> (Vec<Definition>, Vec<Definition>) {
        let search = Search { implementors: true, fuzzy: true, dependencies, ..Search::default() };
        let implementors = |usages: Vec<Usage>| usages.into_iter().filter_map(|usage| usage.reference?.implementor());
        let (mut undecided, mut descent) = (Vec::new(), Descent::default());
        let found = self.closure(targets, |this, frontier| {
            let (fuzzy, certain) =
                this.all_usages(frontier, search).into_iter().partition(|it| it.class == Class::Fuzzy);
            undecided.extend(implementors(fuzzy));
            let mut level = implementors(certain).collect();
            descent.hasten(this, &mut level, |_| true);
            level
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

    /// Over the project's files in the language of `sample`.
    fn heirs_like(&mut self, sample: &Definition) -> FxHashMap<Identity, Vec<Reference>> {
        let mut heirs: FxHashMap<Identity, Vec<Reference>> = FxHashMap::default();
        // Stock rules are too slow to run on every file.
        let files = if sample.graph.is_stock() { Default::default() } else { self.files_like(sample.file()) };
        for batch in files.chunks(512) {
            for (file, graph) in self.workspace.graphs(batch, Filter::All) {
                let references = graph.implementors().map(|(node, _)| Reference::new(file, &graph, node));
                for reference in references.filter(|it| it.role() != Role::Fuzzy && !it.is_provisional()) {
                    let resolution = self.resolve(&reference);
                    for base in resolution.definitions.iter().filter(|_| !resolution.is_ambiguous) {
                        heirs.entry(base.identity()).or_default().push(reference.clone());
                    }
                }
            }
        }
        heirs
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
