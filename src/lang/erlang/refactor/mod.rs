//! Renaming, calls and unused code in Erlang.

mod behaviours;
mod indirect;
mod names;
mod obstacles;
mod signs;
mod unused;
mod variables;

use super::Erlang;
use super::names::symbols::{homes, is_exported, module_of};
use super::parse::{files, forms, grammars};
use super::rule_functions::cases;
use super::rule_functions::mentions::mention;
use crate::graph::{Definition, Reference, Role, references_at, references_inside};
use crate::source::FileId;
use crate::toolkit::paths::{join_path, parent_path};
use crate::traits::{Calls, Doubt, Edit, Inspect, Remark, Renames, Renaming, Unused};

impl Renames for Erlang {
    fn new_name(&self, definition: &Definition, text: &str) -> Result<String, String> {
        names::new_name(definition, text)
    }

    /// Branches of a conditional are, and so is a default with what overrides it. Two modules' own are not.
    fn is_one_symbol(&self, project: &mut dyn Inspect, a: &Definition, b: &Definition) -> bool {
        let in_two_modules = a.file() != b.file() && [a, b].iter().all(|one| !is_header(project, one.file()));
        a.kind() == b.kind() && a.info() == b.info() && !in_two_modules
    }

    /// The same definition in another branch of a conditional or in a file generated from a grammar,
    /// and the function that describes a test case.
    fn companions(
        &self,
        project: &mut dyn Inspect,
        Renaming { definitions: family, .. }: &Renaming,
    ) -> Vec<Definition> {
        let twins = |one: &Definition| {
            let is_case = one.kind() == "function"
                && project.references_in(&[one.file()], one.name()).iter().any(|it| it.info() == cases::LISTED);
            let is_alike = |twin: &Definition| {
                twin.info() == one.info() || is_case && [twin, one].iter().all(|it| matches!(it.info(), "0" | "1"))
            };
            let files = sources_of_module(project, one.file());
            let namesakes = project.definitions_in(&files, one.name()).into_iter();
            namesakes
                .filter(|twin| twin.kind() == one.kind() && is_alike(twin) && !is_generated(twin))
                .collect::<Vec<_>>()
        };
        family.iter().flat_map(twins).collect()
    }

    fn obstacle(&self, project: &mut dyn Inspect, renaming: &Renaming) -> Option<Remark> {
        match renaming.definitions[0].kind() {
            "variable" => variables::obstacle(project, renaming),
            _ => renaming.definitions.iter().find_map(|definition| obstacles::find(project, renaming, definition)),
        }
    }

