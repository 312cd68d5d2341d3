//! `lsp` and `mcp`.

use anyhow::Result;
use clap::Args;
use xstitch::mcp::Access;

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

/// In a process that lives long, huge pages hold on to much unused memory. Some systems give them unasked.
fn use_small_pages() {
    #[cfg(target_os = "linux")]
    // SAFETY: the call takes no pointers and sets a flag of this process. If it fails, nothing changes.
    unsafe {
        libc::prctl(libc::PR_SET_THP_DISABLE, 1_usize, 0_usize, 0_usize, 0_usize);
    }
}
