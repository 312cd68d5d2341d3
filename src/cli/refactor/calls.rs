//! `callers` and `callees`.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::num::NonZeroUsize;

use anyhow::Result;
use clap::Args;
use xstitch::Occurrence;
use xstitch::calls::{Call, Hierarchy};

use crate::cli::context::Format;
use crate::cli::navigate::TARGET_HELP;
use crate::cli::output::{ASIDE, FILE, NUMBER, Output, Paths, printable};
use crate::cli::{Context, Outcome};

#[derive(Args)]
pub struct Calls {
    #[arg(help = TARGET_HELP)]
    target: String,
    /// How many levels to show
    #[arg(long, value_name = "N", default_value = "1")]
    depth: NonZeroUsize,
}

#[derive(Args)]
pub struct Callers {
    #[command(flatten)]
    calls: Calls,
    /// Add the calls that can be neither confirmed nor ruled out
    #[arg(long)]
    fuzzy: bool,
}

impl Callers {
    pub fn run(self, context: &Context) -> Result<Outcome> {
        self.calls.run(context, if self.fuzzy { Direction::PossibleCallers } else { Direction::Callers })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Callers,
    PossibleCallers,
    Callees,
}

impl Calls {
    pub fn run(self, context: &Context, direction: Direction) -> Result<Outcome> {
        let format = context.format(&[Format::Text, Format::Json, Format::Dot])?;
        let (mut engine, target) = context.open_for(&self.target.parse()?)?;
        context.show_progress(&engine);
        let hierarchy = context.unpack(match direction {
            Direction::Callers => engine.callers(&target, self.depth.get())?,
            Direction::PossibleCallers => {
                let mut answer = engine.possible_callers(&target, self.depth.get())?;
                answer.undecided.clear();
                answer
            }
            Direction::Callees => engine.callees(&target, self.depth.get())?,
        });
        let mut out = Output::new();
        match format {
            Format::Json => hierarchy.calls.iter().try_for_each(|call| out.json(call))?,
            Format::Dot => dot(&mut out, &hierarchy, direction)?,
            _ => tree(&mut out, &Paths::new(engine.root()), &hierarchy)?,
        }
        out.flush()?;
        Ok(Outcome::success_if(!hierarchy.calls.is_empty()))
    }
}

/// A line for each function, at its first call site: indented on a terminal, and else with the place first.
fn tree(out: &mut Output, paths: &Paths, hierarchy: &Hierarchy) -> io::Result<()> {
    let [file, number, aside] = [FILE, NUMBER, ASIDE].map(|style| out.style(style));
    let place = |at: &Occurrence| {
        format!("{file}{}{file:#}:{number}{}{number:#}:{}", printable(&paths.show(&at.file)), at.line, at.col)
    };
    for root in hierarchy.roots.iter().filter(|_| !hierarchy.calls.is_empty()) {
        if out.is_terminal {
            writeln!(out, "{}  {}", printable(&root.name.symbol), place(&root.name))?;
        }
    }
    for call in &hierarchy.calls {
        let (name, site) = (printable(&call.function.name.symbol), call.calls.first().unwrap_or(&call.function.name));
        let notes: String = notes(call).iter().map(|note| format!(" {aside}({note}){aside:#}")).collect();
        match out.is_terminal {
            true => writeln!(out, "{}{name}  {}{notes}", "  ".repeat(call.depth), place(site))?,
            false => writeln!(out, "{}: {}{name}{notes}", place(site), "  ".repeat(call.depth - 1))?,
        }
    }
    Ok(())
}

fn notes(call: &Call) -> Vec<String> {
    let lines: Vec<String> = call.calls.iter().skip(1).map(|site| format!("{}:{}", site.line, site.col)).collect();
    let more = (!lines.is_empty()).then(|| format!("also at {}", lines.join(", ")));
    let is_fuzzy = call.calls.iter().all(|site| site.class == xstitch::Class::Fuzzy);
    let marks = [
        is_fuzzy.then(|| "fuzzy".into()),
        call.recursive.then(|| "recursive".into()),
        call.repeated.then(|| "expanded elsewhere".into()),
    ];
    [more].into_iter().chain(marks).flatten().collect()
}

/// Arrows run from caller to callee, and are dashed where they close a cycle.
fn dot(out: &mut Output, hierarchy: &Hierarchy, direction: Direction) -> io::Result<()> {
    let quoted = |text: &str| format!("\"{}\"", printable(text).replace('\\', "\\\\").replace('"', "\\\""));
    let id = |name: &Occurrence| quoted(&name.target().to_string());
    writeln!(out, "digraph calls {{\n  rankdir=LR;\n  node [shape=box];")?;
    let roots = hierarchy.roots.iter().map(|root| (root, ", style=bold"));
    let mut seen = BTreeSet::new();
    for (function, style) in roots.chain(hierarchy.calls.iter().map(|call| (&call.function, ""))) {
        if seen.insert(id(&function.name)) {
            writeln!(out, "  {} [label={}{style}];", id(&function.name), quoted(&function.name.symbol))?;
        }
    }
    for call in &hierarchy.calls {
        let parents = match call.parent {
            Some(index) => vec![&hierarchy.calls[index].function.name],
            None => roots_of(hierarchy, call, direction),
        };
        for parent in parents {
            let (from, to) = if direction != Direction::Callees {
                (&call.function.name, parent)
            } else {
                (parent, &call.function.name)
            };
            writeln!(out, "  {} -> {}{};", id(from), id(to), if call.recursive { " [style=dashed]" } else { "" })?;
        }
    }
    writeln!(out, "}}")
}

/// Which of several roots the call sites name, or lie in.
fn roots_of<'a>(hierarchy: &'a Hierarchy, call: &Call, direction: Direction) -> Vec<&'a Occurrence> {
    let roots = || hierarchy.roots.iter().map(|root| &root.name);
    let root_of = |site: &Occurrence| match direction {
        Direction::Callers | Direction::PossibleCallers => roots().find(|root| root.symbol == site.symbol),
        Direction::Callees => {
            roots().filter(|root| root.file == site.file && root.line <= site.line).max_by_key(|root| root.line)
        }
    };
    let mut found: Vec<&Occurrence> = call.calls.iter().filter_map(|site| root_of(site).or(roots().next())).collect();
    found.sort_by_key(|root| (&root.file, root.line, root.col));
    found.dedup_by_key(|root| (root.file.clone(), root.line, root.col));
    found
}
