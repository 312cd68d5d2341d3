//! `lsp` and `symbols`.

use anyhow::Result;
use clap::{Args, Subcommand};
use xstitch::symbols::SymbolOptions;

use super::output::print_places;
use super::{Context, Outcome};

#[derive(Subcommand)]
pub enum Command {
    /// Find definitions by a fuzzy match on their names
    Symbols(Symbols),
    /// Serve an editor over the Language Server Protocol, on stdin and stdout
    Lsp {
        /// Does nothing; some clients always pass it
        #[arg(long, hide = true)]
        stdio: bool,
        /// Exit when this process is gone
        #[arg(long = "clientProcessId", value_name = "PID")]
        client_process: Option<u32>,
    },
}

#[derive(Args)]
pub struct Symbols {
    /// Characters of the name, in order; with punctuation, as in lists:rev, of the qualified name
    query: String,
    /// Keep only the N best matches
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
}

impl Command {
    pub fn run(self, context: &Context) -> Result<Outcome> {
        match self {
            Command::Symbols(command) => command.run(context),
            Command::Lsp { stdio: _, client_process } => {
                use_small_pages();
                let (root, options) = (context.globals.project.as_deref(), context.options());
                Ok(Outcome::success_if(xstitch::lsp::serve_for(client_process, root, options)?))
            }
        }
    }
}

impl Symbols {
    fn run(self, context: &Context) -> Result<Outcome> {
        let (wants_json, mut engine, mut options) = (context.wants_json()?, context.open()?, SymbolOptions::new());
        options.limit = self.limit;
        let mut places = context.unpack(engine.symbols(&self.query, &options)?);
        if wants_json {
            places.sort_by(|a, b| (&a.file, a.line, a.col).cmp(&(&b.file, b.line, b.col)));
        }
        print_places(context, engine.root(), &places)?;
        Ok(Outcome::success_if(!places.is_empty()))
    }
}

/// Huge pages speed up a one-off command, but in a process that lives long they hold on to much unused memory.
fn use_small_pages() {
    #[cfg(target_os = "linux")]
    // SAFETY: the call takes no pointers and sets a flag of this process. If it fails, nothing changes.
    unsafe {
        libc::prctl(libc::PR_SET_THP_DISABLE, 1_usize, 0_usize, 0_usize, 0_usize);
    }
}
