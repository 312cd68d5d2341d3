//! Finds the definitions that no reference keeps in use.
//!
//! Most are used in their own file, so one pass over those files settles them. A name drops out
//! of the pass with its last doubtful definition, so a common name costs little. What is left
//! goes to the usage search, which stops at the first use; or, if much is left, to a pass over
//! the other files.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::UnusedOptions;
use crate::Class;
use crate::graph::{Definition, FileGraph, Identity, Reference, Role, Spot, Symbol, Token};
use crate::resolve::{Resolver, Search};
use crate::source::{FileId, Span};
use crate::traits::{Bindings, Language};
use crate::workspace::Filter;

/// With more definitions left than this, one pass over the project is cheaper than a search for each.
const MAX_SEARCHES: usize = 300;

const LAST_SPAN: Span = Span { start: u32::MAX, end: u32::MAX };

pub(super) struct Verdict {
    pub unused: Vec<Definition>,
    pub needless_exports: Vec<Definition>,
    /// An undecided use of some of them.
    pub doubts: FxHashMap<Identity, Token>,
}

struct Candidate {
    definition: Definition,
    /// Only a use through its export settles it.
    awaits_export: bool,
    is_used: bool,
    /// It is reached by another name, which only the usage search follows.
    has_alias: bool,
    /// It is reported with an undecided use, which therefore does not settle it.
    is_wanted_in_doubt: bool,
    doubt: Option<Token>,
}

struct Sweep<'a> {
    resolver: &'a mut Resolver,
    language: Arc<dyn Language>,
    doubtful: FxHashMap<Identity, Box<Candidate>>,
    /// The doubtful definitions of each name.
    by_name: FxHashMap<Symbol, Namesakes>,
    swept: FxHashSet<FileId>,
    /// The aliases that a use has been followed through.
    followed: FxHashSet<Spot>,
    /// References that resolve to nothing. They wait, since by then few of their namesakes are left.
    unresolved: Vec<Reference>,
}

/// A name that every file imports has as many aliases as there are files.
#[derive(Default)]
struct Namesakes {
    plain: BTreeSet<Identity>,
    aliases: BTreeSet<Identity>,
}

impl Resolver {
    /// `files` are of one language, and there is at least one.
    pub(super) fn without_uses(&mut self, files: &[FileId], options: &UnusedOptions) -> Verdict {
        let (language, project) = (self.workspace.language_of(files[0]).clone(), self.files_like(files[0]));
        let mut sweep = Sweep {
            resolver: self,
            language,
            doubtful: Default::default(),
            by_name: Default::default(),
            swept: Default::default(),
            followed: Default::default(),
            unresolved: Vec::new(),
        };
        for batch in files.chunks(512) {
            for (file, graph) in sweep.resolver.workspace.graphs(batch, Filter::All) {
                sweep
                    .resolver
                    .definitions_of(file, &graph)
                    .into_iter()
                    .for_each(|definition| sweep.add(definition, options));
            }
        }
        sweep.pass(files);
        if sweep.doubtful.len() > MAX_SEARCHES {
            sweep.pass(&project);
        }
        let is_whole = project.iter().all(|file| sweep.swept.contains(file));
        let mut left: Vec<Definition> = sweep
            .doubtful
            .values()
            .filter(|candidate| candidate.has_alias || !is_whole)
            .map(|candidate| candidate.definition.clone())
            .collect();
        // Long names are rare, so they bring in few files, and those may settle others on the way.
        left.sort_by_key(|definition| (std::cmp::Reverse(definition.name().len()), definition.identity()));
        left.iter().for_each(|definition| sweep.search(definition));

        let mut left: Vec<_> = sweep.doubtful.into_values().collect();
        left.sort_by_key(|candidate| candidate.definition.identity());
        let doubts = left.iter().filter_map(|it| Some((it.definition.identity(), it.doubt.clone()?))).collect();
        let (used, unused): (Vec<_>, Vec<_>) = left.into_iter().partition(|candidate| candidate.is_used);
        let [unused, needless_exports] =
            [unused, used].map(|list| list.into_iter().map(|candidate| candidate.definition).collect());
        Verdict { unused, needless_exports, doubts }
    }
}

