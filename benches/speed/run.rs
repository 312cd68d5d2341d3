//! Runs a command and measures it.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

const BINARY: &str = env!("CARGO_BIN_EXE_xstitch");

#[derive(Clone, Copy)]
pub struct Sample {
    pub wall_ms: f64,
    pub cpu_ms: f64,
    pub peak_mib: f64,
}

pub struct Runner {
    pub root: PathBuf,
    pub index: PathBuf,
}

impl Runner {
    /// With no index, and the files in the page cache.
    pub fn cold(&self, runs: usize, arguments: &[&str]) -> Result<Sample> {
        self.warm(runs, || self.once(BINARY.as_ref(), &["clean"]).map(drop), arguments)
    }

    pub fn warm(&self, runs: usize, prepare: impl Fn() -> Result<()>, arguments: &[&str]) -> Result<Sample> {
        self.median(runs, prepare, BINARY, &[arguments, &["--project", "."]].concat())
    }

    /// The run with the median wall time.
    pub fn median(
        &self,
        runs: usize,
        prepare: impl Fn() -> Result<()>,
        program: impl AsRef<OsStr>,
        arguments: &[&str],
    ) -> Result<Sample> {
        let mut samples = (0..runs)
            .map(|_| prepare().and_then(|()| self.once(program.as_ref(), arguments)))
            .collect::<Result<Vec<_>>>()?;
        samples.sort_by(|a, b| a.wall_ms.total_cmp(&b.wall_ms));
        samples.get(runs / 2).copied().context("there must be at least one run")
    }

    fn once(&self, program: &OsStr, arguments: &[&str]) -> Result<Sample> {
        let mut command = Command::new(program);
        // Output goes to a file, since rg stops at the first match when it sees /dev/null.
        command.args(arguments).current_dir(&self.root).env("XSTITCH_DB", &self.index);
        command.stdin(Stdio::null()).stdout(tempfile::tempfile()?).stderr(Stdio::null());
        let start = Instant::now();
        let child = command.spawn().with_context(|| format!("cannot run {}", program.display()))?.id();
        let mut status = 0;
        // SAFETY: `rusage` is plain data, and the child is ours and not yet waited for.
        let usage = unsafe {
            let mut usage = std::mem::zeroed::<libc::rusage>();
            libc::wait4(child as libc::pid_t, &mut status, 0, &mut usage);
            usage
        };
        let wall_ms = start.elapsed().as_secs_f64() * 1e3;
        ensure!(libc::WIFEXITED(status) && libc::WEXITSTATUS(status) < 2, "{command:?} failed");
        let ms = |time: libc::timeval| time.tv_sec as f64 * 1e3 + time.tv_usec as f64 / 1e3;
        let units_per_mib = if cfg!(target_os = "macos") { 1 << 20 } else { 1 << 10 };
        Ok(Sample {
            wall_ms,
            cpu_ms: ms(usage.ru_utime) + ms(usage.ru_stime),
            peak_mib: usage.ru_maxrss as f64 / units_per_mib as f64,
        })
    }
}
