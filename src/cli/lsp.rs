//! `lsp`.

use anyhow::Result;
use clap::Args;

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

/// Huge pages speed up a one-off command, but in a process that lives long they hold on to much unused memory.
fn use_small_pages() {
    #[cfg(target_os = "linux")]
    // SAFETY: the call takes no pointers and sets a flag of this process. If it fails, nothing changes.
    unsafe {
        libc::prctl(libc::PR_SET_THP_DISABLE, 1_usize, 0_usize, 0_usize, 0_usize);
    }
}
