//! `export`.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail};
use clap::Args;
use xstitch::Error;
use xstitch::export::{ExportOptions, ExportReport};
use xstitch::platform::{self, RealPath};

use super::context::Format;
use super::{Context, Outcome};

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
        context.show_progress(&engine);
        options.package = self.package;
        let root = engine.root().to_owned();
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
        if leaves_by_link(&root, &self.output)? {
            bail!("{name} leads out of the project through a symbolic link; name another file with -o");
        }
        let ExportReport { documents, occurrences, .. } =
            replace(&self.output, |file| export(file)).with_context(|| format!("cannot export to {name}"))?;
        writeln!(io::stdout(), "{name}: {documents} files, {occurrences} occurrences")?;
        Ok(Outcome::success_if(documents > 0))
    }
}

/// Whether a link in the checkout at `root`, which need not be the user's own, takes `path` out of it or into `.git`.
fn leaves_by_link(root: &Path, path: &Path) -> io::Result<bool> {
    let top = root.ancestors().find(|folder| folder.join(".git").exists()).unwrap_or(root);
    let is_inside = |place: &Path| {
        let real = place.real_path().unwrap_or_default();
        real.strip_prefix(top).is_ok_and(|rest| rest.iter().all(|part| part != ".git"))
    };
    let leaves = |link: &Path| link.is_symlink() && link.parent().is_some_and(is_inside) && !is_inside(link);
    Ok(std::path::absolute(path)?.ancestors().any(leaves))
}

/// Puts what `write` writes at `path` whole or not at all, since a cut SCIP index still parses.
fn replace<T>(path: &Path, write: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return write(&mut File::options().write(true).open(path)?);
    }
    let path = path.real_path().or_else(|_| std::path::absolute(path))?;
    let mut draft = tempfile::Builder::new()
        .prefix(".xstitch-")
        .make_in(path.parent().unwrap_or(&path), |draft| File::create_new(draft))?;
    let written = write(draft.as_file_mut())?;
    platform::replace(&draft.into_temp_path(), &path)?;
    Ok(written)
}
