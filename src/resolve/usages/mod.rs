//! The one usage search: the references funnel, run to a fixed point over aliases.
//!
//! Each round takes some names with their scopes, filters the files, and stitches every
//! candidate forward. The aliases that end in a confirmed reference are the next round's names.

mod candidates;
mod files;

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::stacks::Place;
use super::{Resolver, Via};
use crate::Class;
use crate::graph::{Definition, Identity, Reference, Role, Token};
use crate::source::FileId;
use crate::workspace::Workspace;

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
    /// Candidates that reached no target, which are asked about again once every alias is known.
    unconfirmed: Vec<(Reference, Vec<Definition>)>,
    /// The index in `names` of each alias found.
    aliases: FxHashMap<Place, usize>,
    /// Leads and fuzzy usages, which a later finding may yet promote. `None` is no usage so far.
    held: Vec<(Option<Class>, Usage)>,
    confirmed: FxHashSet<Place>,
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
            unconfirmed: Vec::new(),
            aliases: FxHashMap::default(),
            held: Vec::new(),
            confirmed: FxHashSet::default(),
            reported: FxHashSet::default(),
        };
        let _ = funnel.run(self);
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
            if self.search.fuzzy
                && !self.search.implementors
                && resolver.workspace.language_of(target.file()).is_named_in_parts(target)
            {
                self.search_parts(resolver, target)?;
            }
        }
        self.find_undecided(resolver);
        let held = std::mem::take(&mut self.held).into_iter();
        let mut held: Vec<_> = held.filter_map(|(class, usage)| Some(Usage { class: class?, ..usage })).collect();
        held.sort_by_key(|usage| usage.class);
        held.into_iter().try_for_each(|usage| self.report(resolver, usage))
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
