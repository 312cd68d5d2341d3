//! Forward stitching, the references funnel and the alias fixed point. Knows no one language.

mod aliases;
mod conditions;
#[cfg(test)]
mod differential;
mod fans;
mod findings;
mod foreign;
mod inspect;
mod lookup;
mod merging;
mod relations;
mod stacks;
mod steps;
mod stitch;
mod targets;
pub(crate) mod trace;
mod typing;
mod usages;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use aliases::{Ends, Via};
pub(crate) use findings::{Finding, Sighting};
pub(crate) use foreign::ForeignUse;
pub(crate) use lookup::Subject;
pub(crate) use relations::Descent;
pub(crate) use usages::{Search, Usage};

use crate::Warning;
use crate::graph::{Definition, FileGraph, GraphId, NodeId, Reference, Symbol, Token, Tree, references_at};
use crate::source::FileId;
use crate::traits::{Bindings, Gap, Resolution};
use crate::workspace::{Filter, Workspace};
pub(crate) use stacks::Place;
use stacks::{ScopeStack, SymbolStack};
use steps::State;
use stitch::{MAX_STEPS, Stitcher};

/// How deep [`crate::traits::Choices::choose`] may call back into the resolver.
const MAX_CHOICE_DEPTH: usize = 48;

/// For more names than this, filtering the files by each costs more than it spares.
const MAX_FILTERED: usize = 64;

pub(crate) struct Resolver {
    pub workspace: Workspace,
    stitcher: Stitcher,
    /// What each alias met in this query finally stands for.
    finals: Ends,
    /// The references that a language is choosing for, innermost last.
    choosing: Vec<Place>,
    /// What it chose for those that it asked about on the way.
    chosen: FxHashMap<Place, Resolution>,
    /// The references whose stitching was cut short in this query, which may therefore mean anything.
    given_up: FxHashSet<Place>,
    typings: typing::Typings,
}

impl Resolver {
    pub fn new(workspace: Workspace) -> Resolver {
        let (stitcher, finals, choosing, chosen, given_up, typings) = Default::default();
        Resolver { workspace, stitcher, finals, choosing, chosen, given_up, typings }
    }

    /// Stores what the query built, lets go of its graphs, and returns its warnings.
    pub fn finish_query(&mut self) -> Vec<Warning> {
        (self.finals, self.chosen, self.given_up) = Default::default();
        self.typings.finish_query();
        self.workspace.finish_query()
    }

    /// Lets go of what the languages have said of tokens, which keeps graphs in memory. For a query that is done with a file.
    pub fn forget_choices(&mut self) {
        self.chosen.clear();
        self.typings.forget_answers();
    }

    /// The definitions that `reference` binds to directly, be they aliases or not.
    pub fn bind(&mut self, reference: &Reference) -> Vec<Definition> {
        let bound = self.bound(reference);
        self.typed(reference, &bound).map(|typed| typed.definitions).filter(|typed| !typed.is_empty()).unwrap_or(bound)
    }

    /// The same before the types have their say.
    fn bound(&mut self, reference: &Reference) -> Vec<Definition> {
        self.workspace.progress.count_name();
        let bound = self.stitch(place(reference), &[], reference.span().start);
        if self.is_binding(reference, &bound) { bound } else { Vec::new() }
    }

    /// Whether `reference`, which resolves to `resolved` and not to `definition`, cannot be ruled out.
    pub fn could_mean(&mut self, reference: &Reference, resolved: &[Definition], definition: &Definition) -> bool {
        self.given_up.contains(&place(reference))
            || self.workspace.language_of(reference.file()).clone().could_mean(self, reference, resolved, definition)
    }

    /// Whether [`Resolver::could_mean`] is false whatever the definition, which spares asking about each of many.
    pub fn is_decided(&mut self, reference: &Reference, resolved: &[Definition]) -> bool {
        !resolved.is_empty()
            && !resolved.iter().any(Definition::is_alias)
            && !self.given_up.contains(&place(reference))
            && !self.workspace.language_of(reference.file()).clone().may_mean_more(self, reference)
    }

