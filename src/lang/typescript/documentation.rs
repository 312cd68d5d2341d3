//! Heads and doc comments in TypeScript.

use crate::graph::{Definition, Node, Reach, Tree};
use crate::source::{Source, Span};
use crate::toolkit::comments::{declaration, excerpt, slash_comment, with_comments};
use crate::traits::{About, Bindings, Documentation, line_of};

impl Documentation for super::TypeScript {
    fn is_listed(&self, definition: &Definition) -> bool {
        match definition.kind() {
            _ if definition.is_alias() => false,
            "function" | "class" | "interface" | "type" | "enum" | "namespace" => true,
            // The keys of an object that has no name are data.
            "property" => definition.info() != "shorthand" && definition.label() != definition.name(),
            "import" | "parameter" => false,
            _ => definition.reach() != Reach::Local,
        }
    }

    fn scip_name(&self, path: &str) -> Option<&'static str> {
        Some(match path.rsplit('.').next()? {
            "tsx" => "TypeScriptReact",
            "jsx" => "JavaScriptReact",
            "vue" => "Vue",
            "svelte" => "Svelte",
            "js" | "mjs" | "cjs" => "JavaScript",
            _ => "TypeScript",
        })
    }

    fn whole(&self, tree: &Tree, definition: &Definition) -> Span {
        with_comments(statement(declaration(tree.node_at(definition.span().start), definition)))
    }

    fn describe(&self, bindings: &mut dyn Bindings, source: &Source, definition: &Definition) -> About {
        let Some(tree) = bindings.tree(definition.file()) else { return line_of(source, definition) };
        let node = declaration(tree.node_at(definition.span().start), definition);
        let statement = statement(node);
        let decorated = statement.preceding().take_while(|sibling| sibling.kind() == "decorator").last();
        let above = Span { start: 0, end: decorated.unwrap_or(statement).span().start };
        let head = Span { start: statement.span().start, end: end_of_head(node) };
        About { head: excerpt(source, head), comment: slash_comment(source.slice(above)) }
    }
}

/// The statement that `node` is the first declaration of, or else `node`.
fn statement(node: Node<'_>) -> Node<'_> {
    let is_first_of = |outer: &Node| match outer.kind() {
        "lexical_declaration" | "variable_declaration" => outer.named_children().next() == Some(node),
        kind => matches!(kind, "export_statement" | "ambient_declaration" | "expression_statement"),
    };
    node.ancestors().take_while(is_first_of).last().unwrap_or(node)
}

/// The members of an interface or an enum are what one wants to see of it.
fn end_of_head(node: Node) -> u32 {
    let owner = node.field("value").unwrap_or(node);
    let body = owner.field("body").filter(|body| !matches!(body.kind(), "interface_body" | "enum_body"));
    body.map_or(node.span().end, |body| body.span().start)
}
