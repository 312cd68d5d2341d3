//! What is used without a reference to it, and which includes are needed.

use rustc_hash::FxHashSet;

use super::{attributes, behaviours, homes, is_exported, is_native, module_of, unit, words};
use crate::graph::{Definition, Reference, Role};
use crate::lang::erlang::parse::atoms::unquote;
use crate::source::{FileId, word_offsets};
use crate::toolkit::words::is_among;
use crate::traits::{Inspect, depends_on};

/// Called by the compiler, the runtime or a supervisor, in whatever module they are exported.
const CALLED_BY_NAME: &str = "behaviour_info/1 parse_transform/2 core_transform/2 system_continue/3 system_terminate/4 \
    system_code_change/4 system_get_state/1 system_replace_state/2";

/// `unused` are definitions of one file.
pub(super) fn without_entry_points(project: &mut dyn Inspect, unused: &[Definition]) -> Vec<Definition> {
    let file = unused[0].file();
    let has = |kind: &str| unused.iter().any(|definition| definition.kind() == kind);
    let functions = has("function").then(|| Functions::new(project, file));
    let listed_records = if has("field") { records_with_listed_fields(project, file) } else { FxHashSet::default() };
    let mut dependencies = if has("macro") || has("record") { unit(project, file) } else { Vec::new() };
    dependencies.retain(|&file| !project.in_project(file));
    let records: Vec<&Definition> = unused.iter().filter(|definition| definition.kind() == "record").collect();
    let is_reported = |definition: &&Definition| match definition.kind() {
        "function" => !functions.as_ref().is_some_and(|functions| functions.is_entry_point(project, definition)),
        // An unused record is reported once, not with each field.
        "field" => {
            !listed_records.contains(definition.info())
                && !records.iter().any(|record| record.name() == definition.info())
        }
        // A setting such as NOASSERT, for a dependency's header to read.
        "macro" | "record" => !project
            .references_in(&dependencies, definition.name())
            .iter()
            .any(|found| project.resolve(found).definitions.iter().any(|it| it.identity() == definition.identity())),
        _ => true,
    };
    unused.iter().filter(is_reported).cloned().collect()
}

/// What makes entry points of one file's functions.
struct Functions {
    is_script: bool,
    is_suite: bool,
    /// The offsets of the entries of `-on_load`, `-nifs` and their like.
    listed: Vec<std::ops::Range<usize>>,
    behaviours: Vec<Reference>,
    opaque: Vec<Reference>,
}

impl Functions {
    fn new(project: &mut dyn Inspect, file: FileId) -> Functions {
        let (path, source) = (project.path(file), project.source(file));
        let text = source.as_ref().map_or("", |source| source.text());
        let lists = attributes(text).filter(|(name, _, rest)| {
            is_among(name, "on_load nifs ignore_xref") || *name == "compile" && rest.contains("nowarn_unused_function")
        });
        let builds_script = || {
            let folders = std::path::Path::new(&*path).ancestors().skip(1);
            let mut configs = folders.filter_map(|folder| {
                crate::source::Source::read(&project.root().join(folder).join("rebar.config")).ok()
            });
            configs.any(|(config, _)| words(config.text()).any(|word| word.starts_with("escript")))
        };
        Functions {
            is_script: !path.ends_with("rl") || text.starts_with("#!") || text.contains("main") && builds_script(),
            is_suite: path.ends_with("_SUITE.erl"),
            listed: lists.map(|(_, at, rest)| at..at + rest.len()).collect(),
            behaviours: behaviours::declared(project, file),
            opaque: behaviours::opaque(project, file),
        }
    }

    fn is_entry_point(&self, project: &mut dyn Inspect, function: &Definition) -> bool {
        let (name, arity) = (function.name(), function.info());
        let signature = format!("{name}/{arity}");
        let is_test = arity == "0" && (name.ends_with("_test") || name.ends_with("_test_"));
        if is_test || name == "module_info" || self.is_script && signature == "main/1" || is_native(project, function) {
            return true;
        }
        let mentions =
            if self.listed.is_empty() { Vec::new() } else { project.references_in(&[function.file()], name) };
        let mut listed = mentions
            .iter()
            .filter(|entry| self.listed.iter().any(|list| list.contains(&(entry.span().start as usize))));
        if listed.any(|entry| project.resolve(entry).definitions.iter().any(|it| it.identity() == function.identity()))
        {
            return true;
        }
        let is_called_if_exported = name == "start_link"
            || self.is_suite
            || is_among(&signature, CALLED_BY_NAME)
            || self.behaviours.iter().any(|behaviour| {
                behaviours::is_known_callback(behaviour.name(), &signature)
                    || behaviours::is_state_arity(behaviour.name(), arity)
            })
            || self.opaque.iter().any(|behaviour| may_require(project, behaviour, name))
            || function.implemented().any(|callback| !project.resolve(&callback).definitions.is_empty());
        is_called_if_exported && (is_exported(project, function) || module_of(project, function.file()).is_none())
    }
}

/// Whether a behaviour that has no `-callback` may call `function`.
fn may_require(project: &mut dyn Inspect, behaviour: &Reference, function: &str) -> bool {
    match project.resolve(behaviour).definitions.first().and_then(|module| project.source(module.file())) {
        Some(source) => word_offsets(source.text(), function).next().is_some(),
        None => !behaviours::is_known(behaviour.name()),
    }
}

/// The records given to `record_info(fields, _)` where those of `file` can be seen.
fn records_with_listed_fields(project: &mut dyn Inspect, file: FileId) -> FxHashSet<String> {
    let mut records = FxHashSet::default();
    for file in homes(project, file) {
        let Some(source) = project.source(file) else { continue };
        for at in word_offsets(source.text(), "record_info") {
            if let [_, "(", "fields", ",", name] = words(&source.text()[at..]).take(5).collect::<Vec<_>>()[..] {
                records.insert(unquote(name).into_owned());
            }
        }
    }
    records
}

/// The includes of `file` that give nothing to it, to its other headers, or to the files that include it.
pub(super) fn includes(project: &mut dyn Inspect, file: FileId) -> Vec<Reference> {
    let Some(graph) = project.graph(file).filter(|graph| !graph.has_syntax_error()) else { return Vec::new() };
    let mut includes: Vec<Reference> = Reference::all(file, &graph).filter(|it| it.import().is_some()).collect();
    includes.retain(|include| {
        let header = project.link(file, include.import().unwrap_or_default()).to_vec();
        let provided = project.with_imports(header);
        if provided.is_empty() || provided.contains(&file) || depends_on(project, &[file], &provided) {
            return false;
        }
        let users = unit(project, file);
        !depends_on(project, &users, &provided) && !provided.iter().any(|&header| has_effect(project, header))
    });
    includes
}

/// Whether including `header` changes a module that names nothing in it.
fn has_effect(project: &mut dyn Inspect, header: FileId) -> bool {
    let (Some(source), Some(graph)) = (project.source(header), project.graph(header)) else { return true };
    let is_inert = |name: &str| {
        is_among(
            name,
            "define undef ifdef ifndef if elif else endif include include_lib record type opaque nominal spec doc",
        )
    };
    // What a missing header gives is not known.
    let is_missing = |include: Reference| include.import().is_some_and(|path| project.link(header, path).is_empty());
    graph.has_syntax_error()
        || Reference::all(header, &graph).any(is_missing)
        || attributes(source.text()).any(|(name, ..)| !is_inert(name))
        || Definition::all(header, &graph).any(|definition| {
            definition.kind() == "function"
                && (definition.name().contains("_test") || definition.implemented().any(|it| it.role() == Role::Hidden))
        })
}
