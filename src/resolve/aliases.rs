//! Following aliases forward, from a use to what it finally stands for.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::stacks::Place;
use super::{Resolver, dedup, place};
use crate::graph::Definition;

/// The alias names crossed on the way to a definition, as a list whose tails are shared.
#[derive(Clone, Default)]
pub(crate) struct Via(Option<Arc<(String, Via)>>);

impl Via {
    /// This list, reached through an alias called `name`.
    pub fn through(&self, name: &str) -> Via {
        Via(Some(Arc::new((name.into(), self.clone()))))
    }

    /// From the use to the definition.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        std::iter::successors(self.0.as_deref(), |(_, rest)| rest.0.as_deref()).map(|(name, _)| name.as_str())
    }
}

/// The default would recurse once for each alias of a chain.
impl Drop for Via {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some((_, mut rest)) = next.and_then(Arc::into_inner) {
            next = rest.0.take();
        }
    }
}

/// Where each of some aliases leads in the end.
pub(crate) type Ends = FxHashMap<Place, Vec<Definition>>;

/// A definition on the way from a use, with the names crossed before it.
pub(crate) struct Hop {
    pub definition: Definition,
    /// The last one crossed comes first.
    crossed: Via,
}

impl Hop {
    /// From the use on.
    pub fn via(&self) -> Vec<String> {
        let mut names: Vec<String> = self.crossed.names().map(String::from).collect();
        names.reverse();
        names
    }
}

impl Resolver {
    /// Replaces each alias by what it stands for. One that leads nowhere stands for itself.
    pub fn through_aliases(&mut self, bound: &[Definition]) -> Vec<Definition> {
        let mut definitions = Vec::new();
        for definition in bound {
            match definition.is_alias() {
                true => definitions.extend(self.finals_of(definition)),
                false => definitions.push(definition.clone()),
            }
        }
        prefer_resolved(&mut definitions);
        definitions
    }

    /// `bound` and every definition behind it, nearest first. `follows` says which to look behind.
    pub fn hops(&mut self, bound: Vec<Definition>, mut follows: impl FnMut(&Definition) -> bool) -> Vec<Hop> {
        let mut seen: FxHashSet<_> = bound.iter().map(|definition| place(definition)).collect();
        let mut pending: VecDeque<_> =
            bound.into_iter().map(|definition| Hop { definition, crossed: Via::default() }).collect();
        let mut hops = Vec::new();
        while let Some(hop) = pending.pop_front() {
            let is_followed = follows(&hop.definition);
            for reference in hop.definition.aliased().filter(|_| is_followed) {
                let is_renamed = reference.name() != hop.definition.name();
                let crossed = if is_renamed { hop.crossed.through(hop.definition.name()) } else { hop.crossed.clone() };
                let unseen = self.bind(&reference).into_iter().filter(|definition| seen.insert(place(definition)));
                pending.extend(unseen.map(|definition| Hop { definition, crossed: crossed.clone() }));
            }
            hops.push(hop);
        }
        hops
    }

    /// The first definitions from `start` on that `follows` rejects, or that lead nowhere. `known` is kept up to date.
    pub fn ends_behind(
        &mut self,
        start: &Definition,
        follows: fn(&Definition) -> bool,
        known: &mut Ends,
    ) -> Vec<Definition> {
        let (mut ends, sharers) = self.walk_aliases(start, follows, |_, alias| known.get(&alias).cloned());
        dedup(&mut ends);
        known.extend(sharers.into_iter().map(|alias| (alias, ends.clone())));
        ends
    }

    fn finals_of(&mut self, alias: &Definition) -> Vec<Definition> {
        let (mut finals, sharers) =
            self.walk_aliases(alias, Definition::is_alias, |this, alias| this.finals.get(&alias).cloned());
        prefer_resolved(&mut finals);
        self.finals.extend(sharers.into_iter().map(|alias| (alias, finals.clone())));
        // Not cached, or the next alias of a cycle would take it for its own outcome.
        if finals.is_empty() { vec![alias.clone()] } else { finals }
    }

    /// The ends behind `start`, and the aliases up to the first fork, which all have those very ends. It stops at any
    /// whose ends are `known`, so a chain costs one step a link, in whatever order its links are asked about.
    fn walk_aliases(
        &mut self,
        start: &Definition,
        follows: fn(&Definition) -> bool,
        known: impl Fn(&Self, Place) -> Option<Vec<Definition>>,
    ) -> (Vec<Definition>, Vec<Place>) {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![start.clone()]);
        let (mut ends, mut sharers, mut has_forked) = (Vec::new(), Vec::new(), false);
        while let Some(definition) = pending.pop() {
            if let Some(mut known) = known(self, place(&definition)) {
                ends.append(&mut known);
            } else if !follows(&definition) {
                ends.push(definition);
            } else if seen.insert(place(&definition)) {
                let behind: Vec<_> = definition.aliased().flat_map(|reference| self.bind(&reference)).collect();
                sharers.extend((!has_forked).then(|| place(&definition)));
                has_forked |= behind.len() > 1;
                ends.extend(behind.is_empty().then_some(definition));
                pending.extend(behind);
            }
        }
        (ends, sharers)
    }
}

/// One token can import a name in several namespaces, of which only some exist.
pub(super) fn prefer_resolved(definitions: &mut Vec<Definition>) {
    if definitions.iter().any(|definition| !definition.is_alias()) {
        definitions.retain(|definition| !definition.is_alias());
    }
    dedup(definitions);
}
