//! How time, size and memory grow with the input.

use std::collections::HashSet;
use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use regex::bytes::{Captures, Regex};
use xstitch::{Engine, Options, ReferenceOptions};

use crate::parse::sources;
use crate::run::Runner;

const COPIES: usize = 10;

pub fn report(corpus: &Path, rare: &str, runs: usize) -> Result<()> {
    println!("| what | small | large | growth |\n| --- | --: | --: | --: |");
    let row =
        |what: &str, small: f64, large: f64| println!("| {what} | {small:.2} | {large:.2} | {:.2} |", large / small);
    let [one, ten] = [1, COPIES].map(|copies| measure_copies(corpus, copies, rare));
    let names = ["index, s", "index size, MB", "peak memory of indexing, MiB", "rare name in a running engine, ms"];
    for ((what, small), large) in names.iter().zip(one?).zip(ten?) {
        row(&format!("1 and {COPIES} copies: {what}"), small, large);
    }
    for &(what, size, command, generate) in crate::shapes::ALL {
        let [small, large] = [size / 10, size].map(|size| -> Result<_> {
            let (_scratch, runner) = scratch()?;
            for (path, text) in generate(size) {
                let path = runner.root.join(path);
                std::fs::create_dir_all(path.parent().unwrap_or(&runner.root))?;
                std::fs::write(path, text)?;
            }
            runner.cold(runs, command)
        });
        let (small, large) = (small?, large?);
        row(
            &format!("{} and {size} {what}: cold `{}`, ms (peak {:.0} MiB)", size / 10, command[0], large.peak_mib),
            small.wall_ms,
            large.wall_ms,
        );
    }
    Ok(())
}

fn scratch() -> Result<(tempfile::TempDir, Runner)> {
    let scratch = tempfile::tempdir()?;
    let runner = Runner { root: scratch.path().join("corpus"), index: scratch.path().join("index.db") };
    std::fs::create_dir(&runner.root)?;
    Ok((scratch, runner))
}

fn measure_copies(corpus: &Path, copies: usize, rare: &str) -> Result<[f64; 4]> {
    let (_scratch, runner) = scratch()?;
    (0..copies).try_for_each(|copy| copy_renamed(corpus, &runner.root.join(copy.to_string()), copy, rare))?;
    let index = runner.cold(1, &["index"])?;
    let bytes = std::fs::metadata(&runner.index)?.len();
    // As the language server does, which walks the tree only when a file changes.
    let mut engine = Engine::open(&runner.root, Options::new().index_file(&runner.index).manual_refresh())?;
    let (target, mut times) = (rare.parse()?, Vec::new());
    for _ in 0..51 {
        let start = Instant::now();
        engine.references(&target, &ReferenceOptions::new())?;
        times.push(start.elapsed().as_secs_f64() * 1e3);
    }
    times.sort_by(f64::total_cmp);
    Ok([index.wall_ms / 1e3, bytes as f64 / 1e6, index.peak_mib, times[times.len() / 2]])
}

/// Every copy but the first gets its own module names, and its own name for the rare function.
fn copy_renamed(corpus: &Path, to: &Path, copy: usize, rare: &str) -> Result<()> {
    let (files, word) = (sources(corpus), Regex::new(r"(?-u)\b[a-z]\w*")?);
    let modules = files.iter().filter_map(|(path, _)| path.file_name()?.to_str()?.strip_suffix(".erl"));
    let names: HashSet<&[u8]> =
        modules.chain(rare.split([':', '/']).nth(1)).filter(|_| copy > 0).map(str::as_bytes).collect();
    for (path, _) in &files {
        let text = std::fs::read(path)?;
        let renamed = word.replace_all(&text, |found: &Captures<'_>| {
            let (name, range) = (&found[0], found.get_match().range());
            let is_use = text[range.end..].starts_with(b":")
                || text[..range.start].ends_with(b"-module(")
                || rare.contains(&format!(":{}/", name.escape_ascii()));
            if names.contains(name) && is_use { [name, format!("_{copy}").as_bytes()].concat() } else { name.to_vec() }
        });
        let mut target = to.join(path.strip_prefix(corpus)?);
        if let Some(module) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".erl")).filter(|_| copy > 0)
        {
            target.set_file_name(format!("{module}_{copy}.erl"));
        }
        std::fs::create_dir_all(target.parent().unwrap_or(to))?;
        std::fs::write(target, renamed)?;
    }
    Ok(())
}
