//! Exports that a framework or a tool loads without an import.

use std::sync::LazyLock;

use globset::{GlobBuilder, GlobMatcher};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::Value;

use crate::graph::{Definition, Reach};
use crate::lang::typescript::syntax::modules::written_imports;
use crate::source::{FileId, Source, word_offsets};
use crate::toolkit::paths::{join_path, parent_path, split_path};
use crate::toolkit::words::is_among;
use crate::traits::Inspect;

#[derive(Deserialize)]
struct Table {
    convention: Vec<Convention>,
}

/// See `conventions.toml`.
#[derive(Deserialize)]
struct Convention {
    loader: String,
    #[serde(default)]
    packages: Vec<String>,
    files: Vec<String>,
    exports: Option<String>,
}

static CONVENTIONS: LazyLock<Vec<(Convention, Vec<GlobMatcher>)>> = LazyLock::new(|| {
    let table = toml::from_str(include_str!("conventions.toml")).map_or(Vec::new(), |table: Table| table.convention);
    let matcher = |glob: &String| Some(GlobBuilder::new(glob).literal_separator(true).build().ok()?.compile_matcher());
    table
        .into_iter()
        .map(|it| (it.files.iter().filter_map(matcher).collect(), it))
        .map(|(globs, it)| (it, globs))
        .collect()
});

pub(super) fn reasons(project: &mut dyn Inspect, unused: &[Definition]) -> Vec<Option<String>> {
    let is_export = |one: &Definition| !super::is_member(one) && (one.reach() == Reach::Project || is_default(one));
    let loaded =
        unused.iter().find(|one| is_export(one)).map(|any| Loaded::find(project, any.file())).unwrap_or_default();
    let mut manifests = FxHashMap::default();
    let reason = |definition: &Definition| {
        if has_effect(project, definition) {
            return Some("its declaration also assigns to something else".into());
        }
        let path = Some(project.path(definition.file())).filter(|_| is_export(definition))?;
        let declarations = path.rsplit_once('.').map(|(stem, _)| format!("{stem}.d.ts"));
        if let Some(declarations) = declarations.filter(|it| project.root().join(it).is_file()) {
            return Some(format!("its users see it through {declarations}"));
        }
        let name = if is_default(definition) { "default" } else { definition.name() };
        let folders = std::iter::successors(Some(parent_path(&path)), |it| Some(parent_path(it)).filter(|up| up != it));
        let mut homes = Vec::new();
        for folder in folders {
            let manifest = manifests.entry(folder.to_owned()).or_insert_with(|| read_manifest(project, folder));
            homes.extend(
                (manifest.is_some() || folder.is_empty()).then(|| (folder, manifest.clone().unwrap_or_default())),
            );
        }
        let depends_on = |package: &String| {
            let lists = ["dependencies", "devDependencies", "peerDependencies"];
            homes.iter().any(|(_, manifest)| lists.iter().any(|list| !manifest[list][package].is_null()))
        };
        let applies = |(convention, globs): &&(Convention, Vec<GlobMatcher>)| {
            let mut inside = homes.iter().map(|(home, _)| path[home.len()..].trim_start_matches('/'));
            convention.exports.as_ref().is_none_or(|exports| is_among(name, exports))
                && (convention.packages.is_empty() || convention.packages.iter().any(depends_on))
                && inside.any(|path| globs.iter().any(|glob| glob.is_match(path)))
        };
        let by_convention =
            CONVENTIONS.iter().find(applies).map(|(it, _)| format!("{} loads it by convention", it.loader));
        by_convention.or_else(|| Some(format!("{} may load its file", loaded.loader_of(definition.file(), &path)?)))
    };
    unused.iter().map(reason).collect()
}

/// As in `var f = (exports.f = …)`.
fn has_effect(project: &mut dyn Inspect, definition: &Definition) -> bool {
    project.tree(definition.file()).is_some_and(|tree| {
        let value = tree.node_at(definition.span().start).parent().and_then(|declaration| declaration.field("value"));
        value.is_some_and(|value| crate::lang::typescript::syntax::nodes::bare(value).kind() == "assignment_expression")
    })
}

