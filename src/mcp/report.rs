//! Answers as an agent reads them: a line for each place, a page at a time, and whatever is missing said outright.

use std::num::NonZeroUsize;
use std::path::Path;

use rmcp::schemars::JsonSchema;
use serde::Deserialize;

use crate::calls::Hierarchy;
use crate::edit::Change;
use crate::{Answer, Class, Engine, Error, Occurrence, Warning};

const DEFAULT_LIMIT: usize = 50;
const MAX_LIMIT: usize = 500;
const MAX_WARNINGS: usize = 20;

/// A source line is cut to this many bytes on each side of its token.
const MARGIN: usize = 100;

#[derive(Deserialize, JsonSchema)]
#[schemars(crate = "rmcp::schemars")]
pub(super) struct Page {
    /// How many results to skip, for a later page.
    #[serde(default)]
    offset: usize,
    /// How many results to show: 50 by default, and 500 at most. For a diff, they are its files.
    limit: Option<NonZeroUsize>,
}

impl Page {
    pub fn end(&self) -> usize {
        self.offset.saturating_add(self.limit.map_or(DEFAULT_LIMIT, NonZeroUsize::get).min(MAX_LIMIT))
    }

    fn of<'a, T>(&self, all: &'a [T]) -> &'a [T] {
        &all[self.offset.min(all.len())..self.end().min(all.len())]
    }

    /// `has_more` if there are results beyond the `total` at hand.
    fn footer(&self, total: usize, has_more: bool) -> Option<String> {
        let end = self.end().min(total);
        match total {
            _ if self.offset > 0 && self.offset >= total => {
                Some(format!("The offset is past the last of {total} results."))
            }
            _ if end < total || has_more => Some(format!(
                "Cut off: these are results {} to {end}. Ask again with offset={end} for more.",
                self.offset + 1
            )),
            _ => None,
        }
    }
}

struct Row<'a> {
    place: &'a Occurrence,
    /// What stands before the source line. `None` is the definition around the place.
    note: Option<String>,
}

pub(super) struct Report<'a> {
    headline: String,
    rows: Vec<Row<'a>>,
    undecided: &'a [Occurrence],
    warnings: &'a [Warning],
    is_truncated: bool,
}

