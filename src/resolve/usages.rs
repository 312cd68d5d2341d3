//! The one usage search: the references funnel, run to a fixed point over aliases.
//!
//! Each round takes some names with their scopes, filters the files, and stitches every
//! candidate forward. The aliases that end in a confirmed reference are the next round's names.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::stacks::Place;
use super::{Resolver, Via, place};
use crate::Class;
use crate::graph::{Definition, FileGraph, GraphId, Identity, Reference, Role, Symbol, Token};
use crate::lang::{Resolution, Scope};
use crate::source::{FileId, word_offsets};
use crate::workspace::{Filter, Workspace};

/// Files are built this many at a time, which bounds both memory and the work done past an early stop.
const MAX_BATCH: usize = 512;

type FileTest<'a> = &'a dyn Fn(&mut Workspace, FileId) -> bool;

#[derive(Clone, Copy, Default)]
pub(crate) struct Search<'a> {
    /// Keep to the target's own name.
    pub no_aliases: bool,
    pub fuzzy: bool,
    /// Report the definitions too, and their repeats.
    pub declarations: bool,
    /// Report only references with an implementor, hidden ones included.
    pub implementors: bool,
    pub dependencies: bool,
    /// The sink is likely to stop early, so start with few files.
    pub expects_stop: bool,
    /// The files to report from. Aliases are followed through the others all the same.
    pub only: Option<FileTest<'a>>,
    /// A file to search even if it is a dependency: the one that the cursor is in.
    pub also: Option<FileId>,
}

impl Search<'_> {
    fn lists(&self, reference: &Reference) -> bool {
        if self.implementors { reference.implementor().is_some() } else { reference.role() != Role::Hidden }
    }
}

/// What a candidate turned out to be.
#[derive(Clone, Copy, PartialEq)]
enum Finding {
    Use,
    /// The body of an alias, which is a use if one of the alias's own uses reaches the target.
    Lead,
    /// Unresolved, but the language allows that it means the target.
    Guess,
}

pub(crate) struct Usage {
    pub token: Token,
    /// `None` for a definition itself.
    pub reference: Option<Reference>,
    /// Which of the targets it reaches.
    pub target: Definition,
    /// All that the token resolves to, which may be more than the targets.
    pub resolved: Vec<Definition>,
    pub class: Class,
    pub via: Via,
}

type Sink<'a> = &'a mut dyn FnMut(&mut Resolver, Usage) -> ControlFlow<()>;

/// A name to search under: a target's, or an alias's.
struct Name {
    definition: Definition,
    target: Definition,
    via: Via,
    /// The name whose search found this alias.
    parent: Option<usize>,
    /// For an alias that stands for the target only in some uses, its token in `held`.
    lead: Option<usize>,
    is_fuzzy: bool,
    /// The whole project has been searched under this name.
    is_covered: bool,
}

struct Funnel<'a> {
    search: Search<'a>,
    sink: Sink<'a>,
    targets: FxHashMap<Identity, Definition>,
    names: Vec<Name>,
    /// The index in `names` of each alias found.
    aliases: FxHashMap<Place, usize>,
    /// Leads and fuzzy usages, which a later finding may yet promote. `None` is no usage so far.
    held: Vec<(Option<Class>, Usage)>,
    confirmed: FxHashSet<Place>,
    reported: FxHashSet<Identity>,
}

impl Resolver {
    /// Sends each usage of `targets` to `sink` once, until it breaks.
    pub fn usages(&mut self, targets: &[Definition], search: Search<'_>, sink: Sink<'_>) {
        let own_name = |target: &Definition| Name {
            definition: target.clone(),
            target: target.clone(),
            via: Via::default(),
            parent: None,
            lead: None,
            is_fuzzy: false,
            is_covered: false,
        };
        let mut funnel = Funnel {
            search,
            sink,
            targets: targets.iter().map(|target| (target.identity(), target.clone())).collect(),
            names: targets.iter().map(own_name).collect(),
            aliases: FxHashMap::default(),
            held: Vec::new(),
            confirmed: FxHashSet::default(),
            reported: FxHashSet::default(),
        };
        let _ = funnel.run(self);
    }

    /// Every usage of `targets`.
    pub fn all_usages(&mut self, targets: &[Definition], search: Search<'_>) -> Vec<Usage> {
        let mut usages = Vec::new();
        self.usages(targets, search, &mut |_, usage| {
            usages.push(usage);
            ControlFlow::Continue(())
        });
        usages
    }
}

