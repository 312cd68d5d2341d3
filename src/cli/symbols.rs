//! `symbols`.

use anyhow::Result;
use clap::Args;
use xstitch::symbols::SymbolOptions;

use super::context::print_places;
use super::{Context, Outcome};

#[derive(Args)]
pub struct Symbols {
    /// Characters of the name, in order; with punctuation, as in lists:rev, of the qualified name
    query: String,
    /// Keep only the N best matches
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
}

impl Symbols {
    pub fn run(self, context: &Context) -> Result<Outcome> {
        let (wants_json, mut engine, mut options) = (context.wants_json()?, context.open()?, SymbolOptions::new());
        context.show_progress(&engine);
        options.limit = self.limit;
        let mut places = context.unpack(engine.symbols(&self.query, &options)?);
        if wants_json {
            places.sort_by(|a, b| (&a.file, a.line, a.col).cmp(&(&b.file, b.line, b.col)));
        }
        print_places(context, engine.root(), &places)?;
        Ok(Outcome::success_if(!places.is_empty()))
    }
}
