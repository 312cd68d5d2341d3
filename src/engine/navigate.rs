//! Definitions, references and implementations.

use std::cell::RefCell;
use std::ops::ControlFlow;

use super::Engine;
use crate::answer::{Found, merged};
use crate::graph::Definition;
use crate::resolve::{Finding, Resolver, Search, Sighting, Subject};
use crate::source::FileId;
use crate::workspace::Workspace;
use crate::{Answer, Class, Occurrence, Result, Target, config};

/// What [`Engine::references`] reports. The default is every direct and structural use in the project.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReferenceOptions {
    /// Report the definition too.
    pub include_declaration: bool,
    /// Keep to the definition's own name.
    pub no_aliases: bool,
    /// Add the undecided places.
    pub fuzzy: bool,
    /// Add the uses of what it overrides or implements, and of what overrides or implements it.
    pub related: bool,
    /// Stop searching after this many.
    pub limit: Option<usize>,
    /// Report only from files that match one of these globs, if there are any.
    pub include: Vec<String>,
    /// Report nothing from files that match one of these globs.
    pub exclude: Vec<String>,
    /// Report nothing from tests.
    pub exclude_tests: bool,
    /// Search the dependencies too.
    pub dependencies: bool,
    /// Hold on to little, which is quicker for one who asks only once. Each use then keeps no line of its file but its own.
    pub lean: bool,
}

impl ReferenceOptions {
    /// The default options.
    pub fn new() -> ReferenceOptions {
        ReferenceOptions::default()
    }
}

impl Engine {
    /// What `target` finally means, through imports and re-exports.
    ///
    /// For a name in unfinished code, such as a call with too few arguments, it is what was most likely
    /// meant, with the class fuzzy.
    pub fn definitions(&mut self, target: &Target) -> Result<Answer<Vec<Occurrence>>> {
        self.request(|resolver, _| {
            resolver.workspace.allow_excerpts();
            let subject = resolver.subjects(target)?;
            if let Some(first) = subject.references.first().filter(|_| subject.definitions.is_empty()) {
                let nearest =
                    resolver.workspace.language_of(first.file()).clone().nearest(resolver, first).unwrap_or_default();
                return Ok(resolver.occurrences(nearest.iter().map(|it| Finding { class: Class::Fuzzy, ..it.into() })));
            }
            let definitions = resolver.shown_definitions(&subject);
            let hops = resolver.hops(subject.bound, Definition::is_alias);
            let findings = definitions.iter().map(|definition| {
                let hop = hops.iter().find(|hop| hop.definition.identity() == definition.identity());
                Finding { via: hop.map(|hop| hop.via()).unwrap_or_default(), ..definition.into() }
            });
            Ok(resolver.occurrences(findings))
        })
    }

    /// As [`Engine::definitions`], with each import or alias on the way, nearest first.
    pub fn definition_chain(&mut self, target: &Target) -> Result<Answer<Vec<Occurrence>>> {
        self.request(|resolver, _| {
            let subject = resolver.subjects(target)?;
            let (definitions, mut hops) =
                (resolver.shown_definitions(&subject), resolver.hops(subject.bound, |_| true));
            // Stitching also passes the overloads that the language did not choose.
            let is_meant = |definition: &Definition| {
                subject.definitions.iter().any(|meant| meant.identity() == definition.identity())
            };
            let ends_at_alias = subject.definitions.iter().any(|definition| definition.aliased().next().is_some());
            hops.retain(|hop| ends_at_alias || hop.definition.is_alias() || is_meant(&hop.definition));
            let mut seen = rustc_hash::FxHashSet::default();
            let findings = hops.into_iter().map(|hop| Finding { via: hop.via(), ..(&hop.definition).into() });
            let findings = findings
                .chain(definitions.iter().map(Finding::from))
                .filter(|finding| seen.insert(finding.token.identity()));
            Ok(findings.flat_map(|finding| resolver.occurrences([finding])).collect())
        })
    }

    /// The uses of `target`, sorted by file and position.
    pub fn references(&mut self, target: &Target, options: &ReferenceOptions) -> Result<Answer<Vec<Occurrence>>> {
        self.search_request(|resolver| {
            // One more than the limit tells whether it cut anything off.
            let limit = options.limit.unwrap_or(usize::MAX);
            let Uses { mut certain, undecided, foreign } =
                resolver.references(target, options, limit.saturating_add(1), true)?;
            let mut is_truncated = certain.len() > limit;
            certain.truncate(limit);
            let [mut items, undecided] = [certain, undecided].map(|uses| resolver.locate_all(uses, options.lean));
            let undecided = merged(undecided, foreign);
            if options.fuzzy {
                let room = limit - items.len().min(limit);
                is_truncated |= undecided.len() > room;
                items = merged(items, undecided.iter().take(room).cloned().collect());
            }
            Ok(Found { items, undecided, is_truncated })
        })
    }

    /// Whether `target` is used at all. Stops at the first use.
    pub fn has_reference(&mut self, target: &Target, options: &ReferenceOptions) -> Result<Answer<bool>> {
        self.has_references(target, options, 1)
    }