    /// The language's choice among what `bound` finally stands for.
    fn narrow(&mut self, reference: &Reference, bound: &[Definition]) -> Resolution {
        let definitions = self.through_aliases(bound);
        if self.choosing.len() >= MAX_CHOICE_DEPTH || self.choosing.contains(&place(reference)) {
            return Resolution { is_ambiguous: definitions.len() > 1, definitions };
        }
        if let Some(known) = self.chosen.get(&place(reference)) {
            return known.clone();
        }
        let language = self.workspace.language_of(reference.file()).clone();
        self.choosing.push(place(reference));
        let resolution = language.choose(self, reference, definitions);
        self.choosing.pop();
        if !self.choosing.is_empty() {
            self.chosen.insert(place(reference), resolution.clone());
        }
        resolution
    }

    fn stitch(&mut self, mut start: Place, symbols: &[&str], offset: u32) -> Vec<Definition> {
        let mut places = loop {
            self.catch_up();
            let stacks = &mut self.stitcher.stacks;
            let symbols = symbols
                .iter()
                .rfold(SymbolStack::default(), |below, text| stacks.push(below, Symbol::of(text), None, start.graph));
            let places = self.ends(State { place: start, symbols, scopes: ScopeStack::default() }, start, offset);
            if self.stitcher.stacks.has_met_omission {
                self.stitcher.start_afresh();
                start = self.in_whole_graph(start);
            } else if !self.reach_verdicts() {
                break places;
            }
        };
        places.dedup_by_key(|(place, _)| *place);
        self.load(places.into_iter().map(|(place, _)| place))
    }

    /// What `symbols`, top first, bind to when they enter `file` from the root.
    fn bind_at_root(&mut self, file: FileId, symbols: &[&str]) -> Vec<Definition> {
        let graph = self.workspace.view(file).map_or(file.into(), |(id, _)| id);
        self.stitch(Place { graph, node: NodeId::ROOT }, symbols, 0)
    }

    /// The same node in its file's whole graph.
    fn in_whole_graph(&mut self, place: Place) -> Place {
        let Some(graph) = self.workspace.graph(place.graph).filter(|_| place.graph.is_excerpt()) else { return place };
        let (spot, file) = (Token { graph_id: place.graph, graph, node: place.node }.spot(), place.graph.file);
        let node = self.workspace.graph(file).filter(|_| place.node != NodeId::ROOT).and_then(|it| spot.node_in(&it));
        Place { graph: file.into(), node: node.unwrap_or(NodeId::ROOT) }
    }

    /// Every definition on the paths from `reference`, nearest first. Only a stock path goes on past the first.
    pub fn all_reached(&mut self, reference: &Reference) -> Vec<Definition> {
        self.catch_up();
        let (start, mut next) = ((place(reference), ScopeStack::default()), 0);
        let (mut found, mut seen, limit) =
            (vec![start], FxHashSet::default(), self.workspace.stats.paths_stitched + MAX_STEPS);
        while let Some(&(from, scopes)) = found.get(next).filter(|_| next == 0 || reference.graph.is_stock()) {
            let state = State { place: from, symbols: SymbolStack::default(), scopes };
            found.extend(self.ends(state, start.0, reference.span().start).into_iter().filter(|&end| seen.insert(end)));
            next += 1;
            if self.given_up.contains(&start.0) || self.workspace.stats.paths_stitched > limit {
                self.give_up(start.0, reference.span().start);
                break;
            }
        }
        self.load(found[1..].iter().map(|(place, _)| *place))
    }

    /// Where stitching leads from `state`, on behalf of the name at `asker`.
    fn ends(&mut self, state: State, asker: Place, offset: u32) -> stitch::Places {
        let is_stock = self.workspace.language_of(asker.graph.file).is_stock();
        let stitch = if is_stock { Stitcher::stitch_merging } else { Stitcher::stitch };
        stitch(&mut self.stitcher, state, &mut self.workspace).unwrap_or_else(|| {
            if self.stitcher.verdicts.needed.is_empty() {
                self.give_up(asker, offset);
            }
            Default::default()
        })
    }

