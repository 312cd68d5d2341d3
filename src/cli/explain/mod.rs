//! `explain`, and the words that all its formats share.

mod dot;
mod html;
mod wording;

use std::io::{self, Write};

use anyhow::Result;
use clap::Args;
use xstitch::Target;
use xstitch::explain::Hop;

use super::context::Format;
use super::navigate::TARGET_HELP;
use super::output::{ASIDE, FILE, MATCH, NUMBER, Output, Paths, printable};
use super::{Context, Outcome};
use wording::{describe, excerpt, stack, verdict};

#[derive(Args)]
pub struct Explain {
    #[arg(help = TARGET_HELP)]
    target: String,
}

impl Explain {
    pub fn run(self, context: &Context) -> Result<Outcome> {
        let format = context.format(&[Format::Text, Format::Json, Format::Dot, Format::Html])?;
        let (mut engine, target) = context.open_for(&self.target.parse::<Target>()?)?;
        let answer = engine.explain(&target)?;
        let gaps: Vec<_> = answer.warnings.iter().filter(|warning| warning.incomplete).cloned().collect();
        let (hops, mut out) = (context.unpack(answer), Output::new());
        match format {
            Format::Json => hops.iter().try_for_each(|hop| out.json(hop))?,
            Format::Dot => dot::write(&mut out, &hops)?,
            Format::Html => html::write(&mut out, &self.target, &hops, &gaps)?,
            _ => write_text(&mut out, &Paths::new(engine.root()), &hops)?,
        }
        out.flush()?;
        Ok(Outcome::success_if(hops.iter().any(|hop| hop.result)))
    }
}

fn write_text(out: &mut Output, paths: &Paths, hops: &[Hop]) -> io::Result<()> {
    let [file, number, name, aside] = [FILE, NUMBER, MATCH, ASIDE].map(|style| out.style(style));
    let width = hops.len().to_string().len();
    let indent = " ".repeat(width + 4);
    for hop in hops {
        match hop.parent {
            Some(parent) if parent + 1 != hop.id => writeln!(out, "\nalso from {parent}:")?,
            None if hop.id > 1 => writeln!(out, "\nalso:")?,
            _ => {}
        }
        write!(out, "{number}{:width$}{number:#}  {file}{}{file:#}", hop.id, printable(&paths.show(&hop.file)))?;
        hop.token.iter().try_for_each(|token| write!(out, ":{}:{}", token.line, token.col))?;
        writeln!(out, ": {}", describe(hop))?;
        if let Some([before, token, after]) = hop.token.as_ref().and_then(excerpt) {
            writeln!(out, "{indent}{aside}|{aside:#} {before}{name}{token}{name:#}{after}")?;
        }
        if !hop.stack.is_empty() {
            writeln!(out, "{indent}{aside}stack: {}{aside:#}", stack(hop))?;
        }
    }
    writeln!(out, "\n{}", verdict(hops))
}
