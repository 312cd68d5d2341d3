//! Which definitions and tokens a rename takes in.
//!
//! It is a fixed point: a token that is renamed brings in all that it refers to, and a member
//! brings in what it overrides and what overrides it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::Class;
use crate::graph::{Definition, Identity, Reference, Role, Token, references_at};
use crate::resolve::{Descent, Ends, Resolver, Search};
use crate::traits::{Bindings, Inspect, Language, Remark, Renaming};

type Outcome<T = ()> = Result<T, Remark>;

struct Planner<'a> {
    resolver: &'a mut Resolver,
    plan: Renaming,
    /// Where the imports that keep the name lead.
    ends: Ends,
    descent: Descent,
    language: Arc<dyn Language>,
}

impl Resolver {
    pub(super) fn plan(&mut self, seeds: Vec<Definition>, new: String) -> Outcome<Renaming> {
        let (old, language) = (seeds[0].name().to_owned(), self.workspace.language_of(seeds[0].file()).clone());
        let (definitions, identities, tokens, references, fuzzy, bearers, ends, descent) = Default::default();
        let plan = Renaming { old, new, definitions, identities, tokens, references, fuzzy, bearers };
        let mut planner = Planner { resolver: self, plan, ends, descent, language };
        planner.join(seeds)?;
        let (mut related, mut searched) = (0, 0);
        while searched < planner.plan.definitions.len() {
            // The family comes first, so that a token which serves two of its members is no conflict.
            while related < planner.plan.definitions.len() {
                let first = related;
                while let Some(definition) = planner.plan.definitions.get(related).cloned() {
                    planner.join_bases(&definition)?;
                    related += 1;
                }
                let round = planner.plan.definitions[first..].iter().filter(|it| !it.is_alias());
                planner.join_heirs(&round.cloned().collect::<Vec<_>>())?;
            }
            let round = planner.plan.definitions[searched..].to_vec();
            searched += round.len();
            let (aliases, plain): (Vec<_>, Vec<_>) = round.into_iter().partition(Definition::is_alias);
            planner.search(&plain)?;
            aliases.into_iter().try_for_each(|alias| planner.search_alias(alias))?;
            // Finding these can be costly, so it waits until nothing else is left.
            if searched == planner.plan.definitions.len() {
                planner.plan.bearers = planner.language.bearers(planner.resolver, &planner.plan);
                let companions = planner.language.companions(planner.resolver, &planner.plan);
                planner.join(companions)?;
            }
        }
        planner.search_provisional();
        Ok(planner.finish())
    }

    /// Where a token gets `name` from: the first aliases that introduce it, or else what it resolves to.
    pub(super) fn origins(
        &mut self,
        bound: &[Definition],
        resolved: &[Definition],
        name: &str,
        known: &mut Ends,
    ) -> Vec<Definition> {
        let ends: Vec<Definition> = bound.iter().flat_map(|it| self.ends_behind(it, passes_name_on, known)).collect();
        let mut origins: Vec<_> = ends.iter().filter(|end| end.is_alias() && !passes_name_on(end)).cloned().collect();
        let is_reached = |definition: &&Definition| ends.iter().any(|end| end.identity() == definition.identity());
        let is_direct = origins.is_empty();
        origins.extend(resolved.iter().filter(|it| is_direct || is_reached(it)).cloned());
        origins.retain(|origin| origin.name() == name);
        origins
    }

    pub(super) fn check_editable(&mut self, definition: &Definition) -> Outcome {
        let problem = match definition.name() {
            name if !self.in_project(definition.file()) => {
                format!("`{name}` is defined here, in a dependency, which would have to change")
            }
            name if passes_name_on(definition) => format!("`{name}` is imported from a file that cannot be found"),
            name if !self.is_spelled(definition) => format!("`{name}` is not a name that was chosen here"),
            _ => return Ok(()),
        };
        Err(Remark::at(definition, problem))
    }

