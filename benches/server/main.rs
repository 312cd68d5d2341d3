//! The language server's latency against ripgrep's, and its memory over a long session.
//!
//! `cargo bench --bench server -- OTP_FOLDER [--steps N]`

mod session;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use serde_json::{Value, json};

use session::{Place, Session};

use xstitch::platform::RealPath;

const RUNS: usize = 11;

/// The time that a user takes before asking anything, in which the server may work.
const IDLE: Duration = Duration::from_secs(1);
/// The break in the typing that the server waits for before it checks a buffer.
const SETTLE_MS: f64 = 200.0;

#[derive(Parser)]
struct Arguments {
    /// The sources of Erlang/OTP
    root: Option<PathBuf>,
    /// How many edits and queries the long session has
    #[arg(long, default_value_t = 10_000)]
    steps: usize,
    /// The executable to measure
    #[arg(long, default_value = env!("CARGO_BIN_EXE_xstitch"))]
    binary: PathBuf,
    /// Passed by cargo
    #[arg(long, hide = true)]
    bench: bool,
}

struct Bench {
    root: PathBuf,
    binary: PathBuf,
    cache: tempfile::TempDir,
}

fn main() -> Result<()> {
    let Arguments { root, steps, binary, .. } = Arguments::parse();
    let Some(root) = root else {
        eprintln!("nothing measured: give the folder of OTP's sources");
        return Ok(());
    };
    let bench = Bench { root: root.real_path()?, binary: binary.real_path()?, cache: tempfile::tempdir()? };
    let common = bench.places(&["def", "lists:reverse/1"])?.pop().context("the corpus has no lists:reverse/1")?;
    let rare = bench.places(&["def", "digraph_utils:topsort/1"])?.pop().context("the corpus has no digraph_utils")?;
    let mut callers = bench.places(&["refs", "lists:reverse/1"])?;
    let uses = callers.len();
    callers.dedup_by(|a, b| a.file == b.file);
    fastrand::Rng::with_seed(1).shuffle(&mut callers);

    let rg = median(RUNS, |_| bench.ripgrep())?;
    println!("| what | ms | times rg | target |\n| --- | --- | --- | --- |\n| `rg -nw reverse` | {rg:.1} | 1 | |");
    let row = |what: &str, ms: f64, target: Option<f64>| {
        let verdict = target.map(|target| format!("{target}, {}", if ms / rg <= target { "met" } else { "missed" }));
        println!("| {what} | {ms:.1} | {:.2} | {} |", ms / rg, verdict.unwrap_or_default());
    };
    let references = |session: &mut Session| {
        let (found, ms) = session.ask("references", &common)?;
        ensure!(found.as_array().map(Vec::len) == Some(uses), "the server and the command line disagree");
        Ok(ms)
    };
    let definition = |session: &mut Session, run: usize| {
        let place = &callers[run % callers.len()];
        session.open(&place.file)?;
        let (_, ms) = session.ask("definition", place)?;
        session.close(&place.file).map(|()| ms)
    };

    bench.run(&["clean"])?;
    let mut session = bench.session()?;
    let while_indexing = median(RUNS, |run| {
        std::thread::sleep(IDLE / 5);
        definition(&mut session, run)
    })?;
    drop(session);
    row("definition while the first index is built", while_indexing, None);

    bench.run(&["index"])?;
    let opened = || {
        let mut session = bench.session()?;
        session.open(&common.file)?;
        std::thread::sleep(IDLE);
        anyhow::Ok(session)
    };
    row(
        &format!("{uses} references of `lists:reverse/1`, first"),
        median(5, |_| references(&mut opened()?))?,
        Some(2.0),
    );
    let mut session = opened()?;
    row("definition in a file just opened", median(201, |run| definition(&mut session, run))?, Some(0.25));
    row("references of `lists:reverse/1`, repeated", median(RUNS, |_| references(&mut session))?, Some(0.5));
    for (what, file) in [("a caller", &callers[0].file), ("`lists.erl`", &common.file)] {
        session.open(file)?;
        let ms = median(RUNS, |_| session.edit(file).and_then(|()| references(&mut session)))?;
        row(&format!("the same, after an edit to {what}"), ms, Some(1.0));
    }
    row(
        "diagnostics after an edit to `lists.erl`",
        median(RUNS, |_| session.diagnose(&common.file))? - SETTLE_MS,
        None,
    );
    row("references of a rare name", median(RUNS, |_| Ok(session.ask("references", &rare)?.1))?, None);
    row(
        "workspace symbols",
        median(RUNS, |_| Ok(session.request("workspace/symbol", json!({"query": "tsort"}))?.1))?,
        None,
    );
    drop(session);

    bench.run(&["clean"])?;
    long_session(&mut bench.session()?, &callers, steps)
}

