//! The one usage search: the references funnel, run to a fixed point over aliases.
//!
//! [`Funnel::round`] is the funnel. The aliases that end in a token that it confirms are the next round's names.

mod candidates;
mod files;
mod outward;

use std::cell::RefCell;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Resolver, Via};
use crate::Class;
use crate::graph::{Definition, FileGraph, GraphId, Identity, Reference, Role, Spot, Symbol, Token};
use crate::source::FileId;
use crate::workspace::Workspace;

type FileTest<'a> = &'a dyn Fn(&mut Workspace, FileId) -> bool;

#[derive(Clone, Copy, Default)]
pub(crate) struct Search<'a> {
    /// Keep to the target's own name.
    pub no_aliases: bool,
    /// Report the undecided tokens too, after all the others.
    pub fuzzy: bool,
    /// Report the definitions too, and their repeats.
    pub declarations: bool,
    /// Report only references with an implementor, hidden ones included.
    pub implementors: bool,
    pub dependencies: bool,
    /// The sink is likely to stop early, so start with few files.
    pub expects_stop: bool,
    /// The sink keeps no graph, and no later search would use them.
    pub lean: bool,
    /// Where to put the direct uses that can be told without their graphs, each with its target. The sink gets none of them.
    pub outward: Option<&'a RefCell<Vec<(Identity, Definition)>>>,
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
    /// For the alias of a provisional reference, where that is in [`Funnel::deferred`].
    provisional: Option<usize>,
    is_fuzzy: bool,
    /// All files that can see an import of this name have been searched under it.
    is_covered: bool,
}

/// The names that are spelled alike, by their indices.
#[derive(Default)]
struct Namesakes {
    all: Vec<usize>,
    /// One for each sort of definition, by all that [`crate::traits::Choices::rules_out`] may go by but its file.
    sorts: FxHashMap<Sort, usize>,
    sorts_by_file: FxHashMap<FileId, FxHashMap<Sort, usize>>,
}

/// A definition's kind, its info and its reach, and whether it is the project's.
type Sort = (Symbol, Symbol, u8, bool);

impl Namesakes {
    /// Enough of them to tell whether a token of `file` is ruled out for all.
    fn as_seen_from(&self, file: FileId) -> impl Iterator<Item = &usize> {
        self.sorts.values().chain(self.sorts_by_file.get(&file).into_iter().flat_map(|it| it.values()))
    }
}

struct Funnel<'a> {
    search: Search<'a>,
    sink: Sink<'a>,
    resolver: &'a mut Resolver,
    targets: FxHashMap<Identity, Definition>,
    names: Vec<Name>,
    by_name: FxHashMap<Symbol, Namesakes>,
    /// The index in `names` of each alias found.
    aliases: FxHashMap<Spot, usize>,
    /// Candidates that reached no target, with what they did reach.
    unconfirmed: Vec<(Reference, Vec<Definition>)>,
    /// What is reported last, since a later token may yet change its class. `None` is no usage so far.
    deferred: Vec<(Option<Class>, Usage)>,
    confirmed: FxHashSet<Spot>,
    reported: FxHashSet<Identity>,
}

