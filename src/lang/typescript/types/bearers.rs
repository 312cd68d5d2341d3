//! The statements in which a value can have a given member somewhere in its type. No other can tie it to anything.
//!
//! A top-level statement bears the member if it declares it or names a statement that does, unless that is in a body
//! which has no say in its function's type. A name that starts a chain such as `a.b.c` counts only if the type of the
//! chain comes from code that bears it, since most uses of a large object take some other part of it.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Types;
use super::origins::Origin;
use crate::graph::{Definition, Identity, Node, Reference};
use crate::lang::typescript::syntax::members::{KEY, OVERRIDE, QUOTED};
use crate::lang::typescript::syntax::{functions, modules, nodes};
use crate::source::{FileId, Span, word_offsets};
use crate::traits::{Bearers, Inspect, PREPARED_FILES, Part, Trees};

/// How far before a specifier its `* as` is looked for.
const MAX_CLAUSE: usize = 400;

/// A token that declares or names something that bears a member.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    file: FileId,
    offset: u32,
    names_enum: bool,
}

#[derive(Default)]
struct Search {
    /// The files whose imports have been looked at, those whose every name has, and those that may export a bearer.
    glanced: FxHashSet<FileId>,
    entered: FxHashSet<FileId>,
    opened: FxHashSet<FileId>,
    /// Those that are known to declare no globals.
    modules: FxHashSet<FileId>,
    found: BTreeSet<Part>,
    /// The places that have a say in the type of what their statements declare.
    telling: BTreeSet<(FileId, u32)>,
    /// The places that name each definition that is not known to bear one.
    uses: FxHashMap<Identity, Vec<(FileId, u32)>>,
    bearing: FxHashSet<Identity>,
    statements: FxHashSet<Part>,
    enums: FxHashSet<Identity>,
    pending: Vec<Place>,
    /// The chains whose types come from no code that bears one so far.
    waiting: Vec<(Place, Vec<Origin>)>,
}

/// Why a search was given up.
enum Stop {
    /// A global bears one, which any file can name.
    Global,
    TooMany,
}

pub(super) fn of(
    types: &mut Types,
    project: &mut dyn Inspect,
    members: &[Definition],
    max_files: usize,
) -> Option<Bearers> {
    let place = |it: &Definition| Place { file: it.file(), offset: it.span().start, names_enum: false };
    let enums = members.iter().flat_map(|it| it.holders()).filter(|it| it.kind() == "enum").map(|it| it.identity());
    let mut search =
        Search { pending: members.iter().map(place).collect(), enums: enums.collect(), ..Search::default() };
    let (parts, is_global) = match search.run(types, project, max_files) {
        Err(Stop::TooMany) => return None,
        Err(Stop::Global) => {
            let viewers = BTreeSet::from_iter(project.viewers(&members.iter().map(|it| it.file()).collect::<Vec<_>>()));
            (viewers.len() <= max_files).then(|| (viewers.into_iter().map(|file| (file, Span::ALL)).collect(), true))?
        }
        Ok(()) => {
            let is_covered = |&(file, span): &Part| span != Span::ALL && search.found.contains(&(file, Span::ALL));
            (search.found.iter().copied().filter(|it| !is_covered(it)).collect(), false)
        }
    };
    Some(Bearers { parts, is_global, is_unique: false })
}