impl Sweep<'_> {
    fn add(&mut self, definition: Definition, options: &UnusedOptions) {
        if self.language.can_be_unused(self.resolver, &definition)
            && !self.doubtful.contains_key(&definition.identity())
        {
            let awaits_export = options.exports && self.language.is_exported(self.resolver, &definition);
            let namesakes = self.by_name.entry(Symbol::of(definition.name())).or_default();
            if definition.is_alias() { &mut namesakes.aliases } else { &mut namesakes.plain }
                .insert(definition.identity());
            self.doubtful.insert(
                definition.identity(),
                Box::new(Candidate {
                    definition,
                    awaits_export,
                    is_used: false,
                    has_alias: false,
                    is_wanted_in_doubt: options.doubtful,
                    doubt: None,
                }),
            );
        }
    }

    fn pass(&mut self, files: &[FileId]) {
        let files: Vec<FileId> = files.iter().copied().filter(|&file| self.swept.insert(file)).collect();
        for batch in files.chunks(512) {
            let graphs = self.resolver.workspace.graphs(batch, Filter::All);
            // What may need the types goes last, since by then few of its namesakes are left.
            for is_typed in [false, true].into_iter().take(1 + usize::from(self.language.is_typed())) {
                for (file, graph) in &graphs {
                    for reference in Reference::all(*file, graph) {
                        if self.resolver.workspace.is_cancelled() {
                            return;
                        }
                        if self.language.needs_types(&reference, &[]) == is_typed {
                            self.visit(&reference);
                        }
                    }
                }
            }
            graphs.iter().for_each(|(file, graph)| self.check_unparsed(*file, graph));
        }
        self.cast_doubt();
    }

    fn visit(&mut self, reference: &Reference) {
        let name = Symbol::of(reference.name());
        if !self.by_name.contains_key(&name) || reference.role() == Role::Declaration {
            return;
        }
        let feeds_alias = reference.aliases().next().is_some();
        if reference.role() == Role::Hidden && !feeds_alias {
            return;
        }
        let resolution = self.resolver.resolve(reference);
        let is_certain = !resolution.is_ambiguous && reference.role() != Role::Fuzzy;
        self.unresolved.extend(resolution.definitions.is_empty().then(|| reference.clone()));
        self.reach(reference, &resolution.definitions, is_certain);
        if self.by_name.get(&name).is_some_and(|namesakes| !namesakes.aliases.is_empty()) {
            let bound = self.resolver.bind(reference);
            let hops = self.resolver.hops(bound, |it| it.is_alias() && self.followed.insert(it.spot()));
            let imports = hops.iter().map(|hop| &hop.definition);
            imports.filter(|it| it.is_alias() && it.identity() != reference.identity()).for_each(|it| self.settle(it));
        }
    }

    /// Takes each unresolved reference for an undecided use of all that it may mean.
    fn cast_doubt(&mut self) {
        let unresolved = std::mem::take(&mut self.unresolved);
        // A name that many files have is mostly accounted for within each, which spares trying every pair.
        let at_home = unresolved.iter().map(|it| (it, (it.file(), Span::default())..=(it.file(), LAST_SPAN)));
        let anywhere = unresolved.iter().map(|it| (it, (FileId(0), Span::default())..=(FileId(u32::MAX), LAST_SPAN)));
        for (reference, range) in at_home.chain(anywhere) {
            let Some(namesakes) = self.by_name.get(&Symbol::of(reference.name())) else { continue };
            let open =
                namesakes.plain.range(range).filter_map(|id| self.doubtful.get(id)).filter(|it| it.doubt.is_none());
            let mut possible: Vec<Definition> = open.map(|candidate| candidate.definition.clone()).collect();
            possible.retain(|definition| self.resolver.could_mean(reference, &[], definition));
            self.reach(reference, &possible, false);
        }
    }

    fn reach(&mut self, reference: &Reference, reached: &[Definition], is_certain: bool) {
        // A name that is only passed on is used if its alias is.
        let is_passed_on = reference.aliases().any(|alias| alias.is_alias());
        let is_renamed = reference.aliases().any(|alias| alias.name() != reference.name());
        for definition in reached.iter().filter(|definition| !definition.is_alias()) {
            if let Some(candidate) = self.doubtful.get_mut(&definition.identity()) {
                candidate.has_alias |= is_renamed;
            }
            if !is_passed_on {
                self.note(reference, definition, is_certain);
            }
        }
    }

    fn note(&mut self, reference: &Reference, definition: &Definition, is_certain: bool) {
        let candidate = self.doubtful.get_mut(&definition.identity());
        if candidate.is_some_and(|candidate| candidate.note(self.resolver, &*self.language, reference, is_certain)) {
            self.settle(definition);
        }
    }

    fn settle(&mut self, definition: &Definition) {
        let name = Symbol::of(definition.name());
        if self.doubtful.remove(&definition.identity()).is_some()
            && let Some(namesakes) = self.by_name.get_mut(&name)
        {
            namesakes.plain.remove(&definition.identity());
            namesakes.aliases.remove(&definition.identity());
            if namesakes.plain.is_empty() && namesakes.aliases.is_empty() {
                self.by_name.remove(&name);
            }
        }
    }

    fn search(&mut self, definition: &Definition) {
        let Some(candidate) = self.doubtful.get_mut(&definition.identity()) else { return };
        if definition.is_alias() {
            let mut files = self.resolver.files_that_see([definition]);
            files.retain(|file| !self.swept.contains(file));
            self.resolver.references_in(&files, definition.name()).iter().for_each(|found| self.visit(found));
            return self.cast_doubt();
        }
        let (language, mut is_settled) = (&*self.language, false);
        let search = Search { fuzzy: true, expects_stop: true, ..Search::default() };
        self.resolver.usages(std::slice::from_ref(definition), search, &mut |resolver, usage| {
            let reference = usage.reference.filter(|reference| !reference.aliases().any(|alias| alias.is_alias()));
            let is_certain = usage.class != Class::Fuzzy;
            is_settled = reference.is_some_and(|reference| candidate.note(resolver, language, &reference, is_certain));
            if is_settled { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if is_settled {
            self.settle(definition);
        }
    }

    /// A name inside a syntax error may be a use, so whatever it could mean is not reported.
    fn check_unparsed(&mut self, file: FileId, graph: &FileGraph) {
        let names = if graph.has_syntax_error() { self.by_name.keys().copied().collect() } else { Vec::new() };
        for (name, offset) in names.into_iter().filter_map(|name| Some((name, graph.unparsed(name).next()?))) {
            let namesakes = self.by_name.get(&name).into_iter().flat_map(|it| it.plain.iter().chain(&it.aliases));
            let namesakes = namesakes.filter_map(|id| self.doubtful.get(id));
            for definition in namesakes.map(|candidate| candidate.definition.clone()).collect::<Vec<_>>() {
                if self.resolver.files_that_see([&definition]).contains(&file) {
                    self.resolver.warn_unparsed(file, offset, definition.name());
                    self.settle(&definition);
                }
            }
        }
    }
}

impl Candidate {
    /// Takes note of a reference to the definition, and returns whether that settles it.
    fn note(
        &mut self,
        resolver: &mut Resolver,
        language: &dyn Language,
        reference: &Reference,
        is_certain: bool,
    ) -> bool {
        let is_at_home = reference.file() == self.definition.file();
        let is_own = is_at_home
            && (self.definition.extent().contains(reference.span().start)
                || reference.span() == self.definition.span());
        if !language.is_use(reference, &self.definition) {
            return false;
        }
        if !is_certain {
            self.doubt = self.doubt.take().or((!is_own).then(|| Token::clone(reference)));
            return self.doubt.is_some() && !self.is_wanted_in_doubt;
        }
        self.is_used |= !is_own;
        self.awaits_export = self.awaits_export && is_at_home && !language.needs_export(resolver, reference);
        self.is_used && !self.awaits_export
    }
}