impl Resolver {
    /// Sends each usage of `targets` to `sink` once, until it breaks.
    /// Returns what was searched for: the targets and their aliases, each with its target.
    pub fn usages(
        &mut self,
        targets: &[Definition],
        search: Search<'_>,
        sink: Sink<'_>,
    ) -> Vec<(Definition, Definition)> {
        let own_name = |target: &Definition| {
            let (via, parent, provisional, is_fuzzy, is_covered) = Default::default();
            Name { definition: target.clone(), target: target.clone(), via, parent, provisional, is_fuzzy, is_covered }
        };
        let (names, by_name, aliases, unconfirmed, deferred, confirmed, reported) = Default::default();
        // A whole file can go by several names, as a component does that is its module's default export.
        let with_twins = |target: &Definition| match target.span().is_empty() && !target.graph.is_stock() {
            true => Definition::all(target.graph_id, &target.graph).filter(|it| it.span() == target.span()).collect(),
            false => vec![target.clone()],
        };
        let (resolver, sought, targets) =
            (self, targets, targets.iter().map(|it| (it.identity(), it.clone())).collect());
        let mut funnel = Funnel {
            search,
            sink,
            resolver,
            targets,
            names,
            by_name,
            aliases,
            unconfirmed,
            deferred,
            confirmed,
            reported,
        };
        sought.iter().flat_map(with_twins).for_each(|target| funnel.add_name(own_name(&target)));
        let _ = funnel.run(sought);
        funnel.names.into_iter().map(|name| (name.definition, name.target)).collect()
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
    fn add_name(&mut self, name: Name) {
        let (it, index) = (&name.definition, self.names.len());
        let is_own = self.resolver.workspace.in_project(it.file());
        let sort = (Symbol::of(it.kind()), Symbol::of(it.info()), it.reach() as u8, is_own);
        let namesakes = self.by_name.entry(Symbol::of(it.name())).or_default();
        namesakes.all.push(index);
        namesakes.sorts.entry(sort).or_insert(index);
        namesakes.sorts_by_file.entry(it.file()).or_default().entry(sort).or_insert(index);
        self.names.push(name);
    }

    fn run(&mut self, targets: &[Definition]) -> ControlFlow<()> {
        targets.iter().try_for_each(|target| self.declare(target, target))?;
        let mut searched = 0;
        while searched < self.names.len() {
            let round = searched..self.names.len();
            self.resolver.workspace.stats.alias_rounds += u64::from(searched > 0);
            searched = round.end;
            self.round(round)?;
        }
        if self.search.fuzzy && !self.search.implementors {
            (0..targets.len()).try_for_each(|name| self.search_fragments(name))?;
        }
        self.defer_undecided();
        let deferred = std::mem::take(&mut self.deferred).into_iter();
        let mut deferred: Vec<_> =
            deferred.filter_map(|(class, usage)| Some(Usage { class: class?, ..usage })).collect();
        deferred.sort_by_key(|usage| usage.class);
        deferred.into_iter().try_for_each(|usage| self.report(usage))
    }

    /// Searches under the names at these indices.
    fn round(&mut self, names: Range<usize>) -> ControlFlow<()> {
        // 1. The scope of each name.
        for scope in self.scopes(names)? {
            // 2. Its files that pass the name filter.
            self.filter(&scope, |this, id, graph, name| this.search_graph(id, graph, name))?;
        }
        ControlFlow::Continue(())
    }

    fn search_graph(&mut self, id: GraphId, graph: &Arc<FileGraph>, name: usize) -> ControlFlow<()> {
        // 3. The tokens of that name.
        for reference in self.candidates(id, graph, name) {
            // 4. Where each one leads.
            let Some(candidate) = self.stitch(reference, name) else { continue };
            // 5. Whether that is the same definition.
            match self.judge(&candidate) {
                Some(verdict) => self.confirm(candidate, verdict)?,
                None => self.set_aside(candidate),
            }
        }
        ControlFlow::Continue(())
    }

    fn declare(&mut self, definition: &Definition, target: &Definition) -> ControlFlow<()> {
        if !self.search.declarations {
            return ControlFlow::Continue(());
        }
        let (token, target, resolved) = (Token::clone(definition), target.clone(), vec![definition.clone()]);
        self.report(Usage { token, reference: None, target, resolved, class: Class::Definition, via: Via::default() })
    }

    fn report(&mut self, usage: Usage) -> ControlFlow<()> {
        let (file, Search { declarations, fuzzy, only, no_aliases, .. }) = (usage.token.file(), self.search);
        let is_wanted = match usage.class {
            Class::Definition => declarations && only.is_none_or(|only| only(&mut self.resolver.workspace, file)),
            Class::Fuzzy => fuzzy && self.wants(file),
            Class::Direct | Class::Other => self.wants(file),
        };
        if is_wanted
            && !(no_aliases && usage.via.names().next().is_some())
            && self.reported.insert(usage.token.identity())
        {
            return (self.sink)(self.resolver, usage);
        }
        ControlFlow::Continue(())
    }

    fn wants(&mut self, file: FileId) -> bool {
        let workspace = &mut self.resolver.workspace;
        (workspace.in_project(file) || self.search.dependencies || self.search.also == Some(file))
            && self.search.only.is_none_or(|only| only(workspace, file))
    }
}