impl Search {
    fn run(&mut self, types: &mut Types, project: &mut dyn Inspect, max_files: usize) -> Result<(), Stop> {
        loop {
            let mut wave = std::mem::take(&mut self.pending);
            wave.sort_unstable();
            wave.dedup();
            let by_file: Vec<_> = wave.chunk_by(|a, b| a.file == b.file).collect();
            if self.entered.len() + by_file.iter().filter(|it| !self.entered.contains(&it[0].file)).count() > max_files
            {
                return Err(Stop::TooMany);
            }
            for batch in by_file.chunks(PREPARED_FILES) {
                let files = batch.iter().map(|places| places[0].file);
                project.prepare_types(&files.filter(|&it| !types.tables.store.terms.has_read(it)).collect::<Vec<_>>());
                let mut places = batch.iter().copied().flatten();
                places.try_for_each(|&place| self.visit(types, project, place, true)).ok_or(Stop::Global)?;
            }
            if self.pending.is_empty() {
                let waiting = std::mem::take(&mut self.waiting).into_iter();
                let (ready, rest): (Vec<_>, _) = waiting.partition(|(_, origins)| self.bears_any(origins));
                self.waiting = rest;
                if ready.is_empty() {
                    return Ok(());
                }
                ready
                    .iter()
                    .try_for_each(|&(place, _)| self.visit(types, project, place, false))
                    .ok_or(Stop::Global)?;
            }
        }
    }

    /// `None` if a global bears one.
    fn visit(&mut self, types: &mut Types, project: &mut dyn Inspect, place: Place, may_wait: bool) -> Option<()> {
        let (Place { file, offset, names_enum }, path) = (place, project.path(place.file));
        self.enter(project, file);
        let mut checker = types.checker(project, file);
        let node = checker.node_of((file, Span { start: offset, end: offset }))?;
        let statement = node.top_level().unwrap_or(node);
        // One value of an enum has none of its members.
        let is_value = node.kind() == "type_identifier"
            || matches!(node.field_name(), "object" | "module")
                && node.parent().is_some_and(|it| it.kind() != "subscript_expression");
        if statement.kind() == "import_statement" && node.kind() == "identifier" || names_enum && is_value {
            return Some(());
        }
        let origins = may_wait.then(|| checker.origins_of_chain(node)).flatten();
        if let Some(origins) = origins.filter(|it| !self.bears_any(it)) {
            self.waiting.extend((!origins.is_empty()).then_some((place, origins)));
            return Some(());
        }
        // An assignment can add to what another statement declares.
        let assigns = nodes::operand(statement).is_some_and(|it| it.kind() == "assignment_expression");
        let is_inert = is_plain(&path) && is_in_inert_body(node);
        let span = if is_plain(&path) && (is_inert || !assigns) { statement.span() } else { Span::ALL };
        self.found.insert((file, span));
        if is_inert {
            return Some(());
        }
        self.telling.insert((file, offset));
        if !self.statements.insert((file, span)) {
            return Some(());
        }
        let is_ambient = statement.kind() == "ambient_declaration"
            && statement.descendants().any(|it| matches!(it.kind(), "global" | "module"));
        let (source, graph) = (project.source(file)?, project.graph(file)?);
        let is_script =
            || modules::may_be_script(&path, source.text()) || source.text().contains("export as namespace");
        if is_ambient || self.modules.insert(file) && is_script() {
            return None;
        }
        self.open(project, file);
        let inside = graph.starting_in(span).map(|node| Definition::new(file, &graph, node));
        inside.filter(|it| it.kind() != "enum_member").for_each(|it| self.mark(it.identity()));
        Some(())
    }

    fn bears_any(&self, origins: &[Origin]) -> bool {
        origins.iter().any(|origin| match *origin {
            Origin::Within(file, _) | Origin::Around(file, _) if self.found.contains(&(file, Span::ALL)) => true,
            Origin::Within(file, span) => self.telling.range((file, span.start)..(file, span.end)).next().is_some(),
            Origin::Around(file, offset) => {
                let last = self.found.range((file, Span::default())..=(file, Span { start: offset, end: u32::MAX }));
                last.rev().take(1).any(|(_, span)| span.contains(offset))
            }
            Origin::Anywhere => true,
        })
    }

    fn mark(&mut self, definition: Identity) {
        if self.bearing.insert(definition) {
            let (uses, names_enum) =
                (self.uses.remove(&definition).unwrap_or_default(), self.enums.contains(&definition));
            self.pending.extend(uses.into_iter().map(|(file, offset)| Place { file, offset, names_enum }));
        }
    }

