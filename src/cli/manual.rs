//! `completions` and `man`, which are made from the definition of the arguments.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context as _, Result};
use clap::{CommandFactory, Subcommand};
use clap_complete::Shell;

use super::{Cli, Outcome};

#[derive(Subcommand)]
pub enum Command {
    /// Print the completion script for a shell
    Completions {
        /// The shell to complete in
        shell: Shell,
    },
    /// Print the man page
    Man {
        /// Write it to this folder instead, with a page for each command
        #[arg(long, value_name = "DIR")]
        out_dir: Option<PathBuf>,
    },
}

impl Command {
    pub fn run(self) -> Result<Outcome> {
        // The generators panic on a closed pipe, so they write to memory.
        let mut text = Vec::new();
        match self {
            Command::Completions { shell } => clap_complete::generate(shell, &mut Cli::command(), "xstitch", &mut text),
            Command::Man { out_dir: None } => {
                clap_mangen::Man::new(Cli::command().disable_help_subcommand(true)).render(&mut text)?
            }
            Command::Man { out_dir: Some(folder) } => std::fs::create_dir_all(&folder)
                .and_then(|()| clap_mangen::generate_to(Cli::command(), &folder))
                .with_context(|| format!("cannot write the man pages to {}", folder.display()))?,
        }
        std::io::stdout().write_all(&text)?;
        Ok(Outcome::Success)
    }
}