    fn give_up(&mut self, asker: Place, offset: u32) {
        self.given_up.insert(asker);
        self.warn_at(
            asker.graph.file,
            offset,
            format!("resolving this name took more than the limit of {MAX_STEPS} steps"),
        );
    }

    pub fn definition_at(&mut self, place: Place) -> Option<Definition> {
        Some(Definition::new(place.graph, &self.workspace.graph(place.graph)?, place.node))
    }

    fn load(&mut self, places: impl Iterator<Item = Place>) -> Vec<Definition> {
        let mut definitions = places.filter_map(|place| self.definition_at(place)).collect();
        self.drop_built_in(&mut definitions);
        definitions
    }

    /// Reports that a syntax error has left the word `name` at `offset` unparsed.
    pub fn warn_unparsed(&mut self, file: FileId, offset: u32, name: &str) {
        self.warn_at(file, offset, format!("a syntax error hides what `{name}` means here"));
    }

    /// Drops what changed files have outdated.
    fn catch_up(&mut self) {
        let changed = self.workspace.take_changes();
        if changed != Default::default() {
            self.finals.clear();
            self.chosen.clear();
            self.typings.forget(&self.workspace);
        }
        self.stitcher.prepare(changed);
    }

    /// Reports a gap at a place.
    pub fn warn_at(&mut self, file: FileId, offset: u32, message: String) {
        let line = self.workspace.source(file).map(|source| source.position(offset).line);
        self.workspace.warn(Warning::gap(self.workspace.path(file), message).on_line(line));
    }
}

impl Bindings for Resolver {
    fn path(&self, file: FileId) -> Arc<str> {
        self.workspace.path(file).clone()
    }

    fn graph(&mut self, file: FileId) -> Option<Arc<FileGraph>> {
        self.workspace.graph(file)
    }

    fn graph_at(&mut self, file: FileId, offset: u32) -> Option<(GraphId, Arc<FileGraph>)> {
        self.workspace.view_at(file, offset)
    }

    fn own_tree(&mut self, file: FileId, must_be_whole: bool) -> Option<Tree> {
        self.workspace.own_tree(file, must_be_whole)
    }

    fn source(&mut self, file: FileId) -> Option<Arc<crate::source::Source>> {
        self.workspace.source(file)
    }

    fn tree(&mut self, file: FileId) -> Option<Arc<Tree>> {
        self.workspace.tree(file)
    }

    fn in_project(&self, file: FileId) -> bool {
        self.workspace.in_project(file)
    }

    fn files_like(&mut self, file: FileId) -> Arc<[FileId]> {
        self.workspace.project_files(self.workspace.language_id(file))
    }

    fn link(&mut self, from: FileId, specifier: &str) -> Arc<[FileId]> {
        self.workspace.link(from, specifier).files
    }

    fn references_among(&mut self, files: &[FileId], names: &[&str]) -> Vec<Reference> {
        if let [name] = names {
            let graphs = self.graphs_with(files, name);
            return graphs.iter().flat_map(|(file, graph)| Reference::named(*file, graph, name)).collect();
        }
        let filter = if names.len() > MAX_FILTERED { Filter::All } else { Filter::Names(names) };
        let (wanted, mut found): (FxHashSet<&str>, _) = (names.iter().copied().collect(), Vec::new());
        for (file, graph) in files.chunks(512).flat_map(|batch| self.workspace.graphs(batch, filter)) {
            found.extend(Reference::all(file, &graph).filter(|it| wanted.contains(it.name())));
        }
        found
    }

    fn bind_by_graph(&mut self, reference: &Reference) -> Vec<Definition> {
        self.by_graph(|this| this.bound(reference))
    }

    fn fragments(&mut self, file: FileId) -> Arc<[crate::source::Span]> {
        self.workspace.fragment_spans(file)
    }

