//! The built-in languages. This is the one list of them.

pub mod custom;
mod erlang;
mod loaded;
mod python;
mod rust;
mod solidity;
mod typescript;

use std::path::Path;
use std::sync::Arc;

pub use erlang::search;

use crate::config::Config;
use crate::features::lint::Lint;
use crate::platform::RealPath;
use crate::traits::Language;
use crate::{Engine, Result};

/// Each language reads its own tables of `config`. Any other table is an error.
pub(crate) fn built_in(config: &Config) -> Result<Vec<Arc<dyn Language>>> {
    config.check_tables(erlang::TABLES)?;
    Ok(vec![
        Arc::new(erlang::Erlang::new(config)?),
        Arc::new(solidity::Solidity),
        Arc::new(typescript::TypeScript),
        Arc::new(rust::Rust),
        Arc::new(python::Python),
    ])
}

/// What the project's lints find in one file.
pub(crate) fn lints(engine: &mut Engine, path: &Path) -> Result<Vec<Lint>> {
    Ok(engine.lint_file(path)?.items.into_iter().map(Lint::from).collect())
}

impl Engine {
    /// Opens the project in the folder `root`. Nothing is read but `xstitch.toml` until the first request.
    pub fn open(root: impl AsRef<Path>, options: crate::Options) -> Result<Engine> {
        Engine::with_languages(root.as_ref(), options, built_in)
    }

    /// The root of the project that holds `path`, by its ecosystem's markers or else its git repository.
    pub fn find_root(path: impl AsRef<Path>) -> Option<std::path::PathBuf> {
        let path = path.as_ref().real_path().ok()?;
        let start = if path.is_dir() { &path } else { path.parent()? };
        crate::workspace::find_root(start, &built_in(&Config::default()).ok()?)
    }
}