/// The `default` alias that `export default` gives to `definition`.
fn default_export(definition: &Definition) -> Option<Definition> {
    let all = Definition::named(definition.graph_id, &definition.graph, "default");
    all.into_iter().find(|export| {
        export.identity() == definition.identity() || export.aliased().any(|it| it.name() == definition.name())
    })
}

fn is_default(definition: &Definition) -> bool {
    definition.kind() != "import" && default_export(definition).is_some()
}

fn read_manifest(project: &dyn Inspect, folder: &str) -> Option<Value> {
    serde_json::from_str(Source::read(&project.root().join(folder).join("package.json")).ok()?.0.text()).ok()
}

/// The files that code loads by a path that is no plain import or that does not resolve, each with the file that does so.
#[derive(Default)]
struct Loaded {
    files: FxHashMap<FileId, String>,
    /// The start of a path that is computed, or of a glob.
    prefixes: Vec<(String, String)>,
}

impl Loaded {
    fn find(project: &mut dyn Inspect, any: FileId) -> Loaded {
        let mut loaded = Loaded::default();
        for &file in project.files_like(any).iter() {
            let (path, Some(source)) = (project.path(file), project.source(file)) else { continue };
            let text = source.text();
            for (span, specifier) in written_imports(text) {
                let is_plain = project.graph(file).is_some_and(|graph| graph.has_token_at(span.start));
                let is_import =
                    is_plain || text[..span.start as usize].trim_end_matches(['"', '\'', ' ']).ends_with("from");
                if !is_import || project.link(file, &specifier).is_empty() {
                    loaded.files.extend(project.likely_import(file, &specifier).map(|other| (other, path.to_string())));
                }
            }
            let calls = ["import", "require", "glob", "globEager", "context"].into_iter().flat_map(|callee| {
                word_offsets(text, callee).filter_map(move |at| computed_prefix(callee, &text[at + callee.len()..]))
            });
            loaded.prefixes.extend(calls.map(|prefix| {
                let whole = if prefix.starts_with('.') { join_path(parent_path(&path), prefix) } else { prefix.into() };
                (whole.trim_start_matches(['@', '~', '/']).into(), path.to_string())
            }));
        }
        loaded
    }

    /// A prefix that is not relative may start at any folder that the settings name.
    fn loader_of(&self, file: FileId, path: &str) -> Option<&String> {
        let fits = |prefix: &str| {
            path.starts_with(prefix) || split_path(path).0.contains(&format!("/{}", prefix.trim_end_matches('/')))
        };
        self.files
            .get(&file)
            .or_else(|| self.prefixes.iter().find(|(prefix, _)| fits(prefix)).map(|(_, loader)| loader))
    }
}

/// What is fixed of the path in ``import(`./pages/${name}`)`` or `glob("./pages/*.ts")`, given the text after the callee.
fn computed_prefix<'a>(callee: &str, call: &'a str) -> Option<&'a str> {
    let call = call.strip_prefix('<').and_then(|rest| Some(rest.split_once('>')?.1)).unwrap_or(call);
    let mut argument = call.strip_prefix('(')?.trim_start();
    while let Some((_, rest)) = argument.strip_prefix("/*").and_then(|comment| comment.split_once("*/")) {
        argument = rest.trim_start();
    }
    let text = argument.trim_start_matches('[').trim_start().strip_prefix(['"', '\'', '`'])?;
    let (prefix, rest) = text.split_at(text.find(['"', '\'', '`', '$', '*', '{'])?);
    let is_computed =
        callee == "context" || rest.starts_with(['$', '*', '{']) || rest[1..].trim_start().starts_with('+');
    Some(prefix).filter(|prefix| is_computed && (prefix.contains('/') || prefix.starts_with('.')))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_table_and_its_globs_are_valid() {
        assert!(!super::CONVENTIONS.is_empty());
        assert!(super::CONVENTIONS.iter().all(|(convention, globs)| globs.len() == convention.files.len()));
    }
}