    fn enter(&mut self, project: &mut dyn Inspect, file: FileId) {
        if self.entered.insert(file) {
            self.note_uses(project, file, |it| !matches!(it.info(), KEY | OVERRIDE | QUOTED));
        }
    }

    /// Looks at the imports of `file`, and at those of the files that may pass its exports on.
    fn open(&mut self, project: &mut dyn Inspect, file: FileId) {
        let mut pending = vec![file];
        while let Some(file) = pending.pop() {
            if !self.opened.insert(file) {
                continue;
            }
            self.mark((file, Span::default()));
            let mut importers = project.written_importers(file);
            importers.retain(|&it| self.glanced.insert(it));
            project.prepare_graphs(&importers);
            for importer in importers {
                self.note_uses(project, importer, |it| it.import().is_some() || it.aliases().any(|it| it.is_alias()));
                pending.extend(passes_on(project, importer).then_some(importer));
            }
        }
    }

    fn note_uses(&mut self, project: &mut dyn Inspect, file: FileId, is_wanted: impl Fn(&Reference) -> bool) {
        let Some((graph, source)) = project.graph(file).zip(project.source(file)) else { return };
        for reference in Reference::all(file, &graph).filter(is_wanted) {
            let (offset, before) = (reference.span().start, &source.text()[..reference.span().start as usize]);
            // Such a specifier brings in no more than the names beside it.
            let is_static = || {
                let lately = &before[before.floor_char_boundary(before.len().saturating_sub(MAX_CLAUSE))..];
                let names_whole = lately.split('*').skip(1).any(|rest| rest.trim_start().starts_with("as"));
                let head = before.trim_end_matches(['"', '\'', ' ']);
                let has_list = head.strip_suffix("from").is_some_and(|it| it.trim_end().ends_with(['}', '*']));
                has_list || head.ends_with("import") || head.ends_with("from") && !names_whole
            };
            if reference.import().is_some() && reference.aliases().next().is_none() && is_static() {
                continue;
            }
            for meant in project.probe(&reference, &[]).iter().map(|it| it.identity()) {
                match self.bearing.contains(&meant) {
                    true => self.pending.push(Place { file, offset, names_enum: self.enums.contains(&meant) }),
                    false => self.uses.entry(meant).or_default().push((file, offset)),
                }
            }
        }
    }
}

/// Whether `file` may have an `export *`, which passes exports on without naming them.
fn passes_on(project: &mut dyn Inspect, file: FileId) -> bool {
    let Some(source) = project.source(file) else { return true };
    let mut rests = word_offsets(source.text(), "export").map(|at| source.text()[at + "export".len()..].trim_start());
    rests.any(|rest| rest.trim_start_matches("type").trim_start().starts_with(['*', '/']))
}

/// In JavaScript and in components, more than a statement's own text declares its type.
fn is_plain(path: &str) -> bool {
    path.ends_with("ts") || path.ends_with(".tsx")
}

/// Whether `node` is in the body of an outermost function whose result is written out, or is markup or nothing.
fn is_in_inert_body(node: Node<'_>) -> bool {
    let Some(function) = node.ancestors().filter(|&it| nodes::is_function(it)).last() else { return false };
    let gives_markup = || {
        let results = functions::results(function, false);
        !nodes::has_token(function, "*") && results.into_iter().all(|(result, _)| result.is_none_or(is_markup))
    };
    function.field("body").is_some_and(|body| body.span().contains(node.span().start))
        && !nodes::is_constructor(function)
        && (nodes::return_type(function).is_some() || gives_markup())
}

fn is_markup(value: Node<'_>) -> bool {
    let last = std::iter::successors(Some(nodes::bare(value)), |it| it.field("alternative").map(nodes::bare));
    let is_element = |it: Node<'_>| matches!(it.kind(), "jsx_element" | "jsx_self_closing_element" | "null");
    last.into_iter().all(|it| is_element(it.field("consequence").map_or(it, nodes::bare)))
}
