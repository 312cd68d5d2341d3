//! Why an Erlang definition that nothing refers to may be needed all the same.

use rustc_hash::FxHashSet;

use super::signs::{Place, Signs};
use super::{behaviours, is_exported, module_of, unit};
use crate::graph::{Definition, Symbol};
use crate::lang::erlang::rule_functions::places;
use crate::source::{FileId, word_offsets};
use crate::traits::Inspect;

/// A generated file says so within this many bytes.
const GENERATED_WITHIN: usize = 300;

pub(super) fn reasons(project: &mut dyn Inspect, unused: &[Definition]) -> Vec<Option<String>> {
    let module_name = |function: &Definition| {
        let module = module_of(project, function.file()).filter(|_| is_exported(project, function))?;
        Some(module.name().to_owned())
    };
    let modules: Vec<Option<String>> = unused.iter().map(module_name).collect();
    let exported =
        unused.iter().zip(&modules).filter_map(|(function, module)| Some([function.name(), module.as_deref()?]));
    let names: FxHashSet<Symbol> = exported.flatten().map(Symbol::of).collect();
    let signs = unused.first().filter(|_| !names.is_empty()).map(|any| Signs::read(project, any.file(), &names));
    let reason = |(definition, module): (&Definition, &Option<String>)| match (module, &signs) {
        _ if is_generated(project, definition.file()) => Some("its file is generated".into()),
        (Some(module), Some(signs)) => signs.of_function(project, definition, module),
        _ if definition.kind() == "field" => positional_use(project, definition),
        _ => None,
    };
    unused.iter().zip(&modules).map(reason).collect()
}

impl Signs {
    fn of_function(&self, project: &mut dyn Inspect, function: &Definition, module: &str) -> Option<String> {
        let (name, places) = (function.name(), |name| self.atoms.get(&Symbol::of(name)).map_or(&[][..], Vec::as_slice));
        // A wrapper or a table may well put the two together.
        let with_module = |places: &[Place]| {
            let (file, _) = *places.first()?;
            word_offsets(project.source(file)?.text(), module).next()?;
            let graph = project.graph(file);
            places.iter().copied().find(|&(_, at)| !graph.as_ref().is_some_and(|graph| graph.has_name_at(at as u32)))
        };
        if let Some(place) = places(name).chunk_by(|a, b| a.0 == b.0).find_map(with_module) {
            return Some(format!("its name is an atom at {}", show(project, place)));
        }
        if let Some(&place) = self.open_calls.get(&Symbol::of(module)) {
            return Some(format!("its module is called with a variable for the function at {}", show(project, place)));
        }
        let fits = |fragment: &str| {
            fragment.starts_with('_') && name.ends_with(fragment)
                || fragment.ends_with('_') && name.starts_with(fragment)
        };
        if let Some((_, place)) = self.fragments.iter().find(|(fragment, _)| fits(fragment)) {
            return Some(format!("its name may be put together at {}", show(project, *place)));
        }
        if let Some(caller) = known_caller(name, function.info()) {
            return Some(format!("{caller} may call it by convention"));
        }
        let is_callback = behaviours::is_callback_of_any(&format!("{name}/{}", function.info()));
        let is_data = |project: &mut dyn Inspect, &(file, at): &Place| {
            let is_kept =
                file == function.file() && project.source(file).is_some_and(|it| stays_in_module(it.text(), at));
            !is_kept && !project.path(file).ends_with(".app.src") && !project.path(file).ends_with("rebar.config")
        };
        let is_reachable = is_callback || !self.called.contains(&Symbol::of(module));
        let place = *is_reachable.then(|| places(module).iter().find(|place| is_data(project, place)))??;
        Some(format!("its module is handed on as a value at {}", show(project, place)))
    }
}

/// Whether the module's own name at `at` goes with one of its functions, or to one, and so exposes no others.
fn stays_in_module(text: &str, at: usize) -> bool {
    let is_part = |c: char| c.is_alphanumeric() || "_?:".contains(c);
    let after = text[at..].trim_start_matches(is_part).strip_prefix(',').map(str::trim_start);
    let before = text[..at].trim_end_matches('?').strip_suffix('(');
    let words = [
        after.and_then(|it| it.split(|c| !is_part(c)).next()),
        before.and_then(|it| it.rsplit(|c| !is_part(c)).next()),
    ];
    words.into_iter().flatten().any(|word| !word.is_empty() && text.contains(&format!("\n{word}(")))
}

fn known_caller(name: &str, arity: &str) -> Option<&'static str> {
    let fits = |pattern: &str, text: &str| match pattern.split_once('*') {
        Some((start, end)) => text.strip_prefix(start).is_some_and(|rest| rest.ends_with(end)),
        None => pattern == text,
    };
    let mut lines = include_str!("callbacks.txt")
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.split_once(':'));
    let has_it = |callbacks: &str| {
        callbacks.split_whitespace().filter_map(|it| it.split_once('/')).any(|it| fits(it.0, name) && fits(it.1, arity))
    };
    lines.find(|(_, callbacks)| has_it(callbacks)).map(|(caller, _)| caller)
}

/// Taking a field away moves those after it, which matters if the record is also written as a tuple or made elsewhere.
fn positional_use(project: &mut dyn Inspect, field: &Definition) -> Option<String> {
    let (files, record) = (unit(project, field.file()), field.info());
    for &file in &files {
        let Some(source) = project.source(file) else { continue };
        let text = source.text();
        let is_tag = |at: &usize| {
            let head = text[..*at].trim_end_matches('\'').trim_end();
            let is_tuple =
                head.ends_with('{') && !head.trim_end_matches('{').ends_with(|c: char| c == '#' || c.is_alphanumeric());
            // A pair is more likely an option.
            is_tuple && text[*at..].split(['}', '\n']).next().is_some_and(|tuple| tuple.matches(',').count() > 1)
        };
        if let Some(at) = word_offsets(text, record).find(is_tag) {
            return Some(format!("its record may be written as a tuple at {}", show(project, (file, at))));
        }
    }
    let reads_terms = |text: &str| ["ets:", "mnesia:", "binary_to_term"].iter().any(|call| text.contains(call));
    files.iter().find(|&&file| project.source(file).is_some_and(|source| reads_terms(source.text())))?;
    let is_built = project.references_in(&files, record).iter().any(|name| {
        let tree = project.tree(name.file());
        let site = tree.as_ref().and_then(|tree| tree.node_at(name.span().start).ancestors().nth(1));
        site.is_some_and(|site| site.kind() == "record_expr" && !places::is_matched(site))
    });
    (!is_built).then(|| "its record is never built here, so its layout comes from elsewhere".into())
}

fn is_generated(project: &mut dyn Inspect, file: FileId) -> bool {
    project.source(file).is_some_and(|source| {
        let head = source.text()[..source.text().floor_char_boundary(GENERATED_WITHIN)].to_ascii_lowercase();
        ["@generated", "generated by", "automatically generated", "do not edit"].iter().any(|mark| head.contains(mark))
    })
}

fn show(project: &mut dyn Inspect, (file, offset): Place) -> String {
    let line = project.source(file).map_or(1, |source| source.position(offset as u32).line);
    format!("{}:{line}", project.path(file))
}
