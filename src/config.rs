//! `xstitch.toml`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use crate::platform::HOST;
use crate::source::Source;
use crate::{Error, Result};

pub(crate) const FILE_NAME: &str = "xstitch.toml";

const OWN_TABLES: [&str; 2] = ["exclude", "unused"];

#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Config {
    /// Globs of files and folders that are no part of the project.
    pub exclude: Vec<String>,
    pub unused: UnusedSettings,
    #[serde(skip)]
    path: PathBuf,
    #[serde(skip)]
    text: String,
}

/// The `[unused]` table.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct UnusedSettings {
    /// Globs over names and qualified names that are never reported.
    pub entry_points: Vec<String>,
    /// Globs of files that nothing is reported in. Their uses still count.
    pub exclude: Vec<String>,
}

impl Config {
    pub fn read(path: &Path) -> Result<Config> {
        let text = read_text(path)?;
        Ok(Config { path: path.into(), ..parse(path, &text).map(|config| Config { text, ..config })? })
    }

    /// The file as a language sees it.
    pub fn tables<T: DeserializeOwned>(&self) -> Result<T> {
        parse(&self.path, &self.text)
    }

    /// Fails on a key that is neither ours nor among `others`.
    pub fn check_tables(&self, others: &[&str]) -> Result<()> {
        let (keys, known): (BTreeMap<toml::Spanned<String>, IgnoredAny>, _) =
            (self.tables()?, [&OWN_TABLES, others].concat());
        keys.keys().find(|key| !known.contains(&key.get_ref().as_str())).map_or(Ok(()), |key| {
            let message = format!("unknown field `{}`, expected one of `{}`", key.get_ref(), known.join("`, `"));
            Err(error_at(&self.path, &self.text, key.span().start, &message))
        })
    }

    pub fn is_same(&self, other: &Config) -> bool {
        self.text == other.text
    }
}

/// Reads a TOML file; a missing one is empty.
pub(crate) fn read_toml<T: DeserializeOwned>(path: &Path) -> Result<T> {
    parse(path, &read_text(path)?)
}

fn read_text(path: &Path) -> Result<String> {
    match Source::read(path) {
        Ok((source, _)) => Ok(source.text().into()),
        Err(error) if error.is_missing() => Ok(String::new()),
        Err(error) => Err(Error::Config(format!("{} {error}", path.display()))),
    }
}

fn parse<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T> {
    toml::from_str(text)
        .map_err(|error| error_at(path, text, error.span().map_or(0, |span| span.start), error.message()))
}

fn error_at(path: &Path, text: &str, offset: usize, message: &str) -> Error {
    Error::Config(format!("{}:{}: {message}", path.display(), Source::new(text).position(offset as u32).line))
}

/// Globs as in `.gitignore`: one without a `/` matches at any depth, and a folder matches all that is in it.
pub(crate) fn globs(patterns: &[String]) -> Result<globset::GlobSet> {
    let invalid = |error: globset::Error| Error::Invalid(error.to_string());
    let mut set = globset::GlobSetBuilder::new();
    for pattern in patterns {
        let pattern = HOST.spell(pattern);
        let pattern = pattern.trim_end_matches('/');
        let depth = if pattern.contains('/') { "" } else { "**/" };
        let pattern = pattern.trim_start_matches("./").trim_start_matches('/');
        for glob in [format!("{depth}{pattern}"), format!("{depth}{pattern}/**")] {
            set.add(globset::GlobBuilder::new(&glob).literal_separator(true).build().map_err(invalid)?);
        }
    }
    set.build().map_err(invalid)
}
