//! Checks every row of a compiler's ground truth, where `accuracy/score.py` takes a sample.
//!
//! Usage: `cargo bench --bench truth -- ROOT TRUTH.jsonl [--kinds a,b] [--refs N] [--show N]`

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io::{BufRead, BufReader};
use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::Result;
use clap::Parser;
use serde::Deserialize;
use xstitch::{Engine, Occurrence, Options, ReferenceOptions, Target};

#[derive(Parser)]
struct Arguments {
    root: PathBuf,
    truth: PathBuf,
    /// Only these kinds
    #[arg(long, value_delimiter = ',')]
    kinds: Vec<String>,
    /// Reference searches per kind
    #[arg(long, default_value_t = 200)]
    refs: usize,
    /// Misses to print per kind, drawn at random
    #[arg(long, default_value_t = 0)]
    show: usize,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Search under each definition's own name alone
    #[arg(long)]
    no_aliases: bool,
    /// An index to keep between runs
    #[arg(long)]
    db: Option<PathBuf>,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Deserialize, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Place {
    file: String,
    line: u32,
    col: u32,
}

#[derive(Deserialize)]
struct Row {
    #[serde(flatten)]
    at: Place,
    name: String,
    kind: String,
    defs: Vec<Place>,
}

impl Place {
    fn of(found: &Occurrence) -> Place {
        Place { file: found.file.clone(), line: found.line, col: found.col }
    }

    fn target(&self) -> Target {
        Target::at(&self.file, self.line, self.col)
    }
}

struct Scorer<'a> {
    engine: Engine,
    options: ReferenceOptions,
    by_place: HashMap<&'a Place, &'a Row>,
    by_definition: HashMap<&'a Place, Vec<&'a Row>>,
    misses: Vec<String>,
    warnings: HashSet<String>,
}

impl Scorer<'_> {
    /// The shares found and exact.
    fn definitions(&mut self, rows: &[&Row]) -> [f64; 2] {
        let (mut found, mut exact) = (0, 0);
        for row in rows {
            let answer = self.engine.definitions(&row.at.target());
            let places = self.places(answer);
            let is_found = if row.defs.is_empty() {
                places.is_empty()
            } else {
                places.iter().any(|place| row.defs.contains(place))
            };
            let is_exact = is_found && places.iter().all(|place| row.defs.contains(place));
            (found, exact) = (found + usize::from(is_found), exact + usize::from(is_exact));
            if !is_exact {
                let verdict = if is_found { "inexact" } else { "missed" };
                self.misses.push(format!(
                    "def {verdict} {} {}: want {}, got {}",
                    row.at.target(),
                    row.name,
                    list(&row.defs),
                    list(&places)
                ));
            }
        }
        [found, exact].map(|count| count as f64 / rows.len() as f64)
    }

    /// Recall and precision, averaged over the definitions of `rows`.
    fn references(&mut self, rows: &[&Row]) -> [f64; 2] {
        let (mut recall, mut precision) = (0.0, 0.0);
        for row in rows {
            let asked = if row.kind == "header" { &row.at } else { &row.defs[0] };
            let answer = self.engine.references(&asked.target(), &self.options);
            let judged: HashMap<_, _> = self
                .places(answer)
                .iter()
                .filter_map(|place| self.by_place.get_key_value(place))
                .map(|(at, row)| (*at, *row))
                .collect();
            let wanted = &self.by_definition[&row.defs[0]];
            let missed: Vec<_> =
                wanted.iter().map(|other| other.at.clone()).filter(|at| !judged.contains_key(at)).collect();
            let is_false = |other: &&&Row| !other.defs.iter().any(|definition| row.defs.contains(definition));
            let wrong: Vec<_> = judged.values().filter(is_false).map(|other| other.at.clone()).collect();
            recall += 1.0 - missed.len() as f64 / wanted.len() as f64;
            precision += 1.0 - wrong.len() as f64 / judged.len().max(1) as f64;
            for (verdict, places) in
                [("missed", missed), ("false", wrong)].into_iter().filter(|(_, places)| !places.is_empty())
            {
                self.misses.push(format!(
                    "refs {verdict} {} {}: {} of {}, as {}",
                    asked.target(),
                    row.name,
                    places.len(),
                    wanted.len(),
                    list(&places)
                ));
            }
        }
        [recall, precision].map(|sum| sum / rows.len() as f64)
    }

    fn places(&mut self, answer: xstitch::Result<xstitch::Answer<Vec<Occurrence>>>) -> Vec<Place> {
        let Ok(answer) = answer else { return Vec::new() };
        self.warnings.extend(answer.warnings.iter().filter(|warning| warning.incomplete).map(ToString::to_string));
        answer.items.iter().map(Place::of).collect()
    }

    fn show(&mut self, kind: &str, count: usize) {
        fastrand::shuffle(&mut self.misses);
        self.misses.truncate(count);
        self.misses.sort();
        self.misses.drain(..).for_each(|miss| println!("  [{kind}] {miss}"));
    }
}

fn list(places: &[Place]) -> String {
    let shown: Vec<_> = places.iter().take(2).map(|place| place.target().to_string()).collect();
    if shown.is_empty() { "nothing".into() } else { shown.join(" ") }
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    fastrand::seed(arguments.seed);
    let lines = BufReader::new(std::fs::File::open(&arguments.truth)?).lines();
    let rows = lines.map(|line| Ok(serde_json::from_str(&line?)?)).collect::<Result<Vec<Row>>>()?;
    let options = arguments.db.iter().fold(Options::new().in_memory(), Options::index_file).manual_refresh();
    let mut scorer = Scorer {
        engine: Engine::open(&arguments.root, options)?,
        options: ReferenceOptions::new(),
        by_place: rows.iter().map(|row| (&row.at, row)).collect(),
        by_definition: HashMap::new(),
        misses: Vec::new(),
        warnings: HashSet::new(),
    };
    scorer.options.no_aliases = arguments.no_aliases;
    scorer
        .engine
        .index(|_, _| ControlFlow::Continue(()))?
        .warnings
        .iter()
        .for_each(|warning| println!("warning: {warning}"));
    let mut by_kind: BTreeMap<&str, Vec<&Row>> = BTreeMap::new();
    for row in &rows {
        row.defs.iter().for_each(|definition| scorer.by_definition.entry(definition).or_default().push(row));
        if arguments.kinds.is_empty() || arguments.kinds.contains(&row.kind) {
            by_kind.entry(&row.kind).or_default().push(row);
        }
    }
    let mut table =
        format!("{:18}{:>9}{:>11}{:>11}{:>11}{:>11}", "kind", "rows", "found", "exact", "recall", "precision");
    for (kind, rows) in by_kind {
        let by_target: BTreeMap<_, _> = rows.iter().filter_map(|row| Some((row.defs.first()?, *row))).collect();
        let definitions = scorer.definitions(&rows);
        scorer.show(kind, arguments.show);
        let references = scorer.references(&fastrand::choose_multiple(by_target.into_values(), arguments.refs));
        scorer.show(kind, arguments.show);
        let cell =
            |share: f64| if share.is_nan() { format!("{:>11}", "-") } else { format!("{:10.2}%", 100.0 * share) };
        table += &format!(
            "\n{kind:18}{:9}{}",
            rows.len(),
            definitions.into_iter().chain(references).map(cell).collect::<String>()
        );
    }
    scorer.warnings.iter().take(arguments.show).for_each(|warning| println!("warning: {warning}"));
    println!("{table}\nwarnings of incomplete answers: {}", scorer.warnings.len());
    Ok(())
}
