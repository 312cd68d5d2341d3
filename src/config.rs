//! `xstitch.toml`.

use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::source::Source;
use crate::{Error, Result, lang, search, unused};

pub(crate) const FILE_NAME: &str = "xstitch.toml";

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Config {
    /// Globs of files and folders that are no part of the project.
    pub exclude: Vec<String>,
    pub erlang: lang::erlang::Settings,
    pub unused: unused::Settings,
    pub lint: search::LintSettings,
    pub ad_hoc_lints: search::AdHocLints,
}

/// Reads a TOML file; a missing one gives the defaults.
pub(crate) fn read_toml<T: DeserializeOwned + Default>(path: &Path) -> Result<T> {
    let source = match Source::read(path) {
        Ok((source, _)) => source,
        Err(error) if error.is_missing() => return Ok(T::default()),
        Err(error) => return Err(Error::Config(format!("{} {error}", path.display()))),
    };
    toml::from_str(source.text()).map_err(|error| {
        let line = error.span().map_or(1, |span| source.position(span.start as u32).line);
        Error::Config(format!("{}:{line}: {}", path.display(), error.message()))
    })
}

/// What the settings file at `path` excludes.
pub(crate) fn excluded_by(path: &Path) -> Result<globset::GlobSet> {
    globs(&read_toml::<Config>(path)?.exclude)
}

/// Globs as in `.gitignore`: one without a `/` matches at any depth, and a folder matches all that is in it.
pub(crate) fn globs(patterns: &[String]) -> Result<globset::GlobSet> {
    let invalid = |error: globset::Error| Error::Invalid(error.to_string());
    let mut set = globset::GlobSetBuilder::new();
    for pattern in patterns {
        let pattern = pattern.trim_end_matches('/');
        let depth = if pattern.contains('/') { "" } else { "**/" };
        let pattern = pattern.trim_start_matches("./").trim_start_matches('/');
        for glob in [format!("{depth}{pattern}"), format!("{depth}{pattern}/**")] {
            set.add(globset::GlobBuilder::new(&glob).literal_separator(true).build().map_err(invalid)?);
        }
    }
    set.build().map_err(invalid)
}