/// Starts with no index, and keeps eight files open at a time.
fn long_session(session: &mut Session, places: &[Place], steps: usize) -> Result<()> {
    let (mut random, mut open, mut sizes) = (fastrand::Rng::with_seed(2), VecDeque::<&Place>::new(), Vec::new());
    let show = |mib: Option<u64>| mib.map_or("?".into(), |mib| mib.to_string());
    for step in 1..=steps {
        let next = &places[random.usize(..places.len())];
        if (open.is_empty() || random.u8(..10) == 0) && open.iter().all(|place| place.file != next.file) {
            session.open(&next.file)?;
            open.push_front(next);
            open.drain(open.len().min(8)..).try_for_each(|place| session.close(&place.file))?;
        }
        let call = open[random.usize(..open.len())];
        // Some other name, or none.
        let nearby = Place { line: call.line + random.u64(..20), character: random.u64(..30), ..call.clone() };
        match random.u8(..100) {
            0..30 => session.edit(&call.file)?,
            30..50 => _ = session.ask("definition", call)?,
            50..62 => _ = session.ask("definition", &nearby)?,
            62..72 => _ = session.ask("hover", call)?,
            72..82 => _ = session.ask("documentHighlight", &nearby)?,
            82..87 => _ = session.ask("documentSymbol", call)?,
            87..97 => _ = session.ask("references", &nearby)?,
            97..99 => _ = session.ask("references", call)?,
            _ => _ = session.request("workspace/symbol", json!({"query": format!("re{}", random.lowercase())}))?,
        }
        if step % (steps / 10).max(1) == 0 {
            // Indexing and diagnostics get their turn.
            std::thread::sleep(2 * IDLE);
            sizes.push(show(session.memory("VmRSS")));
        }
    }
    println!("\nResident MiB after each tenth of {steps} edits and queries: {}", sizes.join(", "));
    println!("Peak: {} MiB; target: 200", show(session.memory("VmHWM")));
    Ok(())
}

impl Bench {
    fn command(&self) -> Command {
        let mut command = Command::new(&self.binary);
        command.current_dir(&self.root).env("XDG_CACHE_HOME", self.cache.path()).env_remove("XSTITCH_DB");
        command
    }

    fn session(&self) -> Result<Session> {
        Session::start(self.command(), &self.root)
    }

    fn run(&self, arguments: &[&str]) -> Result<String> {
        let output = self.command().args(arguments).args(["--project", ".", "--format", "json"]).output()?;
        ensure!(matches!(output.status.code(), Some(0 | 1)), "{}", String::from_utf8_lossy(&output.stderr));
        Ok(String::from_utf8(output.stdout)?)
    }

    fn places(&self, arguments: &[&str]) -> Result<Vec<Place>> {
        let place = |line: &str| {
            let row: Value = serde_json::from_str(line).ok()?;
            let (file, line, col) = (row["file"].as_str()?, row["line"].as_u64()?, row["col"].as_u64()?);
            Some(Place { file: file.into(), line: line - 1, character: col - 1 })
        };
        self.run(arguments)?.lines().map(|line| place(line).context("unreadable output")).collect()
    }

    /// Output goes to a file, since rg stops at the first match when it sees /dev/null.
    fn ripgrep(&self) -> Result<f64> {
        let mut command = Command::new("rg");
        command
            .args(["-nw", "reverse", "."])
            .current_dir(&self.root)
            .stdin(Stdio::null())
            .stdout(tempfile::tempfile()?);
        let start = Instant::now();
        ensure!(command.status().context("cannot run rg")?.success(), "rg failed");
        Ok(start.elapsed().as_secs_f64() * 1e3)
    }
}

fn median(runs: usize, measure: impl FnMut(usize) -> Result<f64>) -> Result<f64> {
    let mut times = (0..runs).map(measure).collect::<Result<Vec<_>>>()?;
    times.sort_by(f64::total_cmp);
    Ok(times[runs / 2])
}
