//! Renaming, calls and unused code in Solidity.

mod collisions;
mod names;

use super::Solidity;
use super::rule_functions::declarations::{has_child, visibility};
use rustc_hash::FxHashSet;

use crate::graph::{Definition, Identity, Node, Reach, Reference, Role, Token, Tree};
use crate::lang::solidity::parse::c_like;
use crate::source::{FileId, Span, word_offsets};
use crate::toolkit::words::is_among;
use crate::traits::{Calls, Doubt, Edit, Inspect, Remark, Renames, Renaming, Unused, depends_on};

impl Renames for Solidity {
    fn new_name(&self, definition: &Definition, text: &str) -> Result<String, String> {
        names::new_name(definition, text)
    }

    /// Overloads that share an import are not; overrides have been joined already.
    fn is_one_symbol(&self, _project: &mut dyn Inspect, _a: &Definition, _b: &Definition) -> bool {
        false
    }

    fn obstacle(&self, project: &mut dyn Inspect, renaming: &Renaming) -> Option<Remark> {
        names::reserved_in_assembly(project, renaming).or_else(|| collisions::find(project, renaming))
    }

    /// The compiler checks `@param` and `@return` against the declaration.
    fn edits(&self, project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Edit> {
        let mut places: Vec<(FileId, Span)> = renaming.tokens.iter().map(|token| token.identity()).collect();
        for definition in renaming.definitions.iter().filter(|one| matches!(one.kind(), "parameter" | "field")) {
            let tree = project.tree(definition.file());
            let tags = tree.iter().flat_map(|tree| documented_at(tree, definition));
            places.extend(tags.map(|span| (definition.file(), span)));
        }
        places.into_iter().map(|(file, span)| (file, span, renaming.new.clone())).collect()
    }

    fn is_checked(&self, _project: &mut dyn Inspect, _token: &Token) -> bool {
        true
    }

    /// Signatures in strings, as in `abi.encodeWithSignature("f(uint256)")`.
    fn doubts(&self, project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Doubt> {
        let (first, call) = (&renaming.definitions[0], format!("{}(", renaming.old));
        if !is_among(first.kind(), "function state_variable event error struct") || first.reach() != Reach::Project {
            return Vec::new();
        }
        let mut doubts = Vec::new();
        for &file in project.files_like(first.file()).iter() {
            let Some(source) = project.source(file).filter(|source| source.text().contains(&call)) else { continue };
            let signatures =
                c_like(source.text()).filter(|token| token.is_string() && token.text[1..].starts_with(&call));
            let message = format!("this string may be the signature of `{}`", renaming.old);
            let remarks = signatures.map(|token| Remark { file, offset: token.start as u32, message: message.clone() });
            doubts.extend(remarks.map(|remark| Doubt { remark, is_checked: false }));
        }
        doubts
    }
}

impl Calls for Solidity {
    /// Conversions, events and errors are written as calls too.
    fn is_call(&self, reference: &Reference, target: &Definition) -> bool {
        reference.is_call() && is_among(target.kind(), "function modifier constructor")
    }
}

impl Unused for Solidity {
    fn can_be_unused(&self, _project: &mut dyn Inspect, definition: &Definition) -> bool {
        is_among(
            definition.kind(),
            "function modifier event error struct enum type constant state_variable import module",
        )
    }

    fn unused_kind<'a>(&self, _project: &mut dyn Inspect, definition: &'a Definition) -> &'a str {
        if definition.kind() == "module" { "import" } else { definition.kind() }
    }

    /// Whatever is public, external, an override or overridden.
    fn drop_entry_points(&self, project: &mut dyn Inspect, unused: &mut Vec<Definition>) {
        let related = in_families(project, unused);
        unused.retain(|definition| {
            let tree = project.tree(definition.file());
            let declaration = tree.as_ref().and_then(|tree| tree.node_at(definition.span().start).parent());
            match declaration {
                _ if is_among(definition.kind(), "import module") => declares_anything(project, definition.file()),
                Some(node)
                    if matches!(visibility(node), "public" | "external") || has_child(node, "override_specifier") =>
                {
                    false
                }
                _ => !related.contains(&definition.identity()),
            }
        });
    }

