//! Names that code puts together as it runs, as `getattr(self, f"visit_{kind}")` does.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashSet;

use super::lineage;
use crate::graph::{Definition, Identity, Node};
use crate::lang::python::syntax::nodes::{self, arguments, last_word};
use crate::lang::python::syntax::notes::Home;
use crate::source::{FileId, is_word_char};
use crate::toolkit::words::is_among;
use crate::traits::{Doubt, Inspect, Remark, Renaming};

const ACCESSORS: &str = "getattr hasattr setattr delattr";

/// A longer sum is prose.
const MAX_DEPTH: usize = 8;

/// The written start or end of what may be a computed name.
static PIECE: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r#"["'](\w+)(?:[{%]|["']\s*\+)|(?:\}|%s|\+\s*["'])(\w+)["']"#).ok());

/// What `%` and `format` fill in.
static BLANK: LazyLock<Option<Regex>> = LazyLock::new(|| Regex::new(r"%(\(\w+\))?[sdr]|\{[^{}]*\}").ok());

pub(super) struct Lookup {
    file: FileId,
    offset: u32,
    /// The name, with a `*` for each part that is not written.
    pattern: String,
    owner: Owner,
}

/// Whose names are looked in.
enum Owner {
    Module(FileId),
    /// A class, and then all that it extends.
    Class(Vec<Identity>),
    Unknown,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fit {
    Possible,
    /// It looks in the very module or family of classes.
    Likely,
}

/// The lookups in the files like `file` that may spell one of `names`.
pub(super) fn lookups(project: &mut dyn Inspect, file: FileId, names: &[&str]) -> Vec<Lookup> {
    let cuts = || names.iter().flat_map(|name| name.char_indices().map(|(at, _)| name.split_at(at)));
    let (starts, ends): (FxHashSet<&str>, FxHashSet<&str>) = cuts().unzip();
    let has_piece = |text: &str| {
        PIECE.iter().flat_map(|it| it.captures_iter(text)).any(|found| {
            [(1, &starts), (2, &ends)]
                .iter()
                .any(|(at, known)| found.get(*at).is_some_and(|it| known.contains(it.as_str())))
        })
    };
    let has_accessor = |text: &str| text.contains("attr(") || text.contains("globals()");
    let mut found = Vec::new();
    for &file in project.files_like(file).iter() {
        let is_wanted = project.source(file).is_some_and(|it| has_accessor(it.text()) && has_piece(it.text()));
        let Some(tree) = is_wanted.then(|| project.tree(file)).flatten() else { continue };
        for (object, key) in tree.root().descendants().filter_map(access) {
            let pattern = pattern(key, 0);
            let is_anchored = !pattern.starts_with('*') || !pattern.ends_with('*');
            if is_anchored && pattern.contains('*') && pattern.bytes().all(|it| it == b'*' || is_word_char(it)) {
                found.push(Lookup { file, offset: key.span().start, pattern, owner: owner(project, file, object) });
            }
        }
    }
    found
}

pub(super) fn doubts(project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Doubt> {
    let (first, old, mut doubts) = (&renaming.definitions[0], renaming.old.as_str(), Vec::new());
    for function in if first.kind() == "class" { named_after(project, first) } else { Vec::new() } {
        let remark = Remark::at(&function, format!("`{}` is looked up by the name `{old}`", function.name()));
        doubts.push(Doubt { remark, is_checked: true });
    }
    for lookup in lookups(project, first.file(), &[old]) {
        let fits: Vec<Fit> = renaming.definitions.iter().filter_map(|it| lookup.fit(project, it)).collect();
        let message = format!("the name that is put together here may be `{old}`");
        let remark = Remark { file: lookup.file, offset: lookup.offset, message };
        doubts.extend((!fits.is_empty()).then(|| Doubt { remark, is_checked: fits.contains(&Fit::Likely) }));
    }
    doubts
}

/// The functions that a lookup finds by the name of `class`, as a visitor finds its `visit_Class`.
fn named_after(project: &mut dyn Inspect, class: &Definition) -> Vec<Definition> {
    let (files, words) = (project.files_like(class.file()), [class.name().to_owned(), class.name().to_lowercase()]);
    let mut names = BTreeSet::new();
    for source in files.iter().filter_map(|&file| project.source(file)) {
        let defined = source.text().split("def ").skip(1).filter_map(|it| Some(it.split_once('(')?.0));
        names.extend(defined.filter(|it| words.iter().any(|word| it.contains(word))).map(String::from));
    }
    let mut found = Vec::new();
    for lookup in lookups(project, class.file(), &names.iter().map(String::as_str).collect::<Vec<_>>()) {
        let is_lowered = project.source(lookup.file).is_some_and(|it| it.text().contains("__name__.lower()"));
        let name = lookup.pattern.replacen('*', &words[usize::from(is_lowered)], 1);
        let functions = if names.contains(&name) { project.definitions_in(&files, &name) } else { Vec::new() };
        found.extend(functions.into_iter().filter(|it| lookup.fit(project, it).is_some()));
    }
    found
}

impl Lookup {
    pub fn fit(&self, project: &mut dyn Inspect, definition: &Definition) -> Option<Fit> {
        let home = Home::of(definition);
        match &self.owner {
            _ if !self.spells(definition.name()) => None,
            Owner::Module(file) => (home == Home::Module && *file == definition.file()).then_some(Fit::Likely),
            Owner::Class(theirs) if home.is_class() => {
                let is_related = lineage::are_related(&lineage::of_member(project, definition), theirs);
                // Some class may inherit from both.
                Some(if is_related { Fit::Likely } else { Fit::Possible }).filter(|_| is_related || self.has_word())
            }
            Owner::Unknown if home.is_class() || home == Home::Module => self.has_word().then_some(Fit::Possible),
            _ => None,
        }
    }

    /// `_*` alone says too little.
    fn has_word(&self) -> bool {
        self.pattern.contains(char::is_alphanumeric)
    }

    fn spells(&self, name: &str) -> bool {
        let pieces: Vec<&str> = self.pattern.split('*').collect();
        let [first, middle @ .., last] = &pieces[..] else { return false };
        let inner = name.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
        inner.and_then(|rest| middle.iter().try_fold(rest, |rest, it| Some(rest.split_once(it)?.1))).is_some()
    }
}

/// The object and the key, if `node` looks a name up. The object of `globals()[key]` is that call.
fn access(node: Node<'_>) -> Option<(Node<'_>, Node<'_>)> {
    match node.kind() {
        "subscript" => node.field("value").filter(|it| is_globals(*it)).zip(node.field("subscript")),
        "call" => {
            let function = node.field("function")?;
            match function.field("object").filter(|it| is_globals(*it)) {
                Some(globals) => Some((globals, *arguments(node).first()?)),
                None => {
                    let [object, key, ..] = *is_among(last_word(Some(function)), ACCESSORS).then(|| arguments(node))?
                    else {
                        return None;
                    };
                    Some((object, key))
                }
            }
        }
        _ => None,
    }
}

fn is_globals(node: Node<'_>) -> bool {
    matches!(node.text(), "globals()" | "sys.modules[__name__]")
}

fn pattern(node: Node<'_>, depth: usize) -> String {
    let node = nodes::bare(node);
    let inner =
        |part: Option<Node<'_>>| part.filter(|_| depth < MAX_DEPTH).map_or("*".into(), |it| pattern(it, depth + 1));
    let filled = |text: String| BLANK.as_ref().map_or("*".into(), |it| it.replace_all(&text, "*").into());
    match (node.kind(), node.field("operator").map(Node::text)) {
        ("string", _) => {
            let pieces = node.children().map(|it| match it.kind() {
                "string_content" => it.text(),
                "interpolation" => "*",
                _ => "",
            });
            pieces.collect()
        }
        ("binary_operator", Some("+")) => inner(node.field("left")) + &inner(node.field("right")),
        ("binary_operator", Some("%")) => filled(inner(node.field("left"))),
        ("call", _) if last_word(node.field("function")) == "format" => {
            filled(inner(node.field("function").and_then(|it| it.field("object"))))
        }
        ("identifier", _) if depth == 0 => inner(last_value(node)),
        _ => "*".into(),
    }
}

/// What was last assigned to the variable `name` in its function.
fn last_value(name: Node<'_>) -> Option<Node<'_>> {
    let function = name.ancestors().find(|it| it.kind() == "function_definition")?;
    let earlier = function.descendants().take_while(|it| it.span().start < name.span().start);
    let assigns = |it: &Node<'_>| it.kind() == "assignment" && it.field("left").map(Node::text) == Some(name.text());
    earlier.filter(|it| assigns(it) && !nodes::holds(*it, name)).last()?.field("right")
}

fn owner(project: &mut dyn Inspect, file: FileId, object: Node<'_>) -> Owner {
    if is_globals(object) {
        return Owner::Module(file);
    }
    if matches!(object.text(), "self" | "cls" | "type(self)" | "self.__class__") {
        return Owner::Class(lineage::around(project, file, object));
    }
    let meant = nodes::last_name(object).map(|it| project.meaning(file, it.span().start)).unwrap_or_default();
    match meant.first().map(|it| (it, it.kind())) {
        Some((module, "module")) => Owner::Module(module.file()),
        Some((class, "class")) => Owner::Class(lineage::of(project, class.identity())),
        _ => Owner::Unknown,
    }
}
