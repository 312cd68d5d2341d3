//! The statements in which a value can have a given member somewhere in its type. No other can tie it to anything.
//!
//! It takes no types to tell. A top-level statement bears the member if it declares it or names a statement that
//! does, unless that is in a body which has no say in its function's type.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Definition, Identity, Node, Reference};
use crate::lang::typescript::syntax::members::{KEY, OVERRIDE, QUOTED};
use crate::lang::typescript::syntax::{functions, modules, nodes};
use crate::source::{FileId, Span};
use crate::traits::{Inspect, Part};

/// How far before a specifier its `* as` is looked for.
const MAX_CLAUSE: usize = 400;

struct Search<'a> {
    project: &'a mut dyn Inspect,
    /// The files that see one of the members.
    viewers: BTreeSet<FileId>,
    entered: FxHashSet<FileId>,
    found: BTreeSet<Part>,
    /// The places that name each definition. Until a file is entered, only its imports are among them.
    uses: FxHashMap<Identity, Vec<(FileId, u32)>>,
    bearing: FxHashSet<Identity>,
    statements: FxHashSet<Part>,
    enums: FxHashSet<Identity>,
    /// Places that name something that bears a member, each with whether that is an enum.
    pending: Vec<(FileId, u32, bool)>,
}

pub(super) fn of(project: &mut dyn Inspect, members: &[Definition]) -> Vec<Part> {
    let homes: Vec<FileId> = members.iter().map(|it| it.file()).collect();
    let viewers = project.viewers(&homes).into_iter().collect();
    let pending = members.iter().map(|it| (it.file(), it.span().start, false)).collect();
    let enums =
        members.iter().flat_map(|it| it.holders()).filter(|it| it.kind() == "enum").map(|it| it.identity()).collect();
    let (entered, found, uses, bearing, statements) = Default::default();
    let mut search = Search { project, viewers, entered, found, uses, bearing, statements, enums, pending };
    match search.run() {
        Some(()) => search.found.into_iter().collect(),
        None => search.viewers.into_iter().map(|file| (file, Span::ALL)).collect(),
    }
}

impl Search<'_> {
    /// `None` if a global bears one, which any file can name.
    fn run(&mut self) -> Option<()> {
        let viewers = Vec::from_iter(self.viewers.iter().copied());
        self.project.prepare_graphs(&viewers);
        viewers
            .into_iter()
            .for_each(|file| self.note_uses(file, |it| it.import().is_some() || it.aliases().any(|it| it.is_alias())));
        while let Some((file, offset, is_enum)) = self.pending.pop() {
            if self.entered.insert(file) {
                self.note_uses(file, |it| !matches!(it.info(), KEY | OVERRIDE | QUOTED));
            }
            let (tree, graph, path) = (self.project.tree(file)?, self.project.graph(file)?, self.project.path(file));
            let node = tree.node_at(offset);
            let statement = node.top_level().unwrap_or(node);
            // One value of an enum has none of its members.
            let is_value = node.kind() == "type_identifier"
                || matches!(node.field_name(), "object" | "module")
                    && node.parent().is_some_and(|it| it.kind() != "subscript_expression");
            if statement.kind() == "import_statement" && node.kind() == "identifier" || is_enum && is_value {
                continue;
            }
            self.found.insert((file, if is_plain(&path) { statement.span() } else { Span::ALL }));
            if is_in_inert_body(node) && is_plain(&path) {
                continue;
            }
            // An assignment can add to what another statement declares.
            let assigns = nodes::operand(statement).is_some_and(|it| it.kind() == "assignment_expression");
            let span = if assigns || !is_plain(&path) { tree.root().span() } else { statement.span() };
            if !self.statements.insert((file, span)) {
                continue;
            }
            let text = tree.source().text();
            let is_ambient = statement.kind() == "ambient_declaration"
                && statement.descendants().any(|it| matches!(it.kind(), "global" | "module"));
            if is_ambient || modules::may_be_script(&path, text) || text.contains("export as namespace") {
                return None;
            }
            let inside = graph.starting_in(span).map(|node| Definition::new(file, &graph, node));
            let inside = inside.filter(|it| it.kind() != "enum_member").map(|it| it.identity());
            for definition in inside.filter(|&it| self.bearing.insert(it)) {
                let (uses, is_enum) =
                    (self.uses.remove(&definition).unwrap_or_default(), self.enums.contains(&definition));
                self.pending.extend(uses.into_iter().map(|(file, offset)| (file, offset, is_enum)));
            }
        }
        Some(())
    }

    fn note_uses(&mut self, file: FileId, is_wanted: impl Fn(&Reference) -> bool) {
        let Some((graph, source)) = self.project.graph(file).zip(self.project.source(file)) else { return };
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
            for meant in self.project.probe(&reference, &[]) {
                let is_whole_file = meant.span().is_empty() && self.viewers.contains(&meant.file());
                match is_whole_file || self.bearing.contains(&meant.identity()) {
                    true => self.pending.push((file, offset, self.enums.contains(&meant.identity()))),
                    false => self.uses.entry(meant.identity()).or_default().push((file, offset)),
                }
            }
        }
    }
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