    pub(super) fn check_one_symbol(&mut self, token: &Token, definitions: &[Definition]) -> Outcome {
        let [first, others @ ..] = definitions else { return Ok(()) };
        let language = self.workspace.language_of(first.file()).clone();
        let mut is_apart =
            |other: &&Definition| other.identity() != first.identity() && !language.is_one_symbol(self, first, other);
        match others.iter().find(&mut is_apart) {
            Some(other) => Err(self.serves_both(token, first, other)),
            None => Ok(()),
        }
    }

    fn serves_both(&mut self, token: &Token, first: &Definition, second: &Definition) -> Remark {
        let [first, second] = [first, second]
            .map(|one| format!("{} ({})", self.label(one), self.position_of(one.file(), one.span().start)));
        Remark::at(token, format!("this one `{}` may mean both {first} and {second}", token.name()))
    }

    /// False for a token such as `this`, which is searched under a name that it does not show.
    pub(super) fn is_spelled(&mut self, token: &Token) -> bool {
        let (source, language) = (self.source(token.file()), self.workspace.language_of(token.file()));
        token.span().is_empty()
            || source.is_some_and(|source| language.spells(source.slice(token.span()), token.name()))
    }
}

/// An import or re-export that keeps the name.
fn passes_name_on(definition: &Definition) -> bool {
    definition.is_alias() && definition.aliased().any(|reference| reference.name() == definition.name())
}

/// A class implements its base by another token; only a member does so by its own name.
fn is_by_name(reference: &Reference) -> bool {
    reference.implementor().is_some_and(|implementor| implementor.span() == reference.span())
}

