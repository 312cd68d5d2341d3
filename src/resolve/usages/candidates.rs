//! The narrow end of the funnel: stitching each same-name token, and noting the aliases it feeds.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::{Funnel, Name, Usage};
use crate::Class;
use crate::graph::{Definition, FileGraph, GraphId, Reference, Role, Symbol, Token};
use crate::resolve::Via;
use crate::traits::Resolution;

/// A same-name token, stitched.
pub(super) struct Candidate {
    reference: Reference,
    resolution: Resolution,
    /// The name that it was found under, or the known alias that it binds to.
    name: usize,
    binds_to_alias: bool,
    /// The target that it resolves to.
    reached: Option<Definition>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Use,
    /// A use if one of its alias's own uses reaches the target.
    Provisional,
}

impl Funnel<'_> {
    pub(super) fn candidates(&mut self, id: GraphId, graph: &Arc<FileGraph>, name: usize) -> Vec<Reference> {
        let (is_wanted, name) = (self.wants(id.file), &self.names[name]);
        for offset in graph.unparsed(Symbol::of(name.definition.name())).filter(|_| is_wanted) {
            self.resolver.warn_unparsed(id.file, offset, name.definition.name());
        }
        let mut found: Vec<_> = Reference::named(id, graph, name.definition.name()).collect();
        // A fragment is consulted only where the stored graph has no token.
        let stored = (id.is_fragment() && !found.is_empty())
            .then(|| self.resolver.workspace.view_at(id.file, found[0].span().start))
            .flatten();
        found.retain(|token| {
            let is_listed = (is_wanted || name.provisional.is_some())
                && self.search.lists(token)
                && (self.search.fuzzy || token.role() != Role::Fuzzy)
                && !stored.as_ref().is_some_and(|(_, stored)| stored.has_name_at(token.span().start));
            is_listed || token.aliases().next().is_some()
        });
        found.sort_by_key(|token| (token.span(), token.role()));
        found
    }

    /// False if it is confirmed already, or plainly means something else.
    pub(super) fn is_open(&mut self, reference: &Reference) -> bool {
        let language = self.resolver.workspace.language_of(reference.file()).clone();
        let namesakes = self.by_name.get(&Symbol::of(reference.name()));
        let mut namesakes = namesakes.into_iter().flat_map(|it| it.as_seen_from(reference.file()));
        !self.confirmed.contains(&reference.spot())
            && namesakes.any(|&name| !language.rules_out(self.resolver, reference, &self.names[name].definition))
    }

    /// `None` unless it is open.
    pub(super) fn stitch(&mut self, reference: Reference, searched: usize) -> Option<Candidate> {
        self.resolver.workspace.stats.candidates += u64::from(!self.confirmed.contains(&reference.spot()));
        if !self.is_open(&reference) {
            return None;
        }
        let bound = self.resolver.bind(&reference);
        let resolution = self.resolver.narrow(&reference, &bound);
        let alias = bound.iter().filter_map(|definition| self.aliases.get(&definition.spot()).copied()).min();
        let reached =
            resolution.definitions.iter().find_map(|definition| self.targets.get(&definition.identity())).cloned();
        let (name, binds_to_alias) = (alias.unwrap_or(searched), alias.is_some());
        Some(Candidate { reference, resolution, name, binds_to_alias, reached })
    }

    pub(super) fn judge(&self, candidate: &Candidate) -> Option<Verdict> {
        let Candidate { reference, binds_to_alias, reached, .. } = candidate;
        let name = &self.names[candidate.name];
        match name.provisional {
            _ if reference.is_provisional() => Some(Verdict::Provisional),
            _ if reached.is_some() => Some(Verdict::Use),
            _ if !binds_to_alias => None,
            // Some aliases are definitions in their own right, so resolution stopped there, or at one behind a stock import.
            None => (!name.definition.is_alias() || reference.graph.is_stock()).then_some(Verdict::Use),
            Some(_) => reference.aliases().next().map(|_| Verdict::Provisional),
        }
    }

    pub(super) fn confirm(&mut self, candidate: Candidate, verdict: Verdict) -> ControlFlow<()> {
        let name = &self.names[candidate.name];
        let target = candidate.reached.as_ref().unwrap_or(&name.target).clone();
        let is_own_name = !candidate.binds_to_alias && candidate.reference.name() == target.name();
        let via = if is_own_name { Via::default() } else { name.via.clone() };
        let class = if name.is_fuzzy && !is_own_name { Class::Fuzzy } else { self.class_of(&candidate) };
        let Candidate { reference, resolution, name, reached, .. } = candidate;
        self.confirmed.insert(reference.spot());
        let (token, resolved) = (Token::clone(&reference), resolution.definitions);
        let usage = Usage { token, reference: Some(reference.clone()), target, resolved, class, via };
        if verdict == Verdict::Provisional {
            self.add_aliases(&reference, &usage, name, Some(self.deferred.len()));
            self.deferred.push((reached.map(|_| Class::Fuzzy), usage));
            return ControlFlow::Continue(());
        }
        self.resolver.workspace.stats.confirmed += 1;
        self.add_aliases(&reference, &usage, name, None);
        if !is_own_name && class != Class::Fuzzy {
            self.confirm_provisional(name);
        }
        match class {
            _ if !self.search.lists(&reference) => {}
            Class::Fuzzy => self.deferred.push((Some(class), usage)),
            _ => {
                // A local name that is bound in several branches is declared in each.
                let mut siblings = usage.resolved.iter().filter(|definition| definition.graph_id.is_fragment());
                siblings.try_for_each(|sibling| self.declare(sibling, &usage.target))?;
                self.report(usage)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Whether it is ruled out can be told only once every alias is known.
    pub(super) fn set_aside(&mut self, Candidate { reference, resolution, .. }: Candidate) {
        if self.search.fuzzy
            && self.search.lists(&reference)
            && !self.resolver.is_decided(&reference, &resolution.definitions)
        {
            self.unconfirmed.push((reference, resolution.definitions));
        }
    }

    /// Keeps each token that was set aside and cannot be ruled out as a use of a target or of one of its aliases.
    pub(super) fn defer_undecided(&mut self) {
        let mut unconfirmed = std::mem::take(&mut self.unconfirmed);
        unconfirmed.retain(|(it, _)| {
            !self.reported.contains(&it.identity()) && self.wants(it.file()) && self.confirmed.insert(it.spot())
        });
        for (reference, resolved) in unconfirmed {
            let mut namesakes = self
                .by_name
                .get(&Symbol::of(reference.name()))
                .into_iter()
                .flat_map(|it| &it.all)
                .map(|&it| &self.names[it]);
            let is_possible = |name: &&Name| {
                name.definition.identity() != reference.identity()
                    && self.resolver.could_mean(&reference, &resolved, &name.definition)
            };
            if let Some(Name { target, via, .. }) = namesakes.find(is_possible) {
                let (token, target, via, class) = (Token::clone(&reference), target.clone(), via.clone(), Class::Fuzzy);
                let usage = Usage { token, reference: Some(reference), target, resolved: Vec::new(), class, via };
                self.deferred.push((Some(class), usage));
            }
        }
    }

    fn class_of(&mut self, Candidate { reference, resolution, reached, .. }: &Candidate) -> Class {
        let resolved = &resolution.definitions;
        // An alias that stands for the target in only some of its definitions may or may not mean it.
        let mut leads_to_target = |definition: &Definition| {
            let hops = self.resolver.hops(vec![definition.clone()], |_| true);
            hops.iter().any(|hop| self.targets.contains_key(&hop.definition.identity()))
        };
        match reference.role() {
            Role::Fuzzy => Class::Fuzzy,
            _ if resolution.is_ambiguous => Class::Fuzzy,
            _ if reached.is_none() && resolved.len() > 1 && !resolved.iter().all(&mut leads_to_target) => Class::Fuzzy,
            Role::Declaration => Class::Definition,
            Role::Other => Class::Other,
            _ if resolved.iter().any(|definition| definition.identity() == reference.identity()) => Class::Definition,
            _ => Class::Direct,
        }
    }

    fn add_aliases(&mut self, reference: &Reference, usage: &Usage, parent: usize, provisional: Option<usize>) {
        for definition in reference.aliases() {
            let is_renamed = definition.name() != reference.name();
            // A provisional one is followed even so, since only its uses tell whether it is one itself.
            let is_unwanted = is_renamed && self.search.no_aliases && provisional.is_none();
            if is_unwanted || self.aliases.contains_key(&definition.spot()) {
                continue;
            }
            self.aliases.insert(definition.spot(), self.names.len());
            self.add_name(Name {
                via: if is_renamed { usage.via.through(definition.name()) } else { usage.via.clone() },
                is_covered: !is_renamed
                    && definition.is_alias()
                    && self.names[parent].is_covered
                    && reference.role() != Role::Hidden,
                is_fuzzy: usage.class == Class::Fuzzy && provisional.is_none(),
                target: usage.target.clone(),
                parent: Some(parent),
                definition,
                provisional,
            });
        }
    }

    /// A use has reached the target through `name`, so the provisional references behind it are uses too.
    fn confirm_provisional(&mut self, name: usize) {
        let chain =
            std::iter::successors(Some(&self.names[name]), |name| name.parent.map(|parent| &self.names[parent]));
        for index in chain.map_while(|name| name.provisional).filter(|_| !self.search.implementors) {
            self.deferred[index].0 = Some(Class::Direct);
        }
    }
}
