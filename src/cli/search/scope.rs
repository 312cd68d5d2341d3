//! The flags that choose the files, for `search` and `lint` alike.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use xstitch::Engine;
use xstitch::search::Scope;

use crate::cli::Context;

#[derive(Args)]
#[command(next_help_heading = "Scope")]
pub struct ScopeArgs {
    /// This module alone
    #[arg(long, value_name = "NAME")]
    module: Option<String>,
    /// This application alone
    #[arg(long, value_name = "NAME")]
    app: Option<String>,
    /// This file alone, such as a header or an escript, or this folder; may be repeated
    #[arg(long, value_name = "PATH")]
    pub(super) file: Vec<PathBuf>,
    /// Files marked @generated too
    #[arg(long)]
    include_generated: bool,
    /// Insist on a rebar3 project; its rebar.config is read, and rebar3 is never run
    #[arg(long)]
    rebar: bool,
    /// Take dependencies' headers from this rebar3 profile's build folder first
    #[arg(long = "as", value_name = "PROFILE")]
    profile: Option<String>,
}

impl ScopeArgs {
    /// Here `--project` can also name a file: a list of applications in JSON, or a `rebar.config`.
    pub fn open(&self, context: &Context) -> Result<(Engine, Scope)> {
        let mut scope = Scope::new();
        let mut root = context.root(self.file.first().map(PathBuf::as_path))?;
        if root.is_file() {
            root = std::path::absolute(root)?;
            scope.project_file = Some(root.clone()).filter(|file| !file.ends_with("rebar.config"));
            root.pop();
        }
        let engine = context.open_at(&root)?;
        let has_rebar = ["rebar.config", "rebar.config.script"].iter().any(|name| engine.root().join(name).is_file());
        ensure!(has_rebar || !self.rebar, "{} has no rebar.config; leave out --rebar", engine.root().display());
        let from_here =
            |file: &PathBuf| std::path::absolute(file).ok().filter(|path| path.exists()).unwrap_or(file.clone());
        scope.files = self.file.iter().map(from_here).collect();
        scope.module.clone_from(&self.module);
        scope.app.clone_from(&self.app);
        scope.profile.clone_from(&self.profile);
        scope.include_generated = self.include_generated;
        Ok((engine, scope))
    }
}
