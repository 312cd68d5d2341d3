//! Times the real binary on a corpus, beside `rg` and a plain parse, in one run.
//!
//! Usage: `cargo bench --bench speed -- ROOT [--common TARGET --rare TARGET --word WORD] [--growth]`

mod growth;
mod parse;
mod run;
mod shapes;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Parser;

use run::{Runner, Sample};

use xstitch::platform::RealPath;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[derive(Parser)]
struct Arguments {
    /// The corpus. It is copied, since one file is edited
    root: PathBuf,
    /// A name with many references
    #[arg(long, default_value = "lists:reverse/1")]
    common: String,
    /// A name with few
    #[arg(long, default_value = "digraph_utils:topsort/1")]
    rare: String,
    /// What rg searches for
    #[arg(long, default_value = "reverse")]
    word: String,
    /// Runs of each slow measurement; quick ones get five times as many
    #[arg(long, default_value_t = 3)]
    runs: usize,
    /// Measure the index alone
    #[arg(long)]
    index_only: bool,
    /// Measure how costs grow with the size of an Erlang corpus and of generated projects, in place of the table
    #[arg(long)]
    growth: bool,
    /// Only parse the corpus: the baseline, run as a process of its own
    #[arg(long, hide = true)]
    parse_only: bool,
    /// The baseline's threads; 0 is all
    #[arg(long, hide = true, default_value_t = 0)]
    threads: usize,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    if arguments.parse_only {
        rayon::ThreadPoolBuilder::new().num_threads(arguments.threads).build_global()?;
        return parse::all(&arguments.root);
    }
    if arguments.growth {
        return growth::report(&arguments.root.real_path()?, &arguments.rare, arguments.runs);
    }
    let scratch = tempfile::tempdir()?;
    let (root, index) = (scratch.path().join("corpus"), scratch.path().join("index.db"));
    copy(&arguments.root.real_path()?, &root)?;
    let sources = parse::sources(&root);
    let source_bytes: u64 = sources.iter().map(|(_, size)| size).sum();
    let runner = Runner { root: root.clone(), index: index.clone() };
    let (slow, quick) = (arguments.runs, 5 * arguments.runs);
    let Arguments { common, rare, word, .. } = &arguments;

    let rg = runner.median(quick, || Ok(()), "rg", &["-nw", word, "."])?;
    let parse = runner.median(slow, || Ok(()), std::env::current_exe()?, &[".", "--parse-only"])?;
    println!(
        "{} files, {:.1} MB, {} threads\n",
        sources.len(),
        source_bytes as f64 / 1e6,
        std::thread::available_parallelism()?
    );
    println!("| what | wall ms | CPU ms | peak MiB | x rg | x parse |\n| --- | --: | --: | --: | --: | --: |");
    let row = |what: &str, sample: Sample| {
        let Sample { wall_ms, cpu_ms, peak_mib } = sample;
        println!(
            "| {what} | {wall_ms:.0} | {cpu_ms:.0} | {peak_mib:.0} | {:.2} | {:.2} |",
            wall_ms / rg.wall_ms,
            wall_ms / parse.wall_ms
        );
    };
    row(&format!("`rg -nw {word}`"), rg);
    row("parse only", parse);
    let queries = [(quick, ["def", common]), (quick, ["refs", rare]), (slow, ["refs", common])];
    let queries = if arguments.index_only { &queries[..0] } else { &queries };
    for (runs, query) in queries {
        row(&format!("cold `{}`", query.join(" ")), runner.cold(*runs, query)?);
    }
    let single = runner.cold(slow, &["index", "--threads", "1"])?;
    let single_parse =
        runner.median(slow, || Ok(()), std::env::current_exe()?, &[".", "--parse-only", "--threads", "1"])?;
    let full = runner.cold(slow, &["index"])?;
    row("full index", full);
    row("full index, one thread", single);
    let index_bytes = std::fs::metadata(&index)?.len();
    for (_, query) in queries {
        row(&format!("warm `{}`", query.join(" ")), runner.warm(quick, || Ok(()), query)?);
    }
    let (typical, _) = sources.get(sources.len() / 2).context("the corpus has no source files")?;
    let edit = || Ok(std::fs::write(typical, [std::fs::read(typical)?, b"\n".into()].concat())?);
    row("`index` after one edit", runner.warm(quick, edit, &["index"])?);
    if sources.iter().any(|(path, _)| path.extension().is_some_and(|extension| extension == "erl"))
        && !arguments.index_only
    {
        for pattern in ["gen_server:call(_@@A)", "{_@A, _@A}"] {
            row(&format!("cold `search '{pattern}'`"), runner.cold(slow, &["search", pattern])?);
        }
        row("cold `unused`", runner.cold(slow, &["unused"])?);
    }
    println!(
        "\nindex size: {:.1} MB, {:.2} x the source",
        index_bytes as f64 / 1e6,
        index_bytes as f64 / source_bytes as f64
    );
    let [index, parse] = [single.wall_ms / full.wall_ms, single_parse.wall_ms / parse.wall_ms];
    println!("all threads against one: the full index is {index:.2} x faster, and parsing alone {parse:.2} x");
    Ok(())
}

fn copy(from: &Path, to: &Path) -> Result<()> {
    for entry in ignore::WalkBuilder::new(from).standard_filters(false).build() {
        let path = entry?.into_path();
        let copy = to.join(path.strip_prefix(from)?);
        if path.is_dir() {
            std::fs::create_dir_all(copy)?;
        } else if path.is_file() {
            std::fs::copy(path, copy)?;
        }
    }
    Ok(())
}