    fn reasons_to_keep(&self, project: &mut dyn Inspect, unused: &[Definition]) -> Vec<Option<String>> {
        let reason = |definition: &Definition| {
            let tree = project.tree(definition.file())?;
            let declaration = tree.node_at(definition.span().start).parent()?;
            let has_slot = || !declaration.children().any(|part| is_among(part.text(), "constant immutable"));
            match definition.kind() {
                "state_variable" if has_slot() => Some("removing it would move the storage slots after it".into()),
                "event" | "error" if declaration.ancestors().any(|above| above.kind() == "interface_declaration") => {
                    Some("an interface publishes it".into())
                }
                _ => None,
            }
        };
        unused.iter().map(reason).collect()
    }

    fn unused_includes(&self, project: &mut dyn Inspect, file: FileId) -> Vec<Reference> {
        let Some(graph) = project.graph(file).filter(|graph| !graph.has_syntax_error()) else { return Vec::new() };
        let names: Vec<Definition> =
            Definition::all(file, &graph).filter(|one| is_among(one.kind(), "import module")).collect();
        let binds_names = |import: &Reference| names.iter().any(|name| name.extent().contains(import.span().start));
        let mut imports: Vec<_> =
            Reference::all(file, &graph).filter(|it| it.import().is_some() && !binds_names(it)).collect();
        imports.retain(|import| {
            let imported = project.link(file, import.import().unwrap_or_default()).to_vec();
            let mut provided = project.with_imports(imported);
            provided.retain(|&other| other != file);
            if provided.is_empty() || !declares_anything(project, file) || depends_on(project, &[file], &provided) {
                return false;
            }
            let users = project.with_importers(file);
            !depends_on(project, &users, &provided)
        });
        imports
    }
}

/// A file of nothing but imports is there to pass them on, or to have them compiled.
fn declares_anything(project: &mut dyn Inspect, file: FileId) -> bool {
    project
        .graph(file)
        .is_some_and(|graph| Definition::all(file, &graph).any(|one| !is_among(one.kind(), "file import module")))
}

/// At least those of `members` that override or are overridden, which before 0.6 takes no keyword.
fn in_families(project: &mut dyn Inspect, members: &[Definition]) -> FxHashSet<Identity> {
    let can_be = |it: &&Definition| matches!(it.kind(), "function" | "modifier") && it.reach() == Reach::Project;
    let (names, mut related): (FxHashSet<&str>, _) =
        (members.iter().filter(can_be).map(|it| it.name()).collect(), FxHashSet::default());
    let files = members.iter().find(can_be).map(|first| project.files_like(first.file())).unwrap_or_default();
    for overrider in
        project.references_among(&files, &Vec::from_iter(names)).iter().filter(|it| it.role() == Role::Hidden)
    {
        let bases = project.resolve(overrider).definitions;
        related.extend(bases.iter().flat_map(|base| [base.identity(), overrider.identity()]));
    }
    related
}

/// Where the documentation of the declaration around `definition` names it.
fn documented_at(tree: &Tree, definition: &Definition) -> Vec<Span> {
    let is_member =
        |node: &Node<'_>| node.parent().is_some_and(|above| matches!(above.kind(), "contract_body" | "source_file"));
    let name = tree.node_at(definition.span().start);
    let mut path = name.ancestors().take_while(|above| !matches!(above.kind(), "function_body" | "contract_body"));
    let Some(member) = path.find(is_member) else { return Vec::new() };
    let mut spans = Vec::new();
    for comment in member.preceding().take_while(|node| node.kind() == "comment") {
        let (text, start) = (comment.text(), comment.span().start as usize);
        let is_tagged = |at: &usize| ["@param", "@return"].iter().any(|tag| text[..*at].trim_end().ends_with(tag));
        let found = word_offsets(text, definition.name()).filter(is_tagged);
        spans.extend(found.map(|at| Span::from(start + at..start + at + definition.name().len())));
    }
    spans
}
