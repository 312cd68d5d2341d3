//! What counts as unused in Python.

use super::computed;
use crate::graph::{Definition, Reference, Role};
use crate::lang::python::Python;
use crate::lang::python::layout::module_name;
use crate::lang::python::syntax::nodes::{self, is_special};
use crate::lang::python::syntax::notes::{Home, Usage};
use crate::toolkit::words::is_among;
use crate::traits::{Inspect, Names, Unused};

/// The decorators that hand a function to no one.
const INERT: &str = "staticmethod classmethod property cached_property cache lru_cache contextmanager asynccontextmanager dataclass final";

impl Unused for Python {
    fn can_be_unused(&self, project: &mut dyn Inspect, definition: &Definition) -> bool {
        matches!(Home::of(definition), Home::Module | Home::Class(_))
            && !matches!(definition.kind(), "module" | "field")
            && !is_special(definition.name())
            && definition.name() != "_"
            && !project.path(definition.file()).ends_with(".pyi")
    }

    fn is_use(&self, reference: &Reference, _target: &Definition) -> bool {
        matches!(reference.role(), Role::Direct | Role::Fuzzy)
            || matches!(Usage::of(reference), Usage::Listed | Usage::Imported(_))
    }

    fn drop_entry_points(&self, project: &mut dyn Inspect, unused: &mut Vec<Definition>) {
        unused.retain(|definition| !is_kept(project, definition));
    }

    fn reasons_to_keep(&self, project: &mut dyn Inspect, unused: &[Definition]) -> Vec<Option<String>> {
        let reasons: Vec<_> =
            unused.iter().map(|definition| (definition, reason_to_keep(project, definition))).collect();
        let names: Vec<&str> = reasons.iter().filter(|(_, reason)| reason.is_none()).map(|(it, _)| it.name()).collect();
        let first = unused.first().filter(|_| !names.is_empty());
        let lookups = first.map(|it| computed::lookups(project, it.file(), &names)).unwrap_or_default();
        let mut is_computed = |definition| lookups.iter().any(|it| it.fit(project, definition).is_some());
        let reasons = reasons.into_iter().map(|(definition, reason)| {
            reason.or_else(|| is_computed(definition).then_some("a name that code puts together may be this one"))
        });
        reasons.map(|reason| reason.map(String::from)).collect()
    }
}

fn is_kept(project: &mut dyn Inspect, definition: &Definition) -> bool {
    let (Some(tree), path, name) =
        (project.tree(definition.file()), project.path(definition.file()), definition.name())
    else {
        return true;
    };
    let (token, source) = (tree.node_at(definition.span().start), tree.source());
    let line = source.line(source.position(definition.span().start).line);
    if definition.is_alias() {
        let statement = token.ancestors().find(|it| it.kind().ends_with("_statement"));
        let first_line = statement.map_or("", |it| source.line(source.position(it.span().start).line));
        return path.ends_with("__init__.py")
            || [line, first_line].iter().any(|it| it.contains("noqa"))
            || line.contains(&format!("{name} as {name}"));
    }
    let is_test_file = path.contains("test");
    let is_hook =
        ["test", "Test", "pytest", "setUp", "tearDown", "setup_", "teardown_"].iter().any(|it| name.starts_with(it));
    is_test_file
        && (is_hook || definition.kind() == "class" && token.parent().is_some_and(|it| it.text().contains("def test")))
        || token.parent().is_some_and(|it| nodes::decorators(it).any(|it| !is_among(it.text(), INERT)))
        // Sphinx calls it in `conf.py` and in each extension.
        || name == "setup" && line.contains("setup(app")
        || !Python.twins(project, definition).is_empty()
        || definition
            .implemented()
            .filter(|it| it.span() == definition.span())
            .any(|it| !project.resolve(&it).definitions.is_empty())
}

fn reason_to_keep(project: &mut dyn Inspect, definition: &Definition) -> Option<&'static str> {
    let (path, name) = (project.path(definition.file()), definition.name());
    let has_outside_base =
        definition.implemented().any(|it| it.span() == definition.span() && project.gap(&it).is_some());
    let has_bases = definition.kind() == "class"
        && project.tree(definition.file()).is_some_and(|tree| {
            tree.node_at(definition.span().start).parent().is_some_and(|it| nodes::bases(it).next().is_some())
        });
    let is_in_package = !project.link(definition.file(), "@.").is_empty() && !module_name(&path).starts_with('_');
    match definition.kind() {
        "import" => project
            .tree(definition.file())?
            .node_at(definition.span().start)
            .next_sibling()
            .filter(|it| it.kind() == ".")
            .map(|_| "importing it may have an effect"),
        _ if has_outside_base => Some("a base class from a library may call it"),
        _ if has_bases => Some("its base class may register it"),
        _ if name.starts_with('_') => None,
        "variable" => Some("a tool may read it as a setting"),
        "method" | "property" => Some("it may be called by a computed name, or from outside the project"),
        _ if module_name(&path).contains('-') => Some("no import can name its file, so a tool may load that"),
        _ => is_in_package.then_some("it is public in a package"),
    }
}
