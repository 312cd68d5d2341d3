//! Which paths are part of the project.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::ignores::Ignores;
use crate::traits::Language;

/// Dot folders that tools own. Git mostly ignores them, but some are checked in, and not every project has git.
const TOOL_FOLDERS: &str = ".git .hg .svn .jj .bzr .history .cache .yarn .pnpm .pnpm-store .npm .venv .tox .direnv \
    .next .nuxt .output .svelte-kit .astro .angular .docusaurus .parcel-cache .turbo .vercel .netlify .vite .wrangler \
    .vscode-test .eunit .rebar .rebar3 .erlang.mk .elixir_ls .deps";

/// Files that only lie beside a source file, or that are generated though checked in.
const TOOL_FILE_PREFIXES: [&str; 4] = [".#", "._", ".xstitch-", ".pnp."];

pub(super) struct Selection {
    pub root: PathBuf,
    /// Over paths relative to the root.
    pub exclude: globset::GlobSet,
    /// The root alone, and none of its folders.
    pub is_shallow: bool,
    pub languages: Vec<Arc<dyn Language>>,
    pub home: Option<PathBuf>,
    /// Closing this file would drop the locks that SQLite holds on it, so it is never read.
    pub index: Option<PathBuf>,
}

/// What the walk does with an entry that git does not ignore.
#[derive(PartialEq)]
pub(super) enum Verdict {
    Taken,
    Dependencies,
    LeftOut,
}

impl Selection {
    /// `is_beside_config` may be false only if no config file of any language lies beside `path`.
    pub fn judge(&self, path: &Path, is_file: bool, is_beside_config: bool) -> Verdict {
        let is_excluded =
            !self.exclude.is_empty() && path.strip_prefix(&self.root).is_ok_and(|path| self.exclude.is_match(path));
        let is_index = self.index.as_ref().is_some_and(|index| {
            let rest = path.as_os_str().as_encoded_bytes().strip_prefix(index.as_os_str().as_encoded_bytes());
            matches!(rest, Some(b"" | b"-wal" | b"-shm" | b"-journal"))
        });
        if is_excluded || is_index || self.belongs_to_tool(path, is_file) || self.is_shallow && path.is_dir() {
            Verdict::LeftOut
        } else if !is_file && self.languages.iter().any(|language| language.is_dependency_dir(path, is_beside_config)) {
            Verdict::Dependencies
        } else {
            Verdict::Taken
        }
    }

    /// Whether a walk of `top` would pass over `path`, which need not exist.
    pub fn leaves_out(&self, top: &Path, path: &Path) -> bool {
        let Ok(relative) = path.strip_prefix(top) else { return true };
        let below_top: Vec<&Path> = path.ancestors().take(relative.components().count()).collect();
        let mut ignores = Ignores::above(top, &mut Vec::new());
        below_top.into_iter().rev().any(|part| {
            let is_file = part == path && !path.is_dir();
            ignores = ignores.inside(part.parent().unwrap_or(top), &|_| true, &mut Vec::new());
            ignores.hide(part, !is_file) || self.judge(part, is_file, true) != Verdict::Taken
        })
    }

    fn belongs_to_tool(&self, path: &Path, is_file: bool) -> bool {
        let Some(name) = path.file_name().and_then(|name| name.to_str()).filter(|name| name.starts_with('.')) else {
            return false;
        };
        TOOL_FOLDERS.split_whitespace().any(|known| known == name)
            || TOOL_FILE_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
            || path.parent() == self.home.as_deref()
            || !is_file && holds_checkout(path, 2)
    }
}

/// Whether `folder` is another checkout, or a place for them such as `.worktrees`.
fn holds_checkout(folder: &Path, depth: usize) -> bool {
    let mut inner = std::fs::read_dir(folder).into_iter().flatten().flatten().take(64);
    folder.join(".git").exists()
        || depth > 0
            && inner.any(|entry| {
                entry.file_type().is_ok_and(|kind| kind.is_dir()) && holds_checkout(&entry.path(), depth - 1)
            })
}
