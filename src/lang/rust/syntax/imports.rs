//! `use` trees, and the declarations that lead to other files.

use super::macros::{macro_arguments, macro_name};
use super::nodes::last_name;
use super::nodes::{attributes, is_in_documentation, name, name_of, parts};
use super::paths::{is_imported, path_of, qualifier, qualifying_name};
use crate::graph::Node;
use crate::lang::rust::tokens::{is_capitalised, string_content};

/// Separates the parts of a specifier.
pub(crate) const PART: char = '\t';

/// The name that the import ending in `token` brings in. In `a::{self}` that is `a`.
pub(crate) fn original(token: Node<'_>) -> Option<Node<'_>> {
    if token.kind() == "self" && qualifier(token).is_some() { qualifying_name(token) } else { Some(token) }
}

/// The token that names the import ending in `token`.
pub(crate) fn alias(token: Node<'_>) -> Option<Node<'_>> {
    match path_of(token).parent().filter(|parent| parent.kind() == "use_as_clause") {
        Some(clause) => clause.field("alias"),
        None => original(token),
    }
    .filter(|alias| alias.kind() == "identifier")
}

/// The first name of the path that ends in `token`.
pub(crate) fn first_name(token: Node<'_>) -> Node<'_> {
    std::iter::successors(Some(token), |&it| qualifying_name(it)).last().unwrap_or(token)
}

/// Whether the import that ends in `token` is plainly of a type of the standard library, which need not be read to tell.
pub(crate) fn is_standard_type(token: Node<'_>) -> bool {
    let is_camel_case = is_capitalised(token.text()) && token.text().contains(char::is_lowercase);
    is_camel_case && matches!(first_name(token).text(), "std" | "core" | "alloc")
}

/// The last name before the `*`.
pub(crate) fn globbed(glob: Node<'_>) -> Option<Node<'_>> {
    parts(glob).next().map_or_else(|| qualifying_name(glob), last_name).filter(|it| it.kind() != "primitive_type")
}

/// The part of a `use` tree whose path starts with `first`.
fn branch(first: Node<'_>) -> Node<'_> {
    first
        .ancestors()
        .take_while(|above| !matches!(above.kind(), "use_declaration" | "use_list"))
        .last()
        .unwrap_or(first)
}

/// Whether the first name of a path is also a name that its `use` brings in.
pub(crate) fn is_imported_itself(first: Node<'_>) -> bool {
    let names_it = |it: Node<'_>| is_imported(it) && alias(it).is_some_and(|alias| name(alias) == name(first));
    branch(first).descendants().filter(|it| matches!(it.kind(), "identifier" | "self")).any(names_it)
}

/// The inline modules around `node`, outermost first.
fn inline_modules(node: Node<'_>) -> Vec<Node<'_>> {
    let mut modules: Vec<_> = node.ancestors().filter(|above| above.kind() == "mod_item").collect();
    modules.reverse();
    modules
}

/// Whether the module of `glob` lies within the one that it imports from, whose private names it then gets too.
/// Where the file lies stands for where its module does.
pub(crate) fn sees_private(glob: Node<'_>, path: &str) -> bool {
    let mut written: Vec<&str> =
        std::iter::successors(globbed(glob), |&token| qualifying_name(token)).map(name).collect();
    written.reverse();
    let (anchors, names) =
        written.split_at(written.iter().take_while(|it| matches!(**it, "crate" | "super" | "self")).count());
    let mut own: Vec<&str> = path.trim_end_matches(".rs").split('/').filter(|&part| part != "mod").collect();
    own.extend(inline_modules(glob).into_iter().map(name_of));
    match anchors.first() {
        _ if names.is_empty() => true,
        Some(&"super") => {
            own.get(own.len().saturating_sub(anchors.len())..).is_some_and(|rest| rest.starts_with(names))
        }
        Some(&"self") => false,
        _ => {
            let from_root = own.iter().rposition(|&part| part == "src").map_or(0, |at| at + 1);
            own[from_root..].starts_with(names)
                || from_root == 0 && !anchors.is_empty() && own.windows(names.len()).any(|it| it == names)
        }
    }
}

/// The `#[path]`s of a module, each with whether only some configurations have it.
fn paths(module: Node<'_>) -> impl Iterator<Item = (&str, bool)> {
    let named = attributes(module, "path").filter(|attribute| attribute.name == "path");
    named.filter_map(|attribute| Some((string_content(attribute.rest)?.1, attribute.is_conditional)))
}

/// The folders that the inline modules around `node` stand for.
pub(crate) fn inline_folders(node: Node<'_>) -> String {
    let folder =
        |module| paths(module).find(|(_, is_conditional)| !is_conditional).map_or(name_of(module), |(path, _)| path);
    inline_modules(node).into_iter().map(folder).collect::<Vec<_>>().join("/")
}

/// The files that a `mod` or an `include!` names by their path.
pub(crate) fn written_paths(declaration: Node<'_>) -> Vec<&str> {
    match declaration.kind() {
        "mod_item" => paths(declaration).map(|(path, _)| path).collect(),
        _ if macro_name(declaration) != "include" => Vec::new(),
        _ => {
            let first = macro_arguments(declaration).next().filter(|it| it.kind().ends_with("string_literal"));
            first.and_then(|literal| string_content(literal.text())).map(|(_, path)| path).into_iter().collect()
        }
    }
}

/// What leads to the file of a `mod` with no body, or of an `include!`. The parts of a module's are its inline
/// folders, its name unless a `#[path]` always replaces that, and its paths.
pub(crate) fn specifier(declaration: Node<'_>) -> Option<String> {
    if declaration.kind() != "mod_item" && macro_name(declaration) != "include" || is_in_documentation(declaration) {
        return None;
    }
    if declaration.kind() != "mod_item" {
        return written_paths(declaration).first().map(|path| format!("include:{path}"));
    }
    let is_moved = paths(declaration).any(|(_, is_conditional)| !is_conditional);
    let folders = inline_folders(declaration);
    let parts =
        [vec![folders.as_str(), if is_moved { "" } else { name_of(declaration) }], written_paths(declaration)].concat();
    let has_file = declaration.field("body").is_none() && declaration.field("name")?.kind() == "identifier";
    has_file.then(|| format!("mod:{}", parts.join(&PART.to_string())))
}
