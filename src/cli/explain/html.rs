//! An explanation as one page with no script: a lane for each file, and a row for each hop.

use std::io::{self, Write};

use xstitch::Warning;
use xstitch::explain::{Hop, HopKind};

use super::wording::{describe, excerpt, files, is_failure, marker, verdict};
use crate::cli::markup::{html_head, html_text as escape};

/// In pixels. Rows have a fixed height, so that the drawing lines up with them without a script.
const ROW: usize = 64;
const LANE: usize = 36;
const COLOURS: usize = 6;

const INTRODUCTION: &str = "Read from the top. Each row is one step of the search, from the name that you asked about \
    to what it means, and each coloured lane is one of these files:";

pub fn write(out: &mut impl Write, target: &str, hops: &[Hop], gaps: &[Warning]) -> io::Result<()> {
    let files = files(hops);
    let lanes: Vec<usize> =
        hops.iter().map(|hop| files.iter().position(|file| *file == hop.file).unwrap_or(0)).collect();
    let style = format!(":root {{ --row: {ROW}px }}\n{}", include_str!("page.css"));
    writeln!(out, "{}", html_head(&format!("xstitch explain {target}"), &style))?;
    writeln!(out, "<h1>{}</h1>\n<p>{}</p>", escape(target), prose(&verdict(hops)))?;
    gaps.iter().try_for_each(|gap| writeln!(out, r#"<p class="gap">{}</p>"#, escape(&gap.to_string())))?;
    writeln!(out, "<p>{INTRODUCTION}</p>")?;
    writeln!(out, r#"<ul class="files">"#)?;
    for (lane, file) in files.iter().enumerate() {
        writeln!(out, r#"<li class="c{}">{}</li>"#, lane % COLOURS, escape(file))?;
    }
    writeln!(out, "</ul>\n<main>")?;
    draw(out, hops, &lanes, files.len())?;
    writeln!(out, "<ol>")?;
    hops.iter().zip(&lanes).try_for_each(|(hop, lane)| row(out, hop, lane % COLOURS))?;
    writeln!(out, "</ol>\n</main>\n{}", include_str!("legend.html"))?;
    markers(out, hops)?;
    writeln!(out, "</html>")
}

/// Says what each sort of marker on this page's stacks means.
fn markers(out: &mut impl Write, hops: &[Hop]) -> io::Result<()> {
    let mut found: Vec<(&str, &str)> = Vec::new();
    for symbol in hops.iter().flat_map(|hop| &hop.stack) {
        let meaning = marker(symbol).filter(|meaning| found.iter().all(|(_, known)| known != meaning));
        found.extend(meaning.map(|meaning| (symbol.as_str(), meaning)));
    }
    if !found.is_empty() {
        writeln!(out, r#"<h2>What the markers mean</h2><dl class="legend">"#)?;
        for (symbol, meaning) in found {
            writeln!(out, r#"<dt class="stack"><code>{}</code></dt><dd>{meaning}</dd>"#, escape(symbol))?;
        }
        writeln!(out, "</dl>")?;
    }
    Ok(())
}

fn draw(out: &mut impl Write, hops: &[Hop], lanes: &[usize], lane_count: usize) -> io::Result<()> {
    let (width, height) = (lane_count * LANE + LANE / 2, hops.len() * ROW);
    let centre = |id: usize| (lanes[id - 1] * LANE + LANE, id * ROW - ROW / 2);
    writeln!(out, r#"<svg width="{width}" height="{height}" role="img" aria-label="The path across files">"#)?;
    for lane in 0..lane_count {
        writeln!(out, r#"<path class="lane c{}" d="M{} 0V{height}"/>"#, lane % COLOURS, lane * LANE + LANE)?;
    }
    for (id, parent) in hops.iter().filter_map(|hop| Some((hop.id, hop.parent?))) {
        let ((from_x, from_y), (x, y)) = (centre(parent), centre(id));
        let (bend, side) = (ROW / 2, from_x - LANE / 2);
        // An alternative runs beside the lane, past the hops of the paths before it.
        let (class, detour) = match parent + 1 == id {
            true => ("step", format!("C{from_x} {} {x} {} {x} {y}", from_y + bend, y - bend)),
            false => {
                let (below, above) = (from_y + bend, y - bend);
                ("step other", format!("Q{side} {from_y} {side} {below}V{above}Q{side} {y} {x} {y}"))
            }
        };
        writeln!(out, r#"<path class="{class}" d="M{from_x} {from_y}{detour}"/>"#)?;
    }
    for hop in hops {
        let ((x, y), colour) = (centre(hop.id), lanes[hop.id - 1] % COLOURS);
        let class = if hop.token.is_some() { "stop named" } else { "stop" };
        write!(out, r#"<g class="{class} c{colour}"><circle cx="{x}" cy="{y}" r="12"/>"#)?;
        writeln!(out, r#"<text x="{x}" y="{y}">{}</text></g>"#, hop.id)?;
    }
    writeln!(out, "</svg>")
}

fn row(out: &mut impl Write, hop: &Hop, colour: usize) -> io::Result<()> {
    let class = match hop.kind {
        _ if hop.result => "result",
        _ if is_failure(hop) => "failure",
        HopKind::Alias => "alias",
        _ => "plain",
    };
    let position = hop.token.as_ref().map(|token| format!(":{}:{}", token.line, token.col)).unwrap_or_default();
    write!(out, r#"<li class="{class}"><div><span class="place c{colour}">{}{position}</span> "#, escape(&hop.file))?;
    write!(out, "{}</div><div>", prose(&describe(hop)))?;
    if let Some([before, name, after]) =
        hop.token.as_ref().and_then(excerpt).map(|parts| parts.map(|part| escape(&part)))
    {
        write!(out, "<samp>{before}<mark>{name}</mark>{after}</samp>")?;
    }
    if !hop.stack.is_empty() {
        let symbols: String = hop.stack.iter().map(|symbol| format!("<code>{}</code>", escape(symbol))).collect();
        write!(out, r#"<span class="stack">still to find {symbols}</span>"#)?;
    }
    writeln!(out, "</div></li>")
}

/// `text` with what it has in backquotes in bold.
fn prose(text: &str) -> String {
    let part = |(at, part): (usize, &str)| if at % 2 == 1 { format!("<b>{}</b>", escape(part)) } else { escape(part) };
    text.split('`').enumerate().map(part).collect()
}