    fn resolve(&mut self, reference: &Reference) -> Resolution {
        let bound = self.bind(reference);
        self.narrow(reference, &bound)
    }

    fn stands(&mut self, definition: &Definition) -> bool {
        if definition.is_provisional() && self.workspace.language_of(definition.file()).conditions().is_some() {
            return self.is_definition(definition);
        }
        let leads_back = |reference| self.bind(&reference).iter().any(|found| found.spot() == definition.spot());
        !definition.is_provisional() || references_at(definition, definition.span().start).any(leads_back)
    }

    fn probe(&mut self, token: &Token, symbols: &[&str]) -> Vec<Definition> {
        let bound = self.bind_from(token, symbols);
        self.through_aliases(&bound)
    }

    fn bind_from(&mut self, token: &Token, symbols: &[&str]) -> Vec<Definition> {
        self.stitch(place(token), symbols, token.span().start)
    }

    fn probe_global(&mut self, file: FileId, is_seen_from_file: bool, symbols: &[&str]) -> Vec<Definition> {
        let Some((&first, rest)) = symbols.split_first() else { return Vec::new() };
        let (files, enters) = match is_seen_from_file {
            true => {
                Some(self.workspace.link(file, first)).map(|to| (to.files, to.marker.is_some())).unwrap_or_default()
            }
            false => (self.workspace.link_from_root(self.workspace.language_id(file), first), false),
        };
        let symbols = [&[if enters { "<file>" } else { first }], rest].concat();
        let mut found = files.iter().flat_map(|&file| self.probe_root(file, &symbols)).collect();
        dedup(&mut found);
        found
    }

    fn suspects(&mut self, reference: &Reference) -> Vec<crate::graph::Identity> {
        self.with_typing(reference.file(), |typing, this| typing.suspects(this, reference)).unwrap_or_default()
    }

    fn gap(&mut self, reference: &Reference) -> Option<Gap> {
        let bound = self.bound(reference);
        self.typed(reference, &bound).filter(|typed| bound.is_empty() || !typed.definitions.is_empty())?.gap
    }

    fn probe_root(&mut self, file: FileId, symbols: &[&str]) -> Vec<Definition> {
        let bound = self.bind_at_root(file, symbols);
        self.through_aliases(&bound)
    }

    fn sees(&mut self, file: FileId, other: FileId) -> bool {
        self.workspace.sees(file, other)
    }

    fn viewers(&mut self, files: &[FileId]) -> Vec<FileId> {
        self.workspace.viewers_of_any(files)
    }

    fn likely_import(&mut self, file: FileId, specifier: &str) -> Option<FileId> {
        self.workspace.project_import(self.workspace.language_id(file), &self.path(file), specifier)
    }

    fn written_importers(&mut self, file: FileId) -> Vec<FileId> {
        self.workspace.written_importers(file)
    }

    fn with_imports(&mut self, mut files: Vec<FileId>) -> Vec<FileId> {
        let (mut seen, mut next): (FxHashSet<FileId>, _) = (files.iter().copied().collect(), 0);
        while next < files.len() {
            let batch = files[next..files.len().min(next + 256)].to_vec();
            next += batch.len();
            for (id, _) in self.workspace.views(&batch, Filter::All) {
                files.extend(self.workspace.imports(id.file).into_iter().filter(|&import| seen.insert(import)));
            }
        }
        files
    }

    fn importers(&mut self, file: FileId) -> Vec<FileId> {
        self.workspace.importers(file).to_vec()
    }
}

/// Where `token` is, which keeps no graph in memory.
pub(crate) fn place(token: &Token) -> Place {
    Place { graph: token.graph_id, node: token.node }
}

/// Keeps one node of each token, in order of position.
fn dedup(definitions: &mut Vec<Definition>) {
    if definitions.len() > 1 {
        definitions.sort_by_key(|definition| definition.identity());
        definitions.dedup_by_key(|definition| definition.identity());
    }
}
