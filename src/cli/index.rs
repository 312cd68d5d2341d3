//! `index`, `status`, `clean` and `recover`.

use std::io::Write;
use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::time::Instant;

use anyhow::Result;
use indicatif::{HumanBytes, ProgressBar, ProgressStyle};
use xstitch::{Engine, IndexReport, Occurrence};

use super::output::{Output, diagnostic, printable};
use super::{Context, Outcome};

pub fn index(context: &Context) -> Result<Outcome> {
    let (is_json, mut engine) = (context.wants_json()?, context.open()?);
    let (start, bar) = (Instant::now(), OnceLock::new());
    let style = ProgressStyle::with_template("indexing {wide_bar} {pos}/{len} files")?;
    let answer = engine.index(|done, total| {
        if start.elapsed() > super::progress::DELAY {
            bar.get_or_init(|| ProgressBar::new(total as u64).with_style(style.clone())).set_position(done as u64);
        }
        ControlFlow::Continue(())
    });
    bar.get().inspect(|bar| bar.finish_and_clear());
    let (report, mut out) = (context.unpack(answer?), Output::new());
    let IndexReport { files, built, removed, .. } = report;
    match is_json {
        true => out.json(&report)?,
        false => writeln!(out, "{files} files: {built} built, {removed} removed")?,
    }
    out.flush()?;
    Ok(Outcome::Success)
}

pub fn status(context: &Context) -> Result<Outcome> {
    let is_json = context.wants_json()?;
    let (status, mut out) = (context.unpack(context.open()?.status()?), Output::new());
    if is_json {
        out.json(&status)?;
    } else {
        writeln!(out, "root: {}", status.root.display())?;
        match &status.index {
            Some(path) => writeln!(out, "index: {} ({})", path.display(), HumanBytes(status.index_bytes))?,
            None => writeln!(out, "index: in memory")?,
        }
        let unbuilt = status.files - status.indexed - status.stale;
        writeln!(
            out,
            "files: {} ({} indexed, {} stale, {unbuilt} not yet built)",
            status.files, status.indexed, status.stale
        )?;
        for (language, library) in &status.standard_libraries {
            writeln!(out, "standard library of {language}: {}", printable(library))?;
        }
        writeln!(out, "indexed files with syntax errors: {}", status.syntax_errors.len())?;
        status.syntax_errors.iter().try_for_each(|file| writeln!(out, "  {}", printable(file)))?;
        writeln!(out, "unresolved includes and imports: {}", status.unresolved_imports.len())?;
        for Occurrence { file, line, col, name, .. } in &status.unresolved_imports {
            writeln!(out, "  {}", printable(&format!("{file}:{line}:{col}: {name}")))?;
        }
    }
    out.flush()?;
    Ok(Outcome::Success)
}

pub fn clean(context: &Context, all: bool) -> Result<Outcome> {
    let (is_json, mut out) = (context.wants_json()?, Output::new());
    let removed = match all {
        true => Engine::clean_all()?,
        false => Vec::from_iter(Engine::clean(context.root(None)?, &context.plain_options())?),
    };
    for path in removed.iter().map(|path| path.display().to_string()) {
        match is_json {
            true => out.json(&serde_json::json!({ "removed": path }))?,
            false => writeln!(out, "removed {}", printable(&path))?,
        }
    }
    if removed.is_empty() && !is_json {
        writeln!(out, "there is no index to remove")?;
    } else if removed.is_empty() && !all {
        out.json(&serde_json::json!({ "removed": null }))?;
    }
    out.flush()?;
    Ok(Outcome::Success)
}

pub fn recover(context: &Context) -> Result<Outcome> {
    let told = context.open()?.recover()?;
    told.iter().for_each(|warning| diagnostic("note", warning));
    if told.is_empty() {
        diagnostic("note", &"no write is left unfinished");
    }
    Ok(Outcome::Success)
}
