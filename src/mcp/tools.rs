//! The tools: what each takes, and what it asks of the engine.

use std::num::NonZeroUsize;
use std::sync::Arc;

use rmcp::handler::server::common::schema_for_type;
use rmcp::model::{JsonObject, ToolAnnotations};
use rmcp::schemars::JsonSchema;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::Access;
use super::report::{self, Page, Report};
use crate::calls::Hierarchy;
use crate::symbols::SymbolOptions;
use crate::{Answer, Engine, Error, ReferenceOptions, Result, Target};

pub(super) struct Tool {
    pub name: &'static str,
    about: &'static str,
    schema: fn() -> Arc<JsonObject>,
    run: fn(&mut Engine, JsonObject) -> Result<String>,
    writes: bool,
}

const fn tool(
    name: &'static str,
    schema: fn() -> Arc<JsonObject>,
    run: fn(&mut Engine, JsonObject) -> Result<String>,
    about: &'static str,
) -> Tool {
    Tool { name, about, schema, run, writes: false }
}

const TOOLS: &[Tool] = &[
    tool("definition", schema_for_type::<Ask>, definition, "Where a name is defined, through imports and re-exports."),
    tool(
        "references",
        schema_for_type::<Uses>,
        references,
        "Every use of a definition, under renamed imports too, and no namesake's.",
    ),
    tool(
        "implementations",
        schema_for_type::<Ask>,
        implementations,
        "What implements or overrides an interface, trait, behaviour, class or method.",
    ),
    tool(
        "callers",
        schema_for_type::<Calls>,
        |engine, it| calls(engine, it, Engine::callers, "caller"),
        "The functions that call a function.",
    ),
    tool(
        "callees",
        schema_for_type::<Calls>,
        |engine, it| calls(engine, it, Engine::callees, "callee"),
        "The functions that a function calls.",
    ),
    tool(
        "symbols",
        schema_for_type::<Find>,
        symbols,
        "The project's definitions whose names match a query, best first.",
    ),
    tool(
        "rename_preview",
        schema_for_type::<Rename>,
        preview,
        "The diff that a rename would make, or why it is unsafe. Changes nothing.",
    ),
    Tool {
        writes: true,
        ..tool("rename", schema_for_type::<Rename>, rename, "Renames a definition and all its uses, in the files.")
    },
];

pub(super) fn offered(access: Access) -> impl Iterator<Item = &'static Tool> {
    TOOLS.iter().filter(move |tool| access == Access::Write || !tool.writes)
}

impl Tool {
    pub fn describe(&self) -> rmcp::model::Tool {
        let hints = ToolAnnotations::new().read_only(!self.writes).open_world(false);
        rmcp::model::Tool::new(self.name, self.about, (self.schema)()).annotate(hints)
    }

    pub fn call(&self, engine: &mut Engine, arguments: JsonObject) -> Result<String> {
        engine.refresh()?;
        (self.run)(engine, arguments)
    }
}

#[derive(Deserialize, JsonSchema)]
#[schemars(crate = "rmcp::schemars")]
struct Ask {
    /// `FILE:LINE:NAME`, such as `src/cart.ts:12:total`, with the file relative to the project's root. Or `FILE:LINE:COL`,
    /// or a name such as `Cart.total` or `lists:reverse/1`.
    target: String,
    #[serde(flatten)]
    page: Page,
}

#[derive(Deserialize, JsonSchema)]
#[schemars(crate = "rmcp::schemars")]
struct Uses {
    #[serde(flatten)]
    ask: Ask,
    /// List the definition too.
    #[serde(default)]
    include_declaration: bool,
    /// Add the uses of what it overrides, and of what overrides it.
    #[serde(default)]
    related: bool,
    /// Leave out tests.
    #[serde(default)]
    exclude_tests: bool,
    /// List only from these folders, files or globs.
    #[serde(default)]
    paths: Vec<String>,
}

#[derive(Deserialize, JsonSchema)]
#[schemars(crate = "rmcp::schemars")]
struct Calls {
    #[serde(flatten)]
    ask: Ask,
    /// How many levels to follow. The default is 1.
    depth: Option<NonZeroUsize>,
}

