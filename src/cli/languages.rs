//! Which languages the user has asked for. A grammar is native code, so nothing in a project can ask for one.

use std::path::PathBuf;

use anyhow::{Result, ensure};

const VARIABLE: &str = "XSTITCH_LANGUAGES";

/// Those of `--language`, then of the environment, then of the user's config folder.
pub fn files(given: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let listed = std::env::var_os(VARIABLE).unwrap_or_default();
    let listed: Vec<PathBuf> = std::env::split_paths(&listed).filter(|path| !path.as_os_str().is_empty()).collect();
    for path in &listed {
        ensure!(
            path.is_absolute(),
            "{VARIABLE} takes absolute paths, since {} could be a file of any checkout",
            path.display()
        );
    }
    let config = std::env::var_os("XDG_CONFIG_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let folder =
        config.or_else(dirs::config_dir).filter(|it| it.is_absolute()).map(|it| it.join("xstitch").join("languages"));
    let installed = folder.into_iter().flat_map(std::fs::read_dir).flatten().flatten().map(|entry| entry.path());
    let mut installed: Vec<PathBuf> =
        installed.filter(|path| path.extension().is_some_and(|it| it == "toml")).collect();
    installed.sort();
    Ok([given, &listed, &installed].concat())
}
