//! TypeScript and JavaScript.

mod documentation;
mod excerpts;
mod layout;
mod names;
mod parse;
mod refactor;
mod rule_functions;
mod syntax;
mod types;

use std::path::Path;
use std::sync::Arc;

use tree_sitter_typescript::{LANGUAGE_TSX, LANGUAGE_TYPESCRIPT};

use crate::graph::{Definition, Grammar, LazyRules, Rules, Tree, embedded};
use crate::source::{Source, Span, word_offsets};
use crate::traits::{Excerpts, Files, Graphs, Layout, Marker, Names, Project, Whereabouts};
use layout::ambient;
use syntax::components::{self, Dialect};
use syntax::modules;

/// The name of every file's definition and of every specifier, since no spelling is common to them.
const MODULE: &str = "<module>";

const EXTENSIONS: [&str; 8] = [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs"];

static RULES: LazyRules = embedded!("typescript", Grammar::new(LANGUAGE_TYPESCRIPT.into()), rule_functions::FUNCTIONS);
static JSX_RULES: LazyRules = embedded!("tsx", Grammar::new(LANGUAGE_TSX.into()), rule_functions::FUNCTIONS);

pub(super) struct TypeScript;

impl crate::traits::Language for TypeScript {}

impl Files for TypeScript {
    fn name(&self) -> &str {
        "typescript"
    }

    fn owns(&self, file_name: &str) -> bool {
        is_source(file_name)
    }

    fn is_asset(&self, path: &str) -> bool {
        !is_source(path) && !path.ends_with(".json")
    }

    fn built_in(&self, path: &str) -> Option<&'static str> {
        ambient::built_in(path)
    }

    fn is_config(&self, file_name: &str) -> bool {
        let is_compiler_config = file_name.starts_with("tsconfig") || file_name.starts_with("jsconfig");
        file_name == "package.json" || is_compiler_config && file_name.ends_with(".json")
    }

    fn is_dependency_dir(&self, dir: &Path, _is_beside_config: bool) -> bool {
        dir.file_name().is_some_and(|name| name == "node_modules")
    }

    fn marker(&self, dir: &Path, _start: &Path) -> Option<Marker> {
        layout::marker(dir)
    }

    fn layout(&self, project: &Project<'_>) -> Box<dyn Layout> {
        Box::new(layout::Modules::new(project))
    }

    fn written_imports(&self, text: &str) -> Vec<(Span, String)> {
        modules::written_imports(text)
    }
}

impl Graphs for TypeScript {
    /// Any JavaScript file may hold JSX, which the `<T>x` assertions of a `.ts` file rule out.
    fn rules(&self, path: &str) -> Result<&Rules, String> {
        let rules =
            if ["ts", ".vue", ".svelte"].iter().any(|ending| path.ends_with(ending)) { &RULES } else { &JSX_RULES };
        rules.as_ref().map_err(Clone::clone)
    }

    fn parse(&self, rules: &Rules, source: &Arc<Source>, path: &str) -> Tree {
        parse::parse(rules.grammar(), source, path)
    }

    fn excerpts(&self) -> Option<&dyn Excerpts> {
        Some(self)
    }

    /// An import names its module and a default export without spelling either.
    fn may_mention(&self, _file: Whereabouts<'_>, text: &str, name: &str) -> bool {
        let has = |word| word_offsets(text, word).next().is_some();
        has(name)
            || name.chars().skip(1).any(|c| c.is_ascii_uppercase())
                && text.contains("<template")
                && text.contains(&components::kebab_case(name))
            || name == "children" && text.contains("</")
            || text.contains("<script") && text.contains(&format!("${name}"))
            || matches!(name, MODULE | "default") && ["import", "export", "require", "module"].into_iter().any(has)
    }

    fn may_define_globals(&self, path: &str, text: &str) -> bool {
        let declares = |at: usize| ["global", "module"].iter().any(|word| text[at..].trim_start().starts_with(word));
        word_offsets(text, "declare").any(|at| declares(at + "declare".len()))
            || text.contains("export as namespace")
            || modules::may_be_script(path, text)
    }
}

impl Names for TypeScript {
    fn spells(&self, token: &str, name: &str) -> bool {
        [false, true].into_iter().any(|is_tag| components::camel_case(token, is_tag) == name)
            || self.spelling(token).ends_with(name)
    }

    /// A bare name means a declaration before a member, and either before an import of it.
    fn rank(&self, definition: &Definition) -> usize {
        match definition.kind() {
            _ if definition.is_alias() => 2,
            "property" | "method" | "enum_member" => 1,
            _ => 0,
        }
    }
}

fn is_source(path: &str) -> bool {
    EXTENSIONS.iter().any(|extension| path.ends_with(extension)) || Dialect::of(path).is_some()
}
