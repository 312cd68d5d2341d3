//! The syntax of imports and exports, in ECMAScript and CommonJS.

use super::declarations;
use super::scopes::Scopes;
use super::syntax::{self, bare, has_token, key, operand, operands};
use crate::graph::Node;
use crate::source::{Span, word_offsets};

/// Whether the text may be a script, whose top-level names are global. A minified bundle is not
/// counted as one: it repeats a library, and every unknown name would have to parse it.
pub(crate) fn may_be_script(path: &str, text: &str) -> bool {
    let begins_line = |at: usize| at == 0 || text[..at].ends_with('\n');
    let is_module = [".mjs", ".cjs", ".mts", ".cts"].iter().any(|ending| path.ends_with(ending))
        || ["import ", "export "].iter().any(|word| word_offsets(text, word).any(begins_line))
        || ["require(", "module.exports", "exports."].iter().any(|word| word_offsets(text, word).next().is_some());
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
    Some(is_promised(call)? == is_awaited && (is_picked || is_whole && (is_member || !is_awaited)))
}

/// Whether `node` is `exports` or `module.exports`.
pub(crate) fn is_exports(node: Node<'_>) -> bool {
    matches!(node.text(), "exports" | "module.exports")
}

pub(crate) fn is_exported_to(assignment: Node<'_>) -> bool {
    assignment.field("left").is_some_and(|left| is_exports(left) || left.field("object").is_some_and(is_exports))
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

/// Whether `scope` is a file, or the body of a namespace or an ambient module.
pub(crate) fn has_exports(scope: Node<'_>) -> bool {
    scope
        .parent()
        .is_none_or(|parent| scope.field_name() == "body" && matches!(parent.kind(), "internal_module" | "module"))
}

pub(crate) fn is_global_block(scope: Node<'_>) -> bool {
    // Inside `declare module` the grammar reads the keyword as a statement of its own.
    scope.kind() == "statement_block" && scope.preceding().next().is_some_and(|before| before.text() == "global")
}

/// The file or namespace that an export in `node` belongs to.
pub(crate) fn exporter(node: Node<'_>) -> Option<Node<'_>> {
    node.ancestors().find(|&scope| has_exports(scope))
}

/// The statement that declares `name`, if that stands directly in its scope.
fn statement<'a>(scopes: &Scopes, name: Node<'a>) -> Option<(Node<'a>, Node<'a>)> {
    let declaration = declarations::binder(name)
        .or_else(|| name.ancestors().find(|node| !matches!(node.kind(), "nested_identifier" | "member_expression")))?;
    let is_expression = matches!(declaration.kind(), "function_expression" | "generator_function" | "class");
    let home = declarations::home(scopes, name, declaration).filter(|_| !is_expression)?;
    if !has_exports(home) && !is_global_block(home) {
        return None;
    }
    let mut outward = std::iter::once(declaration).chain(declaration.ancestors());
    let stands_in_home = |node: &Node<'_>| node.ancestors().find(|above| !above.is_error()) == Some(home);
    Some((outward.find(stands_in_home)?, home))
}

pub(crate) fn is_exported(scopes: &Scopes, name: Node<'_>, path: &str) -> bool {
    let Some((statement, home)) = statement(scopes, name).filter(|(_, home)| has_exports(*home)) else { return false };
    if statement.kind() == "export_statement" {
        return !has_token(statement, "default");
    }
    // An ambient scope exports all that it declares, unless it lists its exports.
    let is_declaration_file = [".d.ts", ".d.mts", ".d.cts"].iter().any(|ending| path.ends_with(ending));
    let is_ambient = is_declaration_file || home.ancestors().any(|node| node.kind() == "ambient_declaration");
    is_ambient && statement.kind() != "import_statement" && !scopes.lists_exports(home)
}

pub(crate) fn is_global(scopes: &Scopes, name: Node<'_>, path: &str) -> bool {
    statement(scopes, name).is_some_and(|(_, home)| match home.parent() {
        Some(_) => is_global_block(home),
        None => scopes.is_script(home, path),
    })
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
                let original = syntax::token(node.field("name")?)?;
                let alias = node.field("alias").map_or(Some(original), syntax::token)?;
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
