//! The TOML file that describes a language.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;
use tree_sitter_stack_graphs::Variables;
use tree_sitter_stack_graphs::loader::Loader;

use super::{Description, Dialect, Globals, grammar};
use crate::platform::RealPath;
use crate::source::Source;
use crate::toolkit::paths::{join_path, parent_path};
use crate::workspace::languages_folder;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Manifest {
    name: String,
    extensions: Vec<String>,
    grammar: PathBuf,
    rules: Vec<PathBuf>,
    dialect: Dialect,
    builtins: Option<PathBuf>,
    #[serde(default)]
    globals: BTreeMap<String, String>,
    /// For each prefix of a symbol, the paths that it may import, with `{}` for the rest of the symbol.
    #[serde(default)]
    imports: BTreeMap<String, Vec<String>>,
}

pub(crate) fn read(path: &Path) -> Result<Description, String> {
    let (source, _) = Source::read(path).map_err(|error| error.to_string())?;
    let manifest: Manifest = toml::from_str(source.text()).map_err(|error| error.to_string())?;
    match manifest.dialect {
        Dialect::StackGraphs if !manifest.imports.is_empty() => {
            return Err("`imports` needs the dialect \"xstitch\"; stack-graphs rules link files by themselves".into());
        }
        Dialect::Xstitch if !manifest.globals.is_empty() => {
            return Err("`globals` needs the dialect \"stack-graphs\"".into());
        }
        _ if manifest.rules.is_empty() => return Err("`rules` names no file".into()),
        _ => {}
    }
    // A link in the user's config folder may stand for a file that lies beside its rules.
    let real = if path.is_symlink() { path.real_path().map_err(|error| error.to_string())? } else { path.into() };
    let folder = real.parent().unwrap_or(path);
    let text_of = |file: &Path| match Source::read(file) {
        Ok((source, _)) => Ok(source.text().to_owned()),
        Err(error) => Err(format!("{} {error}", file.display())),
    };
    let rules = manifest.rules.iter().map(|file| folder.join(file));
    let rules = rules.map(|file| Ok((file.display().to_string(), text_of(&file)?))).collect::<Result<_, String>>()?;
    let builtins = manifest.builtins.map(|file| folder.join(file)).map(|file| {
        let (is_blank, settings) = (text_of(&file)?.trim().is_empty(), file.with_extension("cfg"));
        let settings = settings
            .exists()
            .then(|| read_globals(&text_of(&settings)?).map_err(|it| format!("{}: {it}", settings.display())));
        let (real, globals) = (file.real_path().map_err(|error| error.to_string())?, settings.transpose()?);
        Ok::<_, String>((!is_blank).then(|| (real, globals.unwrap_or_default())))
    });
    let builtins = builtins.transpose()?.flatten();
    let (language, grammar_version) = grammar::load(&folder.join(&manifest.grammar), &manifest.name)?;
    let imports = manifest.imports;
    Ok(Description {
        grammar_version,
        extensions: manifest.extensions,
        rules,
        dialect: manifest.dialect,
        imports: Arc::new(move |from, symbol| {
            let (rest, patterns) =
                imports.iter().rev().find_map(|(prefix, it)| Some((symbol.strip_prefix(prefix)?, it)))?;
            let base =
                |path: &str| if path.starts_with("./") || path.starts_with("../") { parent_path(from) } else { "" };
            Some(patterns.iter().map(|it| it.replace("{}", rest)).map(|path| join_path(base(&path), &path)).collect())
        }),
        globals: manifest.globals.into_iter().collect(),
        builtins,
        cache: languages_folder(),
        ..Description::new(manifest.name, language)
    })
}

/// The `[globals]` of the `.cfg` file beside the builtins.
fn read_globals(text: &str) -> Result<Globals, String> {
    let mut variables = Variables::new();
    Loader::load_globals_from_config_str(text, &mut variables).map_err(|error| error.to_string())?;
    let mut globals: Globals = variables.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
    globals.sort();
    Ok(globals)
}
