//! The syntax of imports and exports, in ECMAScript and CommonJS.

use std::borrow::Cow;

use super::declarations;
use super::nodes::{self, bare, has_token, key, operand, operands};
use crate::graph::Node;
use crate::source::{Span, word_offsets};

/// Whether the text may be a script, whose top-level names are global. A minified bundle is not
/// counted as one: it repeats a library, and every unknown name would have to parse it.
pub(crate) fn may_be_script(path: &str, text: &str) -> bool {
    let begins_line = |at: usize| at == 0 || text[..at].ends_with('\n');
    let is_module = [".mjs", ".cjs", ".mts", ".cts", ".vue", ".svelte", ".astro"]
        .iter()
        .any(|ending| path.ends_with(ending))
        || ["import ", "export "].iter().any(|word| word_offsets(text, word).any(begins_line))
        || nodes::is_javascript(path)
            && ["require(", "module.exports", "exports."].iter().any(|word| word_offsets(text, word).next().is_some());
    !is_module && !is_minified(text)
}

pub(crate) fn is_minified(text: &str) -> bool {
    text.len() > 20_000 && text.len() / (1 + memchr::memchr_iter(b'\n', text.as_bytes()).count()) > 500
}

/// The string that names the module of an import, a re-export, a `require()` or an `import()`.
pub(crate) fn specifier(node: Node<'_>) -> Option<Node<'_>> {
    let path = match node.kind() {
        "call_expression" => {
            let callee = node.field("function").filter(|callee| matches!(callee.text(), "import" | "require"));
            callee.and_then(|_| operand(node.field("arguments").filter(|list| list.kind() == "arguments")?))
        }
        _ => node.field("source"),
    };
    path.filter(|path| path.kind().ends_with("string") && key(*path).is_some())
}

/// The import, re-export or call that names a module, and that `node` is or is a part of.
pub(crate) fn enclosing_import(node: Node<'_>) -> Option<Node<'_>> {
    std::iter::once(node).chain(node.ancestors()).find(|&it| specifier(it).is_some())
}

fn is_in_type(node: Node<'_>) -> bool {
    node.parent().is_some_and(|parent| match parent.kind() {
        "as_expression" | "satisfies_expression" => operand(parent) != Some(node),
        kind => kind.ends_with("_type") || kind.contains("type_") && kind != "type_assertion" || kind == "constraint",
    })
}

/// Whether `path` is the whole of a type such as `import("./a").B`.
pub(crate) fn is_imported_type(path: Node<'_>) -> bool {
    is_in_type(path)
        && path.parent().is_some_and(|parent| parent.kind() != "type_query")
        && declarations::first_name(path).and_then(specifier).is_some()
}

/// Whether `call` is an `import()` that runs, and so gives a promise.
pub(crate) fn is_promised(call: Node<'_>) -> Option<bool> {
    let path = call.ancestors().take_while(|node| node.kind() == "member_expression").last().unwrap_or(call);
    Some(call.field("function")?.kind() == "import" && !is_in_type(path))
}

/// Whether `name` is bound to a module or to one of its exports by `require` or `await import`.
pub(crate) fn is_required(name: Node<'_>) -> Option<bool> {
    let declarator = declarations::binder(name).filter(|binder| binder.kind() == "variable_declarator")?;
    let mut value = bare(declarator.field("value")?);
    let is_whole = name.parent()? == declarator;
    let is_member = value.kind() == "member_expression";
    if is_member {
        value = bare(value.field("object")?);
    }
    let is_awaited = value.kind() == "await_expression";
    let call = if is_awaited { bare(operand(value)?) } else { value };
    specifier(call).filter(|_| call.kind() == "call_expression" && declarator.field("type").is_none())?;
    let holder = name.parent().filter(|parent| parent.kind() == "pair_pattern").unwrap_or(name).parent()?;
    let is_picked = holder.kind() == "object_pattern" && holder.parent()? == declarator;
    Some(is_promised(call)? == is_awaited && (is_picked || is_whole && !is_awaited))
}

/// Whether `node` is `exports` or `module.exports`.
pub(crate) fn is_exports(node: Node<'_>) -> bool {
    matches!(node.text(), "exports" | "module.exports")
}

/// Whether `value` is the `void 0` that compilers first assign to every export.
pub(crate) fn is_placeholder(value: Node<'_>) -> bool {
    std::iter::successors(Some(value), |node| node.field("right")).last().is_some_and(|last| last.text() == "void 0")
}

pub(crate) fn is_name(value: Node<'_>) -> bool {
    matches!(value.kind(), "identifier" | "member_expression")
}

/// Whether `member` of `module.exports = { ... }` only passes a name on.
pub(crate) fn is_commonjs_alias(member: Node<'_>) -> Option<bool> {
    let assignment = member.parent()?.parent().filter(|parent| parent.kind() == "assignment_expression")?;
    let passes_name = member.kind() == "shorthand_property_identifier" || is_name(member.field("value")?);
    Some(passes_name && is_exports(assignment.field("left")?))
}

/// The file or namespace that an export in `node` belongs to.
pub(crate) fn exporter(node: Node<'_>) -> Option<Node<'_>> {
    node.ancestors().find(|&scope| nodes::has_exports(scope))
}

/// The expression after `export default` or `export =`.
pub(crate) fn exported_value(export: Node<'_>) -> Option<Node<'_>> {
    export.field("value").or_else(|| operands(export).last().filter(|_| has_token(export, "=")))
}

/// An import or export that gives a second name to something.
pub(crate) struct Link<'a> {
    /// The token that refers to the thing.
    pub original: Node<'a>,
    pub original_name: &'a str,
    pub original_symbol: &'a str,
    pub alias: Node<'a>,
    pub alias_name: &'a str,
    /// The specifier or the qualifier that the original is found in; `None` for the enclosing scope.
    pub source: Option<Node<'a>>,
    /// Whether the original's token spells another name, or declares it.
    pub is_implied: bool,
}

impl<'a> Link<'a> {
    pub fn of(node: Node<'a>) -> Option<Link<'a>> {
        let named = |original: Node<'a>, alias: Node<'a>, source| Link {
            original,
            original_name: original.text(),
            original_symbol: original.text(),
            alias,
            alias_name: alias.text(),
            source,
            is_implied: false,
        };
        let whole = |alias: Node<'a>, source, original_symbol| Link {
            original_name: "default",
            original_symbol,
            is_implied: true,
            ..named(alias, alias, Some(source))
        };
        match node.kind() {
            "import_specifier" | "export_specifier" => {
                let statement = node.ancestors().find(|node| node.kind().ends_with("_statement"))?;
                let source = specifier(statement);
                let original = nodes::token(node.field("name")?)?;
                let alias = node.field("alias").map_or(Some(original), nodes::token)?;
                (source.is_some() || statement.kind() == "export_statement").then(|| named(original, alias, source))
            }
            "import_clause" => {
                let alias = operand(node).filter(|first| first.kind() == "identifier")?;
                Some(whole(alias, specifier(node.parent()?)?, "default"))
            }
            "import_require_clause" => Some(whole(operand(node)?, specifier(node)?, "=")),
            "import_alias" => {
                let (alias, path) = (operand(node)?, operands(node).nth(1)?);
                Some(named(path.field("property").unwrap_or(path), alias, path.field("object")))
            }
            _ => {
                let keyword = node.children().find(|child| matches!(child.kind(), "default" | "="))?;
                let declared = node.field("declaration").and_then(|declaration| declaration.field("name"));
                let original =
                    declared.or_else(|| exported_value(node).filter(|value| value.kind() == "identifier"))?;
                Some(Link { alias_name: "default", is_implied: declared.is_some(), ..named(original, keyword, None) })
            }
        }
    }
}

/// Whether the body of a module has a default export.
pub(crate) fn exports_default(body: Node<'_>) -> bool {
    body.children().filter(|it| it.kind() == "export_statement").any(|statement| {
        let clauses = statement.children().filter(|it| it.kind() == "export_clause");
        let mut names = clauses.flat_map(operands).filter_map(|it| it.field("alias").or(it.field("name")));
        nodes::has_token(statement, "default") || names.any(|name| name.text() == "default")
    })
}

/// Whether the body of a module leaves a default import to mean the whole module.
pub(crate) fn lacks_default(body: Node<'_>) -> bool {
    !exports_default(body) && !body.children().any(|it| it.kind() == "export_statement" && nodes::has_token(it, "="))
}

/// The specifier of an `import("a")` in a type that the parser was given as a name.
pub(crate) fn written_import(name: Node<'_>) -> Option<&str> {
    name.text().strip_prefix("import(")?.split(['"', '\'']).nth(1)
}

/// `*.svg` for `./a.svg`.
pub(crate) fn asset_wildcard(specifier: &str) -> Option<String> {
    let (folder, name) = specifier.rsplit_once('/')?;
    let extension =
        name.rsplit_once('.').filter(|_| !folder.is_empty() && !crate::lang::typescript::is_source(name))?.1;
    (!extension.is_empty()).then(|| format!("*.{extension}"))
}

/// The strings of `text` that may be specifiers, each with its span: those after a word that imports,
/// and any that reads as the path of a source file.
pub(crate) fn written_imports(text: &str) -> Vec<(Span, String)> {
    let bytes = text.as_bytes();
    let specifier = |open: usize| {
        let before = text[..open].trim_end().trim_end_matches('(').trim_end();
        let is_imported = ["from", "import", "require", "module", "*/"].iter().any(|word| before.ends_with(word));
        let rest = &bytes[open + 1..bytes.len().min(open + 300)];
        let length = rest.iter().position(|&byte| byte == bytes[open] || byte.is_ascii_whitespace())?;
        let written = text.get(open + 1..open + 1 + length).filter(|_| length > 0 && rest[length] == bytes[open])?;
        let path = match written {
            _ if is_imported => written.into(),
            _ if crate::lang::typescript::is_source(written) => format!("./{}", written.trim_start_matches('/')),
            _ => return None,
        };
        Some((Span::from(open + 1..open + 1 + length), format!("module:{path}")))
    };
    memchr::memchr3_iter(b'"', b'\'', b'`', bytes).filter_map(specifier).collect()
}

/// What a use of `name` pushes: a namespace's symbol in a type's qualifier, else a value's.
pub(crate) fn symbol(name: Node<'_>) -> Option<Cow<'_, str>> {
    let part = if name.field_name() == "property" { name.parent()? } else { name };
    let whole = declarations::whole_path(part);
    let is_imported_type = whole.kind() == "member_expression" && is_imported_type(whole);
    Some(match whole.kind() == "nested_identifier" || whole.field_name() == "module" {
        false if !is_imported_type => super::components::spelled(name),
        false if part == whole => format!(":{}", name.text()).into(),
        _ => format!("::{}", name.text()).into(),
    })
}

/// Begins the global symbol under which an interface in a `declare module` offers itself to the one that it adds to.
pub(crate) const AUGMENTS: &str = "+";

/// The specifier of the `declare module` that `declaration` stands directly in.
pub(crate) fn augmented_module(declaration: Node<'_>) -> Option<Node<'_>> {
    let block = declaration.ancestors().find(|it| it.kind() != "export_statement")?;
    block.parent().filter(|it| it.kind() == "module")?.field("name").filter(|name| name.kind() == "string")
}

pub(crate) fn is_link(declaration: Node<'_>) -> bool {
    declaration.kind().starts_with("import_") || declaration.kind().starts_with("export_")
}

/// Whether it is `export as namespace A`.
pub(crate) fn is_umd_export(statement: Node<'_>) -> bool {
    statement.kind() == "export_statement" && has_token(statement, "namespace")
}

/// Where the `=` of `module.exports =` or of `export =` is.
pub(crate) fn written_assignment(text: &str) -> Option<u32> {
    let sign = |word: &str, at: usize| {
        let rest = text[at + word.len()..].trim_start();
        (rest.starts_with('=') && !rest.starts_with("==")).then(|| (text.len() - rest.len()) as u32)
    };
    ["module.exports", "export"]
        .into_iter()
        .find_map(|word| word_offsets(text, word).filter_map(|at| sign(word, at)).last())
}
