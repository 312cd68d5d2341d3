//! `graph`.

mod page;

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use xstitch::Target;
use xstitch::stack_graph::{Node, StackGraph};

use super::context::Format;
use super::markup::dot_text;
use super::output::{Output, printable};
use super::{Context, Outcome};

#[derive(Args)]
pub struct Graph {
    /// A source file
    file: PathBuf,
}

impl Graph {
    pub fn run(self, context: &Context) -> Result<Outcome> {
        let format = context.format(&[Format::Text, Format::Json, Format::Dot, Format::Html])?;
        let (mut engine, target) = context.open_for(&Target::at(&self.file, 1, 1))?;
        let answer = engine.stack_graph(if let Target::Position { file, .. } = &target { file } else { &self.file })?;
        let (is_whole, graph, mut out) = (answer.is_complete(), context.unpack(answer), Output::new());
        match format {
            Format::Json => out.json(&graph)?,
            Format::Dot => write_dot(&mut out, &graph)?,
            Format::Html => page::write(&mut out, &graph)?,
            _ => write_text(&mut out, &graph)?,
        }
        out.flush()?;
        Ok(Outcome::success_if(is_whole))
    }
}

/// What a node does, in a few words.
fn title(node: &Node) -> String {
    let what = match node.node_type {
        _ if node.is_definition => "definition",
        _ if node.is_reference => "reference",
        _ if node.is_exported => "exported scope",
        other => other.trim_end_matches("_symbol"),
    };
    let symbol = node.symbol.iter().map(|symbol| format!(" {symbol:?}"));
    let scope = node.scope.iter().map(|scope| format!(" with {scope}"));
    let position = node.position.iter().map(|(line, col)| format!(" at {line}:{col}"));
    [what.replace('_', " ")].into_iter().chain(symbol).chain(scope).chain(position).collect()
}

fn write_text(out: &mut Output, graph: &StackGraph) -> io::Result<()> {
    let mut edges = graph.edges.iter().peekable();
    for node in &graph.nodes {
        write!(out, "{} {}", node.id, printable(&title(node)))?;
        for (index, edge) in std::iter::from_fn(|| edges.next_if(|edge| edge.source == node.id)).enumerate() {
            let precedence =
                if edge.precedence > 0 { format!(" (precedence {})", edge.precedence) } else { String::new() };
            write!(out, "{} {}{precedence}", if index == 0 { " ->" } else { "," }, edge.sink)?;
        }
        writeln!(out)?;
    }
    Ok(())
}

fn write_dot(out: &mut Output, graph: &StackGraph) -> io::Result<()> {
    writeln!(out, "digraph stack_graph {{\n  graph [label=\"{}\", labelloc=t, fontname=sans];", dot_text(&graph.file))?;
    writeln!(out, "  node [shape=box, style=\"rounded,filled\", fontname=monospace, fontsize=10];")?;
    for node in &graph.nodes {
        let colour = if node.is_definition {
            "mistyrose"
        } else if node.is_reference {
            "palegreen"
        } else {
            "white"
        };
        let (label, rule) = (dot_text(&title(node)), dot_text(&node.rule));
        writeln!(out, "  n{0} [label=\"{0} {label}\", tooltip=\"{rule}\", fillcolor={colour}];", node.id)?;
        node.scope.iter().try_for_each(|scope| writeln!(out, "  n{} -> n{scope} [style=dotted];", node.id))?;
    }
    for edge in &graph.edges {
        let label =
            if edge.precedence > 0 { format!(" [label={}, penwidth=2]", edge.precedence) } else { String::new() };
        writeln!(out, "  n{} -> n{}{label};", edge.source, edge.sink)?;
    }
    writeln!(out, "}}")
}
