//! `test`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use xstitch::testing::{self, Failure, TestFile};

use super::output::{Output, printable};
use super::{Context, Outcome};

#[derive(Args)]
pub struct Test {
    /// Test files, and folders of them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
}

impl Test {
    pub fn run(self, context: &Context) -> Result<Outcome> {
        let (wants_json, options, mut out) = (context.wants_json()?, context.options()?, Output::new());
        let files =
            self.paths.iter().map(|path| testing::find(path, &options)).collect::<Result<Vec<_>, _>>()?.concat();
        ensure!(!files.is_empty(), "there is no test here of a language that xstitch knows; load one with --language");
        let (mut passed, mut failed) = (0, 0);
        for path in files {
            let file = path.display().to_string();
            let report = match TestFile::read(&path).and_then(|test| test.run(&options)) {
                Ok(report) => report,
                Err(error) => {
                    let message = error.to_string();
                    let place = if message.starts_with(&file) { String::new() } else { format!("{file}: ") };
                    match wants_json {
                        true => out.json(&serde_json::json!({"file": file, "message": message}))?,
                        false => writeln!(out, "{}", printable(&(place + &message)))?,
                    }
                    failed += 1;
                    continue;
                }
            };
            (passed, failed) = (passed + report.passed, failed + report.failures.len());
            for Failure { line, col, source_line, message, .. } in report.failures {
                if wants_json {
                    out.json(&serde_json::json!({"file": file, "line": line, "col": col, "message": message}))?;
                    continue;
                }
                out.position(&file, line, col)?;
                let (code, indent) = (source_line.replace('\t', " "), " ".repeat(col as usize - 1));
                writeln!(out, "{}\n  {}\n  {indent}^", printable(&message), printable(&code))?;
            }
            out.flush()?;
        }
        match wants_json {
            true => out.json(&serde_json::json!({"passed": passed, "failed": failed}))?,
            false => writeln!(out, "{passed} passed, {failed} failed")?,
        }
        out.flush()?;
        Ok(Outcome::success_if(failed == 0))
    }
}
