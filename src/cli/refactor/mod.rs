//! `rename`, `callers`, `callees` and `unused`.

pub mod change;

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
