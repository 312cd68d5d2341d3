//! `completions` and `man`, which are made from the definition of the arguments.

use std::io::Write;
use std::path::{Path, PathBuf};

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

/// Each page is moved into place, so a link of its name is replaced and not followed.
fn write_pages(folder: &Path) -> std::io::Result<()> {
    std::fs::create_dir_all(folder)?;
    let drafts = tempfile::tempdir_in(folder)?;
    clap_mangen::generate_to(Cli::command(), &drafts)?;
    let pages = std::fs::read_dir(&drafts)?.collect::<Result<Vec<_>, _>>()?;
    pages.iter().try_for_each(|page| std::fs::rename(page.path(), folder.join(page.file_name())))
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
            Command::Man { out_dir: Some(folder) } => {
                write_pages(&folder).with_context(|| format!("cannot write the man pages to {}", folder.display()))?
            }
        }
        std::io::stdout().write_all(&text)?;
        Ok(Outcome::Success)
    }
}