impl Funnel<'_> {
    fn run(&mut self, resolver: &mut Resolver) -> ControlFlow<()> {
        let targets: Vec<Definition> = self.names.iter().map(|name| name.target.clone()).collect();
        for target in &targets {
            self.declare(resolver, target, target)?;
        }
        let mut searched = 0;
        while searched < self.names.len() {
            let round = searched..self.names.len();
            resolver.workspace.stats.alias_rounds += u64::from(searched > 0);
            searched = round.end;
            self.round(resolver, round)?;
        }
        for target in &targets {
            if self.search.fuzzy && resolver.workspace.language_of(target.file()).is_named_in_parts(target) {
                self.search_parts(resolver, target)?;
            }
        }
        let held = std::mem::take(&mut self.held).into_iter();
        let mut held: Vec<_> = held.filter_map(|(class, usage)| Some(Usage { class: class?, ..usage })).collect();
        held.sort_by_key(|usage| usage.class);
        held.into_iter().try_for_each(|usage| self.report(resolver, usage))
    }

    fn round(&mut self, resolver: &mut Resolver, round: std::ops::Range<usize>) -> ControlFlow<()> {
        // Names with the same scope share one pass over its files.
        let mut passes: Vec<(Arc<[FileId]>, Vec<usize>)> = Vec::new();
        let mut pass_of: FxHashMap<(usize, Option<Vec<FileId>>), usize> = FxHashMap::default();
        for index in round {
            if self.names[index].is_covered {
                continue;
            }
            let definition = self.names[index].definition.clone();
            if definition.graph_id.part != 0 {
                resolver.workspace.stats.files_in_scope = resolver.workspace.stats.files_in_scope.max(1);
                self.file(resolver, definition.graph_id, &definition.graph, index)?;
                continue;
            }
            let language = resolver.workspace.language_of(definition.file()).clone();
            let files = match language.search_scope(resolver, &definition) {
                Scope::Files(files) => Some(files),
                Scope::Project => None,
            };
            self.names[index].is_covered = files.is_none();
            let key = (resolver.workspace.language_id(definition.file()), files);
            let pass = *pass_of.entry(key).or_insert_with_key(|(_, files)| {
                passes.push((self.files_of(&mut resolver.workspace, &definition, files.as_deref()), Vec::new()));
                passes.len() - 1
            });
            passes[pass].1.push(index);
        }
        passes.into_iter().try_for_each(|(files, names)| self.pass(resolver, &files, &names))
    }

    /// The scope's files. A dependency's own package is there for the aliases it may hold.
    fn files_of(&self, workspace: &mut Workspace, definition: &Definition, scope: Option<&[FileId]>) -> Arc<[FileId]> {
        let language = workspace.language_id(definition.file());
        let mut files = match scope {
            Some(files) => files.to_vec(),
            None => {
                let mut others = match self.search.dependencies {
                    true => workspace.dependency_files(language),
                    false => Vec::new(),
                };
                others.extend(workspace.package_files(definition.file()));
                others.extend(self.search.also.filter(|&file| !workspace.in_project(file)));
                if others.is_empty() {
                    return workspace.project_files(language);
                }
                [&*workspace.project_files(language), &others].concat()
            }
        };
        files.sort_by_key(|&file| (!workspace.in_project(file), workspace.path(file)));
        files.dedup();
        files.into()
    }

    fn pass(&mut self, resolver: &mut Resolver, files: &[FileId], indices: &[usize]) -> ControlFlow<()> {
        let definitions: Vec<Definition> = indices.iter().map(|&index| self.names[index].definition.clone()).collect();
        let mut names: Vec<&str> = definitions.iter().map(|definition| definition.name()).collect();
        names.sort_unstable();
        names.dedup();
        let (wanted, others): (Vec<_>, Vec<_>) =
            files.iter().partition(|&&file| self.wants(&mut resolver.workspace, file));
        let stats = &mut resolver.workspace.stats;
        stats.files_in_scope = stats.files_in_scope.max(wanted.len() as u64);
        // Whether a lead is a use depends on the uses of its alias, wherever in the project they are.
        let has_lead = indices.iter().any(|&index| self.names[index].lead.is_some());
        let others = if self.search.no_aliases && !has_lead { Vec::new() } else { others };
        let for_others = if has_lead { Filter::Names(&names) } else { Filter::Aliases(&names) };
        for (mut files, filter) in [(wanted.as_slice(), Filter::Names(&names)), (others.as_slice(), for_others)] {
            let mut size = if self.search.expects_stop { resolver.workspace.threads() } else { MAX_BATCH };
            while let Some(batch) = files.split_off(..size.min(files.len())).filter(|batch| !batch.is_empty()) {
                if resolver.workspace.is_cancelled() {
                    return ControlFlow::Break(());
                }
                let graphs = resolver.workspace.graphs(batch, filter);
                size = MAX_BATCH.min(if graphs.len() < resolver.workspace.threads() { size * 2 } else { size + 1 });
                for (file, graph) in graphs {
                    if matches!(filter, Filter::Aliases(_)) && graph.aliases().is_empty() {
                        continue;
                    }
                    resolver.workspace.stats.files_with_text_hit += 1;
                    // Where a name leads does not depend on which alias of that name is asked about.
                    let mut seen = FxHashSet::default();
                    for (&index, _) in
                        indices.iter().zip(&definitions).filter(|(_, definition)| seen.insert(definition.name()))
                    {
                        self.file(resolver, file.into(), &graph, index)?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Searches the unstored parts of every file whose text has the name.
    fn search_parts(&mut self, resolver: &mut Resolver, target: &Definition) -> ControlFlow<()> {
        let Some(index) = self.names.iter().position(|name| name.definition.identity() == target.identity()) else {
            return ControlFlow::Continue(());
        };
        let mut files = self.files_of(&mut resolver.workspace, target, None).to_vec();
        files.retain(|&file| self.wants(&mut resolver.workspace, file));
        for batch in files.chunks(MAX_BATCH) {
            for (&file, source) in batch.iter().zip(resolver.workspace.sources(batch)) {
                let mut last = None;
                for offset in source.iter().flat_map(|source| word_offsets(source.text(), target.name())) {
                    let Some((id, graph)) = resolver.workspace.part(file, offset as u32) else { continue };
                    if last.replace(id) != Some(id) {
                        self.file(resolver, id, &graph, index)?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }

    fn file(&mut self, resolver: &mut Resolver, id: GraphId, graph: &Arc<FileGraph>, index: usize) -> ControlFlow<()> {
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
            let is_read = stored.as_ref().is_some_and(|stored| stored.has_token_at(candidate.span().start));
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
            (None, _)
                if resolved.is_empty()
                    && resolver.workspace.language_of(reference.file()).could_mean(&reference, &target) =>
            {
                Finding::Guess
            }
            (None, _) => return ControlFlow::Continue(()),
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
            _ if is_fuzzy || finding == Finding::Guess => Class::Fuzzy,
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
            Finding::Guess => {}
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

    fn declare(&mut self, resolver: &mut Resolver, definition: &Definition, target: &Definition) -> ControlFlow<()> {
        if !self.search.declarations {
            return ControlFlow::Continue(());
        }
        let (token, resolved) = (Token::clone(definition), vec![definition.clone()]);
        self.report(
            resolver,
            Usage {
                token,
                reference: None,
                target: target.clone(),
                resolved,
                class: Class::Definition,
                via: Via::default(),
            },
        )
    }

    fn report(&mut self, resolver: &mut Resolver, usage: Usage) -> ControlFlow<()> {
        let (file, workspace) = (usage.token.file(), &mut resolver.workspace);
        let is_wanted = match usage.class {
            Class::Definition => self.search.declarations && self.search.only.is_none_or(|only| only(workspace, file)),
            Class::Fuzzy => self.search.fuzzy && self.wants(workspace, file),
            Class::Direct | Class::Other => self.wants(workspace, file),
        };
        let is_wanted = is_wanted && !(self.search.no_aliases && usage.via.names().next().is_some());
        if is_wanted && self.reported.insert(usage.token.identity()) {
            (self.sink)(resolver, usage)
        } else {
            ControlFlow::Continue(())
        }
    }

    fn wants(&self, workspace: &mut Workspace, file: FileId) -> bool {
        (workspace.in_project(file) || self.search.dependencies || self.search.also == Some(file))
            && self.search.only.is_none_or(|only| only(workspace, file))
    }
}