impl<'a> Report<'a> {
    fn new<T>(answer: &'a Answer<T>, headline: String, rows: Vec<Row<'a>>) -> Report<'a> {
        let Answer { undecided, warnings, is_truncated, .. } = answer;
        Report { headline, rows, undecided, warnings, is_truncated: *is_truncated }
    }

    pub fn of_definitions(answer: &'a Answer<Vec<Occurrence>>, noun: &str) -> Report<'a> {
        let row = |place: &'a Occurrence| Row { place, note: Some(format!("{} {}", place.kind, place.symbol)) };
        let least = if answer.is_truncated { "More than " } else { "" };
        Report::new(
            answer,
            format!("{least}{}", count(answer.items.len(), noun)),
            answer.items.iter().map(row).collect(),
        )
    }

    pub fn of_uses(answer: &'a Answer<Vec<Occurrence>>) -> Report<'a> {
        let (places, mut headline) = (&answer.items, count(answer.items.len(), "reference"));
        if let Some(first) = places.first() {
            headline += &format!(
                " to {}, in {}",
                first.symbol,
                count(places.chunk_by(|a, b| a.file == b.file).count(), "file")
            );
        }
        Report::new(answer, headline, places.iter().map(|place| Row { place, note: None }).collect())
    }

    pub fn of_calls(answer: &'a Answer<Hierarchy>, noun: &str) -> Report<'a> {
        let calls = &answer.items.calls;
        let rows = calls.iter().flat_map(|call| {
            let parent = call.parent.and_then(|parent| calls.get(parent));
            let link = parent.map(|it| format!(", {noun} of {}", it.function.name.symbol)).unwrap_or_default();
            let note =
                format!("{}{link}{}", call.function.name.symbol, if call.recursive { ", recursive" } else { "" });
            call.calls.iter().map(move |place| Row { place, note: Some(note.clone()) })
        });
        Report::new(answer, format!("{}, with a line for each call", count(calls.len(), noun)), rows.collect())
    }

    pub fn show(mut self, engine: &mut Engine, page: &Page) -> String {
        let mut lines = vec![format!("{}.", self.headline)];
        if !self.undecided.is_empty() {
            let places = count(self.undecided.len(), "more place");
            lines.push(format!(
                "{places} may refer to it, and could not be decided. Those come last, marked `undecided`."
            ));
        }
        self.rows.extend(self.undecided.iter().map(|place| Row { place, note: None }));
        for rows in page.of(&self.rows).chunk_by(|a, b| a.place.file == b.place.file) {
            let needs_outline = rows.iter().any(|row| row.note.is_none());
            let outline = needs_outline.then(|| engine.outline(Path::new(&rows[0].place.file)).ok()).flatten();
            let entries = outline.map(|answer| answer.items).unwrap_or_default();
            for Row { place, note } in rows {
                let around = entries.iter().filter(|it| it.extent.contains(place.span.start) && it.span != place.span);
                // Below a function, an entry is some local object's key.
                let mut titles = Vec::new();
                for entry in around {
                    titles.push(entry.title.as_str());
                    if matches!(&*entry.kind, "function" | "method") {
                        break;
                    }
                }
                let notes = [
                    (place.class == Class::Fuzzy).then(|| "undecided".into()),
                    note.clone().or_else(|| (!titles.is_empty()).then(|| format!("in {}", titles.join(".")))),
                    (!place.via.is_empty()).then(|| format!("via {}", place.via.join(", "))),
                ];
                lines.push(line(place, &Vec::from_iter(notes.into_iter().flatten()).join("; ")));
            }
        }
        lines.extend(page.footer(self.rows.len(), self.is_truncated));
        lines.extend(warnings(self.warnings));
        lines.join("\n")
    }
}

pub(super) fn diff(answer: &Answer<Change>, diff: &str, page: &Page) -> String {
    let starts: Vec<usize> = diff.match_indices("diff --git ").map(|(at, _)| at).collect();
    let starts = starts.into_iter().filter(|&at| at == 0 || diff[..at].ends_with('\n')).chain([diff.len()]);
    let files: Vec<&str> = Vec::from_iter(starts).windows(2).map(|ends| &diff[ends[0]..ends[1]]).collect();
    let head = format!("It would make {}. Nothing has been changed.", edits(&answer.items));
    let lines = [head, page.of(&files).concat()].into_iter().chain(page.footer(files.len(), false));
    Vec::from_iter(lines.chain(warnings(&answer.warnings))).join("\n")
}

pub(super) fn written(answer: &Answer<Change>) -> String {
    let files = answer.items.files.iter().map(|it| match &it.new_file {
        Some(new) => format!("{} is now {new}", it.file),
        None => it.file.clone(),
    });
    let lines = [format!("Made {}.", edits(&answer.items))].into_iter().chain(files);
    Vec::from_iter(lines.chain(warnings(&answer.warnings))).join("\n")
}

pub(super) fn error(error: &Error) -> String {
    let mut lines = vec![error.to_string().replace("`--force`", "`force`")];
    if let Error::Ambiguous { candidates, .. } = error {
        lines.extend(candidates.iter().take(DEFAULT_LIMIT).map(|it| line(it, &format!("{} {}", it.kind, it.symbol))));
        lines.extend((candidates.len() > DEFAULT_LIMIT).then(|| format!("Cut off after {DEFAULT_LIMIT}.")));
    }
    lines.join("\n")
}

fn line(place: &Occurrence, note: &str) -> String {
    let [before, token, after] = place.split_line();
    let before = before[before.ceil_char_boundary(before.len().saturating_sub(MARGIN))..].trim_start();
    let (after, note) = (after[..after.floor_char_boundary(MARGIN)].trim_end(), Some(note).filter(|it| !it.is_empty()));
    format!("{}{}: {before}{token}{after}", place.target(), note.map(|it| format!(" ({it})")).unwrap_or_default())
}

/// Those that make the answer incomplete come first.
fn warnings(all: &[Warning]) -> impl Iterator<Item = String> + use<> {
    let (gaps, notes): (Vec<_>, Vec<_>) = all.iter().partition(|warning| warning.incomplete);
    let mut lines: Vec<_> = gaps.iter().chain(&notes).take(MAX_WARNINGS).map(|it| format!("Warning: {it}")).collect();
    lines.extend(
        (all.len() > MAX_WARNINGS).then(|| format!("Cut off: {}.", count(all.len() - MAX_WARNINGS, "more warning"))),
    );
    lines.into_iter()
}

fn edits(change: &Change) -> String {
    let edits = change.files.iter().map(|file| file.edits.len()).sum();
    format!("{} in {}", count(edits, "edit"), count(change.files.len(), "file"))
}

fn count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
