//! `lsp` and `mcp`.

use anyhow::Result;
use clap::Args;
use xstitch::mcp::Access;
use xstitch::platform::use_small_pages;

use super::{Context, Outcome};

#[derive(Args)]
pub struct Lsp {
    /// Does nothing; some clients always pass it
    #[arg(long, hide = true)]
    stdio: bool,
    /// Exit when this process is gone
    #[arg(long = "clientProcessId", value_name = "PID")]
    client_process: Option<u32>,
}

impl Lsp {
    pub fn run(self, context: &Context) -> Result<Outcome> {
        use_small_pages();
        let root = context.globals.project.as_deref();
        Ok(Outcome::success_if(xstitch::lsp::serve_for(self.client_process, root, context.options()?)?))
    }
}

#[derive(Args)]
pub struct Mcp {
    /// Offer the tool that applies a rename to the files
    #[arg(long)]
    allow_write: bool,
}

impl Mcp {
    pub fn run(self, context: &Context) -> Result<Outcome> {
        use_small_pages();
        let access = if self.allow_write { Access::Write } else { Access::ReadOnly };
        xstitch::mcp::serve(&context.root(None)?, context.options()?, access)?;
        Ok(Outcome::Success)
    }
}