impl Planner<'_> {
    fn join(&mut self, definitions: Vec<Definition>) -> Outcome {
        for definition in definitions {
            if self.plan.identities.insert(definition.identity()) {
                self.resolver.check_editable(&definition)?;
                self.plan.tokens.push(Token::clone(&definition));
                self.plan.definitions.push(definition);
            }
        }
        Ok(())
    }

    /// What `definition` overrides, or is tied to by a reference on its own token.
    fn join_bases(&mut self, definition: &Definition) -> Outcome {
        if definition.is_alias() {
            return Ok(());
        }
        let is_tied = |it: &Reference| it.role() != Role::Hidden && self.language.are_tied(it, definition);
        let tied = references_at(definition, definition.span().start).filter(is_tied);
        let references = definition.implemented().filter(is_by_name).chain(tied);
        let mut bases: Vec<_> = references.flat_map(|it| self.resolver.resolve(&it).definitions).collect();
        bases.retain(|base| base.name() == self.plan.old);
        self.join(bases)
    }

    fn join_heirs(&mut self, definitions: &[Definition]) -> Outcome {
        let usages = self.resolver.all_usages(definitions, Search { implementors: true, ..Search::default() });
        let references = usages.into_iter().filter_map(|usage| usage.reference).filter(is_by_name);
        let mut heirs: Vec<_> = references.filter_map(|it| it.implementor()).collect();
        self.descent.hasten(self.resolver, &mut heirs, is_by_name);
        heirs.retain(|heir| heir.name() == self.plan.old);
        self.join(heirs)
    }

    fn search(&mut self, definitions: &[Definition]) -> Outcome {
        let search = Search { declarations: true, fuzzy: true, ..Search::default() };
        for usage in self.resolver.all_usages(definitions, search) {
            let Some(reference) = usage.reference.filter(|reference| reference.name() == self.plan.old) else {
                continue;
            };
            if reference.is_provisional() && usage.class != Class::Fuzzy {
                // What a provisional reference resolves to says little; its uses, which are checked later, decide.
                self.take(reference);
            } else if reference.is_provisional() || self.language.is_guess(&reference) || usage.resolved.is_empty() {
                self.plan.fuzzy.push(usage.token);
            } else {
                self.consider(&usage.token)?;
            }
        }
        Ok(())
    }

    /// The usage search starts from final definitions, and an alias is none.
    fn search_alias(&mut self, alias: Definition) -> Outcome {
        let (mut pending, mut searched) = (vec![alias], FxHashSet::default());
        while let Some(alias) = pending.pop() {
            // Once all are searched, no alias can add any.
            if searched.len() == self.resolver.files_like(alias.file()).len() {
                break;
            }
            let mut files = self.resolver.files_that_see([&alias]);
            files.retain(|&file| self.resolver.in_project(file) && searched.insert(file));
            let taken = self.plan.references.len();
            for reference in self.resolver.references_in(&files, &self.plan.old) {
                self.consider(&reference)?;
            }
            pending.extend(self.plan.references[taken..].iter().flat_map(Reference::aliases).filter(passes_name_on));
        }
        Ok(())
    }

    /// A provisional reference may resolve to nothing by itself, and yet name a member where its alias is used.
    fn search_provisional(&mut self) {
        let Some(first) = self.plan.definitions.first().filter(|first| !first.graph_id.is_fragment()) else { return };
        let files = self.resolver.files_that_see([first]);
        for body in self.resolver.references_in(&files, &self.plan.old).into_iter().filter(|it| it.is_provisional()) {
            let names_member = body.aliases().any(|alias| {
                self.resolver.uses(&alias).iter().any(|call| {
                    let mut meanings =
                        references_at(call, call.span().start).flat_map(|it| self.resolver.resolve(&it).definitions);
                    meanings.any(|meaning| self.plan.renames(&meaning))
                })
            });
            if names_member && self.resolver.in_project(body.file()) {
                self.take(body);
            }
        }
    }

    /// Takes `token` in if it gets its name from a member.
    fn consider(&mut self, token: &Token) -> Outcome {
        let (mut imported, mut is_taken) = (Vec::new(), false);
        for reference in references_at(token, token.span().start) {
            let is_alias = reference.aliases().any(|alias| alias.is_alias());
            if reference.name() != self.plan.old
                || self.language.is_guess(&reference)
                || reference.role() == Role::Hidden && !is_alias
            {
                continue;
            }
            let (bound, resolution) = (self.resolver.bind(&reference), self.resolver.resolve(&reference));
            let origins = self.resolver.origins(&bound, &resolution.definitions, &self.plan.old, &mut self.ends);
            if is_alias {
                // One import can bring in a type and a value. Where either is missing, nothing is bound.
                imported.extend(origins.iter().filter(|origin| !passes_name_on(origin)).cloned());
            }
            if !origins.iter().any(|origin| self.plan.renames(origin)) {
                continue;
            }
            self.share(token, origins)?;
            let own = token.graph.at(token.graph.definitions(), token.span().start).map(|node| token.definition(node));
            self.join(own.filter(|own| self.language.are_tied(&reference, own)).collect())?;
            self.take(reference);
            is_taken |= is_alias;
        }
        if is_taken { self.share(token, imported) } else { Ok(()) }
    }

    fn share(&mut self, token: &Token, definitions: Vec<Definition>) -> Outcome {
        if definitions.iter().any(|definition| !self.plan.renames(definition)) {
            self.resolver.check_one_symbol(token, &definitions)?;
        }
        self.join(definitions)
    }

    fn take(&mut self, reference: Reference) {
        self.plan.tokens.push(Token::clone(&reference));
        self.plan.tokens.extend(reference.aliases().filter(passes_name_on).map(|alias| Token::clone(&alias)));
        self.plan.references.push(reference);
    }

    fn finish(self) -> Renaming {
        let Planner { resolver, mut plan, .. } = self;
        for tokens in [&mut plan.tokens, &mut plan.fuzzy] {
            tokens.sort_by_key(Token::identity);
            tokens.dedup_by_key(|token| token.identity());
            tokens.retain(|token| !token.span().is_empty() && resolver.is_spelled(token));
        }
        let taken: FxHashSet<Identity> = plan.references.iter().map(|it| it.identity()).collect();
        plan.fuzzy.retain(|token| !taken.contains(&token.identity()));
        plan
    }
}
