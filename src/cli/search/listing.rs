//! Prints matches, a module at a time.

use std::io::{self, Write};
use std::path::Path;

use anstyle::Style;
use clap::Args;
use xstitch::search::Match;

use crate::cli::listing::ContextArgs;
use crate::cli::output::{ASIDE, FILE, MATCH, NUMBER, Output, Paths, printable};

pub const NO_MATCHES: &str = "No matches found";

#[derive(Args)]
#[command(next_help_heading = "Source and context")]
pub struct SourceArgs {
    /// Show every line of each match; the context flags imply it
    #[arg(long)]
    show_source: bool,
    #[command(flatten)]
    context: ContextArgs,
    /// What to print between the matches of a module
    #[arg(long, value_name = "SEP", default_value = "--", allow_hyphen_values = true)]
    group_separator: String,
    /// Print nothing between them
    #[arg(long, overrides_with = "group_separator")]
    no_group_separator: bool,
}

pub struct Listing<'a> {
    out: Output,
    paths: Paths,
    args: &'a SourceArgs,
    is_json: bool,
    modules: usize,
    matches: usize,
}

impl<'a> Listing<'a> {
    pub fn new(out: Output, root: &Path, args: &'a SourceArgs, is_json: bool) -> Listing<'a> {
        Listing { out, paths: Paths::new(root), args, is_json, modules: 0, matches: 0 }
    }

    pub fn file(&mut self, matches: &[Match]) -> io::Result<()> {
        let Some(first) = matches.first() else { return Ok(()) };
        (self.modules, self.matches) = (self.modules + 1, self.matches + matches.len());
        if self.is_json {
            return matches.iter().try_for_each(|found| self.out.json(found));
        }
        let name = first.file.rsplit('/').next().unwrap_or_default();
        let (module, bold) =
            (printable(name.strip_suffix(".erl").unwrap_or(name)), self.out.style(Style::new().bold()));
        writeln!(self.out, "{bold}{module}{bold:#}: {}", matches.len())?;
        let path = printable(&self.paths.show(&first.file)).into_owned();
        let context = self.args.context.lines();
        let (shows_source, (before, after)) = (self.args.show_source || context.is_some(), context.unwrap_or_default());
        for (index, found) in matches.iter().enumerate() {
            if shows_source && index > 0 && !self.args.no_group_separator {
                writeln!(self.out, "{}", self.args.group_separator)?;
            }
            let last = if shows_source { found.end_line.saturating_add(after) } else { found.line };
            let lines = found.line.saturating_sub(before).max(1)..=last;
            for (line, text) in lines.map_while(|line| Some((line, found.source_line(line)?))) {
                self.line(&path, found, line, text)?;
            }
        }
        writeln!(self.out)
    }

    /// Returns whether there were matches.
    pub fn finish(mut self) -> io::Result<bool> {
        let modules = if self.modules == 1 { "module" } else { "modules" };
        match self.matches {
            _ if self.is_json => {}
            0 => writeln!(self.out, "{NO_MATCHES}")?,
            all => writeln!(self.out, "Matches found in {} {modules}: {all}", self.modules)?,
        }
        self.out.flush().map(|()| self.matches > 0)
    }

    /// Only a match's first line has the form that an editor's quickfix list reads.
    fn line(&mut self, path: &str, found: &Match, line: u32, text: &str) -> io::Result<()> {
        let [file, number, matched, aside] = [FILE, NUMBER, MATCH, ASIDE].map(|style| self.out.style(style));
        let byte = |at: u32, col: u32| match line.cmp(&at) {
            std::cmp::Ordering::Less => text.len(),
            std::cmp::Ordering::Equal => text.char_indices().nth(col as usize - 1).map_or(text.len(), |(at, _)| at),
            std::cmp::Ordering::Greater => 0,
        };
        let (start, end) = (byte(found.line, found.col), byte(found.end_line, found.end_col));
        let [before, code, after] = [&text[..start], &text[start..end], &text[end..]].map(printable);
        if line == found.line {
            self.out.position(path, line, found.col)?;
        } else {
            // As wide as the first line's, so that the code stays aligned.
            let width = format!("{}:{}", found.line, found.col).len();
            write!(self.out, "{file}{path}{file:#}-{number}{:<width$}{number:#}  ", format!("{line}-"))?;
        }
        write!(self.out, "{before}{matched}{code}{matched:#}{after}")?;
        let notes = found.label.as_deref().into_iter().chain(found.in_macro.then_some("in macro"));
        for note in notes.filter(|_| line == found.line) {
            write!(self.out, "  {aside}[{}]{aside:#}", printable(note))?;
        }
        writeln!(self.out)
    }
}
