//! What is used without a reference to it: a package's entry exports, above all.

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::{has_modifier, is_member};
use crate::graph::{Definition, Identity, Reach, Reference, references_inside};
use crate::lang::typescript::syntax::components::{self, Dialect};
use crate::lang::typescript::syntax::nodes;
use crate::lang::typescript::{EXTENSIONS, MODULE};
use crate::source::{FileId, Source};
use crate::toolkit::paths::{join_path, parent_path, split_path};
use crate::toolkit::words::is_among;
use crate::traits::Inspect;

const ENTRY_FIELDS: [&str; 8] = ["main", "module", "types", "typings", "source", "browser", "bin", "exports"];

pub(super) fn drop_from(project: &mut dyn Inspect, unused: &mut Vec<Definition>) {
    unused.retain(|definition| is_needed_by_syntax(project, definition) != Some(true));
    let Some(first) = unused.first() else { return };
    let files = project.files_like(first.file());
    let mut open = entry_files(project, &files);
    if unused.iter().any(|definition| definition.reach() == Reach::Project && !is_member(definition)) {
        open.extend(files.iter().flat_map(|&file| modules_used_whole(project, file)));
    }
    let public = exported_by(project, open);
    let reported: FxHashSet<Identity> = unused.iter().map(|definition| definition.identity()).collect();
    unused.retain(|definition| {
        // An export is reported only where it passes on what is in use in another file.
        let is_covered = definition.kind() == "export"
            && definition
                .aliased()
                .flat_map(|original| project.resolve(&original).definitions)
                .any(|original| original.file() == definition.file() || reported.contains(&original.identity()));
        // An interface adds members to the class that it is merged with.
        let is_merged = definition.kind() == "interface"
            && project
                .definitions_in(&[definition.file()], definition.name())
                .iter()
                .any(|twin| twin.kind() == "class");
        !is_covered && !is_merged && !public.contains(&definition.identity())
    });
}

/// Ambient, decorated or only named for stack traces; the factory that JSX calls; or what a component takes.
fn is_needed_by_syntax(project: &mut dyn Inspect, definition: &Definition) -> Option<bool> {
    let (path, tree) = (project.path(definition.file()), project.tree(definition.file())?);
    let name = tree.node_at(definition.span().start);
    let declaration = name.parent()?;
    let is_export = definition.reach() == Reach::Project && is_among(definition.kind(), "variable function");
    let has_decorator = |node| nodes::has_token(node, "decorator");
    Some(
        split_path(&path).1.contains(".d.")
            || Dialect::of(&path).is_some()
                && (is_export || definition.name() == "Props" || components::receiver_of(declaration).is_some())
            || name.ancestors().any(|above| is_among(above.kind(), "ambient_declaration comment"))
            || is_among(declaration.kind(), "function_expression generator_function class")
            || has_decorator(declaration)
            || declaration.parent().is_some_and(|above| above.kind() == "export_statement" && has_decorator(above))
            || declaration.preceding().next().is_some_and(|before| before.kind() == "decorator")
            || is_among(definition.name(), "React h Fragment")
                && tree.root().descendants().any(|node| node.kind().starts_with("jsx_")),
    )
}

/// What each `package.json` names, and the files that tools load by their name.
fn entry_files(project: &mut dyn Inspect, files: &[FileId]) -> Vec<FileId> {
    let paths: Vec<_> = files.iter().map(|&file| project.path(file)).collect();
    let folders = paths.iter().flat_map(|path| {
        std::iter::successors(Some(parent_path(path)), |folder| (!folder.is_empty()).then(|| parent_path(folder)))
    });
    let matching = |pattern: &str| {
        let fits = |path: &str| match pattern.split_once('*') {
            Some((before, after)) => stem(path).strip_prefix(before).is_some_and(|rest| rest.ends_with(after)),
            None => stem(path).strip_prefix(pattern).is_some_and(|rest| rest.is_empty() || rest == "/index"),
        };
        files.iter().zip(&paths).filter(|(_, path)| fits(path)).map(|(&file, _)| file).collect::<Vec<_>>()
    };
    let mut entries = matching("*.config");
    for home in folders.collect::<FxHashSet<_>>() {
        let manifest = Source::read(&project.root().join(home).join("package.json")).ok();
        let manifest = manifest.and_then(|(source, _)| serde_json::from_str::<Value>(source.text()).ok());
        let Some(manifest) = manifest.or(home.is_empty().then_some(Value::Null)) else { continue };
        let mut named = strings(ENTRY_FIELDS.iter().map(|field| &manifest[field]).collect());
        named.retain(|path| !path.ends_with(".json"));
        named.extend(named.is_empty().then_some("index"));
        for built in named.into_iter().map(|path| join_path("", stem(path))) {
            // The source of dist/esm/a.js is src/a.ts, or a.ts.
            let endings = std::iter::successors(Some(built.as_str()), |path| Some(path.split_once('/')?.1));
            let mut found = endings.map(|ending| {
                ["", "src/"].map(|folder| matching(&join_path(home, &format!("{folder}{ending}")))).concat()
            });
            entries.extend(found.find(|files| !files.is_empty()).unwrap_or_default());
        }
    }
    entries
}

