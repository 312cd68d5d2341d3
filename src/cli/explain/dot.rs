//! An explanation for Graphviz, with a cluster for each file.

use std::io::{self, Write};

use xstitch::explain::{Hop, HopKind};

use super::wording::{describe, excerpt, files, is_failure, stack, verdict};
use crate::cli::markup::dot_text as escape;

pub fn write(out: &mut impl Write, hops: &[Hop]) -> io::Result<()> {
    writeln!(out, "digraph explanation {{")?;
    writeln!(out, "  graph [label=\"{}\", labelloc=t, fontname=sans];", escape(&verdict(hops)))?;
    writeln!(out, "  node [shape=box, style=\"rounded,filled\", fontname=monospace, fontsize=10];")?;
    for (number, file) in files(hops).into_iter().enumerate() {
        writeln!(out, "  subgraph cluster_{number} {{\n    label=\"{}\";\n    color=gray;", escape(file))?;
        for hop in hops.iter().filter(|hop| hop.file == file) {
            let colour = match hop.kind {
                _ if hop.result => "palegreen",
                _ if is_failure(hop) => "mistyrose",
                HopKind::Alias => "lightyellow",
                _ => "white",
            };
            writeln!(out, "    hop{} [label=\"{}\", fillcolor={colour}];", hop.id, label(hop))?;
        }
        writeln!(out, "  }}")?;
    }
    for hop in hops {
        hop.parent.iter().try_for_each(|parent| writeln!(out, "  hop{parent} -> hop{};", hop.id))?;
    }
    writeln!(out, "}}")
}

fn label(hop: &Hop) -> String {
    let source = hop.token.as_ref().and_then(|token| Some(format!("{}| {}", token.line, excerpt(token)?.concat())));
    let symbols = (!hop.stack.is_empty()).then(|| format!("stack: {}", stack(hop)));
    let lines = [Some(format!("{}. {}", hop.id, describe(hop))), source, symbols];
    lines.iter().flatten().map(|line| escape(line) + "\\l").collect()
}
