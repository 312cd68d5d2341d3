//! Showing or writing a change.

use std::io::Write;

use anstyle::{AnsiColor, Style};
use anyhow::Result;
use xstitch::Engine;
use xstitch::edit::Change;

use crate::cli::Context;
use crate::cli::output::{Output, printable};
use crate::cli::warnings::count;

/// Prints `change` as a diff, or as one JSON object a file.
pub fn print(context: &Context, engine: &Engine, change: &Change) -> Result<()> {
    let mut out = Output::new();
    if context.wants_json()? {
        change.files.iter().try_for_each(|file| out.json(file))?;
    } else {
        print_diff(&mut out, &engine.diff(change)?)?;
    }
    Ok(out.flush()?)
}

/// Writes `change` to disk and says what it did.
pub fn write(context: &Context, engine: &mut Engine, change: &Change) -> Result<()> {
    let wants_json = context.wants_json()?;
    engine.write(change)?;
    if wants_json {
        return print(context, engine, change);
    }
    let (edits, mut out) = (change.files.iter().map(|file| file.edits.len()).sum(), Output::new());
    writeln!(out, "made {} in {}", count(edits, "edit"), count(change.files.len(), "file"))?;
    for (file, new_file) in change.files.iter().filter_map(|file| Some((&file.file, file.new_file.as_ref()?))) {
        writeln!(out, "{}", printable(&format!("moved {file} to {new_file}")))?;
    }
    Ok(out.flush()?)
}

/// Byte for byte, unless a person is reading.
fn print_diff(out: &mut Output, diff: &[u8]) -> Result<()> {
    let header = out.style(Style::new().bold());
    if !out.is_terminal && header.is_plain() {
        return Ok(out.write_all(diff)?);
    }
    let mut in_header = false;
    for line in String::from_utf8_lossy(diff).lines() {
        in_header = line.starts_with("diff ") || in_header && !line.starts_with("@@");
        let style = out.style(match line.as_bytes().first() {
            _ if in_header => header,
            Some(b'@') => AnsiColor::Cyan.on_default(),
            Some(b'-') => AnsiColor::Red.on_default(),
            Some(b'+') => AnsiColor::Green.on_default(),
            _ => Style::new(),
        });
        writeln!(out, "{style}{}{style:#}", printable(line))?;
    }
    Ok(())
}