fn stem(path: &str) -> &str {
    let stem = EXTENSIONS.iter().find_map(|extension| path.strip_suffix(extension)).unwrap_or(path);
    stem.strip_suffix(".d").unwrap_or(stem)
}

fn strings(mut pending: Vec<&Value>) -> Vec<&str> {
    let mut found = Vec::new();
    while let Some(value) = pending.pop() {
        found.extend(value.as_str());
        pending.extend(value.as_array().into_iter().flatten());
        pending.extend(value.as_object().into_iter().flat_map(|map| map.values()));
    }
    found
}

/// The modules that `file` loads with `import()`, or whose namespace it hands on as a value.
fn modules_used_whole(project: &mut dyn Inspect, file: FileId) -> Vec<FileId> {
    let (Some(graph), Some(source)) = (project.graph(file), project.source(file)) else { return Vec::new() };
    let namespaces: Vec<Definition> =
        Definition::all(file, &graph).filter(|one| one.kind() == "namespace" && one.reach() == Reach::File).collect();
    let mut modules = Vec::new();
    for import in Reference::all(file, &graph).filter(|reference| reference.import().is_some()) {
        let before = source.text()[..import.span().start as usize].trim_end();
        let is_loaded = before.strip_suffix('(').is_some_and(|callee| callee.trim_end().ends_with("import"));
        let mut own = namespaces.iter().filter(|namespace| namespace.extent().contains(import.span().start));
        let is_handed_on = own.any(|namespace| {
            let is_whole = |it: &Reference| !source.text()[it.span().end as usize..].trim_start().starts_with('.');
            project
                .references_in(&[file], namespace.name())
                .iter()
                .any(|it| is_whole(it) && it.aliases().all(|alias| !alias.is_alias()))
        });
        if is_loaded || is_handed_on {
            modules.extend(project.link(file, import.import().unwrap_or_default()).iter());
        }
    }
    modules
}

/// All that `files` export, and each alias on the way to it.
fn exported_by(project: &mut dyn Inspect, mut files: Vec<FileId>) -> FxHashSet<Identity> {
    let (mut public, mut seen) = (FxHashSet::default(), FxHashSet::default());
    while let Some(file) = files.pop() {
        let is_new = project.in_project(file) && seen.insert(file);
        let Some((graph, tree)) = is_new.then(|| project.graph(file).zip(project.tree(file))).flatten() else {
            continue;
        };
        let mut pending: Vec<Definition> =
            Definition::all(file, &graph).filter(|one| one.reach() == Reach::Project).collect();
        for import in Reference::all(file, &graph).filter(|reference| reference.name() == MODULE) {
            let statement = tree.node_at(import.span().start).top_level();
            if statement.is_some_and(|it| {
                it.kind() == "export_statement" && nodes::has_token(it, "*") || it.text().starts_with("module.exports")
            }) {
                files.extend(project.link(file, import.import().unwrap_or_default()).iter());
            }
        }
        while let Some(definition) = pending.pop() {
            if is_member(&definition) && (!definition.is_alias() && has_modifier(project, &definition, "private")) {
                continue;
            }
            public.insert(definition.identity());
            let mut behind: Vec<Definition> =
                definition.aliased().flat_map(|original| project.chain(&original)).collect();
            if definition.kind() == "namespace" {
                let inside = |offset| definition.extent().contains(offset);
                let exports = Definition::all(definition.graph_id, &definition.graph);
                behind.extend(exports.filter(|one| one.reach() == Reach::Project && inside(one.span().start)));
                for import in references_inside(&definition) {
                    files.extend(
                        import.import().iter().flat_map(|specifier| project.link(import.file(), specifier).to_vec()),
                    );
                }
            }
            files.extend(behind.iter().filter(|one| one.name() == MODULE).map(|module| module.file()));
            pending.extend(behind.into_iter().filter(|one| public.insert(one.identity())));
        }
    }
    public
}