#[derive(Deserialize, JsonSchema)]
#[schemars(crate = "rmcp::schemars")]
struct Find {
    /// Characters of the name, in order and in any case. `Cart.to` matches qualified names.
    query: String,
    #[serde(flatten)]
    page: Page,
}

#[derive(Deserialize, JsonSchema)]
#[schemars(crate = "rmcp::schemars")]
struct Rename {
    #[serde(flatten)]
    ask: Ask,
    new_name: String,
    /// Go ahead though some places are in doubt. Those are left alone, and listed.
    #[serde(default)]
    force: bool,
}

fn read<T: DeserializeOwned>(arguments: JsonObject) -> Result<T> {
    serde_json::from_value(arguments.into()).map_err(|error| Error::Invalid(format!("invalid arguments: {error}")))
}

impl Ask {
    /// A file must be the project's, or one that an import has led to.
    fn target(&self, engine: &Engine) -> Result<Target> {
        let (mut target, workspace): (Target, _) = (self.target.parse()?, &engine.resolver.workspace);
        match target.file_mut().map(|file| workspace.root().join(file)) {
            Some(path) if !workspace.holds(&path) => Err(Error::Invalid(format!(
                "{} is neither in the project nor a dependency that it uses",
                path.display()
            ))),
            _ => Ok(target),
        }
    }
}

fn definition(engine: &mut Engine, arguments: JsonObject) -> Result<String> {
    let ask: Ask = read(arguments)?;
    let answer = engine.definitions(&ask.target(engine)?)?;
    Ok(Report::of_definitions(&answer, "definition").show(engine, &ask.page))
}

fn references(engine: &mut Engine, arguments: JsonObject) -> Result<String> {
    let Uses { ask, include_declaration, related, exclude_tests, paths: include } = read(arguments)?;
    let options = ReferenceOptions { include_declaration, related, exclude_tests, include, ..ReferenceOptions::new() };
    let answer = engine.references(&ask.target(engine)?, &options)?;
    Ok(Report::of_uses(&answer).show(engine, &ask.page))
}

fn implementations(engine: &mut Engine, arguments: JsonObject) -> Result<String> {
    let ask: Ask = read(arguments)?;
    let answer = engine.implementations(&ask.target(engine)?)?;
    Ok(Report::of_definitions(&answer, "implementation").show(engine, &ask.page))
}

fn calls(
    engine: &mut Engine,
    arguments: JsonObject,
    follow: fn(&mut Engine, &Target, usize) -> Result<Answer<Hierarchy>>,
    noun: &str,
) -> Result<String> {
    let Calls { ask, depth } = read(arguments)?;
    let target = ask.target(engine)?;
    let answer = follow(engine, &target, depth.map_or(1, NonZeroUsize::get))?;
    Ok(Report::of_calls(&answer, noun).show(engine, &ask.page))
}

fn symbols(engine: &mut Engine, arguments: JsonObject) -> Result<String> {
    let Find { query, page } = read(arguments)?;
    let answer = engine.symbols(&query, &SymbolOptions { limit: Some(page.end()) })?;
    Ok(Report::of_definitions(&answer, "symbol").show(engine, &page))
}

impl Rename {
    fn plan(&self, engine: &mut Engine) -> Result<Answer<crate::edit::Change>> {
        let target = self.ask.target(engine)?;
        (if self.force { Engine::force_rename } else { Engine::rename })(engine, &target, &self.new_name)
    }
}

fn preview(engine: &mut Engine, arguments: JsonObject) -> Result<String> {
    let rename: Rename = read(arguments)?;
    let answer = rename.plan(engine)?;
    Ok(report::diff(&answer, &String::from_utf8_lossy(&engine.diff(&answer.items)?), &rename.ask.page))
}

fn rename(engine: &mut Engine, arguments: JsonObject) -> Result<String> {
    let answer = read::<Rename>(arguments)?.plan(engine)?;
    engine.write(&answer.items)?;
    Ok(report::written(&answer))
}
