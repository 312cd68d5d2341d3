//! `export`.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail};
use clap::Args;
use xstitch::Error;
use xstitch::export::{ExportOptions, ExportReport};

use crate::cli::context::Format;
use crate::cli::{Context, Outcome};

#[derive(Args)]
pub struct Export {
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE", default_value = "index.scip")]
    output: PathBuf,
    /// The package name in the project's symbols [default: the root folder's name]
    #[arg(long, value_name = "NAME")]
    package: Option<String>,
}

impl Export {
    pub fn run(self, context: &Context) -> Result<Outcome> {
        context.format(&[Format::Scip])?;
        let (mut engine, mut options) = (context.open()?, ExportOptions::default());
        options.package = self.package;
        let mut export = |out: &mut dyn Write| -> Result<ExportReport> {
            match engine.export_scip(out, &options) {
                Ok(answer) => Ok(context.unpack(answer)),
                Err(Error::Io { cause, .. }) => Err(cause.into()),
                Err(error) => Err(error.into()),
            }
        };
        if self.output == Path::new("-") {
            if io::stdout().is_terminal() {
                bail!("a SCIP index is binary; redirect it, or name a file with -o");
            }
            return Ok(Outcome::success_if(export(&mut io::stdout().lock())?.documents > 0));
        }
        let name = self.output.display();
        let ExportReport { documents, occurrences, .. } =
            replace(&self.output, |file| export(file)).with_context(|| format!("cannot export to {name}"))?;
        writeln!(io::stdout(), "{name}: {documents} files, {occurrences} occurrences")?;
        Ok(Outcome::success_if(documents > 0))
    }
}

/// Puts what `write` writes at `path` whole or not at all, since a cut SCIP index still parses.
fn replace<T>(path: &Path, write: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return write(&mut File::options().write(true).open(path)?);
    }
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let mut draft = tempfile::Builder::new()
        .prefix(".xstitch-")
        .make_in(path.parent().unwrap_or(&path), |draft| File::create_new(draft))?;
    let written = write(draft.as_file_mut())?;
    draft.persist(&path)?;
    Ok(written)
}