    /// Whether `target` is used at least `count` times. Stops as soon as it is.
    pub fn has_references(
        &mut self,
        target: &Target,
        options: &ReferenceOptions,
        count: usize,
    ) -> Result<Answer<bool>> {
        self.request(|resolver, _| {
            let Uses { certain, undecided, foreign } = resolver.references(target, options, count, options.fuzzy)?;
            Ok(certain.len() + undecided.len() + foreign.len() >= count)
        })
    }

    /// The implementations of a behaviour, callback, interface or virtual function.
    pub fn implementations(&mut self, target: &Target) -> Result<Answer<Vec<Occurrence>>> {
        self.search_request(|resolver| {
            let targets = resolver.implementable(target)?;
            let (found, mut undecided) = resolver.implementations(&targets, false);
            undecided.extend(resolver.lookalikes(&targets, &[&found, &undecided]));
            let undecided = undecided.iter().map(|definition| Finding { class: Class::Fuzzy, ..definition.into() });
            Ok(Found {
                items: resolver.occurrences(&found),
                undecided: resolver.occurrences(undecided),
                is_truncated: false,
            })
        })
    }
}

#[derive(Default)]
struct Uses {
    certain: Vec<Sighting>,
    undecided: Vec<Sighting>,
    foreign: Vec<Occurrence>,
}

impl Resolver {
    /// Whether a token that both names something and defines something has uses that mean the token itself.
    fn is_used_as_itself(&mut self, subject: &Subject) -> bool {
        let Some(first) = subject.own.first() else { return false };
        let (language, mut is_used) = (self.workspace.language_of(first.file()), false);
        if subject.references.iter().any(|reference| language.may_keep_own_meaning(reference)) {
            self.usages(&subject.own, Search { expects_stop: true, ..Search::default() }, &mut |_, _| {
                is_used = true;
                ControlFlow::Break(())
            });
        }
        is_used
    }

    /// Stops at `limit` certain uses, and then looks for no undecided ones.
    fn references(&mut self, target: &Target, options: &ReferenceOptions, limit: usize, fuzzy: bool) -> Result<Uses> {
        let (include, exclude) = (config::globs(&options.include)?, config::globs(&options.exclude)?);
        self.workspace.allow_excerpts();
        let subject = self.subject(target)?;
        let mut targets = if self.is_used_as_itself(&subject) { subject.own } else { subject.definitions };
        for at in 0..targets.len() {
            let twins = self.workspace.language_of(targets[at].file()).clone().twins(self, &targets[at]);
            let new: Vec<Definition> =
                twins.into_iter().filter(|it| targets.iter().all(|own| own.identity() != it.identity())).collect();
            targets.extend(new);
        }
        // From an alias, keeping to one name means the alias's.
        let name = subject.token.as_ref().map(|token| token.name()).filter(|_| options.no_aliases);
        let alias_name = name.filter(|&name| targets.iter().all(|definition| definition.name() != name));
        if options.related {
            let related = [self.implemented(&targets), self.implementations(&targets, options.dependencies).0];
            targets.extend(related.concat());
        }
        let is_included = |path: &str| (include.is_empty() || include.is_match(path)) && !exclude.is_match(path);
        let only = |workspace: &mut Workspace, file: FileId| {
            is_included(workspace.path(file)) && !(options.exclude_tests && workspace.is_test(file))
        };
        let is_filtered = !include.is_empty() || !exclude.is_empty() || options.exclude_tests;
        let outward = RefCell::default();
        let search = Search {
            no_aliases: options.no_aliases && alias_name.is_none(),
            fuzzy,
            declarations: options.include_declaration,
            dependencies: options.dependencies,
            expects_stop: limit < usize::MAX,
            lean: options.lean,
            outward: (options.lean && limit == usize::MAX && alias_name.is_none()).then_some(&outward),
            only: is_filtered.then_some(&only),
            also: subject.token.as_ref().map(|token| token.file()),
            ..Search::default()
        };
        let mut uses = Uses::default();
        let Some(first) = targets.first().filter(|_| limit > 0) else { return Ok(uses) };
        let mut names = self.usages(&targets, search, &mut |_, usage| {
            if alias_name.is_none_or(|name| usage.token.name() == name) {
                if usage.class == Class::Fuzzy { &mut uses.undecided } else { &mut uses.certain }.push(usage.into());
            }
            if uses.certain.len() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        uses.certain.extend(outward.take().into_iter().map(|(token, target)| Sighting::direct(token, target)));
        if fuzzy && uses.certain.len() < limit {
            names.retain(|(name, _)| alias_name.is_none_or(|wanted| name.name() == wanted));
            uses.foreign = self.foreign_occurrences(names);
            let language = self.workspace.language_id(first.file());
            let mut is_test = |path: &str| options.exclude_tests && self.workspace.layout(language).is_test(path);
            uses.foreign.retain(|place| is_included(&place.file) && !is_test(&place.file));
        }
        Ok(uses)
    }
}
