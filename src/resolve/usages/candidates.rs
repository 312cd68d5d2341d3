//! The narrow end of the funnel: stitching each same-name token, and noting the aliases it feeds.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Funnel, Name, Usage};
use crate::Class;
use crate::graph::{Definition, FileGraph, GraphId, Reference, Role, Symbol, Token};
use crate::lang::Resolution;
use crate::resolve::{Resolver, Via, place};

/// What a candidate turned out to be.
#[derive(Clone, Copy, PartialEq)]
enum Finding {
    Use,
    /// The body of an alias, which is a use if one of the alias's own uses reaches the target.
    Lead,
}

impl Funnel<'_> {
    pub(super) fn file(
        &mut self,
        resolver: &mut Resolver,
        id: GraphId,
        graph: &Arc<FileGraph>,
        index: usize,
    ) -> ControlFlow<()> {
        let definition = self.names[index].definition.clone();
        let name = Symbol::of(definition.name());
        let is_wanted = self.wants(&mut resolver.workspace, id.file);
        for offset in graph.strays(name).filter(|_| is_wanted) {
            resolver.warn_at(id.file, offset, format!("a syntax error hides what `{}` means here", definition.name()));
        }
        let mut candidates: Vec<_> =
            graph.named(graph.references(), name).map(|node| Reference::new(id, graph, node)).collect();
        // A part is consulted only where the stored graph has no token.
        let stored = (id.part != 0 && !candidates.is_empty()).then(|| resolver.workspace.graph(id.file)).flatten();
        candidates.retain(|candidate| {
            let is_read = stored.as_ref().is_some_and(|stored| stored.has_name_at(candidate.span().start));
            (is_wanted || self.names[index].lead.is_some())
                && self.search.lists(candidate)
                && !is_read
                && (self.search.fuzzy || candidate.role() != Role::Fuzzy)
                || candidate.aliases().next().is_some()
        });
        candidates.sort_by_key(|candidate| (candidate.span(), candidate.role()));
        candidates.into_iter().try_for_each(|candidate| self.candidate(resolver, candidate, index))
    }

    fn candidate(&mut self, resolver: &mut Resolver, reference: Reference, searched: usize) -> ControlFlow<()> {
        if self.confirmed.contains(&place(&reference)) {
            return ControlFlow::Continue(());
        }
        resolver.workspace.stats.candidates += 1;
        let bound = resolver.bind(&reference);
        let Resolution { definitions: resolved, is_ambiguous } = resolver.narrow(&reference, &bound);
        let alias = bound.iter().filter_map(|definition| self.aliases.get(&place(definition)).copied()).min();
        let index = alias.unwrap_or(searched);
        let name = &self.names[index];
        let reached = resolved.iter().find_map(|definition| self.targets.get(&definition.identity()));
        let target = reached.unwrap_or(&name.target).clone();
        let is_own_name = alias.is_none() && reference.name() == target.name();
        let finding = match (reached, alias) {
            _ if reference.is_provisional() => Finding::Lead,
            (Some(_), _) => Finding::Use,
            // An alias such as a macro is a definition in its own right, so resolution stopped at it.
            (None, Some(_)) if name.lead.is_none() && !name.definition.is_alias() => Finding::Use,
            (None, Some(_)) if name.lead.is_some() && reference.aliases().next().is_some() => Finding::Lead,
            (None, _) => {
                if self.search.fuzzy && self.search.lists(&reference) {
                    self.unconfirmed.push((reference, resolved));
                }
                return ControlFlow::Continue(());
            }
        };
        // A macro that stands for the target in only some of its definitions may or may not mean it.
        let mut leads_to_target = |definition: &Definition| {
            let hops = resolver.hops(vec![definition.clone()], |_| true);
            hops.iter().any(|hop| self.targets.contains_key(&hop.definition.identity()))
        };
        let is_ambiguous =
            is_ambiguous || reached.is_none() && resolved.len() > 1 && !resolved.iter().all(&mut leads_to_target);
        let is_fuzzy = is_ambiguous || reference.role() == Role::Fuzzy || name.is_fuzzy && !is_own_name;
        let class = match reference.role() {
            _ if is_fuzzy => Class::Fuzzy,
            Role::Declaration => Class::Definition,
            Role::Other => Class::Other,
            _ if resolved.iter().any(|definition| definition.identity() == reference.identity()) => Class::Definition,
            _ => Class::Direct,
        };
        let via = if is_own_name { Via::default() } else { name.via.clone() };
        let is_reached = reached.is_some();
        self.confirmed.insert(place(&reference));
        let usage =
            Usage { token: Token::clone(&reference), reference: Some(reference.clone()), target, resolved, class, via };
        match finding {
            Finding::Lead => self.add_aliases(&reference, &usage, index, Some(self.held.len())),
            Finding::Use => {
                resolver.workspace.stats.confirmed += 1;
                self.add_aliases(&reference, &usage, index, None);
                if !is_own_name && !is_fuzzy {
                    self.promote_leads(index);
                }
            }
        }
        if finding == Finding::Lead {
            self.held.push((is_reached.then_some(Class::Fuzzy), usage));
        } else if !self.search.lists(&reference) {
        } else if class == Class::Fuzzy {
            self.held.push((Some(class), usage));
        } else {
            // A variable bound in several branches is declared in each.
            for sibling in usage.resolved.iter().filter(|definition| definition.graph_id.part != 0) {
                self.declare(resolver, sibling, &usage.target)?;
            }
            return self.report(resolver, usage);
        }
        ControlFlow::Continue(())
    }

    /// Holds each unconfirmed candidate that cannot be ruled out as a use of a target or of one of its aliases.
    pub(super) fn find_undecided(&mut self, resolver: &mut Resolver) {
        let mut by_name: FxHashMap<&str, Vec<&Name>> = FxHashMap::default();
        self.names.iter().for_each(|name| by_name.entry(name.definition.name()).or_default().push(name));
        for (reference, resolved) in std::mem::take(&mut self.unconfirmed) {
            if self.reported.contains(&reference.identity())
                || !self.wants(&mut resolver.workspace, reference.file())
                || !self.confirmed.insert(place(&reference))
            {
                continue;
            }
            let mut namesakes = by_name.get(reference.name()).into_iter().flatten();
            let is_possible = |name: &&&Name| {
                name.definition.identity() != reference.identity()
                    && resolver.could_mean(&reference, &resolved, &name.definition)
            };
            if let Some(Name { target, via, .. }) = namesakes.find(is_possible) {
                let (token, target, via) = (Token::clone(&reference), target.clone(), via.clone());
                let usage =
                    Usage { token, reference: Some(reference), target, resolved: Vec::new(), class: Class::Fuzzy, via };
                self.held.push((Some(Class::Fuzzy), usage));
            }
        }
    }

    fn add_aliases(&mut self, reference: &Reference, usage: &Usage, parent: usize, lead: Option<usize>) {
        for definition in reference.aliases() {
            let is_renamed = definition.name() != reference.name();
            // A lead is followed even so, since only its uses tell whether it is one itself.
            if is_renamed && self.search.no_aliases && lead.is_none() || self.aliases.contains_key(&place(&definition))
            {
                continue;
            }
            self.aliases.insert(place(&definition), self.names.len());
            self.names.push(Name {
                via: if is_renamed { usage.via.through(definition.name()) } else { usage.via.clone() },
                is_covered: !is_renamed
                    && definition.is_alias()
                    && self.names[parent].is_covered
                    && reference.role() != Role::Hidden,
                is_fuzzy: usage.class == Class::Fuzzy && lead.is_none(),
                target: usage.target.clone(),
                parent: Some(parent),
                definition,
                lead,
            });
        }
    }

    /// A use has reached the target through the name at `index`, so the leads behind it are uses too.
    fn promote_leads(&mut self, index: usize) {
        let chain =
            std::iter::successors(Some(&self.names[index]), |name| name.parent.map(|parent| &self.names[parent]));
        for lead in chain.map_while(|name| name.lead).filter(|_| !self.search.implementors) {
            self.held[lead].0 = Some(Class::Direct);
        }
    }
}
