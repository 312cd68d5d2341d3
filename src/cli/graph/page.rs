//! A stack graph as one page with no script: the source, a drawing, and the nodes, all linked to each other.

use std::collections::BTreeMap;
use std::io::{self, Write};

use xstitch::stack_graph::{Node, StackGraph};

use super::title;
use crate::cli::markup::{html_head, html_text};

/// A drawing of more connected nodes than this cannot be read, so there is only the list.
const MAX_DRAWN: usize = 400;

/// In pixels.
const COLUMN: usize = 230;
const ROW: usize = 34;
const BOX: usize = 190;

pub fn write(out: &mut impl Write, graph: &StackGraph) -> io::Result<()> {
    let (mut next, mut before) = (vec![Vec::new(); graph.nodes.len()], vec![Vec::new(); graph.nodes.len()]);
    for edge in &graph.edges {
        next[edge.source as usize].push((edge.sink as usize, edge.precedence));
        before[edge.sink as usize].push((edge.source as usize, edge.precedence));
    }
    writeln!(out, "{}", html_head(&format!("xstitch graph {}", graph.file), include_str!("page.css")))?;
    writeln!(
        out,
        "<h1>{}</h1>\n<p>{} nodes and {} edges.</p>",
        html_text(&graph.file),
        graph.nodes.len(),
        graph.edges.len()
    )?;
    write_source(out, graph)?;
    draw(out, graph, &next, &before)?;
    writeln!(out, "<table>\n<tr><th>node<th>leads to<th>comes from<th>made by the rule at")?;
    let links = |edges: &[(usize, u8)]| -> String {
        let rank = |precedence| if precedence > 0 { format!("<sup>{precedence}</sup>") } else { String::new() };
        edges.iter().map(|&(id, precedence)| format!(r##"<a href="#n{id}">{id}</a>{} "##, rank(precedence))).collect()
    };
    for (id, node) in graph.nodes.iter().enumerate() {
        let (title, rule) = (html_text(&title(node)), html_text(&node.rule));
        let (to, from) = (links(&next[id]), links(&before[id]));
        writeln!(out, r#"<tr id="n{id}" class="{}"><td>{id} {title}<td>{to}<td>{from}<td>{rule}"#, class(node))?;
    }
    writeln!(out, "</table>\n</html>")
}

fn class(node: &Node) -> &'static str {
    if node.is_definition {
        "definition"
    } else if node.is_reference {
        "reference"
    } else {
        "other"
    }
}

/// Each token is preceded by the numbers of its nodes.
fn write_source(out: &mut impl Write, graph: &StackGraph) -> io::Result<()> {
    let mut tokens: BTreeMap<(u32, u32), String> = BTreeMap::new();
    for (node, position) in
        graph.nodes.iter().filter(|it| class(it) != "other").filter_map(|it| Some((it, it.position?)))
    {
        *tokens.entry(position).or_default() +=
            &format!(r##"<a class="{}" href="#n{1}">{1}</a>"##, class(node), node.id);
    }
    write!(out, "<pre>")?;
    for (line, text) in (1..).zip(graph.text.lines()) {
        write!(out, "<i>{line}</i>")?;
        for (col, character) in (1..).zip(text.chars()) {
            write!(
                out,
                "{}{}",
                tokens.get(&(line, col)).map_or("", String::as_str),
                html_text(&character.to_string())
            )?;
        }
        writeln!(out)?;
    }
    writeln!(out, "</pre>")
}

/// A node's column is its distance from a node that nothing leads to.
fn draw(
    out: &mut impl Write,
    graph: &StackGraph,
    next: &[Vec<(usize, u8)>],
    before: &[Vec<(usize, u8)>],
) -> io::Result<()> {
    let mut connected: Vec<usize> = (0..next.len()).filter(|&id| next[id].len() + before[id].len() > 0).collect();
    if connected.len() > MAX_DRAWN {
        return writeln!(
            out,
            "<p>A graph of over {MAX_DRAWN} connected nodes is not drawn here. Try <code>--format dot</code>.</p>"
        );
    }
    connected.sort_by_key(|&id| !before[id].is_empty());
    let (mut places, mut heights) = (BTreeMap::new(), vec![0; connected.len() + 1]);
    for start in connected {
        let mut pending = std::collections::VecDeque::from([(start, 0)]);
        while let Some((id, column)) = pending.pop_front() {
            places.entry(id).or_insert_with(|| {
                pending.extend(next[id].iter().map(|&(sink, _)| (sink, column + 1)));
                heights[column] += 1;
                (column * COLUMN + 20, heights[column] * ROW - ROW / 2)
            });
        }
    }
    let (width, height) =
        places.values().fold((0, 0), |(width, height), &(x, y)| (width.max(x + COLUMN), height.max(y + ROW)));
    writeln!(out, r#"<figure><svg width="{width}" height="{height}" role="img" aria-label="The graph">"#)?;
    writeln!(
        out,
        r#"<marker id="tip" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>"#
    )?;
    for edge in &graph.edges {
        let Some((&(x, y), &(to_x, to_y))) = places.get(&(edge.source as usize)).zip(places.get(&(edge.sink as usize)))
        else {
            continue;
        };
        let (from_x, class) = (x + BOX, if edge.precedence > 0 { "edge high" } else { "edge" });
        writeln!(
            out,
            r#"<path class="{class}" d="M{from_x} {y}C{} {y} {} {to_y} {to_x} {to_y}"/>"#,
            from_x + 20,
            to_x - 20
        )?;
    }
    for (&id, &(x, y)) in &places {
        let (node, label) = (&graph.nodes[id], format!("{id} {}", title(&graph.nodes[id])));
        let (short, top) = (html_text(&label.chars().take(28).collect::<String>()), y - 11);
        write!(out, r##"<a href="#n{id}" class="{}"><title>{}</title>"##, class(node), html_text(&label))?;
        writeln!(
            out,
            r#"<rect x="{x}" y="{top}" width="{BOX}" height="22" rx="5"/><text x="{}" y="{y}">{short}</text></a>"#,
            x + 5
        )?;
    }
    writeln!(out, "</svg></figure>")
}