    fn edits(&self, project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Edit> {
        names::edits(project, renaming)
    }

    fn moved_files(&self, project: &mut dyn Inspect, definition: &Definition, new: &str) -> Vec<(FileId, String)> {
        let path = project.path(definition.file());
        let name = match definition.kind() {
            "header" => Some(new.to_owned()),
            "module" => files::module_of_path(&path)
                .filter(|(name, _)| *name == definition.name())
                .map(|(_, ending)| format!("{new}{ending}")),
            _ => None,
        };
        name.map(|name| (definition.file(), join_path(parent_path(&path), &name))).into_iter().collect()
    }

    fn doubts(&self, project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Doubt> {
        obstacles::doubts(project, renaming)
    }
}

impl Calls for Erlang {
    fn is_callable(&self, _project: &mut dyn Inspect, definition: &Definition) -> bool {
        matches!(definition.kind(), "function" | "macro")
    }

    /// A macro that calls is a step in the hierarchy, and an atom given to one is called if the macro calls it.
    fn is_call(&self, reference: &Reference, target: &Definition) -> bool {
        // Only a macro's argument is also guessed to be a module.
        let is_macro_argument = || references_at(reference, reference.span().start).any(|it| it.role() == Role::Fuzzy);
        match target.kind() {
            "macro" => references_inside(target).any(|inner| inner.is_call()),
            "function" => reference.is_call() || is_macro_argument(),
            _ => false,
        }
    }
}

impl Unused for Erlang {
    fn can_be_unused(&self, _project: &mut dyn Inspect, definition: &Definition) -> bool {
        matches!(definition.kind(), "function" | "type" | "record" | "field" | "macro" | "import")
            && !is_generated(definition)
            // What a macro makes cannot be deleted by itself.
            && !definition.is_provisional()
    }

    /// `-ifdef` is a use of a macro.
    fn is_use(&self, reference: &Reference, target: &Definition) -> bool {
        matches!(reference.role(), Role::Direct | Role::Fuzzy) || target.kind() == "macro"
    }

    fn is_exported(&self, project: &mut dyn Inspect, definition: &Definition) -> bool {
        is_exported(project, definition)
    }

    fn needs_export(&self, project: &mut dyn Inspect, reference: &Reference) -> bool {
        let tree = project.tree(reference.file());
        let found = tree.as_ref().and_then(|tree| mention(tree.node_at(reference.span().start)));
        found.is_none_or(|found| found.qualifier.is_some())
    }

    fn drop_entry_points(&self, project: &mut dyn Inspect, unused: &mut Vec<Definition>) {
        let mut kept = Vec::new();
        for file in unused.chunk_by(|a, b| a.file() == b.file()) {
            // Calls go to the module that is generated from a grammar, if the project has that too.
            if !grammars::is_grammar(&project.path(file[0].file()))
                || sources_of_module(project, file[0].file()).len() == 1
            {
                kept.extend(unused::without_entry_points(project, file));
            }
        }
        *unused = kept;
    }

    fn reasons_to_keep(&self, project: &mut dyn Inspect, unused: &[Definition]) -> Vec<Option<String>> {
        indirect::reasons(project, unused)
    }

    fn unused_includes(&self, project: &mut dyn Inspect, file: FileId) -> Vec<Reference> {
        unused::includes(project, file)
    }

    fn include_kind(&self) -> &'static str {
        "include"
    }
}

/// Whether a keyword of a grammar stands for it.
fn is_generated(definition: &Definition) -> bool {
    definition.kind() == "function" && definition.extent() == definition.span()
}

/// `file`, with the grammar that it is generated from or the module that is generated from it.
fn sources_of_module(project: &mut dyn Inspect, file: FileId) -> Vec<FileId> {
    let path = project.path(file);
    let Some(stem) = files::module_of_path(&path).and_then(|(_, ending)| path.strip_suffix(ending)) else {
        return vec![file];
    };
    let all = project.files_like(file);
    let is_sibling = |other: &FileId| {
        project.path(*other).strip_prefix(stem).is_some_and(|ending| files::module_endings().any(|it| it == ending))
    };
    all.iter().copied().filter(|other| *other != file && is_sibling(other)).chain([file]).collect()
}

fn is_header(project: &dyn Inspect, file: FileId) -> bool {
    project.path(file).ends_with(".hrl")
}

/// Every file that is compiled together with `file`.
fn unit(project: &mut dyn Inspect, file: FileId) -> Vec<FileId> {
    let homes = homes(project, file);
    project.with_imports(homes)
}

/// The attributes of `text`: each one's name, and the rest of its text with the offset of that.
fn attributes(text: &str) -> impl Iterator<Item = (&str, usize, &str)> {
    forms::split(text).filter_map(|form| {
        let mut tokens = forms::tokens(&text[form.range()]);
        let ((_, "-"), (at, name)) = (tokens.next()?, tokens.next()?) else { return None };
        let rest = form.start as usize + at + name.len();
        Some((name, rest, text.get(rest..form.end as usize)?))
    })
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    forms::tokens(text).map(|(_, token)| token)
}

fn is_native(project: &mut dyn Inspect, function: &Definition) -> bool {
    let source = project.source(function.file()).filter(|_| function.kind() == "function");
    let body = source.as_ref().map_or("", |source| source.slice(function.extent()));
    body.contains("nif_")
        && words(body).any(|word| word == "nif_error" || word.contains("nif_stub") || word.contains("not_loaded"))
}
