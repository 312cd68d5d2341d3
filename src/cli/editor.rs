//! `lsp` and `symbols`.

use anyhow::Result;
use clap::Subcommand;

use super::{Context, Outcome};

#[derive(Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self, _context: &Context) -> Result<Outcome> {
        match self {}
    }
}
