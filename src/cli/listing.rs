//! The flags that say how places are listed, which mean what they do in ripgrep.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use clap::Args;
use xstitch::Occurrence;

use super::Context;
use super::context::print_places;
use super::output::{FILE, NUMBER, Output, Paths, printable};

#[derive(Args)]
pub struct ContextArgs {
    /// Show NUM lines after each result
    #[arg(short = 'A', long, value_name = "NUM")]
    after_context: Option<u32>,
    /// Show NUM lines before each result
    #[arg(short = 'B', long, value_name = "NUM")]
    before_context: Option<u32>,
    /// Show NUM lines on both sides
    #[arg(short = 'C', long, value_name = "NUM")]
    context: Option<u32>,
}

impl ContextArgs {
    /// The lines before and after, if any flag was given.
    pub fn lines(&self) -> Option<(u32, u32)> {
        let [before, after] = [self.before_context, self.after_context].map(|lines| lines.or(self.context));
        before.or(after).map(|_| (before.unwrap_or(0), after.unwrap_or(0)))
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct ListArgs {
    #[command(flatten)]
    around: ContextArgs,
    /// Show only the files with a result
    #[arg(short = 'l', long, overrides_with = "count")]
    files_with_matches: bool,
    /// Show only how many lines of each file have a result
    #[arg(short = 'c', long, overrides_with = "files_with_matches")]
    count: bool,
}

impl ListArgs {
    /// Fails before any work is done.
    pub fn check(&self, context: &Context) -> Result<()> {
        ensure!(!(context.wants_json()? && (self.files_with_matches || self.count)), "-l and -c have no JSON form");
        Ok(())
    }

    pub fn shows_other_lines(&self) -> bool {
        self.around.lines().is_some()
    }

    pub fn print(&self, context: &Context, root: &Path, places: &[Occurrence]) -> Result<()> {
        let (before, after) = self.around.lines().unwrap_or_default();
        let is_summary = self.files_with_matches || self.count;
        if context.wants_json()? || !is_summary && (before, after) == (0, 0) {
            return print_places(context, root, places);
        }
        let (mut out, paths) = (Output::new(), Paths::new(root));
        for (nth, places) in places.chunk_by(|a, b| a.file == b.file).enumerate() {
            let (path, file) = (paths.show(&places[0].file), out.style(FILE));
            match (self.count, self.files_with_matches) {
                (true, _) => writeln!(
                    out,
                    "{file}{}{file:#}:{}",
                    printable(&path),
                    places.chunk_by(|a, b| a.line == b.line).count()
                )?,
                (_, true) => writeln!(out, "{file}{}{file:#}", printable(&path))?,
                _ => {
                    if nth > 0 {
                        let separator = if out.is_terminal { "" } else { "--" };
                        writeln!(out, "{separator}")?;
                    }
                    with_context(&mut out, &path, places, (before, after))?;
                }
            }
        }
        Ok(out.flush()?)
    }
}

/// `places` are of one file. A line with several of them is shown once, with the first.
fn with_context(out: &mut Output, path: &str, places: &[Occurrence], (before, after): (u32, u32)) -> io::Result<()> {
    let ([file, number], path) = ([FILE, NUMBER].map(|style| out.style(style)), printable(path));
    if out.is_terminal {
        writeln!(out, "{file}{path}{file:#}")?;
    }
    let mut places: Vec<&Occurrence> = places.iter().collect();
    places.sort_by_key(|place| place.line);
    places.dedup_by_key(|place| place.line);
    let mut last = 0;
    for (nth, place) in places.iter().enumerate() {
        let first = place.line.saturating_sub(before).max(last + 1);
        if last > 0 && first > last + 1 {
            writeln!(out, "--")?;
        }
        last = place.line.saturating_add(after).min(places.get(nth + 1).map_or(u32::MAX, |next| next.line - 1));
        for (line, text) in (first..=last).map_while(|line| Some((line, place.line_of_file(line)?))) {
            let mark = if line == place.line { ':' } else { '-' };
            if !out.is_terminal {
                write!(out, "{file}{path}{file:#}{mark}")?;
            }
            write!(out, "{number}{line}{number:#}{mark}")?;
            match line == place.line {
                true => write!(out, "{}: ", place.col).and_then(|()| out.source_line(place))?,
                // The text lines up with that of a result whose column has as many digits.
                false => {
                    writeln!(out, "{:1$}{2}", "", place.col.to_string().len() + 2, super::output::shortened(text))?
                }
            }
        }
    }
    Ok(())
}
